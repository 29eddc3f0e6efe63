"""Exact counts from the specification of a class of permutations, by their residues.

A member of size n is one of size n - 1 with its largest entry put in. So a(n) is at most
n a(n - 1), and once a(n - 1) is known, any modulus above that bound fixes a(n).
"""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import islice

from permheap.runtime.budget import memory_left, report, thread_count, tick
from permheap.series.systems.residues import STEPS_PER_UNIT, primes, residues
from permheap.series.systems.residues.program import Program

_FIRST_RUN = 12  # its last size
_DEARER = 5  # each run costs about so many times the one before
_PRIME_BITS = 61
_TRIAL_SIZES = 100, 80, 50, 30, 20  # by the most catalysts


class _Run:
    """The residues of a(0), ..., a(n), modulo more and more primes."""

    def __init__(self, program: Program, n: int) -> None:
        self._program, self._n, self._primes = program, n, primes()
        self._modulus, self._residues = 1, [0] * (n + 1)
        self._is_stopped = threading.Event()
        #: The work so far, and the memory that one prime takes.
        self.work, self.bytes = 0.0, 0

    def _column(self, prime: int) -> tuple[list[int], int]:
        run = residues(self._program, [0], prime, self._n)
        while not run.run() and not self._is_stopped.is_set():
            tick()
        self.bytes = run.bytes
        terms = (sum(run.coefficient(0, size).values()) for size in range(1, self._n + 1))
        return [1, *terms], run.steps

    def add_primes(self, count: int, threads: int) -> None:
        """Take in so many more primes. Each thread takes one at a time."""
        chosen = list(islice(self._primes, count))
        with ThreadPoolExecutor(threads) as pool:
            try:
                tasks = [pool.submit(copy_context().run, self._column, p) for p in chosen]
                for prime, task in zip(chosen, tasks):
                    report(f"counting to size {self._n}: {self._modulus.bit_length()} bits")
                    self._take(prime, *task.result())
            except BaseException:
                self._is_stopped.set()
                pool.shutdown(cancel_futures=True)
                raise

    def _take(self, prime: int, column: list[int], steps: int) -> None:
        modulus, inverse = self._modulus, pow(self._modulus, -1, prime)
        self._residues = [
            old + modulus * ((new - old) * inverse % prime)
            for old, new in zip(self._residues, column)
        ]
        self._modulus *= prime
        self.work += steps / STEPS_PER_UNIT

    def exact(self) -> list[int]:
        """Return the counts that the residues fix."""
        found = [1]
        while len(found) <= self._n and len(found) * found[-1] < self._modulus:
            found.append(self._residues[len(found)])
        return found

    def primes_wanted(self, known: list[int]) -> int:
        """Guess how many more it takes, if the counts go on growing as some first ones do."""
        bits = known[-1].bit_length() * self._n / max(len(known) - 1, 1)
        return max(math.ceil((bits - self._modulus.bit_length()) / _PRIME_BITS), 1)


def _lasts(program: Program, n: int) -> list[int]:
    """Return the last size of each run. Short ones go first, so that a stop leaves many terms."""
    shorter = _DEARER ** (-1 / (program.variables + 3))
    found = [n]
    while found[-1] > _FIRST_RUN:
        found.append(int(found[-1] * shorter))
    return found[::-1]


def trial_steps(program: Program) -> int:
    """Return the steps of a count that is just long enough to tell a quick program from a slow."""
    run = residues(program, [0], next(primes()), _TRIAL_SIZES[program.variables])
    while not run.run():
        tick()
    return run.steps


def counts(program: Program, n: int, work: float = math.inf) -> Iterator[int]:
    """Yield a(0), ..., a(n), or as many as take about so much work."""
    known, needed = [1], 0.0
    yield 1
    for last in _lasts(program, n):
        run = _Run(program, last)
        threads = max(min(thread_count(), int(memory_left() / (1 + needed))), 1)
        while len(known) <= last:
            run.add_primes(run.primes_wanted(known), threads)
            fresh = run.exact()[len(known) :]
            known += fresh
            yield from fresh
        work, needed = work - run.work, _DEARER * run.bytes
        if work < _DEARER * run.work:
            return
