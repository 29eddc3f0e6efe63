"""``permheap unrank``."""

import click

from permheap.cli import classes, options


@click.command("unrank")
@options.limited(options.DEFAULT_TIME)
@classes.takes_subset
@click.option("-n", type=options.WHOLE, required=True, metavar="N", help="The size, or rank.")
@click.option("--index", type=options.WHOLE, required=True, metavar="I", help="The place, from 0.")
@options.output_format()
def command(cls: classes.AnyClass, n: int, index: int, form: str) -> None:
    """The member at one place in the output of list.

    \b
    Example:
      permheap unrank mc -n 30 --index 1000000
    """
    classes.say_members(
        cls, iter([cls.unrank(n, index)]), form, f"a member of {classes.unit(cls)} {n}"
    )
