"""The route 'simples': the class has only the listed simple members.

Trusts: that a simple permutation of size 5 or more is a simple one with one more entry, unless it
is an image of 2 4 6 ... 1 3 5 ... (Schmerl and Trotter, 1993); and what ``inflations`` trusts.
"""

from itertools import combinations, product

from ..models import System
from ..reading import perms
from ..shared.evidence import SimplesRoute
from ..shared.faults import Pause, require, step
from ..shared.inflations import ALL, Subclasses
from ..shared.patterns import Perm, avoids, extensions, image
from ..subjects import Subject, one_line

_SYMMETRIES = list(product(*(["identity", turn] for turn in ("inverse", "reverse", "complement"))))


def _is_simple(w: Perm) -> bool:
    """Say whether no run of entries, but one entry or all, has consecutive values.

    >>> _is_simple((2, 4, 1, 3)), _is_simple((2, 3, 4, 1))
    (True, False)
    """
    for first, last in combinations(range(len(w)), 2):
        run = w[first : last + 1]
        if len(run) < len(w) and max(run) - min(run) == len(run) - 1:
            return False
    return True


def _candidates(simples: list[Perm], pause: Pause) -> set[Perm]:
    """Return the listed simples with one more entry, and the parallel alternations.

    Example: with no simple listed, they are 2413 and 3142. A class without those two has none.
    """
    found = set()
    # An alternation holds the smaller ones, so one that is larger than any listed is enough.
    for size in range(4, max(map(len, simples), default=2) + 3, 2):
        alternation = (*range(2, size + 1, 2), *range(1, size, 2))
        found |= {image(alternation, symmetry) for symmetry in _SYMMETRIES}
    for w in simples:
        pause(len(w) ** 4)
        found |= extensions(w)
    return found


def model(subject: Subject, evidence: SimplesRoute, pause: Pause) -> System:
    """Check that no simple member is missing, and make the equations."""
    basis = one_line(subject)
    require(all(len(p) > 1 for p in basis), "the class has no member of size 1")
    with step("the simples"):
        simples, members = perms(evidence["simples"]), []
        for w in _candidates(simples, pause):
            pause(50 * len(w))
            if _is_simple(w) and avoids(w, basis):
                members.append(w)
        require(sorted(members) == sorted(simples), "the list is not that of the simple members")
    # The listed subclasses only number the unknowns. The equations add any that they need.
    subclasses = Subclasses(basis, simples, pause)
    for number, patterns in enumerate(evidence["subclasses"]):
        with step(f"subclass {number}"):
            subclasses.unknown(frozenset(perms(patterns)), ALL)
    return System(subclasses.system())
