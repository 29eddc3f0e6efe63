"""``--certificate`` and ``--force``, for the commands that prove something."""

import functools
import sys
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from typing import Any

import click

from permheap.cli import options
from permheap.results.certifier import CERTIFICATE
from permheap.results.proof import Certified
from permheap.runtime import outputs


def written_on_request(command: Callable[..., Certified | None]) -> options.Command:
    """Save what a command returns. If the file is ``-``, the answer goes to standard error."""

    @functools.wraps(command)
    def run(certificate: str | None, force: bool, **rest: Any) -> None:
        if certificate is None:
            options.refuse(["force"], "needs --certificate")
        else:
            outputs.require_writable(certificate, CERTIFICATE, force)
        with redirect_stdout(sys.stderr) if certificate == "-" else nullcontext():
            certified = command(**rest)
        if certificate is not None:
            assert certified is not None
            certified.save(certificate, force=force)

    path = click.Path(readable=False)
    return options.stack(
        click.option("--certificate", type=path, help="Write the proof, for 'permheap verify'."),
        click.option("--force", is_flag=True, help="Let it replace a file that is no certificate."),
    )(run)
