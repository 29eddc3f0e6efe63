"""The minimal automaton that accepts the paths of a heap class."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count

from permheap.engines.automaton.diagrams import ALWAYS, NEVER, Diagrams
from permheap.heaps import paths
from permheap.heaps.paths import LETTERS, RISE
from permheap.heaps.seams import Matcher
from permheap.perms.families import Family
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import tick
from permheap.series.graphs import Edges, explore, lump

_WORK_FOR_A_STATE = 100

_Situation = tuple[int, bool, int]  # height, whether a star may not follow, pending diagram


@dataclass(frozen=True)
class PathAutomaton:
    """States are numbered from the start, 0; those at height 0 accept.

    If heights are unbounded, ``top`` is the highest listed state. Nothing is pending there or
    above, and the states above it are implied: one for each height, numbered on from the last.
    Otherwise ``square`` is the side of a square that holds a pattern. ``level_letters`` are those
    that keep the height, above the top.
    """

    heights: tuple[int, ...]
    rows: tuple[tuple[tuple[str, int], ...], ...]
    top: int | None
    square: int | None = None
    level_letters: str = "DU"

    def __len__(self) -> int:
        return len(self.heights)

    def height(self, state: int) -> int:
        """Return the height of the path in a state."""
        if state < len(self):
            return self.heights[state]
        assert self.top is not None
        return self.heights[self.top] + state - len(self) + 1

    def moves(self, state: int) -> tuple[tuple[str, int], ...]:
        """Return the (letter, next state) pairs, in the order of the letters."""
        if state < len(self):
            return self.rows[state]
        assert self.top is not None
        below = self.top if state == len(self) else state - 1
        return (")", below), *((letter, state) for letter in self.level_letters), ("(", state + 1)

    def restricted(self, involutions: bool, connected: bool) -> "PathAutomaton":
        """Return the automaton of the members that pass some filters. It need not be minimal.

        The path of an involution has no U or D. One of full support ends when it is first back
        at height 0, so it goes there to a new state with no moves.
        """
        machine = self
        if involutions:
            rows = tuple(tuple(move for move in row if move[0] not in "UD") for row in self.rows)
            machine = replace(machine, rows=rows, level_letters="")
        if connected:
            end = len(self)

            def target(state: int) -> int:
                if state == end:  # the first above the top moves up, to make room
                    return end + 1
                return state if self.heights[state] else end

            rows = tuple(tuple((x, target(t)) for x, t in row) for row in machine.rows)
            machine = replace(machine, heights=(*self.heights, 0), rows=(*rows, ()))
        return machine


def _cap(matchers: Sequence[Matcher]) -> int | None:
    """Return a height that no member reaches, if there is a fully commutative pattern.

    A path of height c holds the c x c square, so it holds whatever that square holds.
    """
    plain = [matcher for matcher in matchers if "*" not in matcher.path]
    if not plain:
        return None
    for side in count(min(matcher.size for matcher in plain) // 2 or 1):
        tick()
        if any(matcher.first_end(paths.square(side)) for matcher in plain):
            return side
    raise AssertionError


def _alive(edges: Edges, heights: Sequence[int]) -> set[int]:
    """Return the states from which the path can come back to height 0."""
    sources: list[list[int]] = [[] for _ in edges]
    for source, row in enumerate(edges):
        for target, _ in row:
            sources[target].append(source)
    queue = [state for state, height in enumerate(heights) if not height]
    alive = set(queue)
    for state in queue:
        new = set(sources[state]) - alive
        alive |= new
        queue += new
    return alive


def build(
    family: Family, heaps: Sequence[OneLine], charge: Callable[[float], None] = lambda work: None
) -> PathAutomaton:
    """Return the automaton for the members of a family that heap-avoid the patterns.

    ``charge`` is told of the work as it goes, and may raise.

    >>> from permheap.perms.families import HEXAGON
    >>> len(build(Family.MC, [HEXAGON]))
    7
    """
    charge(sum(len(h) ** 3 for h in heaps))
    charge(0)
    matchers = [Matcher(paths.encode(h)) for h in heaps if family.holds(h)]
    cap = _cap(matchers)
    ceiling = None if cap else max([2, *(matcher.size for matcher in matchers)])
    diagrams = Diagrams(matchers, family, cap)

    def moves(state: _Situation) -> Iterator[tuple[_Situation, int]]:
        charge(_WORK_FOR_A_STATE)
        height, starred, pending = state
        assert height != ceiling or pending == NEVER
        for letter, rest in zip(diagrams.letters(height), diagrams.children(pending)):
            if (letter == "*" and starred) or (letter == "(" and height == ceiling):
                continue
            new_height = height + RISE[letter]
            if (rest := diagrams.union(rest, diagrams.fresh(new_height), new_height)) != ALWAYS:
                yield (
                    (new_height, letter == "*" and family is Family.FB, rest),
                    LETTERS.index(letter),
                )

    states, edges = explore((0, False, diagrams.fresh(0)), moves)
    alive = _alive(edges, [height for height, _, _ in states])
    kept, edges = explore(0, lambda state: [edge for edge in edges[state] if edge[0] in alive])
    block, edges = lump(edges, [states[state][0] for state in kept])
    heights = tuple({b: states[state][0] for b, state in zip(block, kept)}.values())
    rows = [[(LETTERS[i], t) for i, t in sorted((i, t) for t, i in row)] for row in edges]
    top = None if ceiling is None else heights.index(ceiling)
    if top is not None:
        rows[top].append(("(", len(heights)))
    return PathAutomaton(heights, tuple(map(tuple, rows)), top, cap)
