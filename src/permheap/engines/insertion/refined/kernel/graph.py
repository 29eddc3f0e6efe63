"""The states and edges in the heap, and the nodes that a count needs. One thread runs these."""

from typing import Any

from permheap.engines.insertion.kernel.table import fingerprint
from permheap.engines.insertion.refined.graph import LAST
from permheap.engines.insertion.refined.jobs import Event
from permheap.engines.insertion.refined.kernel import keys
from permheap.engines.insertion.refined.kernel import layout as L
from permheap.runtime.compiler import Pointer, jit, words

_BACKWARD = int(Event.BACKWARD)
_KEY_LENGTH = (1 << L.KEY_BITS) - 1


@jit
def has_room(job: Pointer, region: int, more: int) -> bool:
    """Say whether a region can take so many more words, and note it if not."""
    if job[region + L.USED] + more <= job[region + L.ROOM]:
        return True
    job[L.WANTED] = region
    return False


@jit
def push(job: Pointer, region: int, word: int) -> None:
    """Append a word to a region that has room."""
    words(job[region])[job[region + L.USED]] = word
    job[region + L.USED] += 1


@jit
def allot(job: Pointer, size: int) -> Any:
    """Return the place of so many zeros in the heap, which must have room."""
    heap, place = words(job[L.HEAP]), job[L.HEAP + L.USED]
    for i in range(size):
        heap[place + i] = 0
    job[L.HEAP + L.USED] += size
    return place


@jit
def _state_of(job: Pointer, address: int) -> Any:
    """Return the state that has a key, new or old."""
    heap, index, key = words(job[L.HEAP]), words(job[L.INDEX]), words(address)
    code, length, mask = fingerprint(address), key[0] & _KEY_LENGTH, job[L.INDEX_SIZE] - 1
    bucket = code & mask
    while index[bucket]:
        if index[bucket] >> L.PLACE_BITS == code >> L.PLACE_BITS:
            state, i = index[bucket] & L.PLACE, 0
            while i < length and heap[state + L.KEY + i] == key[i]:
                i += 1
            if i == length:
                return state
        bucket = bucket + 1 & mask
    state = allot(job, L.KEY + length)
    for i in range(length):
        heap[state + L.KEY + i] = key[i]
    heap[state + L.STATE_SLOTS], heap[state + L.STATE_SINGLE] = keys.slots_and_single(address)
    index[bucket] = code & ~L.PLACE | state
    job[L.STATES] += 1
    job[L.BULK] += (1 + (key[0] >> L.KEY_BITS)) * (1 + (key[0] >> L.KEY_BITS))
    return state


@jit
def link(address: int) -> int:
    """Enter the edges of an outbox. The heap and the index must have room for all of them."""
    job = words(address)
    heap, inbox, size, at = words(job[L.HEAP]), words(job[L.INBOX]), 1 + job[L.STATISTICS], 0
    while at < job[L.INBOX_END]:
        task, count = inbox[at], inbox[at + 1]
        edges = allot(job, 1 + count * size)
        heap[edges], at = count, at + 2
        for number in range(count):
            edge = edges + 1 + number * size
            for i in range(size):
                heap[edge + i] = inbox[at + i]
            heap[edge] |= _state_of(job, job[L.INBOX] + 8 * (at + size))
            at += size + (inbox[at + size] & _KEY_LENGTH)
        heap[(task & L.PLACE) + L.EDGES + (task >> L.PLACE_BITS)] = edges
    return L.DONE


@jit
def reindex(address: int) -> int:
    """Enter the states of the old index in a new, empty one."""
    job = words(address)
    old, index, mask = words(job[L.OLD_INDEX]), words(job[L.INDEX]), job[L.INDEX_SIZE] - 1
    for i in range(job[L.OLD_INDEX_SIZE]):
        if old[i]:
            bucket = fingerprint(job[L.HEAP] + 8 * ((old[i] & L.PLACE) + L.KEY)) & mask
            while index[bucket]:
                bucket = bucket + 1 & mask
            index[bucket] = old[i]
    return L.DONE


@jit
def spends(job: Pointer, state: int, spare: int) -> Any:
    """Return the range of what the moves from a node may spend."""
    heap = words(job[L.HEAP])
    if not heap[state + L.STATE_SLOTS]:
        return 0, 0
    if not spare and not heap[state + L.STATE_SINGLE]:
        return LAST, LAST + 1
    return 0, min(spare, job[L.AXES] + 1) + 1


@jit
def gain(job: Pointer, edge: int, channel: int, entries_left: int) -> Any:
    """Return what a statistic gains along an edge."""
    if channel >= job[L.STATISTICS]:
        return 0
    worth = entries_left if job[L.MARKED + channel] & _BACKWARD else 1
    return words(job[L.HEAP])[edge + 1 + channel] * worth


@jit
def _ask(job: Pointer, state: int, spare: int, columns: int) -> bool:
    """Queue a node, unless so many of its columns are asked for. False if there is no room."""
    heap = words(job[L.HEAP])
    size = heap[state + L.MEMO_SIZE]
    if spare >= size:
        if not has_room(job, L.HEAP, size + spare + 1):
            return False
        memo = allot(job, max(2 * size, spare + 1))
        for i in range(size):
            heap[memo + i] = heap[heap[state + L.MEMO] + i]
        heap[state + L.MEMO], heap[state + L.MEMO_SIZE] = memo, max(2 * size, spare + 1)
    if heap[heap[state + L.MEMO] + spare] >> L.PLACE_BITS < columns:
        if not has_room(job, L.QUEUE, 1):
            return False
        heap[heap[state + L.MEMO] + spare] = columns << L.PLACE_BITS
        push(job, L.QUEUE, spare << L.PLACE_BITS | state)
    return True


@jit
def _list_tasks(job: Pointer) -> None:
    """List the edges that the next nodes of the queue lack, as many as there is room for."""
    heap, queue = words(job[L.HEAP]), words(job[L.QUEUE])
    job[L.TASKS + L.USED] = 0
    for at in range(job[L.SURVEYED], job[L.QUEUE + L.USED]):
        state = queue[at] & L.PLACE
        first, end = spends(job, state, queue[at] >> L.PLACE_BITS)
        for spend in range(first, end):
            if not heap[state + L.EDGES + spend]:
                if not has_room(job, L.TASKS, 1):
                    return
                push(job, L.TASKS, spend << L.PLACE_BITS | state)


@jit
def survey(address: int) -> int:
    """Queue the node that is asked for, and all that its count needs."""
    job = words(address)
    heap, queue, size = words(job[L.HEAP]), words(job[L.QUEUE]), 1 + job[L.STATISTICS]
    if not _ask(job, job[L.ASKED] & L.PLACE, job[L.ASKED] >> L.PLACE_BITS, max(job[L.COLUMNS], 1)):
        return L.NO_ROOM
    until = job[L.WORK] + L.TURN
    while job[L.SURVEYED] < job[L.QUEUE + L.USED]:
        state, spare = queue[job[L.SURVEYED]] & L.PLACE, queue[job[L.SURVEYED]] >> L.PLACE_BITS
        first, end = spends(job, state, spare)
        for spend in range(first, end):
            if not heap[state + L.EDGES + spend]:
                _list_tasks(job)
                return L.NO_EDGES
        columns, work = heap[heap[state + L.MEMO] + spare] >> L.PLACE_BITS, 4
        entries_left = heap[state + L.STATE_SLOTS] + spare
        for spend in range(first, end):
            edges = heap[state + L.EDGES + spend]
            for number in range(heap[edges]):
                edge = edges + 1 + number * size
                wanted = columns - gain(job, edge, 0, entries_left) if job[L.COLUMNS] else 1
                if not _ask(job, heap[edge] & L.PLACE, max(spare - spend, 0), wanted):
                    return L.NO_ROOM
            work += heap[edges]
        job[L.SURVEYED] += 1
        job[L.WORK] += work
        if job[L.WORK] > until:
            return L.PAUSED
    return L.DONE
