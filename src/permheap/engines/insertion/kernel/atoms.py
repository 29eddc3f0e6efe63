"""Every move from a run of packed sets of atoms: what ``atoms.step`` does, on bits.

A state is unpacked once. A move then copies it, and pays only for the atoms that it adds.
"""

from typing import Any, NamedTuple

from permheap.engines.insertion.kernel import bits as B
from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel.records import send
from permheap.engines.insertion.kernel.table import fingerprint, passes
from permheap.runtime import compiler
from permheap.runtime.compiler import Pointer, jit, lowest, ones, words

_STRIDE = 8 * L.VECTOR_WORDS


class Space(NamedTuple):
    """A space's table, as ``layout`` lists it, in registers."""

    slots: int
    words: int
    pair_words: int
    inner_words: int
    set_room: int
    row_words: int
    state_words: int
    size_ends: Pointer
    every: int
    holders: int
    pair_slots: Pointer
    order_bits: Pointer
    rules: int
    rules_end: int


class Unpacked(NamedTuple):
    """The addresses of the parts of an unpacked state, which follow one another."""

    forbidden: int  # these may include dead atoms
    dead: int  # the atoms that hold a forbidden one; then the planes
    above: Pointer  # for each slot, those wholly above it
    below: Pointer
    new: int  # atoms that are still to be forbidden; not part of a copy
    rows: int  # a list of the rows still to be added to the dead, by their distance from those


@jit
def _space(address: int) -> Space:
    t = words(address)
    return Space(
        t[L.SLOT_COUNT],
        t[L.WORDS],
        t[L.PAIR_WORDS],
        t[L.INNER_WORDS],
        t[L.SET_ROOM],
        t[L.ROW_WORDS],
        t[L.STATE_WORDS],
        words(t[L.SIZE_ENDS]),
        t[L.EVERY],
        t[L.HOLDERS],
        words(t[L.PAIR_SLOTS]),
        words(t[L.ORDER_BITS]),
        t[L.RULES],
        t[L.RULES_END],
    )


@jit
def _state(space: Space, at: int) -> Unpacked:
    at += -at % _STRIDE
    dead = at + 8 * space.set_room
    above = dead + 8 * space.row_words
    new = at + 8 * space.state_words
    below, rows = above + 8 * space.slots, new + 8 * space.set_room
    return Unpacked(at, dead, words(above), words(below), new, rows)


@jit
def _copy(target: int, source: int, count: int) -> None:
    for at in range(0, 8 * count, _STRIDE):
        B.union(target + at, source + at, source + at)


@jit
def _clear(target: int, count: int) -> None:
    for at in range(target, target + 8 * count, _STRIDE):
        B.difference(at, at, at)


@jit
def _list_row(space: Space, state: Unpacked, listed: int, atom: int) -> int:
    words(state.rows)[listed] = space.holders - state.dead + 8 * space.row_words * atom
    return listed + 1


@jit
def _add_rows(space: Space, state: Unpacked, listed: int, of_pairs: bool) -> None:
    """Kill the holders of the listed atoms. Only the rows of pairs have planes."""
    if listed:
        for at in range(0, space.row_words if of_pairs else space.words, L.STRIP_WORDS):
            B.union_of_strips(state.dead + 8 * at, state.rows, listed)


@jit
def _enter(space: Space, state: Unpacked, first: int, end: int) -> None:
    """Forbid the new atoms in the words of one size, after all smaller ones; infer nothing."""
    forbidden, dead, listed = words(state.forbidden), words(state.dead), 0
    for word in range(first, end):
        atoms = words(state.new)[word] & ~(forbidden[word] | dead[word])
        forbidden[word] |= atoms
        while atoms and first < space.inner_words:
            atom, atoms = 64 * word + lowest(atoms), atoms & atoms - 1
            listed = _list_row(space, state, listed, atom)
            if not first:
                low, high = space.pair_slots[2 * atom], space.pair_slots[2 * atom + 1]
                state.above[low] |= (low != high) << high
                state.below[high] |= (low != high) << low
    _add_rows(space, state, listed, not first)


@jit
def _enter_from(space: Space, state: Unpacked, first: int, size: int) -> None:
    while first < space.words:
        _enter(space, state, first, space.size_ends[size])
        first, size = space.size_ends[size], size + 1


@jit
def _enter_new(space: Space, state: Unpacked) -> None:
    """Make a state of its new atoms alone, which must be settled already."""
    _clear(state.forbidden, space.state_words)
    _enter_from(space, state, 0, 0)


@jit
def _word_from(key: Pointer, bit: int) -> int:
    """Return the 64 bits of a key from one on. They lie in two words."""
    word, skipped = bit >> 6, bit & 63
    low = B.down(key[word], skipped)
    high = (key[word + 1] << 1) << (63 - skipped)  # in two steps, as a shift by 64 is undefined
    return low | high  # type: ignore[no-any-return]


@jit
def _unpack(space: Space, state: Unpacked, key: Pointer) -> None:
    _clear(state.forbidden, space.state_words)
    at, first, size = L.LENGTH_BITS, 0, 0
    while first < space.words:
        end = space.size_ends[size]
        for word in range(first, end):
            open_ = words(space.every)[word] & ~words(state.dead)[word]
            bits = _word_from(key, at)
            words(state.new)[word] = B.deposit(bits, open_)
            at += ones(open_)
        _enter(space, state, first, end)
        first, size = end, size + 1


@jit
def _pack(space: Space, state: Unpacked, kept: int, key: Pointer) -> int:
    """Write a bit for each kept atom that is not dead; return the key's length."""
    length, used, last = 0, L.LENGTH_BITS, 0
    for word in range(space.words):
        open_ = words(kept)[word] & ~words(state.dead)[word]
        bits = B.extract(words(state.forbidden)[word], open_)
        key[length] = last = last | bits << used
        end = used + ones(open_)
        last = B.down(B.down(bits, 1), 63 - used) if end >= 64 else last
        length, used = length + (end >> 6), end & 63
    key[length] = last
    length += used > 0
    key[0] |= length
    return length


@jit
def _transfer(at: int, end: int, source: int, target: int) -> None:
    while at < end:
        piece = words(at)
        bits = B.extract(words(source)[piece[L.FROM_WORD]], piece[L.FROM_MASK])
        bits = B.down(bits, piece[L.SKIPPED]) << piece[L.PRECEDING]
        words(target)[piece[L.TO_WORD]] |= B.deposit(bits, piece[L.TO_MASK])
        at += 8 * L.TRANSFER_FIELDS


@jit
def _order(space: Space, state: Unpacked, low: int, high: int, present: int, listed: int) -> int:
    """Put one slot below another, and close the order; return the rows listed, or -1 on a cycle."""
    lows, highs = (state.below[low] | 1 << low) & present, state.above[high] | 1 << high
    if lows & highs:
        return -1
    lows &= ~state.below[high]
    while lows:
        i, lows = lowest(lows), lows & lows - 1
        fresh = highs & ~state.above[i]
        state.above[i] |= fresh
        while fresh:
            j, fresh = lowest(fresh), fresh & fresh - 1
            state.below[j] |= 1 << i
            atom = space.order_bits[i * space.slots + j]
            words(state.forbidden)[atom >> 6] |= 1 << (atom & 63)
            listed = _list_row(space, state, listed, atom)
    return listed


@jit
def _forbid_pairs(space: Space, state: Unpacked, present: int) -> bool:
    forbidden, new, listed = words(state.forbidden), words(state.new), 0
    for word in range(space.pair_words):
        while new[word] & ~forbidden[word]:
            atom = 64 * word + lowest(new[word] & ~forbidden[word])
            low, high = space.pair_slots[2 * atom], space.pair_slots[2 * atom + 1]
            if low == high:
                forbidden[word] |= 1 << (atom & 63)
                listed = _list_row(space, state, listed, atom)
            else:
                listed = _order(space, state, low, high, present, listed)
                if listed < 0:
                    return False
    _add_rows(space, state, listed, True)
    return True


@jit
def _mark(atoms: int, targets: Pointer, marked: Pointer) -> None:
    """Mark the atom that a table gives for each of a word's."""
    while atoms:
        target, atoms = targets[lowest(atoms)], atoms & atoms - 1
        marked[target >> 6] |= 1 << (target & 63)


@jit
def _stand_in(space: Space, state: Unpacked) -> Any:
    """Add to the new atoms what remains where a slot stands in for an entry; say if any does."""
    forbidden, dead, found = words(state.forbidden), words(state.dead), 0
    for at in range(space.rules, space.rules_end, 8 * L.RULE_FIELDS):
        rule = words(at)
        atoms = forbidden[rule[L.RULE_WORD]] & ~dead[rule[L.RULE_WORD]] & rule[L.ALONE]
        atoms &= dead[rule[L.UNDER]] & dead[rule[L.OVER]]
        _mark(atoms, words(rule[L.SHORTER]), words(state.new))
        found |= atoms
    return found != 0


@jit
def _settle(space: Space, state: Unpacked, present: int) -> bool:
    """Forbid the new atoms, and infer until nothing changes; False if the state dies."""
    while True:
        if not _forbid_pairs(space, state, present):
            return False
        _enter_from(space, state, space.pair_words, 1)
        if not _stand_in(space, state):
            return True


@jit
def _is_fatal(space: Space, state: Unpacked, move: Pointer) -> Any:
    hit = 0
    for word in range(space.pair_words):
        hit |= words(state.forbidden)[word] & words(move[L.FATAL])[word]
    return hit != 0


@jit
def _step(space: Space, old: Unpacked, state: Unpacked, move: Pointer) -> bool:
    """Make the state after a move; False if it dies."""
    if move[L.SPLIT] < move[L.SPLIT_END]:
        _clear(state.new, space.set_room)
        _transfer(move[L.SPLIT], move[L.SPLIT_END], old.forbidden, state.new)
        _enter_new(space, state)
        old = state
    else:
        _copy(state.dead, old.dead, space.state_words - space.set_room)
    _copy(state.new, move[L.ADDED], space.set_room)
    _transfer(move[L.ADVANCE], move[L.ADVANCE_END], old.forbidden, state.new)
    for at in range(0, 8 * space.set_room, _STRIDE):
        B.intersection(state.forbidden + at, old.forbidden + at, move[L.KEPT] + at)
    return _settle(space, state, move[L.PRESENT])


@jit
def expand(address: int) -> int:
    """Send a message for every move from the source records, whole states at a time."""
    job = words(address)
    plan, source = words(job[L.PLAN]), words(job[L.SOURCE])
    before, space = _space(plan[L.SOURCE_SPACE]), _space(plan[L.WORKING_SPACE])
    old = _state(before, job[L.ROWS])
    state = _state(space, old.rows + 8 * 64 * before.inner_words)
    most = 2 * before.slots * (L.HEADER + space.words + 2 + job[L.LIMBS])
    while job[L.CURSOR] < job[L.SOURCE_END]:
        if job[L.FILLED] + most > job[L.OUTBOX_ROOM]:
            return L.OUTBOX_FULL
        at = job[L.CURSOR]
        _unpack(before, old, words(job[L.SOURCE] + 8 * at))
        for place in range(plan[L.MOVES], plan[L.MOVES_END], 8 * L.MOVE_FIELDS):
            move = words(place)
            if _is_fatal(before, old, move) or not _step(space, old, state, move):
                continue
            key = job[L.OUTBOX] + 8 * (job[L.FILLED] + L.HEADER)
            _pack(space, state, move[L.KEPT], words(key))
            code = fingerprint(key)
            if not job[L.SIEVE] or passes(job[L.SIEVE], job[L.SIEVE_SIZE], code):
                send(job, code)
                if job[L.PRUNE]:
                    break
        job[L.CURSOR] = at + (source[at] & L.LENGTH_MASK) + job[L.SOURCE_LIMBS]
    return L.DONE


@jit
def fold(address: int) -> int:
    """Send each source record as itself or as its mirror image, whichever has the lower hash."""
    job = words(address)
    plan, source = words(job[L.PLAN]), words(job[L.SOURCE])
    space = _space(plan[L.SOURCE_SPACE])
    state = _state(space, job[L.ROWS])
    while job[L.CURSOR] < job[L.SOURCE_END]:
        if job[L.FILLED] + L.HEADER + space.words + 2 + job[L.LIMBS] > job[L.OUTBOX_ROOM]:
            return L.OUTBOX_FULL
        own = job[L.SOURCE] + 8 * job[L.CURSOR]
        key, length = job[L.OUTBOX] + 8 * (job[L.FILLED] + L.HEADER), words(own)[0] & L.LENGTH_MASK
        _unpack(space, state, words(own))
        _clear(state.new, space.set_room)
        for word in range(space.words):
            images = words(plan[L.IMAGES] + 8 * 64 * word)
            _mark(words(state.forbidden)[word], images, words(state.new))
        _enter_new(space, state)
        _pack(space, state, space.every, words(key))
        if fingerprint(own) < fingerprint(key):
            for i in range(length):
                words(key)[i] = source[job[L.CURSOR] + i]
        send(job, fingerprint(key))
        job[L.CURSOR] += length + job[L.SOURCE_LIMBS]
    return L.DONE


if __name__ == "__main__":
    compiler.main("int64(int64)", {"expand": expand, "fold": fold})
