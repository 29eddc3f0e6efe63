"""That the marks of a case's factors count what the marks of its template do, but for a constant.

For a kind of record, a colour's mark says whether its records are counted. For descents and
ascents, it is a *strip*, with what the colour adds if it has the first entry there, and the last.
Only the steps inside a strip are counted. The empty mark makes each segment of a colour a strip.

Trusts: section 20 of docs/proofs.md.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise, product

from ...reading import exactly, numbers
from ...shared.evidence import StatedMarks
from ...shared.faults import require
from ...subjects import Marks
from .coloured import ABOVE, RIGHT, is_later, opposite
from .weights import Carried, Case

#: The quadrant of a record that is empty; and that of the next entry, after a counted step.
RECORDS = {
    "left-to-right-minima": 0,
    "right-to-left-minima": RIGHT,
    "left-to-right-maxima": ABOVE,
    "right-to-left-maxima": RIGHT + ABOVE,
}
_STEPS = {"descents": RIGHT, "ascents": RIGHT + ABOVE}

Mark = tuple[int, ...]
_WALLS: Mark = ()
_ENTRY = -1  # beside the pieces
_MOST_ADDED = 64


def can_read(marks: Marks) -> bool:
    """Say whether marks on colours count this, with no filter."""
    return marks.by in (*RECORDS, *_STEPS) and marks == Marks(marks.by)


def of_the_class(by: str) -> tuple[Mark, ...]:
    """Return the marks with which one colour counts a statistic."""
    return ((1,),) if by in RECORDS else ((0, 0, 0),)


def read_marks(by: str, stated: StatedMarks, colours: int) -> list[Mark]:
    """Read a mark for each of so many colours."""
    given = exactly(stated, colours)
    if by in RECORDS:
        return [numbers(exactly(mark, 1), 2) for mark in given]
    return [numbers(exactly(mark, 3), _MOST_ADDED) if mark else _WALLS for mark in given]


def settled(by: str, marks: Sequence[Mark], weights: Sequence[int]) -> tuple[Mark, ...]:
    """Number the strips in order. With one segment, a colour with walls is just a strip."""
    if by in RECORDS:
        return tuple(marks)
    strips, found = dict[int, int](), []
    for colour, (mark, weight) in enumerate(zip(marks, weights)):
        strip, *ends = mark or (-1 - colour, 0, 0)
        is_strip = mark or weight == 1
        found.append((strips.setdefault(strip, len(strips)), *ends) if is_strip else _WALLS)
    return tuple(found)


class _Items:
    """The pieces of a case and its entry, each with its ``old`` mark and its ``new`` one."""

    def __init__(self, case: Case, old: Sequence[Mark], new: Sequence[Sequence[Mark]]) -> None:
        assert case.colour is not None
        self._case, self.parent = case, {**case.pieces, _ENTRY: case.colour}
        self.old = {item: old[colour] for item, colour in self.parent.items()}
        self.new, self.factor = {_ENTRY: _WALLS}, {_ENTRY: -1}
        self.sources = [source for factor in case.factors for source in factor.sources]
        for number, (factor, marks) in enumerate(zip(case.factors, new)):
            for source, mark in zip(factor.sources, marks):
                self.new |= dict.fromkeys(source, mark)
                self.factor |= dict.fromkeys(source, number)

    def where(self, a: int, b: int) -> set[int]:
        """Return the quadrants in which one may lie, as seen from another."""
        if _ENTRY in (a, b):
            return {b % 4 if a == _ENTRY else opposite(a % 4)}
        return self._case.where(a, b)

    def is_left(self, a: int, b: int) -> bool:
        return a != b and all(is_later(quadrant, 0) for quadrant in self.where(a, b))

    def firsts(self, strip: Sequence[int]) -> list[int]:
        return [b for b in strip if not any(self.is_left(a, b) for a in strip)]

    def lasts(self, strip: Sequence[int]) -> list[int]:
        return [a for a in strip if not any(self.is_left(a, b) for b in strip)]


def _records(items: _Items, quadrant: int) -> int:
    """Between two factors the quadrant is fixed. So a record of a factor is one of the whole just
    if no other factor has a piece there. A piece with one of its own factor there has no record."""

    def over(item: int) -> set[int]:
        others = (other for other in items.factor if other != item)
        return {items.factor[other] for other in others if items.where(item, other) == {quadrant}}

    def mark(item: int) -> Mark:
        return (0,) if over(item) else items.old[item]

    pieces = (item for item in items.factor if item != _ENTRY)
    agree = all(items.new[p] == mark(p) or items.factor[p] in over(p) for p in pieces)
    require(agree, "the marks of a factor do not count the records that it has")
    return mark(_ENTRY)[0]


def _rows(items: _Items) -> Iterator[list[list[int]]]:
    """Yield the new strips in each old one, from the left. Fused walls must be apart too."""
    walled = (source for source in items.sources if not items.new[source[0]])
    fused = (pair for source in walled for pair in combinations(source, 2))
    fused_are_apart = all(items.is_left(a, b) or items.is_left(b, a) for a, b in fused)
    strips: dict[Hashable, list[int]] = {}
    for item, mark in items.new.items():
        strips.setdefault((items.factor[item], mark[0]) if mark else item, []).append(item)
    old = {item: mark[0] if mark else -1 - items.parent[item] for item, mark in items.old.items()}
    for number in set(old.values()):
        row = [strip for strip in strips.values() if old[strip[0]] == number]
        inside = [item for strip in row for item in strip]
        row.sort(key=lambda strip: sum(items.is_left(item, strip[0]) for item in inside))
        are_apart = all(items.is_left(*two) for pair in pairwise(row) for two in product(*pair))
        is_whole = set(inside) == {item for item in old if old[item] == number}
        is_sound = is_whole and are_apart and fused_are_apart
        require(is_sound, "the new strips do not lie side by side in the old ones")
        yield row


def _one(values: set[int]) -> int:
    require(len(values) == 1, "the marks do not settle what is added between two strips")
    return max(values)


def _steps(items: _Items, weights: Sequence[int], quadrant: int) -> tuple[int, dict[int, int]]:
    """At each end of a new strip, what was added less what is now must be one number."""
    cut = (item for item in items.parent if item != _ENTRY and weights[items.parent[item]] != 1)
    keep_walls = all(bool(items.old[item]) == bool(items.new[item]) for item in cut)
    require(keep_walls, "a piece with several segments gains or loses its walls")
    old, new = (
        {i: mark or (0, 0, 0) for i, mark in each.items()} for each in (items.old, items.new)
    )
    power, joints = 0, {}
    for row in filter(None, _rows(items)):
        power += _one({old[b][1] - new[b][1] for b in items.firsts(row[0])})
        power += _one({old[a][2] - new[a][2] for a in items.lasts(row[-1])})
        between = 0
        for left, right in pairwise(row):
            pairs = product(items.lasts(left), items.firsts(right))
            between += _one(
                {
                    (q == quadrant) - new[a][2] - new[b][1]
                    for a, b in pairs
                    for q in items.where(a, b)
                }
            )
        if items.old[row[0][0]]:
            power += between
        else:
            joints[items.parent[row[0][0]]] = between
    return power, joints


def carried(
    by: str, weights: Sequence[int], old: Sequence[Mark], case: Case, stated: Sequence[StatedMarks]
) -> Carried:
    """Check the stated marks of each factor of a case."""
    given = zip(case.factors, exactly(stated, len(case.factors)))
    new = [read_marks(by, marks, len(factor.sources)) for factor, marks in given]
    items = _Items(case, old, new)
    if by in RECORDS:
        power, joints = _records(items, RECORDS[by]), dict[int, int]()
    else:
        power, joints = _steps(items, weights, _STEPS[by])
    return Carried(power, joints, lambda factor, own: (settled(by, new[factor], own),))
