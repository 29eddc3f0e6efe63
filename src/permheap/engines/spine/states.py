"""A partly read permutation: the forests of its present tree, and the residuals.

The unread part of a tree is a list of *forests* in postorder, each of which may be empty.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from permheap.engines.spine import cells
from permheap.engines.spine.cells import BOTH_FAR, FUTURE, NEITHER, STARS, Layout, Window
from permheap.engines.spine.residuals import Ground, Pool, Residual
from permheap.runtime.work import spend

UNCAPPED = 1 << 20
NO_PROMISE = -1


class Forest(NamedTuple):
    """A forest with its roots at level ``root``, no entry past ``cap``, and one at ``promise``.

    A ``fed`` forest gets its roots from the state's script.
    """

    root: int
    cap: int = UNCAPPED
    promise: int = NO_PROMISE
    fed: bool = False

    def closed(self) -> "Forest":
        """Return it with no room for an entry."""
        return self._replace(cap=-1)

    def raised(self) -> "Forest":
        """Return it once the window has moved one level down."""
        cap = self.cap if self.cap == UNCAPPED else self.cap - 1
        return Forest(self.root - 1, cap, max(self.promise - 1, NO_PROMISE), self.fed)


class TreeState(NamedTuple):
    """With ``star`` the present piece ends in a star.

    ``found`` says whether its last upper entry is read, and its last lower one; ``late`` are the
    cells that may still hold them. ``script`` is used once a state is settled; see ``settled``.
    """

    forests: tuple[Forest, ...]
    residuals: tuple[Residual, ...]
    parity: int = 0
    star: bool = False
    found: tuple[bool, ...] = (False, False)
    late: int = 0
    script: Hashable = None

    def with_forest(self, index: int, forest: Forest) -> "TreeState":
        """Return it with one forest replaced."""
        return self._replace(forests=(*self.forests[:index], forest, *self.forests[index + 1 :]))


class Space:
    """The states of one search, in a window of so many levels."""

    def __init__(self, levels: int) -> None:
        self.window, self.pool = Window(levels), Pool()
        self._settled: dict[TreeState, tuple[TreeState, tuple[int, ...]] | None] = {}

    def layout(self, state: TreeState) -> Layout:
        """Return the geometry of a state."""
        return cells.layout(self.window.levels, len(state.forests), state.parity)

    def span(self, state: TreeState, forest: int, last: int) -> int:
        """Return a forest's cells down to a level."""
        return self.window.span(forest, state.forests[forest].root, last)

    def alive(self, state: TreeState) -> int:
        """Return the cells that can hold an entry."""
        mask = FUTURE if state.star else NEITHER
        for index, forest in enumerate(state.forests):
            mask |= self.window.span(index, forest.root, forest.cap)
            if forest.cap == UNCAPPED:
                mask |= BOTH_FAR
        return mask

    def promised(self, state: TreeState) -> int:
        """Return the cells of the chains that every way to finish holds."""
        return sum([self.window.span(i, s.root, s.promise) for i, s in enumerate(state.forests)])

    def occurs(self, state: TreeState, chains: int, full: int = 0) -> bool:
        """Say whether a residual lies in some bare chains and some full cells."""
        spend(2 + len(state.residuals) // 4)
        return any(map(self.pool.occurring(self.layout(state), chains, full), state.residuals))

    def mapped(self, state: TreeState, change: Callable[..., int], *arguments: int) -> TreeState:
        """Return a state with ``change(cells, *arguments)`` for each set of cells."""
        residuals = tuple(map(self.pool.mapping(change, arguments), state.residuals))
        return state._replace(residuals=residuals, late=change(state.late, *arguments))

    def advanced(self, state: TreeState, here: int, around: Iterable[int]) -> TreeState:
        """Return a state once an entry in the cell ``here`` is read."""
        return state._replace(
            residuals=tuple(self.pool.advance(state.residuals, here, list(around)))
        )

    def _tidied(self, state: TreeState, kept: list[int]) -> TreeState | None:
        """Drop the forests with no room, and move the window to the shallowest that is left."""
        forests = [
            s if s.promise >= s.root else s._replace(promise=NO_PROMISE) for s in state.forests
        ]
        for index in range(len(forests) - 1, -1, -1):
            if forests[index].promise > forests[index].cap:
                return None
            if forests[index].cap < forests[index].root:
                del forests[index], kept[index]
                state = self.mapped(state, self.window.without_forest, index)
        state = state._replace(forests=tuple(forests), parity=state.parity if forests else 0)
        for _ in range(min((forest.root for forest in forests), default=0)):
            state = self.mapped(state, self.layout(state).slid)
            raised = tuple(forest.raised() for forest in state.forests)
            state = state._replace(forests=raised, parity=1 - state.parity)
        return state

    def _capped(self, state: TreeState, promised: int) -> TreeState:
        """Cap each forest where a longer chain would hold a residual."""
        for index, forest in enumerate(state.forests):
            cap = min(forest.cap, self.window.last)
            while cap >= max(forest.root, forest.promise + 1) and self.occurs(
                state, promised | self.span(state, index, cap)
            ):
                cap -= 1
                state = state.with_forest(index, forest._replace(cap=cap))
        return state

    def _normal(self, given: TreeState) -> tuple[TreeState, tuple[int, ...]] | None:
        if not all(r.cells for r in given.residuals):
            return None
        kept = list(range(len(given.forests)))
        while state := self._tidied(given, kept):
            spend(60 + len(state.residuals))
            layout, alive, promised = self.layout(state), self.alive(state), self.promised(state)
            ground = Ground(layout, alive, state.late & alive & ~FUTURE)
            wanted = (cells for cells, found in zip(layout.sides, state.found) if not found)
            if state.star and not all(ground.late & cells for cells in wanted):
                return None
            tight = filter(None, map(self.pool.tightening(ground), state.residuals))
            state = state._replace(residuals=tuple(dict.fromkeys(tight)), late=ground.late)
            lone = (r.cells[0] for r in state.residuals if len(r.cells) == 1)
            if self.occurs(state, promised) or (state.star and any(c & STARS for c in lone)):
                return None
            if (given := self._capped(state, promised)) is state:
                short = map(self.pool.shortening(ground, promised), state.residuals)
                return state._replace(residuals=self.pool.simplest(ground, short)), tuple(kept)
        return None

    def normal(self, state: TreeState) -> tuple[TreeState, tuple[int, ...]] | None:
        """Return the simplest state with the same ways to finish, and which forests it keeps.

        Return None if there is no way: a residual lies in the promised chains.
        """
        if state not in self._settled:
            self._settled[state] = self._normal(state)
        return self._settled[state]
