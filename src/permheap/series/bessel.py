"""The counts of Av(12...k), and of its involutions, from Gessel's determinant. Here d is k - 1."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from math import factorial, prod

from flint import fmpq, fmpq_poly, fmpz_mat

from permheap.runtime.budget import tick
from permheap.series.base import Series
from permheap.series.holonomic import DFiniteSeries, LeadingTerm
from permheap.series.operators import PolynomialRecurrence
from permheap.series.polys import FlintPoly, Poly, lowest_terms, primitive, series_inverse, thaw
from permheap.verify.shared import bessel

_TERMS_TO_GUESS = 40  # an algebraic equation from


def _relation(derivatives: Sequence[Sequence[FlintPoly]], step: int, degree: int) -> list[int]:
    """Return integers that combine the multiples x^(step i) of some vectors to zero; or none."""
    tick()
    shifts = range(0, step * degree + 1, step)
    length = max(len(part) for parts in derivatives for part in parts) + shifts[-1]
    columns = [
        [part[power - shift] for part in parts for power in range(length)]
        for parts in derivatives
        for shift in shifts
    ]
    kernel, nullity = fmpz_mat([row for row in zip(*columns) if any(row)]).nullspace()
    return [int(kernel[i, 0]) for i in range(len(columns))] if nullity else []


def operator(d: int, involutions: bool) -> tuple[Poly, ...]:
    """Return polynomials c, such that the sum of c[j] (x d/dx)^j makes Gessel's series zero.

    There are more derivatives than dimensions, so this is an identity and not a fit. Without
    ``involutions`` only even powers of x occur, and the polynomials are in x^2.

    >>> operator(1, False)
    ((0, -4), (), (1,))
    """
    dimension = (d // 2 if involutions else d) + 1
    derivatives = list(islice(bessel.derivatives(d, involutions, lambda _: tick()), dimension + 1))
    degree = (d + 1) // 2  # which has always been enough
    while not (found := _relation(derivatives, 1 if involutions else 2, degree)):
        degree += 1
    polys = [thaw(found[at : at + degree + 1]) for at in range(0, len(found), degree + 1)]
    return lowest_terms(*polys)


def leading_term(d: int, involutions: bool) -> LeadingTerm:
    """Return the asymptotics that Regev (1981) found."""
    if not involutions:
        top = prod(map(factorial, range(d))) ** 2 * d ** (d * d)
        square = Fraction(top, 2 ** (d * d + d - 2))
        return LeadingTerm(d * d, -Fraction(d * d - 1, 2), square, d - 1)
    # The product of Gamma(1 + j/2) / Gamma(3/2) over j up to d, but for its powers of pi.
    gammas = prod(Fraction(i, 2) for j in range(1, d + 1) for i in range(j, 1, -2)) * 2 ** (d // 2)
    square = d ** (d * (d - 1) // 2) * (Fraction(gammas) / factorial(d)) ** 2
    return LeadingTerm(d, -Fraction(d * (d - 1), 4), square, d // 2)


def series_of(found: Sequence[Poly], d: int, involutions: bool) -> Series:
    """Return the series that an ``operator`` gives, as an algebraic one if it is one."""
    polys = bessel.recurrence(found, involutions)
    assert all(root < 1 for root, _ in polys[0].roots()), "a(0) must fix all the terms"
    recurrence = PolynomialRecurrence.normalized(primitive(polys), 1)
    initial = tuple(terms(d, involutions, recurrence.start - 1))
    leading = leading_term(d, involutions)
    series = DFiniteSeries(recurrence, initial, leading)
    if leading.pi_power > 1:  # no algebraic series has such a constant
        return series
    from permheap.series.guess import guess

    simpler = guess(series.terms(_TERMS_TO_GUESS))
    return simpler.series if simpler and simpler.series == series else series


def _quotient(top: FlintPoly, bottom: FlintPoly, length: int) -> FlintPoly:
    tick()
    return top.mul_low(series_inverse(bottom, length), length)


def _of_permutations(d: int, length: int) -> FlintPoly:
    """By Jacobi's identity for minors, y G_(d+1) G_(d-1) = G_d D^2 G_d - (D G_d)^2, in y = x^2."""
    length += d  # each step loses a term
    before, now = fmpq_poly([1]), fmpq_poly([fmpq(1, factorial(n) ** 2) for n in range(length)])
    for _ in range(d - 1):
        slope = now.derivative().left_shift(1)
        top = now.mul_low(slope.derivative().left_shift(1), length) - slope.mul_low(slope, length)
        length -= 1
        before, now = now, _quotient(top.right_shift(1), before, length)
    return now


def _of_involutions(d: int, length: int) -> FlintPoly:
    """Gauss's elimination. The matrix is symmetric, so only its upper half is kept."""
    functions = []
    for j in range(d + 1):
        coefficients = [fmpq()] * length
        for i, power in enumerate(range(j, length, 2)):
            coefficients[power] = fmpq(1, factorial(i) * factorial(i + j))
        functions.append(fmpq_poly(coefficients))
    rows = [row[i:] for i, row in enumerate(bessel.matrix(functions.__getitem__, d, True))]
    found = fmpq_poly([fmpq(1, factorial(n)) for n in range(length if d % 2 else 1)])
    while rows:
        first, *rows = rows
        found = found.mul_low(first[0], length)
        for i, row in enumerate(rows, 1):
            factor = _quotient(first[i], first[0], length)
            row[:] = [a - factor.mul_low(b, length) for a, b in zip(row, first[i:])]
    return found


def terms(d: int, involutions: bool, n: int) -> Iterator[int]:
    """Yield a(0), ..., a(n), from the determinant of power series. That needs no recurrence.

    >>> list(terms(3, False, 6)), list(terms(3, True, 6))
    ([1, 1, 2, 6, 23, 103, 513], [1, 1, 2, 4, 9, 21, 51])
    """
    series = (_of_involutions if involutions else _of_permutations)(max(min(d, n), 1), n + 1)
    for size in range(n + 1):
        yield int((series[size] * factorial(size) ** (1 if involutions else 2)).p)
