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
    from permheap.engines.templates.search import Search
    from permheap.engines.templates.specification import Closed
    from permheap.series.systems.solving import Solved

_LONGEST_PATTERN = 15
_CHEAP_WORK = 2 * SECOND
_FAR = 150  # past this size, a closed form is worth waiting for
_WAIT = 4 * SECOND  # for one, once a specification with several catalysts is known


class Templates(Engine):
    """A specification counts in polynomial time. With one catalyst or none it is solved too."""

    name = "templates"
    certain = False
    _best: "Closed | None" = None

    @cached_property
    def _search(self) -> "Search":
        basis = forms.with_members(self.subject)
        if max(map(len, basis)) > _LONGEST_PATTERN:
            raise Declined(f"a pattern has more than {_LONGEST_PATTERN} entries")
        spend(0)  # with no allowance, load nothing
        from permheap.engines.templates.search import Search

        return Search(basis)

    def _search_until(self, enough: Callable[["Search"], object]) -> "Search":
        search = self._search
        while not enough(search):
            if search.ended:
                raise Declined("the search ended without one that it could use")
            search.step()
            if search.found:
                fewest = min(search.found, key=lambda c: (c.catalysts, len(c.system)))
                self._best = search.proved[0] if search.proved else fewest
        return search

    def _proved(self) -> "tuple[Closed, Solved]":
        proved = self._search_until(lambda search: search.proved).proved
        assert proved is not None
        return proved

    def _specified(self) -> "Closed":
        self._search_until(lambda search: search.found)
        assert self._best is not None
        return self._best

    def prove(self, refinement: Refinement) -> Solution:
        closed, solved = self._proved()
        found = closed.solution(solved)
        return found._replace(steps=forms.one_line(self.subject).steps + found.steps)

    def progress(self) -> Progress:
        return Progress(specification=self._best.described if self._best else None)

    def _unsolved(self, closed: "Closed") -> Evidence:
        from permheap.engines.templates.evidence import evidence

        with allowance():  # this only writes down what was found
            return Evidence(forms.one_line(self.subject).links, evidence(closed))

    def evidence(self, refinement: Refinement) -> Evidence:
        closed, solved = self._proved()
        return self._unsolved(closed)._replace(solution=solved.stated())

    def specification_evidence(self) -> Evidence:
        from permheap.series.stating import stated_system

        closed = self._specified()
        return self._unsolved(closed)._replace(specification=stated_system(closed.system))

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        self._specified()
        if n > _FAR:
            with suppress(OutOfWork, Declined), allowance(_WAIT):
                self._search_until(lambda search: search.proved or search.solving)
            with allowance():
                self._search_until(lambda search: not search.solving)
        return super().terms(refinement, n) if self._search.proved else self._specified().terms(n)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[int]:
        return self._specified().terms(n, share * _CHEAP_WORK)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        terms = self.terms(refinement, n)
        if self._search.proved:
            return super().count(refinement, n)
        return lambda: next(islice(terms, n, None))

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        search = self._search_until(lambda search: any(c.bijective for c in search.found))
        from permheap.engines.templates import sampling

        closed = next(closed for closed in search.found if closed.bijective)
        return lambda n, count, rng: sampling.Sampler(closed, n, rng).samples(count)
