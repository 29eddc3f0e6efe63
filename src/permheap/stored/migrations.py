"""Stand-ins for the classes whose state has changed. Each becomes today's class once it is read."""

from dataclasses import fields
from functools import partial
from typing import Any

from permheap.results.certifier import Certifier
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Proof, Step
from permheap.results.survey import Group
from permheap.stored.rules import read_rule


def _become(value: Any, kind: type, state: dict[str, Any]) -> None:
    """Give a value today's class, and its fields. What was cached is dropped."""
    names = {item.name for item in fields(kind)}
    object.__setattr__(value, "__class__", kind)
    value.__init__(**{name: part for name, part in state.items() if name in names})


class _Step(Step):
    """Its rule was text, and only its words said that it turns to size."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        rule = read_rule(state["rule"]) if state["rule"] else None
        to_size = state["text"] == "By size, with the empty permutation:"
        _become(self, Step, state | {"rule": rule, "to_size": to_size})


class _Proof(Proof):
    """Outside type A, its certifier was a function with the subject and series bound to it."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if isinstance(bound := state["certifier"], partial):
            subject, series, _ = bound.args
            state = state | {"certifier": Certifier(subject, series)}
        _become(self, Proof, state)


class _GeneratingFunction(GeneratingFunction):
    """In 1.0 it had a status, and no proof."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("status") == "proved":
            state = state | {"proof": Proof(state["method"], state["derivation"])}
        _become(self, GeneratingFunction, state)


class _Group(Group):
    """In 1.0 it kept the best series alone. That is each class's only if they are proved equal."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        best = state["series"]
        if best and not state.get("each_series"):
            is_doubted = state["status"] != "proved" and best["status"] == "proved"
            shared = best | {"status": "guessed"} if is_doubted else best
            state = state | {"each_series": (shared,) * len(state["classes"])}
        _become(self, Group, state)


STAND_INS: dict[str, type] = {
    "Step": _Step,
    "Proof": _Proof,
    "coxeter_certificate": Certifier,
    "GeneratingFunction": _GeneratingFunction,
    "Group": _Group,
}
