"""Coxeter diagrams that are trees with one long tail.

Rank n has s0, ..., s(n-1). Each diagram is rooted at its *pivot*. The lower generators are the
*head*, and the higher ones the *tail*, which is a path.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from permheap.runtime.public import public

Word = tuple[int, ...]

EMBEDDINGS = "oriented", "all"


@public
@dataclass(frozen=True)
class Diagram:
    """One type, at every rank. ``head`` has each lower generator, its parent, and their order m.

    >>> from permheap import Element
    >>> Element("s0 s1", "B").diagram.first_rank
    2
    """

    name: str
    pivot: int
    head: tuple[tuple[int, int, int], ...] = ()

    @property
    def first_rank(self) -> int:
        """The least rank that has the whole head."""
        return self.pivot + 1

    def edges(self, rank: int) -> Iterator[tuple[int, int, int]]:
        """Yield (child, parent, m), each parent before its children.

        >>> from permheap import Element
        >>> list(Element("s0 s1", "B").diagram.edges(3))
        [(0, 1, 4), (2, 1, 3)]
        """
        yield from self.head
        yield from ((s, s - 1, 3) for s in range(self.pivot + 1, rank))

    def neighbours(self, s: int) -> dict[int, int]:
        """Return the generators that do not commute with one, each with m. The rank is endless.

        >>> from permheap import Element
        >>> Element("s0 s1", "B").diagram.neighbours(1)
        {0: 4, 2: 3}
        """
        found = {a + b - s: m for a, b, m in self.head if s in (a, b)}
        return found | {t: 3 for t in (s - 1, s + 1) if min(s, t) >= self.pivot}


#: Type A has the generators s1, s2, ...
TYPE_A = Diagram("A", 1)
DIAGRAMS = {
    "B": Diagram("B", 1, ((0, 1, 4),)),
    "D": Diagram("D", 2, ((0, 2, 3), (1, 2, 3))),
    "E": Diagram("E", 3, ((0, 3, 3), (2, 3, 3), (1, 2, 3))),
    "F": Diagram("F", 2, ((1, 2, 4), (0, 1, 3))),
    "H": Diagram("H", 1, ((0, 1, 5),)),
}
