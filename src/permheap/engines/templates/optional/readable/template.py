"""A template as a value. Its colours are names of pieces: colour c of a text has the name 4 c."""

from array import array
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, product

from permheap.engines.templates.optional.moves import LATER, MOST_LISTED, TURNED, UPRIGHT
from permheap.engines.templates.optional.readable.patterns import (
    Pattern,
    colours_of,
    decoded,
    has_bars,
    quadrant,
    recoloured,
    subpatterns,
    turned,
)


class TooLarge(Exception):
    """A move would list too many obstructions, or have too many colours."""


@dataclass(frozen=True)
class Template:
    """``allowed[a, b]`` has a bit for each quadrant of an entry of colour a in which b may lie.

    The ``obstructions`` are the other forbidden patterns: those with three entries, or with a bar.
    """

    colours: tuple[int, ...]
    allowed: Mapping[tuple[int, int], int]
    obstructions: frozenset[Pattern]
    upright: bool

    @classmethod
    def of(cls, text: bytes) -> "Template":
        """Read a text."""
        head, *words = array("q", text)
        every = range(head % UPRIGHT)
        allowed = {(4 * a, 4 * b): words[a] >> 4 * b & 15 for a, b in product(every, every)}
        names = {colour: 4 * colour for colour in every}
        obstructions = frozenset(recoloured(decoded(word), names) for word in words[len(every) :])
        return cls(tuple(names.values()), allowed, obstructions, head >= UPRIGHT)

    @property
    def barred(self) -> set[int]:
        """The colours in which some obstruction needs a bar."""
        return {entry.colour for p in self.obstructions for entry in p if entry.bar}

    def is_before(self, a: int, b: int, axis: int) -> bool:
        """Say whether every entry of colour a comes before every entry of b, on an axis."""
        return not self.allowed[b, a] & LATER[axis]

    def is_fixed(self, a: int, b: int) -> bool:
        """Say whether just one quadrant is allowed between two colours."""
        return self.allowed[a, b].bit_count() == 1

    def fits(self, p: Pattern) -> bool:
        """Say whether each entry of a pattern, and each pair, is allowed."""
        return colours_of(p).issubset(self.colours) and all(
            self.allowed[p[i].colour, p[j].colour] >> quadrant(p, i, j) & 1
            for i, j in combinations(range(len(p)), 2)
        )

    def allows(self, p: Pattern) -> bool:
        """Say whether a pattern is a filling."""
        is_listed = p in self.obstructions
        return not is_listed and self.fits(p) and self.obstructions.isdisjoint(subpatterns(p))

    def restricted(self, kept: Collection[int]) -> "Template":
        """Return the template in which all other colours are empty."""
        colours = tuple(c for c in self.colours if c in kept)
        allowed = {(a, b): self.allowed[a, b] for a, b in product(colours, colours)}
        inside = frozenset(p for p in self.obstructions if colours_of(p).issubset(colours))
        return Template(colours, allowed, inside, self.upright)

    def turned(self, turn: int) -> "Template":
        """Return an image of the template."""
        allowed = {colours: TURNED[turn][where] for colours, where in self.allowed.items()}
        images = frozenset(turned(p, turn) for p in self.obstructions)
        return Template(self.colours, allowed, images, self.upright)

    def bare(self) -> "Template":
        """Return the template with its quadrants alone."""
        return replace(self, obstructions=frozenset())

    def forbidding(self, patterns: Iterable[Pattern]) -> "Template":
        """Forbid more patterns, and drop each obstruction that holds another."""
        allowed, kept, listed = dict(self.allowed), set(self.colours), list(self.obstructions)
        for p in patterns:
            if len(p) == 1:
                kept -= colours_of(p)
            elif len(p) == 2 and not has_bars(p):
                allowed[p[0].colour, p[1].colour] &= ~(1 << quadrant(p, 0, 1))
                allowed[p[1].colour, p[0].colour] &= ~(1 << quadrant(p, 1, 0))
            else:
                listed.append(p)
        if len(listed) > MOST_LISTED:
            raise TooLarge
        frame = Template(self.colours, allowed, frozenset(), self.upright).restricted(kept)
        fitting = set(filter(frame.fits, listed))
        minimal = frozenset(p for p in fitting if fitting.isdisjoint(subpatterns(p)))
        return replace(frame, obstructions=minimal)
