"""Words in a Coxeter group: whether one is reduced, and whether it is fully commutative."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from permheap.heaps.diagrams import Diagram, Word
from permheap.runtime.budget import tick

#: (a, b) is a + b phi, where phi is the golden ratio.
Number = tuple[int, int]
#: An element w, by Eriksson's numbers game: the number of s is negative if w s is shorter than w.
Position = tuple[Number, ...]

neighbours = cache(Diagram.neighbours)


def is_negative(number: Number) -> bool:
    """Say whether a + b phi < 0. Twice it is (2a + b) + b sqrt(5)."""
    plain, root = 2 * number[0] + number[1], number[1]
    return plain * abs(plain) + 5 * root * abs(root) < 0


def times(diagram: Diagram, position: Position, s: int) -> Position:
    """Return the position of w s."""
    (a, b), after = position[s], list(position)
    after[s] = -a, -b
    for t, m in neighbours(diagram, s).items():
        if t < len(after):
            if m == 5:
                gain = b, a + b  # times phi
            elif m == 4 and s < t:
                gain = 2 * a, 2 * b
            else:
                gain = a, b
            after[t] = after[t][0] + gain[0], after[t][1] + gain[1]
    return tuple(after)


def position_of(diagram: Diagram, word: Iterable[int], rank: int) -> Position:
    """Return the position of a word's product."""
    position: Position = ((1, 0),) * rank
    for s in word:
        tick()
        position = times(diagram, position, s)
    return position


def first_undoing(diagram: Diagram, word: Word) -> int | None:
    """Return the index of the first letter that shortens the product; None if it is reduced."""
    position = position_of(diagram, (), max(word, default=0) + 1)
    for at, s in enumerate(word):
        tick()
        if is_negative(position[s]):
            return at
        position = times(diagram, position, s)
    return None


def word_of(diagram: Diagram, position: Position) -> Word:
    """Return a reduced word for a position."""
    backwards = []
    while (s := next((s for s, n in enumerate(position) if is_negative(n)), None)) is not None:
        tick()
        backwards.append(s)
        position = times(diagram, position, s)
    return tuple(reversed(backwards))


class Gap(NamedTuple):
    """What lies above a column's last entry: nothing, or ``alone`` one entry of that neighbour.

    That entry ends a convex alternating chain of so many entries.
    """

    alone: int | None = None
    chain: int = 1


#: The columns whose last gap holds fewer than two entries. That is all that the future depends on.
Gaps = frozenset[tuple[int, Gap]]


def with_letter(diagram: Diagram, gaps: Gaps, s: int, checked: bool = True) -> Gaps | None:
    """Add a letter to a fully commutative heap; None if it then is not [Ste96].

    It is not if a gap is empty, or m entries alternate with each alone in its gap. A column that
    is not ``checked`` will have its gaps filled later.
    """
    after, near = dict(gaps), neighbours(diagram, s)
    own = after.get(s) if checked else None
    if own and (own.alone is None or own.chain + 1 >= near[own.alone]):
        return None
    for t in near.keys() & after.keys():
        if after.pop(t).alone is None:
            after[t] = Gap(s, own.chain + 1 if own and own.alone == t else 2)
    after[s] = Gap()
    return frozenset(after.items())


def is_fully_commutative(diagram: Diagram, word: Word) -> bool:
    """Say whether a word is reduced, and no commutation of it allows a braid move."""
    gaps: Gaps | None = frozenset()
    for s in word:
        tick()
        if gaps is None or (gaps := with_letter(diagram, gaps, s)) is None:
            return False
    return True
