"""Any one-line class, by a search for a specification in coloured templates. See docs/proofs.md."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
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
)
from permheap.perms import criteria
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import JOINT, WHOLE, Refinement
from permheap.perms.statistics import Sums
from permheap.runtime.work import SECOND, OutOfWork, allowance, spend

if TYPE_CHECKING:
    from permheap.engines.templates.closed import Closed
    from permheap.engines.templates.required.lines import Sampling
    from permheap.engines.templates.search import Search
    from permheap.series.systems.solved import Solved

_LONGEST_PATTERN = 15
_CHEAP_WORK = 2 * SECOND
#: By the catalysts of a specification, the size past which a better one is worth waiting for.
_FAR, _FAR_IN_ROWS = (150, 150, 100, 50, 35), (60, 25, 15, 10, 10)
_WAIT = SECOND / 2  # at that size. It grows as the square, which is slower than a count does.
_ENDED = "the search ended without one that it could use"

_OF_CYCLES = "fixed-points", "excedances", "cycles"  # which it carries for involutions only
_FEATURES = (
    *("descents", "ascents", "involutions", *_OF_CYCLES),
    *(
        f"{way}-{kind}"
        for way in ("left-to-right", "right-to-left")
        for kind in ("maxima", "minima")
    ),
)


def _until(search: "Search", enough: Callable[["Search"], object]) -> "Search":
    while not enough(search):
        if search.ended:
            raise Declined(_ENDED)
        search.step()
    return search


def _proved(search: "Search") -> "tuple[Closed, Solved]":
    proved = _until(search, lambda search: search.proved).proved
    assert proved is not None
    return proved


def _is_solved(search: "Search", n: int, far: int) -> bool:
    """Say whether there is a series, after as long a wait as a count to size n is worth."""
    if n > far:
        with suppress(OutOfWork, Declined), allowance(_WAIT * (n / far) ** 2):
            _proved(search)
    return search.proved is not None


class Templates(Engine):
    """A specification counts in polynomial time. If its series is algebraic, it is solved too."""

    name = "templates"
    certain = False
    adds_inverses = True
    carries = {
        Question.SERIES: _FEATURES,
        Question.EVIDENCE: _FEATURES,
        Question.COUNTS: (*_FEATURES, JOINT),
    }

    def _basis(self) -> tuple[OneLine, ...]:
        basis = forms.with_members(self.subject)
        if max(map(len, basis)) > _LONGEST_PATTERN:
            raise Declined(f"a pattern has more than {_LONGEST_PATTERN} entries")
        spend(0)  # with no allowance, load nothing
        return basis

    @cached_property
    def _searches(self) -> "dict[tuple[Refinement, bool], Search]":
        return {}

    def _search(self, refinement: Refinement, for_moments: bool = False) -> "Search":
        key = refinement._replace(up_to=None), for_moments
        if key not in self._searches:
            for name in refinement.statistics:
                if refinement.involutions != (name in _OF_CYCLES):
                    which = "not" if refinement.involutions else "only"
                    raise Declined(f"it carries the statistic '{name}' {which} for involutions")
            basis = self._basis()
            from permheap.engines.templates.search import Search

            self._searches[key] = Search(basis, key[0], for_moments)
        return self._searches[key]

    @cached_property
    def _sampling(self) -> "Sampling":
        basis = self._basis()
        from permheap.engines.templates.required.lines import Sampling

        return Sampling(basis)

    def _found(self, refinement: Refinement) -> "Closed | None":
        """Return the best specification so far, without a search."""
        keys = ((refinement._replace(up_to=None), for_moments) for for_moments in (False, True))
        searches = filter(None, map(self._searches.get, keys))
        return next((search.best for search in searches if search.best), None)

    def _specified(self, refinement: Refinement, for_moments: bool = False) -> "Closed":
        if not self._found(refinement):
            basis = forms.one_line(self.subject).basis
            if refinement != WHOLE and not self.asked and criteria.regular_axis(basis):
                raise Declined("the insertion encoding is regular, so the counter is quicker")
            _until(self._search(refinement, for_moments), lambda search: search.best)
        closed = self._found(refinement)
        assert closed is not None
        return closed

    # Series

    def _after_the_steps_here(self, found: Solution) -> Solution:
        return found._replace(steps=forms.one_line(self.subject).steps + found.steps)

    def prove(self, refinement: Refinement) -> Solution:
        closed, solved = _proved(self._search(refinement))
        return self._after_the_steps_here(closed.solution(solved))

    def prove_sums(self, refinement: Refinement) -> list[Solution]:
        closed, solved = _proved(self._search(refinement, for_moments=True))
        return list(map(self._after_the_steps_here, closed.solutions_of_sums(solved)))

    def progress(self, refinement: Refinement) -> Progress:
        closed = self._found(refinement)
        return Progress(specification=closed.described if closed else None)

    def _unsolved(self, closed: "Closed") -> Evidence:
        with allowance():  # this only writes down what was found
            return Evidence(forms.one_line(self.subject).links, closed.route())

    def evidence(self, refinement: Refinement) -> Evidence:
        closed, solved = _proved(self._search(refinement))
        return self._unsolved(closed)._replace(solution=solved.stated())

    def specification_evidence(self, refinement: Refinement) -> Evidence:
        from permheap.series.stating import stated_system

        closed = self._specified(refinement)
        return self._unsolved(closed)._replace(specification=stated_system(closed.system))

    # Counts

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        far = _FAR[self._specified(refinement).catalysts]
        if _is_solved(self._search(refinement), n, far):
            return super().terms(refinement, n)
        if n <= far:
            return self._specified(refinement).counts(n)
        with allowance():
            return self._search(refinement).quickest().counts(n)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        far = _FAR_IN_ROWS[self._specified(refinement).catalysts]
        if len(refinement.statistics) == 1 and _is_solved(self._search(refinement), n, far):
            return self.solution(refinement).series.up_to(n)
        return self._specified(refinement).counts(n)

    def sums(self, refinement: Refinement, n: int, share: float = inf) -> Iterator[Sums]:
        far = _FAR[self._specified(refinement, for_moments=True).catalysts] // 2
        if share == inf and _is_solved(self._search(refinement, for_moments=True), n, far):
            return map(Sums, *(each.series.up_to(n) for each in self.prove_sums(refinement)))
        return self._specified(refinement).sums(n, share * _CHEAP_WORK)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        return self._specified(refinement).counts(n, share * _CHEAP_WORK)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        terms = self.terms(refinement, n)
        if self._search(refinement).proved:
            return super().count(refinement, n)
        return lambda: next(islice(terms, n, None))

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        if (closed := self._sampling.run()) is None:
            raise Declined(_ENDED)
        from permheap.engines.templates.required import sampling

        return lambda n, count, rng: sampling.Sampler(closed, n, rng).samples(count)
