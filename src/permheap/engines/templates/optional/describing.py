"""A specification in words: each template, and for each weighting its move and its equation."""

from array import array
from functools import lru_cache
from itertools import product

from permheap.engines.templates import words
from permheap.engines.templates.optional.equations import Choice, Weighting
from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    COMPLEMENT,
    CUT,
    HINGE,
    INVERSE,
    PLACE,
    REVERSE,
    UNION,
    Known,
    Origin,
)
from permheap.engines.templates.optional.readable.patterns import decoded, encoded, pair
from permheap.engines.templates.words import letter, letters
from permheap.results.proof import Step
from permheap.series.rules import written
from permheap.series.systems import writing
from permheap.verify.shared.equations import NO_HINGE, System

_KEY = (
    "A filling of a template is a coloured permutation that avoids the listed patterns; a colour "
    "may be empty. Each series counts the nonempty fillings. What a move leaves is split into "
    "independent parts, and each is named up to symmetry."
)
_BARS = (
    " In a colour with the catalytic variable u, each entry may have a bar before it, which weighs "
    "u. A pattern with | needs a bar since its last entry of that colour."
)
_HINGES = (
    " H(A(h), B(h), u) is the sum over d of ((1 + u)/x)^d [z^d](1 + A) [z^d](1 + B), less 1, where "
    "h = z - 1."
)
_RECORDS = (
    " In T0, any of a member's records may have a second colour, and then weigh 1 + u. So a member "
    "with k records counts (2 + u)^k times, and u is q - 2."
)
_TURNS = {REVERSE: "reverse", COMPLEMENT: "complement", INVERSE: "inverse"}


@lru_cache(1 << 16)
def _pattern(code: int) -> str:
    return " ".join(f"{'|' * bar}{value + 1}{letter(c)}" for c, value, bar in decoded(code))


def _template(known: Known) -> str:
    (_, *rows), every = array("q", known.text), range(known.colours)
    quadrants = [[rows[a] >> 4 * b & 15 for b in every] for a in every]
    pairs = [
        (frozenset((a, b)), _pattern(encoded(pair(a, b, rises))))
        for a, b, rises in product(every, every, (True, False))
        if not quadrants[a][b] >> 1 + 2 * rises & 1
        and quadrants[a][b] * (a != b) not in words.WHERE
    ]
    longer = [(frozenset[int](), _pattern(code)) for code in rows[known.colours :]]
    return words.template(quadrants, pairs + longer)


def _move(choice: Choice, labels: dict[Known, str]) -> str:
    if isinstance(choice, Origin):
        entry = words.entry(choice.move.colours, choice.move.axis, choice.move.last)
        return f"It arises on placing {entry} in {labels[choice.template]}: solve for it there."
    if choice.kind == PLACE:
        return f"Place {words.entry(choice.colours, choice.axis, choice.last)}."
    if choice.kind in (CUT, BARRED_CUT):
        bars = ", with a bar where each gives way to the next" if choice.kind == BARRED_CUT else ""
        return f"Merge {letters(choice.colours)} into one colour{bars}."
    if choice.kind == HINGE:
        return f"Its two sides meet only in the monotone colour {letters(choice.colours)}."
    if choice.kind == UNION:
        first, *rivals = (f"({_pattern(code)})" for code in array("q", choice.rivals))
        return f"A filling avoids {first}, or it avoids {', '.join(rivals)}, or both."
    return f"There are no bars in {letters(choice.plain)}."


def _key(turn: int, system: System) -> str:
    text = _KEY
    if any(equation.catalysts for equation in system):
        text += _BARS + words.DIFFERENCES
    if any(term.hinge != NO_HINGE for equation in system for term in equation.terms):
        text += _HINGES
    if system[0].catalysts:
        text += _RECORDS
    if turn:
        text += f" T0 is the class under {'-'.join(w for bit, w in _TURNS.items() if turn & bit)}."
    return text


def describe(turn: int, choices: dict[Weighting, Choice], system: System) -> tuple[Step, ...]:
    """Return a step that explains the words, and one for each weighting."""
    untold = dict.fromkeys(weighting.template for weighting in choices)
    labels = {template: f"T{i}" for i, template in enumerate(untold)}
    steps = [Step(_key(turn, system))]
    for unknown, ((template, weights), choice) in enumerate(choices.items()):
        count = max(weights)
        variables = " and ".join(
            f"the variable {written(writing.catalyst(i, count))} on "
            + letters(colour for colour, weight in enumerate(weights) if weight == i)
            for i in range(1, count + 1)
        )
        text = f"{words.name(unknown)} counts the fillings of {labels[template]}"
        text += f", with {variables}." if variables else "."
        if template in untold:
            text += f" {labels[template]} {_template(template)}."
            del untold[template]
        rule = writing.equation(system, unknown, words.name)
        steps.append(Step(f"{text} {_move(choice, labels)}", rule))
    return tuple(steps)
