"""What the commands that show or draw a heap share."""

import functools
import re
import sys
from collections.abc import Callable
from typing import Any

import click

from permheap.cli import console, options
from permheap.cli.options import Command
from permheap.render import svg
from permheap.render.drawing import Drawing, picture_kind
from permheap.render.text import printable, to_json
from permheap.runtime import outputs
from permheap.runtime.errors import InputError, quote

_OF_A_HEAP = "strings", "clusters", "diamonds", "class_number", "all_classes", "mask", "partition"
#: The options that say what is in the picture of one permutation.
CONTENT = (*_OF_A_HEAP, "highlight", "plot", "plot_only", "dot", "grid", "legend")
ONLY_IN_TYPE_A = (*_OF_A_HEAP, "plot", "plot_only", "dot", "grid", "heat_map")


def picture_options(command: Command) -> Command:
    """Add the options of a picture, passed together as ``style``: arguments of ``draw``."""

    @functools.wraps(command)
    def run(class_number: int | None, all_classes: bool, mask: str | None, **rest: Any) -> None:
        if mask is not None and not re.fullmatch(r"[01\s,\[\]]*", mask):
            raise InputError(f"a mask is a run of 0s and 1s, got {quote(mask)}")
        if all_classes and class_number is not None:
            raise InputError("give --class or --all-classes, not both")
        if rest["plot_only"]:
            options.refuse((*_OF_A_HEAP, "plot", "legend"), "does not go with --plot-only")
        style = {
            key: rest.pop(key) for key in ("strings", "clusters", "highlight", "diamonds", "plot")
        }
        style["heap"] = not rest.pop("plot_only")
        style["commutativity_class"] = "all" if all_classes else class_number
        style["mask"] = None if mask is None else [int(bit) for bit in mask if bit in "01"]
        command(style=style, **rest)

    return options.stack(
        click.option("--strings", is_flag=True, help="Draw the strings, with their labels."),
        click.option("--clusters", is_flag=True, help="Shade the braid clusters."),
        click.option(
            "--highlight", metavar="PATTERN", help="Mark an occurrence of a heap pattern."
        ),
        click.option("--diamonds", is_flag=True, help="Lay the diamond reduction over the heap."),
        click.option(
            "--class",
            "class_number",
            type=options.WHOLE,
            metavar="K",
            help="The Kth commutativity class.",
        ),
        click.option("--all-classes", is_flag=True, help="Every commutativity class."),
        click.option(
            "--mask", metavar="BITS", help="A 0 or 1 for each letter; defects are marked."
        ),
        click.option("--plot", is_flag=True, help="Add the permutation's plot."),
        click.option(
            "--plot-only", is_flag=True, help="The plot alone; --highlight is then one-line."
        ),
    )(run)


def saver(output: str, standalone: bool, force: bool, form: str) -> Callable[..., None]:
    """Refuse what cannot be written. Return a function that writes a picture, and says so."""
    kind = picture_kind(output, standalone)
    if kind is svg.KIND:
        options.refuse(["standalone"], "is for a .tex file")
    if click.get_current_context().params["caption"] is None:
        options.refuse(["math"], "needs --caption")
    is_piped = outputs.standard_stream(output) is sys.stdout
    if is_piped and form == "json":
        raise InputError("the picture and the JSON cannot both go to standard output")
    outputs.require_writable(output, kind, force)

    def save(picture: Drawing, name: str, keys: dict[str, Any]) -> None:
        picture.save(output, standalone, force=force)
        if form == "json":
            console.say(to_json(keys | {"output": output}))
        elif not is_piped:
            console.say(f"{name}  # drawn in {printable(output)}")

    return save
