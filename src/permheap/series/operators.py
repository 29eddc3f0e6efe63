"""Linear recurrences and differential equations with polynomial coefficients, as values."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import factorial, prod

from flint import fmpz

from permheap.runtime.budget import tick
from permheap.runtime.public import public
from permheap.series.polys import FlintPoly, Poly, evaluate, freeze, primitive, thaw


def dependency(vectors: Iterable[list[FlintPoly]]) -> list[FlintPoly]:
    """Return polynomials that combine the fewest first vectors to zero."""
    echelon: list[tuple[int, list[FlintPoly]]] = []
    for number, vector in enumerate(vectors):
        size = len(vector)
        row = [*vector, *(thaw((int(i == number),)) for i in range(size + 1))]
        for column, pivot in echelon:
            tick()
            row = primitive([a * pivot[column] - b * row[column] for a, b in zip(row, pivot)])
        if not any(row[:size]):
            return row[size : size + number + 1]
        echelon.append((next(i for i in range(size) if row[i]), row))
    raise AssertionError("more vectors than dimensions are dependent")


def _reduced(polys: Sequence[Poly], keep_zeros: bool = False) -> tuple[Poly, ...]:
    """Return polynomials with no common factor, the first one positive, and no zeros at the end."""
    found = primitive(list(map(thaw, polys)))
    if next(poly for poly in found if poly).leading_coefficient() < 0:
        found = [-poly for poly in found]
    while not (keep_zeros or found[-1]):
        found.pop()
    return tuple(map(freeze, found))


@public
@dataclass(frozen=True, eq=False)
class PolynomialRecurrence:
    """The relation sum(coefficients[i](n) * a(n - i)) = 0, for all n >= ``start``.

    The polynomial ``coefficients[0]`` has no root from ``start`` on. Two recurrences are equal if
    they start at the same n, and one is the other times a rational function.

    >>> PolynomialRecurrence(((1,), (0, -1)), 1) == PolynomialRecurrence(((0, 2), (0, 0, -2)), 1)
    True
    """

    coefficients: tuple[Poly, ...]
    start: int

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PolynomialRecurrence):
            return NotImplemented
        return self.start == other.start and _reduced(self.coefficients) == _reduced(
            other.coefficients
        )

    def __hash__(self) -> int:
        return hash((_reduced(self.coefficients), self.start))

    @property
    def order(self) -> int:
        """The number of earlier terms that a term depends on."""
        return len(self.coefficients) - 1

    @classmethod
    def normalized(cls, polys: Sequence[FlintPoly], start: int) -> "PolynomialRecurrence":
        """Return the recurrence without zero ends or a common integer, starting past any root.

        >>> import flint
        >>> from permheap import PolynomialRecurrence
        >>> PolynomialRecurrence.normalized([flint.fmpz_poly([2, 2]), flint.fmpz_poly([4, -8])], 1)
        PolynomialRecurrence(coefficients=((1, 1), (2, -4)), start=1)
        """
        used = [i for i, poly in enumerate(polys) if poly]
        shift = thaw((used[0], 1))
        polys = [poly(shift) for poly in polys[used[0] : used[-1] + 1]]
        content = fmpz(0)
        for poly in polys:
            content = content.gcd(poly.content())
        content *= 1 if polys[0].leading_coefficient() > 0 else -1
        roots = [int(root) + 1 for root, _ in polys[0].roots()]
        start = max(start - used[0], len(polys) - 1, *roots)
        return cls(tuple(freeze(poly // content) for poly in polys), start)

    def at(self, n: int) -> list[int]:
        """Return the values of the coefficients at n.

        >>> from permheap import PolynomialRecurrence
        >>> PolynomialRecurrence(((1, 1), (2, -4)), 1).at(3)
        [4, -10]
        """
        return [evaluate(poly, n) for poly in self.coefficients]

    def earliest(self, terms: Sequence[int]) -> "PolynomialRecurrence":
        """Return it with the least start that ``terms``, known up to ``start``, allow.

        >>> from permheap import PolynomialRecurrence
        >>> PolynomialRecurrence(((1,), (-2,)), 3).earliest([1, 2, 4, 8]).start
        1
        """
        n = self.start - 1
        while n >= self.order and self.at(n)[0]:
            if sum(c * terms[n - i] for i, c in enumerate(self.at(n))):
                break
            n -= 1
        return PolynomialRecurrence(self.coefficients, n + 1)

    def _shifts(self, count: int, width: int) -> list[list[FlintPoly]]:
        """Return the relation at n, n - 1, ..., each as so many factors of a(n), a(n - 1), ..."""
        rows = []
        for back in range(count):
            row = [thaw(())] * width
            for i, poly in enumerate(self.coefficients):
                row[back + i] = thaw(poly)(thaw((-back, 1)))
            rows.append(row)
        return rows

    def common_multiple(self, other: "PolynomialRecurrence") -> "PolynomialRecurrence":
        """Return a recurrence that the solutions of both satisfy.

        Shifted copies of the two are more than the terms that they hold, so some combination of
        this one's is a combination of the other's. Two solutions that agree up to its start are
        therefore equal.

        >>> from permheap import PolynomialRecurrence
        >>> doubling, tripling = (PolynomialRecurrence(((1,), (-k,)), 1) for k in (2, 3))
        >>> doubling.common_multiple(tripling).coefficients
        ((1,), (-5,), (6,))
        """
        width = self.order + other.order + 1
        mine, theirs = self._shifts(other.order + 1, width), other._shifts(self.order + 1, width)
        factors = dependency([*mine, *theirs])
        polys = [sum(f * row[i] for f, row in zip(factors, mine)) for i in range(width)]
        return self.normalized(polys, max(self.start + other.order, other.start + self.order))

    def differential_equation(self, terms: Sequence[int]) -> "DifferentialEquation":
        """Return an equation for the series of a solution, given its terms before ``start``.

        By Newton's formula, p(n) is a combination of the falling powers of n - i. The k-th of
        these, times a(n - i), is the coefficient of x^n in x^(i + k) times the k-th derivative.

        >>> from permheap import PolynomialRecurrence
        >>> PolynomialRecurrence(((1,), (-2,)), 1).differential_equation([1])
        DifferentialEquation(coefficients=((-1, 2),), constant=(1,))
        """
        polys = [thaw(())] * max(map(len, self.coefficients))
        for i, poly in enumerate(self.coefficients):
            values = [evaluate(poly, i + k) for k in range(len(poly))]
            for k in range(len(poly)):
                polys[k] += thaw((values[0] // factorial(k),)).left_shift(i + k)
                values = [b - a for a, b in zip(values, values[1:])]
        early = [
            -sum(c * terms[n - i] for i, c in enumerate(self.at(n)[: n + 1]))
            for n in range(self.start)
        ]
        *coefficients, constant = _reduced([*map(freeze, polys), tuple(early)], keep_zeros=True)
        return DifferentialEquation(tuple(coefficients), constant)


@public
@dataclass(frozen=True, eq=False)
class DifferentialEquation:
    """The relation ``constant`` + sum(coefficients[k] * (the k-th derivative of F)) = 0.

    All are polynomials in x. Two equations are equal if one is the other times a rational function.

    >>> DifferentialEquation(((-1, 1), (0, 0, 1)), (1,)).recurrence().coefficients
    ((1,), (0, -1))
    """

    coefficients: tuple[Poly, ...]
    constant: Poly = ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DifferentialEquation):
            return NotImplemented
        return self._in_lowest_terms() == other._in_lowest_terms()

    def __hash__(self) -> int:
        return hash(self._in_lowest_terms())

    def _in_lowest_terms(self) -> tuple[Poly, ...]:
        return _reduced([self.constant, *self.coefficients])

    @property
    def order(self) -> int:
        """The highest derivative."""
        return len(self.coefficients) - 1

    def recurrence(self) -> PolynomialRecurrence:
        """Return a recurrence for the coefficients of every power series that solves it.

        >>> from permheap import RationalSeries
        >>> RationalSeries((1,), (1, -2)).differential_equation().recurrence()
        PolynomialRecurrence(coefficients=((1,), (-2,)), start=1)
        """
        # In the coefficient of x^m, x^j F^(k) gives a(m - j + k) times a falling factorial.
        terms = [(k, j, c) for k, p in enumerate(self.coefficients) for j, c in enumerate(p) if c]
        lift = max(k - j for k, j, _ in terms)
        polys = [thaw(())] * (lift - min(k - j for k, j, _ in terms) + 1)
        for k, j, c in terms:
            back = lift - k + j
            polys[back] += c * prod((thaw((-back - i, 1)) for i in range(k)), start=thaw((1,)))
        return PolynomialRecurrence.normalized(polys, len(self.constant) + lift)
