"""The referee's question: is this claimed formula, equation, recurrence or list right?"""

from collections.abc import Iterator
from typing import NamedTuple

from permheap.notation.claims.statements import Claimed, Listed
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Claim
from permheap.runtime.errors import InputError
from permheap.runtime.isolation import isolated
from permheap.series.base import Series
from permheap.series.claims import Finding, Known
from permheap.series.claims.in_q import finding_in_q
from permheap.series.claims.judging import finding
from permheap.series.claims.openings import without_openings


class _Reading(NamedTuple):
    """An answer under one way to index it, without its terms before ``first``."""

    answer: GeneratingFunction
    first: int

    def _known(self) -> Known:
        answer, first = self
        found = answer.series if isinstance(answer.series, Series) else None
        series, guessed = (found, None) if answer.proof else (None, found)

        def terms(n: int) -> list[int]:
            exact = series.terms(n) if series else list(answer.terms[: n + 1])
            return [0] * min(first, len(exact)) + exact[first:]

        return Known(terms, series, lambda: answer.growth if series else None, first, guessed)

    def finding(self, claimed: Claimed) -> Finding:
        known = self._known()
        if self.answer.refinement.by:
            return finding_in_q(claimed, self.answer.terms, known.series, self.first)
        return finding(claimed, known)


def _readings(
    answer: GeneratingFunction, index: str, offset: int
) -> Iterator[tuple[str, _Reading]]:
    """Yield the ways in which authors index a series, after the one that was asked for."""
    usual = sorted([("size", 0), ("size", 1), ("rank", 0)], key=lambda way: way[0] != index)
    for name, first in dict.fromkeys([(index, offset), *usual]):
        if name == "size":
            yield name, _Reading(answer, first)
        elif answer.proof or len(answer.terms) > 1:
            yield name, _Reading(answer.by_rank(), first)


def _claim(found: Finding, index: str, at: int | None, first: int = 0) -> Claim:
    difference = at if found.verdict == "wrong" else None
    compared = at if found.verdict == "agrees" else None
    lacks = f"it lacks the terms before x^{first}" if first > 1 else ""
    remark = "; ".join(filter(None, [lacks, found.remark]))
    return Claim(found.verdict, index, difference, compared, first > 0, remark, found.start)


def _judge(claimed: Claimed, answer: GeneratingFunction, index: str, offset: int) -> Claim:
    """Return the first reading that holds. If none does, the one that was asked for must be fit
    to judge; the verdict is then that of the reading that gets the most terms right."""
    wrong, refusal = list[tuple[int, Claim]](), None
    first = claimed.statements[0] if claimed.statements else None
    is_bare_list = isinstance(first, Listed) and first.first is None and any(first.terms[:1])
    for number, (name, reading) in enumerate(_readings(answer, index, offset)):
        if is_bare_list and number and reading.first:  # that is the reading by rank
            continue
        try:
            found = reading.finding(claimed)
        except InputError as error:
            refusal = refusal if number else error
            continue
        size = found.at + 1 if found.at is not None and name == "rank" else found.at
        claim = _claim(found, name, size, reading.first)
        if found.verdict != "wrong":
            return claim
        skipped = reading.first if number else 0
        wrong.append(((found.at or 0) - skipped, claim))
    if refusal:
        raise refusal
    return max(wrong, key=lambda each: each[0])[1]


def _judge_by_rank(claimed: Claimed, reading: _Reading) -> Claim:
    """Outside type A there is one index. A claim may have any terms before the first rank."""
    best = reading.finding(claimed)
    for shorter in without_openings(claimed, reading.first):
        if best.verdict != "wrong":
            break
        found = reading.finding(shorter)
        if found.verdict == "wrong":
            best = max(best, found, key=lambda wrong: wrong.at or 0)
        elif found.at is None or found.at >= reading.first:
            unread = f"its terms before rank {reading.first} are not compared"
            best = found._replace(remark="; ".join(filter(None, [unread, found.remark])))
    return _claim(best, "rank", best.at)


def judge(claimed: Claimed, answer: GeneratingFunction, index: str, offset: int) -> Claim:
    """Compare a claim with an answer from size 0 on. Prefer this index, and this offset."""
    if answer.subject and answer.subject.first:
        first = max(offset, answer.subject.first)
        return isolated(lambda: _judge_by_rank(claimed, _Reading(answer, first)))
    return isolated(lambda: _judge(claimed, answer, index, offset))
