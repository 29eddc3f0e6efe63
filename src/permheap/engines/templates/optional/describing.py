"""A specification for a person: each tiling, how it is taken apart, and the term of each case."""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from permheap.engines.templates import words
from permheap.engines.templates.optional import equations, keys, moves
from permheap.engines.templates.optional.equations import Choice, Weighting
from permheap.engines.templates.optional.moves import Known, Move, Origin, Part
from permheap.engines.templates.optional.readable.patterns import decoded, has_bars
from permheap.engines.templates.optional.readable.placing import Remainder, remainders
from permheap.engines.templates.optional.readable.template import Template
from permheap.engines.templates.words import Factor, Pieces, letter, letters, name
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.results.tilings import Case, Gridded, Tiling, gridded_text
from permheap.series.rules import Expression, Operand, Rule, total, written
from permheap.series.systems import writing
from permheap.verify.shared.equations import System, Use

_SIDES = "left", "right"


@lru_cache(1 << 16)
def _gridded(code: int) -> Gridded:
    return tuple((value + 1, colour, bar) for colour, value, bar in decoded(code))


def _cells(known: Known) -> tuple[str, ...]:
    return tuple(map(letter, range(known.colours)))


def _piece_name(piece: int) -> str:
    colour, quadrant = divmod(piece, 4)
    return f"{'B' if piece >= moves.BLOCK else letter(colour)}_{words.COMPASS[quadrant]}"


def _outline(known: Known) -> Template:
    """Return a template without the obstructions that cannot say where the pieces lie."""
    template = Template.of(known.text)
    kept = frozenset(p for p in template.obstructions if len(p) <= 3 or has_bars(p))
    return replace(template, obstructions=kept)


def _opening(move: Move, case: moves.Case, kept_sides: Sequence[int]) -> str:
    """Say which case of a placement this is."""
    said = [f"It is in ${letter(case.colour)}$."] if move.colours[1:] else []
    if case.sides:
        kept = [f"the {_SIDES[side]} side" for side in kept_sides]
        said.append(f"With {words.listed(kept)}." if kept else "With no side.")
    return " ".join(said)


def _rivals(known: Known, move: Move) -> tuple[str, str]:
    """Return the pattern of a union, and those that no member holds with it."""
    first, *rest = (gridded_text(_gridded(code), _cells(known)) for code in array("q", move.rivals))
    return first, "; ".join(rest)


def _sentence(known: Known, move: Move) -> str:
    """Say what a move does."""
    cells = letters(move.colours)
    if move.kind == moves.PLACE:
        return f"Take out {words.entry(move.colours, move.axis, move.last, known.colours)}."
    if move.kind in (moves.CUT, moves.BARRED_CUT):
        lines = "lines" if move.colours[2:] else "a line"
        return f"The cells {cells} fuse: they are one cell cut by {lines}, and a cut is a bar."
    if move.kind == moves.HINGE:
        return f"Two tilings meet only in the monotone cell {cells}."
    if move.kind == moves.UNION:
        first, rest = _rivals(known, move)
        return f"No member holds both {first} and one of these: {rest}."
    return f"No variable marks bars in {letters(move.plain)}, so no obstruction with one occurs."


class Description:
    """The tilings are numbered as the equations first name them."""

    def __init__(self, turn: int, choices: dict[Weighting, Choice], system: System) -> None:
        self._turn, self._choices, self._system = turn, choices, system
        self._numbers = {weighting: number for number, weighting in enumerate(choices)}
        used = dict.fromkeys(weighting.template for weighting in choices)
        self._names = {template: f"T_{i}" for i, template in enumerate(used)}

    def _tiling(self, known: Known) -> Tiling:
        (_, *rows), every = array("q", known.text), range(known.colours)
        quadrants = tuple(tuple(rows[a] >> 4 * b & 15 for b in every) for a in every)
        obstructions = tuple(map(_gridded, rows[known.colours :]))
        return Tiling(self._names[known], _cells(known), quadrants, obstructions)

    def _factor(self, part: Part, cells: Sequence[Sequence[int]], inverted: int = 0) -> Factor:
        turn = keys.turned(part.turn, inverted)
        return Factor(self._names[part.template], cells, f" {turn}" if turn else "")

    def _product(self, terms: equations.Terms, count: int, sign: int = 1) -> Operand:
        """Write the terms of a case as a product. It counts no empty member."""
        numbered = equations.numbered(terms[-1], self._numbers)
        factors = [writing.used(use, name, count) for use in numbered.uses]
        if numbered.power:
            outside = numbered._replace(uses=())
            return writing.product(outside, name, count, [1 + factor for factor in factors])
        value = Expression("*", tuple(1 + f for f in factors)) - 1 if factors[1:] else factors[0]
        return value if sign > 0 else -value

    def _whole_cells(
        self, known: Known, opening: str, term: Operand, move: Move, parts: Sequence[Part]
    ) -> Case:
        """Return a case in which no cell breaks."""
        is_cut = move.kind in (moves.CUT, moves.BARRED_CUT)
        inverted = move.axis if move.kind == moves.BARRED_CUT else 0
        fused = {4 * move.colours[0]: move.colours} if is_cut else {}
        factors = [
            self._factor(part, [fused.get(piece, [piece // 4]) for piece in part.names], inverted)
            for part in parts
        ]
        return Case(Prose(f"{opening} {words.forming(_cells(known), factors)}.".strip()), term)

    def _placed(
        self, opening: str, term: Operand, whole: Template, left: Remainder, parts: Sequence[Part]
    ) -> Case:
        kept = sorted(piece for part in parts for piece in part.names)
        parents = [left.own if piece >= moves.BLOCK else piece // 4 * 4 for piece in kept]
        pieces = Pieces(
            list(map(_piece_name, kept)),
            [[left.rest.allowed[a, b] for b in kept] for a in kept],
            [[whole.allowed[a, b] for b in parents] for a in parents],
            [[piece % 4 for piece in kept]],
        )
        factors = [self._factor(p, [[kept.index(piece)] for piece in p.names]) for p in parts]
        return words.placed(opening, term, pieces, factors)

    def _placement(self, known: Known, move: Move, weights: bytes, count: int) -> Iterator[Case]:
        empty, *others = move.cases
        if empty.parts:
            opening = f"There is no entry in {letters(move.colours, ' or ')}."
            term = self._product(equations.of_case(empty, weights, count), count)
            yield self._whole_cells(known, opening, term, move, empty.parts)
        whole, among = _outline(known), {4 * colour for colour in move.colours}
        for case, left in zip(others, remainders(whole, among, move.axis, move.last), strict=True):
            if terms := equations.of_case(case, weights, count):
                opening = _opening(move, case, [side % 4 for side in left.kept])
                yield self._placed(opening, self._product(terms, count), whole, left, case.parts)

    def _union(self, known: Known, move: Move, weights: bytes, count: int) -> Iterator[Case]:
        openings = "It avoids the first.", "It avoids all the others.", "It was counted twice."
        for case, opening, sign in zip(move.cases, openings, (1, 1, -1)):
            if case.parts:
                term = self._product(equations.of_case(case, weights, count), count, sign)
                yield self._whole_cells(known, opening, term, move, case.parts)

    def _undoing(self, origin: Origin, weights: bytes, count: int) -> tuple[str, Iterator[Case]]:
        known, move = origin.template, origin.move
        earlier = equations.earlier_weights(origin, weights)
        assert earlier is not None
        use = equations.whole_use(known, earlier)
        whole = writing.used(Use(self._numbers[use.unknown], use.points), name, count)
        entry = words.entry(move.colours, move.axis, move.last, known.colours)
        text = (
            f"It arises where {entry} is taken out of ${self._names[known]}$. So the cases below "
            f"add up to ${written(whole)}$, and that equation is read backwards."
        )
        return text, self._placement(known, move, earlier, count)

    def _step(self, unknown: int, weighting: Weighting, is_first: bool) -> Step:
        (known, weights), choice = weighting, self._choices[weighting]
        count = max(weights)
        if isinstance(choice, Move) and choice.kind in (moves.PLACE, moves.UNION):
            find = self._placement if choice.kind == moves.PLACE else self._union
            how, cases = _sentence(known, choice), tuple(find(known, choice, weights, count))
            left = writing.left_side(unknown, name, count)
            rule = Rule(left, total(case.term for case in cases))
        else:
            rule = writing.equation(self._system, unknown, name)
            if isinstance(choice, Origin):
                how, found = self._undoing(choice, weights, count)
                cases = tuple(found)
            else:
                how = _sentence(known, choice)
                parts = choice.cases[0].parts
                cases = (self._whole_cells(known, "", rule.right, choice, parts),)
        text = f"${name(unknown)}$ counts the nonempty members of ${self._names[known]}$"
        return Step(
            Prose(f"{text}{keys.marked(weights)}. {how}"),
            rule,
            tiling=self._tiling(known) if is_first else None,
            cases=cases,
        )

    def steps(self) -> tuple[Step, ...]:
        """Return some steps that explain the words, and one for each weighting."""
        steps = [Step(Prose(text)) for text in keys.paragraphs(self._turn, self._system)]
        told = set[Known]()
        for unknown, weighting in enumerate(self._choices):
            steps.append(self._step(unknown, weighting, weighting.template not in told))
            told.add(weighting.template)
        return tuple(steps)
