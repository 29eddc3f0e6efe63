"""Any one-line basis, by the insertion encoding [ALR05]. See docs/counting.md."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from math import inf
from typing import TYPE_CHECKING, Any

from permheap.engines import forms
from permheap.engines.base import (
    Declined,
    Engine,
    Evidence,
    Progress,
    Question,
    Sampler,
    Solution,
    Steering,
)
from permheap.perms import criteria
from permheap.perms.oneline import OneLine, undo_symmetry
from permheap.perms.ranking import Ranking, draw
from permheap.perms.refinement import WHOLE, Refinement
from permheap.results.proof import Step
from permheap.verify.shared.conditions import INSERTION, Condition

if TYPE_CHECKING:
    from permheap.engines.insertion.counter.census import Census
    from permheap.engines.insertion.encoding.members import Walks
    from permheap.engines.insertion.encoding.states import Encoding

_MOMENT = 2_000_000  # of the kernel's work
_CHEAP_WORK = 90_000_000  # of the kernel's: a few seconds
_FINITE = Condition("Erdos and Szekeres (1935)", "long permutations have monotone patterns", True)


class Regular(Engine):
    """A rational series, where the encoding has boundedly many slots in some direction."""

    name = "insertion"
    carries = {
        Question.SERIES: ("descents", "connected"),
        Question.COUNTS: ("connected",),
        Question.MEMBERS: ("connected",),
    }
    _counted: Sequence[int] = ()

    @cached_property
    def _encodings(self) -> "dict[str, Encoding]":
        basis = forms.one_line(self.subject).basis
        if not criteria.regular_axis(basis):
            raise Declined("the encoding is regular in no direction")
        from permheap.engines.insertion.encoding.regular import regular_encodings

        return regular_encodings(basis)

    def _prove_finite(self, bound: int) -> Solution:
        """Count every size. That is far quicker than closing the graph, since the kernel can."""
        from permheap.engines.insertion.counter.census import Census
        from permheap.series.closed import RationalSeries

        basis, steps, _ = forms.one_line(self.subject)
        census = Census(basis, bound)
        self._counted = census.terms
        while len(census.terms) <= bound and census.terms[-1]:
            census.advance()
        series = RationalSeries(census.terms)
        text = (
            f"The class is finite: no member is larger than {bound} (Erdos and Szekeres). The "
            "insertion encoding counts every size."
        )
        steps += (Step(text, None, (("A", series),)),)
        return Solution(series, steps, (_FINITE, INSERTION), checkable=True)

    def prove(self, refinement: Refinement) -> Solution:
        encodings = self._encodings
        basis, steps, _ = forms.one_line(self.subject)
        if refinement == WHOLE and (bound := criteria.size_bound(basis)) is not None:
            return self._prove_finite(bound)
        from permheap.engines.insertion.encoding import regular
        from permheap.series.bivariate import weighted_walk_series
        from permheap.series.transfer import walk_series

        if refinement == WHOLE:
            direction, graph = regular.close(encodings)
        else:
            direction = "identity" if "identity" in encodings else "inverse"
            graph = regular.refined_graph(encodings[direction], refinement, direction == "inverse")
        if refinement.by:
            how = "slot left on the left" if direction == "identity" else "value left of the last"
            step = Step(f"The insertion encoding is regular; q marks each {how}.")
            return Solution(weighted_walk_series(graph), (*steps, step), (INSERTION,))
        series = walk_series(graph)[0]
        text = (
            f"The insertion encoding is regular in the direction '{direction}' (Albert, Linton "
            f"and Ruskuc). Its {len(graph.edges) - 1:,} states give the series by size."
        )
        return Solution(series, (*steps, Step(text, None, (("A", series),))), (INSERTION,))

    def progress(self) -> Progress:
        return Progress(tuple(self._counted))

    def evidence(self, refinement: Refinement) -> Evidence:
        encodings, links = self._encodings, forms.one_line(self.subject).links
        from permheap.engines.insertion.encoding.evidence import evidence
        from permheap.engines.insertion.encoding.regular import close

        direction = close(encodings)[0]
        if direction != "identity":
            links += ({"link": "symmetry", "name": direction},)
        return Evidence(links, evidence(encodings[direction]))

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        if criteria.size_bound(forms.one_line(self.subject).basis) is not None:
            raise Declined("the class is finite, so the counter is as quick")
        return super().terms(refinement, n)

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        direction, encoding = next(iter(self._encodings.items()))
        from permheap.engines.insertion.encoding.members import MoveRanking, Walks

        walks = Walks(encoding, refinement.connected, flipped="complement" in direction)
        turn_back = partial(undo_symmetry, direction)
        return lambda n, count, rng: map(turn_back, draw(MoveRanking(walks, n), n, count, rng))


class Counter(Engine):
    """Exact terms of any one-line class, in exponential time."""

    name = "insertion"
    last_resort = True
    steerable = True
    carries = {
        Question.COUNTS: ("descents", "inversions", "connected"),
        Question.MEMBERS: ("connected",),
    }

    @property
    def _basis(self) -> tuple[OneLine, ...]:
        return forms.one_line(self.subject).basis

    @cached_property
    def _begun(self) -> "dict[int, Census]":
        return {}

    def reach(self, n: int) -> float:
        from permheap.engines.insertion.counter.census import Census

        if n not in self._begun:
            self._begun[n] = Census(self._basis, n)
        return self._begun[n].reach(_MOMENT)

    def progress(self) -> Progress:
        return Progress(max((census.terms for census in self._begun.values()), key=len, default=()))

    def steered_terms(self, n: int, steering: Steering) -> Iterator[int]:
        basis = self._basis
        from permheap.engines.insertion.storage.steering import steered_terms

        return steered_terms(basis, n, steering)

    def _counts(self, refinement: Refinement, n: int, most_work: float) -> Iterator[Any]:
        basis = self._basis
        if refinement == WHOLE:
            from permheap.engines.insertion.counter.census import Census

            return (self._begun.pop(n, None) or Census(basis, n)).stream(most_work)
        from permheap.engines.insertion.counter import rows

        if refinement.by == "inversions":
            if most_work < inf:
                raise Declined("it cannot foresee the cost of counting by inversions")
            return rows.by_inversions(basis, refinement.connected, n)
        found = rows.by_descents(basis, refinement.connected, n, bool(refinement.by), most_work)
        return found if refinement.by else map(sum, found)

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        return self._counts(refinement, n, inf)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[int]]:
        return self._counts(refinement, n, inf)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        return self._counts(refinement, n, share * _CHEAP_WORK)

    def _walks(self, refinement: Refinement) -> "Walks":
        basis = self._basis
        from permheap.engines.insertion.encoding.members import Walks
        from permheap.engines.insertion.encoding.states import Encoding

        return Walks(Encoding(basis), refinement.connected)

    def members(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        walks = self._walks(refinement)
        from permheap.engines.insertion.encoding.members import members

        return members(walks, n)

    def ranking(self, refinement: Refinement, n: int) -> Ranking[OneLine]:
        from permheap.engines.insertion.encoding.members import MoveRanking

        return MoveRanking(self._walks(refinement), n)

    def order_key(self, w: OneLine) -> Any:
        from permheap.engines.insertion.encoding.members import order_key

        return order_key(w)

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        basis = self._basis
        from permheap.engines.insertion.counter.sampling import connected_samples, samples

        return partial(connected_samples if refinement.connected else samples, basis)
