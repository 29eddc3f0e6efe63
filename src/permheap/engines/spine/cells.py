"""Where the unread entries of a tree may lie, and in which directions from each other.

A *cell* is a forest and a level; a set of cells is a bit mask. Levels count from the shallowest
forest. With ``parity`` 0 the even levels hold upper entries, and with 1 the odd ones. Past the
window there is one *far* cell for upper entries and one for lower. Later trees lie in the *future*
cells.
"""

from collections.abc import Iterator
from functools import cache

NE, SE, NW, SW = range(4)  # the opposite of a direction d is 3 - d
UPPER, LOWER = range(2)

FAR = 1, 2  # by side
# A piece that ends in a star hands its last upper entry u and its last lower entry d to the next.
# A later entry is inverted with neither, with u alone, with d alone, or with both: it is a star.
NEITHER, WITH_U, WITH_D, STARS = 4, 8, 16, 32
INVERTED_WITH = WITH_U | STARS, WITH_D | STARS  # by side
FUTURE = NEITHER | WITH_U | WITH_D | STARS
BOTH_FAR = FAR[UPPER] | FAR[LOWER]
BEYOND = BOTH_FAR | FUTURE
_FIRST = BEYOND.bit_length()

#: For each direction, a set of cells.
Around = tuple[int, int, int, int]


class WindowTooSmall(Exception):
    """A move depends on levels past the window. The search starts again with more."""


def bits(mask: int) -> Iterator[int]:
    """Yield each cell of a set."""
    while mask:
        yield mask & -mask
        mask &= mask - 1


def inverted(side: int) -> int:
    """Return the direction, from an entry on this side, of those that are inverted with it."""
    return SE if side == UPPER else NW


class Window:
    """The cells of the first ``levels`` levels. Those of forest 0 come first."""

    def __init__(self, levels: int) -> None:
        self.levels, self.last = levels, levels - 1

    def cell(self, forest: int, level: int) -> int:
        """Return one cell."""
        return 1 << (_FIRST + forest * self.levels + level)

    def span(self, forest: int, first: int, last: int) -> int:
        """Return a forest's cells from one level to another, as far as the window goes."""
        count = min(last, self.last) - first + 1
        return self.cell(forest, first) * ((1 << count) - 1) if count > 0 else 0

    def before(self, forest: int) -> int:
        """Return the cells of the earlier forests, and those beyond the window."""
        return self.cell(forest, 0) - 1

    def without_forest(self, mask: int, forest: int) -> int:
        """Return a set of cells once a forest is gone."""
        before = self.before(forest)
        return (mask & before) | ((mask >> self.levels) & ~before)

    def with_forest_doubled(self, mask: int, forest: int) -> int:
        """Return a set of cells once a forest is two."""
        return (mask & self.before(forest + 1)) | ((mask & ~self.before(forest)) << self.levels)


class Layout(Window):
    """The geometry of a given number of forests, at one parity."""

    def __init__(self, levels: int, forests: int, parity: int) -> None:
        super().__init__(levels)
        self.parity = parity
        self.rows = [sum(self.cell(s, level) for s in range(forests)) for level in range(levels)]
        #: The cells of upper entries, and those of lower entries.
        self.sides = [sum(self.rows[(side + parity) % 2 :: 2]) | FAR[side] for side in range(2)]
        everything = self.before(forests)
        self._may = {cell: [0, 0, 0, 0] for cell in bits(everything)}
        for forest in range(forests):
            for level in range(levels):
                self._relate_deeper(forest, level)
        self._relate(BOTH_FAR, NE, BEYOND)
        self._relate(FAR[UPPER], SE, FAR[LOWER])
        self._relate(STARS, NE, FUTURE)
        for direction in (NE, SE):
            self._relate(FUTURE ^ STARS, direction, FUTURE ^ STARS)
        self.around = cache(self._around)

    def side(self, level: int) -> int:
        """Return whether a level holds upper or lower entries."""
        return (level + self.parity) % 2

    def _relate(self, these: int, direction: int, those: int) -> None:
        for cell in bits(these):
            self._may[cell][direction] |= those
        for cell in bits(those):
            self._may[cell][3 - direction] |= these

    def _relate_deeper(self, forest: int, level: int) -> None:
        """An entry one level deeper is inverted if it is earlier; any other is north-east."""
        here, rows = self.cell(forest, level), [*self.rows, 0]
        later = (rows[level] | rows[level + 1]) & ~self.before(forest)
        self._relate(here, NE, later | sum(rows[level + 2 :]) | BEYOND)
        earlier = rows[level + 1] & self.before(forest + 1)
        across = FAR[self.side(level + 1)] if level == self.last else earlier
        self._relate(here, inverted(self.side(level)), across)

    def _around(self, mask: int) -> Around:
        """Return the cells that may hold an entry in each direction from one in the given cells."""
        ne = se = nw = sw = 0
        for cell in bits(mask):
            a, b, c, d = self._may[cell]
            ne, se, nw, sw = ne | a, se | b, nw | c, sw | d
        return ne, se, nw, sw

    def surely(self, cell: int, direction: int) -> int:
        """Return the cells whose entries all lie in one direction from those of a cell."""
        may = self._may[cell]
        return may[direction] & ~(may[direction - 1] | may[direction - 2] | may[direction - 3])

    def next_in_chain(self, cell: int) -> int:
        """Return the cells of the same forest one level up and down."""
        return ((cell << 1) & ~self.rows[0] | (cell & ~self.rows[0]) >> 1) & ~BEYOND

    def slid(self, mask: int) -> int:
        """Return a set of cells once the window moves one level down. The new level was far."""
        moved = (mask & BEYOND) | ((mask & ~BEYOND & ~self.rows[0]) >> 1)
        return moved | self.rows[-1] if mask & FAR[self.side(self.levels)] else moved

    def spread(self, mask: int) -> int:
        """Return the set in which every cell is like the far cell of its side."""
        sides = (cells for far, cells in zip(FAR, self.sides) if mask & far)
        return (mask & FUTURE) | sum(sides)

    def deepest(self, mask: int) -> int | None:
        """Return the deepest level of the window that a set meets."""
        return max((level for level, row in enumerate(self.rows) if mask & row), default=None)

    def from_new_entry(self, forest: int, level: int) -> list[int]:
        """Return the cells in each direction from an entry that lies just after a forest."""
        earlier, across = self.before(forest + 1), inverted(self.side(level))
        found = [BEYOND, 0, 0, 0]
        for other, row in enumerate(self.rows):
            first, second = {-1: (SW, across), 0: (SW, NE), 1: (across, NE)}.get(
                other - level, (SW, SW) if other < level else (NE, NE)
            )
            found[first] |= row & earlier
            found[second] |= row & ~earlier
        return found


layout = cache(Layout)
