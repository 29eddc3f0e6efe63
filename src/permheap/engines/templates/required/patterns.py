"""Coloured patterns, as bytes: for each entry from the left, 16 * colour + value, both from 0.

Many patterns are kept as one text, joined by ``SEPARATOR``. So ``bytes.translate`` recolours a
whole template at once, which is most of the search's speed.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from permheap.perms.oneline import OneLine
from permheap.runtime.work import spend

Pattern = bytes

MOST_COLOURS = 14
MOST_ENTRIES = 16
SEPARATOR = b"\xff"
#: Stands for an entry whose colour is no more.
GONE = 0xF0

POSITION, VALUE = AXES = 0, 1
#: A quadrant is a sum of these. So ``quadrant >> axis & 1`` says whether it is later on an axis.
RIGHT, ABOVE = 1, 2
QUADRANTS = range(4)

_SHORT = 6  # the subpatterns of a pattern up to this size are remembered
_REMEMBERED = 1 << 17
_BLOCKS = {colour: bytes(range(16 * colour, 16 * colour + 16)) for colour in range(MOST_COLOURS)}
_NO_BLOCK = bytes([GONE]) * 16
_CLOSING_UP = [bytes(entry - (entry % 16 > v) for entry in range(256)) for v in range(16)]
_COLOUR = bytes(entry // 16 for entry in range(256))


def coloured(pattern: OneLine) -> Pattern:
    """Return a permutation with every entry in colour 0."""
    return bytes(value - 1 for value in pattern)


def _pair(a: int, b: int, quadrant: int) -> Pattern:
    above = bool(quadrant & ABOVE)
    entries = [16 * a + (not above), 16 * b + above]
    return bytes(entries if quadrant & RIGHT else reversed(entries))


#: ``PAIRS[a][b][q]`` is an entry of colour a, with an entry of colour b in its quadrant q.
PAIRS = [[[_pair(a, b, q) for q in QUADRANTS] for b in _BLOCKS] for a in _BLOCKS]


def colours_of(pattern: Pattern) -> bytes:
    """Return the colour of each entry, from the left."""
    return pattern.translate(_COLOUR)


def block(colour: int | None) -> bytes:
    """Return the part of a translation table that gives entries this colour, or none."""
    return _NO_BLOCK if colour is None else _BLOCKS[colour]


def table(blocks: Iterable[bytes]) -> bytes:
    """Return the translation table that has these blocks for the colours 0, 1, ..."""
    return b"".join(blocks).ljust(255, _NO_BLOCK[:1]) + SEPARATOR


@lru_cache(1 << 14)
def recolouring(new_colours: tuple[int | None, ...]) -> bytes:
    """Return the table that turns colour c into ``new_colours[c]``."""
    return table(map(block, new_colours))


def split(text: bytes) -> list[Pattern]:
    """Return the patterns of a text."""
    return text.split(SEPARATOR) if text else []


def without(pattern: Pattern, index: int) -> Pattern:
    """Return a pattern without one entry."""
    return (pattern[:index] + pattern[index + 1 :]).translate(_CLOSING_UP[pattern[index] % 16])


def _one_less(pattern: Pattern) -> set[Pattern]:
    return {without(pattern, index) for index in range(len(pattern))}


@lru_cache(_REMEMBERED)
def _short_subpatterns(pattern: Pattern) -> tuple[Pattern, ...]:
    shorter = _one_less(pattern) if len(pattern) > 2 else set()
    return tuple(shorter.union(*map(_short_subpatterns, shorter)))


def subpatterns(pattern: Pattern) -> Sequence[Pattern]:
    """Return the proper subpatterns of size 2 or more."""
    if len(pattern) <= _SHORT:
        return _short_subpatterns(pattern)
    found: set[Pattern] = set()
    level = {pattern}
    for size in range(len(pattern), 2, -1):
        spend(size * len(level))
        level = set().union(*map(_one_less, level))
        found |= level
    return tuple(found)


def minimal(patterns: set[Pattern]) -> list[Pattern]:
    """Return those patterns that hold no other."""
    return [p for p in patterns if len(p) == 2 or patterns.isdisjoint(subpatterns(p))]


@lru_cache(_REMEMBERED)
def cuts(pattern: Pattern, a: int, b: int, axis: int) -> list[Pattern]:
    """Return each way to cut by a line: colour a becomes b past the line."""
    indices = [i for i, entry in enumerate(pattern) if entry // 16 == a]
    if axis == VALUE:
        indices.sort(key=lambda i: pattern[i] % 16)
    entries, found = bytearray(pattern), [pattern]
    for i in reversed(indices):
        entries[i] = 16 * b + entries[i] % 16
        found.append(bytes(entries))
    return found
