"""Recurrences, differential equations and series are equal when the mathematics says so."""

import pickle
import random

import pytest

from permheap import (
    AlgebraicSeries,
    Av,
    DFiniteSeries,
    DifferentialEquation,
    GeneratingFunction,
    PolynomialRecurrence,
    RationalSeries,
    Subject,
)
from permheap.series.closed import CATALAN
from permheap.series.polys import freeze, thaw
from permheap.survey.groups import Result, grouped
from permheap.survey.linking import Joined
from permheap.survey.records import record_of, series_of
from permheap.survey.tasks import DONE, Outcome

FACTORIALS = DFiniteSeries(PolynomialRecurrence(((1,), (0, -1)), 1), (1,))
#: a(n) = (n - 1) (a(n - 1) + a(n - 2)) holds for the factorials and for the derangements.
SECOND_ORDER = PolynomialRecurrence(((1,), (1, -1), (1, -1)), 2)
TERNARY = AlgebraicSeries(((1,), (-1,), (), (0, 1)), (1,))


def test_one_sequence_by_two_recurrences():
    assert DFiniteSeries(SECOND_ORDER, (1, 1)) == FACTORIALS != DFiniteSeries(SECOND_ORDER, (1, 0))
    assert len({DFiniteSeries(SECOND_ORDER, (1, 1)), FACTORIALS}) == 1


def test_one_series_of_any_kind():
    by_recurrence = DFiniteSeries(PolynomialRecurrence(((1, 1), (2, -4)), 1), (1,))
    reducible = AlgebraicSeries(((-2,), (3,), (-1, -2), (0, 1)), (1, 1, 2))  # times F - 2
    assert len({CATALAN, by_recurrence, reducible}) == 1 and reducible == by_recurrence == CATALAN
    assert DFiniteSeries(TERNARY.polynomial_recurrence, (1,)) == TERNARY != CATALAN
    assert RationalSeries((1,), (1, -2)) == DFiniteSeries(
        PolynomialRecurrence(((1,), (-2,)), 1), (1,)
    )
    assert TERNARY == AlgebraicSeries(TERNARY.equation, (1, 1, 3, 12)) != 1


@pytest.mark.parametrize("late", [30, 500])
def test_series_that_part_late_are_not_equal(late):
    assert CATALAN + RationalSeries([0] * late + [1]) != DFiniteSeries(
        CATALAN.polynomial_recurrence, (1,)
    )
    terms = [*FACTORIALS.terms(late - 1), 1]
    assert (
        DFiniteSeries(PolynomialRecurrence(((1,), (0, -1)), late + 1), tuple(terms)) != FACTORIALS
    )


def test_a_common_multiple_holds_for_both():
    rng = random.Random(1)
    for _ in range(40):
        both = []
        for order in rng.randint(1, 3), rng.randint(1, 3):
            polys = [(1,), *((rng.randint(1, 3), rng.randint(-2, 2)) for _ in range(order))]
            start = order + rng.randrange(3)
            initial = tuple(rng.randint(-5, 5) for _ in range(start))
            both.append(DFiniteSeries(PolynomialRecurrence(tuple(polys), start), initial))
        common = both[0].polynomial_recurrence.common_multiple(both[1].polynomial_recurrence)
        for series in both:
            terms = series.terms(common.start + 15)
            for n in range(common.start, len(terms)):
                assert common.at(n)[0] and not sum(
                    c * terms[n - i] for i, c in enumerate(common.at(n))
                )
            assert DFiniteSeries(common, tuple(terms[: common.start])) == series


def test_operators_are_equal_up_to_a_factor():
    scaled = PolynomialRecurrence(
        tuple(freeze(thaw(p) * thaw((-6, -2))) for p in SECOND_ORDER.coefficients), 2
    )
    assert len({scaled, SECOND_ORDER, pickle.loads(pickle.dumps(scaled))}) == 1
    assert (
        PolynomialRecurrence(SECOND_ORDER.coefficients, 3)
        != SECOND_ORDER
        != FACTORIALS.polynomial_recurrence
    )
    euler = DifferentialEquation(((-1, 1), (0, 0, 1)), (1,))  # x^2 F' + (x - 1) F + 1 = 0
    assert len({euler, DifferentialEquation(((0, 2, -2), (0, 0, 0, -2)), (0, -2))}) == 1
    assert (
        Av().generating_function().differential_equation
        == euler
        != DifferentialEquation(euler.coefficients)
    )


@pytest.mark.parametrize(
    "series",
    [
        FACTORIALS,
        CATALAN,
        TERNARY,
        RationalSeries((1, 0, 5), (1, -2)),
        DFiniteSeries(SECOND_ORDER, (1, 0)),
    ],
)
def test_a_series_satisfies_its_differential_equation(series):
    equation, derivative = series.differential_equation(), thaw(series.terms(60))
    total = thaw(equation.constant)
    for poly in equation.coefficients:
        total, derivative = total + thaw(poly) * derivative, derivative.derivative()
    assert any(equation.coefficients[-1]) and not total.truncate(50)
    recurrence = equation.recurrence()
    assert DFiniteSeries(recurrence, tuple(series.terms(recurrence.start))) == series


def test_a_survey_compares_recurrences_by_their_solutions():
    def outcome(series, status):
        record = record_of(GeneratingFunction(series=series, terms=tuple(series.terms(8))), None)
        assert series_of(record) == series
        return Outcome(DONE, (1,), record | {"status": status})

    every = FACTORIALS, DFiniteSeries(SECOND_ORDER, (1, 1)), DFiniteSeries(SECOND_ORDER, (1, 0))
    results = [
        Result(Subject(((1,) * k,)), outcome(series, "proved"), Joined(k))
        for k, series in enumerate(every)
    ]
    groups = grouped(results, 0, gf=True)
    assert sorted((len(group.classes), group.status) for group in groups) == [
        (1, "proved"),
        (2, "proved"),
    ]
