"""The heap of a reduced word: a labelled poset, and a set of lattice points [DJ10, 1.2]."""

import heapq
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from permheap.heaps.diagrams import TYPE_A, Diagram
from permheap.notation import read_permutation
from permheap.notation.values import CheckedPermutation, Entry
from permheap.objects.clusters import canonical_word
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.objects.words import Word, show_word
from permheap.runtime.budget import tick
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError
from permheap.runtime.public import public


def _depths(word: Sequence[int], diagram: Diagram) -> list[int]:
    """Return the length of the longest chain below each letter."""
    top: dict[int, int] = {}
    depths = []
    near = {i: diagram.neighbours(i) for i in set(word)}
    for i in word:
        top[i] = max([top.get(j, -1) for j in near[i]]) + 1
        depths.append(top[i])
    return depths


def normal_order(word: Sequence[int], diagram: Diagram = TYPE_A) -> list[int]:
    """Return the indices of a word's letters in Cartier-Foata order: by depth, then column."""
    keys = list(zip(_depths(word, diagram), word))
    return sorted(range(len(word)), key=keys.__getitem__)


@public
class MinimalPair(NamedTuple):
    """Two entries of one column with none between, and the neighbours that lie between them.

    >>> from permheap import Heap
    >>> list(Heap("3412").minimal_pairs())
    [MinimalPair(lower=0, upper=3, resolution=(1, 2), distinct=True)]
    """

    lower: int
    upper: int
    resolution: tuple[int, ...]
    distinct: bool  # whether the resolution uses both neighbouring columns


@public
class WordHeap:
    """The heap of a reduced word in any Coxeter diagram. Entries are the indices of ``word``.

    >>> from permheap import Element
    >>> Element("s0 s1 s0", "B").heap.covers
    ((0, 1), (1, 2))
    """

    word: Word
    diagram = TYPE_A

    def __init__(self, word: Word, diagram: Diagram) -> None:
        vars(self).update(word=word, diagram=diagram)

    def __len__(self) -> int:
        return len(self.word)

    @cached_property
    def _near(self) -> dict[int, list[int]]:
        return {i: sorted(self.diagram.neighbours(i)) for i in set(self.word)}

    @cached_property
    def covers(self) -> tuple[tuple[int, int], ...]:
        """The edges (lower, upper) of the Hasse diagram."""
        last: dict[int, int] = {}
        edges = []
        for entry, i in enumerate(self.word):
            edges += [(last[j], entry) for j in self._near[i] if last.get(j, -1) > last.get(i, -1)]
            last[i] = entry
        return tuple(edges)

    def above(self, entry: int) -> set[int]:
        """Return the entries greater than or equal to the given one.

        >>> from permheap import Heap
        >>> sorted(Heap("s2 s1 s3 s2").above(1))
        [1, 3]
        """
        if not 0 <= entry < len(self):
            raise InputError(f"the entries are 0..{len(self) - 1}, got {entry}")
        found = {entry}
        for lower, upper in self.covers:
            if lower in found:
                found.add(upper)
        return found

    def less(self, lower: int, upper: int) -> bool:
        """Say whether one entry is strictly below another.

        >>> from permheap import Heap
        >>> heap = Heap("s2 s1 s3 s2")
        >>> heap.less(0, 3), heap.less(1, 2)
        (True, False)
        """
        return lower != upper and upper in self.above(lower)

    def minimal_pairs(self) -> list[MinimalPair]:
        """Return every minimal pair with its resolution.

        A heap is fully commutative exactly when every resolution is distinct.

        >>> Heap("3412").minimal_pairs()
        [MinimalPair(lower=0, upper=3, resolution=(1, 2), distinct=True)]
        """
        since: dict[int, list[int]] = {}  # a column's last entry, then its neighbours since
        pairs = []
        for entry, i in enumerate(self.word):
            if i in since:
                lower, *between = since[i]
                distinct = len({self.word[e] for e in between}) == 2
                pairs.append(MinimalPair(lower, entry, tuple(between), distinct))
            since[i] = [entry]
            for j in self._near[i]:
                if j in since:
                    since[j].append(entry)
        return pairs

    @cached_property
    def points(self) -> tuple[tuple[int, int], ...]:
        """The lattice point (column, level) of each entry; in type A their sums have one parity.

        Each connected part is pulled together until a spanning tree of its covers joins
        adjacent levels. In a fully commutative heap all covers then do.
        """
        levels = _depths(self.word, self.diagram)
        links: list[list[int]] = [[] for _ in self.word]
        for lower, upper in self.covers:
            links[lower].append(upper)
            links[upper].append(lower)
        placed: dict[int, int] = {}
        for root in range(len(self)):
            if root not in placed:
                part = _pull_together(root, levels, links)
                floor = min(part.values())
                floor -= (part[root] - floor + self.word[root] + self.word[0]) % 2
                placed.update((entry, level - floor) for entry, level in part.items())
        floor = min(placed.values(), default=0)
        return tuple((i, placed[entry] - floor) for entry, i in enumerate(self.word))


@public
@dataclass(frozen=True, init=False)
class Heap(WordHeap, Displayable, CheckedPermutation):
    """The heap of a commutativity class of reduced words.

    ``Heap(word)`` is the heap of that word. ``Heap(permutation)`` is the canonical heap of a
    maximally clustered permutation, and that of the least reduced word of any other. Entries
    are the indices of ``word``, which is kept in Cartier-Foata normal form, so equal heaps
    compare equal. The first letter is lowest.

    >>> Heap("s2 s3 s1 s2") == Heap("3412"), Heap("s1 s2 s1") == Heap("s2 s1 s2")
    (True, False)
    """

    word: Word
    permutation: Perm

    def __init__(self, source: PermLike) -> None:
        entry = read_permutation(source)
        w = trusted(entry.values)
        self._fill(canonical_word(w) if entry.word is None else entry.word, w)

    def _fill(self, word: Sequence[int], permutation: Perm) -> None:
        object.__setattr__(self, "word", tuple(word[i] for i in normal_order(word)))
        object.__setattr__(self, "permutation", permutation)

    @classmethod
    def from_word(cls, word: Sequence[int], size: int | None = None) -> "Heap":
        """Return the heap of a reduced word given by its indices.

        >>> from permheap import Heap
        >>> Heap.from_word([2, 1, 3, 2]).permutation
        Perm('3412')
        """
        heap = cls.__new__(cls)
        permutation = Perm.from_word(word, size)
        heap._fill(read_permutation(word, word=True).word or (), permutation)
        return heap

    def _entry(self) -> Entry:
        return Entry(tuple(self.permutation), None, self.word)

    def __repr__(self) -> str:
        if len(self.permutation) == max(self.word, default=0) + 1:
            return f"Heap('{show_word(self.word)}')"
        return f"Heap.from_word({list(self.word)}, size={len(self.permutation)})"

    def braid_moves(self) -> Iterator["Heap"]:
        """Yield the heaps one move s t s -> t s t away.

        >>> from permheap import Heap
        >>> [heap.word for heap in Heap("s1 s2 s1").braid_moves()]
        [(2, 1, 2)]
        """
        for lower, upper, between, _ in self.minimal_pairs():
            if len(between) == 1:
                s, t = self.word[lower], self.word[between[0]]
                later = self.above(lower)
                first = [i for e, i in enumerate(self.word) if e not in later]
                later -= {lower, between[0], upper}
                rest = [i for e, i in enumerate(self.word) if e in later]
                yield Heap.from_word([*first, t, s, t, *rest], len(self.permutation))


def _pull_together(root: int, levels: list[int], links: list[list[int]]) -> dict[int, int]:
    """Grow a tree from the root, moving it as a whole onto the nearest entry outside it."""
    tree: dict[int, int] = {}  # levels, less ``lift``
    lift = 0
    upward: list[tuple[int, int]] = []
    downward: list[tuple[int, int]] = []
    entry = root
    while True:
        tree[entry] = levels[entry] - lift
        for other in links[entry]:
            if other > entry:
                heapq.heappush(upward, (levels[other] - tree[entry] - 1, other))
            else:
                heapq.heappush(downward, (tree[entry] - levels[other] - 1, other))
        for queue in (upward, downward):
            while queue and queue[0][1] in tree:
                heapq.heappop(queue)
        if upward and (not downward or upward[0][0] - lift <= downward[0][0] + lift):
            lift, entry = upward[0]
        elif downward:
            lift, entry = -downward[0][0], downward[0][1]
        else:
            return tree


def commutativity_classes(w: PermLike) -> Iterator[Heap]:
    """Yield the heap of each commutativity class, lazily, by distance from the canonical one.

    >>> list(commutativity_classes("321"))
    [Heap('s1 s2 s1'), Heap('s2 s1 s2')]
    """
    queue = deque([Heap(Perm(w))])
    seen = {queue[0].word}
    while queue:
        heap = queue.popleft()
        yield heap
        for other in heap.braid_moves():
            tick()
            if other.word not in seen:
                seen.add(other.word)
                queue.append(other)
