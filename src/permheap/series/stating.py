"""Series and solutions as plain data, in the forms that a certificate has."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from permheap.series.algebraic import AlgebraicSeries, telling_terms
from permheap.series.base import Series
from permheap.series.bivariate import BivariateSeries
from permheap.series.closed import QuadraticSeries, RationalSeries
from permheap.series.holonomic import DFiniteSeries
from permheap.verify.shared import evidence
from permheap.verify.shared.equations import System
from permheap.verify.shared.tower import Generator, Poly, Ratio

_LEAST_TERMS = 10  # so that a reader can tell the series at a glance


def stated_series(series: Series | BivariateSeries) -> dict[str, Any]:
    """Return the key ``series`` of a certificate."""
    if isinstance(series, RationalSeries | BivariateSeries):
        return {"numerator": series.numerator, "denominator": series.denominator}
    if isinstance(series, DFiniteSeries):
        recurrence = series.polynomial_recurrence
        return {"recurrence": recurrence.coefficients, "terms": series.terms(recurrence.start - 1)}
    assert isinstance(series, AlgebraicSeries | QuadraticSeries)
    equation = series.equation
    count = max(_LEAST_TERMS, len(telling_terms(equation, series.terms)))
    return {"equation": equation, "terms": series.terms(count - 1)}


def stated_system(system: System) -> list[evidence.StatedEquation]:
    """Return a system of equations."""
    return [
        evidence.StatedEquation(
            equation.catalysts,
            [
                evidence.StatedTerm(
                    t.factor, t.power, [evidence.StatedUse(*u) for u in t.uses], t.shifts, t.poles
                )
                for t in equation.terms
            ],
        )
        for equation in system
    ]


def _rational(number: Any) -> evidence.Rational:
    return evidence.Rational(int(fmpq(number).p), int(fmpq(number).q))


def _polynomial(p: Poly) -> list[evidence.Monomial]:
    terms = []
    for exponents, coefficient in p.terms():
        listed = list(map(int, exponents[::-1]))
        while listed and not listed[-1]:
            listed.pop()
        terms.append(evidence.Monomial(*_rational(coefficient), listed))
    return terms


def stated_solution(
    generators: Sequence[Generator], values: Sequence[Ratio]
) -> evidence.StatedSolution:
    """Return the keys ``generators`` and ``values`` of a proof."""
    return {
        "generators": [
            evidence.StatedGenerator(_polynomial(p), list(map(_rational, start)))
            for p, start in generators
        ],
        "values": [evidence.StatedValue(_polynomial(v.top), _polynomial(v.bottom)) for v in values],
    }
