"""The little mathematics that a caption may hold. It is read into runs, and never passed to TeX."""

import re
import unicodedata
from typing import NamedTuple

from permheap.runtime.errors import InputError, quote
from permheap.runtime.public import public

_GREEK = "alpha beta gamma delta epsilon theta mu nu pi rho sigma tau phi chi psi omega"
#: Each symbol that may be used, by its name in TeX.
SYMBOLS = {name: unicodedata.lookup(f"GREEK SMALL LETTER {name}") for name in _GREEK.split()}
SYMBOLS |= {"lambda": "λ", "le": "≤", "ge": "≥", "ne": "≠", "to": "→", "in": "∈", "cdot": "·"}
SYMBOLS |= {"times": "×", "oplus": "⊕", "ominus": "⊖", "ldots": "…", "infty": "∞"}

_ATOM = r"\\[a-z]+|[A-Za-z0-9+\-=<>()\[\],.:;|/'! ]"
_PART = re.compile(rf"([_^]?)(?:\{{((?:{_ATOM})*+)\}}|({_ATOM}))")


@public
class Run(NamedTuple):
    """Plain text; or with a ``level`` of 0, -1 or 1, mathematics on, below or above the line.

    >>> from permheap import draw, figure
    >>> figure(draw("21"), caption="The heap of $w_0$", math=True).caption[1:]
    (Run(text='w', level=0), Run(text='0', level=-1))
    """

    text: str
    level: int | None = None


def _symbol(match: re.Match[str]) -> str:
    if match[1] not in SYMBOLS:
        raise InputError(
            f"a caption cannot show {quote(match[0])}; it knows Greek letters and a few signs"
        )
    return SYMBOLS[match[1]]


def runs(caption: str) -> tuple[Run, ...]:
    r"""Read a caption in which $...$ is mathematics.

    >>> [tuple(run) for run in runs(r"So $\pi_{12}$")]
    [('So ', None), ('π', 0), ('12', -1)]
    """
    parts, found = caption.split("$"), []
    if len(parts) % 2 == 0:
        raise InputError("a $ in the caption is never closed")
    for number, part in enumerate(parts):
        at = 0
        while number % 2 and at < len(part):
            if not (match := _PART.match(part, at)):
                raise InputError(f"a caption cannot show the mathematics {quote(part[at:])}")
            text = re.sub(r"\\([a-z]+)", _symbol, match[2] or match[3] or "")
            found += [Run(text, {"": 0, "_": -1, "^": 1}[match[1]])] if text else []
            at = match.end()
        found += [Run(part)] if part and not number % 2 else []
    return tuple(found)
