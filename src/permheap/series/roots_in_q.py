"""Series in x and q that satisfy a polynomial equation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

from flint import fmpz_mpoly_ctx

from permheap.runtime.budget import tick
from permheap.runtime.public import public
from permheap.series.base import SeriesInQ
from permheap.series.bivariate import (
    BivariateSeries,
    divided_rows,
    exact_quotient,
    freeze_rows,
    thaw_rows,
)
from permheap.series.polys import FlintPoly, Poly, freeze, product_at, thaw

SPACE = fmpz_mpoly_ctx.get(("x", "q", "F"))
_X, _Q, _F = SPACE.gens()
_PLANE = fmpz_mpoly_ctx.get(("x", "q"))

Rows = tuple[Poly, ...]  # item i is the polynomial in q that multiplies x^i


def _at(a: Sequence[FlintPoly], b: Sequence[FlintPoly], n: int) -> FlintPoly:
    """Return the coefficient of x^n in a product."""
    return product_at(a, b, n, thaw(()))


def _with_root(*parts: Rows) -> Iterator[FlintPoly]:
    """Yield the rows of a + b R, where R^2 = r and R starts with 1. It obeys 2 r R' = r' R.

    The rows of R are integral if those of some (a + b R)/c are.
    """
    a, b, r = (list(map(thaw, rows)) for rows in parts)
    radical = [thaw((1,))]
    for n in count(1):
        yield sum(a[n - 1 : n], _at(b, radical, n - 1))
        terms = ((3 * j - 2 * n) * row * radical[n - j] for j, row in enumerate(r[1 : n + 1], 1))
        radical.append(exact_quotient(sum(terms, thaw(())), thaw((2 * n,))))


class _Expansion:
    """An equation at the first ``rows`` of a series, whose later rows count as zero."""

    def __init__(self, equation: Sequence[Rows]) -> None:
        self._equation = [list(map(thaw, rows)) for rows in equation]
        self.rows: list[FlintPoly] = []
        self._powers = [[thaw((1,))], self.rows, *([] for _ in equation[2:])]

    def append(self, row: FlintPoly) -> None:
        for power in self._powers[2:]:
            del power[len(self.rows) :]
        self.rows.append(row)

    def _powers_to(self, n: int) -> list[list[FlintPoly]]:
        tick()
        for lower, power in zip(self._powers[1:], self._powers[2:]):
            power += [_at(lower, self.rows, m) for m in range(len(power), n + 1)]
        return self._powers

    def value(self, n: int) -> FlintPoly:
        """Return the coefficient of x^n in the equation."""
        return sum(_at(c, power, n) for c, power in zip(self._equation, self._powers_to(n)))

    def slope(self) -> tuple[int, FlintPoly] | None:
        """Return the first term of the equation's derivative in F, if the rows reach it."""
        for n in range(len(self.rows)):
            pairs = enumerate(zip(self._equation[1:], self._powers_to(n)), 1)
            if found := sum(k * _at(c, power, n) for k, (c, power) in pairs):
                return n, found
        return None


@public
@dataclass(frozen=True)
class AlgebraicBivariateSeries(SeriesInQ):
    """The root F of sum(equation[i] F^i) = 0 that starts with the ``initial`` rows.

    Those reach past the first term of the equation's derivative, and so single the root out.

    >>> from permheap import Av
    >>> series = Av("separable").generating_function(by="descents").series
    >>> series.kind, series.coefficient(4)
    ('algebraic', [1, 10, 10, 1])
    """

    kind = "algebraic"
    equation: tuple[Rows, ...]
    initial: Rows

    def stream(self) -> Iterator[list[int]]:
        """Yield the coefficients of x^0, x^1, ..., each a polynomial in q, without end.

        >>> from permheap import Av
        >>> stream = Av("separable").generating_function(by="descents").series.stream()
        >>> [next(stream) for _ in range(4)]
        [[1], [1], [1, 1], [1, 4, 1]]
        """
        expansion = _Expansion(self.equation)
        for row in self.initial:
            expansion.append(thaw(row))
            yield list(row)
        first = expansion.slope()
        assert first
        for n in count(len(self.initial)):  # without its new row, it is off by that times the slope
            row = exact_quotient(-expansion.value(n + first[0]), first[1])
            expansion.append(row)
            yield list(freeze(row))

    def _curve(self, place: Any) -> Any:
        terms = (
            (i, j, k, c)
            for k, rows in enumerate(self.equation)
            for i, row in enumerate(rows)
            for j, c in enumerate(row)
        )
        return SPACE.from_dict({place(i, j, k): c for i, j, k, c in terms if c})

    def tail(self) -> "AlgebraicBivariateSeries":
        """Return (F - F(0)) / x, the series by rank.

        >>> from permheap import Av
        >>> Av("separable").generating_function(by="descents").series.tail().terms(2)
        [[1], [1, 1], [1, 4, 1]]
        """
        first = SPACE.from_dict({(0, j, 0): c for j, c in enumerate(self.initial[0])})
        shifted = self._curve(lambda *powers: powers).compose(_X, _Q, first + _X * _F)
        return root(shifted, islice(self.stream(), 1, None))

    def mirrored(self) -> "AlgebraicBivariateSeries":
        """Return 1 + (F(xq, 1/q) - 1) / q, which turns each row round. F must start with 1.

        >>> from permheap import Av
        >>> series = Av("231").generating_function(by="descents").series
        >>> series.mirrored().coefficient(4)
        [1, 6, 6, 1]
        """
        top = max(len(row) for rows in self.equation for row in rows)
        curve = self._curve(lambda i, j, k: (i, top + i - j, k))
        rows = ([*[0] * (n - len(row)), *row[::-1]] for n, row in enumerate(self.stream()))
        return root(curve.compose(_X, _Q, 1 + _Q * (_F - 1)), rows)


@public
class QuadraticBivariateSeries(AlgebraicBivariateSeries):
    """One whose equation has degree 2, and which so has a closed form with a square root.

    >>> from permheap import Av
    >>> Av("132").generating_function(by="descents").series.coefficient(5)
    [1, 10, 20, 10, 1]
    """

    def by_radicals(self) -> tuple[Rows, Rows, Rows, Rows] | None:
        """Return a, b, c and r, where it is (a + b sqrt(r))/c; None unless r can start with 1.

        >>> from permheap import Av
        >>> *_, radicand = Av("132").generating_function(by="descents").series.by_radicals()
        >>> radicand
        ((1,), (-2, -2), (1, -2, 1))
        """
        constant, linear, lead = map(thaw_rows, self.equation)
        content, factors = (linear**2 - 4 * lead * constant).factor_squarefree()
        radicand = outside = _PLANE.constant(1)
        for factor, power in factors:
            radicand, outside = radicand * factor ** (power % 2), outside * factor ** (power // 2)
        if freeze_rows(radicand)[0] not in ((1,), (-1,)):
            return None
        content, radicand = content * radicand[0, 0], radicand * radicand[0, 0]
        slope = 2 * lead * thaw_rows(self.initial) + linear  # the root of the discriminant
        outside *= content.isqrt() * _first_sign(outside) * _first_sign(slope)
        common = linear.gcd(outside).gcd(2 * lead)
        common *= _first_sign(common)
        a, b, c = (freeze_rows(p / common) for p in (-linear, outside, 2 * lead))
        return a, b, c, freeze_rows(radicand)

    def stream(self) -> Iterator[list[int]]:
        """Yield the coefficients of x^0, x^1, ..., each from a few before it where it can.

        >>> from permheap import Av
        >>> stream = Av("132").generating_function(by="descents").series.stream()
        >>> [next(stream) for _ in range(4)]
        [[1], [1], [1, 1], [1, 3, 1]]
        """
        if not (radicals := self.by_radicals()):
            return super().stream()
        a, b, c, r = radicals
        low = next(n for n, row in enumerate(c) if row)
        return divided_rows(islice(_with_root(a, b, r), low, None), c[low:])


def _first_sign(p: Any) -> int:
    """Return the sign of the lowest term, by x and then by q."""
    return 1 if p[min(p.monoms())] > 0 else -1


def with_equation(equation: tuple[Rows, ...], initial: Rows) -> AlgebraicBivariateSeries:
    """Return a series of the class that suits the degree of its equation."""
    kind = QuadraticBivariateSeries if len(equation) == 3 else AlgebraicBivariateSeries
    return kind(equation, initial)


def _equations(curve: Any) -> Iterator[tuple[Rows, ...]]:
    """Yield the irreducible factors that have F, of a polynomial in x, q, ..., F."""
    for factor, _ in curve.factor()[1]:
        parts: list[dict[tuple[int, int], Any]] = [{} for _ in range(factor.degrees()[-1] + 1)]
        for (i, j, *_, k), c in factor.terms():
            parts[k][i, j] = c
        sign = 1 if parts[-1][min(parts[-1])] > 0 else -1
        if len(parts) > 1:
            yield tuple(freeze_rows(sign * _PLANE.from_dict(part)) for part in parts)


def root(curve: Any, rows: Iterator[Sequence[int]]) -> AlgebraicBivariateSeries:
    """Return a series, given its rows and a polynomial in x, q, ..., F that it makes zero.

    Its equation is the one factor that the rows do not refute. If they end before they single out
    a root of that, it is an ``ArithmeticError``.
    """
    left = {equation: _Expansion(equation) for equation in _equations(curve)}
    for n, row in enumerate(rows):
        for expansion in left.values():
            expansion.append(thaw(row))
        left = {equation: each for equation, each in left.items() if not each.value(n)}
        if not left:
            break
        (equation, expansion), *others = left.items()
        if not others and (slope := expansion.slope()):
            return with_equation(equation, tuple(map(freeze, expansion.rows[: slope[0] + 1])))
    raise ArithmeticError("the rows do not single out a root")


def simplest_root(curve: Any, rows: Iterator[Sequence[int]]) -> SeriesInQ:
    """Return ``root``, as a quotient if it is one."""
    found = root(curve, rows)
    if len(found.equation) > 2:
        return found
    if found.equation[1][:1] != ((1,),):
        raise ArithmeticError("the quotient is no series of polynomials with integer coefficients")
    top, bottom = map(thaw_rows, found.equation)
    return BivariateSeries.reduced(-top, bottom)
