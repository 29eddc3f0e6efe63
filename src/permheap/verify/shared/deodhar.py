"""The heap patterns that Deodhar elements avoid, under all embeddings.

Trusts: Theorem 5.12 of Billey and Jones (2007). In type D it also forbids the one-line pattern
(-1, 6, 7, 8, -5, 2, 3, 4). docs/coxeter.md shows that a family of heaps can stand for that.
"""

FIRST_OF_CHAIN = (4, 5, 6, 7, 3, 4, 5, 6, 2, 3, 4, 5, 1, 0, 2, 3, 4)
#: Each further member has one more of these seams, just after the pivot.
INSERTED_SEAM = "rllr"

_HEXAGON = (4, 5, 6, 2, 3, 4, 5, 1, 2, 3, 4, 0, 1, 2)
PATTERNS: dict[str, tuple[tuple[int, ...], ...]] = {
    "B": ((0, 1, 0), _HEXAGON, tuple(s + 1 for s in _HEXAGON)),
    "D": (
        (3, 4, 5, 0, 2, 3, 4, 1, 2, 3, 0),
        (4, 5, 6, 0, 2, 3, 4, 5, 1, 2, 3, 4, 0, 2),
        (4, 5, 6, 2, 3, 4, 5, 0, 2, 3, 4, 1, 2, 0),
        (5, 6, 7, 3, 4, 5, 6, 2, 3, 4, 5, 0, 2, 3),
        (3, 4, 5, 6, 2, 3, 4, 5, 0, 2, 3, 4, 1, 2, 3),
        FIRST_OF_CHAIN,
    ),
}
