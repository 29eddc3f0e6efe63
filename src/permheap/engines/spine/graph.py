"""The graph of all states of one class, and its series."""

from collections import Counter
from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from permheap.engines.spine import moves, settled
from permheap.engines.spine.cells import NEITHER, WindowTooSmall
from permheap.engines.spine.moves import ONE, Move, X
from permheap.engines.spine.outcomes import Outcomes
from permheap.engines.spine.states import Space, TreeState
from permheap.perms.families import Family
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import report, ticking
from permheap.runtime.work import spend
from permheap.series.closed import CATALAN, ClosedForm
from permheap.series.closed import X as VARIABLE
from permheap.series.polys import evaluate
from permheap.series.transfer import Matrix, lumped, matrix_series

_FIRST_WINDOW, _MORE_LEVELS = 8, 4


class Edge(NamedTuple):
    """A step. ``kept`` are the forests, as the action left them, that the target still has."""

    target: int
    weight: int
    sign: int
    action: int
    kept: tuple[int, ...]


class SpineGraph:
    """The members of a family that avoid some patterns of that family. State 0 is the start.

    It is ``rational`` if some pattern avoids 321. Then every step has the sign 1, and the walks
    that end between two trees are the members.
    """

    def __init__(self, family: Family, patterns: Sequence[OneLine]) -> None:
        self.family, self.patterns = family, patterns
        self.rational = any(map(Family.FC.holds, patterns))
        self._start(_FIRST_WINDOW)

    def _start(self, levels: int) -> None:
        self.space = Space(levels)
        residuals = (self.space.pool.of(p, (NEITHER,) * len(p)) for p in self.patterns)
        self.states = [TreeState((), tuple(sorted(residuals, key=lambda r: r.order)))]
        self._numbers = {self.states[0]: 0}
        self.edges: list[list[Edge]] = []

    def accepts(self, number: int) -> bool:
        """Say whether a walk may end at a state."""
        state = self.states[number]
        return not (state.forests or state.star or state.script)

    def choice(self, state: TreeState) -> tuple[int, int]:
        """Return the next forest and its threshold, if there is a bush or it is rational."""
        bush = moves.deepest_capped(state)
        return moves.shallowest(self.space, state) if bush is None else (bush, 0)

    def _moves(self, state: TreeState) -> Iterable[Move]:
        space = self.space
        if state.script and (scripted := settled.follow_script(space, state)) is not None:
            return scripted
        if not state.forests:
            return (moves.read_star if state.star else moves.new_tree)(space, state, self.family)
        if self.rational or moves.deepest_capped(state) is not None:
            return moves.close_or_read(space, state, *self.choice(state))
        outcomes = Outcomes(space, state)
        if choice := outcomes.next_forest():
            return moves.close_or_read(space, state, *choice)
        return settled.forget(space, state, outcomes)

    def _expand(self, state: TreeState) -> list[Edge]:
        edges = []
        for move in self._moves(state):
            spend(40)
            if found := self.space.normal(move.target):
                target, kept = found
                if (number := self._numbers.setdefault(target, len(self.states))) == len(
                    self.states
                ):
                    self.states.append(target)
                edges.append(Edge(number, move.weight, move.sign, move.action, kept))
        return edges

    def close(self) -> None:
        """Find every state. If the allowance runs out, a later call goes on from there."""
        while len(self.edges) < len(self.states):
            if not len(self.edges) % 200:
                report(f"reading trees: {len(self.states):,} states")
            try:
                self.edges.append(self._expand(self.states[len(self.edges)]))
            except WindowTooSmall:
                self._start(self.space.window.levels + _MORE_LEVELS)

    def matrix(self) -> tuple[list[int], Matrix]:
        """Return each state's row in a transfer matrix, in x if rational and else in z.

        The steps of weight 1 are multiplied out; ``CycleError`` would mean that they have a cycle.
        A step of weight x = z - z^2 is one of weight z, less two by way of an extra vertex.
        """
        count = len(self.states)
        free = {v: [e.target for e in row if e.weight == ONE] for v, row in enumerate(self.edges)}
        rows: list[Counter[int]] = [Counter() for _ in range(count)]
        values = [int(self.accepts(vertex)) for vertex in range(count)]
        for vertex in ticking(TopologicalSorter(free).static_order()):
            row = rows[vertex]
            for target, weight, sign, _, _ in self.edges[vertex]:
                if weight == ONE:
                    values[vertex] += sign * values[target]
                    row.update({other: sign * times for other, times in rows[target].items()})
                    continue
                row[target] += sign
                if weight == X and not self.rational:
                    row[count + target] -= sign
        if not self.rational:
            rows += [Counter([vertex]) for vertex in range(count)]
            values += [0] * count
        return lumped(Matrix([list(row.items()) for row in rows], values))

    def series(self) -> ClosedForm:
        """Return the series by size."""
        block, matrix = self.matrix()
        (series,) = matrix_series(matrix, [block[0]])
        if self.rational:
            return series
        z = VARIABLE * CATALAN
        quotient: ClosedForm = evaluate(series.numerator, z) / evaluate(series.denominator, z)
        return quotient
