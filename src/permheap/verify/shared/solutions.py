"""That given algebraic series are the solution of a system with at most one catalyst, u.

The system has at most one solution in x Q[[x, u]], even if powers of 1/u are allowed. So it is
enough that the series lie there, and satisfy every equation.

Trusts: that Q[[x, u]] has unique factorisation, and Weierstrass's preparation theorem.
"""

from collections.abc import Sequence
from functools import cache
from math import prod

from .equations import System, Term, Use, collected, has_one_solution
from .faults import require, step
from .tower import (
    ONE,
    RING,
    ZERO,
    G,
    Generator,
    Poly,
    Ratio,
    Tower,
    U,
    X,
    has_u,
    newest,
    put,
    total,
)


def require_one_solution(system: System) -> None:
    """Refuse a system such as F = F, in which some cycle of equations gains no power of x."""
    require(has_one_solution(system), "the system may have more than one solution")


def _without_u(p: Poly) -> tuple[int, Poly]:
    """Return m and p / u^m, for the largest m."""
    power = int(p.term_content().degrees()[-2])
    return power, p / U**power


class Solution:
    """A value for each unknown.

    The generators are first some *plain* ones, without u. From the first that has u on, they are
    *roots*. A root is 1 at u = 0, and its polynomial holds no other root.
    """

    def __init__(self, tower: Tower, values: Sequence[Ratio]) -> None:
        self.tower, self.values = tower, values
        with_u = [i for i, generator in enumerate(tower.generators) if has_u(generator.polynomial)]
        self._plain = min(with_u, default=len(tower.generators))
        self._roots = list(enumerate(tower.generators))[self._plain :]
        for number, root in self._roots:
            with step(f"generator {number}"):
                alone = self._roots_in(root.polynomial) == [number]
                require(alone, "the polynomial of a root in u holds another")
                require(root.start == (1,), "a root in u must be stated by the one term 1")
                require(tower.vanishes(self._at_zero(root.polynomial)), "a root is not 1 at u = 0")
        for unknown, value in enumerate(values):
            with step(f"value {unknown}"):
                for last in map(newest, (value.top, value.bottom)):
                    is_defined = last is None or last < len(tower.generators)
                    require(is_defined, "a generator is not defined")
        self._scaled = cache(self._scaled_derivative)
        self._value = cache(self._difference)

    def _roots_in(self, p: Poly) -> list[int]:
        return [i for i, _ in self._roots if p.derivative(f"g{i}") != 0]

    def _at_zero(self, p: Poly) -> Poly:
        return p.subs({"u": 0} | {f"g{i}": 1 for i, _ in self._roots})

    def _slope(self, p: Poly) -> Ratio:
        """Differentiate by u. A root of M has the derivative -M_u / M_g, and M_g is not zero.

        That needs M to hold no other root, since all its other generators must be free of u.
        """
        found = Ratio(p.derivative("u"))
        for i, root in self._roots:
            if (inner := p.derivative(f"g{i}")) != 0:
                m = root.polynomial
                found += Ratio(-inner * m.derivative("u"), m.derivative(f"g{i}"))
        return found

    def _derivative(self, f: Ratio, divisor: int = 1) -> Ratio:
        self.tower.pause(50 + 5 * len(f.top) * len(f.bottom) / 100)
        top = self._slope(f.top) * Ratio(f.bottom) + -self._slope(f.bottom) * Ratio(f.top)
        return (top * Ratio(ONE, divisor * f.bottom**2)).lowest()

    def _scaled_derivative(self, unknown: int, j: int) -> Ratio:
        """Return the j-th derivative over j!, of a value times the power of u in its bottom."""
        if j:
            return self._derivative(self._scaled(unknown, j - 1), j)
        return Ratio(self.values[unknown].top, _without_u(self.values[unknown].bottom)[1])

    def _coefficient(self, unknown: int, j: int) -> Ratio:
        """Return the coefficient of u^j."""
        f = self._scaled(unknown, j + _without_u(self.values[unknown].bottom)[0])
        return Ratio(self._at_zero(f.top), self._at_zero(f.bottom)).lowest()

    def _difference(self, unknown: int, zeros: int, us: int) -> Ratio:
        """Return the divided difference at so many points 0 and so many points u.

        Example: F[0] is F(0), F[0, u] is (F(u) - F(0))/u, and F[u, u] is the derivative.
        """
        if not us:
            return self._coefficient(unknown, zeros - 1)
        if us > 1:
            return self._derivative(self._value(unknown, zeros, us - 1), us - 1)
        if not zeros:
            return self.values[unknown]
        rest = self._value(unknown, zeros - 1, 1) + -self._value(unknown, zeros, 0)
        return (rest * Ratio(ONE, U)).lowest()

    def _vanish_together(self, value: Ratio, times: int) -> bool:
        """Say whether top and bottom have a zero of this order at one series u = w in x Q[[x]]."""
        require(len(self.tower.generators) < len(G), "no generator is left for a zero in u")
        defining = value.bottom
        for _ in range(times - 1):
            defining = defining.derivative("u")
        there = Tower(self.tower.generators[: self._plain], self.tower.pause)
        w = there.adjoin(Generator(put(defining, U, G[self._plain]), (0,)))
        moved = [w if v == U else v for v in RING.gens()]
        for i, _ in self._roots:  # each root, at u = w, is the next generator
            moved[len(G) - 1 - i] = G[i + 1]
        for _, root in self._roots:
            there.adjoin(Generator(root.polynomial.compose(*moved), root.start))
        for f in Ratio(value.bottom), Ratio(value.top):
            for order in range(times):
                if order:
                    f = self._derivative(f)
                if not there.vanishes(f.top.compose(*moved)):
                    return False
        return True

    def _check_power_series(self, unknown: int) -> None:
        """The bottom is u^m x^v (u - w)^k times a unit. The top must hold x^(v + 1) (u - w)^k.

        Example: x^6 / (u - x (1 + u)^2) is refused, as its top does not vanish at the small root w.
        """
        value = self.values[unknown]
        require(value.bottom != 0, "a value divides by zero")
        require(not self._roots_in(value.bottom), "a value has a root in u in its denominator")
        _, rest = _without_u(value.bottom)
        is_unit = self.tower.is_nonzero(self._at_zero(rest))
        require(is_unit, "the denominator of a value is zero at u = 0")
        v, first = self.tower.lowest(rest)
        has_x = self.tower.expand(value.top, v + 1) == 0
        require(has_x, "a value has a constant term, or a pole at x = 0")
        if k := _without_u(first)[0]:
            cancels = self._vanish_together(Ratio(value.top, rest), k)
            require(cancels, "a value has a pole at a small series u")

    def _term(self, term: Term[int]) -> Ratio:
        shift = sum(term.shifts)
        top = term.factor * X ** max(term.power, 0) * (1 + U) ** max(shift, 0)
        bottom = X ** max(-term.power, 0) * (1 + U) ** max(-shift, 0) * U**term.poles
        factors = []
        for use in term.uses:
            (points,) = use.points or ((1,),)
            factors.append(self._value(use.unknown, points.count(0), points.count(1)))
        self.tower.pause(30 + prod(len(f.top) for f in factors) ** 0.8)
        return prod(factors, start=Ratio(top, bottom))

    def check(self, system: System) -> None:
        """Prove that the values are the solution."""
        require(len(self.values) == len(system), "the solution has too few or too many series")
        require_one_solution(system)
        # Unknowns with one value are checked as one.
        firsts: dict[tuple[str, str], int] = {}
        twin = []
        for unknown, value in enumerate(self.values):
            twin.append(firsts.setdefault((str(value.top), str(value.bottom)), unknown))
        for unknown in firsts.values():
            with step(f"value {unknown}"):
                self._check_power_series(unknown)
        checked = set()
        for unknown, equation in enumerate(system):
            terms = collected(
                t._replace(uses=tuple(sorted(Use(twin[u.unknown], u.points) for u in t.uses)))
                for t in equation.terms
            )
            if (key := (twin[unknown], frozenset(terms))) not in checked:
                checked.add(key)
                difference = total([-self.values[unknown], *map(self._term, terms)])
                with step(f"equation {unknown}"):
                    require(self.tower.vanishes(difference.top), "an equation does not hold")

    def check_first(self, equation: Sequence[Poly], start: Poly, length: int) -> None:
        """Prove that 1 plus the first unknown satisfies an equation, and starts so."""
        f = Ratio(ONE) + self.values[0]
        value, scale = ZERO, ONE
        for coefficient in reversed(equation):
            value, scale = value * f.top + coefficient * scale, scale * f.bottom
            self.tower.pause(len(value) * len(f.top) / 20)
        require(self.tower.vanishes(value), "the series does not satisfy its equation")
        order = self.tower.lowest(f.bottom)[0]
        agrees = self.tower.expand(f.top - start * f.bottom, order + length) == 0
        require(agrees, "the series does not start with the stated terms")
