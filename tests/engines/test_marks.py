"""Statistics through templates, against the oracle, the counter and the checker."""

import copy
import random
from collections import Counter
from contextlib import suppress
from itertools import combinations, pairwise, product
from math import comb

import oracle
import pytest
import sympy
from tiers import mostly_slow, slow

import permheap
from permheap import Av, Refinement, Series
from permheap.engines.templates.optional.atlas import Atlas, best_rules
from permheap.engines.templates.optional.lines import Lines
from permheap.engines.templates.required.marks import OF_THE_CLASS, Records, Strips
from permheap.engines.templates.required.weights import CATALYST
from permheap.engines.templates.search import Search
from permheap.perms.refinement import table
from permheap.results.certifier import compact
from permheap.runtime.work import SECOND, OutOfWork, allowance
from permheap.series.stating import stated_system
from permheap.series.systems.residues import primes, residues
from permheap.series.systems.residues.program import Program
from permheap.verify.certificate import check

RECORDS = [name for name, mark in OF_THE_CLASS.items() if isinstance(mark, Records)]
MARKED = ["descents", "ascents", *RECORDS]
X, Q = sympy.symbols("x q")


def true_rows(cls, names, n):
    measures = [oracle.EVERY_STATISTIC[name] for name in names]
    sizes = (oracle.members(cls.basis, size) for size in range(n + 1))
    return [table(Counter(tuple(f(w) for f in measures) for w in each)) for each in sizes]


def specification(cls, *names, work=SECOND / 2):
    search = Search(cls.basis, Refinement().counted_by(names))
    with suppress(OutOfWork), allowance(work):
        while not search.best and not search.ended:
            search.step()
    return search.best


def random_class(rng):
    sizes = rng.choice([(3,), (3, 4), (3, 5), (4, 4), (4, 4, 4), (4, 4, 4, 5), (4, 4, 4, 4)])
    return Av([oracle.random_perm(rng, size) for size in sizes])


def certificate_of(cls, by, closed):
    proof = {"links": [], **closed.route()}
    evidence = compact({"specification": stated_system(closed.system), "proof": proof})
    return permheap.Certifier(cls.reading, None, evidence, Refinement(by))()


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 6))])
@pytest.mark.parametrize("by", MARKED)
def test_random_specifications(by, seed):
    rng, found = random.Random(f"{by} {seed}"), 0
    for cls in (random_class(rng) for _ in range(5)):
        if closed := specification(cls, by):
            found += 1
            rows = list(closed.counts(13))
            assert rows[:7] == true_rows(cls, [by], 6), cls
            assert rows == cls.rows(13, by, method="insertion"), cls
            assert list(map(list, check(certificate_of(cls, by, closed)).rows)) == rows[:10], cls
    assert found


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("separable", ["descents", "left-to-right-maxima"]),
        ("123", ["left-to-right-minima", "ascents"]),
        ("1342 3124", ["descents", "ascents"]),
        ("132", ["right-to-left-maxima", "descents", "left-to-right-minima"]),
    ],
)
def test_joint_tables(text, names):
    assert Av(text).rows(7, names, method="templates") == true_rows(Av(text), names, 7)


def fillings(template, n):
    forbidden = {
        (tuple(entry % 16 + 1 for entry in p), tuple(entry // 16 for entry in p))
        for p in template.obstructions
    }
    for w, word in product(oracle.perms(n), product(range(template.colours), repeat=n)):
        held = (
            (oracle.flatten([w[i] for i in chosen]), tuple(word[i] for i in chosen))
            for size in range(2, n + 1)
            for chosen in combinations(range(n), size)
        )
        if len(set(word)) == template.colours and forbidden.isdisjoint(held):
            yield w, word


def weight(mark, weights, w, word, q):
    """Weigh a filling by the definitions, with every catalyst 1."""
    power, value = 0, 1
    if isinstance(mark, Records):
        for i in range(len(w)):
            near = ((j > i) + 2 * (w[j] > w[i]) for j in range(len(w)) if j != i)
            power += mark.counted[word[i]] and mark.quadrant not in near
    steps = {colour: [1] * (word.count(colour) - 1) for colour in set(word)}
    for strip in {place.strip for place in mark.places} if isinstance(mark, Strips) else ():
        own = [i for i in range(len(w)) if mark.places[word[i]].strip == strip]
        counted = [1 + 2 * (w[j] > w[i]) == mark.quadrant for i, j in pairwise(own)]
        if mark.places[word[own[0]]].walled:
            steps[word[own[0]]] = [q**k for k in counted]
        else:
            power += (
                sum(counted) + mark.places[word[own[0]]].first + mark.places[word[own[-1]]].last
            )
    for colour, gaps in steps.items():
        by_cuts = sympy.Poly(sympy.prod(gap + X for gap in gaps), X)
        value *= by_cuts(1) if weights[colour] == CATALYST else by_cuts.nth(weights[colour] - 1)
    return value * q**power


@pytest.mark.parametrize(
    ("text", "by"), [("1342 3124", "descents"), ("123", "ascents"), ("smooth", RECORDS[2])]
)
def test_each_unknown_counts_its_marked_fillings(text, by):
    closed, n, q = specification(Av(text), by, work=5 * SECOND), 4, 10
    every = range(len(closed.system))
    run = residues(Program(closed.system).at([q]), every, next(primes()), n)
    while not run.run():
        pass
    for unknown, (number, weights, (mark,)) in enumerate(closed.choices):
        each = fillings(closed.atlas.templates[number], n)
        found = sum(c * 2 ** sum(powers) for powers, c in run.coefficient(unknown, n).items())
        assert found == sum(weight(mark, weights, *filling, q) for filling in each), unknown


@pytest.mark.parametrize("by", RECORDS)
def test_records_as_a_second_colour(by):
    rng, found = random.Random(by), 0
    for cls in (random_class(rng) for _ in range(6)):
        lines, closed = Lines(Atlas(cls.basis, best_rules(), OF_THE_CLASS[by].quadrant), 3), None
        with suppress(OutOfWork), allowance(SECOND / 5):
            while not closed and not lines.ended:
                closed = lines.step()
        if closed:
            found += 1
            rows, certificate = list(closed.counts(12)), certificate_of(cls, by, closed)
            assert rows == cls.rows(12, by, method="insertion"), cls
            assert list(map(list, check(certificate).rows)) == rows[:10], cls
            for other in MARKED:
                if true_rows(cls, [other], 6) != rows[:7]:
                    assert not check(certificate | {"by": other}), cls
    assert found >= 3


PROVED = [
    ("132", "descents", 2),
    ("separable", "descents", 3),
    ("smooth", "descents", 2),
    ("smooth", "left-to-right-maxima", 4),
    ("1324 1423", "left-to-right-minima", 2),
    ("1342 3214", "ascents", 1),
    ("1243 2314", "descents", 3),
    ("1342 2413", "descents", 6),
    ("1342", "left-to-right-maxima", 2),
    ("skew-merged", "descents", 2),
    ("1234 1342", "left-to-right-maxima", 4),
]


@pytest.mark.parametrize(
    ("text", "by", "degree"), [*PROVED[:6], *(slow(*case) for case in PROVED[6:])]
)
def test_proved_series(text, by, degree):
    gf = Av(text).generating_function(by=by, method="templates", search=600)
    assert gf.status == "proved" and isinstance(gf.series, Series)
    assert len(gf.equation or "ab") - 1 == degree
    rows = Av(text).rows(14, by, method="insertion")
    assert gf.series.terms(14) == rows and gf.series.coefficient(14) == rows[14]
    found = gf.proof.certificate()
    assert list(map(list, check(found).rows)) == rows[:10]
    for far in [[]] * 200 + [[1]], [[0] * 200 + [1]], [[]] * 200 + [[-1, 1]]:
        forged = copy.deepcopy(found)
        (forged["series"].get("numerator") or forged["series"]["equation"][0]).extend(far)
        assert not check(forged)


def test_the_other_root_is_refused():
    found = Av("1342 1423").generating_function(by="left-to-right-minima").proof.certificate()
    assert found["proof"]["route"] == "bars" and check(found)
    found["series"]["terms"] = [[2]]
    assert "does not start" in check(found).reason


def test_the_narayana_numbers():
    narayana = [[comb(n, k) * comb(n, k + 1) // n for k in range(n)] for n in range(1, 41)]
    assert Av("132").generating_function(by="descents").expand(40)[1:] == narayana
    assert Av("132").rows(40, "descents", method="templates")[1:] == narayana


@pytest.mark.parametrize("by", ["descents", "left-to-right-maxima", "right-to-left-minima"])
@pytest.mark.parametrize("text", ["132", "321", "mc"])
def test_rows_by_a_square_root_are_those_of_the_equation(text, by):
    series = Av(text).generating_function(by=by).series
    assert series.by_radicals()
    plain = permheap.AlgebraicBivariateSeries(series.equation, series.initial)
    assert series.terms(30) == plain.terms(30)


@pytest.mark.full_counting
def test_rows_that_are_cut_short_come_from_the_counter():
    counts = Av("132").iter_rows(60, "descents", up_to=1)
    assert list(counts)[60] == [1, comb(60, 2)] and counts.method == "insertion"


def test_separable_permutations_by_descents_to_size_100():
    wanted = ["2413", "3142", "--by", "descents"]  # OEIS A175124, and more from another program
    (case,) = (case for case in oracle.cases("refinements") if case["args"] == wanted)
    counts = Av("separable").iter_rows(100, "descents")
    rows = list(counts)
    assert counts.method == "templates" and rows[: len(case["rows"])] == case["rows"]
    assert list(map(sum, rows)) == Av("separable").terms(100)
    assert rows[:61] == list(specification(Av("separable"), "descents").counts(60))


@pytest.mark.parametrize("text", mostly_slow(["132", "separable", "smooth"], ["132", "separable"]))
def test_a_series_of_any_degree_goes_to_sympy(text):
    gf = Av(text).generating_function(by="descents")
    found = sympy.series(gf.to_sympy().subs(Q, 3), X, 0, 7).removeO()
    assert [found.coeff(X, n) for n in range(7)] == [
        sum(c * 3**k for k, c in enumerate(row)) for row in gf.terms[:7]
    ]
    if gf.expression:
        assert sympy.series(sympy.sympify(gf.expression).subs(Q, 3), X, 0, 7).removeO() == found


@pytest.mark.slow
def test_without_a_proof_there_is_a_guess_or_a_specification(run, tmp_path):
    guessed = Av("132").generating_function(by="peaks")
    assert guessed.status == "guessed" and guessed.expand(16) == Av("132").rows(16, "peaks")
    ran = run("gf", 1234, "--by", "descents", "-n", 9, "--certificate", tmp_path / "c.json")
    assert "with a proved specification" in ran.out and "permheap found no" in ran.out
    verdict = permheap.verify(tmp_path / "c.json")
    assert (verdict.statement, verdict.by) == ("specification", "descents")
    assert list(map(list, verdict.rows[:8])) == true_rows(Av("1234"), ["descents"], 7)
