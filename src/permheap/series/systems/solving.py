"""From a system with at most one catalyst to the proved series of its first unknown."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from math import lcm
from typing import NamedTuple

from permheap.runtime.work import spend
from permheap.series.algebraic import PLANE, root_of
from permheap.series.base import Series
from permheap.series.stating import stated_solution
from permheap.series.systems.expansion import Expansion
from permheap.series.systems.guessing import Guess, guess
from permheap.series.systems.modular import PRIME, NoGuess
from permheap.verify.shared.equations import System
from permheap.verify.shared.evidence import StatedSolution
from permheap.verify.shared.faults import Invalid, require
from permheap.verify.shared.solutions import Solution
from permheap.verify.shared.tower import G, Generator, Poly, Ratio, Tower, U, newest

_ORDERS = 44, 84, 150, 220, 330, 450  # the terms that a guess rests on, try by try
_LONGEST_START = 128


class Solved(NamedTuple):
    """1 plus the first unknown, and the exact value of every unknown."""

    series: Series
    generators: Sequence[Generator]
    values: Sequence[Ratio]

    def stated(self) -> StatedSolution:
        """Return the solution as a certificate has it."""
        return stated_solution(self.generators, self.values)


def adjoin(tower: Tower, polynomial: Poly, start: Callable[[int], Sequence[int]]) -> Poly:
    """Add the root whose first k terms are ``start(k)``, giving as many as single it out."""
    length = 1
    while length < _LONGEST_START:
        with suppress(Invalid):
            return tower.adjoin(Generator(polynomial, tuple(start(length))))
        length *= 2
    return tower.adjoin(Generator(polynomial, tuple(start(length))))


def first_series(tower: Tower, values: Sequence[Ratio], exact: Expansion) -> Solved:
    """Remove the generators from the first unknown by resultants. Here u stands for the series."""
    curve = (U - 1) * values[0].bottom - values[0].top
    while (number := newest(curve)) is not None:
        spend(100 + len(curve) ** 2 / 10)
        curve = curve.resultant(tower.generators[number].polynomial, f"g{number}")
    require(curve != 0, "the resultant is zero")
    scale = lcm(*(int(c.q) for c in curve.coeffs()))
    plane = PLANE.from_dict({(e[-1], e[-2]): (c * scale).p for e, c in curve.terms()})
    series = root_of(plane, lambda n: [1, *exact.column(0, n)[1:]])
    return Solved(series, tower.generators, values)


def _unit_terms(exact: Expansion, unknown: int, order: int, count: int) -> list[int]:
    return exact.column(unknown, order + count - 1)[order:]


def prove(guessed: Guess, exact: Expansion) -> Solved:
    """Prove a guess over Q, or raise ``Invalid``."""
    tower = Tower(pause=spend)
    for unknown, order, polynomial in guessed.generators:
        adjoin(tower, polynomial, partial(_unit_terms, exact, unknown, order))
    for square in guessed.squares:
        root = G[len(tower.generators)]
        tower.adjoin(Generator(square.bottom * root**2 - square.top, (1,)))
    Solution(tower, guessed.values).check(exact.system)
    return first_series(tower, guessed.values, exact)


class Solver:
    """Guesses from more and more terms, until a guess is proved."""

    def __init__(self, system: System) -> None:
        self._modular, self._exact = Expansion(system, PRIME), Expansion(system)
        self._orders = list(_ORDERS)
        self._irrational: set[int] = set()
        self.solved: Solved | None = None

    def step(self) -> bool:
        """Do a little of the work, and say whether it has ended."""
        if self._modular.reached < self._orders[0]:
            self._modular.extend(self._modular.reached + 1)
            return False
        with suppress(NoGuess, Invalid):
            self.solved = prove(
                guess(self._modular, self._orders[0], self._irrational), self._exact
            )
        del self._orders[0]
        return self.solved is not None or not self._orders
