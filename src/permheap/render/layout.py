"""Where everything in the picture of one heap lies. Every picture format starts from this."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from permheap.heaps import factors
from permheap.hecke.masks import Mask
from permheap.objects import clusters
from permheap.objects.diamonds import column_assignment
from permheap.objects.heap import Heap, normal_order
from permheap.objects.perm import HeapOccurrence, Perm
from permheap.perms.families import Family
from permheap.perms.oneline import identity
from permheap.runtime.budget import reserve
from permheap.runtime.errors import InputError, NotApplicableError
from permheap.runtime.public import public

MAX_SIZE = 1000
MAX_ENTRIES = 20_000

Point = tuple[int, int]  # column, level


@public
@dataclass(frozen=True)
class Layout:
    """A heap on the lattice, and what is marked on it. Entries are indices of ``heap.word``.

    >>> from permheap import draw
    >>> layout = draw("3412").layouts[0]
    >>> layout.size, layout.levels
    (4, 3)
    """

    heap: Heap
    clusters: tuple[tuple[int, int], ...] = ()  # first and last columns, to be shaded
    intervals: tuple[tuple[int, int], ...] = ()  # C0, B1, C1, ...
    highlighted: frozenset[int] = frozenset()
    window: tuple[int, int] | None = None  # the first and last column of an occurrence
    diamonds: tuple[Point, ...] = ()  # their centres
    dropped: frozenset[int] = frozenset()
    defects: frozenset[int] = frozenset()
    interval_names: str = "CB"

    @property
    def size(self) -> int:
        """The number of strings."""
        return len(self.heap.permutation)

    @property
    def levels(self) -> int:
        """The number of rows; at least one."""
        return max((level for _, level in self.heap.points), default=0) + 1

    def in_cluster(self, column: int) -> bool:
        """Say whether a column is shaded.

        >>> from permheap import Heap, Layout
        >>> Layout(Heap("3214")).with_clusters().in_cluster(2)
        True
        """
        return any(first <= column <= last for first, last in self.clusters)

    def strings(self) -> list[list[int]]:
        """Return, for each string, its position below each level and above the last.

        Two strings cross at a kept letter, and bounce at an omitted one.

        >>> from permheap import Heap, Layout
        >>> Layout(Heap("231")).strings()
        [[1, 2, 3], [2, 1, 1], [3, 3, 2]]
        """
        crossings: list[list[int]] = [[] for _ in range(self.levels)]
        for entry, (column, level) in enumerate(self.heap.points):
            if entry not in self.dropped:
                crossings[level].append(column)
        reserve(16 * self.size * self.levels)
        order = list(range(self.size))
        routes = [[string + 1] for string in order]
        for columns in crossings:
            for i in columns:
                order[i - 1], order[i] = order[i], order[i - 1]
            for position, string in enumerate(order, 1):
                routes[string].append(position)
        return routes

    def with_clusters(self) -> "Layout":
        """Shade the braid clusters, and mark the column decomposition.

        >>> from permheap import Heap, Layout
        >>> Layout(Heap("4231")).with_clusters().clusters
        ((1, 3),)
        """
        intervals = tuple(clusters.column_decomposition(self.heap.permutation))
        return replace(self, clusters=intervals[1::2], intervals=intervals)

    def with_partition(self) -> "Layout":
        """Mark the intervals of columns that the proof of the diamond theorem uses.

        >>> from permheap import Heap, Layout
        >>> Layout(Heap("3412")).with_partition().intervals
        ((1, 1), (1, 3), (3, 3))
        """
        intervals = tuple(column_assignment(self.heap.permutation))
        return replace(self, intervals=intervals, interval_names="ED")

    def with_diamonds(self) -> "Layout":
        """Mark the centre of each minimal diamond.

        >>> from permheap import Heap, Layout
        >>> Layout(Heap("3412")).with_diamonds().diamonds
        ((2, 1),)
        """
        clusters.require_family(self.heap.permutation, Family.FC)
        lowest = (self.heap.points[pair.lower] for pair in self.heap.minimal_pairs())
        centres = tuple(sorted(((c, level + 1) for c, level in lowest), key=lambda p: p[::-1]))
        if not centres:
            raise NotApplicableError("no diamond reduction: the heap has no diamond")
        return replace(self, diamonds=centres)

    def with_occurrence(self, h: Perm) -> "Layout | None":
        """Highlight an occurrence of a heap pattern in this very heap, if it has one.

        >>> from permheap import Heap, Layout, Perm
        >>> sorted(Layout(Heap("3412")).with_occurrence(Perm("231")).highlighted)
        [1, 3]
        """
        w, word = self.heap.permutation, self.heap.word
        if not w.heap_contains(h) or not h:
            return None
        order, crossed = list(identity(len(w))), {}
        for entry, i in enumerate(word):
            crossed[order[i - 1], order[i]] = entry
            order[i - 1], order[i] = order[i], order[i - 1]
        pairs = [(b, a) for i, a in enumerate(h) for b in h[i:] if b < a]
        if not pairs:
            return replace(self, window=(1, len(h) - 1))
        first = h.support()[0]
        for block in factors.blocks(w, h):
            entries = sorted(crossed[block[a - 1], block[b - 1]] for a, b in pairs)
            shift = min(word[e] for e in entries) - first
            letters = [word[e] - shift for e in entries]
            if (
                0 <= shift <= len(w) - len(h)
                and max(letters) < len(h)
                and _is_convex(self.heap, entries)
                and Perm.from_word(letters, len(h)) == h
            ):
                window = shift + 1, shift + len(h) - 1
                return replace(self, highlighted=frozenset(entries), window=window)
        return None


def _is_convex(heap: Heap, entries: Sequence[int]) -> bool:
    inside, beyond = set(entries), set()  # beyond: outside the set, and above part of it
    for lower, upper in heap.covers:
        if lower in beyond and upper in inside:
            return False
        if upper not in inside and (lower in inside or lower in beyond):
            beyond.add(upper)
    return True


def check_drawable(w: Perm) -> None:
    """Refuse a permutation whose picture would be past the limits."""
    if len(w) > MAX_SIZE or w.inversions() > MAX_ENTRIES:
        raise InputError(
            f"a heap of size {len(w):,} with {w.inversions():,} entries is past the limits for "
            f"a picture: size {MAX_SIZE:,} and {MAX_ENTRIES:,} entries"
        )


def heap_through(found: HeapOccurrence) -> Heap:
    """Return a heap that holds the given occurrence."""
    parts = found.u, found.shifted, found.v
    return Heap.from_word([i for p in parts for i in clusters.canonical_word(p)], len(found.u))


def mask_layout(mask: Mask) -> Layout:
    """Lay a mask over the heap of its word."""
    order = list(enumerate(normal_order(mask.word)))
    return Layout(
        Heap.from_word(mask.word, len(mask.product)),
        dropped=frozenset(entry for entry, at in order if not mask.kept[at]),
        defects=frozenset(entry for entry, at in order if at in mask.defects),
    )
