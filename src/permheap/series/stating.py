"""Series and solutions as plain data, in the forms that a certificate has."""

from collections.abc import Sequence
from functools import partial
from itertools import repeat
from typing import Any

from flint import fmpq

from permheap.series.algebraic import AlgebraicSeries, telling_terms
from permheap.series.base import Series
from permheap.series.bivariate import BivariateSeries
from permheap.series.closed import QuadraticSeries, RationalSeries
from permheap.series.holonomic import DFiniteSeries
from permheap.series.roots_in_q import AlgebraicBivariateSeries
from permheap.verify.shared import evidence
from permheap.verify.shared.equations import System, Term
from permheap.verify.shared.tower import ONE, G, Generator, Poly, Ratio, catalysts_in, newest

_LEAST_TERMS = 10  # so that a reader can tell the series at a glance


def stated_series(series: Series) -> dict[str, Any]:
    """Return the key ``series`` of a certificate."""
    if isinstance(series, RationalSeries | BivariateSeries):
        return {"numerator": series.numerator, "denominator": series.denominator}
    if isinstance(series, DFiniteSeries):
        recurrence = series.polynomial_recurrence
        return {"recurrence": recurrence.coefficients, "terms": series.terms(recurrence.start - 1)}
    if isinstance(series, AlgebraicBivariateSeries):
        return {"equation": series.equation, "terms": series.terms(max(len(series.initial), 4))}
    assert isinstance(series, AlgebraicSeries | QuadraticSeries)
    equation = series.equation
    count = max(_LEAST_TERMS, len(telling_terms(equation, series.terms)))
    return {"equation": equation, "terms": series.terms(count - 1)}


def _term(term: Term[int]) -> Any:
    """A term with the usual gap, no hinge and no statistic leaves those out."""
    uses = [evidence.StatedUse(*use) for use in term.uses]
    stated = evidence.StatedTerm(term.factor, term.power, uses, term.shifts, term.poles)
    whole = stated._replace(gap=evidence.Gap(*term.gap), hinge=term.hinge, marks=term.marks)
    return whole[:-3] if whole == stated else whole if term.marks else whole[:-1]


def stated_system(system: System) -> list[evidence.StatedEquation]:
    """Return a system of equations."""
    return [evidence.StatedEquation(count, list(map(_term, terms))) for count, terms in system]


def _rational(number: Any) -> evidence.Rational:
    return evidence.Rational(int(fmpq(number).p), int(fmpq(number).q))


def _polynomial(p: Poly, catalysts: int, has_q: bool) -> list[evidence.Monomial]:
    terms, count = [], 0 if (last := newest(p)) is None else last + 1
    for exponents, coefficient in p.terms():
        generators = exponents[len(G) - count : len(G)]
        *us, q, x = exponents[-2 - catalysts :]
        listed = list(map(int, (*generators, *us, *[q] * has_q, x)))[::-1]
        while listed and not listed[-1]:
            listed.pop()
        terms.append(evidence.Monomial(int(coefficient.p), int(coefficient.q), listed))
    return terms


def stated_solution(
    generators: Sequence[Generator],
    values: Sequence[Ratio],
    units: Sequence[Poly] = (),
    has_q: bool = False,
) -> evidence.StatedSolution:
    """Return the keys of a proof that state a solution. A unit that is 1 is left out."""
    every = [*(p for p, _ in generators), *(p for v in values for p in (v.top, v.bottom))]
    count = max([1, *(i for p in every for i in catalysts_in(p))])
    write = partial(_polynomial, catalysts=count, has_q=has_q)

    def value(f: Ratio, unit: Poly) -> Any:
        return [write(p) for p in ((f.top, f.bottom) if unit == 1 else (f.top, f.bottom, unit))]

    def generator(p: Poly, start: Sequence[Any]) -> Any:
        """First terms that have q are rows, which come third."""
        if not any(isinstance(term, Sequence) for term in start):
            return write(p), list(map(_rational, start))
        return write(p), [], [list(map(_rational, row)) for row in start]

    found: evidence.StatedSolution = {
        "generators": [generator(*each) for each in generators],
        "values": list(map(value, values, units or repeat(ONE))),
    }
    if count > 1:
        found["catalysts"] = count
    return found
