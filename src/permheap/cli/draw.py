"""``permheap draw``."""

from typing import Any

import click

from permheap.cli import elements, options
from permheap.cli.pictures import CONTENT, ONLY_IN_TYPE_A, picture_options, saver
from permheap.notation import shapes
from permheap.objects.perm import Perm
from permheap.render import figures
from permheap.render.coxeter import element_json, element_text
from permheap.render.drawing import MAX_PANELS, Drawing
from permheap.render.pictures import draw
from permheap.runtime.bounds import whole_number
from permheap.runtime.errors import InputError

_NAMED = 100  # entries, of a permutation that is written out


def _refuse_beside_a_mesh(perm: tuple[str, ...]) -> None:
    if perm:
        raise InputError("give a permutation or --mesh, not both")
    options.refuse((*CONTENT, "heat_map", "word", "type"), "does not go with a mesh pattern")


@click.command("draw")
@options.limited(options.DEFAULT_TIME)
@elements.any_type(*ONLY_IN_TYPE_A, patterns="highlight")
@click.argument("perm", nargs=-1)
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(readable=False),
    help=".svg or .tex; - is standard output.",
)
@click.option("--force", is_flag=True, help="Replace a file that is not as permheap wrote it.")
@click.option(
    "--mesh", "meshes", multiple=True, metavar="PATTERN", help="Draw one like '132:(0,2)(1,2)'."
)
@elements.word_option
@picture_options
@click.option("--partition", is_flag=True, help="Mark the columns as in the diamond theorem.")
@click.option(
    "--heat-map", is_flag=True, help="Lay the plots of many permutations over each other."
)
@click.option("--dot", type=float, default=1, metavar="FACTOR", help="Scale the dots of a plot.")
@click.option("--grid/--no-grid", default=None, help="Of a plot. Default: only if it is small.")
@click.option("--caption", metavar="TEXT", help="A line of text under the picture.")
@click.option("--math", is_flag=True, help="In the caption, $...$ is mathematics.")
@click.option("--width", type=float, metavar="POINTS", help="Of the whole picture.")
@click.option("--monochrome", is_flag=True, help="Black, white and grey.")
@click.option("--legend", is_flag=True, help="Say what each mark means.")
@click.option("--standalone", is_flag=True, help="Make the .tex file a whole document.")
@options.output_format()
def command(
    typed: elements.Typed | None,
    perm: tuple[str, ...],
    output: str,
    force: bool,
    meshes: tuple[str, ...],
    word: bool,
    style: dict[str, Any],
    partition: bool,
    heat_map: bool,
    dot: float,
    grid: bool | None,
    standalone: bool,
    form: str,
    **look: Any,
) -> None:
    """A heap, a plot or a mesh pattern, as SVG or TikZ.

    A word is drawn as the heap of that word. Several permutations on standard input, or several
    mesh patterns, stand side by side.

    \b
    Examples:
      permheap draw hexagon --diamonds -o hexagon.svg
      permheap draw 52341 --strings --clusters -o cluster.tex
      permheap draw 4321 --all-classes -o classes.svg
      permheap draw --mesh "132:(0,2)(1,2)" -o mesh.svg
      permheap sample 132 -n 60 --count 500 | permheap draw - --heat-map -o typical.svg
    """
    if not meshes and shapes.is_mesh(" ".join(perm)):
        meshes, perm = (" ".join(perm),), ()
    if meshes:
        _refuse_beside_a_mesh(perm)
    elif heat_map:
        options.refuse(CONTENT, "does not go with --heat-map")
    elif style["heap"] and not style["plot"]:
        options.refuse(["dot", "grid"], "is for a plot; add --plot or --plot-only")
    save = saver(output, standalone, force, form)
    every: Any
    keys: dict[str, Any]
    if meshes:
        every = shapes.read_shapes("mesh", meshes)
        name, keys = str(every[0]), {"mesh": list(map(str, every))}
    elif typed:
        every, style = (
            typed.elements(" ".join(perm) or "-", word),
            style | {"embedding": typed.embedding},
        )
        name, keys = element_text(every[0]), element_json(every[0])
    else:
        every = elements.permutations(" ".join(perm), word)
        first = Perm(every[0])
        name, keys = str(first) if len(first) <= _NAMED else "A permutation", {"one_line": first}
    if heat_map:
        pictures: list[Drawing] = [figures.heat_map(every)]
    else:
        whole_number(len(every), "the number of pictures", MAX_PANELS)
        pictures = [draw(w, partition=partition, dot=dot, grid=grid, **style) for w in every]
    if len(every) > 1:
        name += f" and {len(every) - 1:,} more"
    save(figures.figure(*pictures, **look), name, keys)
