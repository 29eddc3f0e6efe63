"""Getting a proof down for the checker in ``permheap.verify``."""

import math
from functools import partial

from permheap.engines.base import Declined, Evidence, Solution
from permheap.perms.refinement import Refinement
from permheap.planning.candidates import Candidate
from permheap.planning.roster import Roster
from permheap.planning.rounds import Rounds
from permheap.results.certifier import compact
from permheap.runtime.budget import time_left
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.work import SECOND, OutOfWork, allowance

_AT_ONCE = SECOND / 50  # the work that every proof spends on evidence which it has not found
_OTHER_ROUTE = 60 * SECOND  # and the work once a certificate is asked for


def as_text(evidence: Evidence) -> str:
    """Return evidence as a ``Certifier`` holds it."""
    proof = {"links": evidence.links, **evidence.route, **(evidence.solution or {})}
    return compact({"specification": evidence.specification, "proof": proof})


def _rounds(roster: Roster, refinement: Refinement) -> Rounds[Evidence]:
    ask = partial(Candidate.evidence, refinement=refinement)
    return Rounds(partial(roster.every_search, refinement), ask, roster.lock)


def at_hand(
    roster: Roster, candidate: Candidate, solution: Solution, refinement: Refinement
) -> str | None:
    """Return the evidence of the engine that found a solution; or another's, if that is quick."""
    try:
        with roster.lock, allowance(_AT_ONCE):
            return as_text(candidate.evidence(refinement))
    except OutOfWork:
        return None
    except Declined:
        found = _rounds(roster, refinement).run(_AT_ONCE) if solution.checkable else None
        return as_text(found[1]) if found else None


def searched(roster: Roster, refinement: Refinement) -> str:
    """Return the evidence of whichever engine is first to give some."""
    rounds = _rounds(roster, refinement)
    found = rounds.run(math.inf, sure=True)
    found = found or rounds.run(rounds.spent + _OTHER_ROUTE, time_left() / 2)
    if found is None:
        why = rounds.attempts[0].reason if len(rounds.attempts) == 1 else None
        raise NotApplicableError(
            f"there is no certificate: {why or 'no route that the checker reads was found'}"
        )
    return as_text(found[1])
