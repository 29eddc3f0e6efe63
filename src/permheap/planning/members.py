"""Listing, ranking and sampling the members of a class, with any filters.

One seed gives one sample, whatever the limits and whatever was asked before. So a sampler is chosen
by counted work alone, among engines that have been asked nothing else.
"""

import math
import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from permheap.engines.base import Declined, Question, Sampler
from permheap.objects.perm import trusted
from permheap.perms.ranking import Enumeration, Ranking
from permheap.perms.refinement import WHOLE, Refinement, filters_of
from permheap.planning.candidates import Candidate
from permheap.planning.effort import HUGE, USUAL_EFFORT, effort_for
from permheap.planning.roster import Roster, any_engine, last_resorts, searches, specialists
from permheap.planning.rounds import Rounds
from permheap.runtime.budget import ticking

_SEARCHED_FROM = 25  # smaller members come from a specialist, or the engine that lists the class
_SIFTED_UP_TO = 10  # up to this size, a subset is sampled by listing it
_TRIES = 2000  # draws from the class in a row that may fail, before the subset is listed instead


class _Ladder:
    """The search for a sampler. It climbs through the same efforts, whichever size is first."""

    def __init__(self, roster: Roster, refinement: Refinement) -> None:
        ask = partial(Candidate.sampler, refinement=refinement)
        self._rounds = Rounds(
            partial(roster.candidates, searches, linking=refinement), ask, roster.lock
        )
        self._reached = 0.0
        self._found: tuple[Candidate, Sampler[Any]] | None = None

    def _climb(self) -> None:
        if self._reached >= USUAL_EFFORT:
            self._reached, self._found = math.inf, self._rounds.run(math.inf, sure=True)
            return
        self._reached = min(2 * self._reached or effort_for(_SEARCHED_FROM), USUAL_EFFORT)
        self._found = self._rounds.run(self._reached)

    def sampler(self, n: int) -> Sampler[Any] | None:
        """Return the sampler, if it is found with the effort that size n is worth."""
        effort = math.inf if n >= HUGE else effort_for(n)
        while not self._found and self._reached < effort:
            self._climb()
        return self._found[1] if self._found and self._reached <= effort else None


class Members:
    """The members of each size n >= 1."""

    def __init__(self, roster: Roster, new_roster: Callable[[], Roster]) -> None:
        self._roster, self._new_roster = roster, new_roster
        self._ladders: dict[Refinement, _Ladder] = {}

    def _first(
        self, chosen: Callable[[Any], bool], ask: Callable[[Candidate], object]
    ) -> Candidate:
        with self._roster.lock:
            for candidate in self._roster.candidates(chosen, images=False):
                try:
                    ask(candidate)
                except Declined:
                    continue
                return candidate
        raise AssertionError("the last engine answers for any class")

    def _lister(self) -> Candidate:
        """Return the engine that fixes the order of this class's members."""
        return self._first(any_engine, lambda candidate: candidate.engine.members(WHOLE, 1))

    def _carried(self, lister: Candidate, refinement: Refinement) -> Refinement:
        return refinement.only(lister.engine.carries.get(Question.MEMBERS, ()))

    def _passing(self, refinement: Refinement, members: Iterator[Any]) -> Iterator[Any]:
        """A user's predicate is given a ``Perm``, and not a bare tuple."""
        if refinement.predicates:
            members = (trusted(w) if isinstance(w, tuple) else w for w in members)
        return filter(refinement.sieve(), ticking(members))

    def listed(self, refinement: Refinement, n: int) -> Iterator[Any]:
        """Yield them in the documented order."""
        lister = self._lister()
        carried = self._carried(lister, refinement)
        if carried == refinement:
            return lister.engine.members(refinement, n)
        if any(r.rare and r.name not in carried.filter_names for r in filters_of(refinement)):

            def generated(candidate: Candidate) -> Iterator[Any]:
                return candidate.engine.in_any_order(
                    candidate.asked(Question.COUNTS, refinement), n
                )

            few = generated(self._first(last_resorts, generated))
            return iter(sorted(few, key=lister.engine.order_key))
        return self._passing(refinement, lister.engine.members(carried, n))

    def ranking(self, refinement: Refinement, n: int) -> Ranking[Any]:
        """Number them in that order."""
        lister = self._lister()
        if not lister.carries(Question.MEMBERS, refinement):
            return Enumeration(partial(self.listed, refinement, n))
        with self._roster.lock:
            return lister.engine.ranking(refinement, n)

    def _searched(self, refinement: Refinement, n: int) -> Sampler[Any] | None:
        """A search that is stopped half way is forgotten, as it would go on in other turns."""
        if n <= _SIFTED_UP_TO or refinement.predicates:
            return None
        if n < _SEARCHED_FROM:
            at_once = partial(self._roster.candidates, specialists, linking=refinement)
            answer = Rounds(at_once, lambda c: c.sampler(refinement), self._roster.lock).run(0)
            return answer[1] if answer else None
        with self._roster.lock:
            ladder = self._ladders.pop(refinement, None) or _Ladder(self._new_roster(), refinement)
            found = ladder.sampler(n)
            self._ladders[refinement] = ladder
        return found

    def samples(
        self, refinement: Refinement, n: int, count: int, rng: random.Random
    ) -> Iterator[Any]:
        """Yield independent, exactly uniform ones."""
        if sampler := self._searched(refinement, n):
            with self._roster.lock:
                return self._roster.lock.stepping(sampler(n, count, rng))
        lister = self._lister()
        # A last resort is slow under a filter, so rejection is tried first.
        wider = WHOLE if lister.engine.last_resort else self._carried(lister, refinement)
        if wider == refinement:
            return lister.sampler(refinement)(n, count, rng)
        return self._by_rejection(wider, refinement, n, count, rng)

    def _by_rejection(
        self, wider: Refinement, refinement: Refinement, n: int, count: int, rng: random.Random
    ) -> Iterator[Any]:
        """Draw from a wider set until one passes. Whatever the number of tries, that is uniform."""
        drawn = self.samples(wider, n, count * _TRIES, rng) if n > _SIFTED_UP_TO else iter(())
        while count and (w := next(self._passing(refinement, islice(drawn, _TRIES)), None)):
            count -= 1
            yield w
        if not count:
            return
        if (lister := self._lister()).carries(Question.MEMBERS, refinement):
            yield from lister.sampler(refinement)(n, count, rng)
        else:
            yield from Enumeration(partial(self.listed, refinement, n)).samples(n, count, rng)
