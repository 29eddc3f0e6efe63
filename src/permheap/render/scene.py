"""A picture as plain graphics, in lattice units with y upward. SVG and TikZ only transcribe it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from permheap.objects.perm import Perm
from permheap.render.layout import Layout
from permheap.render.mathematics import Run
from permheap.runtime.budget import ticking

XY = tuple[float, float]

# No two roles differ by hue alone, so a picture reads in greyscale.
INK, PAPER, GREY, FAINT, SHADE = "1a1a1a", "ffffff", "a8a8a8", "cfcfcf", "ececec"
BLUE, ORANGE, PALE_ORANGE = "2a5fa5", "d9541e", "fbdcc4"
RADIUS = 0.19
_BOUNCE = 0.32
_GAP = 1.2  # between panels
_CROWDED = 30  # entries of a plot


class Line(NamedTuple):
    """A path. Each piece is one point, or two control points and a point."""

    start: XY
    pieces: Sequence[tuple[XY, ...]]
    colour: str
    width: float
    fill: str | None = None


class Dot(NamedTuple):
    """A circle."""

    at: XY
    radius: float
    fill: str | None
    outline: str | None = None


class Label(NamedTuple):
    """Centred text. With a ``subscript`` it is a mathematical symbol.

    With ``runs`` it is made of those. A ``left`` one starts at its point.
    """

    at: XY
    text: str
    subscript: int | None = None
    tilde: bool = False
    colour: str = INK
    runs: tuple[Run, ...] = ()
    left: bool = False


Graphic = Line | Dot | Label


@dataclass
class Scene:
    """Graphics in the order in which they are painted, within a box."""

    left: float
    bottom: float
    right: float
    top: float
    graphics: list[Graphic] = field(default_factory=list)
    points_wide: float | None = None  # on the page, if that is chosen

    @property
    def width(self) -> float:
        """The width of the box."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """The height of the box."""
        return self.top - self.bottom

    def line(
        self, points: Sequence[XY], colour: str, width: float, fill: str | None = None
    ) -> None:
        """Add straight segments through the points."""
        self.graphics.append(Line(points[0], [(p,) for p in points[1:]], colour, width, fill))

    def box(self, low: XY, high: XY, fill: str) -> None:
        """Add a filled rectangle."""
        self.line([low, (high[0], low[1]), high, (low[0], high[1])], fill, 0, fill)

    def outline(self, low: XY, high: XY, colour: str, width: float) -> None:
        """Add the sides of a rectangle."""
        self.line([low, (high[0], low[1]), high, (low[0], high[1]), low], colour, width)

    def caption(self, text: str, runs: tuple[Run, ...] = ()) -> None:
        """Add a line of text below, widening the box if need be."""
        middle, half = (self.left + self.right) / 2, max(self.width / 2, 0.135 * len(text))
        self.graphics.append(Label((middle, self.bottom - 0.3), text, runs=runs))
        self.left, self.right, self.bottom = middle - half, middle + half, self.bottom - 0.7

    def moved(self, dx: float, dy: float) -> Iterator[Graphic]:
        """Yield the graphics, translated."""
        for graphic in ticking(self.graphics):
            if isinstance(graphic, Line):
                pieces = [tuple((x + dx, y + dy) for x, y in piece) for piece in graphic.pieces]
                yield graphic._replace(
                    start=(graphic.start[0] + dx, graphic.start[1] + dy), pieces=pieces
                )
            else:
                yield graphic._replace(at=(graphic.at[0] + dx, graphic.at[1] + dy))


def stacked(
    rows: Iterable[Sequence[Scene]], gap: float, margin: float, centred: bool = True
) -> Scene:
    """Return rows of panels from the top down, with a margin around the whole."""
    whole, y = Scene(-margin, 0, 0, margin), 0.0
    for row in rows:
        height, x = max(panel.height for panel in row), 0.0
        for panel in row:
            lift = (height - panel.height) / 2 if centred else 0
            whole.graphics += panel.moved(x - panel.left, y - height + lift - panel.bottom)
            x += panel.width + gap
        whole.right, whole.bottom = max(whole.right, x - gap + margin), y - height - margin
        y -= height + gap
    return whole


def arranged(panels: Sequence[Scene], per_row: int, centred: bool = True) -> Scene:
    """Return the panels in rows of one length."""
    rows = (panels[first : first + per_row] for first in range(0, len(panels), per_row))
    return stacked(rows, _GAP / 2, margin=0.3, centred=centred)


def _string(route: list[int], bounces: set[tuple[int, int]]) -> Line:
    """Follow a string upward, rounding each corner. It leans toward an omitted letter and back."""
    points: list[XY] = []
    for level, position in enumerate(route):
        points.append((position - 0.5, level - 0.5))
        for column, lean in ((position, _BOUNCE), (position - 1, -_BOUNCE)):
            if (column, level) in bounces:
                points.append((position - 0.5 + lean, level))
    points = [(points[0][0], -0.85), *points, (points[-1][0], points[-1][1] + 0.35)]
    pieces: list[tuple[XY, ...]] = []
    reaches = (0.24, 0.1) if bounces else (0.3, 0.1)
    for a, b, c in zip(points, points[1:], points[2:]):
        slopes = [(p[0] - b[0]) / (p[1] - b[1]) for p in (a, c)]
        if slopes[0] != slopes[1]:
            before, near = ((b[0] - slopes[0] * d, b[1] - d) for d in reaches)
            far, after = ((b[0] + slopes[1] * d, b[1] + d) for d in reversed(reaches))
            pieces += [(before,), (near, far, after)]
    return Line(points[0], [*pieces, (points[-1],)], BLUE, 0.05)


def _bracket(scene: Scene, first: int, last: int, y: float) -> None:
    left, right = first - 0.4, last + 0.4
    scene.line([(left, y + 0.15), (left, y), (right, y), (right, y + 0.15)], INK, 0.03)


def defect_mark(at: XY, reach: float) -> Line:
    """Return the lozenge that marks a defect."""
    x, y = at
    corners = [(x, y + reach), (x + reach, y), (x, y - reach), (x - reach, y)]
    return Line(corners[0], [(p,) for p in (*corners[1:], *corners[:2])], ORANGE, 0.05, PALE_ORANGE)


def _entries(scene: Scene, layout: Layout) -> None:
    for entry, at in enumerate(layout.heap.points):
        if entry in layout.defects:
            scene.graphics.append(defect_mark(at, 0.4))
        if entry in layout.highlighted:
            scene.graphics += [Dot(at, 0.31, PAPER, ORANGE), Dot(at, RADIUS, ORANGE)]
        else:
            fill = PAPER if entry in layout.dropped else GREY if layout.in_cluster(at[0]) else INK
            scene.graphics.append(Dot(at, RADIUS, fill, INK))
    scene.graphics += [Dot(at, RADIUS, GREY) for at in layout.diamonds]


def heap_scene(layout: Layout, strings: bool = False, colour: str = INK) -> Scene:
    """Return one heap, with its Hasse diagram or with its strings."""
    points, size, top = layout.heap.points, layout.size, layout.levels - 1
    margin = 1.55 if strings else 0.5
    scene = Scene(0.1, -margin, max(size, 2) - 0.1, top + margin)
    side, reach = (0.3, 0.85) if strings else (0.4, 0.5)
    for first, last in layout.clusters:
        scene.box((first - side, -reach), (last + side, top + reach), SHADE)
    for column in () if strings else range(1, size):
        scene.line([(column, -0.45), (column, top + 0.45)], FAINT, 0.015)
    for lower, upper in layout.heap.covers:
        if {lower, upper} <= layout.highlighted:
            scene.line([points[lower], points[upper]], PALE_ORANGE, 0.36)
    if strings:
        bounces = {points[entry] for entry in layout.dropped}
        for number, route in enumerate(ticking(layout.strings()), 1):
            ends = (route[0] - 0.5, -1.2), (route[-1] - 0.5, top + 1.2)
            scene.graphics.append(_string(route, bounces))
            scene.graphics += [Label(at, str(number), colour=BLUE) for at in ends]
    else:
        for lower, upper in layout.heap.covers:
            scene.line([points[lower], points[upper]], colour, 0.04)
    _entries(scene, layout)
    if colour != INK:
        scene.graphics += [Dot(at, RADIUS + 0.025, colour) for at in points]
    every = 1 if size <= 100 else 5
    scene.graphics += [Label((i, scene.bottom - 0.3), "s", i) for i in range(every, size, every)]
    scene.bottom -= 0.75
    if layout.window and layout.window[0] <= layout.window[1]:
        left, right, y = layout.window[0] - 0.4, layout.window[1] + 0.4, scene.top + 0.25
        scene.line([(left, y - 0.15), (left, y), (right, y), (right, y - 0.15)], ORANGE, 0.05)
        scene.top += 0.35
    overlapping = layout.interval_names == "ED"  # neighbours share a column, so they take turns
    for i, (first, last) in enumerate(layout.intervals):
        if first <= last:
            y = scene.bottom - 0.15 - 1.05 * (overlapping and i % 2)
            _bracket(scene, first, last, y)
            name = layout.interval_names[i % 2]
            scene.graphics.append(
                Label(((first + last) / 2, y - 0.5), name, (i + 1) // 2, not overlapping)
            )
    if layout.intervals:
        scene.bottom -= 1.05 * (1 + overlapping)
    return scene


def arrow_scene() -> Scene:
    """Return an arrow to stand between two heaps."""
    scene = Scene(0, -0.75, 1.2, 0)
    scene.line([(0, 0), (1.1, 0)], INK, 0.04)
    scene.line([(1.2, 0), (0.9, 0.12), (0.9, -0.12)], INK, 0, INK)
    return scene


def plot_scene(
    w: Perm, marked: frozenset[int] = frozenset(), dot: float = 1, grid: bool | None = None
) -> Scene:
    """Return the plot of w: positions across, values up. The ``marked`` values are highlighted.

    A large plot is as wide as one of size ``_CROWDED``, and unless asked has no grid.
    """
    size = max(len(w), 1)
    step = 0.75 * min(1, _CROWDED / size)
    side, radius = step * size, dot * max(RADIUS * step / 0.75, 0.06)
    margin, apart = (0.3, 1.75) if size >= 100 else (0, 0.75)  # for the labels
    scene = Scene(-0.8 - margin, -0.75, side + 0.1 + margin, side + 0.1)
    has_grid = size <= _CROWDED if grid is None else grid
    for i in range(size + 1) if has_grid else (0, size):
        colour, width = (INK, 0.03) if i in (0, size) else (FAINT, 0.015)
        scene.line([(i * step, 0), (i * step, side)], colour, width)
        scene.line([(0, i * step), (side, i * step)], colour, width)
    if has_grid:
        scene.line([(0, 0), (side, side)], FAINT, 0.03)
    round_numbers = (k * 10**e for e in range(9) for k in (1, 2, 5))
    every = next(number for number in round_numbers if number * step >= apart)
    for position, value in enumerate(w, 1):
        at = (position - 0.5) * step, (value - 0.5) * step
        ringed = [Dot(at, radius + 0.12, PAPER, ORANGE), Dot(at, radius, ORANGE)]
        scene.graphics += ringed if value in marked else [Dot(at, radius, INK)]
        if not position % every:
            places = (at[0], -0.4), (-0.4 - 0.15 * (size >= 100), at[0])
            scene.graphics += [Label(place, str(position)) for place in places]
    return scene


def mesh_scene(pattern: Sequence[int], shaded: Iterable[tuple[int, int]]) -> Scene:
    """Return a mesh pattern: a line through each entry on both axes, and the shaded boxes."""
    step = 0.75
    side = step * (len(pattern) + 1)
    scene = Scene(-0.1, -0.1, side + 0.1, side + 0.1)
    for column, row in sorted(shaded):
        scene.box((column * step, row * step), ((column + 1) * step, (row + 1) * step), FAINT)
    for i in range(1, len(pattern) + 1):
        scene.line([(i * step, 0), (i * step, side)], INK, 0.03)
        scene.line([(0, i * step), (side, i * step)], INK, 0.03)
    scene.graphics += [Dot((i * step, v * step), RADIUS, INK) for i, v in enumerate(pattern, 1)]
    return scene
