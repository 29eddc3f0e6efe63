"""What a reader is told before the equations, and what the variable of a statistic marks."""

from collections.abc import Iterator

from permheap.engines.templates import words
from permheap.engines.templates.required.atlas import Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.marks import OF_THE_CLASS, Cycles, Records, Strips
from permheap.engines.templates.required.weights import CATALYST, Weighting
from permheap.engines.templates.words import letter, letters
from permheap.series.rules import written
from permheap.series.systems import writing

_MEMBERS = (
    "The members of a tiling are the gridded permutations that have an entry in every cell and "
    "avoid the obstructions. $T_0$ is the class, without the empty permutation."
)
_CASES = (
    "There is a case for each cell that may hold the entry, and each set of nonempty pieces that "
    "some member has. Within a case, a pattern that no member holds may be added to the "
    "obstructions."
)
_FUSION = (
    "Pieces that are joined by $+$ are fused: they are one cell, cut by a line. So a series may "
    "count each member once for every way to cut a cell into so many nonempty parts. Or a "
    "catalytic variable $u$ marks the cuts, and a cell with $m$ entries weighs $(1 + u)^(m - 1)$. "
    "After a placement, a cut lies inside a piece or where two meet, and the term of a case sums "
    "over those choices. The parts of a monotone cell are independent."
)
_OF_INVOLUTIONS = (
    "An involution is its own mirror image in the diagonal, and such a gridded permutation is "
    "called symmetric. So $T_0$ also forbids the inverse of each pattern. An entry is taken out "
    "together with its image: for $x$ if it is a fixed point, and else for $x^2$. The lines "
    "through the two also leave the pieces $a_N$, $a_E$, $a_S$, $a_W$ and, between them, $a_C$. Of "
    "two pieces that are each other's image, only one is listed in a factor. So where a factor is "
    "not symmetric, each of its entries weighs $x^2$."
)
_OF_STEPS = (
    "The subword of some cells is their entries, from left to right. A descent or an ascent "
    "between two subwords is known from the case, or from the cell in which one of them starts or "
    "ends."
)


def _fuses(choice: Choice) -> bool:
    cases = choice.cases or () if isinstance(choice, Move) else ()
    return any(fused[1:] for case in cases for part in case.parts for fused in part.sources)


def paragraphs(choices: dict[Weighting, Choice], of_involutions: bool) -> Iterator[str]:
    """Yield the definitions that these equations need, and no others."""
    yield f"{words.TILINGS} {_MEMBERS}"
    yield f"{words.PLACING} {_CASES}"
    if of_involutions:
        yield _OF_INVOLUTIONS
    if any(map(_fuses, choices.values())):
        yield _FUSION
    if any(CATALYST in weighting.weights for weighting in choices):
        yield words.DIFFERENCES
    if any(isinstance(mark, Strips) for mark in next(iter(choices)).marks):
        yield _OF_STEPS


def _name(mark: Records | Strips) -> str:
    return next(
        name
        for name, whole in OF_THE_CLASS.items()
        if type(whole) is type(mark) and whole[0] == mark.quadrant
    )


def _records(mark: Records) -> str:
    counted = [colour for colour, is_counted in enumerate(mark.counted) if is_counted]
    if not counted:
        return "nothing here"
    where = "" if all(mark.counted) else f" that lie in {letters(counted)}"
    return f"the {_name(mark).replace('-m', ' m')}{where}"


def _steps(mark: Strips) -> str:
    strips: dict[int, list[int]] = {}
    for colour, place in enumerate(mark.places):
        strips.setdefault(place.strip, []).append(colour)
    subwords = [
        f"within each part of {letters(colours)}"
        if mark.places[colours[0]].walled
        else f"in the subword of {letters(colours)}"
        for colours in strips.values()
    ]
    if len(strips) == 1 and not mark.places[0].walled:
        subwords = []
    text = f"the {_name(mark)} {words.listed(subwords, ', and ')}".strip()
    for colour, place in enumerate(mark.places):
        for end, more in ("first", place.first), ("last", place.last):
            if more:
                text += f", plus {more} if ${letter(colour)}$ has the {end} entry of its subword"
    return text


def marked(weighting: Weighting) -> Iterator[str]:
    """Yield a sentence on what the variable of each statistic marks in one weighting."""
    for variable, mark in zip(writing.MARKS, weighting.marks):
        if isinstance(mark, Cycles):
            name = next(name for name, whole in OF_THE_CLASS.items() if whole == mark)
            counted = f"the {name.replace('-', ' ')}"
        else:
            counted = _records(mark) if isinstance(mark, Records) else _steps(mark)
        yield f"Here ${written(variable)}$ marks {counted}."
