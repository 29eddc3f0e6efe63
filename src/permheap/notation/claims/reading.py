"""From the text of a claim to its statements, and the definitions that they use."""

import re
from collections.abc import Iterator
from dataclasses import replace

from permheap.notation.claims import known, names
from permheap.notation.claims.clauses import Clause, Text, read_clauses
from permheap.notation.claims.marks import letters_in, read_marked_clauses
from permheap.notation.claims.names import Definition, Namer
from permheap.notation.claims.statements import Claimed, Listed, Statement, Stating
from permheap.notation.claims.trees import INDICES, VARIABLES, Node, refusal
from permheap.notation.terms import read_terms
from permheap.runtime.errors import InputError

_LONGEST = 100_000
_SERIES_LABELS = "ordinary", "exponential"


def _is_known(text: str) -> bool:
    return text in known.SEQUENCES or bool(re.fullmatch(r"A\d{6}", text))


def _names(clause: Clause) -> Iterator[Node]:
    """Yield the names in a clause, in order."""
    return (node for side in clause.sides for node in side.walk() if node.kind in ("name", "call"))


def _head(clause: Clause) -> str | None:
    """Return the name that a clause could define, as F, F(x), G(k) or a(0) on its left."""
    left = clause.sides[0]
    if len(clause.sides) == 1 or clause.asymptotic or left.kind not in ("name", "call"):
        return None
    if left.text in VARIABLES and not clause.sides[1].free() & (VARIABLES - {left.text}):
        return left.text if clause.label == "where" else None
    is_plain = all(part.kind == "name" or part.as_integer() is not None for part in left.parts)
    return left.text if is_plain else None


def _is_value(clause: Clause) -> bool:
    return any(part.as_integer() is not None for part in clause.sides[0].parts)


def _in_pairs(clause: Clause) -> list[Clause]:
    """Part a chain: a(0) = a(1) = 1 gives two values, and a(n) = f = g two formulas."""
    first, *others = clause.sides
    if len(others) < 2:
        return [clause]
    if first.kind == others[0].kind == "call" and first.text == others[0].text:
        return [replace(clause, sides=(side, others[-1])) for side in clause.sides[:-1]]
    return [replace(clause, sides=(first, side)) for side in others]


class _Meaning:
    """Parts the clauses into those that make the claim, and those that define a name for it."""

    def __init__(self, text: Text) -> None:
        nodes = [node for clause in text.clauses for side in clause.sides for node in side.walk()]
        self._indexed = {
            node.text
            for node in nodes
            if node.kind in ("call", "subscript") and node.text not in known.SEQUENCES
            if any(part.free() & INDICES and not part.free() & VARIABLES for part in node.parts)
        }
        if not any(node.kind == "name" and node.text in VARIABLES for node in nodes):
            self._indexed |= {node.text for node in nodes if node.kind == "call"}
        self._own = {"a", text.entry}
        self._clauses = [
            pair for clause in text.clauses for pair in _in_pairs(self._without_subscripts(clause))
        ]
        self._subjects = self._find_subjects()
        self._doubts = list(text.doubts)

    def _without_subscripts(self, clause: Clause) -> Clause:
        sides = (names.without_subscripts(side, self._indexed) for side in clause.sides)
        return replace(clause, sides=tuple(sides))

    def _head(self, clause: Clause) -> str | None:
        head = _head(clause)
        return None if head in known.SEQUENCES and head not in self._own else head

    def _stands_alone(self, clause: Clause) -> bool:
        """Say whether a clause makes a claim whatever the others say."""
        head = self._head(clause)
        if head is None or clause.label in _SERIES_LABELS:
            return True
        others = (other for other in self._clauses if self._head(other) != head)
        is_used = any(node.text == head for other in others for node in _names(other))
        return clause.label != "where" and not is_used

    def _subject_of(self, clause: Clause) -> str | None:
        """Return the name that a clause gives to the sequence or its series, if any."""
        if head := self._head(clause):
            return head
        bound = {node.text for side in clause.sides for node in side.walk() if node.kind == "Sum"}
        candidates = [
            node.text
            for node in _names(clause)
            if node.text not in VARIABLES | INDICES | bound
            if node.text in self._own or not _is_known(node.text)
        ]
        defined = {self._head(other) for other in self._clauses if not _is_value(other)}
        undefined = [text for text in candidates if text not in defined]
        if len(clause.sides) == 1:  # gfun leaves out "= 0"
            is_relation = clause.sides[0].kind == "sum" and not clause.label
            calls = {node.text for node in _names(clause) if node.kind == "call"}
            others = [t for t in undefined if t in calls and t not in known.CUSTOMARY]
            return next(iter(others), None) if is_relation or "a" in others else None
        if clause.label in _SERIES_LABELS:
            return next((text for text in undefined if text not in ("e", "I")), None)
        return next(iter(undefined + candidates), None)

    def _find_subjects(self) -> dict[str, str]:
        """Return "term" or "series" for each name of what is claimed."""
        used = {node.text for clause in self._clauses for node in _names(clause)}
        subjects = {text: "term" for text in self._own if text in used and text in self._indexed}
        main = [clause for clause in self._clauses if self._stands_alone(clause)]
        for clause in main or ([] if subjects else self._clauses[:1]):
            if any(node.text in subjects for node in _names(clause)) and not self._head(clause):
                continue
            if (text := self._subject_of(clause)) is None or text in subjects:
                continue
            kind = "term" if text in self._indexed else "series"
            if text in VARIABLES or (subjects and _is_known(text)):
                raise refusal(names.unknown(text), clause.sides[0].at)
            if kind in subjects.values() and clause.label not in _SERIES_LABELS:
                other = next(name for name in subjects if subjects[name] == kind)
                why = f"there must be one sequence or series, and {text} is not {other}"
                raise refusal(why, clause.sides[0].at)
            subjects[text] = kind
        return subjects

    def claimed(self) -> Claimed:
        main, defining = list[Clause](), dict[str, list[Clause]]()
        for clause in self._clauses:
            if (head := self._head(clause)) is None or head in self._subjects:
                main.append(clause)
            else:
                defining.setdefault(head, []).append(clause)
        if not main:
            raise InputError("the claim has no formula")
        meanings = dict(self._subjects)
        for head, (clause, *_) in list(defining.items()):
            if clause.sides[1].kind == "name" and clause.sides[1].text in known.SEQUENCES:
                meanings[head] = defining.pop(head)[0].sides[1].text
        general = {head: self._general(clauses) for head, clauses in defining.items()}
        namer = Namer({head: len(c.sides[0].parts) for head, c in general.items()}, meanings)
        definitions = names.completed(
            {head: self._definition(general[head], defining[head], namer) for head in defining}
        )
        statements: list[Statement] = []
        for clause in self._labelled(main):
            stating = Stating(clause, namer, definitions)
            if stating.is_about_others and clause.label not in _SERIES_LABELS:
                if len(set(clause.sides)) > 1:
                    why = "this equation does not name the sequence or its series"
                    self._doubts.append((why, clause.sides[0].at))
                if clause.label == "where":
                    continue
            statements += stating.statements(main)
        return Claimed(statements, definitions, (*self._doubts, *namer.doubts))

    def _labelled(self, main: list[Clause]) -> Iterator[Clause]:
        """A name that one clause gives to the exponential series means that in all."""

        def subjects(clause: Clause) -> set[str]:
            return {
                node.text for node in _names(clause) if self._subjects.get(node.text) == "series"
            }

        exponential = {text for c in main if c.label == "exponential" for text in subjects(c)}
        for clause in main:
            if not subjects(clause) & exponential:
                yield clause
            elif subjects(clause) <= exponential:
                yield replace(clause, label="exponential")
            else:
                raise refusal("this mixes two kinds of generating function", clause.sides[0].at)

    def _general(self, clauses: list[Clause]) -> Clause:
        """Return the clause that defines a name at all arguments. Of several, an exact one."""
        general = [clause for clause in clauses if not _is_value(clause)]
        left = clauses[0].sides[0]
        if not general:
            raise refusal(f"{left.text} has values, but no definition", left.at)
        if any(clause.range.last is not None or clause.range.parity for clause in general):
            raise refusal("a definition by cases cannot be judged", left.at)
        if sum(part.text in VARIABLES or part.text == "y" for part in left.parts) > 1:
            raise refusal("a series in two variables cannot be judged", left.at)
        return min(general, key=lambda clause: clause.sides[1].has("decimal"))

    @staticmethod
    def _definition(general: Clause, clauses: list[Clause], namer: Namer) -> Definition:
        left, body = general.sides
        bound = {part.text: "x" if part.text in VARIABLES else part.text for part in left.parts}
        around = {letter: letter for letter in INDICES if letter != "i"}
        values = {
            tuple(part.as_integer() or 0 for part in c.sides[0].parts): namer.resolved(
                c.sides[1], {}
            )
            for c in filter(_is_value, clauses)
            if all(part.as_integer() is not None for part in c.sides[0].parts)
        }
        if len(values) < sum(map(_is_value, clauses)):
            raise refusal("a definition by cases cannot be judged", left.at)
        return Definition(tuple(bound.values()), namer.resolved(body, around | bound), values)


def _is_a_list(text: str) -> bool:
    """Say whether a text is just numbers: a list, or a b-file."""
    bare = re.sub(r"(?m)#.*|^\s*%[STUO](?: A\d{6})?|^A\d{6}:? ", " ", text)
    return bool(re.fullmatch(r"[\s\[{(]*\d+[\s,;]+\d[\d\s,;.…()\[\]{}]*", bare))


def _in_two_variables(text: str) -> Claimed:
    claimed = None if _is_a_list(text) else _Meaning(read_marked_clauses(text)).claimed()
    if claimed is None or any(isinstance(statement, Listed) for statement in claimed.statements):
        raise InputError("with a statistic, a claim is a formula or an equation, and not a list")
    return claimed._replace(letters=letters_in(text))


def read_claim(text: str, has_q: bool = False) -> Claimed:
    """Read a claim; with ``has_q``, one about a series in two variables.

    >>> read_claim("3 5\\n4 14\\n5 42").statements
    [Listed(terms=[5, 14, 42], first=3)]
    """
    if not text.strip():
        raise InputError("the claim is empty")
    if len(text) > _LONGEST:
        raise InputError(f"the claim has more than {_LONGEST:,} characters")
    if has_q:
        return _in_two_variables(text)
    if _is_a_list(text):
        terms = read_terms(text)
        return Claimed([Listed(list(map(int, terms.values[terms.first :])), terms.first)])
    return _Meaning(read_clauses(text)).claimed()
