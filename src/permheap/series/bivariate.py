"""Rational series in x, for size, and q, for a statistic."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import chain, repeat
from typing import Any

from flint import fmpz_mpoly_ctx

from permheap.runtime.budget import tick
from permheap.runtime.public import public
from permheap.series.base import SeriesInQ
from permheap.series.graphs import Graph, lump
from permheap.series.polys import FlintPoly, Poly, freeze, thaw

_RING = fmpz_mpoly_ctx.get(("x", "q"))
_ACCEPT = -1  # the key of an equation's constant term


def freeze_rows(poly: Any) -> tuple[Poly, ...]:
    """Return, for each power of x, its coefficient in q."""
    rows: list[list[int]] = [[] for _ in range(poly.degrees()[0] + 1)]
    for (i, j), coefficient in poly.terms():
        rows[i] += [0] * (j + 1 - len(rows[i]))
        rows[i][j] = int(coefficient)
    return tuple(map(tuple, rows))


def thaw_rows(rows: Sequence[Poly]) -> Any:
    """Undo ``freeze_rows``."""
    return _RING.from_dict({(i, j): c for i, row in enumerate(rows) for j, c in enumerate(row)})


def exact_quotient(top: FlintPoly, bottom: FlintPoly) -> FlintPoly:
    """Return a row of a series, given a multiple of it."""
    row, remainder = divmod(top, bottom)
    if remainder:
        raise ArithmeticError("a row is not a polynomial with integer coefficients")
    return row


def divided_rows(above: Iterable[FlintPoly], below: Sequence[Poly]) -> Iterator[list[int]]:
    """Yield the rows of a series over a polynomial in x and q, whose first row is not zero."""
    lead, *later = map(thaw, below)
    recent: list[FlintPoly] = []
    for top in above:
        tick()
        row = exact_quotient(top - sum(c * r for c, r in zip(later, recent)), lead)
        yield list(freeze(row))
        recent = [row, *recent[: len(later)]]


@public
@dataclass(frozen=True)
class BivariateSeries(SeriesInQ):
    """A quotient in lowest terms: ``numerator[i]`` is the polynomial in q that multiplies x^i.

    >>> from permheap import Av
    >>> series = Av("boolean").generating_function(by="inversions").series
    >>> series.numerator, series.denominator
    (((1,), (0, -2)), ((1,), (-1, -2), (0, 1)))
    """

    kind = "rational"
    numerator: tuple[Poly, ...]
    denominator: tuple[Poly, ...]

    @classmethod
    def reduced(cls, above: Any, below: Any) -> "BivariateSeries":
        """Return a quotient of FLINT's polynomials.

        >>> import flint
        >>> from permheap import BivariateSeries
        >>> x, q = flint.fmpz_mpoly_ctx.get(("x", "q")).gens()
        >>> BivariateSeries.reduced(1 + x, (1 + x) * (1 - q * x)).terms(2)
        [[1], [0, 1], [0, 0, 1]]
        """
        common = above.gcd(below)
        above, below = above / common, below / common
        sign = int(below[0, 0])
        return cls(freeze_rows(above * sign), freeze_rows(below * sign))

    def stream(self) -> Iterator[list[int]]:
        """Yield the coefficients of x^0, x^1, ..., each a polynomial in q, without end.

        >>> from permheap import Av
        >>> stream = Av("boolean").generating_function(by="inversions").series.stream()
        >>> [next(stream) for _ in range(4)]
        [[1], [1], [1, 1], [1, 2, 2]]
        """
        return divided_rows(map(thaw, chain(self.numerator, repeat(()))), self.denominator)

    def tail(self) -> "BivariateSeries":
        """Return (F - F(0)) / x, the series by rank.

        >>> from permheap import Av
        >>> Av("boolean").generating_function(by="inversions").series.tail().terms(2)
        [[1], [1, 1], [1, 2, 2]]
        """
        below = thaw_rows(self.denominator)
        above = thaw_rows(self.numerator) - thaw_rows(self.numerator[:1]) * below
        return self.reduced(above / _RING.gen(0), below)

    def mirrored(self) -> "BivariateSeries":
        """Return 1 + (F(xq, 1/q) - 1) / q, which turns each row round. F must start with 1.

        >>> from permheap import Av
        >>> series = Av("boolean").generating_function(by="descents").series
        >>> series.coefficient(4), series.mirrored().coefficient(4)
        ([1, 10, 2], [0, 2, 10, 1])
        """
        top = max(map(len, (*self.numerator, *self.denominator)))
        above, below = (
            _RING.from_dict({(i, top + i - j): c for (i, j), c in thaw_rows(rows).terms()})
            for rows in (self.numerator, self.denominator)
        )
        q = _RING.gen(1)
        return self.reduced(above + (q - 1) * below, q * below)


def weighted_walk_series(graph: Graph) -> BivariateSeries:
    """Return the series of the accepted walks by length and weight, by exact elimination.

    >>> weighted_walk_series(Graph([[(0, 0), (0, 2)]], [True]))
    BivariateSeries(numerator=((1,),), denominator=((1,), (-1, 0, -1)))
    """
    x, q = _RING.gens()
    return BivariateSeries.reduced(*walk_quotient(graph, lambda w: x * q**w, _RING.constant(1)))


def walk_quotient(graph: Graph, weigh: Callable[[int], Any], one: Any) -> tuple[Any, Any]:
    """Return the top and the bottom of the sum over accepted walks, of the edges' polynomials."""
    block, edges = lump(graph.edges, graph.accepting)
    zero = one * 0
    equations = {}
    for vertex, accepting in dict(zip(block, graph.accepting)).items():
        equation = {vertex: zero - 1, _ACCEPT: zero + int(accepting)}
        for target, weight in edges[vertex]:
            equation[target] = equation.get(target, zero) + weigh(weight)
        equations[vertex] = equation
    while len(equations) > 1:
        users = {v: [u for u in equations if u != v and v in equations[u]] for v in equations if v}
        vertex = min(users, key=lambda v: len(users[v]) * len(equations[v]))  # least fill-in
        solved = equations.pop(vertex)
        pivot = solved.pop(vertex)
        for user in users[vertex]:
            tick()
            old = equations[user]
            factor = old.pop(vertex)
            new = {v: old.get(v, zero) * pivot - solved.get(v, zero) * factor for v in old | solved}
            common = reduce(lambda a, b: a.gcd(b), new.values())
            equations[user] = {v: poly / common for v, poly in new.items()}
    return equations[0][_ACCEPT], -equations[0][0]
