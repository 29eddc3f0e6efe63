"""Merging, covering and widening the residuals of a new state. ORDER lists those that remain."""

from typing import Any

from permheap.engines.insertion.refined.jobs import FATAL, UNBOUNDED
from permheap.engines.insertion.refined.kernel import layout as L
from permheap.engines.insertion.refined.kernel.bench import Bench, lack
from permheap.engines.insertion.refined.kernel.residuals import (
    DEAD,
    copy,
    is_fatal_and_certain,
    rewrite,
    tighten,
)
from permheap.runtime.compiler import jit, words

_NOTHING, _WIDENED, _COVERED = range(3)
_ENDLESS = 1 << 62  # the slack of a channel with no budget


@jit
def _clauses_hold(bench: Bench, small: int, large: int, embedding: int) -> bool:
    table, pool, size = bench.table, bench.pool, 2 * bench.job[L.AXES]
    first = embedding + L.FIRST_PAIR + 2 * table[embedding + L.PAIR_COUNT]
    for clause in range(table[embedding + L.CLAUSE_COUNT]):
        is_apart = False
        for k in range(clause * size, (clause + 1) * size):
            a, b = table[first + 2 * k], table[first + 2 * k + 1]
            end = pool[large + a + 1] if a > 0 else pool[small - a + 1]
            is_apart |= end <= (pool[large + b] if b > 0 else pool[small - b])
        if not is_apart:
            return False
    return True


@jit
def _covers(bench: Bench, small: int, large: int, embedding: int) -> bool:
    table, pool = bench.table, bench.pool
    for k in range(table[embedding + L.PAIR_COUNT]):
        pair = embedding + L.FIRST_PAIR + 2 * k
        outer, own = small + table[pair], large + table[pair + 1]
        if pool[own] < pool[outer] or pool[own + 1] > pool[outer + 1]:
            return False
    return _clauses_hold(bench, small, large, embedding)


@jit
def _widen(bench: Bench, small: int, large: int, embedding: int, pair: int, single: int) -> bool:
    """Add to the span of one entry a piece in which the small residual covers the large one."""
    pool, span, outer = bench.pool, bench.table[pair + 1], small + bench.table[pair]
    low, high, piece = pool[large + span], pool[large + span + 1], bench.desk[L.SPARE]
    if low <= pool[outer] and pool[outer + 1] <= high:
        return False
    bench.desk[L.WORK] += 8
    copy(bench, large, piece)
    pool[piece + span], pool[piece + span + 1] = pool[outer], pool[outer + 1]
    if not tighten(bench, piece, single) or not _covers(bench, small, piece, embedding):
        return False
    low, high = min(low, pool[piece + span]), max(high, pool[piece + span + 1])
    copy(bench, large, piece)
    pool[piece + span], pool[piece + span + 1] = low, high
    if not tighten(bench, piece, single) or not _compare(bench, piece, large):
        return False
    copy(bench, piece, large)
    return True


@jit
def _effect(bench: Bench, small: int, large: int, found: int, may_widen: bool, single: int) -> int:
    """Try each of the embeddings that are ``found`` in the table."""
    table, pool, embedding = bench.table, bench.pool, found + 1
    for _ in range(table[found]):
        pair, below, above, least, most = embedding + L.FIRST_PAIR, 0, 0, 0, 0
        end = pair + 2 * table[embedding + L.PAIR_COUNT]
        while pair < end:
            outer, own = small + table[pair], large + table[pair + 1]
            if pool[outer] > pool[own + 1] or pool[own] > pool[outer + 1]:
                break
            is_below, is_above = pool[own] < pool[outer], pool[own + 1] > pool[outer + 1]
            below = pair if is_below and not below else below
            above = pair if is_above else above
            most = pair if is_below | is_above else most
            least = least if least else most
            pair += 2
        if pair == end and not most and _clauses_hold(bench, small, large, embedding):
            return _COVERED
        if pair == end and most and may_widen and (not below or above <= below):
            second_axis = L.SPANS + 2 * table[pool[large] + L.FIRST_LINE + 1]
            if (table[least + 1] < second_axis) == (table[most + 1] < second_axis):
                for side in range(2):
                    pair = above if side else below
                    if pair and _widen(bench, small, large, embedding, pair, single):
                        return _WIDENED
        embedding += table[embedding + L.EMBEDDING_WORDS]
    return _NOTHING


@jit
def _compare(bench: Bench, a: int, b: int) -> Any:
    """Return a number with the sign of a - b, in the order of residuals."""
    table, pool = bench.table, bench.pool
    if pool[a] != pool[b]:
        return table[pool[a] + L.RANK] - table[pool[b] + L.RANK]
    if pool[a + L.CHANNEL] != pool[b + L.CHANNEL]:
        return pool[a + L.CHANNEL] - pool[b + L.CHANNEL]
    for i in range(L.SPANS + 2, L.SPANS + 2 * table[pool[a] + L.LINES] - 2):
        if pool[a + i] != pool[b + i]:
            return pool[a + i] - pool[b + i]
    return 0


@jit
def _merge(bench: Bench, count: int) -> int:
    """Sort the residuals that have weight, add up equal ones, and return how many stay."""
    pool, order, spare, kept = bench.pool, bench.desk[L.ORDER], bench.desk[L.SPARE], 0
    for number in range(count):
        residual = pool[order + number]
        if not pool[residual + L.WEIGHT]:
            continue
        if bench.job[L.AXES] == 2 and rewrite(bench, residual, spare, pool[residual] + L.FLIPPED):
            pool[spare + L.CHANNEL] = pool[residual + L.CHANNEL]
            pool[spare + L.WEIGHT] = pool[residual + L.WEIGHT]
            if _compare(bench, spare, residual) < 0:
                copy(bench, spare, residual)
        at, sign = kept, 1
        while at:
            sign = _compare(bench, residual, pool[order + at - 1])
            if sign >= 0:
                break
            at -= 1
        bench.desk[L.WORK] += 2 + kept - at
        if sign:
            for i in range(kept, at, -1):
                pool[order + i] = pool[order + i - 1]
            pool[order + at] = residual
            kept += 1
        elif pool[residual + L.CHANNEL] != FATAL:
            pool[pool[order + at - 1] + L.WEIGHT] += pool[residual + L.WEIGHT]
    return kept


@jit
def _counts_entries(bench: Bench, residual: int) -> Any:
    frame = bench.pool[residual]
    return (
        bench.pool[residual + L.CHANNEL] != FATAL
        and bench.job[L.AXES] == 1
        and bench.table[frame + L.MISSING] == 1
        and not bench.table[frame + L.IS_SHADED]
    )


@jit
def _list_slot_by_slot(bench: Bench, count: int) -> int:
    """Put the new residuals in ORDER, and take from the slack what is sure to come."""
    pool, desk, number = bench.pool, bench.desk, 0
    while number < count:
        pool[desk[L.ORDER] + number] = residual = desk[L.AFTER] + number * bench.stride
        number += 1
        if _counts_entries(bench, residual):
            pool[desk[L.SLACK] + pool[residual + L.CHANNEL]] -= pool[residual + L.WEIGHT]
            span = L.SPANS + 2
            if pool[residual + span] + 1 < pool[residual + span + 1]:
                if count == desk[L.CAPACITY]:
                    lack(bench, L.NO_POOL, 0)
                    return 0
                rest = desk[L.AFTER] + count * bench.stride
                copy(bench, residual, rest)
                pool[rest + span] = pool[residual + span + 1] = pool[residual + span] + 1
                count += 1
    return count


@jit
def _simplify(bench: Bench, item: int, others: int, single: int) -> bool:
    """Drop, widen or forbid a residual by the first so many. Say whether that may allow more."""
    desk, job, table, pool, _ = bench
    order, slack, implied, again = desk[L.ORDER], desk[L.SLACK], desk[L.IMPLIED], False
    for channel in range(job[L.CHANNELS]):
        pool[implied + channel] = 0
    pairs, row = words(job[L.PAIRS]), table[pool[item] + L.NUMBER] * job[L.PAIRS_WIDTH]
    counts_entries = _counts_entries(bench, item)
    for number in range(others):
        other = pool[order + number]
        channel, weight = pool[other + L.CHANNEL], pool[other + L.WEIGHT]
        if other == item or not weight:
            continue
        if channel != FATAL and (
            pool[slack + channel] > _ENDLESS // 2 or counts_entries or _counts_entries(bench, other)
        ):
            continue
        found = pairs[row + table[pool[other] + L.NUMBER]]
        if not found:
            lack(bench, L.NO_EMBEDDINGS, row + table[pool[other] + L.NUMBER])
            return False
        desk[L.WORK] += 1 + table[found]
        may_widen = channel == FATAL and job[L.WIDENS] != 0 and not counts_entries
        effect = _effect(bench, other, item, found, may_widen, single)
        again |= effect == _WIDENED
        if effect != _COVERED:
            continue
        if channel == FATAL or pool[implied + channel] + weight > pool[slack + channel]:
            pool[item + L.WEIGHT] = 0
            break
        pool[implied + channel] += weight
        is_too_much = pool[implied + channel] + pool[item + L.WEIGHT] > pool[slack + channel]
        if pool[item + L.CHANNEL] == channel and is_too_much:
            pool[item + L.CHANNEL], pool[item + L.WEIGHT], again = FATAL, 1, True
    return again


@jit
def _simplify_all(bench: Bench, count: int, single: int) -> None:
    """Take them by their numbers of missing entries, from the fewest."""
    table, pool, order, first = bench.table, bench.pool, bench.desk[L.ORDER], 0
    while first < count:
        end, missing = first, table[pool[pool[order + first]] + L.MISSING]
        while end < count and table[pool[pool[order + end]] + L.MISSING] == missing:
            end += 1
        again = True
        while again:
            again = False
            for number in range(first, end):
                if pool[pool[order + number] + L.WEIGHT]:
                    again |= _simplify(bench, pool[order + number], end, single)
        first = end


@jit
def reduce(bench: Bench, count: int, single: int) -> int:
    """Reduce the residuals of the new state. Return how many stay, or DEAD."""
    desk, job, _, pool, _ = bench
    slack, order = desk[L.SLACK], desk[L.ORDER]
    for channel in range(job[L.CHANNELS]):
        budget = pool[desk[L.NEW] + L.BUDGETS + channel]
        pool[slack + channel] = _ENDLESS if budget == UNBOUNDED else budget
    count = _list_slot_by_slot(bench, count)
    for channel in range(job[L.CHANNELS]):
        if pool[slack + channel] < 0:
            return DEAD
    count = _merge(bench, count)
    for number in range(count):
        item = pool[order + number]
        is_counted = pool[item + L.CHANNEL] != FATAL and not _counts_entries(bench, item)
        if is_counted and pool[item + L.WEIGHT] > pool[slack + pool[item + L.CHANNEL]]:
            pool[item + L.CHANNEL], pool[item + L.WEIGHT] = FATAL, 1
    if job[L.COVERS]:
        _simplify_all(bench, count, single)
    count = _merge(bench, count)
    for number in range(count):
        if is_fatal_and_certain(bench, pool[order + number]):
            return DEAD
    return count
