"""The first terms of a system with any catalytic variables, straight from its equations."""

from collections.abc import Sequence
from functools import cache
from math import comb, prod
from typing import Any

from flint import fmpz_mpoly_ctx

from .shared.equations import MOST_CATALYSTS, NO_HINGE, Equation, Points, Term, Use, heights_of
from .shared.faults import Pause

_RING = fmpz_mpoly_ctx.get(("u", MOST_CATALYSTS + 1), "lex")
_ZERO, _ONE = _RING.constant(0), _RING.constant(1)
#: The value of each point.
_U = _ZERO, *_RING.gens()[:-1]
_Q = _RING.gens()[-1]


@cache
def _complete(points: Points, degree: int) -> Any:
    """Return the sum of all monomials of a degree in some points."""
    if degree <= 0 or not points:
        return _ONE if degree == 0 else _ZERO
    return _U[points[0]] * _complete(points, degree - 1) + _complete(points[1:], degree)


class _Expansion:
    """Every cycle of equations gains a power of x, so this recursion ends."""

    def __init__(self, system: Sequence[Equation], pause: Pause) -> None:
        self._system, self._pause = system, pause
        self.coefficient, self._product = cache(self._coefficient), cache(self._multiplied)
        self._graded = cache(self._of_grade)

    def _used(self, use: Use[int], n: int) -> Any:
        """The divided difference of u^m at k points is the complete sum of degree m - k + 1."""
        value = self.coefficient(use.unknown, n)
        if not use.points:
            return value
        found = _ZERO
        for powers, c in value.terms():
            sums = (_complete(at, int(m) - len(at) + 1) for at, m in zip(use.points, powers))
            found += prod(sums, start=_Q ** powers[-1] * c)
        return found

    def _multiplied(self, uses: tuple[Use[int], ...], n: int) -> Any:
        """Return the coefficient of x^n in a product. No factor has a constant term."""
        if not uses:
            return _ONE if n == 0 else _ZERO
        if len(uses) == 1:
            return self._used(uses[0], n)
        self._pause(n)
        sizes = range(1, n - len(uses) + 2)
        parts = (self._product(uses[:1], k) * self._product(uses[1:], n - k) for k in sizes)
        return sum(parts, _ZERO)

    def _of_grade(self, use: Use[int], n: int, d: int) -> Any:
        """Return the coefficient of x^n z^d in 1 plus a side of a hinge. Its catalyst is z - 1."""
        found = _ONE if n == d == 0 else _ZERO
        for powers, c in self.coefficient(use.unknown, n).terms():
            m = int(powers[use.points.index(())])
            others = (_U[at[0]] ** power for at, power in zip(use.points, powers) if at)
            found += prod(others, start=_ONE * c * comb(m, d) * (-1) ** (m + d))
        return found

    def _hinged(self, term: Term[int], n: int) -> Any:
        """The two sides share d entries."""
        (first, second), weight = term.uses, 1 + _U[term.hinge]
        self._pause(10 * n**2)
        parts = (
            self._graded(first, size, d) * self._graded(second, n - size + d, d) * weight**d
            for size in range(n + 1)
            for d in range(size + 1)
        )
        return sum(parts, _ZERO)

    def _term(self, term: Term[int], n: int) -> tuple[Any, Any]:
        """Return the coefficient of x^n in a term, as a top and a bottom."""
        if term.hinge != NO_HINGE:
            return self._hinged(term, n), _ONE
        gap = _U[term.gap[0]] - _U[term.gap[1]]
        top = term.factor * self._product(term.uses, n - term.power) * gap ** max(-term.poles, 0)
        top, bottom = top * _Q ** sum(term.marks), gap ** max(term.poles, 0)
        for u, shift in zip(_U[1:], term.shifts):
            if shift >= 0:
                top *= (1 + u) ** shift
            else:
                bottom *= (1 + u) ** -shift
        return top, bottom

    def _coefficient(self, unknown: int, n: int) -> Any:
        """The unknowns count fillings by weights that are polynomials, so the division is exact."""
        top, bottom = _ZERO, _ONE
        for term in self._system[unknown].terms if n > 0 else ():
            above, below = self._term(term, n)
            common = bottom.gcd(below)
            top = top * (below / common) + above * (bottom / common)
            bottom *= below / common
        return top / bottom


def _row(value: Any) -> tuple[int, ...]:
    """If the first unknown has a catalyst, that stands for q - 2."""
    p = value.compose(_Q - 2, *_U[2:], _Q)
    return tuple(int(p[(*[0] * MOST_CATALYSTS, k)]) for k in range(p.degrees()[-1] + 1))


def first_rows(system: Sequence[Equation], count: int, pause: Pause) -> list[tuple[int, ...]]:
    """Return the first terms of 1 plus the first unknown, each by the powers of q.

    >>> x, f = Term(1, 1, ()), Use(0)
    >>> catalan = Equation(0, (x, Term(2, 1, (f,)), Term(1, 1, (f, f))))
    >>> first_rows([catalan], 6, lambda work: None)
    [(1,), (1,), (2,), (5,), (14,), (42,)]
    """
    expansion = _Expansion(system, pause)
    heights, scale = heights_of(system) or [0] * len(system), len(system) + 1
    places = ((scale * n + h, i, n) for i, h in enumerate(heights) for n in range(1, count))
    for place, unknown, n in sorted(places):  # in this order the recursion stays shallow
        if place < scale * (count - 1) + heights[0]:
            expansion.coefficient(unknown, n)
    return [(1,), *(_row(expansion.coefficient(0, n)) for n in range(1, count))]
