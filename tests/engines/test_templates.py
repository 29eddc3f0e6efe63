"""Templates with required colours: specifications, their series, counts and samples."""

import random
from collections import Counter

import oracle
import pytest
from tiers import slow

from permheap import Av, NotApplicableError, guess
from permheap.engines.templates.required.atlas import Atlas
from permheap.engines.templates.required.closing import Bounds, Closing
from permheap.engines.templates.required.completion import _compiled
from permheap.engines.templates.required.sampling import Sampler
from permheap.engines.templates.required.specification import RequiredClosed
from permheap.series.systems.expansion import Expansion

LITERATURE = {" ".join(sorted(case["basis"])): case for case in oracle.cases("literature")}


def patterns(text):
    return [tuple(map(int, pattern)) for pattern in text.split()]


def closed(basis, catalysts, caps=(2, 3, 4)):
    atlas = Atlas(basis)
    for cap in caps:
        closing = Closing(atlas, Bounds(cap, catalysts))
        while not closing.step():
            pass
        if choices := closing.choices():
            return RequiredClosed(atlas, closing.bounds, choices)
    return None


def published(text):
    images = Av(text).symmetries().values()
    names = (" ".join(sorted(map(str, image.basis))) for image in images)
    return next(LITERATURE[name] for name in names if name in LITERATURE)


@pytest.mark.parametrize(
    "basis", ["2413 3142", "3412 4231", "1342 2413", "1342 1423", slow("1342 2314"), "2143 2413"]
)
def test_published_series(basis):
    gf, case = Av(basis).generating_function(), published(basis)
    assert (gf.status, gf.method, gf.kind) == ("proved", "templates", case["kind"])
    assert gf.expand(len(case["terms"]) - 1) == case["terms"]
    assert gf.specification.counters <= 2
    if basis == "2143 2413":
        assert len(gf.equation) == 4 and gf.growth.minimal_polynomial == (-32, 5)


@pytest.mark.parametrize("catalysts", [1, 3])
def test_random_specifications_against_the_counter(catalysts):
    rng, found = random.Random(catalysts), 0
    for _ in range(14):
        sizes = rng.choice([(3, 4), (3, 5), (3, 4, 6), (4, 4, 4), (4, 4, 4, 5), (4, 4, 4, 4)])
        cls = Av([oracle.random_perm(rng, size) for size in sizes])
        if specification := closed(cls.basis, catalysts, (2, 3)):
            found += 1
            assert list(specification.counts(12)) == cls.terms(12, method="insertion"), cls
    assert found >= 3


def fillings(template, n):
    """Yield the colours of each filling of size n, from the definition."""
    forbidden = {
        (tuple(e % 16 + 1 for e in p), tuple(e // 16 for e in p)) for p in template.obstructions
    }
    level = {((), ())}
    for size in range(1, n + 1):
        smaller, level = level, set()
        for values, word in smaller:
            for at in range(size):
                for colour in range(template.colours):
                    w, c = (*values[:at], size, *values[at:]), (*word[:at], colour, *word[at:])
                    parts = (
                        (oracle.flatten(w[:i] + w[i + 1 :]), c[:i] + c[i + 1 :])
                        for i in range(size)
                    )
                    if (w, c) not in forbidden and smaller.issuperset(parts):
                        level.add((w, c))
    return [word for _, word in level if len(set(word)) == template.colours]


@pytest.mark.parametrize("basis", ["123", "1342 1432"])
def test_every_weighting_counts_the_fillings_of_its_template(basis):
    specification = closed(patterns(basis), 1)
    expansion = Expansion(specification.system)
    for weighting, unknown in specification.numbers.items():
        if max(weighting.weights) <= 1:
            template = specification.atlas.templates[weighting.template]
            assert expansion.coefficient(unknown, 5) == len(fillings(template, 5))


def test_the_compiled_kernel_agrees_with_the_python_one():
    if _compiled() is None:
        pytest.skip("the kernel is turned off")
    slow, fast = Atlas(patterns("1324 2341")), Atlas(patterns("1324 2341"))
    slow.completer._steps, fast.completer._steps = -(10**12), 10**12
    for atlas in slow, fast:
        for number in range(5):
            for move in atlas.moves(number):
                atlas.cases(number, move, 4)
    assert slow.templates == fast.templates and len(slow.templates) > 20


@pytest.mark.parametrize(
    ("basis", "catalysts"),
    [("132", 0), ("123", 1), ("2413 3142", 0), ("1342 2314", 1), ("4231 4123", 2)],
)
def test_samples_are_uniform(basis, catalysts):
    specification = closed(patterns(basis), catalysts)
    members = oracle.members(tuple(patterns(basis)), 5)
    drawn = Counter(Sampler(specification, 5, random.Random(1)).samples(25 * len(members)))
    assert drawn.keys() == set(members)
    chi_square, freedom = sum((k - 25) ** 2 / 25 for k in drawn.values()), len(members) - 1
    assert chi_square < freedom + 4 * (2 * freedom) ** 0.5
    (large,) = Sampler(specification, 40, random.Random(2)).samples(1)
    assert len(large) == 40 and large in Av(basis)


@pytest.mark.slow
def test_a_specification_without_a_closed_form(run):
    cls = Av("4231 4123")
    assert cls.count_at(45)[1] == "templates"
    assert cls.terms(45)[:20] == cls.terms(19, method="insertion")
    assert cls.terms(45)[:31] == cls.terms(30)
    assert cls.sample(30, seed=3) in cls
    assert cls.generating_function(n=30, search=0).specification.counters >= 2  # the first found
    gf = cls.generating_function(n=30)
    assert (gf.status, gf.series, gf.specification.counters) == ("unknown", None, 2)


@pytest.mark.parametrize("basis", ["1234 1324", "1243 1432", "1243 1324 1432"])
@pytest.mark.slow
def test_classes_believed_not_to_be_d_finite_are_counted_and_get_no_formula(basis):
    terms = list(closed(patterns(basis), 3, caps=(2, 3, 4, 5)).counts(30))
    assert terms[:15] == Av(basis).terms(14, method="insertion")
    assert guess(terms).status == "unknown"


def test_the_specification_is_explained(run):
    answer = run("gf", "132", "--explain", "--format", "json").json
    assert answer["specification"] == {"counters": 0, "equations": 1}
    (step,) = (step for step in answer["derivation"] if step["tiling"])
    assert step["rule"] == "F_0 = x + 2*x*F_0 + x*F_0^2"
    assert step["tiling"]["obstructions"] == [
        {"pattern": [1, 3, 2], "cells": ["a"] * 3, "bars": []}
    ]
    assert run("gf", "321", "--format", "json").json["specification"] is None


def test_what_templates_decline():
    for cls, cause in (Av("1"), "size 2"), (Av([list(range(1, 18))]), "more than 15"):
        with pytest.raises(NotApplicableError, match=cause):
            cls.generating_function(method="templates")
    for cause, asked in (
        ("statistic or filter 'peaks'", {"by": "peaks"}),
        ("'cycles' only for involutions", {"by": "cycles"}),
        ("'descents' not for involutions", {"by": "descents", "involutions": True}),
    ):
        with pytest.raises(NotApplicableError, match=cause):
            Av("132").generating_function(method="templates", **asked)
