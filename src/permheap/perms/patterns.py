"""One-line pattern containment."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, permutations
from math import comb, factorial

from permheap.perms.oneline import (
    OneLine,
    components,
    has_full_support,
    larger_before,
    size_then_lex,
    standardize,
)
from permheap.runtime.budget import tick, ticking

# Plain search beats any preparation up to this size, if the subsets to try are few.
_SMALL, _FEW_SUBSETS = 32, 500
_MOST_SOUGHT = 9  # the size of patterns, of which all are looked for in turn
_FILTERED = 2000  # up to this size, each entry of a pattern gets its own list of candidates


@lru_cache(maxsize=4096)
def _neighbours(pattern: OneLine) -> tuple[tuple[int, int], ...]:
    """For each entry, the earlier entries just below and above it in value (-2, -1 for none)."""
    values: list[int] = []
    indices: list[int] = []
    found = []
    for index, value in enumerate(pattern):
        at = bisect_left(values, value)
        found.append((indices[at - 1] if at else -2, indices[at] if at < len(values) else -1))
        values.insert(at, value)
        indices.insert(at, index)
    return tuple(found)


def _room(w: Sequence[int]) -> list[tuple[int, int]]:
    """For each entry, count the larger ones before it and the smaller ones after it."""
    return [(larger, w[i] - 1 - i + larger) for i, larger in enumerate(larger_before(w))]


def _candidates(w: Sequence[int], pattern: OneLine) -> list[Sequence[int]]:
    """For each entry of the pattern, return w with 0 where there are too few inversions for it."""
    room = _room(w)
    return [
        [v if a >= before and b >= after else 0 for v, (a, b) in zip(w, room)]
        for before, after in _room(pattern)
    ]


def _search(
    rows: Sequence[Sequence[int]],
    pattern: OneLine,
    start: int,
    stop: int,
    adjacent: Collection[int] = (),
) -> Iterator[list[int]]:
    """Backtrack through ``start:stop``, a direct summand or the whole. Entry i is in rows[i]."""
    size, neighbours = len(pattern), _neighbours(pattern)
    ranks = (*pattern, 0, size + 1)
    values = [0] * size + [start, stop + 1]
    places = [0] * size
    depth, index, failures = 0, start, 0
    while True:
        if depth == size:
            yield places
        else:
            below, above = neighbours[depth]
            low = values[below] + ranks[depth] - ranks[below]
            high = values[above] - ranks[above] + ranks[depth]
            last, w = stop - size + depth, rows[depth]
            if adjacent and depth in adjacent:
                last = places[depth - 1] + 1 if depth else min(start, last)
            while index <= last and not low <= w[index] <= high:
                index += 1
            if index <= last:
                places[depth], values[depth] = index, w[index]
                depth, index = depth + 1, index + 1
                continue
        if depth == 0:
            return
        depth -= 1
        index, failures = places[depth] + 1, failures + 1
        if not failures % 64 or stop - start > _FILTERED:
            tick()


def occurrences(
    w: Sequence[int], pattern: OneLine, adjacent: Collection[int] = ()
) -> Iterator[tuple[int, ...]]:
    """Yield the indices, from 0, of every occurrence of a pattern in w.

    An entry whose index is in ``adjacent`` directly follows the one before it, or begins w.

    >>> list(occurrences((2, 3, 1, 4), (1, 2), adjacent={1}))
    [(0, 1), (2, 3)]
    """
    return map(tuple, _search([w] * len(pattern), pattern, 0, len(w), adjacent))


def count_occurrences(w: Sequence[int], pattern: OneLine) -> int:
    """Count the occurrences of a pattern in w, one by one."""
    return sum(1 for _ in _search([w] * len(pattern), pattern, 0, len(w)))


def longest_increasing(w: Sequence[int]) -> int:
    """Return the length of a longest increasing subsequence."""
    piles: list[int] = []
    for value in w:
        at = bisect_left(piles, value)
        piles[at : at + 1] = [value]
    return len(piles)


def _has_231(w: Sequence[int]) -> bool:
    """Knuth's test: w avoids 231 if and only if one stack sorts it."""
    stack: list[int] = []
    output = 0
    for value in w:
        if value < output:
            return True
        while stack and stack[-1] < value:
            output = stack.pop()
        stack.append(value)
    return False


def _ruled_out(w: Sequence[int], pattern: OneLine) -> bool:
    """Look, in near-linear time, for something that the pattern has and w lacks."""
    views: tuple[Callable[[Sequence[int]], Sequence[int]], ...] = (
        lambda p: p,
        lambda p: p[::-1],
        lambda p: [len(p) + 1 - v for v in p],
        lambda p: [len(p) + 1 - v for v in reversed(p)],
    )
    return any(
        longest_increasing(view(pattern)) > longest_increasing(view(w)) for view in views[:2]
    ) or any(_has_231(view(pattern)) and not _has_231(view(w)) for view in views)


def occurrence(w: Sequence[int], pattern: Sequence[int]) -> tuple[int, ...] | None:
    """Return the 1-based positions of the first occurrence of ``pattern`` in w, or None.

    The problem is NP-complete; the search takes O(n^k) steps at worst.

    >>> occurrence((3, 1, 2, 4), (3, 1, 2)), occurrence((3, 1, 2, 4), (2, 3, 1))
    ((1, 2, 3), None)
    """
    pattern = tuple(pattern)
    spans: Iterable[tuple[int, int]] = [(0, len(w))]
    rows = [w] * len(pattern)
    prepared = len(w) > _SMALL or (len(pattern) > 6 and comb(len(w), len(pattern)) > _FEW_SUBSETS)
    if prepared and pattern and has_full_support(pattern):
        spans = components(w)
    if prepared and len(pattern) > 4 and len(w) <= _FILTERED:
        rows = _candidates(w, pattern)
        if not all(map(any, rows)):
            return None
    for start, stop in spans:
        if stop - start < len(pattern):
            continue
        if prepared and stop - start > 8 and _ruled_out(standardize(w[start:stop]), pattern):
            continue
        for places in _search(rows, pattern, start, stop):
            return tuple(index + 1 for index in places)
    return None


def avoids(w: Sequence[int], patterns: Iterable[Sequence[int]]) -> bool:
    """Say whether w avoids every one of the patterns."""
    return all(occurrence(w, pattern) is None for pattern in patterns)


def patterns_in(w: OneLine, size: int) -> set[OneLine]:
    """Return the patterns of one size that w contains. Few are sought, and many are read off."""
    if size <= _MOST_SOUGHT and factorial(size) < comb(len(w), size):
        return {p for p in permutations(range(1, size + 1)) if not avoids(w, [p])}
    return {standardize(values) for values in ticking(combinations(w, size))}


def minimal(patterns: Iterable[OneLine]) -> tuple[OneLine, ...]:
    """Return the patterns that contain no other, sorted by size and then lexicographically."""
    kept: list[OneLine] = []
    smaller = 0
    for pattern in sorted(set(patterns), key=size_then_lex):
        tick()
        while smaller < len(kept) and len(kept[smaller]) < len(pattern):
            smaller += 1
        if avoids(pattern, kept[:smaller]):
            kept.append(pattern)
    return tuple(kept)
