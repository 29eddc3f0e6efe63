"""What can be said of a class from its basis alone, each with a witness or a reason."""

from collections.abc import Sequence
from dataclasses import dataclass

from permheap.engines import forms
from permheap.engines.base import Declined
from permheap.perms import criteria, simple
from permheap.perms.oneline import OneLine, show, show_all
from permheap.perms.subject import Subject
from permheap.runtime.public import public
from permheap.runtime.work import SECOND, OutOfWork, allowance

_SEARCH_FOR_SIMPLES = 10 * SECOND
_MOST_NAMED = 8


@public
@dataclass(frozen=True)
class Verdict:
    """Whether a property ``holds``, or None if that is undecided, and why.

    >>> from permheap import Av
    >>> verdict = Av("123 321").properties().finite
    >>> verdict.holds
    True
    """

    holds: bool | None
    reason: str

    def __bool__(self) -> bool:
        return bool(self.holds)


@public
@dataclass(frozen=True)
class Properties:
    """A ``Verdict`` on each property. A finite class also counts as ``polynomial``.

    ``regular`` is of the insertion encoding, in any direction.

    >>> from permheap import Av
    >>> Av("321 3412").properties().regular.holds
    True
    """

    finite: Verdict
    polynomial: Verdict
    regular: Verdict
    finitely_many_simples: Verdict


def _finite(basis: Sequence[OneLine]) -> Verdict:
    patterns = []
    for rises, slope in ((True, "increasing"), (False, "decreasing")):
        if not (pattern := criteria.monotone_pattern(basis, rises)):
            return Verdict(False, f"it holds every {slope} permutation")
        patterns.append(show(pattern))
    bound = criteria.size_bound(basis)
    return Verdict(True, f"it avoids {' and '.join(patterns)}, so no size exceeds {bound}")


def _polynomial(basis: Sequence[OneLine]) -> Verdict:
    if inside := criteria.exponential_subclass(basis):
        return Verdict(False, f"it holds {inside}, so it grows exponentially")
    return Verdict(True, "it holds none of the ten least classes that grow exponentially")


def _regular(basis: Sequence[OneLine]) -> Verdict:
    if axis := criteria.regular_axis(basis):
        return Verdict(True, f"the slots are bounded when entries are inserted by {axis}")
    stacked, beside = (criteria.juxtaposition_inside(basis, flag) for flag in (True, False))
    return Verdict(False, f"it holds {stacked}, and {beside}")


def _finitely_many_simples(basis: Sequence[OneLine]) -> Verdict:
    if chain := simple.endless_chain(basis):
        return Verdict(False, f"it holds {chain[0]} of any size, such as {show(chain[1])}")
    search = simple.Simples(basis)
    try:
        with allowance(_SEARCH_FOR_SIMPLES):
            found = search.all()
    except OutOfWork:
        if (bound := criteria.size_bound(basis)) is not None:
            return Verdict(True, f"no member is larger than {bound}")
        return Verdict(None, f"the search stopped at size {len(search.by_size) - 1}")
    if len(found) > _MOST_NAMED:
        return Verdict(True, f"it has {len(found):,} past size 2; the largest is {show(found[-1])}")
    return Verdict(True, f"past size 2 it has {'only ' + show_all(found) if found else 'none'}")


def properties(subject: Subject) -> Properties:
    """Run the tests. They are for pattern classes, so any other set is mostly undecided."""
    try:
        basis = forms.one_line(subject).basis
    except Declined as why:
        undecided = Verdict(None, str(why))
        return Properties(
            _finite(subject.basis) or undecided,
            undecided,
            undecided,
            _finitely_many_simples(subject.basis) or undecided,
        )
    return Properties(
        _finite(basis), _polynomial(basis), _regular(basis), _finitely_many_simples(basis)
    )
