"""Files as people save them: encodings, line ends and comments."""

import csv
import os
import re
import sys
from collections.abc import Iterator
from itertools import chain, islice, tee

from permheap.runtime.bounds import MAX_TEXT
from permheap.runtime.budget import reserve, ticking
from permheap.runtime.errors import InputError, quote

_SPREADSHEET_ERROR = r"#(?:N/A|NAME\?|(?:REF|VALUE|NUM|NULL|DIV/0|SPILL|CALC)!|#{2,}+(?=[,;\t]\d))"

#: The number of a line, and what it says.
Record = tuple[int, str]


def decode(data: bytes) -> str:
    """Return the text of a file: as its byte order mark says, or in UTF-8 or Windows-1252."""
    import logging

    from bs4 import UnicodeDammit

    logging.getLogger("bs4.dammit").handlers = [logging.NullHandler()]  # it warns of an empty file
    text = UnicodeDammit(data, user_encodings=["utf-8", "cp1252"]).unicode_markup
    if text is None or "\0" in text:
        raise InputError(
            "the file is not text in UTF-8, Windows-1252, or UTF-16 with a byte order mark; "
            "save it as CSV"
        )
    return text.removesuffix("\x1a")


def read_file(path: str | os.PathLike[str]) -> str:
    """Return the text of a file; ``-`` is standard input."""
    name = quote(os.fspath(path), 200)
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_TEXT + 1) if sys.stdin else b""
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_TEXT + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_TEXT:
        raise InputError(f"{name} is past the limit of {MAX_TEXT:,} bytes")
    reserve(3 * len(data))
    return decode(data)


def _without_comment(line: str, number: int) -> str:
    """Drop a comment, but refuse a mark that may as well be part of the data."""
    found = re.search(r"#|//|^\s*+(?:%|```)", line)
    if not found:
        return line.strip()
    content, mark, comment = line[: found.start()], found[0].strip(), line[found.end() :]
    if error := re.match(_SPREADSHEET_ERROR, mark + comment):
        raise InputError(f"line {number}: a cell holds the spreadsheet error {quote(error[0])}")
    between_digits = content[-1:].isdigit() and comment[:1].isdigit()
    if between_digits or (mark == "%" and re.fullmatch(r"\W*+\d[^A-Za-z]*", comment)):
        raise InputError(
            f"line {number}: '{mark}' may start a comment or part two patterns; "
            "write ' # ' before a comment"
        )
    return content.strip()


def _has_content(line: str) -> bool:
    return bool(line.strip(",;\t \"'\u00a0\ufeff")) and not re.fullmatch('"?sep=."?', line)


def lines(text: str) -> Iterator[Record]:
    """Yield each line without its comment, unless it is blank or only names a CSV separator."""
    for number, line in enumerate(ticking(text.splitlines()), 1):
        line = _without_comment(line, number)
        if _has_content(line):
            yield number, line


def records(text: str) -> Iterator[Record]:
    """Yield the lines. One with an open bracket or a closing backslash runs on into the next."""
    pending: list[str] = []
    first = depth = 0
    for number, line in lines(text):
        first = first if pending else number
        pending.append(line)
        depth += sum(map(line.count, "([{")) - sum(map(line.count, ")]}"))
        if depth <= 0 and not (line.endswith("\\") and not line.endswith("\\\\")):
            yield first, "\n".join(pending)
            pending, depth = [], 0
    if pending:
        yield first, "\n".join(pending)


def table_rows(text: str, header: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the cells of each row after a line. A quoted cell may hold line breaks."""
    rest = islice(enumerate(text.splitlines(keepends=True), 1), header, None)
    for number, line in ticking(rest):
        if not _has_content(_without_comment(line, number)):
            continue
        source, again = tee(chain([line], (more for _, more in rest)))
        try:
            cells = next(reader := csv.reader(source, delimiter=separator))
            if reader.line_num > 1:  # a stray quote must not swallow rows
                next(csv.reader(again, delimiter=separator, strict=True))
        except csv.Error as error:
            raise InputError(f"line {number}: {error}; is a quote never closed?") from None
        yield number, [cell.strip() for cell in cells]


def json_document(text: str) -> object:
    """Return the value of a text that is one JSON object or list, and None for any other."""
    if not text.lstrip().startswith(("{", "[")):
        return None
    import json

    from permheap.runtime.integers import from_digits

    try:
        value: object = json.loads(text, parse_int=from_digits)
    except (ValueError, RecursionError):
        return None
    return value
