"""A place in the tokens of a claim."""

from collections.abc import Iterator, Mapping

from permheap.notation.claims.tokens import Token, tokens
from permheap.notation.claims.trees import refusal
from permheap.runtime.errors import InputError, quote

CLOSING = {"(": ")", "[": "]", "{": "}"}
_JOINING = {"sign", "times", "power", "relation", "symbol"}
#: The text of these is the user's own, and so is never a mark of the grammar.
_OPEN_ENDED = ("name", "known", "lead", "credit", "described")


def _without_broken_lines(every: list[Token]) -> Iterator[Token]:
    """A line break ends a clause only where the clause could end."""
    depth, in_cases, before = 0, False, ""
    for token, after in zip(every, [*every[1:], every[-1]]):
        depth = max(0, depth + (token.kind == "open") - (token.kind == "close"))
        depth *= token.kind != "ellipsis"  # a continued fraction may leave its brackets open
        in_cases = token.kind == "cases" or (in_cases and token.kind != "endcases")
        if token.kind == "newline":
            goes_on = token.text == "\n" if in_cases else depth or {before, after.kind} & _JOINING
            if goes_on:
                continue
        before = token.kind
        yield token


class Cursor:
    """Takes the tokens of a text one by one. Some names may be read as other ``letters``."""

    def __init__(self, text: str, letters: Mapping[str, str] | None = None) -> None:
        self._text, self._at, letters = text, 0, letters or {}
        self._tokens = [
            token._replace(text=letters.get(token.text, token.text))
            if token.kind == "name"
            else token
            for token in _without_broken_lines(list(tokens(text)))
        ]

    def ahead(self, count: int = 0) -> Token:
        """Return the token after so many others; at -1, the last one that was taken."""
        return self._tokens[min(self._at + count, len(self._tokens) - 1)]

    def sees(self, *wanted: str, ahead: int = 0) -> bool:
        """Say whether a token has one of these kinds, or is one of these marks."""
        token = self.ahead(ahead)
        return token.kind in wanted or (token.kind not in _OPEN_ENDED and token.text in wanted)

    def take(self, *wanted: str) -> Token | None:
        """Take the next token, if it ``sees`` one of these."""
        if not self.sees(*wanted):
            return None
        self._at += 1
        return self._tokens[self._at - 1]

    def expect(self, *wanted: str) -> Token:
        """Take the next token, or refuse it."""
        if not (token := self.take(*wanted)):
            raise self.unexpected()
        return token

    def touches(self) -> bool:
        """Say whether the next token follows the last with no space."""
        return self.ahead().at == self.ahead(-1).stop

    def inside(self) -> Iterator[Token]:
        """Yield what the next token, a bracket, holds; but not what is in further brackets."""
        depth = 0
        for index in range(self._at, len(self._tokens)):
            token = self._tokens[index]
            depth += (token.kind == "open") - (token.kind == "close")
            if not depth:
                return
            if depth == 1 and token.kind not in ("open", "close"):
                yield token

    def unexpected(self) -> InputError:
        """Return the refusal of the next token."""
        token = self.ahead()
        shown = quote(self._text[token.at : token.stop])
        return refusal(
            "it ends too soon" if self.sees("end") else f"{shown} is unexpected", token.at
        )
