"""Simplifying a state, without changing its ways to finish."""

from .cells import BEYOND, FAR, FUTURE, LOWER, STARS, UPPER, Cell, Cells
from .states import Unread
from .steps import Reader


def _tidied(reader: Reader, state: Unread) -> Unread:
    """Drop the forests with no room, and move the window down to the shallowest that is left.

    Example: if it moves down by one, its new last level inherits from the far cell of that side.
    """
    kept = [i for i, forest in enumerate(state.forests) if forest.root <= forest.cap]
    shift = min((state.forests[i].root for i in kept), default=0)
    side = reader.geometry(state).side

    def heirs(cell: Cell) -> list[Cell]:
        if cell not in BEYOND:
            return (
                [Cell(kept.index(cell.forest), cell.level - shift)] if cell.forest in kept else []
            )
        found = [cell]
        for level in range(reader.window - shift, reader.window):
            if cell == FAR[side(Cell(0, level + shift))]:
                found += [Cell(forest, level) for forest in range(len(kept))]
        return found

    moved = state._replace(
        forests=tuple(state.forests[i].raised(shift) for i in kept),
        parity=(state.parity + shift) % 2 if kept else 0,
    )
    alive = reader.alive(moved)
    moved = moved.renamed(lambda cell: alive.intersection(heirs(cell)))
    residuals = frozenset(residual for residual in moved.residuals if all(residual.cells))
    return moved._replace(residuals=residuals, late=moved.late - FUTURE)


def _holds(reader: Reader, state: Unread, chains: Cells) -> bool:
    """Say whether some residual lies in bare chains."""
    lies_in = reader.plain_geometry(state).lies_in
    for residual in state.residuals:
        if all(cells & chains for cells in residual.cells) and lies_in(residual, chains):
            return True
    return False


def _star_is_impossible(reader: Reader, state: Unread) -> bool:
    """A star needs a u and a d before it, and must not itself be forbidden."""
    sides_to_come = set(map(reader.geometry(state).side, state.late))
    if not all(state.found[side] or side in sides_to_come for side in (UPPER, LOWER)):
        return True
    return any(len(pattern) == 1 and STARS in cells[0] for pattern, cells in state.residuals)


def _capped(reader: Reader, state: Unread, index: int) -> Unread:
    """Cap a forest where a longer chain, beside the promised ones, would hold a residual.

    Example: in Av(321, 231) a root, a child and a grandchild form 231. So children are capped.
    """
    forest = state.forests[index]
    depths = [other.promise for other in state.forests]
    deepest, shallowest = min(forest.cap, reader.window - 1), max(forest.root, forest.promise + 1)
    for depth in range(deepest, shallowest - 1, -1):
        depths[index] = depth
        if not _holds(reader, state, reader.chains(state, depths)):
            break
        state = state.with_forests(index, 1, forest._replace(cap=depth - 1))
    return state


def settled(reader: Reader, state: Unread) -> Unread | None:
    """Tidy and cap until nothing changes. Return None if nothing can finish."""
    while True:
        if any(f.promise >= f.root and f.promise > f.cap for f in state.forests):
            return None
        reader.pause(100 + 20 * len(state.residuals))
        state = before = _tidied(reader, state)
        if state.star and _star_is_impossible(reader, state):
            return None
        if _holds(reader, state, reader.promised(state)):
            return None
        for index in range(len(state.forests)):
            state = _capped(reader, state, index)
        if state == before:
            return state
