import math
import random
from collections import Counter
from functools import cache

import oracle
import pytest
from tiers import slow

import permheap
from permheap import (
    Av,
    Mask,
    NotApplicableError,
    Perm,
    bruhat_le,
    kl,
    kl_basis,
    lower_interval,
    masks,
    reduced_word,
)


@cache
def basis_element(w):
    """q^(l/2) C'_w as a Counter of (x, power of q), straight from Kazhdan and Lusztig."""
    if not oracle.descents(w):
        return Counter({(w, 0): 1})
    s = oracle.descents(w)[0]
    v, total = oracle.swap(w, s), Counter()
    for (x, power), c in basis_element(v).items():
        down = s in oracle.descents(x)
        total[x, power + down] += c
        total[oracle.swap(x, s), power + down] += c
        if down and oracle.inversions(v) - oracle.inversions(x) == 2 * power + 1:
            total.subtract({(y, p + power + 1): c * d for (y, p), d in basis_element(x).items()})
    return +total


def as_counter(polynomials):
    return +Counter({(p.x, i): c for p in polynomials for i, c in enumerate(p.coefficients)})


@pytest.mark.parametrize("case", oracle.cases("kl"), ids=lambda case: str(case["w"]))
def test_reference_values(case):
    found = kl(case["w"], case["x"])
    assert list(found.coefficients) == case["coefficients"]
    assert found.method == ("masks" if case["kind"].endswith("avoiding") else "recursion")
    assert kl(case["w"], case["x"], method="recursion").coefficients == found.coefficients


@pytest.mark.parametrize(("n", "step"), [*((n, 1) for n in range(6)), (6, 11), slow(6, 1)])
def test_every_pair_against_the_definition(n, step):
    for w in oracle.perms(n)[::step]:
        assert as_counter(kl_basis(w, method="recursion")) == basis_element(w)
        if oracle.avoids(w, oracle.BASES["mc"]):
            assert as_counter(kl_basis(w, method="masks")) == basis_element(w)
            assert Counter((mask.product, len(mask.defects)) for mask in masks(w)) == basis_element(
                w
            )


def test_masks_and_recursion_agree_on_larger_samples():
    rng = random.Random(24)
    for w in Av("mc hexagon").samples(11, 60, seed=rng):
        word = reduced_word(w)
        x = oracle.product([i for i in word if rng.random() < 0.3], 11)
        assert kl(w, x).coefficients == kl(w, x, method="recursion").coefficients != ()


def test_bruhat_order_and_mu():
    for w in oracle.perms_up_to(5):
        below = oracle.bruhat_below(w)
        assert list(lower_interval(w)) == sorted(below)
        assert {x for x in oracle.perms(len(w)) if bruhat_le(x, w)} == below
    for w in oracle.perms(4):
        for x in oracle.perms(4):
            half, odd = divmod(oracle.inversions(w) - oracle.inversions(x), 2)
            assert kl(w, x).mu == odd * basis_element(w)[x, half]
            assert bool(kl(w, x).coefficients) == (x in oracle.bruhat_below(w))


def test_named_values_and_padding():
    assert kl("46718235").coefficients == (1, 7, 17, 18, 7, 1)
    assert kl("45312").coefficients == (1, 0, 1)
    assert kl([]).coefficients == kl("1").coefficients == kl("e", "123").coefficients == (1,)
    assert kl("3412", "132").coefficients == (1, 1) and kl("21", "132").coefficients == ()
    n = 120
    assert kl([n, *range(2, n), 1]).coefficients == tuple(math.comb(n - 3, k) for k in range(n - 2))
    mixed = kl([*Perm("45312"), 45, *range(7, 45), 6])
    assert mixed.method == "recursion" and sum(mixed.coefficients) == 2 * 2**37


def test_the_mask_formula_stays_in_its_class():
    for w, cause in (("46718235", "hexagon"), ("4321", "not maximally clustered")):
        with pytest.raises(NotApplicableError, match=cause):
            masks(w)
        with pytest.raises(NotApplicableError, match=cause):
            kl(w, method="masks")
    assert next(masks([*range(4, 61), 1, 2, 3])).product == Perm.identity(60)
    assert Mask.on_word([1, 2, 1], [1, 0, 1]).product == Perm("123")


def test_the_recursion_looks_at_the_limits_on_its_way_down():
    w = permheap.from_path("(((" + "UD" * 150 + ")))")
    with pytest.raises(permheap.LimitError), permheap.limits(time=0.2):
        permheap.kl(w)
