"""A specification of involutions, as the checker reads it."""

from collections.abc import Iterator, Sequence
from typing import Any

from permheap.engines.templates.required import rules as plain_rules
from permheap.engines.templates.required.atlas import Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.evidence import Writer, split, stated_template
from permheap.engines.templates.required.mirrors import rules
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas
from permheap.engines.templates.required.mirrors.rules import Fusion, Split, Symmetric
from permheap.engines.templates.required.weights import Weighting
from permheap.verify.shared import evidence as stated
from permheap.verify.shared.equations import System


class MirrorWriter(Writer):
    """A plan has both halves of a symmetric template, though only one is counted."""

    _atlas: MirrorAtlas

    def _number(self, template: int) -> int:
        return self.templates[self._atlas.symmetric.get(template, self._atlas.templates[template])]

    def _split(self, step: Split, names: Sequence[int]) -> stated.Plan:
        whole, parts = step.template, {}
        for kept in plain_rules.components(whole.template):
            own = [names[c] for c in kept]
            if kept in step.middle:
                parts[kept] = self._symmetric_plan(whole.restricted(kept), own)
            else:
                parts[kept] = self._plan(whole.template.restricted(kept), own)
        return split(whole.template, parts, names)

    def _symmetric_plan(self, given: Symmetric, names: Sequence[int]) -> stated.Plan:
        if not names:
            return self._plan(given.template, names)
        step = rules.simplify(given, self._atlas.completer)
        assert step is not None
        if isinstance(step, Split):
            return self._split(step, names)
        if isinstance(step, Fusion):
            plan = self._symmetric_plan(step.merged, [names[c] for c in step.kept])
            for a, b, axis in step.cuts:
                plan = {"merged": plan, "pairs": [stated.Cut(names[a], names[b])], "axis": axis}
            return plan
        order = step.usual_order()
        number = self.templates[step.restricted(order)]
        return {"template": number, "colours": [names[c] for c in order]}

    def _cases(self, number: int, move: Move) -> Iterator[Any]:
        if number not in self._atlas.symmetric:
            yield from super()._cases(number, move)
            return
        for colour, side, left, parts in self._atlas.outcomes(number, move.placement):
            names = [region.name for region in left.regions]
            plan, side = self._symmetric_plan(left.rest, names), side or 0
            counted = [names[i] for part in parts for fused in part.sources for i in fused]
            yield stated.StatedCase(colour, names, plan, side, counted)

    def route(self, choices: dict[Weighting, Choice], system: System) -> stated.Route:
        moves = self._moves(choices, system)
        listed = [t if isinstance(t, Symmetric) else Symmetric(t, ()) for t in self.templates]
        templates = [stated_template(template) for template, _ in listed]
        mirrors = [mirror for _, mirror in listed]
        found: stated.Route = {
            "route": "mirrors",
            "templates": templates,
            "mirrors": mirrors,
        } | moves
        return found
