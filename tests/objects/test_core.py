import pickle
import random
from itertools import islice

import oracle
import pytest
from tiers import slow

from permheap.heaps import factors, paths
from permheap.heaps.seams import Matcher
from permheap.objects import clusters, diamonds, words
from permheap.objects.heap import Heap, commutativity_classes
from permheap.objects.perm import Perm
from permheap.perms import oneline, statistics
from permheap.perms.families import Family
from permheap.runtime.errors import InputError, NotApplicableError

UP_TO_6 = oracle.perms_up_to(6)
MC = [w for n in range(8) for w in oracle.members(oracle.BASES["mc"], n)]
FC = [w for n in range(9) for w in oracle.members(oracle.BASES["fc"], n)]


def random_path(rng, n, ceiling=99):
    letters, height = [], 0
    for left in range(n - 1, -1, -1):
        options = [
            c for c in paths.next_letters(height) if height + paths.RISE[c] <= min(left, ceiling)
        ]
        letters.append(rng.choice(options))
        height += paths.RISE[letters[-1]]
    return "".join(letters)


def check_occurrence(w, found):
    assert found.u * found.shifted * found.v == w
    assert sum(p.inversions() for p in (found.u, found.pattern, found.v)) == w.inversions()


def test_equality_is_mathematical():
    same = [Perm("s1 s2 s1"), Perm("s2 s1 s2"), Perm("321"), pickle.loads(pickle.dumps(Perm(321)))]
    assert len(set(same)) == 1
    assert Perm.from_word([1, 2]) == Perm([2, 3, 1]) == Perm("21") * Perm("132")
    assert Perm("21") + Perm("1") + Perm("231") == Perm("213564")
    assert Perm("312") in Perm("3124") and "231" not in Perm("3124")


@pytest.mark.parametrize("family", Family)
def test_families_name_a_true_obstruction(family):
    for w in oracle.perms_up_to(7):
        places = family.obstruction(w)
        assert (places is None) == oracle.avoids(w, oracle.BASES[family])
        if places:
            assert oracle.flatten([w[i - 1] for i in places]) in oracle.BASES[family]


def test_one_line_containment():
    rng = random.Random(1)
    pairs = [(w, p) for w in UP_TO_6 for p in oracle.perms_up_to(4)]
    for _ in range(60):
        pairs.append((paths.decode(random_path(rng, 36, 2)), oracle.random_perm(rng, 3)))
    for w, p in pairs:
        places = Perm(w).occurrence(p)
        assert (places is not None) == oracle.contains(w, p)
        assert places is None or oracle.flatten([w[i - 1] for i in places]) == p


@pytest.mark.parametrize("step", [3, slow(1)])
def test_heap_containment_of_any_two_permutations(step):
    rng = random.Random(2)
    pairs = [(w, h) for w in UP_TO_6[::step] for h in oracle.perms_up_to(4)]
    pairs += [
        (oracle.random_perm(rng, 7), oracle.random_perm(rng, rng.choice([5, 6]))) for _ in range(40)
    ]
    for w, h in pairs:
        found = Perm(w).heap_occurrence(h)
        assert (found is not None) == oracle.heap_contains(w, h), (w, h)
        if found:
            check_occurrence(Perm(w), found)


def test_size_and_rigidity_of_heap_patterns():
    assert not Perm("21").heap_contains("213") and not Perm("132").heap_contains("213")
    assert not Perm("2341").heap_contains("s1 s3") and not Perm("21354").heap_contains("s1 s3")


def test_seams_agree_with_search():
    rng = random.Random(3)
    for h in [w for w in MC if 0 < len(w) <= 5] + rng.sample(MC, 60):
        matcher = Matcher(paths.encode(h))
        for _ in range(30):
            path = random_path(rng, rng.randrange(1, 12))
            found = matcher.first_end(path) is not None
            assert found == (factors._search(paths.decode(path), h) is not None), (path, h)


def test_occurrences_in_long_permutations():
    rng = random.Random(4)
    hits = 0
    for h in rng.sample(MC, 120):
        w = clusters.from_path(random_path(rng, 60, rng.choice([2, 3, 9])))
        found = w.heap_occurrence(h)
        assert (found is None) == (factors._search(w, h) is None)
        if found:
            hits += 1
            check_occurrence(w, found)
    assert 20 < hits < 120


def test_statistics():
    for w in UP_TO_6:
        for name in ("inversions", "descents", "excedances", "321s"):
            assert statistics.named(name).measure(w) == oracle.STATISTICS[name](w)
    w = oracle.random_perm(random.Random(5), 3100)
    assert oneline.larger_before(w) == [sum(u > v for u in w[:i]) for i, v in enumerate(w)]


def test_reduced_words():
    for w in UP_TO_6:
        expected = sorted(oracle.reduced_words(w))
        assert words.count_reduced_words(w) == len(expected)
        assert words.reduced_word(w) == expected[0]
        assert list(islice(words.reduced_words(w), 200)) == expected[:200]
        assert Perm(w).support() == tuple(sorted(set(expected[0])))
    assert words.count_reduced_words("4321") == 16
    assert (
        words.count_reduced_words("46718235") == len(list(words.reduced_words("46718235"))) == 24024
    )


def test_commutativity_classes():
    for w in UP_TO_6:
        if oracle.inversions(w) > 10:
            continue
        left = set(oracle.reduced_words(w))
        for heap in commutativity_classes(w):
            found = oracle.commutation_class(heap.word)
            assert found <= left
            left -= found
        assert not left
    assert sum(1 for _ in commutativity_classes("654321")) == 908  # OEIS A006245


def test_heaps_as_posets_and_points():
    for w in UP_TO_6:
        for heap in islice(commutativity_classes(w), 3):
            word, n = heap.word, len(heap)
            less = {(a, b) for b in range(n) for a in range(b) if abs(word[a] - word[b]) <= 1}
            for m in range(n):
                less |= {(a, b) for a in range(m) for b in range(m, n) if {(a, m), (m, b)} <= less}
            assert less == {(a, b) for a in range(n) for b in heap.above(a) if a != b}
            assert set(heap.covers) == {
                (a, b) for a, b in less if not any({(a, m), (m, b)} <= less for m in range(n))
            }
            assert all(heap.points[a][1] < heap.points[b][1] for a, b in less)
            assert len({(x + y) % 2 for x, y in heap.points}) <= 1
            commutative = all(pair.distinct for pair in heap.minimal_pairs())
            assert commutative == (oracle.count_321(w) == 0)
            if commutative:
                assert all(heap.points[b][1] - heap.points[a][1] == 1 for a, b in heap.covers)


def test_paths_contracted_expressions_and_projection():
    for w in MC:
        assert clusters.from_path(clusters.to_path(w)) == w
        parts = clusters.contracted_expression(w)
        word = [i for part in parts for i in part]
        assert oracle.product(word, len(w)) == w and len(word) == oracle.inversions(w)
        assert sum(len(c) // 2 for c in parts[1::2]) == oracle.count_321(w)
        assert sorted((min(c), max(c)) for c in parts[1::2]) == clusters.braid_clusters(w)
        projection = clusters.project(w)
        assert projection.glue() == w
        assert all(oracle.count_321(piece) == 0 for piece in projection.pieces)
        assert len(projection.pieces) == oracle.count_clusters(w) + 1


def test_diamond_reduction_deletes_first_occurrences():
    for w in FC:
        word = words.reduced_word(w)
        thick = len(w) > 3 and oracle.full_support(w)
        if not (thick and all(word.count(i) > 1 for i in range(2, len(w) - 1))):
            with pytest.raises(NotApplicableError):
                diamonds.diamond_reduction(w)
            continue
        rest = [i - 1 for at, i in enumerate(word) if i in word[:at]]
        assert diamonds.diamond_reduction(w) == oracle.product(rest, len(w) - 2)
        assert diamonds.diamond_expansion(diamonds.diamond_reduction(w)) == w


def test_column_assignment_holds_the_thick_columns():
    for w in FC:
        word = words.reduced_word(w)
        inside = {i for p, q in diamonds.column_assignment(w)[1::2] for i in range(p + 1, q)}
        assert inside == {i for i in word if word.count(i) > 1}


def test_large_permutations_need_no_recursion():
    w = clusters.from_path("(" * 5000 + ")" * 4999 + "*" * 10000 + ")")
    assert w.is_maximally_clustered() and not w.is_freely_braided()
    assert clusters.project(w).glue() == w
    check_occurrence(w, w.heap_occurrence("hexagon"))
    check_occurrence(w, w.heap_occurrence("52341"))
    with pytest.raises(InputError, match="25,020,000 letters"):
        Heap(w)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: clusters.to_path("15423"), "4312 at positions 2, 3, 4, 5"),
        (lambda: clusters.from_path("((*))"), "letter 3"),
        (lambda: clusters.from_path("(("), "ends at height 2"),
        (lambda: clusters.glue(["213", "21"]), "no entry"),
        (lambda: clusters.glue(["21", "21", "21"]), "two columns"),
        (lambda: clusters.glue([]), "at least one piece"),
        (lambda: diamonds.diamond_expansion("2143"), "full support"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
