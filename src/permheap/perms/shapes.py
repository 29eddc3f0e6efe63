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
        """Say whether w has no occurrence."""
        return self.occurrence(w) is None


@public
@dataclass(frozen=True)
class Vincular(Shape):
    """The entry at each index in ``adjacent`` directly follows the one before it."""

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
        return next(occurrences(w, self.pattern, self.adjacent), None)

    def meshes(self) -> "list[Mesh]":
        return [Mesh.joined(self.pattern, self.adjacent)]


@public
@dataclass(frozen=True)
class Mesh(Shape, Displayable):
    """No entry lies in a ``shaded`` box: a column and a row, from 0, between the pattern's."""

    pattern: OneLine
    shaded: frozenset[tuple[int, int]]
    kind = "mesh"

    @classmethod
    def joined(cls, pattern: OneLine, columns: Iterable[int] = ()) -> "Mesh":
        """Return a pattern with some whole columns shaded."""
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
        return [self]

    def __str__(self) -> str:
        return show(self.pattern) + ":" + "".join(f"({a},{b})" for a, b in sorted(self.shaded))

    def occurrence(self, w: Sequence[int]) -> Places | None:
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
    """It occurs where its entries without a bar do, and that is not part of the whole pattern."""

    pattern: OneLine
    bars: frozenset[int]
    kind = "barred"

    def __str__(self) -> str:
        entries = enumerate(_entries(self.pattern))
        return "".join(rf"\bar{{{text}}}" if i in self.bars else text for i, text in entries)

    def _unbarred(self, entries: Sequence[int]) -> Iterator[int]:
        return (entry for i, entry in enumerate(entries) if i not in self.bars)

    def occurrence(self, w: Sequence[int]) -> Places | None:
        """Return the positions of the entries without a bar in an occurrence, or None."""
        wholes = (tuple(self._unbarred(places)) for places in occurrences(w, self.pattern))
        excused: set[Places] = set()
        for places in occurrences(w, standardize(list(self._unbarred(self.pattern)))):
            while places not in excused:
                if (whole := next(wholes, None)) is None:
                    return places
                excused.add(whole)
        return None

    def meshes(self) -> list[Mesh] | None:
        """An entry with a bar asks for an entry in its box, unless it shares a row or a column."""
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
    """The condition that a classical ``pattern`` occurs just so many ``times``."""

    times: int
    pattern: OneLine

    def __str__(self) -> str:
        return f"{self.times}:{show(self.pattern)}"

    def holds_for(self, w: Sequence[int]) -> bool:
        """Say whether w has that many occurrences."""
        return sum(1 for _ in islice(occurrences(w, self.pattern), self.times + 1)) == self.times
