"""Heaps for other libraries."""

from typing import Any

from permheap.objects.heap import Heap
from permheap.objects.perm import PermLike


def to_networkx(source: PermLike) -> Any:
    """Return the Hasse diagram as a ``networkx.DiGraph``, with edges upward.

    Each node has its ``generator`` and its lattice point ``pos``. Needs ``permheap[export]``.

    >>> from permheap import to_networkx
    >>> sorted(to_networkx("3412").edges)
    [(0, 1), (0, 2), (1, 3), (2, 3)]
    """
    import networkx

    heap = Heap(source)
    graph = networkx.DiGraph()
    for entry, point in enumerate(heap.points):
        graph.add_node(entry, generator=point[0], pos=point)
    graph.add_edges_from(heap.covers)
    return graph
