"""The formula that a step of a proof applies, as a tree that any syntax can write."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from permheap.runtime.public import public
from permheap.series.formula import PLAIN, Syntax

Operand: TypeAlias = "Expression | int"

#: How tightly each operator binds. Any other, and an integer, binds tightest.
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_TIGHTEST = 4


@public
@dataclass(frozen=True)
class Expression:
    """An ``operator`` and its ``operands``, which are integers or expressions.

    ``+`` and ``*`` take any number, ``/`` and ``^`` take two, and ``-`` negates one. ``[]`` lists
    the points of a divided difference. Any other operator is a name, with its arguments if any.

    >>> from permheap import Expression
    >>> x = Expression("x")
    >>> (1 + 2 * x).operator, (2 * x).operands
    ('+', (2, Expression(operator='x', operands=())))
    """

    operator: str
    operands: tuple[Operand, ...] = ()

    def __add__(self, other: Operand) -> "Expression":
        return total([self, other])

    def __radd__(self, other: int) -> "Expression":
        return total([other, self])

    def __neg__(self) -> "Expression":
        return Expression("-", (self,))

    def __sub__(self, other: Operand) -> "Expression":
        return total([self, Expression("-", (other,))])

    def __rsub__(self, other: int) -> "Expression":
        return total([other, -self])

    def __mul__(self, other: Operand) -> "Expression":
        return Expression("*", (self, other))

    def __rmul__(self, other: int) -> "Expression":
        return Expression("*", (other, self))

    def __truediv__(self, other: Operand) -> "Expression":
        return Expression("/", (self, other))

    def __rtruediv__(self, other: int) -> "Expression":
        return Expression("/", (other, self))

    def __pow__(self, exponent: int) -> "Expression":
        return Expression("^", (self, exponent))


def total(terms: Iterable[Operand]) -> Expression:
    """Return a sum, with no sum directly inside it."""
    flat: list[Operand] = []
    for term in terms:
        if isinstance(term, Expression) and term.operator == "+":
            flat += term.operands
        else:
            flat.append(term)
    return Expression("+", tuple(flat))


def written(value: Operand, syntax: Syntax = PLAIN, binding: int = 0) -> str:
    """Return an expression as text; in brackets if it binds less tightly than ``binding``."""
    if isinstance(value, int):
        return str(value)
    text = _bare(value, syntax)
    return (
        syntax.brackets.format(text) if _BINDING.get(value.operator, _TIGHTEST) < binding else text
    )


def _bare(value: Expression, syntax: Syntax) -> str:
    operands = value.operands
    match value.operator:
        case "+":
            text = " + ".join(written(term, syntax) for term in operands)
            return text.replace(" + -", " - ") or "0"
        case "-":
            return "-" + written(operands[0], syntax, _BINDING["*"])
        case "*":
            return syntax.times.join(written(factor, syntax, _BINDING["*"]) for factor in operands)
        case "/" if syntax.quotient:
            return syntax.quotient.format(*(written(part, syntax) for part in operands))
        case "/":
            top, bottom = operands
            return f"{written(top, syntax, _BINDING['/'])}/{written(bottom, syntax, _BINDING['^'])}"
        case "^":
            base, exponent = operands
            return syntax.power.format(written(base, syntax, _TIGHTEST), written(exponent, syntax))
    listed = ", ".join(written(operand, syntax) for operand in operands)
    if value.operator == "[]":
        return f"[{listed}]"
    letter, _, index = value.operator.partition("_")
    name = syntax.subscript.format(letter, index) if index else letter
    return syntax.call.format(name, listed) if operands else name


@public
class Rule(str):
    """An equation between the expressions ``left`` and ``right``. As text it is plain algebra.

    >>> x, f = Expression("x"), Expression("F")
    >>> rule = Rule(f, 1 / (1 - x * f))
    >>> rule, rule.right.operator
    ('F = 1/(1 - x*F)', '/')
    """

    left: Expression
    right: Operand

    def __new__(cls, left: Expression, right: Operand) -> "Rule":
        rule = super().__new__(cls, f"{written(left)} = {written(right)}")
        rule.left, rule.right = left, right
        return rule

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, (self.left, self.right)


#: The variable, and the series of a class by size.
X, A = Expression("x"), Expression("A")
