"""Patterns of other kinds. Each kind is read only where it is asked for by name."""

import re
from collections.abc import Callable, Iterable

from permheap.notation.reader import read_permutation
from permheap.perms.oneline import OneLine
from permheap.perms.shapes import Barred, Exactly, Mesh, Shape, Vincular
from permheap.runtime.bounds import MAX_TERMS, whole_number
from permheap.runtime.errors import InputError, quote

_LONGEST = 2000
_ENTRY = r"[1-9]|\([0-9]{2}\)"
_BARRED = rf"\\(?:bar|overline) ?\{{((?:{_ENTRY})+)\}}|\\bar ?([1-9])"
_BARRED += rf"|({_ENTRY})['′\u0304\u0305]|({_ENTRY})"
_BOX = r"\(([0-9]{1,2}),([0-9]{1,2})\)"


def _pattern(entries: list[str], text: str) -> OneLine:
    values = tuple(int(entry.strip("()")) for entry in entries)
    if sorted(values) != list(range(1, len(values) + 1)):
        raise InputError(f"the entries of {quote(text)} are not a permutation")
    return values


def _vincular(text: str) -> Vincular:
    if not re.fullmatch(rf"(?:{_ENTRY})(?:[-–−]?(?:{_ENTRY}))*", text):
        raise InputError(f"expected a vincular pattern such as 2-41-3, got {quote(text)}")
    marks, entries = zip(*re.findall(rf"([-–−]?)({_ENTRY})", text))
    adjacent = frozenset(i for i, mark in enumerate(marks) if i and not mark)
    return Vincular(_pattern(list(entries), text), adjacent)


def _barred(text: str) -> Barred:
    entries, bars = list[str](), set[int]()
    whole = re.fullmatch(f"(?:{_BARRED})++", text)
    for *marked, plain in re.findall(_BARRED, text) if whole else ():
        found = re.findall(_ENTRY, "".join(marked))
        bars.update(range(len(entries), len(entries) + len(found)))
        entries += found or [plain]
    if not 0 < len(bars) < len(entries):
        example = r"21\bar{3}54"
        raise InputError(
            f"expected entries with and without a bar, as in {example}; got {quote(text)}"
        )
    return Barred(_pattern(entries, text), frozenset(bars))


def _mesh(text: str) -> Mesh:
    written, colon, boxes = text.partition(":")
    boxes = boxes.replace(" ", "")
    if not colon or not re.fullmatch(f"(?:{_BOX},?)*", boxes):
        raise InputError(f"expected a mesh pattern such as 132:(0,2)(1,2), got {quote(text)}")
    pattern = read_permutation(written).values
    shaded = frozenset((int(a), int(b)) for a, b in re.findall(_BOX, boxes))
    if not pattern or any(max(box) > len(pattern) for box in shaded):
        raise InputError(
            f"a box of {quote(text)} is outside the columns and rows 0..{len(pattern)}"
        )
    return Mesh(pattern, shaded)


def is_mesh(text: str) -> bool:
    """Say whether a text has shaded boxes after a colon, as no permutation has.

    >>> is_mesh("132:(0,2)"), is_mesh("1:3:2")
    (True, False)
    """
    return bool(re.search(r":\s*\(", text))


def _consecutive(text: str) -> Vincular:
    if re.search("[-–−]", text):
        raise InputError(f"a consecutive pattern has no dash; {quote(text)} is a vincular one")
    if not (pattern := read_permutation(text).values):
        raise InputError("a consecutive pattern needs an entry")
    return Vincular(pattern, frozenset(range(1, len(pattern))))


def _exactly(text: str) -> Exactly:
    match = re.fullmatch(r"([0-9]{1,20}) *:([^:]+)", text)
    if not match or not (pattern := read_permutation(match[2]).values):
        raise InputError(f"expected a number and a pattern, as in 2:132; got {quote(text)}")
    return Exactly(whole_number(int(match[1]), "the number of occurrences", MAX_TERMS), pattern)


def _texts(given: str | Iterable[str], what: str) -> list[str]:
    texts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not all(isinstance(text, str) and len(text) <= _LONGEST for text in texts):
        raise InputError(f"{what} is a text of at most {_LONGEST:,} characters")
    return [text.strip("$ ") for text in texts]


def read_exactly(texts: str | Iterable[str]) -> list[Exactly]:
    """Read a number of occurrences with its pattern, or several.

    >>> read_exactly("2:132")
    [Exactly(times=2, pattern=(1, 3, 2))]
    """
    return list(map(_exactly, _texts(texts, "a number of occurrences, such as '2:132',")))


def read_shapes(kind: str, texts: str | Iterable[str]) -> list[Shape]:
    r"""Read one pattern of a kind, or several.

    >>> print(*read_shapes("barred", ["35'241", r"21\bar{3}54"]))
    3\bar{5}241 21\bar{3}54
    """
    readers: dict[str, Callable[[str], Shape]] = {
        "vincular": _vincular,
        "consecutive": _consecutive,
        "barred": _barred,
        "mesh": _mesh,
    }
    return list(map(readers[kind], _texts(texts, f"a {kind} pattern")))
