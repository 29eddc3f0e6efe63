"""Grouping classes by their terms or series."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from permheap.perms.refinement import frozen
from permheap.perms.subject import Subject
from permheap.results.survey import Group, Record
from permheap.survey.linking import Joined
from permheap.survey.records import series_of, weakness
from permheap.survey.tasks import Outcome


class Result(NamedTuple):
    """All that is known of one class."""

    subject: Subject
    outcome: Outcome
    joined: Joined


def _status(outcome: Outcome) -> str:
    return outcome.series["status"] if outcome.series else "unknown"


def _same_series(a: Record | None, b: Record | None) -> bool:
    first, second = series_of(a), series_of(b)
    return first is not None and first == second


def _known_terms(outcome: Outcome, count: int) -> Sequence[Any]:
    """Return the counted terms; where the series is proved, at least so many."""
    short = len(outcome.terms) < count and _status(outcome) == "proved"
    if short and (series := series_of(outcome.series)):
        return list(map(frozen, series.up_to(count - 1)))
    return outcome.terms


def _may_be_equal(a: Outcome, b: Outcome) -> bool:
    if _status(a) == _status(b) == "proved" and series_of(a.series) and series_of(b.series):
        return _same_series(a.series, b.series)
    count = max(len(a.terms), len(b.terms))
    return all(s == t for s, t in zip(_known_terms(a, count), _known_terms(b, count)))


def _proved_sets(results: Sequence[Result]) -> tuple[int, ...]:
    """Number the sets of classes that are proved equal, by links or by their series."""
    firsts: list[Result] = []

    def number(result: Result) -> int:
        for place, first in enumerate(firsts):
            are_proved = _status(first.outcome) == _status(result.outcome) == "proved"
            if first.joined.first == result.joined.first or (
                are_proved and _same_series(first.outcome.series, result.outcome.series)
            ):
                return place
        firsts.append(result)
        return len(firsts) - 1

    return tuple(map(number, results))


def _group(terms: tuple[Any, ...], results: Sequence[Result], best: Record | None) -> Group:
    sets, cites = _proved_sets(results), list[str]()
    for _, outcome, joined in results:
        cites += [*joined.cites, *outcome.cites, *outcome.series_cites]
    has_series = all(_status(result.outcome) != "unknown" for result in results)
    return Group(
        terms,
        tuple(result.subject for result in results),
        "proved" if not any(sets) else "guessed" if has_series else "terms only",
        best,
        tuple(result.outcome.series for result in results),
        sets,
        tuple(dict.fromkeys(cites)),
    )


def grouped(results: Sequence[Result], n: int, gf: bool) -> tuple[Group, ...]:
    """Group by the terms to size n; with ``gf``, also split on all else that is known."""
    buckets: dict[tuple[Any, ...], list[list[int]]] = defaultdict(list)
    outcomes = [result.outcome for result in results]
    for i in sorted(range(len(results)), key=lambda i: weakness(outcomes[i].series)):
        parts = buckets[outcomes[i].terms[: n + 1]]
        fits = (
            p for p in parts if not gf or all(_may_be_equal(outcomes[j], outcomes[i]) for j in p)
        )
        if part := next(fits, None):
            part.append(i)
        else:
            parts.append([i])
    groups = [
        _group(terms, [results[i] for i in sorted(part)], outcomes[part[0]].series)
        for terms, parts in buckets.items()
        for part in parts
    ]
    by_rate = all(group.series and group.series["growth_rate"] for group in groups)

    def order(group: Group) -> tuple[Any, ...]:
        rate = Fraction(group.series["growth_rate"]) if by_rate and group.series else 0
        return rate, group.terms[::-1], group.classes

    return tuple(sorted(groups, key=order))
