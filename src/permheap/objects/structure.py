"""The substitution decomposition, and the moves between reduced words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from permheap.notation import read_permutation
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.objects.words import Word
from permheap.perms import oneline
from permheap.runtime.budget import tick
from permheap.runtime.errors import InputError
from permheap.runtime.public import public


@public
class Inflation(NamedTuple):
    """A permutation as a ``skeleton``, with each entry made one of the ``blocks``.

    >>> from permheap import decomposition
    >>> decomposition("25143").skeleton
    Perm('2413')
    """

    skeleton: Perm
    blocks: tuple[Perm, ...]


def _longest_interval(w: Sequence[int], start: int) -> int:
    """Return where the longest run of consecutive values from a position stops, short of all w."""
    tick()
    low, high, longest = len(w), 0, start + 1
    for stop in range(start + 1, len(w) + bool(start)):
        low, high = min(low, w[stop - 1]), max(high, w[stop - 1])
        longest = stop if high - low == stop - start - 1 else longest
    return longest


def decomposition(w: PermLike) -> Inflation:
    """Return the substitution decomposition, one level deep.

    The skeleton is simple; or it is increasing or decreasing, with as many blocks as can be.

    It is unique, by [AA05].

    >>> decomposition("4 7 9 8 1 3 2 5 6")
    Inflation(skeleton=Perm('2413'), blocks=(Perm('1'), Perm('132'), Perm('132'), Perm('12')))
    """
    w = Perm(w)
    slices = max(*(list(oneline.components(v)) for v in (w, w.complement())), key=len)
    if len(slices) == 1:
        slices = [(0, _longest_interval(w, 0))]
        while (start := slices[-1][1]) < len(w):
            slices.append((start, _longest_interval(w, start)))
    blocks = tuple(trusted(oneline.standardize(w[a:b])) for a, b in slices)
    return Inflation(trusted(oneline.standardize([w[a] for a, _ in slices])), blocks)


@public
class WordMove(NamedTuple):
    """A ``commutation`` or a ``braid`` move on the letters from index ``at``, and the new word.

    >>> from permheap import word_moves
    >>> next(word_moves("s1 s2 s1", "s2 s1 s2"))
    WordMove(kind='braid', at=0, word=(2, 1, 2))
    """

    kind: str
    at: int
    word: Word


def letters_of(word: PermLike) -> Word:
    """Read a reduced word. Bare numbers are letters."""
    if (letters := read_permutation(word, word=True).word) is None:
        raise InputError("expected a word, such as 's1 s2' or [1, 2]")
    return tuple(letters)


def word_moves(start: PermLike, end: PermLike) -> Iterator[WordMove]:
    """Yield moves that turn one reduced word into another of the same permutation.

    >>> [move.kind for move in word_moves("s1 s2 s1 s4", "s2 s1 s4 s2")]
    ['braid', 'commutation']
    """
    word, target = list(letters_of(start)), letters_of(end)
    size = max([0, *word, *target]) + 1
    if Perm.from_word(word, size) != Perm.from_word(target, size):
        raise InputError("the two words are of different permutations")

    def moves() -> Iterator[WordMove]:
        # Each task brings a letter to an index, or makes the move that was prepared there.
        tasks = [(at, s, False) for at, s in reversed(list(enumerate(target)))]
        while tasks:
            tick()
            at, s, ready = tasks.pop()
            t, braid = word[at], abs(word[at] - s) == 1
            if ready:
                letters = (s, t, s) if braid else (s, t)
                word[at : at + len(letters)] = letters
                yield WordMove("braid" if braid else "commutation", at, tuple(word))
            elif t != s:  # both are left descents of the rest, so it can start with t s, or t s t
                tasks.append((at, s, True))
                if braid:
                    tasks.append((at + 2, t, False))
                tasks.append((at + 1, s, False))

    return moves()


def is_braid_cluster(word: PermLike) -> bool:
    """Say whether a reduced word is a braid cluster [DJ10, Definition 1.4].

    >>> is_braid_cluster("s1 s3 s2 s3 s1"), is_braid_cluster("s2 s1 s3 s2")
    (True, False)
    """
    return _is_cluster(letters_of(word))


def _is_cluster(letters: Word) -> bool:
    half = letters[: len(letters) // 2 + 1]
    later = (sum(abs(s - t) == 1 for t in half[i + 1 :]) for i, s in enumerate(half[:-1]))
    return (
        len(letters) % 2 == 1
        and len(letters) > 1
        and letters == letters[::-1]
        and all(k == 1 for k in later)
    )


def is_contracted(word: PermLike) -> bool:
    """Say whether a reduced word has disjoint braid clusters that account for all its 321s.

    >>> is_contracted("s1 s2 s1 s3"), is_contracted("s1 s2 s3 s1")
    (True, False)
    """
    letters = letters_of(word)
    best = [0] * (len(letters) + 1)  # the most 321s that clusters account for, before each index
    for centre in range(len(letters)):
        best[centre + 1] = max(best[centre : centre + 2])
        for k in range(1, min(centre + 1, len(letters) - centre)):
            tick()
            if not _is_cluster(letters[centre - k : centre + k + 1]):
                break
            best[centre + k + 1] = max(best[centre + k + 1], best[centre - k] + k)
    return best[-1] == Perm.from_word(letters).count_321()
