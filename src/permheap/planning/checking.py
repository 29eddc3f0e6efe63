"""Comparing an answer with methods that share no engine with it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from permheap.engines.base import Declined
from permheap.perms.refinement import WHOLE
from permheap.planning.planner import Planner
from permheap.planning.roster import last_resorts, searches
from permheap.results.generating_function import Check, GeneratingFunction

_LAST_SIZE = 40  # to which a proved series is compared
_SHARE = 0.25  # of the work that is cheap


def _plain(counts: Sequence[Any]) -> list[Any]:
    return [count if isinstance(count, int) else list(count) for count in counts]


def checks(answer: GeneratingFunction) -> Iterator[Check]:
    """Yield a comparison with each other method that applies, for terms that start at size 0."""
    planner, refinement = Planner(answer.subject), answer.refinement
    if answer.proof and refinement == WHOLE:
        others = planner.rounds(
            lambda kind: searches(kind) and kind.name != answer.method,
            lambda candidate: candidate.solution(WHOLE),
        )
        if found := others.run(0):  # only a method that needs no search
            yield Check(found[0].engine.title(), None, found[1].series == answer.series)
    expected = _plain(answer.expand(_LAST_SIZE) if answer.proof else answer.terms)
    for candidate in planner.roster.candidates(last_resorts):
        engine = candidate.engine
        if answer.proof or engine.name != answer.method:
            with suppress(Declined):
                counted = _plain(list(candidate.counts(refinement, len(expected) - 1, _SHARE)))
                yield Check(engine.title(), len(counted) - 1, counted == expected[: len(counted)])
