"""``permheap count``."""

from typing import Any

import click

from permheap.classes.counting import Countable
from permheap.cli import console, options
from permheap.render.tables import FORMATS, counts_json, moment_lines, write_counts
from permheap.render.text import to_json
from permheap.results.counts import Counts
from permheap.runtime.bounds import MAX_TERMS, whole_number
from permheap.runtime.errors import InputError


def _note_unused(asked: dict[str, Any], method: str) -> None:
    if "scratch" in asked and method != "insertion":
        console.note(f"note: the method '{method}' needs no scratch folder or scheduler")


@click.command("count")
@options.limited()
@options.any_type("count")
@options.takes_class
@options.filtered
@click.option("-n", type=options.WHOLE, metavar="N", help="Count every size from 0 to N.")
@click.option("--at", type=options.WHOLE, metavar="N", help="Count size N alone.")
@click.option("--offset", type=options.WHOLE, metavar="K", help="Start the output at size K.")
@options.refinable
@click.option("--moments", is_flag=True, help="With --by: the exact mean and variance.")
@click.option("--direction", metavar="SYMMETRY", help="Insert in this direction, to confirm terms.")
@click.option(
    "--checkpoint", type=click.Path(readable=False), help="Save the count here; resume it."
)
@click.option("--scratch", metavar="FOLDER", help="Past the memory limit, go on with files here.")
@click.option("--scheduler", metavar="ADDRESS", help="Divide the count among Dask's workers.")
@options.output_format(*FORMATS)
def command(
    cls: Countable,
    n: int | None,
    at: int | None,
    offset: int | None,
    by: str | tuple[str, ...] | None,
    direction: str | None,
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
      permheap count mc -n 8 --by inversions --involutions
    """
    if (n is None) == (at is None):
        raise InputError("give -n N for the sizes 0..N, or --at N for one size")
    steered = direction is not None or checkpoint is not None
    if at is not None and (by or moments or steered or offset is not None):
        raise InputError(
            "--at gives one number; --by, --offset, --direction and --checkpoint need -n"
        )
    if by and steered:
        raise InputError("--direction and --checkpoint are for plain counts, without --by")
    if scratch is not None or scheduler is not None:
        if by:
            raise InputError("--scratch and --scheduler are for plain counts, without --by")
        asked |= {"scratch": scratch, "scheduler": scheduler}
    refinement = cls.refinement(by)
    counts: Counts[Any]
    if at is not None:
        count, method = cls.count_at(at, **asked)
        _note_unused(asked, method)
        if form == "json":
            keys = counts_json(cls.reading, method, refinement)
            console.say(to_json({**keys, "n": at, "count": count}))
            return
        counts, sizes = Counts(method, iter([count])), range(at, at + 1)
    else:
        n = whole_number(n, "n", MAX_TERMS)
        sizes = range(whole_number(offset or 0, "the offset", n), n + 1)
        if by:
            counts = cls.iter_rows(n, by, **asked)
        else:
            counts = cls.iter_terms(n, direction=direction, checkpoint=checkpoint, **asked)
        counts = counts.skipping(sizes.start)
        _note_unused(asked, counts.method)
    if moments:
        console.say_all(moment_lines(cls.reading, refinement, counts, form, sizes.start))
        return
    write_counts(console.write, cls.reading, refinement, counts, form, sizes)
    options.name_counts(cls, counts.method, form)
