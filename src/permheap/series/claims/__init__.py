"""Comparing a claim with known terms, and with a proved series.

A claim is wrong only if a term shows it, and proved only if algebra does.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from permheap.runtime.errors import InputError
from permheap.series.base import Series
from permheap.series.growth import Growth


class Known(NamedTuple):
    """``terms(n)`` gives the terms up to x^n, or all that are known. Before ``first`` they are 0.

    If there is a ``series``, it is proved to have the terms from ``first`` on, and the ``growth``.
    A ``guessed`` one serves only to show a trend.

    With a statistic, the terms are those at one value of ``q``, and a proved series is ``in_q``.
    """

    terms: Callable[[int], list[Any]]
    series: Series | None
    growth: Callable[[], Growth | None]
    first: int = 0
    guessed: Series | None = None
    q: Any = None
    in_q: Series | None = None


class Finding(NamedTuple):
    """A statement is ``proved``; or it is ``wrong`` at the term ``at``; or ``agrees`` up to it.

    It holds from n = ``start`` on. If it names no range, it may ``fail`` at so many earlier n.
    """

    verdict: str
    at: int | None = None
    start: int | None = None
    remark: str = ""
    fails: int = 0


class Undefined(Exception):
    """A formula has no value here. The message says why, as in "divides by zero"."""


def refusal(why: str) -> InputError:
    """Return the error for a claim that can be read, but not judged."""
    return InputError(f"the claim {why}")
