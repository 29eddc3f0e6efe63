"""The steps from a state. They split its ways to finish into cases, so each member has one walk.

Trusts: the bijection with plane trees, and the cut at each star (section 8 of docs/proofs.md).
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

from ...reading import below, exactly
from ...shared.faults import Pause, require
from .cells import (
    ACROSS,
    FAR,
    FUTURE,
    INVERTED_WITH,
    LOWER,
    NE,
    NEITHER,
    STARS,
    SW,
    UPPER,
    WITH_D,
    WITH_U,
    Cell,
    Cells,
    Geometry,
)
from .states import ENDLESS, NO_PROMISE, Forest, Unread, Ways

#: After a star, the next tree has the forests [children of d] [siblings of d]. Here are its cases:
#: whether it ends in a star, which of u and d that star keeps, and the caps that keep it the last.
_NEXT_TREES = (
    (False, None, (Forest(1), Forest(0))),
    (True, None, (Forest(1), Forest(0))),
    (True, UPPER, (Forest(1, cap=0), Forest(0, cap=0))),
    (True, LOWER, (Forest(1, cap=1), Forest(0, cap=-1))),
)
_CHILDREN_OF_D, _SIBLINGS_OF_D = Cell(0, 1), Cell(1, 0)


class Reader:
    """Reads the trees of one family, through a window of so many levels."""

    def __init__(self, family: str, window: int, pause: Pause) -> None:
        self.family, self.window, self.pause = family, window, pause
        self._geometry = cache(partial(Geometry, window, pause=pause))

    def geometry(self, state: Unread) -> Geometry:
        """Return the directions that are possible between a state's cells."""
        return self._geometry(state.parity, state.late)

    def plain_geometry(self, state: Unread) -> Geometry:
        """Return the directions for an entry that is neither u nor d."""
        return self._geometry(state.parity, frozenset())

    def chains(self, state: Unread, depths: Iterable[int]) -> Cells:
        """Return the cells of each forest, down to its depth."""
        return frozenset(
            Cell(index, level)
            for index, (forest, depth) in enumerate(zip(state.forests, depths))
            for level in range(forest.root, min(depth + 1, self.window))
        )

    def promised(self, state: Unread) -> Cells:
        """Return the cells that are sure to hold an entry."""
        return self.chains(state, [forest.promise for forest in state.forests])

    def alive(self, state: Unread) -> Cells:
        """Return the cells that may hold an entry."""
        caps = [forest.cap for forest in state.forests]
        far = FAR if max(caps, default=0) >= self.window else []
        return self.chains(state, caps).union(far, FUTURE if state.star else [NEITHER])

    # Reading a root

    def _ways_from_root(self, state: Unread, index: int, level: int) -> Ways:
        """The root comes after its children, the forest ``index``, and before its siblings."""
        geometry = self.plain_geometry(state)

        def way(cell: Cell) -> int:
            as_if_in = index if cell.forest > index else index + 1
            return min(geometry.directions(Cell(as_if_in, level), cell))

        return way

    def _as_last(self, state: Unread, index: int, level: int, way: Ways) -> tuple[Unread, Ways]:
        """The root is u or d. No later entry is on its side, but the future may cross it."""
        geometry = self.plain_geometry(state)
        side, forests = geometry.side(Cell(index, level)), []
        for i, forest in enumerate(state.forests):
            # On the root's own level only the later forests come after it. Every deeper level does.
            later = max(forest.root, level if i > index else level + 1)
            if geometry.side(Cell(i, later)) != side:
                later += 1
            forests.append(forest._replace(cap=min(forest.cap, later - 1)))
        found = list(state.found)
        found[side] = True
        late = frozenset(cell for cell in state.late if geometry.side(cell) != side)

        def crossed(cell: Cell) -> int:
            return ACROSS[side] if cell in INVERTED_WITH[side] else way(cell)

        return state._replace(forests=tuple(forests), found=tuple(found), late=late), crossed

    def _split(self, state: Unread, index: int, alone: bool) -> Unread:
        """The forest becomes two, children and siblings. A root ``alone`` has no siblings."""

        def after_split(cell: Cell) -> list[Cell]:
            if cell.forest == index:
                return [cell, Cell(index + 1, cell.level)]
            return [Cell(cell.forest + 1, cell.level)] if cell.forest > index else [cell]

        forest = state.forests[index]
        children, siblings = Forest(forest.root + 1, forest.cap), forest
        if alone:
            siblings = siblings.closed()
        return state.renamed(after_split).with_forests(index, 1, children, siblings)

    def _by_depth(self, state: Unread, index: int, threshold: int) -> Iterator[Unread]:
        """Split on whether the root's subtree reaches the threshold, and the promise.

        Example: with a root at level 0 and the threshold 2, the children are capped at level 1, or
        promise an entry at level 2. If they keep the forest's promise, the siblings are free of it.
        """
        children, siblings = state.forests[index : index + 2]
        root, promise = siblings.root, siblings.promise
        depths = sorted({root, max(root, threshold), max(root, promise)})
        for least, too_deep in zip(depths, [*depths[1:], ENDLESS + 1]):
            subtree = Forest(root + 1, min(children.cap, too_deep - 1), least)
            rest = siblings._replace(promise=NO_PROMISE) if least >= promise else siblings
            yield state.with_forests(index, 2, subtree, rest)

    def _root(
        self, state: Unread, index: int, threshold: int, alone: bool = False
    ) -> Iterator[Unread]:
        """Read a forest's first root, leaving [children] root [siblings]."""
        level = state.forests[index].root
        # The far cells must lie north-east of the root, unless they can hold nothing.
        is_clear = level < self.window - 1 or self.alive(state).isdisjoint(FAR)
        require(is_clear, "a root is read at the edge of the window")
        state = self._split(state, index, alone)
        here, way = Cell(index + 1, level), self._ways_from_root(state, index, level)
        side = self.plain_geometry(state).side
        # A cell on the root's side that comes before it can no longer hold the last of that side.
        passed = {cell for cell in state.late if way(cell) == SW and side(cell) == side(here)}
        ordinary = state._replace(late=state.late - passed)
        cases = [(ordinary, way)]
        if here in state.late:
            cases.append(self._as_last(ordinary, index, level, way))
        for case, ways in cases:
            yield from self._by_depth(case.past_entry(here, ways), index, threshold)

    # Beginning a tree

    def _opened(self, state: Unread, with_u: set[Cell], with_d: set[Cell]) -> Unread:
        """Begin a tree. Its cells inherit from the future cells."""
        alive = self.alive(state)
        heirs = {NEITHER: alive - with_u - with_d, WITH_U: alive & with_u, WITH_D: alive & with_d}
        state = state.renamed(lambda cell: heirs.get(cell, ()))
        return state._replace(late=alive - FUTURE if state.star else frozenset())

    def _after_star(self, state: Unread) -> Iterator[Unread]:
        """The next tree starts from u and d. Its own star, if any, may keep one of them."""
        state = state.past_entry(STARS, lambda cell: NE)
        if self.family == "mc":
            yield state  # another star follows at once
        for star, kept, forests in _NEXT_TREES:
            with_u, with_d = {_SIBLINGS_OF_D}, {_CHILDREN_OF_D}
            if kept == UPPER:
                with_u |= INVERTED_WITH[UPPER]
            if kept == LOWER:
                with_d |= INVERTED_WITH[LOWER]
            found = kept == UPPER, kept == LOWER
            yield self._opened(Unread(forests, state.residuals, 1, star, found), with_u, with_d)

    def _new_tree(self, state: Unread) -> Iterator[Unread]:
        """Read the one root of the next summand. Outside FC, its tree may end in a star."""
        for star in [False] if self.family == "fc" else [False, True]:
            tree = Unread((Forest(0, promise=0),), state.residuals, 0, star)
            yield from self._root(self._opened(tree, set(), set()), 0, 0, alone=True)

    def steps(self, state: Unread, chosen: Sequence[int] | None) -> Iterator[tuple[Unread, int]]:
        """Yield a state's cases, each with its power of x. Any forest and threshold would do."""
        if state.forests:
            given, level = exactly(chosen, 2)
            index, threshold = below(given, len(state.forests)), below(level, self.window)
            forest = state.forests[index]
            if forest.promise < forest.root:
                yield state.with_forests(index, 1, forest.closed()), 0
            cases = self._root(state, index, threshold)
        elif state.star:
            cases = self._after_star(state)
        else:
            cases = self._new_tree(state)
        for case in cases:
            yield case, 1
