"""Bounds on the growth rate of a basis from those of smaller ones. See docs/proofs.md."""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations, islice

from permheap.engines.forms import named
from permheap.perms import wilf
from permheap.perms.oneline import (
    OneLine,
    components,
    identity,
    reverse,
    standardize,
    without_entry,
)
from permheap.perms.patterns import avoids, longest_increasing
from permheap.perms.wilf import Basis, as_basis, direct_sums
from permheap.planning.growth.bounds import ONE, Bound, Bounds, exactly, merged
from permheap.runtime.budget import tick
from permheap.verify.shared.conditions import REGEV, Condition

_BONA = Condition("Bona (1997)", "Av(1342) has the growth rate 8", True)
_LAYERED = Condition(
    "Bona (2005)", "a layered pattern of size k has a rate of (k - 1)^2 or more", True
)
_BEVAN = Condition(
    "Bevan, Brignall, Elvey Price and Pantone (2020)",
    "the growth rate of Av(1324) is from 10.271 to 13.5",
    True,
)
_MERGE = Condition(
    "Claesson, Jelinek and Steingrimsson (2012)", "Av(a + b + c) is a merge of two classes", True
)
_PUBLISHED = {
    (1, 3, 4, 2): exactly(8, "a published theorem", [_BONA]),
    (1, 3, 2, 4): Bounds(Bound(10271 * ONE // 1000, ""), Bound(27 * ONE // 2, "")).because(
        "a published theorem", [_BEVAN]
    ),
}

_MOST_SPLIT = 150  # bases that are taken apart, for one answer
_MOST_SEEN = 500  # and that are looked at
_LONGEST_SPLIT = 50
_MOST_LINKED = 400  # of the bases that are linked to one
_MOST_SUPERCLASSES = 40
_MOST_COMMON, _LONGEST_COMMON = 100, 12  # patterns of one size that are tried as a subclass
_POINT: Basis = ((1,),)


def _name(basis: Basis) -> str:
    return f"Av({named(basis)})"


def _cuts(pattern: OneLine) -> list[int]:
    return [start for start, _ in components(pattern) if start]


def _of_one_pattern(pattern: OneLine) -> Bounds:
    """Return what is published of a pattern as it stands."""
    square = (len(pattern) - 1) ** 2
    if pattern == identity(len(pattern)):
        return exactly(square, "(k - 1)^2, for a monotone pattern of size k", [REGEV])
    if pattern in _PUBLISHED:
        return _PUBLISHED[pattern]
    if all(
        pattern[start:stop] == tuple(range(stop, start, -1)) for start, stop in components(pattern)
    ):
        return Bounds(Bound(square * ONE, "(k - 1)^2, for a layered pattern", (str(_LAYERED),)))
    return Bounds()


def _hinges(basis: Basis) -> Iterator[tuple[Basis, Basis]]:
    """Yield A + 1 and 1 + C, for each way to write a basis as A + 1 + C."""
    first = basis[0]
    for at in _cuts(first):
        if first[at] == at + 1 and at + 1 < len(first):
            head, tail = first[:at], standardize(first[at:])
            heads = as_basis(
                p[:cut] for p in basis for cut in _cuts(p) if standardize(p[cut:]) == tail
            )
            tails = as_basis(standardize(p[at:]) for p in basis if p[: at + 1] == (*head, at + 1))
            if direct_sums(heads, tails) == basis and (1,) not in tails:
                yield direct_sums(heads, _POINT), tails


def _merges(pattern: OneLine) -> Iterator[tuple[Basis, Basis]]:
    """Yield a + b and b + c for a pattern a + b + c; and a + 1 and 1 + c for a pattern a + c."""
    cuts = _cuts(pattern)
    for i, j in combinations(cuts, 2):
        yield (pattern[:j],), (standardize(pattern[i:]),)
    for i in cuts:
        if 1 < i < len(pattern) - 1:
            head, tail = (pattern[:i],), (standardize(pattern[i:]),)
            yield direct_sums(head, _POINT), direct_sums(_POINT, tail)


def _common_patterns(basis: Basis) -> Iterator[OneLine]:
    """Yield patterns that every one of the basis holds: monotone ones, and the largest."""
    for turn in tuple, reverse:
        yield identity(min(longest_increasing(turn(pattern)) for pattern in basis))
    level = [basis[0]] if len(basis[0]) <= _LONGEST_COMMON else []
    while level and len(level[0]) > 3:
        common = [q for q in level if (q,) != basis and not any(avoids(p, [q]) for p in basis)]
        yield from common
        rest = (q for q in level if q not in common)
        level = sorted({without_entry(q, i) for q in rest for i in range(len(q))})[:_MOST_COMMON]


def _as_published(basis: Basis) -> list[Bounds]:
    return [_of_one_pattern(basis[0])] if len(basis) == 1 else []


def _through_links(basis: Basis, rule: Callable[[Basis], Iterable[Bounds]]) -> Iterator[Bounds]:
    """Yield what a rule gives for each linked basis."""
    for other, path in islice(wilf.linked(basis).items(), _MOST_LINKED):
        tick()
        for lower, upper, is_exact in rule(other):
            where, cites = f", as {_name(other)}" if path else "", wilf.cited_on(path)
            upper = upper and upper.because(upper.reason + where, cites)
            yield Bounds(lower.because(lower.reason + where, cites), upper, is_exact)


class Rules:
    """Applies every rule. ``solved`` gives the rate of a basis whose series is quickly proved."""

    def __init__(self, solved: Callable[[Basis], Bounds]) -> None:
        self._solved, self._known, self._split = solved, dict[Basis, Bounds](), 0

    def _by_splitting(self, basis: Basis) -> Iterator[Bounds]:
        for left, right in _hinges(basis):
            reason = f"a hinge between {_name(left)} and {_name(right)}"
            yield merged(self._of_a_part(left), self._of_a_part(right)).because(reason)
        for left, right in _merges(basis[0]) if len(basis) == 1 else ():
            reason = f"a merge of {_name(left)} and {_name(right)}"
            both = merged(self._of_a_part(left), self._of_a_part(right))
            yield Bounds(upper=both.because(reason, [_MERGE]).upper)

    def _by_inclusion(self, basis: Basis) -> Iterator[Bounds]:
        sizes = sorted(range(1, len(basis)), key=lambda size: min(size, len(basis) - size))
        fewer = (some for size in sizes for some in combinations(basis, size))
        for some in islice(fewer, _MOST_SUPERCLASSES):
            yield Bounds(upper=self._of_a_part(some).because(f"it lies in {_name(some)}").upper)
        for pattern in _common_patterns(basis):
            yield Bounds(self.of((pattern,)).lower.because(f"it holds {_name((pattern,))}"))

    def _of_a_part(self, basis: Basis) -> Bounds:
        if basis not in self._known and len(self._known) >= _MOST_SEEN:
            return Bounds()
        if basis not in self._known and len(basis) > 1 and self._split < _MOST_SPLIT:
            if (found := self._solved(basis)).is_exact:
                self._known[basis] = found
            self._split += 1
        return self.of(basis)

    def _candidates(self, basis: Basis) -> Iterator[Bounds]:
        yield from _through_links(basis, _as_published)
        if self._split < _MOST_SPLIT:
            self._split += 1
            if len(basis[-1]) <= _LONGEST_SPLIT:
                yield from _through_links(basis, self._by_splitting)
            yield from self._by_inclusion(basis)

    def of(self, basis: Basis) -> Bounds:
        """Return the best bounds for a minimal basis, which is not empty."""
        if basis not in self._known:
            best = Bounds()
            for found in self._candidates(basis):
                if (best := best.joined(found)).is_exact:
                    break
            self._known[basis] = best
        return self._known[basis]
