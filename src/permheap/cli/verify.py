"""``permheap verify``."""

import click

from permheap.cli import console, options
from permheap.render.text import to_json
from permheap.runtime.errors import InputError, quote
from permheap.runtime.isolation import isolated
from permheap.verify import report
from permheap.verify.certificate import MOST_BYTES, Verdict, check_bytes
from permheap.verify.faults import NoCertificate


def _checked(file: str) -> Verdict:
    with click.open_file(file, "rb") as source:
        data = source.read(MOST_BYTES + 1)
    return isolated(lambda: check_bytes(data))


def _as_json(verdict: Verdict) -> str:
    return to_json(
        {
            "valid": verdict.valid,
            "class": verdict.named,
            "statement": "series",
            "reason": verdict.reason,
            "step": verdict.step,
            "offset": verdict.offset if verdict.valid else None,
            "terms": verdict.terms,
            "cites": verdict.cites,
            "trusts": verdict.trusts,
        }
    )


@click.command("verify")
@options.limited(options.DEFAULT_TIME)
@click.argument("file", type=click.Path(allow_dash=True, readable=False))
@options.output_format()
def command(file: str, form: str) -> None:
    """Check a certificate, with code that shares no search with the prover.

    It prints the class, the first terms of the checked series, and all that the proof rests on.
    The status is 0 if it is valid, 1 if it is not, and 2 if it is no certificate.

    \b
    Examples:
      permheap gf smooth --certificate smooth.json
      permheap verify smooth.json
    """
    try:
        verdict = _checked(file)
    except NoCertificate as fault:
        raise InputError(str(fault)) from None
    except OSError as fault:
        raise InputError(f"cannot read {quote(file, 200)}: {fault.strerror}") from None
    console.say(*([_as_json(verdict)] if form == "json" else report.lines(verdict)))
    if not verdict.valid:
        raise click.exceptions.Exit(1)
