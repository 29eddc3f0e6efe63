"""The routes. Each checks its evidence, and returns a model that counts the class."""

from collections.abc import Callable
from typing import Any

from ..models import Model
from ..reading import choice, typed
from ..shared import evidence
from ..shared.faults import Pause, require, step
from ..subjects import INVOLUTIONS, Marks, Subject, TypedSubject
from . import (
    atoms,
    automaton,
    bars,
    coxeter,
    factorial,
    insertion,
    meshes,
    monotone,
    simples,
    spine,
    templates,
)
from .automaton import marks as on_paths
from .meshes import meanings
from .templates import mirrors, statistics

Route = tuple[Any, Callable[[Any, Any, Pause], Model]]

#: What some route reads.
STATISTICS = tuple(
    dict.fromkeys([*on_paths.STATISTICS, *meanings.COUNTED, *meanings.OF_CYCLES, "length"])
)
FILTERS = *meanings.AVOIDED, "derangements"

_IN_TYPE_A: dict[str, Route] = {
    "factorial": (evidence.FactorialRoute, factorial.model),
    "monotone": (evidence.MonotoneRoute, monotone.model),
    "automaton": (evidence.AutomatonRoute, automaton.model),
    "insertion": (evidence.InsertionRoute, insertion.model),
    "meshes": (evidence.MeshesRoute, meshes.model),
    "atoms": (evidence.AtomsRoute, atoms.model),
    "simples": (evidence.SimplesRoute, simples.model),
    "spine": (evidence.SpineRoute, spine.model),
    "bars": (evidence.BarsRoute, bars.model),
    "templates": (evidence.TemplatesRoute, templates.model),
    "mirrors": (evidence.MirrorsRoute, mirrors.model),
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
        if name == "meshes":
            assert isinstance(subject, Subject)
            return name, meshes.model(subject, stated, pause, marks)
        if name == "automaton" and marks != Marks() and on_paths.can_read(marks):
            assert isinstance(subject, Subject)
            return name, automaton.marked_model(subject, stated, marks, pause)
        if name == "monotone" and marks == INVOLUTIONS:
            assert isinstance(subject, Subject)
            return name, monotone.model(subject, stated, pause, involutions=True)
        if name == "templates" and stated["required"] and statistics.can_read(marks):
            assert isinstance(subject, Subject)
            return name, templates.model(subject, stated, pause, marks.by)
        if name == "bars" and statistics.can_read(marks) and marks.by in statistics.RECORDS:
            assert isinstance(subject, Subject)
            return name, bars.model(subject, stated, pause, statistics.RECORDS[marks.by])
        if isinstance(subject, TypedSubject) and marks == Marks("length"):
            return name, coxeter.by_length(subject, stated, pause)
        is_read = mirrors.can_read(marks) if name == "mirrors" else marks == Marks()
        require(is_read, "this route does not read this statistic or filter")
        if name == "mirrors":
            assert isinstance(subject, Subject)
            return name, mirrors.model(subject, stated, pause, marks.by)
        return name, model(subject, stated, pause)
