"""Taking turns at what threads share."""

import threading
from collections.abc import Callable, Iterator
from typing import TypeVar

from permheap.runtime.budget import tick

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.05


class PatientLock:
    """A reentrant lock. A thread that waits for it still keeps to its own limits."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __enter__(self) -> None:
        while not self._lock.acquire(timeout=_SECONDS_BETWEEN_LOOKS):
            tick()

    def __exit__(self, *error: object) -> None:
        self._lock.release()

    def around(self, function: Callable[[], T]) -> Callable[[], T]:
        """Return a function that holds the lock while it runs."""

        def locked() -> T:
            with self:
                return function()

        return locked

    def stepping(self, items: Iterator[T]) -> Iterator[T]:
        """Yield items that are never None, holding the lock while each is made."""
        return iter(self.around(lambda: next(items, None)), None)
