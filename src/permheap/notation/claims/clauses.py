"""The grammar of a whole claim: formulas, and the words round them.

claim   = {word | stop | credit | clause | bracket claim bracket}
clause  = formula {relation formula} ["is" description] | range
range   = "n > 1" | "2 <= n <= 5" | "n = 2, 3, ..." | "n = 2..5" | "n even" | "odd n"
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from permheap.notation.claims import trees
from permheap.notation.claims.cursor import CLOSING, Cursor
from permheap.notation.claims.formulas import FormulaParser
from permheap.notation.claims.tokens import Token
from permheap.notation.claims.transforms import transformed
from permheap.notation.claims.trees import INDICES, Node, refusal

_ENDS_A_CLAUSE = ("stop", "newline", "end", "close", "lead", "where", "if", "credit", "entry")
_FURTHEST = 5000  # n, in a range
_DEEPEST = 8


class Range(NamedTuple):
    """The whole numbers from ``first`` to ``last``, of one ``parity``. None is no condition."""

    first: int | None = None
    last: int | None = None
    parity: int | None = None

    def holds(self, n: int) -> bool:
        """Say whether a number lies in it."""
        above = self.first is None or n >= self.first
        return above and (self.last is None or n <= self.last) and self.parity in (None, n % 2)


@dataclass(frozen=True)
class Clause:
    """Formulas that are equal, or with ``asymptotic`` two that grow alike; or just one.

    Its ``label`` is ordinary, exponential or where, if such words come before it.
    """

    sides: tuple[Node, ...]
    asymptotic: bool = False
    label: str = ""
    range: Range = Range()  # noqa: RUF009 (immutable)


class Text(NamedTuple):
    """The clauses of a claim, the A-number that it calls its own, and any doubtful places."""

    clauses: list[Clause]
    entry: str | None
    doubts: list[tuple[str, int]]


def _both(old: Range, new: Range, at: int) -> Range:
    if any(a is not None and b is not None for a, b in zip(old, new)):
        raise refusal("a formula has two ranges", at)
    return Range(*(b if a is None else a for a, b in zip(old, new)))


def _is_index(node: Node) -> bool:
    return node.kind == "name" and node.text in INDICES


class _Reader:
    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._formulas = FormulaParser(self._cursor)
        self._clauses: list[Clause] = []
        self._entry: str | None = None
        self._label = ""
        #: The clause that a range would now belong to, and a range that waits for its clause.
        self._open: int | None = None
        self._waiting: tuple[Range, int] | None = None

    def text(self) -> Text:
        self._group("end", 0)
        if self._waiting:
            waiting, at = self._waiting
            rules = [i for i, clause in enumerate(self._clauses) if self._takes_range(clause)]
            if not rules:
                raise refusal("this range belongs to no formula in n", at)
            self._attach(rules[-1], waiting, at)
        return Text(self._clauses, self._entry, self._formulas.doubts)

    def _is_group(self) -> bool:
        """Say whether the next bracket holds clauses, as gfun's sets do, and not a formula."""
        if self._cursor.sees("{", "[") and not self._cursor.sees("number", ahead=1):
            return any(token.text == "," for token in self._cursor.inside())
        return self._formulas.is_aside()

    def _group(self, closing: str, depth: int) -> None:
        cursor = self._cursor
        while not cursor.take(closing):
            if label := cursor.take("ordinary", "exponential", "where"):
                self._label = label.kind
                cursor.take("=", "is")
            elif entry := cursor.take("entry"):
                self._entry = entry.text.split()[-1] if "A" in entry.text else self._entry
            elif cursor.take(".", "credit") or (cursor.sees("if", ahead=1) and cursor.take(";")):
                self._open = None
            elif cursor.take("stop", "newline", "lead", "if", "satisfies"):
                continue
            elif cursor.sees("is") and cursor.sees("transform", ahead=1):
                cursor.take("is")
            elif depth < _DEEPEST and self._is_group():
                self._group(CLOSING[cursor.expect("open").text], depth + 1)
            else:
                self._clause()

    def _number(self) -> int:
        at = self._cursor.ahead().at
        return self._bound(self._formulas.formula(), at)

    @staticmethod
    def _bound(node: Node, at: int) -> int:
        if (value := node.as_integer()) is None or abs(value) > _FURTHEST:
            raise refusal(f"a range needs a whole number, of at most {_FURTHEST:,}", at)
        return value

    def _listed_range(self, first: int) -> Range:
        """Read what follows n = 2: nothing, or ..5, or a list that may end in dots."""
        cursor, last = self._cursor, first
        if cursor.take("to"):
            return Range(first, self._number())
        while cursor.sees(",") and cursor.sees("number", "ellipsis", ahead=1):
            if cursor.sees("number", ahead=1) and cursor.ahead(1).text != str(last + 1):
                break
            cursor.expect(",")
            if cursor.take("ellipsis"):
                return Range(first)
            last = int(cursor.expect("number").text)
        return Range(first, last)

    def _range(self, sides: list[Node], relations: list[str]) -> Range | None:
        """Return a chain of relations as a range, if it is one of an index."""
        at = sides[0].at
        match list(map(_is_index, sides)), relations:
            case [True], []:
                if self._cursor.sees("parity", ahead=1):
                    self._cursor.take("is")
                if parity := self._cursor.take("parity"):
                    return Range(parity=int(parity.text == "odd"))
                return Range() if self._cursor.sees("if", ahead=-2) else None  # "for all n"
            case [True, False], ["="] if sides[1].as_integer() is not None and sides[0].text == "n":
                return self._listed_range(self._bound(sides[1], at))
            case [True, False], [">" | ">=" as relation]:
                return Range(self._bound(sides[1], at) + (relation == ">"))
            case [True, False], ["<" | "<=" as relation]:
                return Range(last=self._bound(sides[1], at) - (relation == "<"))
            case [False, True, *_], ["<" | "<=" as relation, *rest] if rest in ([], ["<"], ["<="]):
                last = self._bound(sides[2], at) - (rest == ["<"]) if rest else None
                return Range(self._bound(sides[0], at) + (relation == "<"), last)
        return None

    @staticmethod
    def _takes_range(clause: Clause) -> bool:
        return any(side.free() & INDICES for side in clause.sides)

    def _attach(self, number: int, found: Range, at: int) -> None:
        clause = self._clauses[number]
        self._clauses[number] = replace(clause, range=_both(clause.range, found, at))

    def _note_range(self, found: Range, at: int) -> None:
        """A range belongs to the formula before it in its sentence, or else to the next one."""
        if self._open is not None:
            self._attach(self._open, found, at)
        else:
            self._waiting = _both(self._waiting[0], found, at) if self._waiting else found, at

    def _side(self) -> Node:
        cursor = self._cursor
        if token := cursor.take("described"):
            return trees.name(token.text, token.at)
        if token := cursor.take("transform"):
            why = "this fails if its sequence starts at index 0, but a transform has other readings"
            self._formulas.doubts.append((why, token.at))
            if named := cursor.take("described", "known"):
                return transformed(token.text, trees.name(named.text, named.at))
            return transformed(token.text, self._terms(cursor.expect("open")))
        if cursor.sees("[", "{") and cursor.sees("number", ahead=1) and cursor.sees(",", ahead=2):
            return self._terms(cursor.expect("open"))
        return self._formulas.formula()

    def _terms(self, opening: Token) -> Node:
        cursor = self._cursor
        terms = [cursor.expect("number")]
        while cursor.take(",") and not cursor.take("ellipsis"):
            terms.append(cursor.expect("number"))
        cursor.expect(CLOSING[opening.text])
        return Node("list", tuple(Node("number", text=t.text) for t in terms), at=opening.at)

    def _described(self, sides: list[Node]) -> None:
        """Read "is the g.f. of A000108". After a formula, that only says what the formula is."""
        cursor = self._cursor
        if cursor.sees("is") and cursor.sees("rootof", ahead=1):
            root = cursor.ahead(1)
            if len(sides) == 1:
                raise refusal("a root needs its value, as in r = 0.228...", root.at)
            cursor.expect("is")
            cursor.expect("rootof")
            self._formulas.formula()
            if cursor.take("="):
                self._formulas.formula()
        elif len(sides) == 1 and cursor.take("is"):
            sides.append(self._side())
        elif cursor.sees("is") and cursor.sees("described", "known", "constant", ahead=1):
            cursor.expect("is")
            self._side()

    def _end_of_clause(self) -> None:
        if not self._cursor.sees(*_ENDS_A_CLAUSE) and not self._formulas.is_aside():
            raise self._cursor.unexpected()

    def _clause(self) -> None:
        cursor = self._cursor
        if parity := cursor.take("parity"):
            self._note_range(Range(parity=int(parity.text == "odd")), parity.at)
            if cursor.sees(*_ENDS_A_CLAUSE) or not cursor.sees("relation", ahead=1):
                cursor.take("name")
                return
        sides, relations = [self._side()], []
        while relation := cursor.take("relation"):
            relations.append(relation.text)
            sides.append(self._side())
        if (found := self._range(sides, relations)) is not None:
            self._end_of_clause()
            self._note_range(found, sides[0].at)
            return
        if relations != ["~"] and set(relations) - {"="}:
            raise refusal(
                "an inequality cannot be judged, and only n can have a range", sides[0].at
            )
        self._described(sides)
        is_subject = all(s.kind in ("name", "call") and s.text == sides[0].text for s in sides)
        if is_subject and cursor.take("annuls"):
            sides = [self._formulas.formula(), trees.number(0)]
        if len(sides) == 1 and sides[0].kind in ("name", "call") and cursor.take("satisfies"):
            return  # as in "G.f. A(x) satisfies", whose label is for the next clause
        self._end_of_clause()
        clause = Clause(tuple(sides), relations == ["~"], self._label)
        self._clauses.append(clause)
        self._label = ""
        if self._takes_range(clause) or (len(sides) == 1 and cursor.sees("if")):
            self._open = len(self._clauses) - 1
            if self._waiting:
                self._attach(self._open, *self._waiting)
                self._waiting = None


def read_clauses(text: str, letters: Mapping[str, str] | None = None) -> Text:
    """Return the clauses of a claim, with some names read as other ``letters``.

    >>> [clause.range.first for clause in read_clauses("a(1) = 1; a(n) = 2a(n-1) (n > 1).").clauses]
    [None, 2]
    """
    return _Reader(Cursor(text, letters)).text()
