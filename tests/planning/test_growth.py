"""Growth rates: the rules, the search and its kernel, and the likely interval."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
import oracle
import pytest
from tiers import mostly_slow, slow

import permheap
from permheap import (
    Av,
    CoxeterClass,
    DFiniteSeries,
    GeneratingFunction,
    PolynomialRecurrence,
    Subject,
    guess,
    limits,
)
from permheap.engines.insertion.bounds import stepping
from permheap.engines.insertion.bounds.search import Subgraph
from permheap.engines.insertion.encoding.states import Move
from permheap.planning import solving
from permheap.planning.growth import searching
from permheap.planning.growth.bounds import ONE, Bounds
from permheap.planning.growth.rules import Rules
from permheap.results.certifier import compact
from permheap.series.likely import likely_interval
from permheap.series.recurrence_growth import guessed_growth
from permheap.verify.certificate import check


@pytest.fixture
def briefly(monkeypatch):
    """Seek no series for long, and keep the graphs small."""
    monkeypatch.setattr(solving, "USUAL_EFFORT", solving.USUAL_EFFORT // 40)
    monkeypatch.setattr(searching, "_HEATS", ((searching._MOST_RUNNERS, 100), (1, 400)))
    monkeypatch.setattr(searching, "_USUAL_STATES", 400)


def by_rules(text):
    return Rules(lambda basis: Bounds()).of(Av(text).basis)


def seeded_class(seed):
    rng = random.Random(seed)
    sizes = [3, rng.randint(4, 6)] if seed % 2 else [4, 4, 4, rng.randint(4, 5)]
    return Av([oracle.random_perm(rng, size) for size in sizes])


def graph_of(basis, states):
    graph = Subgraph(basis)
    for _ in range(30):
        if len(graph) < states:
            graph.grow()
    return graph


def certificate_of(basis, states):
    rate, proof = graph_of(basis, states).evidence()
    evidence = compact({"proof": {"links": [], **proof}})
    return permheap.Certifier(Subject(basis), None, evidence, bound=rate)()


# The rules


@pytest.mark.parametrize("case", oracle.famous("upper bound"))
def test_known_upper_bounds(case):
    upper = by_rules(case["basis"]).upper
    assert (upper and math.ceil(Fraction(upper.scaled, ONE) * 1000) / 1000) == case["at_most"]
    assert upper is None or upper.cites


def test_exact_rates():
    found = Av("12453").growth()
    assert float(found.exact) == pytest.approx(9 + 4 * math.sqrt(2), abs=1e-14)
    assert (found.lower, found.upper, found.likely) == ("14.656854", "14.656855", None)
    assert Av("2314675").growth().exact == "32" and Av("2413").growth().exact == "8"
    assert Av("21543").growth().exact == "16" and Av("1").growth().exact == "0"


def test_a_merge_is_no_hinge():
    """231 + 231 has no entry between its halves. It has fewer avoiders than 123564."""
    found = by_rules("231564")
    assert (found.upper.scaled, found.is_exact) == (32 * ONE, False)
    assert by_rules("123564").upper.scaled < 24 * ONE
    assert Av("231564").count(14) < Av("123564").count(14)


@pytest.mark.parametrize(
    "text", ["12345 12543", "12345 12354 12453", "123456 123654 213456 213654"]
)
def test_a_hinge_between_proved_classes(text, briefly):
    (case,) = (c for c in oracle.cases("famous") if c.get("basis") == text.split())
    assert float(Av(text).growth().exact) == pytest.approx(case["rate"], abs=1e-8)


@pytest.mark.parametrize("seed", mostly_slow(range(60), range(12)))
def test_no_bound_passes_a_proved_rate(seed):
    cls = seeded_class(seed)
    rate = Fraction(cls.generating_function().growth_rate)
    lower, upper, _ = by_rules(cls)
    assert lower.scaled <= rate * ONE and (upper is None or rate * ONE <= upper.scaled)
    if rate:
        verdict = check(certificate := certificate_of(cls.basis, 200))
        assert verdict and 0.6 * rate < Fraction(*certificate["bound"]["rate"]) <= rate


@pytest.mark.parametrize("size", [4, 5, slow(6)])
def test_the_bounds_of_every_pattern_are_in_order(size):
    for pattern in oracle.perms(size):
        lower, upper, _ = by_rules(pattern)
        assert 8 * ONE <= lower.scaled <= (upper or lower).scaled


# The search


@pytest.mark.parametrize("text", ["1324", "25314", "321 2143", "21", "1342 31245"])
def test_the_compiled_kernel_is_the_readable_one(text):
    basis = Av(text).basis
    graph, plain = graph_of(basis, 150), stepping.Stepper(basis)
    assert graph.is_compiled
    for slots, rows in list(graph._rows.items())[:4]:
        for move in map(Move._make, product(range(slots), (0, 1), (0, 1))):
            if slots + move.left + move.right > 1:
                found = (s.children(slots, move, rows[:70]) for s in (graph._stepper, plain))
                assert all(map(np.array_equal, *found))


@pytest.mark.parametrize("text", ["1324", "25314", "132 4321"])
def test_random_walks_in_a_certificate_avoid_the_basis(text):
    certificate, rng, moves = certificate_of(Av(text).basis, 500), random.Random(1), {}
    for slots, slot, left, right, sources, targets in certificate["proof"]["moves"]:
        for source, target in zip(sources, targets):
            after = slots + left + right - 1, target
            moves.setdefault((slots, source), []).append((slot, left, right, after))
    for state in rng.choices(sorted(moves), k=60):
        row = [None] * state[0]
        for value in range(1, 31):
            slot, left, right, state = rng.choice(moves[state])
            at = [i for i, entry in enumerate(row) if entry is None][slot]
            row[at : at + 1] = [*[None] * left, value, *[None] * right]
        assert list(filter(None, row)) in Av(text)


def test_a_redirected_edge_is_refused_or_harmless():
    """A redirected edge changes the weights too, so the bound is made tiny."""
    rng, refused = random.Random(2), 0
    for _ in range(12):
        forged = certificate_of(((1, 3, 2, 4),), 60)
        forged["bound"]["rate"] = [1, 10**60]
        slots, _, left, right, _, targets = rng.choice(forged["proof"]["moves"])
        targets[0] = rng.randrange(len(forged["proof"]["layers"][slots + left + right - 2]))
        refused += "allows an atom" in check(forged).reason
    assert refused >= 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "target"), [("1324", "8.9"), ("25314", "10.7"), ("42351", "11.3"), ("52341", "11.7")]
)
def test_the_usual_search_reaches(text, target):
    bounds = searching.lower_bounds(Av(text).reading, None)
    assert check(next(found for found in bounds if found.bound >= Fraction(target))())


def test_an_invalid_bound_is_never_shown(briefly, monkeypatch):
    monkeypatch.setattr("permheap.classes.verifying.cited_if_valid", lambda certifier: None)
    found = Av("25314").growth()
    assert (found.searched, found.certifier, found.lower) == (None, None, "8")


def test_without_the_kernel(briefly, monkeypatch):
    monkeypatch.setattr(stepping, "compiled", lambda: None)
    assert 1 < Fraction(Av("132").growth(certify=True).searched) < 4


# The answer


def test_the_command(run, tmp_path, briefly):
    found = run("growth", 1324, "--certificate", tmp_path / "c", "--format", "json").json
    assert (found["lower"], found["upper"], found["exact"]) == ("10.271", "13.5", None)
    assert 7 < float(found["searched"]) < 10.271 == float(found["likely"][0])
    assert 11.6 < float(found["likely"][1]) <= 13.5 and found["cites"][0].startswith("Bevan")
    verdict = run("verify", tmp_path / "c", "--format", "json").json
    assert verdict["valid"] and verdict["formula"].endswith(f">= {Fraction(found['searched'])}")
    run("growth", "Av()").refused("no growth rate")
    assert run("growth", "12 21", "--certificate", tmp_path / "d").status == 2


def test_a_search_through_links_and_a_subclass(briefly):
    for text in "42351", "3 1 5 2 8 4 10 6 9 7":
        found = Av(text).growth()
        verdict = permheap.verify(found)
        assert verdict and set(verdict.cites) <= set(found.cites) and found.upper is None


def test_what_is_no_whole_class(briefly):
    assert CoxeterClass("fc", "B").growth().exact == "4"
    assert Av("1234").where(involutions=True).growth().exact == "3"
    found = Av("1324").where(simple=True).growth()
    assert (found.lower, found.upper, found.searched) == ("0", "13.5", None)


def test_a_time_limit_only_ends_the_search():
    with limits(time=4):
        found = Av("25314").growth(search=4)
    assert Fraction(found.lower) < 12.5 and found.upper is None


# The likely interval


def covers(terms, rate):
    low, high = likely_interval(terms, True)
    return Fraction(low) <= rate <= Fraction(high)


def test_the_interval_holds_known_rates():
    known = [case for case in oracle.cases("famous") if case["topic"] == "estimate"]
    for n in 12, 16, 20, 25:
        held = [covers(case["terms"][: n + 1], case["rate"]) for case in known]
        assert sum(held) >= 0.95 * len(held)


def test_where_there_is_no_interval():
    factorials = [math.factorial(n) for n in range(21)]
    involutions = Av().terms(8, involutions=True)
    for n in range(9, 25):
        involutions.append(involutions[-1] + (n - 1) * involutions[-2])
    for terms in factorials, involutions, [2**n for n in range(12)], [n % 2 for n in range(30)]:
        assert likely_interval(terms, False) is None
    assert Av("132").generating_function().growth_interval is None
    short = GeneratingFunction(terms=tuple(Av("132").terms(13)), subject=Av("132").reading)
    assert short.growth_interval
    assert replace(short, subject=Av("132", list(range(1, 12))).reading).growth_interval is None
    low, high = map(float, guess(Av("1324").terms(20)).growth_interval)
    assert low < 11.6 < high


@pytest.mark.parametrize("involutions", [False, True])
@pytest.mark.parametrize("k", [5, 6, 7, 9])
def test_the_growth_of_a_guess_is_that_of_regev(k, involutions):
    proved = Av(list(range(1, k + 1))).generating_function(involutions=involutions)
    found = guessed_growth(proved.series)
    assert (found.rate, found.exponent) == (proved.growth_rate, proved.growth.exponent)
    assert float(found.constant) == pytest.approx(float(proved.growth.constant), rel=1e-9)


def test_the_growth_of_other_recurrences():
    def growth(polynomials, *initial):
        recurrence = PolynomialRecurrence(polynomials, len(initial))
        return guessed_growth(DFiniteSeries(recurrence, initial))

    assert growth(((1,), (0, -1)), 1) is None  # n!
    assert growth(((1,), (2,)), 1) is None  # (-2)^n
    smaller = growth(((1,), (-5,), (6,)), 1, 2)  # 2^n, where 3^n is allowed too
    assert (smaller.minimal_polynomial, smaller.exponent) == ((-2, 1), 0)
    spaced = growth(((0, 1), (), (4, -4)), 1, 0)  # the central binomials, at even n only
    assert (spaced.minimal_polynomial, spaced.exponent, spaced.constant) == ((-2, 1), -0.5, None)
    apery = growth(((0, 0, 0, 1), (5, -27, 51, -34), (-1, 3, -3, 1)), 1, 5)
    assert (apery.minimal_polynomial, apery.exponent) == ((1, -34, 1), -1.5)
