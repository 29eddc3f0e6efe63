"""What a term does to the value of an unknown: derivatives, limits and divided differences.

A generator whose polynomial has a catalyst is a *root*. It has just one, is 1 where that is 0, and
holds no other root. The same root in another catalyst is another generator, its *copy*.

Where a catalyst meets 0 or another one, a value may have a pole. Its *limit* is the constant term
of its Laurent series there. For a true solution that is plain substitution.
"""

from collections.abc import Iterator, Mapping
from math import factorial

from .equations import Points, Term
from .faults import require, step
from .tower import CATALYSTS, ONE, RING, ZERO, G, Poly, Q, Ratio, Tower, X, catalysts_in, degree

#: The value of each point.
AT = ZERO, *CATALYSTS

#: For each catalyst, one point and how often it is repeated.
Simple = tuple[Points, ...]


def replaced(p: Poly, images: list[tuple[Poly, Poly]]) -> Poly:
    """Put values in place of some variables, all at once."""
    values = list(RING.gens())
    for variable, image in images:
        values[variable.degrees().index(1)] = image
    return p.compose(*values)


def simple_parts(points: tuple[Points, ...]) -> Iterator[tuple[Ratio, Simple]]:
    """Write divided differences as a sum of multiples of Taylor coefficients.

    Example: F[0, u] is F(u)/u - F(0)/u.
    """
    for index, unsorted in enumerate(points):
        at = tuple(sorted(unsorted))
        if at[0] != at[-1]:
            for sign, part in (ONE, at[1:]), (-ONE, at[:-1]):
                for weight, simple in simple_parts((*points[:index], part, *points[index + 1 :])):
                    yield weight * Ratio(sign, AT[at[-1]] - AT[at[0]]), simple
            return
    yield Ratio(ONE), points


def weight_of(term: Term[int]) -> Ratio:
    """Return all of a term but its uses. It has at most one statistic."""
    (power,) = term.marks or (0,)
    top, bottom = term.factor * Q**power, ONE
    gap = AT[term.gap[0]] - AT[term.gap[1]]
    shifts = ((1 + u, shift) for u, shift in zip(CATALYSTS, term.shifts))
    for base, exponent in (X, term.power), (gap, -term.poles), *shifts:
        if exponent > 0:
            top *= base**exponent
        elif exponent < 0:
            bottom *= base**-exponent
    return Ratio(top, bottom)


class Calculus:
    """``roots`` has the catalyst of each generator that is a root."""

    def __init__(self, tower: Tower) -> None:
        self.tower = tower
        polynomials = [generator.polynomial for generator in tower.generators]
        self.roots = {i: found[0] for i, p in enumerate(polynomials) if (found := catalysts_in(p))}
        for number, (polynomial, start) in enumerate(tower.generators):
            with step(f"generator {number}"):
                is_alone = set(self.roots_in(polynomial)) <= {number}
                is_alone &= len(catalysts_in(polynomial)) < 2
                require(is_alone, "a generator holds a root in u, or two catalytic variables")
                if number in self.roots:
                    require(start == (1,), "a root in u must be stated by the one term 1")
                    at_zero = self.moved(polynomial, {self.roots[number]: 0})
                    require(tower.vanishes(at_zero), "a root is not 1 at u = 0")

    def roots_in(self, p: Poly) -> list[int]:
        """Return the numbers of the roots in a polynomial."""
        return [i for i in self.roots if degree(p, G[i]) > 0]

    def _copy(self, root: int, point: int) -> Poly:
        """Return a root at a point: 1, or the generator with the same polynomial there."""
        if point == 0:
            return ONE
        polynomial, own = self.tower.generators[root].polynomial, AT[self.roots[root]]
        copies = [
            G[i]
            for i in self.roots
            if replaced(polynomial, [(own, AT[point]), (G[root], G[i])])
            == self.tower.generators[i].polynomial
        ]
        require(copies, "a root has no copy in a catalytic variable that needs one")
        return copies[0]

    def moved(self, p: Poly, points: Mapping[int, int]) -> Poly:
        """Put points in place of some catalysts. The roots go with them."""
        changes = {i: point for i, point in points.items() if i != point}
        if not changes:
            return p
        self.tower.pause(10 + len(p))
        roots = [i for i in self.roots_in(p) if self.roots[i] in changes]
        images = [(G[i], self._copy(i, changes[self.roots[i]])) for i in roots]
        return replaced(p, images + [(AT[i], AT[point]) for i, point in changes.items()])

    def renamed(self, f: Ratio, points: Mapping[int, int]) -> Ratio:
        """Do the same in a quotient, whose bottom must not become zero."""
        return Ratio(self.moved(f.top, points), self.moved(f.bottom, points))

    def _slope(self, p: Poly, catalyst: int) -> Ratio:
        """A root of M has the derivative -M_u / M_g, and M_g is not zero.

        That needs M to hold no other root, since all its other generators must be free of u.
        """
        found = Ratio(p.derivative(str(AT[catalyst])))
        for i in self.roots_in(p):
            m = self.tower.generators[i].polynomial
            inner = Ratio(-m.derivative(str(AT[catalyst])), m.derivative(f"g{i}"))
            found += Ratio(p.derivative(f"g{i}")) * inner
        return found

    def derivative(self, f: Ratio, catalyst: int) -> Ratio:
        """Differentiate by a catalyst."""
        self.tower.pause(50 + len(f.top) * len(f.bottom) / 20)
        above, below = (self._slope(p, catalyst) for p in (f.top, f.bottom))
        top = above * Ratio(f.bottom) - below * Ratio(f.top)
        return (top * Ratio(ONE, f.bottom**2)).lowest()

    def _taylor(self, f: Ratio, catalyst: int, order: int) -> Ratio:
        for _ in range(order):
            f = self.derivative(f, catalyst)
        return Ratio(f.top / factorial(order), f.bottom)

    def _limit(self, f: Ratio, catalyst: int, point: int) -> Ratio:
        gap, bottom, order = AT[catalyst] - AT[point], f.bottom, 0
        while bottom % gap == 0:
            bottom, order = bottom / gap, order + 1
        regular = self._taylor(Ratio(f.top, bottom), catalyst, order)
        return self.renamed(regular, {catalyst: point}).lowest()

    def instance(self, f: Ratio, points: Simple) -> Ratio:
        """Return a Taylor coefficient in each catalyst."""
        for catalyst, at in enumerate(points, 1):
            f = self._taylor(f, catalyst, len(at) - 1)
        first_at = {0: 0}
        for catalyst, at in enumerate(points, 1):
            if first_at.setdefault(at[0], catalyst) != catalyst:
                f = self._limit(f, catalyst, first_at[at[0]])
        return self.renamed(f, {catalyst: point for point, catalyst in first_at.items()})
