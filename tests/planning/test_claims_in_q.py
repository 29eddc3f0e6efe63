"""Claims about a series in two variables."""

from functools import cache

import pytest
from tiers import slow

from permheap import Av, InputError, format_series

ROOT = "(1 - x + x*q - sqrt(1 - 2*x*(1 + q) + x^2*(1 - q)^2))/(2*q*x)"
EQUATION = "x*q*F^2 - (1 - x + x*q)*F + 1"
SEPARABLE = "q*S^3 + q*x*S^2 + (q + 1)*x*S + x = S"  # for the nonempty members

cls = cache(Av)


def judged(claim, text="132", by="descents", **asked):
    return cls(text).generating_function(by=by, claim=claim, **asked).claim


@pytest.mark.parametrize(
    "claim",
    [
        ROOT,
        f"F(x, q) = {ROOT}",
        "G.f.: A(x,y) = (1 - x + x*y - sqrt((1 - x - x*y)^2 - 4*y*x^2))/(2*x*y)",
        "G(t,z) = (1 - z + t*z - sqrt((1 - z - t*z)^2 - 4*t*z^2))/(2*t*z)",
        f"{EQUATION} = 0",
        "F = 1 + x F + x y(F - 1) F",
        "y = 1 + x y + x q y^2 - x q y",
        "F = (1 - x + q x - R)/(2 q x), where R = sqrt(1 - 2x(1 + q) + x^2 (1 - q)^2)",
    ],
)
def test_a_true_claim_is_proved(claim):
    assert judged(claim).verdict == "proved"


def test_a_claim_may_lack_the_constant_or_be_by_rank():
    found = judged(SEPARABLE, "separable")
    assert (found.verdict, found.lacks_constant) == ("proved", True)
    found = judged(f"({ROOT} - 1)/x")
    assert (found.verdict, found.index) == ("proved", "rank")


@pytest.mark.parametrize(
    ("claim", "size"),
    [
        (f"{ROOT} + (q - 1)*x^200", 200),
        (f"{ROOT} + q^500*x^3", 3),
        slow(f"{EQUATION} + (13*q - 5)*x^7 = 0", 7),
        (f"{EQUATION} + q^9*x^700 = 0", 700),
        (ROOT.replace("- sqrt", "+ sqrt"), 0),
        ("(1 - sqrt(1 - 4*x))/(2*x)", 2),
    ],
)
def test_a_wrong_coefficient_is_found_however_far_out(claim, size):
    found = judged(claim)
    assert (found.verdict, found.first_difference) == ("wrong", size)


def test_without_algebra_a_claim_only_agrees():
    for found in (
        judged(ROOT, method="insertion"),
        judged("a(n) = Sum_{k=0..n} C(n,k)*C(n,k+1)*q^k/n for n > 0"),
        judged("a(3) = 1 + 3q + q^2"),
        judged("E.g.f.: (q - 1)/(q - exp((q - 1)*x))", "Av()"),
    ):
        assert found.verdict == "agrees" and "compared at q" in found.remark
    assert judged("a(3) = 1 + 3q + q^3").verdict == "wrong"


@pytest.mark.parametrize(
    ("text", "by"), [("132", "descents"), ("separable", "descents"), ("boolean", "inversions")]
)
def test_what_is_printed_is_proved(text, by):
    lines = format_series(cls(text).generating_function(by=by), "oeis").splitlines()
    formulas = [line for line in lines if line.startswith("%F")]
    assert {judged(line, text, by).verdict for line in formulas} == {"proved"}


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ("1, 1, 2, 5", "not a list"),
        ("T(n,k) = C(n,k)*C(n,k+1)/n", "polynomial in q"),
        ("F(x,1) = 1 + x*F(x,q)^2", "another value"),
        ("diff(F(x,q), q) = x^2", "acts on the variable"),
        ("[q^1] F = x^2", "acts on the variable"),
        ("a(n) ~ 4^n", "give the series"),
        ("1/(1 - x*q*t)", "one variable"),
    ],
)
def test_what_cannot_be_judged(claim, cause):
    with pytest.raises(InputError, match=cause):
        judged(claim)
