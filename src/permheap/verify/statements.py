"""The four things that a certificate can say. Each function takes the keys that say it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import expansion, formulas, links, marked, recurrences, routes, systems, walks
from .models import Graph, MarkedGraph, Recurrence, System, Walks
from .reading import below, choice, fields, items, mapping, perm, typed
from .routes import FILTERS, STATISTICS
from .series import read_claim, read_recurrence
from .shapes import read_shape
from .shared import conditions
from .shared.conditions import Condition
from .shared.evidence import (
    Link,
    Numbers,
    Occurrences,
    Rational,
    StatedEquation,
    StatedShape,
    StatedSolution,
)
from .shared.faults import Pause, require, step
from .shared.patterns import same_class
from .shared.solutions import require_one_solution
from .subjects import INVOLUTIONS, Marks, Subject, read_class

SHOWN_TERMS = 10


class Checked(NamedTuple):
    """A statement that holds: why, how it reads, what it rests on, and its first terms if any."""

    reason: str
    formula: str
    conditions: list[Condition]
    terms: tuple[int, ...] | None = None
    marks: Marks = Marks()
    rows: tuple[tuple[int, ...], ...] | None = None


def _followed(named: Any, proof: dict[str, Any], keeps: links.Kept, pause: Pause) -> Any:
    """Take the links out of a proof, and return the class at their end."""
    subject = read_class(named)
    with step("the links"):
        chain = typed(proof.pop("links", None), Sequence[Link])
    require(isinstance(subject, Subject) or not chain, "there are no links outside type A")
    for number, link in enumerate(chain if isinstance(subject, Subject) else ()):
        assert isinstance(subject, Subject)
        with step(f"link {number}"):
            subject = links.follow(subject, link, keeps, pause)
    return subject


class _Proof:
    """The links and the route of a proof. ``model`` is what they show to count the class.

    The keys that only some statements have are ``left``, for the statement to read.
    """

    def __init__(
        self, named: Any, proof: Any, keeps: links.Kept, pause: Pause, marks: Marks | None = None
    ) -> None:
        with step("the proof"):
            evidence = mapping(proof)
        whole = dict(evidence)
        subject = _followed(named, evidence, keeps, pause)
        self.left = {key: evidence.pop(key) for key in _OF_STATEMENTS if key in evidence}
        self.route, self.model = routes.model_of(subject, evidence, marks or Marks(), pause)
        self.conditions = conditions.of_proof(named, whole)

    def require_model(self, *kinds: type) -> Any:
        """Return the model, which must be of a kind that can prove the statement."""
        is_fit = isinstance(self.model, kinds)
        require(is_fit, f"the route '{self.route}' cannot prove a statement of this form")
        return self.model


_OF_STATEMENTS = "generators", "catalysts", "values", "vector"


def _read_marks(statement: dict[str, Any]) -> Marks:
    with step("what is counted"):
        by = choice(statement["by"], STATISTICS) if "by" in statement else None
        filters = [choice(name, FILTERS) for name in items(statement.get("filters", []))]
        shapes = map(read_shape, typed(statement.get("avoiding", []), Sequence[StatedShape]))
        stated = typed(statement.get("exactly", []), Sequence[Occurrences])
        exactly = tuple((below(times, 1 << 32), perm(pattern)) for times, pattern in stated)
        return Marks(by, tuple(filters), tuple(shapes), exactly)


def _needed_for(marks: Marks) -> links.Kept:
    if marks == Marks():
        return links.Kept.COUNTS
    return links.Kept.INVOLUTIONS if marks == INVOLUTIONS else links.Kept.MEMBERS


def _check_recurrence(series: Any, proof: _Proof) -> Checked:
    stated = read_recurrence(series)
    with step("the series"):
        fields(proof.left)
        model = proof.require_model(Recurrence)
        is_same = (stated.polynomials, stated.initial) == (model.polynomials, model.initial)
        require(is_same, "the recurrence is not the one that the route gives")
    terms = tuple(stated.terms(SHOWN_TERMS))
    return Checked("", formulas.recurrence(stated), proof.conditions, terms)


def _check_in_two_variables(series: Any, proof: _Proof, marks: Marks, pause: Pause) -> Checked:
    with step("the series"):
        fields(proof.left)
        claim = marked.read_claim(series)
        rows = marked.check_walks(claim, proof.require_model(MarkedGraph), SHOWN_TERMS, pause)
    formula = formulas.equation(claim.equation, claim.rows)
    return Checked("", formula, proof.conditions, tuple(map(sum, rows)), marks, tuple(rows))


def _check_in_one_variable(series: Any, proof: _Proof, first: int, pause: Pause) -> Checked:
    claim = read_claim(series, pause)
    model = proof.require_model(Graph, System, Recurrence)
    if isinstance(model, Graph):
        with step("the series"):
            fields(proof.left)
            walks.check_walks(claim, model, pause)
    elif isinstance(model, Recurrence):
        with step("the series"):
            fields(proof.left)
            recurrences.check_root(claim, model, pause)
    else:
        with step("the solution"):
            systems.check_solution(model, claim, typed(proof.left, StatedSolution), pause)
    terms = tuple(claim.first_terms(first + SHOWN_TERMS)[first:])
    return Checked("", formulas.equation(claim.equation, claim.terms), proof.conditions, terms)


def series(statement: dict[str, Any], pause: Pause) -> Checked:
    """The series counts the class: by size, and by a statistic if there is one."""
    optional = "by", "filters", "avoiding", "exactly"
    named, stated, given = fields(statement, "class", "series", "proof", optional=optional)
    marks = _read_marks(statement)
    proof = _Proof(named, given, _needed_for(marks), pause, marks)
    with step("the series"):
        is_recurrence = "recurrence" in mapping(stated)
    if is_recurrence:
        checked = _check_recurrence(stated, proof)
    elif marks.by:
        checked = _check_in_two_variables(stated, proof, marks, pause)
    else:
        checked = _check_in_one_variable(stated, proof, read_class(named).first, pause)
    reason = f"the series is that of the class for every n, by the route '{proof.route}'"
    if isinstance(proof.model, Recurrence) and proof.model.growth:
        checked = checked._replace(formula=f"{checked.formula}; {proof.model.growth}")
    more = [conditions.MARKS] if marks != Marks() and proof.route == "automaton" else []
    return checked._replace(reason=reason, marks=marks, conditions=[*checked.conditions, *more])


def specification(statement: dict[str, Any], pause: Pause) -> Checked:
    """The system has one solution, and 1 plus its first unknown is the series of the class."""
    named, stated, given = fields(statement, "class", "specification", "proof")
    proof = _Proof(named, given, links.Kept.COUNTS, pause)
    with step("the specification"):
        fields(proof.left)
        system = systems.read_system(typed(stated, Sequence[StatedEquation]))
        is_same = system == proof.require_model(System)
        require(is_same, "the specification is not the one that the route gives")
        require_one_solution(system.equations)
    reason = f"the system counts the class for every n, by the route '{proof.route}'"
    terms = tuple(expansion.first_terms(system.equations, SHOWN_TERMS, pause))
    return Checked(reason, formulas.system(system.equations), proof.conditions, terms)


def equality(statement: dict[str, Any], pause: Pause) -> Checked:
    """Two classes have as many members of each size: they are linked, or have one series."""
    optional = ["series", "filters"]
    first, second, proof = fields(statement, "class", "other", "proof", optional=optional)
    marks = _read_marks(statement)
    shared = {key: statement[key] for key in optional if key in statement}
    with step("the proof"):
        halves = fields(proof, "first", "second")
    used, ends = list[Condition](), []
    for name, named, half in zip(("first", "second"), (first, second), halves):
        with step(f"the {name} class"):
            if "series" in statement:
                used += series({"class": named, **shared, "proof": half}, pause).conditions
            else:
                fields(half, "links")
                ends.append(_followed(named, dict(half), _needed_for(marks), pause))
                used += conditions.of_proof({}, half)
    if ends:
        with step("the ends of the links"):
            require(_is_same(*ends), "the links do not lead to one class")
    reason = "links lead from both to one class" if ends else "both have one series"
    return Checked(reason, "a(n) = b(n) for every n", used, marks=marks)


def _is_same(first: Any, second: Any) -> bool:
    if isinstance(first, Subject) and isinstance(second, Subject):
        return same_class(first.basis, second.basis) and set(first.heaps) == set(second.heaps)
    return bool(first == second)


def bound(statement: dict[str, Any], pause: Pause) -> Checked:
    """The growth rate, the lim sup of a(n)^(1/n), is at least a fraction; or at most."""
    named, stated, given = fields(statement, "class", "bound", "proof")
    with step("the bound"):
        side, fraction = fields(stated, "side", "rate")
        is_lower = choice(side, ["lower", "upper"]) == "lower"
        top, bottom = typed(fraction, Rational)
        rate = Rational(below(top, 1 << 256), below(bottom, 1 << 256, 1))
    proof = _Proof(named, given, links.Kept.SOME if is_lower else links.Kept.COUNTS, pause)
    with step("the vector"):
        (vector,) = fields(proof.left, "vector")
        weights = typed(vector, Numbers)
        if is_lower:
            walks.check_lower_bound(proof.require_model(Graph, Walks), weights, rate, pause)
        else:
            walks.check_upper_bound(proof.require_model(Graph), weights, rate, pause)
    formula = f"lim sup a(n)^(1/n) {'>=' if is_lower else '<='} {rate.top}/{rate.bottom}"
    return Checked(f"the bound holds, by the route '{proof.route}'", formula, proof.conditions)


STATEMENTS: dict[str, Callable[[dict[str, Any], Pause], Checked]] = {
    "series": series,
    "specification": specification,
    "equality": equality,
    "bound": bound,
}
