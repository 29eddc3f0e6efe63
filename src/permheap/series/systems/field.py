"""Guessing a field of algebraic series that holds given ones, and writing them in it."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from permheap.series.systems.modular import NOUGHT, UNITY, Laurent, NoGuess, modular, relation
from permheap.verify.shared.tower import ONE, ZERO, G, Poly, Ratio, X, in_x

_HIGHEST_DEGREE = 8  # of the first generator
_KEY_TERMS = 90
#: A generator is looked for with few terms among many series, and then with more among fewer.
_TRIES = (40, 10_000), (80, 40), (10_000, 8)


class Element(NamedTuple):
    """An exact polynomial in x and the generators, and its series."""

    exact: Poly
    series: Laurent


class Guessed(NamedTuple):
    """A generator: the unknown's series at u = 0 over x^order, and its polynomial."""

    unknown: int
    order: int
    polynomial: Poly


def _unit(series: Laurent) -> Laurent:
    return Laurent(series.unit, series.length)


class Field:
    """The field that some series generate over Q(x). ``basis`` spans it."""

    def __init__(self, series: dict[int, Laurent]) -> None:
        self.generators: list[Guessed] = []
        self.basis = [Element(ONE, UNITY)]
        self._scale = self.basis[0]
        self._written: dict[tuple[int, ...], Ratio] = {}
        outside = {unknown: s for unknown, s in series.items() if s}
        while outside := {k: s for k, s in outside.items() if self._unit_in(_unit(s)) is None}:
            self._adjoin(outside)

    def combined(self, coefficients: Sequence[Sequence[int]]) -> Element:
        """Return the element with these polynomials in x as its coordinates."""
        pairs = list(zip(coefficients, self.basis))
        exact = sum((in_x(p) * b.exact for p, b in pairs), ZERO)
        return Element(exact, sum((Laurent(modular(p)) * b.series for p, b in pairs), NOUGHT))

    def _multiples(self, y: Laurent, degree: int) -> list[Laurent]:
        found = [b.series for b in self.basis]
        for _ in range(degree):
            found += [s * y for s in found[-len(self.basis) :]]
        return found

    def _simplest(self, outside: dict[int, Laurent]) -> tuple[int, list[list[int]]]:
        """Return the unknown with the shortest equation of low degree, and that equation."""
        if len(self.basis) > _HIGHEST_DEGREE // 2:
            raise NoGuess
        degrees = range(2, 4 if self.generators else _HIGHEST_DEGREE + 1)
        known = max(s.length for s in outside.values())
        tries = {min(terms, known): count for terms, count in reversed(_TRIES)}
        for terms, degree in product(sorted(tries), degrees):
            chosen = list(outside)[:: 1 + len(outside) // tries[terms]]
            found = {k: relation(self._multiples(_unit(outside[k]), degree), terms) for k in chosen}
            if equations := [
                (k, e) for k, e in found.items() if e and any(map(any, e[-len(self.basis) :]))
            ]:
                return min(equations, key=lambda pair: sum(c != 0 for p in pair[1] for c in p))
        raise NoGuess

    def _adjoin(self, outside: dict[int, Laurent]) -> None:
        unknown, equation = self._simplest(outside)
        g, y, size = G[len(self.generators)], _unit(outside[unknown]), len(self.basis)
        degree = len(equation) // size - 1
        exact = [g**i * b.exact for i in range(degree + 1) for b in self.basis]
        multiples = self._multiples(y, degree)
        polynomial = sum((in_x(p) * e for p, e in zip(equation, exact)), ZERO)
        if size == 1 and degree > 2:  # times M'(y), an element has coordinates of low degree
            slopes = [modular(p) * i for i, p in enumerate(equation)][1:]
            slope = sum((Laurent(p) * s for p, s in zip(slopes, multiples)), NOUGHT)
            self._scale = Element(polynomial.derivative("g0"), slope)
        self.generators.append(Guessed(unknown, outside[unknown].order, polynomial))
        self.basis = list(map(Element, exact, multiples))[:-size]

    def _unit_in(self, unit: Laurent) -> Ratio | None:
        key = tuple(unit.terms(0, min(unit.end, _KEY_TERMS)))
        if key not in self._written:
            found = relation([unit * self._scale.series, *(b.series for b in self.basis)])
            if not found or not any(found[0]):
                return None
            top = self.combined(found[1:]).exact
            self._written[key] = Ratio(-top, in_x(found[0]) * self._scale.exact)
        return self._written[key]

    def express(self, series: Laurent) -> Ratio:
        """Write a series in the field."""
        if not series:
            return Ratio(ZERO)
        if (unit := self._unit_in(_unit(series))) is None:
            raise NoGuess
        return unit * Ratio(X ** max(series.order, 0), X ** max(-series.order, 0))
