"""Exact arithmetic in the field that a tower generates over the rational functions.

A value is *tidy* if its top is reduced, its bottom has no generator, and the two have no common
factor. Then equal values are written alike, and none grows without need.
"""

from collections.abc import Iterable
from math import prod

from permheap.runtime.work import spend
from permheap.verify.shared.calculus import AT, Calculus, replaced
from permheap.verify.shared.faults import require
from permheap.verify.shared.regularity import at_origin, cancelled, without_gaps
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    G,
    Generator,
    Poly,
    Ratio,
    Tower,
    U,
    X,
    by_powers,
    catalysts_in,
    newest,
    pseudo_divide,
    total,
)

#: A polynomial in some variable, by its tidy coefficients. The last is not zero.
Line = list[Ratio]

NOUGHT, UNITY = Ratio(ZERO), Ratio(ONE)


def _line(p: Poly, variable: Poly) -> Line:
    return list(map(Ratio, by_powers(p, variable)))


def _whole(line: Line, variable: Poly) -> Ratio:
    return total(c * Ratio(variable**k) for k, c in enumerate(line))


def _is_graded(p: Poly) -> bool:
    """Say whether a polynomial without generators is x^v times a unit in x and each x (1 + u)."""
    monomials = replaced(p, [(u, u - 1) for u in AT[1:]]).monoms()
    order = min(exponents[-1] for exponents in monomials)
    return all(exponents[-1] - sum(exponents[:-1]) >= order for exponents in monomials)


class Field:
    """The leading coefficient of each generator's polynomial has no generator."""

    def __init__(self, catalysts: int) -> None:
        self._catalysts = catalysts
        self.tower = Tower(pause=spend)
        self.calculus = Calculus(self.tower)
        self._inverses: dict[str, Ratio] = {}
        self._units: dict[str, Poly] = {}

    # Arithmetic

    def tidy(self, f: Ratio) -> Ratio:
        """Return a value in its tidy form."""
        if newest(f.bottom) is not None:
            f = Ratio(f.top) * self._inverse(f.bottom)
        return self.tower.reduced(f)

    def times(self, f: Ratio, g: Ratio) -> Ratio:
        """Multiply."""
        spend(5 + len(f.top) * len(g.top) / 100)
        return self.tidy(f * g)

    def over(self, f: Ratio, g: Ratio) -> Ratio:
        """Divide."""
        require(g.top != 0, "a divisor is zero")
        return self.times(f, Ratio(g.bottom) * self._inverse(g.top))

    def added(self, values: Iterable[Ratio]) -> Ratio:
        """Add up some values."""
        terms = list(values)
        spend(sum(10 + len(f.top) + 2 * len(f.bottom) for f in terms))
        return self.tidy(total(terms))

    def _inverse(self, p: Poly) -> Ratio:
        """Euclid's method, with the polynomial of the last generator."""
        if (number := newest(p)) is None:
            return Ratio(ONE, p)
        if (key := str(p)) not in self._inverses:
            g, reduced = G[number], self.tower.reduced(Ratio(p))
            earlier = _line(self.tower.generators[number].polynomial, g), NOUGHT
            rest, multiplier = _line(reduced.top, g), Ratio(reduced.bottom)
            while len(rest) > 1:
                quotient, remainder = self._divide(earlier[0], rest)
                combination = self.added([earlier[1], -_whole(quotient, g) * multiplier])
                earlier, rest, multiplier = (rest, multiplier), remainder, combination
            self._inverses[key] = self.over(multiplier, rest[0] if rest else NOUGHT)
        return self._inverses[key]

    def _divide(self, a: Line, b: Line) -> tuple[Line, Line]:
        """Return the quotient and the remainder."""
        rest, quotient = list(a), []
        while len(rest) >= len(b):
            quotient.append(self.over(rest.pop(), b[-1]))
            for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
                rest[i] = self.added([rest[i], -quotient[-1] * c])
        while rest and rest[-1].top == 0:
            rest.pop()
        return quotient[::-1], rest

    def _gcd(self, a: Line, b: Line) -> Line:
        while b:
            b = [self.over(c, b[-1]) for c in b]
            a, b = b, self._divide(a, b)[1]
        return a

    def _odd_part(self, p: Line) -> Line:
        """Return the product of the factors that a polynomial has an odd number of times."""
        if len(p) < 3:
            return p
        common = self._gcd(p, [Ratio(k * c.top, c.bottom) for k, c in enumerate(p)][1:])
        return self._divide(self._divide(p, common)[0], self._odd_part(common))[0]

    # Extensions

    def adjoin_root(self, square: Poly) -> None:
        """Adjoin the square root of a polynomial without catalysts, less the squares that show."""
        _, factors = square.factor_squarefree()
        square = prod((f for f, k in factors if k % 2), start=ONE)
        order, first = self.tower.lowest(square)
        self.tower.adjoin(Generator(first * X**order * self.next_generator() ** 2 - square, (1,)))

    def adjoin_root_in_u(self, square: Poly) -> bool:
        """Adjoin the root of the odd part of a polynomial in u, with its copies, if that is new."""
        _, factors = square.factor_squarefree()
        odd = prod((f for f, k in factors if k % 2 and catalysts_in(f)), start=ONE)
        line = self._odd_part(_line(odd, U))
        if len(line) < 2:
            return False
        radicand = self.over(_whole(line, U), line[0])
        equations = (radicand.bottom * g**2 - radicand.top for g in G)
        if any(p == known.polynomial for p, known in zip(equations, self.tower.generators)):
            return False
        for u in AT[1 : self._catalysts + 1]:
            polynomial = radicand.bottom * self.next_generator() ** 2 - radicand.top
            self.tower.adjoin(Generator(replaced(polynomial, [(U, u)]), (1,)))
        self.calculus = Calculus(self.tower)
        return True

    def next_generator(self) -> Poly:
        """Return the variable of the generator that would be adjoined."""
        require(len(self.tower.generators) < len(G), "there are too many generators")
        return G[len(self.tower.generators)]

    # Units

    def _is_unit(self, p: Poly) -> bool:
        return bool(at_origin(self.tower.lowest(p)[1]) != 0)

    def _cofactor(self, factor: Poly, top: Poly) -> Poly:
        """Return a factor of a bottom, less all that it has in common with the top."""
        variable, coordinates = AT[catalysts_in(factor)[-1]], [top]
        for root in self.calculus.roots_in(top):
            coordinates = [c for p in coordinates for c in by_powers(p, G[root])]
        whole = common = _line(factor, variable)
        for p in coordinates:
            common = self._gcd(common, _line(pseudo_divide(p, factor, variable)[2], variable))
        cofactor = _whole(self._divide(whole, common)[0], variable)
        at_zero = Ratio(replaced(cofactor.top, [(variable, -ONE)]), cofactor.bottom)
        return self.over(cofactor, at_zero).top if at_zero.top != 0 else cofactor.top

    def _cancelling(self, factor: Poly, value: Ratio) -> Poly | None:
        """Return a unit that takes a factor out of a bottom once. One that did so before may."""
        known = self._units.get(str(factor))
        if known is not None and self.tower.reduced(Ratio(value.top * known)).top % factor == 0:
            return known
        if not self._is_unit(unit := self._cofactor(factor, value.top)):
            return None
        self._units[str(factor)] = unit
        return unit

    def unit_of(self, value: Ratio, is_side: bool) -> Poly:
        """Return a unit that cancels from a bottom what it can of the factors that are no units.

        In the side of a hinge, it also cancels those in which z does not come with x.
        """
        found, bottom = ONE, without_gaps(value.bottom)
        is_harmless = _is_graded if is_side else self._is_unit
        if is_harmless(bottom):
            return found
        spend(100 + 20 * len(bottom))
        for factor, power in bottom.factor()[1]:
            for _ in range(0 if is_harmless(factor) else power):
                if (unit := self._cancelling(factor, value)) is None:
                    break
                value, found = cancelled(self.tower, value, unit), found * unit
        return self.tower.reduced(Ratio(found)).top
