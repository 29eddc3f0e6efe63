"""The templates that a search for involutions has met.

In a symmetric one, the first colours stand for the orbits, and only they have weights. Any other
stands for itself and its image, so each of its entries is a pair.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from permheap.engines.templates.required.atlas import Atlas, Case, Move, Part
from permheap.engines.templates.required.mirrors import placing, rules
from permheap.engines.templates.required.mirrors.placing import Broken, TooWide
from permheap.engines.templates.required.mirrors.rules import Fusion, Split, Symmetric
from permheap.engines.templates.required.patterns import MOST_COLOURS, POSITION
from permheap.engines.templates.required.placing import Piece, Placement
from permheap.engines.templates.required.template import Template
from permheap.runtime.work import spend


class Outcome(NamedTuple):
    """The colour of a placed entry, the side of its image, and what is left, with its factors."""

    colour: int
    side: int | None
    left: Broken
    parts: Sequence[Part]


class MirrorAtlas(Atlas):
    """``symmetric`` has those templates that are, by their numbers."""

    def _begin(self, template: Template) -> None:
        self.symmetric: dict[int, Symmetric] = {}
        self._symmetric_numbers: dict[Symmetric, int] = {}
        self._halves: dict[Symmetric, list[Part] | None] = {Symmetric(Template(0, b""), ()): []}
        self._symmetric_number(Symmetric(template, (0,)).forbidding(template.obstructions))

    def _symmetric_number(self, given: Symmetric) -> int:
        if given not in self._symmetric_numbers:
            self._symmetric_numbers[given] = len(self.templates)
            self.symmetric[len(self.templates)] = given
            self.templates.append(given.template)
        return self._symmetric_numbers[given]

    def _from(self, given: Symmetric, sources: Sequence[tuple[int, ...]]) -> list[Part] | None:
        if (parts := self.half(given)) is None:
            return None
        return [
            Part(number, tuple(sum([sources[c] for c in fused], ()) for fused in inner))
            for number, inner in parts
        ]

    def _halved(self, given: Symmetric) -> list[Part] | None:
        step = rules.simplify(given, self.completer)
        if isinstance(step, Split):
            parts = []
            for kept in step.paired:
                rest = step.template.template.restricted(kept)
                parts += self._factors_from(rest, [(c,) for c in kept])
            for kept in step.middle:
                if (
                    more := self._from(step.template.restricted(kept), [(c,) for c in kept])
                ) is None:
                    return None
                parts += more
            return parts
        if isinstance(step, Fusion):
            pairs = {a: (a, b) for a, b, _ in step.cuts}
            return self._from(step.merged, [pairs.get(c, (c,)) for c in step.kept])
        if step is None:
            return None
        order = step.usual_order()
        number = self._symmetric_number(step.restricted(order))
        return [Part(number, tuple((c,) for c in order[: step.orbits]))]

    def half(self, given: Symmetric) -> list[Part] | None:
        """Return factors that have one colour of each orbit; None if it is seen to be empty."""
        if given not in self._halves:
            self._halves[given] = self._halved(given)
        return self._halves[given]

    def moves(self, number: int) -> list[Move]:
        """In a symmetric template, a placement by value is the image of one by position."""
        every = super().moves(number)
        return [m for m in every if m.placement.axis == POSITION or number not in self.symmetric]

    def outcomes(self, number: int, placement: Placement) -> Iterator[Outcome]:
        """Yield what a placement in a symmetric template can leave."""
        given = self.symmetric[number]
        for colour, side in product(placement.colours, placing.SIDES):
            if (whole := placing.broken(given, placement, colour, side)) is None:
                continue
            needed = set(range(len(given.mirror))) - {colour, given.mirror[colour]}
            for kept in placing.nonempty_sets(whole, needed, self.completer):
                spend(20 + len(whole.rest.template.text) / 8)
                left = whole.restricted(kept)
                if (parts := self.half(left.rest)) is not None:
                    yield Outcome(colour, side, left, parts)

    def _in_orbits(self, given: Symmetric, outcome: Outcome) -> Case:
        def orbit(colour: int) -> int:
            return min(colour, given.mirror[colour])

        regions = outcome.left.regions
        used = [i for part in outcome.parts for fused in part.sources for i in fused]
        used.sort(key=lambda i: orbit(regions[i].parent))
        pieces = tuple(Piece(orbit(regions[i].parent), regions[i].first) for i in used)
        parts = tuple(
            Part(number, tuple(tuple(map(used.index, fused)) for fused in sources))
            for number, sources in outcome.parts
        )
        return Case(orbit(outcome.colour), pieces, parts, 1 if outcome.side is None else 2)

    def _cases(self, number: int, placement: Placement) -> Iterator[Case]:
        if number not in self.symmetric:
            return (case._replace(entries=2) for case in super()._cases(number, placement))
        given = self.symmetric[number]
        return (self._in_orbits(given, outcome) for outcome in self.outcomes(number, placement))

    def cases(self, number: int, move: Move, cap: int) -> list[Case] | None:
        try:
            return super().cases(number, move, cap)
        except TooWide:
            move.width = MOST_COLOURS + 1
            return None
