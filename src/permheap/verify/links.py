"""Links from one class to another. Each says what it carries.

Trusts: Lemmas 1 and 2, and Theorem 6, of docs/proofs.md; and that heap containment is transitive.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from . import wilf
from .reading import choice, perms
from .shared.evidence import BasisLink, HeapsLink, Link, PlainLink, SymmetryLink
from .shared.faults import Pause, require
from .shared.patterns import (
    FAMILIES,
    OPERATIONS,
    Perm,
    avoids,
    extensions,
    image,
    inverse,
    lies_in,
    same_class,
    without,
)
from .subjects import INVOLUTIONS, Marks, Subject, one_line

_CONNECTED = Marks(None, ("connected",))
_TURNED_ROUND = {"descents": "ascents", "ascents": "descents"}


def _with_an_ascent_swapped(w: Perm) -> Iterator[Perm]:
    for i in range(len(w) - 1):
        if w[i] < w[i + 1]:
            yield *w[:i], w[i + 1], w[i], *w[i + 2 :]


def _longer(w: Perm) -> list[Perm]:
    """Return w with one more letter at either end of a reduced word.

    >>> _longer((2, 1, 3))
    [(2, 3, 1), (3, 1, 2)]
    """
    at_the_start = map(inverse, _with_an_ascent_swapped(inverse(w)))
    return [*_with_an_ascent_swapped(w), *at_the_start]


class _Upper:
    """The permutations that heap-contain a pattern of their own size, and no smaller one.

    If the basis lies in a family, those outside it are left out: none lies below one inside.
    """

    def __init__(self, subject: Subject, pause: Pause) -> None:
        around = [basis for basis in FAMILIES.values() if lies_in(subject.basis, basis)]
        family = around[0] if around else []
        self.members: set[Perm] = set()
        self._pause, self._least = pause, min(map(len, subject.heaps), default=0)
        self._holds_smaller = cache(self._any_smaller)
        for h in sorted(subject.heaps, key=len):
            pending = [h]
            while pending:
                w = pending.pop()
                pause(20 * len(w))
                if w not in self.members and avoids(w, family) and not self._holds_smaller(w):
                    self.members.add(w)
                    pending += _longer(w)

    def _any_smaller(self, w: Perm) -> bool:
        """A convex set is what is left when entries in the middle of no 123 go, one by one."""
        self._pause(10 * len(w))
        if len(w) <= self._least:
            return False
        for i, value in enumerate(w):
            is_outer = value == min(w[: i + 1]) or value == max(w[i:])
            if is_outer and self.is_held(without(w, i)):
                return True
        return False

    def is_held(self, w: Perm) -> bool:
        """Say whether a member of the family heap-contains some pattern."""
        return w in self.members or self._holds_smaller(w)


def _as_basis(subject: Subject, pause: Pause) -> list[Perm]:
    """Return a one-line basis for a class with heap patterns, by condition 3 of Theorem 6.

    Example: in Av(321), only 3412 itself heap-contains 3412 at size 4. Each member with one more
    entry that contains 3412 also heap-contains it. So the basis is 321, 3412.
    """
    upper = _Upper(subject, pause)
    found = [p for p in upper.members if avoids(p, subject.basis)]
    for p in found:
        pause(20 * len(p) ** 2)
        closed = all(upper.is_held(q) or not avoids(q, subject.basis) for q in extensions(p))
        require(closed, "the heap patterns do not give a pattern class")
    return subject.basis + found


def _symmetry(subject: Subject, link: SymmetryLink, pause: Pause) -> Subject:
    """Example: 'reverse' leads from Av(123) to Av(321)."""
    operations = [choice(part, OPERATIONS) for part in str(link["name"]).split("-")]
    return Subject([image(p, operations) for p in one_line(subject)], [])


def _subclass(subject: Subject, link: BasisLink, pause: Pause) -> Subject:
    """Example: the basis 4231 leads from Av(1324) to Av(1324, 4231)."""
    return Subject(subject.basis + perms(link["basis"]), subject.heaps)


def _to_basis(subject: Subject, link: BasisLink, pause: Pause) -> Subject:
    """Example: the basis 321, 3412 leads from Av(321; heaps: 3412) to Av(321, 3412)."""
    basis = perms(link["basis"])
    require(same_class(basis, _as_basis(subject, pause)), "the translation has another basis")
    return Subject(basis, [])


def _to_heaps(subject: Subject, link: HeapsLink, pause: Pause) -> Subject:
    """Example: FC with the heap 3412 leads from Av(321, 3412) to Av(321; heaps: 3412)."""
    other = Subject(FAMILIES[choice(link["family"], FAMILIES)], perms(link["heaps"]))
    is_same = same_class(subject.basis, _as_basis(other, pause))
    require(is_same, "the heap patterns translate to another basis")
    return Subject(other.basis, subject.heaps + other.heaps)


def _implied(subject: Subject, link: BasisLink, pause: Pause) -> Subject:
    """To contain one of these patterns is to heap-contain it, and so a heap pattern.

    Example: the basis 321 leads from Av(heaps: 321) to Av(321; heaps: 321).
    """
    implied = perms(link["basis"])
    for p in implied:
        _as_basis(Subject([], [p]), pause)  # so whatever contains p heap-contains it
        small = Subject([], [h for h in subject.heaps if len(h) <= len(p)])
        require(_Upper(small, pause).is_held(p), "an implied pattern holds no heap pattern")
    return Subject(subject.basis + implied, subject.heaps)


def _inverses(subject: Subject, link: PlainLink, pause: Pause) -> Subject:
    """An involution that holds a pattern holds its inverse.

    Example: it leads from Av(231) to Av(231, 312).
    """
    return Subject([*subject.basis, *map(inverse, subject.basis)], subject.heaps)


def _summands(subject: Subject, link: PlainLink, pause: Pause) -> Subject:
    """If no pattern is a direct sum, a member is any sequence of members that are none."""
    is_sum = any(max(p[:k]) == k for p in one_line(subject) for k in range(1, len(p)))
    require(not is_sum, "the class is not closed under direct sums")
    return subject


_LINKS: dict[str, Callable[[Subject, Any, Pause], Subject]] = {
    "subclass": _subclass,
    "symmetry": _symmetry,
    "wilf": wilf.swapped,
    "inverses": _inverses,
    "summands": _summands,
    "to basis": _to_basis,
    "to heaps": _to_heaps,
    "implied": _implied,
}


def _turned(marks: Marks, operations: list[str]) -> Marks | None:
    """One mirror exchanges descents and ascents. Two keep the diagonal."""
    is_odd = sum(part in ("reverse", "complement") for part in operations) % 2
    if marks.by in _TURNED_ROUND and marks == Marks(marks.by) and "inverse" not in operations:
        return Marks(_TURNED_ROUND[marks.by]) if is_odd else marks
    return marks if marks == Marks() or (marks == INVOLUTIONS and not is_odd) else None


def _carried(link: Link, marks: Marks, some: bool) -> Marks | None:
    """Return what to count at the far end of a link, in place of something at this end."""
    match link:
        case {"link": "subclass"}:
            return marks if some else None
        case {"link": "inverses"} | {"link": "wilf", "theorem": "exchange in involutions"}:
            return marks if marks == INVOLUTIONS else None
        case {"link": "wilf"}:
            return marks if marks == Marks() else None
        case {"link": "symmetry", "name": name}:
            return _turned(marks, str(name).split("-"))
        case {"link": "summands"}:
            return Marks() if marks == _CONNECTED else None
    return marks


def follow(
    subject: Subject, marks: Marks, link: Link, some: bool, pause: Pause
) -> tuple[Subject, Marks]:
    """Return the class at the other end of a link, and what is counted in it.

    For a lower bound, it is enough that it has ``some`` of the members.
    """
    after = _carried(link, marks, some)
    require(after is not None, f"the link '{link['link']}' does not carry this statement")
    return _LINKS[link["link"]](subject, link, pause), marks if after is None else after
