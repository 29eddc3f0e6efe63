"""Gessel's series for Av(12...k), as a polynomial in the Bessel functions A = I_0(2x), B = I_1(2x).

With d = k - 1, and i and j from 0, Gessel (1990) has:

- the sum of a(n) x^(2n) / n!^2 is det(I_|i-j|), of order d;
- for involutions, the sum of a(n) x^n / n! is det(I_|i-j| + I_(i+j+1)) if d is even, and
  e^x det(I_|i-j| - I_(i+j+2)) if it is odd, of order d // 2.

Trusts: that, and I_(j+1) = I_(j-1) - j I_j / x, A' = 2B and B' = 2A - B / x. No relation between A
and B is assumed, so an identity of polynomials is one of series.
"""

from collections.abc import Callable, Iterator, Sequence
from math import prod
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_poly

from .faults import Pause

Poly = Any  # FLINT's

_A, _B, _OVER_X = fmpz_mpoly_ctx.get(("A", "B", "t")).gens()
_X = fmpz_poly([0, 1])


def matrix(bessel: Callable[[int], Poly], d: int, involutions: bool) -> list[list[Poly]]:
    """Return Gessel's matrix, given I_j for each j up to d."""
    order = d // 2 if involutions else d

    def entry(i: int, j: int) -> Poly:
        if not involutions:
            return bessel(abs(i - j))
        return bessel(abs(i - j)) + (-bessel(i + j + 2) if d % 2 else bessel(i + j + 1))

    return [[entry(i, j) for j in range(order)] for i in range(order)]


def _determinant(d: int, involutions: bool, pause: Pause) -> Poly:
    """Bareiss's elimination. Each pivot is the series for a smaller d, and so is not zero."""
    bessel = [_A, _B]
    for j in range(1, d):
        bessel.append(bessel[j - 1] - j * _OVER_X * bessel[j])
    rows, pivot = matrix(bessel.__getitem__, d, involutions), _A**0
    while rows:
        first, *others = rows
        rows = []
        for row in others:
            pause(len(row) * len(first[0]))
            rows.append([(a * first[0] - row[0] * b) / pivot for a, b in zip(row[1:], first[1:])])
        pivot = first[0]
    return pivot


def derivatives(d: int, involutions: bool, pause: Pause) -> Iterator[list[Poly]]:
    """Yield G, DG, D^2 G, ..., where G is Gessel's series and D is x d/dx.

    Item b of each is the polynomial in x that multiplies A^(order - b) B^b. One power of x, and any
    factor e^x, is left out of all.
    """
    determinant = _determinant(d, involutions, pause)
    order, pole = d // 2 if involutions else d, int(determinant.degrees()[2])
    parts = [fmpz_poly() for _ in range(order + 1)]
    for (_, b, power), coefficient in determinant.terms():
        parts[b] += coefficient * _X ** (pole - power)
    left_out = (_X if involutions and d % 2 else 0) - pole  # the D of that factor, over itself
    while True:
        yield parts
        pause(10 * order**2)
        derived = [_X * part.derivative() + (left_out - b) * part for b, part in enumerate(parts)]
        for b in range(order):
            derived[b + 1] += 2 * (order - b) * _X * parts[b]  # from DA = 2x B
            derived[b] += 2 * (b + 1) * _X * parts[b + 1]  # from DB = 2x A - B
        parts = derived


def recurrence(operator: Sequence[Sequence[int]], involutions: bool) -> list[Poly]:
    """Return polynomials q, such that the sum of q[i](n) a(n - i) is zero for all n >= 0.

    That is so if the sum of operator[j][i] x^(s i) D^j G is zero. Here s is 2, or 1 for
    involutions, and G is the sum of a(n) x^(s n) / n!^s. Take the coefficient of x^(s n) / n!^s.
    """
    s, n = 1 if involutions else 2, _X
    found = [fmpz_poly() for _ in range(max(map(len, operator), default=0))]
    for j, polynomial in enumerate(operator):
        for i, coefficient in enumerate(polynomial):
            found[i] += coefficient * (s * (n - i)) ** j
    return [q * prod(n - back for back in range(i)) ** s for i, q in enumerate(found)]
