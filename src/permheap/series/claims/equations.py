"""A claimed formula or equation for a series."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from contextlib import suppress
from math import factorial
from typing import TypeGuard

from flint import fmpq

from permheap.notation.claims import names, trees
from permheap.notation.claims.names import Definition
from permheap.notation.claims.statements import SERIES, Functional, Statement
from permheap.notation.claims.trees import Node
from permheap.series.claims import Finding, Known, Undefined, numbers, refusal
from permheap.series.claims.algebra import Algebra, NotAlgebraic
from permheap.series.claims.evaluation import Evaluator, NotCounted, Setting
from permheap.series.claims.numbers import Number
from permheap.series.claims.truncated import Truncated

_FIRST, _LONG, _MOST = 50, 800, 12_800  # terms in which a difference is looked for
_SPARE = 8  # terms, for what a division by x costs
_CHANGE = fmpq(1009, 101)  # to a term, to see whether an equation says anything of it
_FEW = 10


def is_formula(claim: Statement, definitions: Mapping[str, Definition]) -> TypeGuard[Functional]:
    """Say whether a statement gives the series outright."""
    if not isinstance(claim, Functional) or claim.left != SERIES:
        return False
    return not names.uses(claim.right, definitions) & {"series", "term"}


class _Comparison:
    """Compares one statement with the first terms of a series."""

    def __init__(self, claim: Functional, setting: Setting, terms: Sequence[int]) -> None:
        self._claim, self._setting = claim, setting
        scales = (factorial(n) if claim.exponential else 1 for n in range(len(terms)))
        self._terms = [fmpq(term) / scale for term, scale in zip(terms, scales)]
        self._width = len(terms) + _SPARE
        self._zero = trees.difference(claim.left, claim.right)

    def _value(self, tree: Node, terms: Sequence[Number]) -> Truncated:
        self._setting.terms = terms
        return Evaluator(self._setting, self._width).series(tree)

    def _widely(self, tree: Node) -> Truncated:
        """Evaluate with all the terms. If many are lost by cancelling, do it again with more."""
        with suppress(Undefined):
            found = self._value(tree, self._terms)
            if found.stop >= len(self._terms) - _SPARE:
                return found
        self._width += 2 * _FIRST
        try:
            return self._value(tree, self._terms)
        except Undefined as why:
            raise refusal(
                f"{why}, at the series itself" if tree is self._zero else str(why)
            ) from None

    def _formula(self) -> Finding:
        stated = self._widely(self._claim.right)
        last = min(stated.stop, len(self._terms)) - 1
        if last < 0 and stated.is_zero:
            raise refusal("says nothing of the series")
        gaps = [stated[n] + -self._terms[n] for n in range(last + 1)]
        wrong = [n for n, gap in enumerate(gaps) if not numbers.is_zero(gap)]
        if stated.low < 0:
            return Finding("wrong", 0, remark="it has a negative power of x")
        if not wrong:
            return Finding("agrees", last, remark=_how(stated))
        if wrong[-1] < last - _FEW:
            return Finding(
                "wrong", wrong[0], remark=f"it agrees from x^{wrong[-1] + 1} to x^{last}"
            )
        return Finding("wrong", wrong[0])

    def _is_refuted_by(self, terms: Sequence[Number]) -> bool:
        try:
            return not self._value(self._zero, terms).is_zero
        except (Undefined, NotCounted):
            return False

    def _equation(self) -> Finding:
        terms, value = self._terms, self._widely(self._zero)
        if not value.is_zero:
            counts = range(1, len(terms))
            return Finding(
                "wrong", bisect_left(counts, True, key=lambda k: self._is_refuted_by(terms[:k]))
            )

        def is_free(n: int) -> bool:
            return not self._is_refuted_by([*terms[:n], terms[n] + _CHANGE, *terms[n + 1 :]])

        for last in range(len(terms) - 1, max(len(terms) - 1 - _SPARE, -1), -1):
            if not is_free(last):
                return Finding("agrees", last, remark=_how(value))
        tested = [n for n in range(min(len(terms), _FIRST)) if not is_free(n)]
        if not tested:
            raise refusal("says nothing of the series")
        return Finding("agrees", tested[-1], remark=_how(value))

    def finding(self) -> Finding:
        try:
            if is_formula(self._claim, self._setting.definitions):
                return self._formula()
            return self._equation()
        except NotCounted:
            raise refusal("needs terms that are not known; -n counts more") from None


def _how(value: Truncated) -> str:
    return "" if numbers.is_exact(value.poly[0]) else numbers.INEXACT


def _terms_to_compare(claim: Functional, setting: Setting, known: Known) -> int | None:
    """Return how far to look for a term that refutes a statement; None if algebra proves it."""
    zero = trees.difference(claim.left, claim.right)
    with suppress(NotAlgebraic):
        if not claim.exponential:
            algebra = Algebra(setting.definitions, known)
            return None if algebra.tower.vanishes(algebra.value(zero, algebra.x).top) else _MOST
    is_composed = any(node.kind == "series" and node != SERIES for node in zero.walk())
    is_slow = is_composed or zero.has("Sum", "Product", "function", "call", "known")
    return _FIRST if is_slow else _LONG


def judge_equation(claim: Functional, setting: Setting, known: Known) -> Finding:
    """Test a statement on the terms, and then prove it if it is algebraic and the series proved.

    If that fails, look further for the term that refutes it.
    """
    length = _FIRST
    found = _Comparison(claim, setting, known.terms(length - 1)).finding()
    if found.verdict == "wrong":
        return found
    if (most := _terms_to_compare(claim, setting, known)) is None:
        return Finding("proved", start=known.first)
    while found.verdict != "wrong" and (found.at or 0) >= length - 2 * _SPARE and length < most:
        length *= 4
        found = _Comparison(claim, setting, known.terms(length - 1)).finding()
    return found if found.verdict == "wrong" else found._replace(start=known.first)
