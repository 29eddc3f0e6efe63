"""A claim that a(n) grows as some formula does."""

from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from permheap.notation.claims import trees
from permheap.notation.claims.statements import Asymptotic
from permheap.notation.claims.trees import Node
from permheap.series.claims import Finding, Known, Undefined, refusal
from permheap.series.claims.evaluation import Evaluator, Setting, decimal_value
from permheap.series.claims.numbers import Number
from permheap.series.growth import Growth

_FAR = 1 << 800
_OUR_DIGITS, _SETTLED = 1e-18, 1e-30
_EXTRAPOLATED, _LEAST_TERMS = 60, 12
_CLOSE = 1e-3  # an extrapolated ratio must be known at least this well


class _Profile(NamedTuple):
    """The logarithm of c n^exponent g^n is ``constant`` + ``exponent`` log n + ``rate`` n."""

    constant: Any
    exponent: Any
    rate: Any


def _leading(node: Node) -> Node:
    """Return a tree without its "..." and O(...), which stand for smaller terms."""
    is_small = node.kind in ("more", "order")
    return trees.number(0) if is_small else node.with_parts(*map(_leading, node.parts))


class _Formula:
    """The formula, with its decimals as written; but for one, that is a unit larger."""

    def __init__(self, formula: Node, setting: Setting, nudged: Node | None = None) -> None:
        def decimal(node: Node) -> Number:
            written, unit = decimal_value(node)
            return written + unit * int(node == nudged)

        self._formula = _leading(formula)
        self._evaluator = Evaluator(Setting(setting.definitions, [], decimal=decimal), 1)

    def at(self, n: Number) -> Any:
        try:
            value = acb(self._evaluator.value(self._formula, {"n": n}))
        except Undefined as why:
            raise refusal(str(why)) from None
        return value

    def profile(self, far: int) -> _Profile:
        """Fit the logarithms at n, 2n and 4n."""
        values = [self.at(acb(far << i)) for i in range(3)]
        if not all(v.is_finite() and abs(v.imag) < abs(v.real) * _SETTLED for v in values):
            raise refusal("is not of the form c n^a g^n, so it cannot be judged")
        a, b, c = (abs(value).log() for value in values)
        rate = (a - 2 * b + c) / far
        exponent = (b - a - rate * far) / arb(2).log()
        constant = a - rate * far - exponent * arb(far).log()
        return _Profile(constant if values[0].real > 0 else arb(-_FAR), exponent, rate)


def _true_profile(growth: Growth) -> _Profile | None:
    if growth.constant is None or growth.exponent is None:
        return None
    exponent = arb(fmpq(growth.exponent.numerator, growth.exponent.denominator))
    return _Profile(arb(growth.constant).log(), exponent, arb(growth.rate).log())


def _by_growth(true: _Profile, formulas: list[_Formula]) -> Finding:
    stated, again = (formulas[0].profile(far) for far in (_FAR, 3 * _FAR + 1))
    if not all(abs(a - b) < _SETTLED for a, b in zip(stated, again)):
        raise refusal("is not of the form c n^a g^n, so it cannot be judged")
    nudged = [formula.profile(_FAR) for formula in formulas[1:]]
    for index, what in (2, "growth rate"), (1, "power of n"), (0, "constant"):
        slack = sum((abs(other[index] - stated[index]) for other in nudged), arb(0))
        if abs(stated[index] - true[index]) > slack * 0.999 + _OUR_DIGITS:
            return Finding("wrong", remark=f"its {what} is not that of the series")
    digits = "the digits that it gives" if nudged else "18 digits"
    return Finding("agrees", remark=f"its growth rate, power of n and constant do to {digits}")


def _limit(points: list[tuple[int, Any]]) -> Any:
    """Extend values at some n by a polynomial in 1/n, to no end."""
    found = arb(0)
    for n, value in points:
        weight = Fraction(1)
        for other, _ in points:
            weight *= Fraction(n, n - other) if other != n else 1
        found += value * fmpq(weight.numerator, weight.denominator)
    return found


def _by_terms(terms: list[int], formulas: list[_Formula], source: str) -> Finding:
    """No terms refute an asymptotic claim. They may support it."""
    if len(terms) > _LEAST_TERMS:
        sizes = range(len(terms) - len(terms) // 3, len(terms))

        def limit(formula: _Formula, skipped: int = 0) -> Any:
            return _limit([(n, (terms[n] / formula.at(fmpq(n))).real) for n in sizes[skipped:]])

        found = limit(formulas[0])
        error = 4 * (abs(found - limit(formulas[0], 1)) + abs(found - limit(formulas[0], 2)))
        error += sum((abs(limit(other) - found) for other in formulas[1:]), arb(_OUR_DIGITS))
        if error < _CLOSE and abs(found - 1) < error:
            digits = int(-float(error.log()) / float(arb(10).log()))
            remark = f"the ratio to the {source}, extrapolated, is 1 to {digits} digits"
            return Finding("agrees", remark=remark)
    raise refusal("is asymptotic, and neither a proved leading term nor the terms decide it")


def judge_asymptotic(claim: Asymptotic, setting: Setting, known: Known) -> Finding:
    """Compare a formula with the proved leading term, or else with the trend of the terms."""
    bodies = claim.formula, *(each.body for each in setting.definitions.values())
    decimals = {node for body in bodies for node in body.walk() if node.kind == "decimal"}
    formulas = [_Formula(claim.formula, setting, nudged) for nudged in (None, *decimals)]
    if (growth := known.growth()) and (true := _true_profile(growth)):
        return _by_growth(true, formulas)
    if known.guessed:
        return _by_terms(known.guessed.terms(_EXTRAPOLATED), formulas, "guessed series' terms")
    return _by_terms(known.terms(_EXTRAPOLATED), formulas, "terms")
