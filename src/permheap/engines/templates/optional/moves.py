"""What the rules say about a template, and the forms in which they say it.

A pattern is a number with a byte for each entry, the leftmost lowest: 8 (colour + 1) + value, and
128 more if a bar must lie between it and the entry of its colour before it.

A template is a *text* of 64-bit words. The first is its number of colours, plus ``UPRIGHT``. Then
comes a row for each colour a: four bits for each colour b, for the quadrants of an entry of a in
which b may lie. Last come its other obstructions, in order.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

MOST_COLOURS = 15
MOST_ENTRIES = 7
MOST_LISTED = 1 << 14  # obstructions, before those that hold another are dropped
MOST_MOVES = 32  # of one kind
MOST_COPIES = 4  # in a cut
#: Such a template is never turned, and only its lowest entry is placed.
UPRIGHT = 16

#: A quadrant is 1 if it is to the right, plus 2 if it is above. By axis, the bits of the later two.
LATER = 0b1010, 0b1100
ANYWHERE = 0b1111
#: A *turn* is a sum of these. The axes are exchanged last.
REVERSE, COMPLEMENT, INVERSE = 1, 2, 4
#: The piece of colour c in quadrant q has the *name* 4 c + q. If c has bars, the entries that no
#: bar parts from the placed one are its block, and have the names BLOCK + q.
BLOCK = 4 * MOST_COLOURS

#: The kinds of move, in the order in which they are tried.
UNBAR, CUT, BARRED_CUT, HINGE, UNION, PLACE = range(6)


def _turned(quadrants: int, turn: int) -> int:
    images = (quadrant ^ turn & 3 for quadrant in range(4) if quadrants >> quadrant & 1)
    return sum(1 << ((0, 2, 1, 3)[image] if turn & INVERSE else image) for image in images)


#: For each turn, the image of each set of quadrants.
TURNED = [[_turned(quadrants, turn) for quadrants in range(16)] for turn in range(8)]


@dataclass(eq=False, slots=True)
class Known:
    """A template in its usual form, with the moves that have been worked out for it.

    ``size`` counts the patterns of sizes 1 and 3 that it allows. It has the ``moves`` of the kinds
    before ``next_kind``. Its ``placements`` are codes, in order, and some of them are ``placed``.
    """

    text: bytes
    colours: int
    size: int
    next_kind: int = UNBAR
    moves: "tuple[Move, ...]" = ()
    placements: Sequence[int] = ()
    placed: "tuple[Move | None, ...]" = ()
    origins: "tuple[Origin, ...]" = ()


class Part(NamedTuple):
    """A factor: some pieces, which under a ``turn`` are the colours of a ``template``, in order."""

    template: Known
    names: bytes
    turn: int


class Case(NamedTuple):
    """A product of ``parts``, and a placed entry of some ``colour`` unless that is negative.

    The block of an entry with bars has room for more of its colour on so many ``sides``. So many of
    those are ``kept`` in this case.
    """

    parts: tuple[Part, ...]
    colour: int = -1
    sides: int = 0
    kept: int = 0


class Move(NamedTuple):
    """A rule as it applies to some ``colours``. Those that are ``plain`` must weigh 1.

    A placement is of the first or ``last`` entry on an ``axis``. The ``rivals`` of a union are a
    pattern, and those that no filling holds with it.
    """

    kind: int
    cases: tuple[Case, ...]
    colours: tuple[int, ...] = ()
    axis: int = 0
    last: int = 0
    plain: tuple[int, ...] = ()
    rivals: bytes = b""


class Origin(NamedTuple):
    """Where a template is a part of a placement in a smaller one, which may be undone."""

    template: Known
    move: Move
    case: int
    part: int


#: Returns the one ``Known`` for a text, given its size.
Intern = Callable[[bytes, int], Known]
PIECES_SHIFT = 17


def placement(pieces: int, axis: int, colours: int, last: int) -> int:
    """Return a number that sorts placements by their most pieces. Each colour is a bit."""
    return pieces << PIECES_SHIFT | axis << 16 | colours << 1 | last


class Rules(Protocol):
    """The rules, written twice."""

    def factors(self, text: bytes, intern: Intern) -> tuple[Part, ...]:
        """Split a template. Its obstructions may be any patterns, in any order."""

    def moves(self, text: bytes, kind: int, intern: Intern) -> list[Move]:
        """Return the moves of a kind other than ``PLACE``."""

    def placements(self, text: bytes) -> Sequence[int]:
        """Return the codes of the placements in one colour, one row or one column, in any order."""

    def place(self, text: bytes, code: int, intern: Intern) -> Move | None:
        """Make a placement; None if it has too many pieces, or would break a colour with bars."""
