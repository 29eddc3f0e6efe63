"""Fully commutative series through diamond reduction [DJ10, section 3]."""

from collections.abc import Iterator, Sequence

from permheap.engines.theorems.clustered import left_series, middle_series
from permheap.engines.theorems.hypotheses import Heaps, require, support_fault
from permheap.heaps import paths
from permheap.heaps.factors import heap_avoids
from permheap.objects.diamonds import reduction_fault
from permheap.perms.oneline import OneLine
from permheap.runtime.errors import NotApplicableError
from permheap.series.closed import ClosedForm, RationalSeries, X
from permheap.series.graphs import Graph, explore
from permheap.series.transfer import walk_series

DIAMOND = (3, 4, 1, 2)


def connected_series(f: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Lemma 3.4: F_c = (F - xF - 1) / (1 + xF) counts those of full support, from rank 1 on.

    >>> from permheap import Av, theorems
    >>> catalan = Av("fc").generating_function(by_rank=True).series
    >>> theorems.connected_series(catalan, []).terms(5)
    [0, 1, 2, 5, 14, 42]
    """
    require(heaps, support_fault, "the lemma on connected heaps")
    return (f - X * f - 1) / (1 + X * f)


def series_from_connected(connected: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Lemma 3.4: F = (1 + F_c) / (1 - x - x F_c).

    >>> from permheap import theorems
    >>> connected = theorems.lattice_path_series(["3412"])
    >>> theorems.series_from_connected(connected, ["3412"]).terms(5)
    [1, 2, 5, 13, 34, 89]
    """
    require(heaps, support_fault, "the lemma on connected heaps")
    return (1 + connected) / (1 - X - X * connected)


def forbids_diamonds(heaps: Sequence[OneLine]) -> bool:
    """Say whether avoiding the patterns leaves at most one entry in each column."""
    return not heap_avoids(DIAMOND, heaps)


def lattice_path_series(heaps: Heaps) -> ClosedForm:
    """Remark 3.7: return F_c where every connected heap-avoider is a lattice path.

    The diamond 3412 must heap-contain one of the patterns. A connected avoider of rank n is
    then a word of n - 1 steps, up or down, without the patterns' words as factors.

    >>> lattice_path_series(["s1 s3 s2"])
    RationalSeries(numerator=(0, 1), denominator=(1, -2, 1))
    """
    patterns = require(heaps, support_fault, "counting lattice paths")
    if not forbids_diamonds(patterns):
        raise NotApplicableError(
            "counting lattice paths does not apply: the diamond 3412 avoids these heap patterns"
        )
    factors = tuple(f for h in patterns if "(" not in (f := paths.encode(h)[1:-1]))
    if "" in factors:
        return RationalSeries(())
    prefixes = {""} | {factor[:i] for factor in factors for i in range(len(factor))}

    def moves(recent: str) -> Iterator[tuple[str, int]]:
        for word in (recent + "U", recent + "D"):
            if not word.endswith(factors):
                yield next(word[i:] for i in range(len(word) + 1) if word[i:] in prefixes), 0

    states, edges = explore("", moves)
    return X * walk_series(Graph(edges, [True] * len(states)))[0]


def diamond_avoiding_series() -> ClosedForm:
    """Lemma 3.5: E, the series of the heaps with at most one entry in each column.

    >>> from permheap import theorems
    >>> theorems.diamond_avoiding_series().terms(5)
    [1, 2, 5, 13, 34, 89]
    """
    return series_from_connected(lattice_path_series([DIAMOND]), [DIAMOND])


def diamond_series(g: ClosedForm, heaps: Heaps) -> ClosedForm:
    """Theorem 3.6: F = 1 / (1 - 2x - x^2 G), where G belongs to the patterns' reductions.

    >>> from permheap import Av, theorems
    >>> reduced = Av("fc", heaps="351624").generating_function(by_rank=True).series
    >>> theorems.diamond_series(reduced, ["hexagon"]).terms(8)
    [1, 2, 5, 14, 42, 132, 429, 1426, 4806]
    """
    require(heaps, reduction_fault, "the diamond theorem")
    return 1 / (1 - 2 * X - X * X * g)


def glued_diamond_series(connected: ClosedForm, touching: bool = True) -> ClosedForm:
    """Equation (3.2): F = E + E_LR^2 G_c / (1 - G_c E_M).

    It counts the FC heaps whose regions of diamonds each reduce to a heap counted by G_c.
    Without ``touching``, no two regions share a column, as in the paper's hexagon example.

    >>> from permheap import theorems
    >>> connected = theorems.lattice_path_series(["2413"])
    >>> theorems.glued_diamond_series(connected).terms(6)
    [1, 2, 5, 14, 42, 130, 407]
    """
    thin = diamond_avoiding_series()
    side = left_series(thin, [DIAMOND])
    middle = middle_series(thin, [DIAMOND]) + int(touching) * X
    return thin + side * side * connected / (1 - connected * middle)
