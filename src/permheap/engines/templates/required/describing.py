"""A specification in words: each template, and for each weighting its move and its equation."""

from collections.abc import Iterator

from permheap.engines.templates import words
from permheap.engines.templates.required.atlas import Atlas, Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.patterns import colours_of, show
from permheap.engines.templates.required.template import Template
from permheap.engines.templates.required.weights import CATALYST, Weighting
from permheap.engines.templates.words import letter, name
from permheap.results.proof import Step
from permheap.series.rules import written
from permheap.series.systems import writing
from permheap.verify.shared.equations import System

_KEY = (
    "A filling of a template is a coloured permutation that uses every colour and avoids the "
    "listed patterns. A colour with m entries and j segments counts C(m - 1, j - 1) times, and one "
    "with a catalytic variable u counts (1 + u)^(m - 1) times. After an entry is placed, the "
    "colours break into quadrants around it, and the pieces are split and fused."
)


def _template(template: Template) -> str:
    ordered = sorted(template.obstructions, key=lambda p: (len(p), p))
    shown = ((frozenset(colours_of(p) if len(p) == 2 else ()), show(p)) for p in ordered)
    return words.template(template.quadrants(), shown)


def _weights(weighting: Weighting, catalysts: int) -> Iterator[str]:
    marked = 0
    for colour, weight in enumerate(weighting.weights):
        if weight == CATALYST:
            marked = min(marked + 1, catalysts)
            yield f"the variable {written(writing.catalyst(marked, catalysts))} on {letter(colour)}"
        elif weight > 1:
            yield f"{weight} segments in {letter(colour)}"


def _move(choice: Choice) -> str:
    if isinstance(choice, Move):
        return f"Place {words.entry(*choice.placement)}."
    return "Read it off a series with more catalytic variables."


def describe(atlas: Atlas, choices: dict[Weighting, Choice], system: System) -> tuple[Step, ...]:
    """Return a step that explains the words, and one for each weighting."""
    used = dict.fromkeys(weighting.template for weighting in choices)
    labels = {number: f"T{i}" for i, number in enumerate(used)}
    key = _KEY
    if any(equation.catalysts for equation in system):
        key += words.DIFFERENCES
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
        steps.append(Step(f"{text} {_move(choice)}", rule))
    return tuple(steps)
