"""Statistics and filters, read from the letters of a path.

Trusts: the end of section 2 of docs/proofs.md.
"""

from collections.abc import Mapping, Sequence

from ...models import MarkedGraph
from ...subjects import Marks

STATISTICS = (
    *("inversions", "descents", "ascents", "excedances", "321s", "clusters"),
    *("fixed-points", "left-to-right-maxima"),
)
FILTERS = "involutions", "connected"
#: A descent is a step down this scale.
_SCALE = {"(": 2, "U": 2, "*": 1, ")": 0, "D": 0, ".": 0}


def can_read(marks: Marks) -> bool:
    """Say whether the letters show all that is counted."""
    are_named = marks == Marks(marks.by, marks.filters)
    return are_named and marks.by in (None, *STATISTICS) and set(marks.filters) <= set(FILTERS)


def _gain(by: str | None, last: str | None, letter: str, height: int) -> int:
    """Return what a letter adds to a statistic, after another letter and on its way to a height.

    Example: 4231 has the path (**). That is one cluster, two 321s and two descents.
    """
    match by:
        case "inversions":
            return height + 1 if letter == "*" else height
        case "descents":
            return int(last is not None and _SCALE[letter] < _SCALE[last])
        case "ascents":
            return int(last is not None and _SCALE[letter] >= _SCALE[last])
        case "excedances":
            return int(letter in "(U")
        case "321s":
            return int(letter == "*")
        case "clusters":
            return int(letter == "*" and last != "*")
        case "fixed-points":
            return int(letter in "*.")
        case "left-to-right-maxima":
            return int(letter in "(U.")
    return 0


def marked(rows: Sequence[Mapping[str, int]], heights: Sequence[int], marks: Marks) -> MarkedGraph:
    """Return the graph of the paths that pass the filters. A vertex recalls its last letter."""
    vertices: list[tuple[int, str | None]] = [(0, None)]
    numbers, steps = {vertices[0]: 0}, []
    for state, last in vertices:
        row = []
        has_ended = "connected" in marks.filters and last is not None and heights[state] == 0
        for letter, target in rows[state].items():
            if has_ended or ("involutions" in marks.filters and letter in "UD"):
                continue
            vertex = target, "(*)"[2 - _SCALE[letter]]  # letters at one step of the scale are alike
            if vertex not in numbers:
                numbers[vertex] = len(vertices)
                vertices.append(vertex)
            row.append((numbers[vertex], _gain(marks.by, last, letter, heights[target])))
        steps.append(row)
    return MarkedGraph(steps, [int(heights[state] == 0) for state, _ in vertices])
