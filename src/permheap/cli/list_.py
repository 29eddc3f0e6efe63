"""``permheap list``."""

import click

from permheap.cli import classes, options


@click.command("list")
@options.limited()
@classes.takes_subset
@click.option("-n", type=options.WHOLE, required=True, metavar="N", help="The size, or rank.")
@options.output_format()
def command(cls: classes.AnyClass, n: int, form: str) -> None:
    """The members of one size, one a line, as they are found.

    \b
    Examples:
      permheap list mc -n 4
      permheap list 1324 -n 30 --format json | head
    """
    classes.say_members(cls, cls.members(n), form, f"the members of {classes.unit(cls)} {n}")
