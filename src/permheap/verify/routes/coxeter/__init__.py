"""The route 'coxeter': fully commutative elements outside type A, where some pattern slides.

The class fixes its automaton, so the certificate gives only a height, and the graph is built here.

Trusts: the facts on columns and patterns in docs/coxeter.md; for 'deodhar', also ``deodhar``.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise, product
from typing import NamedTuple

from ...models import Graph, MarkedGraph
from ...reading import MOST_ENTRIES, below
from ...shared import deodhar
from ...shared.evidence import CoxeterRoute
from ...shared.faults import Pause, require, step
from ...subjects import TypedSubject, Word
from .diagram import Tree, fits, seam

Seams = tuple[str, ...]
#: The seams that a match still needs, and the entries below it in the last column.
Match = tuple[Seams, int]


class Column(NamedTuple):
    """The last column read: its entries, its gaps that the next must fill, and the matches."""

    height: int
    hungry: frozenset[int]
    matches: frozenset[Match]


def _hungry_gaps(whole: str) -> frozenset[int]:
    """Return the gaps of the right column, from 1, that hold just one entry of the left.

    >>> sorted(_hungry_gaps("rlrllr"))
    [1]
    """
    entries = [at for at, letter in enumerate(whole) if letter == "r"]
    return frozenset(gap for gap, (a, b) in enumerate(pairwise(entries), 1) if b == a + 2)


class _Reader:
    """Reads a heap along its tail. A match of the ``looping`` seams may take in others first."""

    def __init__(self, sliding: set[Seams], looping: Seams, pause: Pause) -> None:
        self._sliding, self._looping, self._pause = sliding, looping, pause

    def after(self, matches: Iterable[Match], whole: str) -> Column | None:
        """Return the column after a seam; None if that finishes a match."""
        begun = product(self._sliding, range(whole.count("l") + 1))
        found = set()
        for seams, offset in [*matches, *begun]:
            self._pause(5)
            readings = [(seams[0], seams[1:])]
            if seams == self._looping:
                readings.append((deodhar.INSERTED_SEAM, seams))
            for factor, rest in readings:
                found |= {(rest, right) for left, right in fits(whole, factor) if left == offset}
        if any(not rest for rest, _ in found):
            return None
        return Column(whole.count("r"), _hungry_gaps(whole), frozenset(found))

    def moves(self, column: Column) -> Iterator[Column | None]:
        """The next column has one entry in each hungry gap, and in any of the other niches.

        Example: after a column of two with a hungry gap, the seam is lrl, rlrl, lrlr or rlrlr.
        """
        niches = range(column.height + 1)
        free = [niche for niche in niches if niche not in column.hungry]
        for count in range(len(free) + 1):
            for chosen in combinations(free, count):
                filled = column.hungry.union(chosen)
                yield self.after(
                    column.matches, "l".join("r" if i in filled else "" for i in niches)
                )

    def forbids_triangle(self, side: int) -> bool:
        """Say whether the columns of side, side - 1, ..., 1 entries hold a pattern."""
        matches = frozenset[Match]()
        for height in range(side, 0, -1):
            if (column := self.after(matches, "r".join("l" * height))) is None:
                return True
            matches = column.matches
        return False


def _images(subject: TypedSubject) -> tuple[Tree, set[Word]]:
    """Return enough of the diagram, and the images of the patterns in it."""
    given = [(word, subject.oriented) for word in subject.heaps]
    if subject.name == "deodhar":
        given += [(word, False) for word in deodhar.PATTERNS[subject.type]]
    tree = Tree(subject.type, max((max(word) for word, _ in given), default=0) + 12)
    images: set[Word] = set()
    for number, (word, oriented) in enumerate(given):
        with step(f"heap pattern {number}"):
            require(tree.is_reduced(word), "a word is not reduced")
        if tree.is_commutative(word):  # any other lies in no member
            images |= tree.images(word, oriented)
    return tree, images


def by_length(subject: TypedSubject, evidence: CoxeterRoute, pause: Pause) -> MarkedGraph:
    """Build the automaton of a class, in which each entry of a heap weighs q.

    The first vertices only weigh an x for each head column.
    """
    tree, images = _images(subject)
    sliding = {tree.tail_seams(image) for image in images if min(image) == tree.pivot + 1}
    anchored = {(tree.head_seams(i), tree.tail_seams(i)) for i in images if min(i) <= tree.pivot}
    has_chain = (subject.name, subject.type) == ("deodhar", "D")
    reader = _Reader(sliding, tree.tail_seams(deodhar.FIRST_OF_CHAIN) if has_chain else (), pause)
    side = below(evidence["triangle"], MOST_ENTRIES, 1)
    require(reader.forbids_triangle(side), "the triangle holds no pattern")

    columns: list[Column] = []
    vertex: dict[Column, int] = {}

    def row(steps: Iterable[tuple[Column | None, int]]) -> list[tuple[int, int]]:
        """A column with more hungry gaps than the side would force the triangle."""
        kept = [(target, k) for target, k in steps if target and len(target.hungry) <= side]
        for target, _ in kept:
            if target not in vertex:
                vertex[target] = tree.pivot + 1 + len(columns)
                columns.append(target)
        return [(vertex[target], entries) for target, entries in kept]

    def first(word: Word) -> Column | None:
        seams = tree.head_seams(word)
        matches = [(tail, k) for head, tail in anchored for k in tree.offsets(seams, head)]
        return reader.after(matches, seam(word, tree.pivot, tree.pivot + 1))

    rows = [[(rank + 1, 0)] for rank in range(tree.pivot)]
    rows.append(row((first(word), len(word)) for word in tree.first_columns(side + 1, pause)))
    for column in columns:
        rows.append(row((after, after.height) for after in reader.moves(column) if after))
    ends = [0] * (tree.pivot + 1) + [int(column.height == 0) for column in columns]
    return MarkedGraph(rows, ends)


def model(subject: TypedSubject, evidence: CoxeterRoute, pause: Pause) -> Graph:
    """Build the same without q."""
    graph = by_length(subject, evidence, pause)
    return Graph([Counter(target for target, _ in steps) for steps in graph.steps], graph.ends)
