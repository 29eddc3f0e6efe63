"""The one place that picks an engine.

The searches are asked first, in the order of ``engines.ENGINES``, and then the last resorts.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from permheap.engines.base import REDUCTIONS, Declined, Solution, Steering
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.statistics import Sums, sums_of
from permheap.planning import certifying
from permheap.planning.candidates import Candidate
from permheap.planning.effort import HUGE, effort_for, seconds_before_counting, within_memory
from permheap.planning.engines import Kind
from permheap.planning.links import steps_of
from permheap.planning.members import Members
from permheap.planning.roster import Choice, Roster, any_engine, last_resorts, searches
from permheap.planning.rounds import Rounds
from permheap.results.certifier import Certifier
from permheap.results.counts import Counts
from permheap.results.proof import Proof, Specification
from permheap.runtime.budget import limits, salvaging, time_left, winding_up
from permheap.runtime.errors import InputError, LimitError, NotApplicableError, quote
from permheap.runtime.work import SECOND

T = TypeVar("T")

_PARTING_SIZE, _PARTING_SECONDS = 9, 0.2  # for counting, after a stop that left less
_ALWAYS_SHORT = 13  # the size up to which no count is long
_LONG_COUNT = 4  # sizes past what takes a moment: then equivalent classes are worth a look
_TIME_TO_COMPARE = 20.0  # seconds, which a time limit must leave for that
_CLEAR_LEAD = 0.25  # of a size
_GLANCE, _TRIAL = SECOND, 0.5  # work for the searches, and then a share of what is cheap to count


def _consult(asker: Kind, subject: Any) -> Solution:
    """Return the series of a class by any other engine. Some must apply."""
    others = Planner(subject).rounds(
        lambda kind: searches(kind) and kind is not asker, lambda other: other.solution(WHOLE)
    )
    found = others.run(math.inf)
    assert found is not None
    return found[1]


def _ending_in(values: Iterator[T], stop: BaseException) -> Iterator[T]:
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

    def searches(self, refinement: Refinement, ask: Callable[[Candidate], T]) -> Rounds[T]:
        """Return a question, ready to be put to every search."""
        return Rounds(partial(self.roster.every_search, refinement), ask, self.roster.lock)

    def search(self, refinement: Refinement) -> Rounds[Solution]:
        """Return the search for a series, ready to be run."""
        return self.searches(refinement, lambda candidate: candidate.solution(refinement))

    def proof(
        self, candidate: Candidate, solution: Solution, refinement: Refinement, evidence: str | None
    ) -> Proof:
        """Return the proof of a solution. Without evidence, some is sought when it is saved."""
        return Proof(
            candidate.engine.name,
            solution.steps,
            candidate.symmetry,
            checkable=evidence is not None or solution.checkable,
            certifier=Certifier(self.subject, solution.series, evidence, refinement),
            cites=tuple(map(str, solution.cites)),
        )

    def specification(
        self, refinement: Refinement, method: str, certified: bool = False
    ) -> Specification | None:
        """Return the specification that this method found, or else any that was found."""
        for candidate in sorted(
            self.roster.made(refinement), key=lambda c: c.engine.name != method
        ):
            if found := candidate.engine.progress(refinement).specification:
                found = replace(found, steps=steps_of(candidate.links) + found.steps)
                if certified:
                    with self.roster.lock, suppress(Declined):
                        evidence = certifying.as_text(candidate.specification_evidence(refinement))
                        certifier = Certifier(self.subject, None, evidence, refinement)
                        return replace(found, certifier=certifier)
                return found
        return None

    # Counts

    def _last_resorts(self, refinement: Refinement, n: int) -> Iterable[Candidate]:
        """For a long count to size n, an equivalent class comes first if it is cheaper."""
        own = list(self.roster.candidates(last_resorts))
        if refinement != WHOLE or n <= _ALWAYS_SHORT or time_left() < _TIME_TO_COMPARE:
            return own
        others = list(self.roster.on_equivalents(lambda kind: kind.steerable, WHOLE))
        if not others or (reach := own[0].engine.reach(n)) >= n - _LONG_COUNT:
            return own
        best = max(others, key=lambda other: other.engine.reach(n))
        return [best] if best.engine.reach(n) > reach + _CLEAR_LEAD else own

    def _is_cheap(self, refinement: Refinement, n: int) -> bool:
        """Say whether the counter reaches size n in a moment. It keeps what it finds."""
        counter = self.rounds(
            lambda kind: kind.steerable, lambda c: c.counts(refinement, n, _TRIAL)
        )
        found = counter.run(math.inf)
        return found is not None and sum(1 for _ in found[1]) > n

    def _searched(
        self, searches: Rounds[T], effort: float, refinement: Refinement, n: int
    ) -> tuple[Candidate, T] | None:
        """With a statistic or a filter the counter is often polynomial. So it has an early turn."""
        seconds = seconds_before_counting()
        glance = _GLANCE if refinement.up_to is None else 0  # only the counter gains from a cut
        if refinement != WHOLE and effort > glance:
            found = searches.run(glance, seconds / 2)
            if found or not searches.is_open() or self._is_cheap(refinement, n):
                return found
        return searches.run(effort, seconds)

    def _answer(
        self,
        ask: Callable[[Candidate], T],
        refinement: Refinement,
        n: int = 0,
        search: bool = True,
    ) -> tuple[Candidate, T]:
        """Return the first answer: from the searches, and failing those from a last resort.

        They get the effort that size n is worth.
        """
        effort, sure = effort_for(n, refinement) if search else 0, search and n >= HUGE
        first = self.searches(refinement, ask)
        last = Rounds(partial(self._last_resorts, refinement, n), ask, self.roster.lock)
        if any(map(last_resorts, self.roster.kinds)):
            found = self._searched(first, within_memory(effort), refinement, n)
        else:
            found = first.run(math.inf)
        if not found and sure:
            found = first.run(math.inf, sure=True)
        if found := found or last.run(math.inf):
            return found
        tried = sorted((*first.attempts, *last.attempts), key=lambda a: a.symmetry == "identity")
        raise NotApplicableError(f"the method '{self.method}' does not apply: {tried[-1].reason}")

    def _counts(
        self, candidate: Candidate, refinement: Refinement, n: int, steering: Steering
    ) -> Counts[Any]:
        steered = steering != Steering() and candidate.engine.steerable
        values = candidate.counts(refinement, n, steering=steering if steered else None)
        return Counts(candidate.engine.name, values, steered, candidate.counting_cites(refinement))

    def _require_steerable(self, refinement: Refinement, steering: Steering) -> None:
        if steering.reductions not in REDUCTIONS:
            known = ", ".join(REDUCTIONS)
            raise InputError(f"unknown reductions {quote(steering.reductions)}; use {known}")
        if steering.scratch is not None and steering.scheduler is not None:
            raise InputError("give a scratch folder or a scheduler: Dask's workers have their own")
        if steering != Steering() and not any(kind.steerable for kind in self.roster.kinds):
            raise NotApplicableError(
                "directions, reductions and checkpoints are for counts by insertion, "
                "and so are a scratch folder and a scheduler"
            )
        if steering.stores and (refinement != WHOLE or steering.reductions != "all"):
            raise NotApplicableError(
                "checkpoints, a scratch folder and a scheduler are for plain counts by insertion"
            )

    def _steered(self, refinement: Refinement, n: int, steering: Steering) -> Counts[Any]:
        candidate = next(self.roster.candidates(lambda kind: kind.steerable))
        try:
            return self._counts(candidate, refinement, n, steering)
        except Declined as why:
            needs = "needs a one-line basis" if refinement == WHOLE else "does not apply"
            raise NotApplicableError(f"the counter {needs}: {why}") from None

    def counts(
        self, refinement: Refinement, n: int, steering: Steering | None = None, search: bool = True
    ) -> Counts[Any]:
        """Count each size 0..n: terms, or with a statistic rows."""
        steering = steering or Steering()
        self._require_steerable(refinement, steering)
        if steering.names_the_counter:
            return self._steered(refinement, n, steering)
        ask = partial(self._counts, refinement=refinement, n=n, steering=steering)
        try:
            return self._answer(ask, refinement, n, search)[1]
        except (LimitError, KeyboardInterrupt) as stop:
            parting = self.parting_counts(refinement, n)
            return replace(parting, values=_ending_in(parting.values, stop))

    def sums(self, refinement: Refinement, n: int, share: float | None = None) -> Counts[Sums]:
        """Sum the powers of a statistic at each size 0..n; with a share, only the cheap ones."""
        try:
            candidate, values = self._answer(
                lambda c: c.sums(refinement, n, share), refinement, 0 if share else n
            )
        except (LimitError, KeyboardInterrupt) as stop:
            parting = self.parting_counts(refinement, n)
            return replace(parting, values=_ending_in(map(sums_of, parting), stop))
        return Counts(candidate.engine.name, values, cites=candidate.counting_cites(refinement))

    def cheap_counts(self, refinement: Refinement, n: int, share: float = 1) -> Counts[Any]:
        """Count each size 0..n, or as many as take this share of a few seconds, with no search."""
        candidate, values = self._answer(lambda c: c.counts(refinement, n, share), refinement)
        return Counts(candidate.engine.name, values, cites=candidate.counting_cites(refinement))

    def count(self, refinement: Refinement, n: int, steering: Steering) -> Counts[int]:
        """Count size n alone. If that is stopped, the error has the counts of smaller sizes."""
        self._require_steerable(refinement, steering)

        def ask(candidate: Candidate) -> tuple[Callable[[], int], bool]:
            if not candidate.engine.last_resort:
                return candidate.count(refinement, n), False
            counts = self._counts(candidate, refinement, n, steering)
            return partial(self._last_of, counts), counts.steered

        with salvaging(lambda: self.parting_counts(refinement, n).skipping(self.subject.first)):
            candidate, (count, steered) = self._answer(ask, refinement, n)
        cites = candidate.counting_cites(refinement)
        return Counts(candidate.engine.name, iter([count()]), steered, cites)

    def _last_of(self, counts: Counts[int]) -> int:
        known: list[int] = []
        with salvaging(lambda: replace(counts, values=iter(known[self.subject.first :]))):
            for term in counts:
                known.append(term)
        return known[-1]

    def parting_counts(self, refinement: Refinement, n: int) -> Counts[Any]:
        """Return the first counts, which cost nothing, after a stop.

        Long patterns can make every engine slow, so they are set aside for the sizes below theirs.
        """
        found: list[tuple[Candidate, list[Any]]] = [
            (candidate, list(candidate.engine.progress(refinement).terms))
            for candidate in self.roster.made(refinement)
        ]
        small = min(n, _PARTING_SIZE)
        stages: list[tuple[int, Choice]] = [(small, last_resorts)]
        if (below_the_longest := min(n, self.subject.largest - 1)) > small:
            stages.append((below_the_longest, any_engine))
        for size, chosen in stages:
            ask = partial(Candidate.counts, refinement=refinement, n=size)
            with winding_up(), suppress(LimitError, InputError), limits(time=_PARTING_SECONDS):
                if answer := Planner(self.subject.up_to(size)).rounds(chosen, ask).run(0):
                    found.append((answer[0], []))
                    found[-1][1].extend(answer[1])
        if not any(values for _, values in found):
            return Counts(self.method, iter(()))
        best, values = max(found, key=lambda item: len(item[1]))
        return Counts(best.engine.name, iter(values), cites=best.counting_cites(refinement))


def other_route(subject: Any, refinement: Refinement) -> str:
    """Return evidence for the series of a class, by whichever route is first to give some."""
    return certifying.searched(Planner(subject).roster, refinement)
