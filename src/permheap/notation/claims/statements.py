"""What a claim says: some terms, equations for the series, rules for its terms, or their growth."""

from collections.abc import Mapping
from typing import NamedTuple

from permheap.notation.claims import names, trees
from permheap.notation.claims.clauses import Clause, Range
from permheap.notation.claims.names import Definition, N, Namer, X
from permheap.notation.claims.trees import INDICES, Node, refusal

SERIES, TERM = Node("series", (X,)), Node("term", (N,))


class Listed(NamedTuple):
    """Some terms, from the index ``first`` if they have indices."""

    terms: list[int]
    first: int | None = None


class Functional(NamedTuple):
    """Two trees in x and the series that are equal. That may be the ``exponential`` series."""

    left: Node
    right: Node
    exponential: bool = False


class Rule(NamedTuple):
    """A tree in n and the terms that is zero in a range. One without n states a value."""

    zero: Node
    range: Range = Range()


class Asymptotic(NamedTuple):
    """A tree in n, whose ratio to the n-th term tends to 1."""

    formula: Node


Statement = Listed | Functional | Rule | Asymptotic


class Claimed(NamedTuple):
    """Statements that all hold, if the claim does.

    Each of the ``doubts`` is a place that may have been meant in another way. A claim that has one
    is refused, and not called wrong. In two variables, some ``letters`` may stand for x and q.
    """

    statements: list[Statement]
    definitions: Mapping[str, Definition] = {}
    doubts: tuple[tuple[str, int], ...] = ()
    letters: Mapping[str, str] = {}


def _at_their_own_letter(node: Node, letter: Node) -> Node:
    """A named sequence with no argument stands at n, or as a series at x."""
    if node.kind == "known" and not node.parts:
        return node.with_parts(letter)
    return node.with_parts(*(_at_their_own_letter(part, letter) for part in node.parts))


class Stating:
    """Turns one clause of the claim itself into statements."""

    def __init__(self, clause: Clause, namer: Namer, definitions: Mapping[str, Definition]) -> None:
        self._clause, self._at = clause, clause.sides[0].at
        letters = set().union(*(side.free() for side in clause.sides)) & INDICES - set(definitions)
        index = min(letters) if len(letters) == 1 else "n"
        sides = [namer.resolved(side, {index: "n"}) for side in clause.sides]
        self._uses = names.uses(Node("list", tuple(sides)), definitions)
        if stray := self._uses & INDICES - {"n"}:
            raise refusal(f"{min(stray)} has no definition", self._at)
        self.is_about_others = len(sides) > 1 and not self._uses & {"series", "term"}
        self._is_rule = "x" not in self._uses and bool(self._uses & {"n", "term"})
        self._sides = [_at_their_own_letter(side, N if self._is_rule else X) for side in sides]

    def statements(self, main: list[Clause]) -> list[Statement]:
        clause, sides = self._clause, self._sides
        if sides[-1].kind == "list":
            return [Listed([int(part.text) for part in sides[-1].parts])]
        if clause.asymptotic:
            if sides[0] != TERM or sides[1].has("term", "series") or not self._is_rule:
                raise refusal("expected a(n) ~ and a formula in n", self._at)
            return [Asymptotic(sides[1])]
        if len(sides) == 1 and len(main) > 1 and not self._uses & {"x", "n"}:
            is_a_case = any(other.range != Range() for other in main) and not self._uses
            if not is_a_case and not clause.label:
                raise refusal("this is not part of any formula", self._at)
            self._is_rule = is_a_case
        if len(sides) == 1 and (clause.label == "where" or sides[0] in (SERIES, TERM)):
            raise refusal("expected '=' after this", self._at)
        return self._rules() if self._is_rule else self._functionals()

    def _rules(self) -> list[Statement]:
        sides, span = self._sides, self._clause.range
        if "term" not in self._uses:
            return [Rule(trees.difference(TERM, side), span) for side in sides]
        if len(sides) == 2:
            return [Rule(trees.difference(*sides), span)]
        reads_only_earlier = all(
            node.parts[0].kind == "sum" and node.parts[0].parts[-1].kind == "negative"
            for node in sides[0].walk()
            if node.kind == "term"
        )
        return [Rule(trees.difference(TERM, sides[0]) if reads_only_earlier else sides[0], span)]

    def _functionals(self) -> list[Statement]:
        sides, exponential = self._sides, self._clause.label == "exponential"
        if "n" in self._uses or self._clause.range != Range():
            raise refusal("a formula is in x for the series, or in n for a term", self._at)
        if not self._uses & {"series", "term"}:
            return [Functional(SERIES, side, exponential) for side in sides]
        left, right = sides if len(sides) == 2 else (sides[0], trees.number(0))
        return [Functional(*((right, left) if right == SERIES else (left, right)), exponential)]
