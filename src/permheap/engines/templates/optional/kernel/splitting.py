"""Splitting a template into independent parts, and putting each in its usual form."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.notes import note
from permheap.engines.templates.optional.kernel.patterns import (
    BARS,
    VALUES,
    colour,
    colours_of,
    size,
    sort,
    turned,
)
from permheap.engines.templates.optional.kernel.template import (
    allowed,
    every_colour,
    is_before,
    listed,
)
from permheap.engines.templates.optional.moves import UPRIGHT
from permheap.runtime.compiler import Pointer, apart, jit, low_product, lowest, ones

_WORD = (1 << 63) - 1


@jit
def _mix(number: int) -> int:
    number = low_product(number, 0x1E3779B97F4A7C15) & _WORD
    return (low_product(number ^ number >> 29, 0x3F58476D1CE4E5B9) & _WORD) >> 15


@jit
def untie(w: Pointer, groups: int) -> None:
    for c in range(16):
        w[groups + c] = 1 << c


@apart
def tie(w: Pointer, groups: int, colours: int) -> None:
    if colours and colours & ~w[groups + lowest(colours)]:
        joined = 0
        while colours:
            joined |= w[groups + lowest(colours)]
            colours &= ~joined
        for c in range(16):
            if joined >> c & 1:
                w[groups + c] = joined


@apart
def tie_up(w: Pointer, t: int, groups: int, colours: int, ignored: int) -> None:
    """Group some colours as a split must. An obstruction may also have the ``ignored``."""
    count, first = w[t + L.COLOURS], groups + lowest(colours)
    untie(w, groups)
    for a in range(count):
        loose = 1 << a
        for b in range(a):
            loose |= (ones(allowed(w, t, a, b)) != 1) << b
        if colours >> a & 1:
            tie(w, groups, loose & colours)
    for at in listed(w, t):
        if w[first] == colours:
            return
        if not colours_of(w[at]) & ~(colours | ignored):
            tie(w, groups, colours_of(w[at]) & colours)
    for axis in range(2):
        for a in range(count):
            for b in range(count):
                if colours >> a & colours >> b & 1 and not is_before(w, t, b, a, axis):
                    for c in range(count):
                        is_between = is_before(w, t, b, c, axis) and is_before(w, t, c, a, axis)
                        if colours >> c & 1 and is_between:
                            tie(w, groups, 1 << a | 1 << b | 1 << c)


@jit
def _slopes(w: Pointer, t: int, i: int, j: int) -> int:
    """Return 1 if one kept colour may rise to another, plus 2 if it may fall."""
    quadrants = allowed(w, t, w[L.KEPT + i], w[L.KEPT + j])
    return quadrants >> 3 | quadrants & 2


@jit
def _size(w: Pointer, t: int, count: int, stop: int) -> int:
    found = count
    for i in range(count):
        for j in range(count):
            row = L.TRIPLES + 16 * _slopes(w, t, i, j)
            for k in range(count if row != L.TRIPLES else 0):
                found += w[row + 4 * _slopes(w, t, i, k) + _slopes(w, t, j, k)]
    for at in range(L.QUESTION, stop):
        found -= size(w[at]) == 3 and not w[at] & BARS
    return found


@jit
def _sign(w: Pointer, t: int, count: int, turn: int) -> int:
    """Find the signatures of the kept colours under a turn, and return their sum."""
    total = 0
    for i in range(count):
        signature = 0
        for j in range(count):
            where = w[L.TURNED + 16 * turn + allowed(w, t, w[L.KEPT + i], w[L.KEPT + j])]
            signature += _mix(64 * w[L.OWN + w[L.KEPT + j]] + 16 * (i == j) + where + 1)
        w[L.SIGNATURES + 16 * turn + i] = _mix(signature)
        total += _mix(signature)
    w[L.SIGNATURES + 16 * turn + 15] = total
    return total


@apart
def _put_in_order(w: Pointer, count: int, signatures: int) -> bool:
    """Sort the kept colours into ORDER, and say whether two have one signature."""
    has_tie = False
    for i in range(count):
        before = 0
        for j in range(count):
            if w[signatures + j] != w[signatures + i]:
                before += w[signatures + j] < w[signatures + i]
            elif j != i:
                has_tie = True
                is_same = w[L.PLACES + j] == w[L.PLACES + i]
                before += j < i if is_same else w[L.PLACES + j] < w[L.PLACES + i]
        w[L.ORDER + before] = w[L.KEPT + i]
    return has_tie


@jit
def _numbering(w: Pointer, colours: int, count: int) -> int:
    numbers = 0
    for i in range(count):
        numbers |= i << 4 * w[colours + i]
    return numbers


@jit
def _order(w: Pointer, count: int, turn: int, stop: int) -> None:
    signatures = L.SIGNATURES + 16 * turn
    for i in range(count):
        w[L.PLACES + i] = 0
    if _put_in_order(w, count, signatures):
        numbers = _numbering(w, L.KEPT, count)
        for at in range(L.QUESTION, stop):
            p = turned(w[at], turn, numbers)
            whole = p & VALUES
            for i in range(size(p)):
                whole = _mix(whole + w[signatures + colour(p, i)])
            for i in range(size(p)):
                w[L.PLACES + colour(p, i)] += _mix(whole + i)
        _put_in_order(w, count, signatures)


@jit
def _write_form(w: Pointer, t: int, count: int, turn: int, stop: int) -> None:
    """Write two words of names and then a text, in FORM."""
    w[L.FORM] = w[L.FORM + 1] = 0
    w[L.FORM + 2] = count + UPRIGHT * w[t + L.IS_UPRIGHT]
    for i in range(count):
        row, a = 0, w[L.ORDER + i]
        for j in range(count):
            row |= w[L.TURNED + 16 * turn + allowed(w, t, a, w[L.ORDER + j])] << 4 * j
        w[L.FORM + 3 + i] = row
        w[L.FORM + i // 8] |= w[t + L.NAMES + a] << 8 * (i % 8)
    numbers, start = _numbering(w, L.ORDER, count), L.FORM + 3 + count
    for i in range(stop - L.QUESTION):
        w[start + i] = turned(w[L.QUESTION + i], turn, numbers)
    sort(w, start, start + stop - L.QUESTION)


@jit
def _gather(w: Pointer, t: int, colours: int) -> int:
    """List some colours in KEPT, and their obstructions in QUESTION. Return the end of those."""
    count, stop = 0, L.QUESTION
    for c in range(w[t + L.COLOURS]):
        if colours >> c & 1:
            w[L.KEPT + count], w[L.OWN + c], count = c, 0, count + 1
    for at in listed(w, t):
        p = w[at]
        if not colours_of(p) & ~colours:
            w[stop], stop = p, stop + 1
            for i in range(size(p)):
                w[L.OWN + colour(p, i)] += 1 << 7 * (size(p) - 2)
    return stop


@apart
def _write_part(w: Pointer, t: int, colours: int) -> None:
    count, stop, bars = ones(colours), _gather(w, t, colours), 0
    for at in range(L.QUESTION, stop):
        bars |= w[at] & BARS
    turns, least = 1 if bars or w[t + L.IS_UPRIGHT] else 8, _WORD
    for turn in range(turns):
        least = min(least, _sign(w, t, count, turn))
    start, length, best = L.TEXTS + w[L.WRITTEN], 3 + count + stop - L.QUESTION, -1
    for turn in range(turns):
        if w[L.SIGNATURES + 16 * turn + 15] == least:
            _order(w, count, turn, stop)
            _write_form(w, t, count, turn, stop)
            i = 2
            while best >= 0 and i < length - 1 and w[L.FORM + i] == w[start + i]:
                i += 1
            if best < 0 or w[L.FORM + i] < w[start + i]:
                best = turn
                for i in range(length):
                    w[start + i] = w[L.FORM + i]
    first, w[L.WRITTEN] = w[L.WRITTEN], w[L.WRITTEN] + length
    note(w, L.PART, 8 * first, 8 * w[L.WRITTEN], best, _size(w, t, count, stop), 0)


@apart
def is_one_part(w: Pointer, t: int, colours: int) -> bool:
    colours &= every_colour(w, t)
    tie_up(w, t, L.GROUPS, colours, 0)
    return bool(w[L.GROUPS + lowest(colours)] == colours)


@apart
def write_factors(w: Pointer, t: int, colours: int) -> None:
    """Write the parts of a template in which all but some colours are empty."""
    colours &= every_colour(w, t)
    if colours:
        tie_up(w, t, L.GROUPS, colours, 0)
    while colours:
        group = w[L.GROUPS + lowest(colours)]
        _write_part(w, t, group)
        colours &= ~group
