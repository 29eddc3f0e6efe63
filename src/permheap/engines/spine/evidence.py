"""A closed graph, as the route 'spine' of the checker reads it."""

from collections import defaultdict
from itertools import count

from permheap.engines.spine.graph import SpineGraph
from permheap.engines.spine.residuals import Residual
from permheap.engines.spine.states import UNCAPPED, Forest
from permheap.runtime.budget import ticking
from permheap.verify.shared import evidence as stated


def _forest(forest: Forest) -> stated.StatedForest:
    cap = None if forest.cap == UNCAPPED else forest.cap
    return stated.StatedForest(forest.root, cap, forest.promise)


def evidence(graph: SpineGraph) -> stated.SpineRoute:
    """Return the states and steps of a rational graph."""
    numbers: dict[Residual, int] = defaultdict(count().__next__)
    states, moves = [], []
    for state, edges in ticking(zip(graph.states, graph.edges)):
        forests, found = list(map(_forest, state.forests)), list(map(int, state.found))
        residuals = [numbers[r] for r in state.residuals]
        states.append(
            stated.ForestState(forests, residuals, state.parity, int(state.star), found, state.late)
        )
        choice = graph.choice(state) if state.forests else None
        moves.append(stated.Steps(choice and stated.Choice(*choice), [e.target for e in edges]))
    return {
        "route": "spine",
        "family": graph.family.value,
        "window": graph.space.window.levels,
        "residuals": [stated.CellResidual(r.pattern, r.cells) for r in numbers],
        "states": states,
        "moves": moves,
    }
