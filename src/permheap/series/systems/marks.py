"""Systems that count by statistics, and the systems of their moments."""

from collections.abc import Iterator
from itertools import product
from math import comb

from permheap.verify.shared.equations import Equation, System, Term, Use, collected

ORDERS = range(3)  # of the moments


def statistics_in(system: System) -> int:
    """Return how many statistics a system counts by."""
    return max((len(term.marks) for _, terms in system for term in terms), default=0)


def of_moments(system: System) -> System:
    """Return three copies of a system with one statistic X. They sum 1, X and C(X, 2).

    Those are the coefficients of 1, z and z^2, where q = 1 + z.
    """

    def shared_out(term: Term[int], order: int) -> Iterator[Term[int]]:
        for orders in product(range(order + 1), repeat=len(term.uses)):
            if (left := order - sum(orders)) >= 0:
                uses = (
                    Use(u.unknown + k * len(system), u.points) for u, k in zip(term.uses, orders)
                )
                factor = term.factor * comb(term.marks[0], left)
                yield term._replace(factor=factor, uses=tuple(sorted(uses)), marks=())

    return [
        Equation(count, tuple(collected(t for term in terms for t in shared_out(term, order))))
        for order in ORDERS
        for count, terms in system
    ]


def first_of_each_copy(system: System) -> list[int]:
    """Return the unknowns of ``of_moments`` that are about the class itself."""
    return [order * len(system) for order in ORDERS]
