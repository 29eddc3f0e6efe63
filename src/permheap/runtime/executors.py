"""Running tasks on an executor, a local pool or a Dask cluster, through the death of workers."""

import os
import signal
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

from permheap.runtime.budget import default_memory, report, tick
from permheap.runtime.isolation import watch_parent

_TRIES_ALONE = 2

#: A picklable function, which is called on a worker with no arguments.
Job = Callable[[], Any]


class Workers:
    """Somewhere to run jobs. As it stands, it wraps an executor that the caller owns.

    ``memory`` is the most that one job should take, if that is known.
    """

    memory: int | None = None

    def __init__(self, executor: Executor, width: int) -> None:
        self.executor, self.width = executor, width

    def submit(self, job: Job) -> Future[Any]:
        """Start a job."""
        return self.executor.submit(job)

    def is_death(self, error: BaseException) -> bool:
        """Say whether a job failed because its worker died."""
        return isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"

    def narrow(self, jobs: int) -> None:
        """Learn that there will be no more than so many jobs."""

    def revive(self) -> None:
        """Make the executor usable again after a death."""

    def check(self) -> None:
        """Raise if waiting any longer is pointless."""

    def close(self) -> None:
        """Stop all work that this object started."""


def _serve(parent: int) -> None:
    """Leave Ctrl-C and SIGTERM, which reach a whole group, to the parent; never outlive it."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    warnings.simplefilter("ignore", RuntimeWarning)  # the parent has given them
    watch_parent(parent)


class LocalPool(Workers):
    """Processes on this machine. They share the free memory equally.

    loky starts them without importing the caller's script, which so needs no ``__main__`` guard.
    """

    def __init__(self, width: int) -> None:
        self.width = min(width, 60) if os.name == "nt" else width  # the most Windows waits on
        self.memory = default_memory() // self.width
        self._start()

    def narrow(self, jobs: int) -> None:
        """loky starts all its workers with the first job, and each would get a share."""
        if 0 < jobs < self.width:
            self.width, self.memory = jobs, default_memory() // jobs
            self.revive()

    def _start(self) -> None:
        from loky import ProcessPoolExecutor

        self.executor = ProcessPoolExecutor(self.width, initializer=_serve, initargs=(os.getpid(),))
        # loky renews a worker whose memory has grown, and says so. No job is lost.
        warnings.filterwarnings("ignore", "A worker (stopped|was restarted) while some jobs")

    def revive(self) -> None:
        self.close()
        self._start()

    def close(self) -> None:
        self.executor.shutdown(kill_workers=True)  # type: ignore[call-arg]


def _run(
    workers: Workers, job: Callable[[int], Job], waiting: deque[int], alone: bool
) -> Iterator[tuple[int, Any]]:
    """Yield each job's result, or None if a worker died while it was out."""
    running: dict[Future[Any], int] = {}
    broken, next_check = False, 0.0
    while waiting or running:
        tick()
        if time.monotonic() > next_check:
            workers.check()
            next_check = time.monotonic() + 1
        if broken and not running:
            workers.revive()
            broken = False
        while waiting and not broken and len(running) < (1 if alone else 2 * workers.width + 2):
            try:
                running[workers.submit(job(waiting[0]))] = waiting[0]
            except BrokenExecutor:
                if type(workers) is Workers:
                    raise
                broken = True
            else:
                waiting.popleft()
        for future in wait(running, 0.2, FIRST_COMPLETED).done:
            index = running.pop(future)
            error = BrokenExecutor() if future.cancelled() else future.exception()
            if error is None:
                yield index, future.result()
            elif workers.is_death(error):
                broken = True
                yield index, None
            else:
                raise error
    if broken:
        workers.revive()


def run_all(workers: Workers, job: Callable[[int], Job], count: int) -> Iterator[tuple[int, Any]]:
    """Yield (i, the result of ``job(i)``) for i below ``count``, as they finish.

    A death takes innocent jobs with it. So each job that was out runs again, alone. Its result
    is None only if its worker dies each time.
    """
    waiting, done = deque(range(count)), 0
    for attempt in range(_TRIES_ALONE + 1):
        suspects: deque[int] = deque()
        for index, result in _run(workers, job, waiting, alone=attempt > 0):
            if result is None:
                suspects.append(index)
            else:
                done += 1
                report(f"{done:,} of {count:,} done")
                yield index, result
        waiting = suspects
    for index in waiting:
        yield index, None
