"""The words in which a specification is explained, whichever search found it.

They are the field's: a template is a tiling, a colour is a cell, and a filling is a member.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations, product
from typing import NamedTuple

from permheap.results.prose import Prose
from permheap.results.tilings import LATER, POINT, Case, Tiling
from permheap.series.rules import Operand

TILINGS = (
    "A tiling is a grid of cells $a$, $b$, ..., with a list of obstructions. A gridded permutation "
    "has each entry in a cell, and where one cell lies wholly left of or below another, so do its "
    "entries. An obstruction is a pattern with a cell for each entry, from left to right."
)
PLACING = (
    "A point placement takes out one extreme entry, for a factor $x$. The two lines through it "
    "break a cell $a$ into the pieces $a_NW$, $a_NE$, $a_SW$ and $a_SE$, which inherit the "
    "obstructions, with and without that entry. The pieces fall into factors that are filled "
    "independently, so that their series multiply. Where a list of pieces forms a tiling, they "
    "are its cells $a$, $b$, ..., in that order."
)
DIFFERENCES = (
    "A list of points is a divided difference. So $F([0, u])$ is $(F(u) - F(0))/u$, $F([u, u])$ is "
    "the derivative, and $F([0, 0, 0])$ is the coefficient of $u^2$."
)
COMPASS = "SW", "SE", "NW", "NE"  # by the number of a quadrant
_EXTREMES = ("leftmost", "rightmost"), ("lowest", "highest")


class Factor(NamedTuple):
    """The name of a tiling, the pieces in each of its cells, and how those are turned."""

    tiling: str
    cells: Sequence[Sequence[int]]
    turn: str = ""


def name(unknown: int) -> str:
    """Return the name of a weighting's series."""
    return f"F_{unknown}"


def letter(colour: int) -> str:
    """Return the name of a colour."""
    return chr(ord("a") + colour)


def listed(items: Sequence[str], last: str = " and ") -> str:
    """Join some words.

    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def letters(colours: Iterable[int], last: str = " and ") -> str:
    """Return the names of some colours, as mathematics."""
    return listed([f"${letter(colour)}$" for colour in colours], last)


def entry(colours: Sequence[int], axis: int, last: int, every: int) -> str:
    """Name the entry that a placement takes out, in a template with ``every`` so many colours."""
    among = f" in {letters(colours, ' or ')}" if len(colours) < every else ""
    return f"the {_EXTREMES[axis][last]} entry{among}"


def forming(pieces: Sequence[str], factors: Sequence[Factor]) -> str:
    """Say which tiling each set of pieces is.

    >>> forming("abc", [Factor("T_1", [[2], [0, 1]])])
    '($c$, $a + b$) form $T_1$'
    """
    clauses = []
    for factor in factors:
        cells = [f"${' + '.join(pieces[i] for i in fused)}$" for fused in factor.cells]
        subject = f"({', '.join(cells)}) form" if cells[1:] else f"{cells[0]} forms"
        clauses.append(f"{subject} ${factor.tiling}${factor.turn}")
    return listed(clauses, ", and ")


class Pieces(NamedTuple):
    """What is left around one placed entry, or two: the ``names`` of the pieces, and their places.

    ``between`` has the quadrants among them, and ``inherited`` those among the cells that they come
    from. Each of the ``points`` has the number of the quadrant in which it sees each piece, and
    then each earlier point.
    """

    names: Sequence[str]
    between: Sequence[Sequence[int]]
    inherited: Sequence[Sequence[int]]
    points: Sequence[Sequence[int]]

    def picture(self) -> Tiling:
        """Return the pieces and the points as the cells of one tiling."""
        rows = [list(row) for row in self.between]
        for seen in self.points:
            for row, quadrant in zip(rows, seen):
                row.append(8 >> quadrant)
            rows.append([*(1 << quadrant for quadrant in seen), 0])
        return Tiling("", (*self.names, *[POINT] * len(self.points)), tuple(map(tuple, rows)))

    def forced(self, homes: Sequence[Sequence[int]]) -> Iterator[str]:
        """Say how the pieces of two factors lie, where only an obstruction can have forced that."""
        for first, second in permutations(homes, 2):
            for a, b, axis in product(first, second, (0, 1)):
                is_apart = any((seen[a] ^ seen[b]) >> axis & 1 for seen in self.points)
                is_new = self.inherited[b][a] & LATER[axis] and not is_apart
                if is_new and not self.between[b][a] & LATER[axis]:
                    yield f"${self.names[a]}$ {('left of', 'below')[axis]} ${self.names[b]}$"


def placed(opening: str, term: Operand, pieces: Pieces, factors: Sequence[Factor]) -> Case:
    """Return a case of a placement, with its picture."""
    homes = [tuple(i for fused in factor.cells for i in fused) for factor in factors]
    said = [opening]
    if forced := list(pieces.forced(homes)):
        said.append(f"The obstructions put {listed(forced)}.")
    said.append(f"{forming(pieces.names, factors) or 'Nothing else is left'}.")
    named = tuple((factor.tiling, home) for factor, home in zip(factors, homes))
    return Case(Prose(" ".join(said).strip()), term, pieces.picture(), named)
