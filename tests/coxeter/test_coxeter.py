"""Heap avoidance in the types B, D, E, F and H."""

import copy
import json
import pickle
import random
from collections import Counter
from itertools import product
from pathlib import Path

import coxeter_oracle as oracle
import pytest
from tiers import slow

from permheap import (
    Av,
    CoxeterClass,
    Element,
    NotApplicableError,
    mask_polynomial,
    mask_polynomials,
)
from permheap.coxeter import series
from permheap.coxeter.columns import Automaton
from permheap.coxeter.heads import heads
from permheap.heaps.diagrams import DIAGRAMS
from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.series.graphs import explore
from permheap.verify.certificate import check
from permheap.verify.shared import deodhar

DATA = json.loads((Path(__file__).parents[1] / "data" / "coxeter.json").read_text())
RANKS = {"B": 5, "D": 5, "E": 5, "F": 4, "H": 4}


def named(kind, words, embedding="oriented"):
    return CoxeterClass("fc", kind, [Element(w, kind, word=True) for w in words], embedding)


def random_word(rng, kind, rank, length):
    word = ()
    for s in rng.choices(range(rank), k=length):
        word = (*word, s) if oracle.reduced_words(kind, (*word, s)) else word
    return word


@pytest.mark.parametrize("case", [c for c in DATA["cases"] if len(c["heaps"]) < 10])
def test_reference_terms(case):
    cls = named(case["type"], case["heaps"], case["embedding"])
    gf = cls.generating_function(n=case["first_rank"] + len(case["terms"]) - 1)
    assert (gf.offset, list(gf.terms)) == (case["first_rank"], case["terms"])
    assert gf.status == "proved" or (case["type"] in "EFH" and "no proof" in gf.derivation[-1].text)
    assert cls.terms(case["first_rank"] + 4) == case["terms"][:5]


@pytest.mark.parametrize("case", DATA["by_length"])
def test_reference_rows(case):
    cls = named(case["type"], case["heaps"], case["embedding"])
    last = case["first_rank"] + len(case["rows"]) - 1
    assert list(cls.iter_rows(last)) == case["rows"]
    if (gf := cls.generating_function(by="length", n=last)).proof:
        assert gf.expand(last)[gf.offset :] == case["rows"]


@pytest.mark.parametrize("kind", RANKS)
@pytest.mark.parametrize(("trials", "certified"), [(2, 1), slow(14, 3)])
def test_random_patterns_against_the_definition(kind, trials, certified):
    rng, rank = random.Random(kind), RANKS[kind]
    for trial in range(trials if kind in "BDH" else min(trials, 8)):
        embedding = rng.choice(["oriented", "all"])
        heaps = [
            random_word(rng, kind, rng.randint(2, rank), rng.randint(2, 7))
            for _ in range(rng.randint(1, 3))
        ]
        cls = named(kind, heaps, embedding)
        every = oracle.commutative(kind, rank)
        members = [
            w for w in every if not any(oracle.contains(kind, w, h, embedding, rank) for h in heaps)
        ]
        listed = list(cls.members(rank))
        assert sorted(min(oracle.reduced_words(kind, w.word)) for w in listed) == sorted(members), (
            cls
        )
        assert dict(enumerate(list(cls.iter_rows(rank))[-1])) == Counter(map(len, members))
        for w in rng.sample(every, 15):
            assert (Element(w, kind, word=True) in cls) == (w in members)
        gf = cls.generating_function(n=10, check=kind in "BD")
        assert list(gf.terms) == cls.terms(10) and all(c.agrees for c in gf.checks), cls
        if trial < certified and gf.proof and gf.proof.checkable:
            assert check(json.loads(json.dumps(gf.proof.certifier()))).valid, cls


@pytest.mark.parametrize("kind", RANKS)
def test_occurrences_in_any_element(kind):
    rng = random.Random(kind)
    for _ in range(80):
        word, pattern = random_word(rng, kind, 5, 11), random_word(rng, kind, 4, 3)
        w, embedding = Element(word, f"{kind}5", word=True), rng.choice(["oriented", "all"])
        assert w.is_fully_commutative() == bool(oracle.is_commutative(kind, word))
        found = w.heap_occurrence(Element(pattern, kind, word=True), embedding)
        assert bool(found) == oracle.contains(kind, word, pattern, embedding, 5), (word, pattern)
        assert not found or (*found.u, *found.image, *found.v) in oracle.reduced_words(kind, word)
        assert w.one_line is None or Element(w.one_line, kind) == w


@pytest.mark.parametrize("kind", RANKS)
def test_every_head_forces_the_tail_into_all_but_the_end_gaps(kind):
    """The heads are a finite automaton, so this holds at every height."""
    start = frozenset(), None, 0, ""
    climbs, _ = explore(start, lambda climb: series._climbs(DIAGRAMS[kind], climb))
    assert all(excess >= -3 and "f" not in shape[1:-1] for _, _, excess, shape in climbs)
    pivot = DIAGRAMS[kind].pivot
    for height, words in zip(range(8), heads(DIAGRAMS[kind])):
        for word in words:
            slots = "".join(str(s - pivot) for s in word if s >= pivot).split("0")
            assert all(slots[2 : max(height - 1, 0)])


def test_deodhar_elements(run):
    answer = run("gf", "deodhar", "--type", "D", "--format", "json").json
    assert answer["numerator"] == [0, 0, 0, 14, -36, 33, -25, -13, 5]
    assert answer["denominator"] == [1, -6, 11, -9, 4, 4, -1]
    assert (answer["type"], answer["offset"], answer["terms"][5]) == ("D", 3, 6791)
    assert "Theorem 5.12" in run("gf", "deodhar", "--type", "D").out
    assert CoxeterClass("deodhar", "B").terms(30) == Av("deodhar").terms(31)[3:]


def holds_signed_pattern(automaton, pattern):
    """Say whether a member of any rank holds a one-line pattern, in type D.

    The strings of an occurrence are coloured by their signed values in it, and the others 0. A
    colouring is the values and the positions met so far, and the colours into and out of a column.
    """
    size = len(pattern)
    states, edges = explore(
        None, lambda s: [(t, 0) for _, t in (automaton.moves(s) if s else automaton.all_starts())]
    )
    alive = {s for s in states[1:] if not s.column.height}
    while more := {
        s
        for s, row in zip(states, edges)
        if s not in alive and any(states[t] in alive for t, _ in row)
    }:
        alive |= more

    def across(colouring, seam):
        values, positions, into, out = colouring
        slots = [bool(part) for part in seam.split("l")]
        for new, last in product(
            {0, (values + 1) * (values < size)}, {0, *pattern[positions : positions + 1]}
        ):
            pairs = list(zip((new, *out), (*into, last), slots))
            if all(lower == upper for lower, upper, taken in pairs if not taken):
                crossing = [pair for pair in pairs if pair[2]]
                yield (
                    values + bool(new),
                    positions + bool(last),
                    tuple(p[1] for p in crossing),
                    tuple(p[0] for p in crossing),
                )

    def through(word, first, second, into=(), out=()):
        """A string from the right is new, or has gone that way before."""
        if not word:
            yield (first, second), into, out
        elif word[0] == 2:
            left = {abs(first), abs(second)}
            for colour in {*out, *range(size + 1)}:
                if not colour or abs(colour) not in left:
                    yield from through(word[1:], first, colour, (*into, colour), (*out, second))
        else:
            turned = {0: (-second, -first), 1: (second, first)}.get(word[0], (first, second))
            yield from through(word[1:], *turned, into, out)

    reached = set()
    for (word, state), bottom in product(automaton.all_starts(), [(0, 0), (0, 1), (1, 0), (1, 2)]):
        seam = "".join("lr"[s - 2] for s in word if s >= 2)
        for top, into, out in through(word, *bottom) if state in alive else ():
            if (met := tuple(filter(None, top))) == pattern[: len(met)]:
                reached |= {(state, c) for c in across((max(bottom), len(met), into, out), seam)}
    layer = reached
    while (
        layer := {
            (t, d)
            for s, c in layer
            for seam, t in automaton.moves(s)
            if t in alive
            for d in across(c, seam)
        }
        - reached
    ):
        reached = reached | layer
    return any(colouring == (size, size, (), ()) for _, colouring in reached)


def test_the_family_of_heaps_stands_for_the_one_line_pattern_at_every_rank():
    pattern = -1, 6, 7, 8, -5, 2, 3, 4
    assert Element(deodhar.FIRST_OF_CHAIN, "D", word=True).one_line == pattern
    assert not holds_signed_pattern(Automaton(CoxeterSubject("D", deodhar=True)), pattern)
    assert holds_signed_pattern(
        Automaton(CoxeterSubject("D", deodhar.PATTERNS["D"], "all")), pattern
    )
    for k in range(1, 5):
        member = [-1, *range(2, k + 2), k + 6, k + 7, k + 8, -k - 5, k + 2, k + 3, k + 4]
        assert Element(member, "D").is_fully_commutative()
        assert member not in CoxeterClass("deodhar", "D")


@pytest.mark.parametrize(("kind", "rank"), [("B", 4), ("D", 4), ("D", 6)])
def test_masks_against_the_recursion(kind, rank):
    rng, special = random.Random(rank), CoxeterClass("deodhar", kind)
    for w in CoxeterClass("fc", kind).samples(rank, 25 if rank < 6 else 250, seed=rng):
        if w not in special:
            with pytest.raises(NotApplicableError, match="not a Deodhar"):
                mask_polynomial(w)
        elif rank < 6:
            found = {
                min(oracle.reduced_words(kind, p.x.word)): p.coefficients
                for p in mask_polynomials(w)
            }
            assert found == oracle.kl_column(kind, w.word)
        else:
            assert mask_polynomial(w).coefficients[0] == 1


def test_samples_are_uniform_and_large_ones_are_members():
    cls = named("D", [(0, 2, 1)])
    drawn = Counter(cls.samples(4, 40 * 36, seed=1))
    assert len(drawn) == cls.count(4) == 36 and sum((k - 40) ** 2 / 40 for k in drawn.values()) < 70
    for big in cls, CoxeterClass("deodhar", "D"):
        assert all(w in big and w.rank == 80 for w in big.samples(80, 2, seed=2))
    assert pickle.loads(pickle.dumps((cls, drawn))) == (cls, drawn)


@pytest.mark.parametrize("by", [(), ("--by", "length")])
def test_a_limit_leaves_the_small_ranks_where_heads_are_exponentially_many(run, by):
    arguments = ["gf", "fc", "--type", "E", "--heap", "s0 s3 s2 s4 s3 s5", "--format", "json"]
    ran = run(*arguments, *by, "-n", 30, "--time", 2)
    known = [sum(row) for row in ran.json["rows"]] if by else ran.json["terms"]
    assert ran.status == 3 and known[:3] in ([42], [42, 167], [42, 167, 569])


def test_a_changed_certificate_is_refused():
    found = json.loads(
        json.dumps(CoxeterClass("deodhar", "D").generating_function().proof.certifier())
    )
    assert check(found).valid
    for part, key, value in [
        ("class", "type", "B"),
        ("class", "name", "fc"),
        ("class", "heaps", [[0, 2, 1]]),
        ("proof", "triangle", found["proof"]["triangle"] - 1),
        ("series", "numerator", [*found["series"]["numerator"], *[0] * 200, 1]),
    ]:
        changed = copy.deepcopy(found)
        changed[part][key] = value
        assert not check(changed).valid, key


@pytest.mark.parametrize(
    "cls",
    [
        CoxeterClass("deodhar", "D"),
        CoxeterClass("deodhar", "B"),
        *(named(kind, [(4, 5, 6)]) for kind in "BDEFH"),
    ],
    ids=str,
)
def test_a_series_by_length_has_a_certificate(cls):
    found = cls.generating_function(by="length").proof.certificate()
    verdict = check(found)
    assert verdict.valid and verdict.by == "length"
    assert list(map(list, verdict.rows[:2])) == cls.rows(verdict.offset + 1, "length")
    assert not check(found | {"by": "inversions"})
    found["series"]["numerator"][-1].extend([0] * 200 + [1])
    assert not check(found)


def test_the_commands(run, tmp_path):
    counts = run("count", "fc", "--type", "E", "-n", 5, "--by", "length", "--format", "json").json
    assert (counts["offset"], counts["rows"][0]) == (4, [1, 4, 9, 12, 10, 4, 2])
    assert run("count", "fc", "--type", "b", "-n", 3, "--format", "bfile").out == "2 7\n3 24\n"
    assert run("count", "fc", "--type", "B", "--at", 14).out.endswith("42791039\n")
    listed = run("list", "fc", "--type", "B", "-n", 3).out
    shown = run(
        "show", "-", "--type", "B", "--format", "json", stdin=listed.encode()
    ).out.splitlines()
    assert len(shown) == 24 and sum(json.loads(line)["deodhar"] for line in shown) == 14
    found = run("contains", "[1,-2,3]", "s0 s1", "--heap", "--type", "B", "--format", "json").json
    assert found == {"contains": True, "witness": {"u": [1], "image": [0, 1], "v": []}}
    assert run("kl", "s2 s0 s1 s2", "--type", "D", "--format", "json").json["coefficients"] == [
        1,
        1,
    ]
    run("draw", "s1 s0 s1", "--type", "H", "--caption", "a<b", "-o", tmp_path / "h.svg")
    assert ">5<" in (text := (tmp_path / "h.svg").read_text()) and "a&lt;b" in text
    ran = run("gf", "fc", "--type", "B", "--heap", "s1 s2 s1")
    assert ran.status == 0 and "never matches" in ran.err
    run("gf", "deodhar", "--type", "D", "--certificate", tmp_path / "c.json")
    assert run("verify", tmp_path / "c.json").out.startswith("deodhar --type D\ncertificate  valid")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gf|fc|--type|~A", "affine"),
        ("gf|fc|--type|G", "unknown type"),
        ("gf|fc|--type|E8", "every rank"),
        ("gf|mc|--type|B", "only in type A"),
        ("gf|321|--type|B", "fc or deodhar"),
        ("gf|deodhar|--type|E", "A, B and D"),
        ("gf|fc|--type|B|--heap|s0 s0", "not reduced"),
        ("gf|fc|--type|H|--heap|s0 s1 s0 s1 s0 s1", "not reduced"),
        ("gf|fc|--type|B|--heap|0 1 0", "no signed permutation"),
        ("gf|fc|--type|B|--heap-word|010", "one letter or several"),
        ("gf|fc|--type|B|--heap|s0 x s1", "neither a word"),
        ("gf|fc|--type|B|--involutions", "only in type A"),
        ("gf|fc|--embedding|all", "needs --type"),
        ("count|fc|--type|E|-n|3", "the rank"),
        ("count|fc|--type|B|-n|3|--by|descents", "length"),
        ("show|s7|--type|E6", "outside the diagram"),
        ("show|[-1,2]|--type|D", "even number"),
        ("show|[2,1]|--type|F", "no one-line"),
        ("show|s0|--type|B|--strings", "only in type A"),
        ("kl|s0 s1 s0|--type|B", "not a Deodhar"),
    ],
)
def test_refusals(run, arguments, cause):
    run(*arguments.split("|")).refused(cause)


def test_a_word_in_the_numbering_of_sage_gets_its_conversion(run):
    run("show", "--type", "B3", "--word", "2 3 2").refused("s0, and Sage's letter i is s(3 - i)")
    run("show", "--type", "E6", "--word", "2 4 6").refused("1 is s1, 2 is s0")
