"""The bijection from Av(12...t + R) to Av(t...21 + R), and back. See docs/proofs.md.

The entries with a suffix to their north-east fill a board. Along its border the Robinson-Schensted
shape gains or loses a box at each step. To transpose every shape is to swap, in each rectangle, the
longest rise and the longest fall.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from permheap.perms import tableaux
from permheap.perms.oneline import OneLine, identity, reverse, standardize
from permheap.perms.patterns import avoids, longest_increasing
from permheap.runtime.budget import tick, ticking


def _holds(values: Sequence[int], pattern: OneLine) -> bool:
    tick()
    if pattern == reverse(identity(len(pattern))):
        return longest_increasing(values[::-1]) >= len(pattern)
    return not avoids(standardize(values), [pattern])


def _heights(w: OneLine, suffix: OneLine) -> list[int]:
    """For each position, return the highest value that has the suffix to its north-east, or 0."""
    if not suffix:
        return [len(w)] * len(w)
    if suffix[0] == 1:  # an entry, with the rest to its own north-east
        rest = _heights(w, tuple(value - 1 for value in suffix[1:]))
        under = [value - 1 if value <= height else 0 for value, height in zip(w, rest)]
        return list(accumulate(reversed(under[1:]), max, initial=0))[::-1]
    heights, height = [], len(w)
    for position in range(len(w)):
        while height and not _holds([v for v in w[position + 1 :] if v > height], suffix):
            height -= 1
        heights.append(height)
    return heights


class _Change(NamedTuple):
    """A step along the border: the box that comes with a position, or goes with a value."""

    column: int
    position: int | None = None
    value: int | None = None


def _along_the_border(w: OneLine, heights: Sequence[int]) -> list[_Change]:
    positions = [i for i, value in enumerate(w) if value <= heights[i]]
    values = sorted(w[i] for i in positions)
    rows: tableaux.Rows = []
    changes = []
    for position, next_height in ticking(zip(positions, [*(heights[i] for i in positions[1:]), 0])):
        row = tableaux.insert(rows, w[position])
        changes.append(_Change(len(rows[row]) - 1, position=position))
        for value in reversed(values[bisect_left(values, next_height + 1) :]):
            ending = next(row for row in rows if row and row[-1] == value)
            ending.pop()
            changes.append(_Change(len(ending), value=values.pop()))
    return changes


def exchanged(w: OneLine, suffixes: Sequence[OneLine]) -> OneLine:
    """Return the image of w. It is an involution if w is, and the suffixes hold their inverses.

    >>> exchanged((1, 2, 3, 4), [(1,)])
    (3, 2, 1, 4)
    """
    heights = [max(column) for column in zip(*(_heights(w, suffix) for suffix in suffixes))]
    image = list(w)
    transposed: tableaux.Rows = [[] for _ in w]
    for column, position, value in ticking(reversed(_along_the_border(w, heights))):
        if position is not None:
            image[position] = tableaux.eject(transposed, column)
        elif value is not None:
            transposed[column].append(value)
    return tuple(image)
