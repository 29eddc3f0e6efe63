"""The first columns of a fully commutative heap, read upward: the head, the pivot, and one more.

A column of a entries has the *niches* 0, ..., a, of which 1, ..., a - 1 are its gaps. The entries
of a child column lie in different niches of its parent. So between two entries of the pivot, each
child has one entry or none, and before that entry its own child has one or none.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

from permheap.coxeter.words import Gaps, with_letter
from permheap.heaps.diagrams import Diagram, Word
from permheap.runtime.budget import tick


def _below(diagram: Diagram, parent: int) -> list[int]:
    children = [s for s, above, _ in diagram.head if above == parent]
    return [*children, parent + 1] if parent == diagram.pivot else children


def _joined(choices: list[list[Word]]) -> list[Word]:
    return [sum(parts, ()) for parts in product(*choices)]


def _fillings(diagram: Diagram, parent: int, last: bool) -> list[Word]:
    """Return what a niche of a column may hold. In the ``last``, children have a last niche too."""
    choices = []
    for child in _below(diagram, parent):
        choices.append([(), *((*word, child) for word in _fillings(diagram, child, False))])
        choices += [_fillings(diagram, child, True)] if last else []
    return _joined(choices)


@cache
def layers(diagram: Diagram, gaps: Gaps, last: bool) -> list[tuple[Word, Gaps]]:
    """Return the ways to fill the pivot's next niche, and unless it is the last to close it."""
    found = []
    for filling in _fillings(diagram, diagram.pivot, last):
        after: Gaps | None = gaps
        for s in (word := filling if last else (*filling, diagram.pivot)):
            if after is not None:
                after = with_letter(diagram, after, s, checked=s <= diagram.pivot)
        found += [(word, after)] if after is not None else []
    return found


def heads(diagram: Diagram) -> Iterator[list[Word]]:
    """Yield the first columns of all heaps with 0, 1, 2, ... entries in the pivot."""
    begun: list[tuple[Word, Gaps]] = [((), frozenset())]
    while True:
        tick()
        yield [word + end for word, gaps in begun for end, _ in layers(diagram, gaps, True)]
        begun = [
            (word + w, after) for word, gaps in begun for w, after in layers(diagram, gaps, False)
        ]
