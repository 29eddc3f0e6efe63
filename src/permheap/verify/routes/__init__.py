"""The routes. Each checks its evidence, and returns a model that counts the class."""

from collections.abc import Callable
from typing import Any

from ..models import Model
from ..reading import choice, typed
from ..shared import evidence
from ..shared.faults import Pause, require, step
from ..subjects import Marks, Subject, TypedSubject
from . import automaton, coxeter, factorial, insertion, simples, spine, templates

Route = tuple[Any, Callable[[Any, Any, Pause], Model]]

_IN_TYPE_A: dict[str, Route] = {
    "factorial": (evidence.FactorialRoute, factorial.model),
    "automaton": (evidence.AutomatonRoute, automaton.model),
    "insertion": (evidence.InsertionRoute, insertion.model),
    "simples": (evidence.SimplesRoute, simples.model),
    "spine": (evidence.SpineRoute, spine.model),
    "templates": (evidence.TemplatesRoute, templates.model),
}
_IN_OTHER_TYPES: dict[str, Route] = {"coxeter": (evidence.CoxeterRoute, coxeter.model)}


def model_of(
    subject: Subject | TypedSubject, given: dict[str, Any], marks: Marks, pause: Pause
) -> tuple[str, Model]:
    """Return the name of the route that some evidence takes, and its model."""
    routes = _IN_TYPE_A if isinstance(subject, Subject) else _IN_OTHER_TYPES
    with step("the proof"):
        name = choice(given.get("route"), routes)
    kind, model = routes[name]
    with step(f"the route '{name}'"):
        stated = typed(given, kind)
        is_whole = marks == Marks()
        require(is_whole or name == "automaton", "this route reads no statistic and no filter")
        if name == "automaton" and not is_whole:
            assert isinstance(subject, Subject)
            return name, automaton.marked_model(subject, stated, marks, pause)
        return name, model(subject, stated, pause)
