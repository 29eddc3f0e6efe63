"""A series as plain data, which crosses any process boundary and goes into a store."""

from typing import Any

import permheap
from permheap.perms.refinement import frozen
from permheap.render.facts import exact_rate
from permheap.results.generating_function import GeneratingFunction
from permheap.results.survey import Record
from permheap.series.base import Series

STRENGTH = {"proved": 0, "guessed": 1, "unknown": 2}


def weakness(record: Record | None) -> tuple[int, bool]:
    """Return a key that sorts the best record first."""
    known = record or {"status": "unknown"}
    return STRENGTH[known["status"]], known["status"] != "proved" and not known.get("specification")


def _lists(polys: Any) -> list[list[int]] | None:
    return polys and [list(poly) for poly in polys]


def record_of(gf: GeneratingFunction, search: float | None) -> Record:
    """Return the record of an answer, for which the search had so many seconds."""
    parts, initial = getattr(gf.series, "parts", None), getattr(gf.series, "initial", ())
    recurrence = gf.polynomial_recurrence if gf.kind == "d-finite" else None
    return {
        "status": gf.status,
        "kind": gf.kind,
        "expression": gf.expression,
        "growth_rate": gf.growth_rate,
        "exact_rate": exact_rate(gf),
        "equation": _lists(gf.equation),
        "parts": parts and _lists(parts()),
        "initial": list(initial) if gf.equation and initial else None,
        "polynomial_recurrence": recurrence
        and {
            "coefficients": _lists(recurrence.coefficients),
            "from": recurrence.start,
            "initial": list(initial),
        },
        "quotient": [gf.numerator, gf.denominator] if gf.refinement.by and gf.denominator else None,
        "specification": gf.specification and gf.specification.size,
        "growth_interval": gf.growth_interval and list(gf.growth_interval),
        "cites": list(gf.cites),
        "release": permheap.__version__,
        "search": search,
    }


def _in_two_variables(record: Record) -> Series | None:
    from permheap.series.bivariate import BivariateSeries
    from permheap.series.roots_in_q import with_equation

    if quotient := record.get("quotient"):
        return BivariateSeries(*frozen(quotient))
    if record.get("initial") and not isinstance(record["initial"][0], int):
        return with_equation(frozen(record["equation"]), frozen(record["initial"]))
    return None


def series_of(record: Record | None) -> Series | None:
    """Return the series that a record holds."""
    from permheap.series.algebraic import AlgebraicSeries
    from permheap.series.closed import QuadraticSeries, RationalSeries
    from permheap.series.holonomic import DFiniteSeries
    from permheap.series.operators import PolynomialRecurrence

    if not record:
        return None
    if by_a_statistic := _in_two_variables(record):
        return by_a_statistic
    if record["parts"]:
        a, b, c, radicand = map(tuple, record["parts"])
        return QuadraticSeries(a, b, c, radicand) if b else RationalSeries(a, c)
    if record.get("initial"):
        return AlgebraicSeries(tuple(map(tuple, record["equation"])), tuple(record["initial"]))
    if stated := record.get("polynomial_recurrence"):
        recurrence = PolynomialRecurrence(tuple(map(tuple, stated["coefficients"])), stated["from"])
        return DFiniteSeries(recurrence, tuple(stated["initial"]))
    return None
