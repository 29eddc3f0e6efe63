"""Templates whose colours may be empty, and whose entries may each have a bar before them.

A filling holds a pattern if some of its entries are in that order and have those colours; and if,
for each entry of the pattern that needs a bar, one stands before an entry of its colour since the
pattern's last entry of that colour. A colour that is *plain* has no bars in any filling.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from ...shared.faults import Pause, require

POSITION, VALUE = AXES = 0, 1
#: A quadrant is 1 if it is to the right, plus 2 if it is above.
QUADRANTS = range(4)


class Entry(NamedTuple):
    value: int  # from 0
    colour: int
    bar: bool = False


Pattern = tuple[Entry, ...]


def pattern(entries: Iterable[Entry]) -> Pattern:
    """Close up the values of some entries. The first of each colour needs no bar."""
    listed, seen, found = list(entries), set[int](), []
    values = sorted(entry.value for entry in listed)
    for value, colour, bar in listed:
        found.append(Entry(values.index(value), colour, bar and colour in seen))
        seen.add(colour)
    return tuple(found)


def pair(a: int, b: int, quadrant: int) -> Pattern:
    """Return an entry of colour a, with one of colour b in a quadrant of it."""
    first, second = Entry(1 - quadrant // 2, a), Entry(quadrant // 2, b)
    return (first, second) if quadrant % 2 else (second, first)


def quadrant_of(p: Pattern, centre: int, other: int) -> int:
    """Return the quadrant of one entry in which another lies."""
    return (other > centre) + 2 * (p[other].value > p[centre].value)


def barred_colours(p: Pattern) -> set[int]:
    """Return the colours in which a pattern needs a bar."""
    return {entry.colour for entry in p if entry.bar}


@lru_cache(1 << 17)
def one_less(p: Pattern) -> tuple[Pattern, ...]:
    """Return what a pattern holds with one bar less, or one entry. Its bar passes to the next.

    >>> p = Entry(2, 0), Entry(1, 0, True), Entry(0, 0)
    >>> (Entry(1, 0), Entry(0, 0, True)) in one_less(p)
    True
    """
    found = []
    for i, (_, colour, bar) in enumerate(p):
        later = list(p[i + 1 :])
        if bar:
            found.append((*p[:i], p[i]._replace(bar=False), *later))
            heirs = [j for j, entry in enumerate(later) if entry.colour == colour]
            if heirs:
                later[heirs[0]] = later[heirs[0]]._replace(bar=True)
        found.append(pattern([*p[:i], *later]))
    return tuple(found)


def _turned(p: Pattern, turn: int) -> Pattern:
    points = [(x, entry.value, entry.colour) for x, entry in enumerate(p)]
    points = [(-x if turn & 1 else x, -y if turn & 2 else y, colour) for x, y, colour in points]
    points = [(y, x, colour) for x, y, colour in points] if turn & 4 else points
    return pattern(Entry(y, colour) for _, y, colour in sorted(points))


class Template:
    """Its fillings have these colours, and hold no ``forbidden`` pattern."""

    def __init__(self, colours: Iterable[int], forbidden: Iterable[Pattern], pause: Pause) -> None:
        self.colours, self.forbidden, self.pause = sorted(colours), set(forbidden), pause
        self._rejects: dict[Pattern, bool] = {(): False}

    def rejects(self, p: Pattern) -> bool:
        """Say whether a pattern holds a forbidden one."""
        if p in self.forbidden:
            return True
        if p not in self._rejects:
            self.pause(5)
            less = one_less(p)
            self._rejects[p] = not self.forbidden.isdisjoint(less) or any(map(self.rejects, less))
        return self._rejects[p]

    def quadrants(self, a: int, b: int) -> list[int]:
        """Return the quadrants of an entry of colour a in which no pair forbids colour b."""
        return [q for q in QUADRANTS if pair(a, b, q) not in self.forbidden]

    def barred(self, plain: Collection[int] = ()) -> set[int]:
        """Return the colours in which a forbidden pattern needs a bar, if it can occur at all."""
        needed = map(barred_colours, self.forbidden)
        return set().union(*(colours for colours in needed if colours.isdisjoint(plain)))

    def require_no_bars(self, colours: Collection[int], plain: Collection[int] = ()) -> None:
        """Only where the bars do not matter does a colour just weigh 1 + u for each entry."""
        require(self.barred(plain).isdisjoint(colours), "a move ignores the bars of a colour")

    def forbidding(self, patterns: Iterable[Pattern]) -> "Template":
        """Return the template that also forbids some patterns."""
        return Template(self.colours, self.forbidden.union(patterns), self.pause)

    def only(self, colours: Collection[int]) -> "Template":
        """Return the template in which all other colours are empty."""
        inside = (p for p in self.forbidden if all(entry.colour in colours for entry in p))
        return Template(colours, inside, self.pause)

    def renamed(self, names: Mapping[int, int]) -> "Template":
        """Return the template with other names for its colours."""
        images = (tuple([Entry(v, names[c], bar) for v, c, bar in p]) for p in self.forbidden)
        return Template([names[colour] for colour in self.colours], images, self.pause)

    def turned(self, turn: int) -> "Template":
        """Reverse if the turn has the bit 1, complement if it has 2, then invert if it has 4."""
        if not turn:
            return self
        self.require_no_bars(self.colours)
        return Template(self.colours, (_turned(p, turn) for p in self.forbidden), self.pause)

    def cut(self, copies: list[int], axis: int) -> "Template":
        """Cut the first of some colours into them all, along an axis. A cut counts as a bar."""
        colour = copies[0]
        if axis == VALUE:
            self.require_no_bars([colour])

        def shared_out(p: Pattern) -> Iterator[Pattern]:
            own = [i for i, entry in enumerate(p) if entry.colour == colour]
            own.sort(key=lambda i: (i, p[i].value)[axis])
            for chosen in combinations_with_replacement(copies, len(own)):
                self.pause(5)
                new = dict(zip(own, chosen))
                yield pattern(e._replace(colour=new.get(i, e.colour)) for i, e in enumerate(p))

        backwards = (
            pair(b, a, quadrant)
            for (a, b), quadrant in product(combinations(copies, 2), QUADRANTS)
            if quadrant >> axis & 1
        )
        forbidden = [*backwards, *(q for p in self.forbidden for q in shared_out(p))]
        return Template({*self.colours, *copies}, forbidden, self.pause)

    def require_same(self, other: "Template", plain: Collection[int]) -> None:
        """Two templates in the same colours must have the same fillings."""

        def rejects_all(first: Template, second: Template) -> bool:
            more = second.forbidden - first.forbidden
            return all(first.rejects(p) for p in more if barred_colours(p).isdisjoint(plain))

        require(rejects_all(other, self), "the parts of a move have fillings that they should not")
        require(rejects_all(self, other), "the parts of a move lack some fillings")
