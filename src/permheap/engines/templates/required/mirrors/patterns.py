"""Coloured patterns in a symmetric filling."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations, product

from permheap.engines.templates.required import patterns
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.patterns import Pattern, subpatterns
from permheap.runtime.work import spend

Mirror = tuple[int, ...]

_LONGEST_CLOSED = 3  # a longer pattern has too many closures
_REMEMBERED = 1 << 17


def _values(pattern: Pattern) -> tuple[int, ...]:
    return tuple(entry % 16 for entry in pattern)


@lru_cache(_REMEMBERED)
def mirrored(pattern: Pattern, mirror: Mirror) -> Pattern:
    """Return the image of a pattern in the diagonal."""
    by_value = sorted((entry % 16, position, entry // 16) for position, entry in enumerate(pattern))
    return bytes(16 * mirror[colour] + position for _, position, colour in by_value)


def _coverings(first: int, second: int) -> Iterator[tuple[int, Sequence[int], Sequence[int]]]:
    """Yield each way for two lists of places, of these lengths, to cover a range together."""
    for size in range(max(first, second), first + second + 1):
        for a, b in product(combinations(range(size), first), combinations(range(size), second)):
            if len({*a, *b}) == size:
                yield size, a, b


@cache
def _involutions(values: tuple[int, ...]) -> list[tuple[list[int], Sequence[int]]]:
    """Return the involutions that a pattern and its image fill, each with the pattern's places."""
    found = []
    for size, columns, rows in _coverings(len(values), len(values)):
        points = {(column, rows[value]) for column, value in zip(columns, values)}
        points |= {(row, column) for column, row in points}
        if len(points) == size:
            found.append(([row for _, row in sorted(points)], columns))
    return found


@lru_cache(_REMEMBERED)
def _closures(pattern: Pattern, images: bytes) -> list[tuple[Pattern, tuple[Pattern, ...]]]:
    """Return the least symmetric patterns that hold one, each with all that it holds."""
    found = []
    for involution, columns in _involutions(_values(pattern)):
        entries = {16 * (e // 16) + involution[c]: c for e, c in zip(pattern, columns)}
        entries |= {16 * image + c: involution[c] for image, c in zip(images, columns)}
        if len(entries) == len(involution):
            closure = bytes(sorted(entries, key=entries.__getitem__))
            found.append((closure, (closure, *subpatterns(closure))))
    return found


def unions(first: Pattern, second: Pattern) -> set[Pattern]:
    """Return the patterns that two fill together."""
    found = set()
    places = list(_coverings(len(first), len(second)))
    spend(len(places) ** 2)
    for (size, *columns), (height, *rows) in product(places, repeat=2):
        if size == height:
            entries = {
                (column, entry // 16 * 16 + own_rows[entry % 16])
                for pattern, own_columns, own_rows in zip((first, second), columns, rows)
                for column, entry in zip(own_columns, pattern)
            }
            if len(entries) == size:
                found.add(bytes(entry for _, entry in sorted(entries)))
    return found


class MirrorCompleter(Completer):
    """Finds patterns that lie in no symmetric filling: each of their closures is stuck."""

    def __init__(self, plain: Completer, mirror: Mirror) -> None:
        self._plain, self._mirror, self._images = plain, mirror, bytes(mirror).ljust(256)

    def stuck(
        self, obstructions: bytes, candidates: Sequence[Pattern], wanted: int
    ) -> list[Pattern]:
        forbidden, closures = set(patterns.split(obstructions)), dict[Pattern, list[Pattern]]()
        for p in candidates:
            spend(10 + 4 ** min(len(p), _LONGEST_CLOSED))
            if mirrored(p, self._mirror) in closures:  # its image has the same
                closures[p] = closures[mirrored(p, self._mirror)]
                continue
            images = patterns.colours_of(p).translate(self._images)
            every = _closures(p, images) if len(p) <= _LONGEST_CLOSED else [(p, ())]
            closures[p] = [closure for closure, held in every if forbidden.isdisjoint(held)]
        open_ones = sorted(set[Pattern]().union(*closures.values()))
        stuck = set(self._plain.stuck(obstructions, open_ones, wanted))
        return [p for p in candidates if stuck.issuperset(closures[p])]
