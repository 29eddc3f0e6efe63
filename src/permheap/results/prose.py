"""Sentences that hold mathematics."""

from typing import Any

from permheap.runtime.public import public


@public
class Prose(str):
    """A sentence that can be typeset. In ``marked``, plain algebra stands between dollar signs.

    Two signs with nothing between them are one that is meant, so a user's words stay text.

    >>> sentence = Prose("Each of $F_10$ weighs $(1 + u)^(m - 1)$.")
    >>> sentence, sentence.marked.split("$")[1]
    ('Each of F_10 weighs (1 + u)^(m - 1).', 'F_10')
    """

    marked: str

    def __new__(cls, marked: str) -> "Prose":
        parts = enumerate(marked.split("$"))
        sentence = super().__new__(cls, "".join(part or "$" * (i % 2) for i, part in parts))
        sentence.marked = marked
        return sentence

    def __reduce__(self) -> tuple[Any, ...]:
        return Prose, (self.marked,)
