"""Walks in a finite graph: the transfer-matrix method.

A graph is a list of edge lists. An edge is (target, weight), where the weight is the exponent
of q that marks a statistic.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from permheap.runtime.budget import report, tick

Vertex = TypeVar("Vertex", bound=Hashable)
Row = TypeVar("Row", bound=Hashable)
Edges = Sequence[Sequence[tuple[int, int]]]


class Graph(NamedTuple):
    """Walks start at vertex 0 and count when they stop at an accepting vertex."""

    edges: Edges
    accepting: Sequence[bool]


def explore(
    start: Vertex,
    moves: Callable[[Vertex], Iterable[tuple[Vertex, int]]],
    more: Iterable[Vertex] = (),
) -> tuple[list[Vertex], Edges]:
    """Number the states that the start or some ``more`` reach, and return them with their edges."""
    states = list(dict.fromkeys([start, *more]))
    numbers = {state: number for number, state in enumerate(states)}
    edges = []
    for state in states:
        tick()
        row = []
        for target, weight in moves(state):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
                if not len(states) % 1000:
                    report(f"{len(states):,} states")
            row.append((numbers[target], weight))
        edges.append(row)
    return states, edges


def strong_components(
    vertices: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]
) -> list[list[Vertex]]:
    """Return the strong components, each after those that it leads to. This is Gabow's method.

    >>> strong_components("abc", {"a": "b", "b": "ac", "c": ""}.get)
    [['c'], ['a', 'b']]
    """
    found: list[list[Vertex]] = []
    path: list[Vertex] = []
    place: dict[Vertex, int | None] = {}  # on the path; None once it is in a component
    starts: list[int] = []  # of the parts of the path that are known to be strongly connected
    pending = [(-1, iter(vertices))]
    while pending:
        at, others = pending[-1]
        for vertex in others:
            if vertex not in place:
                place[vertex] = len(path)
                starts.append(len(path))
                pending.append((len(path), iter(successors(vertex))))
                path.append(vertex)
                break
            while (back := place[vertex]) is not None and back < starts[-1]:
                starts.pop()
        else:
            pending.pop()
            if starts and starts[-1] == at:
                found.append(path[starts.pop() :])
                place.update(dict.fromkeys(found[-1]))
                del path[at:]
    return found


def trimmed(graph: Graph) -> Graph:
    """Return a graph without the vertices from which no walk is accepted, but for its start."""
    sources: list[list[tuple[int, int]]] = [[] for _ in graph.edges]
    for vertex, row in enumerate(graph.edges):
        for target, weight in row:
            sources[target].append((vertex, weight))
    ends = [vertex for vertex, accepts in enumerate(graph.accepting) if accepts]
    kept = sorted(explore(0, lambda vertex: sources[vertex], ends)[0])
    numbers = {vertex: number for number, vertex in enumerate(kept)}
    edges = [[(numbers[t], weight) for t, weight in graph.edges[v] if t in numbers] for v in kept]
    return Graph(edges, [graph.accepting[vertex] for vertex in kept])


def refine(
    colours: Sequence[Hashable], rows_under: Callable[[list[int]], list[Row]]
) -> tuple[list[int], list[Row]]:
    """Split the colours until the vertices of one block have equal rows: Moore's refinement.

    ``rows_under`` gives each vertex's edges, with blocks for their targets. Return the block of
    each vertex, and the row of each block. Blocks are numbered in the order of their first vertex.
    """
    signatures, count = colours, 0
    while True:
        tick()
        numbers: dict[Hashable, int] = {}
        block = [numbers.setdefault(signature, len(numbers)) for signature in signatures]
        rows = rows_under(block)
        if len(numbers) == count:
            return block, list(dict(zip(block, rows)).values())
        signatures, count = list(zip(block, rows)), len(numbers)


def lump(edges: Edges, colours: Sequence[Hashable]) -> tuple[list[int], Edges]:
    """Merge vertices of one colour that have the same walks; return their blocks and edges.

    With letters as weights this minimises an automaton.
    """

    def rows_under(block: list[int]) -> list[tuple[tuple[int, int], ...]]:
        return [tuple(sorted([(block[t], weight) for t, weight in row])) for row in edges]

    return refine(colours, rows_under)
