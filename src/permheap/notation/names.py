"""Names of classes."""

from permheap.perms.families import HEXAGON_PATTERNS, Family
from permheap.perms.oneline import OneLine
from permheap.runtime.errors import quote

CLASSES: dict[str, tuple[OneLine, ...]] = {
    **{family.value: family.basis for family in Family},
    "hexagon": HEXAGON_PATTERNS,
    "deodhar": (*Family.FC.basis, *HEXAGON_PATTERNS),
    "boolean": ((3, 2, 1), (3, 4, 1, 2)),
    "smooth": ((3, 4, 1, 2), (4, 2, 3, 1)),
    "separable": ((2, 4, 1, 3), (3, 1, 4, 2)),
    "vexillary": ((2, 1, 4, 3),),
    "skew-merged": ((2, 1, 4, 3), (3, 4, 1, 2)),
    "layered": ((2, 3, 1), (3, 1, 2)),
    "grassmannian": ((3, 2, 1), (2, 1, 4, 3), (3, 1, 4, 2)),  # at most one descent
    "stack-sortable": ((2, 3, 1),),
    "two-stack-sortable": ((2, 3, 4, 1),),  # as West defined it
    "baxter": (),
}
#: These names are of subsets: of the members that also avoid some patterns of other kinds.
SUBSETS = {
    "two-stack-sortable": {"barred": [r"3\bar{5}241"]},
    "baxter": {"vincular": ["2-41-3", "3-14-2"]},
}
LONG_NAMES = {family.long_name.replace(" ", "-"): family.value for family in Family}
IDENTITY = ("e", "id", "identity")
ALL_NAMES = (*CLASSES, *LONG_NAMES)
_BY_LETTERS = {name.replace("-", ""): LONG_NAMES.get(name, name) for name in ALL_NAMES}


def canonical(name: str) -> str:
    """Return a name in lower case, and the short form of a long one."""
    letters = "".join(filter(str.isalpha, name.lower()))
    return _BY_LETTERS.get(letters, letters)


def nearest(name: str) -> str | None:
    """Return the class name that ``name`` may be a slip for."""
    import difflib

    name = name.lower()[:40]
    if name[::-1] in CLASSES:
        return name[::-1]
    halves = {half: long for long in ALL_NAMES[::-1] for half in long.split("-") if half != "two"}
    close = difflib.get_close_matches(name, [*ALL_NAMES, *halves], 1, 0.5 if len(name) < 3 else 0.7)
    return halves.get(close[0], close[0]) if close else None


def unknown(name: str) -> str:
    """Return the message for a name that means nothing."""
    guess = nearest(name)
    hint = f"did you mean '{guess}'?" if guess else f"the names are {', '.join(CLASSES)}"
    return f"unknown name {quote(name)}; {hint}"
