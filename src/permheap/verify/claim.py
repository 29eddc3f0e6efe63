"""The series that a certificate claims, and its comparison with the walks in a finite graph.

Trusts: Cramer's rule, for a bound on the degree of a graph's series.
"""

from collections import Counter
from collections.abc import Sequence
from math import comb
from typing import Any, NamedTuple

from flint import fmpz_mat, fmpz_poly

from .faults import Pause, require, step
from .reading import fields, integers, items, mapping
from .tower import G, Generator, Tower, X, by_powers, in_x

_HIGHEST_POWER = 256  # of F, in an equation


class Claim(NamedTuple):
    """The one root F of sum(equation[i] F^i) that starts with these terms: g0 of ``tower``."""

    equation: list[list[int]]
    terms: list[int]
    tower: Tower

    def first_terms(self, count: int) -> list[int]:
        """Expand the series, once it is known to count something."""
        coefficients = by_powers(self.tower.expand(G[0], count), X)
        found = [int(c.leading_coefficient()) for c in coefficients]
        return found + [0] * (count - len(found))


def read_claim(series: Any, pause: Pause) -> Claim:
    """Read a series, and make sure that it names just one."""
    with step("the series"):
        if "numerator" in mapping(series):
            top, bottom = map(integers, fields(series, "numerator", "denominator"))
            equation, terms = [[-c for c in top], bottom], list[int]()
        else:
            polynomials, start = fields(series, "equation", "terms")
            equation = [integers(p) for p in items(polynomials, _HIGHEST_POWER + 1)]
            terms = integers(start)
        curve = sum((in_x(p) * G[0] ** i for i, p in enumerate(equation)), in_x([]))
        return Claim(equation, terms, Tower([Generator(curve, tuple(terms))], pause))


class Graph(NamedTuple):
    """Walks start at vertex 0, and each step weighs x. ``rows[v]`` counts the steps from v.

    A walk that ends at v counts ``ends[v]`` times. At ``top`` it may also take a loop that weighs
    E = x^2 C^2, where C is the Catalan series.
    """

    rows: Sequence[Counter[int]]
    ends: Sequence[int]
    top: int | None = None


def _merged(graph: Graph, pause: Pause) -> Graph:
    """Merge vertices that have the same steps into each block. They have the same walks."""
    blocks: list[Any] = [(end, v == graph.top) for v, end in enumerate(graph.ends)]
    while True:
        pause(5 * len(blocks))
        rows: list[Counter[int]] = [Counter() for _ in blocks]
        for row, steps in zip(rows, graph.rows, strict=True):
            for target, count in steps.items():
                row[blocks[target]] += count
        names: dict[Any, int] = {}
        finer = [
            names.setdefault((b, frozenset(r.items())), len(names)) for b, r in zip(blocks, rows)
        ]
        if finer == blocks:
            chosen = {block: v for v, block in enumerate(blocks)}.values()
            top = None if graph.top is None else blocks[graph.top]
            return Graph([rows[v] for v in chosen], [graph.ends[v] for v in chosen], top)
        blocks = finer


def _stepped(graph: Graph, counts: Sequence[int]) -> list[int]:
    """Given some walks from each vertex, count those that have one more step in front."""
    return [sum(k * counts[target] for target, k in row.items()) for row in graph.rows]


def _dimension(graph: Graph, start: Sequence[int], pause: Pause) -> int:
    """Bound the dimension of the space that a vector spans, as more and more steps go in front.

    Once one of those vectors depends on the earlier ones, so do all that follow.
    """
    vectors, wanted = [list(start)], 16
    while 2 * wanted < len(start):
        while len(vectors) < wanted:
            pause(len(start))
            vectors.append(_stepped(graph, vectors[-1]))
        if (rank := int(fmpz_mat(vectors).rank())) < wanted:
            return rank
        wanted *= 2
    return len(start)


def _walks(graph: Graph, length: int, pause: Pause) -> list[int]:
    """Count the walks of each length below this."""
    loops = [0, 0] if graph.top is not None else []
    counts, from_start = list(graph.ends), []
    from_top: list[int] = []
    for n in range(length):
        pause(len(counts) + len(loops))
        if graph.top is not None:
            counts[graph.top] += sum(e * walks for e, walks in zip(loops[1:], reversed(from_top)))
            from_top.append(counts[graph.top])
            loops.append(comb(2 * n + 2, n + 1) // (n + 2))
        from_start.append(counts[0])
        counts = _stepped(graph, counts)
    return from_start


def check_walks(claim: Claim, graph: Graph, pause: Pause) -> None:
    """Prove that the claimed series counts the walks.

    The walks from all vertices form a vector. It stays in the space that the ends and the top span
    under steps. If that has dimension S, the series is P/Q: determinants of degree at most S + 1
    in x, and linear in sqrt(1 - 4x) if there is a top. Put it in the equation and clear Q. The
    result has a bounded degree, and so has its norm. So if it is zero that far, it is zero.
    """
    graph = _merged(graph, pause)
    dimension = _dimension(graph, graph.ends, pause)
    if graph.top is not None:
        top = [int(vertex == graph.top) for vertex in range(len(graph.rows))]
        dimension = min(dimension + _dimension(graph, top, pause), len(top))
    degree = max(map(len, claim.equation)) + (len(claim.equation) - 1) * (dimension + 2)
    length = max(degree if graph.top is None else 2 * degree + 2, len(claim.terms)) + 1
    terms = _walks(graph, length, pause)
    series, value = fmpz_poly(terms), fmpz_poly()
    for coefficient in reversed(claim.equation):
        value = (value * series + fmpz_poly(coefficient)).truncate(length)
    require(value == 0, "the series does not count the walks in the graph")
    require(terms[: len(claim.terms)] == claim.terms, "the walks are counted by another root")
