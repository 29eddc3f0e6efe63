"""Cuts: some colours are copies of one, which lines cut apart.

A list of ``copies`` has four bits for each, from 1.
"""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.notes import close_move
from permheap.engines.templates.optional.kernel.patterns import (
    BARS,
    SAME,
    bar,
    barred_in,
    colour,
    colours_of,
    has,
    nibble,
    painted,
    pair,
    size,
    turned,
    value,
)
from permheap.engines.templates.optional.kernel.splitting import is_one_part, write_factors
from permheap.engines.templates.optional.kernel.template import (
    allowed,
    barred,
    copy,
    copy_bare,
    fits,
    forbid,
    is_before,
    later,
    listed,
    make_index,
    minimise,
    set_allowed,
)
from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    CUT,
    INVERSE,
    MOST_MOVES,
    UNBAR,
)
from permheap.runtime.compiler import Pointer, apart, highest, jit, ones


@jit
def _length(copies: int) -> int:
    return (highest(copies) >> 2) + 1


@jit
def _as_set(copies: int) -> int:
    found = 0
    for i in range(_length(copies)):
        found |= 1 << nibble(copies, i) - 1
    return found


@jit
def _share_out(w: Pointer, target: int, p: int, c: int, copies: int, plain: int) -> None:
    """Forbid each way to give the entries of a colour to its copies. CHOICES counts through."""
    count, last = 0, _length(copies) - 1
    for i in range(size(p)):
        if colour(p, i) == c:
            w[L.CHOICES + count], count = 0, count + 1
    while True:
        q, seen, before = p, 0, -1
        for i in range(size(p)):
            if colour(p, i) == c:
                chosen = nibble(copies, w[L.CHOICES + seen]) - 1
                q = painted(q if chosen == before else q & ~bar(i), i, chosen)
                seen, before = seen + 1, chosen
        if not barred_in(q) & plain:
            forbid(w, target, q)
        raised = count - 1
        while raised >= 0 and w[L.CHOICES + raised] == last:
            raised -= 1
        if raised < 0:
            return
        w[L.CHOICES + raised] += 1
        for i in range(raised + 1, count):
            w[L.CHOICES + i] = w[L.CHOICES + raised]


@apart
def unroll(w: Pointer, t: int, target: int, c: int, copies: int, plain: int) -> None:
    """Cut a colour into copies, of which it is one. The others are new, or were empty."""
    chain = _as_set(copies)
    copy_bare(w, t, target)
    w[target + L.COLOURS] = max(w[t + L.COLOURS], highest(chain) + 1)
    w[target + L.EMPTY] &= ~chain
    for a in range(w[target + L.COLOURS]):
        w[target + L.ROWS + a] = 0
        for b in range(w[target + L.COLOURS]):
            old = allowed(w, t, c if chain >> a & 1 else a, c if chain >> b & 1 else b)
            set_allowed(w, target, a, b, old)
    for j in range(_length(copies)):
        for i in range(j):
            a, b = nibble(copies, i) - 1, nibble(copies, j) - 1
            set_allowed(w, target, a, b, allowed(w, t, c, c) & later(0))
            set_allowed(w, target, b, a, allowed(w, t, c, c) & ~later(0))
    for at in listed(w, t):
        _share_out(w, target, w[at], c, copies, plain)
    minimise(w, target)


@apart
def _image(p: int, chain: int, first: int) -> int:
    image, before = p, -1
    for i in range(size(p)):
        if chain >> colour(p, i) & 1:
            image = painted(image, i, first)
            if before >= 0 and before != colour(p, i):
                image |= bar(i)
            before = colour(p, i)
    return image


@jit
def _merge(w: Pointer, t: int, target: int, copies: int) -> None:
    chain, first, second = _as_set(copies), nibble(copies, 0) - 1, nibble(copies, 1) - 1
    copy_bare(w, t, target)
    w[target + L.EMPTY] = chain & ~(1 << first)
    for at in listed(w, t):
        forbid(w, target, _image(w[at], chain, first))
    for rises in range(2):
        if not fits(w, t, pair(first, second, rises)):
            forbid(w, target, _image(pair(first, second, rises), chain, first))
    minimise(w, target)


@apart
def _are_alike(w: Pointer, t: int, copies: int, axis: int) -> bool:
    chain, first = _as_set(copies), nibble(copies, 0) - 1
    own, between = allowed(w, t, first, first), allowed(w, t, first, nibble(copies, 1) - 1)
    if between & ~(own & later(axis)):
        return False
    for j in range(1, _length(copies)):
        b = nibble(copies, j) - 1
        if allowed(w, t, b, b) != own:
            return False
        for i in range(j):
            a = nibble(copies, i) - 1
            if allowed(w, t, a, b) != between or (not between and a > b):
                return False
        for c in range(w[t + L.COLOURS]):
            if not chain >> c & 1 and allowed(w, t, b, c) != allowed(w, t, first, c):
                return False
    return True


@jit
def _is_cut(w: Pointer, t: int, a: int, b: int, axis: int) -> bool:
    if allowed(w, t, a, b) != allowed(w, t, a, a) & later(axis):
        return False
    found = 0
    for at in listed(w, t):
        p = w[at]
        if colours_of(p) >> b & 1:
            continue
        found += 1
        for line in range(size(p) - 1, -1, -1):
            for i in range(size(p)):
                if (value(p, i) if axis else i) == line and colour(p, i) == a:
                    p, found = painted(p, i, b), found + 1
                    if not has(w, L.GIVEN_INDEX, p):
                        return False
    return bool(found == w[t + L.COUNT])


@apart
def write_cuts(w: Pointer, t: int) -> None:
    with_bars, count = barred(w, t), w[t + L.COLOURS]
    make_index(w, t, L.GIVEN_INDEX)
    for axis in range(2):
        for a in range(count):
            for b in range(count):
                copies = a + 1 | b + 1 << 4
                if a == b or with_bars & _as_set(copies) or w[L.MOVES] == MOST_MOVES:
                    continue
                is_cut = _are_alike(w, t, copies, axis) and _is_cut(w, t, a, b, axis)
                if is_cut and is_one_part(w, t, ~(1 << b)):
                    write_factors(w, t, ~(1 << b))
                    close_move(w, CUT, axis, copies, 0)


@jit
def _is_same(w: Pointer, t: int, other: int) -> bool:
    for a in range(w[t + L.COLOURS]):
        if w[t + L.ROWS + a] != w[other + L.ROWS + a]:
            return False
    make_index(w, t, L.GIVEN_INDEX)
    common = 0
    for at in listed(w, other):
        common += has(w, L.GIVEN_INDEX, w[at])
    return bool(common == w[t + L.COUNT] == w[other + L.COUNT])


@apart
def _try_chain(w: Pointer, t: int, copies: int, axis: int, with_bars: int) -> None:
    if w[L.MOVES] == MOST_MOVES or not _are_alike(w, t, copies, 0):
        return
    first, plain, w[L.IS_FULL] = nibble(copies, 0) - 1, _as_set(copies) & ~with_bars, 0
    _merge(w, t, L.FIRST, copies)
    if barred(w, L.FIRST) >> first & 1:
        unroll(w, L.FIRST, L.SECOND, first, copies, plain)
        if not w[L.IS_FULL] and _is_same(w, t, L.SECOND) and is_one_part(w, L.FIRST, -1):
            write_factors(w, L.FIRST, -1)
            close_move(w, BARRED_CUT, axis, copies, plain)


@apart
def _followers(w: Pointer, t: int, a: int) -> int:
    """Return the colours after one that have as many obstructions of their own, of each size."""
    found = 0
    for b in range(w[t + L.COLOURS]):
        if a != b and is_before(w, t, a, b, 0) and w[L.SIZES + a] == w[L.SIZES + b]:
            found |= 1 << b
    return found


@jit
def _try_chains(w: Pointer, t: int, axis: int, with_bars: int) -> None:
    """Chains have at most four colours."""
    every = range(w[t + L.COLOURS])
    for a in every:
        after_a = _followers(w, t, a)
        for b in every:
            two = a + 1 | b + 1 << 4
            if after_a >> b & 1 and with_bars & _as_set(two):
                _try_chain(w, t, two, axis, with_bars)
            elif after_a >> b & 1:
                after_b = after_a & _followers(w, t, b) & ~with_bars
                for c in every:
                    if after_b >> c & 1:
                        _try_chain(w, t, two | c + 1 << 8, axis, with_bars)
                        after_c = after_b & _followers(w, t, c)
                        for d in every:
                            if after_c >> d & 1:
                                _try_chain(w, t, two | c + 1 << 8 | d + 1 << 12, axis, with_bars)


@apart
def write_barred_cuts(w: Pointer, t: int) -> None:
    with_bars, count = barred(w, t), w[t + L.COLOURS]
    for c in range(count):
        w[L.SIZES + c] = 0
    for at in listed(w, t):
        if ones(colours_of(w[at])) == 1 and not w[at] & BARS:
            w[L.SIZES + colour(w[at], 0)] += 1 << 12 * (size(w[at]) - 3)
    for axis in range(1 if with_bars or w[t + L.IS_UPRIGHT] else 2):
        copy(w, t, L.LYING)
        if axis:
            for a in range(count):
                for b in range(count):
                    set_allowed(w, L.LYING, a, b, w[L.TURNED + 16 * INVERSE + allowed(w, t, a, b)])
            for at in listed(w, L.LYING):
                w[at] = turned(w[at], INVERSE, SAME)
        _try_chains(w, L.LYING, axis, with_bars)


@apart
def write_unbarrings(w: Pointer, t: int) -> None:
    with_bars = barred(w, t)
    for c in range(w[t + L.COLOURS]):
        if with_bars >> c & 1:
            copy_bare(w, t, L.FIRST)
            for at in listed(w, t):
                if not barred_in(w[at]) >> c & 1:
                    forbid(w, L.FIRST, w[at])
            write_factors(w, L.FIRST, -1)
            close_move(w, UNBAR, 0, 0, 1 << c)
