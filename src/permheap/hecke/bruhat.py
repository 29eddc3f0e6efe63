"""Bruhat order. Permutations of different sizes are padded with fixed points."""

from bisect import insort
from collections.abc import Callable, Iterator, Sequence
from operator import le

from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms.oneline import OneLine, identity, padded
from permheap.runtime.budget import reserve, tick


def same_size(x: PermLike, w: PermLike) -> tuple[Perm, Perm]:
    """Return both permutations, the smaller padded with fixed points."""
    x, w = Perm(x), Perm(w)
    size = max(len(x), len(w))
    return trusted(padded(x, size)), trusted(padded(w, size))


def bruhat_le(x: PermLike, w: PermLike) -> bool:
    """Say whether x <= w: each prefix of x, sorted, is at most that of w entry by entry.

    Values in both prefixes cancel, so the cost follows the strings that cross a column.

    >>> bruhat_le("2143", "3412"), bruhat_le("4123", "3412")
    (True, False)
    """
    low: list[int] = []
    high: list[int] = []
    for a, b in zip(*same_size(x, w)):
        for value, own, other in ((a, low, high), (b, high, low)):
            if value in other:
                other.remove(value)
            else:
                insort(own, value)
        if not all(map(le, low, high)):
            return False
        tick()
    return True


def between(
    x: Sequence[int], w: Sequence[int], allows: Callable[[list[int], int], bool] | None = None
) -> Iterator[OneLine]:
    """Yield the z with x <= z <= w in lexicographic order, growing prefixes that ``allows``."""
    size = len(w)
    reserve(8 * size * size)
    floors = [sorted(x[: i + 1]) for i in range(size)]
    ceilings = [sorted(w[: i + 1]) for i in range(size)]
    stack: list[list[int]] = [[]]
    while stack:
        tick()
        prefix = stack.pop()
        if len(prefix) == size:
            yield tuple(prefix)
            continue
        floor, ceiling, used = floors[len(prefix)], ceilings[len(prefix)], set(prefix)
        for value in range(ceiling[-1], floor[0] - 1, -1):
            if value not in used and (allows is None or allows(prefix, value)):
                values = sorted([*prefix, value])
                if all(map(le, values, ceiling)) and all(map(le, floor, values)):
                    stack.append([*prefix, value])


def lower_interval(w: PermLike) -> Iterator[Perm]:
    """Yield every x <= w in Bruhat order, lazily, in lexicographic order.

    >>> from permheap import lower_interval
    >>> [str(x) for x in lower_interval("231")]
    ['123', '132', '213', '231']
    """
    w = Perm(w)
    return map(trusted, between(identity(len(w)), w))
