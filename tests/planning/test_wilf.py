"""Wilf links: that they are true, what they carry, and what is built on them."""

import json
import pickle
import random
from itertools import product

import oracle
import pytest
from tiers import mostly_slow

import permheap
from permheap import Av, LimitError, Refinement, Subject, limits, run_survey
from permheap.engines.base import Question
from permheap.engines.insertion import Counter
from permheap.perms import wilf
from permheap.perms.exchange import exchanged
from permheap.perms.oneline import SYMMETRIES
from permheap.perms.patterns import minimal
from permheap.perms.refinement import INVOLUTIONS, WHOLE
from permheap.planning.links import Wilf
from permheap.planning.planner import Planner

PREFIXES = [
    *(
        "21",
        "321",
        "231",
        "123 213",
        "132 213",
        "213 312",
        "231 312",
        "123 213 312",
        "123 132 213 231",
    ),
    "1234 1324 2134 2314 3124 3214",
]


def seeded_basis(seed):
    rng = random.Random(seed)
    suffixes = minimal(oracle.random_perm(rng, rng.randint(1, 3)) for _ in range(rng.randint(1, 2)))
    return wilf.direct_sums(Av(PREFIXES[seed % len(PREFIXES)]).basis, suffixes)


def orbits(basis, involutions=False):
    """Return a basis from each symmetry class that is linked to one."""
    paths = wilf.linked(basis, involutions).items()
    return [other for other, path in paths if not path or path[-1].name not in SYMMETRIES]


@pytest.mark.parametrize("seed", mostly_slow(range(40), range(10)))
def test_linked_classes_have_the_same_counts_and_a_certificate(seed):
    first, *others = map(Av, orbits(seeded_basis(seed)))
    terms = first.terms(10, method="insertion")
    for other in others[-4:]:
        assert other.terms(10, method="insertion") == terms
        found = first.wilf_equivalence(other)
        assert found.cites and permheap.verify(found).cites == found.cites


@pytest.mark.parametrize(
    "text", ["1234", "12345", "3214", "21534", "12453 12534", "231", "1243 1234"]
)
def test_linked_involutions_have_the_same_counts(text):
    first, *others = map(Av, orbits(Av(text).basis, involutions=True))
    terms = first.terms(9, method="brute-force", involutions=True)
    for other in others:
        assert other.terms(9, method="brute-force", involutions=True) == terms
        assert permheap.verify(first.wilf_equivalence(other, involutions=True))


def fillings(heights, patterns):
    """Count the ways to put a point in each row and column of a board, avoiding some patterns."""
    return sum(
        all(
            oracle.avoids(oracle.flatten([v for v in w[: i + 1] if v <= height]), patterns)
            for i, height in enumerate(heights)
        )
        for w in oracle.perms(len(heights))
        if all(value <= height for value, height in zip(w, heights))
    )


@pytest.mark.parametrize("text", PREFIXES)
def test_equivalent_prefixes_fill_every_small_board_alike(text):
    prefixes = Av(text).basis
    boards = [h for h in product(range(5, 0, -1), repeat=5) if list(h) == sorted(h, reverse=True)]
    boards = [h for h in boards if all(height >= 5 - i for i, height in enumerate(h))]
    counts, partners = [fillings(h, prefixes) for h in boards], wilf._partners(prefixes, False)
    assert {counts == [fillings(h, other) for h in boards] for _, other in partners} == {True}


@pytest.mark.parametrize("case", oracle.famous("link"))
def test_known_links(case):
    first, second, involutions = Av(case["basis"]), Av(case["linked_to"]), case["involutions"]
    found = first.wilf_equivalence(second, involutions=involutions)
    assert found.holds is True and permheap.verify(found).reason.startswith("links lead")
    assert first.terms(10, involutions=involutions) == case["terms"][:11]


@pytest.mark.parametrize("case", oracle.famous("no link"))
def test_known_differences(case):
    found = Av(case["basis"]).wilf_equivalence(Av(case["other"]), involutions=case["involutions"])
    assert (found.holds, found.first_difference, bool(found)) == (
        False,
        case["first_difference"],
        False,
    )


@pytest.mark.parametrize("case", oracle.famous("wilf classes"))
def test_the_wilf_classes_of_one_pattern(case):
    for size, count in zip(case["sizes"], case["counts"]):
        assert run_survey(4, sizes=size, workers=1).proved_groups == count


@pytest.mark.parametrize(("size", "n", "count"), [(4, 7, 3), (5, 10, 16)])
def test_a_survey_proves_its_groups(size, n, count, run):
    found = run("survey", "--sizes", size, "-n", n, "--workers", 1, "--format", "json").json
    assert [group["status"] for group in found["groups"]] == ["proved"] * count
    assert all(group["cites"] for group in found["groups"] if len(group["classes"]) > 1)


def test_a_survey_keeps_apart_what_is_not_proved():
    (group,) = run_survey(6, classes=["1234", "1324", "2143"], workers=1).groups
    assert (group.status, group.proved_sets) == ("terms only", (0, 1, 0))
    survey = run_survey(5, classes=["132", "123", "1234 1243", "separable"], gf=True, workers=1)
    assert [group.status for group in survey.groups] == ["proved", "proved"]


@pytest.mark.parametrize("suffixes", ["1", "12", "21", "132", "231", "321", "12 321", "231 312"])
@pytest.mark.parametrize("t", [2, 3])
def test_the_exchange_is_a_bijection(t, suffixes):
    suffixes, rising = Av(suffixes).basis, tuple(range(1, t + 1))
    first, second = (
        oracle.members(wilf.direct_sums((prefix,), suffixes), 7)
        for prefix in (rising, rising[::-1])
    )
    assert sorted(exchanged(w, suffixes) for w in first) == sorted(second)
    assert all(exchanged(exchanged(w, suffixes), suffixes) == w for w in list(first)[::17])


@pytest.mark.parametrize("involutions", [False, True])
@pytest.mark.parametrize("text", ["2143", "1432", "21354", "321654"])
def test_samples_come_through_the_exchange(text, involutions):
    cls = Av(text).where(involutions=involutions)
    for n in 14, 60:
        assert all(len(w) == n and w in cls for w in cls.samples(n, 3, seed=n))


def test_a_link_carries_only_what_its_theorem_covers():
    others = [Refinement("descents"), Refinement(connected=True), Refinement("descents", True)]
    for text, kept in ("2143", WHOLE), ("2143", INVOLUTIONS), ("1342", WHOLE):
        roster = Planner(Av(text).reading).roster
        linked = [candidate for candidate in roster.every_search(kept) if candidate.is_linked]
        for candidate, question in product(linked, Question):
            asked = [r for r in (WHOLE, INVOLUTIONS, *others) if candidate.carries(question, r)]
            assert asked in ([], [kept])
            assert text != "1342" or question is not Question.MEMBERS or not asked
        assert any(isinstance(link, Wilf) for c in linked for link in c.links)
    assert Av("2143").rows(5, "descents") != Av("1234").rows(5, "descents")
    assert Av("2143").terms(5, connected=True) != Av("1234").terms(5, connected=True)
    assert Av("2413").terms(6, involutions=True) != Av("1342").terms(6, involutions=True)


def test_a_class_that_is_linked_to_a_proved_one_is_proved(run, tmp_path):
    ran = run("gf", "vexillary", "--explain", "--certificate", tmp_path / "c", "--format", "json")
    assert (ran.json["status"], ran.json["attempts"][-1]["through"]) == ("proved", "Av(1234)")
    verdict = run("verify", tmp_path / "c", "--format", "json").json
    assert verdict["valid"] and verdict["cites"] == ran.json["cites"]
    assert ran.json["cites"][0].startswith("Backelin, West and Xin")


def test_any_engine_proves_through_a_link(monkeypatch):
    """The searches on the class itself are turned off."""
    cls = Av("1342 1423")
    roster = cls._planner().roster
    monkeypatch.setattr(roster, "candidates", lambda *_, **__: iter(()))
    gf = cls.generating_function()
    assert gf.status == "proved" and gf.attempts[-1].through and gf.cites
    assert permheap.verify(gf) and list(gf.terms[:11]) == Av("1342 1423").terms(10)


def test_a_long_count_goes_through_the_cheapest_equivalent(monkeypatch):
    cheap = {image.basis for image in Av("21435").symmetries().values()}
    monkeypatch.setattr(Counter, "reach", lambda self, n: 9 if self.subject.basis in cheap else 5)
    counts = Av("12435").iter_terms(14)
    assert counts.cites and list(counts) == Av("12435").terms(14, method="insertion")
    assert not Av("12435").iter_terms(14, method="insertion").cites
    assert not Av("21435").iter_terms(14).cites


def test_the_reach_of_the_counter_leaves_its_terms():
    engine = Counter(Subject(((1, 3, 2, 4),)), False, None)
    assert engine.reach(9) == 9 and 15 < engine.reach(40) < 30
    assert list(engine.terms(WHOLE, 9))[-1] == 94776


def test_equal_series_prove_an_equivalence():
    found = Av("separable").wilf_equivalence(Av("1234 1243"))
    assert found and permheap.verify(found).reason == "both have one series"
    assert permheap.verify(pickle.loads(pickle.dumps(found)))


def test_series_that_differ_late():
    """The counts cannot reach the first difference in the first look, and the series do."""
    first, second = (Av("132", "213", list(range(1, k + 1))) for k in (70, 71))
    assert first.wilf_equivalence(second).first_difference == 70


def test_counts_that_agree_prove_nothing(monkeypatch, run):
    monkeypatch.setattr("permheap.planning.equating.USUAL_EFFORT", 0)
    ran = run("basis", "separable", "--wilf-equivalent-to", "1234 1243", "--format", "json")
    assert (ran.json["wilf_equivalent"], ran.json["first_difference"]) == (None, None)
    assert ran.json["compared"] >= 10


def test_a_stop_leaves_what_was_compared():
    with pytest.raises(LimitError) as stop, limits(time=2):
        Av("1324").wilf_equivalence(Av("1324", list(range(60, 0, -1))))
    assert stop.value.partial.holds is None


def test_the_command(run, tmp_path):
    path = tmp_path / "c.json"
    for _ in range(2):  # the second time, it replaces its own file
        ran = run(
            "basis", 2143, "--wilf-equivalent-to", 1234, "--involutions", "--certificate", path
        )
        assert "yes, proved" in ran.out and "Bousquet-Melou" in ran.out
    verdict = run("verify", path, "--format", "json").json
    assert (verdict["statement"], verdict["filters"]) == ("equality", ["involutions"])
    assert not permheap.verify.certificate.check(
        {k: v for k, v in json.loads(path.read_text()).items() if k != "filters"}
    )
    ran = run("basis", 1324, "--wilf-equivalent-to", 1234, "--certificate", tmp_path / "d")
    assert ran.status == 2 and "at size 7" in ran.out and not (tmp_path / "d").exists()
    run("basis", 1324, "--involutions").refused("needs --wilf-equivalent-to")
    run("basis", 1324, "--wilf-equivalent-to", "baxter").refused("names a subset")
