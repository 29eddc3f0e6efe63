"""Classes grouped by their terms or series, with how sure each equality is."""

from dataclasses import dataclass, field
from typing import Any

from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.runtime import hooks
from permheap.runtime.public import public

#: A series as a survey, and its store, keep it. docs/architecture.md lists the keys.
Record = dict[str, Any]


@public
@dataclass(frozen=True)
class Group:
    """Symmetry classes with equal terms. With a statistic, each term is a row.

    ``status`` is of their equality at all sizes: ``proved`` (by links, or equal proved series),
    ``guessed`` (equal series, not all proved) or ``terms only``. Classes that are proved equal have
    one number in ``proved_sets``. ``each_series`` has each class's own series, with its own status,
    and ``series`` is the best of those. ``cites`` has the published theorems behind all this.

    >>> from permheap import run_survey
    >>> group = run_survey(6, sizes=[3], workers=1).groups[0]
    >>> group.terms, len(group.classes)
    ((1, 1, 2, 5, 14, 42, 132), 2)
    """

    terms: tuple[Any, ...]
    classes: tuple[Subject, ...]
    status: str
    series: dict[str, Any] | None = field(default=None, hash=False)
    each_series: tuple[dict[str, Any] | None, ...] = field(default=(), hash=False)
    proved_sets: tuple[int, ...] = ()
    cites: tuple[str, ...] = ()

    def series_by_class(self) -> list[tuple[Subject, dict[str, Any] | None]]:
        """Return each class with its own series, or None if none was sought.

        >>> from permheap import run_survey
        >>> group = run_survey(6, sizes=[3], gf=True, workers=1).groups[0]
        >>> [(str(cls), series["status"]) for cls, series in group.series_by_class()]
        [('Av(123)', 'proved'), ('Av(132)', 'proved')]
        """
        return list(zip(self.classes, self.each_series or [None] * len(self.classes)))


@public
@dataclass(frozen=True)
class Failure:
    """A class that hit its limit (``limit``) or killed its worker (``crashed``).

    The ``terms`` are those that were counted before.

    >>> from permheap import run_survey
    >>> run_survey(5, sizes=[3], workers=1).failures
    ()
    """

    subject: Subject
    state: str
    detail: str
    terms: tuple[Any, ...]


@public
@dataclass(frozen=True)
class Survey:
    """Groups from the slowest growing up. ``reused`` counts the classes that a store supplied.

    The ``refinement`` says what is counted in each class.

    >>> from permheap import run_survey
    >>> survey = run_survey(7, sizes=[4], workers=1)
    >>> survey.symmetry_classes, len(survey.groups)
    (7, 3)
    """

    within: Subject
    heaps: bool
    n: int
    symmetry_classes: int
    groups: tuple[Group, ...]
    failures: tuple[Failure, ...]
    reused: int
    refinement: Refinement = WHOLE

    def _repr_html_(self) -> str:
        return str(hooks.call("notebook_forms", self)["text/html"])

    @property
    def proved_groups(self) -> int:
        """The number of sets of classes that are proved equal. There are no more Wilf classes."""
        return sum(
            1 if group.status == "proved" else len(set(group.proved_sets) or group.classes)
            for group in self.groups
        )

    @property
    def missing(self) -> int:
        """The number of classes not reached, in a survey that was stopped."""
        return self.symmetry_classes - len(self.failures) - sum(len(g.classes) for g in self.groups)
