"""Exact rows and moments from a specification that counts by statistics.

No statistic passes the size, and no number in a row passes the count of that size. So n + 1 values
of each variable, modulo enough primes, fix the rows up to size n.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, product
from typing import Any

from flint import nmod_mat

from permheap.perms.refinement import table
from permheap.perms.statistics import Sums
from permheap.runtime.budget import report, reserve, tick
from permheap.series.polys import freeze, thaw
from permheap.series.systems import marks
from permheap.series.systems.columns import DEARER, Columns, Job, Remainders, primes_past, stages
from permheap.series.systems.counting import counts
from permheap.series.systems.residues.program import Program
from permheap.verify.shared.equations import System

_BYTES_FOR_A_NUMBER = 120
_WORK_FOR_A_NODE = 30  # to make a program, and a run of it


def _interpolated(
    values: list[int], points: Sequence[int], variables: int, prime: int
) -> list[int]:
    """From the values of polynomials on a grid, to their coefficients.

    Each pass takes the slowest index of the list from a point to a power, and makes it the fastest.
    """
    powers = [[pow(point, k, prime) for k in range(len(points))] for point in points]
    inverse = nmod_mat(powers, prime).inv()
    for _ in range(variables):
        tick()
        matrix = nmod_mat(len(points), len(values) // len(points), values, prime)
        values = (inverse * matrix).transpose().entries()
    return list(map(int, values))


class _Interpolating:
    """The rows of the sizes 1..n, in which no number is above ``most``."""

    def __init__(self, system: System, n: int, most: int, needed: float) -> None:
        self._program, self._variables, self._n = Program(system), marks.statistics_in(system), n
        self._points, self._primes = range(1, n + 2), primes_past(most)
        self._jobs = (n + 1) ** self._variables * len(self._primes)
        reserve(_BYTES_FOR_A_NUMBER * self._jobs * n)
        self.columns = Columns([0], n, needed, self._jobs)
        self._values: dict[int, list[int]] = defaultdict(list)

    def _each_job(self) -> Iterator[Job]:
        for done, values in enumerate(product(self._points, repeat=self._variables)):
            report(f"counting to size {self._n}: {done * len(self._primes) / self._jobs:.0%}")
            program = self._program.at(values)
            self.columns.work += _WORK_FOR_A_NODE * len(program.nodes)
            yield from (Job(program, prime) for prime in self._primes)

    def rows(self) -> Iterator[list[Any]]:
        self.columns.each(
            self._each_job(), lambda job, terms: self._values[job.prime].extend(terms)
        )
        cells = list(product(range(self._n + 1), repeat=self._variables))
        exact = Remainders(self._n * len(cells))
        for prime, values in self._values.items():
            exact.add(prime, _interpolated(values, self._points, self._variables, prime))
        numbers = iter(exact.values)
        return (table(dict(zip(cells, numbers))) for _ in range(self._n))


class _FromACatalyst:
    """The same, where the first unknown is a polynomial in 1 + u, which is q - 1."""

    def __init__(self, system: System, n: int, most: int, needed: float) -> None:
        self._system, self._n, self._most = system, n, most
        self.columns = Columns([0], n, needed, spread=True)

    def rows(self) -> Iterator[list[Any]]:
        numbers, width = self.columns.exact(Program(self._system), self._most), self._n + 1
        polynomials = (thaw(numbers[k : k + width]) for k in range(0, len(numbers), width))
        return (list(freeze(p(thaw((-1, 1))))) for p in polynomials)


def _stages(system: System, n: int, exponent: int) -> Iterator[tuple[int, int, int]]:
    """Yield the size that is done, the next to be reached, and the greatest count up to that."""
    plain = Program(system).at([1] * marks.statistics_in(system))
    totals, done, most = islice(counts(plain, n), 1, None), 0, 0
    for last in stages(n, plain.variables + exponent) if n else ():
        most = max(most, *islice(totals, last - done))
        yield done, last, most
        done = last


def rows(system: System, n: int, work: float = math.inf) -> Iterator[list[Any]]:
    """Yield the rows or joint tables of the sizes 0..n, or as many as take about so much work."""
    variables, needed = marks.statistics_in(system), 0.0
    yield table({(0,) * max(variables, 1): 1})
    for done, last, most in _stages(system, n, variables + 3):
        kind = _Interpolating if variables else _FromACatalyst
        stage = kind(system, last, most, needed)
        yield from islice(stage.rows(), done, None)
        work, needed = work - stage.columns.work, DEARER * stage.columns.bytes
        if work < DEARER * stage.columns.work:
            return


def sums(system: System, n: int, work: float = math.inf) -> Iterator[Sums]:
    """Yield the sums of the powers of its one statistic, in the same way."""
    program, needed = Program(marks.of_moments(system)), 0.0
    yield Sums(1, 0, 0)
    for done, last, most in _stages(system, n, 3):
        columns = Columns(marks.first_of_each_copy(system), last, needed)
        values = iter(columns.exact(program, most * last**2)[3 * done :])
        for members, first, pairs in zip(values, values, values):
            yield Sums(members, first, first + 2 * pairs)
        work, needed = work - columns.work, DEARER * columns.bytes
        if work < DEARER * columns.work:
            return
