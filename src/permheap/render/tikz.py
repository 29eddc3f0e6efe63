"""A scene as TikZ. It needs ``\\usepackage{tikz}`` and nothing else."""

from functools import partial
from itertools import groupby

from permheap.render.mathematics import SYMBOLS, Run
from permheap.render.scene import PAPER, XY, Dot, Label, Line, Scene
from permheap.render.text import tex_text
from permheap.runtime.budget import ticking
from permheap.runtime.outputs import Kind, is_sealed, sealed

_MARK = "% Drawn by permheap; checksum "
KIND = Kind("a TikZ picture", partial(is_sealed, _MARK))

_UNIT = 20.0  # points, unless the picture would then be larger than _PAGE
_PAGE = (340.0, 520.0)  # the text block of LaTeX's article class
_NAMES = {ord(symbol): f"\\{name} " for name, symbol in SYMBOLS.items()}


def _point(point: XY) -> str:
    return f"({round(point[0], 3):g},{round(point[1], 3):g})"


def _run(run: Run) -> str:
    if run.level is None:
        return tex_text(run.text)
    text = run.text.translate(_NAMES)
    if run.level:
        return ("{}_{" if run.level < 0 else "{}^{") + text + "}"
    return "{}" + text if text.startswith("'") else text  # ' is a superscript


def _text(label: Label) -> str:
    if label.runs:
        parts = groupby(label.runs, lambda run: "" if run.level is None else "$")
        return "".join(mark + "".join(map(_run, runs)) + mark for mark, runs in parts)
    symbol = rf"\tilde{{{label.text}}}" if label.tilde else label.text
    return tex_text(label.text) if label.subscript is None else f"${symbol}_{{{label.subscript}}}$"


def environment(scene: Scene) -> list[str]:
    """Return the lines of a ``tikzpicture``."""
    unit = min(_UNIT, _PAGE[0] / scene.width, _PAGE[1] / scene.height)
    unit = scene.points_wide / scene.width if scene.points_wide else unit
    colours = {PAPER: None}

    def paint(key: str, colour: str | None) -> list[str]:
        if colour is None:
            return []
        colours[colour] = None
        return [f"{key}=heap{colour}"]

    corners = _point((scene.left, scene.bottom)), _point((scene.right, scene.top))
    body = [rf"\fill[heap{PAPER}] {corners[0]} rectangle {corners[1]};"]
    for graphic in ticking(scene.graphics):
        if isinstance(graphic, Line):
            options = paint("fill", graphic.fill)
            if graphic.width:
                options += [
                    *paint("draw", graphic.colour),
                    f"line width={graphic.width * unit:.3f}pt",
                ]
            steps = (
                "-- {}" if len(piece) == 1 else ".. controls {} and {} .. {}"
                for piece in graphic.pieces
            )
            route = " ".join(s.format(*map(_point, p)) for s, p in zip(steps, graphic.pieces))
            body.append(rf"\path[{', '.join(options)}] {_point(graphic.start)} {route};")
        elif isinstance(graphic, Dot):
            options = paint("fill", graphic.fill) + paint("draw", graphic.outline)
            body.append(
                rf"\path[{', '.join(options)}] {_point(graphic.at)} "
                f"circle[radius={graphic.radius:g}];"
            )
        else:
            options = paint("text", graphic.colour)
            if graphic.left:
                options.append("anchor=west")
            body.append(
                rf"\node[{', '.join(options)}] at {_point(graphic.at)} {{{_text(graphic)}}};"
            )
    return [
        rf"\begin{{tikzpicture}}[x={unit:.3f}pt, y={unit:.3f}pt, line width={0.045 * unit:.3f}pt,",
        "  line cap=round, line join=round,",
        rf"  every node/.style={{font=\small, inner sep=0pt, scale={unit / _UNIT:.3f}}}]",
        *(rf"\definecolor{{heap{colour}}}{{HTML}}{{{colour.upper()}}}" for colour in colours),
        *body,
        r"\end{tikzpicture}",
    ]


def to_tikz(scene: Scene, title: str, standalone: bool = False) -> str:
    """Return a ``tikzpicture`` to ``\\input``, or with ``standalone`` a whole document."""
    lines = [f"% {tex_text(title)}", *environment(scene)]
    if standalone:
        preamble = [r"\documentclass{article}", r"\usepackage{tikz}", r"\pagestyle{empty}"]
        lines = [*preamble, r"\begin{document}", r"\noindent", *lines, r"\end{document}"]
    return sealed("\n".join([*lines[:-1], _MARK]), f"\n{lines[-1]}\n")
