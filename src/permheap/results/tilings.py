"""The sets of gridded permutations that a specification counts, and the cases of an equation."""

from collections.abc import Sequence
from dataclasses import dataclass

from permheap.runtime.display import Displayable
from permheap.runtime.public import public
from permheap.series.rules import Operand

#: For each entry from the left: its value from 1, its cell's number, and whether it needs a bar.
Gridded = tuple[tuple[int, int, bool], ...]
#: The bit of each quadrant.
SOUTH_WEST, SOUTH_EAST, NORTH_WEST, NORTH_EAST = 1, 2, 4, 8
#: By axis, the bits of the two quadrants that are later on it.
LATER = SOUTH_EAST + NORTH_EAST, NORTH_WEST + NORTH_EAST
#: The name of a cell that is one placed entry.
POINT = ""


def values_text(pattern: Gridded) -> str:
    """Return an obstruction without its cells: its values, and any bars."""
    entries = [f"{'|' * bar}{value}" for value, _, bar in pattern]
    return f"[{','.join(entries)}]" if len(entries) > 9 else "".join(entries)


def gridded_text(pattern: Gridded, cells: Sequence[str]) -> str:
    """Return an obstruction in words, with its mathematics marked as in ``Prose``.

    >>> gridded_text(((2, 1, False), (3, 1, True), (1, 0, False)), "ab")
    '2|31 in $(b, b, a)$'
    """
    homes = [cells[cell] for _, cell, _ in pattern]
    where = f"({', '.join(homes)})" if len(set(homes)) > 1 else homes[0]
    return f"{values_text(pattern)} in ${where}$"


@public
@dataclass(frozen=True)
class Tiling(Displayable):
    """A set of gridded permutations: those whose entries lie in ``cells``, and avoid some patterns.

    The word is that of Albert, Bean, Claesson, Nadeau, Pantone and Ulfarsson (2022).
    ``quadrants[a][b]`` says where an entry of the cell number b may lie, as seen from one of a. It
    is a sum of 1, 2, 4 and 8, for south-west, south-east, north-west and north-east. Each of the
    other ``obstructions`` lists its entries from the left, as (value, cell, needs a bar). If it is
    ``full``, every cell must have an entry.

    >>> from permheap import Av
    >>> steps = Av("132").generating_function().derivation
    >>> tiling = next(step.tiling for step in steps if step.tiling)
    >>> tiling.name, tiling.cells, tiling.obstructions
    ('T_0', ('a',), (((1, 0, False), (3, 0, False), (2, 0, False)),))
    """

    name: str
    cells: tuple[str, ...]
    quadrants: tuple[tuple[int, ...], ...]
    obstructions: tuple[Gridded, ...] = ()
    full: bool = False


@public
@dataclass(frozen=True)
class Case:
    """One case of a step: its ``text``, and the ``term`` of the equation that counts it.

    After an entry is taken out, ``pieces`` says where the rest lies; the entry is a cell with no
    name. Each of the ``factors`` is the name of a tiling, and the numbers of the pieces in it.

    >>> from permheap import Av
    >>> steps = Av("132").generating_function().derivation
    >>> case = next(step.cases[-1] for step in steps if step.cases)
    >>> case.text
    'The obstructions put a_NW left of a_SW. a_SW forms T_0, and a_NW forms T_0.'
    >>> case.factors
    (('T_0', (0,)), ('T_0', (1,)))
    """

    text: str
    term: Operand
    pieces: Tiling | None = None
    factors: tuple[tuple[str, tuple[int, ...]], ...] = ()
