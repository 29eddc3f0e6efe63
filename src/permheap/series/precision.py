"""FLINT's working precision, which is one setting for the whole process."""

from collections.abc import Iterator
from contextlib import contextmanager

from flint import ctx

from permheap.runtime.locks import PatientLock

_lock = PatientLock()


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Run a block of ball arithmetic. Threads take turns, so that none changes another's."""
    with _lock, ctx.workprec(bits):
        yield
