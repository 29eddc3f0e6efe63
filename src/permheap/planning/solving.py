"""From a class to its generating function: a proof, or else terms and a guess.

The stages come in a fixed order, and each keeps what the earlier ones found. So more time, or a
larger n, only adds to the answer.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from typing import TYPE_CHECKING, Any

from permheap.engines.base import Solution
from permheap.perms.refinement import Refinement
from permheap.planning import certifying
from permheap.planning.candidates import Candidate
from permheap.planning.effort import USUAL_EFFORT, seconds_before_counting, within_memory
from permheap.planning.guessing import first_failure, from_rows, from_terms, trusted_from
from permheap.planning.planner import Planner
from permheap.results.counts import Counts
from permheap.results.generating_function import Check, GeneratingFunction
from permheap.results.proof import Claim, Step
from permheap.runtime.budget import for_at_most, time_left, time_limit
from permheap.runtime.errors import InputError
from permheap.runtime.work import SECOND
from permheap.series.base import is_of_integers

if TYPE_CHECKING:
    from permheap.notation.claims.statements import Claimed

SHOWN_TERMS = 21  # the size up to which a proved series is expanded
_LEAST_ROWS = 8  # where there is no proof
_GUESS_SIZE, _GUESS_ROWS = 100, 40  # unasked, a guess rests on no more terms or rows than this
_AMPLE_MARGIN = 25  # spare terms at which counting for a guess stops early
_IN_A_ROW = 3  # times as many, if they are numbers in rows
_GLANCE = SECOND  # of work: a proof that takes no more is not kept waiting for the terms
_FIRST_SHARE = 0.01  # of the cheap work, for the terms that come before the rest of the search
_SHARE_TO_GUESS = 1 / 5  # of a time limit, which counting for a guess may take from a search
_MOST_RESERVED = 8.0  # seconds at the end of a search, to count from a specification
_TIME_TO_ANSWER = 1.0  # seconds of a time limit that a search leaves, to write the answer in
_TIME_AFTER_A_STOP = 1.0  # seconds for a guess from the last terms, and again for a verdict
_PATIENCE = 60.0  # seconds of counting that are worth it, while a search that must end waits


def _read(claim: str, refinement: Refinement) -> "Claimed":
    from permheap.notation.claims.reading import read_claim

    if not isinstance(claim, str):
        raise InputError("a claim must be text")
    return read_claim(claim, has_q=bool(refinement.by))


class Solving:
    """One request for a series. ``known()`` is the best answer at any moment.

    ``n`` is the last size that is asked for. Counting goes past it if there is no guess yet, or if
    it is to go ``as_far_as_is_cheap``. A ``claim`` is read by an ``index`` and an ``offset``.
    """

    def __init__(
        self,
        planner: Planner,
        refinement: Refinement,
        n: int | None,
        claim: str | None = None,
        index: str = "size",
        offset: int = 0,
        as_far_as_is_cheap: bool = False,
    ) -> None:
        self._past_n = as_far_as_is_cheap or n is None
        self._planner, self._refinement, self._n = planner, refinement, n
        self._claimed = None if claim is None else _read(claim, refinement)
        self._index, self._offset = index, offset
        self._search = planner.search(refinement)
        self._trusted = trusted_from(planner.subject, refinement)
        self._terms: list[Any] = []  # from size 0 on
        self._method = planner.method  # of the terms
        self._cites: tuple[str, ...] = ()  # and what they rest on
        self._found = GeneratingFunction()  # the proof or the guess, without the terms
        self._guessed_from = 0  # terms
        self._checks: list[Check] = []
        self._verdict: Claim | None = None

    # What is known

    def _from_size_0(self) -> GeneratingFunction:
        found = self._found
        return replace(
            found,
            method=found.method if found.proof else self._method,
            terms=tuple(self._terms),
            terms_cite=self._cites,
            subject=self._planner.subject,
            refinement=self._refinement,
        )

    def _why_no_proof(self) -> tuple[Step, ...]:
        """Where a type of class has just one search, its reason tells the whole story."""
        attempts = self._search.attempts
        if self._planner.method == "auto" and len(attempts) == 1 and attempts[0].reason:
            return (Step(f"{attempts[0].reason[0].upper()}{attempts[0].reason[1:]}."),)
        return ()

    def known(self) -> GeneratingFunction:
        """Return all that is known so far, with every term that was counted."""
        answer, first = self._from_size_0(), self._planner.subject.first
        specification = self._planner.specification(
            self._refinement, answer.method, not answer.proof
        )
        steps = answer.derivation
        if not answer.proof:
            steps = (*(specification.steps if specification else ()), *steps, *self._why_no_proof())
        return replace(
            answer,
            derivation=steps,
            specification=specification,
            terms=answer.terms[first:],
            index="rank" if first else "size",
            attempts=self._search.attempts,
            checks=tuple(self._checks),
            claim=self._verdict,
        )

    def salvaged(self) -> GeneratingFunction:
        """Return all that is known after a stop, and what more can be had in a moment."""
        if self._found.proof:
            with for_at_most(_TIME_AFTER_A_STOP):
                self._expand(min(SHOWN_TERMS, self._n or SHOWN_TERMS))
        else:
            last = _GUESS_SIZE if self._n is None else self._n
            self._collect(self._planner.parting_counts(self._refinement, last))
            with for_at_most(_TIME_AFTER_A_STOP):
                self._guess()
        with suppress(InputError), for_at_most(_TIME_AFTER_A_STOP):
            self.judge()
        return replace(self.known(), stopped=True)

    # Terms and guesses

    def _taking(self, counts: Counts[Any]) -> Iterator[int]:
        """Keep the counts that are new, and yield the size of each."""
        for size, count in enumerate(counts):
            if size == len(self._terms):
                self._terms.append(tuple(count) if self._refinement.by else count)
                self._method, self._cites = counts.method, counts.cites
                yield size

    def _collect(self, counts: Counts[Any]) -> None:
        for _ in self._taking(counts):
            pass

    def _guess(self) -> None:
        """Guess again if there are new terms. If that is stopped, no refuted guess remains."""
        if self._found.proof or self._guessed_from == len(self._terms):
            return
        earlier, self._found = self._found, GeneratingFunction()
        if is_of_integers(earlier.series) and first_failure(earlier.series, self._terms) is None:
            self._found = earlier
        subject = self._planner.subject
        if self._refinement.by:
            self._found = from_rows(self._terms, self._method, self._trusted)
        else:
            is_free = not subject.first and not subject.basis
            self._found = from_terms(self._terms, self._method, self._trusted, None, is_free)
        self._guessed_from, self._verdict = len(self._terms), None

    def _is_well_guessed(self) -> bool:
        margin = _AMPLE_MARGIN * (_IN_A_ROW if self._refinement.by else 1)
        return (self._found.spare_terms or 0) >= margin

    def _count_cheaply(self, share: float, seconds: float = math.inf) -> None:
        """Count while that is cheap, or until a guess has an ample margin. Then guess."""
        last = max(_GUESS_ROWS if self._refinement.by else _GUESS_SIZE, 3 * self._trusted)
        if self._is_well_guessed() or len(self._terms) > last:
            return
        with for_at_most(seconds):
            for size in self._taking(self._planner.cheap_counts(self._refinement, last, share)):
                if size >= max(3 * self._trusted, 1) and size % 10 == 0:
                    self._guess()
                    if self._is_well_guessed():
                        break
        self._guess()

    def _count_to(self, n: int, timed: bool) -> None:
        """Count to size n. While that looks out of reach, an open search gets most of the time."""
        took, started = math.inf, monotonic()
        for size in self._taking(self._planner.counts(self._refinement, n, search=False)):
            ratio, took = (monotonic() - started) / took, max(monotonic() - started, 1e-6)
            needed = took * max(ratio, 1) ** min(n - size, 30)
            patience = _PATIENCE if self._search.is_open(sure=True) else math.inf
            if took > 0.2 and size < n and needed > min(time_left(), patience):
                was_specified = self._is_specified()
                if self._prove(math.inf, 3 * took, sure=not timed):
                    return
                if not was_specified and self._is_specified():
                    self._count_to(n, timed)  # it counts in polynomial time
                    return
            started = monotonic()
        self._guess()

    def _expand(self, n: int) -> None:
        assert self._found.series is not None
        self._collect(Counts(self._found.method, self._found.series.up_to(n)))

    # The search

    def _keep_proof(self, candidate: Candidate, solution: Solution, evidence: str | None) -> None:
        proof = self._planner.proof(candidate, solution, self._refinement, evidence)
        self._found = GeneratingFunction(
            method=proof.method, series=solution.series, derivation=proof.steps, proof=proof
        )

    def _prove(self, effort: float, seconds: float = math.inf, sure: bool = False) -> bool:
        if not self._found.proof and (found := self._search.run(effort, seconds, sure)):
            candidate, solution = found
            self._verdict = None
            self._keep_proof(candidate, solution, None)  # a limit may stop the evidence
            roster = self._planner.roster
            evidence = certifying.at_hand(roster, candidate, solution, self._refinement)
            self._keep_proof(candidate, solution, evidence)
        return self._found.proof is not None

    def _is_specified(self) -> bool:
        return self._planner.specification(self._refinement, self._method) is not None

    def _count_for_a_guess(self, seconds: float) -> None:
        if not self._found.proof and (self._past_n or self._found.series is None):
            self._count_cheaply(1, seconds)
        if not self._found.proof:
            with suppress(InputError):  # a limit in the search must not cost the verdict
                self.judge()

    def _search_on(self, effort: float, deadline: float, reserve: float) -> None:
        """Search to the usual effort, and then until a deadline, but leave some seconds.

        A new specification counts further, so it then gets those seconds.
        """
        was_specified = self._is_specified()
        with for_at_most(time_left() - reserve):
            self._prove(effort)
            with for_at_most(deadline - monotonic()):
                self._prove(math.inf)
        if self._is_specified() and not was_specified:
            with for_at_most(time_left() - _TIME_TO_ANSWER / 2):
                self._count_for_a_guess(math.inf)

    def _find(self, search: float | None) -> None:
        deadline = monotonic() + (search or 0)
        usual = 0 if search == 0 else within_memory(USUAL_EFFORT)
        hurry = seconds_before_counting() / 2
        if self._prove(min(_GLANCE, usual), hurry):
            return
        goes_on = search != 0 and self._search.is_open()
        if goes_on:
            self._count_cheaply(_FIRST_SHARE)
            if self._prove(usual, hurry):
                return
        timed = goes_on and bool(search)
        if self._n is not None or self._refinement.by:
            self._count_to(_LEAST_ROWS if self._n is None else self._n, timed)
        to_guess = time_limit() * _SHARE_TO_GUESS if timed else math.inf
        self._count_for_a_guess(to_guess)
        if goes_on:
            if to_guess < math.inf and not self._is_specified():
                self._search_on(usual, deadline, min(to_guess, _MOST_RESERVED) + _TIME_TO_ANSWER)
            self._search_on(usual, deadline, _TIME_TO_ANSWER)
            self._prove(math.inf, sure=True)

    def run(self, search: float | None, last: int) -> None:
        """Find the answer. A proved series is expanded to the size ``last``.

        The searches go on for ``search`` seconds, and without end if they are sure to end.
        """
        self._find(search)
        if self._found.proof:
            del self._terms[last + 1 :]
            self._expand(last)

    def check(self) -> None:
        """Compare the answer with the other methods."""
        from permheap.planning.checking import checks

        for done in checks(self._from_size_0()):
            self._checks.append(done)

    def judge(self) -> None:
        """Compare the answer with the claim, if there is one and that is not done."""
        if self._claimed and self._verdict is None and (self._terms or self._found.proof):
            from permheap.planning.judging import judge

            self._verdict = judge(self._claimed, self._from_size_0(), self._index, self._offset)
