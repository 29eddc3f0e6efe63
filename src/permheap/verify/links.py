"""Links from one description of a class to another with the same series.

Trusts: Lemmas 1 and 2, and Theorem 6, of docs/proofs.md; and that heap containment is transitive.
"""

from functools import cache
from typing import Any

from . import conditions
from .conditions import Condition
from .faults import Pause, require
from .patterns import (
    FAMILIES,
    OPERATIONS,
    Perm,
    avoids,
    extensions,
    image,
    inverse,
    same_class,
    without,
)
from .reading import Subject, choice, fields, mapping, one_line, perms


def _longer(w: Perm) -> list[Perm]:
    """Return w with one more letter at either end of a reduced word."""

    def swaps(v: Perm) -> list[Perm]:
        return [(*v[:i], v[i + 1], v[i], *v[i + 2 :]) for i in range(len(v) - 1) if v[i] < v[i + 1]]

    return swaps(w) + [inverse(v) for v in swaps(inverse(w))]


class _Upper:
    """The permutations that heap-contain a pattern of their own size, and no smaller one.

    If the basis lies in a family, those outside it are left out: none lies below one inside.
    """

    def __init__(self, subject: Subject, pause: Pause) -> None:
        inside = (f for f in FAMILIES.values() if not any(avoids(p, subject.basis) for p in f))
        family: list[Perm] = next(inside, [])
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
        outer = (i for i, v in enumerate(w) if v == min(w[: i + 1]) or v == max(w[i:]))
        return len(w) > self._least and any(self.is_held(without(w, i)) for i in outer)

    def is_held(self, w: Perm) -> bool:
        """Say whether a member of the family heap-contains some pattern."""
        return w in self.members or self._holds_smaller(w)


def _as_basis(subject: Subject, pause: Pause) -> list[Perm]:
    """Return a one-line basis for a class with heap patterns, by condition 3 of Theorem 6."""
    upper = _Upper(subject, pause)
    found = [p for p in upper.members if avoids(p, subject.basis)]
    for p in found:
        pause(20 * len(p) ** 2)
        closed = all(upper.is_held(q) or not avoids(q, subject.basis) for q in extensions(p))
        require(closed, "the heap patterns do not give a pattern class")
    return subject.basis + found


def _symmetry(subject: Subject, link: Any) -> Subject:
    _, name = fields(link, "link", "name")
    operations = [choice(part, OPERATIONS) for part in str(name).split("-")]
    return Subject([image(p, operations) for p in one_line(subject)], [])


def _to_basis(subject: Subject, link: Any, pause: Pause) -> Subject:
    basis = perms(fields(link, "link", "basis")[1])
    require(same_class(basis, _as_basis(subject, pause)), "the translation has another basis")
    return Subject(basis, [])


def _to_heaps(subject: Subject, link: Any, pause: Pause) -> Subject:
    _, family, heaps = fields(link, "link", "family", "heaps")
    other = Subject(FAMILIES[choice(family, FAMILIES)], perms(heaps))
    same = same_class(subject.basis, _as_basis(other, pause))
    require(same, "the heap patterns translate to another basis")
    return Subject(other.basis, subject.heaps + other.heaps)


def _implied(subject: Subject, link: Any, pause: Pause) -> Subject:
    """To contain one of these patterns is to heap-contain it, and so a heap pattern."""
    implied = perms(fields(link, "link", "basis")[1])
    for p in implied:
        _as_basis(Subject([], [p]), pause)
        small = Subject([], [h for h in subject.heaps if len(h) <= len(p)])
        require(_Upper(small, pause).is_held(p), "an implied pattern holds no heap pattern")
    return Subject(subject.basis + implied, subject.heaps)


_TRANSLATIONS = {"to basis": _to_basis, "to heaps": _to_heaps, "implied": _implied}


def follow(subject: Subject, link: Any, pause: Pause) -> tuple[Subject, list[Condition]]:
    """Return the class at the other end of a link, and what the link rests on."""
    kind = choice(mapping(link).get("link"), ["symmetry", *_TRANSLATIONS])
    if kind == "symmetry":
        return _symmetry(subject, link), []
    return _TRANSLATIONS[kind](subject, link, pause), [conditions.TRANSLATION]
