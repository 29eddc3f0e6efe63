"""A tiling laid out in rows and columns, with the obstructions that the layout does not show.

Cells need not form a plain grid, so each is a rectangle. The rectangles claim only what is true,
and any forbidden pair that they allow is listed. So the two together define the tiling exactly.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

from permheap.results.prose import Prose
from permheap.results.tilings import (
    LATER,
    NORTH_EAST,
    SOUTH_EAST,
    Gridded,
    Tiling,
    gridded_text,
    values_text,
)

ACROSS, UP = AXES = 0, 1


def _spans(earlier: Sequence[frozenset[int]]) -> list[range]:
    """Return an interval for each cell, which lies only after cells that are ``earlier`` than it.

    Intervals can show a family of sets just if those are nested. So each set is cut down to what
    the larger ones share.
    """
    every, shown = range(len(earlier)), {}
    shared = frozenset(every)
    for cell in sorted(every, key=lambda cell: -len(earlier[cell])):
        shown[cell] = shared = shared & earlier[cell]
    levels = sorted(set(shown.values()), key=len)
    return [
        range(levels.index(shown[cell]), sum(cell not in level for level in levels))
        for cell in every
    ]


def _is_before(first: range, second: range) -> bool:
    return first.stop <= second.start


class Grid(NamedTuple):
    """``spans[axis][cell]`` has the columns or the rows of a cell, from the south-west."""

    tiling: Tiling
    spans: tuple[list[range], ...]

    @classmethod
    def of(cls, tiling: Tiling) -> "Grid":
        """Lay a tiling out."""
        every = range(len(tiling.cells))

        def earlier(cell: int, axis: int) -> frozenset[int]:
            seen = tiling.quadrants[cell]
            return frozenset(b for b in every if b != cell and not seen[b] & LATER[axis])

        return cls(tiling, tuple(_spans([earlier(cell, axis) for cell in every]) for axis in AXES))

    def size(self, axis: int) -> int:
        """Return the number of columns, or of rows."""
        return max(span.stop for span in self.spans[axis])

    def _are_apart(self, a: int, b: int) -> bool:
        return any(_is_before(s[a], s[b]) or _is_before(s[b], s[a]) for s in self.spans)

    def has_overlap(self) -> bool:
        """Say whether two cells share some area."""
        pairs = combinations(range(len(self.tiling.cells)), 2)
        return not all(self._are_apart(a, b) for a, b in pairs)

    def slope(self, cell: int) -> int:
        """Return 1 for a cell that must increase, -1 for one that must decrease, and else 0."""
        own = self.tiling.quadrants[cell][cell]
        return bool(own & NORTH_EAST) - bool(own & SOUTH_EAST)

    def _allows(self, pattern: Gridded) -> bool:
        """Say whether the rectangles have room for a pattern."""
        return not any(
            _is_before(self.spans[axis][later[1]], self.spans[axis][first[1]])
            for axis, entries in zip(AXES, (pattern, sorted(pattern)))
            for first, later in combinations(entries, 2)
        )

    def obstructions(self) -> list[Gridded]:
        """Return all that is forbidden besides the layout, the shortest first."""
        every = range(len(self.tiling.cells))
        pairs = (
            ((first, a, False), (3 - first, b, False))
            for a, b in product(every, every)
            for first, quadrant in ((1, NORTH_EAST), (2, SOUTH_EAST))
            if not self.tiling.quadrants[a][b] & quadrant
        )
        return sorted(filter(self._allows, (*pairs, *self.tiling.obstructions)), key=len)


def is_local(pattern: Gridded) -> bool:
    """Say whether an obstruction lies in one cell."""
    return len({cell for _, cell, _ in pattern}) == 1


def _avoiding(grid: Grid) -> Iterator[str]:
    cells, obstructions = grid.tiling.cells, grid.obstructions()
    for cell, name in enumerate(cells):
        own = [p for p in obstructions if is_local(p) and p[0][1] == cell]
        if own:
            yield f"Cell ${name}$ avoids {', '.join(map(values_text, own))}."
    if crossing := [gridded_text(p, cells) for p in obstructions if not is_local(p)]:
        yield f"Across cells it avoids {'; '.join(crossing)}."


def obstructions_in_words(grid: Grid) -> Prose:
    """Return the obstructions in full."""
    return Prose(" ".join(_avoiding(grid)) or "It has no obstruction.")


def layout_in_words(grid: Grid) -> Prose:
    """Say where each cell is, for a format that has no picture."""

    def lines(span: range, kind: str) -> str:
        return f"{kind}s {span[0] + 1} to {span.stop}" if span[1:] else f"{kind} {span.stop}"

    places = (
        f"${name}$ in {lines(columns, 'column')}, {lines(rows, 'row')}"
        for name, columns, rows in zip(grid.tiling.cells, *grid.spans)
    )
    return Prose(f"Counted from the lower left, ${grid.tiling.name}$ has {'; '.join(places)}.")


def grid_json(grid: Grid) -> dict[str, Any]:
    """Return a tiling as the JSON of a step has it."""
    tiling = grid.tiling
    return {
        "name": tiling.name,
        "cells": {
            name: {"columns": list(columns), "rows": list(rows)}
            for name, columns, rows in zip(tiling.cells, *grid.spans)
        },
        "full": tiling.full,
        "obstructions": [
            {
                "pattern": [value for value, _, _ in p],
                "cells": [tiling.cells[cell] for _, cell, _ in p],
                "bars": [place for place, (_, _, bar) in enumerate(p) if bar],
            }
            for p in grid.obstructions()
        ],
    }
