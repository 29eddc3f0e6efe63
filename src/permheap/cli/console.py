"""Standard output for results; standard error for notes and, on a terminal, progress."""

import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from permheap.render.text import printable

if TYPE_CHECKING:
    from rich.live import Live

T = TypeVar("T")

_QUIET_START = 0.5  # seconds before any progress is shown
_PAUSE = 0.1  # between updates of the progress line
_QUICK_BATCH = 0.005  # seconds


class _ProgressLine:
    def __init__(self) -> None:
        self.started = time.monotonic()
        self.due = self.started + _QUIET_START
        self.live: Live | None = None

    def show(self, message: str) -> None:
        now = time.monotonic()
        if now < self.due:
            return
        self.due = now + _PAUSE
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self.live is None:
            self.live = Live(
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self.live.start()
        self.live.update(Text(f"[{now - self.started:.0f} s] {message}", "dim"), refresh=True)

    def clear(self) -> None:
        if self.live is not None:
            self.live.stop()
            self.live, self.due = None, 0


_line = _ProgressLine()
progress = _line.show


def start() -> None:
    """Make output the same everywhere: LF, and no failure on a character the locale lacks."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(newline="\n", errors="backslashreplace")


def finish() -> None:
    """Take the progress line away, and flush."""
    _line.clear()
    sys.stdout.flush()


def uses_unicode() -> bool:
    """Say whether results go to a terminal in a UTF-8 locale."""
    coerced = sys.flags.utf8_mode and os.environ.get("LC_ALL", os.environ.get("LANG")) in (
        "C",
        "POSIX",
        None,
    )
    return sys.stdout.isatty() and "utf" in sys.stdout.encoding.lower() and not coerced


def uses_colour() -> bool:
    """Say whether results go to a terminal, and colour is welcome there."""
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def write(text: str) -> None:
    """Write part of a result, at once."""
    if _line.live is not None and sys.stdout.isatty():
        _line.clear()
    sys.stdout.write(text)
    sys.stdout.flush()


def _lines(items: Iterable[object]) -> str:
    return "".join([f"{item}\n" for item in items])


def say(*lines: str) -> None:
    """Write lines of a result."""
    write(_lines(lines))


def say_all(items: Iterator[T], render: Callable[[list[T]], str] = _lines) -> None:
    """Write items in batches, which grow while they come quickly. A stop loses none."""
    size = 1
    while True:
        batch: list[T] = []
        due = time.monotonic() + _QUICK_BATCH
        try:
            batch.extend(islice(items, size))
        finally:
            write(render(batch))
        if len(batch) < size:
            return
        size = 2 * size if time.monotonic() < due else size // 2 or 1


def note(message: str) -> None:
    """Write one line that is not part of the result."""
    _line.clear()
    print(printable(message), file=sys.stderr, flush=True)


def remark(remarks: Iterable[str]) -> None:
    """Say how the input was read, one line for each remark."""
    for text in remarks:
        note(f"note: {text}")
