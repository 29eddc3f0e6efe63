"""Everything that ``show`` says of one permutation."""

from dataclasses import dataclass

from permheap.notation import Entry, read_permutation
from permheap.objects import clusters, diamonds
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.objects.words import Word
from permheap.perms import oneline, statistics
from permheap.perms.families import Family
from permheap.runtime.bounds import MAX_WORD
from permheap.runtime.isolation import isolated
from permheap.runtime.public import public

_HEAVY = 200_000  # entries; from here on, one pass over them takes a good part of a second


@public
@dataclass(frozen=True)
class Obstruction:
    """A one-line pattern, and the positions of an occurrence, from 1.

    >>> from permheap import describe
    >>> describe("53412").obstruction
    Obstruction(pattern=Perm('4312'), positions=(1, 2, 4, 5))
    """

    pattern: Perm
    positions: tuple[int, ...]


@public
@dataclass(frozen=True)
class Description:
    """What a permutation is. A field is None where it is undefined.

    ``reduced_word`` is the word that was given, or else the canonical one; None past the limit
    on a word's length. ``obstruction`` is why the permutation is not maximally clustered.

    >>> from permheap import describe
    >>> found = describe("4231")
    >>> found.inversions, found.clusters, found.freely_braided
    (5, ((1, 3),), False)
    """

    one_line: Perm
    reduced_word: Word | None
    inversions: int
    count_321: int
    fully_commutative: bool
    freely_braided: bool
    maximally_clustered: bool
    hexagon_avoiding: bool
    clusters: tuple[tuple[int, int], ...] | None
    pieces: tuple[Perm, ...] | None
    diamond_reduction: Perm | None
    path: str | None
    obstruction: Obstruction | None


def describe(source: PermLike) -> Description:
    """Describe a permutation; in near-linear time if it is maximally clustered.

    >>> describe("4231").clusters
    ((1, 3),)
    """
    entry = read_permutation(source)
    return isolated(lambda: _described(entry), heavy=len(entry.values) > _HEAVY)


def _described(entry: Entry) -> Description:
    w = trusted(entry.values)
    inversions, count_321 = statistics.inversions(w), statistics.count_321(w)
    word = entry.word
    if word is None and inversions <= MAX_WORD:
        word = clusters.canonical_word(w)
    places = Family.MC.obstruction(w)
    pattern = trusted(oneline.standardize([w[i - 1] for i in places or ()]))
    return Description(
        one_line=w,
        reduced_word=word,
        inversions=inversions,
        count_321=count_321,
        fully_commutative=not count_321,
        freely_braided=w.is_freely_braided(),
        maximally_clustered=not places,
        hexagon_avoiding=w.is_hexagon_avoiding(),
        clusters=None if places else tuple(clusters.braid_clusters(w)),
        pieces=None if places else clusters.project(w).pieces,
        diamond_reduction=None if diamonds.reduction_fault(w) else diamonds.diamond_reduction(w),
        path=None if places else clusters.to_path(w),
        obstruction=Obstruction(pattern, places) if places else None,
    )
