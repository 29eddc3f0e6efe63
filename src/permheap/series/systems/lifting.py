"""From the shadows of some series to a polynomial that they make zero. It is a guess.

A relation is found at one number after another for u, and for q. Then it is interpolated.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from permheap.series.systems.items import Item
from permheap.series.systems.modular import SPARE, Modular, Ring
from permheap.series.systems.shadows import FIRST_Q, Shadows, ShadowsByQ
from permheap.verify.shared.faults import require
from permheap.verify.shared.tower import ZERO, Poly, U, in_x

_POINTS = range(1_000_003, 1_000_303)
_VALUES_OF_Q = range(FIRST_Q, FIRST_Q + 200)


class Sought(NamedTuple):
    """A relation between some ``terms``, whose shadows ``series`` gives by point and length.

    Those need so many more terms of an item than they have: these are ``lost``.
    """

    series: Callable[[Shadows, int, int], list[Modular]]
    terms: Sequence[Poly]
    has_u: bool
    lost: int = 0


class _Relations:
    """The first relation shows how many terms the others need."""

    def __init__(self, shadows: ShadowsByQ, sought: Sought) -> None:
        self._shadows, self._sought, self._ring = shadows, sought, shadows.first.ring
        self._needed = shadows.first.length - sought.lost
        #: More than the coefficients in one relation.
        self.width = len(sought.terms) * shadows.first.length

    def _at_points(self, q: int, points: Sequence[int]) -> Iterator[tuple[int, Modular]]:
        series, terms, _, lost = self._sought
        shadows, ring = self._shadows.at(q, self._needed + lost), self._ring
        for point in points:
            found = ring.relation(series(shadows, point, self._needed), self._needed)
            if not found or (relation := ring.normalised(found[0], len(terms))) is None:
                return
            self._needed = min(found[1] + 2 * SPARE, self._needed)
            yield point, relation

    def at(self, q: int) -> list[Modular] | None:
        """Return a relation by its coefficients of each power of 1 + u."""
        if self._sought.has_u:
            return self._ring.interpolated(self._at_points(q, _POINTS))
        return [relation for _, relation in self._at_points(q, [1])] or None

    def by_q(self) -> list[list[Modular]] | None:
        """Return those for each power of q. On the way, they lie end to end in one polynomial."""
        if not self._shadows.has_q:
            return [found] if (found := self.at(FIRST_Q)) else None

        def samples() -> Iterator[tuple[int, Modular]]:
            for q in _VALUES_OF_Q:
                if not (by_z := self.at(q)):
                    return
                yield q, sum(part.left_shift(j * self.width) for j, part in enumerate(by_z))

        if not (found := self._ring.interpolated(samples())):
            return None
        starts = range(0, max(map(len, found)), self.width)
        return [[p.right_shift(start).truncate(self.width) for start in starts] for p in found]


def _lifted_rows(ring: Ring, by_q: Sequence[Sequence[Any]]) -> list[list[int]]:
    """Return a vector of polynomials in q, given the residues of each power's coefficients."""
    numbers, width = ring.lifted(c for part in by_q for c in part), len(by_q[0])
    return [numbers[i::width] for i in range(width)]


def exact_relation(shadows: ShadowsByQ, sought: Sought) -> Poly | None:
    """Return a polynomial in x, q, u and the terms that seems to vanish."""
    if not (by_q := _Relations(shadows, sought).by_q()):
        return None
    width, terms = max(len(part) for by_z in by_q for part in by_z), sought.terms
    flat = [[part[i] for part in by_z for i in range(width)] for by_z in by_q]
    rows, found = _lifted_rows(shadows.first.ring, flat), ZERO
    for start in reversed(range(0, len(rows), width)):
        part = rows[start : start + width]
        found *= 1 + U
        found += sum(in_x(part[i :: len(terms)]) * term for i, term in enumerate(terms))
    return found


def exact_terms(shadows: ShadowsByQ, item: Item, order: int, count: int) -> list[Any]:
    """Return some terms of an item at u = 0, from x^order on: numbers, or rows if it has q."""
    ring, length = shadows.first.ring, min(order + count, shadows.first.length)

    def at(q: int) -> Modular:
        """It starts with 1, which keeps the scale."""
        return shadows.at(q, length).of_item(item, 1, length).right_shift(order).left_shift(1) + 1

    by_q = ring.interpolated((q, at(q)) for q in _VALUES_OF_Q) if shadows.has_q else [at(FIRST_Q)]
    require(by_q, "the first terms of a generator were not found")
    rows = _lifted_rows(ring, [[part[n] for n in range(count + 1)] for part in by_q or ()])[1:]
    return [tuple(row) if shadows.has_q else row[0] for row in rows]
