"""``permheap count``."""

from typing import Any

import click

from permheap.cli import classes, console, options
from permheap.engines.base import REDUCTIONS
from permheap.perms.refinement import Refinement
from permheap.render.tables import FORMATS, counts_json, obtained, write_counts, write_moments
from permheap.render.text import to_json
from permheap.results.counts import Counts
from permheap.runtime.bounds import whole_number
from permheap.runtime.errors import InputError


def _note_unused(asked: dict[str, Any], counts: Counts[Any]) -> None:
    if "scratch" in asked and not counts.steered:
        console.note(f"note: the method '{counts.method}' needs no scratch folder or scheduler")


def _say(
    cls: classes.AnyClass, refinement: Refinement, counts: Counts[Any], form: str, sizes: range
) -> None:
    """A b-file or CSV has no heading, so standard error says what it counts."""
    write_counts(console.write, cls.reading, refinement, counts, form, sizes)
    if form in ("bfile", "csv"):
        console.note(f"{cls}  # exact counts {obtained(counts)}")


def _say_one(cls: classes.AnyClass, at: int, form: str, asked: dict[str, Any]) -> None:
    """After a stop, write the smaller sizes that were counted on the way."""
    refinement = cls.refinement()

    def show(smaller: Counts[int]) -> None:
        _say(cls, refinement, smaller, form, range(cls.reading.first, at))

    with options.showing_partial(show):
        counts = cls.iter_count(at, **asked)
    _note_unused(asked, counts)
    if form == "json":
        keys = counts_json(cls.reading, counts, refinement)
        console.say(to_json(keys | {"n": at, "count": next(counts.values)}))
    else:
        _say(cls, refinement, counts, form, range(at, at + 1))


@click.command("count")
@options.limited()
@classes.takes_subset
@click.option("-n", type=options.WHOLE, metavar="N", help="Count every size from 0 to N.")
@click.option("--at", type=options.WHOLE, metavar="N", help="Count size N alone.")
@click.option("--offset", type=options.WHOLE, metavar="K", help="Start the output at size K.")
@classes.refinable
@classes.up_to_option
@click.option("--moments", is_flag=True, help="With --by: the exact mean and variance.")
@click.option("--direction", metavar="SYMMETRY", help="Insert in this direction, to confirm terms.")
@click.option(
    "--reductions",
    type=click.Choice(REDUCTIONS),
    default="all",
    help="Merge fewer states, to confirm terms.",
)
@click.option(
    "--checkpoint", type=click.Path(readable=False), help="Save the count here; resume it."
)
@click.option("--scratch", metavar="FOLDER", help="Past the memory limit, go on with files here.")
@click.option("--scheduler", metavar="ADDRESS", help="Divide the count among Dask's workers.")
@options.output_format(*FORMATS)
def command(
    cls: classes.AnyClass,
    n: int | None,
    at: int | None,
    offset: int | None,
    by: str | tuple[str, ...] | None,
    up_to: int | None,
    direction: str | None,
    reductions: str,
    checkpoint: str | None,
    scratch: str | None,
    scheduler: str | None,
    moments: bool,
    form: str,
    **asked: Any,
) -> None:
    """Exact counts by size, printed as they become known.

    \b
    Examples:
      permheap count 1324 -n 20
      permheap count 25314 -n 26 --memory 300M --scratch .
      permheap count fb --heap "s1 s2 s4 s3" -n 1000 --format bfile
      permheap count mc hexagon --at 1000000
      permheap count 1324 --involutions -n 26
      permheap count 1324 -n 20 --by inversions --up-to 26
    """
    if (n is None) == (at is None):
        raise InputError("give -n N for the sizes up to N, or --at N for one size")
    if at is not None:
        for_every_size = "by", "moments", "offset", "direction", "reductions", "checkpoint"
        options.refuse(for_every_size, "needs -n: --at gives one number")
    if by:
        options.refuse(["checkpoint", "scratch", "scheduler"], "is for plain counts, without --by")
    else:
        options.refuse(["up_to"], "needs --by")
    if scratch is not None or scheduler is not None:
        asked |= {"scratch": scratch, "scheduler": scheduler}
    refinement, first = cls.refinement(by, up_to=up_to), cls.reading.first
    if moments:
        options.refuse(["up_to"], "leaves members out, so it cannot go with --moments")
    if moments and (len(refinement.statistics) != 1 or form not in ("text", "json", "csv")):
        raise InputError("--moments needs one --by, and the format text, json or csv")
    if n is None:
        _say_one(cls, at or 0, form, asked)
        return
    start = first if offset is None else whole_number(offset, "the offset", max(n, first), first)
    counts: Counts[Any]
    asked |= {"direction": direction, "reductions": reductions}
    if moments:
        found = cls.iter_moments(n, by, **asked).skipping(start - first)
        write_moments(console.write, cls.reading, refinement, found, form, start)
        return
    if by:
        counts = cls.iter_rows(n, by, up_to=up_to, **asked)
    else:
        counts = cls.iter_terms(n, checkpoint=checkpoint, **asked)
    counts = counts.skipping(start - first)
    _note_unused(asked, counts)
    _say(cls, refinement, counts, form, range(start, n + 1))
