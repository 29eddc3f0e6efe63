"""``permheap growth``."""

import click

from permheap.cli import certificates, classes, console, options
from permheap.render.growth import growth_json, growth_lines
from permheap.render.text import to_json
from permheap.results.growth import GrowthBounds


@click.command("growth")
@options.limited(options.DEFAULT_TIME, searches=True)
@classes.takes_subset
@certificates.written_on_request
@options.output_format()
def command(cls: classes.AnyClass, search: float | None, form: str) -> GrowthBounds:
    """The growth rate: exact, or between proved bounds; and where it is likely to lie.

    The certificate proves the lower bound that the search found.

    \b
    Examples:
      permheap growth 12453
      permheap growth 25314 --time 20 --certificate bound.json
    """

    def show(found: GrowthBounds) -> None:
        console.say(*([to_json(growth_json(found))] if form == "json" else growth_lines(found)))

    with options.showing_partial(show):
        found = cls.growth(search=search, certify=options.is_given("certificate"))
    show(found)
    return found
