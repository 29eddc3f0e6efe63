"""A scene as SVG. It lies on its own white card, so it reads on any background."""

import re
from collections.abc import Sequence
from functools import partial
from xml.etree import ElementTree

from permheap.render.mathematics import Run
from permheap.render.scene import PAPER, XY, Dot, Label, Line, Scene
from permheap.render.text import printable
from permheap.runtime.budget import ticking
from permheap.runtime.outputs import Kind, is_sealed, sealed

_MARK = "<!-- Drawn by permheap; checksum "
KIND = Kind("an SVG picture", partial(is_sealed, _MARK))

_UNIT = 36  # pixels
_FONT = "'Latin Modern Roman', 'Times New Roman', 'DejaVu Serif', serif"


def _number(value: float) -> str:
    return f"{value * _UNIT:.2f}".rstrip("0").rstrip(".")


def _paint(colour: str | None) -> str:
    return f"#{colour}" if colour else "none"


def element(scene: Scene, title: str) -> str:
    """Return an ``svg`` element, which may stand inside HTML."""
    width, height = _number(scene.width), _number(scene.height)
    root = ElementTree.Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    root.attrib.update(width=width, height=height, viewBox=f"0 0 {width} {height}")
    if points := scene.points_wide:
        root.attrib.update(
            width=f"{points:g}pt", height=f"{points * scene.height / scene.width:.2f}pt"
        )
    ElementTree.SubElement(root, "title").text = printable(title)
    ElementTree.SubElement(root, "rect", width=width, height=height, rx="6", fill=_paint(PAPER))
    shared = {"stroke-linecap": "round", "stroke-linejoin": "round", "text-anchor": "middle"}
    shared |= {"font-family": _FONT, "font-size": _number(0.44)}
    group = ElementTree.SubElement(root, "g", shared)

    def place(point: XY, drop: float = 0) -> tuple[str, str]:
        return _number(point[0] - scene.left), _number(scene.top - point[1] + drop)

    for graphic in ticking(scene.graphics):
        if isinstance(graphic, Line):
            steps = (
                "LLC"[len(piece) - 1] + " ".join(",".join(place(p)) for p in piece)
                for piece in graphic.pieces
            )
            shape = ElementTree.SubElement(group, "path", fill=_paint(graphic.fill))
            shape.set("d", " ".join(["M" + ",".join(place(graphic.start)), *steps]))
            if graphic.width:
                shape.attrib |= {
                    "stroke": _paint(graphic.colour),
                    "stroke-width": _number(graphic.width),
                }
        elif isinstance(graphic, Dot):
            x, y = place(graphic.at)
            shape = ElementTree.SubElement(group, "circle", cx=x, cy=y, r=_number(graphic.radius))
            shape.set("fill", _paint(graphic.fill))
            if graphic.outline:
                shape.attrib |= {
                    "stroke": _paint(graphic.outline),
                    "stroke-width": _number(0.045),
                }
        else:
            _label(group, graphic, *place(graphic.at, drop=0.14))
        group[-1].tail = "\n"
    return ElementTree.tostring(root, encoding="unicode")


def to_svg(scene: Scene, title: str) -> str:
    """Return a whole SVG document."""
    return sealed(element(scene, title).removesuffix("</svg>") + _MARK, " --></svg>\n")


def _label(group: ElementTree.Element, label: Label, x: str, y: str) -> None:
    text = ElementTree.SubElement(group, "text", x=x, y=y, fill=_paint(label.colour))
    if label.left:
        text.set("text-anchor", "start")
    if label.runs:
        _runs(text, label.runs)
        return
    if label.subscript is None:
        text.text = printable(label.text)
        return
    ElementTree.SubElement(text, "tspan", {"font-style": "italic"}).text = label.text
    small = {"font-size": _number(0.31), "dy": _number(0.1)}
    ElementTree.SubElement(text, "tspan", small).text = str(label.subscript)
    if label.tilde:  # drawn as a curve, since fonts put a tilde at different heights
        wave = f"M{x},{y} m-5.5,-13 c1.5,-2.5 2.5,-2 4,-1 s2.5,1.5 4,-1"
        stroke = {"stroke": _paint(label.colour), "stroke-width": _number(0.025)}
        ElementTree.SubElement(group, "path", stroke, d=wave, fill="none")


def _runs(text: ElementTree.Element, runs: Sequence[Run]) -> None:
    text.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
    height = 0.0
    for words, level in runs:
        wanted = {-1: -0.1, 1: 0.17}.get(level or 0, 0)
        for part in re.findall(r"[^\W\d]+|[\W\d]+", words) if level is not None else [words]:
            span = ElementTree.SubElement(text, "tspan", dy=_number(height - wanted) or "0")
            span.text, height = printable(part if level is None else part.replace("-", "−")), wanted
            if level:
                span.set("font-size", _number(0.31))
            if level is not None and part.isalpha():
                span.set("font-style", "italic")
