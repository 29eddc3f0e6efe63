"""Systems of equations for series in x and in catalysts u_1, u_2, ...

A system is a list of unknowns, each the sum of some terms. None has a constant term. If it counts
by statistics, each of those has a variable too: the first is q. Or else the first unknown has
a catalyst, which is then q - 2.
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

Name = TypeVar("Name", bound=Hashable)

#: Where a catalyst is evaluated: 0 for zero, and i for the catalyst u_i of the equation.
Points = tuple[int, ...]

MOST_CATALYSTS = 4
NO_HINGE = -1


class Use(NamedTuple, Generic[Name]):
    """An unknown, with each of its catalysts replaced by a divided difference at some points.

    So ``((1,),)`` is F(u), ``((0,),)`` is F(0), ``((0, 1),)`` is (F(u) - F(0))/u, and
    ``((1, 1),)`` is F'(u).
    """

    unknown: Name
    points: tuple[Points, ...] = ()


class Term(NamedTuple, Generic[Name]):
    """``factor`` x^``power`` times the uses, times each (1 + u_i)^shifts[i], over gap^``poles``.

    The ``gap`` (i, j) is u_i - u_j. The ``poles`` may be negative.

    With a point as its ``hinge``, a term has two uses A and B. Each has no points for one catalyst,
    z - 1. In place of their product stands the sum over d of (t/x)^d [z^d](1 + A) [z^d](1 + B),
    less 1. There t is 1 plus that point.

    ``marks`` has the power of each statistic's variable, by which all that is multiplied.
    """

    factor: int
    power: int
    uses: tuple[Use[Name], ...]
    shifts: tuple[int, ...] = ()
    poles: int = 0
    gap: tuple[int, int] = (1, 0)
    hinge: int = NO_HINGE
    marks: tuple[int, ...] = ()

    @property
    def gain(self) -> int:
        """If two values of a use agree below x^n, those of the term do below x^(n + gain)."""
        return self.power + (len(self.uses) - 1 if self.hinge == NO_HINGE else 0)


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


def heights(count: int, gains: Iterable[tuple[int, int, int]]) -> list[int] | None:
    """Given triples (user, used, gain), return an order in which coefficients can be worked out.

    That of x^n in v has the place (count + 1) n + heights[v]. There is no such order if some cycle
    gains nothing. This is Bellman and Ford's method: a height rests on a path, and a path with more
    steps than there are vertices has gone round such a cycle.
    """
    users: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    for user, used, gain in gains:
        users[used].append((user, 1 - gain * (count + 1)))
    height, steps, raised = [0] * count, [0] * count, dict.fromkeys(range(count))
    while raised:
        pending, raised = raised, {}
        for used in pending:
            for user, rise in users[used]:
                if height[used] + rise > height[user]:
                    height[user], steps[user] = height[used] + rise, steps[used] + 1
                    raised[user] = None
                    if steps[user] > count:
                        return None
    return height


def heights_of(system: System) -> list[int] | None:
    """Return the ``heights`` of the unknowns."""
    gains = (
        (unknown, use.unknown, term.gain)
        for unknown, equation in enumerate(system)
        for term in equation.terms
        for use in term.uses
    )
    return heights(len(system), gains)


def has_one_solution(system: System) -> bool:
    """Say whether every cycle of uses gains a power of x, so that two solutions cannot differ."""
    return heights_of(system) is not None
