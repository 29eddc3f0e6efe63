"""Time, memory and thread limits, and progress reports.

Limits belong to a ``with limits(...)`` block and not to each call, so they also reach lazy
iterators. Long loops call ``tick``; code about to allocate a lot calls ``reserve`` first.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

from permheap.runtime import machine
from permheap.runtime.bounds import seconds, whole_number
from permheap.runtime.errors import InputError, LimitError, quote

Progress = Callable[[str], None]

MAX_THREADS = 256
_SHARE_OF_FREE_MEMORY = 0.8
_SECONDS_BETWEEN_LOOKS = 0.02
_FIRST_LOOK = 0.25  # seconds; a shorter job with no memory limit of its own never imports psutil
_IDLE_SECONDS = 10  # with no look for so long, what the process has gained is not permheap's
_MOMENT = 1e-9  # seconds
_NEGLIGIBLE = 4 << 20  # bytes

T = TypeVar("T")


def read_memory(size: int | str) -> int:
    """Return a size such as ``500M``, ``2GB`` or ``1.5GiB`` in bytes. K is 1024.

    >>> read_memory("1.5K")
    1536
    """
    if not isinstance(size, str):
        return whole_number(size, "the memory limit", least=1)
    match = re.fullmatch(r"\s*(\d{1,15}(?:\.\d{1,9})?)\s*(?:([kmgt])i?)?b?\s*", size.lower())
    if not match or not float(match[1]):
        raise InputError(f"expected a memory size such as 500M or 2G, got {quote(size)}")
    return math.ceil(float(match[1]) * (1 << 10 * " kmgt".index(match[2] or " ")))


def show_memory(size: float) -> str:
    """Return a number of bytes in the unit that suits it."""
    for unit, shift in (("GB", 30), ("MB", 20), ("KB", 10)):
        if size >= 1 << shift:
            return f"{size / (1 << shift):,.1f} {unit}"
    return f"{size:.0f} bytes"


def default_memory() -> int:
    """Return the memory limit that holds when none is given."""
    return machine.resident_memory() + int(machine.free_memory() * _SHARE_OF_FREE_MEMORY)


class _Ceiling:
    """The default limit: what the process held when the work began, and a share of the rest.

    It does not move as the work takes memory, but it does as other programs take or free some.
    """

    def __init__(self) -> None:
        self.last: int | None = None
        self._held, self._seen = math.inf, -math.inf

    def note(self, resident: int) -> None:
        is_new_work = monotonic() > self._seen + _IDLE_SECONDS
        if is_new_work:
            self.last = None
        self._held = resident if is_new_work else min(self._held, resident)
        self._seen = monotonic()

    def now(self) -> int:
        self.note(resident := machine.resident_memory())
        rest = resident - self._held + machine.free_memory()
        self.last = int(self._held + _SHARE_OF_FREE_MEMORY * rest)
        return self.last


class _Budget:
    def __init__(self) -> None:
        self.seconds = math.inf
        self.deadline = math.inf
        self.memory = math.inf
        self.ceiling = _Ceiling()
        self.threads: int | None = None
        self.progress: Progress | None = None
        self.next_look = monotonic() + _FIRST_LOOK

    def _limit_passed(self, more: float) -> float | None:
        """Return the memory limit if so many more bytes would pass it."""
        self.ceiling.note(resident := machine.resident_memory())
        wanted = resident + more
        if wanted <= min(self.memory, self.ceiling.last or 0):
            return None
        limit = min(self.memory, self.ceiling.now())
        return limit if wanted > limit else None

    def look(self, more: float = 0) -> None:
        now = monotonic()
        if now > self.deadline:
            raise LimitError(f"stopped at the time limit of {self.seconds:g} s")
        if self._limit_passed(more) is not None:
            machine.return_freed_memory()
            if (limit := self._limit_passed(more)) is not None:
                need = f": the next step needs about {show_memory(more)}" if more > 1 << 26 else ""
                raise LimitError(f"stopped at the memory limit of {show_memory(limit)}{need}")
        self.next_look = min(now + _SECONDS_BETWEEN_LOOKS, self.deadline)


_current = ContextVar("permheap_budget", default=_Budget())  # noqa: B039 (shared on purpose)


@contextmanager
def limits(
    time: float | None = None,
    memory: int | str | None = None,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Iterator[None]:
    """Run a block within limits; work that passes one raises ``LimitError``.

    ``time`` is in seconds of wall time from now. ``memory`` bounds the whole process, and is
    never more than 80% of what is free. ``progress`` is called with short status lines.
    An inner block can only tighten the time and memory of an outer one.

    A block does not reach threads that are started inside it. Give each its own block, or start
    it with ``contextvars.copy_context().run``.

    >>> from permheap import Av, limits
    >>> with limits(time=60, threads=1):
    ...     Av("1324").count(10)
    591950
    """
    outer, budget = _current.get(), _Budget()
    budget.seconds, budget.deadline = outer.seconds, outer.deadline
    if time is not None:
        time = seconds(time, "the time limit")
        if not time:
            raise InputError("the time limit must be a positive number, got 0")
        if monotonic() + time < outer.deadline:
            budget.seconds, budget.deadline = time, monotonic() + time
    budget.memory, budget.ceiling = outer.memory, outer.ceiling
    if memory is not None:
        budget.memory = min(read_memory(memory), outer.memory)
    budget.threads = outer.threads
    if threads is not None:
        budget.threads = whole_number(threads, "the number of threads", MAX_THREADS, least=1)
    budget.progress = progress or outer.progress
    budget.next_look = 0 if budget.memory < math.inf else min(budget.next_look, budget.deadline)
    token = _current.set(budget)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def for_at_most(time: float) -> Iterator[None]:
    """Leave a block quietly after some seconds. Any other limit that it passes still raises."""
    own = monotonic() + max(time, _MOMENT)
    try:
        with limits(time=max(time, _MOMENT) if time < math.inf else None):
            yield
    except LimitError:
        if monotonic() < own or time_left() <= 0:
            raise


def tick() -> None:
    """Raise ``LimitError`` if a limit has been passed. Cheap enough for inner loops."""
    budget = _current.get()
    if monotonic() >= budget.next_look:
        budget.look()


def ticking(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, with a ``tick`` before each."""
    for item in items:
        tick()
        yield item


def time_limit() -> float:
    """Return the time limit in seconds, as it was set; infinity if there is none."""
    return _current.get().seconds


def memory_limit() -> float:
    """Return the memory limit in bytes; infinity if none has been set or looked up."""
    budget = _current.get()
    is_known = budget.memory < math.inf or budget.ceiling.last is not None
    return min(budget.memory, budget.ceiling.now()) if is_known else math.inf


def memory_left() -> float:
    """Return the bytes that this process may still take."""
    return min(memory_limit(), default_memory()) - machine.resident_memory()


def time_left() -> float:
    """Return the seconds until the time limit."""
    return _current.get().deadline - monotonic()


def reserve(size: float) -> None:
    """Raise ``LimitError`` unless ``size`` more bytes fit within the memory limit."""
    if size > _NEGLIGIBLE:
        _current.get().look(size)


def thread_count() -> int:
    """Return the number of threads to work with."""
    return _current.get().threads or min(machine.usable_cores(), MAX_THREADS)


def report(message: str) -> None:
    """Pass a status line to the ``progress`` callback, if there is one."""
    progress = _current.get().progress
    if progress is not None:
        progress(message)


@contextmanager
def winding_up() -> Iterator[None]:
    """Lift the limits for the little work that follows a stop, such as writing what is known."""
    token = _current.set(_Budget())
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def salvaging(known: Callable[[], object]) -> Iterator[None]:
    """If a limit or Ctrl-C stops a block, attach what is known to the exception, as ``partial``."""
    try:
        yield
    except (LimitError, KeyboardInterrupt) as stop:
        with winding_up():
            stop.partial = known()  # type: ignore[union-attr]
        raise
