"""Av(12...k) and its involutions: series, certificates, growth and samples."""

import math
import random
from collections import Counter
from fractions import Fraction

import oracle
import pytest
from tiers import mostly_slow

import permheap
from permheap import Av, NotApplicableError, Perm
from permheap.engines.monotone import sampling
from permheap.perms import tableaux
from permheap.perms.patterns import longest_increasing
from permheap.series import bessel
from permheap.series.partitions import Partitions


def rising(k):
    return Av(list(range(1, k + 1)))


def shapes(n, rows, widest=None):
    if not n:
        yield ()
    for first in range(1, min(n, widest or n) + 1) if rows else ():
        yield from ((first, *rest) for rest in shapes(n - first, rows - 1, first))


def hook_count(shape):
    hooks = (
        length - j + sum(later > j for later in shape[i + 1 :])
        for i, length in enumerate(shape)
        for j in range(length)
    )
    return math.factorial(sum(shape)) // math.prod(hooks)


def is_uniform(drawn, weights):
    """Pearson's statistic, with rare values pooled, within four standard deviations."""
    scale, seen, expected = len(drawn) / sum(weights.values()), Counter(), Counter()
    cells = {key: key if weight * scale >= 5 else "rare" for key, weight in weights.items()}
    seen.update(cells[key] for key in drawn)
    for key, weight in weights.items():
        expected[cells[key]] += weight * scale
    statistic = sum((seen[cell] - mean) ** 2 / max(mean, 5) for cell, mean in expected.items())
    return abs(statistic - len(expected) + 1) < 4 * math.sqrt(2 * len(expected))


@pytest.mark.parametrize("case", oracle.famous("monotone"))
def test_published_values(case):
    cls = Av(case["basis"]).where(involutions=case["involutions"])
    gf = cls.generating_function(n=len(case["terms"]) - 1)
    assert (gf.status, gf.method, list(gf.terms)) == ("proved", "monotone", case["terms"])
    assert cls.terms(len(case["terms"]) - 1) == case["terms"]
    assert cls.count(case["far"]["size"]) == case["far"]["count"]
    known = case["asymptotic"]
    assert (Fraction(gf.growth_rate), gf.growth.exponent) == (known["rate"], known["exponent"])
    assert float(gf.growth.constant) == pytest.approx(known["constant"], rel=1e-10)
    verdict = permheap.verify(gf)
    assert verdict and verdict.cites == gf.cites and gf.cites[0].startswith("Gessel")
    assert list(verdict.terms) == case["terms"][:10] and gf.growth_interval is None


@pytest.mark.parametrize("involutions", [False, True])
@pytest.mark.parametrize("k", mostly_slow(range(2, 17), [2, 3, 4, 7, 13]))
def test_the_recurrence_and_the_determinant_against_hook_lengths(k, involutions):
    power = 1 if involutions else 2
    true = [sum(hook_count(s) ** power for s in shapes(n, k - 1)) for n in range(25)]
    gf = rising(k).generating_function(method="monotone", involutions=involutions, n=24)
    assert list(gf.terms) == true == list(bessel.terms(k - 1, involutions, 24))
    assert permheap.verify(gf)
    assert (gf.kind == "d-finite") == (k > (4 if involutions else 3))


def test_the_leading_term_follows_the_index():
    by_size, by_rank = (Av("1234").generating_function(by_rank=flag) for flag in (False, True))
    assert float(by_rank.growth.constant) == pytest.approx(9 * float(by_size.growth.constant))
    assert by_size.from_index(2).growth == by_size.growth


def test_a_long_pattern_is_counted_without_its_recurrence():
    assert rising(40).count(41) == math.factorial(41) - 40**2 - 1


def test_nothing_else_is_taken_for_monotone():
    with pytest.raises(NotApplicableError, match="no link leads"):
        Av("1324").terms(9, method="monotone")
    assert Av("1234").generating_function(connected=True, n=8, search=0).status != "proved"
    assert Av("1234").iter_rows(6, "descents").method == "insertion"


@pytest.mark.parametrize("pairs", [False, True])
@pytest.mark.parametrize(("rows", "n"), [(1, 5), (2, 9), (3, 8), (4, 7), (5, 6)])
def test_the_law_of_a_shape(rows, n, pairs):
    rng, partitions = random.Random(rows), Partitions(rows, n, pairs=pairs)
    drawn = [tuple(filter(None, partitions.draw(rng))) for _ in range(600)]
    assert is_uniform(drawn, {s: hook_count(s) ** (1 + pairs) for s in shapes(n, rows)})


@pytest.mark.parametrize("way", [sampling._by_tableaux, sampling._by_rejection])
@pytest.mark.parametrize(("involutions", "n"), [(False, 5), (True, 7)])
def test_samples_are_uniform(way, involutions, n):
    members = [
        w for w in oracle.members(((1, 2, 3, 4),), n) if oracle.inverse(w) == w or not involutions
    ]
    drawn = way(3, involutions, n, random.Random(2))
    assert is_uniform([next(drawn) for _ in range(12 * len(members))], dict.fromkeys(members, 1))


def test_a_random_tableau_is_uniform():
    rng = random.Random(3)
    drawn = [str(tableaux.random_tableau([3, 2, 1], rng)) for _ in range(800)]
    assert len(set(drawn)) == 16 and is_uniform(drawn, dict.fromkeys(drawn, 1))


@pytest.mark.parametrize("involutions", [False, True])
def test_a_large_sample(involutions):
    cls = rising(10).where(involutions=involutions)
    w = cls.sample(1000, seed=1)
    assert len(w) == 1000 and longest_increasing(w) == 9 and w == cls.sample(1000, seed=1)
    assert (w == Perm(oracle.inverse(w))) == involutions
