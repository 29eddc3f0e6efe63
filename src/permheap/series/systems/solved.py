"""A proved solution of a system, and the series of its first unknown."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice
from math import lcm
from typing import Any, NamedTuple

from permheap.series.algebraic import PLANE, root_of
from permheap.series.base import Series
from permheap.series.roots_in_q import SPACE, simplest_root
from permheap.series.stating import stated_solution
from permheap.verify.shared.evidence import StatedSolution
from permheap.verify.shared.faults import Invalid, require
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    Generator,
    Poly,
    Q,
    Ratio,
    Tower,
    U,
    X,
    by_powers,
    newest,
    put,
)

_LONGEST_START, _FIRST_ROWS = 128, 4


class Solved(NamedTuple):
    """1 plus the first unknown, and the exact value of every unknown, with its unit."""

    series: Series
    generators: Sequence[Generator]
    values: Sequence[Ratio]
    units: Sequence[Poly] = ()
    has_q: bool = False  # in the values

    def series_of(self, value: Ratio) -> Series:
        """Return a value in one variable that is made from those of the unknowns."""
        return _series_of(Tower(self.generators), value)

    def stated(self) -> StatedSolution:
        """Return the solution as a certificate has it."""
        return stated_solution(self.generators, self.values, self.units, self.has_q)


def adjoin(tower: Tower, polynomial: Poly, start: Callable[[int], Sequence[Any]]) -> Poly:
    """Add the root whose first k terms are ``start(k)``, giving as many as single it out."""
    length = 1
    while length < _LONGEST_START:
        with suppress(Invalid):
            return tower.adjoin(Generator(polynomial, tuple(start(length))))
        length += 1 + length // 2
    return tower.adjoin(Generator(polynomial, tuple(start(_LONGEST_START))))


def integral(p: Poly) -> int:
    """Return the least number that clears the denominators in a polynomial."""
    return lcm(*(int(c.q) for c in p.coeffs()))


def _curve(tower: Tower, value: Ratio) -> Poly:
    """Return a polynomial with integer coefficients that is zero where u is this value."""
    curve = U * value.bottom - value.top
    while (number := newest(curve)) is not None:
        tower.pause(100 + len(curve) ** 2 / 10)
        curve = curve.resultant(tower.generators[number].polynomial, f"g{number}")
    require(curve != 0, "the resultant is zero")
    return curve * integral(curve)


def _rows(tower: Tower, value: Ratio) -> Iterator[list[int]]:
    """Yield the coefficients in q of a value that counts something, by long division."""
    (order, first), known = tower.lowest(value.bottom), ZERO
    for length in (_FIRST_ROWS << k for k in count()):
        top, bottom = (tower.expand(p, order + length) for p in (value.top, value.bottom))
        rest = top - known * bottom
        for n in range(length // 2 if length > _FIRST_ROWS else 0, length):
            row = rest // X ** (order + n) % X / first
            known, rest = known + row * X**n, rest - row * X**n * bottom
            yield [int(c.leading_coefficient()) for c in by_powers(row, Q)]


def _series_of(tower: Tower, value: Ratio, has_q: bool = False) -> Series:
    """Return a value without catalysts as a series, with its irreducible equation."""
    terms = [(e[-1], e[-2], e[-3], c.p) for e, c in _curve(tower, value).terms()]
    if has_q:
        curve = SPACE.from_dict({(n, k, j): c for n, k, j, c in terms})
        return simplest_root(curve, _rows(tower, value))
    curve = PLANE.from_dict({(n, j): c for n, _, j, c in terms})
    return root_of(curve, lambda n: list(map(sum, islice(_rows(tower, value), n + 1))))


def series_of(tower: Tower, first: Ratio, has_q: bool = False) -> Series:
    """Return the series of a class: 1 plus the value of the first unknown."""
    return _series_of(tower, Ratio(ONE) + first, has_q)


def series_by_catalyst(tower: Tower, first: Ratio) -> Series:
    """Return it in two variables, if the first unknown's catalyst is q - 2."""

    def in_q(p: Poly) -> Poly:
        return put(p, U, Q - 2)

    generators = [Generator(in_q(polynomial), start) for polynomial, start in tower.generators]
    value = Ratio(in_q(first.top), in_q(first.bottom))
    return series_of(Tower(generators, tower.pause), value, has_q=True)
