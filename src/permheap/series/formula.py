"""Series as formulas, in SymPy's syntax or in another system's."""

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import starmap
from typing import Any, NamedTuple

from permheap.runtime.integers import digits


class Syntax(NamedTuple):
    """How one system writes the operations. Templates take their operands in order."""

    times: str = "*"
    power: str = "{}**{}"
    root: str = "sqrt({})"
    quotient: str = ""  # without a template, a slash and the brackets that it needs
    brackets: str = "({})"
    call: str = "{}({})"
    subscript: str = "{}_{}"


SYMPY = Syntax()
PLAIN = Syntax(power="{}^{}")
_Rows = Sequence[Sequence[int]]  # for each power of x, a polynomial in q
_Term = tuple[int | Fraction, str]  # a coefficient, and what it multiplies


def _sum(terms: Iterable[_Term], syntax: Syntax) -> str:
    text = ""
    for coefficient, factor in terms:
        if coefficient:
            size = digits(abs(coefficient.numerator))
            if coefficient.denominator > 1:
                size = (syntax.quotient or "{}/{}").format(size, digits(coefficient.denominator))
            body = size if not factor else factor if size == "1" else size + syntax.times + factor
            text += (" - " if coefficient < 0 else " + ") + body
    if not text:
        return "0"
    return f"-{text[3:]}" if text.startswith(" -") else text[3:]


def power(base: str, exponent: int, syntax: Syntax) -> str:
    """Return a power; the zeroth is the empty string."""
    return syntax.power.format(base, exponent) if exponent > 1 else base * exponent


def polynomial(poly: Sequence[int | Fraction], syntax: Syntax = SYMPY, variable: str = "x") -> str:
    """Return a polynomial, constant term first.

    >>> polynomial((1, -2, 0, 1))
    '1 - 2*x + x**3'
    """
    return _sum(((c, power(variable, i, syntax)) for i, c in enumerate(poly)), syntax)


def combination(
    pairs: Iterable[tuple[Sequence[int], str]], syntax: Syntax = SYMPY, variable: str = "x"
) -> str:
    """Return a sum of polynomials times other factors, bracketed only where needed."""
    terms: list[_Term] = []
    for poly, factor in pairs:
        own = [(c, power(variable, i, syntax)) for i, c in enumerate(poly) if c]
        if len(own) > 1 and factor:
            sign = 1 if own[-1 if variable == "n" else 0][0] > 0 else -1
            own = own[::-1] if variable == "n" else own
            inside = _sum(((sign * c, monomial) for c, monomial in own), syntax)
            own = [(sign, syntax.brackets.format(inside))]
        terms += [(c, syntax.times.join(filter(None, (monomial, factor)))) for c, monomial in own]
    return _sum(terms, syntax)


def _quotient(above: str, below: str, syntax: Syntax) -> str:
    if below == "1":
        return above
    if syntax.quotient:
        return syntax.quotient.format(above, below)
    above = syntax.brackets.format(above) if " " in above else above
    return f"{above}/{below if below.isalnum() else syntax.brackets.format(below)}"


def expression(series: object, syntax: Syntax = SYMPY) -> str | None:
    """Return the closed form of a series, or None if it has none.

    >>> from permheap.series.closed import CATALAN
    >>> expression(CATALAN)
    '(1 - sqrt(1 - 4*x))/(2*x)'
    """
    from permheap.series.bivariate import BivariateSeries
    from permheap.series.closed import ClosedForm
    from permheap.series.roots_in_q import QuadraticBivariateSeries
    from permheap.series.scaled import ScaledSeries

    series = series.closed_form if isinstance(series, ScaledSeries) else series
    if isinstance(series, BivariateSeries):
        above, below = (_by_rows(rows, syntax) for rows in (series.numerator, series.denominator))
    elif isinstance(series, QuadraticBivariateSeries) and (parts := series.by_radicals()):
        above, below = _with_a_root(*parts[:2], parts[3], syntax), _by_rows(parts[2], syntax)
    elif isinstance(series, ClosedForm):
        a, b, c, radicand = series.parts()
        root = syntax.root.format(polynomial(radicand, syntax))
        above, below = combination([(a, ""), (b, root)], syntax), polynomial(c, syntax)
    else:
        return None
    return _quotient(above, below, syntax)


def _with_a_root(plain: _Rows, factor: _Rows, radicand: _Rows, syntax: Syntax) -> str:
    term = _times(factor, syntax.root.format(_by_rows(radicand, syntax)), syntax)
    return f"{_by_rows(plain, syntax)} + {term}".replace("+ -", "- ") if any(plain) else term


def _times(rows: _Rows, other: str, syntax: Syntax) -> str:
    """Return a polynomial in x and q times another factor, bracketed only where needed."""
    if not other:
        return _by_rows(rows, syntax)
    cells = [(c, k, n) for n, row in enumerate(rows) for k, c in enumerate(row) if c]
    if len(cells) == 1:
        ((sign, k, n),) = cells
        factors = [power("q", k, syntax), power("x", n, syntax), other]
    else:
        sign = 1 if cells[0][0] > 0 else -1
        inside = _by_rows([[sign * c for c in row] for row in rows], syntax)
        factors = [syntax.brackets.format(inside), other]
    return _sum([(sign, syntax.times.join(filter(None, factors)))], syntax)


def _by_rows(rows: _Rows, syntax: Syntax) -> str:
    return combination(((row, power("x", i, syntax)) for i, row in enumerate(rows)), syntax, "q")


def equation(polys: Sequence[Sequence[Any]], syntax: Syntax = SYMPY, name: str = "F") -> str:
    """Return the side of an algebraic equation that equals zero; its items may be rows in q."""
    if isinstance(polys[-1][-1], tuple | list):
        terms = [
            _times(rows, power(name, i, syntax), syntax)
            for i, rows in enumerate(polys)
            if any(map(any, rows))
        ]
        return " + ".join(reversed(terms)).replace("+ -", "- ")
    return combination([(p, power(name, i, syntax)) for i, p in enumerate(polys)][::-1], syntax)


def recurrence(polys: Sequence[Sequence[int]], syntax: Syntax = SYMPY) -> tuple[str, str]:
    """Return the two sides of sum(polys[i](n) * a(n - i)) = 0, solved for a(n)."""
    terms = [syntax.call.format("a", f"n - {i}" if i else "n") for i in range(len(polys))]
    rest = (([-c for c in poly], term) for poly, term in zip(polys[1:], terms[1:]))
    return combination([(polys[0], terms[0])], syntax, "n"), combination(rest, syntax, "n")


def differential(
    summands: Iterable[tuple[Sequence[int], Sequence[int]]], name: str, syntax: Syntax = SYMPY
) -> str:
    """Return a sum of polynomials, each times the derivatives of some orders of a function.

    >>> differential([((2,), (1,)), ((0, -1), (0, 0))], "E", PLAIN)
    "2*E' - x*E^2"
    """

    def factor(order: int, times: int) -> str:
        derivative = name + "'" * order
        return power(
            syntax.brackets.format(derivative) if order and times > 1 else derivative, times, syntax
        )

    products = ((poly, Counter(orders).items()) for poly, orders in summands)
    return combination(((p, syntax.times.join(starmap(factor, f))) for p, f in products), syntax)
