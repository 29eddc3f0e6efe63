"""A specification for a person: each tiling, how it is taken apart, and the term of each case."""

from collections.abc import Callable, Iterator, Sequence

from permheap.engines.templates import words
from permheap.engines.templates.required import atlas as found
from permheap.engines.templates.required import keys
from permheap.engines.templates.required.atlas import Atlas, Move, Part
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.mirrors import rules as mirror_rules
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas, Outcome
from permheap.engines.templates.required.mirrors.placing import Region
from permheap.engines.templates.required.patterns import ABOVE, RIGHT
from permheap.engines.templates.required.weights import CATALYST, Weighting
from permheap.engines.templates.words import Factor, Pieces, letter, name
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.results.tilings import Case, Tiling
from permheap.series.rules import Operand, written
from permheap.series.systems import writing
from permheap.verify.shared.equations import System, Term

#: Returns the terms that one case gives to the equation of a weighting.
TermsOf = Callable[[Weighting, found.Case], Sequence[Term[int]]]

_COLUMNS, _ROWS = ("W", "", "E"), ("S", "", "N")  # before, between and after two placed entries
_IMAGES = {None: "is a fixed point", RIGHT: "is above the diagonal", ABOVE: "is below the diagonal"}


def _region_name(region: Region) -> str:
    seen = region.first, region.second
    column, row = (sum(bool(quadrant & way) for quadrant in seen) for way in (RIGHT, ABOVE))
    return f"{letter(region.parent)}_{_ROWS[row] + _COLUMNS[column] or 'C'}"


def _cuts(weighting: Weighting, catalysts: int) -> Iterator[str]:
    marked = 0
    for colour, weight in enumerate(weighting.weights):
        if weight == CATALYST:
            marked = min(marked + 1, catalysts)
            variable = written(writing.catalyst(marked, catalysts))
            yield f"${variable}$ marking the cuts in ${letter(colour)}$"
        elif weight > 1:
            yield f"${letter(colour)}$ cut into {weight} parts"


class Description:
    """The tilings are numbered as the equations first name them."""

    def __init__(
        self, atlas: Atlas, choices: dict[Weighting, Choice], system: System, terms_of: TermsOf
    ) -> None:
        self._atlas, self._choices, self._system, self._terms_of = atlas, choices, system, terms_of
        self._symmetric = atlas.symmetric if isinstance(atlas, MirrorAtlas) else {}
        used = dict.fromkeys(weighting.template for weighting in choices)
        self._names = {number: f"T_{i}" for i, number in enumerate(used)}

    def _tiling(self, number: int) -> Tiling:
        template = self._atlas.templates[number]
        longer = sorted((p for p in template.obstructions if len(p) > 2), key=len)
        return Tiling(
            self._names[number],
            tuple(map(letter, range(template.colours))),
            tuple(map(tuple, template.quadrants())),
            tuple(tuple((entry % 16 + 1, entry // 16, False) for entry in p) for p in longer),
            full=True,
        )

    def _factors(self, parts: Sequence[Part]) -> list[Factor]:
        return [Factor(self._names[part.template], part.sources) for part in parts]

    def _inherited(self, number: int, parents: Sequence[int]) -> list[list[int]]:
        quadrants = self._atlas.templates[number].quadrants()
        return [[quadrants[a][b] for b in parents] for a in parents]

    def _plain_case(self, number: int, move: Move, case: found.Case, term: Operand) -> Case:
        opening = f"It is in ${letter(case.colour)}$." if move.placement.colours[1:] else ""
        pieces = Pieces(
            [f"{letter(parent)}_{words.COMPASS[where]}" for parent, where in case.pieces],
            [row[:-1] for row in self._atlas.layout(number, case).quadrants[:-1]],
            self._inherited(number, [piece.parent for piece in case.pieces]),
            [[piece.quadrant for piece in case.pieces]],
        )
        return words.placed(opening, term, pieces, self._factors(case.parts))

    def _symmetric_case(self, number: int, move: Move, outcome: Outcome, term: Operand) -> Case:
        colour, side, (regions, rest), parts = outcome
        home = f"is in ${letter(colour)}$ and " if move.placement.colours[1:] else ""
        points = [[region.first for region in regions]]
        if side is not None:
            points.append([*(region.second for region in regions), RIGHT + ABOVE - side])
        step = mirror_rules.simplify(rest, self._atlas.completer) if regions else None
        inferred = step.template if isinstance(step, mirror_rules.Split) else rest
        pieces = Pieces(
            list(map(_region_name, regions)),
            inferred.template.quadrants(),
            self._inherited(number, [region.parent for region in regions]),
            points,
        )
        return words.placed(f"It {home}{_IMAGES[side]}.", term, pieces, self._factors(parts))

    def _cases(self, weighting: Weighting, move: Move, catalysts: int) -> Iterator[Case]:
        number, outcomes = weighting.template, []
        if isinstance(self._atlas, MirrorAtlas) and number in self._symmetric:
            outcomes = list(self._atlas.outcomes(number, move.placement))
        numbered = enumerate(move.cases or ())
        for i, case in sorted(numbered, key=lambda item: (item[1].colour, len(item[1].pieces))):
            if not (terms := self._terms_of(weighting, case)):
                continue  # it has too few entries for the cuts
            term = writing.summed(terms, name, catalysts)
            if outcomes:
                yield self._symmetric_case(number, move, outcomes[i], term)
            else:
                yield self._plain_case(number, move, case, term)

    def _counted(self, weighting: Weighting, catalysts: int) -> str:
        """Say what the series of a weighting counts."""
        tiling, cuts = self._names[weighting.template], list(_cuts(weighting, catalysts))
        members = f"the members of ${tiling}$"
        if symmetric := self._symmetric.get(weighting.template):
            pairs = ((a, b) for a, b in enumerate(symmetric.mirror) if a < b)
            swaps = words.listed([f"${letter(a)}$ with ${letter(b)}$" for a, b in pairs])
            members = f"the symmetric members of ${tiling}$"
            members += f" (the diagonal exchanges {swaps})" if swaps else ""
        elif self._symmetric:
            members += ", each with its mirror image"
        return f"{members}, with {words.listed(cuts)}." if cuts else f"{members}."

    def _step(self, unknown: int, weighting: Weighting, is_first: bool) -> Step:
        choice, catalysts = self._choices[weighting], self._system[unknown].catalysts
        said = [f"${name(unknown)}$ counts {self._counted(weighting, catalysts)}"]
        said += keys.marked(weighting)
        cases: tuple[Case, ...] = ()
        if isinstance(choice, Move):
            every = self._atlas.templates[weighting.template].colours
            said.append(f"Take out {words.entry(*choice.placement, every)}.")
            cases = tuple(self._cases(weighting, choice, catalysts))
        else:
            said.append("It is a coefficient of a series with more catalytic variables.")
        return Step(
            Prose(" ".join(said)),
            writing.equation(self._system, unknown, name),
            tiling=self._tiling(weighting.template) if is_first else None,
            cases=cases,
        )

    def steps(self) -> tuple[Step, ...]:
        """Return some steps that explain the words, and one for each weighting."""
        equations, told = [], set[int]()
        for unknown, weighting in enumerate(self._choices):
            equations.append(self._step(unknown, weighting, weighting.template not in told))
            told.add(weighting.template)
        key = keys.paragraphs(self._choices, bool(self._symmetric))
        return *(Step(Prose(text)) for text in key), *equations
