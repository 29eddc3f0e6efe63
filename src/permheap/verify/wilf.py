"""The checker's own table of Wilf equivalences. A certificate gives only a theorem's name.

Trusts: each theorem, and that shape-Wilf-equivalent prefixes may be swapped before any suffixes.
"""

from collections.abc import Callable, Sequence
from math import factorial

from .reading import choice, perm, perms
from .shared.evidence import WilfLink
from .shared.faults import Pause, require
from .shared.patterns import Perm, inverse, same_class
from .subjects import Subject, one_line

Patterns = frozenset[Perm]


def _among(*texts: str) -> Callable[[Patterns, Patterns], bool]:
    """Return the test that two sets are both in a list."""
    listed = {frozenset(tuple(map(int, word)) for word in text.split()) for text in texts}
    return lambda old, new: old in listed and new in listed


def _are_monotone(old: Patterns, new: Patterns) -> bool:
    """Example: 123 and 321."""
    rising = tuple(range(1, max(map(len, old), default=0) + 1))
    return {old, new} == {frozenset([rising]), frozenset([rising[::-1]])}


def _claws(patterns: Patterns) -> set[tuple[int, ...]]:
    """A claw is all the patterns of one size with their maximum in given places.

    If these patterns or their inverses are one, return its size and its sorted gaps between places.

    >>> _claws(frozenset([(1, 2, 3), (2, 1, 3), (3, 1, 2), (3, 2, 1)]))
    {(3, 2)}
    """
    found = set()
    for claw in patterns, set(map(inverse, patterns)):
        sizes = set(map(len, claw))
        places = sorted({pattern.index(len(pattern)) for pattern in claw})
        if len(sizes) == 1 and len(claw) == len(places) * factorial(min(sizes) - 1):
            gaps = [later - earlier for earlier, later in zip(places, places[1:])]
            found.add((min(sizes), *sorted(gaps)))
    return found


#: For each theorem, the test that it makes two sets of prefixes equivalent.
_THEOREMS: dict[str, Callable[[Patterns, Patterns], object]] = {
    "exchange": _are_monotone,
    "exchange in involutions": _are_monotone,
    "231 and 312": _among("231", "312"),
    "pairs": _among(
        *("123 213", "132 231", "312 321"),  # the claws
        *("132 312", "231 321"),  # their inverses
        *("213 312", "213 231", "231 312", "132 213"),
    ),
    "triples": _among("123 213 312", "132 231 321"),
    "claws": lambda old, new: _claws(old) & _claws(new),
    "1342 and 2413": _among("1342", "2413"),
}


def _sums(prefixes: Patterns, suffixes: Sequence[Perm]) -> list[Perm]:
    return [(*a, *(len(a) + value for value in b)) for a in prefixes for b in suffixes]


def swapped(subject: Subject, link: WilfLink, pause: Pause) -> Subject:
    """Example: 'exchange' of 21 for 12, before the suffix 21, leads from Av(2143) to Av(1243)."""
    theorem = choice(link["theorem"], _THEOREMS)
    old, new = frozenset(perms(link["old"])), frozenset(perms(link["new"]))
    suffixes = [perm(suffix) if suffix else () for suffix in link["suffixes"]]
    pause(len(old) ** 2 * len(suffixes) ** 2)
    require(_THEOREMS[theorem](old, new), "the theorem does not link these prefixes")
    is_whole = not any(suffixes)
    require(is_whole or theorem != "1342 and 2413", "the theorem is for whole patterns only")
    is_factored = same_class(one_line(subject), _sums(old, suffixes))
    require(is_factored, "the basis is not these prefixes before these suffixes")
    return Subject(_sums(new, suffixes), [])
