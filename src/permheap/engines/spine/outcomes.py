"""Where every pattern holds a 321: when does the past of a piece stop mattering?

An *outcome* is the rest of a residual, cut to the cells beyond the window, once a sum prefix of it
is matched in this piece. A state is *settled* when no way to fill its forests gives an outcome that
its promised chains do not. docs/proofs.md has the argument.
"""

from collections.abc import Iterator
from functools import cache, lru_cache

from permheap.engines.spine.cells import BEYOND, BOTH_FAR, FUTURE, NW, SE, SW, WindowTooSmall
from permheap.engines.spine.residuals import Ground, Residual, directions, fits
from permheap.engines.spine.states import UNCAPPED, Space, TreeState
from permheap.perms.oneline import OneLine, components, standardize
from permheap.runtime.budget import tick, ticking
from permheap.runtime.work import spend


def _distances(pattern: OneLine, now: frozenset[int]) -> dict[int, int]:
    """Return how far, by inversions, the entries ``now`` in this piece are from its u or d.

    It is empty if the other entries cannot be the future, or none is inverted with these.
    """
    shared: dict[int, set[int]] = {SE: set(), NW: set()}
    for i in now:
        inside = {direction for j, direction in directions(pattern)[i] if j in now}
        outside = {direction for j, direction in directions(pattern)[i] if j not in now}
        if SW in outside or {SE, NW} <= inside or {SE, NW} <= outside:
            return {}
        for direction in outside & {SE, NW}:
            shared[direction].add(i)
    if any(len(entries) > 1 for entries in shared.values()):
        return {}
    queue = [*shared[SE], *shared[NW]]
    distances = dict.fromkeys(queue, 0)
    for i in queue:
        for j, direction in directions(pattern)[i]:
            if j in now and j not in distances and direction in (SE, NW):
                distances[j] = distances[i] + 1
                queue.append(j)
    return distances


@lru_cache(1 << 12)
def _splits(pattern: OneLine) -> list[tuple[frozenset[int], dict[int, int]]]:
    """Return each way to part a pattern between a piece and the future, with its distances."""
    parts: list[frozenset[int]] = [frozenset()]
    for i, others in enumerate(directions(pattern)):
        tick()
        below = {j for j, direction in others if direction == SW}
        parts += [part | {i} for part in parts if below <= part]
    return [(part, found) for part in ticking(parts) if (found := _distances(pattern, part))]


def anchor_distances(r: Residual) -> dict[int, int]:
    """For each entry that can be joined by inversions to u or d, return the most that it takes."""
    may_be_now = {i for i, mask in enumerate(r.cells) if mask & ~FUTURE}
    must_be_now = {i for i, mask in enumerate(r.cells) if not mask & FUTURE}
    most: dict[int, int] = {}
    for now, distances in _splits(r.pattern):
        if must_be_now <= now <= may_be_now:
            most.update({i: max(most.get(i, 0), d) for i, d in distances.items()})
    return most


class Outcomes:
    """The outcomes of one state. ``promised`` are those of its promised chains."""

    def __init__(self, space: Space, state: TreeState) -> None:
        self._space, self._state, self._layout = space, state, space.layout(state)
        self._beyond = Ground(self._layout, BEYOND, state.late)
        self._prefixes = [found for r in state.residuals for found in self._cuts(r)]
        self.promised: list[Residual] = []
        self._sources: list[tuple[Residual, Residual, int]] = []
        certain = self._found(space.promised(state), 0, self._prefixes)
        for rest, r, length in sorted(certain, key=lambda found: (len(found[0].cells), found[2])):
            if self._is_new(rest):
                self.promised.append(rest)
                self._sources.append((rest, r, length))
        is_new = cache(self._is_new)
        self._prefixes = [found for found in self._prefixes if is_new(found[0])]

    def _cuts(self, r: Residual) -> Iterator[tuple[Residual, Residual, int]]:
        """Yield what is left of a residual without each sum prefix, itself, and that length."""
        pool = self._space.pool
        for length in [0, *(stop for _, stop in components(r.pattern))]:
            spend(10)
            rest = pool.of(standardize(r.pattern[length:]), r.cells[length:])
            if tight := pool.tightening(self._beyond)(rest):
                yield tight, r, length

    def _found(
        self, chains: int, full: int, cuts: list[tuple[Residual, Residual, int]]
    ) -> Iterator[tuple[Residual, Residual, int]]:
        for rest, r, length in cuts:
            cells = [mask & (chains | full) for mask in r.cells[:length]]
            if all(cells) and fits(self._layout, r.pattern, cells, full):
                yield rest, r, length

    def _is_new(self, rest: Residual) -> bool:
        others = [r for r in self.promised if len(r.cells) <= len(rest.cells)]
        return not rest.cells or bool(self._space.pool.reduced(self._beyond, others, rest))

    def _gains(self, chains: int, full: int) -> bool:
        return any(self._found(chains, full, self._prefixes))

    def next_forest(self) -> tuple[int, int] | None:
        """Return a forest and a threshold that bring a new outcome nearer; None if settled."""
        space, state = self._space, self._state
        chains, full = space.promised(state), space.alive(state) & ~BEYOND
        if not self._gains(0, full):
            if self._gains(0, full | BOTH_FAR):
                raise WindowTooSmall
            return None
        # Empty the forests, deepest first, while a new outcome remains. Take the last needed.
        needed = []
        for index in sorted(range(len(state.forests)), key=lambda i: (-state.forests[i].root, -i)):
            if self._gains(chains, fewer := full & ~space.span(state, index, UNCAPPED)):
                full = fewer
            else:
                needed.append(index)
        index = needed[-1]
        own = space.span(state, index, UNCAPPED)
        levels = range(state.forests[index].root, space.window.levels)
        gains = (
            t
            for t in levels
            if self._gains(chains & ~own, full & ~own | space.span(state, index, t))
        )
        return index, next(gains)

    def reach(self) -> int:
        """Return the most inversions from an entry of a promised outcome to u or d."""
        return max((d for r in self.promised for d in anchor_distances(r).values()), default=0)

    def safe_depth(self) -> int:
        """Return a level such that, in a piece that reaches it, only ``promised`` still matters.

        In such a piece an entry j inversions from u or d lies at level depth - 1 - j or deeper.
        It must then lie past every cell in which a residual differs from its far cell, and two
        levels past any promise that an outcome used.
        """
        space, state, layout = self._space, self._state, self._layout
        promise = max(forest.promise for forest in state.forests)
        alive, bounds = space.alive(state), [0]

        def keep_clear(differing: int, distance: int) -> None:
            if (level := layout.deepest(differing)) is not None:
                bounds.append(level + distance + 2)

        for rest, r, length in self._sources:
            spread = space.pool.mapping(layout.spread, ())(rest)
            spread = space.pool.tightening(Ground(layout, alive, state.late))(spread) or spread
            for i, distance in anchor_distances(rest).items():
                keep_clear(spread.cells[i] & ~r.cells[length + i], distance)
                if length and promise >= 0:
                    bounds.append(promise + distance + 3)
        for r in state.residuals:
            for i, distance in anchor_distances(r).items():
                keep_clear(r.cells[i] & ~layout.spread(r.cells[i]), distance)
        keep_clear(alive & ~state.late, 0)  # u and d cannot lie there
        return max(bounds)
