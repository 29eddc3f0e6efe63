"""The basis of a user's own property, and the paper's sets of pieces."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from permheap.classes.av import Av, whole_class
from permheap.objects.perm import Perm
from permheap.perms.oneline import OneLine, size_then_lex, without_entry
from permheap.runtime.bounds import MAX_PATTERN_SIZE, whole_number
from permheap.runtime.budget import tick
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public

MAX_BASIS_SIZE = 12


@public
@dataclass(frozen=True)
class BasisSearch:
    """The minimal permutations that fail a test, up to ``size``. Larger ones may exist.

    If ``witness`` is not None, it passes the test and contains ``witness_pattern``, which fails.

    >>> from permheap import basis_of
    >>> found = basis_of(lambda w: w.inversions() < 2, 4)
    >>> found.basis, found.closed
    ((Perm('231'), Perm('312'), Perm('321'), Perm('2143')), True)
    """

    basis: tuple[Perm, ...]
    size: int
    witness: Perm | None = None
    witness_pattern: Perm | None = None

    @property
    def closed(self) -> bool:
        """Whether the passing permutations are closed under patterns, up to ``size``."""
        return self.witness is None


def basis_of(
    predicate: Callable[[Perm], object], size: int, within: Av | None = None
) -> BasisSearch:
    """Try a test on every permutation of size 1 to ``size``, and return its minimal failures.

    With a class ``within``, only its members are tried. It must have no heap patterns.

    >>> basis_of(Perm.is_maximally_clustered, 6).basis
    (Perm('3421'), Perm('4312'), Perm('4321'))
    """
    within = Av() if within is None else whole_class(within)
    if within.heaps:
        raise NotApplicableError("within must be a class without heap patterns; translate it first")
    basis: list[Perm] = []
    witness = pattern = None
    good: set[OneLine] = {()}  # those that pass, with all their patterns
    for n in range(
        1, whole_number(size, "the size", MAX_PATTERN_SIZE if within.basis else MAX_BASIS_SIZE) + 1
    ):
        smaller, good = good, set()
        for w in within.members(n):
            tick()
            if all(without_entry(w, i) in smaller for i in range(n)):
                if predicate(w):
                    good.add(w)
                else:
                    basis.append(w)
            elif witness is None and predicate(w):
                witness, pattern = w, next(p for p in basis if w.contains(p))
    return BasisSearch(tuple(sorted(basis, key=size_then_lex)), size, witness, pattern)


@public
class PieceSets(NamedTuple):
    """The members of one rank n with s_n in their heap, those with s_1, and those with both.

    >>> from permheap import piece_sets
    >>> piece_sets([], 2).middle
    (Perm('312'), Perm('231'))
    """

    left: tuple[Perm, ...]
    right: tuple[Perm, ...]
    middle: tuple[Perm, ...]


def piece_sets(heaps: object, rank: int) -> PieceSets:
    """Return the sets L_n, R_n and M_n of [DJ10, Lemma 2.3], for FC with some heap patterns.

    They hold the heaps of rank n that have an entry in the last column, in the first, and in both.
    M_1 is empty.

    >>> [len(members) for members in piece_sets([], 3)]
    [9, 9, 6]
    """
    members = list(Av("fc", heaps=heaps).members(whole_number(rank, "the rank") + 1))
    left, right = (
        tuple(w for w in members if w[-1] != len(w)),
        tuple(w for w in members if w[0] != 1),
    )
    return PieceSets(left, right, tuple(w for w in left if w[0] != 1 and rank > 1))
