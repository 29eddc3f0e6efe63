"""``permheap gf``."""

from typing import Any

import click

from permheap.cli import certificates, classes, console, options
from permheap.cli.series import solve
from permheap.render.series import FORMATS, Extras, room_for_terms
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Certified
from permheap.runtime.errors import InputError


def _say_moments(cls: classes.AnyClass, form: str, asked: dict[str, Any]) -> None:
    from permheap.render.moments import format_moments

    others = "by_rank", "explain", "check", "certificate", "claim", "offset", "factor"
    options.refuse((*others, "attempts", "standalone"), "cannot go with --moments")
    if not isinstance(asked["by"], str) or form not in ("text", "json"):
        raise InputError("--moments needs one --by, and the format text or json")
    found = cls.moment_series(**{key: asked[key] for key in ("by", "method", "n", "search")})
    console.say(format_moments(found, form, asked["n"]))


@click.command("gf")
@options.limited(options.DEFAULT_TIME, searches=True)
@classes.takes_subset
@click.option("--by-rank", is_flag=True, help="Index as the paper does: x^n counts size n + 1.")
@click.option("--explain", is_flag=True, help="Add the proof, step by step and with pictures.")
@click.option("--standalone", is_flag=True, help="Make the LaTeX a whole document.")
@click.option(
    "--attempts", is_flag=True, help="Say which methods were tried, and why any declined."
)
@click.option("--check", is_flag=True, help="Compare with independent methods.")
@click.option("-n", type=options.WHOLE, metavar="N", help="Give the terms to N.")
@certificates.written_on_request
@click.option("--claim", metavar="TEXT", help="Judge a formula, equation, recurrence or terms.")
@click.option("--offset", type=options.WHOLE, metavar="K", help="Leave out the terms before x^K.")
@click.option("--factor", is_flag=True, help="Add the factored form, and partial fractions.")
@classes.refinable
@click.option("--moments", is_flag=True, help="With --by: the series of its mean and variance.")
@options.output_format(*FORMATS)
def command(
    cls: classes.AnyClass,
    explain: bool,
    standalone: bool,
    attempts: bool,
    form: str,
    offset: int | None,
    factor: bool,
    moments: bool,
    **asked: Any,
) -> Certified | None:
    """The generating function: proved, guessed, or terms only.

    \b
    Examples:
      permheap gf 321 3412
      permheap gf mc --heap hexagon --by-rank --explain
      permheap gf smooth --explain --format html > smooth.html
      permheap gf fc --heap "s_4 s_5 s_2 s_3 s_4 s_1 s_2" --format latex
      permheap gf separable --by descents
      permheap gf smooth --by descents --moments
      permheap gf 3421 --involutions
      permheap gf deodhar --type D
      permheap gf 132 --claim "F = 1 + x F^2" --certificate catalan.json
    """
    if moments:
        _say_moments(cls, form, asked)
        return None

    def find() -> GeneratingFunction:
        """A proved series is expanded only as far as the format can list."""
        answer = cls.generating_function(offset=offset or 0, expand=False, **asked)
        last = min(asked["n"] or 0, room_for_terms(answer, form))
        if last < answer.offset + len(answer.terms):
            return answer
        return answer.with_terms(last)

    return solve(find, form, Extras(explain, attempts, factor, standalone), asked["check"])
