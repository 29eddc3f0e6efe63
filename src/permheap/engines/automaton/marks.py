"""What the letters of a path say about the statistics of its permutation."""

from collections.abc import Callable
from typing import NamedTuple

# An entry lies above, on or below the diagonal. A descent is a step down this scale.
_SIDE = {"(": 2, "U": 2, "*": 1, ")": 0, "D": 0, ".": 0}


class Mark(NamedTuple):
    """``gain`` is what a letter adds, given the letter before it and the height after it.

    ``recalls`` maps a letter to one that serves as well as the letter before; ``.`` is the start.
    """

    gain: Callable[[str, str, int], int]
    recalls: Callable[[str], str] = lambda letter: "."


def _by_side(letter: str) -> str:
    return ".*("[_SIDE[letter]]


def _if_star(letter: str) -> str:
    return "*" if letter == "*" else "."


MARKS = {
    "inversions": Mark(lambda last, letter, height: height + (letter == "*")),
    "descents": Mark(lambda last, letter, height: _SIDE[letter] < _SIDE[last], _by_side),
    "excedances": Mark(lambda last, letter, height: letter in "(U"),
    "321s": Mark(lambda last, letter, height: letter == "*"),
    "clusters": Mark(lambda last, letter, height: letter == "*" and last != "*", _if_star),
    "fixed-points": Mark(lambda last, letter, height: letter in "*."),
    "left-to-right-maxima": Mark(lambda last, letter, height: letter in "(U."),
}
