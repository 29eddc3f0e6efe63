"""Permutations as tuples of 1, ..., n, and containment, from the definition."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

Perm = tuple[int, ...]

_CLUSTERED: list[Perm] = [(3, 4, 2, 1), (4, 3, 1, 2), (4, 3, 2, 1)]
#: The fully commutative, freely braided and maximally clustered permutations, by their bases.
FAMILIES: dict[str, list[Perm]] = {
    "fc": [(3, 2, 1)],
    "fb": [*_CLUSTERED, (4, 2, 3, 1)],
    "mc": _CLUSTERED,
}


def flatten(values: Sequence[int]) -> Perm:
    """Return the permutation that is in the same order as some distinct numbers."""
    rank = {value: i for i, value in enumerate(sorted(values), 1)}
    return tuple(rank[value] for value in values)


def occurrences(pattern: Perm, w: Perm, chosen: tuple[int, ...] = ()) -> Iterator[tuple[int, ...]]:
    """Yield the sets of positions at which w is in the same order as the pattern."""
    k = len(chosen)
    if k == len(pattern):
        yield chosen
        return
    low, high = 0, len(w) + 1  # the next entry must lie between these
    for position, value in zip(chosen, pattern):
        if value < pattern[k]:
            low = max(low, w[position])
        else:
            high = min(high, w[position])
    first = chosen[-1] + 1 if chosen else 0
    last = len(w) - (len(pattern) - k)
    for i in range(first, last + 1):
        if low < w[i] < high:
            yield from occurrences(pattern, w, (*chosen, i))


@lru_cache(1 << 16)
def contains(w: Perm, pattern: Perm) -> bool:
    """Say whether a pattern occurs in w."""
    return next(occurrences(pattern, w), None) is not None


def avoids(w: Perm, basis: Iterable[Perm]) -> bool:
    """Say whether no pattern of a basis occurs in w."""
    return not any(contains(w, pattern) for pattern in basis)


def minimal(patterns: Iterable[Perm]) -> frozenset[Perm]:
    """Return the patterns that contain no other."""
    every = frozenset(patterns)
    return frozenset(p for p in every if avoids(p, every - {p}))


def same_class(first: Iterable[Perm], second: Iterable[Perm]) -> bool:
    """Say whether two sets of patterns have the same avoiders."""
    return minimal(first) == minimal(second)


def lies_in(basis: Sequence[Perm], other: Iterable[Perm]) -> bool:
    """Say whether every avoider of a basis avoids another: each of those patterns holds one."""
    return not any(avoids(pattern, basis) for pattern in other)


def inverse(w: Perm) -> Perm:
    """Return the inverse."""
    return tuple(sorted(range(1, len(w) + 1), key=lambda i: w[i - 1]))


OPERATIONS: dict[str, Callable[[Perm], Perm]] = {
    "identity": tuple,
    "inverse": inverse,
    "reverse": lambda w: w[::-1],
    "complement": lambda w: tuple(len(w) + 1 - value for value in w),
}


def image(w: Perm, operations: Iterable[str]) -> Perm:
    """Return w under a symmetry, whose operations apply from left to right."""
    for name in operations:
        w = OPERATIONS[name](w)
    return w


def without(w: Perm, position: int) -> Perm:
    """Return w without one entry."""
    return flatten(w[:position] + w[position + 1 :])


@lru_cache(1 << 16)
def with_entry(w: Perm, position: int, under: int) -> Perm:
    """Return w with a new entry, that has so many entries on its left and so many under it.

    >>> with_entry((2, 1), 1, 2)
    (2, 3, 1)
    """
    raised = [value + 1 if value > under else value for value in w]
    return (*raised[:position], under + 1, *raised[position:])


def extensions(w: Perm) -> set[Perm]:
    """Return w with one more entry, in every way."""
    places = range(len(w) + 1)
    return {with_entry(w, position, under) for position in places for under in places}
