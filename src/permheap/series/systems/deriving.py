"""The values of items that follow from others exactly, with no guess."""

from collections import defaultdict
from collections.abc import Collection

from permheap.series.systems.field import UNITY, Field
from permheap.series.systems.items import Graph, Item, Named, catalysts_of, parts_of, whole
from permheap.series.systems.linear import Linear
from permheap.verify.shared.calculus import weight_of
from permheap.verify.shared.equations import System, Use
from permheap.verify.shared.hinges import hinged, in_y
from permheap.verify.shared.tower import Ratio

Row = dict[Named | None, Ratio]


def as_it_is(item: Item) -> Named:
    """Return an item with its own catalysts."""
    return Named(item, tuple(range(1, catalysts_of(item) + 1)))


class Deriver:
    """``values`` has the items that are known, guessed or not."""

    def __init__(self, system: System, graph: Graph, field: Field) -> None:
        self._system, self._graph, self._field = system, graph, field
        self.values: dict[Item, Ratio] = {}
        self._products: dict[tuple[Use[int], ...], Ratio] = {}

    def _renamed(self, f: Ratio, points: tuple[int, ...]) -> Ratio:
        return self._field.calculus.renamed(f, dict(enumerate(points, 1)))

    def _known_part(self, use: Use[int]) -> Ratio:
        """Return the sum of the items of a use that are known."""
        known = [
            weight * self._renamed(self.values[item], points)
            for weight, (item, points) in parts_of(use)
            if item in self.values
        ]
        return known[0] if len(parts_of(use)) == len(known) == 1 else self._field.added(known)

    def _product(self, uses: tuple[Use[int], ...]) -> Ratio:
        if len(uses) < 2:
            return self._known_part(uses[0]) if uses else UNITY
        if uses not in self._products:
            self._products[uses] = self._field.times(
                self._product(uses[:-1]), self._product(uses[-1:])
            )
        return self._products[uses]

    def _row(self, item: Item, block: Collection[Item]) -> Row:
        """Return the equation of an unknown, in which each term has at most one use of a block."""
        parts: dict[Named | None, list[Ratio]] = defaultdict(list)
        for term in self._system[item.unknown].terms:
            inside = [u for u in term.uses if any(named.item in block for _, named in parts_of(u))]
            outside = weight_of(term) * self._product(
                tuple(u for u in term.uses if u not in inside)
            )
            parts[None].append(outside * self._known_part(inside[0]) if inside else outside)
            for weight, named in parts_of(inside[0]) if inside else ():
                if named.item in block:
                    parts[named].append(outside * weight)
        return {key: self._field.added(terms) for key, terms in parts.items()}

    def alone(self, item: Item) -> Ratio:
        """Return a Taylor coefficient or a hinge, once what it is made from is known."""
        system, calculus = self._system, self._field.calculus
        if not self._graph.is_whole(item):
            value = self.values[whole(system, item.unknown)]
            return self._field.tidy(calculus.instance(value, item.points))
        count, (term,) = system[item.unknown]
        known = [(self.values[whole(system, use.unknown)], use.points) for use in term.uses]
        sides = [Ratio(in_y(f.top, points), in_y(f.bottom, points)) for f, points in known]
        return self._field.tidy(hinged(calculus, sides, term.hinge, count))

    def linear(self, block: list[Item]) -> Linear[Named]:
        """Return the system of a linear block. Exchanging catalysts makes another unknown."""
        inside = set(block)
        own = {item: self._row(item, inside) for item in block}
        rows: dict[Named, Row] = {}
        pending = list(map(as_it_is, block))
        for named in pending:
            if named not in rows:
                rows[named] = row = {}
                for key, entry in own[named.item].items():
                    moved = key and Named(key.item, tuple(named.points[i - 1] for i in key.points))
                    row[moved] = self._renamed(entry, named.points)
                    pending += [moved] if moved else []
        return Linear(self._field, rows)
