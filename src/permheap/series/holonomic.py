"""Series whose coefficients obey a linear recurrence with polynomial coefficients."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mat

from permheap.runtime.budget import reserve, tick
from permheap.runtime.public import public
from permheap.series.base import Series
from permheap.series.operators import PolynomialRecurrence
from permheap.series.polys import thaw

_DIRECT = 2000  # up to this index, and more at a high order, stepping beats binary splitting
_CHUNKS = 24  # a chunk's product then has about as many digits as the term itself


@public
class LeadingTerm(NamedTuple):
    """a(n) ~ C n^e g^n exactly, with the ``exponent`` e and the ``rate`` g.

    C^2 is ``square``, divided by pi to the ``pi_power``. For Av(12...k) it is from [Reg81].

    >>> from permheap import Av
    >>> term = Av("1234").generating_function().series.leading_term
    >>> term.rate, term.exponent
    (9, Fraction(-4, 1))
    """

    rate: int
    exponent: Fraction
    square: Fraction
    pi_power: int


@public
@dataclass(frozen=True, eq=False)
class DFiniteSeries(Series):
    """A series given by a recurrence and the terms before it starts.

    A theorem may also give its ``leading_term``.

    >>> DFiniteSeries(PolynomialRecurrence(((1,), (0, -1)), 1), (1,)).terms(5)
    [1, 1, 2, 6, 24, 120]
    """

    kind = "d-finite"
    polynomial_recurrence: PolynomialRecurrence
    initial: tuple[int, ...]
    leading_term: LeadingTerm | None = field(default=None, repr=False)

    def _any_recurrence(self) -> PolynomialRecurrence:
        found = self.polynomial_recurrence
        return PolynomialRecurrence(found.coefficients, max(found.start, len(self.initial)))

    def stream(self) -> Iterator[int]:
        """Yield the coefficients; ``ArithmeticError`` if the recurrence leaves the integers.

        >>> from permheap import Av
        >>> stream = Av("1234").generating_function().series.stream()
        >>> [next(stream) for _ in range(6)]
        [1, 1, 2, 6, 23, 103]
        """
        recurrence = self.polynomial_recurrence
        yield from self.initial
        recent = deque(reversed(self.initial[len(self.initial) - recurrence.order :]))
        n = len(self.initial)
        while True:
            tick()
            lead, *rest = recurrence.at(n)
            term, remainder = divmod(-sum(c * a for c, a in zip(rest, recent)), lead)
            if remainder:
                raise ArithmeticError(f"term {n} is not an integer")
            yield term
            recent.appendleft(term)
            recent.pop()
            n += 1

    def _product(self, first: int, stop: int) -> tuple[Any, Any]:
        """Return the matrix that steps over first..stop - 1, and its denominator."""
        if stop - first > 1:
            tick()
            middle = (first + stop) // 2
            (a, p), (b, q) = self._product(first, middle), self._product(middle, stop)
            return b * a, p * q
        lead, *rest = self.polynomial_recurrence.at(first)
        matrix = fmpz_mat(len(rest), len(rest))
        for i, c in enumerate(rest):
            matrix[0, i] = -c
            if i:
                matrix[i, i - 1] = lead
        return matrix, fmpz(lead)

    def _coefficient(self, n: int) -> int:
        order = self.polynomial_recurrence.order
        if n < len(self.initial) + _DIRECT * order**2 // 4 + _DIRECT:
            return next(islice(self.stream(), n, None))
        known = self.terms(len(self.initial) + _DIRECT - 1)
        if not order:
            return int(known[-1])
        reserve((order**2 + 8) * known[-1].bit_length() * n / len(known))
        recent = fmpz_mat(order, 1, known[: -order - 1 : -1])
        chunk = n // _CHUNKS
        for first in range(len(known), n + 1, chunk):
            matrix, denominator = self._product(first, min(first + chunk, n + 1))
            recent = fmpz_mat(order, 1, [e // denominator for e in (matrix * recent).entries()])
        return int(recent[0, 0])

    def tail(self) -> "DFiniteSeries":
        old = self.polynomial_recurrence
        polys = [thaw(poly)(thaw((1, 1))) for poly in old.coefficients]
        recurrence = PolynomialRecurrence.normalized(polys, old.start - 1)
        if leading := self.leading_term:
            leading = leading._replace(square=leading.square * leading.rate**2)
        return DFiniteSeries(recurrence, tuple(self.terms(recurrence.start)[1:]), leading)
