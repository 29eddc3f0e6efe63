"""From a class to its generating function: a proof, or else terms and a guess."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING, Any

from permheap.classes.guessing import from_terms
from permheap.classes.planner import Log, Planner, usual_effort
from permheap.perms.refinement import Refinement
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Step
from permheap.runtime.budget import limits, time_left
from permheap.runtime.errors import InputError, LimitError

if TYPE_CHECKING:
    from permheap.notation.claims.statements import Claimed

_SHOWN_TERMS = 21  # the size up to which a proved series is expanded
_SHOWN_ROWS = 8  # where there is no series
_GUESS_SIZE = 100  # unasked, a guess rests on no more terms than this
_AMPLE_MARGIN = 25  # spare terms at which counting for a guess stops early
_TIME_TO_GUESS = 8.0  # seconds that counting for a guess may take from a timed search
_TIME_TO_ANSWER = 1.0  # seconds of a time limit that a search leaves, to write the answer in


def _read(claim: str, refinement: Refinement) -> "Claimed":
    from permheap.notation.claims.reading import read_claim

    if not isinstance(claim, str):
        raise InputError("a claim must be text")
    if refinement.by:
        raise InputError(
            "a claim is about a series in one variable, so it cannot go with a statistic"
        )
    return read_claim(claim)


class Solving:
    """One request for a series. ``known()`` is the best answer at any moment, even after a stop.

    The searches first get their usual effort. If they fail, terms are counted and a formula is
    guessed. Then the searches go on: for ``search`` seconds, and without end if they are sure.
    """

    def __init__(
        self, planner: Planner, refinement: Refinement, n: int | None, claim: str | None = None
    ) -> None:
        self._planner, self._refinement, self._n = planner, refinement, n
        self._claimed = None if claim is None else _read(claim, refinement)
        self._log: Log = {}
        self._terms: list[Any] = []
        self._answer = GeneratingFunction(method=planner.method)

    def known(self) -> GeneratingFunction:
        """Return all that is known so far."""
        answer, whole = self._answer, self._refinement == Refinement()
        specification = self._planner.specification(answer.method) if whole else None
        unsolved = specification.steps if specification and not answer.proof else ()
        return replace(
            answer,
            derivation=unsolved + answer.derivation,
            specification=specification,
            terms=tuple(self._terms if self._n is None else self._terms[: self._n + 1]),
            subject=self._planner.subject,
            refinement=self._refinement,
            attempts=tuple(self._log.values()),
        )

    def salvaged(self) -> GeneratingFunction:
        """Return all that is known after a stop, with at least the terms that cost nothing."""
        planner, refinement = self._planner, self._refinement
        if self._answer.series is None and not refinement.by:
            if refinement == Refinement() and len(planner.counted()) > len(self._terms):
                self._answer = replace(self._answer, method="insertion")
                self._terms = planner.counted()
            self._terms = max(self._terms, planner.parting_terms(refinement, self._n), key=len)
        self._terms = self._terms or [(1,) if refinement.by else 1]
        return replace(self.known(), stopped=True)

    def _collect(self, values: Iterable[Any]) -> None:
        for value in islice(values, len(self._terms), None):
            self._terms.append(tuple(value) if self._refinement.by else value)

    def _prove(self, effort: float, certain: bool = False) -> bool:
        found = self._planner.prove(self._refinement, effort, self._log, certain)
        if found:
            series, proof = found[0].series, found[1]
            self._answer = GeneratingFunction(
                method=proof.method, series=series, derivation=proof.steps, proof=proof
            )
        return bool(found)

    def _count_rows(self) -> None:
        counts = self._planner.rows(self._refinement, _SHOWN_ROWS if self._n is None else self._n)
        why = Step("No two-variable series is known for this class.")
        self._answer = GeneratingFunction(method=counts.method, derivation=(why,))
        self._collect(counts)

    def _guess(self, seconds: float) -> None:
        # A class looks like a larger one until its largest pattern bites. An involution, or a
        # member of full support, may need twice as many entries to hold that pattern.
        sizes = [self._planner.subject.largest, *(len(s.pattern) for s in self._refinement.shapes)]
        trusted = max(sizes) * (2 if self._refinement.filters else 1)
        if self._n is not None:
            counts = self._planner.terms(self._refinement, self._n, search=False)
            self._answer = GeneratingFunction(method=counts.method)
            self._collect(counts)
            self._answer = from_terms(self._terms, counts.method, trusted)
        if self._answer.series is None and len(self._terms) <= _GUESS_SIZE:
            self._guess_cheaply(trusted, monotonic() + seconds)

    def _guess_cheaply(self, trusted: int, deadline: float) -> None:
        """Guess from the terms that take a few seconds, if those are more than are known.

        No size is begun after the deadline.
        """
        counts = self._planner.cheap_terms(self._refinement, max(_GUESS_SIZE, 3 * trusted))
        asked = len(self._terms)
        self._answer = self._answer if asked else GeneratingFunction(method=counts.method)
        for size, term in islice(enumerate(counts), asked, None):
            self._terms.append(term)
            if size >= max(3 * trusted, 1) and size % 10 == 0:
                early = from_terms(self._terms, counts.method, trusted)
                if (early.spare_terms or 0) >= _AMPLE_MARGIN:
                    self._answer = early
                    return
            if monotonic() > deadline:
                break
        if len(self._terms) > asked:
            self._answer = from_terms(self._terms, counts.method, trusted)

    def _search_until(self, deadline: float) -> None:
        if (seconds := min(deadline - monotonic(), time_left() - _TIME_TO_ANSWER)) > 0:
            with suppress(LimitError), limits(time=seconds):
                self._prove(math.inf)
        if not self._answer.proof:
            self._prove(math.inf, certain=True)

    def run(self, search: float | None) -> None:
        """Find the answer."""
        deadline = monotonic() + (search or 0)
        if not self._prove(0 if search == 0 else usual_effort()):
            goes_on = search != 0 and any(t.outcome == "ran out" for t in self._log.values())
            if self._refinement.by:
                self._count_rows()
            else:
                self._guess(_TIME_TO_GUESS if search and goes_on else math.inf)
            if goes_on:
                self._search_until(deadline)
        if self._answer.proof and self._answer.series:
            last = _SHOWN_TERMS if self._n is None else self._n
            del self._terms[last + 1 :]
            self._collect(self._answer.series.up_to(last))

    def check(self) -> None:
        """Compare the answer with the other methods."""
        from permheap.classes.checking import checks

        for done in checks(self.known()):
            self._answer = replace(self._answer, checks=(*self._answer.checks, done))

    def judge(self, index: str, offset: int) -> None:
        """Compare the answer with the claim, if there is one."""
        if self._claimed:
            from permheap.classes.judging import judge

            verdict = judge(self._claimed, self.known(), index, offset)
            self._answer = replace(self._answer, claim=verdict)
