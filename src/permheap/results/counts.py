"""Exact counts, as they become known."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

from permheap.perms.statistics import Sums
from permheap.runtime.display import Displayable
from permheap.runtime.public import public

T = TypeVar("T")


@public
@dataclass(frozen=True)
class Counts(Generic[T]):
    """Exact terms or rows from the first size on, found as they are asked for, and their method.

    They are ``steered`` if a direction, checkpoint, scratch folder or scheduler is in use.
    ``cites`` has the published theorems that they rest on.

    >>> from permheap import Av
    >>> counts = Av("1234").iter_terms(6)
    >>> counts.method, list(counts)
    ('monotone', [1, 1, 2, 6, 23, 103, 513])
    """

    method: str
    values: Iterator[T]
    steered: bool = False
    cites: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[T]:
        return self.values

    def skipping(self, number: int) -> "Counts[T]":
        """Return the counts without the first few.

        >>> from permheap import Av
        >>> list(Av("132").iter_terms(5).skipping(3))
        [5, 14, 42]
        """
        return replace(self, values=islice(self.values, number, None))


@public
class Rows(list[list[Any]], Displayable):
    """A list of rows, one for each size from ``first`` on. Jupyter shows it as a table.

    >>> from permheap import Av
    >>> Av("132").rows(3, "descents")
    [[1], [1], [1, 1], [1, 3, 1]]
    """

    first = 0


@public
class Moments(NamedTuple):
    """The mean and the variance of a statistic, over the members of one size.

    >>> from permheap import Av
    >>> Av("132").moments(4, "descents")[4]
    Moments(mean=Fraction(3, 2), variance=Fraction(15, 28))
    """

    mean: Fraction
    variance: Fraction


def moments(sums: Sums) -> Moments | None:
    """Return the moments of a statistic; None if there is no member."""
    if not sums.members:
        return None
    mean = Fraction(sums.first, sums.members)
    return Moments(mean, Fraction(sums.second, sums.members) - mean * mean)
