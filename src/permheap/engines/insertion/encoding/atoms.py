"""States that are sets of atoms, in which the order between slots is inferred.

An *atom* is a pattern with one slot for each entry. A state is the number of slots and the
forbidden atoms that hold no other, so two ways to say one thing are one state. A forbidden pair in
two slots puts one slot wholly below the other. That order is closed, and it shortens larger atoms.
docs/proofs.md has the arguments.

The *spare* entries are those still to come, less one for each slot. An atom that would need more
is left out.

This is the readable version. ``spaces`` and ``plans`` turn it into tables for the kernel, which
must reach exactly the same states.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from permheap.engines.insertion.encoding.states import Move
from permheap.perms.oneline import OneLine, size_then_lex, standardize, without_entry

Slots = tuple[int, ...]
Atom = tuple[OneLine, Slots]

ASCENT, DESCENT = (1, 2), (2, 1)
#: Basis patterns up to this size are listed as atoms. A larger one holds in every state unsaid.
LISTED = 3


class AtomState(NamedTuple):
    """What is still forbidden, beside the basis."""

    slots: int
    atoms: frozenset[Atom]


@lru_cache(1 << 12)
def without_lowest(stem: OneLine) -> OneLine:
    """Return what remains of a pattern when its least entry is matched."""
    return without_entry(stem, stem.index(1))


def stems_of(basis: Sequence[OneLine]) -> list[OneLine]:
    """Return the patterns that atoms can have, the smallest first."""
    found: set[OneLine] = {ASCENT, DESCENT}
    for pattern in basis:
        stem = pattern if len(pattern) <= LISTED else without_lowest(pattern)
        while len(stem) > 2:
            found.add(stem)
            stem = without_lowest(stem)
    return sorted(found, key=size_then_lex)


def repeats(slots: Slots) -> int:
    """Return how many spare entries an atom needs."""
    return len(slots) - len(set(slots))


def below(low: int, high: int) -> Atom:
    """Return the atom whose absence puts one slot wholly below another."""
    return (DESCENT, (low, high)) if low < high else (ASCENT, (high, low))


def lowest_first(pair: Atom) -> Slots:
    """Return the two slots of a forbidden pair, the one that must be lower first."""
    return pair[1] if pair[0] == DESCENT else pair[1][::-1]


def shortened(atom: Atom, entry: int) -> Atom:
    """Return an atom without one entry."""
    return without_entry(atom[0], entry), atom[1][:entry] + atom[1][entry + 1 :]


def start(basis: Sequence[OneLine], spare: float) -> AtomState:
    """Return the state of one empty slot."""
    listed = [p for p in basis if len(p) <= min(LISTED, spare + 1)]
    return AtomState(1, frozenset((pattern, (0,) * len(pattern)) for pattern in listed))


def _placements(atom: Atom, move: Move) -> Iterator[Slots]:
    """Yield the slots that an atom can have after a move whose entry it does not use."""
    slot, opened = move.slot, move.left + move.right
    choices = [
        [s] if s < slot else [s + opened - 1] if s > slot else range(slot, slot + opened)
        for s in atom[1]
    ]
    return (slots for slots in product(*choices) if list(slots) == sorted(slots))


def _advanced(atom: Atom, move: Move) -> Iterator[Atom]:
    """Yield what remains of an atom if the new entry is its least."""
    low, cut = atom[0].index(1), move.slot + move.left
    if atom[1][low] == move.slot:
        rest = shortened(atom, low)
        for slots in _placements(rest, move):
            if all((s < cut) == (i < low) for i, s in enumerate(slots)):
                yield rest[0], slots


def _minimal(atoms: set[Atom]) -> set[Atom]:
    def parts(stem: OneLine, slots: Slots) -> Iterator[Atom]:
        for size in range(2, len(stem)):
            for entries in combinations(zip(stem, slots), size):
                yield standardize([value for value, _ in entries]), tuple(s for _, s in entries)

    return {atom for atom in atoms if atoms.isdisjoint(parts(*atom))}


def _stands_in(atom: Atom, entry: int, order: set[Slots]) -> bool:
    """Say whether any entry of its slot would serve as this entry of an atom."""
    stem, slots = atom
    at, value = dict(zip(stem, slots)), stem[entry]
    neighbours = [(at[v], at[v + 1]) for v in (value - 1, value) if v in at and v + 1 in at]
    return slots.count(slots[entry]) == 1 and order.issuperset(neighbours)


def _settled(atoms: set[Atom], stems: Sequence[OneLine]) -> frozenset[Atom] | None:
    """Infer until nothing changes; None if the order has a cycle."""
    while True:
        order = {lowest_first(a) for a in atoms if len(a[0]) == 2 and not repeats(a[1])}
        chains = {(a, d) for (a, b), (c, d) in product(order, order) if b == c}
        if any(low == high for low, high in chains):
            return None
        inferred = {below(*pair) for pair in chains - order}
        if not inferred:
            atoms = _minimal(atoms)
            inferred = {
                shortened(atom, entry)
                for atom in atoms
                for entry in range(len(atom[0]))
                if without_entry(atom[0], entry) in stems and _stands_in(atom, entry, order)
            }
        if not inferred:
            return frozenset(atoms)
        atoms = atoms | inferred


def step(basis: Sequence[OneLine], state: AtomState, move: Move, spare: float) -> AtomState | None:
    """Return the state after a move that leaves so many spare entries; None if it is fatal."""
    unsaid = [
        (pattern, slots)
        for pattern in basis
        if len(pattern) > LISTED
        for slots in combinations_with_replacement(range(state.slots), len(pattern))
    ]
    atoms = {rest for atom in (*state.atoms, *unsaid) for rest in _advanced(atom, move)}
    if any(len(stem) == 1 for stem, _ in atoms):
        return None
    atoms |= {(atom[0], slots) for atom in state.atoms for slots in _placements(atom, move)}
    settled = _settled({atom for atom in atoms if repeats(atom[1]) <= spare}, stems_of(basis))
    return None if settled is None else AtomState(state.slots + move.left + move.right - 1, settled)
