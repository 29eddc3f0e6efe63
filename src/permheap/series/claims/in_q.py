"""A claim in two variables. It is compared at some values of q, and proved for all by algebra."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq, fmpq_poly

from permheap.notation.claims.statements import Claimed, Functional
from permheap.runtime.budget import tick
from permheap.series.base import Series
from permheap.series.bivariate import BivariateSeries
from permheap.series.claims import Finding, Known
from permheap.series.claims.judging import finding
from permheap.series.polys import evaluate, series_inverse, valuation
from permheap.series.roots_in_q import AlgebraicBivariateSeries

#: Between 0 and 1, where a root such as that of (1 - q)^2 has its usual sign.
_VALUES = fmpq(5, 13), fmpq(3, 17)
_MOST_TERMS = 3200


def _at(rows: Sequence[Sequence[int]], q: Any) -> Any:
    return fmpq_poly([evaluate(row, q) for row in rows])


def _value(polys: Sequence[Any], root: Any, length: int) -> Any:
    value = fmpq_poly()
    for poly in reversed(polys):
        tick()
        value = value.mul_low(root, length) + poly
    return value.truncate(length)


def _terms(series: Series, q: Any, count: int) -> Any:
    """Expand a series at one value of q, by Newton's method."""
    if isinstance(series, BivariateSeries):
        return _at(series.numerator, q).mul_low(
            series_inverse(_at(series.denominator, q), count), count
        )
    assert isinstance(series, AlgebraicBivariateSeries)
    polys, known = [_at(rows, q) for rows in series.equation], len(series.initial)
    root, slopes = _at(series.initial, q), [k * poly for k, poly in enumerate(polys)][1:]
    shift = valuation(_value(slopes, root, known).coeffs())
    if shift == known:  # the slope happens to start later at this value
        return _at(series.terms(count - 1), q)
    while known < count:
        known = min(2 * known - shift, count)
        slope, value = (_value(p, root, known + shift).right_shift(shift) for p in (slopes, polys))
        root -= value.mul_low(series_inverse(slope, known), known)
    return root


def _known(rows: Sequence[Sequence[int]], series: Series | None, first: int, q: Any) -> Known:
    def terms(n: int) -> list[Any]:
        count = min(n + 1, _MOST_TERMS if series else len(rows))
        found = _terms(series, q, count) if series else _at(rows, q)
        return [found[k] * (k >= first) for k in range(count)]

    return Known(terms, None, lambda: None, first, q=q, in_q=series)


def finding_in_q(
    claimed: Claimed, rows: Sequence[Sequence[int]], series: Series | None, first: int
) -> Finding:
    """Judge a claim on the rows from ``first`` on, and on a series if that is proved."""
    is_algebraic = all(isinstance(statement, Functional) for statement in claimed.statements)
    remarks = [f"{given} is read as {usual}" for given, usual in claimed.letters.items()]
    for q in _VALUES:
        found = finding(claimed, _known(rows, series, first, q))
        if found.verdict == "wrong" or (found.verdict == "proved" and is_algebraic):
            break
    else:
        found = found._replace(verdict="agrees")
        remarks.append(f"it was compared at q = {' and '.join(map(str, _VALUES))}")
    return found._replace(remark="; ".join(filter(None, [found.remark, *remarks])))
