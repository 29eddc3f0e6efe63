"""One-line subclasses of FC, FB and MC."""

import random

import oracle
import pytest
from tiers import mostly_slow, slow

from permheap import Av, LimitError, NotApplicableError, Perm, limits
from permheap.engines.spine import graph
from permheap.engines.spine.members import Walks
from permheap.perms.families import Family

REFERENCE = [case for case in oracle.cases("subclasses") if case["method"] == "spine"]
QUICK = [case for case in REFERENCE[::3] if len("".join(case["basis"])) < 25]


def random_class(rng, family, sizes, clustered=False):
    pool = [w for n in sizes for w in oracle.members(oracle.BASES[family], n)]
    pool = [w for w in pool if oracle.count_321(w)] if clustered else pool
    return Av(family, rng.sample(pool, rng.randint(1, 3)))


@pytest.mark.parametrize(
    "case", mostly_slow(REFERENCE, QUICK), ids=lambda case: " ".join(case["basis"])
)
def test_reference_series(case):
    gf = Av(case["basis"]).generating_function(method="spine")
    assert (gf.status, gf.method) == ("proved", "spine")
    if "numerator" in case:
        assert [list(gf.numerator), list(gf.denominator)] == [
            case["numerator"],
            case["denominator"],
        ]
    else:
        assert gf.series.radicand == (1, -4) and gf.expand(len(case["terms"]) - 1) == case["terms"]


@pytest.mark.parametrize(
    ("family", "clustered"),
    [("fc", False), ("fb", False), ("mc", False), ("fb", True), ("mc", True)],
)
@pytest.mark.parametrize("trials", [3, slow(8)])
@pytest.mark.slow
def test_random_bases_against_the_counter(family, clustered, trials):
    rng = random.Random(f"{family} {clustered}")
    for _ in range(trials):
        cls = random_class(rng, family, [4, 5, 6, 7], clustered)
        image = rng.choice(list(cls.symmetries().values()))
        gf = image.generating_function(method="spine", n=15)
        assert list(gf.terms) == cls.terms(15, method="insertion"), cls
        assert gf.kind == ("algebraic" if clustered else gf.kind)


@pytest.mark.parametrize(
    ("patterns", "members"), [("3256174", 4521), ("42158367", 4538), ("4231 3256174", 3657)]
)
def test_cells_that_cannot_hold_the_last_entries(patterns, members):
    cls = Av("mc", patterns)
    assert cls.count(8, method="spine") == members
    assert cls.terms(14, method="spine") == cls.terms(14, method="insertion")


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("boolean", "automaton"),
        ("mc", "automaton"),
        ("fb --heap 456123", "automaton"),
        ("321 2341 21543", "insertion"),
        ("fb 2341 1423", "insertion"),
        ("1", "insertion"),
        ("12", "insertion"),
    ],
)
def test_other_engines_prove_the_same_series(name, other):
    found = [Av(name).generating_function(method=method) for method in ("spine", other)]
    assert found[0].series == found[1].series and found[1].status == "proved"


def test_a_window_that_is_too_small_grows(monkeypatch):
    monkeypatch.setattr(graph, "_FIRST_WINDOW", 3)
    for patterns in ([(2, 4, 1, 6, 3, 7, 5)], [(2, 5, 3, 1, 7, 4, 6)]):
        found = graph.SpineGraph(Family.MC, patterns)
        found.close()
        assert found.space.window.levels > 3
        assert found.series().terms(14) == Av("mc", patterns).terms(14, method="insertion")


@pytest.mark.parametrize("end", [[9], slow([12, 9, 11])])
def test_a_long_pattern(end):
    oscillation = Perm([2, 4, 1, 6, 3, 8, 5, 10, 7, *end])
    cls = Av("321", oscillation)
    assert cls.terms(16, method="spine") == cls.terms(16, method="insertion")


def test_walks_are_the_members():
    rng = random.Random(50)
    for family in [*Family] * 4:
        patterns = [rng.choice(oracle.members([(3, 2, 1)], rng.randint(4, 6)))]
        found = graph.SpineGraph(family, patterns)
        found.close()
        walks = Walks(found, 7)
        expected = oracle.members([*family.basis, *patterns], 7)
        assert sorted(map(walks.unrank, range(walks.count))) == sorted(expected)


@pytest.mark.slow
def test_far_counts_samples_and_checks(run):
    cls = Av("123 3412 21543")
    assert cls.count_at(3000)[0] == cls.count(3000, method="spine")
    cls = Av("123 3412")
    assert all(len(w) == 300 and w in cls for w in cls.samples(300, 2, seed=1))
    answer = run("gf", "321", "2143", "--check", "--format", "json").json
    assert answer["denominator"] == [1, -6, 14, -16, 9, -2]
    assert [(c["method"], c["agrees"]) for c in answer["checks"]] == [
        ("insertion", True),
        ("brute-force", True),
    ]


def test_past_the_limits_come_the_terms_and_the_reason():
    with pytest.raises(LimitError, match="time limit") as stop, limits(time=2):
        Av("321", [*range(2, 15), 1, 16, 15, 19, 17, 18]).generating_function(n=12)
    assert stop.value.partial.terms[9] == 4862  # the first terms are given after any stop
    assert ("spine", "ran out") in {(a.method, a.outcome) for a in stop.value.partial.attempts}
    with pytest.raises(NotApplicableError, match="does not lie in"):
        Av("1324").generating_function(method="spine")
