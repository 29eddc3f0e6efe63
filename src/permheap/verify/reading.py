"""Values from a certificate. Each is held to its type and its bounds before it is used."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints, is_typeddict

from .shared.faults import Invalid, require
from .shared.patterns import Perm

MOST_ENTRIES = 500  # in a pattern
HIGHEST_DEGREE = 100_000


def _shown(value: Any) -> str:
    """Return a part of the file for a message. A letter that only looks like ours is escaped."""
    return ascii(value)[:40]


def items(value: Any, most: int | None = None) -> list[Any]:
    """Read a list."""
    require(isinstance(value, list | tuple), "a list is missing")
    require(most is None or len(value) <= most, f"a list has more than {most} items")
    return list(value)


def exactly(value: Any, count: int) -> list[Any]:
    """Read a list of so many items."""
    found = items(value)
    require(len(found) == count, f"a list has {len(found)} items in place of {count}")
    return found


def mapping(value: Any) -> dict[str, Any]:
    """Read an object."""
    require(isinstance(value, dict), "an object is missing")
    return dict(value)


def fields(value: Any, *keys: str, optional: Collection[str] = ()) -> list[Any]:
    """Read an object that has just these keys. Any other could show a reader something false."""
    found = mapping(value)
    for key in found:
        require(key in keys or key in optional, f"the key {_shown(key)} has no meaning here")
    for key in keys:
        require(key in found, f"the key '{key}' is missing")
    return [found.get(key) for key in keys]


def choice(value: Any, options: Collection[str]) -> str:
    """Read one of some words."""
    is_known = isinstance(value, str) and value in options
    require(is_known, f"{_shown(value)} is none of {', '.join(options)}")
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
    found = tuple(typed(value, Sequence[int]))
    for extreme in (min(found), max(found)) if found else ():
        below(extreme, stop)
    return found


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


_parts = cache(get_type_hints)


@cache
def _structure(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    """Return a type such as Sequence[int] as Sequence and (int,)."""
    return get_origin(kind), get_args(kind)


def _alternative(value: Any, kinds: Sequence[Any]) -> Any:
    """Choose among some types. Objects are told apart by their first key, and by its word."""
    if NoneType in kinds:
        return NoneType if value is None else kinds[0]
    found = mapping(value)
    for kind in kinds:
        key, part = next(iter(_parts(kind).items()))
        if key in found and (get_origin(part) is not Literal or found[key] in get_args(part)):
            return kind
    return kinds[0]


def _each(label: str, parts: Iterable[tuple[Any, Any, Any]]) -> list[Any]:
    """Read some values, each given with its name and its type. A fault is told by that name."""
    found = []
    for name, value, kind in parts:
        try:
            found.append(typed(value, kind))
        except Invalid as fault:
            fault.steps = (label.format(name), *fault.steps)
            raise
    return found


def typed(value: Any, kind: Any) -> Any:
    """Return a part of the file as a value of a type from ``shared/evidence``.

    >>> from permheap.verify.shared.evidence import SlotState
    >>> typed([2, [0, 3]], SlotState)
    SlotState(slots=2, residuals=[0, 3])
    """
    if kind is int:
        return integer(value)
    if kind is NoneType or kind is str:
        return value  # each word is read by ``choice``, where it is used
    origin, inner = _structure(kind)
    if origin is Literal:
        return choice(value, inner)
    if origin in (Union, UnionType):
        return typed(value, _alternative(value, inner))
    if origin is Sequence:
        if all(type(item) is inner[0] for item in items(value)):  # a long list of numbers
            return items(value)
        return _each("item {}", ((i, item, inner[0]) for i, item in enumerate(items(value))))
    if origin is Mapping:
        found = mapping(value)
        return dict(zip(found, _each("the key {!a:.40}", ((k, found[k], inner[1]) for k in found))))
    parts = _parts(kind)
    if is_typeddict(kind):
        fields(value, *(key for key in parts if key in kind.__required_keys__), optional=parts)
        given = [(key, value[key], parts[key]) for key in parts if key in value]
        return dict(zip((key for key, _, _ in given), _each("the key '{}'", given)))
    count = max(min(len(items(value)), len(parts)), len(parts) - len(kind._field_defaults))
    return kind(*_each("its {}", zip(parts, exactly(value, count), parts.values())))
