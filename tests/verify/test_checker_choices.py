"""The checker's steps are right for every choice that a certificate may make, not just ours."""

import random
from collections import Counter
from itertools import product
from math import comb

import coxeter_oracle
import oracle
import pytest
from forging import Specifier, few
from tiers import slow

from permheap import Av
from permheap.series.systems.expansion import Expansion
from permheap.verify.certificate import check
from permheap.verify.models import Graph
from permheap.verify.routes.coxeter.diagram import Tree
from permheap.verify.routes.spine.cells import FAR, NEITHER, Residual
from permheap.verify.routes.spine.settling import settled
from permheap.verify.routes.spine.states import Unread
from permheap.verify.routes.spine.steps import Reader
from permheap.verify.series import read_claim
from permheap.verify.shared import faults
from permheap.verify.walks import check_walks


def random_walks(family, patterns, window, rng, n):
    """Count by the checker's steps, reading any forest that it allows, with any threshold."""
    reader = Reader(family, window, faults.no_pause)
    start = Unread((), frozenset(Residual(p, (frozenset([NEITHER]),) * len(p)) for p in patterns))
    layers, counts = [Counter([start]), *(Counter() for _ in range(n + 1))], [0] * (n + 1)
    for size, layer in enumerate(layers[:-1]):
        while layer:
            state, ways = layer.popitem()
            counts[size] += ways * (not state.forests and not state.star)
            edge = window - 1 + reader.alive(state).isdisjoint(FAR)
            allowed = [i for i, forest in enumerate(state.forests) if forest.root < edge]
            chosen = allowed and [rng.choice(allowed), rng.randrange(window)]
            for raw, power in reader.steps(state, chosen):
                if size + power <= n and (case := settled(reader, raw)):
                    layers[size + power][case] += ways
    return counts


@pytest.mark.parametrize("family", ["fc", "fb", "mc"])
@pytest.mark.parametrize(("trials", "n"), [(2, 5), slow(6, 6)])
def test_trees_may_be_read_in_any_order(family, trials, n):
    rng, basis = random.Random(family), oracle.BASES[family]
    for _ in range(trials):
        patterns = rng.sample(oracle.members(basis, rng.choice([4, 5])), rng.randint(1, 2))
        counted = random_walks(family, patterns, rng.choice([3, 3, 4, 6]), rng, n)
        assert counted == oracle.counts([*basis, *patterns], n), patterns


@pytest.mark.parametrize("required", [True, False])
@pytest.mark.parametrize("trials", [2, slow(12)])
def test_any_entry_may_be_placed(required, trials):
    rng = random.Random(required)

    def any_placement(specifier, name):
        colours = range(len(name[1]))
        among = rng.sample(colours, rng.randint(1, len(colours)))
        return specifier.placement(name[0], among, rng.randrange(2), rng.randrange(2))

    for _ in range(trials):
        basis = ["123", "321", oracle.random_perm(rng, 4)]
        specifier = Specifier(basis, required)
        forged = specifier.certificate(specifier.system(any_placement))
        assert list(check(forged).terms) == Av(basis).terms(9, method="brute-force")


@pytest.mark.parametrize(("segments", "most"), [((1, 2), 2), ((2, 2), 2), slow((3, 2), 3)])
def test_the_weights_of_a_placement_against_the_fillings(segments, most):
    """Two increasing runs, of sizes a and b, mix in C(a + b, a)^2 ways."""
    specifier = Specifier("12 21", required=True)
    specifier.weighting(specifier.number(few(2, most)), segments)
    expected = [0] * 7
    for a, b in product(range(1, most + 1), repeat=2):
        weight = comb(a - 1, segments[0] - 1) * comb(b - 1, segments[1] - 1)
        expected[a + b] += comb(a + b, a) ** 2 * weight
    assert Expansion(specifier.system()).column(1, 6) == expected


@pytest.mark.parametrize("length", [20, 70, 199])
def test_a_walk_that_ends_late_is_not_missed(length):
    """All 200 vertices differ, but the walks that end span fewer dimensions if they are short."""
    path = [Counter([v + 1]) for v in range(length)] + [Counter()]
    others = [Counter({length: v}) for v in range(length + 1, 200)]
    graph = Graph(path + others, [int(v == length) for v in range(200)])
    true, zero = ({"numerator": top, "denominator": [1]} for top in ([0] * length + [1], []))
    check_walks(read_claim(true, faults.no_pause), graph, faults.no_pause)
    with pytest.raises(faults.Invalid, match="does not count"):
        check_walks(read_claim(zero, faults.no_pause), graph, faults.no_pause)


@pytest.mark.parametrize("kind", "BDEFH")
def test_reduced_and_commutative_words_against_the_definition(kind):
    rng, tree = random.Random(kind), Tree(kind, 5)
    for _ in range(150):
        word = tuple(rng.choices(range(rng.randint(2, 5)), k=rng.randint(1, 8)))
        words = coxeter_oracle.reduced_words(kind, word)
        assert tree.is_reduced(word) == bool(words), word
        if words:
            assert tree.is_commutative(word) == coxeter_oracle.is_commutative(kind, word), word
