"""From numbers to a checked permutation: lists of entries, and words."""

from collections.abc import Sequence
from typing import NamedTuple

from permheap.perms.oneline import OneLine
from permheap.perms.subject import Subject
from permheap.runtime.bounds import BYTES_FOR_AN_ENTRY, MAX_SIZE, MAX_WORD, whole_number
from permheap.runtime.budget import reserve, ticking
from permheap.runtime.errors import InputError, quote

SIGNED = "signed permutations are not supported"
CYCLES = "cycle notation is not one-line notation; write the entries in square brackets"
VINCULAR = "vincular patterns need where(vincular=...)"
MESH = f"mesh patterns need where(mesh=...), and {VINCULAR}"
BARRED = "barred patterns need where(barred=...)"
POWERS = "powers and inverses are not supported; write the permutation out"
ELLIPSIS = "an ellipsis cannot be filled in; write every entry"
UNIONS = "a union of classes is not supported; several patterns mean avoid all"
DIFFERENCE = "a difference of classes is not supported; several patterns mean avoid all"


class Entry(NamedTuple):
    """One permutation as it was read."""

    values: OneLine
    base: int | None = None  # 0 or 1 where the input was one-line notation
    word: tuple[int, ...] | None = None  # the letters where it was a word


def from_values(values: Sequence[int], shown: str | None = None) -> Entry:
    """Check one-line notation, 0-based if it holds a 0. Nothing is ever standardised."""
    size = whole_number(len(values), "the size of a permutation", MAX_SIZE)
    if not size:
        return Entry(())
    least, most, distinct = min(values), max(values), set(values)
    base = 0 if least == 0 else 1
    if least == base and most == base + size - 1 and len(distinct) == size:
        return Entry(tuple(values) if base else tuple(v + 1 for v in values), base)
    if max(most, -least) > 1 << 64:
        raise InputError(f"an entry is past the size limit of {MAX_SIZE:,}")
    name = quote(shown or " ".join(map(str, values[:30])))
    if least < 0:
        raise InputError(f"{name} has a negative entry: {SIGNED}")
    seen = set()
    for value in values:
        if value in seen:
            raise InputError(f"{name} is not a permutation: {value} is repeated")
        seen.add(value)
    missing = next(v for v in range(base, base + size) if v not in distinct)
    raise InputError(
        f"{name} is not a permutation of {base}..{base + size - 1}: {missing} is missing"
    )


def from_word(word: Sequence[int], size: int | None = None) -> Entry:
    """Multiply out a reduced word. Its size is the largest letter plus one, unless given."""
    whole_number(len(word), "the length of a word", MAX_WORD)
    if min(word, default=1) < 1:
        raise InputError("generators start at s1: s_i swaps positions i and i + 1")
    needed = whole_number(max(word, default=0), "the generator index", MAX_SIZE - 1) + 1
    if size is None:
        size = needed
    elif whole_number(size, "the size", MAX_SIZE) < needed and word:
        raise InputError(f"s{needed - 1} needs size {needed}, got size {size}")
    reserve(BYTES_FOR_AN_ENTRY * size)
    values = list(range(1, size + 1))
    for place, i in enumerate(ticking(word) if len(word) > 100_000 else word, 1):
        if values[i - 1] > values[i]:
            raise InputError(
                f"the word is not reduced: letter {place}, s{i}, undoes an earlier crossing"
            )
        values[i - 1], values[i] = values[i], values[i - 1]
    return Entry(tuple(values), None, tuple(word))


def number(digits: str) -> int:
    """Convert digits without ever converting thousands of them."""
    if len(digits) > 18:
        raise InputError(f"the number {quote(digits)} is past the limit of {MAX_SIZE:,}")
    return int(digits)


class CheckedPermutation:
    """A value of a higher layer that is one permutation already, and needs no reading."""

    __slots__ = ()

    def _entry(self) -> Entry:
        raise NotImplementedError


class CheckedClass:
    """A value of a higher layer that is one class already, and needs no reading."""

    __slots__ = ()

    @property
    def reading(self) -> Subject:
        """The two sets of patterns, as plain data."""
        raise NotImplementedError
