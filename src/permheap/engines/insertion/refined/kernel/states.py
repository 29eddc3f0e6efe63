"""Expanding states: the entry point that threads share. It writes to its own desk only."""

from typing import Any

from permheap.engines.insertion.refined.graph import FIXED, LAST
from permheap.engines.insertion.refined.jobs import STATISTICS, UNBOUNDED
from permheap.engines.insertion.refined.kernel import keys, marks
from permheap.engines.insertion.refined.kernel import layout as L
from permheap.engines.insertion.refined.kernel.bench import Bench, bench_at, lack
from permheap.engines.insertion.refined.kernel.reductions import reduce
from permheap.engines.insertion.refined.kernel.residuals import DEAD, admit, copy, place
from permheap.runtime.compiler import jit, words


@jit
def _at_the_last(bench: Bench, count: int) -> int:
    """Make the new state the old one with a single entry for each slot."""
    desk, job, _, pool, stride = bench
    for i in range(L.BUDGETS + job[L.CHANNELS] + pool[desk[L.OLD] + L.LENGTH]):
        pool[desk[L.NEW] + i] = pool[desk[L.OLD] + i]
    pool[desk[L.NEW] + L.SINGLE], made = 1, 0
    for number in range(count):
        copy(bench, desk[L.BEFORE] + number * stride, desk[L.AFTER] + made * stride)
        held = admit(bench, desk[L.AFTER] + made * stride, 1)
        if held == DEAD:
            return DEAD
        made += held
    return made


@jit
def _cut(bench: Bench, move: Any, is_second: int) -> Any:
    """Return where the entry of a move goes, or one of the two entries of a pair."""
    slot, left, right, after = move
    shares_a_slot = after and not slot
    if bench.job[L.AXES] == 1:
        return 0, slot, left, right, 1
    if slot == FIXED:
        return 0, 0, 0, after, after
    if is_second:
        return 1, slot, left, right, left if shares_a_slot else after
    return (0, 0, 1, right, after) if shares_a_slot else (0, slot + 1 - after, left, right, after)


@jit
def _after(bench: Bench, count: int, move: Any) -> int:
    """Make the new state by a move. Return the number of its residuals, or DEAD."""
    desk, job, _, pool, _ = bench
    slot, left, right, after = move
    old, new, cuts = desk[L.OLD], desk[L.NEW], 1 if slot == FIXED else job[L.AXES]
    pool[new + L.SLOTS] = pool[old + L.SLOTS] + left + right + after - cuts
    pool[new + L.SINGLE] = single = pool[old + L.SINGLE]
    events = marks.follow(bench, slot, left, right)
    is_too_wide = job[L.MOST_SLOTS] and pool[new + L.SLOTS] > job[L.MOST_SLOTS]
    if events == marks.INTERVAL or events & job[L.REFUSED] or is_too_wide:
        return DEAD
    for channel in range(STATISTICS):
        pool[desk[L.GAINS] + channel] = events & job[L.MARKED + channel] != 0
    source = desk[L.BEFORE]
    for number in range(cuts):
        target = desk[L.AFTER] if number == cuts - 1 else desk[L.AMID]
        count = place(bench, source, count, target, _cut(bench, move, number), single)
        if count < 0:
            return DEAD
        source = target
    return count


@jit
def _pay(bench: Bench) -> bool:
    """Take the gains from the budgets; False if one is too small."""
    desk, job, _, pool, _ = bench
    for channel in range(job[L.CHANNELS]):
        budget = pool[desk[L.OLD] + L.BUDGETS + channel]
        if budget != UNBOUNDED:
            budget -= pool[desk[L.GAINS] + channel]
            if budget < 0:
                return False
        pool[desk[L.NEW] + L.BUDGETS + channel] = budget
    return True


@jit
def _can_spend(bench: Bench, count: int) -> bool:
    """Say whether each budget that must be spent still has a residual."""
    desk, job, _, pool, _ = bench
    for channel in range(STATISTICS, 0 if job[L.AT_MOST] else job[L.CHANNELS]):
        can = not pool[desk[L.NEW] + L.BUDGETS + channel]
        for number in range(count):
            can |= pool[pool[desk[L.ORDER] + number] + L.CHANNEL] == channel
        if not can:
            return False
    return True


@jit
def _send(bench: Bench, count: int, move: Any, is_last: bool) -> int:
    """Put the edge of a move in the outbox, unless it is a dead end. Return 1 if it is sent."""
    desk, job, _, pool, _ = bench
    for channel in range(job[L.CHANNELS]):
        pool[desk[L.GAINS] + channel] = 0
    desk[L.WORK] += 4
    count = _at_the_last(bench, count) if is_last else _after(bench, count, move)
    if count == DEAD or not _pay(bench):
        return 0
    count = reduce(bench, count, pool[desk[L.NEW] + L.SINGLE])
    if count == DEAD or not _can_spend(bench, count):
        return 0
    outbox, at = words(desk[L.OUTBOX]), desk[L.OUTBOX + L.USED]
    key = at + 1 + job[L.STATISTICS]
    if key + keys.most_words(bench, count) > desk[L.OUTBOX + L.ROOM]:
        lack(bench, L.NO_ROOM, L.OUTBOX)
        return 0
    slot, left, right, after = move
    outbox[at] = (slot + 1 << L.SIDE_BITS | after << 2 | right << 1 | left) << L.PLACE_BITS
    for channel in range(job[L.STATISTICS]):
        outbox[at + 1 + channel] = pool[desk[L.GAINS] + channel]
    length = keys.pack(bench, count, desk[L.OUTBOX] + 8 * key)
    desk[L.OUTBOX + L.USED] = key + length
    desk[L.WORK] += 24 + 2 * length
    return 1


@jit
def _send_all(bench: Bench, count: int, spend: int) -> int:
    """Try each move that spends so much, and return the number of edges."""
    slots, pairs, sent = bench.pool[bench.desk[L.OLD] + L.SLOTS], bench.job[L.AXES] - 1, 0
    for after in range(1 if spend == LAST else 1 + pairs):
        sides = 0 if spend == LAST else spend - after
        first, end = FIXED if pairs and not sides else 0, slots - pairs + after
        if spend == LAST:
            first, end = 0, 1
        for slot in range(first, end if slots and 0 <= sides <= 2 else first):
            for left in range(max(sides - 1, 0), min(sides, 1) + 1):
                sent += _send(bench, count, (slot, left, sides - left, after), spend == LAST)
                if bench.desk[L.STATUS]:
                    return 0
    return sent


@jit
def expand(address: int) -> Any:
    """Do the tasks of a desk. One that cannot be finished leaves no trace."""
    bench = bench_at(address)
    desk, job = bench.desk, bench.job
    outbox, tasks, until = words(desk[L.OUTBOX]), words(job[L.TASKS]), desk[L.WORK] + L.TURN
    desk[L.STATUS] = L.DONE
    while desk[L.NEXT_TASK] < desk[L.END_TASK]:
        task, start, work = tasks[desk[L.NEXT_TASK]], desk[L.OUTBOX + L.USED], desk[L.WORK]
        if work > until or start > desk[L.OUTBOX + L.ROOM] // 2:
            return L.PAUSED
        desk[L.OUTBOX + L.USED] += 2
        count = keys.unpack(bench, job[L.HEAP] + 8 * ((task & L.PLACE) + L.KEY))
        sent = 0 if desk[L.STATUS] else _send_all(bench, count, task >> L.PLACE_BITS)
        if desk[L.STATUS]:
            desk[L.OUTBOX + L.USED], desk[L.WORK] = start, work
            return desk[L.STATUS]
        outbox[start], outbox[start + 1] = task, sent
        desk[L.SENT] += sent
        desk[L.NEXT_TASK] += 1
    return L.DONE
