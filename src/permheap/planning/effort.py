"""How much work the searches get before anything else is done."""

from permheap.perms.refinement import WHOLE, Refinement
from permheap.runtime.budget import memory_limit, time_limit
from permheap.runtime.work import SECOND

USUAL_EFFORT = 8 * SECOND  # for all the searches together
#: From this size on, a search that is sure to end is never given up.
HUGE = 1000
_SMALL = 20  # up to this size, the counter is asked before any search
_FURTHER_WITH_INVOLUTIONS = 10  # sizes
_BYTES_TO_START, _BYTES_FOR_A_SECOND = 150 << 20, 25 << 20  # of a search
_LEAST_EFFORT = SECOND // 2  # under any memory limit
_SHARE_OF_TIME = 1 / 5


def effort_for(n: int, refinement: Refinement = WHOLE) -> float:
    """Return the work that is worth spending on searches, if only size n is wanted.

    The counter's work at least doubles with each size, so this keeps to a small share of it.
    """
    n -= _FURTHER_WITH_INVOLUTIONS * refinement.involutions
    if n <= _SMALL:
        return 0
    return min(SECOND / 200 * 2 ** min(n - _SMALL, 20), USUAL_EFFORT)


def within_memory(effort: float) -> float:
    """Return an effort, or less if the searches would then fill a tight memory limit."""
    if effort <= _LEAST_EFFORT:
        return effort
    affordable = (memory_limit() - _BYTES_TO_START) / _BYTES_FOR_A_SECOND * SECOND
    return min(effort, max(affordable, _LEAST_EFFORT))


def seconds_before_counting() -> float:
    """Return how much of a time limit the searches may take while the terms wait."""
    return time_limit() * _SHARE_OF_TIME
