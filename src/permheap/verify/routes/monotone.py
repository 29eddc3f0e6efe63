"""The route 'monotone': a differential operator makes Gessel's series for Av(12...k) zero.

Trusts: what ``shared/bessel`` trusts; and Regev (1981), for the growth that is reported.
"""

from fractions import Fraction
from functools import reduce

from flint import fmpz_poly

from ..models import Recurrence
from ..reading import integers
from ..shared import bessel
from ..shared.evidence import MonotoneRoute
from ..shared.faults import Pause, require
from ..subjects import Subject, one_line


def _growth(d: int, involutions: bool) -> str:
    if involutions:
        return f"a(n) ~ C*n^({-Fraction(d * (d - 1), 4)})*{d}^n"
    return f"a(n) ~ C*n^({-Fraction(d * d - 1, 2)})*{d * d}^n"


def model(
    subject: Subject, evidence: MonotoneRoute, pause: Pause, involutions: bool = False
) -> Recurrence:
    """Return the recurrence of the operator in lowest terms, with as many terms as its order.

    Example: for Av(12), G is I_0(2x), and D^2 G = 4 x^2 G. That gives 4 n^2 a(n) = 4 n^2 a(n - 1).
    """
    basis = one_line(subject)
    d = max(map(len, basis), default=0) - 1
    require(d > 0 and basis == [tuple(range(1, d + 2))], "the class is not Av(12...k)")
    operator = list(map(integers, evidence["operator"]))
    step = fmpz_poly([0, 1]) ** (1 if involutions else 2)
    products = [
        [fmpz_poly(polynomial)(step) * part for part in derivative]
        for polynomial, derivative in zip(operator, bessel.derivatives(d, involutions, pause))
    ]
    is_zero = not any(map(sum, zip(*products)))
    require(is_zero, "the operator does not make Gessel's series zero")
    polynomials = bessel.recurrence(operator, involutions)
    lead = polynomials[0] if polynomials else 0
    fixes_all = lead != 0 and all(root < 1 for root, _ in polynomials[0].roots())
    require(fixes_all, "the recurrence does not fix every term after the first")
    common = reduce(fmpz_poly.gcd, polynomials)
    common *= 1 if polynomials[0].leading_coefficient() > 0 else -1
    reduced = [list(map(int, (polynomial // common).coeffs())) for polynomial in polynomials]
    initial = Recurrence(reduced, [1]).terms(max(len(reduced) - 1, 1))
    return Recurrence(reduced, initial, _growth(d, involutions))
