"""The templates that a search has met, each with its moves, worked out when they are asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations, product
from typing import NamedTuple

from permheap.engines.templates.required import placing, rules
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.layout import Layout
from permheap.engines.templates.required.patterns import AXES, MOST_COLOURS, coloured
from permheap.engines.templates.required.placing import Piece, Placement
from permheap.engines.templates.required.rules import Fusion, Split
from permheap.engines.templates.required.template import Quadrants, Template, wholly_before
from permheap.perms.oneline import OneLine
from permheap.runtime.work import spend

_SPARE_PIECES = 4  # over the cap on colours: splitting and fusing may yet remove them


class Part(NamedTuple):
    """A factor: a template's number, and for each of its colours those that were fused into it."""

    template: int
    sources: tuple[tuple[int, ...], ...]


class Case(NamedTuple):
    """One outcome of a placement. The sources of the ``parts`` are numbers of ``pieces``.

    ``colour`` is the placed entry's. In an involution, two ``entries`` may be placed at once.
    """

    colour: int
    pieces: tuple[Piece, ...]
    parts: tuple[Part, ...]
    entries: int = 1


@dataclass(eq=False)
class Move:
    """A placement. It needs a cap of at least ``width`` colours; of just that, if it has cases."""

    placement: Placement
    pieces: int
    width: int
    cases: list[Case] | None = None


def _lines(quadrants: Quadrants, axis: int) -> set[tuple[int, ...]]:
    """Return the rows or the columns: the sets of colours that may interleave on an axis."""
    every = range(len(quadrants))
    line = [{colour} for colour in every]
    for a, b in permutations(every, 2):
        if not (wholly_before(quadrants, a, b, axis) or wholly_before(quadrants, b, a, axis)):
            joined = line[a] | line[b]
            for colour in joined:
                line[colour] = joined
    return {tuple(sorted(colours)) for colours in line}


class Atlas:
    """Templates are numbered in the order in which they are met; the class itself is 0."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        self.completer = Completer()
        self.templates: list[Template] = []
        self._numbers: dict[Template, int] = {}
        self._factors: dict[Template, tuple[Part, ...]] = {Template(0, b""): ()}
        self._moves: dict[int, list[Move]] = {}
        self._layouts: dict[tuple[int, Case], Layout] = {}
        self._begin(Template.of(1, map(coloured, basis)))

    def _begin(self, template: Template) -> None:
        self._number(template)

    def _number(self, template: Template) -> int:
        if template not in self._numbers:
            self._numbers[template] = len(self.templates)
            self.templates.append(template)
        return self._numbers[template]

    def _factors_from(self, template: Template, sources: Sequence[tuple[int, ...]]) -> list[Part]:
        """Return the factors of a template whose colours stand for these sets of colours."""
        return [
            Part(number, tuple(sum([sources[c] for c in fused], ()) for fused in inner))
            for number, inner in self.factors(template)
        ]

    def _simplified(self, template: Template) -> Iterator[Part]:
        step = rules.simplify(template, self.completer)
        if isinstance(step, Split):
            for kept in step.components:
                yield from self._factors_from(step.template.restricted(kept), [(c,) for c in kept])
        elif isinstance(step, Fusion):
            sources = [step.pair if c == step.pair[0] else (c,) for c in step.kept]
            yield from self._factors_from(step.merged, sources)
        else:
            order = step.usual_order()
            yield Part(self._number(step.restricted(order)), tuple((c,) for c in order))

    def factors(self, template: Template) -> tuple[Part, ...]:
        """Return what is left of a template when no rule simplifies it further."""
        if template not in self._factors:
            self._factors[template] = tuple(self._simplified(template))
        return self._factors[template]

    def moves(self, number: int) -> list[Move]:
        """Return the placements in one colour, one row or one column."""
        if number not in self._moves:
            quadrants = self.templates[number].quadrants()
            singles = {(colour,) for colour in range(len(quadrants))}
            moves = []
            for axis in AXES:
                for colours, last in product(
                    sorted(singles | _lines(quadrants, axis)), (False, True)
                ):
                    placement = Placement(colours, axis, last)
                    most = max(len(placing.pieces_around(quadrants, placement, c)) for c in colours)
                    width = most - _SPARE_PIECES if most <= MOST_COLOURS else MOST_COLOURS + 1
                    moves.append(Move(placement, most, width))
            spend(10 * len(moves) * len(quadrants))
            self._moves[number] = moves
        return self._moves[number]

    def _cases(self, number: int, placement: Placement) -> Iterator[Case]:
        template = self.templates[number]
        quadrants = template.quadrants()
        for colour in placement.colours:
            pieces = placing.pieces_around(quadrants, placement, colour)
            whole = placing.broken(template, colour, pieces)
            for kept in placing.nonempty_sets(
                whole, template.colours, colour, pieces, self.completer
            ):
                spend(10 + len(whole.text) / 16)
                chosen = tuple(pieces[i] for i in kept)
                yield Case(colour, chosen, self.factors(whole.restricted(kept)))

    def cases(self, number: int, move: Move, cap: int) -> list[Case] | None:
        """Return the outcomes of a move; None if some factor has more than ``cap`` colours."""
        if move.cases is None and move.width <= cap:
            cases = []
            for case in self._cases(number, move.placement):
                move.width = max([move.width, *(len(part.sources) for part in case.parts)])
                if move.width > cap:
                    return None
                cases.append(case)
            move.cases = cases
        return move.cases if move.width <= cap else None

    def layout(self, number: int, case: Case) -> Layout:
        """Return where the pieces of a template's case lie."""
        if (number, case) not in self._layouts:
            rest = placing.broken(self.templates[number], case.colour, case.pieces)
            between = rules.infer_pairs(rest, self.completer).quadrants()
            quadrants = [[*row, 8 >> piece.quadrant] for row, piece in zip(between, case.pieces)]
            quadrants.append([*(1 << piece.quadrant for piece in case.pieces), 0])
            parents = [*(piece.parent for piece in case.pieces), case.colour]
            self._layouts[number, case] = Layout(
                quadrants, parents, [p.sources for p in case.parts]
            )
        return self._layouts[number, case]
