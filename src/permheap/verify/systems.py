"""A system and its solution as a certificate states them."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import fmpq

from .models import System
from .reading import below, items, numbers
from .shared import evidence
from .shared.equations import MOST_CATALYSTS, NO_HINGE, Equation, Term, Use
from .shared.faults import Pause, require, step
from .shared.solutions import Solution
from .shared.tower import MOST_GENERATORS, ONE, RING, Generator, Poly, Ratio, Tower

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
    gap, marks = (first, second), numbers(items(stated.marks, 1), _HIGHEST_EXPONENT)
    return Term(stated.factor, power, tuple(uses), tuple(shifts), poles, gap, hinge, marks)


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


def read_polynomial(
    monomials: Sequence[evidence.Monomial], catalysts: int = 1, has_q: bool = False
) -> Poly:
    """Return a polynomial in x, perhaps q, so many catalysts, and the generators."""
    variables = 1 + has_q + catalysts
    listed, terms = variables + MOST_GENERATORS, {}
    unlisted = (0,) * (RING.nvars() - 2 - catalysts - MOST_GENERATORS)
    for top, bottom, exponents in monomials:
        given = numbers(items(exponents, listed), _HIGHEST_EXPONENT)
        given += (0,) * (listed - len(given))
        first = given[:variables] if has_q else (given[0], 0, *given[1:variables])
        in_order = first + unlisted + given[variables:]
        terms[in_order[::-1]] = _rational(top, bottom)  # the ring has x last
    return RING.from_dict(terms)


def _read_start(stated: evidence.StatedGenerator) -> tuple[Any, ...]:
    terms = [_rational(*term) for term in items(stated.start, _LONGEST_START)]
    rows = items(stated.rows, _LONGEST_START)
    return (*terms, *([_rational(*number) for number in row] for row in rows))


def checked_solution(
    system: System, stated: evidence.StatedSolution, has_q: bool, pause: Pause
) -> Solution:
    """Prove that the stated values solve the system."""
    catalysts = below(stated.get("catalysts", 1), MOST_CATALYSTS + 1)
    read = partial(read_polynomial, catalysts=catalysts, has_q=has_q)
    tower, values, units = Tower(pause=pause), [], []
    for number, generator in enumerate(items(stated["generators"], MOST_GENERATORS)):
        with step(f"generator {number}"):
            tower.adjoin(Generator(read(generator.polynomial), _read_start(generator)))
    for number, (top, bottom, unit) in enumerate(stated["values"]):
        with step(f"value {number}"):
            values.append(Ratio(read(top), read(bottom)))
            units.append(read(unit) if unit else ONE)
    solution = Solution(tower, values, units)
    solution.check(system.equations)
    return solution
