"""From a system to the proved series of its first unknown.

Its items are solved a strong component at a time. One that is a linear system is solved exactly.
In any other, some items are guessed, until what is left is linear. Nothing is trusted: at the end,
every value is put into the equations as they were given.
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain

from permheap.runtime.budget import memory_left
from permheap.runtime.work import SECOND, OutOfWork, allowance, charge, spend
from permheap.series.systems.deriving import Deriver, as_it_is
from permheap.series.systems.field import Field
from permheap.series.systems.guessing import Guesser, Search
from permheap.series.systems.items import Graph, Item, Named, catalysts_of, whole
from permheap.series.systems.linear import Linear
from permheap.series.systems.marks import statistics_in
from permheap.series.systems.modular import SmallModulus
from permheap.series.systems.shadows import ShadowsByQ
from permheap.series.systems.shrinking import twins
from permheap.series.systems.solved import Solved, series_by_catalyst, series_of
from permheap.series.systems.units import Units
from permheap.verify.shared.equations import System
from permheap.verify.shared.faults import Invalid, require
from permheap.verify.shared.solutions import Solution, must_be_regular, with_twins
from permheap.verify.shared.tower import ONE, Poly, Ratio

_FIRST_LENGTH, _LONGER = 48, 1.5  # of the shadows
_MOST_PRIMES = 16
_LEAST_STEP = 2 * SECOND
_MOST_BYTES, _MOST_LENGTH = 600 << 20, 3000


class _Attempt:
    """The work on a system whose equal unknowns are merged. It raises ``Invalid`` to give up."""

    def __init__(self, given: System) -> None:
        self._given, self._twin = given, twins(given)
        self._system = [with_twins(equation, self._twin) for equation in given]
        self._graph = Graph(self._system, dict.fromkeys(self._twin))
        self._blocks = self._graph.blocks(self._graph.factors)
        spend(60 * len(self._graph.factors))
        self._catalysts = max(equation.catalysts for equation in given)
        self._field = Field(self._catalysts)
        self._deriver = Deriver(self._system, self._graph, self._field)
        self._linear: Linear[Named] | None = None
        self._length, self._primes = _FIRST_LENGTH, 1
        self._shadows: tuple[ShadowsByQ, Guesser] | None = None
        self._failed: set[Item] = set()  # with these shadows, and in this field
        self._in_vain: set[Search] = set()
        self._finder, self._units = Units(self._field), dict[int, Poly]()
        uses = [use for _, terms in given for term in terms for use in term.uses]
        self._sides = {self._twin[use.unknown] for use in uses if () in use.points}
        self._without_unit = sorted({self._twin[unknown] for unknown in must_be_regular(given)})

    def _guesser(self) -> Guesser | None:
        """Return a guesser, or None after some work on its shadows."""
        if self._shadows is None:
            items = chain(*filter(self._graph.obstacles, self._blocks))
            wanted = [item for item in items if catalysts_of(item) < 2]
            shadows = ShadowsByQ(self._system, wanted, self._length, self._primes)
            self._shadows = shadows, Guesser(self._field, shadows, self._in_vain)
            self._failed.clear()
        return self._shadows[1] if self._shadows[0].first.step() else None

    def _look_further(self, longer: float, more_primes: int) -> None:
        assert self._shadows is not None
        growth = more_primes * longer ** (1 + self._catalysts)
        needed = growth * sum(run.bytes for run in self._shadows[0].first.runs)
        self._length, self._primes = int(self._length * longer), self._primes * more_primes
        self._shadows = None
        is_affordable = needed < min(_MOST_BYTES, memory_left()) and self._primes <= _MOST_PRIMES
        require(is_affordable and self._length <= _MOST_LENGTH, "the terms show no formula")

    def _guess_some(self, guesser: Guesser, items: Sequence[Item]) -> bool:
        """Guess every constant that can be, or else one series with a catalyst."""
        values = self._deriver.values
        for item in items:
            if item in self._failed or item in values:
                continue
            has_u = catalysts_of(item) > 0
            if (value := guesser.value(item, has_u)) is None:
                self._failed.add(item)
                continue
            values[item] = value
            if has_u:
                break
        return any(item in values for item in items)

    def _extend(self, guesser: Guesser, items: Sequence[Item]) -> bool:
        if catalysts_of(items[0]) == 0:
            return guesser.extend(items)
        outside = [item for item in items if guesser.value(item, has_u=False) is None]
        return guesser.extend(outside) if outside else any(map(guesser.adjoin_root_for, items))

    def _guess(self, block: list[Item], obstacles: list[Item]) -> None:
        """Make a block smaller, or the field larger; or failing both, look at more terms."""
        fewest = min(map(catalysts_of, obstacles))
        require(fewest < 2, "a series with two catalysts would have to be guessed")
        if (guesser := self._guesser()) is None:
            return
        wanted = [item for item in obstacles if catalysts_of(item) == fewest]
        others = [] if fewest else [i for i in block if not catalysts_of(i) and i not in wanted]
        if self._guess_some(guesser, wanted) or self._guess_some(guesser, others):
            left = [item for item in block if item not in self._deriver.values]
            self._blocks[-1:] = self._graph.blocks(left)
        elif self._extend(guesser, wanted + others):
            self._failed.clear()
        else:
            self._look_further(_LONGER, 1)

    def _solve_last_block(self) -> None:
        block, graph, values = self._blocks[-1], self._graph, self._deriver.values
        if self._linear:
            if self._linear.step():
                values.update((item, self._linear.values[as_it_is(item)]) for item in block)
                self._linear = None
                self._blocks.pop()
        elif obstacles := graph.obstacles(block):
            try:
                self._guess(block, obstacles)
            except SmallModulus:
                self._look_further(1, 2)
        elif not graph.is_whole(block[0]) or graph.is_hinge(block[0]):
            values[block[0]] = self._deriver.alone(block[0])
            self._blocks.pop()
        else:
            self._linear = self._deriver.linear(block)

    def _value(self, unknown: int) -> Ratio:
        return self._deriver.values[whole(self._system, unknown)]

    def _proved(self) -> Solved:
        tower, values = self._field.tower, list(map(self._value, self._twin))
        units = [self._units.get(unknown, ONE) for unknown in self._twin]
        Solution(tower, values, units).check(self._given)
        has_q = bool(statistics_in(self._given))
        if self._given[0].catalysts:
            series = series_by_catalyst(tower, values[0])
        else:
            series = series_of(tower, values[0], has_q)
        return Solved(series, tower.generators, values, units, has_q)

    def step(self) -> Solved | None:
        """Do a little of the work. After the last block and the last unit, prove the solution."""
        if self._blocks:
            self._solve_last_block()
            return None
        self._shadows = None
        if not self._without_unit:
            return self._proved()
        unknown = self._without_unit[-1]
        self._units[unknown] = self._finder.of(self._value(unknown), unknown in self._sides)
        self._without_unit.pop()
        return None


class Solver:
    """A step that a limit stops can be taken again. If it gives up, ``reason`` says why."""

    def __init__(self, system: System) -> None:
        self._system, self._spent = system, 0.0
        self._attempt: _Attempt | None = None
        self.solved: Solved | None = None
        self.reason = ""

    def step(self) -> bool:
        """Do some of the work, and say whether it has ended.

        A step that would take far more than all those before it is put off until it would not.
        """
        with suppress(OutOfWork), allowance(_LEAST_STEP + 2 * self._spent) as work:
            try:
                self._attempt = self._attempt or _Attempt(self._system)
                self.solved = self._attempt.step()
            except Invalid as fault:
                self.reason = ", ".join([*fault.steps, str(fault)])
        self._spent += work.spent
        charge(work.spent)
        return bool(self.solved or self.reason)
