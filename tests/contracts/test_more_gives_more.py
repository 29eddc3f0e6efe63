"""More time, or a larger n, never gives less; and whatever is known is printed at a limit.

A limit is reached here by counting the looks at it, so nothing depends on the machine's speed.
"""

import math
from itertools import islice

import oracle
import pytest

from permheap import Av, CoxeterClass, LimitError, Specification, run_survey
from permheap.engines.base import Declined, Engine, Progress
from permheap.engines.generate import Generate
from permheap.engines.insertion.counter import census
from permheap.engines.insertion.encoding.states import Encoding
from permheap.planning import engines, solving
from permheap.planning.effort import USUAL_EFFORT
from permheap.runtime import budget
from permheap.runtime.work import SECOND, spend
from permheap.survey import tasks

THIN = "s" + " s".join(map(str, range(1, 24)))


def run_out(*arguments, **keywords):
    budget._current.get().deadline = budget._current.get().next_look = 0
    raise LimitError("stopped at the time limit")


class Endless(Engine):
    """Its search runs out of work at first, and then meets the limit."""

    name, certain, asked_so_far = "endless", False, 0

    def prove(self, refinement):
        for _ in range(30):
            spend(100_000)
            self.asked_so_far += 1
            if self.asked_so_far > 25:
                raise LimitError("stopped at the time limit")
        raise AssertionError


@pytest.fixture
def endless_search(monkeypatch):
    resorts = [kind for kind in engines.ENGINES if kind.last_resort]
    monkeypatch.setattr(engines, "ENGINES", [Endless, *resorts])


@pytest.mark.full_counting
def test_terms_a_guess_and_a_verdict_come_before_the_search(endless_search, run):
    ran = run("gf", "132", "--claim", "F = 1 + x F^2", "--format", "json")
    assert (ran.status, ran.json["status"], ran.json["kind"]) == (3, "guessed", "algebraic")
    assert len(ran.json["terms"]) > 20 and ran.json["claim"]["verdict"] == "agrees"


class Late(Engine):
    """It specifies Av(132) only after the usual effort, and then never solves it."""

    name, certain, work = "late", False, 0

    def prove(self, refinement):
        while self.work < 4 * USUAL_EFFORT:
            spend(SECOND // 100)
            self.work += SECOND // 100
        raise Declined("it has no closed form")

    def progress(self, refinement):
        return Progress(specification=Specification(0, 1) if self.work > 2 * USUAL_EFFORT else None)

    def cheap_counts(self, refinement, n, share):
        if not self.progress(refinement).specification:
            raise Declined("it has no specification yet")
        return (math.comb(2 * k, k) // (k + 1) for k in range(n + 1))


def test_a_specification_that_is_found_late_is_counted_from(monkeypatch):
    monkeypatch.setattr(engines, "ENGINES", [Late, Generate])
    assert Av("132").generating_function().status == "unknown"
    gf = Av("132").generating_function(search=600)
    assert (gf.status, gf.method, gf.kind) == ("guessed", "late", "algebraic")


def test_the_terms_of_a_stopped_count_are_guessed_from(monkeypatch):
    advance = census.Census.advance
    monkeypatch.setattr(
        census.Census, "advance", lambda self: run_out() if len(self.terms) > 31 else advance(self)
    )
    with pytest.raises(LimitError) as stop, budget.limits():
        Av("1342").generating_function(n=200, method="insertion")
    assert (stop.value.partial.status, len(stop.value.partial.terms)) == ("guessed", 32)


def test_a_guess_that_later_terms_refute_does_not_survive_a_stop(monkeypatch):
    """The first terms look like powers of 2."""
    request = solving.Solving(Av("132 213")._planner("insertion"), Av().refinement(), None)
    request._terms = [1, *(2**n for n in range(20))]
    request._guess()
    assert request.known().status == "guessed"
    request._terms.append(7)
    monkeypatch.setattr(solving, "from_terms", run_out)
    with pytest.raises(LimitError), budget.limits():
        request._guess()
    assert request.known().status == "unknown"


def test_a_survey_keeps_the_terms_of_a_class_whose_search_is_stopped(endless_search):
    outcome = tasks.perform(tasks.Task(Av("12345 12354").reading, 8, True, 600, None))
    assert outcome.state == tasks.DONE and outcome.series["status"] != "proved"
    assert list(outcome.terms[:8]) == oracle.counts([(1, 2, 3, 4, 5), (1, 2, 3, 5, 4)], 7)


def test_the_time_for_each_class_does_not_bound_their_listing(monkeypatch):
    limits_seen = []
    monkeypatch.setattr(
        "permheap.survey.questions.report", lambda message: limits_seen.append(budget.time_limit())
    )
    assert run_survey(4, sizes="3,3", time=50, workers=1).symmetry_classes == 5
    assert limits_seen == [float("inf")]


@pytest.mark.parametrize("by", ["inversions", "descents"])
def test_a_row_takes_the_same_work_whatever_n(by, monkeypatch):
    def work(n):
        calls, moves = [], Encoding.moves
        with monkeypatch.context() as patch:
            patch.setattr(Encoding, "moves", lambda *given: calls.append(1) or moves(*given))
            rows = list(islice(Av("1324").iter_rows(n, by), 13))
        return rows, len(calls)

    assert work(12) == work(20) == work(500)


@pytest.mark.parametrize(
    ("cls", "by"),
    [
        (Av("mc"), "inversions"),
        (Av("mc"), ["descents", "321s"]),
        (CoxeterClass("fc", "H"), "length"),
    ],
    ids=str,
)
def test_the_first_rows_of_very_many(cls, by):
    first = cls.rows(9, by)
    assert list(islice(cls.iter_rows(5000, by), len(first))) == first
    assert cls.rows(40, by)[: len(first)] == first


@pytest.mark.parametrize(
    ("text", "kept", "n"),
    [
        ("boolean", {"connected": True}, 60),
        ("fc", {"involutions": True}, 20),
        ("mc", {"involutions": True, "connected": True}, 200),
        ("123 3214", {"connected": True}, 40),
        ("132 4321", {"connected": True}, 22),
    ],
)
def test_filtered_members_use_the_counts(text, kept, n):
    subset = Av(text).where(**kept)
    drawn, first = subset.sample(n, seed=1), next(subset.members(n))
    assert len(drawn) == n and drawn in subset and first in subset
    assert subset.unrank(n, 0) == first and subset.unrank(n, subset.rank(drawn)) == drawn
    assert subset.rank(subset.unrank(n, subset.count(n) - 1)) == subset.count(n) - 1


@pytest.mark.parametrize("form", ["maple", "sage", "mathematica", "latex", "oeis"])
def test_terms_that_are_not_printed_are_not_computed(run, form, monkeypatch):
    lengths, with_terms = [], solving.GeneratingFunction.with_terms
    monkeypatch.setattr(
        solving.GeneratingFunction,
        "with_terms",
        lambda gf, n: lengths.append(n) or with_terms(gf, n),
    )
    assert run("gf", "mc", "-n", 10**6, "--format", form).status == 0
    assert max(lengths, default=0) < 300


def test_a_verdict_and_a_series_survive_a_stop_in_the_checks(run, monkeypatch):
    monkeypatch.setattr("permheap.planning.checking._plain", run_out)
    ran = run("gf", "fc", "--type", "F", "--check", "--claim", "24, 106, 1", "--format", "json")
    assert (ran.status, ran.json["status"], ran.json["claim"]["verdict"]) == (3, "proved", "wrong")


def stop_at(size, monkeypatch):
    """Stop a count with a statistic or a filter when it reaches a size."""
    monkeypatch.setattr(
        "permheap.engines.insertion.refined.census.report",
        lambda message: message == f"counting size {size}" and run_out(),
    )


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_moments_at_a_stop(run, form, monkeypatch):
    stop_at(5, monkeypatch)
    ran = run("count", "fc", "-n", 30, "--by", "peaks", "--moments", "--format", form)
    assert ran.status == 3 and "5/7" in ran.out
    assert form != "json" or len(ran.json["mean"]) == len(ran.json["variance"]) == 5


def test_one_far_count_leaves_the_nearer_ones(run, monkeypatch):
    stop_at(5, monkeypatch)
    ran = run("count", "1324", "--simple", "--at", 30, "--format", "json")
    assert (ran.status, ran.json["terms"], "count" in ran.json) == (3, [1, 1, 2, 0, 2], False)


@pytest.mark.parametrize("job", ["count -n 40", "count --at 40", "gf", "count -n 40 --by descents"])
def test_the_sizes_below_a_long_pattern_are_given_when_its_automaton_is_stopped(run, job):
    command, *rest = job.split()
    ran = run(command, "fc", "--heap", THIN, *rest, "--time", 0.3, "--format", "json")
    counts = ran.json.get("terms") or list(map(sum, ran.json["rows"]))
    assert ran.status == 3 and counts == Av("fc").terms(23)


def test_the_parts_of_basis_that_were_done_are_printed(run, monkeypatch):
    monkeypatch.setattr(Av, "properties", run_out)
    ran = run("basis", "1342", "--symmetries", "--properties", "--format", "json")
    assert ran.status == 3 and len(ran.json["symmetries"]) == 8


def test_large_tables_do_not_send_a_count_back_to_intervals(monkeypatch):
    """For this class, intervals are exponentially many. For Av(25314) they soon catch up."""
    monkeypatch.setattr(census, "_LARGE_TABLES", 1000)
    monkeypatch.setattr(census, "_LONG_JOB", 0)
    count = census.Census(Av("2413 14325").basis, 26)
    terms = list(count.stream())
    assert count.packed.builder.packing.name == "atoms"
    assert terms[:8] == oracle.counts(Av("2413 14325").basis, 7)
    monkeypatch.setattr(census, "_TABLE_BYTES_IN_A_UNIT", 1e-6)
    count = census.Census(Av("25314").basis, 16)
    assert list(count.stream()) == Av("25314").terms(16)
    assert count.packed.builder.packing.name == "intervals"
