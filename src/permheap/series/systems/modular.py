"""Series modulo a large number, and linear relations between them. All that is found is a guess.

A *relation* is a polynomial for each series. They are kept interleaved, as one polynomial.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from flint import fmpz_mod_poly_ctx, nmod_poly

from permheap.runtime.work import spend

Modular = Any  # a polynomial of FLINT's

SPARE = 8  # terms that a relation must predict
_SPARE_BITS = 8  # of the modulus, that a lifted number leaves unused
_SPARE_POINTS = 2
_MIXING = 0x2545F4914F6CDD1D  # a point at which different polynomials differ


class SmallModulus(Exception):
    """A relation holds, but its coefficients are too large to be told from their residues."""


class Ring:
    """Polynomials modulo a product of large primes. A division by chance never fails."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
        is_word = modulus < 1 << 64
        self.poly: Callable[[list[int]], Modular] = (
            partial(lambda n, terms: nmod_poly(terms, n), modulus)
            if is_word
            else fmpz_mod_poly_ctx(modulus)
        )
        #: The work for each coefficient, in adding a multiple of a polynomial.
        self.cost = 0.004 if is_word else 0.15

    def over(self, top: Any, bottom: Any) -> int:
        """Return a quotient of numbers."""
        return int(top) * pow(int(bottom), -1, self.modulus) % self.modulus

    def relation(self, series: Sequence[Modular], length: int) -> tuple[Modular, int] | None:
        """Return the simplest relation that holds below x^length, and the terms that it rests on.

        This is Beckermann and Labahn's basis of approximants. Each row cancels the terms so far.
        The one of least degree cancels the next term in the others, and is multiplied by x.
        """
        count = len(series)
        rests = [s.truncate(length) for s in series]
        rows = [self.poly([0] * i + [1]) for i in range(count)]
        order = list(range(count))  # by degree
        degrees = [0] * count
        if rests[0].is_zero():
            return rows[0], 0
        for k in range(length - SPARE):
            spend(count * (4 + self.cost * (length + k)))
            live = [(i, int(term)) for i in order if (term := rests[i][k]) != 0]
            if not live:
                continue
            pivot, inverse = live[0][0], self.over(1, live[0][1])
            for i, term in live[1:]:
                factor = term * inverse % self.modulus
                rests[i] -= rests[pivot] * factor
                rows[i] -= rows[pivot] * factor
                if rests[i].is_zero():
                    return rows[i], k + 1
            rests[pivot] = rests[pivot].left_shift(1).truncate(length)
            rows[pivot], degrees[pivot] = rows[pivot].left_shift(count), degrees[pivot] + 1
            order.sort(key=degrees.__getitem__)
        return None

    def normalised(self, relation: Modular, count: int) -> Modular | None:
        """Scale a relation so that its first polynomial starts with 1; None if that is zero."""
        first = next((c for c in relation.coeffs()[::count] if c != 0), None)
        return None if first is None else relation * self.over(1, first)

    def _denominator(
        self, samples: Iterator[tuple[int, Modular]]
    ) -> tuple[Modular, list[tuple[int, Modular]]] | None:
        """Read samples until they show a denominator, by the same method with points for terms."""
        one, zero = self.poly([1]), self.poly([])
        rows, degrees, seen, streak = [(one, zero), (zero, one)], [0, 0], [], [0, 0]
        for point, vector in samples:
            seen.append((point, vector))
            mixed = vector(_MIXING)
            misses = [bottom(point) * mixed - top(point) for bottom, top in rows]
            streak = [run + 1 if miss == 0 else 0 for run, miss in zip(streak, misses)]
            if max(streak) == _SPARE_POINTS:
                return rows[streak.index(_SPARE_POINTS)][0], seen
            pivot = min((i for i in (0, 1) if misses[i] != 0), key=degrees.__getitem__)
            factor, (bottom, top) = self.over(misses[1 - pivot], misses[pivot]), rows[pivot]
            rows[1 - pivot] = (
                rows[1 - pivot][0] - bottom * factor,
                rows[1 - pivot][1] - top * factor,
            )
            root = self.poly([-point, 1])
            rows[pivot], degrees[pivot] = (bottom * root, top * root), degrees[pivot] + 1
        return None

    def interpolated(self, samples: Iterator[tuple[int, Modular]]) -> list[Modular] | None:
        """Given a relation at points z, return one for all z, by its coefficients of 1, z, ..."""
        if (found := self._denominator(samples)) is None:
            return None
        bottom, seen = found
        bottom *= self.over(1, bottom.leading_coefficient())
        points, newton = [z for z, _ in seen], [vector * bottom(z) for z, vector in seen]
        spend(len(seen) ** 2 * (4 + self.cost * len(newton[0])))
        for step in range(1, len(seen)):
            for i in reversed(range(step, len(seen))):
                newton[i] = (newton[i] - newton[i - 1]) * self.over(1, points[i] - points[i - step])
        for step in reversed(range(len(seen) - 1)):
            for i in range(step, len(seen) - 1):
                newton[i] -= newton[i + 1] * points[step]
        return newton

    def _centred(self, residue: int) -> int:
        return (residue + self.modulus // 2) % self.modulus - self.modulus // 2

    def lifted(self, residues: Iterable[Any]) -> list[int]:
        """Return a multiple of a vector that has small integers. One entry must be small now."""
        vector, scale, bound = list(map(int, residues)), 1, self.modulus >> _SPARE_BITS
        most_scale = 1 << self.modulus.bit_length() // 3
        for entry in vector:
            if abs(self._centred(entry * scale)) > bound >> 2 * _SPARE_BITS:
                near = Fraction(entry * scale, self.modulus).limit_denominator(most_scale // scale)
                top = self._centred(entry * scale * near.denominator)
                if abs(top) * near.denominator < bound >> _SPARE_BITS:
                    scale *= near.denominator
        found = [self._centred(entry * scale) for entry in vector]
        if max(map(abs, found)) > bound:
            raise SmallModulus
        return found
