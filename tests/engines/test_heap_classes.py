"""The theorems, the automaton and translation, against the definitions and published values."""

import random

import oracle
import pytest
import sympy

import permheap
from permheap import Av, NotApplicableError, Perm, RationalSeries, theorems
from permheap.heaps import paths
from permheap.series.closed import CATALAN


def fc_series(heaps):
    return Av("fc", heaps=heaps).generating_function(by_rank=True, method="automaton").series


@pytest.mark.parametrize("case", oracle.cases("heap_counts"), ids=lambda case: str(case["heaps"]))
def test_reference_counts(case):
    for family in oracle.BASES:
        cls = Av(family, heaps=case["heaps"])
        gf = cls.generating_function()
        assert gf.status == "proved" and list(gf.terms[:14]) == case[family]
        assert cls.terms(13, method="automaton") == case[family]


def test_three_methods_agree_on_random_sets():
    rng = random.Random(7)
    for _ in range(60):
        family = rng.choice(list(oracle.BASES))
        heaps = [oracle.random_perm(rng, rng.randint(2, 6)) for _ in range(rng.randint(1, 3))]
        cls, expected = Av(family, heaps=heaps), oracle.counts(oracle.BASES[family], 7, heaps)
        assert cls.terms(7, method="automaton") == cls.terms(7) == expected
        assert cls.terms(6, method="brute-force") == expected[:7]


def test_theorems_equal_the_automaton_as_series():
    rng = random.Random(8)
    connected = [
        w for n in range(2, 7) for w in oracle.members([(3, 2, 1)], n) if oracle.full_support(w)
    ]
    for _ in range(40):
        heaps = [permheap.diamond_expansion(w) for w in rng.sample(connected, rng.randint(1, 3))]
        if rng.random() < 0.3:
            heaps = list(map(permheap.diamond_expansion, heaps))
        cls = Av(rng.choice(list(oracle.BASES)), heaps=heaps)
        by_theorems, by_automaton = (
            cls.generating_function(method=m) for m in ("theorems", "automaton")
        )
        assert by_theorems.method == "theorems" and by_theorems.series == by_automaton.series


def test_patterns_with_clusters_give_one_square_root():
    rng = random.Random(9)
    clustered = [
        w for n in (4, 5, 6) for w in oracle.members(oracle.BASES["mc"], n) if oracle.count_321(w)
    ]
    for h in rng.sample(clustered, 25):
        gf = Av("mc", heaps=[h]).generating_function()
        assert gf.kind == "algebraic" and gf.series.radicand == (1, -4)
        assert list(gf.terms[:8]) == oracle.counts(oracle.BASES["mc"], 7, [h])


def test_the_square_of_side_15_bounds_the_height():
    cls = Av("fc", heaps=[paths.decode(paths.square(15))])
    catalan = CATALAN.terms(30)
    for method in ("theorems", "automaton"):
        assert cls.terms(30, method=method) == [*catalan[:30], catalan[30] - 1]


@pytest.mark.parametrize(
    ("heap", "cause"),
    [("s1 s2", "rank 2"), ("14523", "full support"), ("2341", "one entry"), ("321", "commutative")],
)
def test_the_transform_checks_its_corrected_hypothesis(heap, cause):
    for transform in (theorems.freely_braided_series, theorems.maximally_clustered_series):
        with pytest.raises(NotApplicableError, match=cause):
            transform(fc_series([heap]), [heap])
    with pytest.raises(NotApplicableError, match=cause):
        Av("mc", heaps=heap).generating_function(method="theorems")


@pytest.mark.parametrize("heaps", [[], ["21"], ["231"], ["2143"], ["3412", "2341"], ["351624"]])
def test_the_lemmas_count_what_they_say(heaps):
    f = fc_series(heaps)
    ranks = [oracle.members([(3, 2, 1)], n + 1, map_tuple(heaps)) for n in range(7)]
    assert theorems.left_series(f, heaps).terms(6) == [
        sum(w[-1] != len(w) for w in r) for r in ranks
    ]
    middle = [sum(len(w) > 2 and w[0] != 1 and w[-1] != len(w) for w in r) for r in ranks]
    assert theorems.middle_series(f, heaps).terms(6) == middle
    if heaps == ["2143"]:
        with pytest.raises(NotApplicableError, match="full support"):
            theorems.connected_series(f, heaps)
        return
    connected = theorems.connected_series(f, heaps)
    assert connected.terms(6) == [0] + [sum(map(oracle.full_support, r)) for r in ranks[1:]]
    assert theorems.series_from_connected(connected, heaps) == f


def map_tuple(heaps):
    return [tuple(map(int, h)) for h in heaps]


def test_lattice_paths_need_a_class_without_diamonds():
    assert theorems.diamond_avoiding_series() == RationalSeries((1, -1), (1, -3, 1))
    heaps = ["3412", "23451", "31524"]
    assert theorems.lattice_path_series(heaps) == theorems.connected_series(fc_series(heaps), heaps)
    with pytest.raises(NotApplicableError, match="3412 avoids"):
        theorems.lattice_path_series(["2341"])
    with pytest.raises(NotApplicableError, match="fewer than three columns"):
        theorems.diamond_series(CATALAN.tail(), ["231"])
    with pytest.raises(NotApplicableError, match="fixed point"):
        theorems.left_series(CATALAN.tail(), ["213"])


def test_closed_forms_equations_and_recurrences_hold():
    x = sympy.Symbol("x")
    for cls in (Av("fc"), Av("fb"), Av("mc"), Av("mc", heaps="32541")):
        for by_rank in (False, True):
            gf = cls.generating_function(by_rank=by_rank, n=60)
            series = sum(term * x**n for n, term in enumerate(gf.terms[:25]))
            value = sum(
                sympy.Poly(p[::-1], x) * sympy.Poly(series, x) ** i
                for i, p in enumerate(gf.equation)
            )
            assert not any(value.all_coeffs()[::-1][:25])
            point = sympy.Rational(1, 1000)
            assert abs((gf.to_sympy() - series).subs(x, point).evalf(80)) < 1e-55
            recurrence = gf.polynomial_recurrence
            for n in range(recurrence.start, 61):
                assert not sum(c * gf.terms[n - i] for i, c in enumerate(recurrence.at(n)))


def test_translation_agrees_with_the_definitions():
    rng = random.Random(10)
    seen = set()
    bases = [*oracle.BASES.values(), [], [(1, 3, 2)], [(3, 4, 1, 2), (4, 2, 3, 1)]]
    for _ in range(70):
        basis = rng.choice(bases)
        heaps = [oracle.random_perm(rng, rng.randint(2, 5)) for _ in range(rng.randint(1, 2))]
        cls = Av(basis, heaps=heaps)
        found = cls.translate()
        seen.add(found.status)
        h = heaps[0]
        upper = [w for w in oracle.members(basis, len(h)) if oracle.heap_contains(w, h)]
        assert list(permheap.upper_set(h, basis)) == sorted(upper)
        if found.status == "proved":
            assert oracle.counts(found.basis, 6) == oracle.counts(basis, 6, heaps)
        else:
            w, p = tuple(found.witness), tuple(found.witness_pattern)
            assert w in oracle.members(basis, len(w), heaps) and oracle.contains(w, p)
            assert p not in oracle.members(basis, len(p), heaps)
        assert cls.terms(6) == oracle.counts(basis, 6, heaps)
    assert seen == {"proved", "refuted"}


def test_the_ideal_test_agrees_with_its_definition():
    for basis in ([], oracle.BASES["mc"]):
        for p in oracle.members(basis, 4):
            larger = [q for q in oracle.members(basis, 5) if oracle.contains(q, p)]
            assert permheap.is_ideal(p, basis) == all(oracle.heap_contains(q, p) for q in larger)


def test_translation_depends_on_the_family():
    assert Av(Av("fc", heaps="351624").translate().basis) == Av("321 351624 356124 451623 456123")
    for family in ("fb", "mc"):
        assert Av(family, heaps="351624").translate().witness == Perm("3614725")
        assert Av(Av(family, heaps="hexagon").translate().basis) == Av(family, "hexagon")
    finer = Av("mc", heaps=["351624", "3614725", "3715624"]).translate()
    assert finer.ideal is False


def test_a_huge_upper_set_is_unknown_and_still_counted(monkeypatch):
    monkeypatch.setattr("permheap.heaps.translation.MOST_VISITED", 10)
    cls = Av(heaps="12345")
    assert cls.translate().status == "unknown"
    counts = cls.iter_terms(5)
    assert (counts.method, list(counts)) == ("brute-force", [1, 1, 2, 6, 24, 0])


def test_recognition_is_sound_and_finds_translations():
    rng = random.Random(11)
    recognised = 0
    for _ in range(80):
        family = rng.choice(list(oracle.BASES))
        extra = [oracle.random_perm(rng, rng.randint(3, 5)) for _ in range(rng.randint(1, 3))]
        found = Av(family, heaps=extra).translate()
        for cls in (Av(family, extra), *([Av(found.basis)] if found.basis else [])):
            heap_class = cls.as_heap_class()
            assert heap_class or cls == Av(family, extra)
            if heap_class:
                recognised += 1
                assert heap_class.terms(7) == oracle.counts(cls.basis, 7)
    assert recognised > 40
    assert Av("321 2143").as_heap_class() is None


def test_heap_patterns_alone_can_put_a_class_inside_a_family():
    assert all(permheap.is_ideal(p) for basis in oracle.BASES.values() for p in basis)
    for basis, heaps in [([], [(2, 1, 4, 3)]), ([(4, 3, 1, 2)], [(3, 2, 1, 4), (3, 4, 2, 1)])]:
        gf = Av(basis, heaps=heaps).generating_function()
        assert gf.status == "proved" and list(gf.terms[:8]) == oracle.counts(basis, 7, heaps)


def test_patterns_longer_than_n_are_set_aside():
    line = (*range(2, 101), 1)
    assert Av("fc", heaps=[line]).terms(40) == CATALAN.terms(40)
    assert Av("1324", line).count(15) == 8604450011
    cls = Av("fc", heaps=[(*range(2, 13), 1)])
    assert [cls.count(n) for n in (11, 12, 11)] == [58786, 208012 - 1, 58786]
