"""A specification, as the checker reads it. A piece is named 4 * colour + quadrant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, count, product
from typing import Any

from permheap.engines.templates.required import placing, rules
from permheap.engines.templates.required.atlas import Atlas, Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.marks import Mark, Records, Strips
from permheap.engines.templates.required.rules import Fusion, Split
from permheap.engines.templates.required.template import Template
from permheap.engines.templates.required.weights import Weighting, carried
from permheap.runtime.budget import tick
from permheap.series.stating import stated_system
from permheap.verify.shared import evidence as stated
from permheap.verify.shared.equations import System


def split(
    template: Template, parts: dict[tuple[int, ...], stated.Plan], names: Sequence[int]
) -> stated.Split:
    """Return the product of the plans for some sets of colours."""
    quadrants = template.quadrants()
    pairs = (pair for two in combinations(parts, 2) for pair in product(*two))
    apart = (sorted(pair, key=names.__getitem__) for pair in pairs)
    return {
        "parts": list(parts.values()),
        "quadrants": [
            stated.Quadrant(names[a], names[b], quadrants[a][b].bit_length() - 1) for a, b in apart
        ],
    }


def _stated_marks(mark: Mark) -> stated.StatedMarks:
    if isinstance(mark, Strips):
        return [() if place.walled else place[:3] for place in mark.places]
    return [[int(counted)] for counted in mark.counted] if isinstance(mark, Records) else ()


def stated_template(template: Template) -> stated.StatedTemplate:
    """Return a template with its obstructions."""
    forbidden = [
        stated.Obstruction([entry % 16 + 1 for entry in p], [entry // 16 for entry in p])
        for p in template.obstructions
    ]
    return stated.StatedTemplate(template.colours, forbidden)


class Writer:
    """Numbers the templates and the placements as they are first named."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self.templates: dict[Any, int] = defaultdict(count().__next__)
        self.placements: dict[tuple[int, Move], int] = defaultdict(count().__next__)

    def _number(self, template: int) -> int:
        return self.templates[self._atlas.templates[template]]

    def _fused(self, fusion: Fusion, names: Sequence[int]) -> stated.Fusion:
        return {
            "merged": self._plan(fusion.merged, [names[c] for c in fusion.kept]),
            "pairs": [stated.Cut(*(names[c] for c in fusion.pair))],
            "axis": fusion.axis,
        }

    def _plan(self, template: Template, names: Sequence[int]) -> stated.Plan:
        """Return how a template, whose colours have these names, is glued from simplest ones."""
        tick()
        if not names:
            return {"parts": [], "quadrants": []}
        step = rules.simplify(template, self._atlas.completer)
        if isinstance(step, Fusion):
            return self._fused(step, names)
        if isinstance(step, Split):
            parts = {
                kept: self._plan(step.template.restricted(kept), [names[c] for c in kept])
                for kept in step.components
            }
            return split(step.template, parts, names)
        order = step.usual_order()
        return {
            "template": self.templates[step.restricted(order)],
            "colours": [names[c] for c in order],
        }

    def _cases(self, number: int, move: Move) -> Iterator[Any]:
        for colour, pieces, *_ in move.cases or ():
            names = [4 * piece.parent + piece.quadrant for piece in pieces]
            rest = placing.broken(self._atlas.templates[number], colour, pieces)
            yield colour, names, self._plan(rest, names)

    def _placement(self, number: int, move: Move) -> stated.Placement:
        colours, axis, last = move.placement
        cases = list(self._cases(number, move))
        return {
            "template": self._number(number),
            "colours": colours,
            "axis": axis,
            "last": int(last),
            "cases": cases,
        }

    def _unknown(self, weighting: Weighting, choice: Choice) -> Any:
        """Marks are stated only if they are on colours."""
        name = stated.Weighting(self._number(weighting.template), weighting.weights)
        marks = list(filter(None, map(_stated_marks, weighting.marks)))
        if not isinstance(choice, Move):
            return name, {"widen": choice.wider.weights}, *marks
        move: stated.Move = {"place": self.placements[weighting.template, choice]}
        if marks:
            each = (carried(self._atlas, weighting, case)[0] for case in choice.cases or ())
            move["marks"] = [list(map(_stated_marks, found.factors)) for found in each]
        return name, move, *marks

    def _moves(self, choices: dict[Weighting, Choice], system: System) -> Any:
        weightings = [self._unknown(*each) for each in choices.items()]
        placements = [self._placement(*key) for key in self.placements]
        return {"placements": placements, "weightings": weightings, "system": stated_system(system)}

    def route(self, choices: dict[Weighting, Choice], system: System) -> stated.Route:
        """Return the templates, the moves and the equations."""
        moves = self._moves(choices, system)
        templates = list(map(stated_template, self.templates))
        found: stated.Route = {"route": "templates", "required": 1, "templates": templates} | moves
        return found
