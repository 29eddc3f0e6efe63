"""A system and its solution as a certificate states them, and their comparison with the claim."""

from typing import Any

from flint import fmpq

from .claim import Claim
from .equations import Equation, System, Term, Use
from .faults import Pause, require, step
from .reading import below, integer, items, numbers, rows
from .solutions import Solution
from .tower import MOST_GENERATORS, RING, Generator, Poly, Ratio, Tower, in_x

_MOST = 32  # factors in a term, points in a use, and powers of x, u or 1 + u in a term
_HIGHEST_EXPONENT = 5000
_LONGEST_START = 256


def read_system(value: Any) -> list[Equation]:
    """Read equations with at most one counter."""
    equations = rows(value, 2)

    def use(unknown: Any, points: Any) -> Use[int]:
        each = tuple(numbers(items(at, _MOST), 2) for at in items(points, 1))
        return Use(below(unknown, len(equations)), each)

    def term(factor: Any, power: Any, uses: Any, shifts: Any, poles: Any) -> Term[int]:
        factors = tuple(use(*u) for u in rows(uses, 2, 8 * _MOST))
        powers = tuple(below(shift, _MOST, -_MOST) for shift in items(shifts, 1))
        return Term(integer(factor), below(power, _MOST, -1), factors, powers, below(poles, _MOST))

    system = []
    for number, (counters, terms) in enumerate(equations):
        with step(f"equation {number}"):
            system.append(Equation(below(counters, 2), tuple(term(*t) for t in rows(terms, 5))))
    return system


def _rational(top: Any, bottom: Any) -> Any:
    require(integer(bottom) > 0, "the denominator of a fraction is not positive")
    return fmpq(integer(top), bottom)


def read_polynomial(value: Any) -> Poly:
    """Read terms: a top, a bottom, and the exponents of x, u, g0, g1, ..."""
    terms = {}
    for top, bottom, exponents in rows(value, 3):
        given = numbers(items(exponents, MOST_GENERATORS + 2), _HIGHEST_EXPONENT)
        terms[(0,) * (MOST_GENERATORS + 2 - len(given)) + given[::-1]] = _rational(top, bottom)
    return RING.from_dict(terms)


def check_solution(
    system: System, claim: Claim, generators: Any, values: Any, pause: Pause
) -> None:
    """Prove that the stated values solve the system, and that the claim is 1 plus the first."""
    tower, ratios = Tower(pause=pause), []
    with step("the solution"):
        for number, (polynomial, start) in enumerate(rows(generators, 2, MOST_GENERATORS)):
            with step(f"generator {number}"):
                terms = tuple(_rational(*c) for c in rows(start, 2, _LONGEST_START))
                tower.adjoin(Generator(read_polynomial(polynomial), terms))
        for number, (top, bottom) in enumerate(rows(values, 2)):
            with step(f"value {number}"):
                ratios.append(Ratio(read_polynomial(top), read_polynomial(bottom)))
        solution = Solution(tower, ratios)
        solution.check(system)
        solution.check_first(list(map(in_x, claim.equation)), in_x(claim.terms), len(claim.terms))
