"""Means and variances: exact, as series, and for large sizes."""

from fractions import Fraction

import oracle
import pytest
from tiers import slow

import permheap
from permheap import Av, CoxeterClass
from permheap.series.moments import power_sums

CASES = [
    ("132", "descents", "templates"),  # a branch point
    ("smooth", "descents", "templates"),  # a pole, with a root
    ("132", "left-to-right-maxima", "templates"),  # a bounded mean
    ("123", "descents", "automaton"),  # through a mirror
    ("mc", "clusters", "automaton"),
    ("boolean", "inversions", "automaton"),  # rational
    ("123 231", "left-to-right-minima", "insertion"),  # polynomial, and so not concentrated
    ("321", "fixed-points", "automaton"),
]


def true_sums(text, by, n):
    sizes = (oracle.members(Av(text).basis, size) for size in range(n + 1))
    values = [list(map(oracle.EVERY_STATISTIC[by], members)) for members in sizes]
    return [[sum(k**power for k in each) for each in values] for power in range(3)]


def moments_at(found, n):
    count, first, second = (gf.coefficient(n) for gf in (found.members, found.sums, found.squares))
    return Fraction(first, count), Fraction(second, count) - Fraction(first, count) ** 2


@pytest.mark.parametrize(("text", "by", "method"), CASES)
def test_the_series_and_their_leading_terms(text, by, method):
    found = Av(text).moment_series(by, n=7)
    assert (found.status, found.sums.method) == ("proved", method)
    parts = found.members, found.sums, found.squares
    assert [list(gf.terms) for gf in parts] == true_sums(text, by, 7)
    assert [gf.series for gf in parts] == power_sums(Av(text).generating_function(by=by).series)
    n = 20_000
    for leading, exact in zip((found.mean, found.variance), moments_at(found, n)):
        assert float(leading.constant) * n**leading.exponent == pytest.approx(float(exact), 3e-3)


def test_narayana_moments_exactly():
    found = Av("132").moments(300, "descents")
    for n in 2, 17, 300:
        assert found[n] == (Fraction(n - 1, 2), Fraction(n * n - 1, 4 * (2 * n - 1)))


@pytest.mark.parametrize("n", [25, slow(300)])
def test_a_specification_gives_the_moments_that_the_rows_do(n):
    counts = Av("smooth").iter_moments(n, "descents")
    found = list(counts)
    assert counts.method == "templates" or n == 25
    rows = Av("smooth").generating_function(by="descents").expand(n)
    for size in 0, 1, 12, n:
        total = sum(rows[size])
        mean, square = (sum(c * k**j for k, c in enumerate(rows[size])) for j in (1, 2))
        assert found[size] == (Fraction(mean, total), Fraction(square * total - mean**2, total**2))
    assert Av("smooth").moments(25, "descents", method="templates") == found[:26]


def test_two_catalysts_give_moments_with_no_series():
    cls = Av("1234")
    assert cls.moments(16, "descents", method="templates") == cls.moments(16, "descents")


def test_a_cubic_has_its_mean_and_no_variance():
    found = Av("1243 2314").moment_series("descents")
    assert (found.status, len(found.members.equation), found.variance) == ("proved", 4, None)
    slope = float(moments_at(found, 400)[0] - moments_at(found, 399)[0])
    assert (float(found.mean.constant), found.mean.exponent) == (pytest.approx(slope, 1e-4), 1)


def test_what_has_no_leading_term():
    for found in (
        Av("123 321").moment_series("descents"),  # finite
        Av("21").moment_series("descents"),  # always 0
        Av("separable").where(involutions=True).moment_series("fixed-points"),  # it oscillates
    ):
        assert (found.status, found.mean, found.variance) == ("proved", None, None)
    constant = Av("12").moment_series("descents")
    assert (constant.mean.exponent, constant.variance) == (1, None)


def test_without_a_proof_they_are_guessed(run):
    found = Av("132").moment_series("peaks")
    assert found.status == "guessed" and found.sums.proof is None
    assert found.sums.expand(7) == true_sums("132", "peaks", 7)[1]
    assert "if the guesses are right" in permheap.format_moments(found)


def test_another_type():
    cls = CoxeterClass("fc", "B", ["s1 s2"])
    found = cls.moment_series()
    assert moments_at(found, 9) == cls.moments(9)[-1]


def test_the_command(run):
    answer = run("gf", "smooth", "--by", "descents", "--moments", "--format", "json").json
    assert (answer["status"], answer["by"]) == ("proved", "descents")
    assert answer["sums"]["terms"][:8] == true_sums("smooth", "descents", 7)[1]
    assert answer["mean"] == {"constant": "0.50000000000000000000", "exponent": "1"}
    for more in [], ["--by", "descents", "--by", "peaks"], ["--by", "descents", "--explain"]:
        ran = run("gf", 132, "--moments", *more)
        assert ran.status == 2 and ran.err.count("\n") == 1


@pytest.mark.parametrize("text", ["132", "Av()"])
def test_the_command_lists_the_terms_that_were_asked_for(run, text):
    lines = run("gf", text, "--by", "descents", "--moments", "-n", 2).out.splitlines()
    assert "terms of M1  0, 0, 1" in lines
