"""``permheap rank``."""

import click

from permheap.classes.counting import Countable
from permheap.cli import console, options
from permheap.objects.perm import Perm
from permheap.render.series import class_json, refinement_json
from permheap.render.text import to_json


@click.command("rank")
@options.limited(options.DEFAULT_TIME)
@options.takes_class
@options.filtered
@click.option("--of", "member", required=True, metavar="PERM", help="The member.")
@options.output_format()
def command(cls: Countable, member: str, form: str) -> None:
    """The place of a member, from 0, in the output of list.

    \b
    Example:
      permheap rank mc --of 4231
    """
    for w in map(Perm, options.permutations(member, word=False)):
        index = cls.rank(w)
        if form == "json":
            filters = refinement_json(cls.refinement()) if cls.refinement().filters else {}
            keys = {"class": class_json(cls.reading), **filters, "member": w, "index": index}
            console.say(to_json(keys))
        else:
            console.say(str(cls), f"{w} has index {to_json(index)}")
