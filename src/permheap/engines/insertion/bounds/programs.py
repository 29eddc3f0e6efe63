"""States as rows of bits, and what a move does to them, as programs for the kernel.

A state here has the atoms that are still *allowed*. It is sound to allow too few. The inferences
only drop atoms that could not occur anyway, so that more states are equal, and dead ones show.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, combinations_with_replacement, permutations
from math import comb
from typing import Any

import numpy as np

from permheap.engines.insertion.encoding.atoms import ASCENT, DESCENT, without_lowest
from permheap.engines.insertion.encoding.states import Move
from permheap.perms.oneline import OneLine, size_then_lex, standardize

Array = Any


def upper_parts(basis: Sequence[OneLine]) -> list[OneLine]:
    """Return what is left of the patterns without their lowest entries, down to size 2.

    >>> upper_parts([(1, 3, 2, 4)])
    [(1, 2), (2, 1, 3)]
    """
    parts = {
        tuple(value - gone for value in pattern if value > gone)
        for pattern in basis
        for gone in range(1, len(pattern) - 1)
    }
    return sorted(parts, key=size_then_lex)


def count_atoms(stems: Sequence[OneLine], slots: int) -> int:
    """Count the ways to put a stem in some slots."""
    return sum(comb(slots + len(stem) - 1, len(stem)) for stem in stems)


def _placements(slots: int, size: int) -> Array:
    return np.array(list(combinations_with_replacement(range(slots), size)), np.int64)


def _joined(pairs: Sequence[tuple[Array, Array]]) -> Array:
    columns = [np.column_stack(pair).ravel() for pair in pairs]
    return np.concatenate([np.zeros(0, np.int64), *columns])


class Layout:
    """The bits of a state with so many ``slots``.

    First come the atoms that a certificate has. Then come any other pairs, a bit that is never set,
    and one that is set while the state is ``alive``.
    """

    def __init__(self, basis: Sequence[OneLine], slots: int) -> None:
        self.basis, self.slots = basis, slots
        self.stems = list(dict.fromkeys([*upper_parts(basis), ASCENT, DESCENT]))
        self.never = count_atoms(self.stems, slots)
        self.alive = self.never + 1
        self.words = self.alive // 64 + 1
        self._first = {s: count_atoms(self.stems[:i], slots) for i, s in enumerate(self.stems)}
        self._placed = {size: _placements(slots, size) for size in {1, *map(len, self.stems)}}
        self._keys = {size: self._key(placed) for size, placed in self._placed.items()}

    def _key(self, placed: Array) -> Array:
        return placed @ self.slots ** np.arange(placed.shape[1])[::-1]

    def bits(self, stem: OneLine, placed: Array) -> Array:
        """Return the bit of a pattern in each row of slots. One that is no stem has a fixed bit."""
        if stem in self.basis or stem not in self._first:
            return np.full(len(placed), self.never if stem in self.basis else self.alive)
        return self._first[stem] + np.searchsorted(self._keys[len(stem)], self._key(placed))

    def _every(self, stem: OneLine) -> tuple[Array, Array]:
        placed = self._placed[len(stem)]
        return self.bits(stem, placed), placed

    def first_state(self) -> Array:
        """Return the row that allows every atom."""
        is_set = np.arange(64 * self.words) < self.never
        is_set[self.alive] = True
        return np.packbits(is_set, bitorder="little").view("<i8").astype(np.int64)

    def inherited(self, parent: "Layout", move: Move) -> Array:
        """An atom needs itself in the old slots; and, with the new entry under it, any larger."""
        slot, cut = move.slot, move.slot + move.left
        old = np.array([*range(slot), *[slot] * (move.left + move.right), *range(slot + 1, 64)])
        same = np.full(64 * self.words, parent.never)
        same[self.alive] = parent.alive
        for stem in set(self.stems).difference(self.basis):
            bits, placed = self._every(stem)
            same[bits] = parent.bits(stem, old[placed])
        larger = []
        for pattern in dict.fromkeys([*self.stems, *self.basis]):
            bits, placed = self._every(without_lowest(pattern))
            fits = (placed < cut).sum(axis=1) == pattern.index(1)
            with_new = np.insert(old[placed[fits]], pattern.index(1), slot, axis=1)
            larger.append((bits[fits], parent.bits(pattern, with_new)))
        return np.concatenate([same, _joined(larger)])

    def _part(self, stem: OneLine, placed: Array, entries: Sequence[int]) -> Array:
        return self.bits(standardize([stem[i] for i in entries]), placed[:, entries])

    @cached_property
    def implied(self) -> Array:
        """An atom needs those that it holds. The smaller come first, so the largest parts serve."""
        pairs = []
        for stem in self.stems:
            (bits, placed), used = self._every(stem), list[set[int]]()
            for size in range(len(stem) - 1, 1, -1):
                for entries in combinations(range(len(stem)), size):
                    is_stem = standardize([stem[i] for i in entries]) in self._first
                    if is_stem and not any(larger.issuperset(entries) for larger in used):
                        used.append(set(entries))
                        pairs.append((bits, self._part(stem, placed, entries)))
        return _joined(pairs)

    def _with_a_third(self, pair: OneLine, third: int) -> Iterator[Array]:
        """Yield the columns of the clauses: each other slot must add an entry to this pair."""
        placed = _placements(self.slots, 3)
        ours = [i for i in range(3) if i != third]
        placed = placed[(placed[:, ours] != placed[:, [third]]).all(axis=1)]
        yield self.bits(pair, placed[:, ours])
        for triple in permutations((1, 2, 3)):
            if standardize([triple[i] for i in ours]) == pair:
                yield self.bits(triple, placed)
                yield from (self._part(triple, placed, sorted([i, third])) for i in ours)

    @cached_property
    def inferred(self) -> Array:
        """Every slot is to be filled. So two slots need a pair, and a pair needs a third entry."""
        apart = self._placed[2][self._placed[2][:, 0] < self._placed[2][:, 1]]
        rise, fall = self.bits(ASCENT, apart), self.bits(DESCENT, apart)
        columns = [[np.full(len(apart), self.alive), *[rise] * 3, *[fall] * 6]]
        columns += [list(self._with_a_third(p, at)) for p in (ASCENT, DESCENT) for at in range(3)]
        return np.concatenate([np.column_stack(clauses).ravel() for clauses in columns])
