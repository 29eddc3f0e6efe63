"""What is left of a filling when its first or last entry of some colours is taken out.

Each colour c breaks into the pieces 4 c + q, by the quadrant q of that entry in which they lie.
"""

from collections.abc import Collection, Iterator
from itertools import product
from typing import NamedTuple

from .templates import POSITION, Entry, Pattern, Template, pair, pattern, quadrant_of

MOST_COLOURS = 15
#: A colour with bars is first cut in three: itself, the block of the entry, and what follows that.
BLOCK, AFTER = MOST_COLOURS, MOST_COLOURS + 1


class Extreme(NamedTuple):
    """The first or the ``last`` entry on an axis, among those of some colours."""

    among: Collection[int]
    axis: int
    last: int


class Case(NamedTuple):
    """The ``rest`` of a filling whose placed entry has some ``colour``; None if it has no such.

    Beside a block, its colour has room on so many ``sides``, of which so many are ``kept``.
    """

    rest: Template
    colour: int | None = None
    sides: int = 0
    kept: int = 0


def _pieces(template: Template, extreme: Extreme, own: int) -> list[int]:
    return [
        4 * colour + quadrant
        for colour in template.colours
        for quadrant in template.quadrants(own, colour)
        if colour not in extreme.among or quadrant >> extreme.axis & 1 != extreme.last
    ]


def _closed_pairs(template: Template, pieces: list[int]) -> Iterator[Pattern]:
    """Yield the pairs that the old colours forbid, or the quadrants of the pieces."""
    for a, b, quadrant in product(pieces, pieces, (1, 3)):
        parted = (a ^ b) & 3  # the axes on which the placed entry lies between them
        if quadrant & parted != b & parted or pair(a // 4, b // 4, quadrant) in template.forbidden:
            yield pair(a, b, quadrant)


def _broken(template: Template, pieces: list[int], own: int, plain: Collection[int]) -> Template:
    """A forbidden pattern lies among the pieces, with or without the placed entry."""
    parents = [piece // 4 for piece in pieces]
    template.require_no_bars([own, *(c for c in parents if parents.count(c) > 1)], plain)
    closed = set(_closed_pairs(template, pieces))
    slopes = {(a.colour, b.colour, a.value < b.value) for a, b in closed}

    def colourings(p: Pattern) -> list[Pattern]:
        found: list[Pattern] = [()]
        for value, colour, bar in p:
            template.pause(3 * len(found))
            found = [
                (*q, Entry(value, piece, bar))
                for piece in pieces
                if piece // 4 == colour
                for q in found
                if slopes.isdisjoint([(e.colour, piece, e.value < value) for e in q])
            ]
        return found

    def rests(p: Pattern) -> Iterator[Pattern]:
        for centre in (i for i, entry in enumerate(p) if entry.colour == own):
            others = [
                Entry(value, 4 * colour + quadrant_of(p, centre, i), bar)
                for i, (value, colour, bar) in enumerate(p)
                if i != centre
            ]
            if all(entry.colour in pieces for entry in others):
                yield pattern(others)

    possible = (p for p in template.forbidden if not any(e.bar and e.colour in plain for e in p))
    longer = [p for p in possible if len(p) > 2 or p[-1].bar]
    lifted = (q for p in longer for q in (*colourings(p), *rests(p)))
    return Template(pieces, closed.union(lifted), template.pause)


def _by_block(template: Template, extreme: Extreme, own: int, plain: set[int]) -> Iterator[Case]:
    """The block of an entry is the longest run of its colour around it that no bar parts."""
    copies = [own, BLOCK, AFTER]
    template = template.cut(copies, POSITION)
    pieces = _pieces(template, extreme._replace(among={*extreme.among, *copies}), BLOCK)
    rest = _broken(template, pieces, BLOCK, plain | {BLOCK} | ({AFTER} if own in plain else set()))
    sides = [side for side in (own, AFTER) if any(piece // 4 == side for piece in pieces)]
    for is_kept in product((False, True), repeat=len(sides)):
        empty = [side for side, kept in zip(sides, is_kept) if not kept]
        if own not in plain or not any(is_kept):  # else it has no bars, and is all one block
            kept = [piece for piece in pieces if piece // 4 not in empty]
            yield Case(rest.only(kept), own, len(sides), sum(is_kept))


def cases(template: Template, extreme: Extreme, plain: set[int]) -> Iterator[Case]:
    """Yield the case with no such entry, and then those of each colour."""
    others = template.only([c for c in template.colours if c not in extreme.among])
    yield Case(others.renamed({colour: 4 * colour for colour in others.colours}))
    barred = template.barred()
    for own in sorted(extreme.among):
        if own in barred:
            yield from _by_block(template, extreme, own, plain)
        else:
            yield Case(_broken(template, _pieces(template, extreme, own), own, plain), own)
