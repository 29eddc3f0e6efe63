"""Tasks on named Dask workers, whose results stay where they are made."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import partial
from typing import Any

from permheap.runtime.budget import limits, tick
from permheap.runtime.cluster import Cluster
from permheap.runtime.errors import LimitError

#: A value on a worker: one of Dask's futures. As the argument of a task, it stands for the value.
Held = Any

_SECONDS_BETWEEN_LOOKS = 0.5
_SECONDS_PAUSED = 10  # a worker may go on, once it has put some values on disk
_SHARE_OF_WORKER_MEMORY = 0.8  # where Dask would pause the worker


class WorkerLost(Exception):
    """A worker has gone, and what it held with it."""


def _within(threads: int, memory: int | None, function: Callable[..., Any], *values: Any) -> Any:
    with limits(memory=memory, threads=threads):
        return function(*values)


class Exchange:
    """The workers that a cluster has now. They are numbered from 0, round and round.

    If one of them goes, nothing more is asked of any: the work must start again, on a new exchange.
    """

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        cluster.check()
        while not cluster.running:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            tick()
            cluster.check()
        self._workers = sorted(cluster.running.items())
        self.width, self._last_running = len(self._workers), time.monotonic()

    def _look(self) -> None:
        self._cluster.check()
        if any(address not in self._cluster.present for address, _ in self._workers):
            raise WorkerLost
        paused = [address for address, _ in self._workers if address not in self._cluster.running]
        if not paused:
            self._last_running = time.monotonic()
        elif time.monotonic() > self._last_running + _SECONDS_PAUSED:
            raise LimitError(
                f"stopped: Dask has paused the worker at {paused[0]}, for lack of memory"
            )

    def start(self, worker: int, function: Callable[..., Any], *values: Held) -> Held:
        """Call a function on a worker, with all of that worker's threads."""
        address, about = self._workers[worker % self.width]
        memory = int(_SHARE_OF_WORKER_MEMORY * about["memory_limit"]) or None
        task = partial(_within, about["nthreads"], memory, function)
        with self._cluster.talking() as client:
            return client.submit(task, *values, workers=[address], pure=False)

    def _awaited(self, call: Callable[[Any], Any]) -> Any:
        """Make a call on the client, in a thread: it may never return if a worker has gone."""
        outcome: Future[Any] = Future()

        def run() -> None:
            try:
                with self._cluster.talking() as client:
                    outcome.set_result(call(client))
            except BaseException as error:
                outcome.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        self._last_running = time.monotonic()
        while not wait([outcome], _SECONDS_BETWEEN_LOOKS).done:
            tick()
            self._look()
        tick()
        if outcome.exception():
            time.sleep(_SECONDS_BETWEEN_LOOKS)  # the scheduler may not have heard of a loss yet
            self._look()
        return outcome.result()

    def upload(self, worker: int, data: bytes) -> Held:
        """Put bytes on a worker."""
        address = self._workers[worker % self.width][0]
        return self._awaited(lambda client: client.scatter(data, workers=[address], hash=False))

    def results(self, held: Sequence[Held]) -> list[Any]:
        """Wait for some values, and fetch them."""
        return list(self._awaited(lambda client: client.gather(list(held))))
