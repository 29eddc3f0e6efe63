"""The kernel's hash table: open addressing over the records of one shard, in numba."""

from typing import Any

from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel.layout import HEADER
from permheap.engines.insertion.kernel.primitives import prefetch
from permheap.runtime.compiler import Pointer, jit, words

_OFFSET_BITS = 40  # a table bucket is 23 bits of the hash, above the record's offset plus one
_AHEAD = 12  # messages between a prefetch and its use


@jit
def fingerprint(address: int) -> int:
    """Return a non-negative hash of the key at an address."""
    key, code = words(address), 0
    for i in range(key[0] & L.LENGTH_MASK):
        code = (code ^ key[i]) * 0x5851F42D4C957F2D
        code ^= code >> 32 & 0xFFFFFFFF
    code *= 0x2545F4914F6CDD1D
    return (code ^ code >> 32 & 0xFFFFFFFF) & (1 << 63) - 1


@jit
def _is_mine(job: Pointer, code: int) -> Any:
    return (code >> 32 & 0xFFF) * job[L.SHARDS] >> 12 == job[L.SHARD]


@jit
def _add(job: Pointer, inbox: Pointer, message: int) -> bool:
    """Add a message's count to its state's record, new or old; False if the sum overflows."""
    arena, table, mask = words(job[L.ARENA]), words(job[L.TABLE]), job[L.TABLE_SIZE] - 1
    code, key, limbs = inbox[message + L.HASH], message + HEADER, job[L.COUNT_LIMBS]
    length, bucket, tag = inbox[key] & L.LENGTH_MASK, code & mask, code >> _OFFSET_BITS
    while table[bucket]:
        if table[bucket] >> _OFFSET_BITS == tag:
            record, i = (table[bucket] & (1 << _OFFSET_BITS) - 1) - 1, 0
            while i < length and arena[record + i] == inbox[key + i]:
                i += 1
            if i == length:
                carry = 0
                for i in range(length, length + limbs):
                    total = arena[record + i] + inbox[key + i] + carry
                    arena[record + i], carry = total & L.LIMB_MASK, total >> L.LIMB_BITS
                return carry == 0
        bucket = bucket + 1 & mask
    record = job[L.USED]
    for i in range(length + limbs):
        arena[record + i] = inbox[key + i]
    table[bucket] = tag << _OFFSET_BITS | record + 1
    job[L.USED] += length + limbs
    job[L.STATES] += 1
    return True


@jit
def merge(address: int) -> int:
    """Add this shard's share of an inbox to its table, which must have room for all of it.

    Three cursors run through the inbox: the first prefetches a table bucket, the second the
    record that the bucket names, and the last does the work.
    """
    job = words(address)
    inbox, table, mask = words(job[L.INBOX]), words(job[L.TABLE]), job[L.TABLE_SIZE] - 1
    end, extra = job[L.INBOX_END], HEADER + job[L.COUNT_LIMBS]
    far = near = here = turn = 0
    while here < end:
        if far < end:
            if _is_mine(job, inbox[far]):
                prefetch(job[L.TABLE] + 8 * (inbox[far] & mask))
            far += extra + (inbox[far + HEADER] & L.LENGTH_MASK)
        if turn >= _AHEAD and near < end:
            if _is_mine(job, inbox[near]):
                prefetch(job[L.ARENA] + 8 * (table[inbox[near] & mask] & (1 << _OFFSET_BITS) - 1))
            near += extra + (inbox[near + HEADER] & L.LENGTH_MASK)
        if turn >= 2 * _AHEAD:
            if _is_mine(job, inbox[here]) and not _add(job, inbox, here):
                return L.OVERFLOW
            here += extra + (inbox[here + HEADER] & L.LENGTH_MASK)
        turn += 1
    return L.DONE


@jit
def reindex(address: int) -> int:
    """Enter a shard's records in a new, empty table."""
    job = words(address)
    arena, table, mask = words(job[L.ARENA]), words(job[L.TABLE]), job[L.TABLE_SIZE] - 1
    record = 0
    while record < job[L.USED]:
        code = fingerprint(job[L.ARENA] + 8 * record)
        bucket = code & mask
        while table[bucket]:
            bucket = bucket + 1 & mask
        table[bucket] = ((code >> _OFFSET_BITS) << _OFFSET_BITS) | (record + 1)
        record += (arena[record] & L.LENGTH_MASK) + job[L.COUNT_LIMBS]
    return L.DONE


@jit
def _sieve_bits(code: int) -> int:
    return 1 << (code >> 40 & 63) | 1 << (code >> 46 & 63) | 1 << (code >> 52 & 63)


@jit
def passes(sieve: int, size: int, code: int) -> Any:
    """Say whether a Bloom filter may hold a hash."""
    return words(sieve)[code & size - 1] & _sieve_bits(code) == _sieve_bits(code)


@jit
def admit(address: int) -> int:
    """Enter a shard's records in the Bloom filter at TABLE."""
    job = words(address)
    arena, sieve, record = words(job[L.ARENA]), words(job[L.TABLE]), 0
    while record < job[L.USED]:
        code = fingerprint(job[L.ARENA] + 8 * record)
        sieve[code & job[L.TABLE_SIZE] - 1] |= _sieve_bits(code)
        record += (arena[record] & L.LENGTH_MASK) + job[L.COUNT_LIMBS]
    return L.DONE


@jit
def _find(job: Pointer, inbox: Pointer, message: int) -> int:
    """Return where the count of a message's state is among the records; -1 if it has none."""
    arena, table, mask = words(job[L.ARENA]), words(job[L.TABLE]), job[L.TABLE_SIZE] - 1
    code, key = inbox[message + L.HASH], message + HEADER
    length, bucket = inbox[key] & L.LENGTH_MASK, code & mask
    while table[bucket]:
        if table[bucket] >> _OFFSET_BITS == code >> _OFFSET_BITS:
            record, i = (table[bucket] & (1 << _OFFSET_BITS) - 1) - 1, 0
            while i < length and arena[record + i] == inbox[key + i]:
                i += 1
            if i == length:
                return record + length  # type: ignore[no-any-return]
        bucket = bucket + 1 & mask
    return -1


@jit
def gather(address: int) -> int:
    """Give each message the count of its state in the table, or 0.

    If HANDS has the source records, add that count to the record that sent the message.
    """
    job = words(address)
    inbox, arena, sources = words(job[L.INBOX]), words(job[L.ARENA]), words(job[L.HANDS])
    message, limbs = 0, job[L.COUNT_LIMBS]
    while message < job[L.INBOX_END]:
        found = _find(job, inbox, message)
        count = message + HEADER + (inbox[message + HEADER] & L.LENGTH_MASK)
        for i in range(limbs):
            inbox[count + i] = arena[found + i] if found >= 0 else 0
        if job[L.HANDS]:
            origin, carry = inbox[message + L.ORIGIN] >> L.MOVE_BITS, 0
            own = origin + (sources[origin] & L.LENGTH_MASK)
            for i in range(limbs):
                total = sources[own + i] + inbox[count + i] + carry
                sources[own + i], carry = total & L.LIMB_MASK, total >> L.LIMB_BITS
        message = count + limbs
    return L.DONE
