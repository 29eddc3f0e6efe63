"""What is left of the forbidden patterns, and the ways to simplify a set of those.

A *residual* is an unmatched subpattern, with a set of cells for each of its entries. A way to
finish is forbidden if it holds one within those cells. States share most of their residuals, so
each is one object, and each operation on one is remembered.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from permheap.engines.spine.cells import (
    INVERTED_WITH,
    LOWER,
    NE,
    NW,
    SE,
    SW,
    UPPER,
    Layout,
    bits,
)
from permheap.perms.oneline import OneLine, without_entry
from permheap.perms.patterns import occurrences
from permheap.runtime.work import spend

_MOST_EMBEDDINGS = 300  # leaving some out costs states, never correctness
_MOST_PASSES = 40


@lru_cache(1 << 14)
def directions(pattern: OneLine) -> tuple[tuple[tuple[int, int], ...], ...]:
    """For each entry, return the others with their directions from it."""

    def direction(i: int, j: int) -> int:
        higher = pattern[j] > pattern[i]
        return (NE if higher else SE) if j > i else (NW if higher else SW)

    places = range(len(pattern))
    return tuple(tuple((j, direction(i, j)) for j in places if j != i) for i in places)


@lru_cache(1 << 16)
def _embeddings(small: OneLine, large: OneLine) -> tuple[tuple[int, ...], ...]:
    return tuple(islice(occurrences(large, small), _MOST_EMBEDDINGS))


_without = lru_cache(1 << 14)(without_entry)


class Residual:
    """A pattern and its entries' cells. Equal residuals of one ``Pool`` are the same object."""

    __slots__ = ("cells", "effects", "order", "pattern", "unaffected_by")

    def __init__(self, pattern: OneLine, cells: tuple[int, ...]) -> None:
        self.pattern, self.cells, self.order = pattern, cells, (len(pattern), pattern, cells)
        self.unaffected_by: set[Residual] = set()
        self.effects: dict[Residual, Residual | None] = {}


class Ground(NamedTuple):
    """What a residual needs to know of a state.

    ``late`` are the cells that may still hold the last upper or lower entry before a star.
    """

    layout: Layout
    alive: int
    late: int


def fits(layout: Layout, pattern: OneLine, cells: Sequence[int], full: int) -> bool:
    """Say whether the first entries of a pattern occur in their cells.

    The ``full`` cells hold all that they can. Any other holds one entry, of its forest's bare
    chain.
    """
    if not cells:
        return True
    spend(6 * len(cells))
    for cell in bits(cells[0]):
        around = layout.around(cell)
        if not cell & full:
            apart = ~(cell | layout.next_in_chain(cell))
            around = around[NE] & apart, around[SE] & ~cell, 0, 0
        rest = [m & around[NE if v > pattern[0] else SE] for v, m in zip(pattern[1:], cells[1:])]
        if all(rest) and fits(layout, pattern[1:], rest, full):
            return True
    return False


class Pool:
    """The residuals of one search. Each method that takes no residual returns an operation."""

    def __init__(self) -> None:
        self.of = cache(Residual)
        self.mapping = cache(lambda *how: cache(partial(self._mapped, *how)))
        self.tightening = cache(lambda ground: cache(partial(self._tightened, ground)))
        self.occurring = cache(lambda *where: cache(partial(self._occurs, *where)))
        self.advancing = cache(lambda *where: cache(partial(self._advanced, *where)))
        self.shortening = cache(lambda *where: cache(partial(self._shortened, *where)))

    def _mapped(
        self, change: Callable[..., int], arguments: tuple[int, ...], r: Residual
    ) -> Residual:
        spend(3 + len(r.cells))
        return self.of(r.pattern, tuple([change(mask, *arguments) for mask in r.cells]))

    def _tightened(self, ground: Ground, r: Residual) -> Residual | None:
        """Shrink the cells until every two entries can lie as they should; None if none can."""
        layout, alive, late = ground
        cells = [mask & alive for mask in r.cells]
        if not all(cells):
            return None
        spend(3 + len(cells) ** 2 // 2)
        others, waiting = directions(r.pattern), set(range(len(cells)))
        while waiting:
            i = waiting.pop()
            around = layout.around(cells[i])
            if late:
                around = _with_late(layout, late, cells[i], around)
            for j, direction in others[i]:
                if cells[j] & ~around[direction]:
                    cells[j] &= around[direction]
                    if not cells[j]:
                        return None
                    waiting.add(j)
        return self.of(r.pattern, tuple(cells))

    def _occurs(self, layout: Layout, chains: int, full: int, r: Residual) -> bool:
        cells = [mask & (chains | full) for mask in r.cells]
        return all(cells) and fits(layout, r.pattern, cells, full)

    def _advanced(self, here: int, around: tuple[int, ...], r: Residual) -> list[Residual]:
        """Return a residual, and what is left of it for each entry that a new one can be."""
        found = [r]
        for i, mask in enumerate(r.cells):
            if mask & here:
                spend(3 + len(r.cells))
                cells = tuple([r.cells[j] & around[d] for j, d in directions(r.pattern)[i]])
                if all(cells):
                    found.append(self.of(_without(r.pattern, i), cells))
        return found

    def _shortened(self, ground: Ground, promised: int, r: Residual) -> Residual:
        """Drop each entry that a promised one supplies, wherever the others fall."""
        layout, _, late = ground
        for i, mask in enumerate(r.cells if len(r.cells) > 1 else ()):
            for cell in bits(mask & promised):
                spend(3 + len(r.cells))
                unsure = INVERTED_WITH[UPPER] | INVERTED_WITH[LOWER] if cell & late else 0
                if not any(
                    r.cells[j] & (unsure | ~layout.surely(cell, direction))
                    for j, direction in directions(r.pattern)[i]
                ):
                    rest = self.of(_without(r.pattern, i), r.cells[:i] + r.cells[i + 1 :])
                    return self._shortened(ground, promised, rest)
        return r

    def _effect(self, by: Residual, r: Residual) -> Residual | None:
        """Return r without the cells in which ``by`` forbids it anyway; None if that is all."""
        cells, wide = list(r.cells), by.cells
        embeddings = _embeddings(by.pattern, r.pattern)
        spend(2 + len(embeddings))
        for embedding in embeddings:
            missed = None
            for mask, j in zip(wide, embedding):
                if cells[j] & ~mask:
                    if missed or not cells[j] & mask:
                        break
                    missed = j, mask
            else:
                if not missed:
                    return None
                if by.pattern != r.pattern:
                    cells[missed[0]] &= ~missed[1]
        return self.of(r.pattern, tuple(cells))

    def reduced(self, ground: Ground, others: Sequence[Residual], r: Residual) -> Residual | None:
        """Simplify a residual in the light of others; None if they imply it."""
        while not r.unaffected_by.issuperset(others):
            unaffected, effects = r.unaffected_by, r.effects
            for by in others:
                if by in unaffected:
                    continue
                found = effects[by] if by in effects else self._effect(by, r)
                if found is r:
                    unaffected.add(by)
                    continue
                effects[by] = found
                if found is None or (found := self.tightening(ground)(found)) is None:
                    return None
                r = found
                break
        return r

    def _merged(self, kept: list[Residual], r: Residual) -> Residual:
        """Take from the end of ``kept`` those that r covers, or can be widened to cover."""
        at = len(kept) - 1
        while at >= 0 and kept[at].pattern == r.pattern:
            pairs = list(zip(kept[at].cells, r.cells))
            if sum([a != b for a, b in pairs]) == 1 or not any(a & ~b for a, b in pairs):
                r = self.of(r.pattern, tuple([a | b for a, b in pairs]))
                del kept[at]
            at -= 1
        return r

    def simplest(self, ground: Ground, residuals: Iterable[Residual]) -> tuple[Residual, ...]:
        """Return a set that forbids the same, and in which none simplifies another."""
        ordered = sorted(set(residuals), key=attrgetter("order"))
        for _ in range(_MOST_PASSES):
            spend(10 + 4 * len(ordered))
            kept: list[Residual] = []
            for r in ordered:
                if found := self.reduced(ground, kept, r):
                    kept.append(self._merged(kept, found))
            settled = set(kept) <= set(ordered)
            ordered = sorted(kept, key=attrgetter("order"))
            if settled:
                break
        return tuple(ordered)

    def advance(
        self, residuals: Iterable[Residual], here: int, around: Sequence[int]
    ) -> Iterator[Residual]:
        """Yield what is forbidden after an entry in ``here``, with these cells around it."""
        for found in map(self.advancing(here, tuple(around)), residuals):
            yield from found


def _with_late(
    layout: Layout, late: int, mask: int, around: tuple[int, int, int, int]
) -> tuple[int, int, int, int]:
    """Add the inversions between a last entry, which is not yet read, and the future."""
    ne, se, nw, sw = around
    upper, lower = (late & cells for cells in layout.sides)
    if mask & upper:
        se |= INVERTED_WITH[UPPER]
    if mask & INVERTED_WITH[LOWER]:
        se |= lower
    if mask & lower:
        nw |= INVERTED_WITH[LOWER]
    if mask & INVERTED_WITH[UPPER]:
        nw |= upper
    return ne, se, nw, sw
