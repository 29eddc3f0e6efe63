"""Guessing exponential series and triangles."""

import pickle
import random
from functools import cache
from math import comb, factorial

import pytest
import sympy

from permheap import Av, BivariateSeries, InputError, format_series, guess
from permheap.render.series import FORMATS


@cache
def stirling(n, k):
    return int(n == k) if k in (0, n) or k > n else stirling(n - 1, k - 1) + k * stirling(n - 1, k)


BELL = [sum(stirling(n, k) for k in range(n + 1)) for n in range(60)]
FUBINI = [sum(factorial(k) * stirling(n, k) for k in range(n + 1)) for n in range(60)]
TREES = [n ** (n - 1) if n else 0 for n in range(60)]
NARAYANA = [[1], *([comb(n, k) * comb(n, k + 1) // n for k in range(n)] for n in range(1, 25))]
PASCAL = [[comb(n, k) for k in range(n + 1)] for n in range(25)]


@pytest.mark.parametrize(
    ("terms", "equation"),
    [
        (BELL, "E*E'' - (E')^2 - E*E' = 0"),
        (FUBINI, "W' - W + 2 = 0, where W = 1/E"),
        (TREES, "x*E*E' - x*E' + E = 0"),
    ],
    ids=["Bell", "Fubini", "trees"],
)
def test_an_exponential_series(terms, equation):
    gf = guess(terms[:30])
    assert (gf.status, gf.kind, gf.expand(59)) == ("guessed", "exponential", terms)
    assert equation in format_series(gf) and pickle.loads(pickle.dumps(gf)) == gf
    assert guess([*terms[:29], terms[29] + 1]).status == "unknown"
    assert guess([*terms[:59], terms[59] + 1]).status == "unknown"


@pytest.mark.full_counting
@pytest.mark.parametrize("form", FORMATS)
def test_an_exponential_series_is_a_guess_in_every_format(form, run):
    text = run("gf", "--consecutive", "132", "--format", form).out
    assert "guessed" in text and ("&#x02033;" if form == "html" else "W'' + x") in text


@pytest.mark.full_counting
def test_an_exponential_series_is_not_stated_for_another_index():
    cls = Av().where(alternating=True)
    for gf in cls.generating_function(by_rank=True), cls.generating_function(offset=2):
        assert gf.status == "unknown" and "is not stated" in gf.derivation[0].text


@pytest.mark.parametrize("rows", [NARAYANA, PASCAL], ids=["Narayana", "Pascal"])
def test_a_triangle(rows):
    gf = guess(rows[:12])
    assert (gf.status, gf.expand(24), gf.by_rank().expand(23)) == ("guessed", rows, rows[1:])
    x, q = sympy.symbols("x q")
    row = sympy.series(gf.to_sympy(), x, 0, 5).coeff(x, 4)
    assert sympy.Poly(sympy.simplify(row), q).all_coeffs()[::-1] == rows[4]
    for n in 11, 5:
        wrong = [[*row[:-1], row[-1] + (at == n)] for at, row in enumerate(rows[:12])]
        found = guess(wrong)
        assert found.status == "unknown" or found.expand(11) == wrong


def test_random_quotients_are_found_again():
    rng = random.Random(0)

    def rows():
        return [tuple(rng.randrange(1, 5) for _ in range(rng.randrange(1, 4))) for _ in range(3)]

    for _ in range(10):
        expected = list(BivariateSeries(tuple(rows()), ((1,), *rows())).up_to(30))
        assert guess(expected[:14]).expand(30) == expected


def test_a_cubic_and_no_formula():
    gf = Av("separable").rows(14, "descents")
    assert len(guess(gf[:12]).equation) == 4 and guess(gf[:12]).expand(14) == gf
    assert guess([[stirling(n, k) for k in range(n + 1)] for n in range(20)]).status == "unknown"
    assert guess(PASCAL[:4]).status == "unknown"


@pytest.mark.parametrize(
    "job", ["count", "count --format json", "count --format csv", "gf", "count --offset 0"]
)
def test_printed_rows_are_read(job, run):
    printed = run(*job.split(), 132, "-n", 10, "--by", "descents").out
    for text in printed, "\ufeff" + printed.replace("\n", "\r\n"):
        answer = run("guess", "--file", "-", "--format", "json", stdin=text.encode()).json
        assert (answer["status"], answer["rows"]) == ("guessed", NARAYANA[:11])


@pytest.mark.parametrize("more", ["--by peaks", "--up-to 2"])
@pytest.mark.parametrize("form", ["text", "json"])
def test_a_part_of_a_table_is_no_triangle(more, form, run):
    printed = run("count", 132, "-n", 9, "--by", "descents", *more.split(), "--format", form).out
    run("guess", "--file", "-", stdin=printed.encode()).refused("one statistic")


def test_a_triangle_in_columns(run):
    cells = [(n, k, count) for n, row in enumerate(PASCAL[:8]) for k, count in enumerate(row)]
    table = "Binomials\nCount; K; N\n" + "".join(f"{c}; {k}; {n}\n" for n, k, c in cells)
    assert guess(table).expression == "1/(1 - (1 + q)*x)"
    with pytest.raises(InputError, match="line 7: the values of the statistic"):
        guess(table.replace("2; 1; 2\n", ""))
    with pytest.raises(InputError, match="line 7: expected an integer, got 'NaN'"):
        guess(table.replace("2; 1; 2\n", "NaN; 1; 2\n"))
    sequence = "n,count,twice\n" + "".join(f"{n},{2**n},{2 * 2**n}\n" for n in range(14))
    assert guess(sequence).expression == "1/(1 - 2*x)"
    printed = run("count", 132, "-n", 9, "--by", "321s", "--format", "csv").out
    assert guess(printed).terms[3] == (4, 1)


def test_other_ways_to_write_a_triangle():
    rows, flat = PASCAL[:8], [number for row in PASCAL[:8] for number in row]
    lines = "\n".join(" ".join(map(str, row)) for row in rows)
    b_file = "\n".join(f"{n} {term}" for n, term in enumerate(flat, 1))
    found = [guess(lines), guess(str(rows)), guess(lines.replace(" ", ", ").replace("\n", ";\n"))]
    found += [guess(given, triangle=True) for given in (flat, [*flat, 1, 8], str(flat), b_file)]
    assert {gf.expression for gf in found} == {"1/(1 - (1 + q)*x)"}
    assert "the last 2 are left out" in found[4].derivation[0].text
    with pytest.raises(InputError, match="one term each"):
        guess("1\n20\n300\n4 100\n50 200\n6 300 400")
