"""Exact arithmetic with algebraic power series in x, whose coefficients have catalysts.

A series is a polynomial in x, the catalysts and some generators g0, g1, ... Each generator is the
one root of its own polynomial that starts with given terms. That a series is zero is shown by
algebra, and that it is not by one of its terms. No polynomial has to be irreducible.

With a statistic, the numbers are the rational functions of its variable q.

Trusts: Hensel's lemma, and FLINT's arithmetic.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from flint import fmpq_mpoly_ctx

from .equations import MOST_CATALYSTS
from .faults import Pause, no_pause, require

Poly = Any  # FLINT's, in RING

MOST_GENERATORS = 14
_NAMES = (
    *("x", "q", "u", *(f"u{i}" for i in range(2, MOST_CATALYSTS + 1)), "y"),
    *(f"g{i}" for i in range(MOST_GENERATORS)),
)
#: Each variable here counts for more than all before it, in the order of monomials.
RING = fmpq_mpoly_ctx.get(_NAMES[::-1], "lex")
X, Q, *_OTHERS = RING.gens()[::-1]
CATALYSTS, Y, G = _OTHERS[:MOST_CATALYSTS], _OTHERS[MOST_CATALYSTS], _OTHERS[MOST_CATALYSTS + 1 :]
U = CATALYSTS[0]
ZERO, ONE = RING.constant(0), RING.constant(1)
_FURTHEST_TERM = 512  # at which a series is looked at, to show that it is not zero


def in_x(coefficients: Iterable[Any]) -> Poly:
    """Return the polynomial in x with these coefficients: numbers, or rows for the powers of q."""
    others = (0,) * (len(_NAMES) - 2)
    rows = (c if isinstance(c, Sequence) else [c] for c in coefficients)
    return RING.from_dict(
        {(*others, k, j): c for j, row in enumerate(rows) for k, c in enumerate(row) if c}
    )


def by_powers(p: Poly, variable: Poly) -> list[Poly]:
    """Return the coefficients of a polynomial in one variable, constant first."""
    found = []
    while p != 0:
        p, coefficient = divmod(p, variable)
        found.append(coefficient)
    return found


def put(p: Poly, variable: Poly, value: Poly) -> Poly:
    """Return a polynomial with a value in place of one variable."""
    return p.compose(*(value if v == variable else v for v in RING.gens()))


def newest(p: Poly) -> int | None:
    """Return the number of the last generator in a polynomial, if it has any."""
    last_first = p.degrees()[: len(G)]
    for place, degree in enumerate(last_first):
        if degree > 0:
            return len(G) - 1 - place
    return None


def catalysts_in(p: Poly) -> list[int]:
    """Return the numbers, from 1, of the catalysts in a polynomial."""
    degrees = p.degrees()
    return [i for i in range(1, MOST_CATALYSTS + 1) if degrees[-2 - i] > 0]


def degree(p: Poly, variable: Poly) -> int:
    """Return the degree of a polynomial in one variable."""
    return int(p.degrees()[variable.degrees().index(1)])


def pseudo_divide(p: Poly, divisor: Poly, variable: Poly, pause: Pause) -> tuple[Poly, Poly, Poly]:
    """Return c, q and r, where c p = q divisor + r, and r has a lower degree than the divisor.

    c is a power of its leading coefficient. The variable must be its greatest one in the ring: then
    its leading monomial divides no term of r, which is therefore the remainder that FLINT finds.
    """
    highest = degree(divisor, variable)
    lead, scale = divisor // variable**highest, ONE
    for _ in range(degree(p, variable) - highest + 1):
        pause(len(scale) * len(lead) / 100)
        scale *= lead
    pause(10 + len(p) * (len(scale) + len(divisor)) / 40)
    quotient, remainder = divmod(scale * p, divisor)
    return scale, quotient, remainder


@dataclass(frozen=True)
class Ratio:
    """A quotient. Whoever makes one shows that its ``bottom`` is not zero."""

    top: Poly
    bottom: Poly = field(default_factory=lambda: ONE)

    def __add__(self, other: "Ratio") -> "Ratio":
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        return Ratio(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __mul__(self, other: "Ratio") -> "Ratio":
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def lowest(self) -> "Ratio":
        """Cancel common factors, and leave the bottom with the leading coefficient 1."""
        common = self.top.gcd(self.bottom) * (self.bottom.leading_coefficient() or 1)
        return Ratio(self.top / common, self.bottom / common)


def total(ratios: Iterable[Ratio]) -> Ratio:
    """Add up quotients, those with one bottom first."""
    groups: list[Ratio] = []
    for ratio in ratios:
        for i, group in enumerate(groups):
            if group.bottom == ratio.bottom:
                groups[i] = Ratio(group.top + ratio.top, group.bottom)
                break
        else:
            groups.append(ratio)
    return sum(groups, Ratio(ZERO))


class Generator(NamedTuple):
    """The root of a polynomial, in its own variable and the earlier ones, that starts so."""

    polynomial: Poly
    start: tuple[Any, ...]  # rational numbers, or rows of them


class Tower:
    """Generators, each over the earlier ones."""

    def __init__(self, generators: Sequence[Generator] = (), pause: Pause = no_pause) -> None:
        self.pause = pause
        self.generators: list[Generator] = []
        #: For each, its polynomial in z as ``adjoin`` has it, and the power of x that divides that.
        self.tails: list[tuple[list[Poly], int]] = []
        self._roots: dict[int, tuple[Poly, int]] = {}
        for generator in generators:
            self.adjoin(generator)

    def adjoin(self, generator: Generator) -> Poly:
        """Add a generator, and return its variable.

        Write it as its k first terms plus x^k z. Divided by a power of x, the polynomial must be
        a + b z modulo x, with a number b that is not 0. Then exactly one series z is a root.

        Example: for x g^2 - g + 1 with the start 1, that is 1 - z modulo x. So g is the Catalan
        series.
        """
        number = len(self.generators)
        is_last = newest(generator.polynomial) == number
        require(is_last, "a generator is not the last one in its polynomial")
        g, start = G[number], generator.start
        lead = by_powers(generator.polynomial, g)[-1]
        require(self.is_nonzero(lead), "a generator's polynomial has the leading coefficient zero")
        tail = by_powers(put(generator.polynomial, g, in_x(start) + X ** len(start) * g), g)
        order, slope = self.lowest(tail[1])
        require(not catalysts_in(slope), "the slope at a generator depends on u")
        require(self.expand(tail[0], order) == 0, "no root starts with the stated terms")
        is_linear = all(self.expand(c, order + 1) == 0 for c in tail[2:])
        require(is_linear, "the stated terms do not single out a root")
        self.generators.append(generator)
        self.tails.append((tail, order))
        return g

    def extended(self, generators: Sequence[Generator]) -> "Tower":
        """Return a tower with more generators."""
        tower = Tower(pause=self.pause)
        tower.generators, tower.tails = self.generators.copy(), self.tails.copy()
        tower._roots = self._roots.copy()
        for generator in generators:
            tower.adjoin(generator)
        return tower

    def _by_newton(self, scaled: Sequence[Poly], length: int) -> Poly:
        slopes = [i * c for i, c in enumerate(scaled)][1:]
        inverse = 1 / (scaled[1] % X)
        z, known = -(scaled[0] % X) * inverse, 1
        while known < length:
            inverse = inverse * (2 - self._at(slopes, z, known) * inverse) % X**known
            known = min(2 * known, length)
            z = (z - self._at(scaled, z, known) * inverse) % X**known
        return z

    def _by_division(self, scaled: Sequence[Poly], length: int) -> Poly:
        """A slope with q has no inverse among the polynomials. So each term is divided by it."""
        z = ZERO
        for known in range(1, length + 1):
            term, remainder = divmod(self._at(scaled, z, known), scaled[1] % X)
            require(remainder == 0, "a term of a generator is no polynomial in q")
            z -= term
        return z

    def _root(self, number: int, length: int) -> Poly:
        """Return a generator modulo x^length."""
        if self._roots.get(number, (ZERO, 0))[1] < length:
            (tail, order), start = self.tails[number], self.generators[number].start
            scaled = [self.expand(c, order + length) / X**order for c in tail]
            lift = self._by_newton if (scaled[1] % X).is_constant() else self._by_division
            self._roots[number] = in_x(start) + X ** len(start) * lift(scaled, length), length
        return self._roots[number][0] % X**length

    def _at(self, coefficients: Sequence[Poly], point: Poly, length: int) -> Poly:
        value, modulus = ZERO, X**length
        for coefficient in reversed(coefficients):
            self.pause(10 + len(value) * len(point) / 20)
            value = (value * point + coefficient) % modulus
        return value

    def expand(self, p: Poly, length: int) -> Poly:
        """Return a series modulo x^length."""
        p %= X**length
        if (number := newest(p)) is None:
            return p
        coefficients = [self.expand(c, length) for c in by_powers(p, G[number])]
        return self._at(coefficients, self._root(number, length), length)

    def _first_term(self, p: Poly, may_vanish: bool = True) -> tuple[int, Poly] | None:
        """If a series may vanish, algebra can spare the search for a far term."""
        if p == 0:
            return None
        shift, length = degree(p.term_content(), X), 4
        p /= X**shift
        while length <= _FURTHEST_TERM:
            if (terms := self.expand(p, length)) != 0:
                order = degree(terms.term_content(), X)
                return shift + order, terms / X**order % X
            if length == 64 and may_vanish and self.vanishes(p):
                break
            length *= 2
        return None

    def is_nonzero(self, p: Poly) -> bool:
        """Say whether one of its first terms shows that a series is not zero."""
        return self._first_term(p) is not None

    def lowest(self, p: Poly) -> tuple[int, Poly]:
        """Show that a series is not zero: return its first power of x, and the coefficient."""
        found = self._first_term(p)
        require(found, "a series that must not be zero is zero")
        assert found is not None
        return found

    def reduced(self, f: Ratio) -> Ratio:
        """Return a quotient with the least powers of the generators in its top, in lowest terms."""
        top, bottom = f.top, f.bottom
        for g, (polynomial, _) in reversed(list(zip(G, self.generators))):
            if degree(top, g) >= degree(polynomial, g):
                scale, _, top = pseudo_divide(top, polynomial, g, self.pause)
                bottom *= scale
        size = len(top) + len(bottom)
        self.pause(20 + size * min(2 + size / 2000, 15))
        return Ratio(top, bottom).lowest()

    def vanishes(self, p: Poly) -> bool:
        """Say whether algebra shows a series to be zero."""
        self.pause(20 + len(p))
        if (number := newest(p)) is None:
            return bool(p == 0)
        g, polynomial = G[number], self.generators[number].polynomial
        p = pseudo_divide(p, polynomial, g, self.pause)[2]
        coefficients = by_powers(p, g)
        while coefficients and self.vanishes(coefficients[-1]):
            p -= coefficients.pop() * g ** len(coefficients)
        if len(coefficients) < 2 or self.expand(p, 32) != 0:
            return not coefficients
        # The generator's polynomial may have a factor in common with p. Then 0 = q p + r.
        _, quotient, remainder = pseudo_divide(polynomial, p, g, self.pause)
        return self.vanishes(remainder) and bool(self._first_term(quotient, may_vanish=False))
