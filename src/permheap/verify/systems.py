"""A system and its solution as a certificate states them, and their comparison with the claim."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from .models import System
from .reading import below, items, numbers
from .series import Claim
from .shared import evidence
from .shared.equations import Equation, Term, Use
from .shared.faults import Pause, require, step
from .shared.solutions import Solution
from .shared.tower import MOST_GENERATORS, RING, Generator, Poly, Ratio, Tower, in_x

MOST_CATALYSTS = 3
_MOST = 32  # points in a use, and powers of x, u or 1 + u in a term
_MOST_FACTORS = 256
_HIGHEST_EXPONENT = 5000
_LONGEST_START = 256


def _read_term(stated: evidence.StatedTerm, unknowns: int) -> Term[int]:
    uses = []
    for unknown, points in items(stated.uses, _MOST_FACTORS):
        each = [
            numbers(items(at, _MOST), MOST_CATALYSTS + 1) for at in items(points, MOST_CATALYSTS)
        ]
        uses.append(Use(below(unknown, unknowns), tuple(each)))
    shifts = [below(shift, _MOST, -_MOST) for shift in items(stated.shifts, MOST_CATALYSTS)]
    power, poles = below(stated.power, _MOST, -1), below(stated.poles, _MOST)
    return Term(stated.factor, power, tuple(uses), tuple(shifts), poles)


def read_system(stated: Sequence[evidence.StatedEquation]) -> System:
    """Hold some equations to their bounds."""
    equations = []
    for number, (catalysts, terms) in enumerate(stated):
        with step(f"equation {number}"):
            right = tuple(_read_term(term, len(stated)) for term in terms)
            equations.append(Equation(below(catalysts, MOST_CATALYSTS + 1), right))
    return System(equations)


def _rational(top: int, bottom: int) -> Any:
    require(bottom > 0, "the denominator of a fraction is not positive")
    return fmpq(top, bottom)


def read_polynomial(monomials: Sequence[evidence.Monomial]) -> Poly:
    """Return a polynomial in x, u and the generators."""
    terms = {}
    for top, bottom, exponents in monomials:
        given = numbers(items(exponents, MOST_GENERATORS + 2), _HIGHEST_EXPONENT)
        left_out = (0,) * (MOST_GENERATORS + 2 - len(given))
        terms[(*given, *left_out)[::-1]] = _rational(top, bottom)  # the ring has x last
    return RING.from_dict(terms)


def check_solution(
    system: System, claim: Claim, stated: evidence.StatedSolution, pause: Pause
) -> None:
    """Prove that the stated values solve the system, and that the claim is 1 plus the first."""
    for number, equation in enumerate(system.equations):
        with step(f"the catalytic variables of equation {number}"):
            below(equation.catalysts, 2)
    tower, values = Tower(pause=pause), []
    for number, (polynomial, start) in enumerate(items(stated["generators"], MOST_GENERATORS)):
        with step(f"generator {number}"):
            terms = tuple(_rational(*term) for term in items(start, _LONGEST_START))
            tower.adjoin(Generator(read_polynomial(polynomial), terms))
    for number, (top, bottom) in enumerate(stated["values"]):
        with step(f"value {number}"):
            values.append(Ratio(read_polynomial(top), read_polynomial(bottom)))
    solution = Solution(tower, values)
    solution.check(system.equations)
    solution.check_first(list(map(in_x, claim.equation)), in_x(claim.terms), len(claim.terms))
