"""A regular encoding, as the route 'insertion' of the checker reads it."""

from collections import defaultdict
from itertools import count, product
from math import inf

from permheap.engines.insertion.encoding.states import Encoding, Move, Residual
from permheap.series.graphs import explore
from permheap.verify.shared.evidence import InsertionRoute, Interval, SlotResidual, SlotState


def evidence(encoding: Encoding) -> InsertionRoute:
    """Return the states of a closed encoding, and the target of every move."""
    states, _ = explore(
        encoding.start, lambda state: ((child, 0) for _, child in encoding.moves_within(state, inf))
    )
    number = {state: i for i, state in enumerate(states)}
    residuals: dict[Residual, int] = defaultdict(count().__next__)
    listed = [SlotState(slots, [residuals[r] for r in sorted(held)]) for slots, held in states]
    moves = []
    for state in states:
        targets = {move: number[child] for move, child in encoding.moves_within(state, inf)}
        moves.append([targets.get(Move(*m)) for m in product(range(state[0]), (0, 1), (0, 1))])
    table = [SlotResidual(p, [Interval(*ends) for ends in where]) for p, where in residuals]
    return {"route": "insertion", "residuals": table, "states": listed, "moves": moves}
