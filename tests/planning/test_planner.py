"""The planner: symmetries, allowances, proofs, and the tests on a basis."""

import dataclasses
import random
from collections import Counter
from itertools import product

import oracle
import pytest
from tiers import slow

from permheap import Av, GeneratingFunction, LimitError, Proof, RationalSeries, limits
from permheap.engines.base import Declined, Engine, Solution
from permheap.perms import simple
from permheap.perms.oneline import SYMMETRIES
from permheap.perms.patterns import minimal
from permheap.planning import engines
from permheap.planning.planner import Planner
from permheap.runtime.work import SECOND, spend

HEAP_CLASSES = ["321", "mc", "fb", "boolean", "321 356124 456123", "3421 4312 4321 3412"]


def table(members, statistic):
    tally = Counter(map(oracle.STATISTICS[statistic], members))
    return [tally[k] for k in range(max(tally, default=-1) + 1)]


@pytest.mark.parametrize("name", HEAP_CLASSES)
def test_every_symmetry_of_a_proved_class_is_proved(name):
    expected = Av(name).generating_function()
    for image in set(Av(name).symmetries().values()):
        gf = image.generating_function()
        assert (gf.status, gf.series) == ("proved", expected.series)
        assert Av(image.reading.image(gf.proof.symmetry)).as_heap_class()
        assert all(w in image for w in image.samples(60, 3, seed=1))
        for by in ("inversions", "descents", "excedances", "321s"):
            members = [oracle.members(image.basis, n) for n in range(7)]
            assert image.rows(6, by) == [table(row, by) for row in members]


def test_refined_counts_are_mapped_back():
    for by in ("inversions", "descents"):
        rows = Av("123").iter_rows(40, by)
        assert rows.method == "automaton" and sum(list(rows)[40]) == Av("321").count(40)
    cls = Av("123 2143")
    gf = cls.generating_function(by="descents")
    assert (gf.status, gf.proof.symmetry) == ("proved", "reverse")
    assert gf.expand(8) == [table(oracle.members(cls.basis, n), "descents") for n in range(9)]
    assert cls.generating_function(by="inversions").status == "unknown"
    assert Av("123").terms(7, connected=True) == [
        sum(map(oracle.full_support, oracle.members([(1, 2, 3)], n))) for n in range(8)
    ]


def test_heap_patterns_are_translated_before_a_mirror():
    cls = Av("123", heaps="21")
    assert list(cls.generating_function().terms[:7]) == oracle.counts([(1, 2, 3)], 6, [(2, 1)])


def test_attempts_say_what_was_tried(run):
    answer = run("gf", "123", "--explain", "--format", "json").json
    tried = [(a["method"], a["symmetry"], a["outcome"]) for a in answer["attempts"]]
    assert tried[-2:] == [("theorems", "identity", "declined"), ("theorems", "reverse", "answered")]
    assert "declined: the class does not lie in" in run("gf", "123", "--attempts").out
    assert "declined" not in run("gf", "123", "--explain").out
    assert run("gf", "123", "--attempts", "--format", "json").json["attempts"] == answer["attempts"]


def test_searches_take_turns(monkeypatch):
    turns = []

    def engine(name, needs):
        def prove(self, refinement):
            turns.append(name)
            for _ in range(needs):
                spend(SECOND // 10)
            return Solution(RationalSeries((1,), (1, -1)), ())

        return type(name, (Engine,), {"name": name, "certain": False, "prove": prove})

    class Shy(Engine):
        name = "shy"

        def prove(self, refinement):
            turns.append("shy")
            raise Declined("it would rather not")

    kinds = (
        Shy,
        engine("endless", 10**9),
        engine("slow", 8),
        *[kind for kind in engines.ENGINES if kind.last_resort][:2],
    )
    monkeypatch.setattr(engines, "ENGINES", kinds)
    search = Planner(Av("21").reading).search(Av().refinement())
    assert search.run(8 * SECOND) and turns == ["shy", *["endless", "slow"] * 3]
    gf = Av("21").generating_function()
    assert gf.method == "slow" and gf.attempts == search.attempts
    assert [a.outcome for a in gf.attempts] == ["declined", "ran out", "answered"]
    monkeypatch.setattr(engines, "ENGINES", (engine("slow", 200), *kinds[-2:]))
    assert Av("21").generating_function().status == "guessed"
    assert Av("21").generating_function(search=60).status == "proved"


def test_the_status_follows_from_the_proof():
    gf = Av("mc").generating_function()
    assert isinstance(gf.proof, Proof) and gf.proof.steps == gf.derivation
    assert dataclasses.replace(gf, proof=None).status == "guessed"
    assert dataclasses.replace(gf, series=None).status == "unknown"
    assert GeneratingFunction(terms=(1,), series=gf.series).status == "guessed"


@pytest.mark.slow
def test_a_finite_class_says_so(run):
    answer = run("gf", "12345", "54321", "--format", "json").json
    assert (answer["status"], answer["class_type"]) == ("proved", "finite")
    assert answer["terms"][16:18] == [24024**2, 0]
    with pytest.raises(LimitError) as stop, limits(time=1.5):
        Av("123456789 987654321").generating_function()
    assert stop.value.partial.class_type == "finite" and stop.value.partial.terms[6] == 720


@pytest.mark.parametrize("trials", [20, slow(40)])
def test_properties_against_the_members(trials):
    rng, seen = random.Random(30), set()
    for _ in range(trials):
        sizes = rng.choices([3, 3, 4], k=rng.randint(1, 4))
        cls = Av(minimal(oracle.random_perm(rng, size) for size in sizes))
        found, gf = cls.properties(), cls.generating_function(method="insertion", n=20)
        assert found.finite.holds == (gf.terms[-1] == 0)
        assert found.regular.holds == (gf.status == "proved")
        assert found.polynomial.holds == (gf.status == "proved" and gf.polynomial is not None)
        late = (w for n in (8, 9) for w in cls.members(n) if simple.is_simple(w))
        if found.finitely_many_simples.holds:
            assert list(late) == [w for w in simple.Simples(cls.basis).all() if len(w) in (8, 9)]
        else:
            assert next(late)
        seen |= {(name, verdict.holds) for name, verdict in vars(found).items()}
    assert len(seen) == 8


def test_simple_permutations():
    counts = [sum(map(simple.is_simple, oracle.perms(n))) for n in range(8)]
    assert counts == [1, 1, 2, 0, 2, 6, 46, 338]  # OEIS A111111
    for example, image in product(simple._chains(5).values(), SYMMETRIES.values()):
        assert simple.is_simple(image(example))


def test_properties_as_json(run):
    keys = "finite", "polynomial", "regular", "finitely_many_simples"
    for arguments, expected in [
        ("123 321", [True, True, True, True]),
        ("separable", [False, False, False, True]),
        ("boolean", [False, False, True, False]),
        ("fc --heap 3412", [False, False, True, False]),
        ("mc --heap 351624", [None] * 4),
    ]:
        answer = run("basis", *arguments.split(), "--properties", "--format", "json").json
        assert [answer[key] for key in keys] == expected and all(answer["reasons"].values())
