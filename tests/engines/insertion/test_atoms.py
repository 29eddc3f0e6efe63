"""Sets of atoms: the readable states, the kernel, and the choice to use them."""

import json
import math
import random
import shutil
from collections import Counter, defaultdict
from pathlib import Path

import oracle
import pytest
from counters import finished, plain, random_basis, record

from permheap import Av, limits
from permheap.engines.insertion.counter import census as counting
from permheap.engines.insertion.counter.census import Census
from permheap.engines.insertion.counter.packed import PackedCounter
from permheap.engines.insertion.counter.packings import packing_of
from permheap.engines.insertion.encoding import atoms
from permheap.engines.insertion.encoding.states import SIDES, Move
from permheap.engines.insertion.kernel import layout, native
from permheap.perms.oneline import reverse
from permheap.perms.patterns import minimal


def readable_strata(basis, n):
    """Return the states of each (level, slots), with their counts."""
    strata = defaultdict(Counter, {(1, 1): Counter([atoms.start(basis, n - 1)])})
    for level in range(1, n + 1):
        for slots in range(level, 0, -1):
            for state, count in strata[level, slots].items():
                for growth, sides in enumerate(SIDES[: n - level + 1]):
                    for move in (Move(slot, *side) for slot in range(slots) for side in sides):
                        if child := atoms.step(basis, state, move, n - level - growth):
                            strata[level + growth, child.slots][child] += count
    return strata


def packed(basis, n, final=True):
    return finished(PackedCounter(packing_of("atoms", basis), n if final else None), n)


def counts_by_key(stratum):
    found = {}
    for block in stratum.blocks():
        at = 0
        while at < len(block) - layout.PADDING:
            end = at + (block[at] & layout.LENGTH_MASK)
            found[tuple(block[at:end])], at = block[end], end + 1
    return found


def test_the_readable_states_count_the_class_and_are_those_of_the_kernel():
    rng, n = random.Random(50), 8
    bases = [[(2, 5, 3, 1, 4)], [(4, 3, 1, 5, 2)], [(1, 3, 2)], [(2, 1), (1, 2, 3, 4)]]
    for basis in bases + [random_basis(rng, [3, 4, 4, 5, 5, 6]) for _ in range(6)]:
        strata = readable_strata(basis, n)
        assert [strata[size, 0].total() for size in range(1, 8)] == oracle.counts(basis, 7)[1:]
        packing = packing_of("atoms", basis)
        packing.folds = False
        counter = PackedCounter(packing, n, keep=True)
        counter._next_pruning = None
        finished(counter, n)
        for (level, slots), stratum in counter.strata.items():
            space = packing.space(slots, n - level)
            expected = {tuple(space.key(s.atoms)): c for s, c in strata[level, slots].items()}
            assert counts_by_key(stratum) == expected, (basis, level, slots)


def test_the_kernel_against_the_python_counter():
    rng = random.Random(51)
    for trial in range(21):
        basis = random_basis(rng, [2, 3, 4, 4, 4, 5, 5, 5, 6, 6])
        if trial % 3 == 0:
            basis = minimal([*basis, *map(reverse, basis)])
        assert packed(basis, 8).terms == packed(basis, 8, False).terms == plain(basis, 8), basis


def test_the_two_packings_agree_at_larger_sizes():
    rng = random.Random(52)
    for _ in range(5):
        basis = random_basis(rng, [4, 5, 5, 6, 7])
        intervals = finished(PackedCounter(packing_of("intervals", basis), 13), 13)
        assert packed(basis, 13).terms == intervals.terms, basis


def test_inference_and_mirror_images_save_states():
    def states(packing, n):
        counter = finished(PackedCounter(packing, None), n)
        return sum(len(counts_by_key(stratum)) for stratum in counter.strata.values())

    basis = [(1, 4, 3, 5, 2)]
    assert states(packing_of("atoms", basis), 14) < 0.6 * states(packing_of("intervals", basis), 14)
    folded, unfolded = (packing_of("atoms", [(2, 4, 1, 3), (3, 1, 4, 2)]) for _ in "ab")
    unfolded.folds = False
    assert states(folded, 14) < 0.6 * states(unfolded, 14)


def test_sizes_past_32_and_more_than_one_limb():
    assert packed([(3, 2, 1)], 40).terms[40] == math.comb(80, 40) // 41


def test_a_long_count_changes_to_atoms_and_back_if_they_grow_too_wide(monkeypatch):
    monkeypatch.setattr(counting, "_LONG_JOB", 0)
    for most, name in (63, "atoms"), (6, "intervals"):
        monkeypatch.setattr(layout, "MAX_ORDERED_SLOTS", most)
        census = Census([(2, 5, 3, 1, 4)], 16)
        assert list(census.stream()) == record("25314")[:17]
        assert census.packed.builder.packing.name == name and not census.may_change_packing
    few_states = Census([(1, 2, 3, 4)], 40)
    assert list(few_states.stream())[20] == 162958355218089 and few_states.may_change_packing


def test_a_count_keeps_its_intervals_where_atoms_are_more():
    census = Census([(2, 1, 4, 3, 6, 5)], 26)
    while census.may_change_packing:
        on_intervals = census.race.runners
        census.advance()
    assert census.race.runners is on_intervals
    assert census.terms == Av("214365").terms(len(census.terms) - 1)


def test_costs_in_python_do_not_bring_on_atoms(monkeypatch):
    monkeypatch.setattr(native, "loaded", {})  # so that the count starts in Python
    census = Census([(1, 2, 3, 4, 5, 6)], 29)
    assert list(census.stream())[10] == 3291590  # A047890
    assert census.packed and census.may_change_packing


def test_cheap_terms_stop_before_the_atoms_grow_too_wide(monkeypatch):
    monkeypatch.setattr(counting, "_CHEAP_TABLES", 30_000)
    census = Census([(2, 5, 3, 1, 4)], 100)
    terms = list(census.stream(10**12))
    assert len(terms) > 14 and terms == record("25314")[: len(terms)]
    assert census.packed.builder.packing.name == "atoms"


def test_the_race_looks_ahead():
    # At size 16 'inverse' is the cheaper, but it grows faster.
    census = Census([(4, 2, 3, 5, 1)], 28)
    while census.may_change_packing or len(census.race.runners) > 1:
        census.advance()
    assert census.race.direction == "inverse-complement"


def test_a_checkpoint_of_atoms_resumes_from_any_stratum(tmp_path, monkeypatch):
    monkeypatch.setattr(counting, "_LONG_JOB", 0)
    path, cls = tmp_path / "count", Av("25314")
    assert list(cls.iter_terms(15, checkpoint=path)) == record("25314")[:16]
    assert json.loads(path.read_bytes().split(b"\n")[1])["format"] == 2
    for strata in 7, 4, 1:

        def interrupt(message, strata=strata):
            assert "size 15" not in message
            if f"size 16: {strata} strata" in message:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt), limits(progress=interrupt):
            list(cls.iter_terms(17, checkpoint=path))
        assert json.loads(path.read_bytes().split(b"\n")[1])["slots"] == strata
    assert list(cls.iter_terms(17, checkpoint=path)) == record("25314")[:18]


def test_a_format_2_checkpoint_opens(tmp_path):
    path = shutil.copy(Path(__file__).parents[2] / "data" / "checkpoint-format-2.bin", tmp_path)
    sizes = []
    with limits(progress=sizes.append):
        assert list(Av("43251").iter_terms(14, checkpoint=path)) == record("43251")[:15]
    assert "counting size 12" in sizes and not any("size 11" in line for line in sizes)
