"""Whether one class lies in another."""

from permheap.heaps import translation
from permheap.heaps.factors import heap_avoids
from permheap.perms.oneline import OneLine, show
from permheap.perms.patterns import avoids
from permheap.perms.refinement import WHOLE
from permheap.perms.subject import Subject
from permheap.planning.planner import Planner
from permheap.runtime.errors import NotApplicableError

_MOST_SEARCHED = 20_000


def outsider(inner: Subject, outer: Subject) -> OneLine | None:
    """Return a member of one class that is not in another, or None if there is none."""
    basis, heaps, _ = inner

    def is_member(w: OneLine) -> bool:
        return avoids(w, basis) and heap_avoids(w, heaps)

    # A heap occurrence in a member is itself a member, of the pattern's own size.
    possible = [p for p in outer.basis if avoids(p, basis)]
    new_heaps = [h for h in outer.heaps if heap_avoids(h, heaps)]
    for candidates in (possible, translation.walk_upper(new_heaps, basis)):
        if found := next(filter(is_member, candidates), None):
            return found
    if not possible or ((decision := translation.decide(inner)) and not decision.escape):
        return None
    # The inner set is not closed under patterns, so a larger member may still hold one of these.
    searched, size = 0, min(map(len, possible))
    planner = Planner(inner)
    while searched < _MOST_SEARCHED:
        size, before = size + 1, searched
        for w in planner.members.listed(WHOLE, size):
            searched += 1
            if not avoids(w, possible):
                return tuple(w)
        if searched == before:
            return None
    raise NotApplicableError(
        f"undecided: no member up to size {size} contains {show(possible[0])}, but the set is "
        "not closed under patterns"
    )
