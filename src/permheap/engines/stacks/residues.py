"""The recurrence for Av(12...d + 231) modulo one prime, by products of matrices.

A grade's *table* has a row for each state. Column 0 counts the ways to read all its values. Column
1 + s counts the ways to empty its top interval that use up its first band and leave the middle s.

To read a value of the top interval cuts it in two, which are emptied in turn. That is a product of
tables, and a convolution in the size of the interval. So tables are kept as polynomials in that
size, by their values at the points 0, 1, 2, ...

The entries are integers held as doubles. No sum reaches 2^53, so no operation rounds.
"""

from collections.abc import Iterator, Sequence
from math import isqrt

import numpy as np

from permheap.engines.stacks.states import Array, Grade, middles

_ENTRIES_AT_ONCE = 40_000  # so that their sums stay in the processor's cache
_FEWEST_POINTS = 4


def largest_modulus(d: int, last: int) -> int:
    """Return a modulus with which no sum is too large, if the ``last`` table is of this grade."""
    products = sum(middles(d, grade) for grade in range(last + 1))
    return 2 * isqrt((1 << 52) // products) - 4


def bytes_needed(d: int, last: int) -> int:
    """Return about the memory that one prime takes."""
    sizes = [middles(d, grade) for grade in range(last + 1)]
    return 8 * (last + 1) * (sum(size * (size + sizes[-1]) for size in sizes) + 8 * sizes[-1] ** 2)


class Residues:
    """Counts modulo a prime, to the size of the last of some ``grades``.

    It takes d moves to start a stack, so the last d grades need only column 0, and no products.
    """

    def __init__(self, d: int, grades: Sequence[Grade], prime: int) -> None:
        self._d, self._grades, self._prime = d, grades, prime
        self._last = last = max(len(grades) - 1 - d, 0)
        self._powers, self._differences, self._falling = self._interpolation(last + 1)
        # Each has a matrix from middles to middles for each point. The first are by grade, and the
        # second by the values outside the middle.
        self._firsts: list[Array] = []
        self._seconds = [
            np.zeros((last, middles(d, last - 1 - outside), 1 + middles(d, last - 1)))
            for outside in range(last)
        ]

    def _reduced(self, values: Array) -> Array:
        """Replace integers by residues, none much larger than half the prime."""
        multiples = np.rint(values * (1 / self._prime))
        multiples *= self._prime
        values -= multiples
        return values

    def _interpolation(self, count: int) -> tuple[Array, Array, Array]:
        """Return three matrices: from coefficients to values, from values to Newton's divided
        differences, and from those to coefficients."""
        powers, differences, falling = np.ones((count, count)), np.eye(count), np.eye(count)
        for j in range(1, count):
            powers[:, j] = self._reduced(powers[:, j - 1] * np.arange(count))
            earlier = differences[j - 1]
            step = self._reduced(np.roll(earlier, 1) - earlier) * pow(j, -1, self._prime)
            differences[j] = self._reduced(step)
            earlier = falling[:, j - 1]
            falling[:, j] = self._reduced(np.roll(earlier, 1) - (j - 1) * earlier)
        return powers, differences, falling

    def _times(self, matrix: Array, tables: Array) -> Array:
        """Combine tables along their first axis."""
        product = matrix @ tables.reshape(len(tables), -1)
        return self._reduced(product).reshape(-1, *tables.shape[1:])

    def _by_bands(self, grade: Grade, earlier: Array) -> Array:
        """Count what begins with a value of a band."""
        found = np.zeros((len(grade.tops), earlier.shape[1]))
        sums = np.zeros((len(earlier) + 1, earlier.shape[1]))
        for order, first, stop in grade.moves:
            np.cumsum(earlier[order], axis=0, out=sums[1:])
            found += sums[stop]
            found -= sums[first]
        return found

    def _by_the_top(self, number: int) -> Array:
        """Count what begins with a value of the top interval: by the rest of that, and the middle.

        A middle with the sum k leaves room for a polynomial of degree number - 1 - k, and so it
        needs only that many points and one.
        """
        d, size = self._d, middles(self._d, number - 1)
        values = np.zeros((number, size, 1 + size))
        at_once = max(_ENTRIES_AT_ONCE // size**2, _FEWEST_POINTS)
        for start in range(0, number, at_once):
            points = slice(start, min(start + at_once, number))
            needed = middles(d, number - 1 - start)
            for first, second in zip(self._firsts, reversed(self._seconds[:number])):
                left = first[points, :needed, 1:]
                _, height, width = left.shape
                values[points, :height] += left @ second[points, :width, : 1 + size]
        differences = self._times(self._differences[:number, :number], self._reduced(values))
        differences[np.add.outer(range(number), self._grades[number - 1].sums) >= number] = 0
        return self._times(self._falling[:number, :number], differences)

    def _keep(self, number: int, table: Array) -> None:
        """Keep the values of a table at all the points."""
        grade = self._grades[number]
        coefficients = np.zeros((number + 1, len(grade.sums), table.shape[1]))
        coefficients[grade.tops, grade.middles] = table
        values = self._times(self._powers[: self._last, : number + 1], coefficients)
        self._firsts.append(values)
        for total in range(number + 1):
            rows = slice(middles(self._d, total - 1) if total else 0, middles(self._d, total))
            self._seconds[number - total][:, rows, : table.shape[1]] = values[:, rows]

    def _table(self, number: int, earlier: Array) -> Array:
        grade = self._grades[number]
        found = self._by_bands(grade, earlier)
        has_top = grade.tops > 0
        found[has_top] += self._by_the_top(number)[grade.tops[has_top] - 1, grade.middles[has_top]]
        table = np.zeros((len(found), 1 + len(grade.sums)))
        table[:, : found.shape[1]] = self._reduced(found)
        table[~has_top, 1:] = 0  # an empty interval is emptied only by reading nothing
        is_all_middle = grade.sums[grade.middles] == number
        table[is_all_middle, 1 + grade.middles[is_all_middle]] = 1
        return table

    def __iter__(self) -> Iterator[int]:
        """Yield a residue of a(0), a(1), ..."""
        table = np.ones((1, 2))
        for number, grade in enumerate(self._grades):
            if number > self._last:
                table = self._reduced(self._by_bands(grade, table[:, :1]))
            elif number:
                self._keep(number - 1, table)
                table = self._table(number, table)
            yield int(table[-1, 0])
