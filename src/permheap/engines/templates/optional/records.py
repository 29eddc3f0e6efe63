"""A kind of record, carried by a colour. See docs/proofs.md, section 20.

Colour any of a member's records, and let each of those weigh z. That counts the member (1 + z)^k
times, if it has k records. Such colourings are the fillings of a template, so every rule applies.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from permheap.engines.templates.optional.readable.patterns import Entry, Pattern, quadrant
from permheap.perms.oneline import OneLine

PLAIN, RECORD = 0, 1


def _colourings(p: OneLine, empty: int) -> Iterator[Pattern]:
    entries = tuple(Entry(PLAIN, value - 1) for value in p)
    every = range(len(p))
    is_hidden = (any(j != i and quadrant(entries, i, j) == empty for j in every) for i in every)
    for colours in product(*([PLAIN] if hidden else [PLAIN, RECORD] for hidden in is_hidden)):
        yield tuple(entry._replace(colour=colour) for entry, colour in zip(entries, colours))


def obstructions(basis: Sequence[OneLine], empty: int) -> list[Pattern]:
    """Return what is forbidden, if a record has no entry in the quadrant ``empty``."""
    found = [colouring for p in basis for colouring in _colourings(p, empty)]
    for colour in PLAIN, RECORD:
        record, other = Entry(RECORD, 1 - empty // 2), Entry(colour, empty // 2)
        found.append((record, other) if empty % 2 else (other, record))
    return found
