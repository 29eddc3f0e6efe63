"""Figures for a talk or a paper: several pictures in one, heat maps, and a style for them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from permheap.objects.perm import Perm, PermLike
from permheap.render import mathematics, scene
from permheap.render.drawing import MAX_CAPTION, MAX_PANELS, Drawing
from permheap.render.scene import INK, ORANGE, PAPER, Dot, Graphic, Label, Line, Scene
from permheap.runtime.bounds import whole_number
from permheap.runtime.budget import ticking
from permheap.runtime.errors import InputError
from permheap.runtime.public import public

_MOST_BINS, _SIDE = 100, 12.0  # of a heat map


@public
@dataclass(frozen=True)
class HeatMap(Drawing):
    """How many entries fall in each square of a plot. ``counts[row][column]`` is from below.

    The squares are equal, so an entry on the edge of one is shared.

    >>> from permheap import heat_map
    >>> heat_map(["12", "12", "21"]).counts
    ((2, 1), (1, 2))
    """

    counts: tuple[tuple[int | Fraction, ...], ...]
    samples: int

    def _title(self) -> str:
        return f"A heat map of {self.samples:,} permutations"

    def _scene(self) -> Scene:
        whole, step = Scene(-0.3, -0.3, _SIDE + 0.3, _SIDE + 0.3), _SIDE / len(self.counts)
        most = max(map(max, self.counts))
        for y, row in enumerate(self.counts):
            for x, count in ticking(enumerate(row)):
                if grey := round(32 * math.sqrt(count / most)):  # the root shows thin parts too
                    corners = (x * step, y * step), ((x + 1.02) * step, (y + 1.02) * step)
                    whole.box(*corners, f"{255 - 7 * grey:02x}" * 3)
        whole.outline((0, 0), (_SIDE, _SIDE), INK, 0.03)
        return whole


def _shares(size: int, bins: int) -> list[list[tuple[int, int]]]:
    """Return the bins that each place lies in, with its part in each, out of ``bins`` parts."""
    shares = []
    for start in range(0, size * bins, bins):
        first = start // size
        part = min(bins, (first + 1) * size - start)
        shares.append([(first, part), (first + 1, bins - part)] if part < bins else [(first, part)])
    return shares


def heat_map(permutations: Iterable[PermLike]) -> HeatMap:
    """Return the plots of many permutations of one size, laid over each other.

    >>> from permheap import Av, heat_map
    >>> heat_map(Av("132").samples(20, count=50, seed=1)).samples
    50
    """
    tally, shares, samples = Counter[tuple[int, int]](), list[list[tuple[int, int]]](), 0
    for w in map(Perm, ticking(permutations)):
        if not w or (samples and len(w) != len(shares)):
            raise InputError("a heat map is of nonempty permutations of one size")
        samples, bins = samples + 1, min(len(w), _MOST_BINS)
        shares = shares or _shares(len(w), bins)
        for across, value in zip(shares, ticking(w)):
            for (x, wide), (y, high) in product(across, shares[value - 1]):
                tally[y, x] += wide * high
    if not samples:
        raise InputError("a heat map needs at least one permutation")

    def entries(parts: int) -> int | Fraction:
        return Fraction(parts, bins**2) if parts % bins**2 else parts // bins**2

    rows = (tuple(entries(tally[y, x]) for x in range(bins)) for y in range(bins))
    return HeatMap(tuple(rows), samples)


def _grey(colour: str | None) -> str | None:
    if colour is None:
        return None
    red, green, blue = bytes.fromhex(colour)
    light = (3 * red + 6 * green + blue) // 10
    return f"{light if light > 150 else light // 3:02x}" * 3


def _monochrome(graphic: Graphic) -> Graphic:
    if isinstance(graphic, Dot):
        return graphic._replace(fill=_grey(graphic.fill), outline=_grey(graphic.outline))
    graphic = graphic._replace(colour=_grey(graphic.colour) or INK)
    return graphic._replace(fill=_grey(graphic.fill)) if isinstance(graphic, Line) else graphic


def _legend(whole: Scene) -> None:
    """Add a line for each kind of mark that the scene has."""
    dots = {
        (s.fill, s.outline)
        for s in whole.graphics
        if isinstance(s, Dot) and s.radius == scene.RADIUS
    }
    fills = {(s.fill, s.colour) for s in whole.graphics if isinstance(s, Line)}
    meanings = {
        (INK, INK): "entry",
        (ORANGE, None): "entry of the pattern",
        (scene.GREY, INK): "entry of a braid cluster",
        (PAPER, INK): "letter left out",
        (scene.GREY, None): "centre of a diamond",
        (scene.PALE_ORANGE, ORANGE): "defect",
    }
    for (fill, outline), text in meanings.items():
        if (fill, outline) in dots | fills:
            x, y = whole.left + 0.7, whole.bottom - 0.2
            if fill == ORANGE:
                whole.graphics.append(Dot((x, y), 0.31, PAPER, ORANGE))
            mark = (
                scene.defect_mark((x, y), 0.28)
                if text == "defect"
                else Dot((x, y), scene.RADIUS, fill, outline)
            )
            whole.graphics += [mark, Label((x + 0.6, y), text, left=True)]
            whole.bottom, whole.right = y - 0.5, max(whole.right, x + 0.9 + 0.22 * len(text))


@public
@dataclass(frozen=True)
class Figure(Drawing):
    """Some pictures side by side, in a style. ``figure`` makes one.

    >>> from permheap import draw, figure
    >>> len(figure(draw("3412"), draw("2143")).panels)
    2
    """

    panels: tuple[Drawing, ...]
    caption: tuple[mathematics.Run, ...] = ()
    width: float | None = None
    monochrome: bool = False
    legend: bool = False

    def _title(self) -> str:
        return "".join(run.text for run in self.caption) or self.panels[0]._title()

    def _scene(self) -> Scene:
        scenes = [panel._scene() for panel in self.panels]
        whole = (
            scene.arranged(scenes, max(4, math.isqrt(len(scenes))), False)
            if scenes[1:]
            else scenes[0]
        )
        if self.legend:
            _legend(whole)
        if self.caption:
            whole.caption(self._title(), self.caption)
            whole.bottom -= 0.2
        graphics = list(map(_monochrome, whole.graphics)) if self.monochrome else whole.graphics
        return replace(whole, graphics=graphics, points_wide=self.width)


def figure(
    *pictures: Drawing,
    caption: str | None = None,
    math: bool = False,
    width: float | None = None,
    monochrome: bool = False,
    legend: bool = False,
) -> Figure:
    """Return pictures side by side. ``width`` is in points; with ``math``, $...$ is mathematics.

    >>> from permheap import draw
    >>> figure(draw("3412"), draw("2143"), width=200).svg().count('width="200pt"')
    1
    """
    whole_number(len(pictures), "the number of pictures", MAX_PANELS, least=1)
    whole_number(len(caption or ""), "the length of the caption", MAX_CAPTION)
    if width is not None and not 10 <= width <= 10_000:
        raise InputError("the width must be from 10 to 10,000 points")
    runs = () if not caption else mathematics.runs(caption) if math else (mathematics.Run(caption),)
    return Figure(pictures, runs, width, monochrome, legend)
