"""Templates, and their fillings: the coloured permutations that avoid some coloured patterns.

Where colours are required, a filling uses every one. Trusts nothing.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import product

from ...shared.faults import Pause
from ...shared.patterns import Perm, flatten, with_entry

#: A permutation, and the colour of each entry.
Pattern = tuple[Perm, tuple[int, ...]]
EMPTY: Pattern = (), ()

#: A quadrant is a sum of these. Axis 0 is position and axis 1 is value.
RIGHT, ABOVE = 1, 2
QUADRANTS = range(4)

_flatten = lru_cache(1 << 16)(flatten)


def is_later(quadrant: int, axis: int) -> bool:
    """Say whether a quadrant lies on the right, or on axis 1 above."""
    return bool(quadrant & (ABOVE if axis else RIGHT))


def opposite(quadrant: int) -> int:
    """Return where an entry lies, as seen from one that is in this quadrant of it."""
    return RIGHT + ABOVE - quadrant


def piece(colour: int, quadrant: int) -> int:
    """Return the name of the part of a colour that lies in one quadrant of a placed entry."""
    return 4 * colour + quadrant


def colour_of(name: int) -> int:
    """Return the colour that a piece is part of."""
    return name // 4


def pair(a: int, b: int, quadrant: int) -> Pattern:
    """Return an entry of colour a, with one of colour b in a quadrant of it.

    >>> pair(0, 1, ABOVE)
    ((2, 1), (1, 0))
    """
    rises = is_later(quadrant, 0) == is_later(quadrant, 1)
    return (1, 2) if rises else (2, 1), (a, b) if is_later(quadrant, 0) else (b, a)


def later(a: int, b: int, axis: int) -> list[Pattern]:
    """Return the two ways in which colour b can come later than a, on an axis."""
    return [pair(a, b, quadrant) for quadrant in QUADRANTS if is_later(quadrant, axis)]


def _broken(entries: Sequence[tuple[int, int]], left: int, under: int) -> Pattern:
    """Break some values and colours into pieces, at a point with so many left and under it."""
    pieces = []
    for position, (value, colour) in enumerate(entries):
        quadrant = (RIGHT if position >= left else 0) + (ABOVE if value > under else 0)
        pieces.append(piece(colour, quadrant))
    return _flatten(tuple(value for value, _ in entries)), tuple(pieces)


class Template:
    """Colours, and the patterns in them that are forbidden."""

    def __init__(self, colours: Iterable[int], forbidden: Iterable[Pattern]) -> None:
        self.colours = frozenset(colours)
        self.forbidden = frozenset(p for p in forbidden if self.colours.issuperset(p[1]))
        self._starts = {word[:k] for _, word in self.forbidden for k in range(1, len(word) + 1)}

    def recoloured(self, new: Mapping[int, int]) -> "Template":
        """Return it with each colour under a new name."""
        patterns = ((values, tuple(new[c] for c in word)) for values, word in self.forbidden)
        return Template(new.values(), patterns)

    def rejects(self, pattern: Pattern, start: int = 0, held: Pattern = EMPTY) -> bool:
        """Say whether a coloured permutation holds a forbidden pattern.

        Some entries are ``held`` already, and more may be taken from ``start`` on.
        """
        (values, word), (held_values, held_word) = pattern, held
        if (_flatten(held_values), held_word) in self.forbidden:
            return True
        for i in range(start, len(word)):
            longer = (*held_word, word[i])
            if longer in self._starts and self.rejects(
                pattern, i + 1, ((*held_values, values[i]), longer)
            ):
                return True
        return False

    def reduced(self) -> "Template":
        """Return it without the patterns that hold a forbidden one of size 1 or 2."""
        empty = {word[0] for _, word in self.forbidden if len(word) == 1}
        rest = Template(self.colours - empty, self.forbidden)
        pairs = Template(rest.colours, [p for p in rest.forbidden if len(p[0]) <= 2])
        longer = [p for p in rest.forbidden - pairs.forbidden if not pairs.rejects(p)]
        return Template(rest.colours, pairs.forbidden.union(longer))

    def places(self, pattern: Pattern, colour: int) -> Iterator[Pattern]:
        """Yield the pattern with one more entry, wherever no pair forbids it."""
        values, word = pattern
        closed = [
            (i, quadrant)
            for i, other in enumerate(word)
            for quadrant in QUADRANTS
            if pair(other, colour, quadrant) in self.forbidden
        ]
        for position in range(len(word) + 1):
            low, high = 0, len(word) + 1
            for i, quadrant in closed:
                if (position > i) != is_later(quadrant, 0):
                    continue  # the new entry is on the other side of this one
                if is_later(quadrant, 1):
                    high = min(high, values[i])
                else:
                    low = max(low, values[i])
            longer = (*word[:position], colour, *word[position:])
            for under in range(low, high):
                yield with_entry(values, position, under), longer

    def completes(self, pattern: Pattern, pause: Pause) -> bool:
        """Say whether a filling with every colour holds a pattern: one entry of each is enough.

        Example: if b lies above and right of a, and 1a 2a 3b is forbidden, none holds 1a 2a.
        """
        pause(30 * len(self.colours))
        if self.rejects(pattern):
            return False
        options = [list(self.places(pattern, c)) for c in self.colours.difference(pattern[1])]
        if not options:
            return True
        return any(self.completes(longer, pause) for longer in min(options, key=len))

    def around(self, colour: int, empty: Iterable[int]) -> "Template":
        """Return what may lie around an entry of a colour, in the pieces that are not ``empty``.

        Example: around the highest entry of Av(132), each piece avoids 132, and no entry on the
        left is lower than one on the right.
        """
        pieces = {piece(c, quadrant) for c in self.colours for quadrant in QUADRANTS} - set(empty)
        found = set()
        for a, b, axis in product(pieces, pieces, (0, 1)):
            if is_later(a % 4, axis) and not is_later(b % 4, axis):
                found.update(later(a, b, axis))
        for values, word in self.forbidden:
            entries, gaps = list(zip(values, word)), range(len(word) + 1)
            found.update(_broken(entries, left, under) for left, under in product(gaps, gaps))
            for i, (value, own) in enumerate(entries):
                if own == colour:  # the placed entry itself may be this part of the pattern
                    found.add(_broken(entries[:i] + entries[i + 1 :], i, value))
        return Template(pieces, found).reduced()

    def cut(self, pairs: Mapping[int, int], axis: int) -> "Template":
        """Return it cut by one line: past the line, each colour a becomes ``pairs[a]``.

        Example: a colour a that avoids 12, cut on axis 0, gives a left of b, with no 12 in or
        across them.
        """
        found = {p for a, b in product(pairs, pairs.values()) for p in later(b, a, axis)}
        for values, word in self.forbidden:
            ranks = values if axis else range(1, len(word) + 1)
            for line in range(len(word) + 1):
                parted = [pairs.get(c, c) if rank > line else c for rank, c in zip(ranks, word)]
                found.add((values, tuple(parted)))
        return Template(self.colours.union(pairs.values()), found)
