"""Any one-line class, by a search for a specification in coloured templates. See docs/proofs.md."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from permheap.engines import forms
from permheap.engines.base import Declined, Engine, Evidence, Progress, Sampler, Solution
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import Refinement
from permheap.runtime.work import SECOND, OutOfWork, allowance, spend

if TYPE_CHECKING:
    from permheap.engines.templates.closed import Closed
    from permheap.engines.templates.required.lines import Sampling
    from permheap.engines.templates.search import Search
    from permheap.series.systems.solved import Solved

_LONGEST_PATTERN = 15
_CHEAP_WORK = 2 * SECOND
#: By the catalysts of a specification, the size past which a better one is worth waiting for.
_FAR = 150, 150, 100, 50, 35
_WAIT = SECOND / 2  # at that size. It grows as the square, which is slower than a count does.
_ENDED = "the search ended without one that it could use"


class Templates(Engine):
    """A specification counts in polynomial time. If its series is algebraic, it is solved too."""

    name = "templates"
    certain = False
    _best: "Closed | None" = None

    def _basis(self) -> tuple[OneLine, ...]:
        basis = forms.with_members(self.subject)
        if max(map(len, basis)) > _LONGEST_PATTERN:
            raise Declined(f"a pattern has more than {_LONGEST_PATTERN} entries")
        spend(0)  # with no allowance, load nothing
        return basis

    @cached_property
    def _search(self) -> "Search":
        basis = self._basis()
        from permheap.engines.templates.search import Search

        return Search(basis)

    @cached_property
    def _sampling(self) -> "Sampling":
        basis = self._basis()
        from permheap.engines.templates.required.lines import Sampling

        return Sampling(basis)

    def _search_until(self, enough: Callable[["Search"], object]) -> "Search":
        search = self._search
        while not enough(search):
            if search.ended:
                raise Declined(_ENDED)
            search.step()
            self._best = search.best
        return search

    def _proved(self) -> "tuple[Closed, Solved]":
        proved = self._search_until(lambda search: search.proved).proved
        assert proved is not None
        return proved

    def _specified(self) -> "Closed":
        self._search_until(lambda search: search.best)
        assert self._best is not None
        return self._best

    def prove(self, refinement: Refinement) -> Solution:
        closed, solved = self._proved()
        found = closed.solution(solved)
        return found._replace(steps=forms.one_line(self.subject).steps + found.steps)

    def progress(self) -> Progress:
        return Progress(specification=self._best.described if self._best else None)

    def _unsolved(self, closed: "Closed") -> Evidence:
        with allowance():  # this only writes down what was found
            return Evidence(forms.one_line(self.subject).links, closed.route())

    def evidence(self, refinement: Refinement) -> Evidence:
        closed, solved = self._proved()
        return self._unsolved(closed)._replace(solution=solved.stated())

    def specification_evidence(self) -> Evidence:
        from permheap.series.stating import stated_system

        closed = self._specified()
        return self._unsolved(closed)._replace(specification=stated_system(closed.system))

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        far = _FAR[self._specified().catalysts]
        if n <= far and not self._search.proved:
            return self._specified().terms(n)
        with suppress(OutOfWork, Declined), allowance(_WAIT * (n / far) ** 2):
            self._proved()
        if self._search.proved:
            return super().terms(refinement, n)
        with allowance():
            return self._search.quickest().terms(n)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[int]:
        return self._specified().terms(n, share * _CHEAP_WORK)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        terms = self.terms(refinement, n)
        if self._search.proved:
            return super().count(refinement, n)
        return lambda: next(islice(terms, n, None))

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        if (closed := self._sampling.run()) is None:
            raise Declined(_ENDED)
        from permheap.engines.templates.required import sampling

        return lambda n, count, rng: sampling.Sampler(closed, n, rng).samples(count)
