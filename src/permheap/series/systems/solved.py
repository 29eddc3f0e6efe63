"""A proved solution of a system, and the series of its first unknown."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import lcm
from typing import Any, NamedTuple

from permheap.series.algebraic import PLANE, root_of
from permheap.series.base import Series
from permheap.series.stating import stated_solution
from permheap.verify.shared.evidence import StatedSolution
from permheap.verify.shared.faults import Invalid, require
from permheap.verify.shared.tower import Generator, Poly, Ratio, Tower, U, newest

_LONGEST_START = 128


class Solved(NamedTuple):
    """1 plus the first unknown, and the exact value of every unknown, with its unit."""

    series: Series
    generators: Sequence[Generator]
    values: Sequence[Ratio]
    units: Sequence[Poly] = ()

    def stated(self) -> StatedSolution:
        """Return the solution as a certificate has it."""
        return stated_solution(self.generators, self.values, self.units)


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


def series_of(tower: Tower, value: Ratio, terms: Callable[[int], Sequence[int]]) -> Series:
    """Return 1 plus a value, whose exact ``terms`` are at hand. Here u stands for that series."""
    curve = (U - 1) * value.bottom - value.top
    while (number := newest(curve)) is not None:
        tower.pause(100 + len(curve) ** 2 / 10)
        curve = curve.resultant(tower.generators[number].polynomial, f"g{number}")
    require(curve != 0, "the resultant is zero")
    scale = integral(curve)
    plane = PLANE.from_dict({(e[-1], e[-2]): (c * scale).p for e, c in curve.terms()})
    return root_of(plane, terms)
