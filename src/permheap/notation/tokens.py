"""From plain text to tokens. Every character is in exactly one, or is refused."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from permheap.notation import names
from permheap.notation.spelling import BOUNDARY, INTERSECTION, UNION, Spelling
from permheap.notation.values import (
    BARRED,
    CYCLES,
    DIFFERENCE,
    ELLIPSIS,
    MESH,
    POWERS,
    UNIONS,
    number,
)
from permheap.runtime.budget import tick
from permheap.runtime.errors import quote

LETTER = r"[sS]_? ?(?:\d++|\{\d++\}|\(\d++\)|\[\d++(?:, ?\d++)*+\])"
WORD = rf"{LETTER}(?:[ \t]*+[*.]?[ \t]*+{LETTER})*+"

_SIZE = r"_ ?(?:\{ ?(?:[A-Za-z](?: ?[+-] ?\d)?|\d{1,2}) ?\}|[nkN]|\d{1,2}(?!\d))"
_OF_SIZE = r"(?: (?:of|in|on) (?:(?:length|size) )?(?:S_\{?n\}?|\[n\]|n\b|\d{1,2}\b))?"
_LONG_NAMES = "|".join(name.replace("-", "[-_ ]?") for name in names.ALL_NAMES if "-" in name)
_END = "(?![a-z])"

#: Tried in order, and without regard to case. The grammar says where each kind may stand.
_KINDS = {
    "variable": r"(?:[a-z](?:_\w)?|perm|patterns?) ?:?=",
    "paper": rf"(?-i:S)(?:{_SIZE})?\^(?=\{{)",
    "avoids": r"permutations\s?\((?:\s?\w{1,9}\s?,)?\s?avoiding\s?=",
    "wrapper": rf"(?-i:S)(?:{_SIZE})?(?=\()|(?:np\.|numpy\.)?array ?(?=[(\[])"
    rf"|(?:av(?:{_SIZE})?|basis|perm|permutation|permlist|(?:frozen)?set|list)"
    r"(?:\.from_(?:string|iterable))? ?(?=[(\[{])",
    "word": WORD,
    "size": rf"(?<=\}}){_SIZE}(?= ?(?:\(|\.?$))",
    "count": r"(?:the )?number of\b",
    "heaps": r"--heap[ =]|[\"']?heaps?[\"']? ?[:=]|heap[- ]avoid(?:ing|s)?",
    "basis": r"[\"']?basis[\"']? ?:?[:=]",
    "avoiding": rf"(?:(?:standard )?permutations{_OF_SIZE}(?: which| that)? )?avoid(?:ing|s)?"
    rf"(?: both)?(?: the)?(?: patterns?)?{_END}",
    # In "321- and 2143-avoiding", the first dash stands for the suffix too.
    "suffix": rf"-avoiding{_END}|-(?=(?:(?:,? and |, ?)\d++-){{1,30}}+avoiding)",
    "noun": rf"permutations{_OF_SIZE}{_END}",
    "and": rf"and{_END}|[&%_+{UNION}{INTERSECTION}]|:(?!=)",
    "barred": r"b\d|bar ?[{(]?\d",
    "number": r"\d++",
    "name": rf"(?:{_LONG_NAMES}){_END}|[a-z]++",
    "open": r"[(\[{]",
    "close": r"[)\]}]",
    "quote": r"``|[\"'`]",
    "gap": rf"[\s,;{BOUNDARY}]++",
    "dash": "--?",
    "equals": ":?=",
    "stop": r"\.(?=\s*+$)",
}
_TOKEN = re.compile("|".join(f"(?P<{k}>{v})" for k, v in _KINDS.items()), re.IGNORECASE)

_WHY_NOT = {
    "^": POWERS,
    "\\": DIFFERENCE,
    "|": UNIONS,
    **dict.fromkeys(("or", "union", "either"), UNIONS),
    **dict.fromkeys(("minus", "not", "non", "but", "except", "without"), DIFFERENCE),
    **dict.fromkeys(("contain", "contains", "containing"), "patterns can only be avoided"),
    **dict.fromkeys(("cycle", "cycles"), CYCLES),
    **dict.fromkeys(("mesh", "meshpatt", "vincular"), MESH),
    **dict.fromkeys(("vincularpatt", "bivincularpatt", "covincularpatt"), MESH),
}


class Token(NamedTuple):
    """A token, and its index in the plain text."""

    kind: str
    text: str
    at: int


def letters(word: str) -> list[int]:
    """Return the generator indices of a word token."""
    return [number(digits) for digits in re.findall(r"\d+", word)]


def tokens(spelling: Spelling) -> Iterator[Token]:
    """Yield the tokens, and then one of the kind ``end``."""
    text, at = spelling.text, 0
    while at < len(text):
        tick()
        match = _TOKEN.match(text, at)
        found = match[0] if match else text[at]
        if why := _WHY_NOT.get(found.lower()):
            raise spelling.refusal(why, at)
        if not match:
            why = ELLIPSIS if text.startswith("..", at) else f"unexpected character {quote(found)}"
            raise spelling.refusal(why, at)
        if match.lastgroup == "barred":
            raise spelling.refusal(BARRED, at)
        yield Token(str(match.lastgroup), found, at)
        at = match.end()
    yield Token("end", "", max(at - 1, 0))
