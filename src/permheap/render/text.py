"""Small pieces that every output format shares."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from permheap.runtime.budget import reserve, ticking
from permheap.runtime.integers import digits

_LONG_LIST = 50_000
_TEX = {
    **{char: "\\" + char for char in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
}


def printable(text: str) -> str:
    """Return text on one line, without control characters."""
    return "".join(char if char.isprintable() else " " for char in text)


def tex_text(text: str) -> str:
    """Return LaTeX that typesets the text, and does nothing else."""
    return re.sub(r"[#$%&_{}\\^~<>|]", lambda match: _TEX[match[0]], printable(text))


def to_json(value: object) -> str:
    """Return JSON on one line. Unlike ``json.dumps``, it takes integers of any size, quickly."""
    if isinstance(value, int) and not isinstance(value, bool):
        return digits(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(k)}: {to_json(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        if len(value) > _LONG_LIST:
            reserve(16 * len(value))
            parts = (
                value[at : at + _LONG_LIST] for at in ticking(range(0, len(value), _LONG_LIST))
            )
            return "[" + ", ".join(to_json(part)[1:-1] for part in parts) + "]"
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(value)


def numbers(values: Iterable[int], separator: str = ", ") -> str:
    """Return integers of any size in a row."""
    return separator.join(map(digits, values))


def counted(number: int, one: str, many: str) -> str:
    """Return a number with its noun."""
    return f"{number:,} {one if number == 1 else many}"


def fraction(value: Fraction) -> str:
    """Return an exact fraction, of any size."""
    return digits(value.numerator) + (
        f"/{digits(value.denominator)}" if value.denominator > 1 else ""
    )


def fields(rows: Sequence[tuple[str, str]]) -> list[str]:
    """Return labelled values as lines, with the values aligned."""
    width = max((len(label) for label, _ in rows), default=0) + 2
    return [(label.ljust(width) + value).rstrip() for label, value in rows]


def html_table(rows: Iterable[Sequence[str]]) -> str:
    """Return rows of text as a table for Jupyter."""
    from html import escape

    cells = (
        "".join(f'<td style="text-align: left">{escape(cell)}</td>' for cell in row) for row in rows
    )
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"
