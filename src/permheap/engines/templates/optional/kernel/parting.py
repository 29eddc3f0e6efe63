"""Hinges and unions: two ways to part a template that does not split."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.notes import close_case, close_move, note
from permheap.engines.templates.optional.kernel.patterns import (
    BARS,
    clear,
    colour,
    colours_of,
    entry,
    has,
    holds_another,
    inserted,
    only,
    pair,
    size,
    slot,
    sort,
    value,
    without,
)
from permheap.engines.templates.optional.kernel.splitting import (
    is_one_part,
    tie,
    tie_up,
    untie,
    write_factors,
)
from permheap.engines.templates.optional.kernel.template import (
    allowed,
    barred,
    copy,
    every_colour,
    fits,
    forbid,
    is_before,
    listed,
    make_index,
    minimise,
)
from permheap.engines.templates.optional.moves import ANYWHERE, HINGE, UNION
from permheap.runtime.compiler import Pointer, apart, jit, lowest, ones


@jit
def _find_sides(w: Pointer, t: int, hinge: int, others: int) -> None:
    tie_up(w, t, L.SIDES, others, 1 << hinge)
    for axis in range(2):
        for a in range(w[t + L.COLOURS]):
            for b in range(w[t + L.COLOURS]):
                if others >> a & others >> b & 1 and is_before(w, t, a, b, axis):
                    if is_before(w, t, hinge, b, axis) or is_before(w, t, a, hinge, axis):
                        continue
                    tie(w, L.SIDES, 1 << a | 1 << b)


@apart
def write_hinges(w: Pointer, t: int) -> None:
    with_bars = barred(w, t)
    for hinge in range(w[t + L.COLOURS] if w[t + L.COLOURS] > 2 else 0):
        if allowed(w, t, hinge, hinge) == ANYWHERE or with_bars >> hinge & 1:
            continue
        untried = others = every_colour(w, t) & ~(1 << hinge)
        _find_sides(w, t, hinge, others)
        while untried and w[L.SIDES + lowest(untried)] != others:
            side = w[L.SIDES + lowest(untried)]
            untried &= ~side
            if is_one_part(w, t, side | 1 << hinge) and is_one_part(w, t, ~side):
                write_factors(w, t, side | 1 << hinge)
                write_factors(w, t, ~side)
                close_move(w, HINGE, 0, hinge + 1, 0)
                break


@apart
def _has_room(w: Pointer, t: int, p: int, c: int) -> bool:
    """Say whether an entry of a new colour can join a pattern."""
    for index in range(size(p) + 1):
        low, high = 0, size(p)
        for i in range(size(p)):
            side = allowed(w, t, colour(p, i), c) >> (index > i)
            if not side & 1:
                low = max(low, value(p, i) + 1)
            if not side & 4:
                high = min(high, value(p, i))
        for v in range(low, high + 1):
            q = inserted(p, index, c, v)
            if not has(w, L.GIVEN_INDEX, q) and not holds_another(w, L.GIVEN_INDEX, q):
                return True
    return False


@jit
def _add_rival(w: Pointer, end: int, p: int, rival: int) -> int:
    w[end], w[end + 1] = p, rival
    return end + 2


@jit
def _crowding_out(w: Pointer, t: int, c: int, end: int) -> int:
    """List the rivals of one entry, after the ``end`` of those so far. Return the new end."""
    single, near = entry(0, c, 0), 0
    for a in range(w[t + L.COLOURS]):
        if a != c and allowed(w, t, a, c):
            near |= 1 << a
        elif a != c:
            end = _add_rival(w, end, single, entry(0, a, 0))
    for a in range(w[t + L.COLOURS]):
        for b in range(w[t + L.COLOURS]):
            for rises in range(2 if near >> a & near >> b & 1 else 0):
                if fits(w, t, pair(a, b, rises)) and not _has_room(w, t, pair(a, b, rises), c):
                    end = _add_rival(w, end, single, pair(a, b, rises))
    for at in listed(w, t):
        p, times, index = w[at], 0, 0
        for i in range(size(p) if size(p) > 3 or p & BARS else 0):
            if colour(p, i) == c:
                times, index = times + 1, i
        if times == 1 and not _has_room(w, t, without(p, index), c):
            end = _add_rival(w, end, single, without(p, index))
    return end


@jit
def _list_rivals(w: Pointer, t: int) -> int:
    """Put pairs of a pattern and a rival in RIVALS, and return their end."""
    end = L.RIVALS
    make_index(w, t, L.GIVEN_INDEX)
    untie(w, L.MINGLING)
    for a in range(w[t + L.COLOURS]):
        end = _crowding_out(w, t, a, end)
        for b in range(a):
            if ones(allowed(w, t, a, b)) > 1:
                tie(w, L.MINGLING, 1 << a | 1 << b)
    for at in listed(w, t):
        p = w[at]
        untried = colours_of(p) if size(p) > 3 else 0
        while untried:
            group = w[L.MINGLING + lowest(untried)]
            untried &= ~group
            if colours_of(p) & ~group and size(only(p, group)) > 1:
                end = _add_rival(w, end, only(p, group), only(p, ~group))
    return end


@jit
def _best(w: Pointer, end: int) -> int:
    """Return the pattern whose rivals gain most. GAINS runs beside the index."""
    clear(w, L.INDEX, min((end - L.RIVALS) // 2, 4 * L.MOST_OBSTRUCTIONS))
    best = most = 0
    for at in range(L.RIVALS, end, 2):
        p, rival = w[at], w[at + 1]
        place = slot(w, L.INDEX, p)
        gain = w[L.GAINS + place - L.INDEX] if w[place] else 0
        is_apart = not w[L.MINGLING + colour(p, 0)] & colours_of(rival)
        gain += 1 << 4 * (8 - size(p) - size(rival)) + 2 * is_apart
        w[place], w[L.GAINS + place - L.INDEX] = p, gain
        if gain > most or (gain == most and p < best):
            best, most = p, gain
    return best


@jit
def _write_rivals(w: Pointer, best: int, end: int) -> None:
    start = stop = L.TEXTS + 1
    for at in range(L.RIVALS, end, 2):
        if w[at] == best:
            w[stop], stop = w[at + 1], stop + 1
    sort(w, start, stop)
    w[L.TEXTS], w[L.WRITTEN] = best, 1
    for at in range(start, stop):
        if w[at] != w[L.TEXTS + w[L.WRITTEN] - 1]:
            w[L.TEXTS + w[L.WRITTEN]] = w[at]
            w[L.WRITTEN] += 1


@apart
def write_union(w: Pointer, t: int) -> None:
    end = _list_rivals(w, t)
    if end == L.RIVALS:
        return
    _write_rivals(w, _best(w, end), end)
    count = w[L.WRITTEN]
    for case in range(3):  # without the pattern, without its rivals, and without both
        copy(w, t, L.FIRST)
        for at in range(L.TEXTS + (case == 1), L.TEXTS + (count if case else 1)):
            forbid(w, L.FIRST, w[at])
        minimise(w, L.FIRST)
        write_factors(w, L.FIRST, -1)
        close_case(w)
    note(w, L.MOVE, UNION, 0, 0, 0, 8 * count)
