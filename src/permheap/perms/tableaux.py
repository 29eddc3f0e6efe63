"""Young tableaux, as lists of rows, and the Robinson-Schensted correspondence."""

import random
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

from permheap.perms.oneline import OneLine
from permheap.runtime.budget import ticking

Rows = list[list[int]]


def insert(rows: Rows, value: int) -> int:
    """Insert a value by bumping, and return the row that has grown."""
    for number, row in enumerate(rows):
        at = bisect_left(row, value)
        if at == len(row):
            row.append(value)
            return number
        row[at], value = value, row[at]
    rows.append([value])
    return len(rows) - 1


def eject(rows: Rows, number: int) -> int:
    """Undo the insertion at which this row grew, and return its value."""
    value = rows[number].pop()
    for row in reversed(rows[:number]):
        at = bisect_left(row, value) - 1
        row[at], value = value, row[at]
    return value


def random_tableau(lengths: Sequence[int], rng: random.Random) -> Rows:
    """Return a uniform standard tableau, by the hook walk of Greene, Nijenhuis and Wilf."""
    left = list(lengths)
    rows = [[0] * length for length in lengths]
    for value in ticking(range(sum(lengths), 0, -1)):
        box, ends = rng.randrange(value), list(accumulate(left))
        row = bisect_right(ends, box)
        column = box - ends[row] + left[row]
        while True:
            arm = left[row] - 1 - column
            leg = sum(length > column for length in left[row + 1 :])
            if arm + leg == 0:
                break
            step = rng.randrange(arm + leg)
            if step < arm:
                column += 1 + step
            else:
                row += 1 + step - arm
        rows[row][column] = value
        left[row] -= 1
    return rows


def evacuated(rows: Rows) -> Rows:
    """Return Schützenberger's evacuation: the tableau of the reading word after a half turn."""
    size = sum(map(len, rows))
    found: Rows = []
    for row in rows:
        for value in ticking(reversed(row)):
            insert(found, size + 1 - value)
    return found


def permutation(inserted: Rows, recorded: Rows) -> OneLine:
    """Return the permutation with two standard tableaux. Its longest fall is their height.

    >>> permutation([[1, 3], [2]], [[1, 2], [3]])
    (2, 3, 1)
    """
    rows = [list(row) for row in inserted]
    row_of = {value: number for number, row in enumerate(recorded) for value in row}
    last_first = [eject(rows, row_of[value]) for value in ticking(range(len(row_of), 0, -1))]
    return tuple(reversed(last_first))
