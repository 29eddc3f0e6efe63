"""The tallies of the nodes in the queue, each from those of its parts."""

from typing import Any

from permheap.engines.insertion.refined.kernel import layout as L
from permheap.engines.insertion.refined.kernel.graph import allot, gain, has_room, push, spends
from permheap.runtime.compiler import Pointer, jit, words

_FAR = 1 << 62
_LIMB = (1 << L.LIMB_BITS) - 1
_PART_WORDS = 3  # a tally, and the first row and column that it adds to


@jit
def _gather(job: Pointer, state: int, spare: int, rows: int) -> bool:
    """List the parts that add to so many rows, and queue the uncounted. False if no room."""
    heap, size = words(job[L.HEAP]), 1 + job[L.STATISTICS]
    entries_left = heap[state + L.STATE_SLOTS] + spare
    first, end = spends(job, state, spare)
    job[L.PARTS + L.USED] = 0
    for spend in range(first, end):
        edges, left = heap[state + L.EDGES + spend], max(spare - spend, 0)
        if not has_room(job, L.PARTS, _PART_WORDS * heap[edges]):
            return False
        if not has_room(job, L.QUEUE, heap[edges]):
            return False
        for number in range(heap[edges]):
            edge = edges + 1 + number * size
            down = gain(job, edge, 0, entries_left)
            if down >= rows:
                continue
            tally = heap[heap[(heap[edge] & L.PLACE) + L.MEMO] + left] & L.PLACE
            if not tally:
                push(job, L.QUEUE, left << L.PLACE_BITS | heap[edge] & L.PLACE)
            elif tally != L.ZERO:
                push(job, L.PARTS, tally)
                push(job, L.PARTS, heap[tally + L.FIRST_ROW] + down)
                push(job, L.PARTS, heap[tally + L.FIRST_COLUMN] + gain(job, edge, 1, entries_left))
    return True


@jit
def _add(heap: Pointer, total: int, part: int, row: int, column: int) -> Any:
    """Add a part to a tally, from a row and a column of that on. Return the work."""
    limbs, width, own = heap[total + L.LIMBS], heap[total + L.COLUMN_COUNT], heap[part + L.LIMBS]
    rows = min(heap[part + L.ROW_COUNT], heap[total + L.ROW_COUNT] - row)
    columns = min(heap[part + L.COLUMN_COUNT], width - column)
    for j in range(columns):
        source = part + L.COUNTS + j * own
        target = total + L.COUNTS + (row * width + column + j) * limbs
        down = heap[part + L.COLUMN_COUNT] * own
        for _ in range(rows):
            for limb in range(own):
                heap[target + limb] += heap[source + limb]
            source, target = source + down, target + width * limbs
    return 4 + max(rows, 0) * max(columns, 0) * (2 + own) // 4


@jit
def _carry(job: Pointer, total: int) -> None:
    """Pass on the carries of the last tally in the heap, and drop its top limb if none needs it."""
    heap = words(job[L.HEAP])
    limbs, first, top = heap[total + L.LIMBS], total + L.COUNTS, 0
    counts = heap[total + L.ROW_COUNT] * heap[total + L.COLUMN_COUNT]
    for i in range(counts):
        carry = 0
        for at in range(first + i * limbs, first + (i + 1) * limbs):
            carry += heap[at]
            heap[at], carry = carry & _LIMB, carry >> L.LIMB_BITS
        top |= heap[first + (i + 1) * limbs - 1]
    if not top:
        for i in range(1, counts):
            for limb in range(limbs - 1):
                heap[first + i * (limbs - 1) + limb] = heap[first + i * limbs + limb]
        heap[total + L.LIMBS] -= 1
        job[L.HEAP + L.USED] -= counts


@jit
def _sum(job: Pointer, rows: int) -> Any:
    """Return the tally that the parts add up to, as far as so many rows; 0 if there is no room."""
    heap, parts = words(job[L.HEAP]), words(job[L.PARTS])
    count = job[L.PARTS + L.USED] // _PART_WORDS
    top, left, bottom, right, limbs = _FAR, _FAR, 0, 0, 0
    for i in range(count):
        part, row, column = parts[3 * i], parts[3 * i + 1], parts[3 * i + 2]
        top, bottom = min(top, row), max(bottom, row + heap[part + L.ROW_COUNT])
        left, right = min(left, column), max(right, column + heap[part + L.COLUMN_COUNT])
        limbs = max(limbs, heap[part + L.LIMBS] + 1)
    height, width = min(bottom, rows) - top, min(right, job[L.COLUMNS] or _FAR) - left
    if height <= 0 or width <= 0:
        return L.ZERO
    if not has_room(job, L.HEAP, L.COUNTS + height * width * limbs):
        return 0
    total = allot(job, L.COUNTS + height * width * limbs)
    heap[total + L.LIMBS] = limbs
    heap[total + L.FIRST_ROW], heap[total + L.ROW_COUNT] = top, height
    heap[total + L.FIRST_COLUMN], heap[total + L.COLUMN_COUNT] = left, width
    work = 8
    for i in range(count):
        work += _add(heap, total, parts[3 * i], parts[3 * i + 1] - top, parts[3 * i + 2] - left)
    job[L.WORK] += work
    _carry(job, total)
    return total


@jit
def add_up(address: int) -> int:
    """Count the nodes of a queue that has been surveyed, from the last."""
    job = words(address)
    heap, queue, until = words(job[L.HEAP]), words(job[L.QUEUE]), job[L.WORK] + L.TURN
    while job[L.QUEUE + L.USED] and job[L.WORK] <= until:
        length = job[L.QUEUE + L.USED]
        state, spare = queue[length - 1] & L.PLACE, queue[length - 1] >> L.PLACE_BITS
        item = heap[state + L.MEMO] + spare
        if not heap[item] & L.PLACE:
            rows = heap[item] >> L.PLACE_BITS if job[L.COLUMNS] else _FAR
            if not _gather(job, state, spare, rows):
                return L.NO_ROOM
            if job[L.QUEUE + L.USED] > length:
                continue
            is_finished = not heap[state + L.STATE_SLOTS] and not spare
            total = L.ONE if is_finished else _sum(job, rows)
            if not total:
                return L.NO_ROOM
            heap[item] |= total
        job[L.QUEUE + L.USED] = job[L.SURVEYED] = length - 1
    return L.PAUSED if job[L.QUEUE + L.USED] else L.DONE
