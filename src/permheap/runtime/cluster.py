"""The workers of a running Dask scheduler."""

import logging
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from permheap.runtime.budget import limits
from permheap.runtime.errors import InputError, LimitError, quote
from permheap.runtime.executors import Job, Workers

_LOGS = "distributed", "distributed.client"  # Dask gives each a level of its own
_SECONDS_TO_CONNECT = 5
_SECONDS_WITHOUT_WORKERS = 30
_SHARE_OF_WORKER_MEMORY = 0.6  # Dask pauses a worker at 0.8 of its limit, and kills it at 0.95
_SECONDS_BETWEEN_LOOKS = 0.5


def _version_probe() -> Callable[[], str | None]:
    """Return a function that is sent by value, and so runs on a worker without permheap."""

    def probe() -> str | None:
        try:
            return str(__import__("permheap").__version__)
        except ImportError:
            return None

    return probe


def _once_while_wanted(job: Job) -> Any:
    """Run a job on a worker until it is cancelled. Dask cannot stop a thread itself.

    Dask would start a job again on each of the next three workers that it kills. A mark that is
    left on the scheduler shows such a job, and it is handed back.
    """
    from distributed import Event, get_worker

    worker, due = get_worker(), time.monotonic() + _SECONDS_BETWEEN_LOOKS
    name = worker.get_current_task()

    def stop_if_cancelled(message: str) -> None:
        if time.monotonic() > due and worker.state.tasks[name].state == "cancelled":
            raise LimitError("stopped: the client has gone")

    begun = Event(f"permheap began {name}")
    try:
        if begun.is_set():
            raise BrokenExecutor
        begun.set()
        with limits(progress=stop_if_cancelled):
            return job()
    finally:
        begun.clear()


class Cluster(Workers):
    """Runs jobs on a scheduler whose workers all have this version of permheap."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "a scheduler needs Dask: install the extra permheap[cluster]"
            ) from None
        self._address, self._version = quote(address, 100), _version_probe()()
        self._log_levels = {log: log.level for log in map(logging.getLogger, _LOGS)}
        for log in self._log_levels:
            log.setLevel(logging.CRITICAL + 1)  # we name the causes
        try:
            self._client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError) as error:
            self._restore_logs()
            why = "no answer" if isinstance(error, OSError) else "that is not an address"
            raise InputError(f"cannot reach the scheduler at {self._address}: {why}") from None
        super().__init__(self._client.get_executor(pure=False), 1)
        self._checked: set[str] = set()
        #: As of the last ``check``: all workers' addresses, and what Dask says of those that run.
        self.present: set[str] = set()
        self.running: dict[str, Any] = {}
        self._told_of_pause = False
        self._last_running = time.monotonic()

    def _answers(self) -> bool:
        client = self._client
        with suppress(Exception):
            if client.status == "running":
                client.sync(client.scheduler.identity, callback_timeout=_SECONDS_TO_CONNECT)
                return True
        return False

    @contextmanager
    def talking(self) -> Iterator[Any]:
        """Yield the client. A lost scheduler shows as any of several errors, which become one."""
        try:
            if self._client.status != "running":
                raise OSError
            yield self._client
        except (InputError, LimitError):
            raise
        except Exception as error:
            if not self._answers():
                raise InputError(f"lost the scheduler at {self._address}") from None
            if isinstance(error, OSError):
                why = quote(error.strerror or error, 100)
                raise LimitError(f"stopped: a worker failed, with {why}") from None
            raise

    def submit(self, job: Job) -> Future[Any]:
        with self.talking():
            future: Future[Any] = self.executor.submit(partial(_once_while_wanted, job))
        return future

    def is_death(self, error: BaseException) -> bool:
        self.check()
        return super().is_death(error)

    def _check_versions(self, addresses: set[str]) -> None:
        answers = self._client.run(_version_probe(), workers=sorted(addresses), on_error="ignore")
        for address, version in answers.items():
            if version != self._version:
                has = f"has permheap {version}" if version else "does not have permheap installed"
                raise InputError(f"the worker at {address} {has}; this is {self._version}")
            self._checked.add(address)

    def check(self) -> None:
        with self.talking():
            workers = self._client.sync(self._client.scheduler.identity, n_workers=-1)["workers"]
            if new := set(workers) - self._checked:
                self._check_versions(new)
        shares = [w["memory_limit"] / w["nthreads"] for w in workers.values() if w["memory_limit"]]
        self.memory = int(_SHARE_OF_WORKER_MEMORY * min(shares)) if shares else None
        self.present = set(workers)
        self.running = {address: w for address, w in workers.items() if w["status"] == "running"}
        if any(w["status"] == "paused" for w in workers.values()) and not self._told_of_pause:
            self._told_of_pause = True
            warnings.warn("Dask has paused a worker for lack of memory", RuntimeWarning, 1)
        if self.running:
            self.width = 4 * sum(w["nthreads"] for w in self.running.values())
            self._last_running = time.monotonic()
        elif time.monotonic() > self._last_running + _SECONDS_WITHOUT_WORKERS:
            state = "only paused workers" if workers else "no workers"
            raise InputError(f"the scheduler at {self._address} has {state}")

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=_SECONDS_TO_CONNECT)
        self._restore_logs()

    def _restore_logs(self) -> None:
        for log, level in self._log_levels.items():
            log.setLevel(level)
