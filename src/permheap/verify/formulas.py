"""A statement as the checker read it, written for a person."""

from collections.abc import Sequence
from typing import Any

from .models import Recurrence
from .shared.equations import Equation


def _polynomial(coefficients: Sequence[Any], variable: str = "x") -> str:
    """A coefficient that is no number is a polynomial in q.

    >>> _polynomial([1, -2, [0, 1]])
    '1 - 2*x + q*x^2'
    """
    terms = []
    for power, c in enumerate(coefficients):
        factor = str(c) if isinstance(c, int) else _polynomial(c, "q")
        if factor == "0":
            continue
        if " " in factor:
            factor = f"({factor})"
        if power == 0:
            terms.append(factor)
            continue
        monomial = variable if power == 1 else f"{variable}^{power}"
        terms.append({"1": monomial, "-1": f"-{monomial}"}.get(factor, f"{factor}*{monomial}"))
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _negated(coefficients: Sequence[Any]) -> list[Any]:
    return [-c if isinstance(c, int) else _negated(c) for c in coefficients]


def equation(polynomials: Sequence[Sequence[Any]], terms: Sequence[Any]) -> str:
    """Return a quotient, or an equation with the terms that choose its root."""
    if len(polynomials) == 2:
        return f"F = ({_polynomial(_negated(polynomials[0]))})/({_polynomial(polynomials[1])})"
    powers = ["", "*F", *(f"*F^{i}" for i in range(2, len(polynomials)))]
    left = " + ".join(f"({_polynomial(p)}){power}" for p, power in zip(polynomials, powers))
    return f"{left} = 0, F = {_polynomial(terms)} + O(x^{len(terms)})"


def recurrence(stated: Recurrence) -> str:
    """Return a recurrence with its range."""
    terms = ["a(n)", *(f"a(n - {i})" for i in range(1, len(stated.polynomials)))]
    left = " + ".join(f"({_polynomial(p, 'n')})*{a}" for p, a in zip(stated.polynomials, terms))
    return f"{left} = 0 for n >= {len(stated.initial)}"


def system(equations: Sequence[Equation]) -> str:
    """Return the size of a system. The file has its equations."""
    most = max(equation.catalysts for equation in equations)
    return f"F = 1 + F_0; equations: {len(equations)}; catalytic variables: {most}"
