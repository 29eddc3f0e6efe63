"""Looking for a specification: a move for each weighting, all of whose weightings have one too.

Undoing divides by x, so a cycle of choices must place more entries than it undoes. A placement
*gains* 2 and an undoing loses 3. A weighting's *need* is the least that the way to it must have
gained. It grows as cheaper options die, and past ``_MOST_NEED`` the weighting is dead itself.
"""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import NamedTuple

from permheap.engines.templates.optional.atlas import Atlas
from permheap.engines.templates.optional.equations import (
    Choice,
    Weighting,
    by_name,
    earlier_weights,
    readings,
    renumbered,
)
from permheap.engines.templates.optional.moves import (
    HINGE,
    PIECES_SHIFT,
    PLACE,
    Known,
    Move,
    Origin,
    Part,
)

_PLACING, _UNDOING, _MOST_NEED, _DEAD = 2, 3, 6, 1000
_REUSED = 0.01  # the share of its cost that a weighting adds, if it is needed anyway
_SPARE = 3  # colours over the cap, which a template may have if it simplifies; and pieces
_URGENT = -(1 << 80)  # the rank of a weighting that has lost its choice
_NUMBER_BITS = 32
# The work for a weighting that an option needs, for looking at an option, and for a step of a walk.
_FOR_A_NEED, _FOR_A_LOOK, _FOR_A_STEP = 2.5, 1.5, 0.7
_WALKING = 8  # the rest of the work is so many times that of walking, if a walk can wait


class Option(NamedTuple):
    """A choice, and the least that is gained on the way to each node that its equation needs."""

    choice: Choice
    gains: "dict[Node, int]"
    simplifies: bool


@dataclass(eq=False, slots=True)
class Node:
    """A weighting in the search. Some moves are ``tried``, and some origins ``undone``.

    It is ``solved`` if no chain of choices leads from it to a node without one.
    """

    template: Known
    weights: bytes
    cost: int
    rank: int  # the dearest is least; its last bits are its number
    need: int = 0
    chosen: Option | None = None
    tried: int = 0
    undone: int = 0
    walk: int = -1
    solved: bool = False
    options: list[Option] = field(default_factory=list)
    users: "list[Node]" = field(default_factory=list)


def _need(option: Option) -> int:
    need = 0
    for node, gain in option.gains.items():
        if node.need - gain > need:
            need = node.need - gain
    return need if need <= _MOST_NEED else _DEAD


class Closing:
    """One line of search, with at most so many ``catalysts``. On failure it raises its cap."""

    def __init__(self, atlas: Atlas, start: Part, catalysts: int, hinges: bool = True) -> None:
        self.start, self.cap = start, 1
        self._atlas, self._catalysts, self._hinges = atlas, catalysts, hinges
        self._nodes: list[Node] = []
        self._known: dict[tuple[Known, bytes], Node] = {}
        self._pending: list[int] = []  # a heap of ranks
        self._walk, self._reached, self._walked_at, self._is_stale = 0, 0, 0.0, True
        self._node(start.template, start.names.translate(by_name(b"\0\1")))  # records weigh 1 + u

    # Options

    def _node(self, template: Known, weights: bytes) -> Node | None:
        """Return the node of a weighting that is not known by these weights, if it is allowed."""
        own, catalysts = renumbered(weights)
        if len(catalysts) > self._catalysts:
            return None
        node = self._known.get((template, own))
        if node is None:
            cost = template.size**2
            node = Node(template, own, cost, (-cost << _NUMBER_BITS) + len(self._nodes))
            self._nodes.append(node)
        self._known[template, own] = self._known[template, weights] = node
        return node

    def _add_gains(self, gains: dict[Node, int], move: Move, weights: bytes, loss: int) -> bool:
        """Note the nodes that a move needs, and say whether all are allowed."""
        known, read = self._known, readings(move, weights)
        for table in map(by_name, read):
            for parts, colour, _, kept in move.cases:
                if kept and not weights[colour]:
                    continue
                gain = _PLACING - loss if colour >= 0 else -loss
                for template, names, _ in parts:
                    key = template, names.translate(table)
                    node = known.get(key) or self._node(*key)
                    if node is None:
                        return False
                    gains.setdefault(node, gain)  # the case without an entry is the first
        return bool(read)

    def _offer(self, node: Node, option: Option) -> None:
        self._atlas.work += _FOR_A_NEED * (1 + len(option.gains))
        if _need(option) < _DEAD:
            node.options.append(option)

    def _try_move(self, node: Node, move: Move) -> None:
        gains: dict[Node, int] = {}
        if (self._hinges or move.kind != HINGE) and self._add_gains(gains, move, node.weights, 0):
            self._offer(node, Option(move, gains, move.kind != PLACE))

    def _try_undoing(self, node: Node, origin: Origin) -> None:
        weights = earlier_weights(origin, node.weights)
        if weights is None or (earlier := self._node(origin.template, weights)) is None:
            return
        cases = list(origin.move.cases)
        parts = cases[origin.case].parts
        divisors = parts[: origin.part] + parts[origin.part + 1 :]
        cases[origin.case] = cases[origin.case]._replace(parts=divisors)
        gains = {earlier: -_UNDOING}
        if self._add_gains(gains, origin.move._replace(cases=tuple(cases)), weights, _UNDOING):
            self._offer(node, Option(origin, gains, False))

    def _try_another(self, node: Node) -> bool:
        """Try the next move that is within the cap, and say whether there was one."""
        template = node.template
        if template.colours > self.cap + _SPARE:
            return False
        is_small = template.colours <= self.cap
        while node.tried == len(template.moves) and template.next_kind < PLACE + is_small:
            self._atlas.add_moves(template)
        number = node.tried - len(template.moves)
        if number < 0:
            node.tried += 1
            self._try_move(node, template.moves[number])
            return True
        codes = template.placements if is_small else ()
        if number < len(codes) and codes[number] >> PIECES_SHIFT <= self.cap + _SPARE:
            node.tried += 1
            if number == len(template.placed):
                self._atlas.place_next(template)
            if move := template.placed[number]:
                self._try_move(node, move)
            return True
        if node.undone < len(template.origins):
            node.undone += 1
            self._try_undoing(node, template.origins[node.undone - 1])
            return True
        return False

    # Choices

    def _cost(self, option: Option) -> float:
        total = 0.0
        for node in option.gains:
            if not node.solved:
                total += node.cost * _REUSED if node.walk == self._walk else node.cost
        return total

    def _cheapest(self, node: Node) -> tuple[Option | None, int]:
        """Try moves until one simplifies or is plainly good, or none is left.

        Return the cheapest option that the node can pay for, and the least need of any.
        """
        best, cheapest, least, seen = None, float("inf"), _DEAD, 0
        while True:
            for option in node.options[seen:]:
                need = _need(option)
                least = min(least, need)
                if need <= node.need and (cost := self._cost(option)) < cheapest:
                    best, cheapest = option, cost
            self._atlas.work += _FOR_A_LOOK * (1 + len(node.options) - seen)
            seen = len(node.options)
            if (best and best.simplifies) or cheapest < node.cost or not self._try_another(node):
                return best, least

    def _choose(self, node: Node) -> None:
        """Raise a node's need until it has an option, or is dead."""
        while node.chosen is None and node.need < _DEAD:
            node.chosen, least = self._cheapest(node)
            if node.chosen is None:
                self._raise_need(node, least)
        for needed in node.chosen.gains if node.chosen else ():
            needed.users.append(node)

    def _raise_need(self, node: Node, need: int) -> None:
        """Take back each choice that can no longer pay for a node."""
        node.need, self._is_stale = need, True
        users, node.users = node.users, []
        for user in users:
            if user.chosen and not user.solved and node in user.chosen.gains:
                if need - user.chosen.gains[node] <= user.need and need < _DEAD:
                    node.users.append(user)
                    continue
                user.chosen = None
                if user.walk == self._walk:
                    heappush(self._pending, _URGENT + user.rank)

    def _reach(self, nodes: list[Node]) -> None:
        """Follow the choices from some nodes, and queue those that have none."""
        walk, count = self._walk, 0
        for node in nodes:
            if node.walk != walk and not node.solved:
                node.walk, count = walk, count + 1
                if node.chosen:
                    nodes += node.chosen.gains
                else:
                    heappush(self._pending, node.rank)
        self._reached += count
        self._atlas.work += _FOR_A_STEP * count

    def _widen(self) -> None:
        """Raise the cap, and forget all but what is solved."""
        unsolved = [node for node in self._nodes if not node.chosen]
        is_open = set(unsolved)
        for node in unsolved:
            for user in node.users:
                if user not in is_open and user.chosen and node in user.chosen.gains:
                    is_open.add(user)
                    unsolved.append(user)
        for node in self._nodes:
            node.users, node.solved = [], node not in is_open
        for node in unsolved:
            node.need = node.tried = node.undone = 0
            node.chosen, node.options = None, []
        self._atlas.work += _FOR_A_LOOK * len(self._nodes)
        self.cap, self._pending, self._is_stale = self.cap + 1, [], True

    def _wants_a_walk(self) -> bool:
        """After a death, some queued nodes are no longer needed. A walk finds those that are."""
        if not self._is_stale or not self._pending:
            return self._is_stale
        since = self._atlas.work - self._walked_at
        return self._pending[0] > _URGENT and since > _WALKING * _FOR_A_STEP * self._reached

    def step(self) -> bool:
        """Make one choice, and say whether the class has a specification."""
        if self._nodes[0].need == _DEAD:
            self._widen()
        if self._wants_a_walk():
            self._walk, self._pending, self._reached = self._walk + 1, [], 0
            self._reach([self._nodes[0]])
            self._is_stale, self._walked_at = False, self._atlas.work
        if not self._pending:
            return True
        node = self._nodes[heappop(self._pending) % (1 << _NUMBER_BITS)]
        if node.chosen is None and node.need < _DEAD:
            self._choose(node)
            if node.chosen:
                self._reach(list(node.chosen.gains))
        return False

    def choices(self) -> dict[Weighting, Choice]:
        """Return the specification that ``step`` found, the class first."""
        found, nodes = {}, [self._nodes[0]]
        for node in nodes:
            weighting = Weighting(node.template, node.weights)
            if weighting not in found:
                assert node.chosen
                found[weighting] = node.chosen.choice
                nodes += node.chosen.gains
        return found
