"""The route 'simples': the class has only the listed simple members.

Trusts: that a simple permutation of size 5 or more is a simple one with one more entry, unless it
is an image of 2 4 6 ... 1 3 5 ... (Schmerl and Trotter, 1993); and what ``inflations`` and
``solutions`` trust.
"""

from itertools import combinations, product
from typing import Any

from . import conditions
from .claim import Claim
from .conditions import Condition
from .faults import Pause, require
from .inflations import ALL, Subclasses
from .patterns import Perm, avoids, extensions, image
from .reading import Subject, fields, items, one_line, perms
from .stated import check_solution


def _is_simple(w: Perm) -> bool:
    runs = (w[i : j + 1] for i, j in combinations(range(len(w)), 2))
    return not any(max(run) - min(run) == len(run) - 1 for run in runs if len(run) < len(w))


def _candidates(simples: list[Perm], pause: Pause) -> set[Perm]:
    """Return the listed simples with one more entry, and the parallel alternations."""
    found = set()
    # An alternation holds the smaller ones, so one that is larger than any listed is enough.
    for size in range(4, max(map(len, simples), default=2) + 3, 2):
        alternation = (*range(2, size + 1, 2), *range(1, size, 2))
        for turns in product(*(("identity", t) for t in ("inverse", "reverse", "complement"))):
            found.add(image(alternation, turns))
    for w in simples:
        pause(len(w) ** 4)
        found |= extensions(w)
    return found


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Check that no simple member is missing, and that the values solve the equations."""
    listed, bases, generators, values = fields(
        proof, "simples", "subclasses", "generators", "values"
    )
    basis, simples = one_line(subject), perms(listed)
    require(all(len(p) > 1 for p in basis), "the class has no member of size 1")
    members = []
    for w in _candidates(simples, pause):
        pause(50 * len(w))
        if _is_simple(w) and avoids(w, basis):
            members.append(w)
    require(sorted(members) == sorted(simples), "the list is not that of the simple members")
    # The listed subclasses only number the unknowns. The equations add any that they need.
    subclasses = Subclasses(basis, simples, pause)
    for patterns in items(bases):
        subclasses.unknown(frozenset(perms(patterns)), ALL)
    check_solution(subclasses.system(), claim, generators, values, pause)
    return [conditions.DECOMPOSITION, conditions.EXTENSIONS, conditions.SOLUTIONS]
