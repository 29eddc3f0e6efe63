"""Algebraic series of any degree: terms, recurrences and growth."""

import math
import random
from fractions import Fraction

import pytest
from tiers import slow

from permheap import AlgebraicSeries, Av
from permheap.series.algebraic import PLANE, root_of
from permheap.series.closed import CATALAN, QuadraticSeries, X
from permheap.series.growth import growth
from permheap.series.singularities import algebraic_growth

x, f = PLANE.gens()


def trees(right_side):
    """The series with F = 1 + x * right_side(F), by iteration."""

    def terms(n):
        value = PLANE.constant(1)
        for _ in range(n):
            value = (1 + x * right_side.compose(x, value)) % x ** (n + 1)
        return [int(value[i, 0]) for i in range(n + 1)]

    return root_of(1 + x * right_side - f, terms), terms


def check_leading_term(series, found, n=3000):
    term = series.coefficient(n)
    assert abs(term / series.coefficient(n - 1) / float(found.rate) - 1) < 0.002
    if found.constant:
        expected = math.log(float(found.constant)) + n * math.log(float(found.rate))
        assert abs(math.log(term) - expected - found.exponent * math.log(n)) < 0.02


@pytest.mark.parametrize(("trials", "highest"), [(4, 5), slow(8, 6)])
def test_terms_recurrences_and_growth_of_random_trees(trials, highest):
    rng = random.Random(31)
    for _ in range(trials):
        degree = rng.randint(3, highest)
        side = (
            f**degree + f + sum(rng.randrange(3) * x ** rng.randrange(2) * f**i for i in range(4))
        )
        series, terms = trees(side)
        assert isinstance(series, AlgebraicSeries) and series.terms(15) == terms(15)
        assert series.terms(600) == list(series._by_newton(600))
        recurrence, known = series.polynomial_recurrence, list(series._by_newton(300))
        for n in range(recurrence.start, 301):
            assert not sum(c * known[n - i] for i, c in enumerate(recurrence.at(n)))
        assert series.tail().terms(20) == known[1:22]
        found = algebraic_growth(series)
        assert found.exponent == Fraction(-3, 2)
        check_leading_term(series, found)


@pytest.mark.parametrize(
    "closed",
    [
        CATALAN,
        CATALAN / (1 - 5 * X),  # a pole first
        1 / (1 - 2 * X * CATALAN),  # a pole of order 1/2
        CATALAN * CATALAN / (1 - 4 * X),
        1 / (1 - X - X * CATALAN) / (1 - X - X * CATALAN),
        1 / (1 - 2 * X) + (1 - 9 * X) * (1 - 9 * X) * CATALAN,  # tangent branches at 1/9
        1 / (1 - X * X * CATALAN),
        (CATALAN - 1 - X) / (1 - X * CATALAN * X * CATALAN),
        QuadraticSeries((1, 20, -8), (1, -8), (2, 6, 6, 2), (1, -8)),  # Av(1342): exponent -5/2
        Av("mc").generating_function().series,
        Av("fb").generating_function().series,
    ],
)
def test_the_general_method_agrees_with_the_closed_form(closed):
    found = algebraic_growth(AlgebraicSeries(closed.equation, tuple(closed.terms(12))))
    expected = growth(closed)
    assert (found.rate, found.minimal_polynomial) == (expected.rate, expected.minimal_polynomial)
    assert found == expected or (found.constant is None and expected.exponent < -2)


def test_a_pole_of_a_cubic():
    cubic, _ = trees(f**3)
    terms = [a + 7**n for n, a in enumerate(cubic.terms(40))]
    curve = (1 - 7 * x) ** 3 - (f * (1 - 7 * x) - 1) * (1 - 7 * x) ** 2
    series = root_of(curve + x * (f * (1 - 7 * x) - 1) ** 3, lambda n: terms[: n + 1])
    found = algebraic_growth(series)
    assert (found.minimal_polynomial, found.exponent, float(found.constant)) == ((-7, 1), 0, 1)


def test_tied_singularities_give_no_leading_term():
    series, _ = trees(x * f**3)
    found = algebraic_growth(series)
    assert found.rate.startswith("2.5980762113533159") and found.constant is None
