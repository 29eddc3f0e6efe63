"""The route 'spine': a finite graph whose walks read the members of a class as plane trees.

A state means the ways to finish that fill its slots, keep their caps and promises, and hold no
residual. Each step splits those ways into cases, so each member has one walk.

Trusts: the bijection with plane trees, and the cut at each star (section 8 of docs/proofs.md).
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from . import conditions
from .cells import (
    ACROSS,
    BEYOND,
    FAR,
    FUTURE,
    INVERTED_WITH,
    LOWER,
    NE,
    NEITHER,
    STARS,
    SW,
    UPPER,
    WITH_D,
    WITH_U,
    Cell,
    Cells,
    Geometry,
    Residual,
    direction,
)
from .claim import Claim, Graph, check_walks
from .conditions import Condition
from .faults import Pause, require, step
from .patterns import FAMILIES, avoids, without
from .reading import Subject, below, choice, exactly, fields, items, numbers, one_line, perm, rows

_ENDLESS = 1 << 20
_WIDEST, _MOST_SLOTS = 64, 100


class Slot(NamedTuple):
    """A forest with roots at one level, no entry past ``cap``, and one at level ``promise``."""

    root: int
    cap: int = _ENDLESS
    promise: int = -1


class State(NamedTuple):
    """With ``star`` the tree ends in a star. ``found`` says whether u is read, and whether d is."""

    slots: tuple[Slot, ...]
    residuals: frozenset[Residual]
    parity: int = 0
    star: bool = False
    found: tuple[bool, ...] = (False, False)
    late: Cells = frozenset()

    def with_slots(self, index: int, count: int, *slots: Slot) -> "State":
        """Replace so many slots, from an index on."""
        return self._replace(slots=(*self.slots[:index], *slots, *self.slots[index + count :]))

    def renamed(self, heirs: Callable[[Cell], Iterable[Cell]]) -> "State":
        """Replace each cell by its heirs."""
        change = cache(lambda cells: frozenset(new for old in cells for new in heirs(old)))
        residuals = frozenset((p, tuple(map(change, cells))) for p, cells in self.residuals)
        return self._replace(residuals=residuals, late=change(self.late))

    def past_entry(self, here: Cell, way: Callable[[Cell], int]) -> "State":
        """Read an entry. It is no part of a residual, or any one of its entries."""
        within = cache(lambda cells, wanted: frozenset(c for c in cells if way(c) == wanted))
        shorter = {
            (
                without(p, i),
                tuple(within(c, direction(p, i, j)) for j, c in enumerate(cells) if j != i),
            )
            for p, cells in self.residuals
            for i in range(len(p))
            if here in cells[i]
        }
        return self._replace(residuals=self.residuals | {r for r in shorter if all(r[1])})


class Reader:
    """The steps from a state, each with its power of x."""

    def __init__(self, family: str, window: int, pause: Pause) -> None:
        self.family, self.window, self.pause = family, window, pause
        self._geometry = cache(partial(Geometry, window, pause=pause))

    def geometry(self, state: State) -> Geometry:
        return self._geometry(state.parity, state.late)

    def _chains(self, state: State, depths: Iterable[int]) -> Cells:
        levels = (range(s.root, min(d + 1, self.window)) for s, d in zip(state.slots, depths))
        return frozenset((i, level) for i, span in enumerate(levels) for level in span)

    def promised(self, state: State) -> Cells:
        return self._chains(state, (slot.promise for slot in state.slots))

    def _alive(self, state: State) -> Cells:
        caps = [slot.cap for slot in state.slots]
        far = FAR if max(caps, default=0) >= self.window else []
        return self._chains(state, caps).union(far, FUTURE if state.star else [NEITHER])

    def _as_last(self, state: State, entry: Cell) -> tuple[State, Callable[[Cell], int]]:
        """The entry is u or d. No later one is on its side, but the future may cross it."""
        geometry = self._geometry(state.parity, frozenset())
        side = geometry.side(entry)
        slots = []
        for i, slot in enumerate(state.slots):
            same_side = (k for k in range(slot.root, _ENDLESS) if geometry.side((i, k)) == side)
            later = next(k for k in same_side if (k, i) > entry[::-1])
            slots.append(slot._replace(cap=min(slot.cap, later - 1)))
        found = tuple(state.found[s] or s == side for s in (UPPER, LOWER))
        late = frozenset(cell for cell in state.late if geometry.side(cell) != side)

        def way(cell: Cell) -> int:
            return (
                ACROSS[side]
                if cell in INVERTED_WITH[side]
                else min(geometry.directions(entry, cell))
            )

        return state._replace(slots=tuple(slots), found=found, late=late), way

    def _root(
        self, state: State, index: int, threshold: int, alone: bool = False
    ) -> Iterator[State]:
        """Read a slot's first root, leaving [children] root [siblings]. Split on its depth."""
        root, cap, promise = state.slots[index]
        # The far cells must lie north-east of the root, unless they can hold nothing.
        is_clear = root < self.window - 1 or self._alive(state).isdisjoint(FAR)
        require(is_clear, "a root is read at the edge of the window")
        state = state.renamed(lambda c: [(c[0] + k, c[1]) for k in {c[0] > index, c[0] >= index}])
        state = state.with_slots(
            index, 1, Slot(root + 1, cap), Slot(root, -1 if alone else cap, promise)
        )
        geometry, entry, here = (
            self._geometry(state.parity, frozenset()),
            (index + 0.5, root),
            (index + 1, root),
        )

        def way(cell: Cell) -> int:
            return min(geometry.directions(entry, cell))

        passed = {
            c for c in state.late if way(c) == SW and geometry.side(c) == geometry.side(entry)
        }
        cases: list[tuple[State, Callable[[Cell], int]]] = [
            (state._replace(late=state.late - passed), way)
        ]
        if here in state.late:
            cases.append(self._as_last(cases[0][0], entry))
        depths = sorted({root, max(root, threshold), max(root, promise)})
        for case, ways in cases:
            case = case.past_entry(here, ways)
            children, siblings = case.slots[index : index + 2]
            for least, too_deep in zip(depths, [*depths[1:], _ENDLESS + 1]):
                subtree = Slot(root + 1, min(children.cap, too_deep - 1), least)
                rest = siblings._replace(promise=-1) if least >= promise else siblings
                yield case.with_slots(index, 2, subtree, rest)

    def _opened(self, state: State, with_u: set[Cell], with_d: set[Cell]) -> State:
        """Begin a tree. Its cells inherit from the future cells."""
        alive = self._alive(state)
        heirs = {NEITHER: alive - with_u - with_d, WITH_U: alive & with_u, WITH_D: alive & with_d}
        state = state.renamed(lambda cell: heirs.get(cell, ()))
        return state._replace(late=alive - FUTURE if state.star else frozenset())

    def _after_star(self, state: State) -> Iterator[State]:
        """The next tree starts from u and d. Its own star, if any, may keep one of them."""
        state = state.past_entry(STARS, lambda cell: NE)
        if self.family == "mc":
            yield state
        for star, kept, slots in (
            (False, None, (Slot(1), Slot(0))),
            (True, None, (Slot(1), Slot(0))),
            (True, UPPER, (Slot(1, 0), Slot(0, 0))),
            (True, LOWER, (Slot(1, 1), Slot(0, -1))),
        ):
            found = kept == UPPER, kept == LOWER
            with_u = {(1, 0), *(INVERTED_WITH[UPPER] if found[UPPER] else ())}
            with_d = {(0, 1), *(INVERTED_WITH[LOWER] if found[LOWER] else ())}
            yield self._opened(State(slots, state.residuals, 1, star, found), with_u, with_d)

    def steps(self, state: State, chosen: Any) -> Iterator[tuple[State, int]]:
        """Yield the cases of a state. Any slot and any threshold would do."""
        if state.slots:
            slot, level = exactly(chosen, 2)
            index, threshold = below(slot, len(state.slots)), below(level, self.window)
            if state.slots[index].promise < state.slots[index].root:
                yield state.with_slots(index, 1, state.slots[index]._replace(cap=-1)), 0
            yield from ((after, 1) for after in self._root(state, index, threshold))
        elif state.star:
            yield from ((after, 1) for after in self._after_star(state))
        else:
            for star in (False,) if self.family == "fc" else (False, True):
                tree = self._opened(
                    State((Slot(0, promise=0),), state.residuals, 0, star), set(), set()
                )
                yield from ((after, 1) for after in self._root(tree, 0, 0, alone=True))

    def _tidied(self, state: State) -> State:
        """Drop the slots with no room, and move the window down to the shallowest that is left."""
        kept = [i for i, slot in enumerate(state.slots) if slot.root <= slot.cap]
        shift = min((state.slots[i].root for i in kept), default=0)
        side, last = self.geometry(state).side, self.window - shift

        def heirs(cell: Cell) -> list[Cell]:
            if cell not in BEYOND:
                return [(kept.index(int(cell[0])), cell[1] - shift)] if cell[0] in kept else []
            entering = (k for k in range(last, self.window) if cell == FAR[side((0, k + shift))])
            return [cell, *((i, k) for k in entering for i in range(len(kept)))]

        slots = tuple(
            Slot(
                root - shift,
                cap - shift * (cap < _ENDLESS),
                promise - shift if promise >= root else -1,
            )
            for root, cap, promise in (state.slots[i] for i in kept)
        )
        moved = state._replace(slots=slots, parity=(state.parity + shift) % 2 if kept else 0)
        alive = self._alive(moved)
        moved = moved.renamed(lambda cell: alive.intersection(heirs(cell)))
        residuals = frozenset(r for r in moved.residuals if all(r[1]))
        return moved._replace(residuals=residuals, late=moved.late - FUTURE)

    def _holds(self, state: State, chains: Cells) -> bool:
        lies_in = self._geometry(state.parity, frozenset()).lies_in
        return any(all(c & chains for c in r[1]) and lies_in(r, chains) for r in state.residuals)

    def settled(self, state: State) -> State | None:
        """Cap each slot where a longer chain is forbidden. Return None if nothing can finish."""
        while not any(s.promise >= s.root and s.promise > s.cap for s in state.slots):
            self.pause(100 + 20 * len(state.residuals))
            state = before = self._tidied(state)
            sides = set(map(self.geometry(state).side, state.late))
            if state.star and not all(state.found[s] or s in sides for s in (UPPER, LOWER)):
                return None
            if state.star and any(
                len(p) == 1 and STARS in cells[0] for p, cells in state.residuals
            ):
                return None
            if self._holds(state, self.promised(state)):
                return None
            for i, slot in enumerate(before.slots):
                depths = [s.promise for s in state.slots]
                for depths[i] in range(
                    min(slot.cap, self.window - 1), max(slot.root - 1, slot.promise), -1
                ):
                    if not self._holds(state, self._chains(state, depths)):
                        break
                    state = state.with_slots(i, 1, slot._replace(cap=depths[i] - 1))
            if state == before:
                return state
        return None

    def check_same(self, found: State, stated: State) -> None:
        """A stated state must have the ways to finish of the one that a step gives."""
        same_slots = found._replace(residuals=stated.residuals) == stated
        require(same_slots, "a step leads to other slots than the stated ones")
        geometry, promised = self.geometry(found), self.promised(found)
        tight = set(filter(None, map(geometry.tightened, found.residuals)))
        enough = all(geometry.forbids(stated.residuals, r) for r in tight - stated.residuals)
        require(enough, "a state forbids less than its step does")
        implied = {short for r in tight for short in geometry.shortened(r, promised)}
        no_more = all(geometry.forbids(implied, r) for r in stated.residuals - implied)
        require(no_more, "a state forbids more than its step does")


def read_states(residuals: Any, states: Any, window: int) -> list[State]:
    """Read the states. A set of cells is a number: its bits are BEYOND, then slot after slot."""
    every = BEYOND + [(slot, level) for slot in range(_MOST_SLOTS) for level in range(window)]

    def cells(mask: Any) -> Cells:
        bits = range(below(mask, 1 << len(every)).bit_length())
        return frozenset(every[bit] for bit in bits if mask >> bit & 1)

    def slot(root: Any, cap: Any, promise: Any) -> Slot:
        cap = _ENDLESS if cap is None else below(cap, window)
        return Slot(below(root, window), cap, below(promise, window, -1))

    def residual(values: Any, masks: Any) -> Residual:
        pattern = perm(values)
        return pattern, tuple(map(cells, exactly(masks, len(pattern))))

    table = [residual(*value) for value in rows(residuals, 2)]
    return [
        State(
            tuple(slot(*s) for s in rows(slots, 3, _MOST_SLOTS)),
            frozenset(table[i] for i in numbers(chosen, len(table))),
            below(parity, 2),
            bool(below(star, 2)),
            tuple(map(bool, numbers(exactly(found, 2), 2))),
            cells(late),
        )
        for slots, chosen, parity, star, found, late in rows(states, 6)
    ]


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Check that the cases of each state, if anything can finish them, are the stated states."""
    name, window, residuals, listed, moves = fields(
        proof, "family", "window", "residuals", "states", "moves"
    )
    basis, family = one_line(subject), choice(name, FAMILIES)
    is_inside = not any(avoids(p, basis) for p in FAMILIES[family])
    require(is_inside, "the class is not in the stated family")
    reader = Reader(family, below(window, _WIDEST, 3), pause)
    with step("the states"):
        states = read_states(residuals, listed, reader.window)
    patterns = [p for p in basis if avoids(p, FAMILIES[family])]
    start = State((), frozenset((p, (frozenset([NEITHER]),) * len(p)) for p in patterns))
    require(states[:1] == [start], "the first state is not that of the class")
    edges: list[Counter[int]] = [Counter() for _ in states]
    free: dict[int, list[int]] = {number: [] for number in range(len(states))}
    for number, (chosen, targets) in enumerate(rows(exactly(moves, len(states)), 2)):
        with step(f"state {number}"):
            steps = reader.steps(states[number], chosen)
            cases = [(case, power) for raw, power in steps if (case := reader.settled(raw))]
            require(len(cases) == len(items(targets)), "a state has too few or too many steps")
            for (case, power), target in zip(cases, numbers(targets, len(states))):
                reader.check_same(case, states[target])
                if power:
                    edges[number][target] += 1
                else:
                    free[number].append(target)
    # Closing a slot reads no entry. It leaves fewer slots, so such steps form no cycle.
    ends = [int(not state.slots and not state.star) for state in states]
    for number in sorted(free, key=lambda number: len(states[number].slots)):
        for target in free[number]:
            edges[number].update(edges[target])
            ends[number] += ends[target]
    check_walks(claim, Graph(edges, ends), pause)
    return [*conditions.of_family(family), conditions.TREES]
