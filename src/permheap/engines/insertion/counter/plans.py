"""The moves from one space of atoms to another, as tables for the kernel.

A move renumbers atoms without changing their order. So it is a few *transfers*, each of which
takes the bits under one mask and lays them under another.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate

from permheap.engines.insertion.counter.spaces import Keeper, Space, words_of
from permheap.engines.insertion.counter.strata import address
from permheap.engines.insertion.encoding.atoms import LISTED, without_lowest
from permheap.engines.insertion.encoding.states import SIDES, Move
from permheap.engines.insertion.kernel import layout as L
from permheap.perms.oneline import OneLine, reverse
from permheap.runtime.budget import ticking

Transfer = tuple[int, int]  # two sets of atoms of one size


def _pieces(bits: int) -> list[tuple[int, int, int]]:
    """Return each word of a set that is not empty: its place, its bits, and how many are before."""
    words = words_of(bits, -(-bits.bit_length() // 64))
    ranks = accumulate(map(int.bit_count, words), initial=0)
    return [(place, word, rank) for place, (word, rank) in enumerate(zip(words, ranks)) if word]


def _program(transfers: Iterator[Transfer]) -> "array[int]":
    """Cut transfers at the ends of words."""
    program = array("Q")
    for taken, laid in transfers:
        assert taken.bit_count() == laid.bit_count()
        sources, targets = _pieces(taken), _pieces(laid)
        while sources:
            (source, mask, first), (target, room, start) = sources[-1], targets[-1]
            program.extend([source, mask, max(start - first, 0), max(first - start, 0)])
            program.extend([target, room])
            if first >= start:
                sources.pop()
            if start >= first:
                targets.pop()
    return program


def _splitting(source: Space, wider: Space, slot: int) -> Iterator[Transfer]:
    """Make two slots of one. Each transfer moves the entries from one on to the right."""
    for stem in source.stems:
        old, new = source.grid(stem), wider.grid(stem)
        for entry in range(len(stem) + 1):
            taken = old.cut(entry, slot + 1, slot)
            parted = old.shared(entry) & old.repeating(wider.spare + 1)
            taken &= parted | old.repeating(wider.spare)
            laid = new.cut(entry, slot + 1, slot + 1)
            yield taken << source.offset[stem], laid << wider.offset[stem]


def _using(space: Space, stem: OneLine, slot: int) -> int:
    used = 0
    for row in space.grid(stem).at:
        used |= row[slot]
    return used


def _remainders(space: Space, stem: OneLine, move: Move) -> int:
    """Return what a move leaves of a pattern that may stand anywhere."""
    rest, (slot, left, right) = without_lowest(stem), move
    return space.grid(rest).cut(stem.index(1), slot + left, slot + 1 - right) << space.offset[rest]


def _advance(space: Space, stem: OneLine, move: Move) -> Transfer:
    """Take the least entry from a stem's atoms. If it shared its slot, that was a repeat."""
    rest = without_lowest(stem)
    listed = space.grid(rest).repeating(space.spare - 1) | ~_using(space, rest, move.slot)
    laid = _remainders(space, stem, move) & listed << space.offset[rest]
    return _advancing(space, stem, move), laid


def _advancing(space: Space, stem: OneLine, move: Move) -> int:
    """Return the atoms of a stem whose least entry a move can match."""
    grid, low, (slot, left, right) = space.grid(stem), stem.index(1), move
    found = grid.at[low][slot] & grid.cut(low, slot + left, slot)
    return (found & grid.cut(low + 1, slot + 1, slot + 1 - right)) << space.offset[stem]


class Plan:
    """All moves of one kind from the states of a space. ``table`` is as ``layout`` says.

    Each move works in a second space, which has one more slot if it leaves two. Of the result it
    keeps the atoms with at most ``spare`` repeats.
    """

    def __init__(self, source: Space, working: Space) -> None:
        self._source, self._working = source, working
        self._keeper = Keeper()
        self.table = array("q", [0]) * L.PLAN_FIELDS
        self.table[L.SOURCE_SPACE] = address(source.table)
        self.table[L.WORKING_SPACE] = address(working.table)
        self.scratch = sum(
            3 * space.table[L.STATE_WORDS] + 64 * space.table[L.INNER_WORDS]
            for space in (source, working)
        )

    def _keep(self, table: "array[int]") -> list[int]:
        """Return the addresses at which a table starts and ends."""
        size, start = 8 * len(table), self._keeper(table)
        return [start, start + size]

    def _add(self, basis: Sequence[OneLine], move: Move, spare: int) -> list[int]:
        source, space = self._source, self._working
        fatal = sum(_advancing(source, stem, move) for stem in source.stems[:2])
        split: Iterator[Transfer] = iter(())
        if move.left and move.right:  # split the slot, and go to the right end of its left half
            split, move = _splitting(source, space, move.slot), move._replace(right=0)
        filled = not move.left and not move.right
        added = kept = 0
        for pattern in basis:
            added |= _remainders(space, pattern, move) if len(pattern) > LISTED else 0
        for stem in space.stems:
            gone = _using(space, stem, move.slot) if filled else 0
            kept |= (space.grid(stem).repeating(spare) & ~gone) << space.offset[stem]
        advance = (_advance(space, stem, move) for stem in space.stems[2:])
        room = space.table[L.SET_ROOM]
        return [
            self._keep(words_of(fatal, source.table[L.PAIR_WORDS]))[0],
            *self._keep(_program(split)),
            *self._keep(_program(advance)),
            self._keep(words_of(added, room))[0],
            self._keep(words_of(kept, room))[0],
            (1 << space.slots) - 1 - (filled << move.slot),
        ]

    def moving(self, basis: Sequence[OneLine], growth: int, spare: int) -> "Plan":
        """Plan the moves that leave so many slots, and so many spare entries."""
        moves = array("q")
        for slot in ticking(range(self._source.slots)):
            for left, right in SIDES[growth]:
                moves.extend(self._add(basis, Move(slot, left, right), spare))
        self.table[L.MOVES], self.table[L.MOVES_END] = self._keep(moves)
        return self

    def mirroring(self) -> "Plan":
        """Plan the choice between each state and its mirror image."""
        space, last = self._source, self._source.slots - 1
        images = array("q", [0]) * (64 * space.words)
        for stem in space.stems:
            first, number = space.offset[reverse(stem)], space.grid(stem).number
            for slots, bit in number.items():
                image = tuple(last - slot for slot in reversed(slots))
                images[space.offset[stem] + bit] = first + number[image]
        self.table[L.IMAGES] = self._keep(images)[0]
        return self
