"""From a class and a statistic to the series of its moments: proofs, or else guesses."""

import math
from dataclasses import replace

from permheap.engines.base import Solution
from permheap.perms.refinement import Refinement
from permheap.perms.statistics import Sums
from permheap.planning.candidates import Candidate
from permheap.planning.effort import USUAL_EFFORT, within_memory
from permheap.planning.guessing import from_terms, trusted_from
from permheap.planning.planner import Planner
from permheap.results.generating_function import GeneratingFunction
from permheap.results.moments import MomentSeries
from permheap.results.proof import Proof
from permheap.runtime.budget import for_at_most, time_left

_GUESS_SIZE = 100
_SHARE_TO_SEARCH = 2 / 3  # of the time that is left


def _proved(candidate: Candidate, solution: Solution, n: int) -> GeneratingFunction:
    cites = tuple(map(str, solution.cites))
    proof = Proof(candidate.engine.name, solution.steps, candidate.symmetry, cites=cites)
    return GeneratingFunction(
        method=proof.method,
        terms=tuple(solution.series.up_to(n)),
        series=solution.series,
        derivation=proof.steps,
        proof=proof,
    )


def _guessed(planner: Planner, refinement: Refinement) -> list[GeneratingFunction]:
    sums, known = planner.sums(refinement, _GUESS_SIZE, share=1), list[Sums]()
    with for_at_most(time_left() / 2):
        known.extend(sums)
    trusted = trusted_from(planner.subject, refinement)
    columns = ([each[power] for each in known] for power in range(3))
    return [replace(from_terms(c, sums.method, trusted), terms_cite=sums.cites) for c in columns]


def moment_series(planner: Planner, refinement: Refinement, n: int, search: float) -> MomentSeries:
    """Search with the usual effort, and on for some seconds. A proof has the terms to size n."""
    rounds = planner.searches(refinement, lambda each: each.solutions_of_sums(refinement))
    found = None
    with for_at_most(_SHARE_TO_SEARCH * time_left()):
        found = rounds.run(within_memory(USUAL_EFFORT))
        found = found or rounds.run(math.inf, search) or rounds.run(math.inf, sure=True)
    if found:
        each = [_proved(found[0], solution, n) for solution in found[1]]
    else:
        each = _guessed(planner, refinement)
    return MomentSeries(planner.subject, refinement, *each)
