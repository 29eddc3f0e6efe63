"""A system as a graph. Its vertices are *items*: the unknowns, and their Taylor coefficients.

An item is a use whose catalysts each have one point, perhaps repeated, and whose points are
numbered in order. It is *whole* if it is the unknown itself.
"""

from collections.abc import Collection, Iterable
from functools import cache
from typing import NamedTuple

from permheap.series.graphs import strong_components
from permheap.verify.shared.calculus import simple_parts
from permheap.verify.shared.equations import NO_HINGE, Points, System, Use
from permheap.verify.shared.tower import Ratio

Item = Use[int]


class Named(NamedTuple):
    """An item, with these points in place of its catalysts."""

    item: Item
    points: tuple[int, ...]


def whole(system: System, unknown: int) -> Item:
    """Return an unknown as an item."""
    return Use(unknown, tuple((i + 1,) for i in range(system[unknown].catalysts)))


def catalysts_of(item: Item) -> int:
    """Return how many catalysts an item has left."""
    return max((at[0] for at in item.points), default=0)


@cache
def _parts(points: tuple[Points, ...]) -> list[tuple[Ratio, tuple[Points, ...], tuple[int, ...]]]:
    found = []
    for weight, simple in simple_parts(points):
        old = tuple(dict.fromkeys([0, *(at[0] for at in simple)]))
        found.append((weight, tuple((old.index(at[0]),) * len(at) for at in simple), old[1:]))
    return found


def parts_of(use: Use[int]) -> list[tuple[Ratio, Named]]:
    """Write a use as a sum of multiples of items."""
    return [(w, Named(Use(use.unknown, own), old)) for w, own, old in _parts(use.points)]


class Graph:
    """``factors`` has for each item its terms, as the items in each of their uses."""

    def __init__(self, system: System, unknowns: Iterable[int]) -> None:
        self._system = system
        self.factors: dict[Item, list[list[list[Item]]]] = {}
        pending = [whole(system, unknown) for unknown in unknowns]
        for item in pending:
            if item not in self.factors:
                self.factors[item] = self._factors(item)
                pending += self.needs(item)

    def _factors(self, item: Item) -> list[list[list[Item]]]:
        system = self._system
        if not self.is_whole(item):
            return [[[whole(system, item.unknown)]]]
        terms = system[item.unknown].terms
        if self.is_hinge(item):
            return [[[whole(system, use.unknown)] for use in terms[0].uses]]
        return [[[named.item for _, named in parts_of(use)] for use in t.uses] for t in terms]

    def is_whole(self, item: Item) -> bool:
        """Say whether an item is an unknown."""
        return item == whole(self._system, item.unknown)

    def is_hinge(self, item: Item) -> bool:
        """Say whether an unknown's equation is a hinge."""
        return any(term.hinge != NO_HINGE for term in self._system[item.unknown].terms)

    def needs(self, item: Item) -> list[Item]:
        """Return the items that one is made from."""
        return [other for term in self.factors[item] for use in term for other in use]

    def blocks(self, items: Collection[Item]) -> list[list[Item]]:
        """Return the strong components of some items, the last to be solved first."""
        inside = set(items)
        return strong_components(items, lambda i: filter(inside.__contains__, self.needs(i)))[::-1]

    def obstacles(self, block: list[Item]) -> list[Item]:
        """Return the items that keep a block from being a linear system."""
        inside = set(block)
        found = [
            item
            for item in block
            if inside.intersection(self.needs(item))
            and (not self.is_whole(item) or self.is_hinge(item))
        ]
        for item in (item for item in block if not self.is_hinge(item)):
            for term in self.factors[item]:
                held = [use for use in term if not inside.isdisjoint(use)]
                found += [i for use in held for i in use if i in inside] if len(held) > 1 else ()
        return list(dict.fromkeys(found))
