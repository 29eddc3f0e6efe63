"""Counts by inversions, by descents and of full support, in Python."""

from collections.abc import Iterator, Sequence
from math import inf

from permheap.engines.insertion.counter.plain import PlainCounter
from permheap.engines.insertion.counter.race import Race
from permheap.engines.insertion.encoding.directions import turned
from permheap.engines.insertion.encoding.members import Marked, Walks
from permheap.engines.insertion.encoding.states import Encoding
from permheap.perms.oneline import OneLine
from permheap.series.rows import Moves, Vertex, by_stages, walk_rows

_PROBE = 1_000_000  # the work that chooses a direction
_PROBED_SIZE = 12

#: A state, and for each slot the entries on its right.
_WithEntries = tuple[Marked, tuple[int, ...]]


def upward_or_downward(basis: Sequence[OneLine], n: int, connected: bool) -> tuple[Walks, Race]:
    """Return the walks in the cheaper direction by value, and the race that chose it."""
    bases = {name: turned(basis, name) for name in ("identity", "complement")}
    race = Race.in_python(bases, min(n, _PROBED_SIZE), _PROBE).decided()
    assert isinstance(race.leader, PlainCounter)
    return Walks(race.leader.encoding, connected, race.direction == "complement"), race


def _rows(start: Vertex, moves: Moves[Vertex], n: int) -> Iterator[list[int]]:
    def up_to(last: int) -> Iterator[list[int]]:
        at_least_the_factorial = 1 << last * last.bit_length()
        return walk_rows(start, 1, moves, last, at_least_the_factorial)

    return (row if size else [1] for size, row in enumerate(by_stages(up_to, n)))


def by_inversions(basis: Sequence[OneLine], connected: bool, n: int) -> Iterator[list[int]]:
    """Yield the rows of each size 0..n. A new value is inverted with the entries on its right."""
    walks = Walks(Encoding(basis), connected)

    def moves(vertex: _WithEntries, growth: int) -> Iterator[tuple[_WithEntries, int]]:
        marked, on_the_right = vertex
        for (slot, left, right), after in walks.moves(marked, growth):
            before = [count + 1 for count in on_the_right[: slot + left]]
            yield (after, (*before, *on_the_right[slot + 1 - right :])), on_the_right[slot]

    start: _WithEntries = walks.start, (0,)
    return _rows(start, moves, n)


def by_descents(
    basis: Sequence[OneLine], connected: bool, n: int, marked: bool, most_work: float = inf
) -> Iterator[list[int]]:
    """Yield the rows of each size 0..n. Unless the descents are ``marked``, a row has one item.

    With ``most_work``, n is first cut down to the size that so much work reaches.
    """
    walks, race = upward_or_downward(basis, n, connected)
    if most_work < inf:
        while len(race.leader.terms) <= n and 2 * race.leader.work < most_work:
            race.leader.advance()
        n = len(race.leader.terms) - 1

    def moves(state: Marked, growth: int) -> Iterator[tuple[Marked, int]]:
        """A descent ends at an entry that left a slot on its left."""
        for move, after in walks.moves(state, growth):
            descent = move.left if race.direction == "identity" else move.right
            yield after, descent if marked else 0

    yield from _rows(walks.start, moves, n)
