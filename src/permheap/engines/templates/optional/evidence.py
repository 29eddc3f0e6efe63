"""A specification, as the checker reads it."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any

from permheap.engines.templates.optional.equations import Choice, Weighting, earlier_weights
from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    BLOCK,
    CUT,
    HINGE,
    INVERSE,
    PLACE,
    UNION,
    Case,
    Known,
    Move,
    Origin,
    Part,
)
from permheap.engines.templates.optional.readable.patterns import decoded
from permheap.verify.shared import evidence as stated

#: The checker has other names for what lies right of a block, in the block's own colour.
_AFTER_BLOCK = BLOCK + 4


def _back(turn: int) -> int:
    """Return the turn that undoes one."""
    return (0, 1, 2, 3, 4, 6, 5, 7)[turn]


def _pattern(code: int) -> Any:
    p = decoded(code)
    bars = [i for i, entry in enumerate(p) if entry.bar]
    whole = stated.BarredObstruction([e.value + 1 for e in p], [e.colour for e in p], bars)
    return whole if bars else whole[:2]


def _template(known: Known) -> stated.BarredTemplate:
    _, *words = array("q", known.text)
    every = range(known.colours)
    slopes = [
        [(words[a] >> 4 * b + 1 & 1) + (words[a] >> 4 * b + 2 & 2) for b in every] for a in every
    ]
    return stated.BarredTemplate(slopes, list(map(_pattern, words[known.colours :])))


class _Writer:
    """Numbers the templates as they are first named."""

    def __init__(self) -> None:
        self.templates: dict[Known, int] = defaultdict(count().__next__)

    def weighting(self, template: Known, weights: bytes) -> stated.Weighting:
        return stated.Weighting(self.templates[template], list(weights))

    def _factor(self, part: Part, pieces: Sequence[int]) -> stated.Factor:
        return stated.Factor(self.templates[part.template], _back(part.turn), pieces)

    def _unbroken(self, case: Case) -> list[stated.Factor]:
        return [self._factor(part, [name // 4 for name in part.names]) for part in case.parts]

    def _broken(self, case: Case) -> list[stated.Factor]:
        def piece(name: int) -> int:
            is_after = case.sides and name // 4 == case.colour and name & 1
            return _AFTER_BLOCK + name % 4 if is_after else name

        return [self._factor(part, list(map(piece, part.names))) for part in case.parts]

    def _placing(self, move: Move, weights: bytes) -> stated.Placing:
        cases = [self._broken(c) for c in move.cases if not c.kept or weights[c.colour]]
        return {"place": move.colours, "axis": move.axis, "last": move.last, "cases": cases}

    def move(self, weighting: Weighting, choice: Choice) -> stated.BarredMove:
        if isinstance(choice, Origin):
            weights = earlier_weights(choice, weighting.weights)
            assert weights is not None
            return {
                "undo": self.weighting(choice.template, weights),
                "placing": self._placing(choice.move, weights),
                "weight": weights[choice.move.cases[choice.case].colour],
            }
        if choice.kind == PLACE:
            return self._placing(choice, weighting.weights)
        cases = list(map(self._unbroken, choice.cases))
        if choice.kind == UNION:
            first, *rivals = map(_pattern, array("q", choice.rivals))
            return {"union": first, "rivals": rivals, "cases": cases}
        if choice.kind == HINGE:
            return {"hinge": choice.colours[0], "sides": cases[0]}
        if choice.kind in (CUT, BARRED_CUT):
            turn, axis = (0, choice.axis) if choice.kind == CUT else (INVERSE * choice.axis, 0)
            return {"cut": choice.colours, "turn": turn, "axis": axis, "merged": cases[0][0]}
        return {"split": cases[0]}


def evidence(turn: int, choices: dict[Weighting, Choice]) -> stated.BarsRoute:
    """Return the templates and the moves. The checker makes the equations from those."""
    writer = _Writer()
    weightings = [
        stated.BarredUnknown(writer.weighting(*weighting), writer.move(weighting, choice))
        for weighting, choice in choices.items()
    ]
    templates = list(map(_template, writer.templates))
    return {"route": "bars", "turn": _back(turn), "templates": templates, "weightings": weightings}
