"""Patterns with conditions on the other entries: mesh patterns, vincular ones, and barred ones.

A permutation can avoid one of these and have a pattern that does not.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar

from permheap.perms.oneline import SYMMETRIES, OneLine, show, standardize
from permheap.perms.patterns import occurrences
from permheap.runtime.display import Displayable
from permheap.runtime.public import public

Places = tuple[int, ...]  # positions, from 0


def _entries(pattern: OneLine) -> list[str]:
    return [str(value) if value < 10 else f"({value})" for value in pattern]


class Shape(ABC):
    """A classical pattern, of whose occurrences only some count."""

    kind: ClassVar[str]
    pattern: OneLine

    @abstractmethod
    def occurrence(self, w: Sequence[int]) -> Places | None:
        """Return the positions, from 0, of an occurrence; or None."""

    @abstractmethod
    def meshes(self) -> "list[Mesh] | None":
        """Return mesh patterns such that to avoid it is to avoid them all, if any are known."""

    @property
    def name(self) -> str:
        """What a sentence calls it."""
        return str(self)

    def is_avoided_by(self, w: Sequence[int]) -> bool:
        """Say whether w has no occurrence.

        >>> from permheap import Vincular
        >>> Vincular((2, 1), frozenset([1])).is_avoided_by((1, 2, 3))
        True
        """
        return self.occurrence(w) is None


@public
@dataclass(frozen=True)
class Vincular(Shape):
    """A pattern in which the entry at each index in ``adjacent`` directly follows the one before.

    >>> from permheap import Vincular
    >>> print(Vincular((2, 4, 1, 3), frozenset([2])))
    2-41-3
    """

    pattern: OneLine
    adjacent: frozenset[int]
    kind = "vincular"

    def __str__(self) -> str:
        marks = ("" if i in self.adjacent or not i else "-" for i in range(len(self.pattern)))
        return "".join(map(str.__add__, marks, _entries(self.pattern)))

    @property
    def name(self) -> str:
        """With no dash, it would look like a classical pattern."""
        return str(self) if "-" in str(self) else f"consecutive {self}"

    def occurrence(self, w: Sequence[int]) -> Places | None:
        """Return the positions, from 0, of an occurrence; or None.

        >>> from permheap import Vincular
        >>> Vincular((2, 4, 1, 3), frozenset([2])).occurrence((3, 5, 1, 4, 2))
        (0, 1, 2, 3)
        """
        return next(occurrences(w, self.pattern, self.adjacent), None)

    def meshes(self) -> "list[Mesh]":
        """Return a list of one mesh pattern, with a shaded column for each adjacent pair [BC11].

        >>> from permheap import Vincular
        >>> print(*Vincular((2, 1), frozenset([1])).meshes())
        21:(1,0)(1,1)(1,2)
        """
        return [Mesh.joined(self.pattern, self.adjacent)]


@public
@dataclass(frozen=True)
class Mesh(Shape, Displayable):
    """A mesh pattern [BC11]. It occurs where its pattern does with no entry in a ``shaded`` box.

    A box is a column and a row, from 0, between the lines through the pattern's entries.

    >>> from permheap import Mesh
    >>> print(Mesh((1, 3, 2), frozenset([(0, 2), (1, 2)])))
    132:(0,2)(1,2)
    """

    pattern: OneLine
    shaded: frozenset[tuple[int, int]]
    kind = "mesh"

    @classmethod
    def joined(cls, pattern: OneLine, columns: Iterable[int] = ()) -> "Mesh":
        """Return a pattern with some whole columns shaded.

        >>> from permheap import Mesh
        >>> print(Mesh.joined((2, 1), [1]))
        21:(1,0)(1,1)(1,2)
        """
        return cls(pattern, frozenset((a, b) for a in columns for b in range(len(pattern) + 1)))

    def image(self, symmetry: str) -> "Mesh":
        """Return the pattern that occurs in the images of the permutations that have this one.

        >>> print(Mesh((1, 2), frozenset([(0, 1)])).image("inverse-reverse"))
        21:(1,0)
        """
        size, boxes = len(self.pattern), self.shaded
        for operation in symmetry.split("-"):
            if operation == "inverse":
                boxes = frozenset((b, a) for a, b in boxes)
            elif operation == "reverse":
                boxes = frozenset((size - a, b) for a, b in boxes)
            elif operation == "complement":
                boxes = frozenset((a, size - b) for a, b in boxes)
        return Mesh(SYMMETRIES[symmetry](self.pattern), boxes)

    def meshes(self) -> "list[Mesh]":
        """Return a list of just this pattern.

        >>> from permheap import Mesh
        >>> print(*Mesh.joined((2, 1), [1]).meshes())
        21:(1,0)(1,1)(1,2)
        """
        return [self]

    def __str__(self) -> str:
        return show(self.pattern) + ":" + "".join(f"({a},{b})" for a, b in sorted(self.shaded))

    def occurrence(self, w: Sequence[int]) -> Places | None:
        """Return the positions, from 0, of an occurrence; or None.

        >>> from permheap import Mesh
        >>> Mesh.joined((2, 1), [1]).occurrence((2, 3, 1))
        (1, 2)
        """
        for places in occurrences(w, self.pattern):
            columns = -1, *places, len(w)
            rows = 0, *sorted([w[at] for at in places]), len(w) + 1
            for a, b in self.shaded:
                low, high = rows[b], rows[b + 1]
                if any(low < value < high for value in w[columns[a] + 1 : columns[a + 1]]):
                    break
            else:
                return places
        return None


@public
@dataclass(frozen=True)
class Barred(Shape):
    r"""A barred pattern. It occurs where its entries without a bar do, and not in the whole.

    ``bars`` has the places of the barred entries, from 0.

    >>> from permheap import Barred
    >>> print(Barred((3, 5, 2, 4, 1), frozenset([1])))
    3\bar{5}241
    """

    pattern: OneLine
    bars: frozenset[int]
    kind = "barred"

    def __str__(self) -> str:
        entries = enumerate(_entries(self.pattern))
        return "".join(rf"\bar{{{text}}}" if i in self.bars else text for i, text in entries)

    def _unbarred(self, entries: Sequence[int]) -> Iterator[int]:
        return (entry for i, entry in enumerate(entries) if i not in self.bars)

    def occurrence(self, w: Sequence[int]) -> Places | None:
        """Return the positions of the entries without a bar in an occurrence, or None.

        >>> from permheap import Barred
        >>> pattern = Barred((3, 5, 2, 4, 1), frozenset([1]))
        >>> pattern.occurrence((3, 2, 4, 1)), pattern.occurrence((3, 5, 2, 4, 1))
        ((0, 1, 2, 3), None)
        """
        wholes = (tuple(self._unbarred(places)) for places in occurrences(w, self.pattern))
        excused: set[Places] = set()
        for places in occurrences(w, standardize(list(self._unbarred(self.pattern)))):
            while places not in excused:
                if (whole := next(wholes, None)) is None:
                    return places
                excused.add(whole)
        return None

    def meshes(self) -> list[Mesh] | None:
        """Return mesh patterns such that to avoid it is to avoid them all, if any are known.

        An entry with a bar asks for an entry in its box, unless it shares a row or a column.

        >>> from permheap import Barred
        >>> print(*Barred((3, 5, 2, 4, 1), frozenset([1])).meshes())
        3241:(1,4)
        """
        plain = list(self._unbarred(self.pattern))
        boxes = [
            (i - sum(j < i for j in self.bars), sum(value < self.pattern[i] for value in plain))
            for i in sorted(self.bars)
        ]
        if any(len(set(bands)) < len(boxes) for bands in zip(*boxes)):
            return None
        return [Mesh(standardize(plain), frozenset([box])) for box in boxes]


KINDS = "vincular", "barred", "mesh"


@public
@dataclass(frozen=True)
class Exactly:
    """The condition that a classical ``pattern`` occurs just so many ``times``.

    >>> from permheap import Exactly
    >>> print(Exactly(2, (1, 3, 2)))
    2:132
    """

    times: int
    pattern: OneLine

    def __str__(self) -> str:
        return f"{self.times}:{show(self.pattern)}"

    def holds_for(self, w: Sequence[int]) -> bool:
        """Say whether w has that many occurrences.

        >>> from permheap import Exactly
        >>> Exactly(2, (1, 3, 2)).holds_for((1, 2, 4, 3))
        True
        """
        return sum(1 for _ in islice(occurrences(w, self.pattern), self.times + 1)) == self.times
