"""The four things that a certificate can say. Each function takes the keys that say it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import expansion, formulas, links, marked, recurrences, routes, systems, walks
from .models import Graph, MarkedGraph, Recurrence, Summands, System, Walks
from .reading import below, choice, fields, items, mapping, perm, typed
from .routes import FILTERS, STATISTICS
from .series import Claim, of_sequences, read_claim, read_recurrence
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
from .shared.tower import Q, U
from .subjects import Marks, Subject, read_class

SHOWN_TERMS = 10


class Checked(NamedTuple):
    """A statement that holds: why, how it reads, what it rests on, and its first terms if any."""

    reason: str
    formula: str
    conditions: list[Condition]
    terms: tuple[int, ...] | None = None
    marks: Marks = Marks()
    rows: tuple[tuple[int, ...], ...] | None = None


def _followed(
    named: Any, proof: dict[str, Any], marks: Marks, pause: Pause, some: bool = False
) -> tuple[Any, Marks]:
    """Take the links out of a proof. Return the class at their end, and what is counted in it."""
    subject = read_class(named)
    with step("the links"):
        chain = typed(proof.pop("links", None), Sequence[Link])
    require(isinstance(subject, Subject) or not chain, "there are no links outside type A")
    for number, link in enumerate(chain if isinstance(subject, Subject) else ()):
        assert isinstance(subject, Subject)
        with step(f"link {number}"):
            subject, marks = links.follow(subject, marks, link, some, pause)
    return subject, marks


class _Proof:
    """The links and the route of a proof. ``model`` is what they show to count the class.

    The keys that only some statements have are ``left``, for the statement to read. For a lower
    bound, it is enough to count ``some`` members.
    """

    def __init__(
        self, named: Any, proof: Any, marks: Marks, pause: Pause, some: bool = False
    ) -> None:
        with step("the proof"):
            evidence = mapping(proof)
        whole = dict(evidence)
        subject, counted = _followed(named, evidence, marks, pause, some)
        self.left = {key: evidence.pop(key) for key in _OF_STATEMENTS if key in evidence}
        self.route, self.model = routes.model_of(subject, evidence, counted, pause)
        self.conditions = conditions.of_proof(named, whole)
        if counted != Marks() and self.route == "automaton":
            self.conditions.append(conditions.MARKS)
        if counted.by and self.route in ("templates", "bars"):
            self.conditions.append(conditions.CARRIED)
        if any(link["link"] == "summands" for link in whole["links"]):
            self.model = Summands(self.model)

    def require_model(self, *kinds: type) -> Any:
        """Return the model, which must be of a kind that can prove the statement."""
        is_fit = isinstance(self.model, kinds)
        require(is_fit, f"the route '{self.route}' cannot prove a statement of this form")
        return self.model


_OF_STATEMENTS = "generators", "catalysts", "values", "vector"
_OF_MARKS = "by", "filters", "avoiding", "exactly"


def _read_marks(statement: dict[str, Any]) -> Marks:
    with step("what is counted"):
        by = choice(statement["by"], STATISTICS) if "by" in statement else None
        filters = [choice(name, FILTERS) for name in items(statement.get("filters", []))]
        shapes = map(read_shape, typed(statement.get("avoiding", []), Sequence[StatedShape]))
        stated = typed(statement.get("exactly", []), Sequence[Occurrences])
        exactly = tuple((below(times, 1 << 32), perm(pattern)) for times, pattern in stated)
        return Marks(by, tuple(filters), tuple(shapes), exactly)


def _check_recurrence(series: Any, proof: _Proof) -> Checked:
    stated = read_recurrence(series)
    with step("the series"):
        fields(proof.left)
        model = proof.require_model(Recurrence)
        is_same = (stated.polynomials, stated.initial) == (model.polynomials, model.initial)
        require(is_same, "the recurrence is not the one that the route gives")
    terms = tuple(stated.terms(SHOWN_TERMS))
    return Checked("", formulas.recurrence(stated), proof.conditions, terms)


def _check_solution(
    proof: _Proof, equation: Sequence[Any], terms: Sequence[Any], has_q: bool, pause: Pause
) -> None:
    """If the first unknown has a catalyst, that stands for q - 2."""
    assert isinstance(proof.model, System)
    q = U + 2 if proof.model.equations[0].catalysts else Q
    with step("the solution"):
        stated = typed(proof.left, StatedSolution)
        solution = systems.checked_solution(proof.model, stated, has_q and q == Q, pause)
        solution.check_first(equation, terms, q)


def _check_in_two_variables(series: Any, proof: _Proof, first: int, pause: Pause) -> Checked:
    with step("the series"):
        claim, model = marked.read_claim(series), proof.require_model(MarkedGraph, System)
        marked.require_one_root(claim)
    if isinstance(model, System):
        _check_solution(proof, claim.equation, claim.rows, True, pause)
        rows = expansion.first_rows(model.equations, SHOWN_TERMS, pause)
    else:
        with step("the series"):
            fields(proof.left)
            rows = marked.check_walks(claim, model, first + SHOWN_TERMS, pause)[first:]
    formula = formulas.equation(claim.equation, claim.rows)
    return Checked("", formula, proof.conditions, tuple(map(sum, rows)), rows=tuple(rows))


def _compare(claim: Claim, proof: _Proof, pause: Pause) -> None:
    """Prove that a series in one variable is that of a model."""
    if isinstance(proof.model, Summands):
        with step("the series"):
            claim, proof.model = of_sequences(claim, pause), proof.model.whole
    model = proof.require_model(Graph, MarkedGraph, System, Recurrence)
    if isinstance(model, System):
        _check_solution(proof, claim.equation, claim.terms, False, pause)
        return
    with step("the series"):
        fields(proof.left)
        if isinstance(model, Graph):
            walks.check_walks(claim, model, pause)
        elif isinstance(model, MarkedGraph):
            marked.check_walks(marked.without_q(claim.equation, claim.terms), model, 0, pause)
        else:
            recurrences.check_root(claim, model, pause)


def _check_in_one_variable(series: Any, proof: _Proof, first: int, pause: Pause) -> Checked:
    claim = read_claim(series, pause)
    _compare(claim, proof, pause)
    terms = tuple(claim.first_terms(first + SHOWN_TERMS)[first:])
    return Checked("", formulas.equation(claim.equation, claim.terms), proof.conditions, terms)


def series(statement: dict[str, Any], pause: Pause) -> Checked:
    """The series counts the class: by size, and by a statistic if there is one."""
    named, stated, given = fields(statement, "class", "series", "proof", optional=_OF_MARKS)
    marks = _read_marks(statement)
    proof = _Proof(named, given, marks, pause)
    with step("the series"):
        is_recurrence = "recurrence" in mapping(stated)
    first = read_class(named).first
    if is_recurrence:
        checked = _check_recurrence(stated, proof)
    elif marks.by:
        checked = _check_in_two_variables(stated, proof, first, pause)
    else:
        checked = _check_in_one_variable(stated, proof, first, pause)
    reason = f"the series is that of the class for every n, by the route '{proof.route}'"
    if isinstance(proof.model, Recurrence) and proof.model.growth:
        checked = checked._replace(formula=f"{checked.formula}; {proof.model.growth}")
    return checked._replace(reason=reason, marks=marks)


def specification(statement: dict[str, Any], pause: Pause) -> Checked:
    """The system has one solution, and 1 plus its first unknown is the series of the class."""
    named, stated, given = fields(statement, "class", "specification", "proof", optional=_OF_MARKS)
    marks = _read_marks(statement)
    proof = _Proof(named, given, marks, pause)
    with step("the specification"):
        fields(proof.left)
        system = systems.read_system(typed(stated, Sequence[StatedEquation]))
        is_same = system == proof.require_model(System)
        require(is_same, "the specification is not the one that the route gives")
        require_one_solution(system.equations)
    reason = f"the system counts the class for every n, by the route '{proof.route}'"
    rows = tuple(expansion.first_rows(system.equations, SHOWN_TERMS, pause))
    terms, formula = tuple(map(sum, rows)), formulas.system(system.equations)
    return Checked(reason, formula, proof.conditions, terms, marks, rows if marks.by else None)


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
                ends.append(_followed(named, dict(half), marks, pause))
                used += conditions.of_proof({}, half)
    if ends:
        with step("the ends of the links"):
            (one, counted), (other, counted_too) = ends
            require(
                _is_same(one, other) and counted == counted_too,
                "the links do not lead to one class",
            )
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
    proof = _Proof(named, given, Marks(), pause, some=is_lower)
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
