"""Surveys and counts on a real Dask scheduler, on loopback."""

import errno
import os
import random
import re
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, suppress
from pathlib import Path

import psutil
import pytest
from counters import finished, plain, random_basis, record, scaled
from distributed import Client, LocalCluster

from permheap import Av, InputError, LimitError, limits, run_survey
from permheap.engines.insertion.counter.packed import PackedCounter
from permheap.engines.insertion.counter.packings import packing_of
from permheap.engines.insertion.storage import remote
from permheap.runtime.cluster import Cluster
from permheap.runtime.executors import run_all
from permheap.runtime.shuffle import Exchange


@pytest.fixture
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, processes=True, memory_limit="600MB", **options) as cluster,
        Client(cluster) as connected,
    ):
        yield connected


@pytest.mark.slow
def test_a_dying_worker_changes_nothing(client):
    victim = next(iter(client.run(os.getpid).values()))

    def kill_one(message):
        if message.startswith("5 of"):
            os.kill(victim, signal.SIGKILL)

    with limits(progress=kill_one):
        survey = run_survey(7, sizes="4,4", scheduler=client.scheduler.address)
    assert victim not in client.run(os.getpid).values()
    assert survey == run_survey(7, sizes="4,4")


@pytest.mark.slow
def test_counts_on_a_cluster(client, monkeypatch, tmp_path, run):
    address, rng = client.scheduler.address, random.Random(54)
    monkeypatch.setattr(remote, "SMALL_WORDS", 20)
    bases = [random_basis(rng, [4, 4, 5]) for _ in range(2)] + [[(2, 4, 1, 3), (3, 1, 4, 2)]]
    with closing(Cluster(address)) as cluster:
        for basis, name in zip(bases, ("intervals", "atoms", "atoms")):
            counter = scaled(PackedCounter(packing_of(name, basis), 8), 55)
            counter.move_to(remote.ClusterBuilder(counter.builder.packing, Exchange(cluster)))
            assert finished(counter, 8).terms[1:] == [a << 55 for a in plain(basis, 8)[1:]]
    monkeypatch.undo()

    # A checkpoint goes from threads to the cluster, through the death of a worker, and on to disk.
    path, cls, expected = tmp_path / "count", Av("25314"), record("25314")
    assert list(cls.iter_terms(17, checkpoint=path)) == expected[:18]
    victims = list(client.run(os.getpid).values())[:1]
    said = []

    def kill_one(message):
        said.append(message)
        if message.startswith("counting size 19: 6 strata") and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    with limits(progress=kill_one):
        assert list(cls.iter_terms(19, checkpoint=path, scheduler=address)) == expected[:20]
    assert any("lost" in line for line in said) and not any("size 17" in line for line in said)
    assert list(cls.iter_terms(20, checkpoint=path, scratch=tmp_path)) == expected[:21]
    arguments = "count", "1324", "--at", 16, "--format", "json"
    assert run(*arguments, "--scheduler", address) == run(*arguments)


@pytest.mark.slow
def test_limits_stops_and_wrong_workers(client):
    address = client.scheduler.address
    (failure,) = run_survey(10**6, classes=["boolean"], scheduler=address).failures
    assert (failure.state, "memory limit" in failure.detail) == ("limit", True)

    with pytest.raises(LimitError), limits(time=2):
        run_survey(40, classes=["25314"], scheduler=address)
    while any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values()):
        time.sleep(0.1)  # a class that was left running would never end

    client.run(lambda: setattr(__import__("permheap"), "__version__", "0.9"))
    with pytest.raises(InputError, match=r"has permheap 0\.9"):
        run_survey(5, sizes="3", scheduler=address)
    with pytest.raises(InputError, match=r"has permheap 0\.9"):
        Av("1324").iter_terms(5, scheduler=address)
    client.run(lambda: __import__("sys").modules.update(permheap=None))
    with pytest.raises(InputError, match="does not have permheap installed"):
        run_survey(5, sizes="3", scheduler=address)


@pytest.mark.slow
def test_a_lost_scheduler_leaves_the_results_so_far(client):
    closer = threading.Thread(target=client.cluster.close)

    def each(subject, terms):
        if not closer.ident:
            closer.start()

    with pytest.raises(InputError, match="lost the scheduler") as stop:
        run_survey(30, classes=["321", "25314"], scheduler=client.scheduler.address, each=each)
    closer.join()
    assert [str(c) for group in stop.value.partial.groups for c in group.classes] == ["Av(321)"]


@pytest.mark.slow
def test_a_deadly_job_kills_three_workers(client, tmp_path):
    def deadly():
        (tmp_path / str(os.getpid())).touch()
        os.kill(os.getpid(), signal.SIGKILL)

    with closing(Cluster(client.scheduler.address)) as cluster:
        assert dict(run_all(cluster, lambda i: int if i else deadly, 3)) == {0: None, 1: 0, 2: 0}
    assert len(list(tmp_path.iterdir())) == 3


def test_trouble_on_a_worker_is_no_lost_scheduler(client, monkeypatch):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = 0.0001

    monkeypatch.setattr("permheap.runtime.shuffle._SECONDS_PAUSED", 0.5)
    with closing(Cluster(client.scheduler.address)) as cluster:
        exchange = Exchange(cluster)
        with pytest.raises(LimitError, match=r"a worker failed.*No space"):
            exchange.results([exchange.start(0, full)])
        client.run(pause, workers=[min(cluster.running)])
        with pytest.warns(match="paused"):
            while len(cluster.running) == 2:
                cluster.check()
        with pytest.raises(LimitError, match="paused the worker"):
            exchange.results([exchange.start(0, int)])
        with pytest.raises(LimitError, match="paused the worker"):
            exchange.upload(0, b"states")


@pytest.mark.slow
@pytest.mark.parametrize("job", ["survey --sizes 5 -n 30", "count 25314 -n 40"])
def test_the_documented_commands_stay_on_loopback_and_a_kill_is_one_line(job, tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "surveys.md").read_text("utf-8")
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = str(free.getsockname()[1])
    lines = [line.replace("8786", port) for line in re.findall(r"(?m)^(dask .*) &$", page)]
    assert len(lines) == 2 and all("--dashboard-address 127.0.0.1:0" in line for line in lines)
    folder, address = Path(sys.executable).parent, f"tcp://127.0.0.1:{port}"
    started = [
        psutil.Popen([folder / "dask", *line.split()[1:]], cwd=tmp_path, stderr=subprocess.DEVNULL)
        for line in lines
    ]
    try:
        with Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            arguments = [folder / "permheap", *job.split(), "--scheduler", address]
            ours = psutil.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            started += [ours, *started[1].children(recursive=True)]
            while not any(client.processing().values()) and ours.poll() is None:
                time.sleep(0.1)
        ids = {process.pid for process in started}
        hosts = {c.laddr.ip for c in psutil.net_connections() if c.pid in ids}
        assert hosts == {"127.0.0.1"}
        started[0].kill()
        said = ours.communicate()[1].decode()
        assert (ours.returncode, said) == (2, f"permheap: lost the scheduler at '{address}'\n")
    finally:
        for process in started:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def test_an_unreachable_scheduler(run, monkeypatch):
    monkeypatch.setattr("permheap.runtime.cluster._SECONDS_TO_CONNECT", 0.5)
    with socket.socket() as reserved:  # bound, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        run("survey", "--sizes", "3", "-n", 5, "--scheduler", address).refused("cannot reach")
