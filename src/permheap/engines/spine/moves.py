"""The steps from one state. Every member of the class has exactly one walk."""

from collections.abc import Iterator
from typing import NamedTuple

from permheap.engines.spine.cells import (
    BOTH_FAR,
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
    WindowTooSmall,
    inverted,
)
from permheap.engines.spine.states import NO_PROMISE, UNCAPPED, Forest, Space, TreeState
from permheap.perms.families import Family

#: The weights of a step. In a class that holds all of FC, x = z (1 - z).
ONE, X, Z = range(3)

#: What a step does, apart from reading the first root of the forest with some index.
CLOSE, NEW_TREE, STAR, ANOTHER_STAR = -1, -2, -3, -4


class Move(NamedTuple):
    """A step to a state that is not yet normal."""

    target: TreeState
    weight: int
    action: int = CLOSE
    sign: int = 1


def _as_last(
    space: Space, state: TreeState, child: int, around: list[int]
) -> tuple[TreeState, list[int]]:
    """Make a new entry the last of its side before the star: cap away all later ones."""
    level = state.forests[child].root - 1
    side, forests = space.layout(state).side(level), []
    for index, forest in enumerate(state.forests):
        later = level + 2 if index <= child else level
        while later < forest.root:
            later += 2
        forests.append(forest._replace(cap=min(forest.cap, later - 1)))
    around = around.copy()
    around[NE] &= ~INVERTED_WITH[side]
    around[inverted(side)] |= INVERTED_WITH[side]
    found = tuple(done or each == side for each, done in enumerate(state.found))
    late = state.late & ~space.layout(state).sides[side]
    return state._replace(forests=tuple(forests), found=found, late=late), around


def read(
    space: Space, state: TreeState, index: int, threshold: int = 0, alone: bool = False
) -> Iterator[Move]:
    """Read the first root of a forest, leaving [its children] root [its siblings].

    The moves split on the depth of the root's subtree: at the ``threshold``, short of which it is
    a *bush* and from which it is *spine*; and at the forest's own promise, which passes to the
    siblings exactly when the subtree misses it. A root that is ``alone`` has no siblings.
    """
    forest = state.forests[index]
    if forest.root >= space.window.last and space.alive(state) & BOTH_FAR:
        raise WindowTooSmall
    pair = Forest(forest.root + 1, forest.cap), forest.closed() if alone else forest
    state = space.mapped(state, space.window.with_forest_doubled, index)
    state = state._replace(forests=(*state.forests[:index], *pair, *state.forests[index + 1 :]))
    layout, here = space.layout(state), space.window.cell(index + 1, forest.root)
    around = layout.from_new_entry(index, forest.root)
    passed = around[SW] & layout.sides[layout.side(forest.root)]
    choices = [(state._replace(late=state.late & ~passed), around)]
    if state.late & here:
        choices.append(_as_last(space, choices[0][0], index, around))
    depths = sorted({forest.root, max(threshold, forest.root), max(forest.promise, forest.root)})
    for chosen, cells in choices:
        chosen = space.advanced(chosen, here, cells)
        children, siblings = chosen.forests[index : index + 2]
        for least, too_deep in zip(depths, [*depths[1:], UNCAPPED + 1]):
            promise = least if least > forest.root else NO_PROMISE
            target = chosen.with_forest(
                index, Forest(children.root, min(children.cap, too_deep - 1), promise)
            )
            if least >= forest.promise:
                target = target.with_forest(index + 1, siblings._replace(promise=NO_PROMISE))
            yield Move(target, X, index)


def _inherited(mask: int, neither: int, with_u: int, with_d: int) -> int:
    """Return a set of cells in a new piece. Each argument is what one future cell becomes."""
    heirs = (NEITHER, neither), (WITH_U, with_u), (WITH_D, with_d)
    return sum(cells for future, cells in heirs if mask & future)


def _opened(space: Space, state: TreeState, with_u: int = 0, with_d: int = 0) -> TreeState:
    alive = space.alive(state)
    others = alive & ~(with_u | with_d)
    state = space.mapped(state, _inherited, others, with_u & alive, with_d & alive)
    return state._replace(late=alive & ~FUTURE if state.star else 0)


def new_tree(space: Space, state: TreeState, family: Family) -> Iterator[Move]:
    """Read the root of the next sum component, and guess whether its first piece has a star."""
    for star in (False,) if family is Family.FC else (False, True):
        opened = _opened(space, state._replace(star=star, forests=(Forest(0, promise=0),)))
        for move in read(space, opened, 0, alone=True):
            yield move._replace(action=NEW_TREE)


def read_star(space: Space, state: TreeState, family: Family) -> Iterator[Move]:
    """Read a star. The next piece starts from u and d, as [children of d] [siblings of d]."""
    state = space.advanced(state, STARS, [FUTURE, 0, 0, 0])
    if family is Family.MC:
        yield Move(state, X, ANOTHER_STAR)
    under_u, under_d = space.window.cell(1, 0), space.window.cell(0, 1)
    free = Forest(1), Forest(0)
    for star, kept, forests in (
        (False, None, free),
        (True, None, free),
        (True, UPPER, (Forest(1, 0), Forest(0, 0))),  # the next star is on the same u
        (True, LOWER, (Forest(1, 1), Forest(0, -1))),  # or on the same d
    ):
        found = kept == UPPER, kept == LOWER
        with_u = under_u | (INVERTED_WITH[UPPER] if kept == UPPER else 0)
        with_d = under_d | (INVERTED_WITH[LOWER] if kept == LOWER else 0)
        piece = state._replace(parity=1, star=star, found=found, forests=forests)
        yield Move(_opened(space, piece, with_u, with_d), X, STAR)


def deepest_capped(state: TreeState) -> int | None:
    """Return the forest of the bush that is read first, if there is one."""
    capped = [index for index, forest in enumerate(state.forests) if forest.cap != UNCAPPED]
    return max(capped, key=lambda index: state.forests[index].root, default=None)


def shallowest(space: Space, state: TreeState) -> tuple[int, int]:
    """Return the first shallowest forest, and the least level at which it can hold a residual."""
    index = [forest.root for forest in state.forests].index(0)
    others = space.promised(state) & ~space.span(state, index, UNCAPPED)
    for threshold in range(space.window.levels):
        if space.occurs(state, others, space.span(state, index, threshold)):
            return index, threshold
    raise WindowTooSmall


def close_or_read(space: Space, state: TreeState, index: int, threshold: int) -> Iterator[Move]:
    """A forest is empty, if it has no promise, or it has a first root."""
    if state.forests[index].promise == NO_PROMISE:
        yield Move(state.with_forest(index, state.forests[index].closed()), ONE)
    yield from read(space, state, index, threshold)
