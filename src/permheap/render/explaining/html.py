"""The steps of a derivation as HTML, with MathML and SVG inside it."""

from collections.abc import Iterator, Sequence
from functools import partial

from permheap.render import svg, typesetting
from permheap.render.explaining import grids, scenes
from permheap.render.mathml import html_display, html_formula, html_prose
from permheap.results.proof import Step
from permheap.results.tilings import Case, Tiling
from permheap.series.rules import written

# Styles are inline, so that a notebook shows the list as a page does.
_CARDS = "display: flex; flex-wrap: wrap; gap: 0.6em; margin: 0.6em 0"
_CARD = (
    "flex: 0 1 min-content; min-width: 10.5em; margin: 0; padding: 0.5em; text-align: center; "
    "border: 1px solid #8886; border-radius: 6px"
)
_SMALL = "font-size: 0.85em"


def _card(case: Case) -> str:
    picture = ""
    if case.pieces:
        picture = svg.element(scenes.case_scene(case, case.pieces), "The pieces of this case")
    term = html_formula(partial(written, case.term))
    return (
        f'<figure style="{_CARD}">{picture}<div>{term}</div>'
        f'<figcaption style="{_SMALL}">{html_prose(case.text)}</figcaption></figure>'
    )


def _listed(tiling: Tiling) -> str:
    words = grids.obstructions_in_words(grids.Grid.of(tiling))
    return f'<p style="{_SMALL}">{html_prose(words)}</p>'


def step_lines(step: Step, equals: str = "=") -> Iterator[str]:
    """Yield one step: its sentence, its picture, its cases and its rule."""
    yield f"<p>{html_prose(step.text)}</p>"
    for scene, title in scenes.step_scenes(step):
        yield f'<div style="overflow-x: auto">{svg.element(scene, title)}</div>'
    if step.tiling:
        yield _listed(step.tiling)
    if len(step.cases) == 1 and not step.cases[0].pieces:
        yield f"<p>{html_prose(step.cases[0].text)}</p>"
    elif step.cases:
        yield from (f'<div style="{_CARDS}">', *map(_card, step.cases), "</div>")
    yield from html_display(partial(typesetting.step_formula, step, equals))


def lines(steps: Sequence[Step], equals: str = "=") -> Iterator[str]:
    """Yield the list. A series that a step finds stands after ``equals``."""
    yield "<ol>"
    for step in steps:
        yield from ("<li>", *step_lines(step, equals), "</li>")
    yield "</ol>"
