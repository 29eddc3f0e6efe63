"""``permheap guess``."""

import click

from permheap.classes.guessing import guess, read
from permheap.cli import console, options
from permheap.cli.series import say_series
from permheap.notation import read_file
from permheap.notation.terms import Terms
from permheap.render.series import FORMATS, Extras
from permheap.runtime.bounds import MAX_GUESSED_TERMS
from permheap.runtime.errors import InputError


@click.command("guess")
@options.limited(options.DEFAULT_TIME)
@click.argument("terms", nargs=-1)
@click.option("--file", type=click.Path(allow_dash=True, readable=False), help="A list or b-file.")
@click.option(
    "--spare", type=options.WHOLE, default=10, metavar="K", help="Terms to predict. Default: 10."
)
@click.option(
    "--triangle", is_flag=True, help="Read rows; one list has rows of 1, 2, 3, ... terms."
)
@options.output_format(*FORMATS)
def command(
    terms: tuple[str, ...], file: str | None, spare: int, triangle: bool, form: str
) -> None:
    """Guess a formula for your own terms a(0), a(1), ..., or for the rows of a triangle.

    Put -- before terms that are negative.

    \b
    Examples:
      permheap guess 1 1 2 3 5 8 13 21 34 55 89 144 233 377
      permheap count separable -n 20 --format bfile | permheap guess --file -
      permheap count 132 -n 12 --by descents | permheap guess --file -
    """
    if bool(terms) == (file is not None):
        raise InputError("give the terms, or --file")
    text = read_file(file or "-") if file or terms == ("-",) else " ".join(terms)
    given = read(text, triangle)
    console.remark(given.notes)
    if isinstance(given, Terms) and len(given.values) > MAX_GUESSED_TERMS:
        console.note(
            f"note: guessing from the first {MAX_GUESSED_TERMS:,} terms, and checking on the rest"
        )
    say_series(lambda: guess(given, spare), form, Extras())
