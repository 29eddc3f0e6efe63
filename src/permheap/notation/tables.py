"""The lines of a file of patterns: its titles, its columns, and what permheap itself wrote."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from permheap.notation import files, names
from permheap.notation.files import Record
from permheap.runtime.errors import InputError, quote

_KEYS = r"(?:pattern|perm|permutation|word)s?|bas[ie]s|class(?:es)?"
_FILLERS = (
    r"a|an|the|my|our|of|to|for|and|list|table|set|avoid|avoided|forbidden|excluded|one|line"
    r"|notation|input|data|value|entry|entries|name|id|no|index|note|notes|comment|size|length|[a-z]"
)
_OWN_SECOND_LINE = re.compile(
    r"(?:status|finite|identity|certificate)  |exact (?:counts|mean) |inside Av|.* has index \d+$"
)


def is_title(line: str) -> bool:
    """Say whether a line only labels the data. Any word that may describe a class is data."""
    words = re.findall(r"[^\W\d_]+", line.lower())
    if not words or any(char.isnumeric() for char in line) or re.search(r"[\[\]{}=\\]", line):
        return False
    if all(re.fullmatch(f"{_KEYS}|{_FILLERS}", word) for word in words):
        return any(len(word) > 2 for word in words)  # and so not e, id or n/a
    described = any(word.startswith("heap") or names.nearest(word) for word in words[1:])
    return words[0] in ("pattern", "patterns") and not described


def _cells(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]


def _key_column(header: str) -> tuple[str, int, int] | None:
    """Return the separator, the one column that is named for the data, and the width."""
    if len(header) > csv.field_size_limit():
        return None
    for separator in "\t;,":
        cells = _cells(header.rstrip(separator), separator) if "\n" not in header else []
        keys = [i for i, cell in enumerate(cells) if re.fullmatch(_KEYS, cell.lower())]
        labels = all(re.match(r"[^\W\d]|$", cell) and "heap" not in cell.lower() for cell in cells)
        if len(cells) > 1 and len(keys) == 1 and labels:
            return separator, keys[0], len(cells)
    return None


def _column(text: str, header: Record, separator: str, key: int, width: int) -> Iterator[Record]:
    for number, cells in files.table_rows(text, header[0], separator):
        if any(cells[width:]) or len(cells) <= key or not cells[key]:
            raise InputError(
                f"line {number} does not fit the {width} columns of {quote(header[1])}; "
                "a cell with separators needs quotes"
            )
        yield number, re.sub(r"^(\d+)\.0$", r"\1", cells[key])  # as a table of floats has 321


def data(text: str, notes: list[str]) -> Iterator[Record]:
    """Yield the records that hold patterns. Anything that is passed over gets a note."""
    records = files.records(text)
    for record in records:
        number, line = record
        if table := _key_column(line):
            name = _cells(line, table[0])[table[1]]
            notes.append(f"line {number} names columns; only {quote(name)} is read")
            yield from _column(text, record, *table)
            return
        if not is_title(line):
            second = next(records, None)
            if second and line.startswith("Av(") and _OWN_SECOND_LINE.match(second[1]):
                notes.append("this is permheap's own output; only its class is read")
                yield record
            else:
                yield from chain([record], [second] if second else [], records)
            return
        notes.append(f"line {number} taken as a title: {quote(line)}")
