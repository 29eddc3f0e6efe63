"""Keeping to the limits through a library call that cannot be interrupted.

FLINT holds Python's lock through a call, so no signal or thread can end one. It runs in a child,
which can be killed. A fork is quick, but it is safe only on Linux and with no other thread, which
might hold a lock. Elsewhere the child is a new interpreter.
"""

import os
import pickle
import select
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO, TypeVar

from permheap.runtime import budget, machine
from permheap.runtime.errors import LimitError

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.02
_PR_SET_PDEATHSIG = 1
_in_child = False


def watch_parent(parent: int) -> None:
    """Start a thread that ends this process once another has ended."""
    import psutil

    def watch() -> None:
        first = os.getppid()
        while os.getppid() == first and psutil.pid_exists(parent):
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def child_environment() -> dict[str, str]:
    """Return an environment in which a new interpreter finds the modules that this one does."""
    ours = os.path.join(os.path.dirname(__file__), os.pardir, os.pardir)  # it may be the cwd
    folders = map(os.path.abspath, [*filter(None, sys.path), ours])
    return {**os.environ, "PYTHONPATH": os.pathsep.join(folders)}


def _end_with(parent: int) -> None:
    """Linux can end a child inside a call. A thread has to wait for the call's end."""
    if sys.platform != "linux":
        watch_parent(parent)
        return
    import ctypes

    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(1)


def _serve(function: Callable[[], object], parent: int, output: BinaryIO) -> None:
    global _in_child
    _in_child = True
    _end_with(parent)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides
    try:
        with budget.limits(progress=lambda message: None):
            outcome: object = True, function()
    except Exception as error:
        outcome = False, error
    pickle.dump(outcome, output)
    output.flush()


def _death(status: int | None) -> LimitError:
    """The status is as ``subprocess`` gives it. With SIGCHLD ignored, it is not known."""
    if not status or status > 0:
        return LimitError("stopped: a computation in a child process ended with no answer")
    name = signal.Signals(-status).name
    why = ", as the system does when memory runs out" if name == "SIGKILL" else ""
    return LimitError(f"stopped: a computation in a child process was ended by {name}{why}")


def _in_a_fork(function: Callable[[], object]) -> tuple[bool, object]:
    parent, (reading, writing) = os.getpid(), os.pipe()
    if not (child := os.fork()):
        try:
            os.close(reading)
            _serve(function, parent, os.fdopen(writing, "wb"))
        finally:
            os._exit(0)
    status = outcome = None
    try:
        os.close(writing)
        with open(reading, "rb") as file:
            poll = select.poll()
            poll.register(file, select.POLLIN)
            while not poll.poll(1000 * _SECONDS_BETWEEN_LOOKS):
                # A fork shares this process's memory, so only what it has gained counts.
                budget.reserve(machine.resident_memory(child) - machine.resident_memory())
                budget.tick()
            with suppress(EOFError, pickle.UnpicklingError):
                outcome = pickle.load(file)
    except BaseException:
        with suppress(ProcessLookupError):
            os.kill(child, signal.SIGKILL)
        raise
    finally:
        with suppress(ChildProcessError):
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if outcome is None:
        raise _death(status)
    return outcome  # type: ignore[no-any-return]


def _in_a_new_interpreter(function: Callable[[], object]) -> tuple[bool, object]:
    import subprocess
    from concurrent.futures import ThreadPoolExecutor, wait

    import cloudpickle

    digits = f"int_max_str_digits={sys.get_int_max_str_digits()}"
    program = f"import {__name__} as here; here.main()"
    command = [sys.executable, "-P", "-X", digits, "-c", program, str(os.getpid())]
    job, pipe = cloudpickle.dumps(function), subprocess.PIPE
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=child_environment())
    with ThreadPoolExecutor(1) as talker:
        try:
            talk = talker.submit(child.communicate, job)
            while not wait([talk], _SECONDS_BETWEEN_LOOKS).done:
                budget.reserve(machine.resident_memory(child.pid))
                budget.tick()
        finally:
            child.kill()
    try:
        outcome: tuple[bool, object] = pickle.loads(talk.result()[0])
    except (EOFError, pickle.UnpicklingError):
        raise _death(child.returncode) from None
    return outcome


def _can_fork() -> bool:
    return sys.platform == "linux" and threading.active_count() == 1


def isolated(function: Callable[[], T], heavy: bool = True) -> T:
    """Return ``function()``. If it is ``heavy``, run it in a child, which a limit can kill.

    What it refers to and its result must pickle, and its side effects are lost.
    """
    if not heavy or _in_child:
        return function()
    returned, value = (_in_a_fork if _can_fork() else _in_a_new_interpreter)(function)
    if not returned:
        assert isinstance(value, Exception)
        raise value
    return value  # type: ignore[return-value]


def main() -> None:
    """Serve the call on standard input, for the process that the command line names."""
    _serve(lambda: pickle.load(sys.stdin.buffer)(), int(sys.argv[1]), sys.stdout.buffer)
    os._exit(0)
