"""Every move from a run of packed states: what ``states.step`` does, with more reduction."""

from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel import primitives as P
from permheap.engines.insertion.kernel import residuals as R
from permheap.engines.insertion.kernel.primitives import Vector
from permheap.engines.insertion.kernel.residuals import ROW_BYTES, Tables
from permheap.engines.insertion.kernel.table import fingerprint, passes
from permheap.runtime.compiler import Pointer, jit, words

_LOCKED = 1  # any move here would leave a residual of one entry in another slot
_BORDER = 2  # some residual's smallest entry may fall in this slot or the one before, not both


@jit
def _unpack(tables: Tables, key: int, slots: int, row: int, room: int) -> int:
    """Write a state's residuals as rows; return their end, or 0 for lack of room."""
    stem_bytes = 1 + (tables.stem_count > 256)
    at, stop, last = key + 2, key + 8 * P.load_short(key), row + room
    while at + stem_bytes < stop:
        stem = P.load_short(at) & (1 << 8 * stem_bytes) - 1
        if not stem:
            break
        if row == last:
            return 0
        at += stem_bytes
        v = P.load_narrow(at) if slots < L.NARROW else P.load(at)
        row = R.put(row, stem, R.pinned(tables, stem, v))
        at += R.number(tables, stem, L.SIZE) * (1 if slots < L.NARROW else 4)
    return row


@jit
def _pack(tables: Tables, first: int, stop: int, order: Pointer, key: int, slots: int) -> int:
    """Write rows as a key, in an order that depends on them alone; return its length."""
    count, row = 0, first
    while row < stop:
        code = (R.stem_at(row) << 32 | P.checksum(P.load(row))) << 15 | count
        place = count
        while place and order[place - 1] > code:
            order[place] = order[place - 1]
            place -= 1
        order[place], count, row = code, count + 1, row + ROW_BYTES
    at = key + 2
    for place in range(count):
        row = first + ROW_BYTES * (order[place] & 0x7FFF)
        P.store_short(at, R.stem_at(row))
        at += 1 + (tables.stem_count > 256)
        if slots < L.NARROW:
            P.store_narrow(at, P.load(row))
        else:
            P.store(at, P.load(row))
        at += R.number(tables, R.stem_at(row), L.SIZE) * (1 if slots < L.NARROW else 4)
    P.store_word(at, 0)
    P.store_short(key, at - key + 7 >> 3)
    return at - key + 7 >> 3


@jit
def _mark_slots(tables: Tables, row: int, stop: int, marks: Pointer, slots: int) -> None:
    """Flag each slot as _LOCKED and as a _BORDER, where it is."""
    for slot in range(slots + 1):
        marks[slot] = 0
    while row < stop:
        low = R.number(tables, R.stem_at(row), L.LOW)
        lo, hi = R.interval(row, low)
        marks[lo] |= _BORDER
        marks[hi] |= _BORDER
        if R.number(tables, R.stem_at(row), L.SIZE) == 2:
            other_lo, other_hi = R.interval(row, 1 - low)
            for slot in range(
                max(lo, other_lo + 1) if low else lo, hi if low else min(hi, other_hi - 1)
            ):
                marks[slot] |= _LOCKED
        row += ROW_BYTES


@jit
def _shifted(v: Vector, slot: int, change: int) -> Vector:
    """Add the change in the number of slots to the bounds right of a slot."""
    v = P.add(v, P.where_greater(v, P.repeat(slot, -L.UNUSED), P.repeat(change, 0)))
    return P.add(v, P.where_greater(P.repeat(L.UNUSED, -slot), v, P.repeat(0, -change)))


@jit
def _advanced(
    tables: Tables, old: int, stop: int, new: int, slot: int, left: int, change: int
) -> int:
    """Write the rows that use the new entry; return their end, or 0 if the move is fatal."""
    cut = P.repeat(slot + left, -slot - left)
    while old < stop:
        stem = R.stem_at(old)
        lo, hi = R.interval(old, R.number(tables, stem, L.LOW))
        if lo <= slot < hi:
            rest = R.number(tables, stem, L.REST)
            facing = P.load(R.address_of(tables, stem, L.FACING_LOW))
            v = P.gather(
                _shifted(P.load(old), slot, change), R.address_of(tables, stem, L.WITHOUT_LOW)
            )
            v = P.maximum(v, P.minimum(cut, facing))
            if rest:
                v = R.pinned(tables, rest, v)
                v = R.tightened(tables, rest, v) if tables.strict else v
                new += (R.put(new, rest, v) - new) * R.fits(v)
            elif R.fits(P.minimum(v, P.maximum(facing, P.swapped(facing)))):
                return 0
        old += ROW_BYTES
    return new


@jit
def _kept(
    tables: Tables, old: int, stop: int, new: int, waiting: int, slot: int, change: int
) -> tuple[int, int]:
    """Write the rows that ignore the new entry; return the ends of the list and of the waiting.

    A row waits to be compared with the others again only if it shrinks, or if one of its bounds
    merges with another as the slot vanishes.
    """
    merging = P.repeat(max(slot, 1), -max(slot, 1))
    while old < stop:
        stem = R.stem_at(old)
        v = R.pinned(tables, stem, _shifted(P.load(old), slot, change))
        tight = R.tightened(tables, stem, v) if tables.strict else v
        waits = (change < 0) * P.matching(P.load(old), merging) | P.exceeding(tight, v) != 0
        R.put(waiting, stem, tight)
        R.put(new, stem, tight)
        waiting += ROW_BYTES * (R.fits(tight) & waits)
        new += ROW_BYTES * (R.fits(tight) & (not waits))
        old += ROW_BYTES
    return new, waiting


@jit
def expand(address: int) -> int:
    """Send a message for every move from the source records, whole states at a time."""
    job = words(address)
    tables = Tables(job[L.STEMS], P.halves(job[L.PAIRS]), job[L.STEM_COUNT], job[L.LAST])
    source, outbox = words(job[L.SOURCE]), words(job[L.OUTBOX])
    slots, change, limbs = job[L.SLOTS], job[L.GROWTH] - 1, job[L.LIMBS]
    rows, room = job[L.ROWS], job[L.ROW_ROOM] * ROW_BYTES
    shared, first, waiting = rows + room, rows + 3 * room, rows + 7 * room
    spare, marks = words(rows + 10 * room), words(rows + L.SCRATCH_ROOMS * room)
    while job[L.CURSOR] < job[L.SOURCE_END]:
        at, filled, edges = job[L.CURSOR], job[L.FILLED], 0
        count = at + (source[at] & L.LENGTH_MASK)
        rows_end = _unpack(tables, job[L.SOURCE] + 8 * at, slots, rows, room)
        if not rows_end:
            return L.TOO_MANY_ROWS
        _mark_slots(tables, rows, rows_end, marks, slots)
        shared_end = shared
        if not change:  # the kept rows are then the same for every move
            stop, end = _kept(tables, rows, rows_end, shared, waiting, 0, 0)
            shared_end = R.settle(tables, shared, stop, waiting, end, spare)
        previous = 0  # the key of the last move, if that left its new slot on the left
        for move in range(2 * slots):
            slot, left = move >> 1, move & 1
            if marks[slot] & _LOCKED or (change and left != (change > 0)):
                previous = 0
                continue
            if filled + L.HEADER + (rows_end - rows) // 4 + 2 + limbs > job[L.OUTBOX_ROOM]:
                return L.OUTBOX_FULL
            key = job[L.OUTBOX] + 8 * (filled + L.HEADER)
            if previous and not marks[slot] & _BORDER:  # the same cut, seen from its other side
                length = P.load_short(previous)
                for i in range(length):
                    words(key)[i] = words(previous)[i]
            else:
                end = _advanced(tables, rows, rows_end, waiting, slot, left, change)
                if not end:
                    previous = 0
                    continue
                stop = first
                if change:
                    stop, end = _kept(tables, rows, rows_end, first, end, slot, change)
                while stop - first < shared_end - shared and not change:
                    row = shared + stop - first
                    stop = R.put(stop, R.stem_at(row), P.load(row))
                stop = R.settle(tables, first, stop, waiting, end, spare)
                length = _pack(tables, first, stop, spare, key, slots + change)
            previous = key if left and not change else 0
            code = fingerprint(key)
            if job[L.SIEVE] and not passes(job[L.SIEVE], job[L.SIEVE_SIZE], code):
                continue
            if job[L.PRUNE]:
                for i in range(count + limbs - at):
                    outbox[filled + i] = source[at + i]
                filled += count + limbs - at
                break
            outbox[filled + L.HASH], outbox[filled + L.ORIGIN] = code, at << L.MOVE_BITS | move
            filled += L.HEADER + length
            for i in range(limbs):
                outbox[filled + i] = source[count + i] if i < job[L.SOURCE_LIMBS] else 0
            filled, edges = filled + limbs, edges + 1
        job[L.CURSOR], job[L.FILLED] = count + job[L.SOURCE_LIMBS], filled
        job[L.EDGES] += edges
    return L.DONE
