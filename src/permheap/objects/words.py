"""Reduced words of a permutation."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain

from permheap.objects.perm import Perm, PermLike
from permheap.perms import oneline, statistics
from permheap.perms.oneline import OneLine
from permheap.runtime.bounds import MAX_WORD
from permheap.runtime.budget import reserve, tick, ticking
from permheap.runtime.errors import InputError

Word = tuple[int, ...]

_BYTES_FOR_A_LETTER = 16


def show_word(word: Sequence[int]) -> str:
    """Return a word as the reader takes it; the empty word is ``e``."""
    return " ".join(f"s{letter}" for letter in word) or "e"


def check_length(length: int) -> None:
    """Refuse to build a word that is too long to hold."""
    if length > MAX_WORD:
        raise InputError(f"a reduced word has {length:,} letters, past the limit of {MAX_WORD:,}")
    reserve(_BYTES_FOR_A_LETTER * length)


def reduced_word(w: PermLike) -> Word:
    """Return the lexicographically least reduced word, in O(n log n + inversions).

    >>> reduced_word("3412")
    (2, 1, 3, 2)
    """
    moves = oneline.larger_before(oneline.inverse(Perm(w)))
    check_length(sum(moves))
    letters = list(range(len(moves)))  # so that equal letters are one object
    runs = (letters[j : j - count : -1] for j, count in enumerate(ticking(moves)) if count)
    return tuple(chain.from_iterable(runs))


def reduced_words(w: PermLike) -> Iterator[Word]:
    """Yield every reduced word, lazily, in lexicographic order.

    >>> list(reduced_words("321"))
    [(1, 2, 1), (2, 1, 2)]
    """
    place = list(oneline.inverse(Perm(w)))
    length = statistics.inversions(place)
    check_length(length)
    word: list[int] = []
    i = 1
    while True:
        while i < len(place) and place[i - 1] < place[i]:
            i += 1
        if i < len(place):
            word.append(i)
            place[i - 1], place[i] = place[i], place[i - 1]
            i = 1
            continue
        if len(word) == length:
            tick()
            yield tuple(word)
        if not word:
            return
        i = word.pop()
        place[i - 1], place[i] = place[i], place[i - 1]
        i += 1


def _partition(w: Sequence[int]) -> list[int]:
    return sorted(filter(None, oneline.larger_before(w)), reverse=True)


def _transitions(w: OneLine) -> list[OneLine]:
    """Return w's children in the Lascoux-Schuetzenberger tree."""
    r = max(i for i in range(len(w) - 1) if w[i] > w[i + 1])
    s = max(i for i in range(r + 1, len(w)) if w[i] < w[r])
    v = list(w)
    v[r], v[s] = v[s], v[r]
    children, floor = [], 0
    for i in range(r - 1, -1, -1):
        if floor < v[i] < v[r]:
            floor = v[i]
            child = v.copy()
            child[i], child[r] = child[r], child[i]
            children.append(tuple(child))
    return children or _transitions((1, *(value + 1 for value in w)))


def _count_connected(w: OneLine, length: int) -> int:
    total = 0
    level = Counter([w])
    while level:
        parents, level = level, Counter()
        for v, multiplicity in parents.items():
            tick()
            rows, columns = _partition(v), _partition(oneline.inverse(v))
            if columns == [sum(row > j for row in rows) for j in range(rows[0])]:  # vexillary
                hooks = math.prod(
                    row - j + columns[j] - i - 1 for i, row in enumerate(rows) for j in range(row)
                )
                total += multiplicity * (math.factorial(length) // hooks)
            else:
                for child in _transitions(v):
                    level[child] += multiplicity
    return total


def count_reduced_words(w: PermLike) -> int:
    """Count the reduced words without listing them.

    The transition tree splits w into vexillary permutations, each of which has as many reduced
    words as its partition has standard tableaux [LS85]. The tree can be exponential in the size,
    and stops at the time and memory limits.

    >>> count_reduced_words("4321"), count_reduced_words("46718235")
    (16, 24024)
    """
    w = Perm(w)
    total, letters = 1, 0
    for start, stop in oneline.components(w):
        part = oneline.standardize(w[start:stop])
        if length := statistics.inversions(part):
            letters += length
            check_length(letters)
            total *= math.comb(letters, length) * _count_connected(part, length)
    return total
