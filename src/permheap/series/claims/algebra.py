"""The exact value of a claim's tree, where it is an algebraic series."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from flint import fmpq

from permheap.notation.claims import names
from permheap.notation.claims.names import Definition, X
from permheap.notation.claims.trees import Node
from permheap.runtime.budget import tick
from permheap.runtime.integers import from_digits
from permheap.series.algebraic import AlgebraicSeries, telling_terms
from permheap.series.bivariate import BivariateSeries
from permheap.series.claims import Known, numbers
from permheap.series.closed import QuadraticSeries, RationalSeries
from permheap.series.roots_in_q import AlgebraicBivariateSeries
from permheap.verify.shared import tower
from permheap.verify.shared.tower import ONE, G, Generator, Poly, Ratio, Tower, in_x, total

_HIGHEST_DEGREE, _MOST_BITS, _HIGHEST_ROOT = 20_000, 10**6, 12


class NotAlgebraic(Exception):
    """The tree has something that this algebra does not decide."""


def as_fraction(value: Ratio) -> Fraction | None:
    """Return a value as a number, if it is one."""
    top, bottom = value.lowest().top, value.lowest().bottom
    if not (top.is_constant() and bottom.is_constant()):
        return None
    quotient = (top.coeffs() or [fmpq(0)])[0] / bottom.coeffs()[0]
    return Fraction(int(quotient.p), int(quotient.q))


def raised(base: Ratio, exponent: int) -> Ratio:
    """Return a whole power, not a negative one."""
    sides = base.top, base.bottom
    bits = max(max(c.p.bit_length(), c.q.bit_length()) for p in sides for c in p.coeffs())
    degree = max(p.total_degree() for p in sides)
    if degree * exponent > _HIGHEST_DEGREE or (bits - 1) * exponent > _MOST_BITS:
        raise NotAlgebraic
    return Ratio(base.top**exponent, base.bottom**exponent)


class Algebra:
    """A root is the one that is positive for small x > 0. Each is a generator of ``tower``.

    Every divisor is shown not to be zero, at the series itself.
    """

    def __init__(self, definitions: Mapping[str, Definition], known: Known) -> None:
        self.tower = Tower(pause=lambda work: tick())
        self.x = Ratio(tower.X)
        self._definitions, self._known = definitions, known
        self._roots: dict[tuple[str, int], Ratio] = {}
        self._calls: dict[str, Ratio] = {}

    def _next_generator(self) -> Poly:
        if len(self.tower.generators) == len(G):
            raise NotAlgebraic
        return G[len(self.tower.generators)]

    def _adjoined(self, equation: Sequence[Any], start: tuple[Any, ...]) -> Ratio:
        g = self._next_generator()
        curve = sum(in_x(p) * g**i for i, p in enumerate(equation))
        return Ratio(self.tower.adjoin(Generator(curve, start)))

    @cached_property
    def series(self) -> Ratio:
        """The proved series, without the terms before its first."""
        series, first = self._known.series or self._known.in_q, self._known.first
        if isinstance(series, RationalSeries | BivariateSeries):
            whole = Ratio(in_x(series.numerator), in_x(series.denominator))
        elif isinstance(series, AlgebraicBivariateSeries):
            whole = self._adjoined(series.equation, series.initial)
        elif isinstance(series, AlgebraicSeries | QuadraticSeries):
            whole = self._adjoined(series.equation, telling_terms(series.equation, series.terms))
        else:
            raise NotAlgebraic
        return whole + Ratio(-in_x(series.terms(first)[:first]))

    def _first_term(self) -> Ratio:
        known = self._known
        if known.q is None or known.first:
            return Ratio(in_x(known.terms(0)))
        if known.in_q is None:
            raise NotAlgebraic
        return Ratio(in_x(known.in_q.terms(0)))

    def _slope(self, p: Poly, below: int) -> Ratio:
        """Differentiate a polynomial by x, through the generators below some number."""
        found = Ratio(p.derivative("x"))
        for number, (polynomial, _) in enumerate(self.tower.generators[:below]):
            if (inner := p.derivative(f"g{number}")) != 0:
                scale = Ratio(-inner, polynomial.derivative(f"g{number}"))
                found += scale * self._slope(polynomial, number)
        return found

    def derivative(self, f: Ratio) -> Ratio:
        """Differentiate by x."""
        above, below = (self._slope(p, len(G)) for p in (f.top, f.bottom))
        top = above * Ratio(f.bottom) + -below * Ratio(f.top)
        return (top * Ratio(ONE, f.bottom**2)).lowest()

    def _inverse(self, value: Ratio) -> Ratio:
        is_plain = tower.newest(value.top) is None
        if not (value.top != 0 if is_plain else self.tower.is_nonzero(value.top)):
            raise NotAlgebraic
        return Ratio(value.bottom, value.top)

    def _root(self, value: Ratio, k: int) -> Ratio:
        if k > _HIGHEST_ROOT or not all(map(self.tower.is_nonzero, (value.top, value.bottom))):
            raise NotAlgebraic
        sign = self.tower.lowest(value.bottom)[1].coeffs()[0]
        bottom = value.bottom / sign
        radicand = value.top / sign * bottom ** (k - 1)
        if (str(radicand), k) not in self._roots:
            order, first = self.tower.lowest(radicand)
            if not first.is_constant():  # which root is meant would depend on q
                raise NotAlgebraic
            if order % k or (root := numbers.exact_root(first.coeffs()[0], k)) is None:
                raise NotAlgebraic
            generator = Generator(
                self._next_generator() ** k - radicand, (0,) * (order // k) + (root,)
            )
            self._roots[str(radicand), k] = Ratio(self.tower.adjoin(generator))
        return self._roots[str(radicand), k] * Ratio(ONE, bottom)

    def _power(self, base: Ratio, given: Ratio) -> Ratio:
        if (exponent := as_fraction(given)) is None:
            raise NotAlgebraic
        if exponent.denominator > 1:
            base = self._root(base, exponent.denominator)
        return raised(self._inverse(base) if exponent < 0 else base, abs(exponent.numerator))

    def _call(self, name: str, arguments: list[Ratio], x: Ratio) -> Ratio:
        definition = self._definitions[name]
        if definition.is_recursive or definition.parameters not in ((), ("x",)):
            raise NotAlgebraic
        point = arguments[0] if arguments else x
        if point is not self.x:
            return self.value(definition.body, point)
        if name not in self._calls:
            self._calls[name] = self.value(definition.body, point)
        return self._calls[name]

    def value(self, node: Node, x: Ratio) -> Ratio:
        """Return the value of a tree, with a value for x."""
        tick()
        if node == X:
            return x
        parts = [self.value(part, x) for part in node.parts]
        match node.kind:
            case "number":
                return Ratio(ONE * from_digits(node.text))
            case "series" if parts[0] is self.x:
                return self.series
            case "series" if parts[0].top == 0:
                return self._first_term()
            case "mark":
                return Ratio(tower.Q)
            case "sum":
                return total(parts).lowest()
            case "product":
                return prod(parts, start=Ratio(ONE)).lowest()
            case "negative":
                return -parts[0]
            case "inverse":
                return self._inverse(parts[0])
            case "power":
                return self._power(*parts)
            case "derivative" if x is self.x:
                return self.derivative(parts[0])
            case "call":
                return self._call(node.text, parts, x)
            case "known" if as_fraction(parts[0]) is None:
                if series := names.formulas_of(node.text)[1]:
                    return self.value(series, parts[0])
        raise NotAlgebraic
