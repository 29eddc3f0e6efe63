"""Series whose coefficients are fractions, as rescalings of series of integers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm
from typing import Any

from permheap.runtime.public import public
from permheap.series.closed import RationalSeries
from permheap.series.operators import PolynomialRecurrence
from permheap.series.polys import Poly, lowest_terms, thaw

_LARGEST_RATIO = 10**6


def scale_for(terms: Sequence[Fraction | int]) -> tuple[int, int]:
    """Return c and d such that each c d^n a(n) is whole; with d = 1 unless a small one serves."""
    factor, ratio = terms[0].denominator, 1
    for n, term in enumerate(terms):
        while (missing := (term * factor * ratio**n).denominator) > 1 and ratio < _LARGEST_RATIO:
            ratio *= gcd(missing, ratio) if gcd(missing, ratio) > 1 else missing
    if ratio < _LARGEST_RATIO:
        return factor, ratio
    return lcm(*(term.denominator for term in terms)), 1


@public
@dataclass(frozen=True)
class ScaledSeries:
    r"""A series with fractions as its coefficients: ``whole``\ (x / ``ratio``) / ``factor``.

    >>> from fractions import Fraction
    >>> from permheap import guess
    >>> series = guess([Fraction(1, 2**n) for n in range(15)]).series
    >>> series.kind, series.ratio
    ('rational', 2)
    """

    whole: Any
    factor: int
    ratio: int

    @property
    def kind(self) -> str:
        """``rational``, ``algebraic`` or ``d-finite``."""
        return str(self.whole.kind)

    def _shrunk(self, polys: Sequence[Poly]) -> list[Poly]:
        """Put x / ratio for x in some polynomials, and multiply them all by one power of it."""
        top = max(map(len, polys))
        return [tuple(c * self.ratio ** (top - i) for i, c in enumerate(p)) for p in polys]

    @property
    def closed_form(self) -> RationalSeries | None:
        """A rational series as a quotient, though not one whose terms can be asked for."""
        if not isinstance(self.whole, RationalSeries):
            return None
        below = tuple(self.factor * c for c in self.whole.denominator)
        return RationalSeries(*self._shrunk([self.whole.numerator, below]))

    @property
    def numerator(self) -> Poly | None:
        """Of a rational series."""
        return getattr(self.closed_form, "numerator", None)

    @property
    def denominator(self) -> Poly | None:
        """Of a rational series. It need not start with 1."""
        return getattr(self.closed_form, "denominator", None)

    @property
    def equation(self) -> tuple[Poly, ...] | None:
        """Of an algebraic series: item i multiplies F^i."""
        if (polys := getattr(self.whole, "equation", None)) is None:
            return None
        return lowest_terms(*(thaw(p) * self.factor**i for i, p in enumerate(self._shrunk(polys))))

    @property
    def polynomial_recurrence(self) -> PolynomialRecurrence | None:
        """A recurrence for the fractions."""
        if isinstance(self.whole, RationalSeries):
            found = PolynomialRecurrence(
                tuple((c,) for c in self.whole.denominator), self.whole.recurrence.start
            )
        elif (found := self.whole.polynomial_recurrence) is None:
            return None
        polys = [
            thaw(p) * self.ratio ** (found.order - i) for i, p in enumerate(found.coefficients)
        ]
        return PolynomialRecurrence.normalized(polys, found.start)

    def tail(self) -> "ScaledSeries":
        """Return (F - F(0)) / x.

        >>> from fractions import Fraction
        >>> from permheap import guess
        >>> series = guess([Fraction(1, 2**n) for n in range(15)]).series
        >>> next(series.tail().up_to(0))
        Fraction(1, 2)
        """
        return ScaledSeries(self.whole.tail(), self.factor * self.ratio, self.ratio)

    def up_to(self, n: int) -> Iterator[Fraction]:
        """Yield the coefficients of x^0 to x^n, by the recurrence past the first.

        >>> from fractions import Fraction
        >>> from permheap import guess
        >>> print(*guess([Fraction(1, 2**n) for n in range(15)]).series.up_to(3))
        1 1/2 1/4 1/8
        """
        found, terms = self.polynomial_recurrence, list[Fraction]()
        first = self.whole.terms(min(n, found.start) if found else n)
        for m in range(n + 1):
            if m < len(first) or not found:
                terms.append(Fraction(first[m], self.factor * self.ratio**m))
            else:
                lead, *others = found.at(m)
                terms.append(
                    -sum((c * terms[-i] for i, c in enumerate(others, 1)), Fraction(0)) / lead
                )
            yield terms[-1]
