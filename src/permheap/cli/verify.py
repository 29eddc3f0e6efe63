"""``permheap verify``."""

import click

from permheap.classes.verifying import verify
from permheap.cli import console, options
from permheap.render.text import to_json
from permheap.verify import report
from permheap.verify.certificate import Verdict


def _as_json(verdict: Verdict) -> str:
    keys = verdict._asdict()
    keys["offset"] = verdict.offset if verdict.terms else None
    return to_json({"valid": keys.pop("valid"), "class": keys.pop("named"), **keys})


@click.command("verify")
@options.limited(options.DEFAULT_TIME)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@options.output_format()
def command(file: str, form: str) -> None:
    """Check a certificate, with code that shares no search with the prover.

    It prints the statement as it read it, its first terms, and all that the proof rests on.
    The status is 0 if it is valid, 1 if it is not, and 2 if it is no certificate.

    \b
    Examples:
      permheap gf smooth --certificate smooth.json
      permheap verify smooth.json
    """
    verdict = verify(file)
    console.say(*([_as_json(verdict)] if form == "json" else report.lines(verdict)))
    if not verdict.valid:
        raise click.exceptions.Exit(1)
