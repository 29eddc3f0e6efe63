"""The pictures of a step: a tiling with its obstructions, the pieces of a case, and heaps."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from permheap.objects.heap import Heap
from permheap.render import scene
from permheap.render.explaining.grids import ACROSS, AXES, UP, Grid, is_local
from permheap.render.layout import Layout
from permheap.render.mathematics import Run
from permheap.render.scene import BLUE, INK, ORANGE, PAPER, SHADE, XY, Dot, Label, Scene
from permheap.results.proof import Step
from permheap.results.tilings import POINT, Case, Gridded, Tiling

_WIDEST = 17.5  # units, which about fit the text block of an article
_CELL, _PIECE, _THIN = 1.15, 1.25, 0.4  # the side of a cell, of a piece, and of a placed entry
_APART, _DOT, _GAP = 0.19, 0.07, 0.3  # for the entries of an obstruction, and between pictures
_MOST_DRAWN = 36  # obstructions of one tiling; the words list them all
_MOST_HEAPS, _LARGEST_HEAP = 4, 30
_MUTED = "6b6b6b"
_TINTS = "d6e4f7", scene.PALE_ORANGE, "dcefd8", "eadcf3", "f7f0c6"


def _name(at: XY, name: str, colour: str = INK) -> Label:
    letter, _, index = name.partition("_")
    return Label(at, name, colour=colour, runs=(Run(letter, 0), Run(index, -1))[: 1 + bool(index)])


def _twins(grid: Grid, cell: int) -> list[int]:
    """Return the cells that have the same rectangle as this one."""
    boxes = list(zip(*grid.spans))
    return [other for other, box in enumerate(boxes) if box == boxes[cell]]


def _widths(grid: Grid, cells: Sequence[int], side: float) -> list[list[float]]:
    """Return the columns and the rows. One that none of these cells meets is thin."""

    def width(axis: int, strip: int) -> float:
        inside = (cell for cell in cells if strip in grid.spans[axis][cell])
        crowds = (len(_twins(grid, cell)) if axis == ACROSS else 1 for cell in inside)
        return side * max(crowds, default=0) or _THIN

    return [[width(axis, strip) for strip in range(grid.size(axis))] for axis in AXES]


class _Frame(NamedTuple):
    """A grid with a place for each of its lines."""

    grid: Grid
    lines: Sequence[Sequence[float]]

    @classmethod
    def of(cls, grid: Grid, widths: Sequence[Sequence[float]]) -> "_Frame":
        return cls(grid, [list(accumulate(each, initial=0.0)) for each in widths])

    def corners(self, cell: int) -> tuple[XY, XY]:
        (xs, ys), (columns, rows) = self.lines, (spans[cell] for spans in self.grid.spans)
        return (xs[columns.start], ys[rows.start]), (xs[columns.stop], ys[rows.stop])

    def middle(self, cell: int) -> XY:
        """Return the place for a cell's name. Those of cells that coincide stand side by side."""
        (left, bottom), (right, top) = self.corners(cell)
        twins = _twins(self.grid, cell)
        return left + (right - left) * (twins.index(cell) + 0.5) / len(twins), (bottom + top) / 2

    def drawn(self, fills: dict[int, str]) -> Scene:
        """Return these cells. As in a mesh pattern, a shaded part holds no entry."""
        corner = self.lines[ACROSS][-1], self.lines[UP][-1]
        whole = Scene(0, 0, *corner)
        whole.box((0, 0), corner, SHADE)
        for cell, fill in fills.items():
            whole.box(*self.corners(cell), fill)
        for cell in fills:
            whole.outline(*self.corners(cell), INK, 0.025)
        return whole


def _grid_scene(grid: Grid) -> Scene:
    every = range(len(grid.tiling.cells))
    frame = _Frame.of(grid, _widths(grid, every, _CELL))
    whole = frame.drawn(dict.fromkeys(every, PAPER))
    for cell, name in enumerate(grid.tiling.cells):
        (x, y), slope = frame.middle(cell), grid.slope(cell)
        if slope:
            whole.line([(x - 0.4, y - 0.4 * slope), (x + 0.4, y + 0.4 * slope)], BLUE, 0.05)
            x, y = x - 0.26 * slope, y + 0.26
        whole.graphics.append(_name((x, y), name))
    return whole


def _strips(grid: Grid, pattern: Gridded, axis: int) -> list[int]:
    """Return a column for each entry of an obstruction from the left, or a row from below."""
    entries = pattern if axis == ACROSS else sorted(pattern)
    return list(accumulate((grid.spans[axis][cell].start for _, cell, _ in entries), max))


def _obstruction_scene(grid: Grid, pattern: Gridded) -> Scene:
    """Return a small copy of the grid, in which each strip is as wide as its entries need."""
    strips = [_strips(grid, pattern, axis) for axis in AXES]
    widths = [
        [_APART * (1.2 + strips[axis].count(k)) for k in range(grid.size(axis))] for axis in AXES
    ]
    frame = _Frame.of(grid, widths)
    xs, ys = (
        [lines[k] + _APART * (1.1 + own[:i].count(k)) for i, k in enumerate(own)]
        for own, lines in zip(strips, frame.lines)
    )
    whole = frame.drawn(dict.fromkeys(range(len(grid.tiling.cells)), PAPER))
    points = [(x, ys[value - 1]) for x, (value, _, _) in zip(xs, pattern)]
    whole.line(points, ORANGE, 0.025)
    for (x, y), (_, cell, bar) in zip(points, pattern):
        if bar:
            (_, bottom), (_, top) = frame.corners(cell)
            whole.line([(x - _APART / 2, bottom), (x - _APART / 2, top)], BLUE, 0.04)
        whole.graphics.append(Dot((x, y), _DOT, ORANGE))
    if grid.has_overlap():  # a place does not tell the cell, so each is named below
        names = "".join(grid.tiling.cells[cell] for _, cell, _ in pattern)
        whole.graphics.append(Label((whole.width / 2, -0.3), names, runs=(Run(names, 0),)))
        whole.bottom -= 0.55
    return whole


def _words(label: Label, width: float) -> Scene:
    return Scene(-width / 2, -0.3, width / 2, 0.3, [label])


def _flowed(panels: Sequence[Scene]) -> Scene:
    """Return panels in lines, as words are set."""
    rows: list[list[Scene]] = [[]]
    for panel in panels:
        if rows[-1] and sum(each.width + _GAP for each in rows[-1]) + panel.width > _WIDEST:
            rows.append([])
        rows[-1].append(panel)
    return scene.stacked(rows, _GAP, margin=0.1)


def tiling_scene(tiling: Tiling) -> Scene:
    """Return a tiling, and its obstructions. A monotone cell has a slanted line instead."""
    grid = Grid.of(tiling)
    shown = [p for p in grid.obstructions() if not (len(p) == 2 and _is_slope(grid, p))]
    panels = [_words(_name((0, 0), tiling.name), 0.9), _grid_scene(grid)]
    if shown:
        panels.append(_words(Label((0, 0), "avoids"), 1.5))
    panels += [_obstruction_scene(grid, pattern) for pattern in shown[:_MOST_DRAWN]]
    if shown[_MOST_DRAWN:]:
        panels.append(_words(Label((0, 0), f"and {len(shown) - _MOST_DRAWN:,} more"), 3))
    return _flowed(panels)


def _is_slope(grid: Grid, pair: Gridded) -> bool:
    return is_local(pair) and not pair[1][2] and bool(grid.slope(pair[0][1]))


def case_scene(case: Case, pieces: Tiling) -> Scene:
    """Return the placed entry, and each piece with the tiling that it is part of."""
    grid = Grid.of(pieces)
    named = [cell for cell, name in enumerate(pieces.cells) if name != POINT]
    frame = _Frame.of(grid, _widths(grid, named, _PIECE))
    homes, fills = {}, dict.fromkeys(named, PAPER)
    for number, (tiling, cells) in enumerate(case.factors):
        homes.update(dict.fromkeys(cells, tiling))
        fills.update(dict.fromkeys(cells, _TINTS[number % len(_TINTS)]))
    whole = frame.drawn(fills)
    for cell, name in enumerate(pieces.cells):
        x, y = frame.middle(cell)
        if name == POINT:
            whole.graphics.append(Dot((x, y), 0.12, INK))
        elif cell in homes:
            whole.graphics += [_name((x, y + 0.3), name), _name((x, y - 0.27), homes[cell], BLUE)]
        else:  # the mirror image of another piece
            whole.graphics.append(_name((x, y), name, _MUTED))
    return _flowed([whole])


def drawn_heaps(step: Step) -> list[Layout]:
    """Return the heaps of a step, unless they are too many or too large for a page."""
    fits = len(step.heaps) <= _MOST_HEAPS and all(len(w) <= _LARGEST_HEAP for w in step.heaps)
    return [Layout(Heap(w)) for w in step.heaps if fits]


def step_scenes(step: Step) -> Iterator[tuple[Scene, str]]:
    """Yield the picture that follows the sentence of a step, with its title, if it has one."""
    if step.tiling:
        yield tiling_scene(step.tiling), f"The tiling {step.tiling.name}"
    if layouts := drawn_heaps(step):
        panels = list(map(scene.heap_scene, layouts))
        for panel, layout in zip(panels, layouts):
            panel.caption(str(layout.heap.permutation))
        yield _flowed(panels), "The heaps of the patterns"
