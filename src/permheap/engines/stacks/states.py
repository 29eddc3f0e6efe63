"""The states of the recurrence for Av(12...d + 231), and the moves between them.

A permutation is read from the left. A *state* has the numbers of unread values in d *bands*, and
last in the top interval of a stack. Its *grade* is their sum. To read a value of a band is to keep
some of that band, and pass the others to the next place. docs/proofs.md has the argument.

A state's *middle* leaves out its first and last numbers. Middles are numbered by their sums.
"""

from functools import cache
from itertools import combinations_with_replacement
from math import comb
from typing import Any, NamedTuple

import numpy as np

Array = Any


def middles(d: int, most: int) -> int:
    """Count the middles whose sum is at most this."""
    return comb(most + d - 1, d - 1)


def _compositions(total: int, parts: int) -> Array:
    bars = np.array(list(combinations_with_replacement(range(total + 1), parts - 1)), np.int64)
    return np.diff(bars, axis=1, prepend=0, append=total)


def _ranks(rows: Array) -> Array:
    """Number rows in lexicographic order. Equal rows get one number."""
    ranks = np.zeros(len(rows), np.int64)
    for column in rows.T:
        ranks = np.unique(ranks * (column.max() + 1) + column, return_inverse=True)[1]
    return ranks


class Moves(NamedTuple):
    """The moves in one band. State i leads to ``order[first[i]:stop[i]]`` of the grade before."""

    order: Array
    first: Array
    stop: Array


def _moves(states: Array, earlier: Array, band: int) -> Moves:
    """A move keeps all numbers but two, and makes the first of those smaller."""
    both = np.concatenate([states, earlier])
    lines = _ranks(np.delete(both, [band, band + 1], axis=1)) * (int(states.max()) + 1)
    keys = lines + both[:, band]
    order = np.argsort(keys[len(states) :])
    first, stop = (
        np.searchsorted(keys[len(states) :][order], sought[: len(states)])
        for sought in (lines, keys)
    )
    return Moves(order, first, stop)


class Grade(NamedTuple):
    """The states of one grade, by their top intervals and the numbers of their middles.

    The last state has every value in the first band: it starts a permutation of this size.
    """

    tops: Array
    middles: Array
    sums: Array  # of each middle, in the order of their numbers
    moves: list[Moves]


def grades(d: int, last: int) -> list[Grade]:
    """Return the grades from 0 to the last."""
    states = cache(lambda grade: _compositions(grade, d + 1))
    found = []
    for grade in range(last + 1):
        middle = states(grade)[:, 1:-1]
        numbers = _ranks(np.column_stack([middle.sum(axis=1), middle]))
        sums = np.zeros(middles(d, grade), np.int64)
        sums[numbers] = middle.sum(axis=1)
        moves = [_moves(states(grade), states(grade - 1), band) for band in range(d) if grade]
        found.append(Grade(states(grade)[:, -1], numbers, sums, moves))
    return found
