"""The steps of a derivation as plain text, and as JSON."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

from permheap.render import terminal
from permheap.render.explaining import grids
from permheap.render.explaining.grids import ACROSS, UP, Grid
from permheap.render.explaining.scenes import drawn_heaps
from permheap.results.proof import Step
from permheap.results.tilings import Case
from permheap.series import formula
from permheap.series.formula import PLAIN
from permheap.series.rules import written

_WIDTH, _TERM_WIDTH = 96, 28
_ACROSS, _UP = 6, 2  # characters for one column, and lines for one row
_SLOPES = {0: "", 1: " /", -1: " \\"}


def _wrapped(text: str, first: str) -> list[str]:
    """Fill lines after the start of the first. A permutation or a formula may stick out."""
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _boxes(grid: Grid) -> list[str]:
    """Return the cells as boxes. A slanted line is in a monotone one, and dots where none is."""
    canvas = [["."] * (_ACROSS * grid.size(ACROSS) + 1) for _ in range(_UP * grid.size(UP) + 1)]
    for cell, (columns, rows) in enumerate(zip(*grid.spans)):
        left, right = _ACROSS * columns.start, _ACROSS * columns.stop
        bottom, top = _UP * rows.start, _UP * rows.stop
        for y in range(bottom, top + 1):
            side, inside = "+-" if y in (bottom, top) else "| "
            line = side + inside * (right - left - 1) + side
            for x, char in enumerate(line, left):
                canvas[y][x] = "+" if canvas[y][x] == "+" else char
        label = grid.tiling.cells[cell] + _SLOPES[grid.slope(cell)]
        canvas[top - 1][left + 1 : right] = label.center(right - left - 1)
    return ["".join(row) for row in reversed(canvas)]


def _tiling_lines(grid: Grid, indent: str) -> list[str]:
    if grid.has_overlap():
        lines = _wrapped(grids.layout_in_words(grid), indent)
    else:
        name = f"{grid.tiling.name}  "
        boxes = _boxes(grid)
        lines = [indent + (name if i == 1 else " " * len(name)) + b for i, b in enumerate(boxes)]
    return lines + _wrapped(grids.obstructions_in_words(grid), indent)


def _case_lines(cases: Sequence[Case], indent: str) -> Iterator[str]:
    terms = [written(case.term) for case in cases]
    width = max((len(term) for term in terms if len(term) <= _TERM_WIDTH), default=0) + 2
    for term, case in zip(terms, cases):
        if len(term) > _TERM_WIDTH:
            yield indent + term
            term = ""
        yield from _wrapped(case.text, indent + term.ljust(width))


def _formulas(step: Step) -> Iterator[str]:
    if step.rule:
        yield step.rule
    for name, series in step.results:
        if expression := formula.expression(series, PLAIN):
            yield f"{name} = {expression}"


def lines(steps: Sequence[Step]) -> Iterator[str]:
    """Yield each step after an empty line: its sentence, its picture, its cases and its rule."""
    for number, step in enumerate(steps, 1):
        indent = " " * len(f"{number}. ")
        yield ""
        yield from _wrapped(step.text, f"{number}. ")
        if step.tiling:
            yield from _tiling_lines(Grid.of(step.tiling), indent)
        for layout in drawn_heaps(step):
            yield f"{indent}{layout.heap.permutation}:"
            yield textwrap.indent(terminal.to_text(layout), indent)
        if step.cases:
            yield f"{indent}{'Cases' if step.cases[1:] else 'One case'}:"
            yield from _case_lines(step.cases, indent + "  ")
        yield from (indent + text for text in _formulas(step))


def sentences(steps: Sequence[Step]) -> Iterator[str]:
    """Yield the steps one line at a time and without pictures, for the comments of a file."""
    for step in steps:
        yield step.text
        if step.tiling:
            grid = Grid.of(step.tiling)
            yield f"{grids.layout_in_words(grid)} {grids.obstructions_in_words(grid)}"
        yield from (f"Case {written(case.term)}: {case.text}" for case in step.cases)
        yield from filter(None, [step.rule])


def step_json(step: Step) -> dict[str, Any]:
    """Return one item of the key ``derivation``."""
    return {
        "text": step.text,
        "rule": step.rule,
        "series": {name: formula.expression(series) for name, series in step.results},
        "tiling": step.tiling and grids.grid_json(Grid.of(step.tiling)),
        "cases": [{"text": case.text, "term": written(case.term)} for case in step.cases],
    }
