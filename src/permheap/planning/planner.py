"""The one place that picks an engine.

The searches are asked first, in the order of ``engines.ENGINES``, and then the last resorts.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from permheap.engines.base import Declined, Solution, Steering
from permheap.perms.refinement import WHOLE, Refinement
from permheap.planning import certifying
from permheap.planning.candidates import Candidate
from permheap.planning.effort import HUGE, effort_for, seconds_before_counting, within_memory
from permheap.planning.engines import Kind
from permheap.planning.members import Members
from permheap.planning.roster import Choice, Roster, any_engine, last_resorts, searches
from permheap.planning.rounds import Rounds
from permheap.results.certifier import Certifier
from permheap.results.counts import Counts
from permheap.results.proof import Proof, Specification
from permheap.runtime.budget import limits, salvaging, winding_up
from permheap.runtime.errors import InputError, LimitError, NotApplicableError

T = TypeVar("T")

_PARTING_SIZE, _PARTING_SECONDS = 9, 0.2  # for counting, after a stop that left less


def _consult(asker: Kind, subject: Any) -> Solution:
    """Return the series of a class by any other engine. Some must apply."""
    others = Planner(subject).rounds(
        lambda kind: searches(kind) and kind is not asker, lambda other: other.solution(WHOLE)
    )
    found = others.run(math.inf)
    assert found is not None
    return found[1]


def _ending_in(values: list[T], stop: BaseException) -> Iterator[T]:
    yield from values
    raise stop


class Planner:
    """Puts questions about one class to the engines, or to those of one method."""

    def __init__(self, subject: Any, method: str = "auto") -> None:
        self.subject, self.method = subject, method
        self.roster = self.new_roster()
        self.members = Members(self.roster, self.new_roster)

    def new_roster(self) -> Roster:
        """Return engines that have found nothing yet."""
        return Roster(self.subject, self.method, lambda asker: partial(_consult, asker))

    def rounds(self, chosen: Choice, ask: Callable[[Candidate], T]) -> Rounds[T]:
        """Return a question, ready to be put to some engines."""
        return Rounds(partial(self.roster.candidates, chosen), ask, self.roster.lock)

    # Series

    def search(self, refinement: Refinement) -> Rounds[Solution]:
        """Return the search for a series, ready to be run."""

        def candidates() -> Iterator[Candidate]:
            yield from self.roster.candidates(searches)
            if refinement == Refinement(connected=True):
                yield from self.roster.through_summands(searches)

        return Rounds(candidates, lambda c: c.solution(refinement), self.roster.lock)

    def proof(
        self, candidate: Candidate, solution: Solution, refinement: Refinement, evidence: str | None
    ) -> Proof:
        """Return the proof of a solution."""
        certifier = None
        if evidence is not None or refinement == WHOLE:
            series: Any = solution.series
            certifier = Certifier(self.subject, series, evidence, refinement)
        return Proof(
            candidate.engine.name,
            solution.steps,
            candidate.symmetry,
            checkable=evidence is not None or (solution.checkable and refinement == WHOLE),
            certifier=certifier,
            cites=tuple(map(str, solution.cites)),
        )

    def specification(self, method: str, certified: bool = False) -> Specification | None:
        """Return the specification that this method found, or else any that was found."""
        for candidate in sorted(self.roster.made(), key=lambda c: c.engine.name != method):
            if found := candidate.engine.progress().specification:
                if certified:
                    with self.roster.lock, suppress(Declined):
                        evidence = certifying.as_text(candidate.specification_evidence())
                        return replace(found, certifier=Certifier(self.subject, None, evidence))
                return found
        return None

    # Counts

    def _answer(
        self, ask: Callable[[Candidate], T], effort: float, sure: bool = False
    ) -> tuple[Candidate, T]:
        """Return the first answer: from the searches, and failing those from a last resort."""
        first, last = self.rounds(searches, ask), self.rounds(last_resorts, ask)
        if any(map(last_resorts, self.roster.kinds)):
            found = first.run(within_memory(effort), seconds_before_counting())
        else:
            found = first.run(math.inf)
        if not found and sure:
            found = first.run(math.inf, sure=True)
        if found := found or last.run(math.inf):
            return found
        reasons = [a.reason for a in (*first.attempts, *last.attempts) if a.symmetry == "identity"]
        raise NotApplicableError(f"the method '{self.method}' does not apply: {reasons[-1]}")

    def _counts(
        self, candidate: Candidate, refinement: Refinement, n: int, steering: Steering
    ) -> Counts[Any]:
        if steering != Steering() and candidate.engine.steerable:
            return Counts(candidate.engine.name, candidate.engine.steered_terms(n, steering), True)
        return Counts(candidate.engine.name, candidate.counts(refinement, n))

    def _require_steerable(self, refinement: Refinement, steering: Steering) -> None:
        if steering.scratch is not None and steering.scheduler is not None:
            raise InputError("give a scratch folder or a scheduler: Dask's workers have their own")
        if steering != Steering() and (
            refinement != WHOLE or not any(kind.steerable for kind in self.roster.kinds)
        ):
            raise NotApplicableError(
                "directions and checkpoints are for plain counts by insertion, "
                "and so are a scratch folder and a scheduler"
            )

    def _steered(self, n: int, steering: Steering) -> Counts[int]:
        """A direction or a checkpoint asks for the engine that can be steered."""
        candidate = next(self.roster.candidates(lambda kind: kind.steerable))
        try:
            return self._counts(candidate, WHOLE, n, steering)
        except Declined as why:
            raise NotApplicableError(f"the counter needs a one-line basis: {why}") from None

    def counts(
        self, refinement: Refinement, n: int, steering: Steering | None = None, search: bool = True
    ) -> Counts[Any]:
        """Count each size 0..n: terms, or with a statistic rows."""
        steering = steering or Steering()
        self._require_steerable(refinement, steering)
        if steering.direction is not None or steering.checkpoint is not None:
            return self._steered(n, steering)
        ask = partial(self._counts, refinement=refinement, n=n, steering=steering)
        try:
            return self._answer(ask, effort_for(n) if search else 0, search and n >= HUGE)[1]
        except (LimitError, KeyboardInterrupt) as stop:
            method, values = self.parting_counts(refinement, n)
            return Counts(method, _ending_in(values, stop))

    def cheap_counts(self, refinement: Refinement, n: int, share: float = 1) -> Counts[Any]:
        """Count each size 0..n, or as many as take this share of a few seconds, with no search."""
        candidate, values = self._answer(lambda c: c.counts(refinement, n, share), 0)
        return Counts(candidate.engine.name, values)

    def count(self, refinement: Refinement, n: int, steering: Steering) -> Counts[int]:
        """Count size n alone. If that is stopped, the error has the counts of smaller sizes."""
        self._require_steerable(refinement, steering)

        def ask(candidate: Candidate) -> tuple[Callable[[], int], bool]:
            if not candidate.engine.last_resort:
                return candidate.count(refinement, n), False
            counts = self._counts(candidate, refinement, n, steering)
            return partial(self._last_of, counts), counts.steered

        with salvaging(lambda: self._from_the_first(*self.parting_counts(refinement, n))):
            candidate, (count, steered) = self._answer(ask, effort_for(n), n >= HUGE)
        return Counts(candidate.engine.name, iter([count()]), steered)

    def _from_the_first(self, method: str, terms: list[int]) -> Counts[int]:
        return Counts(method, iter(terms[self.subject.first :]))

    def _last_of(self, counts: Counts[int]) -> int:
        known: list[int] = []
        with salvaging(lambda: self._from_the_first(counts.method, known)):
            for term in counts:
                known.append(term)
        return known[-1]

    def parting_counts(self, refinement: Refinement, n: int) -> tuple[str, list[Any]]:
        """Return a method and the first counts, which cost nothing, after a stop.

        Long patterns can make every engine slow, so they are set aside for the sizes below theirs.
        """
        found: list[tuple[str, list[Any]]] = [(self.method, [])]
        if refinement == WHOLE:
            found += [(c.engine.name, list(c.engine.progress().terms)) for c in self.roster.made()]
        small = min(n, _PARTING_SIZE)
        stages: list[tuple[int, Choice]] = [(small, last_resorts)]
        if (below_the_longest := min(n, self.subject.largest - 1)) > small:
            stages.append((below_the_longest, any_engine))
        for size, chosen in stages:
            ask = partial(Candidate.counts, refinement=refinement, n=size)
            with winding_up(), suppress(LimitError, InputError), limits(time=_PARTING_SECONDS):
                if answer := Planner(self.subject.up_to(size)).rounds(chosen, ask).run(0):
                    values: list[Any] = []
                    found.append((answer[0].engine.name, values))
                    values.extend(answer[1])
        return max(found, key=lambda item: len(item[1]))


def other_route(subject: Any, refinement: Refinement) -> str:
    """Return evidence for the series of a class, by whichever route is first to give some."""
    return certifying.searched(Planner(subject).roster, refinement)
