"""Growth rates and leading terms, from the dominant singularity, in ball arithmetic."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb, fmpq

from permheap.runtime.budget import tick
from permheap.runtime.isolation import isolated
from permheap.runtime.public import public
from permheap.series.closed import ClosedForm
from permheap.series.polys import FlintPoly, Poly, evaluate, freeze, thaw
from permheap.series.precision import precision

DECIMALS = 20
_HEAVY_DEGREE = 100


@public
@dataclass(frozen=True)
class Growth:
    """a(n) ~ C n^e g^n, with the ``constant`` C, the ``exponent`` e and the ``rate`` g.

    ``rate`` is cut off, not rounded, so every digit is a true one. ``constant`` is None where
    there is no single leading term: the terms end or oscillate, or it was not found. Then only a
    guessed recurrence may still have an ``exponent``.

    >>> from permheap import Av
    >>> found = Av("132").generating_function().growth
    >>> found.minimal_polynomial, found.exponent
    ((-4, 1), Fraction(-3, 2))
    """

    rate: str
    minimal_polynomial: Poly
    constant: str | None = None
    exponent: Fraction | None = None


class _Singularity(NamedTuple):
    """Near ``point``, the series' singular part is about weight * (1 - x/point)^-order."""

    point: Any
    factor: FlintPoly
    order: Fraction
    weight: Any


class Imprecise(Exception):
    """The balls are too wide to decide."""


def local_form(poly: FlintPoly, factor: FlintPoly, root: Any) -> tuple[int, Any]:
    """Return v and w with poly ~ w * (1 - x/root)^v."""
    power = 0
    while not poly % factor and poly // factor * factor == poly:
        poly, power = poly // factor, power + 1
    slope = -root * evaluate(freeze(factor.derivative()), root)
    return power, evaluate(freeze(poly), root) * slope**power


def _singularities(series: ClosedForm) -> Iterator[_Singularity]:
    """Yield the singularities of the principal branch, out to the nearest branch point."""
    a, b, c, r = map(thaw, series.parts())
    roots = []
    for factor, _ in (c * r).factor()[1]:
        tick()
        roots += [(factor, root) for root, _ in factor.complex_roots() if factor[0]]
    branches = [root for factor, root in roots if r.gcd(factor).degree()]
    for factor, root in roots:
        tick()
        if any(abs(root) > abs(branch) for branch in branches):
            continue
        radical = acb(1)
        for branch in branches:
            radical *= 1 if branch is root else (1 - root / branch).sqrt()
        zeros, below = local_form(c, factor, root)
        if any(branch is root for branch in branches):
            power, above = local_form(b, factor, root)
            order, above = zeros - power - Fraction(1, 2), above * radical
            if a and zeros - (plain := local_form(a, factor, root))[0] > max(order, Fraction()):
                order, above = Fraction(zeros - plain[0]), plain[1]
        else:
            even, odd = evaluate(freeze(a), root), evaluate(freeze(b), root) * radical
            order, above = Fraction(zeros), even + odd
            if above.contains(0):
                if (even - odd).contains(0):
                    raise Imprecise
                # The conjugate is not zero here, so the norm carries the order of vanishing.
                power, norm = local_form(a * a - b * b * r, factor, root)
                if not power:
                    raise Imprecise
                order, above = order - power, norm / (even - odd)
        if order > 0 or order.denominator == 2:
            yield _Singularity(root, factor, order, above / below)


def _decimal(scaled: int) -> str:
    whole, fraction = divmod(scaled, 10**DECIMALS)
    return f"{whole}.{fraction:0{DECIMALS}d}"


def growth_at(
    point: Any, factor: FlintPoly, order: Fraction | None = None, weight: Any = None
) -> Growth:
    """Return the growth from the dominant singularity, a positive root of ``factor``.

    If it is the only one of its order, the series is about weight * (1 - x/point)^-order there.
    """
    minimal = freeze(factor if factor[0] > 0 else -factor)[::-1]
    if len(minimal) == 2:
        scaled = -minimal[0] * 10**DECIMALS // minimal[1]
    elif (scaled := (10**DECIMALS / point).floor().unique_fmpz()) is None:
        raise Imprecise
    if order is None:
        return Growth(_decimal(int(scaled)), minimal)
    constant = weight * arb(fmpq(order.numerator, order.denominator)).rgamma()
    if constant.rel_accuracy_bits() < 4 * DECIMALS:
        raise Imprecise
    return Growth(_decimal(int(scaled)), minimal, constant.str(DECIMALS, radius=False), order - 1)


def _growth(series: ClosedForm) -> Growth | None:
    found = list(_singularities(series))
    if not found:
        return Growth(_decimal(0), (0, 1))
    nearest = [s for s in found if not any(abs(t.point) < abs(s.point) for t in found)]
    positive = [s for s in nearest if s.point.imag.is_zero() and s.point.real > 0]
    if len(positive) > 1:
        raise Imprecise
    if not positive:
        return None
    point, factor, order, weight = positive[0]
    if sum(s.order >= order for s in nearest) > 1:
        return growth_at(point.real, factor)
    return growth_at(point.real, factor, order, weight.real)


def _refined_growth(series: ClosedForm) -> Growth | None:
    bits = 192
    while True:
        tick()
        try:
            with precision(bits):
                return _growth(series)
        except Imprecise:
            bits *= 2


def growth(series: ClosedForm) -> Growth | None:
    """Return the growth of the coefficients; None if no dominant singularity is positive.

    >>> from permheap.series.closed import CATALAN
    >>> growth(CATALAN)
    Growth(rate='4.00000000000000000000', minimal_polynomial=(-4, 1), constant='0.56418958354775628695', exponent=Fraction(-3, 2))
    """  # noqa: E501
    return isolated(lambda: _refined_growth(series), heavy=len(series.parts()[2]) > _HEAVY_DEGREE)
