"""That given algebraic series are the solution of a system.

The system has at most one solution in which no value has a constant term or a pole at x = 0, and
those that are taken at special points are *regular* there. So it is enough that the series are of
that kind, and satisfy every equation. See docs/proofs.md, section 10.
"""

from collections.abc import Sequence
from functools import cache
from math import prod
from typing import Any

from .calculus import Calculus, Simple, simple_parts, weight_of
from .equations import NO_HINGE, Equation, System, Term, Use, collected, has_one_solution
from .faults import require, step
from .hinges import hinged, in_y
from .regularity import cancelled, check_graded, check_regular
from .tower import ONE, ZERO, Poly, Q, Ratio, Tower, catalysts_in, in_x, newest, put, total


def require_one_solution(system: System) -> None:
    """Refuse a system such as F = F, in which some cycle of equations gains no power of x."""
    require(has_one_solution(system), "the system may have more than one solution")


def must_be_regular(system: System) -> set[int]:
    """Return the unknowns that some use does more to than to rename their catalysts."""

    def renames(use: Use[int]) -> bool:
        points = [at[0] for at in use.points if len(at) == 1]
        return len(set(points) - {0}) == len(use.points)

    uses = (use for equation in system for term in equation.terms for use in term.uses)
    return {use.unknown for use in uses if not renames(use)}


class Solution:
    """A value for each unknown; and a unit, which helps to show that the value is regular."""

    def __init__(self, tower: Tower, values: Sequence[Ratio], units: Sequence[Poly] = ()) -> None:
        self.tower, self.values, self._units = tower, values, units or [ONE] * len(values)
        self._calculus = Calculus(tower)
        for unknown, (value, unit) in enumerate(zip(values, self._units)):
            with step(f"value {unknown}"):
                for last in map(newest, (value.top, value.bottom, unit)):
                    is_defined = last is None or last < len(tower.generators)
                    require(is_defined, "a generator is not defined")
        self._instance, self._used = cache(self._taylor), cache(self._difference)

    def _taylor(self, unknown: int, points: Simple) -> Ratio:
        return self._calculus.instance(self.values[unknown], points)

    def _difference(self, use: Use[int]) -> Ratio:
        parts = [w * self._instance(use.unknown, at) for w, at in simple_parts(use.points)]
        return total(parts).lowest() if len(parts) > 1 else parts[0]

    def _side(self, use: Use[int]) -> Ratio:
        """Return a side of a hinge, as a series in y."""
        value, unit = self.values[use.unknown], self._units[use.unknown]
        regular = cancelled(self.tower, value, unit)
        top, bottom = (in_y(p, use.points) for p in (regular.top, regular.bottom * unit))
        check_graded(self.tower, Ratio(top, bottom))
        return Ratio(in_y(value.top, use.points), in_y(value.bottom, use.points))

    def _term(self, term: Term[int], catalysts: int) -> Ratio:
        if term.hinge != NO_HINGE:
            return hinged(self._calculus, list(map(self._side, term.uses)), term.hinge, catalysts)
        factors = list(map(self._used, term.uses))
        self.tower.pause(30 + prod(len(f.top) for f in factors) ** 0.8)
        return prod(factors, start=weight_of(term))

    def _check_value(self, unknown: int, catalysts: int, is_regular: bool) -> None:
        value, calculus = self.values[unknown], self._calculus
        require(not calculus.roots_in(value.bottom), "a value has a root in u in its denominator")
        held = [calculus.roots[root] for root in calculus.roots_in(value.top)]
        held += [*catalysts_in(value.top), *catalysts_in(value.bottom)]
        is_own = max(held, default=0) <= max(catalysts, 1)
        require(is_own, "a value has a catalytic variable that its unknown has not")
        has_x = self.tower.expand(value.top, self.tower.lowest(value.bottom)[0] + 1) == 0
        require(has_x, "a value has a constant term, or a pole at x = 0")
        if is_regular:
            check_regular(calculus, value, self._units[unknown])

    def _twins(self, system: System) -> list[int]:
        """Return for each unknown the first that has the same value."""
        firsts: dict[tuple[object, ...], int] = {}
        keys = (
            (equation.catalysts, str(value.top), str(value.bottom), str(unit))
            for equation, value, unit in zip(system, self.values, self._units)
        )
        return [firsts.setdefault(key, unknown) for unknown, key in enumerate(keys)]

    def check(self, system: System) -> None:
        """Prove that the values are the solution. Unknowns with one value are checked as one."""
        require(len(self.values) == len(system), "the solution has too few or too many series")
        require_one_solution(system)
        twin = self._twins(system)
        regular = {twin[unknown] for unknown in must_be_regular(system)}
        for unknown in sorted(set(twin)):
            with step(f"value {unknown}"):
                self._check_value(unknown, system[unknown].catalysts, unknown in regular)
        checked = set()
        for unknown, equation in enumerate(system):
            catalysts, terms = with_twins(equation, twin)
            if (key := (twin[unknown], frozenset(terms))) not in checked:
                checked.add(key)
                with step(f"equation {unknown}"):
                    parts = [self._term(term, catalysts) for term in terms]
                    self.tower.pause(len(parts) * sum(len(f.top) for f in parts) / 4)
                    holds = self.tower.vanishes((total(parts) - self.values[unknown]).top)
                    require(holds, "an equation does not hold")

    def check_first(
        self, equation: Sequence[Sequence[Any]], terms: Sequence[Any], q: Poly = Q
    ) -> None:
        """Prove that 1 plus the first unknown satisfies an equation, and starts with some terms.

        In those, ``q`` is the value of the statistic's variable.
        """
        f, start = Ratio(ONE) + self.values[0], put(in_x(terms), Q, q)
        value, scale = ZERO, ONE
        for coefficient in (put(in_x(p), Q, q) for p in reversed(equation)):
            value, scale = value * f.top + coefficient * scale, scale * f.bottom
            self.tower.pause(len(value) * len(f.top) / 20)
        require(self.tower.vanishes(value), "the series does not satisfy its equation")
        order = self.tower.lowest(f.bottom)[0]
        agrees = self.tower.expand(f.top - start * f.bottom, order + len(terms)) == 0
        require(agrees, "the series does not start with the stated terms")


def with_twins(equation: Equation, twin: Sequence[int]) -> Equation:
    """Return an equation with the twin of each unknown in its place."""
    terms = collected(
        t._replace(uses=tuple(sorted(Use(twin[u.unknown], u.points) for u in t.uses)))
        for t in equation.terms
    )
    return Equation(equation.catalysts, tuple(terms))
