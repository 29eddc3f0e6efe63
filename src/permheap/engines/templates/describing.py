"""A specification in words: each template, and for each weighting its move and its equation."""

from collections.abc import Iterable, Iterator

from permheap.engines.templates.atlas import Atlas, Cut, Move, Origin
from permheap.engines.templates.closing import Choice
from permheap.engines.templates.patterns import letter, show
from permheap.engines.templates.placing import Placement
from permheap.engines.templates.template import Template
from permheap.engines.templates.weights import CATALYST, Weighting
from permheap.results.proof import Step
from permheap.series.rules import written
from permheap.series.systems import writing
from permheap.verify.shared.equations import System

_EXTREMES = ("leftmost", "rightmost"), ("lowest", "highest")
#: By the quadrants in which a second colour may lie, as seen from a first.
_WHERE = {
    0b0001: "below and left of",
    0b0010: "below and right of",
    0b0100: "above and left of",
    0b1000: "above and right of",
    0b0011: "below",
    0b1100: "above",
    0b0101: "left of",
    0b1010: "right of",
}
_REQUIRED = (
    "A filling of a template is a coloured permutation that uses every colour and avoids the "
    "listed patterns. A colour with m entries and j segments counts C(m - 1, j - 1) times, and one "
    "with a catalytic variable u counts (1 + u)^(m - 1) times. After an entry is placed, the "
    "colours break into quadrants around it, and the pieces are split and fused."
)
_OPTIONAL = (
    "A filling of a template is a nonempty coloured permutation that avoids the listed patterns. "
    "Each entry of a colour with the catalytic variable u counts 1 + u times. After an entry is "
    "placed, the colours break into quadrants around it, and the pieces are split."
)
_DIFFERENCES = " F([0, u]) is the divided difference (F(u) - F(0))/u, and F([u, u]) the derivative."


def name(unknown: int) -> str:
    """Return the name of a weighting's series."""
    return f"F_{unknown}"


def _letters(colours: Iterable[int]) -> str:
    return ", ".join(map(letter, colours))


def _template(template: Template) -> str:
    """Say where the colours lie, and list the obstructions which that does not explain."""
    quadrants, facts, explained = template.quadrants(), [], set()
    for b in range(template.colours):
        for a in range(b):
            if quadrants[a][b] in _WHERE:
                facts.append(f"{letter(b)} is {_WHERE[quadrants[a][b]]} {letter(a)}")
                explained.add(frozenset((a, b)))
    listed = [
        f"({show(p)})"
        for p in sorted(template.obstructions, key=lambda p: (len(p), p))
        if len(p) > 2 or frozenset(entry // 16 for entry in p) not in explained
    ]
    facts += [f"it avoids {', '.join(listed)}"] if listed else []
    plural = "s" if template.colours > 1 else ""
    return "; ".join([f"has the colour{plural} {_letters(range(template.colours))}", *facts])


def _weights(weighting: Weighting, catalysts: int) -> Iterator[str]:
    marked = 0
    for colour, weight in enumerate(weighting.weights):
        if weight == CATALYST:
            marked = min(marked + 1, catalysts)
            yield f"the variable {written(writing.catalyst(marked, catalysts))} on {letter(colour)}"
        elif weight > 1:
            yield f"{weight} segments in {letter(colour)}"


def _entry(placement: Placement) -> str:
    return f"the {_EXTREMES[placement.axis][placement.last]} entry of {_letters(placement.colours)}"


def _move(choice: Choice, labels: dict[int, str]) -> str:
    if isinstance(choice, Move):
        return f"Place {_entry(choice.placement)}."
    if isinstance(choice, Cut):
        return f"Fuse {' and '.join(f'{letter(a)} with {letter(b)}' for a, b in choice.pairs)}."
    if isinstance(choice, Origin):
        entry = _entry(choice.move.placement)
        return f"It arises on placing {entry} in {labels[choice.template]}: solve for it there."
    return "Read it off a series with more catalytic variables."


def describe(atlas: Atlas, choices: dict[Weighting, Choice], system: System) -> tuple[Step, ...]:
    """Return a step that explains the words, and one for each weighting."""
    used = dict.fromkeys(weighting.template for weighting in choices)
    labels = {number: f"T{i}" for i, number in enumerate(used)}
    key = _REQUIRED if atlas.completer else _OPTIONAL
    if any(equation.catalysts for equation in system):
        key += _DIFFERENCES
    steps = [Step(key)]
    for unknown, (weighting, choice) in enumerate(choices.items()):
        label = labels[weighting.template]
        weights = " and ".join(_weights(weighting, system[unknown].catalysts))
        text = f"{name(unknown)} counts the fillings of {label}"
        text += f", with {weights}." if weights else "."
        if weighting.template in used:
            text += f" {label} {_template(atlas.templates[weighting.template])}."
            del used[weighting.template]
        rule = writing.equation(system, unknown, name)
        steps.append(Step(f"{text} {_move(choice, labels)}", rule))
    return tuple(steps)
