"""Guessing series with at most one catalyst as values in a field, and extending that field."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice, takewhile
from math import prod

from permheap.series.systems.field import Field, next_generator
from permheap.series.systems.items import Item
from permheap.series.systems.lifting import Sought, exact_relation, exact_terms
from permheap.series.systems.modular import Modular
from permheap.series.systems.shadows import Shadows, ShadowsByQ
from permheap.series.systems.solved import adjoin
from permheap.verify.shared.tower import ONE, G, Poly, Ratio, Y, by_powers, degree, put

_TERMS_FOR_A_SERIES = 5  # a relation between k series is sought only with so many times k terms
#: A generator is looked for with few terms among many series, and then with more among fewer.
_TRIES = (48, 60), (160, 12), (1 << 20, 2)

#: An item, the degree of an equation, its terms, and the size of the field.
Search = tuple[Item, int, int, int]


def _degrees() -> Iterator[int]:
    """Yield 2, 3, 4, 6, 8, 12, ..."""
    return (base << power for power in count() for base in (2, 3))


class Guesser:
    """Guesses from one set of shadows. ``in_vain`` has what was sought, also with others."""

    def __init__(self, field: Field, shadows: ShadowsByQ, in_vain: set[Search]) -> None:
        self._field, self._in_vain = field, in_vain
        self._by_q, self._shadows = shadows, shadows.first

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

    def value(self, item: Item, has_u: bool) -> Ratio | None:
        """Write an item in the field: with its catalyst, or at u = 0."""
        basis, scale = self._basis(has_u), self._scale()

        def series(shadows: Shadows, point: int, length: int) -> list[Modular]:
            factor, *others = (shadows.of_value(self._field, p, point) for p in (scale, *basis))
            return [shadows.of_item(item, point, length).mul_low(factor, length), *others]

        if (found := exact_relation(self._by_q, Sought(series, [Y, *basis], has_u))) is None:
            return None
        rest, lead = by_powers(found, Y)
        return self._field.over(Ratio(-rest, lead), Ratio(scale))

    def _powers(self, item: Item, highest: int, has_u: bool) -> Sought:
        """Return y^highest, and then the basis times each lower power.

        Here y is an item; or at u = 0, that over its first power of x.
        """
        basis, order = self._basis(False), 0 if has_u else self._order(item)

        def series(shadows: Shadows, point: int, length: int) -> list[Modular]:
            y = shadows.of_item(item, point, order + length).right_shift(order)
            layers = [[shadows.of_value(self._field, b, 1) for b in basis]]
            for _ in range(highest):
                layers.append([shadow.mul_low(y, length) for shadow in layers[-1]])
            return [layers.pop()[0], *(shadow for layer in layers for shadow in layer)]

        terms = [Y**highest, *(b * Y**k for k in range(highest) for b in basis)]
        return Sought(series, terms, has_u, order)

    def adjoin_root_for(self, item: Item) -> bool:
        """If a series with a catalyst is quadratic, adjoin the root that it needs."""
        found = exact_relation(self._by_q, self._powers(item, 2, has_u=True))
        return found is not None and self._field.adjoin_root_in_u(self._discriminant(found))

    def _discriminant(self, quadratic: Poly) -> Poly:
        c, b, a = by_powers(quadratic, Y)
        discriminant = self._field.tidy(Ratio(b**2 - 4 * a * c))
        return discriminant.top * discriminant.bottom

    def _order(self, item: Item) -> int:
        """Return the first power of x in a series at u = 0."""
        shadow = self._shadows.of_item(item, 1, self._shadows.length)
        return next((n for n in range(len(shadow)) if shadow[n] != 0), 0)

    def _equation(self, item: Item, highest: int, most_terms: int) -> int | None:
        """Return the terms that an equation of at most some degree rests on, if there is one."""
        key = item, highest, most_terms, len(self._basis(False))
        if key in self._in_vain:
            return None
        shadows, sought = self._shadows, self._powers(item, highest, has_u=False)
        length = min(shadows.length - sought.lost, most_terms)
        if found := shadows.ring.relation(sought.series(shadows, 1, length), length):
            return found[1]
        self._in_vain.add(key)
        return None

    def _adjoin(self, item: Item, highest: int) -> bool:
        while highest > 1 and self._equation(item, highest - 1, self._shadows.length) is not None:
            highest -= 1
        sought, field = self._powers(item, highest, has_u=False), self._field
        if highest == 1 or (polynomial := exact_relation(self._by_q, sought)) is None:
            return False
        if highest == 2:
            field.adjoin_root(self._discriminant(polynomial))
        else:
            start = partial(exact_terms, self._by_q, item, sought.lost)
            adjoin(field.tower, put(polynomial, Y, next_generator(field.tower)), start)
        return True

    def extend(self, items: Sequence[Item]) -> bool:
        """Adjoin the simplest of some series, at u = 0, that do not seem to lie in the field."""
        size, length = len(self._basis(False)), self._shadows.length
        tries = {min(terms, length): among for terms, among in reversed(_TRIES)}
        for terms, among in sorted(tries.items()):
            chosen = list(islice(items, 0, None, 1 + (len(items) - 1) // among))
            most = terms // _TERMS_FOR_A_SERIES // size
            for highest in takewhile(most.__ge__, _degrees()):
                equations = ((self._equation(item, highest, terms), item) for item in chosen)
                found = sorted((used, item) for used, item in equations if used is not None)
                if any(self._adjoin(item, highest) for _, item in found):
                    return True
        return False
