"""Bases whose classes have the same counts by published theorems. See docs/proofs.md.

S + R is the set of direct sums of a pattern of S and one of R. If S and T are shape-Wilf-equivalent
sets of *prefixes*, then Av(S + R) and Av(T + R) have the same counts, whatever the *suffixes* R.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import accumulate, permutations
from math import factorial
from typing import NamedTuple

from permheap.perms.oneline import (
    HEAP_SYMMETRIES,
    SYMMETRIES,
    OneLine,
    components,
    identity,
    inverse,
    reverse,
    size_then_lex,
)
from permheap.perms.patterns import minimal
from permheap.runtime.budget import tick
from permheap.verify.shared.conditions import WILF

Basis = tuple[OneLine, ...]

EXCHANGE, EXCHANGE_IN_INVOLUTIONS = "exchange", "exchange in involutions"
#: The move that adds the inverse of each pattern. An involution that avoids one avoids both.
INVERSES = "inverses"
#: The moves for which members can be mapped, and not only counted.
BIJECTIONS = EXCHANGE, EXCHANGE_IN_INVOLUTIONS, INVERSES

_MOST_ENTRIES = 1_000_000  # in all the bases that one search writes down


def as_basis(patterns: Iterable[OneLine]) -> Basis:
    """Return patterns in the usual order."""
    return tuple(sorted(set(patterns), key=size_then_lex))


def _sets(*texts: str) -> list[Basis]:
    return [as_basis(tuple(map(int, word)) for word in text.split()) for text in texts]


#: By theorem, sets of prefixes that are all shape-Wilf-equivalent.
_SMALL_PREFIXES = {
    "231 and 312": _sets("231", "312"),
    "pairs": _sets(
        *("123 213", "132 213", "132 231", "132 312", "213 231"),
        *("213 312", "231 312", "231 321", "312 321"),
    ),
    "triples": _sets("123 213 312", "132 231 321"),
}
#: These two have the same counts, but are not equivalent as prefixes.
_WHOLE_BASES = _sets("1342", "2413")


class Move(NamedTuple):
    """A step to the basis ``target``, by a symmetry or a theorem with that ``name``.

    A theorem puts the ``new`` prefixes in place of the ``old``, before the ``suffixes``.
    """

    name: str
    target: Basis
    old: Basis = ()
    new: Basis = ()
    suffixes: Basis = ()


Path = tuple[Move, ...]


def cited_on(path: Path) -> tuple[str, ...]:
    """Return the published theorems that some moves need."""
    return tuple(dict.fromkeys(str(WILF[move.name]) for move in path if move.name in WILF))


def direct_sums(prefixes: Basis, suffixes: Basis) -> Basis:
    """Return S + R.

    >>> direct_sums(((2, 1),), ((1,), (2, 1)))
    ((2, 1, 3), (2, 1, 4, 3))
    """
    return as_basis((*a, *(value + len(a) for value in b)) for a in prefixes for b in suffixes)


def _factorings(basis: Basis) -> Iterator[tuple[Basis, Basis]]:
    """Yield each way to write a basis as S + R, where the prefixes have one size."""
    cuts = [{stop for _, stop in components(pattern)} for pattern in basis]
    for cut in sorted(set.intersection(*cuts)) if basis else ():
        prefixes = as_basis(pattern[:cut] for pattern in basis)
        suffixes = as_basis(tuple(value - cut for value in pattern[cut:]) for pattern in basis)
        if len(prefixes) * len(suffixes) == len(basis):
            yield prefixes, suffixes


def _claw(size: int, places: Iterable[int]) -> Basis:
    """Return all the patterns of one size that have their maximum in one of some places."""
    others = list(permutations(range(1, size)))
    return as_basis((*rest[:at], size, *rest[at:]) for at in places for rest in others)


def _other_claws(prefixes: Basis) -> Iterator[Basis]:
    """Yield the inverse of a claw, and the claws with the same gaps between their places."""
    size = len(prefixes[0])
    places = sorted({pattern.index(size) for pattern in prefixes})
    if size < 3 or len(prefixes) != len(places) * factorial(size - 1):
        return
    yield as_basis(map(inverse, prefixes))
    gaps = [later - earlier for earlier, later in zip(places, places[1:])]
    for order in sorted(set(permutations(gaps))):
        for first in range(size - sum(gaps)):
            yield _claw(size, accumulate(order, initial=first))


def _partners(prefixes: Basis, involutions: bool) -> Iterator[tuple[str, Basis]]:
    """Yield each theorem that applies to some prefixes, with others that it makes equivalent."""
    rising = identity(len(prefixes[0]))
    if prefixes in ((rising,), (reverse(rising),)):
        yield EXCHANGE_IN_INVOLUTIONS if involutions else EXCHANGE, (reverse(prefixes[0]),)
    if involutions:
        return
    for name, equivalent in _SMALL_PREFIXES.items():
        if prefixes in equivalent:
            yield from ((name, others) for others in equivalent)
    yield from (("claws", others) for others in _other_claws(prefixes))


def _by_theorems(basis: Basis, involutions: bool) -> Iterator[Move]:
    for prefixes, suffixes in _factorings(basis):
        for name, others in _partners(prefixes, involutions):
            yield Move(name, direct_sums(others, suffixes), prefixes, others, suffixes)
    if basis in _WHOLE_BASES and not involutions:
        yield from (Move("1342 and 2413", other, basis, other, ((),)) for other in _WHOLE_BASES)


def _images(basis: Basis, path: Path, involutions: bool) -> dict[Basis, Path]:
    found = {basis: path}
    for name in HEAP_SYMMETRIES if involutions else SYMMETRIES:
        image = as_basis(map(SYMMETRIES[name], basis))
        found.setdefault(image, (*path, Move(name, image)))
    return found


@lru_cache(256)
def linked(basis: Basis, involutions: bool = False) -> Mapping[Basis, Path]:
    """Return the bases with the same counts as a minimal one, each with the moves that lead to it.

    Those that need fewer theorems come first. Among very many, only the first are found.

    >>> [move.name for move in linked(((2, 1, 4, 3),))[((1, 2, 3, 4),)]]
    ['exchange', 'reverse-complement', 'exchange']
    """
    paths = _images(basis, (), involutions)
    if involutions and (closed := minimal([*basis, *map(inverse, basis)])) != basis:
        paths |= _images(closed, (Move(INVERSES, closed),), involutions)
    waiting, entries = list(paths), 0
    for source in waiting:
        for move in _by_theorems(source, involutions):
            tick()
            entries += sum(map(len, move.target))
            if entries > _MOST_ENTRIES:
                return paths
            if move.target not in paths:
                images = _images(move.target, (*paths[source], move), involutions)
                paths |= images
                waiting += images
    return paths
