"""Laurent series that know how many of their terms are right."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import acb_poly, fmpq, fmpq_poly

from permheap.runtime.budget import tick
from permheap.series.claims import Undefined, numbers, refusal
from permheap.series.claims.numbers import ONE, ZERO, Number

_HIGHEST_POWER, _HIGHEST_ROOT = 100_000, 100


def _polynomial(coefficients: list[Any]) -> Any:
    is_exact = all(isinstance(c, int | fmpq) for c in coefficients)
    return (fmpq_poly if is_exact else acb_poly)(coefficients)


def _times(a: Any, b: Any, length: int) -> Any:
    tick()
    if isinstance(a, fmpq_poly) and isinstance(b, fmpq_poly):
        return a.mul_low(b, length)
    return (acb_poly(a).truncate(length) * acb_poly(b).truncate(length)).truncate(length)


def _inverse_root(unit: Any, degree: int, length: int) -> Any:
    """Return unit^(-1/degree) by Newton's method, for a series that starts with 1."""
    found, known = fmpq_poly([1]), 1
    while known < length:
        known, value = min(2 * known, length), unit
        for _ in range(degree):
            value = _times(value, found, known)
        found = found + _times(found, 1 - value, known) * fmpq(1, degree)
    return found


@dataclass(frozen=True, eq=False)
class Truncated:
    """x^``low`` times ``poly``, plus O(x^``stop``). At most ``width`` terms are kept.

    The polynomial starts with a coefficient that is not zero. If there is none, low is stop.
    """

    poly: Any
    low: int
    stop: int
    width: int

    @staticmethod
    def of(poly: Any, low: int, stop: int, width: int) -> "Truncated":
        """Return the series for any polynomial, or list of coefficients."""
        poly = _polynomial(poly) if isinstance(poly, list) else poly
        terms = range(min(len(poly), stop - low))
        zeros = next((i for i in terms if not numbers.is_zero(poly[i])), None)
        if zeros is None:
            return Truncated(fmpq_poly(), stop, stop, width)
        low, stop = low + zeros, min(stop, low + zeros + width)
        return Truncated(poly.right_shift(zeros).truncate(stop - low), low, stop, width)

    @property
    def is_zero(self) -> bool:
        """Whether no term is known that is not zero."""
        return self.low == self.stop

    def __getitem__(self, index: int) -> Number:
        assert index < self.stop
        return self.poly[index - self.low] if index >= self.low else ZERO

    def below(self, stop: int) -> "Truncated":
        """Return it without what it knows from some power on."""
        return Truncated.of(self.poly, self.low, min(stop, self.stop), self.width)

    def _constant(self, value: Number) -> "Truncated":
        return Truncated.of([value], 0, max(self.stop, self.width), self.width)

    def __add__(self, other: "Truncated | Number") -> "Truncated":
        other = other if isinstance(other, Truncated) else self._constant(other)
        low, stop = min(self.low, other.low), min(self.stop, other.stop)
        parts = [s.poly.left_shift(s.low - low) for s in (self, other) if s.low < stop]
        return Truncated.of(sum(parts, fmpq_poly()), low, stop, self.width)

    def __mul__(self, other: "Truncated | Number") -> "Truncated":
        if not isinstance(other, Truncated):
            product = _times(self.poly, _polynomial([other]), self.stop - self.low)
            return Truncated.of(product, self.low, self.stop, self.width)
        low, length = self.low + other.low, min(self.stop - self.low, other.stop - other.low)
        return Truncated.of(_times(self.poly, other.poly, length), low, low + length, self.width)

    def __neg__(self) -> "Truncated":
        return Truncated(-self.poly, self.low, self.stop, self.width)

    def _inverse_root(self, degree: int) -> "Truncated":
        """The root is the principal one for small x > 0."""
        if self.is_zero:
            raise Undefined("divides by zero")
        if self.low % degree:
            raise refusal("has a root that is not a power series")
        lead, low, length = self.poly[0], -self.low // degree, self.stop - self.low
        unit = _inverse_root(_times(self.poly, _polynomial([1 / lead]), length), degree, length)
        scale = _polynomial([numbers.power(lead, fmpq(-1, degree))])
        return Truncated.of(_times(unit, scale, length), low, low + length, self.width)

    def power(self, exponent: Number) -> "Truncated | Number":
        """Return a rational power."""
        if not numbers.is_exact(exponent) or exponent.q > _HIGHEST_ROOT:
            raise refusal("has a series to a power that is not a simple fraction")
        count, degree = int(exponent.p), int(exponent.q)
        if abs(count) > _HIGHEST_POWER:
            raise refusal("has a power that is too large")
        if count > 0 and self.is_zero:
            return Truncated.of([], 0, self.stop * count // degree, self.width)
        if count > 0 and degree > 1:
            whole = -(-count // degree)
            return self.power(fmpq(count, degree) - whole) * self.power(fmpq(whole))
        base = self._inverse_root(degree) if count < 0 else self
        found: Truncated | Number = ONE
        for bit in f"{abs(count):b}":
            found = found * found
            found = base * found if bit == "1" else found
        return found

    def derivative(self) -> "Truncated":
        """Return the derivative."""
        scaled = [(self.low + i) * c for i, c in enumerate(self.poly.coeffs())]
        return Truncated.of(scaled, self.low - 1, self.stop - 1, self.width)

    def inside(self, coefficients: Iterable[Number]) -> "Truncated":
        """Return the power series with these coefficients, at this one. Later ones are unknown."""
        if self.low < 1:
            raise refusal("puts a series with a constant term into another; a product needs *")
        listed = list(islice(coefficients, self.width // self.low + 1))
        found = Truncated.of([], 0, 0, self.width)
        for coefficient in reversed(listed):
            found = found * self + coefficient
        return found

    def at(self, point: "Truncated") -> "Truncated":
        """Return it with another series for x."""
        inner = point.inside(self[i] for i in range(self.low, self.stop))
        return inner * point.power(fmpq(self.low))

    def reversion(self) -> "Truncated":
        """Return the inverse under composition, by Lagrange's formula."""
        if self.low != 1 or self.is_zero:
            raise refusal("reverts a series that does not start at x")
        quotient = Truncated(self.poly, 0, self.stop - 1, self.width)._inverse_root(1)
        found, raised = [], quotient
        for n in range(1, self.stop):
            found.append(raised[n - 1] / n)
            raised *= quotient
        return Truncated.of(found, 1, self.stop, self.width)


Value = Truncated | Number
Scope = Mapping[str, Value]


def plus(a: Value, b: Value) -> Value:
    """Add numbers or series."""
    return b + a if isinstance(b, Truncated) else a + b


def times(a: Value, b: Value) -> Value:
    """Multiply numbers or series. An exact zero leaves no unknown terms."""
    if any(numbers.is_exact(value) and value == 0 for value in (a, b)):
        return ZERO
    return b * a if isinstance(b, Truncated) else a * b
