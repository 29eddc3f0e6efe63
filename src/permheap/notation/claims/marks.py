"""A claim in two variables, as one in x in which the other variable is a constant: the mark."""

from dataclasses import replace

from permheap.notation.claims.clauses import Clause, Text, read_clauses
from permheap.notation.claims.tokens import tokens
from permheap.notation.claims.trees import INDICES, Node, name, refusal

_FOR_SIZE, _FOR_A_STATISTIC = "xzt", "qytuz"  # each in the order in which they are taken
_Q = name("q")


def letters_in(text: str) -> dict[str, str]:
    """Return the letters of a claim that stand for x and q, where they are others.

    >>> letters_in("G(t,z) = 1/(1 - t*z)")
    {'z': 'x', 't': 'q'}
    """
    used = {token.text for token in tokens(text) if token.kind == "name"}
    size = next((letter for letter in _FOR_SIZE if letter in used), "x")
    mark = next((letter for letter in _FOR_A_STATISTIC if letter in used - {size}), "q")
    return {given: usual for given, usual in ((size, "x"), (mark, "q")) if given != usual}


def _marked(node: Node) -> Node:
    if node == _Q:
        return Node("mark", at=node.at)
    if node.kind in ("derivative", "coefficient", "Sum", "Product") and node.text == "q":
        raise refusal("this acts on the variable of the statistic, and cannot be judged", node.at)
    parts = node.parts
    if node.kind == "call" and len(parts) == 2 and not any(p.free() & INDICES for p in parts):
        if _Q in parts:
            parts = parts[1:] if parts[0] == _Q else parts[:1]
        elif any("x" in part.free() for part in parts):
            raise refusal("the variable of the statistic cannot be given another value", node.at)
    elif node.kind == "call" and parts == (_Q,):
        raise refusal(f"{node.text}(q) is no series in x; a product needs *", node.at)
    return node.with_parts(*map(_marked, parts))


def _marked_clause(clause: Clause) -> Clause:
    left = clause.sides[0]
    is_entry = left.kind == "call" and [part.text in INDICES for part in left.parts] == [True] * 2
    if clause.asymptotic or (is_entry and clause.label != "where"):
        raise refusal("with a statistic, give the series, or a(n) as a polynomial in q", left.at)
    return replace(clause, sides=tuple(map(_marked, clause.sides)))


def read_marked_clauses(text: str) -> Text:
    """Return the clauses of a claim, in which F(x, q) has become F(x)."""
    found = read_clauses(text, letters_in(text))
    return found._replace(clauses=list(map(_marked_clause, found.clauses)))
