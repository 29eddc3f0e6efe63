"""A series in x and q, and its comparison with the walks in a graph whose steps have powers of q.

Trusts: Cramer's rule, for a bound on the degree of a graph's series; and the equation of the
excursions, from section 5 of docs/proofs.md.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpz_mpoly_ctx, fmpz_poly

from .models import MarkedGraph
from .reading import HIGHEST_DEGREE, fields, integers, items, mapping
from .series import HIGHEST_POWER
from .shared.faults import Pause, require
from .walks import reached

#: Item n is the polynomial in q that multiplies x^n.
Rows = list[list[int]]

_RING = fmpz_mpoly_ctx.get(("x", "q"), "lex")
_X = _RING.gen(0)


class Claim(NamedTuple):
    """A root F of sum(equation[i] F^i) that starts with these rows."""

    equation: list[Rows]
    rows: Rows


def _read_rows(value: Any) -> Rows:
    return list(map(integers, items(value, HIGHEST_DEGREE)))


def read_claim(series: Any) -> Claim:
    """Read a quotient, or an equation with the first rows of its root."""
    if "numerator" in mapping(series):
        top, bottom = map(_read_rows, fields(series, "numerator", "denominator"))
        return Claim([[[-c for c in row] for row in top], bottom], [])
    polynomials, start = fields(series, "equation", "terms")
    return Claim(list(map(_read_rows, items(polynomials, HIGHEST_POWER + 1))), _read_rows(start))


def without_q(equation: Sequence[Sequence[int]], terms: Sequence[int]) -> Claim:
    """Return a claim in one variable as one in two."""
    return Claim([[[c] for c in polynomial] for polynomial in equation], [[a] for a in terms])


def _polynomial(rows: Sequence[Sequence[int]]) -> Any:
    return _RING.from_dict(
        {(n, k): c for n, row in enumerate(rows) for k, c in enumerate(row) if c}
    )


def _merged(graph: MarkedGraph, pause: Pause) -> MarkedGraph:
    """Merge vertices that have the same steps into each block. They have the same walks.

    Steps that lead to no end are left out first.
    """
    sources: list[list[int]] = [[] for _ in graph.steps]
    for vertex, steps in enumerate(graph.steps):
        for target, _ in steps:
            sources[target].append(vertex)
    alive = reached(sources, [vertex for vertex, ends in enumerate(graph.ends) if ends])
    blocks = list(graph.ends)
    while True:
        pause(5 * len(blocks))
        rows = [tuple(sorted((blocks[t], k) for t, k in row if t in alive)) for row in graph.steps]
        names: dict[Any, int] = {}
        finer = [names.setdefault(signature, len(names)) for signature in zip(blocks, rows)]
        if finer == blocks:
            chosen = {block: vertex for vertex, block in enumerate(blocks)}.values()
            return MarkedGraph([rows[v] for v in chosen], [graph.ends[v] for v in chosen])
        blocks = finer


def _walks(graph: MarkedGraph, length: int, pause: Pause) -> list[tuple[int, ...]]:
    """Count the walks of each length below this, by their powers of q."""
    counts, found = [fmpz_poly([ends]) for ends in graph.ends], []
    for _ in range(length):
        pause(sum(map(len, counts)))
        found.append(tuple(map(int, counts[0].coeffs())))
        counts = [
            sum((counts[target].left_shift(power) for target, power in steps), fmpz_poly())
            for steps in graph.steps
        ]
    return found


def _value(coefficients: Sequence[Any], series: Any, length: int) -> Any:
    """Return a polynomial in F at a series, modulo x^length."""
    value = _polynomial([])
    for coefficient in reversed(coefficients):
        value = (value * series + coefficient) % _X**length
    return value


def require_one_root(claim: Claim) -> None:
    """Two roots that agree modulo x^k make the equation's slope zero modulo x^k."""
    slopes = [i * _polynomial(rows) for i, rows in enumerate(claim.equation)][1:]
    known = len(claim.equation[1]) if len(slopes) == 1 else len(claim.rows)
    is_alone = _value(slopes, _polynomial(claim.rows), known) != 0
    require(is_alone, "the equation and the rows do not single out a series")


def check_walks(
    claim: Claim, graph: MarkedGraph, count: int, pause: Pause
) -> list[tuple[int, ...]]:
    """Prove that the walks are a root of the claim that starts so. Return so many of their rows.

    With S vertices the walks have a series P/Q, of determinants whose degree in x is at most S. Put
    it in the equation and clear Q. The result has a bounded degree in x. So if it is zero that far,
    it is zero. With excursions, P and Q are linear in the root of a monic quadratic, and have
    degree at most S + 3 if that root has degree 2. Then the same holds for the norm.
    """
    highest, power = max(map(len, claim.equation), default=0), len(claim.equation)
    if graph.unrolled:
        degree = 2 * (highest + (power - 1) * (len(graph.steps) + 3))
    else:
        graph = _merged(graph, pause)
        degree = highest + power * len(graph.steps)
    length = max(degree, len(claim.rows), count) + 1
    rows = _walks(graph.unrolled(length) if graph.unrolled else graph, length, pause)
    series, coefficients = _polynomial(rows), list(map(_polynomial, claim.equation))
    is_root = _value(coefficients, series, length) == 0
    starts_so = series % _X ** len(claim.rows) == _polynomial(claim.rows)
    require(is_root and starts_so, "the series does not count the marked walks in the graph")
    return rows[:count]
