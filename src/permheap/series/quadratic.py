"""Series in x and q that satisfy a quadratic equation."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

from flint import fmpz_mpoly_ctx

from permheap.runtime.budget import tick
from permheap.runtime.display import Displayable
from permheap.runtime.public import public
from permheap.series.bivariate import BivariateSeries, freeze_rows, walk_quotient
from permheap.series.graphs import Graph
from permheap.series.polys import FlintPoly, Poly, freeze, product_at, thaw

#: The weight of an edge that stands for all the excursions above a path's top.
EXCURSION = -1

_RING = fmpz_mpoly_ctx.get(("x", "q", "E", "F"))
_X, _Q, _E, _F = _RING.gens()
_PLANE = fmpz_mpoly_ctx.get(("x", "q"))

Rows = tuple[Poly, ...]  # item i is the polynomial in q that multiplies x^i


def _at(a: Sequence[FlintPoly], b: Sequence[FlintPoly], n: int) -> FlintPoly:
    """Return the coefficient of x^n in a product."""
    return product_at(a, b, n, thaw(()))


@public
@dataclass(frozen=True)
class QuadraticBivariateSeries(Displayable):
    """The root F of sum(equation[i] F^i) = 0 that starts with the ``initial`` rows.

    Those reach past the first term of the equation's derivative, and so single the root out.
    """

    kind = "algebraic"
    equation: tuple[Rows, ...]
    initial: Rows

    def stream(self) -> Iterator[list[int]]:
        """Yield the coefficients of x^0, x^1, ..., each a polynomial in q, without end."""
        c, b, a = ([*map(thaw, rows)] for rows in self.equation)
        rows, one = list(map(thaw, self.initial)), [thaw((1,))]
        yield from map(list, self.initial)
        slopes = ((v, 2 * _at(a, rows, v) + _at(b, one, v)) for v in range(len(rows)))
        order, slope = next(found for found in slopes if found[1])
        square: list[FlintPoly] = []
        for n in count(len(rows)):  # with the new row left out, the equation is off by its slope
            tick()
            square[n - 1 :] = [
                _at(rows, rows, k) for k in range(min(n - 1, len(square)), n + order + 1)
            ]
            off = _at(a, square, n + order) + _at(b, rows, n + order) + _at(c, one, n + order)
            rows.append(-off / slope)
            yield list(freeze(rows[-1]))

    def up_to(self, n: int) -> Iterator[list[int]]:
        """Yield the coefficients of x^0 to x^n."""
        return islice(self.stream(), n + 1)

    def _curve(self, place: Any) -> Any:
        terms = (
            (i, j, k, c)
            for k, rows in enumerate(self.equation)
            for i, row in enumerate(rows)
            for j, c in enumerate(row)
        )
        return _RING.from_dict({place(i, j, k): c for i, j, k, c in terms if c})

    def tail(self) -> "QuadraticBivariateSeries":
        """Return (F - F(0)) / x, the series by rank."""
        curve = self._curve(lambda i, j, k: (i, j, 0, k))
        shifted = curve.compose(_X, _Q, _E, sum(self.initial[0]) + _X * _F)
        return _root(shifted, islice(self.stream(), 1, None))

    def mirrored(self) -> "QuadraticBivariateSeries":
        """Return it with x^n q^k made x^n q^(n - 1 - k) for n > 0, as descents are by a mirror."""
        top = max(len(row) for rows in self.equation for row in rows)
        curve = self._curve(lambda i, j, k: (i, top + i - j, 0, k))
        rows = ([*[0] * (n - len(row)), *row[::-1]] for n, row in enumerate(self.stream()))
        return _root(curve.compose(_X, _Q, _E, 1 + _Q * (_F - 1)), rows)


def _root(curve: Any, rows: Iterator[list[int]]) -> QuadraticBivariateSeries:
    """Return a series, given its rows and an equation that has one quadratic factor in F."""
    (quadratic,) = (factor for factor, _ in curve.factor()[1] if factor.degrees()[3])
    parts: list[dict[tuple[int, int], Any]] = [{}, {}, {}]
    for (i, j, _, k), c in quadratic.terms():
        parts[k][i, j] = c
    sign = 1 if parts[2][min(parts[2])] > 0 else -1
    c, b, a = (sign * _PLANE.from_dict(part) for part in parts)
    order = int((b * b - 4 * a * c).term_content().degrees()[0]) // 2  # the slope is its root
    initial = tuple(freeze(thaw(row)) for row in islice(rows, order + 1))
    return QuadraticBivariateSeries(tuple(map(freeze_rows, (c, b, a))), initial)


def excursion_series(
    graph: Graph, rows: Iterator[list[int]], weights: dict[str, int], descent: int
) -> QuadraticBivariateSeries | BivariateSeries:
    """Return the series of a graph with ``EXCURSION`` edges, whose first ``rows`` are given.

    An excursion is ( and ), around any sequence of excursions and of the level letters U and D that
    have ``weights``. A step from ( or U to ) or D weighs q^``descent`` more.
    """
    up, down = (_X * _Q ** weights[letter] if letter in weights else 0 * _X for letter in "UD")
    turn, opening = _Q**descent, _X * _X * _Q ** weights["("]
    # The ways to go on after a high letter are E / opening. Those after a low one are eliminated.
    closing = (_E * (1 - up) - turn * opening) * (1 - down - _E) - (turn * down + _E) * (
        opening + up * _E
    )
    top, bottom = walk_quotient(
        graph, lambda w: _E if w == EXCURSION else _X * _Q**w, _RING.constant(1)
    )
    if not (top.degrees()[2] > 0 or bottom.degrees()[2] > 0):
        return BivariateSeries.reduced(
            *(p.compose(*_PLANE.gens(), *_PLANE.gens()) for p in (top, bottom))
        )
    return _root((_F * bottom - top).resultant(closing, "E"), rows)
