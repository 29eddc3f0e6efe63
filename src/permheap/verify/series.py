"""The series in one variable that a certificate claims."""

from typing import Any, NamedTuple

from flint import fmpz_poly

from .models import Recurrence
from .reading import fields, integers, items, mapping
from .shared.faults import Pause, require, step
from .shared.tower import G, Generator, Tower, X, by_powers, in_x

HIGHEST_POWER = 256  # of F, in an equation


class Claim(NamedTuple):
    """The one root F of sum(equation[i] F^i) that starts with these terms: g0 of ``tower``."""

    equation: list[list[int]]
    terms: list[int]
    tower: Tower

    def first_terms(self, count: int) -> list[int]:
        """Expand the series, once it is known to count something."""
        coefficients = by_powers(self.tower.expand(G[0], count), X)
        found = [int(c.leading_coefficient()) for c in coefficients]
        return found + [0] * (count - len(found))


def _claim(equation: list[list[int]], terms: list[int], pause: Pause) -> Claim:
    curve = sum((in_x(p) * G[0] ** i for i, p in enumerate(equation)), in_x([]))
    return Claim(equation, terms, Tower([Generator(curve, tuple(terms))], pause))


def read_claim(series: Any, pause: Pause) -> Claim:
    """Read a series, and make sure that it names just one."""
    with step("the series"):
        if "numerator" in mapping(series):
            top, bottom = map(integers, fields(series, "numerator", "denominator"))
            equation, terms = [[-c for c in top], bottom], list[int]()
        else:
            polynomials, start = fields(series, "equation", "terms")
            equation = [integers(p) for p in items(polynomials, HIGHEST_POWER + 1)]
            terms = integers(start)
        return _claim(equation, terms, pause)


def of_sequences(claim: Claim, pause: Pause) -> Claim:
    """Turn a claim about the members of full support, K, into one about A = 1/(2 - K)."""
    a, highest = fmpz_poly([0, 1]), len(claim.equation) - 1
    curve = [fmpz_poly() for _ in claim.equation]
    for i, polynomial in enumerate(claim.equation):  # K = (2 A - 1)/A
        pause(10 * highest)
        for j, c in enumerate(((2 * a - 1) ** i * a ** (highest - i)).coeffs()):
            curve[j] += c * fmpz_poly(polynomial)
    blocks, terms = claim.first_terms(len(claim.terms) + 1), [1]
    starts_so = claim.tower.expand(G[0], len(blocks)) == in_x([1, *blocks[1:]])
    require(starts_so, "the series does not start with 1, and then with whole numbers")
    while len(terms) < len(blocks):
        pause(len(terms))
        terms.append(sum(k * count for k, count in zip(blocks[1:], reversed(terms))))
    return _claim([list(map(int, p.coeffs())) for p in curve], terms, pause)


def read_recurrence(series: Any) -> Recurrence:
    """Read a D-finite series."""
    with step("the series"):
        polynomials, terms = fields(series, "recurrence", "terms")
        return Recurrence(list(map(integers, items(polynomials))), integers(terms))
