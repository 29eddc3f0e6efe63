"""The ways in which a check can end early."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

#: Is told of work about to be done, in about microseconds. It may raise, to stop a long check.
Pause = Callable[[float], None]


class Invalid(Exception):
    """A step of the proof does not hold. The message says why, and ``steps`` say where."""

    steps: tuple[str, ...] = ()


class NoCertificate(Exception):
    """The file is not a certificate that this checker can read. The message says why."""


def require(fact: object, otherwise: str) -> None:
    """Refuse the proof unless the fact holds. Every refusal of the checker is one of these."""
    if not fact:
        raise Invalid(otherwise)


@contextmanager
def step(name: str) -> Iterator[None]:
    """Name the part of the proof that a block checks, in case it is refused."""
    try:
        yield
    except Invalid as fault:
        fault.steps = (name, *fault.steps)
        raise


def no_pause(work: float) -> None:
    """Let a check run to its end."""
