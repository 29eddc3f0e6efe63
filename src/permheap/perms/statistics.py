"""Statistics of a single permutation: each is a function, and a record in ``STATISTICS``."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from math import comb
from typing import Any, NamedTuple

from permheap.perms.families import Family
from permheap.perms.oneline import (
    HEAP_SYMMETRIES,
    SYMMETRIES,
    OneLine,
    larger_before,
    show,
    symmetries_of,
)
from permheap.perms.patterns import count_occurrences
from permheap.runtime.errors import InputError, NotApplicableError, quote

Measure = Callable[[Any], int]


class Statistic(NamedTuple):
    """A number for each permutation, and what the symmetries do to it.

    A symmetry in ``kept_by`` leaves it as it is. One in ``mirrored_by`` takes the value k at size n
    to ``most(n)`` - k. Any other is taken to destroy it.
    """

    name: str
    measure: Measure
    kept_by: Collection[str] = ("identity",)
    mirrored_by: Collection[str] = ()
    most: Callable[[int], int] | None = None


class Sums(NamedTuple):
    """Of 1, of a statistic and of its square, over the members of one size."""

    members: int
    first: int
    second: int


def sums_of(row: Sequence[int]) -> Sums:
    """Return the sums, given the counts by the statistic."""
    return Sums(*(sum(count * k**power for k, count in enumerate(row)) for power in range(3)))


def gaps(n: int) -> int:
    """Count the pairs of adjacent entries at size n."""
    return max(n - 1, 0)


def inversions(w: Sequence[int]) -> int:
    """Count the inversions of w: its Coxeter length."""
    return sum(larger_before(w))


def descents(w: Sequence[int]) -> int:
    """Count the positions j with w(j) > w(j + 1)."""
    return sum(a > b for a, b in zip(w, w[1:]))


def excedance_positions(w: Sequence[int]) -> list[int]:
    """Return the positions j, from 1, with w(j) > j."""
    return [j for j, value in enumerate(w, 1) if value > j]


def fixed_points(w: Sequence[int]) -> list[int]:
    """Return the positions j, from 1, with w(j) = j."""
    return [j for j, value in enumerate(w, 1) if value == j]


def peak_positions(w: Sequence[int]) -> list[int]:
    """Return the positions j, from 1, with w(j - 1) < w(j) > w(j + 1)."""
    return [j for j in range(2, len(w)) if w[j - 2] < w[j - 1] > w[j]]


def valley_positions(w: Sequence[int]) -> list[int]:
    """Return the positions j, from 1, with w(j - 1) > w(j) < w(j + 1)."""
    return [j for j in range(2, len(w)) if w[j - 2] > w[j - 1] < w[j]]


def maximum_positions(w: Sequence[int]) -> list[int]:
    """Return the positions, from 1, of the entries that are larger than all before them."""
    found: list[int] = []
    for j, value in enumerate(w, 1):
        if not found or value > w[found[-1] - 1]:
            found.append(j)
    return found


def count_321(w: Sequence[int]) -> int:
    """Count the occurrences of 321: the paper's N(w)."""
    return sum(
        larger * (value - j + larger)
        for j, (value, larger) in enumerate(zip(w, larger_before(w)), 1)
    )


def clusters(w: Sequence[int]) -> int:
    """Count the braid clusters of a maximally clustered w."""
    if not Family.MC.holds(w):
        raise NotApplicableError(
            f"clusters are defined for maximally clustered permutations only, and {show(w)} "
            "is not one"
        )
    # A cluster is a run of fixed points that a larger entry passes over.
    inside = [j == v and larger > 0 for j, (v, larger) in enumerate(zip(w, larger_before(w)), 1)]
    return sum(now and not before for before, now in zip(inside, inside[1:]))


def descent_positions(w: Sequence[int]) -> list[int]:
    """Return the positions j, from 1, with w(j) > w(j + 1)."""
    return [j for j in range(1, len(w)) if w[j - 1] > w[j]]


def cycles(w: Sequence[int]) -> list[tuple[int, ...]]:
    """Return the cycles, each from its least entry, in the order of those."""
    found, seen = [], set[int]()
    for first in range(1, len(w) + 1):
        if first not in seen:
            cycle = [first]
            while w[cycle[-1] - 1] != first:
                cycle.append(w[cycle[-1] - 1])
            seen.update(cycle)
            found.append(tuple(cycle))
    return found


_MIRRORS = [name for name in SYMMETRIES if name not in HEAP_SYMMETRIES]
_HALF_TURN = "identity", "reverse-complement"
_DIAGONAL, _ANTIDIAGONAL = ("identity", "inverse"), ("identity", "inverse-reverse-complement")


def _records(name: str, symmetry: str, kept_by: Collection[str]) -> Statistic:
    """Return the number of entries that a symmetry turns into left-to-right maxima."""
    return Statistic(name, lambda w: len(maximum_positions(SYMMETRIES[symmetry](w))), kept_by)


STATISTICS = [
    Statistic("inversions", inversions, HEAP_SYMMETRIES, _MIRRORS, lambda n: comb(n, 2)),
    Statistic("descents", descents, _HALF_TURN, ("reverse", "complement"), gaps),
    Statistic(
        "ascents", lambda w: gaps(len(w)) - descents(w), _HALF_TURN, ("reverse", "complement"), gaps
    ),
    Statistic("excedances", lambda w: len(excedance_positions(w)), _ANTIDIAGONAL),
    Statistic("321s", count_321, HEAP_SYMMETRIES),
    Statistic("clusters", clusters, HEAP_SYMMETRIES),
    Statistic("major-index", lambda w: sum(descent_positions(w))),
    Statistic("fixed-points", lambda w: len(fixed_points(w)), HEAP_SYMMETRIES),
    Statistic("peaks", lambda w: len(peak_positions(w)), ("identity", "reverse")),
    Statistic("valleys", lambda w: len(valley_positions(w)), ("identity", "reverse")),
    Statistic("cycles", lambda w: len(cycles(w)), HEAP_SYMMETRIES),
    _records("left-to-right-maxima", "identity", _ANTIDIAGONAL),
    _records("right-to-left-maxima", "reverse", _DIAGONAL),
    _records("left-to-right-minima", "complement", _DIAGONAL),
    _records("right-to-left-minima", "reverse-complement", _ANTIDIAGONAL),
]


def names() -> list[str]:
    """Return the name of each statistic."""
    return [statistic.name for statistic in STATISTICS]


def counted_pattern(name: str) -> OneLine | None:
    """Return the pattern of a statistic such as 132s."""
    digits = name.removesuffix("s")
    if digits and digits != name and sorted(digits) == list("123456789"[: len(digits)]):
        return tuple(map(int, digits))
    return None


def named(name: str) -> Statistic:
    """Return a statistic by its name. A pattern and an s, as in 132s, counts its occurrences."""
    for statistic in STATISTICS:
        if statistic.name == ("inversions" if name == "length" else name):
            return statistic
    if pattern := counted_pattern(name):
        return Statistic(name, partial(count_occurrences, pattern=pattern), symmetries_of(pattern))
    known = ", ".join(names())
    raise InputError(f"unknown statistic {quote(name)}; use {known}, or any pattern as in 132s")
