"""One residual as a vector, and a list of residuals of which none simplifies another."""

from typing import Any, NamedTuple

from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel import primitives as P
from permheap.engines.insertion.kernel.primitives import VECTOR_BYTES, Vector
from permheap.runtime.compiler import Pointer, jit, words

#: A *row* is a residual in memory: its vector, and then its stem in a word.
ROW_BYTES = VECTOR_BYTES + 8

_UNRELATED, _NEAR, _IMPLIED = range(3)


class Tables(NamedTuple):
    """What is known of the stems."""

    vectors: int
    pairs: Pointer
    stem_count: int
    strict: int  # 1 if no two entries can share a slot


@jit
def address_of(tables: Tables, stem: int, field: int) -> int:
    """Return the address of one of a stem's vectors."""
    return tables.vectors + VECTOR_BYTES * (L.STEM_VECTORS * stem + field)


@jit
def number(tables: Tables, stem: int, field: int) -> Any:
    """Return a stem's SIZE, LOW or REST."""
    return P.halves(address_of(tables, stem, L.NUMBERS))[field] + 0


@jit
def stem_at(row: int) -> Any:
    """Return the stem of a row."""
    return words(row + VECTOR_BYTES)[0]


@jit
def interval(row: int, entry: int) -> tuple[int, int]:
    """Return the bounds of one entry of a row."""
    lanes = P.halves(row)[entry]
    return lanes & 0xFFFF, -(lanes >> 16)


@jit
def put(row: int, stem: int, v: Vector) -> int:
    """Write a row, and return the address of the next."""
    P.store(row, v)
    words(row + VECTOR_BYTES)[0] = stem
    return row + ROW_BYTES


@jit
def pinned(tables: Tables, stem: int, v: Vector) -> Vector:
    """Reset the lanes past the last entry."""
    ceiling = P.load(address_of(tables, stem, L.CEILING))
    return P.maximum(P.minimum(v, ceiling), P.repeat(L.UNUSED, L.UNUSED))


@jit
def fits(v: Vector) -> Any:
    """Say whether no interval is empty."""
    return not P.exceeding(P.add(v, P.swapped(v)), P.repeat(-1, -1))


@jit
def differ(u: Vector, v: Vector) -> Any:
    """Say whether two vectors differ."""
    return P.exceeding(P.maximum(u, v), P.minimum(u, v)) != 0


@jit
def tightened(tables: Tables, stem: int, v: Vector) -> Vector:
    """Shrink the intervals so that the entries can stand in order."""
    ramp = P.load(address_of(tables, 0, L.CEILING)) if tables.strict else P.repeat(0, 0)
    return pinned(tables, stem, P.add(P.running_maximum(P.subtract(v, ramp)), ramp))


@jit
def _embeddings(tables: Tables, by: int, row: int) -> tuple[int, int]:
    pair = stem_at(by) * tables.stem_count + stem_at(row)
    first, stop = tables.pairs[pair], tables.pairs[pair + 1]
    return tables.vectors + VECTOR_BYTES * first, tables.vectors + VECTOR_BYTES * stop


@jit
def _relation(tables: Tables, by: int, row: int) -> int:
    """Say whether one row implies another, or is near to it: it covers all intervals but one."""
    embedding, stop = _embeddings(tables, by, row)
    wide, v, relation = P.load(by), P.load(row), _UNRELATED
    while embedding < stop:
        narrow = P.gather(v, embedding)
        missed = P.exceeding(wide, narrow)
        if not missed:
            return _IMPLIED
        # The missed intervals must meet: overlap, or for equal stems at least touch.
        reach = -1 + (stem_at(by) == stem_at(row))
        apart = P.exceeding(P.add(wide, P.swapped(narrow)), P.repeat(reach, reach))
        relation |= (missed & missed - 1 | apart) == 0
        embedding += VECTOR_BYTES
    return relation


@jit
def _widen(tables: Tables, by: int, row: int) -> None:
    """Give a row the slots that a near row of its stem forbids anyway."""
    wide, v = P.load(by), P.load(row)
    missed = P.exceeding(wide, v)
    if not missed & missed - 1 | P.exceeding(P.add(wide, P.swapped(v)), P.repeat(0, 0)):
        P.store(row, tightened(tables, stem_at(row), P.minimum(v, P.spread(missed, wide, v))))


@jit
def _trim(tables: Tables, by: int, row: int) -> bool:
    """Take from a row the end slots that a smaller near row forbids; False if none is left."""
    embedding, stop = _embeddings(tables, by, row)
    while embedding < stop:
        missed = P.exceeding(P.load(by), P.gather(P.load(row), embedding))
        if not missed:
            return False
        if not missed & missed - 1:
            entry = 0
            while missed >> entry + 1:
                entry += 1
            at = P.halves(embedding)[entry]
            (cut_lo, cut_hi), (lo, hi) = interval(by, entry), interval(row, at)
            if cut_lo <= lo < cut_hi or cut_lo < hi <= cut_hi:
                bounds = P.repeat(cut_hi, -hi) if cut_lo <= lo else P.repeat(lo, -cut_lo)
                v = tightened(tables, stem_at(row), P.spread(1 << at, bounds, P.load(row)))
                if not fits(v):
                    return False
                P.store(row, v)
        embedding += VECTOR_BYTES
    return True


@jit
def _simplify(tables: Tables, row: int, first: int, stop: int, near: Pointer) -> bool:
    """Simplify a row in the light of a list; False if the list implies it.

    Where a row is near, some slots of one entry are forbidden whether or not this row lists
    them. To list them if the stems are equal, and else not, makes states with one meaning equal.
    """
    for _ in range(8):
        count, by = 0, first
        while by < stop:
            relation = _relation(tables, by, row)
            if relation == _IMPLIED:
                return False
            near[count] = by
            count, by = count + relation, by + ROW_BYTES
        old = P.load(row)
        for i in range(count):
            if stem_at(near[i]) == stem_at(row):
                _widen(tables, near[i], row)
        for i in range(count):
            if stem_at(near[i]) != stem_at(row) and not _trim(tables, near[i], row):
                return False
        if not differ(old, P.load(row)):
            break
    return True


@jit
def settle(tables: Tables, first: int, stop: int, waiting: int, end: int, near: Pointer) -> int:
    """Add the rows from ``waiting`` to ``end`` to the list from ``first`` to ``stop``.

    Return the list's new end. A listed row that a new one changes waits again, just before
    ``waiting``. Such changes are rationed, lest two undo each other; running out leaves a state
    that is correct, if not the simplest.
    """
    changes_left = 200
    while waiting < end:
        new, waiting = waiting, waiting + ROW_BYTES
        if not _simplify(tables, new, first, stop, near):
            continue
        put(end, stem_at(new), P.load(new))  # out of the way of the rows that wait again
        row = first
        while row < stop:
            relation = _relation(tables, end, row)
            leaves = relation == _IMPLIED
            if relation == _NEAR and changes_left:
                old, alive = P.load(row), True
                if stem_at(row) == stem_at(end):
                    _widen(tables, end, row)
                else:
                    alive = _trim(tables, end, row)
                leaves = not alive or differ(old, P.load(row))
                if alive and leaves:
                    changes_left, waiting = changes_left - 1, waiting - ROW_BYTES
                    put(waiting, stem_at(row), P.load(row))
            if leaves:
                stop -= ROW_BYTES
                put(row, stem_at(stop), P.load(stop))
            else:
                row += ROW_BYTES
        stop = put(stop, stem_at(end), P.load(end))
    return stop
