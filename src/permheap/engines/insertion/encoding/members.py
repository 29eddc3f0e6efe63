"""Listing and ranking members by their moves."""

from collections.abc import Iterator

from permheap.engines.insertion.encoding.states import Encoding, Move, State, moves_of, replay
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import index_of, labels_at
from permheap.runtime.budget import tick

_REMEMBERED = 30_000  # states; past that a listing forgets them, so its memory is bounded

#: A state; whether it has a slot at the far end that must close in time; whether it has an entry.
Marked = tuple[State, bool, bool]


class Walks:
    """The moves of an encoding; if ``connected``, those that keep full support.

    A permutation lacks full support if at some step its only slot is at the right end. If the
    encoding is ``flipped``, it is that of the complements, and left and right change places.
    """

    def __init__(self, encoding: Encoding, connected: bool = False, flipped: bool = False) -> None:
        self.encoding, self._flipped = encoding, flipped
        self.start: Marked = encoding.start, connected, False

    def moves(self, marked: Marked, growth: int) -> Iterator[tuple[Move, Marked]]:
        """Yield the moves that leave ``growth`` new slots."""
        state, open_end, begun = marked
        if begun and open_end and state[0] == 1:
            return
        far_slot = 0 if self._flipped else state[0] - 1
        for move, child in self.encoding.moves(state, growth):
            leaves_far_side = move.left if self._flipped else move.right
            yield move, (child, open_end and bool(leaves_far_side or move.slot != far_slot), True)

    def moves_within(self, marked: Marked, entries: float) -> Iterator[tuple[Move, Marked]]:
        """Yield the moves after which the given number of entries can fill every slot."""
        state, open_end, _ = marked
        if not open_end:  # then there is nothing to watch
            for move, child in self.encoding.moves_within(state, entries):
                yield move, (child, False, True)
            return
        for growth in range(3):
            if slots_of(marked) + growth - 1 <= entries:
                yield from self.moves(marked, growth)


def slots_of(marked: Marked) -> int:
    """Return the number of slots."""
    return marked[0][0]


def members(walks: Walks, n: int) -> Iterator[OneLine]:
    """Yield the members of size n >= 1, depth first."""
    barren: set[tuple[Marked, int]] = set()  # states, each with a number of entries it cannot take
    moves: list[Move] = []
    found = 0
    stack = [(walks.start, walks.moves_within(walks.start, n - 1), found)]
    while stack:
        tick()
        marked, options, found_before = stack[-1]
        left = n - len(stack)
        del moves[len(stack) - 1 :]
        for move, child in options:
            if not left:
                found += 1
                yield replay([*moves, move])
            elif slots_of(child) and (child, left) not in barren:
                moves.append(move)
                stack.append((child, walks.moves_within(child, left - 1), found))
                break
        else:
            stack.pop()
            if len(walks.encoding) > _REMEMBERED:
                walks.encoding.forget()
                barren.clear()
            if found == found_before:
                barren.add((marked, left + 1))


def order_key(w: OneLine) -> list[tuple[int, int, int]]:
    """Return a key that sorts permutations of one size into the order of ``members``."""
    return [(left + right, slot, left) for slot, left, right in moves_of(w)]


_Node = tuple[Marked, int]  # a state, and the entries so far


class MoveRanking:
    """The members of size n >= 1, numbered in the order of ``members``."""

    def __init__(self, walks: Walks, n: int) -> None:
        self._walks, self._n = walks, n
        self._ways: list[dict[Marked, int]] = [{walks.start: 0}]
        for left in range(n - 1, -1, -1):
            edges = (e for marked in self._ways[-1] for e in walks.moves_within(marked, left))
            self._ways.append({child: int(not left) for _, child in edges})
            tick()
        for depth in range(n - 1, -1, -1):
            for marked in self._ways[depth]:
                tick()
                branches = self._branches((marked, depth))
                self._ways[depth][marked] = sum(ways for _, _, ways in branches)
        self.count = self._ways[0][walks.start]

    def _branches(self, node: _Node) -> Iterator[tuple[Move, _Node, int]]:
        marked, depth = node
        for move, child in self._walks.moves_within(marked, self._n - depth - 1):
            yield move, (child, depth + 1), self._ways[depth + 1][child]

    def unrank(self, index: int) -> OneLine:
        """Return the member with the given number."""
        return replay(labels_at((self._walks.start, 0), self._branches, self._n, index))

    def rank(self, w: OneLine) -> int:
        """Return the number of a member."""
        return index_of((self._walks.start, 0), self._branches, moves_of(w))
