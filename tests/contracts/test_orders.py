"""An answer does not depend on the calls before it, on other threads, or on the limits."""

import os
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice, permutations

import pytest
from tiers import mostly_slow, slow

from permheap import Av, CoxeterClass, LimitError, limits


def series(cls):
    gf = cls.generating_function()
    return gf.status, gf.series, gf.terms


CALLS = {
    "series": series,
    "terms": lambda cls: (cls.terms(8), cls.count(27), cls.rows(6, "inversions")),
    "samples": lambda cls: (cls.sample(25, seed=1), cls.sample(8, seed=1)),
    "far sample": lambda cls: (cls.sample(40, seed=2), list(islice(cls.members(7), 9))),
}
CLASSES = {
    "1342 2314": lambda: Av("1342 2314"),
    "132": lambda: Av("132"),
    "123 3214": lambda: Av("123 3214"),
    "321 346512": lambda: Av("321 2143 346512"),
    "mc involutions": lambda: Av("mc").where(involutions=True),
    "fc B": lambda: CoxeterClass("fc", "B", ["s2 s3 s1 s2"]),
}
QUICK = "132", "mc involutions"


def alone(make):
    return {name: call(make()) for name, call in CALLS.items()}


@pytest.mark.parametrize("name", mostly_slow(CLASSES, QUICK))
def test_calls_in_every_order(name):
    expected = alone(CLASSES[name])
    for order in permutations(CALLS):
        cls = CLASSES[name]()
        assert {call: CALLS[call](cls) for call in order} == expected, order


@pytest.mark.parametrize("name", mostly_slow(CLASSES, QUICK))
def test_calls_from_threads(name):
    expected, shared = alone(CLASSES[name]), CLASSES[name]()
    calls = random.Random(name).sample([*CALLS] * 2, 2 * len(CALLS))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda call: CALLS[call](shared), calls))
    assert found == [expected[call] for call in calls]


@pytest.mark.slow
def test_a_sample_after_a_stopped_one():
    expected, cls = Av("1342 2314").sample(30, seed=1), Av("1342 2314")
    for seconds in 0.001, 0.01, 0.03:
        with suppress(LimitError), limits(time=seconds):
            cls.sample(30, seed=1)
    assert cls.sample(30, seed=1) == expected


@pytest.mark.parametrize(("text", "method"), [("mc 2431", "spine"), ("smooth", "templates")])
def test_a_search_is_charged_the_same_in_a_new_process(text, method):
    """Otherwise what a cache holds would choose the sampler."""
    program = (
        "from permheap import Av; from permheap.planning.planner import Planner\n"
        "for _ in range(2):\n"
        f"    search = Planner(Av('{text}').reading, '{method}').search(Av().refinement())\n"
        "    search.run(1e99); print(search.spent)"
    )
    first, second = subprocess.check_output([sys.executable, "-c", program]).split()
    assert first == second and float(first) > 1000


@pytest.mark.parametrize(
    "job", ["1342 -n 16 --count 3", slow("4231 4123 -n 30"), slow("25314 -n 13 --count 2")]
)
def test_a_sample_under_any_limits_and_without_the_kernel(job):
    def printed(more="", **environment):
        command = [sys.executable, "-m", "permheap", "sample", *f"{job} --seed 1 {more}".split()]
        done = subprocess.run(
            command, env=os.environ | environment, capture_output=True, check=True
        )
        return done.stdout

    assert printed() == printed("--time 30 --memory 170M") == printed(PERMHEAP_NO_KERNEL="1")
