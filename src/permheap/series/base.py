"""What every kind of power series offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, ClassVar, TypeGuard

from permheap.runtime.bounds import MAX_AT, MAX_TERMS, whole_number
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, NotApplicableError
from permheap.runtime.isolation import isolated
from permheap.runtime.public import public

if TYPE_CHECKING:
    from permheap.series.operators import DifferentialEquation, PolynomialRecurrence

_HASHED = 12  # terms
_FAR = 2_000_000  # from this index on, one multiplication can take a second


@public
class Series(Displayable, ABC):
    """A power series in x. A coefficient is an integer, or in two variables a row of them.

    ``==`` says whether two agree in every term, however each is given.

    >>> from permheap import Av
    >>> Av("132").generating_function().series == Av("321").generating_function().series
    True
    """

    kind: ClassVar[str]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Series):
            return NotImplemented
        if self._first_terms() != other._first_terms():
            return False
        if (same := self._same_by_algebra(other)) is not None:
            return same
        start = self._any_recurrence().common_multiple(other._any_recurrence()).start
        return all(a == b for a, b in zip(self.up_to(start), other.up_to(start)))

    def __hash__(self) -> int:
        return hash(self._first_terms())

    def _first_terms(self) -> tuple[Any, ...]:
        """A closed form may be no series of integers; those of its terms that are will do."""
        found: list[Any] = []
        with suppress(InputError, ArithmeticError):
            found.extend(self.up_to(_HASHED))
        return tuple(found)

    def _same_by_algebra(self, other: "Series") -> bool | None:
        """Compare without recurrences, which can be long; None if that cannot be done."""
        return None

    @abstractmethod
    def _any_recurrence(self) -> "PolynomialRecurrence":
        """Return a recurrence that the terms satisfy, however long."""

    def differential_equation(self) -> "DifferentialEquation":
        """Return a linear differential equation that it satisfies; maybe not the shortest.

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -2)).differential_equation()
        DifferentialEquation(coefficients=((-1, 2),), constant=(1,))
        """
        recurrence = self._any_recurrence()
        return recurrence.differential_equation(self.terms(recurrence.start))

    @abstractmethod
    def stream(self) -> Iterator[Any]:
        """Yield the coefficients without end.

        >>> from permheap import RationalSeries
        >>> stream = RationalSeries((1,), (1, -2)).stream()
        >>> next(stream), next(stream), next(stream)
        (1, 2, 4)
        """

    def up_to(self, n: int) -> Iterator[Any]:
        """Yield the coefficients of x^0 to x^n.

        >>> from permheap import RationalSeries
        >>> list(RationalSeries((1,), (1, -2)).up_to(4))
        [1, 2, 4, 8, 16]
        """
        return islice(self.stream(), n + 1)

    def terms(self, n: int) -> list[Any]:
        """Return the coefficients of x^0 to x^n.

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -1, -1)).terms(7)
        [1, 1, 2, 3, 5, 8, 13, 21]
        """
        return list(self.up_to(whole_number(n, "n", MAX_TERMS)))

    def coefficient(self, n: int) -> Any:
        """Return the coefficient of x^n, without computing those before it where possible.

        For a rational series, the method is that of [BM21].

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -1, -1)).coefficient(100)
        573147844013817084101
        """
        n = whole_number(n, "n", MAX_AT)
        return isolated(lambda: self._coefficient(n), heavy=n > _FAR)

    @abstractmethod
    def _coefficient(self, n: int) -> Any: ...

    @abstractmethod
    def tail(self) -> "Series":
        """Return (F - F(0)) / x, which turns a series by size into the series by rank.

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -2)).tail().terms(3)
        [2, 4, 8, 16]
        """


class SeriesInQ(Series):
    """Its coefficient of x^n is a row: that of each power of q, with no zeros at the end."""

    def _any_recurrence(self) -> "PolynomialRecurrence":
        raise NotApplicableError("a differential equation is for a series in one variable")

    def _coefficient(self, n: int) -> Any:
        return next(islice(self.stream(), n, None))

    @abstractmethod
    def mirrored(self) -> "SeriesInQ":
        """Return it with x^n q^k made x^n q^(n - 1 - k) for n > 0, as descents are by a mirror."""


def is_of_integers(series: object) -> TypeGuard[Series]:
    """Say whether something is a series in one variable, with integer coefficients."""
    return isinstance(series, Series) and not isinstance(series, SeriesInQ)
