"""The counter that runs on the kernel. ``plain`` explains levels and strata."""

import math
from array import array
from collections.abc import Callable

from permheap.engines.insertion.counter.builder import Builder
from permheap.engines.insertion.counter.packings import Packing
from permheap.engines.insertion.counter.strata import (
    FOLD,
    MemoryStratum,
    Source,
    Stratum,
    from_limbs,
)
from permheap.engines.insertion.kernel.layout import PADDING
from permheap.runtime.budget import report

Place = tuple[int, int]  # level, slots

_LEVELS_BETWEEN_IDLE_PRUNINGS = 4


class PackedCounter:
    """Counts on packed states.

    If ``final`` is the last size wanted, the levels near it are reduced harder, the last is freed
    as it goes, and the counter cannot go on. With ``keep`` no stratum is freed, so that members can
    be numbered.
    """

    def __init__(self, packing: Packing, final: int | None, keep: bool = False) -> None:
        self.builder = Builder(packing)
        self.final, self._keep = final, keep
        start = array("q", [*packing.start(self.spare(1)), 1])
        self.strata: dict[Place, Stratum] = {(1, 1): MemoryStratum([start], 1)}
        self.slots = 0  # of the next stratum to build, in level len(terms)
        self.terms = [1]
        self.after_stratum: Callable[[], None] | None = None
        # A folded stratum lacks half of the states that a move can reach, so it cannot prune.
        self._next_pruning = 2 if len(packing.basis) > 1 and not packing.folds else None

    @property
    def work(self) -> int:
        """A measure of the work so far that is the same on every machine."""
        return self.builder.work

    def spare(self, level: int) -> float:
        """Return the most entries that a state of a level can still take, beyond one a slot."""
        return math.inf if self.final is None else max(self.final - level, 0)

    def move_to(self, builder: Builder) -> None:
        """Go on with another builder, which takes the strata over."""
        builder.work, builder.states = self.builder.work, self.builder.states
        for place, stratum in self.strata.items():
            copies = (block[:-PADDING] for block in stratum.blocks())
            self.strata[place] = builder.adopt(copies, stratum.limbs, stratum.size)
        self.builder = builder

    def sources(self, level: int, slots: int) -> list[Source]:
        """Return the strata from which a move reaches the given one."""
        places = [(level - growth, slots + 1 - growth) for growth in range(3)]
        return [Source(self.strata[p], p[1], level - p[0]) for p in places if p in self.strata]

    def _prune(self, level: int) -> None:
        """Drop a finished level's states that cannot be completed, from the fewest slots up."""
        places = sorted(place for place in self.strata if place[0] == level and place[1] > 1)
        before = sum(self.strata[place].size for place in places)
        for place in places:
            slots, spare = place[1], self.spare(level)
            if targets := self.strata.get((level, slots - 1)):
                self.strata[place] = self.builder.prune(self.strata[place], slots, spare, targets)
            if not targets or not self.strata[place].size:
                del self.strata[place]
        after = sum(self.strata[place].size for place in places if place in self.strata)
        useful = after < before or before < 1000
        self._next_pruning = level + (1 if useful else _LEVELS_BETWEEN_IDLE_PRUNINGS)

    def _build(self, level: int, slots: int) -> Stratum:
        stratum = self.builder.build(self.sources(level, slots), self.spare(level))
        if self.builder.packing.folds and slots and stratum.size:
            return self.builder.build([Source(stratum, slots, FOLD)], self.spare(level))
        return stratum

    def advance(self) -> None:
        """Append the next term. If it is stopped, a later call takes up the same stratum."""
        level = len(self.terms)
        whole = not any(place[0] == level for place in self.strata)
        if whole and self._next_pruning is not None and self._next_pruning < level:
            self._prune(level - 1)
        while len(self.terms) == level:
            slots = self.slots
            report(f"counting size {level}: {slots} strata to go, {self.builder.states:,} states")
            stratum = self._build(level, slots)
            if slots:
                if stratum.size:
                    self.strata[level, slots] = stratum
                self.slots -= 1
            else:
                term = sum(from_limbs(block[1:-PADDING]) for block in stratum.blocks())
                most = max((k for _, k in self.strata), default=0) + 1
                self.terms, self.slots = [*self.terms, term], most
            spent = [(level - 2, slots - 1)]
            if level == self.final:
                spent += [(level - 1, slots), (level, slots + 1)]
            for place in () if self._keep else spent:
                self.strata.pop(place, None)
            if self.after_stratum:
                self.after_stratum()
