"""What each name in a claim means: the thing that is claimed, a definition, or a customary one."""

import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from permheap.notation.claims import known, trees
from permheap.notation.claims.clauses import read_clauses
from permheap.notation.claims.trees import INDICES, VARIABLES, Node, refusal

X, N = trees.name("x"), trees.name("n")
_BESSEL = {"I": "besseli", "J": "besselj"}
_CONSTANTS = {"e": "e", "I": "imaginary", "i": "imaginary", "phi": "golden", "tau": "golden"}


class Definition(NamedTuple):
    """A name's ``body`` in its parameters, but for some ``values`` that are stated one by one.

    It ``uses`` some of x, n and the letters of sums from where it stands; and perhaps "series" or
    "term", for what is claimed.
    """

    parameters: tuple[str, ...]
    body: Node
    values: Mapping[tuple[int, ...], Node] = {}
    uses: frozenset[str] = frozenset()
    is_recursive: bool = False


class Namer:
    """Rewrites trees so that the variable is x, and every other name is bound or defined."""

    def __init__(self, defined: Mapping[str, int], meanings: Mapping[str, str]) -> None:
        """``defined`` has numbers of parameters; ``meanings`` are term, series or an A-number."""
        self._defined, self._meanings = defined, meanings
        self._variables: set[str] = set()
        self.doubts: list[tuple[str, int]] = []

    def resolved(self, node: Node, bound: Mapping[str, str], divisors: int = 0) -> Node:
        """``bound`` renames the letters that are bound here. The node is in so many divisors."""
        if node.kind in ("name", "call"):
            parts = [self.resolved(part, bound, divisors) for part in node.parts]
            return self._named(node.with_parts(*parts), bound)
        if node.kind == "inverse" and divisors and node.parts[0].parts[-1:] == (Node("more"),):
            return Node("unit", at=node.at)  # the rest of a continued fraction
        if node.kind in ("Sum", "Product"):
            body = self.resolved(node.parts[0], {**bound, node.text: node.text}, divisors)
            return node.with_parts(body, *(self.resolved(end, bound) for end in node.parts[1:]))
        if node.kind == "coefficient":
            index, body = node.parts
            inside = self.resolved(body, {**bound, node.text: "x"})
            return Node(node.kind, (self.resolved(index, bound), inside), "x", node.at)
        deeper = divisors + (node.kind == "inverse")
        parts = [self.resolved(part, bound, deeper) for part in node.parts]
        if node.kind == "power" and parts[0] == trees.function("e"):
            return trees.function("exp", parts[1], at=node.at)
        return node.with_parts(*parts)

    def _named(self, node: Node, bound: Mapping[str, str]) -> Node:
        text, parts = node.text, node.parts
        if text in bound and not parts:
            return trees.name(bound[text], node.at)
        if (meaning := self._meanings.get(text, text)) in ("term", "series"):
            if len(parts) > 1:
                raise refusal("a series or a table in two variables cannot be judged", node.at)
            if meaning == "term" and not parts:
                raise refusal(f"{text} needs an index, as in {text}(n)", node.at)
            return Node(meaning, parts or (X,), at=node.at)
        if text in self._defined:
            return self._call(node)
        if meaning in known.SEQUENCES:
            return Node("known", parts, meaning, node.at)
        if text in VARIABLES and not parts:
            self._variables.add(text)
            if len(self._variables) > 1 or "x" in bound.values():
                raise refusal(f"there must be one variable, and {text} is another", node.at)
            return trees.name("x", node.at)
        return self._customary(node)

    def _call(self, node: Node) -> Node:
        count = self._defined[node.text]
        parts = node.parts or ((X,) if count == 1 else ())
        if count == 0 and parts == (X,):
            parts = ()
        if len(parts) != count:
            why = f"{node.text}(...) does not fit its definition; a product needs *"
            raise refusal(why, node.at)
        return Node("call", parts, node.text, node.at)

    def _customary(self, node: Node) -> Node:
        text, parts = node.text, node.parts
        letter, _, order = text.partition("_")
        if text == "C" and len(parts) == 2:
            return trees.function("binomial", *parts, at=node.at)
        if letter in _BESSEL and order.isdigit() and len(parts) == 1:
            return trees.function(_BESSEL[letter], trees.number(int(order)), *parts, at=node.at)
        if text in _CONSTANTS and not parts:
            if text not in ("e", "I"):
                self.doubts.append((f"{text} has no definition", node.at))
            return trees.function(_CONSTANTS[text], at=node.at)
        if text in known.CUSTOMARY and len(parts) == 1 and "x" not in parts[0].free():
            self.doubts.append((f"{text} has no definition", node.at))
            return Node("known", parts, known.NAMES[known.CUSTOMARY[text]], node.at)
        raise refusal(unknown(text), node.at)


def unknown(text: str) -> str:
    """Return why a name means nothing."""
    if text in INDICES:
        return f"{text} is in no sum here; a longer body needs brackets"
    if text in VARIABLES:
        return f"{text} is a variable, and cannot name the series"
    if re.fullmatch(r"A\d{6}", text):
        return f"{text} is not among the sequences that permheap knows"
    return f"{text} has no definition"


def without_subscripts(node: Node, sequences: set[str]) -> Node:
    """Write a_n as a(n). Any other subscript, as in F_0, is part of a name."""
    parts = [without_subscripts(part, sequences) for part in node.parts]
    if node.kind != "subscript":
        return node.with_parts(*parts)
    if node.text in sequences or parts[0].kind != "number":
        return Node("call", tuple(parts), node.text, node.at)
    return trees.name(f"{node.text}_{parts[0].text}", node.at)


def uses(node: Node, definitions: Mapping[str, Definition]) -> frozenset[str]:
    """Return what the value of a resolved tree depends on, as ``Definition`` has it."""
    parts = [uses(part, definitions) for part in node.parts]
    if node.kind in ("Sum", "Product"):
        parts[0] -= {node.text}
    if node.kind == "coefficient":
        parts[1] -= {"x"}
    own = {"name": {node.text}, "term": {"term"}, "series": {"series"}}.get(node.kind, set())
    if node.kind in ("order", "unit"):
        own = {"x"}
    return (definitions[node.text].uses if node.kind == "call" else frozenset(own)).union(*parts)


def _called(definition: Definition) -> set[str]:
    bodies = definition.body, *definition.values.values()
    return {node.text for body in bodies for node in body.walk() if node.kind == "call"}


def completed(definitions: Mapping[str, Definition]) -> dict[str, Definition]:
    """Return definitions with what each uses, and whether it leads back to itself."""
    found, calls = {}, {name: _called(each) for name, each in definitions.items()}
    for name, definition in definitions.items():
        reached = list(calls[name])
        seen = set(reached)
        for other in reached:
            reached += calls[other] - seen
            seen |= calls[other]
        found[name] = definition._replace(is_recursive=name in seen)
    before = None
    while before != (before := [each.uses for each in found.values()]):
        for name, each in found.items():
            used = uses(Node("list", (each.body, *each.values.values())), found)
            found[name] = each._replace(uses=used - set(each.parameters))
    return found


@cache
def formulas_of(sequence: str) -> tuple[Node | None, Node | None]:
    """Return a named sequence's term in n and k, and its series in x, as far as it has them."""

    def read(text: str) -> Node | None:
        if not text:
            return None
        (tree,) = read_clauses(f"({text})").clauses[0].sides
        return Namer({}, {}).resolved(tree, {"n": "n", "k": "k"})

    term, series = known.SEQUENCES[sequence]
    return read(term), read(series)
