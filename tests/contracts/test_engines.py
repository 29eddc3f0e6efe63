"""Every engine, through every link, with every statistic, filter and question.

It declines, or it matches the oracle. A new engine, statistic or filter is tested here as soon as
it is listed.
"""

import random
from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import islice

import coxeter_oracle
import oracle
import pytest
from tiers import mostly_slow

import permheap
import permheap.verify.certificate
from permheap import Av, CoxeterClass, Refinement, Series, Subject
from permheap.engines.base import Declined, Engine, Question, Solution
from permheap.notation.shapes import read_exactly, read_shapes
from permheap.perms import filters, statistics
from permheap.perms.refinement import CONNECTED, INVOLUTIONS, WHOLE, table
from permheap.planning import engines
from permheap.planning.candidates import Candidate
from permheap.planning.certifying import as_text
from permheap.planning.links import Link
from permheap.planning.planner import Planner
from permheap.planning.roster import any_engine, specialists
from permheap.runtime.work import SECOND, OutOfWork, allowance

N = 6
CLASSES = [
    *("Av()", "mc", "123", "boolean", "Av(fb; heaps: 2341)", "Av(mc; heaps: 4231)"),
    *("123 2143", "132 4321", "231 1243", "123 4321", "132", "separable", "smooth", "1324"),
    *("321 2143", "Av(1324; heaps: 2143)", "Av(123; heaps: 21)", "1"),
    *("1234", "2143", "2413", "1342 1423"),
]
QUICK = "Av()", "boolean", "231 1243", "Av(1324; heaps: 2143)"
(VINCULAR,) = read_shapes("vincular", "2-31")


def is_even(w):
    return w.inversions() % 2 == 0


def first_entry(w):
    return w(1) if w else 0


def refinements():
    sifted = [WHOLE, *(WHOLE.narrowed([name]) for name in filters.names())]
    sifted += [WHOLE.narrowed(["involutions", "connected"]), WHOLE.narrowed(shapes=[VINCULAR])]
    sifted += [WHOLE.narrowed(predicates=[is_even]), WHOLE.narrowed(exactly=read_exactly("1:21"))]
    marked = [None, *statistics.names(), "231s", ("descents", "inversions"), ("321s", "excedances")]
    every = [kept._replace(by=by) for kept in sifted for by in marked]
    every += [Refinement(("ascents", "right-to-left-maxima"))]
    every += [Refinement(by, up_to=1) for by in ("descents", "inversions", ("321s", "excedances"))]
    return [*every, Refinement("first", functions=(("first", first_entry),))]


def passes(refinement, w):
    triples = ((w[i], w[j], w[j + 1]) for j in range(len(w) - 1) for i in range(j))
    if refinement.shapes and any(c < a < b for a, b, c in triples):
        return False
    if refinement.predicates and oracle.inversions(w) % 2:
        return False
    if refinement.exactly and oracle.inversions(w) != 1:
        return False
    return all(oracle.FILTERS[name](w) for name in refinement.filter_names)


@cache
def true_members(subject, kept, n):
    return sorted(w for w in oracle.members(subject.basis, n, subject.heaps) if passes(kept, w))


@cache
def true_counts(subject, refinement):
    kept = refinement._replace(by=None, functions=())
    sizes = [true_members(subject, kept, n) for n in range(N + 1)]
    if not refinement.by:
        return list(map(len, sizes))
    own = oracle.EVERY_STATISTIC | {"first": lambda w: w[0] if w else 0}
    measures = [own[name] for name in refinement.statistics]
    values = ([tuple(f(w) for f in measures) for w in members] for members in sizes)
    return [
        table(Counter(v for v in each if max(v) <= (refinement.up_to or 99))) for each in values
    ]


def ask_for_the_series(candidate, subject, refinement):
    if refinement.up_to is not None:
        raise Declined
    series = candidate.solution(refinement).series
    assert isinstance(series, Series)
    assert list(series.up_to(N)) == true_counts(subject, refinement)


def ask_for_evidence(candidate, subject, refinement):
    if refinement.up_to is not None:
        raise Declined
    evidence = as_text(candidate.evidence(refinement))
    certifier = permheap.Certifier(
        subject, candidate.solution(refinement).series, evidence, refinement
    )
    verdict = permheap.verify.certificate.check(certifier())
    counts = list(map(list, verdict.rows)) if refinement.by else list(verdict.terms)
    assert verdict.valid and counts[: N + 1] == true_counts(subject, refinement)


def ask_for_counts(candidate, subject, refinement):
    assert list(candidate.counts(refinement, N)) == true_counts(subject, refinement)


def ask_for_cheap_counts(candidate, subject, refinement):
    found = list(candidate.counts(refinement, 4, share=1))
    assert found == true_counts(subject, refinement)[:5]


def true_sums(subject, refinement):
    if len(refinement.statistics) != 1 or refinement.up_to is not None:
        raise Declined
    rows = true_counts(subject, refinement)
    return [tuple(sum(c * k**j for k, c in enumerate(row)) for j in range(3)) for row in rows]


def ask_for_sums(candidate, subject, refinement):
    expected = true_sums(subject, refinement)
    assert list(candidate.sums(refinement, N)) == expected


def ask_for_the_series_of_sums(candidate, subject, refinement):
    expected = true_sums(subject, refinement)
    each = (solution.series.terms(N) for solution in candidate.solutions_of_sums(refinement))
    assert list(zip(*each)) == expected


def ask_for_one_count(candidate, subject, refinement):
    if refinement.by or candidate.engine.last_resort:
        raise Declined
    assert candidate.count(refinement, N)() == true_counts(subject, refinement)[N]


def ask_for_samples(candidate, subject, refinement):
    if refinement.by:
        raise Declined
    sampler = candidate.sampler(refinement)
    if members := true_members(subject, refinement, 4):
        assert set(sampler(4, 15 * len(members), random.Random(1))) == set(members)


def ask_for_members(candidate, subject, refinement):
    if candidate.links or refinement.by:
        raise Declined
    engine, asked = candidate.engine, candidate.asked(Question.MEMBERS, refinement)
    listed, ranking = list(engine.members(asked, N)), engine.ranking(asked, N)
    assert sorted(listed) == true_members(subject, refinement, N)
    assert listed == sorted(listed, key=engine.order_key) and ranking.count == len(listed)
    for index in range(0, len(listed), 23):
        assert (ranking.unrank(index), ranking.rank(listed[index])) == (listed[index], index)


def ask_in_any_order(candidate, subject, refinement):
    if refinement.by or candidate.links:
        raise Declined
    found = candidate.engine.in_any_order(candidate.asked(Question.COUNTS, refinement), N)
    assert sorted(found) == true_members(subject, refinement, N)


QUESTIONS = [value for name, value in list(vars().items()) if name.startswith("ask_")]


def answered(text, method="auto"):
    """Put every question to every candidate, and return who answered what."""
    subject, found = Av(text).reading, set()
    roster = Planner(subject, method).roster
    has_clusters = not any(oracle.avoids(p, subject.basis) for p in oracle.BASES["mc"])
    candidates = [*roster.candidates(any_engine), *roster.every_search(CONNECTED)]
    for kept in WHOLE, INVOLUTIONS:
        candidates += roster.candidates(specialists, linking=kept)
        candidates += roster.on_equivalents(any_engine, kept)
    for candidate in dict.fromkeys(candidates):
        for refinement in refinements():
            for ask in QUESTIONS if has_clusters or refinement.by != "clusters" else ():
                with suppress(Declined, OutOfWork), allowance(SECOND / 4):
                    ask(candidate, subject, refinement)
                    found.add((type(candidate.engine), ask))
    return found


@pytest.mark.parametrize("text", mostly_slow(CLASSES, QUICK))
def test_an_engine_declines_or_is_right(text):
    assert ask_for_counts in {ask for _, ask in answered(text)}


@pytest.mark.slow
def test_the_classes_reach_every_engine_and_every_question():
    found = answered("123 2143") | answered("Av()") | answered("boolean") | answered("132")
    found |= answered("123", "monotone") | answered("2413", "stacks")
    assert {kind for kind, _ in found} == {
        kind for kind in engines.ENGINES if kind.takes is Subject
    }
    assert {ask for _, ask in found} == set(QUESTIONS)


@pytest.mark.parametrize("kind", "BDEFH")
@pytest.mark.parametrize("heaps", [[], ["s2 s3 s1 s2"], ["s1 s0 s2"]])
def test_an_engine_of_another_type_declines_or_is_right(kind, heaps):
    cls = CoxeterClass("fc", kind, heaps)
    rank = cls.first_rank + 1
    patterns = [tuple(int(s[1:]) for s in word.split()) for word in heaps]
    words = [
        word
        for word in coxeter_oracle.commutative(kind, rank)
        if not any(coxeter_oracle.contains(kind, word, h, "oriented", rank) for h in patterns)
    ]
    answers = 0
    for candidate in Planner(cls.reading).roster.candidates(any_engine):
        for refinement, expected in (
            (WHOLE, len(words)),
            (Refinement("length"), oracle.row_of(map(len, words))),
        ):
            with suppress(Declined):
                assert list(candidate.solution(refinement).series.up_to(rank))[rank] == expected
            with suppress(Declined):
                counts = candidate.counts(refinement, rank if candidate.engine.last_resort else 20)
                assert next(islice(counts, rank, None)) == expected
                answers += 1
    assert answers >= 2


class Naive(Engine):
    """It thinks of whole classes only, and says nothing of statistics or filters."""

    name = "naive"
    symmetries = ("identity", "reverse")

    def prove(self, refinement):
        if self.subject.basis != ((2, 3, 1), (3, 1, 2)):
            raise Declined("the members are not layered")
        return Solution(permheap.RationalSeries((1, -1), (1, -2)), ())


@pytest.mark.parametrize("text", ["231 312", "132 213"])
def test_an_engine_that_declares_nothing_is_asked_nothing_else(text, monkeypatch):
    monkeypatch.setattr(engines, "ENGINES", [Naive, *engines.ENGINES])
    subject = Av(text).reading
    gf = Av(text).generating_function()
    assert (gf.method, gf.status, gf.proof.checkable) == ("naive", "proved", False)
    for refinement in refinements():
        if refinement.by != "clusters":
            assert list(Planner(subject).counts(refinement, N)) == true_counts(subject, refinement)
    for asked in {"involutions": True}, {"connected": True}, {"by": "descents"}:
        gf = Av(text).generating_function(n=N, search=0, **asked)
        counts = [term if isinstance(term, int) else list(term) for term in gf.terms]
        assert counts == true_counts(subject, Refinement(**asked))


def test_a_link_that_declares_nothing_carries_only_counts():
    """Av(132) and Av(321) have the same counts, and nothing else in common."""
    (direct,) = Planner(Av("321").reading, "automaton").roster.candidates(any_engine, images=False)
    linked, subject = Candidate(direct.engine, [Link(direct.engine.subject)]), Av("132").reading
    ask_for_the_series(linked, subject, WHOLE)
    ask_for_counts(linked, subject, WHOLE)
    for question in Question:
        carried = [
            refinement for refinement in refinements() if linked.carries(question, refinement)
        ]
        assert carried == ([] if question is Question.MEMBERS else [WHOLE])
