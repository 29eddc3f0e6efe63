"""The route 'spine': a finite graph whose walks read the members of a class as plane trees.

``cells`` has the geometry of a tree, ``states`` a partly read one, ``steps`` the ways to read on,
and ``settling`` what follows from a step at once.
"""

from collections import Counter

from ...models import Graph
from ...reading import below, choice, exactly, items, numbers, perm
from ...shared.evidence import CellResidual, ForestState, SpineRoute, StatedForest
from ...shared.faults import Pause, require, step
from ...shared.patterns import FAMILIES, avoids, lies_in
from ...subjects import Subject, one_line
from .cells import BEYOND, NEITHER, Cell, Cells, Residual
from .settling import settled
from .states import ENDLESS, NO_PROMISE, Forest, Unread
from .steps import Reader

_WIDEST, _MOST_FORESTS = 64, 100


class _Decoder:
    """Reads states. The bits of a set of cells are BEYOND, and then forest after forest."""

    def __init__(self, evidence: SpineRoute, window: int) -> None:
        self._window = window
        within = [Cell(forest, level) for forest in range(_MOST_FORESTS) for level in range(window)]
        self._every = BEYOND + within
        self._table = list(map(self._residual, evidence["residuals"]))

    def _cells(self, bits: int) -> Cells:
        length = below(bits, 1 << len(self._every)).bit_length()
        return frozenset(self._every[bit] for bit in range(length) if bits >> bit & 1)

    def _residual(self, stated: CellResidual) -> Residual:
        pattern = perm(stated.pattern)
        return Residual(pattern, tuple(map(self._cells, exactly(stated.cells, len(pattern)))))

    def _forest(self, stated: StatedForest) -> Forest:
        cap = ENDLESS if stated.cap is None else below(stated.cap, self._window)
        promise = below(stated.promise, self._window, NO_PROMISE)
        return Forest(below(stated.root, self._window), cap, promise)

    def state(self, stated: ForestState) -> Unread:
        return Unread(
            tuple(map(self._forest, items(stated.forests, _MOST_FORESTS))),
            frozenset(self._table[i] for i in numbers(stated.residuals, len(self._table))),
            below(stated.parity, 2),
            bool(below(stated.star, 2)),
            tuple(map(bool, numbers(exactly(stated.found, 2), 2))),
            self._cells(stated.late),
        )


def _check_same(reader: Reader, found: Unread, stated: Unread) -> None:
    """A stated state must have the ways to finish of the one that a step gives."""
    has_same_forests = found._replace(residuals=stated.residuals) == stated
    require(has_same_forests, "a step leads to other forests than the stated ones")
    geometry, promised = reader.geometry(found), reader.promised(found)
    tight = set(filter(None, map(geometry.tightened, found.residuals)))
    is_enough = all(geometry.forbids(stated.residuals, r) for r in tight - stated.residuals)
    require(is_enough, "a state forbids less than its step does")
    implied = {short for r in tight for short in geometry.shortened(r, promised)}
    is_no_more = all(geometry.forbids(implied, r) for r in stated.residuals - implied)
    require(is_no_more, "a state forbids more than its step does")


def _graph(states: list[Unread], steps: list[list[tuple[int, int]]]) -> Graph:
    """Fold in the steps with no x. Each closes a forest, and so leads to a state with fewer."""
    rows = [Counter(target for target, power in row if power) for row in steps]
    ends = [int(not state.forests and not state.star) for state in states]
    for number in sorted(range(len(states)), key=lambda number: len(states[number].forests)):
        for target, power in steps[number]:
            if power == 0:
                rows[number].update(rows[target])
                ends[number] += ends[target]
    return Graph(rows, ends)


def model(subject: Subject, evidence: SpineRoute, pause: Pause) -> Graph:
    """Check that the cases of each state, if anything can finish them, are the stated states."""
    basis, family = one_line(subject), choice(evidence["family"], FAMILIES)
    require(lies_in(basis, FAMILIES[family]), "the class is not in the stated family")
    reader = Reader(family, below(evidence["window"], _WIDEST, 3), pause)
    with step("the states"):
        states = list(map(_Decoder(evidence, reader.window).state, evidence["states"]))
    anywhere = frozenset([NEITHER])
    patterns = [p for p in basis if avoids(p, FAMILIES[family])]
    start = Unread((), frozenset(Residual(p, (anywhere,) * len(p)) for p in patterns))
    require(states[:1] == [start], "the first state is not that of the class")
    steps = []
    for number, (chosen, targets) in enumerate(exactly(evidence["moves"], len(states))):
        with step(f"state {number}"):
            cases = []
            for raw, power in reader.steps(states[number], chosen):
                if case := settled(reader, raw):
                    cases.append((case, power))
            require(len(cases) == len(targets), "a state has too few or too many steps")
            row = []
            for (case, power), target in zip(cases, numbers(targets, len(states))):
                _check_same(reader, case, states[target])
                row.append((target, power))
        steps.append(row)
    return _graph(states, steps)
