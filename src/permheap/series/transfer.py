"""The rational series of the walks in a finite graph, with proof."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from permheap.runtime.budget import report, reserve, tick
from permheap.runtime.isolation import isolated
from permheap.series.closed import RationalSeries
from permheap.series.graphs import Graph, refine
from permheap.series.polys import annihilator, freeze, thaw

_HEAVY = 2000  # terms, for finding their recurrence


class Matrix:
    """A sparse integer matrix A, as (column, entry) for each row, and a vector of ``values``."""

    def __init__(self, rows: Sequence[Sequence[tuple[int, int]]], values: list[int]) -> None:
        self.rows, self.values = rows, values

    @cached_property
    def _parted(self) -> list[tuple[list[int], list[tuple[int, int]]]]:
        """Each row's columns with the entry 1, which need no product, and its other entries."""
        return [([j for j, a in row if a == 1], [e for e in row if e[1] != 1]) for row in self.rows]

    def times(self, vector: list[int]) -> list[int]:
        """Return A * vector."""
        tick()
        at = vector.__getitem__
        return [
            sum([a * at(j) for j, a in rest], sum(map(at, ones))) if rest else sum(map(at, ones))
            for ones, rest in self._parted
        ]


def lumped(matrix: Matrix) -> tuple[list[int], Matrix]:
    """Merge the vertices that have the same walks; return each one's block, and the new matrix."""

    def rows_under(block: list[int]) -> list[frozenset[tuple[int, int]]]:
        rows = []
        for row in matrix.rows:
            sums: dict[int, int] = {}
            for column, entry in row:
                sums[block[column]] = sums.get(block[column], 0) + entry
            rows.append(frozenset([item for item in sums.items() if item[1]]))
        return rows

    block, rows = refine(matrix.values, rows_under)
    return block, Matrix(list(map(sorted, rows)), list(dict(zip(block, matrix.values)).values()))


def matrix_series(matrix: Matrix, starts: Sequence[int]) -> list[RationalSeries]:
    """Return, for each start, that coordinate of the sum of x^m A^m v, where v is the values.

    A recurrence p is found for one mixture of the coordinates, and then p(A) v = 0 is checked
    exactly. Multiplying that by A^m proves the recurrence for all m.
    """
    size, vector, length = len(matrix.rows), matrix.values, 16
    mixture = [pow(i + 3, 17, (1 << 31) - 1) for i in range(size)]
    mixed: list[int] = []
    firsts: list[list[int]] = []
    while True:
        report(f"solving {size:,} states with {length} terms")
        reserve(size * length)
        while len(mixed) < length:
            mixed.append(sum(map(int.__mul__, mixture, vector)))
            firsts.append([vector[start] for start in starts])
            vector = matrix.times(vector)
        if p := isolated(lambda: annihilator(mixed, spare=4), heavy=length > _HEAVY):  # noqa: B023
            total = [0] * size
            for coefficient in reversed(p):
                total = [t + coefficient * v for t, v in zip(matrix.times(total), matrix.values)]
            if not any(total):
                break
            if length > 2 * size + 8:  # the mixture hides a factor
                mixture = [pow(m, 3, (1 << 31) - 1) + length for m in mixture]
                vector, mixed, firsts = matrix.values, [], []
        length += length // 3
    below = thaw(p[::-1])
    return [
        RationalSeries(freeze(below.mul_low(thaw(terms), len(p) - 1)), p[::-1])
        for terms in zip(*firsts)
    ]


def walk_series(graph: Graph, starts: Sequence[int] = (0,)) -> list[RationalSeries]:
    """Return, for each start, the series of its accepted walks by length; weights are ignored.

    >>> walk_series(Graph([[(0, 0), (1, 0)], [(0, 0)]], [True, False]))
    [RationalSeries(numerator=(1,), denominator=(1, -1, -1))]
    """
    rows = [list(Counter(target for target, _ in row).items()) for row in graph.edges]
    block, matrix = lumped(Matrix(rows, list(map(int, graph.accepting))))
    return matrix_series(matrix, [block[start] for start in starts])
