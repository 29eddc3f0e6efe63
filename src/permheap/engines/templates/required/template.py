"""A template: colours, and the coloured patterns that its fillings avoid."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from permheap.engines.templates.required import patterns
from permheap.engines.templates.required.patterns import GONE, PAIRS, QUADRANTS, SEPARATOR, Pattern
from permheap.results.tilings import LATER

#: ``quadrants[a][b]`` has bit q if colour b may lie in quadrant q of an entry of colour a.
Quadrants = list[list[int]]


class Template(NamedTuple):
    """``text`` holds the obstructions, sorted. None holds another, and none has one entry."""

    colours: int
    text: bytes

    @classmethod
    def of(cls, colours: int, obstructions: Iterable[Pattern]) -> "Template":
        """Return the template with these obstructions, of which none holds another."""
        return cls(colours, SEPARATOR.join(sorted(obstructions)))

    @property
    def obstructions(self) -> list[Pattern]:
        """The patterns that a filling avoids."""
        return patterns.split(self.text)

    def restricted(self, kept: tuple[int, ...]) -> "Template":
        """Return the template on some of the colours, which become 0, 1, ... in that order."""
        images = patterns.split(self.text.translate(_keeping(kept)))
        return Template.of(len(kept), [image for image in images if GONE not in image])

    def quadrants(self) -> Quadrants:
        """Return where each colour may lie, as seen from each other."""
        closed = set(self.obstructions)
        return [
            [
                (p not in closed)
                | (q not in closed) << 1
                | (r not in closed) << 2
                | (s not in closed) << 3
                for p, q, r, s in row[: self.colours]
            ]
            for row in PAIRS[: self.colours]
        ]

    def usual_order(self) -> tuple[int, ...]:
        """Return the colours in an order that does not depend on their names, but for ties."""
        if self.colours == 1:
            return (0,)
        return tuple(
            sorted(
                range(self.colours),
                key=lambda c: sorted(self.text.translate(_singling_out(c)).split(SEPARATOR)),
            )
        )

    @property
    def is_monotone(self) -> bool:
        """Whether it is one increasing or decreasing run, of any length."""
        return self.colours == 1 and len(self.text) == 2


@cache
def _singling_out(colour: int) -> bytes:
    return patterns.recolouring(tuple(int(c != colour) for c in range(patterns.MOST_COLOURS)))


def _keeping(kept: Sequence[int]) -> bytes:
    new_colours: list[int | None] = [None] * patterns.MOST_COLOURS
    for new, old in enumerate(kept):
        new_colours[old] = new
    return patterns.recolouring(tuple(new_colours))


@cache
def all_pairs(colours: int) -> frozenset[Pattern]:
    """Return every pattern of size 2 in so many colours."""
    every = range(colours)
    return frozenset(PAIRS[a][b][q] for a in every for b in every for q in QUADRANTS)


def wholly_before(quadrants: Quadrants, a: int, b: int, axis: int) -> bool:
    """Say whether every entry of colour a comes before every entry of colour b, on an axis."""
    return not quadrants[b][a] & LATER[axis]
