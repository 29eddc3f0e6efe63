"""Placing an extreme entry: every colour breaks into pieces, by quadrant from that entry."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from permheap.engines.templates.required import patterns
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.patterns import (
    ABOVE,
    GONE,
    PAIRS,
    QUADRANTS,
    RIGHT,
    Pattern,
)
from permheap.engines.templates.required.template import Quadrants, Template
from permheap.runtime.work import spend


class Placement(NamedTuple):
    """The first or the last entry on an axis, among those of some colours."""

    colours: tuple[int, ...]
    axis: int
    last: bool


class Piece(NamedTuple):
    """The entries of one colour in one quadrant."""

    parent: int
    quadrant: int


def pieces_around(quadrants: Quadrants, placement: Placement, colour: int) -> list[Piece]:
    """Return the pieces that can hold an entry, if the placed entry has this colour."""
    return [
        Piece(parent, quadrant)
        for parent, allowed in enumerate(quadrants[colour])
        for quadrant in QUADRANTS
        if allowed >> quadrant & 1
        and not (parent in placement.colours and quadrant >> placement.axis & 1 == placement.last)
    ]


def _closed_pairs(closed: set[Pattern], pieces: Sequence[Piece]) -> Iterator[Pattern]:
    """Yield the pairs of pieces that their parents forbid, or their quadrants."""
    for (i, a), (j, b) in product(enumerate(pieces), repeat=2):
        if a.quadrant & RIGHT > b.quadrant & RIGHT:
            yield from (PAIRS[i][j][RIGHT], PAIRS[i][j][RIGHT + ABOVE])
            continue
        rise = (b.quadrant & ABOVE) - (a.quadrant & ABOVE)
        if rise > 0 or PAIRS[a.parent][b.parent][RIGHT] in closed:
            yield PAIRS[i][j][RIGHT]
        if rise < 0 or PAIRS[a.parent][b.parent][RIGHT + ABOVE] in closed:
            yield PAIRS[i][j][RIGHT + ABOVE]


def broken(template: Template, colour: int, pieces: Sequence[Piece]) -> Template:
    """Return the template whose colours are the pieces around an entry of this colour."""
    obstructions = template.obstructions
    long = [pattern for pattern in obstructions if len(pattern) > 2]
    longest = max(map(len, long), default=0)
    spend(20 + len(pieces) ** 2 + len(long) * longest**2)
    number = {piece: i for i, piece in enumerate(pieces)}
    blocks = [
        [patterns.block(number.get(Piece(c, q))) for q in QUADRANTS]
        for c in range(template.colours)
    ]
    # For each count of entries below the placed one: the tables for its left and its right.
    tables = [
        [
            patterns.table(row[side][:below] + row[side + ABOVE][below:] for row in blocks)
            for side in (0, RIGHT)
        ]
        for below in range(longest + 1)
    ]
    found = set(_closed_pairs(set(obstructions), pieces))
    for pattern in long:
        for left_table, right_table in tables[: len(pattern) + 1]:
            left, right = pattern.translate(left_table), pattern.translate(right_table)
            most_left = left.find(GONE) if GONE in left else len(left)
            for cut in range(right.rfind(GONE) + 1, most_left + 1):
                found.add(left[:cut] + right[cut:])
        for cut, entry in enumerate(pattern):  # the placed entry may itself be part of it
            if entry // 16 == colour:
                rest, (left_table, right_table) = patterns.without(pattern, cut), tables[entry % 16]
                image = rest[:cut].translate(left_table) + rest[cut:].translate(right_table)
                if GONE not in image:
                    found.add(image)
    return Template.of(len(pieces), patterns.minimal(found))


def nonempty_sets(
    template: Template, colours: int, colour: int, pieces: list[Piece], completer: Completer
) -> Iterator[tuple[int, ...]]:
    """Yield the sets of pieces that a filling can use, large ones first.

    ``template`` is the broken one. Each of the ``colours`` keeps a piece, but for the entry's.
    """

    def extend(chosen: tuple[int, ...], i: int) -> Iterator[tuple[int, ...]]:
        if i == len(pieces):
            yield chosen
            return
        wanted = sum(1 << piece for piece in (*chosen, i))
        if not chosen or not completer.stuck(template.text, [b""], wanted):
            yield from extend((*chosen, i), i + 1)
        parent = pieces[i].parent
        kept = parent == colour or (chosen and pieces[chosen[-1]].parent == parent)
        if kept or (i + 1 < len(pieces) and pieces[i + 1].parent == parent):
            yield from extend(chosen, i + 1)

    if len({colour, *(piece.parent for piece in pieces)}) == colours:
        yield from extend((), 0)
