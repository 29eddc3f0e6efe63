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
    Order,
    Progress,
    Question,
    Sampler,
    Solution,
    Steering,
)
from permheap.perms import criteria
from permheap.perms.oneline import OneLine, undo_symmetry
from permheap.perms.ranking import Ranking, draw
from permheap.perms.refinement import EXACTLY, JOINT, WHOLE, Refinement
from permheap.perms.shapes import KINDS
from permheap.results.proof import Step
from permheap.verify.shared.conditions import INSERTION, Condition

if TYPE_CHECKING:
    from permheap.engines.insertion.counter.census import Census
    from permheap.engines.insertion.encoding.states import Encoding
    from permheap.engines.insertion.refined.questions import Questions

_MOMENT = 2_000_000  # of the kernel's work
_CHEAP_WORK = 90_000_000  # of the kernel's: a few seconds
_CHEAP_REFINED_WORK = 20_000_000  # as long
_MANY_ROWS = 200  # from here on a series gives them in less memory than the counter
_FINITE = Condition("Erdos and Szekeres (1935)", "long permutations have monotone patterns", True)


class _Refinable:
    """The statistics and filters that the encoding with mesh patterns carries."""

    def __contains__(self, feature: object) -> bool:
        from permheap.engines.insertion.refined.jobs import is_known

        return feature in (*KINDS, JOINT, EXACTLY) or is_known(str(feature))


class _Insertion(Engine):
    """A whole class has states of its own, which are quicker. Anything else is ``refined``."""

    name = "insertion"

    @property
    def _basis(self) -> tuple[OneLine, ...]:
        return forms.one_line(self.subject).basis

    @cached_property
    def _questions(self) -> "dict[Refinement, Questions]":
        return {}

    def _refined(self, refinement: Refinement) -> "Questions":
        if refinement not in self._questions:
            basis = self._basis
            from permheap.engines.insertion.refined.questions import Questions

            self._questions[refinement] = Questions(basis, refinement)
        return self._questions[refinement]


def _encoded(direction: str) -> str:
    """Return the sentences with which a derivation starts."""
    what = "a member" if direction == "identity" else f"the {direction} of a member"
    return (
        f"Build {what} by inserting its entries from the lowest up, each into a slot: a gap that "
        "is still to be filled. That is the insertion encoding of Albert, Linton and Ruskuc."
    )


class Regular(_Insertion):
    """A rational series, where the encoding has boundedly many slots in some direction."""

    carries = dict.fromkeys(Question, _Refinable())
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

    def _prove_refined(self, refinement: Refinement) -> Solution:
        direction, slots, graph = self._refined(refinement).closed()
        from permheap.series.bivariate import weighted_walk_series
        from permheap.series.transfer import walk_series

        steps = forms.one_line(self.subject).steps
        text = (
            f"{_encoded(direction)} The classical patterns allow at most {slots} "
            f"slot{'s' * (slots > 1)} at a time, so the encodings of the members are the walks in "
            f"a graph, of {len(graph.edges):,} states. The transfer-matrix method gives the series "
            "by size"
        )
        if refinement.by:
            found = weighted_walk_series(graph)
            step = Step(f"{text} and by {refinement.by}.", None, (("A", found),))
            return Solution(found, (*steps, step), (INSERTION,))
        series = walk_series(graph)[0]
        return Solution(series, (*steps, Step(f"{text}.", None, (("A", series),))), (INSERTION,))

    def prove(self, refinement: Refinement) -> Solution:
        if refinement != WHOLE:
            return self._prove_refined(refinement)
        encodings = self._encodings
        basis, steps, _ = forms.one_line(self.subject)
        if (bound := criteria.size_bound(basis)) is not None:
            return self._prove_finite(bound)
        from permheap.engines.insertion.encoding.regular import close
        from permheap.series.transfer import walk_series

        direction, graph = close(encodings)
        series = walk_series(graph)[0]
        text = (
            f"{_encoded(direction)} A state is the slots, with the partial occurrences of the "
            "basis that later entries could complete. Only finitely many can be reached: here "
            f"{len(graph.edges) - 1:,}. The transfer-matrix method gives the series by size."
        )
        return Solution(series, (*steps, Step(text, None, (("A", series),))), (INSERTION,))

    def progress(self, refinement: Refinement) -> Progress:
        return Progress(tuple(self._counted) if refinement == WHOLE else ())

    def evidence(self, refinement: Refinement) -> Evidence:
        links = forms.one_line(self.subject).links
        if refinement != WHOLE:
            direction, slots, _ = self._refined(refinement).closed()
            return Evidence(links, {"route": "meshes", "direction": direction, "slots": slots})
        encodings = self._encodings
        from permheap.engines.insertion.encoding.evidence import evidence
        from permheap.engines.insertion.encoding.regular import close

        direction = close(encodings)[0]
        if direction != "identity":
            links += ({"link": "symmetry", "name": direction},)
        return Evidence(links, evidence(encodings[direction]))

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        if criteria.size_bound(self._basis) is not None:
            raise Declined("the class is finite, so the counter is as quick")
        return super().terms(refinement, n)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        if n < _MANY_ROWS:
            raise Declined("for so few rows, the counter is as quick")
        return self.solution(refinement).series.up_to(n)

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        if refinement != WHOLE:
            self._refined(refinement).require_finite()
            return self._refined(refinement).samples
        direction, encoding = next(iter(self._encodings.items()))
        from permheap.engines.insertion.encoding.members import MoveRanking

        turn_back = partial(undo_symmetry, direction)
        return lambda n, count, rng: map(turn_back, draw(MoveRanking(encoding, n), n, count, rng))


class Counter(_Insertion):
    """Exact counts of any one-line class; in exponential time, but for some refinements."""

    last_resort = True
    steerable = True
    order = "moves"
    carries = dict.fromkeys([Question.COUNTS, Question.MEMBERS], _Refinable())

    @cached_property
    def _begun(self) -> "dict[int, Census]":
        return {}

    def reach(self, n: int) -> float:
        from permheap.engines.insertion.counter.census import Census

        if n not in self._begun:
            self._begun[n] = Census(self._basis, n)
        return self._begun[n].reach(_MOMENT)

    def progress(self, refinement: Refinement) -> Progress:
        begun = self._begun.values() if refinement == WHOLE else ()
        return Progress(max((census.terms for census in begun), key=len, default=()))

    def steered_counts(self, refinement: Refinement, n: int, steering: Steering) -> Iterator[Any]:
        if refinement != WHOLE or steering.reductions != "all":
            return self._refined(refinement).counts(n, steering)
        basis = self._basis
        from permheap.engines.insertion.storage.steering import steered_terms

        return steered_terms(basis, n, steering)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        if refinement != WHOLE:
            return self._refined(refinement).counts(n, Steering(), share * _CHEAP_REFINED_WORK)
        basis = self._basis
        from permheap.engines.insertion.counter.census import Census

        return (self._begun.pop(n, None) or Census(basis, n)).stream(share * _CHEAP_WORK)

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        return self.cheap_counts(refinement, n, inf)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        return self.cheap_counts(refinement, n, inf)

    def members_in(self, order: Order, refinement: Refinement, n: int) -> Iterator[OneLine]:
        return self._refined(refinement).members(order, n)

    def ranking_in(self, order: Order, refinement: Refinement, n: int) -> Ranking[OneLine]:
        return self._refined(refinement).ranking(order, n)

    def _encoding(self) -> "Encoding":
        basis = self._basis
        from permheap.engines.insertion.encoding.states import Encoding

        return Encoding(basis)

    def members(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        if refinement != WHOLE:
            return self.members_in(Order(self.order, self.order_key), refinement, n)
        encoding = self._encoding()
        from permheap.engines.insertion.encoding.members import members

        return members(encoding, n)

    def ranking(self, refinement: Refinement, n: int) -> Ranking[OneLine]:
        if refinement != WHOLE:
            return self.ranking_in(Order(self.order, self.order_key), refinement, n)
        from permheap.engines.insertion.encoding.members import MoveRanking

        return MoveRanking(self._encoding(), n)

    def order_key(self, w: OneLine) -> Any:
        from permheap.engines.insertion.encoding.members import order_key

        return order_key(w)

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        if refinement != WHOLE:
            return self._refined(refinement).samples
        basis = self._basis
        from permheap.engines.insertion.counter.sampling import samples

        return partial(samples, basis)
