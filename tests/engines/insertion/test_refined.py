"""The encoding with mesh patterns, filters and statistics: its counts, members and series."""

import random
from collections import Counter
from contextlib import suppress
from itertools import islice
from math import comb, factorial, inf

import mixes
import oracle
import pytest
from tiers import slow

import permheap
from permheap import Av, LimitError, NotApplicableError, limits
from permheap.engines.base import REDUCTIONS, Declined
from permheap.engines.insertion.refined import census, jobs, means, members
from permheap.engines.insertion.refined.compiled import desks, native
from permheap.engines.insertion.refined.compiled import graph as compiled
from permheap.engines.insertion.refined.readable.graph import ReadableGraph
from permheap.perms.refinement import table
from permheap.planning.planner import Planner


def subset(mix):
    return Av(list(mix.basis)).where(**mix.where())


def job_of(cls, by=None, direction="identity", positions=False, up_to=None):
    return jobs.job_for(cls.reading.basis, cls.refinement(by, up_to=up_to), direction, positions)


def random_job(seed):
    """Return a mix, and its job in any direction, on either board, and with any reductions."""
    mix, rng = mixes.random_mix(seed), random.Random(seed)
    way = rng.choice(jobs.DIRECTIONS), rng.random() < 0.25
    with suppress(Declined):
        job = job_of(subset(mix), mix.by or None, *way, mix.up_to)
        return mix, job._replace(reductions=rng.choice([*REDUCTIONS, "all", "all"]))
    return random_job(f"{seed}+")


def tally(graph, mix, n):
    every = graph.of_size(n).items()
    return {v[: len(mix.by)]: c for v, c in every if mix.up_to is None or max(v) <= mix.up_to}


@pytest.fixture
def in_python(monkeypatch):
    monkeypatch.setattr(native, "loaded", [])
    monkeypatch.setenv("PERMHEAP_NO_KERNEL", "1")


# Counts


@pytest.mark.parametrize(
    ("seeds", "n"), [(range(60), 6), slow(range(60, 500), 6), slow(range(500, 560), 7)], ids=str
)
def test_random_mixes_against_the_definitions(seeds, n):
    with_members = 0
    for mix, job in map(random_job, seeds):
        graph = means.on_the_kernel(job)
        for size in range(n + 1 + job.involutions):
            assert tally(graph, mix, size) == mix.tally(size), (mix, job, size)
        with_members += bool(mix.tally(n))
    assert with_members > len(seeds) / 2


@pytest.mark.parametrize("seeds", [range(1000, 1060), slow(range(1060, 1300))], ids=str)
def test_the_kernel_has_the_states_of_its_twin(seeds):
    for mix, job in map(random_job, seeds):
        kernel, twin = means.on_the_kernel(job), ReadableGraph(job)
        assert isinstance(kernel, compiled.CompiledGraph)
        for size in range(6 + job.involutions):
            assert tally(kernel, mix, size) == tally(twin, mix, size), (mix, job, size)
        assert (len(kernel), kernel.bulk) == (len(twin), twin.bulk) or mix.up_to is not None, (
            mix,
            job,
        )


@pytest.mark.parametrize("seed", range(2000, 2012))
def test_random_mixes_as_a_user_counts_them(seed):
    mix = mixes.random_mix(seed)
    if mix.by:
        expected = [table(mix.tally(n)) for n in range(7)]
        assert subset(mix).rows(6, list(mix.by), up_to=mix.up_to) == expected
    else:
        assert subset(mix).terms(6) == [len(mix.members(n)) for n in range(7)]


def reference_values():
    for case in oracle.cases("refinements"):
        name, last = " ".join(case["args"]), len(case.get("terms") or case["rows"]) - 1
        yield pytest.param(case, 2 * last // 3, id=name)
        yield pytest.param(case, last, id=f"{name}, all", marks=pytest.mark.slow)


@pytest.mark.parametrize(("case", "n"), list(reference_values()))
def test_reference_values(case, n, run):
    native.load()
    key = "terms" if "terms" in case else "rows"
    asked = "count", *case["args"], "-n", n, "--format", "json"
    if (answer := run(*asked).json)["method"] == "templates":
        assert answer[key] == case[key][: n + 1]
        answer = run(*asked, "--method", "insertion").json
    assert (answer["method"], answer[key]) == ("insertion", case[key][: n + 1])


def test_the_simple_involutions_that_avoid_123():
    """OEIS A230557."""
    expected = [1, 2, 0, 0, 2, 3, 2, 5, 10, 17, 22, 44, 68, 127]
    assert Av("123").where(simple=True, involutions=True).terms(14)[1:] == expected


def test_few_inversions(run):
    rows = run(
        "count", 1324, "-n", 20, "--by", "inversions", "--up-to", 26, "--format", "json"
    ).json
    assert (rows["up_to"], len(rows["rows"][20]), rows["rows"][20][-1]) == (26, 27, 175813)
    pairs_of_partitions = [1, 2, 5, 10, 20, 36, 65, 110, 185]  # Claesson, Jelinek, Steingrimsson
    assert Av("1324").rows(60, "inversions", up_to=8)[60] == pairs_of_partitions


@pytest.mark.parametrize("cls", ["Av()", "mc", "123", "1324", "Av(1324; heaps: 2143)"])
@pytest.mark.parametrize("by", ["inversions", "descents", "321s", ["descents", "inversions"]])
def test_the_first_columns_are_those_of_the_whole_rows(cls, by):
    def first(row):
        kept = [part if isinstance(part, int) else first(part) for part in row[:3]]
        return kept[: max((at + 1 for at, part in enumerate(kept) if part), default=0)]

    assert Av(cls).rows(7, by, up_to=2) == list(map(first, Av(cls).rows(7, by)))


def test_counts_and_weights_of_any_size():
    native.load()
    assert Av().where(derangements=True).count(12) == 176214841
    assert sum(Av().rows(130, "ascents")[130]) == factorial(130)
    assert means.on_the_kernel(job_of(Av("21"), "1234s")).of_size(600) == {(comb(600, 4), 0): 1}
    assert Av("21").where(exactly=f"{comb(200, 2)}:12").terms(201)[199:] == [0, 1, 0]


def test_patterns_past_size_6():
    cls = Av("12345678").where(consecutive="2143657", involutions=True)
    assert cls.terms(10, method="insertion") == cls.terms(10, method="brute-force")


def test_clusters():
    cls = Av("mc").where(alternating=True)
    rows = cls.iter_rows(8, "clusters")
    assert (rows.method, list(rows)) == ("insertion", cls.rows(8, "clusters", method="brute-force"))


def test_what_is_left_to_generating():
    two_bars = Av().where(barred="1'2'43")
    assert two_bars.iter_terms(5).method == "brute-force"
    with pytest.raises(NotApplicableError, match="two bars"):
        two_bars.terms(5, method="insertion")
    assert Av().where(barred="25'14'3").iter_terms(5).method == "brute-force"
    assert Av().where(barred="1'324'").iter_terms(5).method == "insertion"


@pytest.mark.parametrize(
    "job", ["--alternating", "--involutions --by excedances", "--by major-index", ""]
)
def test_directions_and_reductions_confirm_a_count(job, run):
    def counted(*more):
        return run("count", 1342, "-n", 9, *job.split(), *more, "--format", "csv").out

    expected = counted("--method", "brute-force") if "--by" not in job else counted()
    for direction in "identity", "complement", "inverse", "inverse-complement":
        assert counted("--direction", direction) == expected
    assert counted("--reductions", "covering") == counted("--reductions", "none") == expected


def test_fewer_reductions_pass_through_more_states(run, monkeypatch):
    def states(reductions):
        graphs = []
        monkeypatch.setattr(
            census, "on_the_kernel", lambda job: graphs.append(ReadableGraph(job)) or graphs[-1]
        )
        run("count", 1324, "--involutions", "-n", 12, "--reductions", reductions)
        return sum(map(len, graphs))

    native.load()
    assert 0 < states("all") < states("covering") < states("none")


def test_threads_and_tight_buffers_change_nothing(monkeypatch):
    def counted(threads):
        with limits(threads=threads):
            graph = means.on_the_kernel(job_of(Av("1324").where(simple=True), "peaks"))
            return [graph.of_size(n) for n in range(12)], len(graph), graph.work

    expected = counted(1)
    monkeypatch.setattr(compiled, "_WORK_FOR_A_THREAD", 1)
    monkeypatch.setattr(desks, "_FIRST_OUTBOX", 8)
    monkeypatch.setattr(desks, "_FIRST_CAPACITY", 1)
    assert counted(3) == expected


def test_a_graph_goes_on_after_a_stop(monkeypatch):
    job = job_of(Av("1324").where(alternating=True), "inversions", up_to=30)
    expected, graph, rng = (
        means.on_the_kernel(job).of_size(12),
        means.on_the_kernel(job),
        random.Random(1),
    )
    stops = []

    def tick():
        if rng.random() < 0.2:
            stops.append(1)
            raise LimitError("stopped")

    monkeypatch.setattr(compiled, "tick", tick)
    found = None
    while found is None:
        with suppress(LimitError):
            found = graph.of_size(12)
    assert found == expected and len(stops) > 5


def test_a_limit_leaves_the_terms_so_far():
    seen = []
    with pytest.raises(LimitError) as stop, limits(time=1, progress=seen.append):
        Av("1324").where(involutions=True).terms(99, method="insertion")
    assert stop.value.partial[:6] == [1, 1, 2, 4, 9, 21] and "counting size 5" in seen


def test_a_long_count_without_the_kernel(in_python):
    assert Av("baxter").count(16) == 16458756586


@pytest.mark.parametrize("n", [50, 220])
def test_many_rows_with_bounded_slots(n):
    """The layered permutations with k descents have n - k layers."""
    assert Av("231 312").rows(n, "descents", method="insertion")[n] == [
        comb(n - 1, k) for k in range(n)
    ]


# Members

IN_EACH_ORDER = [(), ((1, 3, 2, 4),), ((3, 2, 1),), tuple(oracle.BASES["mc"])]


@pytest.mark.parametrize("basis", IN_EACH_ORDER, ids=["all", "1324", "fc", "mc"])
@pytest.mark.parametrize("seeds", [range(10), slow(range(10, 60))], ids=str)
def test_members_are_in_the_order_of_their_class(basis, seeds, monkeypatch):
    monkeypatch.setattr(members, "_SORTED_AT_ONCE", 3)
    for seed in seeds:
        mix = mixes.random_mix(seed)._replace(basis=basis)
        for n in 0, 1, 7 if "involutions" in mix.filters else 6:
            cls, expected = subset(mix), list(filter(mix.holds, map(tuple, Av(basis).members(n))))
            assert list(map(tuple, cls.members(n))) == expected, mix
            for index in range(0, len(expected), 1 + len(expected) // 7):
                assert (tuple(cls.unrank(n, index)), cls.rank(expected[index])) == (
                    expected[index],
                    index,
                )


@pytest.mark.parametrize(
    ("cls", "n"),
    [
        (Av("baxter"), 5),
        (Av("1324").where(involutions=True), 6),
        (Av("132").where(derangements=True, exactly="1:123"), 6),
        (Av("231 4123").where(alternating=True), 11),
    ],
    ids=str,
)
def test_samples_are_uniform(cls, n):
    every = list(cls.members(n))
    drawn = Counter(cls.samples(n, 60 * len(every), seed=1))
    spread = sum((drawn[w] - 60) ** 2 / 60 for w in every)
    assert set(drawn) == set(every) and spread < len(every) + 5 * (2 * len(every)) ** 0.5


LARGE = [
    (Av("baxter"), 40),
    (Av("1324").where(involutions=True), 20),
    (Av("1324").where(alternating=True), 16),
    (Av().where(exactly="2:132"), 40),
    (Av("123 3214").where(connected=True, consecutive="213"), 60),
]


@pytest.mark.parametrize(("cls", "n"), LARGE, ids=str)
def test_large_members_come_at_once(cls, n):
    assert all(
        len(w) == n and w in cls for w in [*cls.samples(n, 3, seed=1), *islice(cls.members(n), 3)]
    )


@pytest.mark.parametrize(("cls", "n"), [*LARGE[1:3], (Av().where(consecutive="123"), 40)], ids=str)
def test_large_members_are_numbered(cls, n):
    index = cls.count(n) // 3
    assert cls.rank(cls.unrank(n, index)) == index
    assert [cls.unrank(n, i) for i in range(3)] == list(islice(cls.members(n), 3))


def test_a_sample_does_not_depend_on_the_kernel(request):
    def drawn():
        return list(Av("two-stack-sortable").where(alternating=True).samples(12, 3, seed=1))

    native.load()
    expected = drawn()
    request.getfixturevalue("in_python")
    assert drawn() == expected


def test_a_listing_goes_on_on_the_kernel(monkeypatch):
    expected = list(Av("1342").where(simple=True).members(8))
    monkeypatch.setattr(means, "SMALL_JOB", 50_000)
    assert list(Av("1342").where(simple=True).members(8)) == expected


# Series

WITH_SERIES = [
    n
    for n in mixes.STATISTICS
    if n.isascii() and n[0].isalpha() and n not in ("inversions", "major-index")
]


@pytest.mark.parametrize("seeds", [range(10), slow(range(10, 90))], ids=str)
def test_bounded_slots_give_a_certified_series(seeds):
    proved = 0
    for seed in seeds:
        mix = mixes.random_mix(seed, WITH_SERIES, narrow=True)
        named = {*mix.by, *mix.filters}
        if named.intersection(jobs.BY_THE_DIAGONAL) and "involutions" not in named:
            continue
        cls, by = subset(mix), next(iter(mix.by), None)
        if cls.iter_terms(0).method == "brute-force":
            continue
        gf = cls.generating_function(by=by, method="insertion")
        expected = cls.rows(12, by, method="insertion") if by else cls.terms(12, method="insertion")
        verdict = permheap.verify(gf)
        assert (gf.status, gf.kind, gf.expand(12)) == ("proved", "rational", expected), mix
        assert verdict and list(verdict.terms[:7]) == [len(mix.members(n)) for n in range(7)], mix
        proved += 1
    assert proved > len(seeds) / 2


def test_occurrences_bound_the_slots(run, tmp_path):
    job = [
        "3412",
        "--exactly",
        "2:321",
        "--consecutive",
        "123",
        "--barred",
        "21'3",
        "--mesh",
        "21:(0,0)(2,2)(1,1)",
    ]
    answer = run("gf", *job, "--certificate", tmp_path / "c", "--format", "json").json
    assert (answer["status"], answer["checkable"], answer["exactly"]) == ("proved", True, ["2:321"])
    said = run("verify", tmp_path / "c", "--format", "json").json["filters"]
    assert f"Av(3412)  # {', '.join(said)}" == run("count", *job, "-n", 1).out.splitlines()[0]


def test_a_certificate_says_just_what_is_counted():
    true = (
        Av("321 2341").where(alternating=True).generating_function(by="peaks").proof.certificate()
    )
    changes = [
        {"by": "valleys"},
        {"filters": ["connected"]},
        {"exactly": [[1, [3, 2, 1]]]},
        {"avoiding": [{"kind": "vincular", "pattern": [1, 3, 2], "adjacent": [1]}]},
        {"proof": true["proof"] | {"direction": "reverse"}},
    ]
    check = permheap.verify.certificate.check
    assert check(true) and not any(check(true | change) for change in changes)


@pytest.mark.parametrize("by", ["inversions", "major-index", "fixed-points", "132s"])
def test_no_proof_where_the_states_have_no_end(by):
    search = Planner(Av("231 312").reading, "insertion").search(Av().refinement(by))
    assert not search.run(inf) and f"'{by}' needs more states" in search.attempts[0].reason


@pytest.mark.full_counting
def test_famous_series_come_with_no_options():
    baxter, motzkin = Av("baxter"), Av("3412").where(involutions=True)
    recurrence = baxter.generating_function().polynomial_recurrence
    assert recurrence.coefficients == ((6, 5, 1), (2, -7, -7), (-16, 24, -8))
    gf = motzkin.generating_function(method="insertion")
    assert (gf.status, gf.equation) == ("guessed", ((1,), (-1, 1), (0, 0, 1)))
