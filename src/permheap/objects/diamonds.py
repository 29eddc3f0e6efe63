"""Diamond reduction of fully commutative heaps [DJ10, section 3]."""

import re
from typing import NamedTuple

from permheap.heaps import paths
from permheap.objects.clusters import Interval, require_family
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms.families import Family
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public


def _columns(w: Perm) -> list[int]:
    return paths.heights(paths.encode(w))[:-1]


def thickness_fault(h: Perm) -> str | None:
    """Say why h is not FC with full support and two entries in each internal column, or None."""
    if not Family.FC.holds(h):
        return "is not fully commutative"
    columns = _columns(h)
    if not columns or 0 in columns:
        return "does not have full support"
    if 1 in columns[1:-1]:
        return f"has one entry in the internal column {columns.index(1, 1) + 1}"
    return None


def reduction_fault(h: Perm) -> str | None:
    """Say why h has no diamond reduction, or None if it has one."""
    return thickness_fault(h) or ("has fewer than three columns" if len(h) < 4 else None)


def diamond_reduction(h: PermLike) -> Perm:
    """Return the heap whose entries are the minimal diamonds of h.

    h must be fully commutative with full support, at least three columns, and at least two
    entries in each internal one. On the path, this strips the outer brackets.

    See [DJ10, section 3].

    >>> diamond_reduction("46718235")
    Perm('351624')
    """
    h = Perm(h)
    if fault := reduction_fault(h):
        raise NotApplicableError(f"no diamond reduction: the permutation {fault}")
    return trusted(paths.decode(paths.encode(h)[1:-1]))


def diamond_expansion(g: PermLike) -> Perm:
    """Return the heap whose diamond reduction is g, which must be FC with full support.

    >>> diamond_expansion("21")
    Perm('3412')
    """
    g = Perm(g)
    require_family(g, Family.FC)
    if len(g) < 2 or 0 in _columns(g):
        raise NotApplicableError("only a heap with full support is a diamond reduction")
    return trusted(paths.decode(f"({paths.encode(g)})"))


def column_assignment(w: PermLike) -> list[Interval]:
    """Return the intervals E0, D1, E1, ..., Dk, Ek of the diamond theorem, for an FC w.

    Each D is a maximal run of columns with two or more entries, with one more column on either
    side. Neighbouring intervals share their end column.

    See [DJ10, Theorem 3.6].

    >>> column_assignment("s1 s2 s12 s8 s9 s10 s11 s5 s6 s7 s8 s4 s5 s6")
    [(1, 4), (4, 7), (7, 7), (7, 9), (9, 12)]
    """
    w = Perm(w)
    require_family(w, Family.FC)
    thick = "".join("x" if entries > 1 else " " for entries in _columns(w))
    intervals, start = [], 1
    for run in re.finditer("x+", thick):
        intervals += [(start, run.start()), (run.start(), run.end() + 1)]
        start = run.end() + 1
    return [*intervals, (start, len(thick))]


@public
class DiamondPieces(NamedTuple):
    """The heaps e0, ..., ek that have no diamond, and the reductions d1, ..., dk between them.

    >>> from permheap import diamond_pieces
    >>> diamond_pieces("hexagon").reduced
    (Perm('351624'),)
    """

    thin: tuple[Perm, ...]
    reduced: tuple[Perm, ...]

    def glue(self) -> Perm:
        """Return the permutation that has these pieces: the inverse of ``diamond_pieces``.

        >>> from permheap import diamond_pieces
        >>> diamond_pieces("hexagon").glue()
        Perm('46718235')
        """
        if len(self.thin) != len(self.reduced) + 1:
            raise NotApplicableError("there must be one more thin piece than reduced ones")
        thin = [Perm(piece) for piece in self.thin]
        for number, piece in enumerate(thin):
            require_family(piece, Family.FC)
            if max(columns := _columns(piece) or [0]) > 1:
                raise NotApplicableError(f"thin piece {number} has a diamond")
            if (number and not columns[0]) or (number < len(self.reduced) and not columns[-1]):
                raise NotApplicableError(
                    f"thin piece {number} has no entry where it is to be glued"
                )
        path = paths.encode(thin[0])
        for d, e in zip(self.reduced, thin[1:]):
            path = path[:-1] + paths.encode(diamond_expansion(d))[1:-1] + paths.encode(e)[1:]
        return trusted(paths.decode(path))


def diamond_pieces(w: PermLike) -> DiamondPieces:
    """Cut an FC permutation along ``column_assignment``: the bijection in [DJ10, Theorem 3.6].

    >>> pieces = diamond_pieces("s1 s2 s12 s8 s9 s10 s11 s5 s6 s7 s8 s4 s5 s6")
    >>> pieces.reduced, pieces.thin[1], pieces.glue().inversions()
    ((Perm('231'), Perm('21')), Perm('21'), 14)
    """
    w = Perm(w)
    require_family(w, Family.FC)
    path, thin, reduced = paths.encode(w), [], []
    start, opening = 0, ""
    for first, last in column_assignment(w)[1::2]:
        thin.append(opening + path[start:first] + ")")
        reduced.append(path[first:last])
        start, opening = last, "("
    thin.append(opening + path[start:])
    return DiamondPieces(
        *(tuple(trusted(paths.decode(p)) for p in part) for part in (thin, reduced))
    )
