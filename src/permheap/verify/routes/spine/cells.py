"""Where the unread entries of a tree can lie, and when one set of residuals forbids another.

The unread part of a tree is a list of forests in postorder. A *cell* is a forest and a level,
within a window of levels; or a *far* cell, for all deeper upper entries or all deeper lower ones;
or a *future* cell, for later trees. A *residual* is a pattern with a set of cells for each entry.

Trusts: the directions between the entries of a tree, from section 8 of docs/proofs.md.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import permutations
from typing import NamedTuple

from ...shared.faults import Pause
from ...shared.patterns import Perm, occurrences, without

NE, SE, NW, SW = range(4)
OPPOSITE = {NE: SW, SE: NW, NW: SE, SW: NE}
UPPER, LOWER = range(2)
#: By side, the direction from an entry of those that are inverted with it.
ACROSS = SE, NW


class Cell(NamedTuple):
    """A far or future cell has the forest -1, and its kind in place of a level."""

    forest: int
    level: int


Cells = frozenset[Cell]

BEYOND = [Cell(-1, kind) for kind in range(6)]
#: By side.
FAR = BEYOND[:2]
#: A later entry is inverted with the last upper entry u before a star, the last lower one d, both
#: (it is a star) or neither.
NEITHER, WITH_U, WITH_D, STARS = BEYOND[2:]
FUTURE = frozenset(BEYOND[2:])
#: By side.
INVERTED_WITH = {WITH_U, STARS}, {WITH_D, STARS}


class Residual(NamedTuple):
    """It is held by entries in the order of the pattern, each of which lies in one of its cells."""

    pattern: Perm
    cells: tuple[Cells, ...]

    def without(self, i: int) -> "Residual":
        """Return it without one entry."""
        return Residual(without(self.pattern, i), self.cells[:i] + self.cells[i + 1 :])

    def confined(self, i: int, cells: Cells) -> "Residual":
        """Return it with other cells for one entry."""
        return Residual(self.pattern, (*self.cells[:i], cells, *self.cells[i + 1 :]))


#: Some entries of a residual, each with cells. If all lie there, a smaller residual is held.
_Box = list[tuple[int, Cells]]


def direction(pattern: Perm, i: int, j: int) -> int:
    """Return where entry j lies, as seen from entry i.

    >>> direction((2, 1), 0, 1) == SE
    True
    """
    is_higher = pattern[j] > pattern[i]
    if j > i:
        return NE if is_higher else SE
    return NW if is_higher else SW


@cache
def _embeddings(small: Perm, large: Perm) -> list[tuple[int, ...]]:
    return list(occurrences(small, large))


class Geometry:
    """With ``parity`` 0 the even levels hold upper entries. ``late`` cells may hold u or d."""

    def __init__(self, window: int, parity: int, late: Cells, pause: Pause) -> None:
        self.window, self.parity, self.late, self.pause = window, parity, late, pause
        self.directions = cache(self._directions)
        self.tightened = cache(self._tightened)
        self.lies_in = cache(self._lies_in)
        self._supported = cache(self._support)

    def side(self, cell: Cell) -> int:
        """Say whether a cell of the present tree holds upper or lower entries."""
        return FAR.index(cell) if cell in FAR else (cell.level + self.parity) % 2

    def _depth(self, cell: Cell) -> int:
        if cell in FUTURE:
            return self.window + 1
        return self.window if cell in FAR else cell.level

    def _in_the_future(self, a: Cell, b: Cell) -> set[int]:
        """The stars come first, and increase."""
        if a == b == STARS:
            return {NE, SW}
        if a == STARS:
            return {NE}
        if b == STARS:
            return {SW}
        return {NE, SE, NW, SW}

    def _to_a_far_cell(self, a: Cell, b: Cell) -> set[int]:
        found = {NE}
        if a in FAR:
            found.add(SW)  # either may be the deeper
        if self._depth(a) >= self.window - 1 and self.side(a) != self.side(b):
            found.add(ACROSS[self.side(a)])  # it may lie just one level down
        return found

    def _directions(self, a: Cell, b: Cell) -> set[int]:
        """Return where an entry in the cell b may lie, as seen from one in a.

        A deeper entry lies north-east, unless it is one level down and earlier in postorder. Then
        the two are inverted: for example, a root and its child. On one level, entries increase.
        """
        if self._depth(a) > self._depth(b):
            return {OPPOSITE[way] for way in self.directions(b, a)}
        if a in FUTURE:
            return self._in_the_future(a, b)
        across = ACROSS[self.side(a)]
        if b in FUTURE:
            may_cross = a in self.late and b in INVERTED_WITH[self.side(a)]
            return {NE, across} if may_cross else {NE}
        if b in FAR:
            return self._to_a_far_cell(a, b)
        if b.level > a.level + 1:
            return {NE}
        if_earlier = SW if b.level == a.level else across
        if b.forest < a.forest:
            return {if_earlier}
        if b.forest > a.forest:
            return {NE}
        return {if_earlier, NE}  # in one forest, either may come first

    def _support(self, these: Cells, way: int, those: Cells) -> Cells:
        """Return those cells that can lie in a direction from one of these."""
        return frozenset(b for b in those if any(way in self.directions(a, b) for a in these))

    def _tightened(self, residual: Residual) -> Residual | None:
        """Drop the cells in which an entry cannot lie as it should; None if one is left with none.

        Example: if the 2 of 21 lies at level 0, its 1 cannot lie at level 2.
        """
        pattern, cells = residual.pattern, list(residual.cells)
        before = None
        while cells != before and all(cells):
            self.pause(len(cells) ** 2)
            before = cells.copy()
            for i, j in permutations(range(len(cells)), 2):
                cells[j] = self._supported(cells[i], direction(pattern, i, j), cells[j])
        return Residual(pattern, tuple(cells)) if all(cells) else None

    def _along_chains(self, a: Cell, b: Cell) -> int:
        """Return the one direction between two cells, if each forest is a bare chain."""
        if a.forest == b.forest and abs(a.level - b.level) == 1:
            return ACROSS[self.side(a)]  # a parent and its child
        return min(self.directions(a, b))

    def _lies_in(self, residual: Residual, chains: Cells, chosen: tuple[Cell, ...] = ()) -> bool:
        """Say whether a residual lies in bare chains: one entry a cell, each the next's parent.

        Example: 231 lies in a root, its child and its grandchild, if the root is a lower entry.
        """
        self.pause(5)
        j = len(chosen)
        if j == len(residual.pattern):
            return True
        wanted = [direction(residual.pattern, i, j) for i in range(j)]
        for b in (residual.cells[j] & chains).difference(chosen):
            fits = all(self._along_chains(a, b) == way for a, way in zip(chosen, wanted))
            if fits and self._lies_in(residual, chains, (*chosen, b)):
                return True
        return False

    def _supplies(self, a: Cell, residual: Residual, i: int) -> bool:
        """Say whether an entry in a cell serves as entry i, wherever the others lie."""
        for j, cells in enumerate(residual.cells):
            if j != i:
                only = {direction(residual.pattern, i, j)}
                if any(self.directions(a, b) != only for b in cells):
                    return False
        return True

    def shortened(self, residual: Residual, promised: Cells) -> Iterator[Residual]:
        """Yield a residual, and what is left of it without entries that promised ones supply.

        Example: if a root is promised, and the 32 of 132 must lie two levels down, 21 is forbidden
        there.
        """
        yield residual
        self.pause(len(residual.pattern))
        for i, cells in enumerate(residual.cells):
            if any(self._supplies(a, residual, i) for a in cells & promised):
                yield from self.shortened(residual.without(i), promised)

    def _covered(self, residual: Residual, boxes: Sequence[_Box]) -> bool:
        """Say, by cases, whether each way to put the entries in their cells lies in a box."""
        if (tight := self.tightened(residual)) is None:
            return True
        cells = tight.cells
        self.pause(5 + 2 * len(boxes))
        boxes = [box for box in boxes if all(cells[j] & wanted for j, wanted in box)]
        unmet = [[(j, wanted) for j, wanted in box if not cells[j] <= wanted] for box in boxes]
        if [] in unmet:
            return True
        if unmet:
            j, wanted = min(unmet, key=len)[0]
        elif undecided := [j for j in range(len(cells)) if len(cells[j]) > 1]:
            j = undecided[0]  # no box is left, but each case may yet be impossible
            wanted = frozenset([min(cells[j])])
        else:
            return False
        cases = tight.confined(j, cells[j] & wanted), tight.confined(j, cells[j] - wanted)
        return all(self._covered(case, boxes) for case in cases)

    def forbids(self, residuals: Iterable[Residual], other: Residual) -> bool:
        """Say whether whatever holds the other residual holds one of these.

        Example: 21 with its 2 in a cell A, and 21 with its 2 in B, forbid 21 with its 2 in either.
        """
        boxes = [
            list(zip(entries, cells))
            for pattern, cells in residuals
            for entries in _embeddings(pattern, other.pattern)
        ]
        return self._covered(other, boxes)
