"""``permheap translate``."""

import click

from permheap.classes.av import Av
from permheap.classes.translation import Translation
from permheap.cli import classes, console, options
from permheap.render.classes import translation_json, translation_rows
from permheap.render.text import fields, to_json
from permheap.runtime.budget import salvaging


@click.command("translate")
@options.limited(options.DEFAULT_TIME)
@classes.takes_class
@options.output_format()
def command(cls: Av, form: str) -> None:
    """The one-line basis of a heap class, or a witness that it has none.

    Given a one-line basis, it looks for heap patterns that define the same class.

    \b
    Examples:
      permheap translate mc --heap hexagon
      permheap translate mc --heap 351624
      permheap translate 321 3412
    """

    def show(found: Translation, heap_class: Av | None = None) -> None:
        as_heaps = heap_class.reading if heap_class else None
        if form == "text":
            console.say(str(cls), *fields(translation_rows(found, as_heaps)))
        else:
            console.say(to_json(translation_json(cls.reading, found, as_heaps)))

    with options.showing_partial(show), salvaging(lambda: Translation("unknown")):
        found, heap_class = cls.translate(), None if cls.heaps else cls.as_heap_class()
    show(found, heap_class)
