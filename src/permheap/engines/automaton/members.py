"""Listing, ranking and unranking the members of a heap class, in the order of their paths."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain
from operator import itemgetter

from permheap.engines.automaton.counting import series_above_top
from permheap.engines.automaton.machine import PathAutomaton
from permheap.heaps import paths
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import Columns, index_of, labels_at
from permheap.runtime.budget import reserve, tick

_TAIL = 5  # letters; a listing remembers every way to finish with so many
_LONG = 1000  # past this size the batches are kept small
_REMEMBERED_STATES = 256

# The end of a path: which values it sends back over the cut, and how it picks its own entries.
_Tail = tuple[int, Callable[[OneLine], OneLine]]


def _finishers(automaton: PathAutomaton, n: int) -> list[set[int]]:
    """For m = 0, 1, ..., the listed states that can finish in exactly m letters.

    The list ends early once it is constant. A path that goes above the top could stay at it or
    just below it.
    """
    sets = [{state for state, height in enumerate(automaton.heights) if not height}]
    while len(sets) <= n and (len(sets) < 2 or sets[-1] != sets[-2]):
        tick()
        rows = enumerate(automaton.rows)
        sets.append({state for state, row in rows if any(t in sets[-1] for _, t in row)})
    return sets


def _walks(
    automaton: PathAutomaton, sets: list[set[int]], start: int, n: int, unread: int = 0
) -> Iterator[tuple[str, int]]:
    """Yield the ways to finish in n letters, without the ``unread`` last, and their states."""
    listed, letters = len(automaton), [""] * (n - unread)
    stack = [("", start, n)]
    while stack:
        letter, state, left = stack.pop()
        if letter:
            letters[n - left - 1] = letter
        if left == unread:
            yield "".join(letters), state
            continue
        left -= 1
        can_finish = sets[min(left, len(sets) - 1)]
        for letter, target in reversed(automaton.moves(state)):
            if target >= listed:
                at_top = left - (target - listed + 1)
                if at_top >= 0 and automaton.top in sets[min(at_top, len(sets) - 1)]:
                    stack.append((letter, target, left))
            elif target in can_finish:
                stack.append((letter, target, left))


def _batches(automaton: PathAutomaton, n: int) -> Iterator[list[OneLine]]:
    """Yield the members that share all but their last letters, without decoding each path.

    If a path is cut at height a, then a strings cross the cut each way. Each part is decoded
    alone, closed by a brackets, and the two are joined by exchanging those values.
    """
    tail = min(n, _TAIL if n <= _LONG else 2)
    sets, cut = _finishers(automaton, n), n - tail

    @lru_cache(_REMEMBERED_STATES)
    def tails(state: int) -> tuple[list[OneLine], list[_Tail]]:
        height = automaton.height(state)
        sent: dict[OneLine, int] = {}
        found: list[_Tail] = []
        for path, _ in _walks(automaton, sets, state, tail):
            w = paths.decode("(" * height + path)
            pick = itemgetter(*(value - 1 for value in w[height:])) if n > 1 else tuple
            back = tuple(value - height + cut for value in w[:height])
            found.append((sent.setdefault(back, len(sent)), pick))
        return list(sent), found

    for path, state in _walks(automaton, sets, 0, n, tail):
        tick()
        w = paths.decode(path + ")" * automaton.height(state))
        values = (*w[cut:], *range(cut + 1, n + 1))
        sent, found = tails(state)
        heads = [tuple([v if v <= cut else back[v - cut - 1] for v in w[:cut]]) for back in sent]
        yield [heads[which] + pick(values) for which, pick in found]


def members(automaton: PathAutomaton, n: int) -> Iterator[OneLine]:
    """Yield the members of size n."""
    return chain.from_iterable(_batches(automaton, n))


# A state, the letters left, and the ways to finish from the top and from each height above it.
_Node = tuple[int, int, list[int]]


class PathRanking:
    """The members of size n, numbered. Takes O(n) additions for each listed state."""

    def __init__(self, automaton: PathAutomaton, n: int) -> None:
        self._automaton, self._n = automaton, n
        self._targets = [[target for _, target in row] for row in automaton.rows]
        above = series_above_top(automaton)
        reserve(n * n / 7 if above else 0)
        self._above = above.terms(n) if above else None
        first = self._completed([int(not height) for height in automaton.heights], 0)
        #: The ways to finish from each listed state, and from the next above.
        self._columns = Columns(first, self._next, n)
        self.count = self._columns[n][0]

    def _completed(self, column: list[int], m: int) -> list[int]:
        return column if self._above is None else [*column, self._above[m]]

    def _next(self, column: list[int], m: int) -> list[int]:
        return self._completed([sum(map(column.__getitem__, row)) for row in self._targets], m)

    def _branches(self, node: _Node) -> Iterator[tuple[str, _Node, int]]:
        state, left, tall = node
        column, listed, top = self._columns[left - 1], len(self._automaton), self._automaton.top
        taller = [] if top is None else [column[top], column[listed]]
        level = len(self._automaton.level_letters)
        # Above the top N(a, m) = N(a + 1, m - 1) + level N(a, m - 1) + N(a - 1, m - 1). Solved for
        # the first term on the right, that yields the heights up to the present one alone.
        for i in range(1, state - listed + 2):
            taller.append(tall[i] - level * taller[i] - taller[i - 1])
        for letter, target in self._automaton.moves(state):
            ways = column[target] if target < listed else taller[target - listed + 1]
            yield letter, (target, left - 1, taller), ways

    def unrank(self, index: int) -> OneLine:
        """Return the member with the given number."""
        root: _Node = (0, self._n, [])
        return paths.decode(labels_at(root, self._branches, self._n, index))

    def rank(self, w: OneLine) -> int:
        """Return the number of a member."""
        root: _Node = (0, self._n, [])
        return index_of(root, self._branches, paths.encode(w))
