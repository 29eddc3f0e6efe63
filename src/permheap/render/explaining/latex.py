"""The steps of a derivation as a LaTeX list. Its pictures need ``tikz``."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from permheap.render import tikz, typesetting
from permheap.render.explaining import grids, scenes
from permheap.render.scene import Scene
from permheap.render.typesetting import latex_display, latex_prose
from permheap.results.proof import Step
from permheap.results.tilings import Case
from permheap.series.rules import written

# In points: a unit, the room inside a list in an article, and the narrowest box for a case.
_UNIT, _WIDE, _HIGH, _CASE = 20.0, 315.0, 440.0, 73.0
_CASE_SCALE = 0.8


def _fitted(scene: Scene, scale: float = 1) -> Scene:
    unit = min(_UNIT * scale, _WIDE / scene.width, _HIGH / scene.height)
    return replace(scene, points_wide=unit * scene.width)


def _term(case: Case) -> str | None:
    return typesetting.formula(partial(written, case.term))


def _card(case: Case, picture: Scene) -> Iterator[str]:
    """Yield a case with its picture, in a box. Such boxes fill the lines as words do."""
    for_words = max(0.7 * len(case.text), 1.6 * len(written(case.term)))
    width = max(_CASE, picture.points_wide or 0, min(_WIDE / 2, for_words))
    yield rf"\begin{{minipage}}[t]{{{width + 1:.0f}pt}}\vspace{{4pt}}\centering"
    yield from tikz.environment(picture)
    yield rf"\par ${_term(case)}$ \par {{\scriptsize {latex_prose(case.text)}\par}}"
    yield r"\vspace{4pt}\end{minipage}\hspace{2pt}"


def _cases(cases: Sequence[Case]) -> Iterator[str]:
    for case in cases:
        if case.pieces:
            yield from _card(case, _fitted(scenes.case_scene(case, case.pieces), _CASE_SCALE))
        elif cases[1:]:
            yield rf"\par {latex_prose(case.text)} That gives ${_term(case)}$. \par"
        else:
            yield rf"\par {latex_prose(case.text)} \par"


def lines(steps: Sequence[Step], equals: str) -> Iterator[str]:
    """Yield the list. A series that a step finds stands after ``equals``."""
    yield r"\begin{enumerate}\raggedright"
    for step in steps:
        yield rf"\item {latex_prose(step.text)}"
        for scene, _ in scenes.step_scenes(step):
            yield r"\par\nopagebreak\smallskip"
            yield from tikz.environment(_fitted(scene))
            yield r"\par"
        if step.tiling:
            listed = grids.obstructions_in_words(grids.Grid.of(step.tiling))
            yield rf"{{\footnotesize {latex_prose(listed)}\par}}"
        yield from _cases(step.cases)
        yield from latex_display(partial(typesetting.step_formula, step, equals))
    yield r"\end{enumerate}"
