"""``permheap rank``."""

from typing import Any

import click

from permheap.cli import classes, console, elements, options
from permheap.objects.perm import Perm
from permheap.render.series import class_json, refinement_json, type_json
from permheap.render.text import to_json


def _members(cls: classes.AnyClass, text: str, n: int | None) -> list[tuple[Any, str, Any]]:
    """Return each member that is given, and its forms as text and in JSON."""
    if not cls.reading.first:
        options.refuse(["n"], "is for other types: a permutation has its own size")
        return [(w, str(w), w) for w in map(Perm, elements.permutations(text, word=False))]
    from permheap.render.coxeter import element_json, element_text

    typed = elements.Typed(f"{cls.reading.type}{'' if n is None else n}", cls.reading.embedding)
    found = typed.elements(text, word=False)
    return [(w, f"{element_text(w)} in {w.type}{w.rank}", element_json(w)) for w in found]


@click.command("rank")
@options.limited(options.DEFAULT_TIME)
@classes.takes_subset
@click.option("--of", "member", required=True, metavar="PERM", help="The member.")
@click.option("-n", type=options.WHOLE, metavar="N", help="Outside type A: the member's rank.")
@options.output_format()
def command(cls: classes.AnyClass, member: str, n: int | None, form: str) -> None:
    """The place of a member, from 0, in the output of list.

    \b
    Examples:
      permheap rank mc --of 4231
      permheap rank fc --type E --of "s0 s3" -n 6
    """
    keys = {"class": class_json(cls.reading), **type_json(cls.reading)}
    if cls.refinement().filters:
        keys |= refinement_json(cls.refinement())
    for w, as_text, as_json in _members(cls, member, n):
        index = cls.rank(w)
        if form == "json":
            console.say(to_json(keys | {"member": as_json, "index": index}))
        else:
            console.say(str(cls), f"{as_text} has index {to_json(index)}")
