"""Series given by an algebraic equation and enough terms to pick the branch."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from typing import Any

from flint import fmpq_poly, fmpz_mpoly_ctx

from permheap.runtime.bounds import MAX_TERMS
from permheap.runtime.budget import reserve, tick
from permheap.runtime.errors import InputError
from permheap.runtime.isolation import isolated
from permheap.runtime.public import public
from permheap.series.base import Series
from permheap.series.closed import ClosedForm, QuadraticSeries, RationalSeries
from permheap.series.differential import differential_equation_of, is_small
from permheap.series.holonomic import DFiniteSeries
from permheap.series.operators import DifferentialEquation, PolynomialRecurrence
from permheap.series.polys import (
    HEAVY_BITS,
    FlintPoly,
    Poly,
    freeze,
    lowest_terms,
    series_inverse,
    thaw,
    valuation,
)

Equation = tuple[Poly, ...]

PLANE = fmpz_mpoly_ctx.get(("x", "F"))
_BY_NEWTON = 500  # terms; past this a recurrence is quicker, if there is one


def as_curve(equation: Equation) -> Any:
    """Return an equation as FLINT's polynomial in x and F."""
    return PLANE.from_dict({(j, i): c for i, p in enumerate(equation) for j, c in enumerate(p)})


def as_equation(curve: Any) -> Equation:
    """Return FLINT's polynomial in x and F as an equation in lowest terms."""
    width, height = curve.degrees()
    rows = [[0] * (width + 1) for _ in range(height + 1)]
    for (j, i), coefficient in curve.terms():
        rows[i][j] = int(coefficient)
    return lowest_terms(*map(thaw, rows))


def _value(polys: Sequence[FlintPoly], series: FlintPoly, length: int) -> FlintPoly:
    value = thaw(())
    for poly in reversed(polys):
        tick()
        value = value.mul_low(series, length) + poly
    return value.truncate(length)


def _slope(polys: Sequence[FlintPoly], series: FlintPoly, length: int) -> FlintPoly:
    return _value([i * poly for i, poly in enumerate(polys)][1:], series, length)


def _newton_step(equation: Equation, known: Sequence[int], wanted: int) -> list[int]:
    """Return up to twice the terms; ``ArithmeticError`` if they fix no integer root."""
    polys, series = list(map(thaw, equation)), thaw(known)
    slope = _slope(polys, series, len(known))
    shift = valuation(slope.coeffs())
    length = min(2 * len(known) - shift, wanted)
    value = _value(polys, series, length + shift)
    if not slope or value.truncate(len(known) + shift):
        raise ArithmeticError("the terms fix no root of the equation")
    new = length - len(known)
    step = series_inverse(fmpq_poly(slope.right_shift(shift)), new)
    step = step.mul_low(fmpq_poly(value.right_shift(len(known) + shift)), new)
    if step.denom() != 1:
        raise ArithmeticError("the root does not have integer coefficients")
    return [*known, *(-int(step[n].p) for n in range(new))]


@public
@dataclass(frozen=True, eq=False)
class AlgebraicSeries(Series):
    """The root F of sum(equation[i] * F^i) = 0 that starts with ``initial``.

    >>> ternary = AlgebraicSeries(((1,), (-1,), (), (0, 1)), (1, 1))
    >>> ternary.terms(5), ternary.polynomial_recurrence.coefficients
    ([1, 1, 3, 12, 55, 273], ((0, 2, 4), (-6, 27, -27)))
    """

    kind = "algebraic"
    equation: Equation
    initial: tuple[int, ...]

    def _by_newton(self, n: int) -> Iterator[int]:
        known = list(self.initial)
        yield from known[: n + 1]
        while len(known) <= n:
            done, bits = len(known), 4 * len(known) * known[-1].bit_length()
            reserve(3 * bits)
            step = partial(_newton_step, self.equation, known, n + 1)
            known = isolated(step, heavy=bits > HEAVY_BITS)
            yield from known[done:]

    def _same_by_algebra(self, other: Series) -> bool | None:
        if not isinstance(other, AlgebraicSeries):
            return None
        equation = self.minimal_equation
        if equation != other.minimal_equation:
            return False
        return telling_terms(equation, self.terms) == telling_terms(equation, other.terms)

    def differential_equation(self) -> DifferentialEquation:
        return differential_equation_of(self.minimal_equation)

    def _any_recurrence(self) -> PolynomialRecurrence:
        return self.differential_equation().recurrence()

    @cached_property
    def _holonomic(self) -> DFiniteSeries | None:
        if len(self.minimal_equation) == 2 or not is_small(self.minimal_equation):
            return None
        recurrence = self._any_recurrence()
        terms = list(self._by_newton(recurrence.start))
        recurrence = recurrence.earliest(terms)
        return DFiniteSeries(recurrence, tuple(terms[: recurrence.start]))

    @property
    def polynomial_recurrence(self) -> PolynomialRecurrence | None:
        """A recurrence derived from the equation; None where it would run to many pages."""
        return self._holonomic.polynomial_recurrence if self._holonomic else None

    @cached_property
    def minimal_equation(self) -> Equation:
        """The irreducible factor of the equation that the series satisfies."""
        return _vanishing_factor(as_curve(self.equation), lambda n: list(self._by_newton(n)))

    def up_to(self, n: int) -> Iterator[int]:
        yield from self._by_newton(min(n, _BY_NEWTON))
        if n > _BY_NEWTON:
            later = self._holonomic.up_to(n) if self._holonomic else self._by_newton(n)
            yield from islice(later, _BY_NEWTON + 1, None)

    def stream(self) -> Iterator[int]:
        return self.up_to(MAX_TERMS**2)

    def _coefficient(self, n: int) -> int:
        if n > _BY_NEWTON and self._holonomic:
            return int(self._holonomic.coefficient(n))
        return next(islice(self._by_newton(n), n, None))

    def tail(self) -> "AlgebraicSeries":
        x, f = PLANE.gens()
        equation = as_equation(as_curve(self.equation).compose(x, self.initial[0] + x * f))
        terms = self.terms(len(self.initial) + len(self.equation))
        return AlgebraicSeries(equation, tuple(terms[1:]))

    def shifted(self, zeros: int) -> "AlgebraicSeries":
        """Return x^zeros F, with its equation in lowest terms.

        >>> from permheap import AlgebraicSeries
        >>> AlgebraicSeries(((1,), (-1,), (0, 1)), (1, 1)).shifted(2).terms(6)
        [0, 0, 1, 1, 2, 5, 14]
        """
        degree = len(self.equation) - 1
        polys = [thaw(p).left_shift(zeros * (degree - i)) for i, p in enumerate(self.equation)]
        terms = self.terms(len(self.initial) + zeros * degree)
        return AlgebraicSeries(lowest_terms(*polys), (*[0] * zeros, *terms))

    def closed_form(self) -> QuadraticSeries | None:
        """Return the same series by the quadratic formula, if that applies.

        >>> from permheap import AlgebraicSeries
        >>> AlgebraicSeries(((1,), (-1,), (0, 1)), (1, 1)).closed_form().radicand
        (1, -4)
        """
        if len(self.equation) != 3:
            return None
        c, b, a = map(thaw, self.equation)
        content, factors = (b * b - 4 * a * c).factor_squarefree()
        radicand, square = thaw((1,)), thaw((1,))
        for factor, power in factors:
            radicand, square = radicand * factor ** (power % 2), square * factor ** (power // 2)
        scale = content * radicand[0]
        if abs(radicand[0]) != 1 or scale < 0 or scale.isqrt() ** 2 != scale:
            return None
        for sign in (1, -1):
            parts = -b, square * scale.isqrt() * sign, 2 * a, radicand * radicand[0]
            try:
                form = QuadraticSeries(*map(freeze, parts))
                if tuple(form.terms(len(self.initial) - 1)) == self.initial:
                    return form
            except (InputError, ArithmeticError):
                continue
        return None


def _vanishing_factor(curve: Any, terms: Callable[[int], Sequence[int]]) -> Equation:
    """Return the irreducible factor that a root of the curve satisfies: the others fail."""
    factors = [as_equation(factor) for factor, _ in curve.factor()[1] if factor.degrees()[1]]
    length = 16
    while len(factors) > 1:
        series = thaw(terms(length))
        factors = [f for f in factors if not _value(list(map(thaw, f)), series, length)]
        length *= 2
    if not factors:
        raise ArithmeticError("the series is no root of the equation")
    return factors[0]


def telling_terms(equation: Equation, terms: Callable[[int], Sequence[int]]) -> tuple[int, ...]:
    """Return the first terms of a simple root that single it out: one past the slope's order."""
    length = 8
    while not (slope := _slope(list(map(thaw, equation)), thaw(terms(length)), length)):
        length *= 2
    return tuple(terms(length)[: valuation(slope.coeffs()) + 1])


def root_of(curve: Any, terms: Callable[[int], Sequence[int]]) -> Series:
    """Return a series in its simplest form, given that it is a root of a nonzero curve.

    ``terms(n)`` gives its exact terms to size n.
    """
    equation = _vanishing_factor(curve, terms)
    if len(equation) == 2:
        return RationalSeries([-c for c in equation[0]], equation[1])
    series = AlgebraicSeries(equation, telling_terms(equation, terms))
    return series.closed_form() or series


def indecomposable(series: Series) -> Series:
    """Return 2 - 1/F, for a rational or algebraic series F that starts with 1."""
    if isinstance(series, ClosedForm):
        return 2 - 1 / series
    assert isinstance(series, AlgebraicSeries)
    k = PLANE.gen(1)
    curve = sum(as_curve((p,)) * (2 - k) ** i for i, p in enumerate(series.equation[::-1]))

    def terms(n: int) -> list[int]:
        found = 2 - series_inverse(fmpq_poly(series.terms(n)), n + 1)
        return [int(found[i].p) for i in range(n + 1)]

    return root_of(curve, terms)


def without_first(series: Series, count: int) -> Series:
    """Return a series with its first terms made zero."""
    if isinstance(series, ClosedForm):
        return series - RationalSeries(series.terms(count)[:count])

    def terms(n: int) -> list[int]:
        return [0] * count + series.terms(max(n, count))[count:]

    if isinstance(series, DFiniteSeries):
        found = series.polynomial_recurrence
        later = PolynomialRecurrence(found.coefficients, max(found.start, count + found.order))
        return DFiniteSeries(later, tuple(terms(later.start)[: later.start]), series.leading_term)
    assert isinstance(series, AlgebraicSeries)
    x, f = PLANE.gens()
    head = as_curve((tuple(series.terms(count)[:count]),))
    return root_of(as_curve(series.equation).compose(x, f + head), terms)
