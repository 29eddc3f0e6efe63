"""Putting a filling together again from the parts that the rules took it into."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cmp_to_key
from heapq import merge
from math import comb

from permheap.engines.templates.required import placing, rules
from permheap.engines.templates.required.atlas import Atlas, Case
from permheap.engines.templates.required.patterns import AXES
from permheap.engines.templates.required.rules import Fusion, Split
from permheap.engines.templates.required.template import Template, wholly_before
from permheap.perms.oneline import OneLine


@dataclass(eq=False, slots=True)
class Entry:
    """An entry of a filling. Its colour changes as the filling is put together."""

    colour: int


#: The entries in their order on each axis.
Filling = list[list[Entry]]


def one_line(filling: Filling) -> OneLine:
    """Return the permutation of a filling."""
    value = {entry: rank for rank, entry in enumerate(filling[1], 1)}
    return tuple(value[entry] for entry in filling[0])


def _recoloured(filling: Filling, colours: Sequence[int]) -> Filling:
    for entry in filling[0]:
        entry.colour = colours[entry.colour]
    return filling


def _interleaved(template: Template, parts: list[Filling]) -> Filling:
    """Merge the parts of a split. Between two of them, the colours fix the order."""
    quadrants = template.quadrants()

    def merged(axis: int) -> list[Entry]:
        def compare(a: Entry, b: Entry) -> int:
            return -1 if wholly_before(quadrants, a.colour, b.colour, axis) else 1

        return list(merge(*(part[axis] for part in parts), key=cmp_to_key(compare)))

    return [merged(axis) for axis in AXES]


class Assembler:
    """Undoes the rules. The parts must have been drawn by their weights; then so is the whole."""

    def __init__(self, atlas: Atlas, rng: random.Random) -> None:
        self._atlas, self._rng = atlas, rng
        self._rule = cache(lambda template: rules.simplify(template, atlas.completer))
        self._broken = cache(placing.broken)

    def _cut(self, entries: list[Entry], segments: tuple[int, int], colour: int) -> None:
        """Give the last entries of a fused colour a new one, as often as the segments allow."""
        m, (before, after) = len(entries), segments
        index, cut = self._rng.randrange(comb(m - 1, before + after - 1)), before
        while (index := index - comb(cut - 1, before - 1) * comb(m - cut - 1, after - 1)) >= 0:
            cut += 1
        for entry in entries[cut:]:
            entry.colour = colour

    def _filled(
        self, template: Template, segments: Sequence[int], parts: Iterator[Filling]
    ) -> Filling:
        step = self._rule(template)
        if isinstance(step, Split):
            filled = []
            for kept in step.components:
                inner = step.template.restricted(kept), [segments[c] for c in kept]
                filled.append(_recoloured(self._filled(*inner, parts), kept))
            return _interleaved(step.template, filled)
        if isinstance(step, Fusion):
            a, b = step.pair
            joined = [segments[c] + segments[b] * (c == a) for c in step.kept]
            filling = _recoloured(self._filled(step.merged, joined, parts), step.kept)
            self._cut(
                [e for e in filling[step.axis] if e.colour == a], (segments[a], segments[b]), b
            )
            return filling
        return _recoloured(next(parts), step.usual_order())

    def placed(
        self, template: int, case: Case, segments: Sequence[int], parts: list[Filling]
    ) -> Filling:
        """Return the filling with the placed entry put back. The pieces have ``segments``."""
        filling: Filling = [[], []]
        if case.pieces:
            broken = self._broken(self._atlas.templates[template], case.colour, case.pieces)
            filling = self._filled(broken, segments, iter(parts))
        places = [
            sum(not case.pieces[e.colour].quadrant >> axis & 1 for e in filling[axis])
            for axis in AXES
        ]
        _recoloured(filling, [piece.parent for piece in case.pieces])
        entry = Entry(case.colour)
        for axis in AXES:
            filling[axis].insert(places[axis], entry)
        return filling
