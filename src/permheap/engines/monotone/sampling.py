"""Exactly uniform permutations, or involutions, that have no rise of more than d entries."""

import random
from collections.abc import Iterator
from itertools import count as endlessly
from itertools import islice

from permheap.perms import tableaux
from permheap.perms.oneline import OneLine, reverse
from permheap.perms.patterns import longest_increasing
from permheap.runtime.budget import ticking

#: The longest rise is 2 sqrt(n) less a few n^(1/6). It is so many less about one time in five.
_DEVIATIONS = 2.5


def _any_involutions(n: int, rng: random.Random) -> Iterator[OneLine]:
    """The last entry is fixed as often as there are involutions of the others."""
    counts = [1, 1]
    for size in ticking(range(2, n + 1)):
        counts.append(counts[-1] + (size - 1) * counts[-2])
    while True:
        w, left = [0] * n, rng.sample(range(n), n)
        while left:
            is_fixed = rng.randrange(counts[len(left)]) < counts[len(left) - 1]
            first = left.pop()
            second = first if is_fixed else left.pop()
            w[first], w[second] = second + 1, first + 1
        yield tuple(w)


def _by_rejection(d: int, involutions: bool, n: int, rng: random.Random) -> Iterator[OneLine]:
    shuffles = (tuple(rng.sample(range(1, n + 1), n)) for _ in endlessly())
    drawn = _any_involutions(n, rng) if involutions else shuffles
    return (w for w in ticking(drawn) if longest_increasing(w) <= d)


def _by_tableaux(d: int, involutions: bool, n: int, rng: random.Random) -> Iterator[OneLine]:
    """The reverse of a member has two tableaux of at most d rows.

    The member is an involution exactly if one is the evacuation of the other.
    """
    from permheap.series.partitions import Partitions

    partitions = Partitions(d, n, pairs=not involutions)
    while True:
        lengths = partitions.draw(rng)
        first = tableaux.random_tableau(lengths, rng)
        second = tableaux.evacuated(first) if involutions else tableaux.random_tableau(lengths, rng)
        yield reverse(tableaux.permutation(first, second))


def samples(d: int, involutions: bool, n: int, count: int, rng: random.Random) -> Iterator[OneLine]:
    """Yield so many members of size n."""
    are_common = d >= 2 * n**0.5 - _DEVIATIONS * n ** (1 / 6)
    return islice((_by_rejection if are_common else _by_tableaux)(d, involutions, n, rng), count)
