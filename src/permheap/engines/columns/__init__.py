"""Fully commutative elements outside type A, read column by column. See docs/coxeter.md.

Here a size is a rank, and those below the first rank count 0.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING, Any

from permheap.engines.base import (
    EVERYTHING,
    AnyEngine,
    Declined,
    Evidence,
    Question,
    Sampler,
    Solution,
)
from permheap.notation.coxeter import MAX_RANK
from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.ranking import Ranking, draw
from permheap.perms.refinement import WHOLE, Refinement, table
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.runtime.bounds import whole_number
from permheap.series.rows import by_stages
from permheap.verify.shared import conditions

if TYPE_CHECKING:
    from permheap.coxeter.columns import Automaton
    from permheap.coxeter.elements import Element

_BY_LENGTH = Refinement("length")
# Past these ranks a series is quicker than counting. A sliding pattern's series costs more.
_BY_SERIES, _BY_SLIDING_SERIES = 10, 16
_CHEAP_RANK = 14
_GUESSED_RANKS = {"F": 12, "H": 80}  # the heads of E and F are exponentially many
_FIRST_STAGE = 16
_ASSUMED = Step(
    "This rests on Theorem 5.12 of Billey and Jones, which says what patterns the Deodhar "
    "elements avoid."
)


class _OnColumns(AnyEngine[CoxeterSubject, "Element"]):
    name = "automaton"
    takes = CoxeterSubject

    @cached_property
    def _automaton(self) -> "Automaton":
        from permheap.coxeter.columns import Automaton

        return Automaton(self.subject)

    def counting_cites(self, refinement: Refinement) -> Sequence[conditions.Condition]:
        return (conditions.COMMUTATIVITY, *([conditions.DEODHAR] if self.subject.deodhar else []))


class ColumnSeries(_OnColumns):
    """The series, unless the type is E, F or H and every pattern stays at the head."""

    carries = {Question.SERIES: ("length",), Question.EVIDENCE: ("length",)}

    def _found(self, series: Any, text: str) -> Solution:
        steps = (Step(Prose(text)), _ASSUMED) if self.subject.deodhar else (Step(Prose(text)),)
        return Solution(series, steps, self.counting_cites(WHOLE))

    def prove(self, refinement: Refinement) -> Solution:
        from permheap.coxeter import series
        from permheap.series.bivariate import weighted_walk_series
        from permheap.series.transfer import walk_series

        automaton = self._automaton
        if automaton.cap is not None:
            graph = series.bounded_graph(automaton)
            text = (
                "A heap is read one column at a time. Some pattern fits anywhere along the tail of "
                "the diagram, and so bounds the height of a column. So the automaton is "
            )
            if refinement.by:
                text += "finite. Each entry of a column weighs $q$."
                return self._found(weighted_walk_series(graph), text)
            return self._found(walk_series(graph)[0], f"{text}finite: {len(graph.edges):,} states.")
        if refinement.by:
            raise Declined("no pattern slides, so the series by length is not rational")
        if self.subject.type in "BD":
            text = (
                "Every pattern fits only at the head of the diagram. So the columns along the tail "
                "are free lattice paths, which the Catalan series counts, and the heaps with a "
                "tall head are a geometric sum."
            )
            return self._found(series.anchored_series(automaton), text)
        if automaton.anchored:
            raise Declined("in E, F and H, no proof is known where every pattern stays at the head")
        text = (
            "Read upward, the parts of the heaps over the head of the diagram form a regular "
            "language. The columns along the tail are lattice paths, which the Catalan series "
            "counts."
        )
        return self._found(series.free_series(automaton.diagram), text)

    def evidence(self, refinement: Refinement) -> Evidence:
        if self._automaton.cap is None:
            raise Declined("outside type A, a pattern must slide")
        return Evidence((), {"route": "coxeter", "triangle": self._automaton.cap})

    def _require_far(self, n: int) -> None:
        if n <= (_BY_SERIES if self._automaton.cap is None else _BY_SLIDING_SERIES):
            raise Declined("so few ranks are counted sooner than the series is found")

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        self._require_far(n)
        return super().terms(refinement, n)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        self._require_far(n)
        return super().count(refinement, n)


class ColumnCounter(_OnColumns):
    """Counts, lists and draws the walks of the automaton."""

    last_resort = True
    carries = {Question.COUNTS: EVERYTHING}

    @classmethod
    def title(cls) -> str:
        return "the columns"

    def _checked(self, n: int) -> int:
        return whole_number(n, f"the rank, in type {self.subject.type},", MAX_RANK)

    def _tallied(self, refinement: Refinement, rank: int) -> list[Any]:
        """Go through the members, for a user's own function."""
        own = dict(zip(refinement.statistics, refinement.measures())) | {"length": _length}
        measures = [own[name] for name in refinement.statistics] or [lambda w: 0]
        kept = filter(refinement.sieve(), self.members(WHOLE, rank))
        return table(Counter(tuple(measure(w) for measure in measures) for w in kept))

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        from permheap.coxeter.members import counts

        first = self.subject.first
        if refinement in (WHOLE, _BY_LENGTH):
            walk = partial(counts, self._automaton, by_length=bool(refinement.by))
            found = by_stages(walk, self._checked(n), _FIRST_STAGE)
        else:
            found = (self._tallied(refinement, rank) for rank in range(first, n + 1))
        return chain([[]] * first, found)

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        return map(sum, self.rows(refinement, n))

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        last = _GUESSED_RANKS.get(self.subject.type, _CHEAP_RANK)
        if share < 1:
            last = min(last, _CHEAP_RANK)
        if refinement != WHOLE:
            last = self.subject.first + (6 if refinement == _BY_LENGTH else 4)
        return self.counts(refinement, min(n, last))

    def members(self, refinement: Refinement, n: int) -> Iterator["Element"]:
        ranking = self.ranking(refinement, n)
        yield from map(ranking.unrank, range(ranking.count))

    def ranking(self, refinement: Refinement, n: int) -> Ranking["Element"]:
        from permheap.coxeter.members import Numbering

        return Numbering(self._automaton, self._checked(n))

    def sampler(self, refinement: Refinement) -> Sampler["Element"]:
        def samples(n: int, count: int, rng: random.Random) -> Iterator["Element"]:
            return draw(self.ranking(refinement, n), n, count, rng)

        return samples


def _length(w: "Element") -> int:
    return w.length
