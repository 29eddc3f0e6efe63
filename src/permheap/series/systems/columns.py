"""Many runs of programs, on threads; and exact numbers from their residues."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import chain, islice
from math import prod
from typing import NamedTuple

from permheap.runtime.budget import memory_left, thread_count, tick
from permheap.series.systems.residues import STEPS_PER_UNIT, primes, residues
from permheap.series.systems.residues.program import Exponents, Program

_FIRST_RUN = 12  # its last size
DEARER = 5  # each stage costs about so many times the one before
_BATCH = 64  # jobs that are made at once


class Job(NamedTuple):
    """A program, modulo a prime."""

    program: Program
    prime: int


class Columns:
    """Works out some unknowns at the sizes 1..n. It adds up the ``work``.

    ``bytes`` is the memory that one job is known to take. An unknown with a catalyst is taken at
    u = 0; or it is ``spread`` out, as its n + 1 coefficients of the powers of 1 + u.
    """

    def __init__(
        self, wanted: Sequence[int], n: int, needed: float, jobs: int = 1, spread: bool = False
    ) -> None:
        self._wanted, self._n, self._jobs, self._spread = wanted, n, jobs, spread
        self._threads = max(min(thread_count(), int(memory_left() / (1 + needed))), 1)
        self._is_stopped = threading.Event()
        self.work, self.bytes = 0.0, 0

    def _numbers(self, terms: Mapping[Exponents, int]) -> list[int]:
        if not self._spread:
            return [sum(terms.values())]
        by_power = {exponents[0]: value for exponents, value in terms.items()}
        return [by_power.get(power, 0) for power in range(self._n + 1)]

    def _run(self, job: Job) -> tuple[list[int], int]:
        run = residues(job.program, self._wanted, job.prime, self._n, self._jobs)
        while not run.run() and not self._is_stopped.is_set():
            tick()
        self.bytes, sizes = run.bytes, range(1, self._n + 1)
        each = (self._numbers(run.coefficient(u, n)) for n in sizes for u in self._wanted)
        return list(chain.from_iterable(each)), run.steps

    def exact(self, program: Program, most: int) -> list[int]:
        """Return the terms of one program, of which none is above a bound."""
        found = Remainders(self._n * len(self._wanted) * (self._n + 1 if self._spread else 1))
        jobs = (Job(program, prime) for prime in primes_past(most))
        self.each(jobs, lambda job, terms: found.add(job.prime, terms))
        return found.values

    def each(self, jobs: Iterable[Job], take: Callable[[Job, list[int]], None]) -> None:
        """Hand on the terms of each job, in order. Those of one size are next to each other."""
        pending = iter(jobs)
        with ThreadPoolExecutor(self._threads) as pool:
            try:
                while batch := list(islice(pending, _BATCH)):
                    tasks = [pool.submit(copy_context().run, self._run, job) for job in batch]
                    for job, task in zip(batch, tasks):
                        terms, steps = task.result()
                        self.work += steps / STEPS_PER_UNIT
                        take(job, terms)
            except BaseException:
                self._is_stopped.set()
                pool.shutdown(cancel_futures=True)
                raise


class Remainders:
    """Some numbers modulo more and more primes, by the Chinese remainder theorem."""

    def __init__(self, count: int) -> None:
        self.modulus, self.values = 1, [0] * count

    def add(self, prime: int, residues: Iterable[int]) -> None:
        """Take in their residues modulo one more prime."""
        modulus, inverse = self.modulus, pow(self.modulus, -1, prime)
        self.values = [
            old + modulus * ((new - old) * inverse % prime)
            for old, new in zip(self.values, residues, strict=True)
        ]
        self.modulus *= prime


def primes_past(bound: int) -> list[int]:
    """Return primes whose product is more than a bound."""
    found, more = list[int](), primes()
    while not found or prod(found) <= bound:
        found.append(next(more))
    return found


def stages(n: int, exponent: int) -> Iterator[int]:
    """Yield the last size of each stage of a count whose cost is a power of n.

    Short ones go first, so that a stop leaves many terms.
    """
    found = [n]
    while found[-1] > _FIRST_RUN:
        found.append(int(found[-1] * DEARER ** (-1 / exponent)))
    return reversed(found)
