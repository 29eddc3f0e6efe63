"""The two ways to pack a state, and what the kernel needs to move from each.

Intervals hold any number of slots and long patterns. Atoms give fewer states and quicker moves,
but their tables grow with a power of the number of slots.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from permheap.engines.insertion.counter.plans import Plan
from permheap.engines.insertion.counter.race import TooWide
from permheap.engines.insertion.counter.spaces import Space
from permheap.engines.insertion.counter.stems import Stems, width_for
from permheap.engines.insertion.counter.strata import FOLD, address
from permheap.engines.insertion.encoding import atoms
from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel import native
from permheap.engines.insertion.kernel.native import AtomKernel, Entry, Kernel
from permheap.perms.oneline import OneLine, reverse
from permheap.runtime.errors import LimitError

# A move on atoms costs so much work, and one more for so many words of a set.
_MOVE, _WORDS_OF_A_SET = 4, 6


class Reader(NamedTuple):
    """How the kernel reads one source: the call, its arguments by index, and its scratch space."""

    entry: Entry
    arguments: tuple[tuple[int, int], ...] = ()
    scratch: int = 0
    row_words: int = 0  # for each residual, on top of that


class Packing(ABC):
    """The states of one basis, as keys."""

    name: str
    #: Whether a state and its mirror image are to be merged.
    folds = False

    def __init__(self, kernel: Kernel, basis: Sequence[OneLine]) -> None:
        self.kernel, self.basis = kernel, tuple(basis)

    @abstractmethod
    def start(self, spare: float) -> "array[int]":
        """Return the key of one empty slot."""

    @abstractmethod
    def reader(self, slots: int, growth: int, spare: float) -> Reader:
        """Prepare the moves from so many slots, which leave ``growth`` slots and ``spare``."""

    @abstractmethod
    def work(self, words: int, messages: int, slots: int, spare: float) -> int:
        """Return the cost of sending some messages to one stratum, in words of intervals."""


class Intervals(Packing):
    """Residuals with an interval of slots for each entry, as in ``states``."""

    name = L.INTERVALS

    def __init__(self, kernel: Kernel, basis: Sequence[OneLine]) -> None:
        super().__init__(kernel, basis)
        self._stems = Stems(basis)

    def start(self, spare: float) -> "array[int]":
        return self._stems.start

    def reader(self, slots: int, growth: int, spare: float) -> Reader:
        if slots >= L.MAX_SLOTS:
            raise LimitError(f"stopped: the counter holds at most {L.MAX_SLOTS} slots")
        stems = self._stems
        tables = (L.STEMS, address(stems.table)), (L.PAIRS, address(stems.pairs))
        arguments = (*tables, (L.STEM_COUNT, stems.count))
        return Reader(self.kernel.expand, arguments, slots + 1, stems.width // 2 + 1)

    def work(self, words: int, messages: int, slots: int, spare: float) -> int:
        return words


class Atoms(Packing):
    """Sets of atoms, as in ``atoms``."""

    name = L.ATOMS

    def __init__(self, kernel: Kernel, moves: AtomKernel, basis: Sequence[OneLine]) -> None:
        super().__init__(kernel, basis)
        self._moves, self._stems = moves, atoms.stems_of(basis)
        self.folds = set(basis) == set(map(reverse, basis))
        # Threads may share these. An entry is never replaced, as the kernel may be reading it.
        self._spaces: dict[tuple[int, int], Space] = {}
        self._plans: dict[tuple[int, int, int], Plan] = {}

    def _telling(self, spare: float) -> int:
        """Return a number of spare entries, or the least that allows the same atoms."""
        return int(min(spare, len(self._stems[-1]) - 1))

    def space(self, slots: int, spare: float) -> Space:
        """Return the atoms of the states of one stratum."""
        place = slots, self._telling(spare)
        if place not in self._spaces:
            self._spaces.setdefault(place, Space(self._stems, *place))
        return self._spaces[place]

    def start(self, spare: float) -> "array[int]":
        return self.space(1, spare).key(atoms.start(self.basis, spare).atoms)

    def _plan(self, slots: int, growth: int, spare: int) -> Plan:
        if slots + (growth == 2) > L.MAX_ORDERED_SLOTS:
            raise TooWide
        if growth == FOLD:
            return Plan(self.space(slots, spare), self.space(slots, spare)).mirroring()
        source = self.space(slots, spare + growth)
        working = self.space(slots + 1, spare + 1) if growth == 2 else source
        return Plan(source, working).moving(self.basis, growth, spare)

    def reader(self, slots: int, growth: int, spare: float) -> Reader:
        kind = slots, growth, self._telling(spare)
        if kind not in self._plans:
            self._plans.setdefault(kind, self._plan(*kind))
        plan = self._plans[kind]
        entry = self._moves.fold if growth == FOLD else self._moves.expand
        return Reader(entry, ((L.PLAN, address(plan.table)),), plan.scratch)

    def work(self, words: int, messages: int, slots: int, spare: float) -> int:
        return (
            messages * (_MOVE * _WORDS_OF_A_SET + self.space(slots, spare).words) // _WORDS_OF_A_SET
        )


def packing_of(name: str, basis: Sequence[OneLine]) -> Packing | None:
    """Return a packing of a minimal basis, unless its kernel is missing or cannot hold that."""
    width = width_for(basis)
    if not width or not (kernel := native.load(width)):
        return None
    if name == L.INTERVALS:
        return Intervals(kernel, basis)
    moves = native.load_for_atoms()
    return moves and Atoms(kernel, moves, basis)
