"""Exactly uniform members, from a specification whose moves are bijections."""

import random
from collections.abc import Iterator
from functools import cache
from math import comb
from typing import NamedTuple

from permheap.engines.templates.required import weights
from permheap.engines.templates.required.atlas import Case, Move
from permheap.engines.templates.required.closing import START
from permheap.engines.templates.required.fillings import Assembler, Entry, Filling, one_line
from permheap.engines.templates.required.specification import RequiredClosed
from permheap.engines.templates.required.weights import CATALYST, Weighting, Widening
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import draw_indices
from permheap.runtime.budget import tick
from permheap.series.systems.expansion import Expansion


class Segmented(NamedTuple):
    """A weighting, with a number of segments for each colour: those with a catalyst too."""

    weighting: Weighting
    segments: tuple[int, ...]


class _Outcome(NamedTuple):
    """What was drawn for a placement: a case, the segments of its pieces, and its sized parts."""

    template: int
    case: Case
    segments: tuple[int, ...]
    parts: list[tuple[Segmented, int]]


class Sampler:
    """Draws each move's outcome by the number of weighted fillings that have it."""

    def __init__(self, closed: RequiredClosed, n: int, rng: random.Random) -> None:
        self._closed, self._n, self._rng = closed, n, rng
        self._templates = closed.atlas.templates
        self._expansion = Expansion(closed.system, horizon=n)
        self._assembler = Assembler(closed.atlas, rng)
        self._count = cache(self._count_together)

    def _count_together(self, parts: tuple[Segmented, ...], n: int) -> int:
        """Count the ways to fill some parts with n entries in all."""
        if len(parts) > 1:
            tick()
            return sum(ways for _, ways in self._sizes(parts, n))
        if not parts:
            return int(n == 0)
        ((weighting, segments),) = parts
        if self._templates[weighting.template].is_monotone:
            return comb(n - 1, segments[0] - 1) if n else 0
        powers = [j - 1 for j, weight in zip(segments, weighting.weights) if weight == CATALYST]
        return self._expansion.coefficient(self._closed.numbers[weighting], n, powers)

    def _sizes(self, parts: tuple[Segmented, ...], n: int) -> Iterator[tuple[int, int]]:
        """Yield each size of the first part with its count. The ends are likeliest, so go first."""
        least, most = sum(parts[0].segments), n - sum(sum(part.segments) for part in parts[1:])
        for i in range(most - least + 1):
            size = most - i // 2 if i % 2 else least + i // 2
            if first := self._count(parts[:1], size):
                yield size, first * self._count(parts[1:], n - size)

    def _sized(self, parts: tuple[Segmented, ...], n: int) -> list[tuple[Segmented, int]]:
        if len(parts) < 2:
            return [(part, n) for part in parts]
        index = self._rng.randrange(self._count(parts, n))
        size = next(size for size, ways in self._sizes(parts, n) if (index := index - ways) < 0)
        return [(parts[0], size), *self._sized(parts[1:], n - size)]

    def _parts(
        self, weighting: Weighting, case: Case, given: tuple[int, ...]
    ) -> Iterator[Segmented]:
        marked = [weighting.weights[piece.parent] == CATALYST for piece in case.pieces]
        for template, sources in case.parts:
            segments = tuple(sum(given[i] for i in fused) for fused in sources)
            counted = (any(marked[i] for i in fused) for fused in sources)
            kept = (
                CATALYST if c or j > weights.MOST_SEGMENTS else j for c, j in zip(counted, segments)
            )
            yield Segmented(Weighting(template, tuple(kept)), segments)

    def _outcome(self, whole: Segmented, n: int) -> _Outcome:
        weighting, index = whole.weighting, self._rng.randrange(self._count((whole,), n))
        while isinstance(move := self._closed.choices[weighting], Widening):
            weighting = move.wider
        assert isinstance(move, Move) and move.cases is not None
        for case in move.cases:
            for given, ways in weights.sharings(case, whole.segments):
                parts = tuple(self._parts(weighting, case, given))
                if (index := index - ways * self._count(parts, n - 1)) < 0:
                    return _Outcome(weighting.template, case, given, self._sized(parts, n - 1))
        raise AssertionError("the outcomes of a move do not add up")

    def _run(self, template: int, n: int) -> Filling:
        entries = [Entry(0) for _ in range(n)]
        first, second = self._templates[template].text
        return [entries, entries[:: -1 if first < second else 1]]

    def _draw(self, n: int) -> OneLine:
        """Choose from the whole down to the parts, and then build from the parts up."""
        pending: list[tuple[Segmented, int] | _Outcome] = [(Segmented(START, (1,)), n)]
        built: list[Filling] = []
        while pending:
            tick()
            task = pending.pop()
            if isinstance(task, _Outcome):
                parts = [built.pop() for _ in task.parts]
                built.append(self._assembler.placed(task.template, task.case, task.segments, parts))
            elif self._templates[task[0].weighting.template].is_monotone:
                built.append(self._run(task[0].weighting.template, task[1]))
            else:
                outcome = self._outcome(*task)
                pending += [outcome, *outcome.parts]
        return one_line(built[0])

    def samples(self, count: int) -> Iterator[OneLine]:
        """Yield independent members of size n."""
        n = self._n
        for _ in draw_indices(self._expansion.coefficient(0, n), n, count, self._rng):
            yield self._draw(n)
