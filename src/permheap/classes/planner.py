"""The one place that picks an engine.

``ENGINES`` is the order of preference. Each engine is tried on the images of the class that it
tells apart, and its answer is mapped back. The searches take turns, with an allowance of work that
doubles each round, so none waits for another to fail at length.
"""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from permheap.classes import connected, symmetry
from permheap.classes.certifying import Certifier
from permheap.engines import forms
from permheap.engines.automaton import Automaton
from permheap.engines.base import Declined, Engine, Evidence, Lister, Solution, Steering
from permheap.engines.factorial import Factorial
from permheap.engines.generate import Generate
from permheap.engines.insertion import Counter, Regular
from permheap.engines.simples import Simples
from permheap.engines.spine import Spine
from permheap.engines.templates import Templates
from permheap.engines.theorems import Theorems
from permheap.perms.oneline import OneLine, undo_symmetry
from permheap.perms.ranking import Ranking
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.results.counts import Counts
from permheap.results.proof import Attempt, Proof, Specification, Step
from permheap.runtime.budget import limits, memory_limit, time_limit, winding_up
from permheap.runtime.errors import InputError, LimitError, NotApplicableError, quote
from permheap.runtime.locks import PatientLock
from permheap.runtime.work import SECOND, OutOfWork, allowance, hoarding
from permheap.series.base import Series

ENGINES: tuple[type[Engine], ...] = (
    Factorial,
    Theorems,
    Automaton,
    Regular,
    Spine,
    Templates,
    Simples,
    Counter,
    Generate,
)
METHODS = ("auto", *dict.fromkeys(engine.name for engine in ENGINES))

USUAL_EFFORT = 8 * SECOND  # for all the searches together
_FIRST_ALLOWANCE = SECOND // 4
_BEHIND = 5  # behind a search that is sure to end, a turn is so many times shorter
_SMALL = 20  # up to this size, the counter is asked before any search
_HUGE = 1000  # from this size on, a search that is sure to end is never given up
_SAMPLED_BY_COUNTER = 24
_BYTES_TO_START, _BYTES_FOR_A_SECOND = 150 << 20, 25 << 20  # of a search
_PARTING_TERMS, _PARTING_SECONDS = 9, 0.2  # counted after a stop that left fewer

T = TypeVar("T")


@dataclass(eq=False)
class Candidate:
    """An engine, on the image of the class under a symmetry. ``steps`` lead to that image."""

    engine: Engine
    symmetry: str
    steps: tuple[Step, ...] = ()
    links: tuple[Evidence, ...] = ()

    def evidence(self) -> Evidence:
        """Return the engine's proof for the checker, with the links that lead to its image."""
        found = self.engine.evidence()
        return found | {"links": [*self.links, *found["links"]]}


Log = dict[Candidate, Attempt]


def effort_for(n: int) -> float:
    """Return the work that is worth spending on searches, if only size n is wanted.

    The counter's work at least doubles with each size, so this keeps to a small share of it.
    """
    if n <= _SMALL:
        return 0
    return min(SECOND / 200 * 2 ** min(n - _SMALL, 20), usual_effort())


def usual_effort() -> float:
    """Return the work to spend on searches before counting; less under a tight limit."""
    by_memory = max((memory_limit() - _BYTES_TO_START) / _BYTES_FOR_A_SECOND, 0.5)
    return min(USUAL_EFFORT, min(time_limit() / 4, by_memory) * SECOND)


def consult(subject: Subject, method: str) -> Solution:
    """Return the series of a class by one method, which must apply."""
    return Planner(subject, method).answer(lambda c: c.engine.solution(Refinement()), math.inf)[1]


class Planner:
    """Puts questions about one class to the engines, or to those of one method."""

    def __init__(self, subject: Subject, method: str = "auto") -> None:
        if method not in METHODS:
            raise InputError(f"unknown method {quote(method)}; use {', '.join(METHODS)}")
        self.subject, self.method = subject, method
        self._kinds = [kind for kind in ENGINES if method in ("auto", kind.name)]
        self._made: dict[tuple[type[Engine], str], Candidate | None] = {}
        self._lock = PatientLock()  # engines keep state, and threads may share an ``Av``

    def _make(self, kind: type[Engine], name: str) -> Candidate | None:
        asked = self.method != "auto"
        if name == "identity":
            return Candidate(kind(self.subject, asked, consult), name)
        try:
            basis, steps, links = forms.one_line(self.subject)
        except Declined:
            return None  # heap patterns have no image under a mirror
        image = Subject(basis).image(name)
        if image in map(Subject(basis).image, kind.symmetries[: kind.symmetries.index(name)]):
            return None
        step = Step(f"The symmetry '{name}' maps the class to Av({forms.named(image.basis)}).")
        link = {"link": "symmetry", "name": name}
        return Candidate(kind(image, asked, consult), name, (*steps, step), (*links, link))

    def _candidates(self, kinds: Sequence[type[Engine]]) -> Iterator[Candidate]:
        for kind in kinds:
            for name in kind.symmetries:
                if (kind, name) not in self._made:
                    self._made[kind, name] = self._make(kind, name)
                if candidate := self._made[kind, name]:
                    yield candidate

    def _rounds(
        self, kinds: Sequence[type[Engine]], ask: Callable[[Candidate], T], effort: float, log: Log
    ) -> tuple[Candidate, T] | None:
        """Give the candidates turns until one answers, all decline, or the effort is spent."""
        turn, pending = min(_FIRST_ALLOWANCE, effort / 2), self._candidates(kinds)
        with self._lock, hoarding():
            while True:
                waiting: list[Candidate] = []
                for candidate in pending:
                    name = candidate.engine.name, candidate.symmetry
                    behind = any(other.engine.certain for other in waiting)
                    with allowance(min(turn / _BEHIND if behind else turn, effort)) as granted:
                        try:
                            found = ask(candidate)
                        except Declined as why:
                            log[candidate] = Attempt(*name, "declined", str(why))
                        except OutOfWork:
                            log[candidate] = Attempt(*name, "ran out", "the search did not end")
                            waiting.append(candidate)
                        else:
                            log[candidate] = Attempt(*name, "answered")
                            return candidate, found
                    effort -= granted.spent
                if not waiting or effort <= 0:
                    return None
                turn, pending = 2 * turn, iter(waiting)

    def answer(
        self, ask: Callable[[Candidate], T], effort: float, log: Log | None = None, n: int = 0
    ) -> tuple[Candidate, T]:
        """Return the first answer: from the searches, and failing those from a last resort."""
        log = {} if log is None else log
        searches = [kind for kind in self._kinds if not kind.last_resort]
        resorts = [kind for kind in self._kinds if kind.last_resort]
        sure = [kind for kind in searches if kind.certain and n >= _HUGE]
        for kinds, work in ((searches, effort if resorts else math.inf), (sure, math.inf)):
            if found := self._rounds(kinds, ask, work, log):
                return found
        if found := self._rounds(resorts, ask, math.inf, log):
            return found
        reason = [a.reason for a in log.values() if a.symmetry == "identity"][-1]
        raise NotApplicableError(f"the method '{self.method}' does not apply: {reason}")

    def prove(
        self, refinement: Refinement, effort: float, log: Log, certain: bool = False
    ) -> tuple[Solution, Proof] | None:
        """Return the series with its proof, if found. With ``certain``, only sure searches run."""

        def ask(candidate: Candidate) -> Solution:
            _require_carried(candidate, refinement)
            flipped = refinement.by and symmetry.mirrors(candidate.symmetry)
            if flipped and refinement.by != "descents":
                raise Declined(f"mirroring the {refinement.by} does not keep a series algebraic")
            found = candidate.engine.solution(refinement)
            if flipped and not isinstance(found.series, Series):
                step = Step("Back in the class, descents and ascents change places.")
                return Solution(found.series.mirrored(), (*found.steps, step))
            return found

        kinds = [k for k in self._kinds if not k.last_resort and (k.certain or not certain)]
        if refinement == Refinement(connected=True) and connected.applies(self.subject):
            own = self._rounds([k for k in kinds if k is Automaton], ask, effort, log)
            if not own and (whole := self.prove(Refinement(), effort, log, certain)):
                return connected.from_whole(*whole)
        if not (found := self._rounds(kinds, ask, effort, log)):
            return None
        candidate, solution = found
        steps = candidate.steps + solution.steps
        proof = Proof(candidate.engine.name, steps, candidate.symmetry)
        if refinement == Refinement() and isinstance(solution.series, Series):
            evidence = self._lock.around(candidate.evidence)
            certifier = Certifier(self.subject, solution.series, evidence)
            proof = replace(proof, checkable=solution.checkable, certifier=certifier)
        return solution, proof

    def evidence(self, effort: float) -> Evidence | None:
        """Return a proof for the checker, by whichever route is first to give one."""
        kinds = [kind for kind in self._kinds if not kind.last_resort]
        found = self._rounds(kinds, Candidate.evidence, effort, {})
        return found[1] if found else None

    def _counts(
        self, ask: Callable[[Engine], Iterator[int]], refinement: Refinement, effort: float, n: int
    ) -> Counts[int]:
        def carried(candidate: Candidate) -> Iterator[int]:
            _require_carried(candidate, refinement)
            return ask(candidate.engine)

        candidate, values = self.answer(carried, effort, n=n)
        return Counts(candidate.engine.name, values)

    def terms(self, refinement: Refinement, n: int, search: bool = True) -> Counts[int]:
        """Count each size 0..n."""
        effort = effort_for(n) if search else 0
        try:
            return self._counts(lambda e: e.terms(refinement, n), refinement, effort, n * search)
        except (LimitError, KeyboardInterrupt) as stop:
            return Counts(Generate.name, _ending_in(self.parting_terms(refinement, n), stop))

    def parting_terms(self, refinement: Refinement, n: int | None) -> list[int]:
        """Return the first few terms, which cost nothing, after a limit has stopped a search."""
        last, terms = _PARTING_TERMS if n is None else min(n, _PARTING_TERMS), list[int]()
        engine = Generate(self.subject.up_to(last), True, consult)
        with winding_up(), suppress(LimitError), limits(time=_PARTING_SECONDS):
            terms.extend(engine.terms(refinement, last))
        return terms

    def cheap_terms(self, refinement: Refinement, n: int) -> Counts[int]:
        """Count each size 0..n, or as many as take a few seconds, with no further search."""
        return self._counts(lambda e: e.cheap_terms(refinement, n), refinement, 0, 0)

    def count(self, refinement: Refinement, n: int) -> Counts[int]:
        """Count size n alone."""
        return self._counts(lambda e: e.count(refinement, n), refinement, effort_for(n), n)

    def rows(self, refinement: Refinement, n: int) -> Counts[list[int]]:
        """Count each size 0..n by a statistic."""

        def ask(candidate: Candidate) -> Iterator[list[int]]:
            _require_carried(candidate, refinement)
            rows = candidate.engine.rows(refinement, n)
            if not symmetry.mirrors(candidate.symmetry):
                return rows
            by = str(refinement.by)
            return (symmetry.mirrored_row(row, by, size) for size, row in enumerate(rows))

        candidate, rows = self.answer(ask, effort_for(n))
        return Counts(candidate.engine.name, rows)

    def samples(self, n: int, count: int, rng: random.Random) -> Iterator[OneLine]:
        """Yield independent, exactly uniform members of size n >= 1.

        Small ones come from the engine that lists the class, which needs no search.
        """
        if n <= _SAMPLED_BY_COUNTER:
            return self._listed(lambda lister: lister.samples(n, count, rng))
        candidate, drawn = self.answer(
            lambda c: c.engine.samples(n, count, rng), effort_for(n), n=n
        )
        return (undo_symmetry(candidate.symmetry, w) for w in self._lock.stepping(drawn))

    def _listed(self, ask: Callable[[Lister], T]) -> T:
        """Ask the engine that fixes the order of this class's members; never on an image."""

        for kind in self._kinds:
            engine = next(self._candidates([kind])).engine
            if not isinstance(engine, Lister):
                continue
            try:
                with self._lock:
                    return ask(engine)
            except Declined:
                continue
        raise AssertionError("the last engine lists any class")

    def members(self, n: int) -> Iterator[OneLine]:
        """Yield the members of size n >= 1, in the documented order."""
        return self._listed(lambda lister: lister.members(n))

    def ranking(self, n: int) -> Ranking:
        """Number the members of size n >= 1 in that order."""
        return self._listed(lambda lister: lister.ranking(n))

    def steered_terms(self, n: int, steering: Steering) -> Counts[int]:
        """Count with the counter itself, as the user steers it."""
        counter = Counter(self.subject, True, consult)
        try:
            return Counts(counter.name, counter.steered_terms(n, steering))
        except Declined as why:
            raise NotApplicableError(f"the counter needs a one-line basis: {why}") from None

    def _engines(self) -> list[Engine]:
        made = list(self._made.values())  # in one step, as another thread may add to them
        return [candidate.engine for candidate in made if candidate]

    def specification(self, method: str) -> Specification | None:
        """Return the specification that this method found, or else any that was found."""
        engines = sorted(self._engines(), key=lambda engine: engine.name != method)
        return next((e.specification for e in engines if e.specification), None)

    def counted(self) -> list[int]:
        """Return the most terms that an unfinished proof has counted."""
        return max((engine.counted for engine in self._engines()), key=len, default=[])


def _ending_in(terms: list[int], stop: BaseException) -> Iterator[int]:
    yield from terms
    raise stop


def _require_carried(candidate: Candidate, refinement: Refinement) -> None:
    if refinement.needs_members and not isinstance(candidate.engine, Generate):
        raise Declined("only the members themselves show this statistic or filter")
    if not symmetry.carries(candidate.symmetry, refinement):
        raise Declined("this symmetry does not keep the statistic or the filter")


def warm_up() -> None:
    """Load the counter's kernel now. From then on every count in this process starts on it."""
    from permheap.engines.insertion import layout, native

    native.load(layout.WIDTHS[0])
