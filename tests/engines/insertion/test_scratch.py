"""Counts that outgrow their memory, and go on in a scratch folder."""

import json
import random
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from counters import finished, plain, random_basis, record, scaled

from permheap import Av, LimitError, limits
from permheap.engines.insertion.counter import builder, strata
from permheap.engines.insertion.counter.packed import PackedCounter
from permheap.engines.insertion.counter.packings import packing_of
from permheap.engines.insertion.storage import scratch

COMMAND = [sys.executable, "-m", "permheap", "count"]


@pytest.fixture
def little_room(monkeypatch):
    """Leave room for so few states that strata are built in many runs, and piles dealt again."""
    monkeypatch.setattr(scratch, "memory_left", lambda: 0)
    monkeypatch.setattr(scratch, "_LEAST_ROOM", 20_000)
    monkeypatch.setattr(scratch, "_PILES", 3)
    monkeypatch.setattr(builder, "_OUTBOX_WORDS", 128)
    monkeypatch.setattr(strata, "_BLOCK_WORDS", 100)


def test_counts_on_disk_against_the_python_counter(tmp_path, little_room):
    rng = random.Random(53)
    bases = [random_basis(rng, [4, 5, 5, 6]) for _ in range(5)] + [[(2, 4, 1, 3), (3, 1, 4, 2)]]
    for basis in bases:
        expected = [1] + [a << 50 for a in plain(basis, 9)[1:]]
        for name in "intervals", "atoms":
            counter = scaled(PackedCounter(packing_of(name, basis), 9), 50)
            disk = scratch.DiskBuilder(counter.builder.packing, scratch.Folder(tmp_path))
            disk.room, disk._words_for_strata = 800, 20
            counter.move_to(disk)
            assert finished(counter, 9).terms == expected, basis


@pytest.mark.parametrize("threads", [1, 3])
def test_a_checkpoint_of_format_1_resumes_on_disk(threads, tmp_path, little_room):
    path = shutil.copy(Path(__file__).parents[2] / "data" / "checkpoint-format-1.bin", tmp_path)
    with limits(threads=threads):
        terms = Av("25314").iter_terms(14, checkpoint=path, scratch=tmp_path)
        assert list(terms) == record("25314")[:15]
    assert list(Av("25314").iter_terms(15, checkpoint=path)) == record("25314")[:16]
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.slow
def test_a_count_goes_on_past_its_memory(tmp_path):
    Av("1324").count(22, method="insertion")  # the kernels are then compiled
    command = [*COMMAND, "52341", "-n", "19", "--memory", "125M", "--format", "json"]
    assert subprocess.run(command, capture_output=True).returncode == 3
    done = subprocess.run([*command, "--scratch", tmp_path], capture_output=True, check=True)
    assert json.loads(done.stdout)["terms"][19] == 2543698932578158
    assert not list(tmp_path.iterdir())


def test_a_full_disk_stops_with_the_terms_so_far(tmp_path, little_room):
    Av("1324").count(19)  # compiling writes larger files
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    terms = []
    try:
        resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, usual[1]))
        with pytest.raises(LimitError, match=r"scratch folder .*: File too large"):
            terms.extend(Av("25314").iter_terms(16, scratch=tmp_path))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert len(terms) > 10 and terms == record("25314")[: len(terms)]
    assert not list(tmp_path.iterdir())


def test_the_options(run, tmp_path):
    for arguments in ("1324", "-n", 12), ("1324", "--at", 12), ("mc", "-n", 30):
        ran = run("count", *arguments, "--scratch", tmp_path)
        assert ran[:2] == run("count", *arguments)[:2]
        assert ("needs no scratch" in ran.err) == ("mc" in arguments)
    count = "count", "1324", "-n", 12, "--scratch"
    run(*count, tmp_path / "missing").refused("No such file")
    run(*count, tmp_path, "--scheduler", "tcp://127.0.0.1:1").refused("a scratch folder or a")
    run(*count, tmp_path, "--by", "descents").refused("plain counts")
    run(*count, tmp_path, "--involutions").refused("plain counts")
