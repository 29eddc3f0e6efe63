"""The steps from a settled state, in a class that holds all of FC.

With x = z (1 - z), the Catalan series is C = 1 / (1 - z). So a forest that nothing constrains is
worth a loop of weight z, and the graph stays finite. Its steps have signs. docs/proofs.md derives
the formula that they spell out:

    G(m) = sum over i <= m of C^(m - i + 1) (x c(i) + xz sum z^j c(i + j) + x^2 sum z^j c'(i + j))

A *script* lists the entries of the old forests down to one level, and calls those at that level
*tokens*. Each token is discarded, for a factor C, or opens one more run of roots in a fed forest.
"""

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from permheap.engines.spine.cells import FUTURE, NEITHER, WindowTooSmall
from permheap.engines.spine.moves import ONE, Move, X, Z, read
from permheap.engines.spine.outcomes import Outcomes
from permheap.engines.spine.states import NO_PROMISE, Forest, Space, TreeState

#: The kinds of old forest. A promised one is a free one less a shallow one.
FREE, SHALLOW, PROMISED = range(3)


class Leftover(NamedTuple):
    """An old forest: ``height`` levels above the tokens, or with at most ``levels`` levels."""

    kind: int
    height: int = 0
    levels: int = 0


class Phase(Enum):
    """Which part of the formula is being counted."""

    NO_STAR = auto()  # the piece ends in no star, and every token is discarded
    DISCARDING = auto()  # the factors C of G(m)
    CAPPED = auto()  # G'(m), which is subtracted
    FIRST_CORRECTION = auto()  # c
    LAST_CORRECTION = auto()  # c', and the tails of the sums over j


class Pending(Enum):
    """What comes before the script goes on."""

    NOTHING = auto()
    OPEN = auto()  # a run of roots in the fed forest
    CATALAN = auto()  # a factor C
    X_THEN_OPEN = auto()
    Z_THEN_OPEN = auto()


class Script(NamedTuple):
    """The old forests that are still to be listed. ``reach`` is that of the outcomes."""

    phase: Phase
    leftovers: tuple[Leftover, ...]
    pending: Pending = Pending.NOTHING
    reach: int = 0


def _fresh(space: Space, state: TreeState, forests: tuple[Forest, ...], parity: int) -> TreeState:
    """Return a state with new forests, whose residuals refer to no entry that has been read."""
    state = state._replace(forests=forests, parity=parity)
    state = space.mapped(state, space.layout(state).spread)
    return state._replace(late=space.alive(state) & ~FUTURE if state.star else 0)


def _future_only(mask: int) -> int:
    return mask & NEITHER


def forget(space: Space, state: TreeState, outcomes: Outcomes) -> Iterator[Move]:
    """Leave a settled state, keeping only its outcomes and the heights of its forests."""
    tokens = max(max(forest.root, forest.promise + 1) for forest in state.forests)
    reach = outcomes.reach()
    if state.star:
        depth = max(outcomes.safe_depth(), tokens + reach + 1)
        tokens = depth - reach - 1
        if max(depth, reach + 3) > space.window.last:
            raise WindowTooSmall
        short = tuple(forest._replace(cap=depth - 1) for forest in state.forests)
        yield Move(state._replace(forests=short), ONE)  # the pieces that stop short of that depth
    assert all(forest.root <= tokens and forest.promise < tokens for forest in state.forests)
    leftovers = tuple(
        sorted(
            Leftover(FREE, tokens - root)
            if promise == NO_PROMISE
            else Leftover(PROMISED, tokens - root, promise - root)
            for root, _, promise, _ in state.forests
        )
    )
    state = state._replace(residuals=tuple(outcomes.promised))
    if not state.star:
        state = space.mapped(state._replace(forests=()), _future_only)
        yield Move(state._replace(script=Script(Phase.NO_STAR, leftovers)), ONE)
        return
    state = _fresh(space, state, (Forest(0, fed=True),), (state.parity + tokens) % 2)
    yield Move(
        state._replace(script=Script(Phase.DISCARDING, leftovers, Pending.CATALAN, reach)), ONE
    )
    capped = state._replace(
        forests=(Forest(0, reach, fed=True),), script=Script(Phase.CAPPED, leftovers)
    )
    yield Move(capped, ONE, sign=-1)


def _corrections(space: Space, state: TreeState, script: Script) -> Iterator[Move]:
    """Start c or c': a new entry, less the same forests with that entry forgotten."""
    for level, phase, pending in (
        (0, Phase.FIRST_CORRECTION, Pending.OPEN),
        (1, Phase.LAST_CORRECTION, Pending.X_THEN_OPEN),
    ):
        cap = level + script.reach + 1
        forests = (*[Forest(1, cap)][:level], Forest(0, cap, fed=True))
        begun = state._replace(script=Script(phase, script.leftovers, pending))
        yield from read(space, _fresh(space, begun, forests, state.parity), 0)
        forgotten = _fresh(space, begun, (Forest(level + 1, cap), *forests), state.parity)
        yield Move(forgotten, X, sign=-1)


def _list_leftovers(space: Space, state: TreeState, script: Script) -> Iterator[Move]:
    """Take one step in listing the old forests, deepest first, so that the list stays short."""

    def then(*leftovers: Leftover, pending: Pending = Pending.NOTHING) -> TreeState:
        return state._replace(script=script._replace(leftovers=leftovers, pending=pending))

    *rest, last = script.leftovers
    if last.kind == PROMISED:
        yield Move(then(*sorted([*rest, Leftover(FREE, last.height)])), ONE)
        yield Move(then(*sorted([*rest, Leftover(SHALLOW, 0, last.levels)])), ONE, sign=-1)
        return
    if last.kind == SHALLOW:
        yield Move(then(*rest), ONE)
        if last.levels:
            yield Move(then(*rest, last, Leftover(SHALLOW, 0, last.levels - 1)), X)
        return
    first, *rest = sorted(script.leftovers)
    if first.height:
        yield Move(then(*rest), ONE)
        yield Move(then(Leftover(FREE, first.height - 1), first, *rest), X)
    elif script.phase not in (Phase.NO_STAR, Phase.DISCARDING):
        yield Move(then(*rest, pending=Pending.OPEN), ONE)
    else:
        yield Move(then(*rest, pending=Pending.CATALAN), ONE)
        if script.phase is Phase.DISCARDING:
            yield from _corrections(space, state, script._replace(leftovers=tuple(rest)))


def _finish(state: TreeState, script: Script, fed: int | None) -> Iterator[Move]:
    """The old forests are all listed. In a correction, further runs open with weight z."""
    if script.phase is Phase.DISCARDING:
        return  # G(0) = 0
    if script.phase in (Phase.FIRST_CORRECTION, Phase.LAST_CORRECTION):
        pending = Pending.Z_THEN_OPEN if script.phase is Phase.FIRST_CORRECTION else Pending.OPEN
        yield Move(state._replace(script=Script(Phase.LAST_CORRECTION, (), pending)), Z)
    state = state._replace(script=None)
    yield Move(state if fed is None else state.with_forest(fed, state.forests[fed].closed()), ONE)


def follow_script(space: Space, state: TreeState) -> list[Move] | None:
    """Return the steps of a state's script; None if a subtree must be read first."""
    script = state.script
    assert isinstance(script, Script)
    fed = next((index for index, forest in enumerate(state.forests) if forest.fed), None)
    done, opened = (
        state._replace(script=script._replace(pending=pending))
        for pending in (Pending.NOTHING, Pending.OPEN)
    )
    if script.pending is Pending.CATALAN:
        return [Move(state, Z), Move(done, ONE)]
    if script.pending in (Pending.X_THEN_OPEN, Pending.Z_THEN_OPEN):
        return [Move(opened, X if script.pending is Pending.X_THEN_OPEN else Z)]
    if fed is not None and len(state.forests) > 1:
        return None
    if script.pending is Pending.OPEN:
        return [*(() if fed is None else read(space, state, fed)), Move(done, ONE)]
    if script.leftovers:
        return list(_list_leftovers(space, state, script))
    return list(_finish(state, script, fed))
