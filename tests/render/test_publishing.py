"""What a researcher does with an answer: other forms of it, and the structure of one member."""

import csv
import random
from fractions import Fraction
from math import comb, factorial

import oracle
import pytest
import sympy

import permheap
from permheap import Av, InputError, Perm, draw, figure, guess, heat_map, kl, masks

X = sympy.Symbol("x")


def test_the_oeis_format_reads_back(run):
    entry = run("gf", "boolean", "--offset", 1, "--format", "oeis").out
    assert "%F A000000 G.f.: (x - x^2)/(1 - 3*x + x^2)." in entry and "%O A000000 1,2" in entry
    again = run("guess", "--file", "-", "--format", "oeis", stdin=entry.encode()).out
    assert "%F A000000 Conjecture: G.f.: (x - x^2)/(1 - 3*x + x^2)." in again
    assert run("count", "132", "-n", 4, "--method", "insertion", "--format", "oeis").out == (
        "%S A000000 1,1,2,5,14\n%C A000000 Av(132): exact counts by size (method: insertion).\n"
        "%K A000000 nonn\n%O A000000 0,3\n"
    )
    run("guess", *(f"1/{2**n}" for n in range(14)), "--format", "oeis").refused("only integers")


def test_the_formulas_of_an_oeis_entry_are_proved_when_they_are_claimed(run):
    lines = run("gf", "132", "--format", "oeis").out.splitlines()
    formulas = [line for line in lines if line.startswith("%F")]
    assert formulas[-1].endswith(": (n+1)*a(n) = (4*n-2)*a(n-1) for n >= 1.")
    for line in formulas:
        assert "claim        proved" in run("gf", "132", "--claim", line).out


@pytest.mark.parametrize("cls", ["mc hexagon", "mc", "1342 2413", "Av()"])
def test_an_offset_drops_the_first_terms(cls):
    gf = Av(cls).generating_function()
    later = gf.from_index(3)
    assert later.expand(12) == [0, 0, 0, *gf.expand(12)[3:]] and later.terms == gf.terms[3:]
    assert (later.status, later.offset, later.growth_rate) == ("proved", 3, gf.growth_rate)


@pytest.mark.parametrize("cls", ["321 2143", "123 321", "132 45123", "123 3412", "boolean"])
def test_factored_forms_are_the_same_series(cls):
    gf = Av(cls).generating_function()
    for text in gf.factored, gf.partial_fractions:
        assert sympy.cancel(sympy.sympify(text) - gf.to_sympy()) == 0


def test_an_exact_rate_is_an_integer(run):
    assert "growth rate  g = 4\n" in run("gf", "132").out


def test_fewer_terms_keep_the_guess():
    gf = Av("1234").generating_function(n=10, method="insertion")
    assert (gf.status, len(gf.terms)) == ("guessed", 11)


@pytest.mark.parametrize(
    "term",
    [
        lambda n: Fraction(3**n + 1, 5 * 2**n),
        lambda n: Fraction(comb(2 * n, n), 3**n),
        lambda n: Fraction(1, n + 1),
        lambda n: Fraction(1, factorial(n)),
    ],
)
def test_guessing_from_fractions(term):
    gf = guess([term(n) for n in range(26)])
    assert gf.status == "guessed" and gf.expand(40) == [term(n) for n in range(41)]
    if gf.expression:
        start = sympy.series(gf.to_sympy(), X, 0, 4).removeO()
        assert [start.coeff(X, n) for n in range(4)] == [term(n) for n in range(4)]


def test_spare_terms(run):
    few = ["1", "1", "2", "3", "5", "8", "13", "21", "34"]
    assert "fits with 6: give 4 more terms" in run("guess", *few).out
    assert run("guess", *few, "--spare", 4, "--format", "json").json["status"] == "guessed"
    halves = run("guess", *(f"1/{2**n}" for n in range(14)), "--format", "json").json
    assert (halves["terms"][:2], halves["denominator"]) == ([1, "1/2"], [2, -1])
    run("guess", "1", "1/0").refused("not a fraction")


def test_polynomials_as_values(run):
    p = kl("46718235")
    assert (p(1), p.degree, kl("12", "21").degree) == (51, 5, -1)
    assert kl("3412").to_sympy() == 1 + sympy.Symbol("q")
    w = Perm("351624") + Perm("321")
    for x in random.Random(0).sample(list(permheap.lower_interval(w)), 6):
        assert list(masks(w, x)) == [mask for mask in masks(w) if mask.product == x]
    rows = list(
        csv.DictReader(run("kl", "3412", "1324", "--all", "--format", "csv").out.splitlines())
    )
    assert len(rows) == 10 and rows[0]["coefficients"] == "1 1"
    assert "comes first" in run("kl", "1324", "3412").err


def test_methods_of_a_permutation():
    w = Perm("35142")
    assert (w.descents(), w.cycles(), w.is_simple()) == ((2, 4), ((1, 3), (2, 5), (4,)), True)
    assert Perm("12").skew_sum("1") == Perm("231")
    for u in map(Perm, oracle.perms(4)):
        for v in map(Perm, oracle.perms(4)):
            starts = {word[: u.inversions()] for word in oracle.reduced_words(v)}
            assert u.weak_le(v) == bool(starts & set(oracle.reduced_words(u)))
            assert u.weak_le(v, "left") == u.inverse().weak_le(v.inverse())


def test_the_decomposition_inflates_back():
    for w in oracle.perms_up_to(6):
        skeleton, blocks = permheap.decomposition(w)
        assert oracle.flatten([(s, v) for s, block in zip(skeleton, blocks) for v in block]) == w
        monotone = skeleton in (
            Perm.identity(len(skeleton)),
            Perm.identity(len(skeleton)).reverse(),
        )
        assert len(w) < 2 or (len(skeleton) > 1 and (monotone or skeleton.is_simple()))


def test_moves_lead_from_one_word_to_another():
    rng = random.Random(1)
    for _ in range(30):
        w = oracle.random_perm(rng, 5)
        word, end = rng.choices(sorted(oracle.reduced_words(w)), k=2)
        for kind, at, after in permheap.word_moves(word, end):
            width = 3 if kind == "braid" else 2
            assert after in oracle.reduced_words(w) and after != word
            assert (after[:at], after[at + width :]) == (word[:at], word[at + width :])
            word = after
        assert word == end


def test_the_rest_of_the_paper():
    for w in Av("fc").members(7):
        pieces = permheap.diamond_pieces(w)
        assert pieces.glue() == w and all(e in Av("boolean") for e in pieces.thin)
        assert w.heap_contains("46718235") == any(d.heap_contains("351624") for d in pieces.reduced)
    for w in oracle.perms(4):
        contracted = any(map(permheap.is_contracted, oracle.reduced_words(w)))
        assert contracted == (w in Av("mc"))
    h = ["s2 s1 s3 s2"]
    by_rank = Av("fc", heaps=h).generating_function(by_rank=True).series
    left, right, middle = map(len, permheap.piece_sets(h, 5))
    assert left == right == permheap.theorems.left_series(by_rank, h).coefficient(5)
    assert middle == permheap.theorems.middle_series(by_rank, h).coefficient(5)


def test_figures(run, tmp_path):
    large = draw(Av("132").sample(500, seed=1), heap=False)
    svg = figure(large, width=250).svg()
    assert 'width="250pt"' in svg and svg.count("<circle") == 500 and svg.count("<path") < 10
    marked = figure(draw("3412", highlight="s1 s2"), monochrome=True, legend=True).svg()
    colours = {part[:6] for part in marked.split('="#')[1:]}
    assert all(c == c[:2] * 3 for c in colours) and "entry of the pattern" in marked
    assert heat_map(["12", "12", "21"]).counts == ((2, 1), (1, 2))
    assert r"\$x\$" in figure(large, caption="$x$").tikz()
    with pytest.raises(InputError, match="cannot show"):
        figure(large, caption=r"$\input{a}$", math=True)
    ran = run("draw", "-", "-o", tmp_path / "a.svg", stdin=b"21\n321\n")
    assert ran.status == 0 and (tmp_path / "a.svg").read_text().count("<circle") == 4


def test_notebooks_and_names_of_surveys(run):
    survey = permheap.run_survey(5, sizes="3", within="mc", heaps=True, gf=True, workers=1)
    assert "<table>" in survey._repr_html_()
    assert "refuted" in Av("mc", heaps="351624").translate()._repr_mimebundle_()["text/html"]
    name = permheap.format_survey(survey).splitlines()[-1].strip()
    assert Av(name).terms(5) == list(survey.groups[-1].terms[:6])
