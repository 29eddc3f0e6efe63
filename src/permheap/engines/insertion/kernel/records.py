"""Sending, measuring and dealing out records, whatever their packing."""

from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel.table import fingerprint
from permheap.runtime.compiler import Pointer, jit, words


@jit
def send(job: Pointer, code: int) -> None:
    """Finish the message whose key is in the outbox, with the count of the record at the cursor."""
    record = words(job[L.SOURCE] + 8 * job[L.CURSOR])
    message = words(job[L.OUTBOX] + 8 * job[L.FILLED])
    count = record[0] & L.LENGTH_MASK
    if job[L.PRUNE]:
        for i in range(count + job[L.LIMBS]):
            message[i] = record[i]
        job[L.FILLED] += count + job[L.LIMBS]
        return
    end = L.HEADER + (message[L.HEADER] & L.LENGTH_MASK)
    message[L.HASH] = code
    for i in range(job[L.LIMBS]):
        message[end + i] = record[count + i] if i < job[L.SOURCE_LIMBS] else 0
    job[L.FILLED] += end + job[L.LIMBS]
    job[L.EDGES] += 1


@jit
def forward(address: int) -> int:
    """Send each source record as it is."""
    job = words(address)
    while job[L.CURSOR] < job[L.SOURCE_END]:
        record = job[L.SOURCE] + 8 * job[L.CURSOR]
        length = words(record)[0] & L.LENGTH_MASK
        if job[L.FILLED] + L.HEADER + length + job[L.LIMBS] > job[L.OUTBOX_ROOM]:
            return L.OUTBOX_FULL
        for i in range(length):
            words(job[L.OUTBOX])[job[L.FILLED] + L.HEADER + i] = words(record)[i]
        send(job, fingerprint(record))
        job[L.CURSOR] += length + job[L.SOURCE_LIMBS]
    return L.DONE


@jit
def measure(address: int) -> int:
    """Count the whole records in a run of words, and cut it back to them."""
    job = words(address)
    arena, end = words(job[L.ARENA]), 0
    while end < job[L.USED]:
        following = end + (arena[end] & L.LENGTH_MASK) + job[L.COUNT_LIMBS]
        if following > job[L.USED]:
            break
        end = following
        job[L.STATES] += 1
    job[L.USED] = end
    return L.DONE


@jit
def deal(address: int) -> int:
    """Divide records by hash among SHARDS hands, adding up the words of each at TABLE."""
    job = words(address)
    arena, sizes, record = words(job[L.ARENA]), words(job[L.TABLE]), 0
    while record < job[L.USED]:
        length = (arena[record] & L.LENGTH_MASK) + job[L.COUNT_LIMBS]
        code = (fingerprint(job[L.ARENA] + 8 * record) + job[L.SALT]) * 0x2545F4914F6CDD1D
        code = (code ^ code >> 29) * 0x5851F42D4C957F2D
        hand = (code >> 40 & 0xFFFFFF) * job[L.SHARDS] >> 24
        if job[L.HANDS]:
            target = words(words(job[L.HANDS])[hand] + 8 * sizes[hand])
            for i in range(length):
                target[i] = arena[record + i]
        sizes[hand] += length
        record += length
    return L.DONE


@jit
def clear(address: int) -> int:
    """Make the count of every record 0."""
    job = words(address)
    arena, record = words(job[L.ARENA]), 0
    while record < job[L.USED]:
        record += arena[record] & L.LENGTH_MASK
        for i in range(job[L.COUNT_LIMBS]):
            arena[record + i] = 0
        record += job[L.COUNT_LIMBS]
    return L.DONE
