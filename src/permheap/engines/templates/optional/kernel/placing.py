"""Placing an extreme entry: every colour breaks into pieces, by quadrant from that entry."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.cutting import unroll
from permheap.engines.templates.optional.kernel.notes import close_case, in_order, note
from permheap.engines.templates.optional.kernel.patterns import (
    colour,
    painted,
    quadrant,
    size,
    without,
)
from permheap.engines.templates.optional.kernel.splitting import tie, untie, write_factors
from permheap.engines.templates.optional.kernel.template import (
    allowed,
    barred,
    fits_at,
    forbid,
    is_before,
    later,
    listed,
    minimise,
)
from permheap.engines.templates.optional.moves import (
    ANYWHERE,
    BLOCK,
    MOST_COLOURS,
    PLACE,
    placement,
)
from permheap.runtime.compiler import Pointer, apart, jit, lowest, ones

_placement = jit(placement)


@jit
def _quadrants_left(w: Pointer, t: int, code: int, own: int, c: int) -> int:
    """Return where a colour may lie, from a placed entry of the colour ``own``."""
    if not code >> 1 + c & 1:
        return allowed(w, t, own, c)
    beyond = later(code >> 16 & 1)
    return allowed(w, t, own, c) & (~beyond if code & 1 else beyond)


@jit
def _between(a: int, b: int) -> int:
    found = ANYWHERE
    for axis in range(2):
        if (a ^ b) >> axis & 1:
            found &= later(axis) if b >> axis & 1 else ~later(axis)
    return found


@jit
def _frame(w: Pointer, t: int, target: int, code: int, own: int) -> bool:
    """Number the pieces in the order of their names, and say whether they are few enough.

    PIECES has the number of each by colour and quadrant, or -1. PARENTS has their colours.
    """
    with_bars, names = barred(w, t), 0
    for c in range(w[t + L.COLOURS]):
        left = _quadrants_left(w, t, code, own, c)
        if with_bars >> c & 1 and ones(left) > 1:
            return False
        names |= left << (w[t + L.NAMES + c] & ~3)
    if ones(names) > MOST_COLOURS:
        return False
    for c in range(w[t + L.COLOURS]):
        for where in range(4):
            w[L.PIECES + 4 * c + where] = -1
            if _quadrants_left(w, t, code, own, c) >> where & 1:
                name = (w[t + L.NAMES + c] & ~3) + where
                piece = ones(names & ~(-1 << name))
                w[L.PIECES + 4 * c + where], w[L.PARENTS + piece] = piece, c
                w[target + L.NAMES + piece] = name
    w[target + L.COLOURS], w[target + L.IS_UPRIGHT] = ones(names), w[t + L.IS_UPRIGHT]
    w[target + L.EMPTY] = w[target + L.COUNT] = 0
    for a in range(ones(names)):
        row = 0
        for b in range(ones(names)):
            old = allowed(w, t, w[L.PARENTS + a], w[L.PARENTS + b])
            row |= (old & _between(w[target + L.NAMES + a], w[target + L.NAMES + b])) << 4 * b
        w[target + L.ROWS + a] = row
    return True


@jit
def _forbid_colourings(w: Pointer, target: int, p: int) -> None:
    """CHOICES has the next quadrant to try for each entry so far."""
    q, last, j, w[L.CHOICES] = p, size(p) - 1, 0, 0
    while j >= 0:
        if w[L.CHOICES + j] == 4:
            j -= 1
            continue
        piece = w[L.PIECES + 4 * colour(p, j) + w[L.CHOICES + j]]
        w[L.CHOICES + j] += 1
        if piece >= 0:
            q = painted(q, j, piece)
            if not fits_at(w, target, q, j):
                continue
            if j == last:
                forbid(w, target, q)
            else:
                j += 1
                w[L.CHOICES + j] = 0


@jit
def _forbid_rest(w: Pointer, target: int, p: int, index: int) -> None:
    q = painted(p, index, -1)
    for i in range(size(p)):
        if i != index:
            piece = w[L.PIECES + 4 * colour(p, i) + quadrant(p, index, i)]
            if piece < 0:
                return
            q = painted(q, i, piece)
    forbid(w, target, without(q, index))


@apart
def _break_up(w: Pointer, t: int, target: int, code: int, own: int) -> bool:
    if not _frame(w, t, target, code, own):
        return False
    for at in listed(w, t):
        _forbid_colourings(w, target, w[at])
    for at in listed(w, t):
        for index in range(size(w[at])):
            if colour(w[at], index) == own:
                _forbid_rest(w, target, w[at], index)
    minimise(w, target)
    return not w[L.IS_FULL]


@jit
def _write_block_cases(w: Pointer, t: int, code: int, own: int) -> bool:
    """The block takes the colour's number, and its two sides get new ones."""
    left, right = w[t + L.COLOURS], w[t + L.COLOURS] + 1
    if right >= MOST_COLOURS:
        return False
    unroll(w, t, L.FIRST, own, left + 1 | own + 1 << 4 | right + 1 << 8, 1 << own)
    w[L.FIRST + L.NAMES + left] = w[L.FIRST + L.NAMES + right] = 4 * own
    w[L.FIRST + L.NAMES + own] = BLOCK
    if not _break_up(w, L.FIRST, L.SECOND, code | 6 << left, own):
        return False
    on_left = on_right = 0
    for piece in range(w[L.SECOND + L.COLOURS]):
        on_left |= (w[L.PARENTS + piece] == left) << piece
        on_right |= (w[L.PARENTS + piece] == right) << piece
    sides = (on_left != 0) + (on_right != 0)
    for has_left in range(2 if on_left else 1):
        for has_right in range(2 if on_right else 1):
            empty = (0 if has_left else on_left) | (0 if has_right else on_right)
            write_factors(w, L.SECOND, ~empty)
            note(w, L.CASE, own, sides, has_left + has_right, 0, 0)
    return True


@apart
def write_placement(w: Pointer, t: int, code: int) -> None:
    among, with_bars = code >> 1 & 0x7FFF, barred(w, t)
    write_factors(w, t, ~among)
    close_case(w)
    for own in range(w[t + L.COLOURS]):
        if not among >> own & 1:
            continue
        if with_bars >> own & 1:
            is_made = _write_block_cases(w, t, code, own)
        else:
            is_made = _break_up(w, t, L.SECOND, code, own)
            if is_made:
                write_factors(w, L.SECOND, -1)
                note(w, L.CASE, own, 0, 0, 0, 0)
        if not is_made:
            w[L.NOTED] = 0
            return
    note(w, L.MOVE, PLACE + 8 * (code >> 16 & 1) + 16 * (code & 1), in_order(among), 0, 0, 0)


@apart
def _list_both_ends(w: Pointer, t: int, axis: int, among: int) -> None:
    for last in range(2):
        code, most = _placement(0, axis, among, last), 0
        for own in range(w[t + L.COLOURS]):
            pieces = 0
            for c in range(w[t + L.COLOURS] if among >> own & 1 else 0):
                pieces += ones(_quadrants_left(w, t, code, own, c))
            most = max(most, pieces)
        if most <= MOST_COLOURS:
            w[L.NOTES + w[L.NOTED]] = _placement(most, axis, among, last)
            w[L.NOTED] += 1


@apart
def list_placements(w: Pointer, t: int) -> None:
    """Here each note is one word, a code."""
    count = w[t + L.COLOURS]
    if w[t + L.IS_UPRIGHT]:
        w[L.NOTES], w[L.NOTED] = _placement(count + 1, 1, (1 << count) - 1, 0), 1
        return
    for axis in range(2):
        untie(w, L.GROUPS)
        for a in range(count):
            for b in range(a):
                if not is_before(w, t, a, b, axis) and not is_before(w, t, b, a, axis):
                    tie(w, L.GROUPS, 1 << a | 1 << b)
        for c in range(count):
            _list_both_ends(w, t, axis, 1 << c)
            if lowest(w[L.GROUPS + c]) == c and ones(w[L.GROUPS + c]) > 1:
                _list_both_ends(w, t, axis, w[L.GROUPS + c])
