"""A Coxeter diagram that is a tree: its reduced words, its heaps, and the images of a pattern."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from ...shared.faults import Pause
from ...subjects import TYPES, Word

#: a + b phi, where phi is the golden ratio.
Golden = tuple[int, int]


def seam(word: Word, parent: int, child: int) -> str:
    """Return the order of the entries in two columns.

    >>> seam((1, 2, 0, 1), 1, 2)
    'lrl'
    """
    return "".join("r" if s == child else "l" for s in word if s in (parent, child))


@lru_cache(1 << 16)
def fits(whole: str, factor: str) -> list[tuple[int, int]]:
    """Return the numbers of l and of r before each occurrence of a factor in a seam.

    >>> fits("lrlr", "lr")
    [(0, 0), (1, 1)]
    """
    starts = [at for at in range(len(whole) + 1) if whole.startswith(factor, at)]
    return [(whole.count("l", 0, at), whole.count("r", 0, at)) for at in starts]


def _is_negative(number: Golden) -> bool:
    """Twice the number is c + b sqrt(5). The part with the larger square decides."""
    a, b = number
    c = 2 * a + b
    return c * abs(c) + 5 * b * abs(b) < 0


def _passed_on(number: Golden, m: int, downward: bool) -> Golden:
    """Return what a generator gives its neighbour: its number times 1, 2 or phi."""
    a, b = number
    if m == 5:
        return b, a + b
    if m == 4 and downward:
        return 2 * a, 2 * b
    return a, b


class Tree:
    """A diagram, as far as some rank."""

    def __init__(self, type: str, rank: int) -> None:
        self.pivot, self.head = TYPES[type]
        edges = self.head | {(s, s + 1): 3 for s in range(self.pivot, rank - 1)}
        #: For each generator, its neighbours, each with m.
        self.near: list[dict[int, int]] = [{} for _ in range(rank)]
        for (s, t), m in edges.items():
            self.near[s][t] = self.near[t][s] = m

    def is_reduced(self, word: Word) -> bool:
        """Play Eriksson's numbers game: each letter must have a positive number at its turn.

        >>> Tree("B", 3).is_reduced((0, 1, 0, 1)), Tree("B", 3).is_reduced((1, 2, 1, 2))
        (True, False)
        """
        numbers: list[Golden] = [(1, 0)] * len(self.near)
        for s in word:
            number = numbers[s]
            if _is_negative(number):
                return False
            numbers[s] = -number[0], -number[1]
            for t, m in self.near[s].items():
                a, b = _passed_on(number, m, downward=t < s)
                numbers[t] = numbers[t][0] + a, numbers[t][1] + b
        return True

    def _gap(self, word: Word, at: int) -> list[int] | None:
        """Return the neighbours between an entry and the next below it; None if it is lowest."""
        between: list[int] = []
        for i in reversed(range(at)):
            if word[i] == word[at]:
                return between
            if word[i] in self.near[word[at]]:
                between.append(i)
        return None

    def _may_stand(self, word: Word, at: int, open_column: int | None = None) -> bool:
        """Its gap is not empty, and it ends no m entries that alternate, each alone in its gap.

        The ``open_column`` has a neighbour that is not yet there, and may fill its gaps.
        """
        gap = self._gap(word, at)
        if gap == []:
            return False
        if gap is None or len(gap) > 1 or word[at] == open_column:
            return True
        s, t, alternating = word[at], word[gap[0]], 2
        while gap and len(gap) == 1 and word[gap[0]] in (s, t):
            gap = self._gap(word, gap[0])
            alternating += 1
        return alternating < self.near[s][t]

    def is_commutative(self, word: Word) -> bool:
        """Say whether a reduced word is fully commutative.

        >>> Tree("B", 3).is_commutative((0, 1, 0)), Tree("B", 3).is_commutative((1, 2, 1))
        (True, False)
        """
        return all(self._may_stand(word, at) for at in range(len(word)))

    def _hull(self, word: Word) -> set[int]:
        """Return the least connected set that holds a word's letters, by cutting off leaves."""
        hull = set(range(len(self.near)))
        while True:
            spare = hull - set(word)
            leaves = {s for s in spare if len(hull.intersection(self.near[s])) < 2}
            if not leaves:
                return hull
            hull -= leaves

    def _extended(
        self, f: dict[int, int], s: int, t: int, oriented: bool
    ) -> Iterator[dict[int, int]]:
        """Yield each way to go on from a map that has s, to its neighbour t."""
        for new, m in self.near[f[s]].items():
            keeps_order = (new > f[s]) == (t > s)
            if m == self.near[s][t] and new not in f.values() and (keeps_order or not oriented):
                yield {**f, t: new}

    def images(self, word: Word, oriented: bool) -> set[Word]:
        """Return a word under each injection of its hull that keeps every m.

        >>> sorted(Tree("B", 4).images((1, 2), oriented=True))
        [(1, 2), (2, 3)]
        """
        hull = self._hull(word)
        maps, mapped = [{word[0]: s} for s in range(len(self.near))], [word[0]]
        for s in mapped:
            for t in (hull & self.near[s].keys()) - set(mapped):
                mapped.append(t)
                maps = [longer for f in maps for longer in self._extended(f, s, t, oriented)]
        return {tuple(f[s] for s in word) for f in maps}

    def head_seams(self, word: Word) -> tuple[str, ...]:
        """Return the seam of each edge of the head."""
        return tuple(seam(word, parent, child) for parent, child in self.head)

    def tail_seams(self, image: Word) -> tuple[str, ...]:
        """Return the seams from the pivot to the empty column after an image."""
        last = max(*image, self.pivot)
        return tuple(seam(image, s, s + 1) for s in range(self.pivot, last + 1))

    def first_columns(self, highest: int, pause: Pause) -> list[Word]:
        """Return a word for each heap on the head, the pivot and one more column."""
        last = self.pivot + 1
        words: list[Word] = [()]
        seen = set()
        for word in words:
            pause(20 * last)
            for s in range(last + 1):
                if s == self.pivot and word.count(s) == highest:
                    continue
                longer = (*word, s)
                if self._may_stand(longer, len(word), open_column=last):
                    heap = self.head_seams(longer), seam(longer, self.pivot, last)
                    if heap not in seen:
                        seen.add(heap)
                        words.append(longer)
        return words

    def offsets(self, seams: tuple[str, ...], factors: tuple[str, ...]) -> Iterator[int]:
        """Yield the offsets in the pivot at which an image's seams fit those of a head."""
        for occurrences in product(*map(fits, seams, factors)):
            chosen = set()  # each column with its offset, as each edge at it would have that
            for (parent, child), (in_parent, in_child) in zip(self.head, occurrences):
                chosen |= {(parent, in_parent), (child, in_child)}
            if len(chosen) == self.pivot + 1:  # the edges agree: one offset for each column
                yield dict(chosen)[self.pivot]
