"""The hot loop: one move from many states, 64 at a time.

This runs as it stands, on arrays of 64-bit integers, and is also compiled. A state is a row of
bits, one for each atom. The rows of 64 states are transposed, so that a word holds one atom of them
all. The move is then a list of operations on words, from ``programs``.
"""

from typing import Any

Words = Any

#: The first words of ``room``: the number of batches; the words of a parent and of a child; the
#: atom that says whether a child is alive; and the lengths of three programs.
BATCHES, PARENT_WORDS, CHILD_WORDS, ALIVE, INHERITED, INFERRED, IMPLIED, HEADER = range(8)
#: A clause is an atom, and three triples of atoms. It stays only with all of some triple.
CLAUSE = 10


def _transpose(room: Words, at: int) -> None:
    """Swap the two off-diagonal blocks of a square of bits, then those of each quarter, and on."""
    side, mask = 32, 0xFFFFFFFF
    while side:
        for block in range(at, at + 64, 2 * side):
            for i in range(block, block + side):
                moved = (room[i] >> side ^ room[i + side]) & mask
                room[i] ^= moved << side
                room[i + side] ^= moved
        side >>= 1
        mask ^= mask << side


def _narrow(pairs: Words, first: int, stop: int, room: Words, child: int, source: int) -> None:
    for i in range(first, stop, 2):
        room[child + pairs[i]] &= room[source + pairs[i + 1]]


def _infer(clauses: Words, room: Words, child: int) -> bool:
    """Apply each clause once, and say whether that changed a child that is alive."""
    changed = 0
    for at in range(0, room[INFERRED], CLAUSE):
        reasons = 0
        for i in range(at + 1, at + CLAUSE, 3):
            first_two = room[child + clauses[i]] & room[child + clauses[i + 1]]
            reasons |= first_two & room[child + clauses[i + 2]]
        changed |= room[child + clauses[at]] & ~reasons
        room[child + clauses[at]] &= reasons
    return bool(changed & room[child + room[ALIVE]] != 0)


def step(
    inherited: Words, inferred: Words, implied: Words, parents: Words, children: Words, room: Words
) -> int:
    """Write the child of each parent, in its row. Where all of a batch are dead, write nothing.

    ``inherited`` first has a parent's atom for each bit of a child, and then pairs: an atom of the
    child, and another of the parent that it needs. ``implied`` has such pairs within the child.
    """
    parent_words, child_words = room[PARENT_WORDS], room[CHILD_WORDS]
    child = HEADER + 64 * parent_words
    for first in range(0, 64 * room[BATCHES], 64):
        for word in range(parent_words):
            for i in range(64):
                room[HEADER + 64 * word + i] = parents[(first + i) * parent_words + word]
            _transpose(room, HEADER + 64 * word)
        for atom in range(64 * child_words):
            room[child + atom] = room[HEADER + inherited[atom]]
        _narrow(inherited, 64 * child_words, room[INHERITED], room, child, HEADER)
        if room[child + room[ALIVE]] == 0:
            continue
        while _infer(inferred, room, child):
            pass
        _narrow(implied, 0, room[IMPLIED], room, child, child)
        for word in range(child_words):
            _transpose(room, child + 64 * word)
            for i in range(64):
                children[(first + i) * child_words + word] = room[child + 64 * word + i]
    return 0
