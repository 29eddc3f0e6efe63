"""Series as SymPy's expressions."""

from typing import Any

import sympy

from permheap.runtime.errors import NotApplicableError
from permheap.series.algebraic import AlgebraicSeries
from permheap.series.closed import QuadraticSeries

_X, _Q = sympy.symbols("x q")


def _polynomial(coefficients: Any, variable: Any = _X) -> Any:
    """An item that is no number is a polynomial in q."""
    values = (_polynomial(c, _Q) if isinstance(c, tuple | list) else c for c in coefficients)
    return sympy.Add(*(value * variable**i for i, value in enumerate(values)))


def _lowest(polynomial: Any) -> Any:
    """Return the term with the least power of x."""
    (power,), coefficient = sympy.Poly(polynomial, _X).terms()[-1]
    return coefficient * _X**power


def _quadratic_root(equation: Any, series: Any) -> Any:
    """The slope 2 a F + b is a root of the discriminant, and its lowest term says which."""
    c, b, a = map(_polynomial, equation)
    discriminant = sympy.expand(b * b - 4 * a * c)
    start = _polynomial(list(series.up_to(sympy.degree(_lowest(discriminant), _X) // 2)))
    slope, radicand = _lowest(sympy.expand(2 * a * start + b)), sympy.Integer(1)
    for factor, power in sympy.factor_list(discriminant)[1]:
        unit = factor / _lowest(factor)  # it starts with 1
        slope *= unit ** (power // 2)
        radicand *= unit ** (power % 2)
    return (sympy.factor(slope) * sympy.sqrt(sympy.cancel(radicand)) - b) / (2 * a)


class AlgebraicRoot(sympy.Function):  # type: ignore[misc]
    """``AlgebraicRoot(Lambda(F, P), start, k, x)`` is the root of P that is start + O(x^k)."""

    nargs = 4

    def _eval_nseries(self, x: Any, n: int, logx: Any, cdir: int = 0) -> Any:
        """Each new term is what the equation is off by, over the first term of its slope."""
        equation, found, known, variable = self.args
        if variable != x:
            raise NotImplementedError("a root is expanded only in the variable for size, at 0")
        polynomial = sympy.Poly(equation.expr, *equation.variables)
        slope = sympy.Poly(polynomial.diff().eval(found), x)
        (order,), first = slope.terms()[-1]
        for power in range(known, n):
            value = sympy.Poly(0, x)
            for coefficient in polynomial.all_coeffs():
                value = (value * sympy.Poly(found, x) + coefficient).slice(0, power + order + 1)
            found -= sympy.cancel(value.nth(power + order) / first) * x**power
        return found + sympy.Order(x**n, x)


def _root(equation: Any, series: Any) -> Any:
    f, start = sympy.Symbol("F"), series.terms(len(series.initial))
    polynomial = sympy.Add(*(_polynomial(p) * f**i for i, p in enumerate(equation)))
    return AlgebraicRoot(sympy.Lambda(f, polynomial), _polynomial(start), len(start), _X)


def closed_form(series: Any) -> Any:
    """Return a rational or an algebraic series."""
    if isinstance(series, QuadraticSeries):
        a, b, c, radicand = map(_polynomial, series.parts())
        return (a + b * sympy.sqrt(radicand)) / c
    if getattr(series, "denominator", None):
        return _polynomial(series.numerator) / _polynomial(series.denominator)
    name = "minimal_equation" if isinstance(series, AlgebraicSeries) else "equation"
    equation: Any = getattr(series, name, None) or ()
    if len(equation) == 2:
        return -_polynomial(equation[0]) / _polynomial(equation[1])
    if len(equation) == 3:
        return _quadratic_root(equation, series)
    if equation:
        return _root(equation, series)
    raise NotApplicableError("no closed form is known")
