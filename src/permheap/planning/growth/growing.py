"""One request for the growth rate of a class."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from time import monotonic

from permheap.engines import forms
from permheap.engines.base import Declined
from permheap.perms import criteria
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.perms.wilf import Basis, as_basis
from permheap.planning.growth import searching
from permheap.planning.growth.bounds import ONE, Bound, Bounds, of_series
from permheap.planning.growth.rules import Rules
from permheap.planning.planner import Planner
from permheap.planning.solving import Solving
from permheap.results.certifier import Certifier
from permheap.results.generating_function import GeneratingFunction
from permheap.results.growth import GrowthBounds
from permheap.runtime.budget import for_at_most, time_left, winding_up
from permheap.runtime.work import SECOND
from permheap.series.likely import PLACES, decimal

#: Checks a certificate, and returns the published theorems that it rests on; None if it is invalid.
Check = Callable[[Certifier], tuple[str, ...] | None]

_EXACT_PLACES = 15
_FOR_ONE_PART, _FOR_ALL_PARTS = SECOND / 2, 4 * SECOND  # of work, on the series of other classes
_SHARE = 1 / 4  # of a time limit, for the series and the terms; and again for the rules
_TIME_TO_ANSWER = 0.1  # of a time limit


def _rounded(bound: Bound, how: Callable[[Fraction], int], places: int = PLACES) -> str:
    return decimal(how(Fraction(bound.scaled * 10**places, ONE)), places)


def _of_an_answer(answer: GeneratingFunction, reason: str) -> Bounds:
    return (
        of_series(answer.growth, reason, answer.cites)
        if answer.proof and answer.growth
        else Bounds()
    )


class Growing:
    """``known()`` is the best answer at any moment. No searched bound is in it unchecked."""

    def __init__(self, planner: Planner, refinement: Refinement, check: Check) -> None:
        self._planner, self._refinement, self._check = planner, refinement, check
        self._bounds, self._answer = Bounds(), GeneratingFunction()
        self._searched: Bound | None = None
        self._certifier: Certifier | None = None
        self._work_left: float = _FOR_ALL_PARTS

    def _likely(self, lower: str, upper: str | None) -> tuple[str, str] | None:
        """Return the interval from the terms, cut to the bounds; None if nothing is left of it."""
        if self._bounds.is_exact or not (interval := self._answer.growth_interval):
            return None
        low, high = max(interval[0], lower, key=Fraction), interval[1]
        high = min(high, upper or high, key=Fraction)
        return (low, high) if Fraction(low) <= Fraction(high) else None

    def known(self) -> GrowthBounds:
        """Return all that is known so far."""
        lower, upper, is_exact = self._bounds
        low, high = _rounded(lower, floor), upper and _rounded(upper, ceil)
        likely = self._likely(low, high)
        used = [bound.cites for bound in (lower, upper, self._searched) if bound]
        used.append(self._answer.cites if likely else ())
        return GrowthBounds(
            subject=self._planner.subject,
            refinement=self._refinement,
            lower=low,
            upper=high,
            exact=_rounded(lower, round, _EXACT_PLACES) if is_exact else None,
            searched=self._searched and _rounded(self._searched, floor),
            likely=likely,
            counted=self._answer.offset + len(self._answer.terms) - 1 if likely else None,
            lower_reason=lower.reason,
            upper_reason=upper.reason if upper else "no useful bound is known",
            cites=tuple(dict.fromkeys(cite for cites in used for cite in cites)),
            certifier=self._certifier,
        )

    def _solved(self, basis: Basis) -> Bounds:
        planner = Planner(Subject(basis))
        search = planner.search(WHOLE)
        found = search.run(max(min(_FOR_ONE_PART, self._work_left), 0))
        self._work_left -= search.spent
        if not found:
            return Bounds()
        proof = planner.proof(*found, WHOLE, None)
        return _of_an_answer(GeneratingFunction(series=found[1].series, proof=proof), "its series")

    def _by_rules(self) -> None:
        """A subset, or a set that has no basis, gets only the upper bound of a class around it."""
        subject, is_whole = self._planner.subject, self._refinement == WHOLE
        if not isinstance(subject, Subject):
            return
        try:
            basis = forms.one_line(subject).basis
        except Declined:
            basis, is_whole = subject.basis, False
        if is_whole and criteria.size_bound(basis) is None:
            self._bounds = self._bounds.joined(Bounds(Bound(ONE, "the class is infinite")))
        if basis:
            found = Rules(self._solved).of(as_basis(basis))
            around = Bounds(upper=found.because(f"it lies in Av({forms.named(basis)})").upper)
            self._bounds = self._bounds.joined(found if is_whole else around)

    def _by_the_series(self) -> None:
        solving = Solving(self._planner, self._refinement, None)
        try:
            solving.run(None, 0)
        finally:
            with winding_up():
                self._answer = solving.known()
        reason = f"from the proved series (method: {self._answer.method})"
        self._bounds = _of_an_answer(self._answer, reason).joined(self._bounds)

    def _by_search(self, seconds: float | None) -> None:
        for certifier in searching.lower_bounds(self._planner.subject, seconds):
            assert certifier.bound is not None
            scaled = floor(certifier.bound * ONE)
            is_better = self._searched is None or scaled > self._searched.scaled
            if is_better and (cites := self._check(certifier)) is not None:
                self._searched = Bound(scaled, "found by the search, and checked", cites)
                self._certifier = certifier
                self._bounds = self._bounds.joined(Bounds(self._searched))

    def run(self, search: float | None, certify: bool) -> None:
        """The search takes ``search`` seconds. An exact rate needs none, unless to ``certify``."""
        started, allowed = monotonic(), min(time_left(), search or time_left())
        subject, stages = self._planner.subject, [self._by_the_series, self._by_rules]
        if isinstance(subject, Subject) and len(subject.basis) == 1 and not subject.heaps:
            stages.reverse()  # for one pattern the rules need no search
        for stage in stages:
            if not self._bounds.is_exact:
                with for_at_most(allowed * _SHARE):
                    stage()
        is_searchable = isinstance(subject, Subject) and self._refinement == WHOLE
        if is_searchable and search != 0 and (certify or not self._bounds.is_exact):
            left = started + allowed * (1 - _TIME_TO_ANSWER) - monotonic()
            with suppress(Declined), for_at_most(left):
                self._by_search(None if search is None else left)
