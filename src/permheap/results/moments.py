"""The series behind the mean and the variance of a statistic."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.isolation import isolated
from permheap.runtime.public import public

if TYPE_CHECKING:
    from permheap.series.spread import Asymptotic

_WEAKEST_FIRST = "unknown", "guessed", "proved"


@public
@dataclass(frozen=True, repr=False)
class MomentSeries:
    """The series that sum 1, a statistic X and X^2 over the members of each size.

    The mean is the n-th term of ``sums`` over that of ``members``. Each is a generating function,
    with its own status. The leading terms are as sure as the ``status`` says.

    >>> from permheap import Av
    >>> found = Av("132").moment_series("descents")
    >>> found.status, found.sums.terms[:6]
    ('proved', (0, 0, 1, 5, 21, 84))
    """

    subject: Subject | CoxeterSubject
    refinement: Refinement
    members: GeneratingFunction
    sums: GeneratingFunction
    squares: GeneratingFunction

    def __getstate__(self) -> dict[str, Any]:
        """What is cached is not stored."""
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def status(self) -> str:
        """The weakest of the three."""
        each = self.members.status, self.sums.status, self.squares.status
        return min(each, key=_WEAKEST_FIRST.index)

    @cached_property
    def _leading_terms(self) -> "tuple[Asymptotic | None, ...]":
        from permheap.series import spread
        from permheap.series.closed import ClosedForm

        every = self.members, self.sums, self.squares
        forms = [gf.series for gf in every if isinstance(gf.series, ClosedForm)]
        growth = self.members.growth
        if self.status == "unknown" or not growth or not growth.constant:
            return None, None
        mean = variance = None
        if len(forms) == len(every):
            mean, variance = isolated(lambda: spread.of_closed_forms(forms, growth))
        return mean or spread.ratio(self.sums.growth, growth), variance

    @property
    def mean(self) -> "Asymptotic | None":
        """The leading term of the mean, if that is a power of n and the terms do not oscillate."""
        return self._leading_terms[0]

    @property
    def variance(self) -> "Asymptotic | None":
        """That of the variance. It is found only if all three series have degree 1 or 2."""
        return self._leading_terms[1]

    def __repr__(self) -> str:
        return f"MomentSeries(status={self.status!r}, mean={self.mean}, variance={self.variance})"
