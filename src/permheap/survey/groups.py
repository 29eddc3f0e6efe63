"""Grouping classes by their terms or series."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from permheap.perms.subject import Subject
from permheap.results.survey import Group, Record
from permheap.survey.records import STRENGTH, series_of
from permheap.survey.tasks import Outcome


def _status(outcome: Outcome) -> str:
    return outcome.series["status"] if outcome.series else "unknown"


def _same_series(a: Record | None, b: Record | None) -> bool:
    first, second = series_of(a), series_of(b)
    return first is not None and first == second


def _known_terms(outcome: Outcome, count: int) -> Sequence[int]:
    """Return the counted terms; where the series is proved, at least so many."""
    short = len(outcome.terms) < count and _status(outcome) == "proved"
    if short and (series := series_of(outcome.series)):
        return series.terms(count - 1)
    return outcome.terms


def _may_be_equal(a: Outcome, b: Outcome) -> bool:
    if _status(a) == _status(b) == "proved" and series_of(a.series) and series_of(b.series):
        return _same_series(a.series, b.series)
    count = max(len(a.terms), len(b.terms))
    return all(s == t for s, t in zip(_known_terms(a, count), _known_terms(b, count)))


def _equality(outcomes: Sequence[Outcome]) -> str:
    if len(outcomes) == 1:
        return "proved"
    statuses = set(map(_status, outcomes))
    if "unknown" in statuses:
        return "terms only"
    same = all(_same_series(outcomes[0].series, other.series) for other in outcomes[1:])
    return "proved" if same and statuses == {"proved"} else "guessed"


def grouped(results: Sequence[tuple[Subject, Outcome]], n: int, gf: bool) -> tuple[Group, ...]:
    """Group by the terms to size n; with ``gf``, also split on all else that is known."""
    buckets: dict[tuple[int, ...], list[list[int]]] = defaultdict(list)
    outcomes = [outcome for _, outcome in results]
    for i in sorted(range(len(results)), key=lambda i: STRENGTH[_status(outcomes[i])]):
        parts = buckets[outcomes[i].terms[: n + 1]]
        fits = (
            p for p in parts if not gf or all(_may_be_equal(outcomes[j], outcomes[i]) for j in p)
        )
        if part := next(fits, None):
            part.append(i)
        else:
            parts.append([i])
    groups = [
        Group(
            terms,
            tuple(results[i][0] for i in sorted(part)),
            _equality([outcomes[i] for i in part]),
            outcomes[part[0]].series,
            tuple(outcomes[i].series for i in sorted(part)),
        )
        for terms, parts in buckets.items()
        for part in parts
    ]
    by_rate = all(group.series and group.series["growth_rate"] for group in groups)

    def order(group: Group) -> tuple[Any, ...]:
        rate = Fraction(group.series["growth_rate"]) if by_rate and group.series else 0
        return rate, group.terms[::-1], group.classes

    return tuple(sorted(groups, key=order))
