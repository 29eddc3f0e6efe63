"""Counting a class one term at a time, by the quickest means.

The race between the directions starts in Python, and again on the kernel if the job is big. It
starts once more on atoms if the job is long, and stays on them if they pay.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, cast

from permheap.engines.insertion.counter.plain import PlainCounter
from permheap.engines.insertion.counter.race import TELLING_LEVEL, Counter, Race, TooWide
from permheap.engines.insertion.counter.stems import width_for
from permheap.engines.insertion.encoding.directions import directions, turned
from permheap.engines.insertion.kernel import native
from permheap.engines.insertion.kernel.layout import ATOMS, INTERVALS
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import report

if TYPE_CHECKING:
    from permheap.engines.insertion.counter.builder import Builder
    from permheap.engines.insertion.counter.packed import PackedCounter
    from permheap.engines.insertion.counter.packings import Packing

_LONG_JOB = 3_000_000  # of the kernel's work
_ATOMS_MUST_SAVE = 1.2  # times the work, since their tables take time that is not counted
_QUICK_TABLES, _CHEAP_TABLES, _LARGE_TABLES = 250_000, 30_000_000, 1 << 27  # bytes
_TABLE_BYTES_IN_A_UNIT = 8  # of work, for making them


class Census:
    """``n`` is the largest size that will be asked for. A ``direction`` calls the race off.

    ``open_ended`` forgoes the shortcuts that are valid only for a last size. Once one direction is
    left, its strata go to the builder that ``place`` makes, and ``after_stratum`` is called after
    each.
    """

    def __init__(
        self,
        basis: Sequence[OneLine],
        n: int,
        direction: str | None = None,
        open_ended: bool = False,
        place: "Callable[[Packing], Builder] | None" = None,
    ) -> None:
        self._bases = {direction: turned(basis, direction)} if direction else directions(basis)
        self._n, self._final = n, None if open_ended else n
        self._place, self._placed = place, False
        self.terms = [1]
        self.after_stratum: Callable[[], None] | None = None
        self.may_change_packing, self._may_load = True, True
        self.race = Race.in_python(self._bases, n)
        self._rival: Race | None = None  # on intervals, while the tables of atoms are large
        if native.loaded.get(width_for(basis)):
            self.use_kernel()

    @property
    def packed(self) -> "PackedCounter | None":
        """The leader, if it runs on the kernel."""
        leader = self.race.leader
        return None if isinstance(leader, PlainCounter) else cast("PackedCounter", leader)

    def _on_the_kernel(self, packing: str) -> Race | None:
        from permheap.engines.insertion.counter.packed import PackedCounter
        from permheap.engines.insertion.counter.packings import packing_of

        runners: dict[str, Counter] = {}
        for name, basis in self._bases.items():
            if not (states := packing_of(packing, basis)):
                return None
            runners[name] = PackedCounter(states, self._final)
        return Race(runners, self._n, margin=1.5 if packing == ATOMS else 3)

    def _change_to(self, race: Race) -> None:
        self.race, self._placed, self._rival = race, False, None

    def use_kernel(self, packing: str = INTERVALS) -> bool:
        """Start again on the kernel; False if it is missing or cannot hold this job."""
        self._may_load = False
        if race := self._on_the_kernel(packing):
            self._change_to(race)
        return race is not None

    def settle(self) -> None:
        """Put the one counter that is left where it is to run."""
        counter, self._placed = self.packed, True
        assert counter
        counter.after_stratum = self.after_stratum
        if self._place:
            counter.move_to(self._place(counter.builder.packing))

    @property
    def _is_on_atoms(self) -> bool:
        return self.packed is not None and self.packed.builder.packing.name == ATOMS

    def _table_bytes(self) -> int:
        """Return the size of the tables that atoms need for the next level."""
        from permheap.engines.insertion.counter.spaces import table_bytes
        from permheap.engines.insertion.encoding.atoms import stems_of

        counter = self.packed
        assert counter
        return table_bytes(stems_of(counter.builder.packing.basis), counter.slots - 1)

    def _atoms_may_pay(self) -> bool:
        """Say whether the job is long, and its states are many beside the tables of their atoms."""
        race = self.race
        if not self.packed or not self.may_change_packing or race.costs[-1] < TELLING_LEVEL:
            return False
        left = race.forecast(race.levels_left) - race.leader.work
        return left > _LONG_JOB and race.costs[-1] > self._table_bytes()

    def _try_atoms(self) -> None:
        """Count the first levels again on atoms, and go on with the packing that looks cheaper."""
        self.may_change_packing = False
        if not (on_atoms := self._on_the_kernel(ATOMS)):
            return
        while on_atoms.costs[-1] < TELLING_LEVEL and on_atoms.levels_left > self.race.levels_left:
            on_atoms.lap()
        to_beat = on_atoms.outlook(self.race.costs[: len(on_atoms.costs)]) / _ATOMS_MUST_SAVE
        if on_atoms.outlook(on_atoms.costs) <= to_beat:
            self._change_to(on_atoms)

    def _try_intervals(self) -> None:
        """Give intervals as much work as the next tables of atoms, and change if they catch up.

        For some classes they do at once. For others they never would.
        """
        rival = self._rival = self._rival or self._on_the_kernel(INTERVALS)
        assert rival
        while rival.forecast() < self._table_bytes() / _TABLE_BYTES_IN_A_UNIT:
            rival.lap()
            if rival.levels_left <= self.race.levels_left:
                self._change_to(rival)
                return

    def _lap(self) -> None:
        if self._atoms_may_pay():
            with suppress(TooWide):
                self._try_atoms()
        if self._is_on_atoms and self._table_bytes() > _LARGE_TABLES:
            self._try_intervals()
        is_alone = len(self.race.runners) == 1 and not self._placed
        if is_alone and self.packed and self.race.leader.work > TELLING_LEVEL:
            self.settle()
        try:
            self.race.lap()
        except TooWide:
            self.may_change_packing = False
            self.use_kernel(INTERVALS)

    def advance(self) -> int:
        """Return the next term."""
        size = len(self.terms)
        report(f"counting size {size}")
        if self._may_load and self.race.is_big():
            self.use_kernel()
        while len(self.race.leader.terms) <= size:
            self._lap()
        self.terms.append(self.race.leader.terms[size])
        return self.terms[-1]

    def _can_afford(self, most_work: float) -> bool:
        """Work on atoms takes longer as their tables grow."""
        tables = self._table_bytes() if self._is_on_atoms else 0
        slowness = max(math.sqrt(tables / _QUICK_TABLES), 1)
        return tables <= _CHEAP_TABLES and self.race.forecast() * slowness <= most_work

    def stream(self, most_work: float = math.inf) -> Iterator[int]:
        """Yield a(0)..a(n), but stop before a size that looks like taking it past ``most_work``."""
        self._may_load &= most_work > _LONG_JOB / 2
        yield from self.terms[:]
        while len(self.terms) <= self._n and (most_work == math.inf or self._can_afford(most_work)):
            yield self.advance()

    def reach(self, most_work: float) -> float:
        """Count with so much work, and return the size reached, with a part of the next."""
        last = len(list(self.stream(most_work))) - 1
        done, next_too = max(self.race.leader.work, 1), self.race.forecast()
        if last == self._n or not done < most_work < next_too:
            return last
        return last + math.log(most_work / done) / math.log(next_too / done)
