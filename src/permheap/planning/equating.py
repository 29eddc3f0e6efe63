"""Whether two classes have as many members of each size: by links, counts or series."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from permheap.perms.refinement import Refinement
from permheap.planning import certifying
from permheap.planning.effort import USUAL_EFFORT, within_memory
from permheap.planning.equivalents import Equivalents
from permheap.planning.links import Link, cited_by, stated_by, steps_of
from permheap.planning.planner import Planner
from permheap.results.certifier import Certifier, compact
from permheap.results.equivalence import WilfEquivalence
from permheap.results.proof import Proof, Step
from permheap.runtime.budget import ticking
from permheap.series.base import Series

_LAST_SIZE = 60  # to which counts are compared, unless a pattern is longer
_FIRST_SHARE = 0.01  # of the cheap work, for the counts that come before any search


def _distinct(cites: Iterable[object]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(str, cites)))


class Equating:
    """One comparison. ``known`` is the best answer at any moment."""

    def __init__(self, first: Planner, second: Planner, refinement: Refinement) -> None:
        self._planners, self._refinement = (first, second), refinement
        self.known = WilfEquivalence(None)

    def _chains(self) -> Sequence[Sequence[Link]] | None:
        """Return links from each class to one class."""
        if self._planners[0].subject == self._planners[1].subject:
            return (), ()
        first, second = (Equivalents(p.subject, self._refinement) for p in self._planners)
        common = next((basis for basis in second.paths if basis in first.paths), None)
        return None if common is None else (first.links_to(common), second.links_to(common))

    def _by_links(self) -> WilfEquivalence | None:
        if (chains := self._chains()) is None:
            return None
        first, second = (
            Certifier(
                planner.subject,
                None,
                compact({"proof": {"links": stated_by(links)}}),
                self._refinement,
            )
            for planner, links in zip(self._planners, chains)
        )
        both = [*chains[0], *chains[1]]
        return WilfEquivalence(
            True,
            steps=steps_of(both) or (Step("The two are one class."),),
            cites=_distinct(cited_by(both)),
            certifier=replace(first, other=second),
        )

    def _compare(self, streams: Sequence[Iterable[int]], cites: Iterable[str]) -> None:
        found = WilfEquivalence(None, cites=_distinct(cites))
        for size, (a, b) in enumerate(ticking(zip(*streams))):
            if a != b:
                self.known = replace(found, holds=False, first_difference=size, counts=(a, b))
                return
            if size > (self.known.compared or -1):
                self.known = replace(found, compared=size)

    def _by_counts(self, share: float) -> None:
        last = max(_LAST_SIZE, *(3 * planner.subject.largest for planner in self._planners))
        both = [planner.cheap_counts(self._refinement, last, share) for planner in self._planners]
        self._compare(both, chain(*(counts.cites for counts in both)))

    def _proved(self, planner: Planner) -> tuple[Series, Proof] | None:
        if not (found := planner.search(self._refinement).run(within_memory(USUAL_EFFORT))):
            return None
        candidate, solution = found
        evidence = certifying.at_hand(planner.roster, candidate, solution, self._refinement)
        return solution.series, planner.proof(candidate, solution, self._refinement, evidence)

    def _by_series(self) -> None:
        first = self._proved(self._planners[0])
        second = first and self._proved(self._planners[1])
        if not first or not second:
            return
        (series, proof), (other_series, other_proof) = first, second
        cites = _distinct([*proof.cites, *other_proof.cites])
        if series != other_series:
            self._compare([series.stream(), other_series.stream()], cites)
            return
        ours, theirs = proof.certifier, other_proof.certifier
        methods = " and ".join(_distinct([proof.method, other_proof.method]))
        text = f"Both have one series, which is proved (method: {methods})."
        self.known = WilfEquivalence(
            True,
            steps=(Step(text, results=(("A", series),)),),
            cites=cites,
            certifier=replace(ours, other=theirs) if ours and theirs else None,
        )

    def run(self) -> WilfEquivalence:
        """Go from the quickest test to the slowest, until one decides."""
        self.known = self._by_links() or self.known
        if self.known.holds is None:
            self._by_counts(_FIRST_SHARE)
        if self.known.holds is None:
            self._by_series()
        if self.known.holds is None:
            self._by_counts(1)
        return self.known
