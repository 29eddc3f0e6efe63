"""The words for templates and placements, whichever search found them."""

from collections.abc import Iterable
from itertools import combinations

DIFFERENCES = " F([0, u]) is the divided difference (F(u) - F(0))/u, and F([u, u]) the derivative."
#: By the quadrants in which a second colour may lie, as seen from a first.
WHERE = {
    0b0001: "below and left of",
    0b0010: "below and right of",
    0b0100: "above and left of",
    0b1000: "above and right of",
    0b0011: "below",
    0b1100: "above",
    0b0101: "left of",
    0b1010: "right of",
}
_EXTREMES = ("leftmost", "rightmost"), ("lowest", "highest")


def name(unknown: int) -> str:
    """Return the name of a weighting's series."""
    return f"F_{unknown}"


def letter(colour: int) -> str:
    """Return the name of a colour."""
    return chr(ord("a") + colour)


def letters(colours: Iterable[int]) -> str:
    """Return the names of some colours."""
    return ", ".join(map(letter, colours))


def entry(colours: Iterable[int], axis: int, last: int) -> str:
    """Name the entry that a placement takes out."""
    return f"the {_EXTREMES[axis][last]} entry of {letters(colours)}"


def template(quadrants: list[list[int]], shown: Iterable[tuple[frozenset[int], str]]) -> str:
    """Say where the colours lie, and list the obstructions which that does not explain.

    Each obstruction comes as text, and with its two colours if it is a pair.
    """
    facts, explained = [], set()
    for a, b in sorted(combinations(range(len(quadrants)), 2), key=max):
        if quadrants[a][b] in WHERE:
            facts.append(f"{letter(b)} is {WHERE[quadrants[a][b]]} {letter(a)}")
            explained.add(frozenset((a, b)))
    listed = [f"({text})" for colours, text in shown if colours not in explained]
    facts += [f"it avoids {', '.join(listed)}"] if listed else []
    plural = "s" if len(quadrants) > 1 else ""
    return "; ".join([f"has the colour{plural} {letters(range(len(quadrants)))}", *facts])
