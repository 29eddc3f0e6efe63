"""The route 'factorial': with nothing forbidden, the largest entry has n places."""

from ..models import Recurrence
from ..shared.evidence import FactorialRoute
from ..shared.faults import Pause, require
from ..subjects import Subject


def model(subject: Subject, evidence: FactorialRoute, pause: Pause) -> Recurrence:
    """Return a(n) - n a(n - 1) = 0, with a(0) = 1."""
    require(subject == Subject([], []), "the class is not that of all permutations")
    return Recurrence([[1], [0, -1]], [1])
