"""Stand-ins for the classes whose state has changed. Each becomes today's class once it is read."""

from dataclasses import fields
from typing import Any, ClassVar

from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Proof, Step
from permheap.results.survey import Group
from permheap.stored.rules import read_rule


class _StandIn:
    becomes: ClassVar[Any]

    def migrated(self, state: dict[str, Any]) -> dict[str, Any]:
        """Return the arguments of today's class."""
        raise NotImplementedError

    def __setstate__(self, state: dict[str, Any]) -> None:
        kind = self.becomes
        known = {item.name for item in fields(kind)}  # and nothing that was cached
        value = kind(**{key: v for key, v in self.migrated(state).items() if key in known})
        vars(self).update(vars(value))
        self.__class__ = kind


class _Step(_StandIn):
    """Its rule was text, and only its words said that it turns to size."""

    becomes = Step

    def migrated(self, state: dict[str, Any]) -> dict[str, Any]:
        to_size = state["text"] == "By size, with the empty permutation:"
        return state | {"rule": state["rule"] and read_rule(state["rule"]), "to_size": to_size}


class _GeneratingFunction(_StandIn):
    """In 1.0 it had a status, and no proof."""

    becomes = GeneratingFunction

    def migrated(self, state: dict[str, Any]) -> dict[str, Any]:
        if state.get("status") == "proved":
            return state | {"proof": Proof(state["method"], state["derivation"])}
        return state


class _Group(_StandIn):
    """In 1.0 it kept the best series alone. That is each class's only if they are proved equal."""

    becomes = Group

    def migrated(self, state: dict[str, Any]) -> dict[str, Any]:
        best = state["series"]
        if state.get("each_series") or not best:
            return state
        is_doubted = state["status"] != "proved" and best["status"] == "proved"
        shared = best | {"status": "guessed"} if is_doubted else best
        return state | {"each_series": (shared,) * len(state["classes"])}


STAND_INS: dict[str, type] = {
    "Step": _Step,
    "GeneratingFunction": _GeneratingFunction,
    "Group": _Group,
}
