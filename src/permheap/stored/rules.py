"""Reading the rules that 1.0 and 1.1 stored as text."""

import re

from permheap.series.rules import Expression, Operand, Rule, total


class _Reader:
    """The text is permheap's own, so it is well formed."""

    def __init__(self, text: str) -> None:
        self._tokens = [*re.findall(r"\w+|\S", text), ""][::-1]

    def takes(self, token: str) -> bool:
        if found := self._tokens[-1] == token:
            self._tokens.pop()
        return found

    def sum(self) -> Operand:
        terms: list[Operand] = []
        while (is_negative := self.takes("-")) or self.takes("+") or not terms:
            term = self._product()
            terms.append(Expression("-", (term,)) if is_negative else term)
        return total(terms) if len(terms) > 1 else terms[0]

    def _product(self) -> Operand:
        value = self._power()
        while (operator := self._tokens[-1]) in ("*", "/") and self.takes(operator):
            value = Expression(operator, (value, self._power()))
        return value

    def _power(self) -> Operand:
        base = self._atom()
        return Expression("^", (base, self._atom())) if self.takes("^") else base

    def _listed(self, end: str) -> tuple[Operand, ...]:
        items = [self.sum()]
        while self.takes(","):
            items.append(self.sum())
        self.takes(end)
        return tuple(items)

    def _atom(self) -> Operand:
        if self.takes("("):
            return self._listed(")")[0]
        if self.takes("["):
            return Expression("[]", self._listed("]"))
        word = self._tokens.pop()
        if word.isdigit():
            return int(word)
        return Expression(word, self._listed(")") if self.takes("(") else ())


def read_rule(text: str) -> Rule:
    """Return a rule with its structure.

    >>> read_rule("F(u) = x - 2*x*F([0, u])^2/(1 + u)")
    'F(u) = x - 2*x*F([0, u])^2/(1 + u)'
    """
    left, right = (_Reader(side).sum() for side in text.split(" = "))
    assert isinstance(left, Expression)
    return Rule(left, right)
