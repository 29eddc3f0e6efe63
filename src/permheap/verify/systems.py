"""A system and its solution as a certificate states them, and their comparison with the claim."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import fmpq

from .models import System
from .reading import below, items, numbers
from .series import Claim
from .shared import evidence
from .shared.equations import MOST_CATALYSTS, NO_HINGE, Equation, Term, Use
from .shared.faults import Pause, require, step
from .shared.solutions import Solution
from .shared.tower import MOST_GENERATORS, ONE, RING, Generator, Poly, Ratio, Tower, in_x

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
    power, poles = below(stated.power, _MOST, -1), below(stated.poles, _MOST, -_MOST)
    first, second = numbers(stated.gap, MOST_CATALYSTS + 1)
    hinge = below(stated.hinge, MOST_CATALYSTS + 1, NO_HINGE)
    return Term(stated.factor, power, tuple(uses), tuple(shifts), poles, (first, second), hinge)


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


def read_polynomial(monomials: Sequence[evidence.Monomial], catalysts: int = 1) -> Poly:
    """Return a polynomial in x, so many catalysts, and the generators."""
    listed, terms = 1 + catalysts + MOST_GENERATORS, {}
    unlisted = (0,) * (RING.nvars() - listed)
    for top, bottom, exponents in monomials:
        given = numbers(items(exponents, listed), _HIGHEST_EXPONENT)
        given += (0,) * (listed - len(given))
        in_order = given[: 1 + catalysts] + unlisted + given[1 + catalysts :]
        terms[in_order[::-1]] = _rational(top, bottom)  # the ring has x last
    return RING.from_dict(terms)


def check_solution(
    system: System, claim: Claim, stated: evidence.StatedSolution, pause: Pause
) -> None:
    """Prove that the stated values solve the system, and that the claim is 1 plus the first."""
    read = partial(read_polynomial, catalysts=below(stated.get("catalysts", 1), MOST_CATALYSTS + 1))
    tower, values, units = Tower(pause=pause), [], []
    for number, (polynomial, start) in enumerate(items(stated["generators"], MOST_GENERATORS)):
        with step(f"generator {number}"):
            terms = tuple(_rational(*term) for term in items(start, _LONGEST_START))
            tower.adjoin(Generator(read(polynomial), terms))
    for number, (top, bottom, unit) in enumerate(stated["values"]):
        with step(f"value {number}"):
            values.append(Ratio(read(top), read(bottom)))
            units.append(read(unit) if unit else ONE)
    solution = Solution(tower, values, units)
    solution.check(system.equations)
    solution.check_first(list(map(in_x, claim.equation)), in_x(claim.terms), len(claim.terms))
