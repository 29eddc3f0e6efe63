"""Searches take turns, with an allowance that doubles each round, so that none waits long."""

import math
from collections.abc import Callable, Iterable
from time import monotonic
from typing import Generic, TypeVar

from permheap.engines.base import Declined
from permheap.planning.candidates import Candidate
from permheap.results.proof import Attempt
from permheap.runtime.locks import PatientLock
from permheap.runtime.work import SECOND, OutOfWork, allowance, hoarding

T = TypeVar("T")

_FIRST_TURN = SECOND // 4
_HEAD_START = SECOND  # the turn from which equivalent classes are searched too
_BEHIND = 5  # behind a search that is sure to end, a turn is so many times shorter
_SLOWEST = 4  # times as long as its work says, which a turn may take on a busy machine


class Rounds(Generic[T]):
    """One question, put to some candidates. It can be run again, and goes on where it stopped.

    Searches on equivalent classes take nothing from the effort while one on the class is open. So
    a link never costs a proof.
    """

    def __init__(
        self,
        candidates: Callable[[], Iterable[Candidate]],
        ask: Callable[[Candidate], T],
        lock: PatientLock,
    ) -> None:
        self._candidates, self._ask, self._lock = candidates, ask, lock
        self._attempts: dict[Candidate, Attempt] = {}
        self._declined: set[Candidate] = set()
        self._turn = 0.0
        #: The work so far.
        self.spent = 0.0

    @property
    def attempts(self) -> tuple[Attempt, ...]:
        """What became of each candidate that was asked, but for equivalents that declined."""
        untold = {candidate for candidate in self._declined if candidate.share}
        return tuple(attempt for c, attempt in self._attempts.items() if c not in untold)

    def is_open(self, sure: bool = False) -> bool:
        """Say whether some search has only run out; with ``sure``, one that is sure to end."""
        waiting = self._attempts.keys() - self._declined
        return any(candidate.engine.certain or not sure for candidate in waiting)

    def _is_free(self, candidate: Candidate) -> bool:
        waiting = self._attempts.keys() - self._declined
        return candidate.share is not None and any(other.share is None for other in waiting)

    def _must_wait(self, candidate: Candidate) -> bool:
        """A quick proof that needs no link is better than one that cites a theorem."""
        is_early = self._turn < _HEAD_START
        return is_early and not candidate.engine.certain and self._is_free(candidate)

    def _try(self, candidate: Candidate, work: float) -> tuple[Candidate, T] | None:
        with allowance(work) as granted:
            try:
                found = self._ask(candidate)
            except Declined as why:
                self._attempts[candidate] = candidate.attempt("declined", str(why))
                self._declined.add(candidate)
                return None
            except OutOfWork:
                self._attempts[candidate] = candidate.attempt("ran out", "the search did not end")
                return None
            finally:
                self.spent += 0 if self._is_free(candidate) else granted.spent
        self._attempts[candidate] = candidate.attempt("answered")
        return candidate, found

    def run(
        self, effort: float, seconds: float = math.inf, sure: bool = False
    ) -> tuple[Candidate, T] | None:
        """Give turns until one answers, all decline, or the work in all reaches ``effort``.

        No turn starts after so many ``seconds``. With ``sure``, only searches that must end run.
        """
        deadline = monotonic() + seconds
        self._turn = max(self._turn, min(_FIRST_TURN, effort / 2))
        with self._lock, hoarding():
            while True:
                behind, left_before = False, effort - self.spent
                for candidate in self._candidates():
                    if candidate in self._declined or (sure and not candidate.engine.certain):
                        continue
                    if self._must_wait(candidate):
                        continue
                    turn = self._turn / _BEHIND if behind else self._turn
                    left = left_before if self._is_free(candidate) else effort - self.spent
                    in_time = (deadline - monotonic()) * SECOND / _SLOWEST
                    work = min(min(turn, left) * (candidate.share or 1), in_time)
                    if found := self._try(candidate, work):
                        return found
                    behind |= candidate.engine.certain and candidate not in self._declined
                if not self.is_open(sure) or self.spent >= effort or monotonic() >= deadline:
                    return None
                self._turn *= 2
