"""Limits hold for every command, and no stop loses work."""

import errno
import json
import os
import random
import resource
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from fractions import Fraction

import pytest

from permheap import Av, LimitError, Perm, guess, limits, run_survey
from permheap.cli.group import COMMANDS
from permheap.render import series
from permheap.runtime import budget, machine
from permheap.runtime.executors import LocalPool
from permheap.survey.store import Store
from permheap.survey.tasks import LIMIT, Outcome, Task

COMMAND = [sys.executable, "-m", "permheap"]
RANDOM = " ".join(map(str, random.Random(40).sample(range(1, 4001), 4000)))
THIN = "s1s3s5s7s9s11s13s15s17s19s21s23s25s27s29s31s33s35"
RISING = ",".join(map(str, range(1, 61)))

#: For each command, requests that no machine finishes. An item after "<" is standard input.
HUGE = {
    "gf": [
        *("mc -n 1000000", f"mc --heap {THIN}", "123456789 987654321", "Av() --by 321s -n 99"),
        RISING,
    ],
    "count": [
        *("25314 -n 60", "mc --at 100000000", "mc -n 100000 --by inversions"),
        *("12453 -n 400", "1342 --at 3000", "2143 --at 100000000", f"{RISING} -n 350"),
        *("1324 --involutions -n 99", "baxter --at 100000000", "21 -n 999 --by 123456789s"),
        *("321 --derangements -n 1000000", f"{RISING} --simple --by cycles -n 350"),
    ],
    "growth": [f"mc --heap {THIN}", "25314", f"{RISING},62,63,61"],
    "list": ["1324 -n 1000000", "Av() -n 20", "baxter -n 1000000", "1324 --involutions -n 999"],
    "sample": [
        *("Av() -n 0 --count 1e12", "mc -n 1000000", "1324 -n 5000", "2143 -n 1000000"),
        "1324 --alternating -n 5000",
    ],
    "rank": [f"1324 --of {','.join(map(str, range(1, 201)))}"],
    "unrank": ["Av() -n 1000000 --index 5", "1324 -n 1000000 --index 5"],
    "translate": [f"--heap {','.join(map(str, range(1, 401)))}"],
    "basis": [
        f"1324 --subclass-of heaps:{THIN}s400",
        f"1324 --wilf-equivalent-to 1324;heaps:{THIN}",
    ],
    "guess": ["--file - <noise"],
    "contains": [
        "- 25,24,23,22,21,20,19,18,17,16,15,14,13,12,11,10,9,8,7,6,5,4,3,2,1 --heap <many"
    ],
    "show": ["- --format json <many"],
    "draw": ["9,8,7,6,5,4,3,2,1,19,18,17,16,15,14,13,12,11,10 --class 100000 -o a.svg"],
    "kl": ["12,11,10,9,8,7,6,5,4,3,2,1 --all"],
    "survey": ["--sizes 10 -n 3"],
    "verify": ["/dev/stdin <certificate"],
}
INPUTS = {
    "certificate": json.dumps(
        {
            "format": 1,
            "class": {"basis": [], "heaps": [list(range(1, 61))]},
            "series": {},
            "proof": {"links": [{"link": "to basis", "basis": []}], "route": "automaton"},
        }
    ),
    "many": (RANDOM + "\n") * 300,
    "noise": "".join(f"{n} {f'{n * n % 9973 + 1}7' * 1000}\n" for n in range(5000)),
}


def measured(arguments, stdin, folder):
    """Return a command's status, its messages, its CPU seconds and its peak memory."""
    code = (
        "import os, sys; child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ);"
        "_, status, used = os.wait4(child, 0); seconds = used.ru_utime + used.ru_stime;"
        "print(os.waitstatus_to_exitcode(status), seconds, used.ru_maxrss, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-S", "-c", code, *COMMAND, *arguments],
        input=stdin,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        cwd=folder,
    )
    *messages, report = done.stderr.splitlines()
    status, seconds, peak = report.split()
    return int(status), messages, float(seconds), int(peak) << 10


def test_every_command_has_a_huge_request():
    assert set(HUGE) == set(COMMANDS) - {"completion"}


@pytest.mark.parametrize(
    ("name", "job"), [(n, job) for n in HUGE for job in HUGE[n]], ids=lambda v: v[:24]
)
@pytest.mark.slow
def test_a_huge_request_stops_at_its_limits(name, job, tmp_path):
    arguments, _, source = job.partition(" <")
    time = "--total-time" if name == "survey" else "--time"  # its --time is for each class
    limit = [time, "1", "--memory", "200M", "--threads", "1"]
    status, messages, seconds, peak = measured(
        [name, *arguments.split(), *limit], INPUTS.get(source, ""), tmp_path
    )
    if name != "growth" or status:  # its searches only share the time out
        assert status == 3 and "limit" in messages[-1], messages
    assert peak < 250 << 20 and seconds < 5  # CPU time, which a busy machine does not stretch


def test_a_stop_gives_the_series_and_the_terms_so_far(run, monkeypatch):
    monkeypatch.setattr(series, "_SECONDS_AFTER_A_STOP", 0.5)
    ran = run("gf", "mc", "-n", 10**6, "--time", 2, "--format", "json")
    answer = json.loads(ran.out, parse_int=str)  # megabytes of digits
    assert (ran.status, answer["status"]) == (3, "proved")
    assert int(answer["terms"][15]) == Av("mc").count(15, method="insertion")
    ran = run("gf", "mc", "--heap", THIN, "--time", 0.5, "--format", "json")
    assert (ran.status, ran.json["terms"][:7]) == (3, [1, 1, 2, 6, 21, 78, 298])


def test_many_threads_in_little_address_space():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    Av("1324").count(19)  # the compiler needs more addresses than that
    arguments = [*COMMAND, "count", "1324", "-n", "21", "--threads", "64"]
    done = subprocess.run(arguments, capture_output=True, text=True, preexec_fn=cap)
    assert (done.returncode, done.stderr) == (0, "") and "1535346218316422" in done.stdout


def test_sigterm_closes_the_output_and_saves(tmp_path):
    arguments = "count", "1324", "-n", "60", "--format", "json", "--checkpoint", tmp_path / "c"
    process = subprocess.Popen(
        [*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    out = b""
    while b"198244731603623" not in out:
        out += os.read(process.stdout.fileno(), 4096)
    process.send_signal(signal.SIGTERM)
    rest, messages = process.communicate()
    assert (process.returncode, messages) == (130, b"permheap: interrupted\n")
    assert len(header(tmp_path / "c")["terms"]) >= len(json.loads(out + rest)["terms"]) > 20


def test_closed_streams_and_an_early_ctrl_c(tmp_path):
    def shell(redirection, **env):
        line = f"{' '.join(COMMAND)} gf 012 {redirection}"
        return subprocess.run(
            line, shell=True, capture_output=True, text=True, env=os.environ | env
        )

    assert shell(">&-").stderr == "permheap: standard output is closed\n"
    assert shell("2>&-").stdout.startswith("Av(123)\n")
    (tmp_path / "click.py").write_text("raise KeyboardInterrupt")
    done = shell("", PYTHONPATH=str(tmp_path))
    assert (done.returncode, done.stderr) == (130, "permheap: interrupted\n")


def header(path):
    return json.loads(path.read_bytes().split(b"\n")[1])


def test_a_checkpoint_never_goes_backwards(tmp_path):
    path = tmp_path / "c"
    short = iter(Av("1324").iter_terms(12, checkpoint=path))
    assert [next(short) for _ in range(5)][-1] == 23
    list(Av("1324").iter_terms(20, checkpoint=path))
    assert list(short)[-1] == 25431452 and len(header(path)["terms"]) == 21


def test_a_checkpoint_that_cannot_advance_says_why(tmp_path):
    def stop(message):
        raise LimitError("stopped")

    list(Av("1324").iter_terms(18, checkpoint=tmp_path / "c"))
    with pytest.raises(LimitError, match="no further"), limits(progress=stop):
        list(Av("1324").iter_terms(25, checkpoint=tmp_path / "c"))


def test_an_early_checkpoint_does_not_fix_the_direction(tmp_path):
    cls, path = Av("3241 4321"), tmp_path / "c"
    list(cls.iter_terms(2, checkpoint=path))
    assert header(path)["racing"]
    assert list(cls.iter_terms(3, checkpoint=path, direction="identity"))[3] == 6
    path.unlink()
    list(cls.iter_terms(1, checkpoint=path))
    assert header(path)["direction"] == "identity"
    assert list(cls.iter_terms(40, checkpoint=path))[27] == 94889671255981134
    assert header(path)["direction"] == "complement"


def test_a_store_tries_again_with_more_memory_and_keeps_its_best(tmp_path):
    task = Task(Av("1324").reading, 30, True, None, 10**8)
    proved = {"status": "proved", "release": "0", "search": None}
    with closing(Store(tmp_path / "s")) as store:
        store.keep(task, Outcome(LIMIT, (1, 1), None, "stopped at the memory limit"))
        assert store.recall(task, retry=False).state == LIMIT
        assert store.recall(task._replace(memory=10**9), retry=False) is None
        store.keep(task, Outcome("done", (1,) * 31, proved))
        store.keep(task, Outcome("done", (1,), proved | {"status": "guessed"}))
        assert store.recall(task, retry=False) == Outcome("done", (1,) * 31, proved)
    run_survey(10**5, classes=["boolean"], store=tmp_path / "t", workers=1, memory="90M")
    with closing(sqlite3.connect(tmp_path / "t")) as db:
        (record,) = db.execute("SELECT record FROM results").fetchone()
    assert json.loads(record)["failure"]["memory"] == 90 << 20


def test_a_second_store_leaves_the_locks_of_the_first(tmp_path):
    code = "import sqlite3, sys; sqlite3.connect(sys.argv[1], 0).execute('BEGIN IMMEDIATE')"
    with closing(Store(tmp_path / "s")) as store, store._transaction():
        store._check_header(tmp_path / "s")
        rival = subprocess.run([sys.executable, "-c", code, tmp_path / "s"], capture_output=True)
    assert b"locked" in rival.stderr


def test_a_script_needs_no_main_guard(tmp_path):
    (tmp_path / "s.py").write_text(
        "import multiprocessing, permheap\nmultiprocessing.set_start_method('spawn')\n"
        "print(len(permheap.run_survey(7, sizes=4).groups))"
    )
    done = subprocess.run([sys.executable, tmp_path / "s.py"], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("3\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems' allocators are not asked")
def test_memory_that_was_freed_does_not_count():
    """Every 50th block is kept, so that the freed ones between them stay in the heap."""
    code = """if True:
        from permheap.runtime import budget, machine
        limit = machine.resident_memory() + (30 << 20)
        kept = [b"x" * (size << 10) for size in [64] * 1500][49::50]
        with budget.limits(memory=limit):
            budget.tick()
            print("within the limit")
            budget.reserve(40 << 20)
    """
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout == "within the limit\n"
    assert "stopped at the memory limit" in done.stderr


def test_a_passing_shortage_does_not_lower_the_limit(monkeypatch):
    machine.return_freed_memory()  # or what earlier tests freed would make room
    with budget.winding_up(), limits(memory="200G"):  # as in a new process
        with monkeypatch.context() as patch, pytest.raises(LimitError, match="memory"):
            patch.setattr(machine, "free_memory", lambda: 10 << 20)
            budget.reserve(100 << 20)
        budget.reserve(100 << 20)
    with limits(memory=(asked := machine.resident_memory() + (200 << 20))):
        assert budget.memory_limit() == asked


def test_the_default_limit_does_not_rise_as_the_work_takes_memory(monkeypatch):
    held = [100 << 20]
    monkeypatch.setattr(machine, "resident_memory", lambda: held[0])
    monkeypatch.setattr(machine, "free_memory", lambda: (1100 << 20) - held[0])
    with budget.winding_up(), pytest.raises(LimitError, match=r"900\.0 MB"):
        while True:
            budget.reserve(10 << 20)
            held[0] += 10 << 20
    assert held[0] == 900 << 20


def test_one_class_gets_all_the_memory_of_a_pool():
    with closing(LocalPool(64)) as pool:
        share = pool.memory
        pool.narrow(1)
        assert pool.width == 1 and pool.memory > 32 * share


def test_a_direction_acts_on_a_checkpoint_or_is_refused(run, tmp_path):
    count = "count", "25314", "-n", 13, "--checkpoint", tmp_path / "c"
    run(*count, "--direction", "inverse")
    assert run(*count, "--direction", "inverse").status == 0
    run(*count, "--direction", "identity").refused("direction 'inverse'")


def test_a_full_disk_is_a_limit_for_a_checkpoint(run, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    ran = run("count", "1324", "-n", 9, "--checkpoint", tmp_path / "c")
    assert ran.status == 3 and "No space" in ran.err and not list(tmp_path.iterdir())


def test_cgroups_of_both_versions(tmp_path, monkeypatch):
    files = {
        "own": "0::/job\n3:cpu,cpuacct:/job\n",
        "job/memory.high": "5000",
        "job/memory.max": "max",
        "job/memory.current": "1000",
        "job/memory.stat": "anon 1\ninactive_file 150\nactive_file 50\n",
        "cpu/job/cpu.cfs_quota_us": "50000",
        "cpu/job/cpu.cfs_period_us": "100000",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "_CGROUPS", str(tmp_path))
    monkeypatch.setattr(machine, "_OWN_CGROUPS", str(tmp_path / "own"))
    assert (machine.free_memory(), machine.usable_cores()) == (4200, 1)


def test_memory_that_is_freed_is_no_longer_counted():
    before, block = machine.resident_memory(), b"x" * (200 << 20)
    del block
    assert machine.resident_memory() < before + (100 << 20)


def test_numbers_of_other_libraries():
    class Integer:
        def __index__(self):
            return 3

    with limits(time=Fraction(100)):
        assert len(run_survey(5, sizes=Integer(), time=Fraction(100), workers=1).groups) == 1


def test_hopeless_searches_end_at_once(monkeypatch):
    ticks = []
    monkeypatch.setattr("permheap.perms.patterns.tick", lambda: ticks.append(1))
    line = [*range(2, 13), 1]
    assert Perm.identity(32) in Av("321", line) and Perm.identity(30) in Av("4231", line)
    assert not Perm([2, 4, 1, 6, 3, *(v + 2 * (-1) ** v for v in range(6, 30)), 29]).contains(line)
    assert len(ticks) < 100
    monkeypatch.setattr("permheap.series.relations._kernel", None)  # no exact work is needed
    monkeypatch.setattr("permheap.series.guess.annihilator", None)
    primes = [n for n in range(2, 2000) if all(n % d for d in range(2, n))]
    assert guess(primes).status == "unknown"
