"""Marks, by which a weighting counts a statistic. See docs/proofs.md, section 20.

In each case of a placement, the marks of the template give marks for the factors, so that the
statistic of a filling is a constant plus those of its factors. If none do, the move is refused.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from typing import NamedTuple, TypeVar

from permheap.engines.templates.required.layout import Layout
from permheap.engines.templates.required.patterns import ABOVE, RIGHT

T = TypeVar("T")

_FALL, _RISE = RIGHT, RIGHT + ABOVE  # where the next entry lies


class Refused(Exception):
    """A move does not carry a statistic."""


class Carried(NamedTuple):
    """The constant, and the marks of each factor.

    ``joints`` has, for each walled colour, whether each joint between its pieces is counted.
    """

    power: int
    factors: "Sequence[Mark]"
    joints: Mapping[int, Sequence[int]] = {}


def _shared(values: Iterable[T | None], default: T) -> T:
    """Return the one value that some fused pieces have. None stands for any."""
    found = {value for value in values if value is not None}
    if len(found) > 1:
        raise Refused
    return found.pop() if found else default


class Records(NamedTuple):
    """It counts the entries of the ``counted`` colours that have no entry in one ``quadrant``."""

    quadrant: int
    counted: tuple[bool, ...]

    def carried(self, weights: Sequence[int], layout: Layout) -> Carried:
        factors = layout.factors

        def is_counted(item: int) -> bool | None:
            """An item that its own factor overshadows has no record, whatever its mark."""
            seen = enumerate(layout.quadrants[item])
            over = {factors[other] for other, where in seen if where == 1 << self.quadrant}
            return (
                None if factors[item] in over else not over and self.counted[layout.parents[item]]
            )

        def of_factor(fusions: Sequence[tuple[int, ...]]) -> Records:
            counted = (_shared(map(is_counted, fused), False) for fused in fusions)
            return Records(self.quadrant, tuple(counted))

        return Carried(int(bool(is_counted(-1))), list(map(of_factor, layout.fusions)))

    def settled(self, weights: Sequence[int]) -> "Records":
        return self


class Place(NamedTuple):
    """A colour's strip; and what it adds if it has the ``first`` entry there, or the ``last``.

    A ``walled`` colour is alone in its strip, and each of its segments is a strip in itself.
    """

    strip: int
    first: int = 0
    last: int = 0
    walled: bool = False


class Strips(NamedTuple):
    """It counts the entries whose next one in their strip lies in one ``quadrant`` of them."""

    quadrant: int
    places: tuple[Place, ...]

    def carried(self, weights: Sequence[int], layout: Layout) -> Carried:
        return _Cutting(self, weights, layout).carried()

    def settled(self, weights: Sequence[int]) -> "Strips":
        """A colour with one segment has no walls."""
        places = (p._replace(walled=p.walled and w != 1) for p, w in zip(self.places, weights))
        return Strips(self.quadrant, tuple(places))


class _Cutting:
    """Cuts the strips of a template around a placed entry, wherever the step across is known."""

    def __init__(self, marks: Strips, weights: Sequence[int], layout: Layout) -> None:
        self._quadrant, self._layout = marks.quadrant, layout
        self._old = old = [marks.places[parent] for parent in layout.parents]
        self._rows = [
            layout.blocks([item for item, place in enumerate(old) if place.strip == strip])
            for strip in sorted({place.strip for place in old})
        ]
        alone = {block[0] for row in self._rows for block in row if len(block) == 1}
        #: For each new colour. Pieces with one segment each take walls if they can.
        self._is_walled = {
            fused: _shared(
                (old[i].walled for i in fused if weights[layout.parents[i]] != 1),
                len(fused) > 1 and alone.issuperset(fused),
            )
            for fusions in layout.fusions
            for fused in fusions
        }
        self._first, self._last = [0] * len(old), [0] * len(old)
        self._joints: dict[int, list[int]] = {}

    def _is_tied(self, passed: set[int]) -> bool:
        """Say whether a new colour without walls lies on both sides of a cut."""
        return any(
            not is_walled and passed.intersection(fused) and not passed.issuperset(fused)
            for fused, is_walled in self._is_walled.items()
        )

    def _cut(self, left: list[int], right: list[int]) -> bool:
        """Add the step between two blocks to the marks on one side, if that side decides it."""
        layout, steps = self._layout, dict[tuple[int, int], int]()
        lasts, firsts = layout.lasts(left), layout.firsts(right)
        for a, b in product(lasts, firsts):
            if layout.quadrants[a][b] not in (1 << _FALL, 1 << _RISE):
                return False
            steps[a, b] = int(layout.quadrants[a][b] == 1 << self._quadrant)
        if self._old[left[0]].walled:
            self._joints.setdefault(layout.parents[left[0]], []).append(steps[lasts[0], firsts[0]])
        elif all(step == steps[a, firsts[0]] for (a, _), step in steps.items()):
            for a in lasts:
                self._last[a] += steps[a, firsts[0]]
        elif all(step == steps[lasts[0], b] for (_, b), step in steps.items()):
            for b in firsts:
                self._first[b] += steps[lasts[0], b]
        else:
            return False
        return True

    def _strips(self) -> Iterator[list[int]]:
        for row in self._rows:
            for item in row[0]:
                self._first[item] += self._old[item].first
            for item in row[-1]:
                self._last[item] += self._old[item].last
            passed, strip = set(row[0]), list(row[0])
            for left, right in pairwise(row):
                if not self._is_tied(passed) and self._cut(left, right):
                    yield strip
                    strip = []
                strip += right
                passed.update(right)
            yield strip

    def carried(self) -> Carried:
        layout, strips, power = self._layout, list(self._strips()), 0
        factors, first, last = layout.factors, dict[int, int](), dict[int, int]()
        for strip in strips:
            if len({factors[item] for item in strip}) > 1:
                raise Refused
            ends = (
                (layout.firsts(strip), self._first, first),
                (layout.lasts(strip), self._last, last),
            )
            for items, added, left in ends:  # what all add is part of the constant
                power += (least := min(added[item] for item in items))
                left.update((item, added[item] - least) for item in items)
        home = {item: number for number, strip in enumerate(strips) for item in strip}

        def places(fusions: Sequence[tuple[int, ...]]) -> Iterator[Place]:
            numbers: dict[int, int] = {}
            for fused in fusions:
                if not self._is_walled[fused]:
                    _shared((home[item] for item in fused), 0)
                else:
                    are_strips = all(strips[home[item]] == [item] for item in fused)
                    are_apart = len(layout.blocks(fused)) == len(fused)
                    if not (are_strips and are_apart):
                        raise Refused
                strip = numbers.setdefault(home[fused[0]], len(numbers))
                at_ends = (_shared(map(end.get, fused), 0) for end in (first, last))
                yield Place(strip, next(at_ends), next(at_ends), self._is_walled[fused])

        marks = [Strips(self._quadrant, tuple(places(fusions))) for fusions in layout.fusions]
        return Carried(power, marks, self._joints)


class Cycles(NamedTuple):
    """In an involution, it counts so much for a fixed point and so much for a pair."""

    fixed: int
    pair: int

    def settled(self, weights: Sequence[int]) -> "Cycles":
        return self


Mark = Records | Strips | Cycles

#: For each statistic, the marks of the class itself.
OF_THE_CLASS: dict[str, Mark] = {
    "descents": Strips(_FALL, (Place(0),)),
    "ascents": Strips(_RISE, (Place(0),)),
    "left-to-right-minima": Records(0, (True,)),
    "right-to-left-minima": Records(RIGHT, (True,)),
    "left-to-right-maxima": Records(ABOVE, (True,)),
    "right-to-left-maxima": Records(RIGHT + ABOVE, (True,)),
    "fixed-points": Cycles(1, 0),
    "excedances": Cycles(0, 1),
    "cycles": Cycles(1, 1),
}
