"""Writing an answer."""

from permheap.engines.templates.optional.kernel import layout as L
from permheap.runtime.compiler import Pointer, apart, jit, lowest


@jit
def note(w: Pointer, tag: int, a: int, b: int, c: int, d: int, e: int) -> None:
    at = L.NOTES + w[L.NOTED]
    w[at], w[at + 1], w[at + 2], w[at + 3], w[at + 4], w[at + 5] = tag, a, b, c, d, e
    w[L.NOTED] += L.NOTE_WORDS


@apart
def in_order(colours: int) -> int:
    """Return a set of colours as a list, with four bits for each."""
    packed = shift = 0
    while colours:
        packed |= lowest(colours) + 1 << shift
        colours, shift = colours & colours - 1, shift + 4
    return packed


@jit
def close_case(w: Pointer) -> None:
    """End a case that places no entry."""
    note(w, L.CASE, -1, 0, 0, 0, 0)


@jit
def close_move(w: Pointer, kind: int, axis: int, colours: int, plain: int) -> None:
    """End a move that has one case. ``colours`` is a list, and ``plain`` a set."""
    close_case(w)
    note(w, L.MOVE, kind + 8 * axis, colours, in_order(plain), 0, 0)
    w[L.MOVES] += 1
