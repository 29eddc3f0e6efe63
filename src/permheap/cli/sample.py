"""``permheap sample``."""

import random

import click

from permheap.cli import classes, options


@click.command("sample")
@options.limited()
@classes.takes_subset
@click.option("-n", type=options.WHOLE, required=True, metavar="N", help="The size, or rank.")
@click.option("--count", type=options.WHOLE, default=1, metavar="K", help="How many. Default: 1.")
@click.option(
    "--seed", type=options.WHOLE, metavar="S", help="The same seed gives the same members."
)
@options.output_format()
def command(cls: classes.AnyClass, n: int, count: int, seed: int | None, form: str) -> None:
    """Exactly uniform random members of one size.

    \b
    Examples:
      permheap sample mc -n 1000 --count 5 --seed 1
      permheap sample mc hexagon -n 20 | permheap kl -
    """
    seed = random.getrandbits(64) if seed is None else seed
    remark = f"exactly uniform, of {classes.unit(cls)} {n}, from seed {seed}"
    classes.say_members(cls, cls.samples(n, count, seed), form, remark)
