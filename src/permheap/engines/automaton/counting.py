"""Series and refined counts of the paths that an automaton accepts."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import count, islice
from math import comb, prod
from typing import Any

from permheap.engines.automaton.machine import PathAutomaton
from permheap.engines.automaton.marks import MARKS
from permheap.perms.refinement import table
from permheap.series.base import SeriesInQ
from permheap.series.bivariate import weighted_walk_series
from permheap.series.closed import CATALAN, ClosedForm, QuadraticSeries, X
from permheap.series.graphs import Graph, explore
from permheap.series.rows import by_stages, walk_rows
from permheap.series.transfer import walk_series

_WITH_LEVEL_LETTERS = X * X * CATALAN * CATALAN
_WITHOUT_LEVEL_LETTERS = QuadraticSeries((1,), (-1,), (2,), (1, 0, -4))

#: The automaton's state, and what each statistic recalls of the last letter.
_Vertex = tuple[int, str]


def _excursions(automaton: PathAutomaton) -> ClosedForm:
    """Count the paths that leave the top by ``(``, and first come back at their last letter."""
    return _WITH_LEVEL_LETTERS if automaton.level_letters else _WITHOUT_LEVEL_LETTERS


def _fresh(state: int, statistics: Sequence[str]) -> _Vertex:
    """Return the vertex of a state at the start, or after ``)``."""
    return state, "." * len(statistics)


def _moves(
    automaton: PathAutomaton, statistics: Sequence[str], places: Sequence[int], vertex: _Vertex
) -> list[tuple[_Vertex, int]]:
    """Return each next vertex, with what its letter adds to the statistics.

    Several statistics are the digits of one number, with the given ``places``.
    """
    state, recalled = vertex
    marks, found = [MARKS[name] for name in statistics], []
    for letter, target in automaton.moves(state):
        height = automaton.height(target)
        gains = (mark.gain(last, letter, height) for mark, last in zip(marks, recalled))
        weight = sum(gain * place for gain, place in zip(gains, places))
        found.append(((target, "".join(mark.recalls(letter) for mark in marks)), weight))
    return found


def _graph(automaton: PathAutomaton, statistics: Sequence[str] = ()) -> tuple[list[_Vertex], Graph]:
    """Return the part of the automaton up to its top."""

    def moves(vertex: _Vertex) -> Iterator[tuple[_Vertex, int]]:
        every = _moves(automaton, statistics, [1], vertex)
        return (move for move in every if move[0][0] < len(automaton))

    more = [] if automaton.top is None else [_fresh(automaton.top, statistics)]
    vertices, edges = explore(_fresh(0, statistics), moves, more)
    return vertices, Graph(edges, [not automaton.height(state) for state, _ in vertices])


def _from_start_and_top(automaton: PathAutomaton) -> tuple[ClosedForm, ClosedForm | None]:
    vertices, graph = _graph(automaton)
    if automaton.top is None:
        return walk_series(graph)[0], None
    # Split a path at its excursions above the top; between them it walks in the finite graph.
    top, excursions = vertices.index(_fresh(automaton.top, ())), _excursions(automaton)
    low, down = walk_series(graph, (0, top))
    up, loop = walk_series(Graph(graph.edges, [v == top for v in range(len(vertices))]), (0, top))
    from_top = down / (1 - loop * excursions)
    return low + up * excursions * from_top, from_top


def series(automaton: PathAutomaton) -> ClosedForm:
    """Return the series by size."""
    return _from_start_and_top(automaton)[0]


def series_above_top(automaton: PathAutomaton) -> ClosedForm | None:
    """Return the series of the ways to finish from one step above the top, if there is one."""
    from_top = None if automaton.top is None else _from_start_and_top(automaton)[1]
    return None if from_top is None else _excursions(automaton) / X * from_top


def bivariate_series(automaton: PathAutomaton, statistic: str) -> SeriesInQ:
    """Return the series by size and statistic. With a top, that must not be the inversions."""
    vertices, graph = _graph(automaton, [statistic])
    if automaton.top is None:
        return weighted_walk_series(graph)
    from permheap.series.quadratic import EXCURSION, excursion_series

    excursion = vertices.index(_fresh(automaton.top, [statistic])), EXCURSION
    edges = [
        [*row, excursion] if state == automaton.top else row
        for row, (state, _) in zip(graph.edges, vertices)
    ]
    gain = MARKS[statistic].gain
    weights = {letter: gain(".", letter, 0) for letter in "(" + automaton.level_letters}
    descent = gain("(", ")", 0) - gain(".", ")", 0)
    first_rows = (row for n in count() for row in islice(rows(automaton, [statistic], n), n, None))
    return excursion_series(Graph(edges, graph.accepting), first_rows, weights, descent)


def _rows(
    automaton: PathAutomaton, statistics: Sequence[str], up_to: int | None, n: int
) -> Iterator[list[Any]]:
    sizes = [comb(n, 2) + 1 if name == "inversions" else n + 1 for name in statistics]
    places = [prod(sizes[i + 1 :]) for i in range(len(sizes))]

    @cache
    def moves(vertex: _Vertex, growth: int) -> list[tuple[_Vertex, int]]:
        height = automaton.height(vertex[0]) + growth - 1
        every = _moves(automaton, statistics, places, vertex)
        return [move for move in every if automaton.height(move[0][0]) == height]

    def joint(row: list[int]) -> list[Any]:
        found = ((k, c) for k, c in enumerate(row) if c)
        return table({tuple(k // p % s for p, s in zip(places, sizes)): c for k, c in found})

    most = 1 << (7 * n // 3 + 1)  # at most five letters can follow any other
    columns = None if up_to is None else (up_to + 1) * places[0]
    found = walk_rows(_fresh(0, statistics), 0, moves, n, most, columns)
    return found if len(sizes) == 1 else map(joint, found)


def rows(
    automaton: PathAutomaton, statistics: Sequence[str], n: int, up_to: int | None = None
) -> Iterator[list[Any]]:
    """Yield the members of each size 0..n by the statistics; the first only ``up_to`` a value."""
    return by_stages(partial(_rows, automaton, statistics, up_to), n)
