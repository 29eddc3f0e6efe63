"""The value of a claim's tree: a number, or the first terms of a series."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce
from itertools import count

from flint import fmpq

from permheap.notation.claims import names
from permheap.notation.claims.names import Definition
from permheap.notation.claims.trees import Node
from permheap.runtime.budget import tick
from permheap.runtime.integers import from_digits
from permheap.series.claims import Undefined, elementary, numbers, refusal
from permheap.series.claims.calls import Calls
from permheap.series.claims.numbers import ONE, ZERO, Number, Pole
from permheap.series.claims.truncated import Scope, Truncated, Value, plus, times

_QUIET_TERMS = 10  # in a row that must be zero, at the end of an endless sum
_FURTHEST_COEFFICIENT = 1000
_RELATIONS = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class NotCounted(Exception):
    """The formula needs a term that is not known."""


@dataclass
class Setting:
    """What a tree is evaluated in, and what came up on the way."""

    definitions: Mapping[str, Definition]
    terms: Sequence[Number]
    #: Terms that the claim itself gives, before the first.
    earlier: dict[int, Number] = field(default_factory=dict)
    convention: int = 0
    #: The value of a statistic's variable.
    q: Number | None = None
    #: Returns the value of a decimal, where one is allowed.
    decimal: Callable[[Node], Number] | None = None
    read: list[int] = field(default_factory=list)
    has_negative_top: bool = False
    doubt: str | None = None
    work: int = 0


def _number(value: Value, what: str) -> Number:
    if isinstance(value, Truncated):
        raise refusal(f"has a series as {what}")
    return value


def decimal_value(node: Node) -> tuple[Number, Number]:
    """Return a decimal as it is written, and a unit in its last place."""
    digits = node.text.removesuffix(r"\ldots").rstrip(".…")
    exact, places = Fraction(digits), len(digits.partition(".")[2])
    return fmpq(exact.numerator, exact.denominator), fmpq(1, 10**places)


class Evaluator:
    """Evaluates trees, keeping so many terms of each series."""

    def __init__(self, setting: Setting, width: int) -> None:
        self.setting, self.width = setting, width
        self.x = Truncated.of([1], 1, 1 + width, width)
        self._expanded: dict[int, Truncated] = {}  # by the identity of its tree
        self._wider: dict[int, Evaluator] = {width: self}
        self._calls = Calls(self, setting.definitions)

    @cached_property
    def _series(self) -> Truncated:
        return Truncated.of(list(self.setting.terms), 0, len(self.setting.terms), self.width)

    def series(self, node: Node, scope: Scope | None = None) -> Truncated:
        """Return the value of a tree in x."""
        found = self.value(node, {**(scope or {}), "x": self.x})
        return (
            found if isinstance(found, Truncated) else Truncated.of([found], 0, *[self.width] * 2)
        )

    def value(self, node: Node, scope: Scope) -> Value:
        """Return the value of a tree, given those of its letters."""
        tick()
        self.setting.work += 1
        match node.kind:
            case "number":
                return fmpq(from_digits(node.text))
            case "decimal":
                if self.setting.decimal is None:
                    raise refusal("has a decimal, which is not exact; write a fraction")
                return self.setting.decimal(node)
            case "mark":
                return self.setting.q
            case "name":
                if node.text not in scope:
                    raise refusal(f"has {node.text} where it has no value")
                return scope[node.text]
            case "sum":
                return self._sum(node, scope)
            case "product":
                return reduce(times, [self.value(part, scope) for part in node.parts])
            case "negative":
                return -self.value(node.parts[0], scope)
            case "inverse":
                try:
                    return self._power(self.value(node.parts[0], scope), -ONE)
                except Pole:
                    return ZERO
            case "if":
                chosen = 2 if numbers.is_zero(self.value(node.parts[0], scope)) else 1
                return self.value(node.parts[chosen], scope)
            case "Sum" | "Product":
                return self._over(node, scope)
            case "coefficient":
                index = numbers.whole(self.value(node.parts[0], scope), "a power of x")
                return self._coefficient(node.parts[1], index, scope)
            case "function" if node.text == "hypergeom":
                return self._hypergeometric(node, scope)
        return self._operation(node, [self.value(part, scope) for part in node.parts], scope)

    def _operation(self, node: Node, parts: list[Value], scope: Scope) -> Value:
        match node.kind, parts:
            case "power", [base, exponent]:
                return self._power(base, _number(exponent, "an exponent"))
            case "compare", [left, right]:
                sign = numbers.sign(_number(plus(left, -right), "a condition"))
                return fmpq(int(_RELATIONS[node.text](sign, 0)))
            case "function", _:
                return self._function(node.text, parts)
            case "call", _:
                return self._calls.value(node.text, parts, scope)
            case "known", _:
                return self._known(node.text, parts)
            case "term", [index]:
                return self._term(numbers.whole(_number(index, "an index"), "an index"))
            case "series", [point]:
                return self.composed(self._series, point)
            case "derivative", [inside] if scope.get("x") is self.x:
                return inside.derivative() if isinstance(inside, Truncated) else ZERO
            case "unit", []:
                return Truncated.of([], 0, 0, self.width)
            case "order", [inside] if "x" in scope:
                low = inside.low if isinstance(inside, Truncated) else 0
                return Truncated.of([], low, low, self.width)
        raise refusal(f"has a part that cannot be worked out, at character {node.at + 1}")

    def _sum(self, node: Node, scope: Scope) -> Value:
        if node.parts[-1].kind != "more":
            return reduce(plus, [self.value(part, scope) for part in node.parts])
        terms = [self.value(part, scope) for part in node.parts[:-1]]
        series = [term for term in terms if isinstance(term, Truncated)]
        if "x" not in scope or any(len(term.poly) > 1 for term in series):
            raise refusal("has '...' after something other than the first terms of a series")
        stop = max((term.low for term in series), default=0) + 1
        return reduce(plus, terms, Truncated.of([], stop, stop, self.width))

    def _power(self, base: Value, exponent: Number) -> Value:
        lead = base.poly[0] if isinstance(base, Truncated) else base
        is_odd_root = numbers.is_exact(exponent) and exponent.q > 1 and exponent.q % 2
        if is_odd_root and not numbers.is_to_the_right(lead):
            self.setting.doubt = "has a root of a negative number, which has two readings"
        if isinstance(base, Truncated):
            self.setting.work += self.width
            return base.power(exponent)
        return numbers.power(base, exponent)

    def composed(self, series: Truncated, point: Value) -> Value:
        """Return a series at another, or at 0."""
        if isinstance(point, Truncated):
            return series if point is self.x else series.at(point)
        if not numbers.is_zero(point) or series.low < 0 or series.stop < 1:
            raise refusal("has a series at a number other than 0")
        return series[0]

    def _term(self, index: int) -> Number:
        if index >= len(self.setting.terms):
            raise NotCounted
        self.setting.read.append(index)
        return (
            fmpq(self.setting.terms[index]) if index >= 0 else self.setting.earlier.get(index, ZERO)
        )

    def _function(self, name: str, parts: list[Value]) -> Value:
        if name in ("besseli", "besselj") and isinstance(parts[1], Truncated):
            return elementary.bessel(name, _number(parts[0], "an order"), parts[1])
        if len(parts) == 1 and isinstance(parts[0], Truncated):
            self.setting.work += self.width**2
            return elementary.at_series(name, parts[0])
        arguments = [_number(part, f"an argument of {name}") for part in parts]
        if name == "binomial":
            top, bottom = arguments
            self.setting.has_negative_top |= numbers.is_exact(top) and top < 0
            return numbers.binomial(top, bottom, self.setting.convention)
        if name not in numbers.FUNCTIONS:
            raise Undefined("has no value" if name == "undefined" else f"has {name} as a number")
        return numbers.FUNCTIONS[name](*arguments)

    def _hypergeometric(self, node: Node, scope: Scope) -> Value:
        above, below = (
            [_number(self.value(item, scope), "a parameter") for item in listed.parts]
            for listed in node.parts[:2]
        )
        point = self.value(node.parts[2], scope)
        if isinstance(point, Truncated):
            return point.inside(elementary.hypergeometric(above, below))
        return numbers.hypergeometric(above, below, point)

    def _over(self, node: Node, scope: Scope) -> Value:
        """Add up or multiply. An endless one must become nothing, and stay so for a while."""
        body, *ends = node.parts
        bounds = [_number(self.value(end, scope), "a limit") for end in ends]
        first = numbers.whole(-numbers.floor(-bounds[0]), "a limit")
        join, neutral = (plus, ZERO) if node.kind == "Sum" else (times, ONE)
        if len(bounds) == 2:
            indices = range(first, numbers.whole(numbers.floor(bounds[1]), "a limit") + 1)
            values = (self.value(body, {**scope, node.text: fmpq(k)}) for k in indices)
            return reduce(join, values, neutral)
        sizes = (abs(numbers.as_whole(v) or 0) for v in scope.values() if numbers.is_exact(v))
        least = 3 * max(sizes, default=0) + (self.width if "x" in scope else 0) + _QUIET_TERMS
        found, quiet = neutral, 0
        for k in range(first, first + 4 * least):
            try:
                value = self.value(body, {**scope, node.text: fmpq(k)})
            except Undefined as why:
                raise refusal(f"has an endless sum or product that {why}") from None
            change = plus(value, -neutral)
            is_series = isinstance(change, Truncated)
            is_nothing = change.low >= self.width if is_series else numbers.is_zero(change)
            found, quiet = join(found, value), quiet + 1 if is_nothing else 0
            if k >= first + least and quiet >= _QUIET_TERMS:
                return found.below(self.width) if isinstance(found, Truncated) else found
        raise refusal("has an endless sum or product whose terms do not end")

    def _coefficient(self, body: Node, index: int, scope: Scope) -> Number:
        """The series is expanded once for each width, unless it depends on more than x."""
        if index > _FURTHEST_COEFFICIENT:
            raise NotCounted
        width = 1 << (max(index, 0) + 8).bit_length()
        for _ in range(3):
            if width not in self._wider:
                self._wider[width] = Evaluator(self.setting, width)
            wider = self._wider[width]
            if (series := wider._expanded.get(id(body))) is None:
                series = wider.series(body, scope)
                if names.uses(body, self.setting.definitions) <= {"x"}:
                    wider._expanded[id(body)] = series
            if index < series.stop:
                return series[index]
            width *= 2
        raise refusal("takes a coefficient that its formula does not give")

    def _known(self, name: str, parts: list[Value]) -> Value:
        term, series = names.formulas_of(name)
        if len(parts) != (2 if term and "k" in term.free() else 1):
            raise refusal(f"gives {name} the wrong number of arguments")
        if isinstance(point := parts[0], Truncated):
            if series:
                return self.value(series, {"x": point})
            return point.inside(self._known(name, [fmpq(n)]) for n in count())
        if name == "A000045":
            return numbers.fibonacci(parts[0])
        index = numbers.whole(parts[0], "an index")
        if index < 0:
            self.setting.doubt = f"has {name} at a negative index"
        if term:
            return self.value(term, dict(zip("nk", parts)))
        assert series is not None
        return self._coefficient(series, index, {})
