"""Exact arithmetic in the field that a tower generates over the rational functions.

A value is *tidy* if its top is reduced, its bottom has no generator, and the two have no common
factor. Then equal values are written alike, and none grows without need.
"""

from collections.abc import Iterable
from math import prod
from operator import mul

from permheap.runtime.budget import time_left
from permheap.runtime.work import SECOND, OutOfWork, spend
from permheap.verify.shared.calculus import AT, Calculus
from permheap.verify.shared.faults import require
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    G,
    Generator,
    Poly,
    Q,
    Ratio,
    Tower,
    U,
    X,
    by_powers,
    catalysts_in,
    newest,
    put,
    total,
)

#: A polynomial in some variable, by its tidy coefficients. The last is not zero.
Line = list[Ratio]

_MOST_TERMS = 1_000_000  # of a value

NOUGHT, UNITY = Ratio(ZERO), Ratio(ONE)


def _pause(work: float) -> None:
    """Nothing can stop a call into FLINT. So none is made that would run far past a limit."""
    spend(work)
    if work > SECOND:
        spend(0)  # the allowance must have covered it
        if work > SECOND * time_left():
            raise OutOfWork


def line_of(p: Poly, variable: Poly) -> Line:
    """Return a polynomial by the powers of a variable."""
    return list(map(Ratio, by_powers(p, variable)))


def coordinates(p: Poly, generators: Iterable[int]) -> list[Poly]:
    """Return the coefficients of a polynomial in some generators."""
    found = [p]
    for number in generators:
        found = [c for each in found for c in by_powers(each, G[number])]
    return found


def from_line(line: Line, variable: Poly) -> Ratio:
    """Undo ``line_of``."""
    return total(c * Ratio(variable**k) for k, c in enumerate(line))


def next_generator(tower: Tower) -> Poly:
    """Return the variable of the generator that would be adjoined."""
    require(len(tower.generators) < len(G), "there are too many generators")
    return G[len(tower.generators)]


class Field:
    """The leading coefficient of each generator's polynomial has no generator."""

    def __init__(self, catalysts: int) -> None:
        self._catalysts = catalysts
        self.tower = Tower(pause=_pause)
        self.calculus = Calculus(self.tower)
        self._inverses: dict[str, Ratio] = {}

    # Arithmetic

    def tidy(self, f: Ratio) -> Ratio:
        """Return a value in its tidy form."""
        require(len(f.top) < _MOST_TERMS, "the values grow too large")
        if newest(f.bottom) is not None:
            f = Ratio(f.top) * self._inverse(f.bottom)
        return self.tower.reduced(f)

    def times(self, f: Ratio, g: Ratio) -> Ratio:
        """Multiply."""
        _pause(5 + len(f.top) * len(g.top) / 100)
        return self.tidy(f * g)

    def over(self, f: Ratio, g: Ratio) -> Ratio:
        """Divide."""
        require(g.top != 0, "a divisor is zero")
        return self.times(f, Ratio(g.bottom) * self._inverse(g.top))

    def added(self, values: Iterable[Ratio]) -> Ratio:
        """Add up some values."""
        terms = list(values)
        _pause(sum(10 + len(f.top) + 2 * len(f.bottom) for f in terms))
        return self.tidy(total(terms))

    def _traces(self, number: int) -> Line:
        """Return the traces of the powers of a generator, by Newton's identities."""
        *lower, lead = line_of(self.tower.generators[number].polynomial, G[number])
        c, found = [self.over(each, lead) for each in reversed(lower)], [Ratio(len(lower) * ONE)]
        for k in range(1, len(lower)):
            earlier = (c[i] * found[k - 1 - i] for i in range(k - 1))
            found.append(-self.added([Ratio(k * ONE) * c[k - 1], *earlier]))
        return found

    def _inverse_of_factor(self, p: Poly) -> Ratio:
        """Faddeev and LeVerrier's method finds the product of the other conjugates."""
        if (number := newest(p)) is None:
            return Ratio(ONE, p)
        traces, others, f = self._traces(number), UNITY, Ratio(p)
        for k in range(1, len(traces)):
            power = self.times(f, others)
            trace = self.added(map(mul, line_of(power.top, G[number]), traces))
            others = self.added([power, -trace * Ratio(ONE, k * power.bottom)])
        norm = self.times(f, others)
        require(newest(norm.top) != number, "a generator's polynomial is not what it seemed")
        return self.over(others, norm)

    def _inverse(self, p: Poly) -> Ratio:
        if newest(p) is None:
            return Ratio(ONE, p)
        if (key := str(p)) not in self._inverses:
            common = ZERO
            for coordinate in coordinates(p, range(len(self.tower.generators))):
                common = common.gcd(coordinate)
            self._inverses[key] = self._inverse_of_factor(p / common) * Ratio(ONE, common)
        return self._inverses[key]

    def divide(self, a: Line, b: Line) -> tuple[Line, Line]:
        """Return the quotient and the remainder."""
        rest, quotient = list(a), []
        while len(rest) >= len(b):
            quotient.append(self.over(rest.pop(), b[-1]))
            for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
                rest[i] = self.added([rest[i], -quotient[-1] * c])
        while rest and rest[-1].top == 0:
            rest.pop()
        return quotient[::-1], rest

    def gcd(self, a: Line, b: Line) -> Line:
        """Return the greatest common factor, by Euclid's method."""
        while b:
            b = [self.over(c, b[-1]) for c in b]
            a, b = b, self.divide(a, b)[1]
        return a

    def _odd_part(self, p: Line) -> Line:
        """Return the product of the factors that a polynomial has an odd number of times."""
        if len(p) < 3:
            return p
        common = self.gcd(p, [Ratio(k * c.top, c.bottom) for k, c in enumerate(p)][1:])
        return self.divide(self.divide(p, common)[0], self._odd_part(common))[0]

    # Extensions

    def adjoin_root(self, square: Poly) -> None:
        """Adjoin the square root of a polynomial without catalysts, less the squares that show.

        It starts with the root of the first term, so that no term has q in a denominator.
        """
        _, factors = square.factor_squarefree()
        square = prod((f for f, k in factors if k % 2), start=ONE)
        order, first = self.tower.lowest(square)
        start = prod((f ** (k // 2) for f, k in first.factor_squarefree()[1]), start=ONE)
        row = tuple(c.leading_coefficient() for c in by_powers(start, Q))
        polynomial = first / start**2 * X**order * next_generator(self.tower) ** 2 - square
        self.tower.adjoin(Generator(polynomial, (1,) if start == 1 else (row,)))

    def adjoin_root_in_u(self, square: Poly) -> bool:
        """Adjoin the root of the odd part of a polynomial in u, with its copies, if that is new."""
        _, factors = square.factor_squarefree()
        odd = prod((f for f, k in factors if k % 2 and catalysts_in(f)), start=ONE)
        line = self._odd_part(line_of(odd, U))
        if len(line) < 2:
            return False
        radicand = self.over(from_line(line, U), line[0])
        equations = (radicand.bottom * g**2 - radicand.top for g in G)
        if any(p == known.polynomial for p, known in zip(equations, self.tower.generators)):
            return False
        tower = self.tower.extended([])  # a limit must not leave a root without its copies
        for u in AT[1 : self._catalysts + 1]:
            polynomial = radicand.bottom * next_generator(tower) ** 2 - radicand.top
            tower.adjoin(Generator(put(polynomial, U, u), (1,)))
        self.tower, self.calculus = tower, Calculus(tower)
        return True
