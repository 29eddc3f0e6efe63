"""Guessing series with at most one catalyst as values in a field, and extending that field.

A series with a catalyst is guessed at one number after another, and the relations are interpolated.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, islice, takewhile
from math import prod
from typing import NamedTuple

from permheap.series.systems.field import Field, next_generator
from permheap.series.systems.modular import SPARE, Modular
from permheap.series.systems.shadows import Shadows
from permheap.series.systems.solved import adjoin
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    G,
    Poly,
    Ratio,
    U,
    Y,
    by_powers,
    degree,
    in_x,
    put,
)

_FIRST_POINT, _MOST_POINTS = 1_000_003, 300
_TERMS_FOR_A_SERIES = 5  # a relation between k series is sought only with so many times k terms
#: A generator is looked for with few terms among many series, and then with more among fewer.
_TRIES = (48, 60), (160, 12), (1 << 20, 2)


class Sought(NamedTuple):
    """A node of the program; with its catalyst, or at u = 0."""

    node: int
    has_u: bool


def _degrees() -> Iterator[int]:
    """Yield 2, 3, 4, 6, 8, 12, ..."""
    return (base << power for power in count() for base in (2, 3))


class Guesser:
    """Guesses from one set of shadows. ``in_vain`` has what was sought, also with others."""

    def __init__(self, field: Field, shadows: Shadows, in_vain: set[tuple[int, ...]]) -> None:
        self._in_vain = in_vain
        self._field, self._shadows, self._ring = field, shadows, shadows.ring
        self._known: dict[tuple[str, int], Modular] = {}

    def _basis(self, with_roots: bool) -> list[Poly]:
        """Return monomials that span the field over Q(x); with the roots in u, over Q(x, u)."""
        found, roots = [ONE], self._field.calculus.roots
        for number, (polynomial, _) in enumerate(self._field.tower.generators):
            if number not in roots or (with_roots and roots[number] == 1):
                powers = range(degree(polynomial, G[number]))
                found = [b * G[number] ** power for power in powers for b in found]
        return found

    def _scale(self) -> Poly:
        """Times the slopes of the generators' polynomials, a value has smaller coordinates."""
        generators = enumerate(self._field.tower.generators)
        slopes = (p.derivative(f"g{i}") for i, (p, _) in generators if degree(p, G[i]) > 2)
        return prod(slopes, start=ONE)

    def _shadow(self, p: Poly, point: int) -> Modular:
        key = str(p), point if self._field.calculus.roots_in(p) else 0
        if key not in self._known:
            tower, length = self._field.tower, self._shadows.length
            self._known[key] = self._shadows.of_polynomial(tower, p, point, length)
        return self._known[key]

    def _exact(self, by_z: Sequence[Modular], terms: Sequence[Poly]) -> Poly:
        """Lift a relation between some terms, given by its coefficients of each power of 1 + u."""
        width = max(map(len, by_z))
        numbers = self._ring.lifted(part[i] for part in by_z for i in range(width))
        found = ZERO
        for start in reversed(range(0, len(numbers), width)):
            part = numbers[start : start + width]
            found *= 1 + U
            found += sum(in_x(part[i :: len(terms)]) * term for i, term in enumerate(terms))
        return found

    def _relation(
        self, series: Callable[[int, int], list[Modular]], terms: Sequence[Poly], has_u: bool
    ) -> Poly | None:
        """Return a polynomial that vanishes, given the shadows of its terms by point and length."""
        ring, length = self._ring, self._shadows.length

        def samples(points: Sequence[int]) -> Iterator[tuple[int, Modular]]:
            needed = length
            for point in points:
                found = ring.relation(series(point, needed), needed)
                if not found or (relation := ring.normalised(found[0], len(terms))) is None:
                    return
                needed = min(found[1] + 2 * SPARE, length)
                yield point, relation

        if has_u:
            by_z = ring.interpolated(samples(range(_FIRST_POINT, _FIRST_POINT + _MOST_POINTS)))
        else:
            by_z = [relation for _, relation in samples([1])]
        return self._exact(by_z, terms) if by_z else None

    def value(self, sought: Sought) -> Ratio | None:
        """Write a series in the field."""
        basis, scale = self._basis(sought.has_u), self._scale()

        def series(point: int, length: int) -> list[Modular]:
            own = self._shadows.of_node(sought.node, point, length)
            scaled = own.mul_low(self._shadow(scale, point), length)
            return [scaled, *(self._shadow(b, point) for b in basis)]

        if (found := self._relation(series, [Y, *basis], sought.has_u)) is None:
            return None
        rest, lead = by_powers(found, Y)
        return self._field.over(Ratio(-rest, lead), Ratio(scale))

    def _powers(self, y: Modular, highest: int, length: int) -> list[Modular]:
        """Return y^highest, and then the basis times each lower power."""
        layers = [[self._shadow(b, 1) for b in self._basis(False)]]
        for _ in range(highest):
            layers.append([shadow.mul_low(y, length) for shadow in layers[-1]])
        return [layers.pop()[0], *(shadow for layer in layers for shadow in layer)]

    def _terms(self, highest: int) -> list[Poly]:
        return [Y**highest, *(b * Y**k for k in range(highest) for b in self._basis(False))]

    def adjoin_root_for(self, node: int) -> bool:
        """If a series with a catalyst is quadratic, adjoin the root that it needs."""

        def series(point: int, length: int) -> list[Modular]:
            return self._powers(self._shadows.of_node(node, point, length), 2, length)

        found = self._relation(series, self._terms(2), has_u=True)
        return found is not None and self._field.adjoin_root_in_u(self._discriminant(found))

    def _discriminant(self, quadratic: Poly) -> Poly:
        c, b, a = by_powers(quadratic, Y)
        discriminant = self._field.tidy(Ratio(b**2 - 4 * a * c))
        return discriminant.top * discriminant.bottom

    def _unit(self, node: int) -> tuple[Modular, int]:
        """Return a series at u = 0 over its first power of x, and how many terms that leaves."""
        shadow = self._shadows.of_node(node, 1, self._shadows.length)
        order = next((n for n in range(len(shadow)) if shadow[n] != 0), 0)
        return shadow.right_shift(order), self._shadows.length - order

    def _equation(self, node: int, highest: int, most_terms: int) -> tuple[int, Modular] | None:
        """Return the terms that an equation of at most some degree rests on, and its relation."""
        key = node, highest, most_terms, len(self._basis(False))
        if key in self._in_vain:
            return None
        y, known = self._unit(node)
        length = min(known, most_terms)
        if found := self._ring.relation(self._powers(y, highest, length), length):
            return found[1], found[0]
        self._in_vain.add(key)
        return None

    def _adjoin(self, node: int, highest: int, relation: Modular) -> bool:
        while highest > 1 and (lower := self._equation(node, highest - 1, self._shadows.length)):
            highest, relation = highest - 1, lower[1]
        terms = self._terms(highest)
        if highest == 1 or (relation := self._ring.normalised(relation, len(terms))) is None:
            return False
        polynomial, field = self._exact([relation], terms), self._field
        if highest == 2:
            field.adjoin_root(self._discriminant(polynomial))
            return True
        first, own = self._unit(node)[0], put(polynomial, Y, next_generator(field.tower))
        adjoin(
            field.tower, own, lambda k: self._ring.lifted([1, *(first[n] for n in range(k))])[1:]
        )
        return True

    def extend(self, nodes: Sequence[int]) -> bool:
        """Adjoin the simplest of some series, at u = 0, that do not seem to lie in the field."""
        size, length = len(self._basis(False)), self._shadows.length
        tries = {min(terms, length): among for terms, among in reversed(_TRIES)}
        for terms, among in sorted(tries.items()):
            chosen = list(islice(nodes, 0, None, 1 + (len(nodes) - 1) // among))
            most = terms // _TERMS_FOR_A_SERIES // size
            for highest in takewhile(most.__ge__, _degrees()):
                equations = {node: self._equation(node, highest, terms) for node in chosen}
                found = [(each[0], node, each[1]) for node, each in equations.items() if each]
                for _, node, relation in sorted(found, key=lambda each: each[:2]):
                    if self._adjoin(node, highest, relation):
                        return True
        return False
