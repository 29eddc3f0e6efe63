"""What a thread has at hand while it expands states."""

from typing import Any, NamedTuple

from permheap.engines.insertion.refined.kernel import layout as L
from permheap.runtime.compiler import Pointer, jit, words


class Bench(NamedTuple):
    """A residual or a head is named by its place in the ``pool``; a frame, in the ``table``."""

    desk: Pointer
    job: Pointer
    table: Pointer
    pool: Pointer
    stride: Any


@jit
def bench_at(address: int) -> Bench:
    """Return the bench of a desk."""
    desk = words(address)
    job = words(desk[L.JOB])
    return Bench(desk, job, words(job[L.TABLE]), words(desk[L.POOL]), desk[L.STRIDE])


@jit
def lack(bench: Bench, status: int, wanted: int) -> None:
    """Note that something is missing. The move goes on as it can, and its task is done again."""
    if not bench.desk[L.STATUS]:
        bench.desk[L.STATUS], bench.desk[L.WANTED] = status, wanted
