"""The solution of a system modulo a prime, a power of x at a time, with any catalysts.

A system becomes a ``program``, which the ``readable`` twin or the ``compiled`` kernel runs. In its
solution, no exponent of 1 + u_i may pass that of x. So it is for systems that count fillings.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Protocol

from flint import fmpz

from permheap.series.systems.residues import compiled
from permheap.series.systems.residues.program import Exponents, Program
from permheap.series.systems.residues.readable import Readable

STEPS_PER_UNIT = 300  # of work, when compiled
_FEW_TERMS = 100_000  # the twin works out so many in about the time that the kernel takes to load


class Residues(Protocol):
    """A run of a program. It has taken so many ``steps``, and about so many ``bytes``."""

    bytes: int

    @property
    def steps(self) -> int: ...

    def run(self) -> bool:
        """Do some of the work, and say whether all is done."""

    def coefficient(self, node: int, n: int) -> dict[Exponents, int]:
        """Return the terms at x^n of a node that was wanted, by their exponents of each 1 + u_i."""


def primes() -> Iterator[int]:
    """Yield the primes below 2^62, largest first."""
    return (number for number in count((1 << 62) - 1, -2) if fmpz(number).is_prime())


def residues(
    program: Program, wanted: Sequence[int], prime: int, n: int, runs: int = 1
) -> Residues:
    """Return a run that is to work out some nodes up to x^n. It is one of so many like it."""
    schedule = program.schedule(wanted)
    rounds = n + 1 + max(schedule.delays[node] for node in wanted)
    terms = len(program.nodes) * rounds ** (program.variables + 1) * (1 + rounds / 50)
    if (compiled.loaded or runs * terms > _FEW_TERMS) and (run := compiled.load()):
        return compiled.Compiled(run, program, schedule, prime, rounds)
    return Readable(program, schedule, prime, rounds)
