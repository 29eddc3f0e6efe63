"""Looking for a specification: a move for each weighting, all of whose weightings have one too."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations
from math import prod
from typing import NamedTuple

from permheap.engines.templates.required import weights
from permheap.engines.templates.required.atlas import Atlas, Move
from permheap.engines.templates.required.weights import CATALYST, Terms, Weighting, Widening
from permheap.runtime.work import spend

Choice = Move | Widening

START = Weighting(0, (1,))
_REUSED = 0.01  # the share of its cost that a weighting adds, if it is needed anyway


class Bounds(NamedTuple):
    """What a specification may use: colours and catalysts in one weighting."""

    colours: int
    catalysts: int


class Option(NamedTuple):
    """A move, and the nodes that its equation needs."""

    choice: Choice
    needs: frozenset[int]


@dataclass(eq=False, slots=True)
class Node:
    """A weighting in the search. It is dead when it has no options, and no moves left to try."""

    weighting: Weighting
    cost: int
    untried: list[Choice] | None = None
    options: list[Option] = field(default_factory=list)
    chosen: Option | None = None
    users: list[int] = field(default_factory=list)


def terms_of(atlas: Atlas, weighting: Weighting, choice: Choice, bounds: Bounds) -> Terms | None:
    """Return the equation that a move gives, if it is within the bounds."""
    if isinstance(choice, Widening):
        return weights.widening_terms(weighting, choice)
    cases = atlas.cases(weighting.template, choice, bounds.colours)
    if cases is None:
        return None
    return weights.placing_terms(atlas, weighting, cases, bounds.catalysts)


class Closing:
    """One search within fixed bounds. A step that a limit stops can be taken again."""

    def __init__(self, atlas: Atlas, bounds: Bounds, start: Weighting = START) -> None:
        self.atlas, self.bounds = atlas, bounds
        self._nodes: list[Node] = []
        self._numbers: dict[Weighting, int] = {}
        self._dead: set[int] = set()
        self._reached = {0}
        self._walk = self._unopened()
        self._next: int | None = self._number(start)

    def _number(self, weighting: Weighting) -> int:
        if weighting not in self._numbers:
            self._numbers[weighting] = len(self._nodes)
            cost = prod(7 if weight == CATALYST else 3 + weight for weight in weighting.weights)
            self._nodes.append(Node(weighting, cost))
        return self._numbers[weighting]

    def _widenings(self, weighting: Weighting) -> Iterator[Widening]:
        """Yield the ways to read a weighting off one with more catalysts, that is needed anyway."""
        fixed = [c for c, weight in enumerate(weighting.weights) if weight != CATALYST]
        spare = self.bounds.catalysts - weighting.weights.count(CATALYST)
        for count in range(1, spare + 1):
            for colours in combinations(fixed, count):
                marked = (CATALYST if c in colours else w for c, w in enumerate(weighting.weights))
                wider = weighting._replace(weights=tuple(marked))
                if self._numbers.get(wider) in self._reached:
                    yield Widening(wider)

    def _choices(self, weighting: Weighting) -> Iterator[Choice]:
        """Yield the moves of a weighting, those that cost least to try first."""
        yield from self._widenings(weighting)
        yield from sorted(self.atlas.moves(weighting.template), key=lambda move: move.pieces)

    def _cost(self, option: Option) -> float:
        return sum(
            self._nodes[n].cost * (_REUSED if n in self._reached else 1) for n in option.needs
        )

    def _try(self, number: int, choice: Choice) -> None:
        node = self._nodes[number]
        terms = terms_of(self.atlas, node.weighting, choice, self.bounds)
        if terms is not None:
            needs = frozenset([self._number(u.unknown) for term in terms for u in term.uses])
            if self._dead.isdisjoint(needs) and all(needs != o.needs for o in node.options):
                node.options.append(Option(choice, needs))
                for needed in needs:
                    self._nodes[needed].users.append(number)

    def _choose(self, number: int) -> None:
        """Try moves until one is plainly good, or none is left. Then take the cheapest."""
        node = self._nodes[number]
        if node.untried is None:
            node.untried = list(self._choices(node.weighting))[::-1]
        while node.untried and not any(self._cost(o) < node.cost for o in node.options):
            self._try(number, node.untried[-1])
            node.untried.pop()
        if node.options:
            node.chosen = min(node.options, key=self._cost)
        else:
            self._bury(number)

    def _bury(self, number: int) -> None:
        self._dead.add(number)
        pending = [number]
        while pending:
            dead = pending.pop()
            for user in self._nodes[dead].users:
                node = self._nodes[user]
                if user not in self._dead:
                    node.options = [option for option in node.options if dead not in option.needs]
                    if node.chosen and dead in node.chosen.needs:
                        node.chosen = None
                    if not node.options and not node.untried:
                        self._dead.add(user)
                        pending.append(user)

    def _unopened(self) -> Iterator[int]:
        """Follow the chosen moves, dearest weighting first, and yield each that needs a choice.

        When one dies the walk starts again, though not so often that walking is most of the work.
        """
        while 0 not in self._dead:
            self._reached = reached = {0}
            pending, dead_before, chosen = [(0, 0)], len(self._dead), 0
            while pending and (len(self._dead) == dead_before or chosen < len(reached) // 200):
                number = heapq.heappop(pending)[1]
                node = self._nodes[number]
                if node.chosen is None and number not in self._dead:
                    yield number
                    chosen += 1
                for needed in node.chosen.needs - reached if node.chosen else ():
                    reached.add(needed)
                    heapq.heappush(pending, (-self._nodes[needed].cost, needed))
            if len(self._dead) == dead_before:
                return

    def step(self) -> bool:
        """Do a little of the search, and say whether it has ended."""
        if self._next is not None:
            self._choose(self._next)
            self._next = next(self._walk, None)
        return self._next is None

    def _needed(self) -> list[int]:
        found, seen = [0], {0}
        for number in found:
            node = self._nodes[number]
            node.chosen = node.chosen or node.options[0]
            fresh = node.chosen.needs - seen
            found += sorted(fresh)
            seen |= fresh
        return found

    def _size(self) -> int:
        needed = self._needed()
        spend(len(needed))
        marked = (self._nodes[n].weighting.weights.count(CATALYST) for n in needed)
        return sum(3 ** (min(count, self.bounds.catalysts) ** 2) for count in marked)

    def choices(self) -> dict[Weighting, Choice] | None:
        """Return the specification, if the search found one: a small one, the class first."""
        if 0 in self._dead:
            return None
        for number in self._needed():
            node = self._nodes[number]
            for choice in *(node.untried or ()), *self._widenings(node.weighting):
                self._try(number, choice)
            node.untried = []
        for node in self._nodes:
            node.untried = []
        for number, node in enumerate(self._nodes):
            if not node.options and number not in self._dead:
                self._bury(number)
        size, before = self._size(), None
        while size != before:  # change one choice at a time, while that helps
            before = size
            for node in [self._nodes[number] for number in self._needed()]:
                for option in node.options:
                    best, node.chosen = node.chosen, option
                    if option is not best and (tried := self._size()) <= size:
                        size = tried
                    else:
                        node.chosen = best
        nodes = (self._nodes[number] for number in self._needed())
        return {node.weighting: node.chosen.choice for node in nodes if node.chosen}
