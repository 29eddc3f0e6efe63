"""The series that sum a statistic and its square, from the series in two variables."""

from functools import partial
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx

from permheap.perms.statistics import sums_of
from permheap.runtime.isolation import isolated
from permheap.series.algebraic import PLANE, root_of
from permheap.series.base import Series
from permheap.series.bivariate import BivariateSeries
from permheap.series.roots_in_q import AlgebraicBivariateSeries

_RING = fmpz_mpoly_ctx.get(("x", "q", "F", "M"))
_X, _Q, _F, _M = _RING.gens()
_HEAVY = 300  # terms in an equation


def _curve(series: Series) -> Any:
    equation: Any
    if isinstance(series, BivariateSeries):
        equation, signs = (series.numerator, series.denominator), [-1, 1]
    else:
        assert isinstance(series, AlgebraicBivariateSeries)
        equation, signs = series.equation, [1] * len(series.equation)
    cells = ((j, n, row) for j, rows in enumerate(equation) for n, row in enumerate(rows))
    return _RING.from_dict(
        {(n, k, j, 0): signs[j] * c for j, n, row in cells for k, c in enumerate(row)}
    )


def _derivative(top: Any, bottom: Any, curve: Any) -> tuple[Any, Any]:
    """Apply q d/dq to a quotient. On the curve P = 0, F has the slope -P_q / P_F."""

    def slope(p: Any) -> Any:
        return p.derivative("q") * curve.derivative("F") - p.derivative("F") * curve.derivative("q")

    top, bottom = (
        _Q * (slope(top) * bottom - top * slope(bottom)),
        bottom**2 * curve.derivative("F"),
    )
    common = top.gcd(bottom)
    return top / common, bottom / common


def _at_one(series: Series, power: int) -> Series:
    """Without the factor q - 1, an equation for a derivative is still one at q = 1."""
    curve, top, bottom = _curve(series), _F, _RING.constant(1)
    for _ in range(power):
        top, bottom = _derivative(top, bottom, curve)
    factors = curve.resultant(_M * bottom - top, "F").factor_squarefree()[1]
    (x, f), one = PLANE.gens(), PLANE.constant(1)

    def plain(p: Any) -> Any:
        while p % (_Q - 1) == 0:
            p /= _Q - 1
        return p.compose(x, one, one, f)

    def terms(n: int) -> list[int]:
        return [sums_of(row)[power] for row in series.up_to(n)]

    return root_of(prod(plain(factor) for factor, _ in factors), terms)


def power_sums(series: Series) -> list[Series]:
    """Return the series that sum 1, k and k^2 for each x^n q^k.

    >>> binomials = BivariateSeries(((1,),), ((1,), (-1, -1)))
    >>> [each.terms(4) for each in power_sums(binomials)]
    [[1, 2, 4, 8, 16], [0, 1, 4, 12, 32], [0, 1, 6, 24, 80]]
    """
    heavy = len(_curve(series)) > _HEAVY
    return [isolated(partial(_at_one, series, power), heavy) for power in range(3)]
