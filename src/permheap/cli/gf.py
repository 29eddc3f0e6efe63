"""``permheap gf``."""

from typing import Any

import click

from permheap.cli import certificates, classes, options
from permheap.cli.series import solve
from permheap.render.series import FORMATS, room_for_terms
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Certified


@click.command("gf")
@options.limited(options.DEFAULT_TIME, searches=True)
@classes.takes_subset
@click.option("--by-rank", is_flag=True, help="Index as the paper does: x^n counts size n + 1.")
@click.option("--explain", is_flag=True, help="Print the derivation, step by step.")
@click.option("--check", is_flag=True, help="Compare with independent methods.")
@click.option("-n", type=options.WHOLE, metavar="N", help="Give the terms to N.")
@certificates.written_on_request
@click.option("--claim", metavar="TEXT", help="Judge a formula, equation, recurrence or terms.")
@click.option("--offset", type=options.WHOLE, metavar="K", help="Leave out the terms before x^K.")
@click.option("--factor", is_flag=True, help="Add the factored form, and partial fractions.")
@classes.refinable
@options.output_format(*FORMATS)
def command(
    cls: classes.AnyClass,
    explain: bool,
    form: str,
    offset: int | None,
    factor: bool,
    **asked: Any,
) -> Certified | None:
    """The generating function: proved, guessed, or terms only.

    \b
    Examples:
      permheap gf 321 3412
      permheap gf mc --heap hexagon --by-rank --explain
      permheap gf fc --heap "s_4 s_5 s_2 s_3 s_4 s_1 s_2" --format latex
      permheap gf boolean --by inversions
      permheap gf deodhar --type D
      permheap gf 132 --claim "F = 1 + x F^2" --certificate catalan.json
    """

    def find() -> GeneratingFunction:
        """A proved series is expanded only as far as the format can list."""
        answer = cls.generating_function(offset=offset or 0, expand=False, **asked)
        last = min(asked["n"] or 0, room_for_terms(answer, form))
        if last < answer.offset + len(answer.terms):
            return answer
        return answer.with_terms(last)

    return solve(find, form, explain, factor, asked["check"])
