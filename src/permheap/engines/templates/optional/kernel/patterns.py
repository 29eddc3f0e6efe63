"""Patterns as words, and sets of them."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.moves import COMPLEMENT, INVERSE, REVERSE
from permheap.runtime.compiler import Pointer, apart, highest, jit, low_product

ONES = 0x01010101010101
BARS, VALUES = ONES << 7, 7 * ONES
#: Four bits for each colour, which name the colour itself.
SAME = 0xEDCBA9876543210


@jit
def size(p: int) -> int:
    return (highest(p) >> 3) + 1


@jit
def colour(p: int, i: int) -> int:
    return (p >> 8 * i + 3 & 15) - 1


@jit
def value(p: int, i: int) -> int:
    return p >> 8 * i & 7


@jit
def entry(i: int, c: int, v: int) -> int:
    return 8 * (c + 1) + v << 8 * i


@jit
def bar(i: int) -> int:
    return 128 << 8 * i


@jit
def painted(p: int, i: int, c: int) -> int:
    """Give one entry another colour."""
    return p & ~(120 << 8 * i) | entry(i, c, 0)


@jit
def nibble(word: int, i: int) -> int:
    return word >> 4 * i & 15


@jit
def quadrant(p: int, centre: int, other: int) -> int:
    return (other > centre) + 2 * (value(p, other) > value(p, centre))


@jit
def pair(a: int, b: int, rises: int) -> int:
    return entry(0, a, 1 - rises) | entry(1, b, rises)


@jit
def colours_of(p: int) -> int:
    found = 0
    while p:
        found, p = found | 1 << colour(p, 0), p >> 8
    return found


@jit
def barred_in(p: int) -> int:
    found = 0
    while p & BARS:
        found, p = found | (p >> 7 & 1) << colour(p, 0), p >> 8
    return found


@apart
def _bar_passed_on(p: int, index: int) -> int:
    is_first = True
    for i in range(size(p)):
        if i != index and colour(p, i) == colour(p, index):
            if i < index:
                is_first = False
            elif is_first:
                return p & ~bar(i)
            else:
                return p | bar(i) if p & bar(index) else p
    return p


@jit
def without(p: int, index: int) -> int:
    if p & BARS:
        p = _bar_passed_on(p, index)
    left = (1 << 8 * index) - 1
    rest = p & left | p >> 8 & ~left
    return rest - ((rest & VALUES) + (7 - value(p, index)) * ONES >> 3 & ONES)


@jit
def inserted(p: int, index: int, c: int, v: int) -> int:
    p += (p & VALUES) + (8 - v) * ONES >> 3 & ONES >> 56 - 8 * size(p)
    left = (1 << 8 * index) - 1
    return p & left | (p & ~left) << 8 | entry(index, c, v)


@apart
def only(p: int, colours: int) -> int:
    for index in range(size(p) - 1, -1, -1):
        if not colours >> colour(p, index) & 1:
            p = without(p, index)
    return p


@jit
def turned(p: int, turn: int, new_colours: int) -> int:
    last, image = size(p) - 1, p & BARS
    for i in range(last + 1):
        x = last - i if turn & REVERSE else i
        y = last - value(p, i) if turn & COMPLEMENT else value(p, i)
        if turn & INVERSE:
            x, y = y, x
        image |= entry(x, nibble(new_colours, colour(p, i)), y)
    return image


@jit
def slot(w: Pointer, index: int, p: int) -> int:
    """Return the place in an index that has a pattern, or else is free for it."""
    mask = w[index]
    at = low_product(p, 0x1E3779B97F4A7C15) >> 44 & mask
    while w[index + 1 + at] != 0 and w[index + 1 + at] != p:
        at = at + 1 & mask
    return int(index + 1 + at)


@jit
def clear(w: Pointer, index: int, count: int) -> None:
    """Empty an index, and give it room for so many patterns."""
    w[index] = (4 << highest(count | 8)) - 1
    for at in range(index + 1, index + 2 + w[index]):
        w[at] = 0


@jit
def has(w: Pointer, index: int, p: int) -> bool:
    return bool(w[slot(w, index, p)])


@jit
def _has_with_fewer_bars(w: Pointer, index: int, p: int) -> bool:
    dropped = p & BARS
    while dropped:
        if has(w, index, p ^ dropped):
            return True
        dropped = dropped - 1 & p & BARS
    return False


@apart
def holds_another(w: Pointer, index: int, p: int) -> bool:
    """Say whether an index has a subpattern. Entries are dropped from the right, each set once."""
    if _has_with_fewer_bars(w, index, p):
        return True
    w[L.STACK], w[L.STACK + 1], top = p, size(p), L.STACK + 2
    while top > L.STACK:
        top -= 2
        p, droppable = w[top], w[top + 1]
        if size(p) > (2 if p & BARS else 3):
            for i in range(droppable):
                less = without(p, i)
                if has(w, index, less) or _has_with_fewer_bars(w, index, less):
                    return True
                if i:
                    w[top], w[top + 1], top = less, i, top + 2
    return False


@apart
def sort(w: Pointer, start: int, stop: int) -> None:
    """Shell's method."""
    gap = 1
    while 3 * gap + 1 < (stop - start) // 2:
        gap = 3 * gap + 1
    while gap:
        for at in range(start + gap, stop):
            word, hole = w[at], at
            while hole - gap >= start and w[hole - gap] > word:
                w[hole] = w[hole - gap]
                hole -= gap
            w[hole] = word
        gap //= 3
