"""Where the pieces of a case lie, as seen from each other and from the placed entry."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from permheap.engines.templates.required.patterns import POSITION
from permheap.engines.templates.required.template import Quadrants, wholly_before


class Layout(NamedTuple):
    """Its *items* are the pieces, and last the entry. Each has a parent colour, and a factor.

    ``fusions`` has, for each factor, the items in each of its colours. The entry is in none.
    """

    quadrants: Quadrants
    parents: Sequence[int]
    fusions: Sequence[Sequence[tuple[int, ...]]]

    @property
    def factors(self) -> list[int | None]:
        """The number of each item's factor."""
        found = {i: n for n, part in enumerate(self.fusions) for fused in part for i in fused}
        return [found.get(i) for i in range(len(self.parents))]

    def is_left(self, first: Iterable[int], second: Collection[int]) -> bool:
        """Say whether some items lie wholly to the left of some others."""
        quadrants = self.quadrants
        return all(
            a != b and wholly_before(quadrants, a, b, POSITION) for a in first for b in second
        )

    def firsts(self, items: Collection[int]) -> list[int]:
        """Return those of some items that may have the leftmost entry."""
        return [b for b in items if not any(self.is_left([a], [b]) for a in items)]

    def lasts(self, items: Collection[int]) -> list[int]:
        """Return those that may have the rightmost."""
        return [a for a in items if not any(self.is_left([a], [b]) for b in items)]

    def blocks(self, items: Collection[int]) -> list[list[int]]:
        """Cut some items into as many sets as lie side by side, from the left."""
        order = sorted(items, key=lambda b: sum(self.is_left([a], [b]) for a in items))
        cuts = (k for k in range(len(order) + 1) if self.is_left(order[:k], order[k:]))
        return [order[start:stop] for start, stop in pairwise(cuts)]
