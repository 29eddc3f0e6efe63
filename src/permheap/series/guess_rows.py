"""Guessing a rational or algebraic series in x and q from the rows of a triangle.

As with terms, a formula is fitted to the first rows, and must then predict the others.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, product
from typing import Any, NamedTuple

from flint import nmod_poly

from permheap.runtime.budget import ticking
from permheap.series.base import SeriesInQ
from permheap.series.polys import Poly, evaluate, freeze, product_at, thaw
from permheap.series.relations import PRIME, Rows, least_relation, nullity
from permheap.series.roots_in_q import SPACE, simplest_root

MAX_DEGREE = 6  # of an equation in F
_LEAST_SPARE_ROWS = 2
_MOST_ROWS, _MOST_NUMBERS = 60, 3000  # that are fitted; the rest are spare
_MOST_UNKNOWNS = 900
_FEW_UNKNOWNS = 60  # where the rows are too few to tell at one value of q whether a shape fits
_POINT = 0x2545F4914F6CDD1D % PRIME  # that value


class RowGuess(NamedTuple):
    """A formula, and how many numbers, other than 0, it predicted."""

    series: SeriesInQ
    spare_terms: int


def _numbers(rows: Sequence[Sequence[int]]) -> int:
    return sum(bool(number) for row in rows for number in row)


class _Fitting:
    """The first rows of a series and of its powers. Only so many are ``fitted``."""

    def __init__(self, rows: Sequence[Poly], fitted: int) -> None:
        self._rows, self._fitted = list(map(thaw, rows)), fitted
        self._powers = [[thaw((1,)), *[thaw(())] * (len(rows) - 1)]]
        self._at_the_point = nmod_poly([evaluate(row, _POINT) % PRIME for row in rows], PRIME)

    def _power(self, k: int) -> list[Any]:
        while len(self._powers) <= k:
            last, places = self._powers[-1], ticking(range(len(self._rows)))
            self._powers.append([product_at(last, self._rows, n, thaw(())) for n in places])
        return self._powers[k]

    def may_fit(self, degree: int, reach: int) -> bool:
        """Say whether an equation of these degrees in F and x fits at one value of q."""
        length = len(self._rows)
        powers = [self._at_the_point.pow_trunc(k, length) for k in range(degree + 1)]
        columns = [power.left_shift(i) for power in powers for i in range(reach + 1)]
        return bool(nullity([[int(column[n]) for column in columns] for n in range(length)]))

    def relation(self, degree: int, reach: int, unknowns: int) -> tuple[Any, int] | None:
        """Return such an equation with the least degree in q, and the rows that fix it."""
        blocks = list(product(range(degree + 1), range(reach + 1)))
        row_of: list[int] = []  # each equation of the last system

        def system(height: int, quick: bool) -> Rows:
            found: Rows = []
            row_of.clear()
            for n in ticking(range(len(self._rows) if quick else self._fitted)):
                polys = [freeze(self._power(k)[n - i]) if i <= n else () for k, i in blocks]
                width = max(map(len, polys)) + height
                padded = [[0] * height + [*p, *[0] * (width - len(p))] for p in polys]
                for m in range(width):
                    row = [c for p in padded for c in p[m : m + height + 1][::-1]]
                    found.append([c % PRIME for c in row] if quick else row)
                    row_of.append(n)
            return found

        if not (fit := least_relation(system, len(blocks), unknowns)):
            return None
        terms = {(i, j, k): c for (k, i), poly in zip(blocks, fit[0]) for j, c in enumerate(poly)}
        return SPACE.from_dict(terms), row_of[fit[1] - 1] + 1


def _relations(rows: Sequence[Poly], fitted: int) -> Iterator[tuple[Any, int]]:
    fitting, numbers = _Fitting(rows, fitted), _numbers(rows[:fitted])
    for degree in range(1, MAX_DEGREE + 1):
        for reach in range(fitted):
            is_telling = (degree + 1) * (reach + 1) < len(rows)
            unknowns = min(2 * numbers, _MOST_UNKNOWNS if is_telling else _FEW_UNKNOWNS)
            if 2 * (degree + 1) * (reach + 1) > unknowns + 1:
                break
            if fitting.may_fit(degree, reach) and (
                fit := fitting.relation(degree, reach, unknowns)
            ):
                yield fit
                break


def guess_rows(rows: Sequence[Sequence[int]], trusted_from: int, margin: int) -> RowGuess | None:
    """Return a formula that predicts at least ``margin`` numbers, in two rows or more; or None.

    Rows before ``trusted_from`` never count as spare.

    >>> guess_rows([[1], [1, 1], [1, 2, 1], [1, 3, 3, 1], [1, 4, 6, 4, 1], [1, 5, 10, 10, 5, 1]], 0, 10)
    RowGuess(series=BivariateSeries(numerator=((1,),), denominator=((1,), (-1, -1))), spare_terms=15)
    """  # noqa: E501
    given = [freeze(thaw(row)) for row in rows]
    sizes = accumulate(map(len, given[:_MOST_ROWS]))
    first = given[: sum(size <= _MOST_NUMBERS for size in sizes)]
    lasts = range(min(len(first), len(given) - _LEAST_SPARE_ROWS), 0, -1)
    fitted = next((n for n in lasts if _numbers(given[max(n, trusted_from) :]) >= margin), 0)
    for curve, used in _relations(first, fitted) if fitted else ():
        with suppress(ArithmeticError):
            series = simplest_root(curve, iter(given[:fitted]))
            if all(tuple(row) == own for own, row in zip(given, series.stream())):
                return RowGuess(series, _numbers(given[max(used, trusted_from) :]))
    return None
