"""Exact counts from the specification of a class of permutations, by their residues.

A member of size n is one of size n - 1 with its largest entry put in. An involution is one of size
n - 1 or n - 2 with its last cycle put in. So a(n) is at most n times the greater of the two counts
before it; or twice that, if entries have one of two colours. Once those are known, any modulus
above that bound fixes a(n).
"""

import math
from collections.abc import Iterator
from itertools import islice

from permheap.runtime.budget import report, tick
from permheap.series.systems.columns import DEARER, Columns, Job, Remainders, stages
from permheap.series.systems.residues import primes, residues
from permheap.series.systems.residues.program import Program

_PRIME_BITS = 61
_TRIAL_SIZES = 100, 80, 50, 30, 20  # by the most catalysts


class _Run:
    """The residues of a(1), ..., a(n), modulo more and more primes. Each needs so much memory."""

    def __init__(self, program: Program, n: int, needed: float) -> None:
        self._program, self._n, self._primes = program, n, primes()
        self._known, self.columns = Remainders(n), Columns([0], n, needed)

    def _take(self, job: Job, terms: list[int]) -> None:
        self._known.add(job.prime, terms)
        report(f"counting to size {self._n}: {self._known.modulus.bit_length()} bits")

    def add_primes(self, known: list[int]) -> None:
        """Take in as many more as it takes, if the counts go on growing as some first ones do."""
        bits = known[-1].bit_length() * self._n / max(len(known) - 1, 1)
        count = max(math.ceil((bits - self._known.modulus.bit_length()) / _PRIME_BITS), 1)
        self.columns.each((Job(self._program, p) for p in islice(self._primes, count)), self._take)

    def exact(self) -> list[int]:
        """Return the counts that the residues fix."""
        found = [1]
        while len(found) <= self._n and 2 * len(found) * max(found[-2:]) < self._known.modulus:
            found.append(self._known.values[len(found) - 1])
        return found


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
    for last in stages(n, program.variables + 3):
        run = _Run(program, last, needed)
        while len(known) <= last:
            run.add_primes(known)
            fresh = run.exact()[len(known) :]
            known += fresh
            yield from fresh
        work, needed = work - run.columns.work, DEARER * run.columns.bytes
        if work < DEARER * run.columns.work:
            return
