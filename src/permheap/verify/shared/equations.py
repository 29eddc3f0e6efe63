"""Systems of equations for series in x and in catalysts u_1, u_2, ...

A system is a list of unknowns, each the sum of some terms. None has a constant term.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Name = TypeVar("Name", bound=Hashable)

#: Where a catalyst is evaluated: 0 for zero, and i for the catalyst u_i of the equation.
Points = tuple[int, ...]


class Use(NamedTuple, Generic[Name]):
    """An unknown, with each of its catalysts replaced by a divided difference at some points.

    So ``((1,),)`` is F(u), ``((0,),)`` is F(0), ``((0, 1),)`` is (F(u) - F(0))/u, and
    ``((1, 1),)`` is F'(u).
    """

    unknown: Name
    points: tuple[Points, ...] = ()


class Term(NamedTuple, Generic[Name]):
    """``factor`` x^``power`` times the uses, times each (1 + u_i)^shifts[i], over u_1^``poles``."""

    factor: int
    power: int
    uses: tuple[Use[Name], ...]
    shifts: tuple[int, ...] = ()
    poles: int = 0


class Equation(NamedTuple):
    """The right side for an unknown that has so many catalysts."""

    catalysts: int
    terms: tuple[Term[int], ...]


System = Sequence[Equation]


def collected(terms: Iterable[Term[Name]]) -> list[Term[Name]]:
    """Add up like terms. Their uses must be sorted."""
    factors: dict[Term[Name], int] = {}
    for term in terms:
        key = term._replace(factor=1)
        factors[key] = factors.get(key, 0) + term.factor
    return [key._replace(factor=factor) for key, factor in factors.items() if factor]


def has_one_solution(system: System) -> bool:
    """Say whether every cycle of uses gains a power of x, so that two solutions cannot differ.

    A term with x^e and p uses gains e + p - 1. Bellman and Ford's method finds a cycle that gains
    nothing: each edge counts a little less than its gain, so that such a cycle is negative.
    """
    scale = len(system) + 1
    edges = {
        (unknown, use.unknown, (term.power + len(term.uses) - 1) * scale - 1)
        for unknown, equation in enumerate(system)
        for term in equation.terms
        for use in term.uses
    }
    height = [0] * len(system)
    for _ in range(scale):
        before = height.copy()
        for unknown, used, gain in edges:
            height[unknown] = min(height[unknown], height[used] + gain)
        if height == before:
            return True
    return False
