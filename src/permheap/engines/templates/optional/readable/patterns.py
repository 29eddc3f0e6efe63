"""Coloured patterns with bars, as tuples."""

from collections.abc import Collection, Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from permheap.engines.templates.optional.moves import COMPLEMENT, INVERSE, REVERSE

_REMEMBERED = 1 << 16


class Entry(NamedTuple):
    """With ``bar``, a bar must lie between this entry and the last one of its colour before it."""

    colour: int
    value: int
    bar: bool = False


Pattern = tuple[Entry, ...]


def decoded(code: int) -> Pattern:
    """Return the pattern that a number stands for.

    >>> decoded(0x88_09)
    (Entry(colour=0, value=1, bar=False), Entry(colour=0, value=0, bar=True))
    """
    entries = code.to_bytes(8, "little").rstrip(b"\0")
    return tuple(Entry((byte >> 3 & 15) - 1, byte & 7, byte > 127) for byte in entries)


def encoded(p: Pattern) -> int:
    """Undo ``decoded``."""
    return int.from_bytes([128 * bar + 8 * (c + 1) + value for c, value, bar in p], "little")


def colours_of(p: Pattern) -> set[int]:
    """Return the colours that a pattern has."""
    return {entry.colour for entry in p}


def has_bars(p: Pattern) -> bool:
    """Say whether a pattern needs a bar."""
    return any(entry.bar for entry in p)


def quadrant(p: Pattern, centre: int, other: int) -> int:
    """Return the quadrant of one entry in which another lies."""
    return (other > centre) + 2 * (p[other].value > p[centre].value)


def pair(a: int, b: int, rises: bool) -> Pattern:
    """Return an entry of colour a, and then one of colour b."""
    return Entry(a, int(not rises)), Entry(b, int(rises))


def without(p: Pattern, index: int) -> Pattern:
    """Drop an entry. The next of its colour takes over its bar, or has none if it is now first."""
    dropped, entries = p[index], list(p)
    same = [i for i, entry in enumerate(p) if entry.colour == dropped.colour]
    if index != same[-1]:
        heir = same[same.index(index) + 1]
        entries[heir] = p[heir]._replace(bar=index != same[0] and (p[heir].bar or dropped.bar))
    del entries[index]
    return tuple(Entry(c, value - (value > dropped.value), bar) for c, value, bar in entries)


def only(p: Pattern, colours: Collection[int]) -> Pattern:
    """Return the entries of some colours."""
    for index in reversed(range(len(p))):
        if p[index].colour not in colours:
            p = without(p, index)
    return p


def insertions(p: Pattern, colour: int) -> Iterator[Pattern]:
    """Yield each way to add an entry of a new colour."""
    for value in range(len(p) + 1):
        raised = tuple(Entry(c, old + (old >= value), bar) for c, old, bar in p)
        for index in range(len(p) + 1):
            yield *raised[:index], Entry(colour, value), *raised[index:]


@lru_cache(_REMEMBERED)
def subpatterns(p: Pattern) -> frozenset[Pattern]:
    """Return the patterns of size 2 or more that have fewer entries, or fewer bars."""
    less = {without(p, index) for index in range(len(p))} if len(p) > 2 else set()
    less |= {(*p[:i], p[i]._replace(bar=False), *p[i + 1 :]) for i in range(len(p)) if p[i].bar}
    return frozenset(less.union(*map(subpatterns, less)))


def recoloured(p: Pattern, colours: Mapping[int, int]) -> Pattern:
    """Return a pattern with other names for some colours."""
    return tuple(Entry(colours.get(c, c), value, bar) for c, value, bar in p)


def turned(p: Pattern, turn: int) -> Pattern:
    """Return an image of a pattern. One with bars has only the image under 0."""
    if turn & REVERSE:
        p = p[::-1]
    if turn & COMPLEMENT:
        p = tuple(Entry(c, len(p) - 1 - value) for c, value, _ in p)
    if turn & INVERSE:
        by_value = sorted(range(len(p)), key=lambda index: p[index].value)
        p = tuple(Entry(p[index].colour, index) for index in by_value)
    return p
