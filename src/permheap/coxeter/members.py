"""The members of one rank: counted, and numbered."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from permheap.coxeter import patterns
from permheap.coxeter.columns import Automaton, ColumnState
from permheap.coxeter.elements import Element, trusted
from permheap.heaps.diagrams import Word
from permheap.runtime.budget import reserve, tick, ticking


def _can_end(state: ColumnState, steps: int) -> bool:
    """A step lowers a column by one, and each fed gap can save two steps at most."""
    return state.column.height <= (steps + 2 * len(state.column.fed) if steps else 0)


def counts(automaton: Automaton, last: int, by_length: bool) -> Iterator[list[int]]:
    """Yield the members of each rank up to the last, by length or as one number.

    A walk needs every head before its first row. Where heads are exponentially many, each rank
    has a walk of its own, so that a limit leaves the earlier rows.
    """
    if automaton.cap is None and automaton.diagram.name in "EF":
        for rank in range(automaton.diagram.first_rank, last + 1):
            yield list(_walk(automaton, rank, by_length))[-1]
    else:
        yield from _walk(automaton, last, by_length)


def _walk(automaton: Automaton, last: int, by_length: bool) -> Iterator[list[int]]:
    """A row is packed into one integer, so that a step is a shift and an addition."""
    width = (3 * last + 8) * by_length
    layer = Counter[ColumnState]()
    for head, state in automaton.all_starts(last):
        layer[state] += 1 << width * len(head)
    for left in range(last - automaton.diagram.first_rank, -1, -1):
        total = sum(packed for state, packed in layer.items() if not state.column.height)
        places = range(0, total.bit_length(), width or 1)
        yield [total >> at & (1 << width) - 1 for at in places] if by_length else [total]
        before, layer = layer, Counter()
        for state, packed in before.items():
            tick()
            reserve(packed.bit_length() // 2)
            for _, after in automaton.moves(state) if left and _can_end(state, left) else ():
                layer[after] += packed << width * after.column.height


def _with_column(word: Word, parent: int, seam: str) -> Word:
    """Return a word with the next column put into the niches of its last."""
    niches, longer = iter(seam.split("l")), list[int]()
    for s in word:
        longer += [parent + 1, s] if s == parent and next(niches) else [s]
    return (*longer, *[parent + 1] * len(next(niches)))


class Numbering:
    """Members are in the order of their heads, and then of their seams."""

    def __init__(self, automaton: Automaton, rank: int) -> None:
        self._automaton, self._rank = automaton, rank
        steps = rank - automaton.diagram.first_rank
        self._starts = [start for start in automaton.all_starts(rank) if _can_end(start[1], steps)]
        layers = [{state for _, state in self._starts}]
        for left in range(steps - 1, -1, -1):
            tick()
            moves = (move for state in layers[-1] for move in automaton.moves(state))
            layers.append({after for _, after in moves if _can_end(after, left)})
        #: For each number of steps that are left, the ways to finish from each state.
        self._ways = [dict.fromkeys(layers.pop(), 1)]
        while layers:
            tick()
            later = self._ways[-1]
            self._ways.append(
                {s: sum(later.get(t, 0) for _, t in automaton.moves(s)) for s in layers.pop()}
            )
        self._before = [0, *accumulate(self._ways[-1][state] for _, state in self._starts)]
        self.count = self._before[-1]

    def unrank(self, index: int) -> Element:
        """Return the member with this number."""
        chosen = bisect_right(self._before, index) - 1
        (word, state), index = self._starts[chosen], index - self._before[chosen]
        for parent, ways in enumerate(reversed(self._ways[:-1]), self._automaton.diagram.pivot + 1):
            tick()
            for seam, after in self._automaton.moves(state):
                if index < ways.get(after, 0):
                    word, state = _with_column(word, parent, seam), after
                    break
                index -= ways.get(after, 0)
        return trusted(self._automaton.diagram, self._rank, word)

    def rank(self, w: Element) -> int:
        """Return the number of a member."""
        diagram = self._automaton.diagram

        def head_of(word: Word) -> list[str]:
            edges = diagram.edges(diagram.first_rank + 1)
            return [patterns.seam(word, parent, child) for child, parent, _ in edges]

        head = head_of(w.word)
        chosen = next(
            i for i, (word, _) in enumerate(ticking(self._starts)) if head_of(word) == head
        )
        state, index = self._starts[chosen][1], self._before[chosen]
        for parent, ways in enumerate(reversed(self._ways[:-1]), diagram.pivot + 1):
            tick()
            wanted = patterns.seam(w.word, parent, parent + 1)
            for seam, after in self._automaton.moves(state):
                if seam == wanted:
                    state = after
                    break
                index += ways.get(after, 0)
        return index
