"""The series in x and q of paths with excursions. It satisfies a quadratic equation."""

from collections.abc import Iterator

from flint import fmpz_mpoly_ctx

from permheap.series.base import SeriesInQ
from permheap.series.bivariate import walk_quotient
from permheap.series.graphs import Graph
from permheap.series.roots_in_q import simplest_root

#: The weight of an edge that stands for all the excursions above a path's top.
EXCURSION = -1

_RING = fmpz_mpoly_ctx.get(("x", "q", "E", "F"))
_X, _Q, _E, _F = _RING.gens()


def excursion_series(
    graph: Graph, rows: Iterator[list[int]], weights: dict[str, int], descent: int
) -> SeriesInQ:
    """Return the series of a graph with ``EXCURSION`` edges, whose first ``rows`` are given.

    An excursion is ( and ), around any sequence of excursions and of the level letters U and D that
    have ``weights``. A step from ( or U to ) or D weighs q^``descent`` more.
    """
    up, down = (_X * _Q ** weights[letter] if letter in weights else 0 * _X for letter in "UD")
    turn, opening = _Q**descent, _X * _X * _Q ** weights["("]
    # The ways to go on after a high letter are E / opening. Those after a low one are eliminated.
    closing = (_E * (1 - up) - turn * opening) * (1 - down - _E) - (turn * down + _E) * (
        opening + up * _E
    )
    top, bottom = walk_quotient(
        graph, lambda w: _E if w == EXCURSION else _X * _Q**w, _RING.constant(1)
    )
    return simplest_root((_F * bottom - top).resultant(closing, "E"), rows)
