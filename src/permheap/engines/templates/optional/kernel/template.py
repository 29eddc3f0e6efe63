"""A template in the array."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.patterns import (
    BARS,
    barred_in,
    clear,
    colour,
    holds_another,
    nibble,
    quadrant,
    size,
    slot,
)
from permheap.engines.templates.optional.moves import LATER, MOST_LISTED, UPRIGHT
from permheap.runtime.compiler import Pointer, apart, jit

_RIGHT, _ABOVE = LATER


@jit
def later(axis: int) -> int:
    return _ABOVE if axis else _RIGHT


@jit
def allowed(w: Pointer, t: int, a: int, b: int) -> int:
    return nibble(w[t + L.ROWS + a], b)


@jit
def set_allowed(w: Pointer, t: int, a: int, b: int, quadrants: int) -> None:
    w[t + L.ROWS + a] = w[t + L.ROWS + a] & ~(15 << 4 * b) | quadrants << 4 * b


@jit
def is_before(w: Pointer, t: int, a: int, b: int, axis: int) -> bool:
    return not allowed(w, t, b, a) & later(axis)


@jit
def listed(w: Pointer, t: int) -> range:
    """Return the places of the obstructions."""
    return range(t + L.LIST, t + L.LIST + w[t + L.COUNT])


@jit
def every_colour(w: Pointer, t: int) -> int:
    return int((1 << w[t + L.COLOURS]) - 1 & ~w[t + L.EMPTY])


@apart
def barred(w: Pointer, t: int) -> int:
    found = 0
    for at in listed(w, t):
        found |= barred_in(w[at])
    return found


@jit
def copy_bare(w: Pointer, t: int, target: int) -> None:
    for i in range(L.LIST):
        w[target + i] = w[t + i]
    w[target + L.COUNT] = 0


@apart
def forbid(w: Pointer, t: int, p: int) -> None:
    """Forbid a pattern. Call ``minimise`` after the last."""
    if size(p) == 1:
        w[t + L.EMPTY] |= 1 << colour(p, 0)
    elif size(p) == 2 and not p & BARS:
        a, b = colour(p, 0), colour(p, 1)
        w[t + L.ROWS + a] &= ~(1 << 4 * b + quadrant(p, 0, 1))
        w[t + L.ROWS + b] &= ~(1 << 4 * a + quadrant(p, 1, 0))
    elif w[t + L.COUNT] == MOST_LISTED:
        w[L.IS_FULL] = 1
    else:
        w[t + L.LIST + w[t + L.COUNT]] = p
        w[t + L.COUNT] += 1


@apart
def copy(w: Pointer, t: int, target: int) -> None:
    for i in range(L.LIST + w[t + L.COUNT]):
        w[target + i] = w[t + i]


@jit
def fits_at(w: Pointer, t: int, p: int, j: int) -> bool:
    """Say whether an entry may lie where it does, from each entry before it."""
    row = w[t + L.ROWS + colour(p, j)]
    i = 0
    while i < j and row >> 4 * colour(p, i) + quadrant(p, j, i) & 1:
        i += 1
    return i == j


@jit
def fits(w: Pointer, t: int, p: int) -> bool:
    for j in range(size(p)):
        if w[t + L.EMPTY] >> colour(p, j) & 1 or not fits_at(w, t, p, j):
            return False
    return True


@apart
def make_index(w: Pointer, t: int, index: int) -> None:
    clear(w, index, w[t + L.COUNT])
    for at in listed(w, t):
        w[slot(w, index, w[at])] = w[at]


@apart
def minimise(w: Pointer, t: int) -> None:
    """Drop each obstruction that is repeated, or holds another."""
    clear(w, L.INDEX, w[t + L.COUNT])
    start = end = t + L.LIST
    for at in listed(w, t):
        p = w[at]
        if fits(w, t, p):
            place = slot(w, L.INDEX, p)
            if not w[place]:
                w[place], w[end], end = p, p, end + 1
    stop, end = end, start
    for at in range(start, stop):
        if not holds_another(w, L.INDEX, w[at]):
            w[end], end = w[at], end + 1
    w[t + L.COUNT] = end - start


@jit
def read_question(w: Pointer) -> None:
    """Make the template that is asked about."""
    t, colours = L.GIVEN, w[L.QUESTION] % UPRIGHT
    w[t + L.COLOURS], w[t + L.IS_UPRIGHT] = colours, w[L.QUESTION] // UPRIGHT
    w[t + L.EMPTY], w[t + L.COUNT] = 0, w[L.LENGTH] - 1 - colours
    for c in range(colours):
        w[t + L.ROWS + c], w[t + L.NAMES + c] = w[L.QUESTION + 1 + c], 4 * c
    for i in range(w[t + L.COUNT]):
        w[t + L.LIST + i] = w[L.QUESTION + 1 + colours + i]
