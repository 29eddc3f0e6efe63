"""Words with s0, signed permutations, and the names of Coxeter types."""

import operator
import re
from collections.abc import Iterable
from typing import NamedTuple

from permheap.heaps.diagrams import DIAGRAMS, Diagram, Word
from permheap.notation import names
from permheap.notation.spelling import Spelling
from permheap.notation.tokens import WORD, letters
from permheap.runtime.bounds import MAX_CLASS_TEXT
from permheap.runtime.errors import InputError, quote

MAX_RANK = 5000

_SIGNED = re.compile(r"(-?)([0-9]{1,9})|\\(?:bar|overline)\{([0-9]{1,9})\}")
_LIST = re.compile(rf"(?:{_SIGNED.pattern})(?:(?: ?, ?| +)(?:{_SIGNED.pattern}))*")


class Written(NamedTuple):
    """A word, or else the entries of a signed permutation."""

    word: Word | None
    entries: tuple[int, ...] = ()


def read_type(text: object) -> tuple[Diagram, int | None]:
    """Return the diagram that a text such as ``B`` or ``E8`` names, and the rank if it has one."""
    match = re.fullmatch(r"([A-Z])_?([0-9]{1,4})?", str(text).strip().upper())
    if not match or match[1] not in DIAGRAMS:
        if re.search(r"(?i)aff|tilde|~|\^|,\s*1", str(text)):
            raise InputError("affine types are not supported; the types are A, B, D, E, F and H")
        hint = (
            "its Weyl group is that of B" if match and match[1] == "C" else "use A, B, D, E, F or H"
        )
        raise InputError(f"unknown type {quote(str(text))}; {hint}")
    return DIAGRAMS[match[1]], int(match[2]) if match[2] else None


def _numbers(text: str) -> list[int] | None:
    text = " ".join(text.replace("−", "-").split()).strip("$ ")
    if text[:1] + text[-1:] == "[]":
        text = text[1:-1].strip()
    if text and not _LIST.fullmatch(text):
        return None
    return [-int(bar) if bar else int(sign + size) for sign, size, bar in _SIGNED.findall(text)]


def _word(given: Iterable[int]) -> Written:
    word = tuple(given)
    if outside := [letter for letter in word if not 0 <= letter < MAX_RANK]:
        raise InputError(
            f"s{outside[0]} is outside the diagram: the letters are s0 to s{MAX_RANK - 1}"
        )
    return Written(word)


def _signed(entries: list[int]) -> Written:
    if sorted(map(abs, entries)) != list(range(1, len(entries) + 1)) or len(entries) > MAX_RANK:
        shown = quote(" ".join(map(str, entries[:40])))
        raise InputError(
            f"{shown} is no signed permutation; write a word as s0 s1, or with word=True"
        )
    return Written(None, tuple(entries))


def read_element(source: object, word: bool = False) -> Written:
    """Read a word or a signed permutation. Bare numbers are letters only if ``word`` says so.

    >>> read_element("s_0 s_1").word, read_element("[-2, 1]").entries
    ((0, 1), (-2, 1))
    """
    if not isinstance(source, str):
        try:
            given = [operator.index(item) for item in source]  # type: ignore[attr-defined]
        except TypeError:
            raise InputError("an element is a text, or a list of whole numbers") from None
        return _word(given) if word else _signed(given)
    if len(source) > MAX_CLASS_TEXT:
        raise InputError(f"the text has more than {MAX_CLASS_TEXT:,} characters")
    if not source.strip():
        raise InputError("the element is missing; the identity is e")
    if (numbers := _numbers(source)) is not None:
        if word and re.fullmatch(r"\W*[0-9]{2,}\W*", source):
            raise InputError(f"{quote(source)} may be one letter or several; write them as s1 s2")
        return _word(numbers) if word else _signed(numbers)
    text = Spelling(source).text.strip()
    if text in names.IDENTITY:
        return Written(())
    if not re.fullmatch(WORD, text):
        raise InputError(f"{quote(source)} is neither a word, as s0 s1, nor a list, as [-2, 1]")
    return _word(letters(text))
