"""The command: one file for each subcommand, which parses, calls the library and prints."""

import atexit
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

INTERRUPTED = 130
_YOUNG_OBJECTS = 50_000  # between collections; at the usual 700 they are a twentieth of start-up


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115 (for the life of the process)
    if sys.stdout is None:
        print("permheap: standard output is closed", file=sys.stderr)
        return 2
    if arguments is None:  # the process is ours
        gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # to free a long search piece by piece would take seconds
    with suppress(ValueError):  # only the main thread has signals
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # as batch systems stop a job
    try:
        from permheap.cli.group import run  # here, so that Ctrl-C is caught while it loads

        return run(sys.argv[1:] if arguments is None else arguments)
    except KeyboardInterrupt:
        print("permheap: interrupted", file=sys.stderr)
        return INTERRUPTED
