"""The structure of a maximally clustered permutation [DJ10, sections 1.3 and 2].

Everything here reads or edits the path, and takes linear time in the size of its answer.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from permheap.heaps import paths
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.objects.words import Word, check_length, reduced_word
from permheap.perms import oneline
from permheap.perms.families import Family
from permheap.runtime.errors import InputError, NotApplicableError, quote
from permheap.runtime.public import public

Interval = tuple[int, int]


def require_family(w: Perm, family: Family) -> None:
    """Raise ``NotApplicableError``, with the offending pattern, unless w is in the family."""
    if places := family.obstruction(w):
        pattern = oneline.show(oneline.standardize([w[i - 1] for i in places]))
        raise NotApplicableError(
            f"{quote(oneline.show(w[:40]))} is not {family.long_name}: it has {pattern} at "
            f"positions {', '.join(map(str, places))}"
        )


def to_path(w: PermLike) -> str:
    """Return the path of a maximally clustered permutation.

    It has one letter for each position, as section 2 of the proofs defines.

    >>> to_path("46718235")
    '((()()))'
    """
    w = Perm(w)
    require_family(w, Family.MC)
    return paths.encode(w)


def from_path(path: str) -> Perm:
    """Return the maximally clustered permutation with the given path.

    >>> from_path("(*)")
    Perm('321')
    """
    height = 0
    for position, letter in enumerate(path, 1):
        if letter not in paths.next_letters(height):
            raise InputError(
                f"letter {position} of the path is {quote(letter)}; at height {height} it must "
                f"be one of {' '.join(paths.next_letters(height))}"
            )
        height += paths.RISE[letter]
    if height:
        raise InputError(f"the path ends at height {height}, not 0")
    return trusted(paths.decode(path))


def braid_clusters(w: PermLike) -> list[Interval]:
    """Return the first and last column of each braid cluster.

    A braid cluster is a factor that can be written s_p ... s_q ... s_p [DJ10, Definition 1.4].

    >>> braid_clusters("6 2 3 4 7 10 1 8 5 9")
    [(1, 4), (7, 8)]
    """
    return paths.cluster_columns(to_path(w))


def column_decomposition(w: PermLike) -> list[Interval]:
    """Return the intervals C0, B1, C1, ..., Bk, Ck of the braid cluster column decomposition.

    An empty C is a pair (p, p - 1).

    >>> column_decomposition("6 2 3 4 7 10 1 8 5 9")
    [(1, 0), (1, 4), (5, 6), (7, 8), (9, 9)]
    """
    w = Perm(w)
    intervals, start = [], 1
    for first, last in braid_clusters(w):
        intervals += [(start, first - 1), (first, last)]
        start = last + 1
    return [*intervals, (start, max(len(w) - 1, 0))]


def cluster_word(first: int, last: int, centre: int) -> Word:
    """Return the braid cluster on columns first..last that has one entry in column ``centre``."""
    way_in = (*range(first, centre), *range(last, centre, -1))
    return (*way_in, centre, *reversed(way_in))


def contracted_blocks(w: PermLike) -> list[Interval]:
    """Return a contracted expression as blocks: (p, q) for a cluster, (i, i) for a letter.

    Without its stars the path is that of an FC heap, in which each cluster is one entry.
    """
    path = to_path(w)
    check_length(sum(paths.heights(path)) + path.count("*"))
    columns = [(run.start() + 1, run.end()) for run in re.finditer(r"[^*]\**", path)]
    return [columns[i - 1] for i in reduced_word(trusted(paths.decode(path.replace("*", ""))))]


def contracted_expression(w: PermLike) -> list[Word]:
    """Return a contracted reduced expression a0, c1, a1, ..., cM, aM; the c are the clusters.

    Each cluster has the canonical form s_p ... s_q ... s_p, so this is the canonical heap.

    See [DJ10, section 1].

    >>> contracted_expression("s3 s1 s2 s1")
    [(3,), (1, 2, 1), ()]
    """
    factors: list[list[int]] = [[]]
    for first, last in contracted_blocks(w):
        if first == last:
            factors[-1].append(first)
        else:
            factors += [list(cluster_word(first, last, last)), []]
    return [tuple(factor) for factor in factors]


def canonical_word(w: PermLike) -> Word:
    """Return the contracted expression of an MC permutation, and the least word of any other.

    >>> from permheap import canonical_word
    >>> canonical_word("4231"), canonical_word("4321")
    ((1, 2, 3, 2, 1), (1, 2, 1, 3, 2, 1))
    """
    w = Perm(w)
    if not Family.MC.holds(w):
        return reduced_word(w)
    return tuple(i for factor in contracted_expression(w) for i in factor)


@public
@dataclass(frozen=True)
class Projection:
    """FC pieces, and for each cluster between two of them the number of its internal columns.

    >>> from permheap import project
    >>> project("6 2 3 4 7 10 1 8 5 9").internal_columns
    (2, 0)
    """

    pieces: tuple[Perm, ...]
    internal_columns: tuple[int, ...]

    def glue(self) -> Perm:
        """Return the permutation that projects to this.

        >>> from permheap import project
        >>> project("52341").glue()
        Perm('52341')
        """
        return glue(self.pieces, self.internal_columns)


def project(w: PermLike) -> Projection:
    """Cut a maximally clustered permutation at its clusters into FC pieces: the map pi of [DJ10].

    >>> project("6 2 3 4 7 10 1 8 5 9")
    Projection(pieces=(Perm('21'), Perm('34512'), Perm('312')), internal_columns=(2, 0))
    """
    path = to_path(w)
    return Projection(
        tuple(trusted(paths.decode(piece)) for piece in re.sub(r"\*+", ") (", path).split(" ")),
        tuple(last - first - 1 for first, last in paths.cluster_columns(path)),
    )


def glue(pieces: Iterable[PermLike], internal_columns: Sequence[int] | None = None) -> Perm:
    """Join FC pieces by braid clusters: the inverse of ``project``.

    Without ``internal_columns`` every cluster is a short braid. A piece needs an entry in each
    outer column that meets a cluster, and those of a middle piece must be different columns.

    >>> glue(["21", "21"], [1])
    Perm('4231')
    """
    perms = [Perm(piece) for piece in pieces]
    gaps = [0] * (len(perms) - 1) if internal_columns is None else list(internal_columns)
    if len(gaps) != len(perms) - 1 or any(not isinstance(g, int) or g < 0 for g in gaps):
        raise InputError("expected at least one piece, and one count >= 0 between each two")
    parts = []
    for i, piece in enumerate(perms):
        require_family(piece, Family.FC)
        path, left, right = paths.encode(piece), i > 0, i < len(gaps)
        if (left and path[:1] != "(") or (right and path[-1:] != ")"):
            raise NotApplicableError(f"piece {i + 1} has no entry in a column that is glued")
        if left and right and len(path) == 2:
            raise NotApplicableError(f"piece {i + 1} lies between clusters, so needs two columns")
        parts.append(path[left:-1] + "*" * (gaps[i] + 1) if right else path[left:])
    return trusted(paths.decode("".join(parts)))
