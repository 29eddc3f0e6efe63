"""Formulas in the forms that the OEIS, PermPAL, gfun and papers give them.

The mathematics of the A-numbered groups is from those entries of the OEIS (CC BY-SA 4.0). The words
round it are ours, and so are the names in the signatures.
"""

import random
import re
from functools import cache

import pytest

from permheap import Av, InputError, limits
from permheap.notation.claims import known
from permheap.notation.claims.reading import read_claim
from permheap.notation.claims.trees import Node, number
from permheap.planning.judging import judge
from permheap.series.claims.evaluation import Evaluator, Setting

BY = " - _Ann Example_, Jan 01 2020"
PROVED = {
    "mc": [
        r"{{2x} \over {-1 + 4x - 2x^2 + \sqrt{1-4x}}}",  # as in Denoncourt and Jones (2010)
        # A129775
        "G.f.: x/(2-x-C(x)) where C(x)=(1-sqrt(1-4*x))/(2*x) is the g.f. for Catalan numbers.",
        "Conjecture: (n-1)*a(n) + 3*(5-3*n)*a(n-1) + 6*(4*n-9)*a(n-2) + (41-17*n)*a(n-3)"
        " + 2*(2*n-5)*a(n-4) = 0." + BY,
    ],
    "123 132": [
        "For n >= 1, a(n) = 2^(n-1)",
        "Recurrence (for n>1): a(n) = 2*a(n-1)",
        "Shorter recurrence (of order 1): a(n) = 2*a(n-1) (n>=2)",
        "G.f.: (1-x)/(1-2*x). (End)",
        "G.f.: (1-x)/(1-2*x). [corrected by _Ann Example_, Jan 02 2020]",
        "G.f.: (1-x)/(1-2*x). (corrected by _Ann Example_, Jan 02 2020)",
        "G.f.: (1-x)/(1-2*x). - Ann B. Example-Smith (ann(AT)example.org), Jan 02 2020",
        "%F A011782 G.f.: (1-x)/(1-2*x).",
        "%F A011782 From _Ann Example_, Jan 01 2020: (Start)\n%F A011782 a(n) = (2^n + 0^n)/2.\n"
        "%F A011782 a(n) = 2*a(n-1) for n > 1.\n%F A011782 (End)",
        "a(n) = 1 if n = 0, otherwise a(n) = 2^(n-1)",
        "a(n) = 1 for n < 2, a(n) = 2a(n-1) for all n >= 2",
    ],
    "132": [
        "G.f.: 1/(1-x*C(x)), where C(x) = g.f. for A000108.",
        r"F_T(x) = \frac{1-\sqrt{1-4x}}{2x}",
        "{(n+2)*u(n+1) - (4*n+2)*u(n), u(0) = 1}",
        "[{(n+2)*u(n+1) - (4*n+2)*u(n), u(0) = 1}, ogf]",
        "[-1+y(x)-x*y(x)^2, ogf]",
        "G.f.: F = F(z) has minimal polynomial z*F^2 - F + 1.",
        "a(n) = Catalan(n)",
        "a(n) = A000108(n)",
        "x*(1-4x)*A'(x) + (1-2x)*A(x) = 1",
        "F_0(x) = F_1(x) + F_2(x)\nF_1(x) = 1\nF_2(x) = F_0(x)^2*F_3(x)\nF_3(x) = x",
        r"F_{0}\! \left(x \right) &= 1+F_{1}\! \left(x \right)\\"
        r" F_{1}\! \left(x \right) &= x F_{0} \left(x \right)^{2}",
        "a \\! \\left(0\\right) = 1\n"
        r"a \! \left(n +1\right) = \frac{2 \left(1+2 n \right) a \! \left(n \right)}{2+n},"
        r" \quad n \geq 1",
    ],
    "boolean": [
        "a(n) = Fibonacci(2*n-1)",
        "a(n) = F(2n-1), where F(n) is the n-th Fibonacci number.",
    ],
    "123 231": ["a(n) = C(n,2) + 1"],
    "231 1423 3214": ["a(n) = A000045(n+5) - A000124(n+2)." + BY],  # A116717
    "4321 4123": ["a(n) = 2*A007583(n-1) = A002450(n) + 1. (End)"],  # A047849
    "separable": [  # A006318
        "The g.f. satisfies (1 - x)*A(x) - x*A(x)^2 = 1.",
        "G.f. A(x) = c(x/(1-x)^2)/(1 - x), where c(x) is the g.f. of the Catalan numbers A000108.",
    ],
}
AGREEING = {
    "123 132": [
        "1 + x + 2*x^2 + 4*x^3 + ...",
        "a(n) = ceiling(2^(n-1))",
        "a(n) = 2^(n-1) + [n=0]/2",
        "a(n) = piecewise(n = 0, 1, 2^(n-1))",
        r"\left\{\begin{array}{cc}1 & n =0 \\ 2^{n -1} & \text{otherwise} \end{array}\right.",
        "E.g.f.: (exp(2*x)+1)/2 = exp(x)*cosh(x)",
    ],
    "132": [
        "a(n) ~ 4^n/(sqrt(Pi)*n^(3/2))",
        "E.g.f.: exp(2*x)*(BesselI(0,2*x) - BesselI(1,2*x)).",
        "G.f.: 1/(1-x/(1-x/(1-x/(1-x/(1-...))))) (continued fraction).",
        "G.f.: 1/G(0), where G(k) = 1 - x/G(k+1); (continued fraction, 1-step)." + BY,
        "F_0 = 1 + F_1, F_1 = x*F_2, F_2 = (1 + F_1)^2",
        r"a_n = \sum_{k=0}^{n-1} a_k a_{n-1-k} \text{ for } n \geq 1",
        "a(n) = Product_{k=2..n} (n+k)/k",
        "a(n) = 4^n*Gamma(n+1/2)/(sqrt(Pi)*Gamma(n+2))",
        "a(n) = [x^n] (1-x)*(1+x)^(2*n)",
        r"a(n) = {2n \choose n} - \binom{2n}{n+1}",
        "G.f.: Series_Reversion(x - x^2)/x",
        "G.f.: hypergeom([1/2,1],[2],4*x)",
        "Binomial transform of the Motzkin numbers A001006.",
    ],
    "boolean": [
        "a(n) = Sum_{k=0..n} binomial(n+k-1,2*k)",
        "a(n) = (a(n-1)^2 + 1)/a(n-2) with a(0) = a(1) = 1.",
        "a(n) = (phi^(2*n-1) + phi^(1-2*n))/sqrt(5) where phi=(1+sqrt(5))/2.",
        "a(n) ~ c*d^n, where d = 2.618033... and c = 0.27639...",
        "Equals the INVERT transform of A011782.",
    ],
    "123 132 213": [
        "a(n) = (((1+sqrt(5))/2)^(n+1) - ((1-sqrt(5))/2)^(n+1))/sqrt(5)",
    ],
    "123 231": ["Partial sums of [1, 0, 1, 2, 3, 3, 3, ...] for n <= 4"],
    "132 4321": ["Binomial transform of [1, 1, 2, 3, 2, 0, 0, 0, ...]." + BY],  # A116701
    "Av()": ["E.g.f.: 1/(1-x)", "a(n) ~ sqrt(2*Pi*n)*(n/e)^n"],
    "separable": [  # A006318
        "a(n) = 2*hypergeom([-n+1, n+2], [2], -1) for n > 0.",
        "For n > 0, a(n) = (1/n)*Sum_{k = 0..n} 2^k*C(n, k)*C(n, k-1).",
        "G.f.: 1/(1-2x/(1-x/(1-2x/(1-x/(1-2x/(1-x.... (continued fraction)." + BY,
    ],
    "mc": [  # A129775
        "a(n) = 1 + sum(m=1..n-1, sum(k=1..n-m,"
        " k*binomial(m+k-1,m-1)*binomial(2*(n-m),n-m-k))/(n-m)), a(0)=1.",
    ],
}
CASES = [
    pytest.param(cls, text, verdict, id=f"{cls}-{verdict}-{number}")
    for verdict, table in (("proved", PROVED), ("agrees", AGREEING))
    for cls, texts in table.items()
    for number, text in enumerate(texts)
]


@cache
def answer(cls):
    return Av(cls).generating_function()


@pytest.mark.parametrize(("cls", "text", "verdict"), CASES)
def test_a_true_formula_holds(cls, text, verdict):
    assert judge(read_claim(text), answer(cls), "size", 0).verdict == verdict


@pytest.mark.parametrize(
    ("text", "changed"),
    [
        ("E.g.f.: exp(2*x)*(BesselI(0,2*x) - BesselI(1,2*x))", ("(1,2", "(3,2")),
        ("G.f.: 1/(1-x/(1-x/(1-x/(1-x/(1-...)))))", ("x/(1-x/(1-...", "2*x/(1-x/(1-...")),
        ("G.f.: 1/G(0), where G(k) = 1 - x/G(k+1)", ("- x/", "- (k+1)*x/")),
        ("F_0 = 1 + F_1, F_1 = x*F_2, F_2 = (1 + F_1)^2", ("^2", "^3")),
        ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k) for n > 0", ("k=0", "k=1")),
        ("a(n) = Product_{k=2..n} (n+k)/k", ("k=2", "k=1")),
        ("a(n) = [x^n] (1-x)*(1+x)^(2*n)", ("1-x", "1+x")),
        ("a(n) = 4^n*Gamma(n+1/2)/(sqrt(Pi)*Gamma(n+2))", ("Pi", "22/7")),
        ("a(n) ~ 4^n/(sqrt(Pi)*n^(3/2))", ("Pi", "2*Pi")),
        ("a(n) = A000108(n)", ("8(n)", "8(n) + floor(n/150)")),
    ],
    ids=range(10),
)
def test_a_changed_formula_is_wrong(text, changed):
    def verdict(text):
        return judge(read_claim(text), answer("132"), "size", 0).verdict

    assert verdict(text) != "wrong" and verdict(text.replace(*changed)) == "wrong"


def test_a_word_put_anywhere_is_refused_at_its_place():
    """Nothing outside a signature, a remark or a citation is skipped."""
    for text in PROVED["132"] + AGREEING["132"][:3]:
        for gap in re.finditer(r" [-+] ", text):
            at = gap.start() + 1
            with pytest.raises(InputError, match=f"character {at + 1}: 'zebra'"):
                read_claim(text[:at] + "zebra " + text[at:])


@pytest.mark.parametrize("count", [100, pytest.param(1500, marks=pytest.mark.slow)])
def test_damaged_text_gets_a_verdict_or_one_line(count, monkeypatch):
    # Beside a thread that another test left, each child would be a new interpreter.
    monkeypatch.setattr("permheap.planning.judging.isolated", lambda function: function())
    rng, outcomes = random.Random(count), set()
    pieces = [re.findall(r"[A-Za-z]+|.", t) for t in PROVED["132"] + AGREEING["132"]]
    for _ in range(count):
        text = list(rng.choice(pieces))
        at = rng.randrange(len(text))
        text[at : at + rng.randrange(3)] = rng.sample(rng.choice(pieces), rng.randrange(2))
        try:
            with limits(time=60):
                outcomes.add(judge(read_claim("".join(text)), answer("132"), "size", 0).verdict)
        except InputError as error:
            assert "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"proved", "agrees", "wrong", "refused"}


#: The terms at n = 1..6, from the OEIS. For a table, at n = 5 and k = 1..3.
TERMS = """
A000012 1 1 1 1 1 1; A000027 1 2 3 4 5 6; A000032 1 3 4 7 11 18; A000045 1 1 2 3 5 8
A000071 0 0 1 2 4 7; A000073 0 1 1 2 4 7; A000078 0 0 1 1 2 4; A000079 2 4 8 16 32 64
A000108 1 2 5 14 42 132; A000124 2 4 7 11 16 22; A000125 2 4 8 15 26 42; A000129 1 2 5 12 29 70
A000142 1 2 6 24 120 720; A000217 1 3 6 10 15 21; A000225 1 3 7 15 31 63
A000244 3 9 27 81 243 729; A000290 1 4 9 16 25 36; A000292 1 4 10 20 35 56
A000295 0 1 4 11 26 57; A000302 4 16 64 256 1024 4096; A000325 1 2 5 12 27 58
A000330 1 5 14 30 55 91; A000332 0 0 0 1 5 15; A000578 1 8 27 64 125 216; A000930 1 1 2 3 4 6
A000984 2 6 20 70 252 924; A001003 1 3 11 45 197 903; A001006 1 2 4 9 21 51
A001045 1 1 3 5 11 21; A001263 1 10 20; A001333 1 3 7 17 41 99; A001405 1 2 3 6 10 20
A001477 1 2 3 4 5 6; A001519 1 2 5 13 34 89; A001700 3 10 35 126 462 1716
A001764 1 3 12 55 273 1428; A001787 1 4 12 32 80 192; A001792 3 8 20 48 112 256
A001850 3 13 63 321 1683 8989; A001906 1 3 8 21 55 144; A002378 2 6 12 20 30 42
A002426 1 3 7 19 51 141; A002450 1 5 21 85 341 1365; A002893 3 15 93 639 4653 35169
A002895 4 28 256 2716 31504 387136; A003462 1 4 13 40 121 364; A005043 0 1 1 3 6 15
A005408 3 5 7 9 11 13; A006318 2 6 22 90 394 1806; A007051 2 5 14 41 122 365; A007318 5 10 10
A007583 3 11 43 171 683 2731; A007598 1 1 4 9 25 64; A009766 5 14 28; A011782 1 2 4 8 16 32
A026671 3 11 43 173 707 2917; A033321 1 2 6 21 79 311
LegendreP 1 743/4 1683; ChebyshevU 6 780 6930
"""


def test_the_named_sequences_have_their_terms():
    rows = dict(row.split(maxsplit=1) for row in re.split(r"; |\n", TERMS.strip()))
    assert rows.keys() == known.SEQUENCES.keys()
    evaluator = Evaluator(Setting({}, []), 12)
    for name, terms in rows.items():
        is_table = len(terms.split()) == 3
        places = [(5, k) for k in (1, 2, 3)] if is_table else [(n,) for n in range(1, 7)]
        found = [evaluator.value(Node("known", tuple(map(number, p)), name), {}) for p in places]
        assert " ".join(map(str, found)) == terms, name
        if not is_table:
            series = evaluator.series(Node("known", (Node("name", text="x"),), name))
            assert [series[n] for n in range(1, 7)] == found, name
