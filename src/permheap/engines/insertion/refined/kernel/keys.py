"""Between a state on the bench and its key."""

from typing import Any

from permheap.engines.insertion.kernel.primitives import octets
from permheap.engines.insertion.refined.kernel import layout as L
from permheap.engines.insertion.refined.kernel.bench import Bench, lack
from permheap.runtime.compiler import Pointer, jit, words

_OUTER = L.FIRST_WALL | L.LAST_WALL


@jit
def _put(data: Pointer, at: int, number: int) -> int:
    number += 1
    while number > 127:
        data[at] = number & 127 | 128
        at, number = at + 1, number >> 7
    data[at] = number
    return at + 1


@jit
def _get(data: Pointer, at: int) -> tuple[Any, int]:
    number = shift = 0
    while data[at] > 127:
        number |= (data[at] & 127) << shift
        at, shift = at + 1, shift + 7
    return (number | data[at] << shift) - 1, at + 1


@jit
def most_words(bench: Bench, count: int) -> Any:
    """Return a bound on the length of the key of the new state."""
    head = L.BUDGETS + bench.job[L.CHANNELS] + bench.pool[bench.desk[L.NEW] + L.LENGTH]
    return 2 * (1 + head + count * bench.stride)


@jit
def pack(bench: Bench, count: int, address: int) -> int:
    """Write the key of the new state, and return its length."""
    desk, job, table, pool, _ = bench
    data, at, head = octets(address), 8, desk[L.NEW]
    for i in range(L.BUDGETS + job[L.CHANNELS] + pool[head + L.LENGTH]):
        at = _put(data, at, pool[head + i])
    for number in range(count):
        residual = pool[desk[L.ORDER] + number]
        for i in range(L.SPANS):
            at = _put(data, at, pool[residual + i])
        frame, spans = pool[residual], residual + L.SPANS
        for i in range(1, table[frame + L.LINES] - 1):
            if not table[frame + L.KINDS + i] & _OUTER:
                at = _put(data, _put(data, at, pool[spans + 2 * i]), pool[spans + 2 * i + 1])
    words(address + at)[0] = 0
    length = at + 7 >> 3
    words(address)[0] = length | count << L.KEY_BITS
    return length


@jit
def unpack(bench: Bench, address: int) -> Any:
    """Make a key the old state, and return its number of residuals. A move adds at most a run."""
    desk, job, table, pool, stride = bench
    data, at, head, count = octets(address), 8, desk[L.OLD], words(address)[0] >> L.KEY_BITS
    for i in range(L.BUDGETS):
        pool[head + i], at = _get(data, at)
    if max(count, pool[head + L.LENGTH] + L.RUN_WORDS) > desk[L.CAPACITY]:
        lack(bench, L.NO_POOL, 0)
        return 0
    for i in range(job[L.CHANNELS] + pool[head + L.LENGTH]):
        pool[head + L.BUDGETS + i], at = _get(data, at)
    for number in range(count):
        residual = desk[L.BEFORE] + number * stride
        for i in range(L.SPANS):
            pool[residual + i], at = _get(data, at)
        for i in range(table[pool[residual] + L.LINES]):
            kind, span = table[pool[residual] + L.KINDS + i], residual + L.SPANS + 2 * i
            if kind & _OUTER:
                pool[span] = pool[span + 1] = pool[head + L.SLOTS] if kind & L.LAST_WALL else 0
            else:
                pool[span], at = _get(data, at)
                pool[span + 1], at = _get(data, at)
    return count


@jit
def slots_and_single(address: int) -> tuple[Any, Any]:
    """Return the first two numbers of a key."""
    slots, at = _get(octets(address), 8)
    return slots, _get(octets(address), at)[0]
