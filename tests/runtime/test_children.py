"""A heavy call runs in a child process, which keeps to the limits and never outlives its parent."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import ExitStack

import psutil
import pytest

from permheap import Av, LimitError, limits
from permheap.runtime import isolation, machine
from permheap.runtime.isolation import isolated


@pytest.fixture(params=["a fork", "a new interpreter"])
def either_kind(request, monkeypatch):
    monkeypatch.setattr(isolation, "_can_fork", lambda: request.param == "a fork")


def test_a_call_that_cannot_be_interrupted_is_killed(either_kind):
    assert isolated(lambda: 7**50) == 7**50
    with pytest.raises(ZeroDivisionError):
        isolated(lambda: 1 // 0)
    with pytest.raises(LimitError, match="time"), limits(time=0.1):
        isolated(lambda: time.sleep(1000))
    with (
        pytest.raises(LimitError, match="memory"),
        limits(memory=machine.resident_memory() + 10**8),
    ):
        isolated(lambda: (b"x" * 10**9, time.sleep(1000)))


def test_each_heavy_call_gives_the_same_in_either_kind(either_kind):
    gf = Av("132").generating_function(claim="F = 1 + x F^2")
    assert gf.claim.verdict == "proved"
    assert Av("123 132").count(3_000_000) == 1 << 2_999_999


@pytest.mark.parametrize(
    ("name", "is_memory"), [("SIGKILL", True), ("SIGTERM", False), ("SIGUSR1", False)]
)
def test_a_death_is_called_by_its_name(either_kind, name, is_memory):
    with pytest.raises(LimitError, match=name) as stop:
        isolated(lambda: os.kill(os.getpid(), getattr(signal, name)))
    assert ("memory" in str(stop.value)) == is_memory


def test_with_many_files_open_and_sigchld_ignored(either_kind):
    with ExitStack() as stack:
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 2000)), hard))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, (soft, hard))
        for _ in range(1100):
            stack.enter_context(open(os.devnull))
        stack.callback(signal.signal, signal.SIGCHLD, signal.signal(signal.SIGCHLD, signal.SIG_IGN))
        assert isolated(lambda: time.sleep(0.1) or 5) == 5
        with pytest.raises(LimitError, match="time"), limits(time=0.1):
            isolated(lambda: time.sleep(1000))


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    "program",
    [
        "isolation.isolated(lambda: 9**9**9)",
        "isolation._can_fork = lambda: False; isolation.isolated(lambda: 9**9**9)",
        "from permheap.planning.engines import warm_up; warm_up()",
    ],
    ids=["a fork", "a new interpreter", "the compiler"],
)
def test_a_child_ends_with_its_parent(program, tmp_path):
    command = [sys.executable, "-c", f"from permheap.runtime import isolation; {program}"]
    env = {**os.environ, "PERMHEAP_CACHE": str(tmp_path), "TMPDIR": str(tmp_path)}
    with psutil.Popen(command, env=env, stderr=subprocess.DEVNULL) as parent:
        while not any(child.cpu_times().user > 0.5 for child in parent.children()):
            time.sleep(0.05)
        (child,) = parent.children()
        parent.kill()
    for _ in range(1200):
        if has_ended(child):
            break
        time.sleep(0.05)
    else:
        child.kill()
        pytest.fail("the child ran on")
    assert not list(tmp_path.glob("kernel-*"))
