"""Closed forms: rational series, and those with one square root. Both support + - * /."""

from abc import abstractmethod
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, TypeAlias

from flint import fmpq_poly

from permheap.runtime.budget import reserve, tick
from permheap.runtime.errors import InputError
from permheap.runtime.public import public
from permheap.series.base import Series
from permheap.series.holonomic import DFiniteSeries
from permheap.series.operators import PolynomialRecurrence
from permheap.series.polys import Poly, freeze, lowest_terms, primitive, thaw, valuation

Operand: TypeAlias = "ClosedForm | int"


@public
class Recurrence(NamedTuple):
    """a(n) = c1 a(n - 1) + ... + cd a(n - d) for all n >= ``start``, the least such n >= d.

    >>> from permheap import Av
    >>> Av("boolean").generating_function().recurrence
    Recurrence(coefficients=(3, -1), start=2)
    """

    coefficients: tuple[int, ...]
    start: int


@public
class ClosedForm(Series):
    """An element (a + b sqrt(R)) / c of a quadratic extension of Q(x); b may be zero.

    >>> from permheap import Av
    >>> catalan = Av("132").generating_function().series
    >>> (catalan * catalan).terms(4)
    [1, 2, 5, 14, 42]
    """

    @abstractmethod
    def parts(self) -> tuple[Poly, Poly, Poly, Poly]:
        """Return the polynomials a, b, c and R, each with its constant term first.

        >>> from permheap import Av
        >>> Av("132").generating_function().series.parts()
        ((1,), (-1,), (0, 2), (1, -4))
        """

    def _same_by_algebra(self, other: Series) -> bool | None:
        return self.parts() == other.parts() if isinstance(other, ClosedForm) else None

    def _combine(self, other: Operand, operation: str) -> "ClosedForm":
        other = RationalSeries((other,)) if isinstance(other, int) else other
        (*left, first), (*right, second) = self.parts(), other.parts()
        if left[1] and right[1] and first != second:
            raise InputError("these series have different square roots")
        radicand = first if left[1] else second
        a, b, c, d, e, f, r = map(thaw, (*left, *right, radicand))
        if operation == "/":
            d, e, f = d * f, -e * f, d * d - e * e * r
        if operation == "+":
            a, b = a * f + d * c, b * f + e * c
        else:
            a, b = a * d + b * e * r, a * e + b * d
        if not b:
            return RationalSeries(freeze(a), freeze(c * f))
        return QuadraticSeries(freeze(a), freeze(b), freeze(c * f), radicand)

    def __add__(self, other: Operand) -> "ClosedForm":
        return self._combine(other, "+")

    def __mul__(self, other: Operand) -> "ClosedForm":
        return self._combine(other, "*")

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "ClosedForm":
        return self * -1

    def __sub__(self, other: Operand) -> "ClosedForm":
        return self + -other

    def __rsub__(self, other: int) -> "ClosedForm":
        return -self + other

    def __truediv__(self, other: Operand) -> "ClosedForm":
        return self._combine(other, "/")

    def __rtruediv__(self, other: int) -> "ClosedForm":
        return RationalSeries((other,)) / self

    def tail(self) -> "ClosedForm":
        return (self - int(self.coefficient(0))) / X


@public
@dataclass(frozen=True, init=False, eq=False)
class RationalSeries(ClosedForm):
    """A quotient of polynomials, kept in lowest terms.

    >>> RationalSeries((0, 1), (1, -1, -1)).coefficient(100)
    354224848179261915075
    """

    kind = "rational"
    numerator: Poly
    denominator: Poly

    def __init__(self, numerator: Sequence[int], denominator: Sequence[int] = (1,)) -> None:
        above, below = lowest_terms(thaw(numerator), thaw(denominator))
        object.__setattr__(self, "numerator", above)
        object.__setattr__(self, "denominator", below)

    def parts(self) -> tuple[Poly, Poly, Poly, Poly]:
        return self.numerator, (), self.denominator, (1,)

    @property
    def recurrence(self) -> Recurrence:
        """The shortest recurrence with constant coefficients."""
        if self.denominator[0] != 1:
            raise InputError("this quotient is not a power series with integer coefficients")
        coefficients = tuple(-c for c in self.denominator[1:])
        return Recurrence(coefficients, max(len(coefficients), len(self.numerator)))

    def _any_recurrence(self) -> PolynomialRecurrence:
        return PolynomialRecurrence(tuple((c,) for c in self.denominator), self.recurrence.start)

    def stream(self) -> Iterator[int]:
        coefficients = self.recurrence.coefficients
        recent: deque[int] = deque(maxlen=len(coefficients))
        numerator = iter(self.numerator)
        while True:
            tick()
            term = next(numerator, 0) + sum(c * a for c, a in zip(coefficients, recent))
            yield term
            recent.appendleft(term)

    def _coefficient(self, n: int) -> int:
        # Multiplying above and below by Q(-x) makes the denominator even, so only half of the
        # numerator matters and n halves [BM21]. Terms past x^n never matter.
        order = len(self.recurrence.coefficients)
        above, below = thaw(self.numerator), thaw(self.denominator)
        while n:
            reserve(4 * min(order, n) * below.height_bits())
            tick()
            mirrored = below(thaw((0, -1)))
            above = thaw(above.mul_low(mirrored, n + 1).coeffs()[n % 2 :: 2])
            below = thaw(below.mul_low(mirrored, n + 1).coeffs()[::2] if n > 1 else (1,))
            n //= 2
        return int(above[0])

    def polynomial(self) -> tuple[tuple[Fraction, ...], int] | None:
        """Return (p, m) with a(n) = p(n) for all n >= m, m least; None if there is no such p.

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -2, 1)).polynomial()
        ((Fraction(1, 1), Fraction(1, 1)), 0)
        """
        order = len(self.denominator) - 1
        if thaw(self.denominator) != thaw((1, -1)) ** order:
            return None
        start = max(0, len(self.numerator) - order)
        differences = self.terms(start + order)[start:-1]
        total, binomial = fmpq_poly(), fmpq_poly([1])
        for j in range(order):
            total += binomial * differences[0]
            binomial = binomial * fmpq_poly([-start - j, 1]) / (j + 1)
            differences = [b - a for a, b in zip(differences, differences[1:])]
        return tuple(Fraction(int(c.p), int(c.q)) for c in total.coeffs()), start


@public
@dataclass(frozen=True, init=False, eq=False)
class QuadraticSeries(ClosedForm):
    """(a + b sqrt(radicand)) / c, in lowest terms; the radicand is squarefree and 1 at 0.

    >>> QuadraticSeries((1,), (-1,), (0, 2), (1, -4)).terms(6)
    [1, 1, 2, 5, 14, 42, 132]
    """

    kind = "algebraic"
    a: Poly
    b: Poly
    c: Poly
    radicand: Poly

    def __init__(self, a: Poly, b: Poly, c: Poly, radicand: Poly) -> None:
        if radicand[:1] != (1,) or len(radicand) < 2 or not any(b):
            raise InputError("expected b nonzero, and a radicand 1 + ... that is not constant")
        for name, poly in zip("abc", lowest_terms(thaw(a), thaw(b), thaw(c))):
            object.__setattr__(self, name, poly)
        object.__setattr__(self, "radicand", tuple(radicand))

    def parts(self) -> tuple[Poly, Poly, Poly, Poly]:
        return self.a, self.b, self.c, self.radicand

    @property
    def equation(self) -> tuple[Poly, ...]:
        """The minimal equation: ``equation[i]`` multiplies F^i, and the sum is zero."""
        a, b, c, r = map(thaw, self.parts())
        return lowest_terms(a * a - b * b * r, -2 * a * c, c * c)

    def _expand(self, count: int) -> list[int]:
        shift = valuation(self.c)
        length = count + shift
        root = [Fraction(1)]
        for n in range(1, length):  # from 2 R y' = R' y
            terms = enumerate(self.radicand[1 : n + 1], 1)
            root.append(
                sum((r * (3 * i - 2 * n) * root[n - i] for i, r in terms), Fraction()) / (2 * n)
            )
        above = [
            sum(
                (b * root[n - i] for i, b in enumerate(self.b[: n + 1])),
                Fraction(sum(self.a[n : n + 1])),
            )
            for n in range(length)
        ]
        lead, *rest = self.c[shift:]
        found: list[Fraction] = []
        for term in above[shift:]:
            found.append((term - sum(c * t for c, t in zip(rest, reversed(found)))) / lead)
        if any(above[:shift]) or any(term.denominator != 1 for term in found):
            raise InputError("this expression is not a power series with integer coefficients")
        return [int(term) for term in found]

    @cached_property
    def _holonomic(self) -> DFiniteSeries:
        # The logarithmic derivative of c F - a = b sqrt(R) gives P F' + Q F = T.
        a, b, c, r = map(thaw, self.parts())
        u, v = 2 * b * r, 2 * b.derivative() * r + b * r.derivative()
        p, q, t = primitive([u * c, u * c.derivative() - v * c, u * a.derivative() - v * a])
        polys = [
            thaw((-i * p[i] + (q[i - 1] if i else 0), p[i]))
            for i in range(max(p.degree(), q.degree() + 1) + 1)
        ]
        recurrence = PolynomialRecurrence.normalized(polys, t.degree() + 2)
        terms = self._expand(recurrence.start)
        recurrence = recurrence.earliest(terms)
        return DFiniteSeries(recurrence, tuple(terms[: recurrence.start]))

    @property
    def polynomial_recurrence(self) -> PolynomialRecurrence:
        """A recurrence with coefficients linear in n, from a first-order differential equation."""
        return self._holonomic.polynomial_recurrence

    def _any_recurrence(self) -> PolynomialRecurrence:
        return self.polynomial_recurrence

    def stream(self) -> Iterator[int]:
        return self._holonomic.stream()

    def _coefficient(self, n: int) -> int:
        return int(self._holonomic.coefficient(n))


X = RationalSeries((0, 1))
#: The Catalan series, by size: (1 - sqrt(1 - 4x)) / (2x).
CATALAN = QuadraticSeries((1,), (-1,), (0, 2), (1, -4))
