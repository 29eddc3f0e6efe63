import ctypes
import math
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import oracle
import pytest
from counters import finished, plain, random_basis
from tiers import slow

from permheap import Av, InputError, LimitError, Perm, basis_of, guess, limits
from permheap.engines.insertion.counter import stems
from permheap.engines.insertion.counter.census import Census
from permheap.engines.insertion.counter.packed import PackedCounter
from permheap.engines.insertion.counter.packings import packing_of
from permheap.engines.insertion.encoding import regular
from permheap.engines.insertion.encoding.directions import DIRECTIONS
from permheap.engines.insertion.encoding.states import Encoding
from permheap.engines.insertion.kernel import native
from permheap.perms import criteria
from permheap.perms.patterns import minimal
from permheap.runtime.machine import resident_memory
from permheap.runtime.native import Recipe, load, store, stored
from permheap.runtime.work import OutOfWork, allowance


def packed(basis, n, final=True):
    return finished(PackedCounter(packing_of("intervals", basis), n if final else None), n)


@pytest.mark.parametrize("case", oracle.cases("classes"), ids=lambda case: " ".join(case["basis"]))
def test_published_terms(case):
    cls, terms = Av(case["basis"]), case["terms"]
    n = 15 if len(case["basis"][0]) == 5 else min(len(terms) - 1, 22)
    assert cls.terms(n, method="insertion") == terms[: n + 1]
    if cls.as_heap_class() or criteria.regular_axis(cls.basis):
        gf = cls.generating_function(n=len(terms) - 1)
        assert gf.status == "proved" and list(gf.terms) == terms


def test_python_counter_against_the_definition():
    rng = random.Random(15)
    for _ in range(60):
        basis = random_basis(rng, [1, 2, 3, 3, 4, 4, 4, 5, 5])
        assert plain(basis, 7) == oracle.counts(basis, 7)


@pytest.mark.parametrize("trials", [20, slow(70)])
def test_kernel_against_the_python_counter(trials):
    rng = random.Random(16)
    for _ in range(trials):
        basis = random_basis(rng, [2, 3, 4, 4, 4, 5, 5, 6, 7, 8])
        expected = plain(basis, 9)
        assert packed(basis, 9).terms == packed(basis, 9, final=False).terms == expected, basis


@pytest.mark.parametrize("n", [7, slow(8)])
@pytest.mark.slow
def test_kernel_with_many_patterns(n):
    basis = minimal(random.Random(17).sample(oracle.perms(6), 300))
    assert stems.Stems(basis).count > 256
    assert packed(basis, n).terms == oracle.counts(basis, n) == Av(basis).terms(n)


@pytest.mark.parametrize("size", [9, 16, slow(17), slow(18)])
def test_kernel_with_a_long_increasing_pattern(size):
    # Av(132, 12...k) is counted by Dyck paths of height below k (Chow and West).
    rows, expected = [1] + [0] * size, []
    for step in range(61):
        expected += [rows[0]] * (step % 2 == 0)
        rows = [(h and rows[h - 1]) + rows[h + 1] for h in range(size)] + [0]
    assert packed([(1, 3, 2), tuple(range(1, size + 1))], 30).terms == expected


@pytest.mark.parametrize("others", [[], slow([tuple(range(1, 18))])])
def test_kernel_with_long_patterns(others):
    counts = packed([(2, 4, 1, 3, 9, 5, 7, 6, 8), *others], 10).terms
    assert counts[9:] == [math.factorial(9) - 1, math.factorial(10) - 82]


@pytest.mark.parametrize(("n", "m"), [(270, 70), slow(420, 120)])
def test_kernel_with_hundreds_of_slots(n, m):
    assert packed([(3, 2, 1)], n).terms[n] == math.comb(2 * n, n) // (n + 1)
    assert packed(Av("mc").basis, m).terms == Av("mc").terms(m)


def test_threads_and_directions_change_nothing():
    runs = []
    for threads in (1, 2, 5):
        with limits(threads=threads):
            counter = packed([(1, 3, 2, 4, 5), (4, 2, 3, 1)], 17)
        runs.append((counter.terms, counter.work, counter.builder.states))
    assert runs[0] == runs[1] == runs[2]
    assert len({tuple(Av("1342").iter_terms(14, direction=d)) for d in DIRECTIONS}) == 1


def test_the_race_finds_the_cheap_direction():
    census = Census([(3, 2, 4, 1), (4, 3, 2, 1)], 40)
    assert list(census.stream())[27] == 94889671255981134
    assert census.race.direction == "complement" and "identity" not in census.race.runners


def test_without_the_kernel(monkeypatch):
    monkeypatch.setattr(native, "load", lambda width: None)
    monkeypatch.setattr(native, "loaded", {})
    assert Av("1234").count(20) == 162958355218089


def test_a_small_job_loads_no_heavy_library():
    code = "from permheap.cli import main; import sys; main('count 1324 -n 10'.split());"
    code += "assert not {'numba', 'llvmlite', 'numpy', 'flint', 'rich'} & set(sys.modules)"
    assert (
        b"591950"
        in subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout
    )


def test_a_loaded_kernel_is_used_from_the_start():
    assert native.load(8)
    assert isinstance(Census([(1, 3, 2, 4)], 5).race.leader, PackedCounter)


@pytest.mark.parametrize(
    ("site", "warning"),
    [
        ("import sys; sys.modules['numba'] = None", "numba"),
        (
            "import llvmlite.binding as b\ndef no(): raise OSError('no executable memory')\n"
            "b.check_jit_execution = no",
            "no executable memory",
        ),
    ],
)
def test_the_absence_of_the_kernel_is_said_once(site, warning, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(site)
    env = {**os.environ, "PYTHONPATH": str(tmp_path), "PERMHEAP_CACHE": str(tmp_path)}
    command = [sys.executable, "-m", "permheap", "count", "1234", "-n", "20", "--checkpoint", "c"]
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.endswith(" 162958355218089\n")
    assert done.stderr.count("\n") == 1 and "cannot be built" in done.stderr
    assert warning in done.stderr


@pytest.mark.slow
def test_the_counting_kernel_is_built_from_a_cold_cache(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("print('hello')")
    env = {**os.environ, "PYTHONPATH": str(tmp_path), "PERMHEAP_CACHE": str(tmp_path)}
    command = [sys.executable, "-m", "permheap", "count", "1234", "-n", "20", "--checkpoint", "c"]
    done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.endswith(" 162958355218089\n")
    assert not done.stderr and list(tmp_path.glob("kernel-*.o"))


@pytest.mark.slow
def test_a_processor_without_pext_counts_the_same(tmp_path):
    env = {**os.environ, "PERMHEAP_GENERIC_CPU": "1", "PERMHEAP_CACHE": str(tmp_path)}
    command = [sys.executable, "-m", "permheap", "count", "1324", "-n22", "--method=insertion"]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.stdout.endswith(" 12015325816028313\n") and not done.stderr
    assert len(list(tmp_path.glob("kernel-*.o"))) == 2  # so the kernel for atoms ran


def test_a_kernel_is_built_and_kept_whatever_its_compiler_prints(tmp_path, monkeypatch):
    (tmp_path / "tiny.py").write_text(
        "from permheap.runtime import compiler; print('hello')\n"
        "compiler.main('int64(int64)', {'next': compiler.jit(lambda n: n + 1)})"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PERMHEAP_CACHE", str(tmp_path))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    with limits(memory=resident_memory() + (50 << 20)), pytest.warns(match="needs a memory limit"):
        assert load(Recipe("tiny", "tiny", [tmp_path / "tiny.py"])) is None
    library = load(Recipe("tiny", "tiny", [tmp_path / "tiny.py"]))
    assert ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(library.address("next"))(41) == 42
    assert list(tmp_path.glob("kernel-*.o"))


def test_a_damaged_or_unwritable_cache_is_survived(tmp_path):
    cached = tmp_path / "kernel.o"
    store(str(cached), b"code")
    assert stored(str(cached)) == b"code"
    cached.write_bytes(b"x" + cached.read_bytes())
    assert stored(str(cached)) is None
    store(str(cached / "below a file"), b"code")
    assert stored(str(cached / "below a file")) is None


def test_the_regularity_criterion_matches_the_graph():
    rng = random.Random(18)
    for _ in range(40):
        basis = random_basis(rng, [3, 3, 4])
        try:
            with allowance(100_000):
                closed = bool(regular.close({"identity": Encoding(basis)}))
        except OutOfWork:
            closed = False
        assert closed == criteria.is_regular(basis), basis
        gf = Av(basis).generating_function(method="insertion", n=25)
        assert (gf.status == "proved") == bool(criteria.regular_axis(basis))
        assert list(gf.terms) == packed(basis, 25).terms


@pytest.mark.parametrize(
    ("basis", "kind"),
    [
        ("2413 3142", "algebraic"),
        ("3412 4231", "algebraic"),
        ("1342", "algebraic"),
        ("4231 4312 4321", "algebraic"),
        ("321 2143", "rational"),
        ("1234", "d-finite"),
        ("1324", None),
        ("1234 1324", None),
        ("4123 4231", None),
    ],
)
@pytest.mark.parametrize(
    "work", ["less", pytest.param("all", marks=[pytest.mark.slow, pytest.mark.full_counting])]
)
def test_guesses(basis, kind, work):
    gf = Av(basis).generating_function(method="insertion")
    assert (gf.kind, gf.status) == (kind, "guessed" if kind else "unknown")
    terms = next(c["terms"] for c in oracle.cases("classes") if c["basis"] == basis.split())
    assert list(gf.terms[: len(terms)]) == terms[: len(gf.terms)] and len(gf.terms) >= 20
    if kind:
        assert gf.spare_terms >= 10 and gf.expand(len(terms) - 1) == terms
    else:
        assert gf.growth_rate is None and float(gf.growth_interval[1]) > 4


def test_a_class_that_looks_catalan_is_not_guessed_to_be():
    cls = Av("321", [2, 1, *range(3, 15), 16, 15])
    assert guess(cls.terms(15)).kind == "algebraic"  # these terms are the Catalan numbers
    for n in (15, 19):
        assert cls.generating_function(n=n, method="insertion").status == "unknown"


def test_degenerate_finite_and_polynomial_classes():
    assert Av().terms(5) == Av("Av()").terms(5, method="insertion") == [1, 1, 2, 6, 24, 120]
    for method in ("auto", "insertion", "brute-force", "automaton"):
        assert Av("1").terms(3, method=method) == [1, 0, 0, 0]
    assert Av("1324").terms(0) == [1] and Av("1324").count(0) == 1
    assert Av("123 321").generating_function().polynomial == ((), 5)
    coefficients, start = Av("132 321").generating_function().polynomial
    assert ([str(c) for c in coefficients], start) == (["1", "-1/2", "1/2"], 0)
    assert Av("132 321").count(10**6) == math.comb(10**6, 2) + 1


def test_limits_keep_the_terms():
    with pytest.raises(LimitError, match="memory") as stop, limits(memory="1K"):
        Av("1324").terms(40)
    with pytest.raises(LimitError, match="time") as stop, limits(time=0.5):
        Av("1324").terms(60)
    assert stop.value.partial[:2] == [1, 1]


def test_a_checkpoint_resumes_from_any_stratum(tmp_path):
    path, cls = tmp_path / "count", Av("1342 25314")
    expected = cls.terms(17)
    for stop_after in range(3, 400, 7):
        calls = iter(range(stop_after, -1, -1))

        def interrupt(message, calls=calls):
            if not next(calls):
                raise KeyboardInterrupt

        try:
            with limits(progress=interrupt, threads=stop_after % 3 + 1):
                assert (
                    list(cls.iter_terms(16, checkpoint=path, direction="inverse")) == expected[:17]
                )
            break
        except KeyboardInterrupt:
            continue
    assert stop_after > 20
    assert list(cls.iter_terms(17, checkpoint=path)) == expected
    assert list(cls.iter_terms(5, checkpoint=path)) == expected[:6]
    assert [p.name for p in tmp_path.iterdir()] == ["count"]


def test_a_format_1_checkpoint_opens(tmp_path):
    path = shutil.copy(Path(__file__).parents[2] / "data" / "checkpoint-format-1.bin", tmp_path)
    sizes = []
    with limits(progress=sizes.append):
        assert list(Av("25314").iter_terms(14, checkpoint=path))[-1] == 14584260700
    assert "counting size 12" in sizes and not any("size 11" in line for line in sizes)


def test_a_wrong_checkpoint_is_refused_and_untouched(tmp_path):
    path = tmp_path / "count"
    list(Av("1324").iter_terms(12, checkpoint=path))
    good = path.read_bytes()
    for data, cls, cause in [
        (good, "1342", "another class"),
        (good[:-9], "1324", "damaged"),
        (good[:-20] + b"\x7f" + good[-19:], "1324", "damaged"),
        (good.replace(b'"format": 1', b'"format": 3'), "1324", "newer"),
        (b"my thesis", "1324", "not a permheap checkpoint"),
    ]:
        path.write_bytes(data)
        with pytest.raises(InputError, match=cause):
            list(Av(cls).iter_terms(13, checkpoint=path))
        assert path.read_bytes() == data


def test_symmetries_and_subclasses():
    images = Av("1342").symmetries()
    assert len(set(images.values())) == 8 and images["inverse"] == Av("1423")
    assert len({tuple(c.terms(8)) for c in Av("mc", heaps="23514").symmetries().values()}) == 1
    rng = random.Random(19)
    for _ in range(60):
        a, b = (
            (random_basis(rng, [3, 4]), [oracle.random_perm(rng, 4)][: rng.randrange(2)])
            for _ in "ab"
        )
        inner, outer = Av(a[0], heaps=a[1]), Av(b[0], heaps=b[1])
        assert inner & outer <= outer
        if (witness := inner.subclass_witness(outer)) is None:
            assert set(oracle.members(a[0], 6, a[1])) <= set(oracle.members(b[0], 6, b[1]))
        else:
            assert witness in inner and witness not in outer
    assert Av("mc", heaps="351624").subclass_witness(Av("351624")) is not None


def test_basis_of_a_property():
    found = basis_of(lambda w: w in Av("smooth"), 6)
    assert found.closed and found.basis == (Perm("3412"), Perm("4231"))
    found = basis_of(lambda w: w == w.inverse(), 5)
    assert found.basis == (Perm("231"), Perm("312")) and not found.closed
    assert found.witness == found.witness.inverse() and found.witness.contains(
        found.witness_pattern
    )
