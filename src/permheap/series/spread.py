"""The leading terms of a mean and a variance, from the series that sum 1, X and X^2.

A variance is a difference in which the first terms mostly cancel. So closed forms are expanded
exactly, over the field of their dominant singularity. See docs/proofs.md, section 20.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from math import prod
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpq_mpoly_ctx, fmpq_poly

from permheap.runtime.budget import tick
from permheap.runtime.public import public
from permheap.series.closed import ClosedForm
from permheap.series.growth import DECIMALS, Growth, Imprecise
from permheap.series.polys import Poly, evaluate, thaw
from permheap.series.precision import precision

#: Here r is the singularity, and s = 1 - x/r. T is the factor that the square root brings.
_RING = fmpq_mpoly_ctx.get(("T", "n", "s", "r"), "lex")
_T, _N, _S, _R = _RING.gens()
_ZERO, _ONE = _RING.constant(0), _RING.constant(1)
_LAST_POWER = fmpq(9, 2)  # of s that is kept, at a branch point
_SURE_DIGITS = 15  # in a quotient of two constants that have 20


@public
@dataclass(frozen=True)
class Asymptotic:
    """A quantity whose ratio to C n^e tends to 1, with the ``constant`` C and the ``exponent`` e.

    >>> from permheap import Av
    >>> Av("132").moment_series("descents").mean
    Asymptotic(constant='0.50000000000000000000', exponent=Fraction(1, 1))
    """

    constant: str
    exponent: Fraction


class _Leading(NamedTuple):
    exponent: Any
    constant: Any  # a ball


def _coefficient(p: Any, variable: Any, power: int) -> Any:
    return p // variable**power % variable


class _Expansions:
    """The coefficients of some closed forms, times r^n, as polynomials in n and T.

    At a pole T is the square root there. At a branch point it is the coefficient of the last power
    of s that is kept, with its factor from the root; then each has an error of the order T/n.
    """

    def __init__(self, minimal: Poly, point: Any, radicand: Poly) -> None:
        self._minimal, self._modulus, self._point = minimal, evaluate(minimal, _R), point
        self._radicand = radicand
        zeros, self._square, _ = self._local(radicand, 1)
        self.is_branch = bool(zeros)
        self._last = _LAST_POWER if zeros else fmpq(-1)

    def _in_r(self, number: Any) -> Any:
        return fmpq_poly([number[0, 0, 0, k] for k in range(len(self._minimal))])

    def _ball(self, number: Any) -> Any:
        return evaluate(self._in_r(number).coeffs(), self._point)

    def _inverse(self, number: Any) -> Any:
        return evaluate(self._in_r(number).xgcd(fmpq_poly(list(self._minimal)))[1].coeffs(), _R)

    def _local(self, poly: Poly, length: int) -> tuple[int, Any, Any]:
        """Return v, c and e, where a polynomial is c s^v (1 + e) and e has so many powers of s."""
        tick()
        whole = evaluate(poly, _R * (1 - _S)) % self._modulus
        zeros = int(whole.term_content().degrees()[2])
        first = _coefficient(whole, _S, zeros)
        return (
            zeros,
            first,
            (whole // _S**zeros % _S**length * self._inverse(first) - 1) % self._modulus,
        )

    def _power(self, small: Any, exponent: Any, length: int) -> Any:
        """Return (1 + small)^exponent, by the binomial series."""
        found, term = _ZERO, _ONE
        for k in range(length):
            found += term
            term = term * small * (exponent - k) / (k + 1) % _S**length % self._modulus
        return found

    def _part(self, top: Poly, bottom: Poly, with_root: bool) -> Any:
        """The coefficient of x^n in s^(e - 1) is that in s^e, times (n - e)/(-e)."""
        if not any(top):
            return _ZERO
        last = self._last if with_root else fmpq(-1)
        lowest = (
            self._local(top, 1)[0] - self._local(bottom, 1)[0] + fmpq(with_root * self.is_branch, 2)
        )
        length = max(int((last - lowest).floor()) + 1, 0)
        (_, above, up), (_, below, down) = (self._local(p, length + 1) for p in (top, bottom))
        root = self._power(self._local(self._radicand, length + 1)[2], fmpq(with_root, 2), length)
        series = (1 + up) * self._power(down, -1, length) * root * above * self._inverse(below)
        found, scale = _ZERO, _T if with_root else _ONE
        for k in reversed(range(length)):
            found += _coefficient(series, _S, k) * scale
            scale *= (_N - lowest - k) / (-lowest - k)
        return found % self._modulus

    def of(self, series: ClosedForm) -> Any:
        a, b, c, _ = series.parts()
        return self._part(a, c, with_root=False) + self._part(b, c, with_root=True)

    def _at_a_pole(self, p: Any) -> _Leading | None:
        """A number a + b T is zero just if its two parts have one square, and not one sign."""
        p = p % (_T**2 - self._square) % self._modulus
        for power in reversed(range(p.degrees()[1] + 1)):
            a, b = (_coefficient(_coefficient(p, _N, power), _T, k) for k in (0, 1))
            parts = self._ball(a), self._ball(b) * self._ball(self._square).sqrt()
            are_alike = (a * a - b * b * self._square) % self._modulus == 0
            if not are_alike or not prod(parts) <= 0:
                return _Leading(fmpq(power), sum(parts))
        return None

    def leading(self, p: Any, error: Any = 0) -> _Leading | None:
        """Return the leading term, if it is above T/n times an ``error`` power of n.

        At a branch point T^2 has the factor 1/pi, so terms in different powers of T do not cancel.
        """
        p %= self._modulus
        if p == 0 or not self.is_branch:
            return self._at_a_pole(p)
        order = -self._last - 1
        unit = self._ball(self._square).sqrt() * arb(-self._last).rgamma()
        terms = [(n + k * order, k, n) for k, n, _, _ in p.monoms()]
        top = max(terms)[0]
        if top <= order - 1 + error:
            return None
        numbers = {k: _coefficient(_coefficient(p, _T, k), _N, n) for e, k, n in terms if e == top}
        return _Leading(top, sum(self._ball(c) * unit ** int(k) for k, c in numbers.items()))


def _asymptotic(top: _Leading | None, bottom: _Leading | None, power: int) -> Asymptotic | None:
    if top is None or bottom is None:
        return None
    constant, exponent = (
        top.constant / bottom.constant**power,
        top.exponent - power * bottom.exponent,
    )
    if constant.rel_accuracy_bits() < 4 * DECIMALS:
        raise Imprecise
    return Asymptotic(
        constant.str(DECIMALS, radius=False), Fraction(int(exponent.p), int(exponent.q))
    )


def _dominant(forms: Sequence[ClosedForm], growth: Growth) -> Any | None:
    """Return the singularity of the counts, if no other point as near may be singular."""
    critical = prod((thaw(p) for form in forms for p in form.parts()[2:]), start=thaw((1,)))
    rate, minimal = (
        arb(growth.rate) + arb(0, 1) / 10**DECIMALS,
        thaw(growth.minimal_polynomial[::-1]),
    )
    points = [root for root, _ in minimal.complex_roots() if (1 / root).overlaps(rate)]
    if len(points) != 1:
        return None
    as_near = [root for root, _ in critical.complex_roots() if abs(root).overlaps(abs(points[0]))]
    return points[0].real if len(as_near) == 1 else None


def _exactly(forms: Sequence[ClosedForm], growth: Growth) -> tuple[Asymptotic | None, ...]:
    radicands = {form.parts()[3] for form in forms if any(form.parts()[1])} or {(1,)}
    if len(radicands) > 1 or (point := _dominant(forms, growth)) is None:
        return None, None
    local = _Expansions(growth.minimal_polynomial[::-1], point, radicands.pop())
    count, first, second = map(local.of, forms)
    members = local.leading(count)
    largest = local.leading(count + second)
    variance = local.leading(second * count - first**2, largest.exponent if largest else 0)
    return _asymptotic(local.leading(first), members, 1), _asymptotic(variance, members, 2)


def of_closed_forms(forms: Sequence[ClosedForm], growth: Growth) -> tuple[Asymptotic | None, ...]:
    """Return the mean and the variance, given the three series and the growth of the first."""
    bits = 256
    while True:
        try:
            with precision(bits):
                return _exactly(forms, growth)
        except Imprecise:
            bits *= 2


def ratio(top: Growth | None, bottom: Growth | None) -> Asymptotic | None:
    """Return the quotient of two leading terms that have one growth rate."""
    if not (top and bottom and top.constant and bottom.constant):
        return None
    if (top.rate, top.minimal_polynomial) != (bottom.rate, bottom.minimal_polynomial):
        return None
    assert top.exponent is not None and bottom.exponent is not None
    with localcontext(prec=_SURE_DIGITS):
        constant = Decimal(top.constant) / Decimal(bottom.constant)
    last_place = Decimal(1).scaleb(constant.adjusted() + 1 - _SURE_DIGITS)
    return Asymptotic(str(constant.quantize(last_place)), top.exponent - bottom.exponent)
