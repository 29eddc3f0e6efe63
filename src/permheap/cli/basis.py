"""``permheap basis``."""

from typing import Any

import click

from permheap.classes.av import Av
from permheap.cli import classes, console, options
from permheap.render.classes import properties_json, properties_rows
from permheap.render.series import class_json
from permheap.render.text import fields, to_json
from permheap.runtime.errors import LimitError


@click.command("basis")
@options.limited(options.DEFAULT_TIME)
@classes.takes_class
@click.option("--symmetries", is_flag=True, help="Give the image under each symmetry.")
@click.option("--properties", is_flag=True, help="Finite, polynomial, regular, few simples?")
@click.option("--subclass-of", metavar="CLASS", help="Test inclusion, with a witness if it fails.")
@options.output_format()
def command(
    cls: Av, symmetries: bool, properties: bool, subclass_of: str | None, form: str
) -> None:
    """The minimal basis as read, its symmetries and properties, and subclass tests.

    \b
    Examples:
      permheap basis 321 4321 3412
      permheap basis 1342 --symmetries
      permheap basis separable --properties
      permheap basis mc --subclass-of fb
    """
    keys: dict[str, Any] = {"class": class_json(cls.reading)}
    rows: list[tuple[str, str]] = []

    def say() -> None:
        console.say(*([to_json(keys)] if form == "json" else [str(cls), *fields(rows)]))

    try:
        if symmetries:
            images = cls.symmetries()
            keys["symmetries"] = {name: class_json(image.reading) for name, image in images.items()}
            rows += [(name, str(image)) for name, image in images.items()]
        if properties:
            found = cls.properties()
            keys |= properties_json(found)
            rows += properties_rows(found)
        if subclass_of is not None:
            other = Av(subclass_of)
            witness = cls.subclass_witness(other)
            keys |= {"subclass": witness is None, "witness": witness}
            rows.append((f"inside {other}", "yes" if witness is None else f"no: it has {witness}"))
    except (LimitError, KeyboardInterrupt):
        say()
        raise
    say()
