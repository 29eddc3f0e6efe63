"""Polynomials: tuples of ints outside this layer, constant term first, and FLINT's inside it."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq_poly, fmpz_mod_poly_ctx, fmpz_poly

Poly = tuple[int, ...]
FlintPoly = Any

#: A product of polynomials with this many bits takes a good part of a second.
HEAVY_BITS = 20_000_000

_MERSENNE_EXPONENTS = (127, 521, 1279, 2281, 4423, 9689, 19937, 44497)


def thaw(poly: Sequence[int]) -> FlintPoly:
    """Return a polynomial as FLINT's."""
    return fmpz_poly(list(poly))


def freeze(poly: FlintPoly) -> Poly:
    """Return FLINT's polynomial as a tuple without trailing zeros."""
    return tuple(map(int, poly.coeffs()))


def valuation(poly: Sequence[int]) -> int:
    """Return the index of the first nonzero coefficient, or the length if there is none."""
    return next((i for i, c in enumerate(poly) if c), len(poly))


def evaluate(poly: Sequence[int], point: Any) -> Any:
    """Return the value of a polynomial at a number, a ball or another polynomial."""
    value = point * 0
    for coefficient in reversed(poly):
        value = value * point + coefficient
    return value


def product_at(a: Sequence[Any], b: Sequence[Any], n: int, zero: Any) -> Any:
    """Return one coefficient of a product, given those of the factors."""
    first, stop = max(0, n + 1 - len(b)), min(n + 1, len(a))
    return sum((a[i] * b[n - i] for i in range(first, stop)), zero)


def series_inverse(series: FlintPoly, length: int) -> FlintPoly:
    """Return 1 / series modulo x^length, over the rationals."""
    inverse, known = fmpq_poly([1 / series[0]]), 1
    while known < length:
        known = min(2 * known, length)
        inverse = inverse.mul_low(2 - series.mul_low(inverse, known), known)
    return inverse


def primitive(polys: Sequence[FlintPoly]) -> list[FlintPoly]:
    """Divide polynomials, not all zero, by their common factor."""
    common = fmpz_poly()
    for poly in polys:
        common = common.gcd(poly)
    return [poly // common for poly in polys]


def lowest_terms(*polys: FlintPoly) -> tuple[Poly, ...]:
    """Cancel, and make the first nonzero coefficient of the last polynomial positive."""
    if not polys[-1]:
        raise ZeroDivisionError("the denominator of a series is zero")
    reduced = primitive(polys)
    sign = 1 if next(c for c in reduced[-1].coeffs() if c) > 0 else -1
    return tuple(freeze(poly * sign) for poly in reduced)


def annihilator(terms: Sequence[int], spare: int) -> Poly | None:
    """Return the monic p of least degree e with sum(p[j] * terms[m + j]) = 0 for every m.

    It must have integer coefficients and leave ``spare`` terms beyond the 2e that fix it.
    Berlekamp-Massey runs modulo a prime, and the answer is then checked over the integers.
    """
    bits = max(map(int.bit_length, terms), default=0) + len(terms)
    series = thaw(terms)
    for exponent in _MERSENNE_EXPONENTS:
        prime = (1 << exponent) - 1
        found = fmpz_mod_poly_ctx(prime).minpoly([term % prime for term in terms])
        if 2 * found.degree() + spare > len(terms):
            return None
        lifted = tuple(c if 2 * c < prime else c - prime for c in map(int, found.coeffs()))
        if thaw(lifted[::-1]).mul_low(series, len(terms)).degree() < found.degree():
            return lifted
        if exponent > bits:
            break
    return None
