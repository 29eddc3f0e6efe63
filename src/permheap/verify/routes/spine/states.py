"""A partly read tree: the ways to finish that keep its caps and promises, and hold no residual."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

from .cells import Cell, Cells, Residual, direction

ENDLESS = 1 << 20
NO_PROMISE = -1

#: For each cell, its direction from an entry that is being read.
Ways = Callable[[Cell], int]


class Forest(NamedTuple):
    """It has its roots at one level, no entry past ``cap``, and one at the level ``promise``."""

    root: int
    cap: int = ENDLESS
    promise: int = NO_PROMISE

    def closed(self) -> "Forest":
        """Return it with no entry at all."""
        return self._replace(cap=-1)

    def raised(self, levels: int) -> "Forest":
        """Return it as it is seen once the window has moved down."""
        cap = ENDLESS if self.cap == ENDLESS else self.cap - levels
        promise = self.promise - levels if self.promise >= self.root else NO_PROMISE
        return Forest(self.root - levels, cap, promise)


class Unread(NamedTuple):
    """With ``star`` the tree ends in a star. ``found`` says whether u is read, and whether d is."""

    forests: tuple[Forest, ...]
    residuals: frozenset[Residual]
    parity: int = 0
    star: bool = False
    found: tuple[bool, ...] = (False, False)
    late: Cells = frozenset()

    def with_forests(self, index: int, count: int, *forests: Forest) -> "Unread":
        """Replace so many forests, from an index on."""
        before, after = self.forests[:index], self.forests[index + count :]
        return self._replace(forests=(*before, *forests, *after))

    def renamed(self, heirs: Callable[[Cell], Iterable[Cell]]) -> "Unread":
        """Replace each cell by its heirs."""

        @cache
        def changed(cells: Cells) -> Cells:
            return frozenset(new for old in cells for new in heirs(old))

        residuals = (Residual(p, tuple(map(changed, cells))) for p, cells in self.residuals)
        return self._replace(residuals=frozenset(residuals), late=changed(self.late))

    def past_entry(self, here: Cell, way: Ways) -> "Unread":
        """Read an entry. It is no part of a residual, or any one of its entries.

        Example: if it is the 2 of 21, then 1 is forbidden in the cells that lie south-east of it.
        """

        @cache
        def lying(cells: Cells, wanted: int) -> Cells:
            return frozenset(cell for cell in cells if way(cell) == wanted)

        residuals = set(self.residuals)
        for residual in self.residuals:
            pattern, cells = residual
            for i in range(len(pattern)):
                if here not in cells[i]:
                    continue
                others = [j for j in range(len(pattern)) if j != i]
                rest = tuple(lying(cells[j], direction(pattern, i, j)) for j in others)
                if all(rest):
                    residuals.add(residual.without(i)._replace(cells=rest))
        return self._replace(residuals=frozenset(residuals))
