"""The counter in Python: the readable twin of the one on the kernel.

The *level* of a partial permutation is its entries plus its slots: the least size at which it
can be finished. Filling a slot keeps the level, and each slot left open raises it by one. So a
level is built from the two before it, stratum by stratum from the most slots to none, and the count
in its last stratum is a term.
"""

from collections import defaultdict
from collections.abc import Sequence

from permheap.engines.insertion.encoding.states import Encoding, State
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import tick

#: Work is in words sent by the kernel. One Python step takes about as long as this many.
PYTHON_STEP = 100


class PlainCounter:
    """Finds a(0), a(1), ... one at a time."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        self.encoding = Encoding(basis)
        self.terms = [1]
        self._edges = 0
        self._levels: list[dict[int, dict[State, int]]] = [{}, {}]

    @property
    def work(self) -> int:
        """A measure of the work so far that is the same on every machine."""
        return PYTHON_STEP * self.encoding.steps + 4 * self._edges

    def advance(self) -> None:
        """Append the next term."""
        level: dict[int, dict[State, int]] = {}
        if len(self.terms) == 1:
            level[1] = {self.encoding.start: 1}
        levels = [level, *self._levels]
        for slots in range(max((k for strata in levels for k in strata), default=0) + 1, -1, -1):
            tick()
            stratum: dict[State, int] = defaultdict(int)
            for growth, strata in enumerate(levels):
                for state, count in strata.get(slots + 1 - growth, {}).items():
                    moves = self.encoding.moves(state, growth)
                    self._edges += len(moves)
                    for _, child in moves:
                        stratum[child] += count
            if stratum:
                level[slots] = stratum
        self._levels = levels[:2]
        self.terms.append(sum(level.get(0, {}).values()))
