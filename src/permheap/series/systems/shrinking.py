"""Merging the unknowns of a system that seem to be equal. That they are is proved at the end."""

from operator import mul

from permheap.runtime.work import spend
from permheap.series.graphs import strong_components
from permheap.series.systems.residues import STEPS_PER_UNIT, primes, residues
from permheap.series.systems.residues.program import Program
from permheap.series.systems.shadows import FIRST_Q
from permheap.verify.shared.equations import System, heights_of

_COMPARED = 40, 32, 24, 18, 16  # powers of x, by the most catalysts


def twins(system: System) -> list[int]:
    """Return for each unknown the one that stands for it.

    That is the first to be worked out, in the lowest component. So with the twins in their places,
    every cycle still gains a power of x.
    """
    program, every = Program(system).at([FIRST_Q]), range(len(system))
    last = _COMPARED[program.variables]
    run = residues(program, every, next(primes()), last)
    while not run.run():
        spend(0)
    spend(30 * len(program.nodes) + run.steps / STEPS_PER_UNIT)

    def fingerprint(unknown: int) -> tuple[int, ...]:
        found = [system[unknown].catalysts]
        for n in range(1, last + 1):
            terms = run.coefficient(unknown, n)
            spend(6 + len(terms) / 2)
            found.append(sum(map(mul, map(hash, terms), terms.values())))
        return tuple(found)

    def used(unknown: int) -> list[int]:
        return [use.unknown for term in system[unknown].terms for use in term.uses]

    heights, twin = heights_of(system), list(every)
    assert heights is not None
    firsts: dict[tuple[int, ...], int] = {}
    for component in strong_components(every, used):
        for unknown in sorted(component, key=heights.__getitem__):
            twin[unknown] = firsts.setdefault(fingerprint(unknown), unknown)
    return twin
