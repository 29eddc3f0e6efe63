"""A class in the form that an engine takes: a one-line basis, or heap patterns in a family."""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from permheap.engines.base import Declined
from permheap.heaps import translation
from permheap.heaps.factors import minimal_heaps
from permheap.perms.families import Family, family_of
from permheap.perms.oneline import OneLine, show, show_all
from permheap.perms.patterns import minimal
from permheap.perms.subject import Subject
from permheap.results.proof import Step

if TYPE_CHECKING:
    from permheap.verify.shared.evidence import Link

_MOST_NAMED = 12  # patterns written out in a step
_REMEMBERED = 64

OUTSIDE_THE_FAMILIES = f"the class does not lie in Av({show_all(Family.MC.basis)})"


class OneLineClass(NamedTuple):
    """Av(basis), and the steps that led to it: in words, and as ``links`` of a certificate."""

    basis: tuple[OneLine, ...]
    steps: tuple[Step, ...] = ()
    links: "tuple[Link, ...]" = ()


class HeapClass(NamedTuple):
    """The members of a family that heap-avoid some patterns, and the steps that led to it."""

    family: Family
    heaps: tuple[OneLine, ...]
    steps: tuple[Step, ...]
    links: "tuple[Link, ...]"


def named(patterns: Sequence[OneLine]) -> str:
    """Return the patterns for a sentence: written out, unless they are many."""
    return show_all(patterns) if len(patterns) <= _MOST_NAMED else f"{len(patterns)} patterns"


_decided = lru_cache(_REMEMBERED)(translation.decide)


def one_line(subject: Subject) -> OneLineClass:
    """Return the one-line basis of a class, or decline."""
    if not subject.heaps:
        return OneLineClass(subject.basis)
    found = _decided(subject)
    if found is None:
        raise Declined("the heap patterns are too large to translate")
    if found.escape:
        member, pattern = map(show, found.escape)
        raise Declined(
            f"this is not a pattern class ({member} is a member, and its pattern {pattern} is not)"
        )
    step = Step(f"The heap patterns translate to the basis {named(found.basis)}.")
    return OneLineClass(found.basis, (step,), ({"link": "to basis", "basis": found.basis},))


def with_members(subject: Subject) -> tuple[OneLine, ...]:
    """Return the one-line basis of a class that is neither everything nor without entries."""
    basis = one_line(subject).basis
    if min(map(len, basis), default=0) < 2:
        raise Declined("it needs a basis, with patterns of size 2 or more")
    return basis


@lru_cache(_REMEMBERED)
def _recognized(subject: Subject) -> HeapClass | None:
    implied = translation.implied_patterns(subject)
    found = translation.recognize(minimal([*subject.basis, *implied]))
    if found is None:
        return None
    family, more = found
    steps = []
    if implied:
        text = f"No member contains {named(implied)}: each is ideal, and holds a heap pattern."
        steps.append(Step(text))
    if more:
        text = (
            f"In the {family.long_name} permutations, to avoid "
            f"{named([p for p in subject.basis if family.holds(p)])} is to heap-avoid "
            f"{named(more)}: every occurrence leads to a heap occurrence (Denoncourt and Jones, "
            "Theorem 2.2)."
        )
        steps.append(Step(text))
    links: list[Link] = [{"link": "implied", "basis": implied}] if implied else []
    links += [{"link": "to heaps", "family": family.value, "heaps": more}] if more else []
    return HeapClass(family, minimal_heaps([*subject.heaps, *more]), tuple(steps), tuple(links))


def heap_class(subject: Subject) -> HeapClass:
    """Return a class as FC, FB or MC with heap patterns only, or decline."""
    if found := _recognized(subject):
        return found
    if subject.heaps and (decision := _decided(subject)) and not decision.escape:
        basis, steps, links = one_line(subject)
        if found := _recognized(Subject(basis)):
            return found._replace(steps=steps + found.steps, links=links + found.links)
    if family_of(subject.basis):
        raise Declined("some of the one-line patterns do not come from heap patterns")
    raise Declined(OUTSIDE_THE_FAMILIES)
