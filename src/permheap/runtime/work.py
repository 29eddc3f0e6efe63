"""Allowances of work, by which a search gives way to another.

Work is counted and never timed, so the same input takes the same route on every machine. A unit
is about a microsecond of Python.
"""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from permheap.runtime.budget import tick

SECOND = 1_000_000
_MANY_OBJECTS = 200_000


class OutOfWork(Exception):
    """The allowance is spent. What was found on the way is kept, so a larger one gets further."""


@dataclass
class Allowance:
    """The work that a block may do, and has done."""

    granted: float
    spent: float = 0


_current: ContextVar[Allowance | None] = ContextVar("permheap_allowance", default=None)


@contextmanager
def allowance(work: float = math.inf) -> Iterator[Allowance]:
    """Run a block in which ``spend`` raises ``OutOfWork`` past this much work."""
    granted = Allowance(work)
    token = _current.set(granted)
    try:
        yield granted
    finally:
        _current.reset(token)


def spend(work: float) -> None:
    """Charge for work that is about to be done, and look at the time and memory limits."""
    tick()
    if current := _current.get():
        if current.spent >= current.granted:
            raise OutOfWork
        current.spent += work


def charge(work: float) -> None:
    """Charge for work that has been done. That stops nothing."""
    if current := _current.get():
        current.spent += work


@contextmanager
def whole_step() -> Iterator[Allowance]:
    """Run a block that cannot be resumed: it starts only if work is left, and pays at its end."""
    spend(0)
    with allowance() as used:
        yield used
    charge(used.spent)


@contextmanager
def hoarding() -> Iterator[None]:
    """Run a search that keeps what it makes. Looking for garbage would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                gc.freeze()  # these two make the new objects old, without the seconds to visit them
                gc.unfreeze()
            gc.enable()
