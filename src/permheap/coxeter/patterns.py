"""Heap patterns: their images in a diagram, their seams, and their occurrences."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from permheap.coxeter import words
from permheap.coxeter.words import neighbours
from permheap.heaps.diagrams import Diagram, Word
from permheap.runtime.budget import tick
from permheap.runtime.public import public


@public
class Factoring(NamedTuple):
    """w = u * image * v, with lengths adding. ``image`` is the pattern under an embedding.

    >>> from permheap import Element
    >>> found = Element("s0 s1 s2", "B").heap_occurrence("s1 s2")
    >>> found.u, found.image, found.v
    ((0,), (1, 2), ())
    """

    u: Word
    image: Word
    v: Word


def _hull(diagram: Diagram, word: Word) -> list[tuple[int, int]]:
    """Return the least connected part with the letters: each node, and an earlier neighbour."""
    came_from, found = {word[0]: word[0]}, [word[0]]
    for s in found:
        for t in neighbours(diagram, s).keys() - came_from.keys():
            if t <= max(*word, diagram.pivot):
                came_from[t] = s
                found.append(t)
    needed = set(word)
    for s in reversed(found):
        if s in needed:
            needed.add(came_from[s])
    return [(s, came_from[s]) for s in found[1:] if s in needed]


def images(diagram: Diagram, word: Word, embedding: str, rank: int) -> list[Word]:
    """Return a word under each injection of its hull that keeps every m(s, t), at some rank.

    An ``oriented`` one increases along each edge.
    """
    maps = [{word[0]: first} for first in range(rank)]
    for s, known in _hull(diagram, word):
        tick()
        maps = [
            f | {s: t}
            for f in maps
            for t, m in neighbours(diagram, f[known]).items()
            if t < rank
            and m == neighbours(diagram, s)[known]
            and t not in f.values()
            and (embedding == "all" or (t < f[known]) == (s < known))
        ]
    return sorted({tuple(f[s] for s in word) for f in maps})


def seam(word: Word, parent: int, child: int) -> str:
    """Return the chain of two columns, with l for the parent's entries and r for the child's."""
    return "".join("l" if s == parent else "r" for s in word if s in (parent, child))


@lru_cache(1 << 16)
def offsets(whole: str, factor: str) -> list[tuple[int, int]]:
    """Return the numbers of l and of r before each occurrence of a factor in a seam."""
    starts = (at for at in range(len(whole) + 1) if whole.startswith(factor, at))
    return [(whole.count("l", 0, at), whole.count("r", 0, at)) for at in starts]


def fitting(diagram: Diagram, w: Word, image: Word, rank: int) -> list[dict[int, int]]:
    """Return, for each offset in the pivot at which an image fits, offsets for every column."""
    choices = {s: [{s: k} for k in range(w.count(s) + 1)] for s in range(rank)}
    for child, parent, _ in reversed(list(diagram.edges(rank))):
        tick()
        below = {choice[child]: choice for choice in choices[child]}
        pairs = offsets(seam(w, parent, child), seam(image, parent, child))
        fits = {left: below[right] for left, right in pairs if right in below}
        choices[parent] = [c | fits[c[parent]] for c in choices[parent] if c[parent] in fits]
    return choices[diagram.pivot]


def _in_heap(diagram: Diagram, w: Word, image: Word, rank: int) -> Factoring | None:
    """Find an image as a convex subheap. That is so when it fits every seam, at common offsets."""
    for left in fitting(diagram, w, image, rank)[:1]:
        u, v = list[int](), list[int]()
        for s in w:
            if left[s] > 0:
                u.append(s)
            elif left[s] <= -image.count(s):
                v.append(s)
            left[s] -= 1
        return Factoring(tuple(u), image, tuple(v))
    return None


def _by_suffixes(diagram: Diagram, w: Word, found: list[Word], rank: int) -> Iterator[Factoring]:
    """Take every right factor off w, and see whether what is left ends in an image."""
    pending: list[tuple[words.Position, Word]] = [(words.position_of(diagram, w, rank), ())]
    seen = set()
    for position, v in pending:
        tick()
        for image in found:
            rest = position
            for s in reversed(image):
                if not words.is_negative(rest[s]):
                    break
                rest = words.times(diagram, rest, s)
            else:
                yield Factoring(words.word_of(diagram, rest), image, v)
        for s in range(rank):
            if (
                words.is_negative(position[s])
                and (p := words.times(diagram, position, s)) not in seen
            ):
                seen.add(p)
                pending.append((p, (s, *v)))


def factoring(diagram: Diagram, w: Word, pattern: Word, embedding: str) -> Factoring | None:
    """Return an occurrence of a pattern in a reduced word's product, if it has one."""
    if not pattern:
        return Factoring((), (), w)
    rank = max(max(w, default=0) + 1, diagram.first_rank)
    found = [image for image in images(diagram, pattern, embedding, rank) if set(image) <= set(w)]
    if not found:
        return None
    if not words.is_fully_commutative(diagram, w):
        return next(_by_suffixes(diagram, w, found, rank), None)
    return next(filter(None, (_in_heap(diagram, w, image, rank) for image in found)), None)
