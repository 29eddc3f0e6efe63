"""The atoms that a state can hold, as the bits of one integer, and the kernel's tables of them.

Atoms are numbered by stem and then by slots, in lexicographic order. Each size starts a new word.
"""

from array import array
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, combinations, combinations_with_replacement, groupby
from math import comb
from operator import or_
from typing import NamedTuple

from permheap.engines.insertion.counter.strata import address
from permheap.engines.insertion.encoding.atoms import Atom, Slots, below, lowest_first, repeats
from permheap.engines.insertion.kernel import layout as L
from permheap.perms.oneline import OneLine, standardize, without_entry
from permheap.runtime.budget import reserve, ticking


class Grid(NamedTuple):
    """The ways to give slots to so many entries, and sets of them as bits."""

    number: dict[Slots, int]
    at: list[list[int]]  # by entry and slot
    before: list[list[int]]  # by entry, those with it left of each cut
    within: list[int]  # those with at most so many repeats

    @property
    def every(self) -> int:
        """The set of all."""
        return (1 << len(self.number)) - 1

    def cut(self, entry: int, left_end: int, right_start: int) -> int:
        """Those whose entries before one lie left of a cut, and from it on right of another."""
        left = self.before[entry - 1][left_end] if entry else self.every
        return left & ~self.before[entry][right_start] if entry < len(self.at) else left

    def repeating(self, most: int) -> int:
        """Those with at most so many repeats."""
        return self.within[min(most, len(self.within) - 1)] if most >= 0 else 0

    def shared(self, entry: int) -> int:
        """Those in which an entry has the slot of the one before it."""
        if not 0 < entry < len(self.at):
            return 0
        return sum(map(int.__and__, self.at[entry - 1], self.at[entry]))


@lru_cache(256)
def _grid(size: int, slots: int, spare: int) -> Grid:
    number: dict[Slots, int] = {}
    at, exactly = [[0] * slots for _ in range(size)], [0] * size
    for placed in ticking(combinations_with_replacement(range(slots), size)):
        if (repeated := repeats(placed)) <= spare:
            bit = 1 << len(number)
            number[placed] = len(number)
            exactly[repeated] |= bit
            for row, slot in zip(at, placed):
                row[slot] |= bit
    before = [list(accumulate(row, or_, initial=0)) for row in at]
    return Grid(number, at, before, list(accumulate(exactly, or_)))


@lru_cache(1 << 12)
def _occurrences(large: OneLine) -> dict[OneLine, list[tuple[int, ...]]]:
    found: dict[OneLine, list[tuple[int, ...]]] = {}
    for size in range(2, len(large)):
        for entries in combinations(range(len(large)), size):
            found.setdefault(standardize([large[i] for i in entries]), []).append(entries)
    return found


def table_bytes(stems: Sequence[OneLine], slots: int) -> int:
    """Bound the size of a space's largest table, without making it."""
    counts = [comb(slots + len(stem) - 1, len(stem)) for stem in stems]
    inner = sum(c for c, stem in zip(counts, stems) if len(stem) < len(stems[-1]))
    return max(inner, slots * slots) * sum(counts) * len(stems[-1]) // 8


def words_of(bits: int, count: int) -> "array[int]":
    """Return a set of bits as so many words."""
    return array("Q", bits.to_bytes(8 * count, "little"))


def _padded(words: int, unit: int = L.VECTOR_WORDS) -> int:
    return -(-words // unit) * unit


class Keeper:
    """Holds tables for the kernel, each at the start of a cache line."""

    def __init__(self) -> None:
        self._tables: list[array[int]] = []

    def __call__(self, table: "array[int]") -> int:
        """Take a table over, and return its address."""
        size = len(table)
        table.extend([0] * L.VECTOR_WORDS)
        shift = -address(table) // 8 % L.VECTOR_WORDS
        with memoryview(table) as words:
            words[shift : shift + size] = words[:size]
        self._tables.append(table)
        return address(table) + 8 * shift


class Space:
    """The atoms of some stems, for one number of slots and of spare entries."""

    def __init__(self, stems: Sequence[OneLine], slots: int, spare: int) -> None:
        self.stems, self.slots, self.spare = stems, slots, spare
        self.offset: dict[OneLine, int] = {}
        self._grids = {len(s): _grid(len(s), slots, min(spare, len(s) - 1)) for s in stems}
        self._ends: list[int] = []  # of each size, in words
        bits = 0
        for _, group in groupby(stems, len):
            for stem in group:
                self.offset[stem] = bits
                bits += len(self.grid(stem).number)
            self._ends.append(-(-bits // 64))
            bits = 64 * self._ends[-1]
        self.words = self._ends[-1]
        self.every = sum(self.grid(stem).every << self.offset[stem] for stem in stems)
        self._keep = Keeper()

    def grid(self, stem: OneLine) -> Grid:
        """Return the atoms of one stem, numbered from 0."""
        return self._grids[len(stem)]

    def atoms(self, stem: OneLine) -> Iterable[Atom]:
        """Yield the atoms of one stem, in order."""
        return ((stem, placed) for placed in self.grid(stem).number)

    def number(self, atom: Atom) -> int:
        """Return the bit of an atom."""
        return self.offset[atom[0]] + self.grid(atom[0]).number[atom[1]]

    def _holders(self, atom: Atom) -> int:
        """Return the larger atoms that hold one."""
        found = 0
        for stem in self.stems:
            for entries in _occurrences(stem).get(atom[0], ()):
                at, these = self.grid(stem).at, -1
                for entry, slot in zip(entries, atom[1]):
                    these &= at[entry][slot]
                found |= these << self.offset[stem]
        return found

    def _span(self, stem: OneLine) -> range:
        """Return the words that a stem's atoms lie in."""
        first = self.offset[stem]
        return range(first // 64, -(-(first + len(self.grid(stem).number)) // 64))

    def _rules(self) -> "tuple[array[int], dict[tuple[OneLine, int], int], int]":
        """Return the rules for standing in, the first bit of each plane, and where planes end."""
        rules, planes, end = array("Q"), dict[tuple[OneLine, int], int](), self.words
        for stem in self.stems:
            grid, span, skipped = self.grid(stem), self._span(stem), self.offset[stem] % 64
            for entry, value in enumerate(stem):
                if without_entry(stem, entry) not in self.offset:
                    continue
                needed = [(stem, max(value - 1, 1)), (stem, min(value, len(stem) - 1))]
                for plane in needed:
                    if plane not in planes:
                        planes[plane], end = 64 * end + skipped, end + len(span)
                rest = without_entry(stem, entry)
                first, number = self.offset[rest], self.grid(rest).number
                shorter = [first + number[s[:entry] + s[entry + 1 :]] for s in grid.number]
                targets = self._keep(array("q", [0] * skipped + shorter))
                alone = grid.every & ~grid.shared(entry) & ~grid.shared(entry + 1)
                for i, mask in enumerate(words_of(alone << skipped, len(span))):
                    forced = [planes[plane] // 64 + i for plane in needed]
                    rules.extend([span[i], mask, *forced, targets + 8 * 64 * i])
        return rules, planes, end

    def _forced(self, low: int, high: int, planes: dict[tuple[OneLine, int], int]) -> int:
        """Return, in each plane, the atoms with its value in one slot and the next in the other."""
        found = 0
        for (stem, value), first in planes.items():
            at = self.grid(stem).at
            found |= (at[stem.index(value)][low] & at[stem.index(value + 1)][high]) << first
        return found

    def key(self, atoms: Iterable[Atom]) -> "array[int]":
        """Return the key of a state's atoms, as the kernel packs it."""
        forbidden, open_ = 0, self.every
        for atom in atoms:
            forbidden |= 1 << self.number(atom)
            open_ &= ~self._holders(atom)
        bits = [forbidden >> at & 1 for at in range(open_.bit_length()) if open_ >> at & 1]
        length = -(-(L.LENGTH_BITS + len(bits)) // 64)
        packed = length + sum(bit << at for at, bit in enumerate(bits, L.LENGTH_BITS))
        return array("q", packed.to_bytes(8 * length, "little"))

    @cached_property
    def table(self) -> "array[int]":
        """The numbers and addresses that ``layout`` lists for a space."""
        reserve(table_bytes(self.stems, self.slots))
        rules, planes, end = self._rules()
        rule_bytes = 8 * len(rules)
        row, inner = _padded(end, L.STRIP_WORDS), self._ends[max(len(self._ends) - 2, 0)]
        holders = array("Q", [0]) * (64 * inner * row)
        pairs = array("q", [0]) * (2 * 64 * self._ends[0])
        for stem in (s for s in self.stems if self.offset[s] < 64 * inner):
            for bit, atom in enumerate(ticking(self.atoms(stem)), self.offset[stem]):
                bits = self._holders(atom)
                if len(stem) == 2 and not repeats(atom[1]):
                    low, high = pairs[2 * bit], pairs[2 * bit + 1] = lowest_first(atom)
                    bits |= self._forced(low, high, planes)
                holders[bit * row : (bit + 1) * row] = words_of(bits, row)
        slots = range(self.slots)
        order = array(
            "q", [self.number(below(i, j)) if i != j else 0 for i in slots for j in slots]
        )
        table = array("q", [0]) * L.SPACE_FIELDS
        table[L.SLOT_COUNT], table[L.WORDS] = self.slots, self.words
        table[L.PAIR_WORDS], table[L.INNER_WORDS] = self._ends[0], inner
        table[L.SET_ROOM], table[L.ROW_WORDS] = _padded(self.words), row
        table[L.STATE_WORDS] = _padded(self.words) + row + _padded(2 * self.slots)
        table[L.SIZE_ENDS] = self._keep(array("q", self._ends))
        table[L.EVERY] = self._keep(words_of(self.every, self.words))
        table[L.HOLDERS], table[L.PAIR_SLOTS] = self._keep(holders), self._keep(pairs)
        table[L.ORDER_BITS], table[L.RULES] = self._keep(order), self._keep(rules)
        table[L.RULES_END] = table[L.RULES] + rule_bytes
        return table
