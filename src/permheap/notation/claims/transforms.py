"""Phrases such as "binomial transform of A000108", as formulas for the n-th term."""

from permheap.notation.claims import functions, trees
from permheap.notation.claims.trees import Node, refusal

_N, _K, _X = map(trees.name, "nkx")
_ZERO, _ONE = trees.number(0), trees.number(1)
_REPEATED = 3  # times, at the end of a list, before a number is taken to go on for ever


def _entry(listed: Node) -> Node:
    """Return entry k of a list whose last number goes on for ever."""
    if len(listed.parts) < _REPEATED or len(set(listed.parts[-_REPEATED:])) > 1:
        raise refusal("it is not clear how this list goes on", listed.at)
    pairs: list[Node] = []
    for index, entry in enumerate(listed.parts):
        pairs += [Node("compare", (_K, trees.number(index)), "="), entry]
    return functions.cases([*pairs, listed.parts[-1]], listed.at)


def _sum(last: Node, *factors: Node) -> Node:
    return functions.over("Sum", Node("range", (_ZERO, last), "k"), Node("product", factors))


def transformed(phrase: str, sequence: Node) -> Node:
    """Return term n of the transform of a list or of a named sequence, which starts at index 0."""
    if sequence.kind == "list":
        entry = _entry(sequence)
    else:
        entry = Node("call", (_K,), sequence.text, sequence.at)
    weight = trees.function("binomial", _N, _K)
    match phrase.lower().removeprefix("the ").split()[0]:
        case "partial":
            return _sum(_N, entry)
        case "binomial":
            return _sum(_N, weight, entry)
        case "inverse":
            return _sum(_N, trees.power(trees.number(-1), trees.difference(_N, _K)), weight, entry)
    shifted = _sum(functions.INFINITY, entry, _X, trees.power(_X, _K))
    return Node("coefficient", (_N, trees.inverse(trees.difference(_ONE, shifted))), "x")
