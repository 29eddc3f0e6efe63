"""The rules, written to be read. The kernel gives the same moves, some hundred times as fast."""

from collections.abc import Sequence
from itertools import islice

from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    CUT,
    HINGE,
    MOST_MOVES,
    UNBAR,
    UNION,
    Intern,
    Move,
    Part,
)
from permheap.engines.templates.optional.readable import cutting, parting, placing, splitting
from permheap.engines.templates.optional.readable.template import Template

_OF_KIND = {
    UNBAR: cutting.unbarrings,
    CUT: cutting.cuts,
    BARRED_CUT: cutting.barred_cuts,
    HINGE: parting.hinges,
    UNION: parting.unions,
}


class Readable:
    """See ``moves.Rules``."""

    def factors(self, text: bytes, intern: Intern) -> tuple[Part, ...]:
        given = Template.of(text)
        return splitting.factors(given.bare().forbidding(given.obstructions), intern)

    def moves(self, text: bytes, kind: int, intern: Intern) -> list[Move]:
        return list(islice(_OF_KIND[kind](Template.of(text), intern), MOST_MOVES))

    def placements(self, text: bytes) -> Sequence[int]:
        return list(placing.placements(Template.of(text)))

    def place(self, text: bytes, code: int, intern: Intern) -> Move | None:
        return placing.place(Template.of(text), code, intern)
