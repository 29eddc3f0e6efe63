"""Regenerate the diagrams of rules and of tilings: ``python docs/diagrams.py``."""

from collections.abc import Sequence
from pathlib import Path

from permheap import Av
from permheap.render.explaining.scenes import case_scene, tiling_scene
from permheap.render.scene import INK, ORANGE, PAPER, SHADE, XY, Dot, Label, Scene
from permheap.render.svg import to_svg

_RADIUS = 0.11


class Diagram(Scene):
    """Boxes of entries, in a row."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__(-0.4, -1.0, width + 0.4, height + 0.4)

    def colour(self, low: XY, size: XY, values: Sequence[int], name: str = "") -> list[XY]:
        """Draw a box with a pattern spread evenly over it, and return the places of its entries."""
        (x, y), (width, height), count = low, size, len(values)
        corners = [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
        self.line([*corners, *corners[:2]], INK, 0.03)
        places = [
            (x + width * (i + 0.5) / count, y + height * (value - 0.5) / count)
            for i, value in enumerate(values)
        ]
        self.graphics += [Dot(at, _RADIUS, INK) for at in places]
        self.say((x + width / 2, y - 0.45), name)
        return places

    def say(self, at: XY, text: str) -> None:
        self.graphics += [Label(at, text)] if text else []

    def bar(self, x: float, height: float, colour: str = ORANGE) -> None:
        self.line([(x, 0), (x, height)], colour, 0.07 if colour == ORANGE else 0.03)

    def ring(self, at: XY) -> None:
        self.graphics += [Dot(at, 0.22, PAPER, ORANGE), Dot(at, _RADIUS, ORANGE)]


def _bars() -> Diagram:
    d, values = Diagram(11.5, 3), (2, 1, 3, 5, 6, 4, 8, 7)
    for left in 0, 6.7:
        d.colour((left, 0), (4.8, 3), values)
    for x in 1.8, 3.6:
        d.bar(x, 3, INK)
        d.bar(6.7 + x, 3)
    for x, name in (0.9, "a"), (2.7, "b"), (4.2, "c"), (9.1, "one colour, with bars"):
        d.say((x, -0.45), name)
    d.say((5.75, 1.5), "=")
    return d


def _block() -> Diagram:
    d = Diagram(8, 3)
    d.box((3.2, 0), (5.6, 3), SHADE)
    d.ring(d.colour((0, 0), (8, 3), (8, 9, 6, 7, 4, 1, 5, 3, 2, 10))[5])
    for x in 1.6, 3.2, 5.6, 7.2:
        d.bar(x, 3)
    for x, name in (1.6, "left side"), (4.4, "block"), (6.8, "right side"):
        d.say((x, -0.45), name)
    return d


def _union() -> Diagram:
    d = Diagram(15.6, 3)
    panels = [
        ((2, 1), (2, 1), "never both"),
        ((1, 2, 3), (3, 1, 2), "a rises"),
        ((2, 3, 1), (1, 2, 3), "b rises"),
        ((1, 2, 3), (1, 2, 3), "both rise"),
    ]
    for number, (first, second, name) in enumerate(panels):
        left = 4.2 * number
        places = d.colour((left, 0), (1.5, 1.5), first) + d.colour(
            (left + 1.5, 1.5), (1.5, 1.5), second
        )
        for at in places if number == 0 else ():
            d.ring(at)
        d.say((left + 0.75, 1.85), "a")
        d.say((left + 2.25, 1.1), "b")
        d.say((left + 1.5, -0.45), name)
        d.say((left - 0.6, 1.5), ["", "=", "+", "\N{MINUS SIGN}"][number])
    return d


def _hinge() -> Diagram:
    d, hinge, above, beside = Diagram(13.6, 4), (1, 2, 3), (4, 2, 3, 1), (2, 1)
    for left, has_above, has_beside in (0, True, True), (5.8, True, False), (9.6, False, True):
        d.box((left, 0), (left + 2, 2), SHADE)
        d.colour((left, 0), (2, 2), hinge, "m")
        if has_above:
            d.colour((left, 2), (2, 2), above)
            d.say((left + 2.35, 3.5), "a")
        if has_beside:
            d.colour((left + 2, 0), (2, 2), beside, "b")
    d.say((4.9, 1), "=")
    d.say((8.7, 1), "and")
    return d


def _undo() -> Diagram:
    d = Diagram(10.6, 3)
    d.ring(d.colour((0, 0), (4.2, 3), (5, 3, 6, 1, 7, 2, 4), "the smaller template")[3])
    d.say((5.3, 1.5), "=")
    d.colour((6.4, 3 / 7), (4.2, 18 / 7), ())
    d.line([(8.5, 3 / 7), (8.5, 3)], INK, 0.03)
    rest = (0, 5), (1, 3), (2, 6), (4, 7), (5, 2), (6, 4)
    d.graphics += [Dot((6.7 + 0.6 * i, 3 * (value - 0.5) / 7), _RADIUS, INK) for i, value in rest]
    d.ring((8.5, 0.2))
    d.say((8.5, -0.45), "x times the larger one")
    return d


def _explained() -> dict[str, str]:
    """Return the first tiling with two cells in the proof for the smooth class, and one case."""
    steps = Av("smooth").generating_function().derivation
    step = next(step for step in steps if step.tiling and len(step.tiling.cells) == 2)
    case = next(case for case in step.cases if len(case.factors) == 3)
    return {
        "tiling": to_svg(tiling_scene(step.tiling), "A tiling with its obstructions"),
        "case": to_svg(case_scene(case, case.pieces), str(case.text)),
    }


DIAGRAMS = {
    **_explained(),
    "rule-bars": to_svg(_bars(), "Three like colours as one colour with two bars"),
    "rule-block": to_svg(_block(), "The block of a placed entry, between the nearest bars"),
    "rule-union": to_svg(_union(), "A template as a union of two, less their intersection"),
    "rule-hinge": to_svg(_hinge(), "Two colours that meet only in a monotone one"),
    "rule-undo": to_svg(_undo(), "A placement, which may be read backwards"),
}

if __name__ == "__main__":
    for name, text in DIAGRAMS.items():
        (Path(__file__).parent / "pictures" / f"{name}.svg").write_text(text, "utf-8")
