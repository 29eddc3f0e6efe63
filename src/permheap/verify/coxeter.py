"""The route 'coxeter': fully commutative elements outside type A, where some pattern slides.

The class fixes its automaton, so the certificate gives only a height, and the graph is built here.

Trusts: the facts on columns and patterns in docs/coxeter.md; for 'deodhar', also ``deodhar``.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

from . import conditions, deodhar
from .claim import Claim, Graph, check_walks
from .conditions import Condition
from .faults import Pause, require, step
from .reading import MOST_ENTRIES, below, choice, fields, items, numbers

Word = tuple[int, ...]
#: The seams that a match still needs, and the entries below it in the last column.
Match = tuple[tuple[str, ...], int]
#: The height of a column, its gaps that the next column must fill, and the matches under way.
State = tuple[int, frozenset[int], frozenset[Match]]

#: The pivot, and m(parent, child) for the head. From the pivot on, the diagram is a path.
_TYPES = {
    "B": (1, {(1, 0): 4}),
    "D": (2, {(2, 0): 3, (2, 1): 3}),
    "E": (3, {(3, 0): 3, (3, 2): 3, (2, 1): 3}),
    "F": (2, {(2, 1): 4, (1, 0): 3}),
    "H": (1, {(1, 0): 5}),
}


class Subject(NamedTuple):
    """The elements of ``fc`` or ``deodhar`` in one type that avoid some words."""

    name: str
    type: str
    heaps: list[Word]
    oriented: bool

    @property
    def first_rank(self) -> int:
        """The least rank that has the pivot."""
        return _TYPES[self.type][0] + 1


def read_class(named: Any) -> Subject:
    """Read a class outside type A."""
    name, type, heaps, embedding = fields(named, "name", "type", "heaps", "embedding")
    types = deodhar.PATTERNS if choice(name, ["fc", "deodhar"]) == "deodhar" else _TYPES
    words = [numbers(word, MOST_ENTRIES) for word in items(heaps)]
    require(all(words), "a word is empty")
    oriented = choice(embedding, ["oriented", "all"]) == "oriented"
    return Subject(name, choice(type, types), words, oriented)


def _seam(word: Word, parent: int, child: int) -> str:
    return "".join("lr"[s == child] for s in word if s in (parent, child))


@lru_cache(1 << 16)
def _fits(seam: str, factor: str) -> list[tuple[int, int]]:
    """Return the numbers of l and of r before each occurrence of a factor."""
    before = (seam[:at] for at in range(len(seam) + 1) if seam[at:].startswith(factor))
    return [(start.count("l"), start.count("r")) for start in before]


class _Tree:
    """A diagram, as far as some rank."""

    def __init__(self, type: str, rank: int) -> None:
        self.pivot, self.head = _TYPES[type]
        self.edges = self.head | {(s, s + 1): 3 for s in range(self.pivot, rank - 1)}
        self.near: list[dict[int, int]] = [{} for _ in range(rank)]
        for (s, t), m in self.edges.items():
            self.near[s][t] = self.near[t][s] = m

    def is_reduced(self, word: Word) -> bool:
        """Play Eriksson's numbers game: each letter must have a positive number at its turn.

        A number a + b phi is the pair (a, b), where phi is the golden ratio.
        """
        number = [(1, 0)] * len(self.near)
        for s in word:
            a, b = number[s]
            if (2 * a + b) * abs(2 * a + b) + 5 * b * abs(b) < 0:
                return False
            number[s] = -a, -b
            for t, m in self.near[s].items():
                gains = {3: (a, b), 4: (2 * a, 2 * b) if t < s else (a, b), 5: (b, a + b)}
                number[t] = number[t][0] + gains[m][0], number[t][1] + gains[m][1]
        return True

    def _gap(self, word: Word, at: int) -> list[int] | None:
        """Return the neighbours between an entry and the next below it; None if it is lowest."""
        between: list[int] = []
        for i in range(at - 1, -1, -1):
            if word[i] == word[at]:
                return between
            if word[i] in self.near[word[at]]:
                between.append(i)
        return None

    def _may_stand(self, word: Word, at: int, open_column: int | None = None) -> bool:
        """Its gap is not empty, and it ends no m entries that alternate, each alone in its gap."""
        gap = self._gap(word, at)
        if gap == []:
            return False
        if gap is None or len(gap) > 1 or word[at] == open_column:
            return True
        s, t, length = word[at], word[gap[0]], 2
        while gap and len(gap) == 1 and word[gap[0]] in (s, t):
            gap, length = self._gap(word, gap[0]), length + 1
        return length < self.near[s][t]

    def is_commutative(self, word: Word) -> bool:
        """Say whether a reduced word is fully commutative."""
        return all(self._may_stand(word, at) for at in range(len(word)))

    def images(self, word: Word, oriented: bool) -> set[Word]:
        """Return a word under each injection of its hull that keeps every m."""
        hull = set(range(len(self.near)))
        while leaves := {s for s in hull.difference(word) if len(hull & self.near[s].keys()) < 2}:
            hull -= leaves
        maps, done = [{word[0]: s} for s in range(len(self.near))], [word[0]]
        for s in done:
            for t in (hull & self.near[s].keys()).difference(done):
                done.append(t)
                maps = [
                    {**f, t: new}
                    for f in maps
                    for new, m in self.near[f[s]].items()
                    if m == self.near[s][t] and new not in f.values()
                    if not oriented or (new > f[s]) == (t > s)
                ]
        return {tuple(map(f.__getitem__, word)) for f in maps}

    def tail(self, image: Word) -> tuple[str, ...]:
        """Return the seams from the pivot to the empty column after an image."""
        return tuple(_seam(image, s, s + 1) for s in range(self.pivot, max(*image, self.pivot) + 1))

    def first_columns(self, highest: int, pause: Pause) -> list[Word]:
        """Return a word for each heap on the head, the pivot and one more column."""
        last = self.pivot + 1
        edges = [*self.head, (self.pivot, last)]
        found: list[tuple[tuple[str, ...], Word]] = [(("",) * len(edges), ())]
        seen = set()
        for seams, word in found:
            pause(20 * last)
            for s in range(last + 1):
                if s == self.pivot and word.count(s) == highest:
                    continue
                if self._may_stand((*word, s), len(word), open_column=last):
                    heap = tuple(seam + _seam((s,), *edge) for seam, edge in zip(seams, edges))
                    if heap not in seen:
                        seen.add(heap)
                        found.append((heap, (*word, s)))
        return [word for _, word in found]

    def head_seams(self, word: Word) -> tuple[str, ...]:
        """Return the seam of each edge of the head."""
        return tuple(_seam(word, *edge) for edge in self.head)

    def offsets(self, seams: tuple[str, ...], factors: tuple[str, ...]) -> Iterator[int]:
        """Yield the offsets in the pivot at which an image's seams fit those of a head."""
        for pairs in product(*map(_fits, seams, factors)):
            chosen = {item for edge, pair in zip(self.head, pairs) for item in zip(edge, pair)}
            if len(chosen) == self.pivot + 1:
                yield dict(chosen)[self.pivot]


class _Reader:
    """Reads a heap along its tail."""

    def __init__(
        self, sliding: set[tuple[str, ...]], looping: tuple[str, ...], pause: Pause
    ) -> None:
        self._sliding, self._looping, self._pause = sliding, looping, pause

    def after(self, matches: Iterable[Match], seam: str) -> State | None:
        """Return the state after a seam; None if that finishes a match."""
        begun = product(self._sliding, range(seam.count("l") + 1))
        found = set()
        for rest, offset in *matches, *begun:
            self._pause(5)
            readings = [
                (rest[0], rest[1:]),
                *[(deodhar.INSERTED_SEAM, rest)] * (rest == self._looping),
            ]
            found |= {
                (left, r)
                for factor, left in readings
                for k, r in _fits(seam, factor)
                if k == offset
            }
        places = [at for at, letter in enumerate(seam) if letter == "r"]
        hungry = frozenset(i for i, (a, b) in enumerate(pairwise(places), 1) if b == a + 2)
        return (len(places), hungry, frozenset(found)) if all(rest for rest, _ in found) else None

    def moves(self, state: State) -> Iterator[State | None]:
        """The next column takes any set of slots that has the hungry gaps."""
        height, hungry, matches = state
        free = [slot for slot in range(height + 1) if slot not in hungry]
        for more in (c for k in range(len(free) + 1) for c in combinations(free, k)):
            yield self.after(
                matches, "l".join("r" * (i in hungry or i in more) for i in range(height + 1))
            )


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Build the automaton of a class, and count its walks."""
    given = [(word, subject.oriented) for word in subject.heaps]
    if subject.name == "deodhar":
        given += [(word, False) for word in deodhar.PATTERNS[subject.type]]
    tree = _Tree(subject.type, max((max(word) for word, _ in given), default=0) + 12)
    images: set[Word] = set()
    for number, (word, oriented) in enumerate(given):
        with step(f"heap pattern {number}"):
            require(tree.is_reduced(word), "a word is not reduced")
        if tree.is_commutative(word):  # any other lies in no member
            images |= tree.images(word, oriented)
    sliding = {tree.tail(image) for image in images if min(image) == tree.pivot + 1}
    anchored = {(tree.head_seams(i), tree.tail(i)) for i in images if min(i) <= tree.pivot}
    has_family = (subject.name, subject.type) == ("deodhar", "D")
    reader = _Reader(sliding, tree.tail(deodhar.FIRST_OF_FAMILY) if has_family else (), pause)

    (triangle,) = fields(proof, "triangle")
    cap = below(triangle, MOST_ENTRIES, 1)
    state: State | None = 0, frozenset(), frozenset()
    for height in range(cap, 0, -1):
        state = state and reader.after(state[2], "r".join("l" * height))
    require(state is None, "the triangle holds no pattern")

    states: list[State] = []
    index: dict[State, int] = {}

    def row(targets: Iterable[State | None]) -> Counter[int]:
        kept = [target for target in targets if target and len(target[1]) <= cap]
        for target in kept:
            if index.setdefault(target, len(states)) == len(states):
                states.append(target)
        return Counter(index[target] + tree.pivot + 1 for target in kept)

    def start(word: Word) -> State | None:
        seams = tree.head_seams(word)
        matches = [(tail, k) for head, tail in anchored for k in tree.offsets(seams, head)]
        return reader.after(matches, _seam(word, tree.pivot, tree.pivot + 1))

    # The head weighs an x for each column.
    rows = [Counter([rank + 1]) for rank in range(tree.pivot)]
    rows.append(row(map(start, tree.first_columns(cap + 1, pause))))
    for reached in states:
        rows.append(row(reader.moves(reached)))
    ends = [0] * (tree.pivot + 1) + [int(height == 0) for height, _, _ in states]
    check_walks(claim, Graph(rows, ends), pause)
    used = [conditions.COMMUTATIVITY, conditions.COLUMNS]
    if subject.name == "deodhar":
        used.append(conditions.DEODHAR)
    return [*used, conditions.DEODHAR_FAMILY] if has_family else used
