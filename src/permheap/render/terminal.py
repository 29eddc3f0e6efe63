"""A heap in characters."""

from collections.abc import Collection, Sequence

from permheap.perms.oneline import inverse
from permheap.render.layout import Layout

_GLYPHS = {
    # role: plain ASCII, Unicode, ANSI colour
    "entry": ("o", "●", ""),
    "cluster": ("x", "◍", "90"),
    "highlighted": ("@", "◉", "1;31"),
    "dropped": ("_", "○", ""),
    "kept defect": ("D", "◆", "1;31"),
    "dropped defect": ("d", "◇", "1;31"),
    "diamond": ("+", "+", "90"),
    "lattice": (".", "·", "2"),
    "string": ("|", "│", "34"),
    "left": ("|", "├", "34"),
    "right": ("|", "┤", "34"),
    "rung": ("-", "─", "34"),
    "crossing": ("+", "┼", ""),
    "shaded": ("#", "▒", ""),
    " ": (" ", " ", ""),
}


def _lines(rows: list[list[str]], unicode: bool, colour: bool) -> list[str]:
    """Turn rows of roles, lowest first, into lines, highest first."""
    glyphs = {
        role: f"\x1b[{forms[2]}m{forms[unicode]}\x1b[0m" if colour and forms[2] else forms[unicode]
        for role, forms in _GLYPHS.items()
    }
    return ["".join(map(glyphs.__getitem__, row)).rstrip() for row in reversed(rows)]


def plot_text(w: Sequence[int], marked: frozenset[int], unicode: bool, colour: bool) -> str:
    """Return the plot of a permutation: positions across, values up."""
    rows = [[" ", *[" ", "lattice"] * len(w)] for _ in w]
    for position, value in enumerate(w, 1):
        rows[value - 1][2 * position] = "highlighted" if value in marked else "entry"
    return "\n".join(_lines(rows, unicode, colour))


def columns_text(roles: dict[tuple[int, int], str], count: int, unicode: bool, colour: bool) -> str:
    """Return entries by column and level, above the column numbers 0, 1, ..."""
    pitch = len(str(count - 1)) + 1
    rows = [[" "] * (pitch * count + 1) for _ in range(max((k for _, k in roles), default=0) + 1)]
    for (column, level), role in roles.items():
        rows[level][pitch * (column + 1)] = role
    labels = " " + "".join(f"{column:>{pitch}}" for column in range(count))
    return "\n".join([*_lines(rows, unicode, colour), labels])


def _role(layout: Layout, entry: int) -> str:
    if entry in layout.defects:
        return "dropped defect" if entry in layout.dropped else "kept defect"
    if entry in layout.highlighted | layout.dropped:
        return "dropped" if entry in layout.dropped else "highlighted"
    return "cluster" if layout.in_cluster(layout.heap.word[entry]) else "entry"


def to_text(
    layout: Layout, strings: bool = False, unicode: bool = False, colour: bool = False
) -> str:
    """Return the heap, top row first, above its column numbers. Strings cross at each rung."""
    size, points = layout.size, layout.heap.points
    half = 2 if strings or size > 100 else 0
    pitch = 2 * half or len(str(max(size - 1, 1))) + 1
    rows = [[" "] * (pitch * size + 1) for _ in range(layout.levels)]
    parity = sum(points[0]) % 2 if points else 1
    for level, row in enumerate(rows):
        for i in range(1, size + 1):
            if strings:
                row[pitch * i - half] = "string"
            elif i < size and (i + level) % 2 == parity:
                row[pitch * i] = "lattice"
    for entry, (i, level) in enumerate(points):
        if strings and entry not in layout.dropped:
            rows[level][pitch * i - 2 : pitch * i + 3] = "left", "rung", " ", "rung", "right"
        rows[level][pitch * i] = _role(layout, entry)
    for i, level in layout.diamonds:
        rows[level][pitch * i] = "diamond"

    def labels(numbers: Sequence[int]) -> str:
        return " " + "".join(f"{number:>{pitch}}" for number in numbers)

    lines = _lines(rows, unicode, colour)
    if strings:
        ends = inverse([route[-1] for route in layout.strings()])
        top, bottom = (labels(v)[half:] for v in (ends, range(1, size + 1)))
        lines = [top, *lines, bottom]
    else:
        lines.append(labels(range(1, size)))
    return "\n".join(line.rstrip() for line in lines)


def mesh_text(
    pattern: Sequence[int], shaded: Collection[tuple[int, int]], unicode: bool, colour: bool
) -> str:
    """Return a mesh pattern, with its entries where the lines cross."""
    rows, every = [], range(len(pattern) + 1)
    for row in every:
        if row:
            crossings = ("entry" if value == row else "crossing" for value in pattern)
            rows.append(["rung"] * 3 + [r for at in crossings for r in (at, *["rung"] * 3)])
        boxes = (["shaded" if (column, row) in shaded else " "] * 3 for column in every)
        rows.append([role for box in boxes for role in ("string", *box)][1:])
    return "\n".join(_lines(rows, unicode, colour))
