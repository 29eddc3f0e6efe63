"""The automaton that reads a heap along its tail, a column at a time."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain, combinations, islice, pairwise
from typing import NamedTuple

from permheap.coxeter import patterns, words
from permheap.coxeter.heads import heads
from permheap.heaps.diagrams import Word
from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.runtime.budget import tick
from permheap.runtime.locks import PatientLock
from permheap.verify.shared import deodhar

Seams = tuple[str, ...]
#: For the seams that a match still needs, a bit for each offset at which it can go on.
Pending = frozenset[tuple[Seams, int]]

_ANY_OFFSET = -1


class Column(NamedTuple):
    """Its entries, and its *fed* gaps: those that hold more than one entry of its parent.

    The next column must have an entry in each other gap.
    """

    height: int
    fed: tuple[int, ...] = ()


class ColumnState(NamedTuple):
    """The last column that was read, and the matches under way."""

    column: Column
    pending: Pending = frozenset()


def column_of(seam: str) -> Column:
    """Return the child column of a seam."""
    places = [at for at, letter in enumerate(seam) if letter == "r"]
    return Column(
        len(places), tuple(i for i, (a, b) in enumerate(pairwise(places), 1) if b > a + 2)
    )


@lru_cache(1 << 14)
def next_columns(column: Column) -> list[tuple[str, Column]]:
    """Return each seam that can follow a column, with the column that it makes."""
    free = sorted({0, column.height, *column.fed})
    empty_sets = chain.from_iterable(combinations(free, k) for k in range(len(free), -1, -1))
    niches = range(column.height + 1)
    seams = ("l".join("" if i in empty else "r" for i in niches) for empty in empty_sets)
    return [(seam, column_of(seam)) for seam in seams]


@lru_cache(1 << 16)
def _carried(seam: str, factor: str, mask: int) -> int:
    return sum({1 << right for left, right in patterns.offsets(seam, factor) if mask >> left & 1})


class Automaton:
    """An image of a pattern is *anchored* if it meets the head or the pivot, and else *slides*.

    If some image slides, no column of the tail has ``cap`` entries with all its gaps filled.
    """

    def __init__(self, subject: CoxeterSubject) -> None:
        self.diagram = diagram = subject.diagram
        self.anchored: dict[Word, Seams] = {}
        self.sliding: set[Seams] = set()
        given = [(word, subject.embedding) for word in subject.heaps]
        given += (
            [(word, "all") for word in deodhar.PATTERNS[subject.type]] if subject.deodhar else []
        )
        for word, embedding in given:
            if words.is_fully_commutative(diagram, word):
                self._add(word, embedding)
        has_chain = subject.deodhar and subject.type == "D"
        self._looping = self._tail(deodhar.FIRST_OF_CHAIN) if has_chain else ()
        self.cap = self._least_triangle() if self.sliding else None
        self.moves = cache(self._moves)
        self._heads, self._lock = heads(diagram), PatientLock()
        self._starts: list[list[tuple[Word, ColumnState]]] = []

    def _tail(self, image: Word) -> Seams:
        """Return the seams from the pivot on, to the empty column that closes the image."""
        pivot = self.diagram.pivot
        return tuple(patterns.seam(image, s, s + 1) for s in range(pivot, max(*image, pivot) + 1))

    def _add(self, word: Word, embedding: str) -> None:
        pivot = self.diagram.pivot
        for image in patterns.images(self.diagram, word, embedding, max(word) + 2 * pivot + 4):
            if min(image) <= pivot:
                self.anchored[image] = self._tail(image)
            elif min(image) == pivot + 1:
                self.sliding.add(self._tail(image))

    def _least_triangle(self) -> int:
        """A column of c entries with its gaps filled forces the columns c - 1, ..., 1 after it."""
        side = 0
        pending: Pending | None = frozenset()
        while pending is not None:
            side, pending = side + 1, frozenset()
            for height in range(side, 0, -1):
                pending = (
                    None if pending is None else self._advanced(pending, "r".join("l" * height))
                )
        return side

    def _advanced(self, pending: Iterable[tuple[Seams, int]], seam: str) -> Pending | None:
        """Read one seam. Return None if that completes a match."""
        tick()
        after: dict[Seams, int] = {}
        for rest, mask in chain(pending, ((seams, _ANY_OFFSET) for seams in self.sliding)):
            if rest == self._looping and (again := _carried(seam, deodhar.INSERTED_SEAM, mask)):
                after[rest] = after.get(rest, 0) | again
            if carried := _carried(seam, rest[0], mask):
                if len(rest) == 1:
                    return None
                after[rest[1:]] = after.get(rest[1:], 0) | carried
        return frozenset(after.items())

    def after(
        self, pending: Iterable[tuple[Seams, int]], seam: str, column: Column
    ) -> ColumnState | None:
        """Return the state after a seam; None if no member goes on from there."""
        too_high = self.cap is not None and column.height - 1 - len(column.fed) > self.cap
        after = None if too_high else self._advanced(pending, seam)
        return None if after is None else ColumnState(column, after)

    def _moves(self, state: ColumnState) -> list[tuple[str, ColumnState]]:
        found = ((s, self.after(state.pending, s, c)) for s, c in next_columns(state.column))
        return [(seam, after) for seam, after in found if after]

    def start(self, head: Word) -> ColumnState | None:
        """Return the state after the head, the pivot and the first column of the tail."""
        diagram, pending = self.diagram, []
        for image, tail in self.anchored.items():
            fits = patterns.fitting(diagram, head, image, diagram.first_rank)
            pending.append((tail, sum(1 << offsets[diagram.pivot] for offsets in fits)))
        seam = patterns.seam(head, diagram.pivot, diagram.pivot + 1)
        return self.after(pending, seam, column_of(seam))

    def starts(self, height: int) -> list[tuple[Word, ColumnState]]:
        """Return the first columns with so many entries in the pivot, each with its state."""
        with self._lock:
            while len(self._starts) <= height:
                try:
                    found = [(head, self.start(head)) for head in next(self._heads)]
                    self._starts.append([(head, state) for head, state in found if state])
                except BaseException:  # a limit has ended the generator too
                    self._heads = islice(heads(self.diagram), len(self._starts), None)
                    raise
        return self._starts[height]

    def all_starts(self, rank: int | None = None) -> Iterator[tuple[Word, ColumnState]]:
        """Yield the starts that can end by a rank; with no rank, all that are below the cap."""
        bounds = [self.cap + 1] if self.cap else []
        bounds += [] if rank is None else [rank - self.diagram.pivot + 2]
        for height in range(min(bounds) + 1):
            yield from self.starts(height)
