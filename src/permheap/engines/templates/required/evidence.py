"""A specification, as the checker reads it. A piece is named 4 * colour + quadrant."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, count, product

from permheap.engines.templates.required import placing, rules
from permheap.engines.templates.required.atlas import Atlas, Case, Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.rules import Fusion, Split
from permheap.engines.templates.required.template import Template
from permheap.engines.templates.required.weights import Weighting
from permheap.runtime.budget import tick
from permheap.series.stating import stated_system
from permheap.verify.shared import evidence as stated
from permheap.verify.shared.equations import System


class _Writer:
    """Numbers the templates and the placements as they are first named."""

    def __init__(self, atlas: Atlas) -> None:
        self._atlas = atlas
        self.templates: dict[Template, int] = defaultdict(count().__next__)
        self.placements: dict[tuple[int, Move], int] = defaultdict(count().__next__)

    def _number(self, template: int) -> int:
        return self.templates[self._atlas.templates[template]]

    def weighting(self, weighting: Weighting) -> stated.Weighting:
        return stated.Weighting(self._number(weighting.template), weighting.weights)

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
            quadrants, sets = step.template.quadrants(), step.components
            apart = (sorted(pair) for two in combinations(sets, 2) for pair in product(*two))
            return {
                "parts": [
                    self._plan(step.template.restricted(s), [names[c] for c in s]) for s in sets
                ],
                "quadrants": [
                    stated.Quadrant(names[a], names[b], quadrants[a][b].bit_length() - 1)
                    for a, b in apart
                ],
            }
        order = step.usual_order()
        return {
            "template": self.templates[step.restricted(order)],
            "colours": [names[c] for c in order],
        }

    def _case(self, template: Template, case: Case) -> stated.StatedCase:
        names = [4 * piece.parent + piece.quadrant for piece in case.pieces]
        rest = placing.broken(template, case.colour, case.pieces)
        return stated.StatedCase(case.colour, names, self._plan(rest, names))

    def placement(self, number: int, move: Move) -> stated.Placement:
        colours, axis, last = move.placement
        cases = [self._case(self._atlas.templates[number], case) for case in move.cases or ()]
        return {
            "template": self._number(number),
            "colours": colours,
            "axis": axis,
            "last": int(last),
            "cases": cases,
        }

    def move(self, weighting: Weighting, choice: Choice) -> stated.Move:
        if isinstance(choice, Move):
            return {"place": self.placements[weighting.template, choice]}
        return {"widen": choice.wider.weights}


def _template(template: Template) -> stated.StatedTemplate:
    forbidden = [
        stated.Obstruction([entry % 16 + 1 for entry in p], [entry // 16 for entry in p])
        for p in template.obstructions
    ]
    return stated.StatedTemplate(template.colours, forbidden)


def evidence(
    atlas: Atlas, choices: dict[Weighting, Choice], system: System
) -> stated.TemplatesRoute:
    """Return the templates, the moves and the equations."""
    writer = _Writer(atlas)
    weightings = [
        stated.Unknown(writer.weighting(weighting), writer.move(weighting, choice))
        for weighting, choice in choices.items()
    ]
    placements = [writer.placement(*key) for key in writer.placements]
    return {
        "route": "templates",
        "required": 1,
        "templates": list(map(_template, writer.templates)),
        "placements": placements,
        "weightings": weightings,
        "system": stated_system(system),
    }
