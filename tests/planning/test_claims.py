"""Judging a claimed formula, equation, recurrence or list."""

import random
from functools import cache

import pytest

from permheap import Av, InputError, format_series
from permheap.render import facts

named = cache(Av)


def judged(cls, text, **options):
    return named(cls).generating_function(claim=text, **options).claim


@pytest.mark.parametrize(
    "text",
    [
        "(1-sqrt(1-4x))/(2x)",
        r"$F(z) = \frac{1-\sqrt{1-4z}}{2z}$",
        r"\[ \dfrac{2}{1 + \left(1 - 4t\right)^{1/2}} \]",
        "f := (1-(1-4*x)**(1/2))/(2*x);",
        "CoefficientList[Series[(1 - Sqrt[1 - 4 x])/(2 x), {x, 0, 30}], x]",
        "G.f. A(x) satisfies A(x) = 1 + x*A(x)^2.",
        "G.f.: 1/(1-x*C(x)), where C(x) is the g.f. of A000108. - _Some Name_, Jan 01 2001",
        "S := sqrt(1-4*x);\nF := (1 - S)/(2*x);",
        "(1 − √(1 − 4x))/(2x)",
        "xF² − F + 1 = 0",
        "y = 1/(1 - x y)",
        "(x*F^2 - F + 1)^2 * (F - 7) == 0",
        "sqrt(1-x)*sqrt(1-4x)/sqrt(1-5x+4x^2) * 2/(1 + sqrt(1-4x))",
        "(n+1)a(n) = (4n-2)a(n-1)",
        r"c_{n+1} = \frac{4n+2}{n+2} c_n, \text{ for } n \ge 0, c_0 = 1",
        "D-finite with recurrence (n+1)*a(n) +2*(-2*n+1)*a(n-1)=0.",
    ],
)
def test_the_catalan_series_as_people_write_it(text):
    claim = judged("132", text)
    assert (claim.verdict, claim.index, claim.lacks_constant) == ("proved", "size", False)


@pytest.mark.parametrize(
    ("cls", "text", "verdict", "index", "size"),
    [
        ("132", "(1-2x-sqrt(1-4x))/(2x^2)", "proved", "rank", None),
        ("132", "(1+sqrt(1-4x))/(2x)", "wrong", "size", 0),
        ("132", "2/(1+sqrt(1-4x)) + x^300", "wrong", "size", 300),
        ("132", "F = 1 + x F^2 + x^40", "wrong", "size", 40),
        ("132", "(1-2x-sqrt(1-4x))/(2x^2) + x^9", "wrong", "rank", 10),
        ("132", "1, 1, 2, 5, 14, 42", "agrees", "size", None),
        ("132", "[1, 2, 5, 14, 43, 132]", "wrong", "rank", 5),
        ("132", "1 + x + 2x^2 + 5x^3 + O(x^4)", "agrees", "size", None),
        ("132", "a(n) = binomial(2n, n)/(n+1)", "agrees", "size", None),
        ("boolean", "a(n) = 3a(n-1) - a(n-2) for n >= 2, a(0) = a(1) = 1", "proved", "size", None),
        ("boolean", "a(n) = 3a(n-1) - a(n-2), a(0) = 1, a(1) = 2", "proved", "rank", None),
        ("boolean", "a(n) = 3a(n-1) - a(n-2), a(0) = 1, a(1) = 1, a(7) = 5", "wrong", "size", 7),
        ("123 132", "a(n) = 2^(n-1) for n > 0", "proved", "size", None),
        ("123 231", "a(n) = 1 + n(n-1)/2", "proved", "size", None),
        ("Av()", "a(n) = n!", "agrees", "size", None),
    ],
)
def test_verdicts(cls, text, verdict, index, size):
    claim = judged(cls, text)
    assert (claim.verdict, claim.index, claim.first_difference) == (verdict, index, size)


@pytest.mark.parametrize(
    ("cls", "text", "words"),
    [
        ("132", "G.f. A satisfies A = 1 + x*A^2 - A. - _Ann Example_, Jan 01 2020", "WRONG from"),
        ("123 321", "a(n) = 0, a(10) = 0", "WRONG at size 0; it holds for n >= 5"),
        ("123 321", "a(n) = 0", "proved for n >= 5; it fails at n = 4"),
        ("boolean", "a(n) = 3a(n-1) - a(n-2) for n >= 1, a(0) = 1", "WRONG at size 1"),
        ("boolean", "a(n) = 3a(n-1) - a(n-2) for n >= 1, a(0) = 1, a(-1) = 2", "proved for n >= 1"),
        ("boolean", "a(n) = 3a(n-1) - a(n-2), a(0) = a(1) = 1, a(700) = 5", "WRONG from size 700"),
        ("boolean", "a(n) = (3a(n-1) - a(n-2))(n-500)/(n-500), n > 1", "WRONG from size 500"),
        ("132", "x*F = x + x^2 + 2x^3 + 5x^4 + O(x^5)", "agrees for n >= 0 up to size 3,"),
        ("132", "3 5\n4 14\n5 42\n6 132", "agrees for n >= 3 up to size 6,"),
        ("132", "3 5\n4 14\n5 43\n6 132", "WRONG from size 5"),
        ("21", "(F - 1/(1-x))*(F - (1-2x^32)/(1-x)) = 0", "proved for n >= 0"),
        ("132", "(n+2)*a(n+1) - (4*n+2)*a(n)", "proved for n >= 0"),
        ("123 132", "a(n) = 2^(n-1)", "proved for n >= 1; it fails at n = 0"),
        ("132", "2/(1+sqrt(1-4x)) + x^3000", "WRONG from size 3000"),
        ("132", "exp(x)", "WRONG from size 2"),
        ("132", "sqrt(2 - x)", "WRONG"),
        ("132", "a(n) ~ 4^n", "WRONG; its power of n"),
        ("boolean", "a(n) ~ c*d^n, where d = 2.618133... and c = 0.27639...", "WRONG; its growth"),
    ],
)
def test_a_verdict_names_its_range(cls, text, words):
    assert facts.claim(judged(cls, text)).startswith(words)


@pytest.mark.parametrize("offset", [0, 1, 3])
def test_a_claim_is_read_with_the_offset(run, offset):
    asked = "gf", "boolean", "--offset", offset, "--format", "json"
    claim = run(*asked, "--claim", run(*asked).json["expression"]).json["claim"]
    assert (claim["verdict"], claim["from"]) == ("proved", offset)


def test_a_recurrence_is_judged_as_the_terms_judge_it():
    rng, terms = random.Random(1), named("boolean").terms(40)
    for _ in range(60):
        a, b, first = rng.choice([3, 3, 2]), rng.choice([-1, -1, 1]), rng.randrange(2, 6)
        extra = rng.choice([0, 0, 1]), rng.randrange(2, 7)
        claim = judged(
            "boolean",
            f"a(n) = {a}*a(n-1) + ({b})*a(n-2) + {extra[0]}*[n = {extra[1]}] for n >= {first}",
        )
        holds = all(
            terms[n] == a * terms[n - 1] + b * terms[n - 2] + extra[0] * (n == extra[1])
            for n in range(first, 41)
        )
        assert (claim.verdict != "wrong") == holds


def test_a_rule_that_fails_only_past_the_compared_terms_is_not_proved():
    late = "*".join(f"(n - {k})" for k in range(230))
    assert judged("123 231", f"a(n) = 1 + n(n-1)/2 + {late}").verdict == "agrees"


def test_a_class_without_a_proof_proves_no_claim(run):
    bona = "32x/(1 + 20x - 8x^2 - (1 - 8x)^(3/2))"
    ran = run("gf", "1342", "--method", "insertion", "-n", 14, "--claim", bona, "--format", "json")
    assert ran.status == 0 and ran.json["claim"]["verdict"] == "agrees"
    assert ran.json["claim"]["first_difference"] is None and ran.json["claim"]["compared"] >= 14


def test_the_words_of_a_verdict(run):
    lacking = run("gf", "132", "--claim", "F = x(1+F)^2").out
    assert "proved for n >= 1; it lacks the constant term" in lacking
    assert "it is indexed by rank" in run("gf", "132", "--claim", "F = (1+xF)^2").out
    ran = run("gf", "123 132", "--claim", "a(n) = 2a(n-1) + a(n-2) - 2a(n-3) + 1")
    assert ran.status == 0 and "WRONG from size" in ran.out


@pytest.mark.parametrize("cls", ["mc", "mc hexagon", "1342 2413"])
@pytest.mark.parametrize("form", ["sage", "maple", "mathematica"])
def test_what_is_printed_is_proved_when_it_is_claimed(cls, form):
    lines = format_series(named(cls).generating_function(), form).splitlines()
    assert judged(cls, "\n".join(line for line in lines if "terms" not in line)).verdict == "proved"


def test_a_changed_coefficient_is_wrong_from_the_right_size():
    rng, series = random.Random(5), named("mc hexagon").generating_function().series
    for _ in range(8):
        top, bottom = list(series.numerator), list(series.denominator)
        changed = rng.choice([top, bottom])
        changed[size := rng.randrange(3, len(changed))] += 1
        text = "/".join(
            "(" + " + ".join(f"{c}*x^{i}" for i, c in enumerate(p)) + ")" for p in (top, bottom)
        )
        assert judged("mc hexagon", text).first_difference == size


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(1-sqrt(1-4x))/2x", "two readings"),
        ("C^2(x) = 1", "for a power"),
        ("F(1-x) = 1", "a product needs"),
        ("__import__('os').getcwd()", "no meaning"),
        ("1/(1 - 0.5x)", "decimal"),
        ("1/(1 - x - z)", "one variable"),
        ("1/(1 - x C)", "no definition"),
        ("1/(x - x)", "divides by zero"),
        ("(F - (1-sqrt(4-16x)/2)/(2x))/(F - (1-sqrt(1-4x))/(2x)) = 0", "divides by zero"),
        ("F = 1 + x F^2 roughly", "character 15: 'roughly' has no meaning"),
        ("F = 1 + x F^2. - 5", "not part of any formula"),
        ("F = 1 + x has minimal polynomial x F^2 - F + 1", "character 11"),
        ("a(n) = Integral_{x=0..4} x^n*sqrt((4-x)/x)/(2*Pi) dx", "an integral"),
        ("a(n) = lim_{k->oo} k", "a limit"),
        ("Hankel transform is 1", "a transform"),
        ("a(n) is the upper left term of M^n", "a matrix"),
        ("Row sums of A001263", "another table"),
        ("a(n) = A999999(n)", "A999999 is not among"),
        ("a(n) <= 4^n", "an inequality"),
        ("a(n) = F(2n)", "F has no definition"),
        ("a(n) = [n/2]", "floor"),
        ("Binomial transform of [1, 2, 3, ...]", "how this list goes on"),
        ("Binomial transform of A000045", "other readings"),
        ("F = F", "says nothing"),
        ("9^9^9", "too large"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("(1 + x", "ends too soon"),
        ("a(n) = b(n-1)", "b has no definition"),
        ("", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        judged("132", text)
