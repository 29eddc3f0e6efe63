"""Symmetric fillings: involutions in which the entries of a cycle have each other's colours.

A *mirror* gives the image of each colour. Trusts nothing.
"""

from collections.abc import Iterable, Iterator, Mapping

from ...shared.faults import Pause
from ...shared.patterns import flatten
from .coloured import Pattern, Template

Mirror = Mapping[int, int]
_Point = tuple[int, int, int]  # a position, a value and a colour


def _pattern(points: Iterable[_Point]) -> Pattern:
    ordered = sorted(points)
    return flatten(tuple(value for _, value, _ in ordered)), tuple(c for _, _, c in ordered)


def image(pattern: Pattern, mirror: Mirror) -> Pattern:
    """Return a pattern, reflected in the diagonal.

    >>> image(((2, 3, 1), (0, 0, 1)), {0: 1, 1: 0})
    ((3, 1, 2), (0, 1, 1))
    """
    return _pattern((value, i, mirror[c]) for i, (value, c) in enumerate(zip(*pattern)))


def _closed(points: list[_Point], mirror: Mirror) -> Iterator[Pattern]:
    """Yield some points with their images, unless two of those share a position."""
    both = {*points, *((value, position, mirror[c]) for position, value, c in points)}
    if len({position for position, _, _ in both}) == len(both):
        yield _pattern(both)


def _merges(first: int, second: int) -> Iterator[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Yield each way to put so many positions and so many values on one line. Some may meet."""
    if not first and not second:
        yield (), ()
    for a, b in (1, 0), (0, 1), (1, 1):  # what the last place holds
        for columns, rows in _merges(first - a, second - b) if a <= first and b <= second else ():
            place = 1 + max(columns[-1:] + rows[-1:], default=0)
            yield columns + (place,) * a, rows + (place,) * b


def _with_a_cycle(template: Template, mirror: Mirror, w: Pattern, colour: int) -> Iterator[Pattern]:
    """Yield a symmetric pattern with a cycle of a new colour. In one gap that has three ways."""
    old = [(4 * i, 4 * value, c) for i, (value, c) in enumerate(zip(*w), 1)]
    for values, word in template.places(w, colour):
        position = word.index(colour)
        under = values[position] - 1
        for dx, dy in ((1, 1), (1, 2), (2, 1)) if position == under else ((1, 1),):
            yield from _closed([*old, (4 * position + dx, 4 * under + dy, colour)], mirror)


def _completes(template: Template, mirror: Mirror, w: Pattern, pause: Pause) -> bool:
    """One cycle for each missing colour is enough."""
    if not template.completes(w, pause):
        return False
    missing = template.colours.difference(w[1])
    longer = _with_a_cycle(template, mirror, w, min(missing)) if missing else ()
    return not missing or any(_completes(template, mirror, each, pause) for each in longer)


def holds(template: Template, mirror: Mirror, pattern: Pattern, pause: Pause) -> bool:
    """Say whether some symmetric filling with every colour holds a pattern.

    Example: if a lies above and left of its image b, and 3a 4a 1b 2b is forbidden, none has 1a 2a.
    """
    if not template.completes(pattern, pause):
        return False
    values, word = pattern
    for columns, rows in _merges(len(word), len(word)):
        pause(20)
        points = [(x, rows[value - 1], c) for x, value, c in zip(columns, values, word)]
        if any(_completes(template, mirror, w, pause) for w in _closed(points, mirror)):
            return True
    return False
