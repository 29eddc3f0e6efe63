"""A specification in words: each template, and for each weighting its move and its equation."""

from collections.abc import Iterator

from permheap.engines.templates import words
from permheap.engines.templates.required.atlas import Atlas, Move
from permheap.engines.templates.required.closing import Choice
from permheap.engines.templates.required.marks import Cycles, Mark, Records, Strips
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas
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
_OF_INVOLUTIONS = (
    " In a symmetric template, only the fillings that are their own image in the diagonal count, "
    "and an entry is placed together with its image. In any other, each entry stands for two."
)
_OF_MARKS = {
    Records: " A record is one of the filling itself, of the kind that is counted.",
    Strips: " A step is a descent or an ascent, whichever is counted. It lies inside one strip: a "
    "set of colours, such as a+b, whose entries are next to each other.",
    Cycles: " Each cycle that is placed adds to the statistic.",
}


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


def _counted(mark: Mark) -> str:
    """Say what a variable marks in one weighting."""
    if isinstance(mark, Records):
        counted = [colour for colour, is_counted in enumerate(mark.counted) if is_counted]
        return f"the records in {words.letters(counted)}" if counted else "nothing"
    if isinstance(mark, Cycles):
        return ""
    strips: dict[int, list[int]] = {}
    for colour, place in enumerate(mark.places):
        strips.setdefault(place.strip, []).append(colour)
    parts = [
        f"in {'each segment of ' * mark.places[colours[0]].walled}{'+'.join(map(letter, colours))}"
        for colours in strips.values()
    ]
    for colour, place in enumerate(mark.places):
        ends = ("starts", place.first), ("ends", place.last)
        parts += [f"{k} more if {letter(colour)} {end} its strip" for end, k in ends if k]
    return f"the steps {', '.join(parts)}"


def _marks(weighting: Weighting) -> Iterator[str]:
    for variable, mark in zip(writing.MARKS, weighting.marks):
        if counted := _counted(mark):
            yield f" {written(variable)} marks {counted}."


def _mirror(atlas: Atlas, number: int) -> str:
    if not isinstance(atlas, MirrorAtlas):
        return ""
    if number not in atlas.symmetric:
        return "; it stands for itself and its image"
    pairs = [(a, b) for a, b in enumerate(atlas.symmetric[number].mirror) if a < b]
    images = "".join(f", with {letter(b)} the image of {letter(a)}" for a, b in pairs)
    return f"; it is symmetric{images}"


def _keys(atlas: Atlas, start: Weighting, system: System) -> Iterator[str]:
    yield _KEY
    if any(equation.catalysts for equation in system):
        yield words.DIFFERENCES
    if isinstance(atlas, MirrorAtlas):
        yield _OF_INVOLUTIONS
    yield from dict.fromkeys(_OF_MARKS[type(mark)] for mark in start.marks)


def _move(choice: Choice) -> str:
    if isinstance(choice, Move):
        return f"Place {words.entry(*choice.placement)}."
    return "Read it off a series with more catalytic variables."


def describe(atlas: Atlas, choices: dict[Weighting, Choice], system: System) -> tuple[Step, ...]:
    """Return a step that explains the words, and one for each weighting."""
    used = dict.fromkeys(weighting.template for weighting in choices)
    labels = {number: f"T{i}" for i, number in enumerate(used)}
    steps = [Step("".join(_keys(atlas, next(iter(choices)), system)))]
    for unknown, (weighting, choice) in enumerate(choices.items()):
        label = labels[weighting.template]
        weights = " and ".join(_weights(weighting, system[unknown].catalysts))
        text = f"{name(unknown)} counts the fillings of {label}"
        text += f", with {weights}." if weights else "."
        if weighting.template in used:
            template = _template(atlas.templates[weighting.template])
            text += f" {label} {template}{_mirror(atlas, weighting.template)}."
            del used[weighting.template]
        text += "".join(_marks(weighting))
        rule = writing.equation(system, unknown, name)
        steps.append(Step(f"{text} {_move(choice)}", rule))
    return tuple(steps)
