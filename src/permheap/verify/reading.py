"""Values from a certificate. Each is held to its type and its bounds before it is used."""

from collections.abc import Collection
from typing import Any, NamedTuple

from .faults import require
from .patterns import Perm, minimal

MOST_ENTRIES = 500  # in a pattern
HIGHEST_DEGREE = 100_000


class Subject(NamedTuple):
    """The permutations that avoid a basis, and heap-avoid some heap patterns."""

    basis: list[Perm]
    heaps: list[Perm]


def _shown(value: Any) -> str:
    """Return a part of the file for a message. A letter that only looks like ours is escaped."""
    return ascii(value)[:40]


def items(value: Any, most: int | None = None) -> list[Any]:
    """Read a list."""
    require(isinstance(value, list), "a list is missing")
    require(most is None or len(value) <= most, f"a list has more than {most} items")
    return list(value)


def exactly(value: Any, count: int) -> list[Any]:
    """Read a list of so many items."""
    found = items(value)
    require(len(found) == count, f"a list has {len(found)} items in place of {count}")
    return found


def rows(value: Any, width: int, most: int | None = None) -> list[list[Any]]:
    """Read a list of lists, each of so many items."""
    return [exactly(row, width) for row in items(value, most)]


def mapping(value: Any) -> dict[str, Any]:
    """Read an object."""
    require(isinstance(value, dict), "an object is missing")
    return dict(value)


def fields(value: Any, *keys: str) -> list[Any]:
    """Read an object that has just these keys. Any other could show a reader something false."""
    found = mapping(value)
    for key in found:
        require(key in keys, f"the key {_shown(key)} has no meaning here")
    for key in keys:
        require(key in found, f"the key '{key}' is missing")
    return [found.get(key) for key in keys]


def choice(value: Any, options: Collection[str]) -> str:
    """Read one of some words."""
    known = isinstance(value, str) and value in options
    require(known, f"{_shown(value)} is none of {', '.join(options)}")
    return str(value)


def integer(value: Any) -> int:
    """Read an integer."""
    require(type(value) is int, "an integer is missing")
    return int(value)


def below(value: Any, stop: int, start: int = 0) -> int:
    """Read an integer in a range."""
    number = integer(value)
    require(start <= number < stop, "a number is out of range")
    return number


def numbers(value: Any, stop: int) -> tuple[int, ...]:
    """Read a list of integers in a range."""
    return tuple(below(item, stop) for item in items(value))


def integers(value: Any) -> list[int]:
    """Read the coefficients of a polynomial, or the first terms of a series."""
    return list(map(integer, items(value, HIGHEST_DEGREE)))


def perm(value: Any) -> Perm:
    """Read a pattern."""
    w = tuple(map(integer, items(value, MOST_ENTRIES)))
    require(sorted(w) == list(range(1, len(w) + 1)), "a pattern is not a permutation")
    require(w, "a pattern is empty")
    return w


def perms(value: Any) -> list[Perm]:
    """Read a list of patterns."""
    return list(map(perm, items(value)))


def one_line(subject: Subject) -> list[Perm]:
    """Return the basis of a class that must have no heap patterns."""
    require(not subject.heaps, "this step needs a class without heap patterns")
    return sorted(minimal(subject.basis))
