"""An element of a Coxeter group of type B, D, E, F or H."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from permheap.coxeter import patterns, words
from permheap.coxeter.patterns import Factoring
from permheap.heaps.diagrams import DIAGRAMS, EMBEDDINGS, Diagram, Word
from permheap.notation.coxeter import MAX_RANK, Written, read_element, read_type
from permheap.objects.heap import WordHeap, normal_order
from permheap.objects.words import show_word
from permheap.runtime.bounds import whole_number
from permheap.runtime.budget import tick
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, quote
from permheap.runtime.public import public

ElementLike: TypeAlias = "Element | str | Iterable[int]"

SIGNED_TYPES = "B", "D"


def checked_embedding(embedding: str) -> str:
    """Return the name of a kind of embedding, or refuse it."""
    if embedding not in EMBEDDINGS:
        raise InputError(f"unknown embedding {quote(str(embedding))}; use oriented or all")
    return embedding


def _act(entries: list[int], s: int, type: str) -> None:
    """Multiply a signed permutation by a generator, on the right."""
    if s:
        entries[s - 1], entries[s] = entries[s], entries[s - 1]
    elif type == "B":
        entries[0] = -entries[0]
    else:
        entries[0], entries[1] = -entries[1], -entries[0]


def _sorting_word(given: Sequence[int], type: str) -> Word:
    """Return a reduced word for a signed permutation, by undoing one descent after another."""
    if type not in SIGNED_TYPES:
        raise InputError(f"type {type} has no one-line notation; write a word, as s0 s1")
    if type == "D" and sum(value < 0 for value in given) % 2:
        raise InputError("in type D, a signed permutation has an even number of minus signs")
    entries, backwards, s = [*given, len(given) + 1, len(given) + 2], [], 0
    while s < len(given):
        tick()
        if entries[s - 1] > entries[s] if s else sum(entries[: 1 + (type == "D")]) < 0:
            _act(entries, s, type)
            backwards.append(s)
            s = max(s - 2, 0)
        else:
            s += 1
    return tuple(reversed(backwards))


def _from_sage(diagram: Diagram, rank: int) -> str:
    """Say how to convert a word that seems to be numbered from 1, as in Sage and Bourbaki."""
    rule = "1 is s1, 2 is s0, and any other i is s(i - 1)"
    rule = rule if diagram.name == "E" else f"i is s({rank} - i)"
    return f": generators start at s0, and Sage's letter {rule}"


@public
@dataclass(frozen=True, init=False, eq=False)
class Element(Displayable):
    """An element of type B, D, E, F or H, from a reduced word or a signed permutation.

    ``type`` may carry a rank, as in ``"E8"``; otherwise the rank is the least that fits. With
    ``word``, bare numbers are letters. In B, s0 negates the first entry; in D it swaps and negates
    the first two. ``word`` is kept in Cartier-Foata form.

    >>> w = Element("s1 s0 s1", "B")
    >>> w.one_line, w == Element("[1, -2]", "B"), w.heap_contains("s0 s1")
    ((1, -2), True, True)
    """

    type: str
    rank: int
    word: Word

    def __init__(self, source: ElementLike, type: str, *, word: bool = False) -> None:
        diagram, rank = read_type(type)
        if isinstance(source, Element):
            if source.type != diagram.name:
                raise InputError(f"the element is of type {source.type}, and not {diagram.name}")
            written, least = Written(source.word), source.rank if rank is None else 0
        else:
            written = read_element(source, word)
            least = len(written.entries)
        letters = (
            _sorting_word(written.entries, diagram.name) if written.word is None else written.word
        )
        least = max(least, max(letters, default=0) + 1, diagram.first_rank)
        if (
            rank is not None
            and whole_number(rank, "the rank", MAX_RANK, diagram.first_rank) < least
        ):
            hint = _from_sage(diagram, rank) if rank in letters and 0 not in letters else ""
            raise InputError(f"s{least - 1} is outside the diagram of {diagram.name}{rank}{hint}")
        if (at := words.first_undoing(diagram, letters)) is not None:
            raise InputError(
                f"the word is not reduced: letter {at + 1}, s{letters[at]}, shortens it"
            )
        self._fill(diagram, rank or least, letters)

    def _fill(self, diagram: Diagram, rank: int, letters: Word) -> None:
        normal = tuple(letters[i] for i in normal_order(letters, diagram))
        vars(self).update(type=diagram.name, rank=rank, word=normal)

    @property
    def diagram(self) -> Diagram:
        """The Coxeter diagram."""
        return DIAGRAMS[self.type]

    @cached_property
    def _position(self) -> words.Position:
        return words.position_of(self.diagram, self.word, self.rank)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and (self.type, self._position) == (
            other.type,
            other._position,
        )

    def __hash__(self) -> int:
        return hash(self._position)

    def __str__(self) -> str:
        return show_word(self.word)

    def __repr__(self) -> str:
        return f"Element('{self}', '{self.type}{self.rank}')"

    @property
    def length(self) -> int:
        """The number of letters in a reduced word."""
        return len(self.word)

    @property
    def one_line(self) -> tuple[int, ...] | None:
        """The signed permutation, in B and D."""
        if self.type not in SIGNED_TYPES:
            return None
        entries = list(range(1, self.rank + 1))
        for s in self.word:
            _act(entries, s, self.type)
        return tuple(entries)

    @property
    def heap(self) -> WordHeap:
        """The heap of ``word``. A fully commutative element has no other."""
        return WordHeap(self.word, self.diagram)

    def is_fully_commutative(self) -> bool:
        """Say whether all its reduced words differ only by commutations [Ste96].

        >>> from permheap import Element
        >>> Element("s0 s1 s0", "B").is_fully_commutative()
        True
        """
        return words.is_fully_commutative(self.diagram, self.word)

    def heap_occurrence(
        self, pattern: ElementLike, embedding: str = "oriented"
    ) -> Factoring | None:
        """Return w = u * f(pattern) * v with lengths adding, for some embedding f; or None.

        These are the embedded factor patterns of [BJ07].

        >>> from permheap import Element
        >>> Element("s0 s1 s2", "B").heap_occurrence("s1 s2")
        Factoring(u=(0,), image=(1, 2), v=())
        """
        word = Element(pattern, self.type).word
        return patterns.factoring(self.diagram, self.word, word, checked_embedding(embedding))

    def heap_contains(self, pattern: ElementLike, embedding: str = "oriented") -> bool:
        """Say whether a heap pattern occurs, under ``oriented`` embeddings or under ``all``.

        >>> from permheap import Element
        >>> Element("s0 s1 s2", "B").heap_contains("s1 s0")
        False
        """
        return self.heap_occurrence(pattern, embedding) is not None


def trusted(diagram: Diagram, rank: int, word: Word) -> Element:
    """Return the element of a word that is known to be reduced, and to fit the rank."""
    element = Element.__new__(Element)
    element._fill(diagram, rank, word)
    return element
