"""The value of a name that a claim defines: plainly, by a continued fraction, or by a system."""

from collections.abc import Hashable, Mapping
from typing import Any, Protocol

from flint import fmpq

from permheap.notation.claims.names import Definition
from permheap.notation.claims.trees import Node
from permheap.series.claims import numbers, refusal
from permheap.series.claims.numbers import Number
from permheap.series.claims.truncated import Scope, Truncated, Value, plus

_TAILS = fmpq(7, 3), fmpq(-11, 5)  # what a continued fraction is cut off with


class _Evaluator(Protocol):
    x: Truncated
    width: int

    def value(self, node: Node, scope: Scope) -> Value: ...
    def series(self, node: Node) -> Truncated: ...
    def composed(self, series: Truncated, point: Value) -> Value: ...


class Calls:
    """Works out the definitions for one evaluator, and keeps their values."""

    def __init__(self, evaluator: _Evaluator, definitions: Mapping[str, Definition]) -> None:
        self._evaluator, self._definitions = evaluator, definitions
        self._memo: dict[Hashable, Value] = {}
        #: The series that are defined by each other, as far as they are solved.
        self._solved: dict[str, Truncated] | None = None
        #: For a continued fraction that is being worked out, the next index and its value.
        self._below: dict[str, tuple[Number, Value]] = {}

    def _key(self, value: Any) -> Hashable:
        """Return what tells a value from others in the memo; None if it is not worth keeping."""
        if value is self._evaluator.x:
            return "x"
        return (int(value.p), int(value.q)) if numbers.is_exact(value) else None

    def value(self, name: str, arguments: list[Value], scope: Scope) -> Value:
        """Return the value of a defined name at some arguments."""
        definition = self._definitions[name]
        inside = {**scope, **dict(zip(definition.parameters, arguments))}
        letters = (*definition.parameters, *sorted(definition.uses - {"series", "term"}))
        if definition.is_recursive and set(letters) <= {"x"}:
            return self._evaluator.composed(self._solution()[name], inside["x"])
        key = name, *(self._key(inside.get(letter)) for letter in letters)
        if key in self._memo:
            return self._memo[key]
        stated = definition.values.get(tuple(map(self._stated_at, arguments)))
        if definition.is_recursive and "x" in letters and not definition.values:
            return self._continued(name, inside)
        found = self._evaluator.value(stated or definition.body, inside)
        if None not in key and "term" not in definition.uses and not self._below:
            self._memo[key] = found
        return found

    @staticmethod
    def _stated_at(value: Value) -> int:
        number = None if isinstance(value, Truncated) else numbers.as_whole(value)
        return -(1 << 40) if number is None else number

    def _continued(self, name: str, scope: Scope) -> Value:
        """Work out G(k) from G(k + 1). Its terms are those on which two ways to end it agree."""
        definition = self._definitions[name]
        letter = next((each for each in definition.parameters if each != "x"), "")
        index: Any = scope.get(letter)
        if name in self._below and numbers.is_exact(index) and index == self._below[name][0]:
            return self._below[name][1]
        if name in self._below or not numbers.is_exact(index):
            raise refusal(f"defines {name} by itself, and not as {name}(k) by {name}(k + 1)")
        values = []
        for more, value in enumerate(_TAILS):
            for k in (index + level for level in range(self._evaluator.width + more, -1, -1)):
                self._below[name] = k + 1, value
                value = self._evaluator.value(definition.body, {**scope, letter: k})
            values.append(value)
        del self._below[name]
        gap = plus(values[0], -values[1])
        if not isinstance(gap, Truncated):
            raise refusal(f"defines {name} by itself, with no end")
        return plus(values[0], Truncated.of([], gap.low, gap.low, self._evaluator.width))

    def _solution(self) -> dict[str, Truncated]:
        """Solve the series that are defined by each other: first their constant terms, from 0.

        Each later round knows only what follows from the equations, so there is no other solution.
        """
        if self._solved is not None:
            return self._solved
        unknowns = {
            name: each.body
            for name, each in reversed(list(self._definitions.items()))
            if each.is_recursive and {*each.parameters, *each.uses} <= {"x", "series"}
        }
        solved = self._solved = dict.fromkeys(
            unknowns, Truncated.of([], 1, 1, self._evaluator.width)
        )

        def changes(stop: int) -> bool:
            before = dict(solved)
            for name, body in unknowns.items():
                self._memo.clear()
                solved[name] = self._evaluator.series(body).below(stop)
            return any(
                solved[name].stop != old.stop or not (solved[name] + -old).is_zero
                for name, old in before.items()
            )

        if all(changes(1) for _ in range(len(unknowns) + 2)):
            raise refusal("has equations that do not fix their series")
        while changes(self._evaluator.width):
            pass
        self._memo.clear()
        return solved
