"""Guessing every unknown of a system with one catalyst, from its terms modulo a prime.

The series at u = 0 give a field K. An unknown is then rational in u over K, or needs square roots
of polynomials in u too.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from permheap.series.systems.expansion import Expansion
from permheap.series.systems.field import Element, Field, Guessed
from permheap.series.systems.lines import (
    Line,
    as_fraction,
    odd_part,
    plus,
    square_root,
    times,
    trimmed,
)
from permheap.series.systems.modular import SPARE, Laurent, NoGuess, combination, constant, modular
from permheap.verify.shared.tower import ONE, G, Poly, Ratio, U, total

_POWERS = 40  # of u, that are looked at
_IRREGULAR = 4  # a relation may leave a polynomial of so much higher a degree in u
#: The degrees in u and in x of a relation's coefficients, in the order in which they are tried.
_ANSATZES = sorted(product(range(8), (2, 5, 10, 18)), key=lambda s: (s[0] + 1) * (s[1] + 1))
_MOST_UNKNOWNS = 1000  # in one linear system
_MOST_ROOTS = 2
_SPARE = 25  # equations beyond the unknowns
_SURPLUS = 1.2  # equations for each unknown, at a first look

Ansatz = tuple[int, int]


class Guess(NamedTuple):
    """Generators of K; then the squares of the roots that follow them; and each unknown."""

    generators: list[Guessed]
    squares: list[Ratio]
    values: list[Ratio]


def _exact(p: Sequence[Element]) -> Poly:
    return sum(c.exact * U**k for k, c in enumerate(p))


def _series(p: Sequence[Element]) -> Line:
    return [c.series for c in p]


class _Roots:
    """The square roots found so far, and the products of their subsets."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self.squares: list[Ratio] = []
        self._products: list[tuple[Poly, Line]] = []

    def in_u(self, p: Line) -> Ratio:
        """Write a polynomial in u exactly."""
        return total(self.field.express(c) * Ratio(U**k) for k, c in enumerate(p))

    def _solve(
        self, lines: Sequence[Line], ansatz: Ansatz, powers: range, terms: int
    ) -> list[list[int]] | None:
        """Return a combination of lines that lacks these powers of u, to so many terms in x."""
        degree, highest = ansatz
        used = range(powers.start - degree, powers.stop)
        scaled = [
            [{k: line[k].cut(terms) * b.series for k in used} for b in self.field.basis]
            for line in lines
        ]
        columns = [
            [multiple[k - shift] for k in powers]
            for multiples in scaled
            for shift in range(degree + 1)
            for multiple in multiples
        ]
        spans = [(min(s.order for s in row), min(s.end for s in row)) for row in zip(*columns)]
        vectors = [
            [s.terms(a, b) for s, (a, b) in zip(column, spans) if a < b] for column in columns
        ]
        return combination(vectors, highest)

    def _relation(self, lines: Sequence[Line], ansatz: Ansatz) -> list[list[Element]] | None:
        """Return polynomials in u over K, of this ansatz, that combine lines to a polynomial."""
        (degree, highest), basis = ansatz, self.field.basis
        width = len(lines) * (degree + 1)
        unknowns = width * len(basis) * (highest + 1)
        powers = range(degree + _IRREGULAR, min(_POWERS, width + 2 * degree + _IRREGULAR + 2))
        room = sum(lines[0][k - degree].length for k in powers)
        if unknowns > min(room - _SPARE, _MOST_UNKNOWNS):
            return None
        # Most ansatzes fail, and a few terms more than the unknowns are enough to show that.
        few = math.ceil(_SURPLUS * unknowns / len(powers)) + highest + SPARE
        found = self._solve(lines, ansatz, powers, few)
        if not (found := found and self._solve(lines, ansatz, powers, 2 * few)):
            return None
        flat = [
            self.field.combined(found[i : i + len(basis)]) for i in range(0, len(found), len(basis))
        ]
        return [flat[i : i + degree + 1] for i in range(0, width, degree + 1)]

    def express(self, line: Line, ansatz: Ansatz) -> Ratio | None:
        """Write a series by the known roots, with coefficients of this ansatz."""
        lines = [line, *(root for _, root in self._products)]
        if not self._products or not (found := self._relation(lines, ansatz)):
            return None
        if _exact(found[0]) == 0:
            raise NoGuess
        rest = plus(times(_series(p), s, ansatz[0] + _IRREGULAR) for p, s in zip(found, lines))
        roots = sum(_exact(p) * name for p, (name, _) in zip(found[1:], self._products))
        return (self.in_u(rest) + Ratio(-roots)) * Ratio(ONE, _exact(found[0]))

    def adjoin_for(self, line: Line, ansatz: Ansatz) -> bool:
        """If a series has a quadratic equation of this ansatz, adjoin the root it needs."""
        square = times(line, line, _POWERS)
        if len(self.squares) == _MOST_ROOTS or not (
            found := self._relation([square, line], ansatz)
        ):
            return False
        a, b = map(_series, found)
        degree, length = ansatz[0], ansatz[0] + _IRREGULAR
        c = plus([times(a, square, length), times(b, line, length)])
        four_a = [constant(4) * term for term in a]
        discriminant = plus([times(b, b, degree + length), times(four_a, c, degree + length)])
        odd = odd_part(trimmed(trimmed(discriminant)[::-1]))[::-1]
        if len(odd) < 2:
            raise NoGuess
        radicand = [term / odd[0] for term in odd]
        exact = self.in_u(radicand)
        if any((exact + -known).top == 0 for known in self.squares):
            return False
        name = G[len(self.field.generators) + len(self.squares)]
        root = square_root(radicand, _POWERS)
        self.squares.append(exact)
        self._products += [
            (name, root),
            *((name * other, times(root, s, _POWERS)) for other, s in self._products),
        ]
        return True


def _by_roots(roots: _Roots, lines: dict[int, Line]) -> dict[int, Ratio]:
    """Write series that are not rational in u, adjoining roots as they are needed."""
    values: dict[int, Ratio] = {}
    ansatzes = iter(_ANSATZES)
    while left := {i: line for i, line in lines.items() if i not in values}:
        if (ansatz := next(ansatzes, None)) is None:
            raise NoGuess
        values |= {i: value for i, line in left.items() if (value := roots.express(line, ansatz))}
        if any(roots.adjoin_for(line, ansatz) for i, line in left.items() if i not in values):
            ansatzes = iter(_ANSATZES)
    return values


def guess(expansion: Expansion, n: int, irrational: set[int]) -> Guess:
    """Guess the solution from its terms up to x^n.

    ``irrational`` holds the unknowns that fewer terms showed no fraction in u for, and is brought
    up to date. Roots are dear to look for, so that waits until more terms have not shrunk it.
    """
    system = expansion.system
    firsts: dict[tuple[int, ...], int] = {}
    twin = [firsts.setdefault(expansion.fingerprint(i, n), i) for i in range(len(system))]

    def series(unknown: int, power: int = 0) -> Laurent:
        return Laurent(modular(expansion.column(unknown, n, power)), n + 1)

    field = Field({i: series(i) for i in firsts.values()})
    roots = _Roots(field)
    values: dict[int, Ratio] = {}
    left: dict[int, Line] = {}
    for i in firsts.values():
        line = [series(i, power) for power in range(_POWERS if system[i].catalysts else 0)]
        if not line:
            values[i] = field.express(series(i))
        elif fraction := as_fraction(line):
            top, bottom = map(roots.in_u, fraction)
            values[i] = top * Ratio(bottom.bottom, bottom.top)
        else:
            left[i] = line
    if left and left.keys() != irrational:
        irrational.clear()
        irrational.update(left)
        raise NoGuess
    values |= _by_roots(roots, left)
    lowest = {i: value.lowest() for i, value in values.items()}
    return Guess(field.generators, roots.squares, [lowest[i] for i in twin])
