"""What a reader is told before the equations, and the words for weights and turns."""

from collections.abc import Iterator

from permheap.engines.templates import words
from permheap.engines.templates.optional.moves import COMPLEMENT, INVERSE, REVERSE
from permheap.series.rules import written
from permheap.series.systems import writing
from permheap.verify.shared.equations import NO_HINGE, System

_MEMBERS = (
    "The members of a tiling are the gridded permutations that avoid the obstructions. A cell may "
    "be empty, so a factor whose nonempty members have the series $F$ gives $1 + F$."
)
_CASES = "There is a case for each cell that may hold the entry, and one in which none does."
_BARS = (
    "In some cells each entry may have a bar just before it, which a catalytic variable $u$ marks. "
    "So an entry weighs $1 + u$ there. An entry of an obstruction that is written after $|$ needs "
    "a bar between it and the entry of its cell before it. Fused cells, which are joined by $+$, "
    "are one cell with a bar at each line, unless the part after that line is empty. If the merged "
    "tiling has the series $G$, two parts with the variables $u$ and $v$ give "
    "$G(u) + (1 + v)*G([v, u])$, which is $((1 + u)*G(u) - (1 + v)*G(v))/(u - v)$. With no "
    "variable, $k$ parts give the sum of $C(k - 1, j)$ times the coefficient of $u^j$."
)
_BLOCKS = (
    "Where an obstruction needs a bar in the cell of the placed entry, the run around that entry "
    "with no bar inside is its block $B$. The rest of the cell is a left and a right side. The "
    "entry weighs $x*(1 + u)$, and each side that has room weighs $(1 + u*S)/(1 + u)$, where $S$ "
    "counts with that side and 1 without it. So there is a case for each set of sides."
)
_HINGES = (
    "Where two tilings share just a monotone cell, their members fit together if each has the "
    "same number $d$ of entries there. Let $P_d$ and $Q_d$ count those, as the coefficients of "
    "$(1 + h)^d$ in $1 + P(h)$ and $1 + Q(h)$. Then $H(P(h), Q(h), u)$ is the sum over $d$ of "
    "$P_d*Q_d*(1 + u)^d/x^d$, less 1."
)
_RECORDS = (
    "The statistic counts one kind of record. In $T_0$, any of a member's records may be put in a "
    "second cell, which overlaps the first, and there each weighs $1 + u$. So a member with $k$ "
    "records counts $(2 + u)^k$ times, and $q = 2 + u$."
)
_TURNS = {REVERSE: "reversed", COMPLEMENT: "complemented", INVERSE: "inverted"}


def turned(turn: int, inverted_first: int = 0) -> str:
    """Say what is done to some pieces, in order, to make them a tiling.

    >>> turned(REVERSE + INVERSE)
    'when reversed and then inverted'
    """
    done = [_TURNS[INVERSE]] * inverted_first + [w for bit, w in _TURNS.items() if turn & bit]
    return f"when {words.listed(done, ' and then ')}" if done else ""


def marked(weights: bytes) -> str:
    """Return the clause that says what the catalytic variables of a weighting mark."""
    count = max(weights)
    clauses = [
        f"${written(writing.catalyst(i, count))}$ marking the bars in "
        + words.letters(colour for colour, weight in enumerate(weights) if weight == i)
        for i in range(1, count + 1)
    ]
    return f", with {words.listed(clauses, ', and ')}" if clauses else ""


def paragraphs(turn: int, system: System) -> Iterator[str]:
    """Yield the definitions that these equations may need."""
    by_records = bool(system[0].catalysts)
    yield f"{words.TILINGS} {_MEMBERS} {f'The class forms $T_0$ {turned(turn)}'.strip()}."
    yield f"{words.PLACING} {_CASES}"
    if any(equation.catalysts for equation in system):
        yield from (_BARS, words.DIFFERENCES, _BLOCKS)
    if any(term.hinge != NO_HINGE for equation in system for term in equation.terms):
        yield _HINGES
    if by_records:
        yield _RECORDS
