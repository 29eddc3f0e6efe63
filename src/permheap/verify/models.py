"""What a route shows to count a class."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .shared.equations import Equation


class Graph(NamedTuple):
    """Walks start at vertex 0, and each step weighs x. ``rows[v]`` counts the steps from v.

    A walk that ends at v counts ``ends[v]`` times. At ``top`` it may also take a loop that weighs
    E = x^2 C^2, where C is the Catalan series.
    """

    rows: Sequence[Counter[int]]
    ends: Sequence[int]
    top: int | None = None


class MarkedGraph(NamedTuple):
    """The same, but ``steps[v]`` has a target and a power of q for each step from v.

    If its walks can leave it at a top, ``unrolled(n)`` is a graph with all those of up to n steps.
    """

    steps: Sequence[Sequence[tuple[int, int]]]
    ends: Sequence[int]
    unrolled: "Callable[[int], MarkedGraph] | None" = None


class Walks(NamedTuple):
    """Some of the members: there are at least as many as walks, but for a polynomial factor."""

    rows: Sequence[Counter[int]]


class System(NamedTuple):
    """The nonempty members are counted by the first unknown, in some solution of the equations."""

    equations: Sequence[Equation]


class Recurrence(NamedTuple):
    """The sum of polynomials[i](n) a(n - i) is zero, for every n past the ``initial`` terms.

    A route may also know the ``growth`` of the terms, which the verdict then reports.
    """

    polynomials: list[list[int]]
    initial: list[int]
    growth: str = ""

    def terms(self, count: int) -> list[int]:
        """Return the first terms, once it is known to count something."""
        found = list(self.initial)
        for n in range(len(found), count):
            lead, *others = (sum(c * n**k for k, c in enumerate(p)) for p in self.polynomials)
            found.append(-sum(c * a for c, a in zip(others, reversed(found))) // lead)
        return found[:count]


class Summands(NamedTuple):
    """The members of the ``whole`` model are the sequences of those that are counted."""

    whole: "Model"


Model = Graph | MarkedGraph | Walks | System | Recurrence | Summands
