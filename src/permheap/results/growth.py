"""What is known of the growth rate of a class."""

from dataclasses import dataclass, field

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.results.certifier import Certifier
from permheap.results.proof import Certified
from permheap.runtime.public import public


@public
@dataclass(frozen=True, kw_only=True)
class GrowthBounds(Certified):
    """The lim sup of a(n)^(1/n), in decimal strings.

    ``lower`` and ``upper`` are proved, and rounded outwards. ``searched`` is the lower bound that
    the certificate proves. ``exact`` is the rate, if that is proved, rounded to 15 places. Else
    ``likely`` may be an interval from the terms up to the size ``counted``, which is no bound.

    >>> from permheap import Av
    >>> Av("1342").growth().exact
    '8'
    """

    subject: Subject | CoxeterSubject = field(repr=False)
    refinement: Refinement = field(default=WHOLE, repr=False)
    lower: str
    upper: str | None
    exact: str | None = None
    searched: str | None = None
    likely: tuple[str, str] | None = None
    counted: int | None = field(default=None, repr=False)
    lower_reason: str = field(default="", repr=False)
    upper_reason: str = field(default="", repr=False)
    cites: tuple[str, ...] = field(default=(), repr=False)
    certifier: Certifier | None = field(default=None, repr=False, compare=False)

    _why_none = "no lower bound was searched for or found; it needs a whole, infinite pattern class"
