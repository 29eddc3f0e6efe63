"""``permheap basis``."""

from typing import Any

import click

from permheap.classes.av import Av, whole_class
from permheap.cli import certificates, classes, console, options
from permheap.render.classes import (
    equivalence_json,
    equivalence_rows,
    properties_json,
    properties_rows,
)
from permheap.render.series import class_json
from permheap.render.text import fields, to_json
from permheap.results.equivalence import WilfEquivalence
from permheap.results.proof import Certified
from permheap.runtime.errors import LimitError


@click.command("basis")
@options.limited(options.DEFAULT_TIME)
@classes.takes_class
@click.option("--symmetries", is_flag=True, help="Give the image under each symmetry.")
@click.option("--properties", is_flag=True, help="Finite, polynomial, regular, few simples?")
@click.option("--subclass-of", metavar="CLASS", help="Test inclusion, with a witness if it fails.")
@click.option("--wilf-equivalent-to", metavar="CLASS", help="Has it the same counts? Prove it.")
@click.option("--involutions", is_flag=True, help="Compare the counts of involutions.")
@certificates.written_on_request
@options.output_format()
def command(
    cls: Av,
    symmetries: bool,
    properties: bool,
    subclass_of: str | None,
    wilf_equivalent_to: str | None,
    involutions: bool,
    form: str,
) -> Certified | None:
    """The minimal basis as read, its symmetries and properties, and comparisons.

    \b
    Examples:
      permheap basis 321 4321 3412
      permheap basis 1342 --symmetries
      permheap basis separable --properties
      permheap basis mc --subclass-of fb
      permheap basis 2143 --wilf-equivalent-to 1234
    """
    if wilf_equivalent_to is None:
        options.refuse(["involutions", "certificate"], "needs --wilf-equivalent-to")
    rival = None if wilf_equivalent_to is None else whole_class(wilf_equivalent_to)
    keys: dict[str, Any] = {"class": class_json(cls.reading)}
    rows: list[tuple[str, str]] = []

    def say() -> None:
        console.say(*([to_json(keys)] if form == "json" else [str(cls), *fields(rows)]))

    def compared(found: WilfEquivalence) -> None:
        assert rival is not None
        keys.update(equivalence_json(rival.reading, found, involutions))
        rows.extend(equivalence_rows(rival.reading, found, involutions))

    verdict = None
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
            other = whole_class(subclass_of)
            witness = cls.subclass_witness(other)
            keys |= {"subclass": witness is None, "witness": witness}
            rows.append((f"inside {other}", "yes" if witness is None else f"no: it has {witness}"))
        if rival is not None:
            with options.showing_partial(compared):
                verdict = cls.wilf_equivalence(rival, involutions=involutions)
            compared(verdict)
    except (LimitError, KeyboardInterrupt):
        say()
        raise
    say()
    return verdict
