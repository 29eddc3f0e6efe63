"""Which classes of a survey are joined by Wilf links, and what each then knows of the others."""

from collections.abc import Sequence
from typing import NamedTuple

from permheap.perms import wilf
from permheap.perms.refinement import INVOLUTIONS, WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.runtime.budget import ticking
from permheap.survey.records import weakness
from permheap.survey.tasks import DONE, Outcome


class Joined(NamedTuple):
    """A class has the counts of the one numbered ``first``, by the theorems that it ``cites``."""

    first: int
    cites: tuple[str, ...] = ()


def joined(classes: Sequence[Subject], refinement: Refinement) -> list[Joined]:
    """Return for each class the first that is linked to it. Links keep no statistic."""
    if refinement not in (WHOLE, INVOLUTIONS):
        return list(map(Joined, range(len(classes))))
    found: list[Joined] = []
    waiting = {subject.basis for subject in classes if not subject.heaps}
    reached: dict[wilf.Basis, Joined] = {}
    for number, subject in enumerate(ticking(classes)):
        if not subject.heaps and subject.basis not in reached:
            for basis, path in wilf.linked(subject.basis, refinement.involutions).items():
                if basis in waiting:
                    reached.setdefault(basis, Joined(number, wilf.cited_on(path)))
        found.append(Joined(number) if subject.heaps else reached[subject.basis])
    return found


def shared(outcomes: dict[int, Outcome], joins: Sequence[Joined]) -> dict[int, Outcome]:
    """Give each class the most terms, and the best series, of any that is linked to it.

    A tie goes to the first class, and not to whichever worker ended first.
    """
    done: dict[int, list[Outcome]] = {}
    for number, outcome in sorted(outcomes.items()):
        if outcome.state == DONE:
            done.setdefault(joins[number].first, []).append(outcome)

    def best(alike: list[Outcome]) -> Outcome:
        records = (outcome.series for outcome in alike if outcome.series)
        series = min(records, key=weakness, default=None)
        return max(alike, key=lambda outcome: len(outcome.terms))._replace(series=series)

    bests = {first: best(alike) for first, alike in done.items()}
    return {number: bests.get(joins[number].first, own) for number, own in outcomes.items()}
