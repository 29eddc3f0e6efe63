"""Sequences whose exponential series, E = sum(a(n) x^n / n!), satisfies a differential equation."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate, combinations_with_replacement, count, islice
from operator import mul
from typing import Any

from flint import fmpq, fmpq_poly

from permheap.runtime.budget import tick, ticking
from permheap.runtime.public import public
from permheap.series.polys import Poly, lowest_terms, series_inverse, thaw
from permheap.series.relations import PRIME, Rows, least_relation

#: A product of derivatives, by their orders. The empty one is 1.
Monomial = tuple[int, ...]

_MAX_ORDER = 8  # of a linear equation for 1/E
_MOST_FITTED = 100  # terms; the rest are spare


def _factorials(number: int) -> list[int]:
    return list(accumulate(range(1, number), mul, initial=1))


def _series(terms: Sequence[int]) -> Any:
    return fmpq_poly([fmpq(term, k) for term, k in zip(terms, _factorials(len(terms)))])


def _terms(series: Any, length: int) -> list[int]:
    """Undo ``_series``. Sums, products and derivatives of such series have whole terms."""
    return [int((series[n] * k).p) for n, k in enumerate(_factorials(length)[:length])]


def _reciprocal(terms: Sequence[int]) -> list[int]:
    """The first term must be 1."""
    return _terms(series_inverse(_series(terms), len(terms)), len(terms))


def _products(series: Any, monomials: Sequence[Monomial], length: int) -> Iterator[Any]:
    derivatives = [series]
    for _ in range(max(max(monomial, default=0) for monomial in monomials)):
        derivatives.append(derivatives[-1].derivative())
    for monomial in ticking(monomials):
        found = fmpq_poly([1])
        for order in monomial:
            found = found.mul_low(derivatives[order], length)
        yield found


@public
@dataclass(frozen=True)
class ExponentialSeries:
    """A sequence, by a differential equation for its exponential series E, or for 1/E.

    Each of the ``summands`` is a polynomial in x, and the orders of some derivatives to multiply it
    by. Their sum is 0. The sequence starts with the ``initial`` terms.

    >>> from permheap import ExponentialSeries
    >>> series = ExponentialSeries((((1,), (1,)), ((-1,), (0,))), False, (1,))
    >>> list(series.up_to(4))
    [1, 1, 1, 1, 1]
    """

    kind = "exponential"
    summands: tuple[tuple[Poly, Monomial], ...]
    is_of_reciprocal: bool
    initial: tuple[int, ...]

    @property
    def order(self) -> int:
        """That of the highest derivative."""
        return max(max(monomial, default=0) for _, monomial in self.summands)

    def _own(self, terms: Sequence[int]) -> list[int]:
        """Turn the terms of E into those of the function in the equation, or back."""
        return _reciprocal(terms) if self.is_of_reciprocal else list(terms)

    def _value(self, own: Sequence[int], length: int) -> Any:
        polys, monomials = zip(*self.summands)
        products = _products(_series(own), monomials, length)
        return sum(p.mul_low(fmpq_poly(list(poly)), length) for poly, p in zip(polys, products))

    def holds_for(self, terms: Sequence[int]) -> bool:
        """Say whether the equation holds as far as some terms decide.

        >>> from permheap import Av
        >>> series = Av().where(consecutive="132").generating_function().series
        >>> series.holds_for([1, 1, 2, 5, 16, 63]), series.holds_for([1, 1, 2, 5, 17, 63])
        (True, False)
        """
        return not self._value(self._own(terms), len(terms) - self.order)

    def stream(self) -> Iterator[int]:
        """Yield the terms. Each is found where it first enters the equation, which is linear in it.

        It is an ``ArithmeticError`` if that place moves, or if a term is not an integer.

        >>> from permheap import ExponentialSeries
        >>> stream = ExponentialSeries((((1,), (1,)), ((-2,), (0,))), False, (1,)).stream()
        >>> [next(stream) for _ in range(5)]
        [1, 2, 4, 8, 16]
        """
        yield from self.initial
        own, delay = self._own(self.initial), None
        for n in count(len(own)):
            tick()
            off = self._value(own, n + len(self.initial))
            slope = self._value([*own, 1], n + len(self.initial)) - off
            at = next((i for i, c in enumerate(slope.coeffs()) if c), None)
            if at is None or delay not in (None, at - n) or (-off[at] / slope[at]).q != 1:
                raise ArithmeticError(f"the equation gives no integer for term {n}")
            own, delay = [*own, int((-off[at] / slope[at]).p)], at - n
            yield self._own(own)[-1]

    def up_to(self, n: int) -> Iterator[int]:
        """Yield a(0) to a(n).

        >>> from permheap import ExponentialSeries
        >>> list(ExponentialSeries((((1,), (1,)), ((-2,), (0,))), False, (1,)).up_to(4))
        [1, 2, 4, 8, 16]
        """
        return islice(self.stream(), n + 1)


def _shapes() -> list[tuple[list[Monomial], bool]]:
    """Return the monomials that an equation may have, and whether it is for 1/E; fewest first."""
    shapes: list[tuple[list[Monomial], bool]] = [
        ([*constant, *((i,) for i in range(order + 1))], True)
        for order in range(1, _MAX_ORDER + 1)
        for constant in ([], [()])
    ]
    for order, degree in (1, 2), (2, 2), (3, 2), (1, 3), (2, 3):
        orders = range(order + 1)
        by_degree = [list(combinations_with_replacement(orders, d)) for d in range(degree + 1)]
        shapes += [(by_degree[-1], False), ([m for alike in by_degree for m in alike], False)]
    return sorted(shapes, key=lambda shape: len(shape[0]))


def _fitted(
    own: Sequence[int], monomials: Sequence[Monomial], fitted: int
) -> tuple[list[Poly], int] | None:
    """Return the polynomials of an equation, and the terms that fix them."""
    order = max(max(monomial, default=0) for monomial in monomials)
    length = len(own) - order
    products = list(_products(_series(own), monomials, length)) if fitted > order else []

    def system(degree: int, quick: bool) -> Rows:
        columns = [
            _terms(product.left_shift(i), length if quick else fitted - order)
            for product in products
            for i in ticking(range(degree + 1))
        ]
        return [[c % PRIME if quick else c for c in row] for row in zip(*columns)]

    found = least_relation(system, len(monomials), fitted - order) if products else None
    return found and (found[0], found[1] + order)


def guess_exponential(
    terms: Sequence[int], trusted_from: int, margin: int
) -> tuple[ExponentialSeries, int] | None:
    """Return the simplest equation that predicts ``margin`` terms other than 0, and their number.

    >>> guess_exponential([1, 1, 1, 2, 5, 16, 61, 272, 1385, 7936, 50521, 353792], 0, 4)[0].summands
    (((2,), (1,)), ((-1,), (0, 0)), ((-1,), ()))
    """
    nonzero = [n for n, term in enumerate(terms) if term and n >= trusted_from]
    if len(nonzero) < margin:
        return None
    fitted = min(nonzero[-margin], _MOST_FITTED)
    first = terms[: fitted + margin]
    reciprocal = _reciprocal(first) if terms[0] == 1 else None
    for monomials, is_of_reciprocal in _shapes():
        own = reciprocal if is_of_reciprocal else first
        if own and (found := _fitted(own, monomials, fitted)):
            polys, used = found
            if series := _lowest(polys, monomials, is_of_reciprocal, terms, used):
                return series, sum(n >= used for n in nonzero)
    return None


def _lowest(
    polys: Sequence[Poly],
    monomials: Sequence[Monomial],
    is_of_reciprocal: bool,
    terms: Sequence[int],
    used: int,
) -> ExponentialSeries | None:
    """Return an equation in lowest terms, if it predicts the terms that it has not used."""
    pairs = sorted(((p, m) for p, m in zip(polys, monomials) if any(p)), key=lambda t: t[1][::-1])
    reduced = lowest_terms(*(thaw(poly) for poly, _ in pairs))
    summands = tuple(zip(reduced, (monomial for _, monomial in pairs)))[::-1]
    series = ExponentialSeries(summands, is_of_reciprocal, tuple(terms[:used]))
    known = min(len(terms), _MOST_FITTED)
    with suppress(ArithmeticError):
        if series.holds_for(terms) and list(series.up_to(known - 1)) == list(terms[:known]):
            return series
    return None
