"""From a walk in the graph of a rational class back to its permutation."""

from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from typing import Any

from permheap.engines.spine.graph import Edge, SpineGraph
from permheap.engines.spine.moves import ANOTHER_STAR, CLOSE, NEW_TREE, ONE
from permheap.heaps import paths
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import Columns
from permheap.runtime.budget import tick

#: A tree in postorder, as nested lists. An integer is an entry, and says its level.
_Tree = list[Any]


def _flattened(tree: _Tree) -> Iterator[int]:
    stack = [tree]
    while stack:
        item = stack.pop()
        if isinstance(item, int):
            yield item
        else:
            stack += reversed(item)


def permutation_of(levels: list[int]) -> OneLine:
    """Return the 321-avoider whose tree has entries at these levels, in postorder.

    >>> permutation_of([2, 1, 1, 0])
    (3, 4, 1, 2)
    """

    def order(upper_first: bool) -> list[int]:
        def compare(a: int, b: int) -> int:
            if abs(levels[a] - levels[b]) == 1 and (a < b) == (levels[a] > levels[b]):  # inverted
                return -1 if (levels[a] % 2 == 0) == upper_first else 1
            return levels[a] - levels[b] or a - b

        return sorted(range(len(levels)), key=cmp_to_key(compare))

    values = {entry: value for value, entry in enumerate(order(upper_first=False), 1)}
    return tuple(values[entry] for entry in order(upper_first=True))


def _replay(edges: Iterable[Edge]) -> OneLine:
    """Grow each piece's tree, and join their paths: at a star, two brackets become one ``*``."""
    pieces: list[tuple[_Tree, bool]] = []  # and whether a star comes before it
    forests: list[tuple[int, _Tree]] = []
    for edge in edges:
        if edge.action >= 0:
            level, forest = forests[edge.action]
            forest += [[], level, []]
            forests[edge.action : edge.action + 1] = (level + 1, forest[0]), (level, forest[2])
        elif edge.action == NEW_TREE:
            pieces.append((tree := [[], 0], False))
            forests = [(1, tree[0]), (0, [])]  # type: ignore[list-item]
        elif edge.action != CLOSE:
            pieces.append((tree := [[], 1, [], 0], True))
            forests = [] if edge.action == ANOTHER_STAR else [(2, tree[0]), (1, tree[2])]  # type: ignore[list-item]
        forests = [forests[index] for index in edge.kept]
    letters: list[str] = []
    for piece, after_star in pieces:
        path = paths.encode(permutation_of(list(_flattened(piece))))
        if after_star:
            letters[-1], path = "*", path[1:]
        letters += path
    return paths.decode(letters)


class Walks:
    """The members of size n, numbered by their walks. That is not the order of ``list``."""

    def __init__(self, graph: SpineGraph, n: int) -> None:
        self._graph, self._n = graph, n
        self._block, matrix = graph.matrix()
        self._columns = Columns(matrix.values, lambda column, _: matrix.times(column), n)
        self.count = self._columns[n][self._block[0]]

    def _walk(self, index: int) -> Iterator[Edge]:
        state, left = 0, self._n
        columns = self._columns[left], self._columns[left - 1]
        while left or not self._graph.accepts(state):
            tick()
            for edge in self._graph.edges[state]:
                reads = edge.weight != ONE
                ways = columns[reads][self._block[edge.target]] if left or not reads else 0
                if index < ways:
                    break
                index -= ways
            yield edge
            state = edge.target
            if reads:
                left -= 1
                columns = columns[1], self._columns[max(left - 1, 0)]

    def unrank(self, index: int) -> OneLine:
        """Return the member with the given number."""
        return _replay(self._walk(index))
