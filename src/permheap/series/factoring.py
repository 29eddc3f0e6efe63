"""A rational series with its polynomials factored, and as partial fractions."""

from collections.abc import Callable, Iterator

from flint import fmpq_poly

from permheap.runtime.budget import tick
from permheap.runtime.isolation import isolated
from permheap.series import formula
from permheap.series.closed import RationalSeries
from permheap.series.formula import Syntax
from permheap.series.polys import FlintPoly, freeze, thaw, valuation
from permheap.series.scaled import ScaledSeries

_HEAVY_DEGREE = 60

Factors = list[tuple[FlintPoly, int]]


def _factors(poly: FlintPoly) -> tuple[int, Factors]:
    """Return a constant and the irreducible factors, each with a positive first coefficient."""
    constant, found = poly.factor()
    signed = [(f if f[valuation(f.coeffs())] > 0 else -f, k) for f, k in found]
    flips = sum(k for (f, k), (g, _) in zip(found, signed) if f != g)
    return int(constant) * (-1) ** flips, sorted(
        signed, key=lambda pair: (pair[0].degree(), [(abs(c), c) for c in freeze(pair[0])])
    )


def _product(constant: int, factors: Factors, syntax: Syntax) -> list[str]:
    texts = ((formula.polynomial(freeze(f), syntax), k) for f, k in factors)
    powers = [
        formula.power(syntax.brackets.format(t) if " " in t else t, k, syntax) for t, k in texts
    ]
    return powers if constant == 1 and powers else [str(constant), *powers]


def _over(top: str, bottom: list[str], syntax: Syntax) -> str:
    if bottom == ["1"]:
        return top
    joined = syntax.times.join(bottom)
    return f"{top}/{syntax.brackets.format(joined) if bottom[1:] else joined}"


def factored(series: RationalSeries, syntax: Syntax) -> str:
    """Return the quotient of products.

    >>> factored(RationalSeries((1, 0, -1), (1, -4, 4)), formula.PLAIN)
    '(1 - x)*(1 + x)/(1 - 2*x)^2'
    """
    top, bottom = (
        _product(*_factors(thaw(p)), syntax) for p in (series.numerator, series.denominator)
    )
    return _over(syntax.times.join(top), bottom, syntax)


def _fractions(series: RationalSeries) -> Iterator[tuple[FlintPoly, Factors]]:
    """Yield each top, over the rationals, with the power of a factor that it stands over."""
    below = fmpq_poly(list(series.denominator))
    whole, rest = divmod(fmpq_poly(list(series.numerator)), below)
    yield whole, []
    for factor, most in _factors(below.numer())[1]:
        tick()
        power = fmpq_poly(factor) ** most
        top = rest * (below // power).xgcd(power)[1] % power
        digits = [top // factor**k % factor for k in range(most)]
        yield from ((digit, [(factor, k)]) for k, digit in enumerate(reversed(digits), 1))


def partial_fractions(series: RationalSeries, syntax: Syntax) -> str:
    """Return a polynomial, and a fraction for each power of each irreducible factor.

    >>> partial_fractions(RationalSeries((1, -3, 1), (1, -4, 3)), formula.PLAIN)
    '1/3 + 1/(2*(1 - x)) + 1/(6*(1 - 3*x))'
    """
    text = ""
    for top, bottom in (pair for pair in _fractions(series) if pair[0]):
        sign = 1 if top[valuation(top.coeffs())] > 0 else -1
        above = formula.polynomial(freeze(sign * top.numer()), syntax)
        above = syntax.brackets.format(above) if " " in above else above
        text += (" + " if sign > 0 else " - ") + _over(
            above, _product(int(top.denom()), bottom, syntax), syntax
        )
    return text.removeprefix(" + ").strip() or "0"


def rewritten(
    series: object, form: Callable[[RationalSeries, Syntax], str], syntax: Syntax = formula.SYMPY
) -> str | None:
    """Return a series in one of these forms; None unless it is rational."""
    plain = series.closed_form if isinstance(series, ScaledSeries) else series
    if not isinstance(plain, RationalSeries):
        return None
    return isolated(lambda: form(plain, syntax), heavy=len(plain.denominator) > _HEAVY_DEGREE)
