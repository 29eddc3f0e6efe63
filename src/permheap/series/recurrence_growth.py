"""The growth of a D-finite series: from a theorem, or for a guess from its recurrence.

A recurrence allows several rates. Which one a sequence has is read off many of its terms, and so is
the power of n. That is no proof, and serves only for a series that is itself a guess.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from permheap.runtime.budget import tick, ticking
from permheap.series.growth import DECIMALS, Growth, growth_at
from permheap.series.holonomic import DFiniteSeries, LeadingTerm
from permheap.series.polys import FlintPoly, thaw
from permheap.series.precision import precision

_BITS = 1024
_STEP = 12  # between the sizes that are compared, so that short periods do not disturb them
_SIZES = range(_STEP * 90, _STEP * 120, _STEP)
_RATE_WITHIN, _EXPONENT_WITHIN, _CONSTANT_WITHIN = 0.05, 1e-3, 1e-12
_LARGEST_DENOMINATOR = 12
_FIGURES = 10  # of a constant that is extrapolated


def _ball(number: Fraction) -> Any:
    return arb(fmpq(number.numerator, number.denominator))


def cited_growth(term: LeadingTerm) -> Growth:
    """Return a leading term that is known exactly, in digits."""
    with precision(_BITS):
        constant = (_ball(term.square) / arb.pi() ** term.pi_power).sqrt()
        rate = growth_at(None, thaw((1, -term.rate)))
        return replace(rate, constant=constant.str(DECIMALS, radius=False), exponent=term.exponent)


def _singularity(series: DFiniteSeries, terms: Sequence[int]) -> tuple[Any, FlintPoly] | None:
    """Return the positive root of the characteristic polynomial that fits, and its factor."""
    polys = series.polynomial_recurrence.coefficients
    length = max(map(len, polys))
    characteristic = thaw([poly[-1] if len(poly) == length else 0 for poly in polys])
    quarter = _SIZES[-1] // (4 * _STEP) * _STEP
    a, b, c = (arb(terms[k * quarter]).log() for k in (1, 2, 4))
    log_rate = (c - 2 * b + a) / quarter  # the constant and the power of n cancel
    fits = [
        (float(abs(log_rate + root.real.log())), root.real, factor)
        for factor, _ in characteristic.factor()[1]
        for root, _ in ticking(factor.complex_roots())
        if root.imag.is_zero() and root.real > 0
    ]
    best = min(fits, key=lambda fit: fit[0], default=None)
    return best[1:] if best and best[0] < _RATE_WITHIN else None


def _limit(values: Sequence[Any], sizes: Sequence[int]) -> Any:
    """Neville's extrapolation, for a series in powers of 1 / sqrt(n)."""
    points = [arb(n).rsqrt() for n in sizes]
    for gap in range(1, len(values)):
        tick()
        pairs = zip(values, values[1:], points, points[gap:])
        values = [(p * later - q * earlier) / (p - q) for earlier, later, p, q in pairs]
    return values[0]


def _exponent(terms: Sequence[int], point: Any) -> Fraction | None:
    slopes = [
        (point**_STEP * terms[n] / terms[n - _STEP]).log() / (arb(n) / (n - _STEP)).log()
        for n in _SIZES
    ]
    for used in (len(slopes), 5):  # a second root of nearly the same size spoils the sharper one
        found = float(_limit(slopes[-used:], _SIZES[-used:]))
        near = Fraction(found).limit_denominator(_LARGEST_DENOMINATOR)
        if abs(found - near) < _EXPONENT_WITHIN and abs(found - float(slopes[-1])) < abs(found) + 1:
            return near
    return None


def _constant(terms: Sequence[int], point: Any, exponent: Fraction) -> str | None:
    """It must be the same along two classes of sizes."""
    first, second = (
        _limit([terms[n] * point**n / arb(n) ** _ball(exponent) for n in sizes], sizes)
        for sizes in (_SIZES, [n - 1 for n in _SIZES])
    )
    is_single = abs(first - second) < _CONSTANT_WITHIN * first
    return str(first.str(_FIGURES, radius=False)) if is_single else None


def guessed_growth(series: DFiniteSeries) -> Growth | None:
    """Return the growth; None if it is factorial, or the terms do not stay positive integers.

    >>> from permheap.series.operators import PolynomialRecurrence
    >>> found = guessed_growth(DFiniteSeries(PolynomialRecurrence(((1, 1), (2, -4)), 1), (1,)))
    >>> found.minimal_polynomial, found.exponent, found.constant
    ((-4, 1), Fraction(-3, 2), '0.5641895835')
    """
    try:
        terms = series.terms(_SIZES[-1])
    except ArithmeticError:
        return None
    if min(terms[_SIZES[0] // 5 :]) < 0 or not all(terms[_SIZES[0] // 5 :: _STEP]):
        return None
    with precision(_BITS):
        if (found := _singularity(series, terms)) is None:
            return None
        exponent = _exponent(terms, found[0])
        constant = None if exponent is None else _constant(terms, found[0], exponent)
        return replace(growth_at(*found), constant=constant, exponent=exponent)
