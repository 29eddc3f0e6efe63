import math
import random
from fractions import Fraction

import oracle
import pytest

from permheap import Av, InputError, QuadraticSeries, RationalSeries, guess
from permheap.runtime.integers import digits, from_digits
from permheap.series.closed import CATALAN, X
from permheap.series.graphs import Graph
from permheap.series.growth import growth
from permheap.series.transfer import walk_series


def test_single_coefficients_equal_streamed_ones():
    rng = random.Random(12)
    for _ in range(40):
        above, below = ([rng.randint(-9, 9) for _ in range(rng.randrange(7))] for _ in range(2))
        series = RationalSeries(above, [1, *below])
        assert [series.coefficient(n) for n in range(40)] == series.terms(39)
    assert CATALAN.coefficient(5000) == math.comb(10000, 5000) // 5001
    assert Av("fb").count(2600) == Av("fb").terms(2600)[-1]
    assert Av().count(3000) == math.factorial(3000)


def test_field_arithmetic():
    assert CATALAN == 1 + X * CATALAN * CATALAN == 1 / (1 - X * CATALAN)
    assert (CATALAN + X) - CATALAN == X
    with pytest.raises(InputError, match="different square roots"):
        CATALAN + QuadraticSeries((), (1,), (1,), (1, -2, -3))
    with pytest.raises(InputError, match="not a power series"):
        (1 / X).terms(3)


def test_walks_equal_matrix_powers():
    rng = random.Random(13)
    for _ in range(60):
        size = rng.randint(1, 25)
        edges = [[(rng.randrange(size), 0) for _ in range(rng.randrange(4))] for _ in range(size)]
        accepting = [rng.random() < 0.4 for _ in range(size)]
        vector, expected = list(map(int, accepting)), []
        for _ in range(80):
            expected.append(vector[0])
            vector = [sum(vector[t] for t, _ in row) for row in edges]
        assert walk_series(Graph(edges, accepting))[0].terms(79) == expected


def test_a_recurrence_starts_as_early_as_it_can():
    for case in oracle.cases("heap_counts"):
        gf = Av("fb", heaps=case["heaps"]).generating_function(n=120)
        if gf.recurrence:
            c, start = gf.recurrence
            holds = [
                gf.terms[n] == sum(k * gf.terms[n - i] for i, k in enumerate(c, 1))
                for n in range(len(c), 121)
            ]
            assert all(holds[start - len(c) :]) and (
                start == len(c) or not holds[start - len(c) - 1]
            )


@pytest.mark.parametrize(
    "series",
    [
        CATALAN,
        CATALAN * CATALAN / (1 - 4 * X),
        1 / (1 - 2 * X * CATALAN),
        1 / (1 - X - X * CATALAN),
        CATALAN / (1 - 5 * X) / (1 - 5 * X),
        (1 - 2 * X * CATALAN) * (1 - 4 * X),
        RationalSeries((1, 3), (1, -1)) / (1 - X) / (1 - X * X),
        *(Av(name).generating_function().series for name in ("mc", "fb", "mc hexagon")),
    ],
)
def test_the_leading_term_is_the_limit(series):
    found, n = growth(series), 20_000
    logarithm = math.log(abs(float(found.constant))) + n * math.log(float(found.rate))
    term = series.coefficient(n)
    assert (term > 0) == (float(found.constant) > 0)
    assert abs(math.log(abs(term)) - logarithm - found.exponent * math.log(n)) < 0.01
    low = Fraction(found.rate)
    signs = [
        sum(c * g**i for i, c in enumerate(found.minimal_polynomial))
        for g in (low, low + Fraction(1, 10**20))
    ]
    assert signs[0] <= 0 < signs[1]


def test_growth_without_a_single_leading_term():
    periodic = growth(RationalSeries((1,), (1, 0, -2)))
    assert periodic.rate.startswith("1.41421356237309504880") and periodic.constant is None
    assert growth(RationalSeries((1,), (1, 2))) is None
    assert float(growth(RationalSeries((1, 1))).rate) == 0


def test_huge_integers():
    assert digits(10**9000) == "1" + "0" * 9000 and from_digits("1" + "0" * 9000) == 10**9000


def test_guesses_of_each_kind():
    ternary = [math.comb(3 * n, n) // (2 * n + 1) for n in range(80)]
    apery = [
        sum(math.comb(n, k) ** 2 * math.comb(n + k, k) for k in range(n + 1)) for n in range(80)
    ]
    cubes = [n**3 for n in range(80)]
    for terms, kind in [
        (cubes, "rational"),
        (CATALAN.terms(79), "algebraic"),
        (ternary, "algebraic"),
        (apery, "d-finite"),
    ]:
        for zeros in (0, 1, 17):
            sequence = [0] * zeros + terms
            found = guess(sequence[: 30 + zeros])
            assert (found.status, found.kind) == ("guessed", kind) and found.spare_terms >= 10
            assert found.expand(79 + zeros) == sequence
            assert found.by_rank().expand(70) == sequence[1:72]
    assert guess(ternary).polynomial_recurrence.order == 1


def test_no_guess_without_evidence():
    rng = random.Random(14)
    catalan = CATALAN.terms(40)
    primes = [n for n in range(2, 300) if all(n % d for d in range(2, n))]
    sparse = [int(n in (0, 1, 4, 9, 16, 25, 36)) for n in range(40)]
    for terms in (
        [0] * 30,
        [0] * 30 + [1, 5, 2],
        [1, 1, 2, 3, 5, 8, 13],
        [*catalan[:40], catalan[40] - 1],
        [2**n + (n == 24) for n in range(26)],
        primes,
        sparse,
        *([rng.randrange(4) for _ in range(50)] for _ in range(20)),
    ):
        found = guess(terms)
        assert (found.status, found.series, found.terms) == ("unknown", None, tuple(terms))


def test_terms_as_text():
    bfile = "# powers\n" + "".join(f"{n} {2**n}\r\n" for n in range(2, 20))
    assert guess(bfile).expression == "4*x**2/(1 - 2*x)"
    assert guess("[" + ", ".join(str((-3) ** n) for n in range(14)) + "]").denominator == (1, 3)
    for text, cause in [
        ("1, 2, x", "line 1"),
        ("0 1\n2 5\n", "n = 1 is missing"),
        ("", "at least 1"),
    ]:
        with pytest.raises(InputError, match=cause):
            guess(text)


def test_a_polynomial_is_guessed_from_few_terms():
    assert guess([n**5 + 1 for n in range(19)]).polynomial == ((1, 0, 0, 0, 0, 1), 0)
    found = guess(Av("1324 4321").terms(30))
    assert len(found.polynomial[0]) == 12 and float(found.growth_rate) == 1
    assert guess([n**5 + (n == 17) for n in range(19)]).status == "unknown"


def test_a_recurrence_whose_series_is_rational_is_given_as_that():
    found = guess([n**9 * 2**n for n in range(1, 34)])
    assert (found.kind, float(found.growth_rate)) == ("rational", 2)


def test_a_long_b_file_is_guessed_from_its_start_and_checked_to_its_end(run):
    def guessed(last):
        lines = ["# A comment", *(f"{n} {n * n}" for n in range(9000)), last]
        return run("guess", "--file", "-", stdin="\r\n".join(lines).encode())

    ran = guessed("9000 81000000")
    assert "a(n) = n^2 " in ran.out and "first 5,000 terms, and checking on the rest" in ran.err
    assert "it fails at n = 9000" in guessed("9000 81000001").out
    guessed("9001 81018001").refused("line 9002")


@pytest.mark.parametrize(
    "text",
    [
        "1.0 2.0 4.00 8.0",
        "[1.0, 2.0, 4.0, 8.0]",
        "0.0\t1.0\n1.0\t2.0\n2.0\t4.0\n3.0\t8.0\n",
        'n,count,note\n0,1.0,"two\nlines"\n1,2,\n2,4,\n3,8,\n',
    ],
)
def test_terms_as_a_table_of_floats_has_them(text):
    assert guess(text).terms == (1, 2, 4, 8)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("n\n0\n1\n2\n3\n", "no column of terms"),
        ('"Size";\n0;\n1;\n2;\n', "no column of terms"),
        ("1.0 2.5", "expected an integer"),
        ("1 1.000", "may group thousands"),
        ("1.0 12345678901234568.0", "may be rounded"),
    ],
)
def test_what_may_not_be_terms_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        guess(text)
