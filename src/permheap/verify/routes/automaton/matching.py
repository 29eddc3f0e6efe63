"""Finding heap patterns along a path, seam by seam.

The *seam* at a position is the order of the entries in the two columns beside it, read upward:
``l`` for the left column and ``r`` for the right. A pattern occurs where each of its seams is a
factor of the path's, at one offset in each column.

Trusts, from docs/proofs.md: Lemma 2, the paths and seams of section 2, and Lemma 4.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from ...shared.faults import Pause
from ...shared.patterns import FAMILIES, Perm, avoids, inverse

RISE = {"(": 1, ")": -1, "U": 0, "D": 0, ".": 0, "*": 0}
#: A column of a cluster lies before or after its centre. The centre, and any other, is plain.
PLAIN, BEFORE, AFTER = range(3)
#: By the kind of the column on the left, the seams of a star, each with the next column's kind.
_AT_A_STAR = {
    PLAIN: [("rlr", AFTER)],
    BEFORE: [("lrrl", BEFORE), ("lrl", PLAIN)],
    AFTER: [("rllr", AFTER)],
}


class Match(NamedTuple):
    """One under way: its ``seams`` that are left, the entries below it, and the column's kind."""

    seams: tuple[str, ...]
    offset: int
    kind: int


class Place(NamedTuple):
    """Where a path is."""

    height: int
    after_star: bool = False

    def after(self, letter: str) -> "Place":
        """Return where a letter leads."""
        return Place(self.height + RISE[letter], letter == "*")


def _seams(letter: str, height: int, kind: int) -> list[tuple[str, int]]:
    """Return the seams that a letter can stand for, each with the kind of the next column.

    A column of one entry may be the start of a cluster, and then has two.

    >>> _seams("(", 1, PLAIN), _seams("U", 1, PLAIN)
    ([('rlr', 0)], [('lr', 0), ('lrr', 1)])
    """
    if letter == "*":
        return _AT_A_STAR[kind]
    if kind == BEFORE:
        return []  # the cluster has had no centre
    alternating = ("rl" if letter in "(D" else "lr") * (height + 1)
    seam = alternating[: 2 * height + RISE[letter]]
    if kind == AFTER:
        seam = seam.replace("l", "ll")
    if height + RISE[letter] == 1:
        return [(seam, PLAIN), (seam.replace("r", "rr"), BEFORE)]
    return [(seam, PLAIN)]


def _letter(position: int, value: int, source: int, height: int) -> str:
    """Return the letter of a position j, given w(j) and the position of the value j."""
    if value == position:
        return "*" if height else "."
    if value > position:
        return "(" if source > position else "U"
    return "D" if source > position else ")"


def _heaps(h: Perm, pause: Pause) -> list[tuple[str, ...]]:
    """Return the seams of each heap of a member of MC.

    >>> _heaps((3, 4, 1, 2), lambda work: None)
    [('r', 'rlr', 'lrl', 'l')]
    """
    begun: list[tuple[tuple[str, ...], int]] = [((), PLAIN)]
    height = 0
    for position, (value, source) in enumerate(zip(h, inverse(h)), 1):
        pause(len(begun))
        letter = _letter(position, value, source, height)
        begun = [
            ((*seams, seam), next_kind)
            for seams, kind in begun
            for seam, next_kind in _seams(letter, height, kind)
        ]
        height += RISE[letter]
    return [seams for seams, _ in begun]


@lru_cache(1 << 18)
def _advanced(match: Match, height: int, letter: str) -> list[Match]:
    """Match one more seam. A finished match waits until its cluster is sure to have a centre.

    Example: the factor lr lies in rlrlr with one l below it, and then has two r below it.
    """
    found = []
    for seam, kind in _seams(letter, height, match.kind):
        if not match.seams:
            found.append(Match((), 0, kind))
            continue
        factor, rest = match.seams[0], match.seams[1:]
        for start in range(len(seam) + 1):
            if seam.count("l", 0, start) == match.offset and seam.startswith(factor, start):
                found.append(Match(rest, seam.count("r", 0, start) if rest else 0, kind))
    return found


def is_whole(matches: frozenset[Match]) -> bool:
    """Say whether some match is finished."""
    return Match((), 0, PLAIN) in matches or Match((), 0, AFTER) in matches


class Matcher:
    """Follows every way in which a path of a family can hold a heap pattern."""

    def __init__(self, family: str, heaps: list[Perm], pause: Pause) -> None:
        self.family, self.pause = family, pause
        inside = [h for h in heaps if avoids(h, FAMILIES[family])]  # no member holds another
        #: The seams of each heap of each pattern.
        self.sought = [seams for h in inside for seams in _heaps(h, pause)]
        self._begun = cache(self._beginning)

    def _read(self, matches: Iterable[Match], height: int, letter: str) -> frozenset[Match]:
        found = frozenset(new for old in matches for new in _advanced(old, height, letter))
        self.pause(3 + len(found))
        return found

    def _beginning(self, place: Place, letter: str) -> frozenset[Match]:
        kinds = [PLAIN]
        if place.height == 1:
            kinds.append(BEFORE)
        if place.after_star:
            kinds.append(AFTER)
        offsets = range(place.height + 2)
        fresh = (Match(seams, k, kind) for seams in self.sought for k in offsets for kind in kinds)
        return self._read(fresh, place.height, letter)

    def after(self, matches: Iterable[Match], place: Place, letter: str) -> frozenset[Match]:
        """Return what becomes of some matches at a letter, with those that begin there."""
        return self._read(matches, place.height, letter) | self._begun(place, letter)

    def letters(self, place: Place) -> Iterator[str]:
        """Yield the letters that the family allows."""
        if place.height == 0:
            yield from "(."
            return
        yield from "()UD"
        may_repeat = self.family == "mc"
        if place.height == 1 and self.family != "fc" and (may_repeat or not place.after_star):
            yield "*"
