"""The templates that a search has met, each with its moves, worked out when they are asked for."""

from array import array
from collections.abc import Sequence

from permheap.engines.templates.optional import compiled, records
from permheap.engines.templates.optional.kernel.layout import MOST_OBSTRUCTIONS
from permheap.engines.templates.optional.moves import (
    ANYWHERE,
    BLOCK,
    PLACE,
    UPRIGHT,
    Known,
    Move,
    Origin,
    Part,
    Rules,
)
from permheap.engines.templates.optional.readable import Readable
from permheap.engines.templates.optional.readable.patterns import Entry, encoded, turned
from permheap.perms.oneline import OneLine

# The work of the compiled rules. The readable ones are charged the same, to take the same route.
_FOR_A_QUESTION, _FOR_A_PART, _FOR_A_BYTE = 2.5, 9.0, 0.02


def best_rules() -> Rules:
    """Return the compiled rules, or failing those the readable ones."""
    answer = compiled.load()
    return compiled.Compiled(answer) if answer else Readable()


class Atlas:
    """``work`` is what the rules have done, and whatever its users add.

    To count by a kind of ``record``, that is the quadrant in which one has no entry.
    """

    def __init__(self, basis: Sequence[OneLine], rules: Rules, record: int | None = None) -> None:
        self._rules, self._colours = rules, 1 if record is None else 2
        self._forbidden = [tuple(Entry(0, value - 1) for value in p) for p in basis]
        if record is not None:
            self._forbidden = records.obstructions(basis, record)
        self.templates: dict[bytes, Known] = {}
        self.work = 0.0

    def _intern(self, text: bytes, size: int) -> Known:
        known = self.templates.get(text)
        if known is None:
            known = self.templates[text] = Known(text, text[0] % UPRIGHT, size)
            if len(text) > 8 * MOST_OBSTRUCTIONS:
                known.next_kind = PLACE + 1
        return known

    def _charge(self, known: Known, moves: Sequence[Move]) -> None:
        self.work += _FOR_A_QUESTION + _FOR_A_BYTE * len(known.text) / 8
        for move in moves:
            for case in move.cases:
                for part in case.parts:
                    self.work += _FOR_A_PART + _FOR_A_BYTE * len(part.template.text)

    def start(self, upright_turn: int | None) -> Part:
        """Return the class as a template: a free one, or an upright one after a turn."""
        turn = upright_turn or 0
        forbidden = (encoded(turned(p, turn)) for p in self._forbidden)
        head = self._colours + UPRIGHT * (upright_turn is not None)
        rows = [sum(ANYWHERE << 4 * colour for colour in range(self._colours))] * self._colours
        text = array("q", [head, *rows, *forbidden]).tobytes()
        (part,) = self._rules.factors(text, self._intern)
        return part._replace(turn=turn or part.turn)

    def add_moves(self, known: Known) -> None:
        """Find the moves of the next kind. Placements are only listed."""
        if known.next_kind == PLACE:
            known.placements = array("i", sorted(self._rules.placements(known.text)))
            self._charge(known, ())
        else:
            found = self._rules.moves(known.text, known.next_kind, self._intern)
            known.moves += tuple(found)
            self._charge(known, found)
        known.next_kind += 1

    def place_next(self, known: Known) -> None:
        """Make one more placement, and note the larger templates that could undo it."""
        move = self._rules.place(known.text, known.placements[len(known.placed)], self._intern)
        known.placed += (move,)
        self._charge(known, [move] if move else [])
        if move is None or known.text[0] >= UPRIGHT:
            return
        for i, case in enumerate(move.cases[1:], 1):
            for j, (made, names, _) in enumerate(case.parts):
                is_larger = made.size > known.size or made.colours > known.colours
                if is_larger and not case.sides and max(names) < BLOCK:
                    made.origins += (Origin(known, move, i, j),)
