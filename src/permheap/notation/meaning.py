"""From a syntax tree to permutations: the rules that settle, or refuse, each ambiguity."""

from collections.abc import Sequence
from typing import NamedTuple

from permheap.notation import names
from permheap.notation.syntax import BREAK, HEAPS, QUOTE, Node
from permheap.notation.tokens import letters
from permheap.notation.values import CYCLES, VINCULAR, Entry, from_values, from_word, number
from permheap.perms.families import HEXAGON
from permheap.runtime.budget import tick
from permheap.runtime.errors import InputError, quote

_SEPARATORS = ("\n", ";", "\t", ", ", " ", ",")  # in the order tried between patterns
_SAME = {", ": ",", "\n": " "}
_SETS = ("av", "basis", "set", "frozenset")
_PERMUTA_BRACKETS_FROM = 11  # the size from which Permuta prints (1)(0)(2)...

LIST_OF_CLASSES = "this is a list of classes; survey takes one, and 'and' intersects two"


class Pattern(NamedTuple):
    """One permutation that was read, and whether it stood after ``heaps:``.

    In place of one, it may be the name of a ``subset``, which stands for filters.
    """

    entry: Entry
    heap: bool = False
    subset: str = ""


class Context(NamedTuple):
    """Where in the input a node stands."""

    classes: bool  # names stand for classes; otherwise for single permutations
    tuples: bool = False  # (3, 1, 2) is a list here, and cannot be a cycle


def _shown(nodes: Sequence[Node]) -> str:
    return "".join(map(str, nodes[:60]))


def _is_list(nodes: Sequence[Node]) -> bool:
    """Say whether the nodes are the entries of one permutation, and not several patterns.

    A list of entries has a one-digit number other than a single 1, and one kind of separator.
    """
    gaps = {_SAME.get(node.text, node.text) for node in nodes[1::2]}
    if "," in gaps and any(node.text == "\n" for node in nodes[1::2]):
        return False
    if len(nodes) < 3 or len(gaps) > 1 or BREAK in gaps or len(nodes) % 2 == 0:
        return False
    if any(node.kind != ("number", "gap")[i % 2] for i, node in enumerate(nodes)):
        return False
    digits = [node.text for node in nodes[::2] if len(node.text) == 1]
    if digits in (["1"], ["0"]):
        return nodes[1].text not in (" ", ", ")
    return bool(digits) or gaps == {"-"}


def _entries(nodes: Sequence[Node]) -> Entry:
    numbers = [node.text for node in nodes[::2]]
    dashed = nodes[1].text == "-"
    try:
        if any(len(text) > 1 and text[0] == "0" for text in numbers):
            raise InputError(f"{quote(_shown(nodes))} has an entry with a leading zero")
        return from_values([number(text) for text in numbers], _shown(nodes))
    except InputError:
        if dashed and any(len(text) > 1 for text in numbers):
            raise InputError(f"{quote(_shown(nodes))} has adjacent entries: {VINCULAR}") from None
        raise


def _compact(nodes: Sequence[Node]) -> Entry:
    """Read digits without separators, where an entry past 9 stands in brackets."""
    shown = _shown(nodes)
    values: list[int] = []
    for node in nodes:
        if node.kind == "number":
            values += map(int, node.text)
        else:
            values.append(number(node.children[0].text))
    try:
        return from_values(values, shown)
    except InputError:
        if len(nodes) == 1 and len(values) >= 10:
            raise InputError(
                f"{quote(shown)} is not a permutation of digits: size 10 or more needs "
                "separators, as in '10 1 2 3 4 5 6 7 8 9'"
            ) from None
        raise


def _word(node: Node) -> list[int]:
    """Return the letters of a word, which may be a tree of bracketed factors."""
    found, stack = [], [node]
    while stack:
        node = stack.pop()
        stack += reversed(node.children)
        found += [] if node.children else letters(node.text)
    return found


def _name(name: str, context: Context) -> list[Pattern]:
    if context.classes and name in names.CLASSES:
        filters = [Pattern(Entry(()), subset=name)] if name in names.SUBSETS else []
        return [*(Pattern(Entry(pattern)) for pattern in names.CLASSES[name]), *filters]
    if name == "hexagon":
        return [Pattern(Entry(HEXAGON))]
    if name in names.CLASSES:
        raise InputError(f"{quote(name)} names a class, and a permutation is needed here")
    if context.classes:
        raise InputError(names.unknown(name))
    return [Pattern(from_word(()))]


def _holds_one_number(node: Node) -> bool:
    kinds = [child.kind for child in node.children]
    return node.kind == "group" and not node.wrapper and kinds == ["number"]


def _is_large_entry(node: Node) -> bool:
    return _holds_one_number(node) and len(node.children[0].text) > 1


def _has_marked_entries(nodes: Sequence[Node]) -> bool:
    """Say whether these are the digits of a permutation with some in brackets, as in 2[41]3."""
    if len(nodes) > 9 or all(node.kind != "group" for node in nodes):
        return False
    digits = sorted(char for char in _shown(nodes) if char not in "()[]{}")
    return "".join(digits) == "123456789"[: len(digits)]


def _split(nodes: Sequence[Node], kind: str, text: str | None = None) -> list[Sequence[Node]]:
    cuts = [i for i, node in enumerate(nodes) if node.kind == kind and text in (None, node.text)]
    return [nodes[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(nodes)])]


def _names_apart(nodes: Sequence[Node]) -> list[Node]:
    """Turn each gap beside a name into a break: a name is never an entry or a letter."""
    beside = {at + side for at, node in enumerate(nodes) if node.kind == "name" for side in (-1, 1)}
    return [
        Node("gap", BREAK) if node.kind == "gap" and at in beside else node
        for at, node in enumerate(nodes)
    ]


def _is_basis(node: Node) -> bool:
    """Say whether an item is written as a whole class, and not as one pattern."""
    if node.kind != "group" or node.wrapper in _SETS:
        return node.wrapper in _SETS
    if node.wrapper or _is_list(node.children):
        return False
    items = [child for child in node.children if child.kind != "gap"]
    if all(child.kind == "word" for child in items):
        return False
    if any(child.kind == "number" and len(child.text) == 1 for child in items):
        return False
    compact = len(items) == len(node.children) > 1  # as in [1(10)23456789]
    return not compact and (len(items) > 1 or items[0].kind != "number" or items[0].quoted)


def listed_classes(nodes: Sequence[Node], expected: bool = False) -> list[Node] | None:
    """Return the items of a bracketed list of two or more classes; None for anything else.

    Where such a list is ``expected``, one item that is written as a class makes it one.
    """
    if len(nodes) != 1 or nodes[0].kind != "group" or nodes[0].wrapper or nodes[0].text == "=":
        return None
    items, gaps = nodes[0].children[::2], nodes[0].children[1::2]
    if not gaps or any(gap.kind != "gap" or gap.text == BREAK for gap in gaps):
        return None
    if not expected:
        return list(items) if all(map(_is_basis, items)) else None
    named = all(item.kind == "name" and item.text != "hexagon" for item in items)
    return list(items) if named or any(map(_is_basis, items)) else None


class _Interpreter:
    """Each group is read once, however many ways the text around it is tried."""

    def __init__(self) -> None:
        self._groups: dict[tuple[int, Context], list[Pattern] | InputError] = {}

    def _group(self, node: Node, context: Context) -> list[Pattern]:
        key = id(node), context
        if key not in self._groups:
            try:
                self._groups[key] = self._new_group(node, context)
            except InputError as error:
                self._groups[key] = error
        found = self._groups[key]
        if isinstance(found, InputError):
            raise found.with_traceback(None)
        return found

    def _equation(self, node: Node, context: Context) -> list[Pattern]:
        sides = [self.whole(side.children, context) for side in node.children]
        if len({tuple((p.entry.values, *p[1:]) for p in side) for side in sides}) > 1:
            shown = " = ".join(_shown(side.children) for side in node.children)
            raise InputError(f"the two sides of {quote(shown)} differ")
        return sides[-1]

    def _new_group(self, node: Node, context: Context) -> list[Pattern]:
        if node.text in ("=", QUOTE):
            return (
                self._equation(node, context)
                if node.text == "="
                else self.run(node.children, context)
            )
        inside = node.children
        tuples = context.tuples or node.wrapper in ("av", "basis", "perm")
        if node.wrapper == "permutation":  # Sage and SymPy read both of these as cycles
            nested = [c for child in inside for c in child.children if c.kind == "group"]
            if len(inside) == 1 and nested and not any(map(_is_large_entry, nested)):
                raise InputError(f"{quote(node)}: {CYCLES}")
            tuples = tuples and not (len(inside) > 1 and node.text == "(")
        one_cycle = len(inside) == 1 and inside[0].kind == "number" and len(inside[0].text) > 1
        if node.text == "(" and not tuples and (one_cycle or _is_list(inside)):
            raise InputError(f"{quote(node)}: {CYCLES}")
        if not inside:
            return [] if node.wrapper in _SETS else [Pattern(Entry(()))]
        if node.wrapper in ("av", "basis") and _is_empty_set(inside):
            return []
        return self.run(inside, context._replace(tuples=tuples and node.wrapper != "permutation"))

    def _unseparated(self, nodes: Sequence[Node], context: Context) -> list[Pattern]:
        first = nodes[0]
        if len(nodes) == 1 and first.kind == "word":
            return [Pattern(from_word(_word(first)))]
        if len(nodes) == 1 and first.kind == "name":
            return _name(first.text, context)
        if len(nodes) == 1 and first.kind == "group":
            return self._group(first, context)
        numbers = [node for node in nodes if node.kind == "number"]
        if len(numbers) > 1 and all(node.quoted for node in nodes):
            return [Pattern(_compact([node])) for node in nodes]
        if numbers and _has_marked_entries(nodes):
            why = f"has entries in brackets: barred patterns need where(barred=...), and {VINCULAR}"
            raise InputError(f"{quote(_shown(nodes))} {why}")
        if numbers and all(node.kind == "number" or _is_large_entry(node) for node in nodes):
            return [Pattern(_compact(nodes))]
        if all(node.kind == "group" and node.text == "(" and not node.wrapper for node in nodes):
            singles = len(nodes) >= _PERMUTA_BRACKETS_FROM and all(map(_holds_one_number, nodes))
            if singles and (entry := _compact(nodes)).base == 0:
                return [Pattern(entry)]
            raise InputError(f"{quote(_shown(nodes))}: {CYCLES}")
        if all(node.kind == "group" and node.text != "(" for node in nodes):
            return [found for node in nodes for found in self._group(node, context)]
        raise InputError(
            f"cannot read {quote(_shown(nodes))}: expected digits, entries with separators, "
            "or a word such as s1 s2"
        )

    def _patterns(self, nodes: Sequence[Node], context: Context) -> list[Pattern]:
        """If the nodes are not one list, try each kind of separator as the one between patterns.

        Exactly one reading must work. There are six kinds, so a node is visited boundedly often.
        """
        tick()
        if _is_list(nodes):
            return [Pattern(_entries(nodes))]
        gaps = {node.text for node in nodes if node.kind == "gap"}
        if not gaps:
            return self._unseparated(nodes, context)
        parts = [node for node in nodes if node.kind != "gap"]
        if all(node.kind == "word" and len(_word(node)) == 1 for node in parts):
            return [Pattern(from_word([_word(node)[0] for node in parts]))]
        readings: list[list[Pattern]] = []
        errors: list[InputError] = []
        for separator in (s for s in _SEPARATORS if s in gaps):
            try:
                split = _split(nodes, "gap", separator)
                found = [pattern for part in split for pattern in self._patterns(part, context)]
            except InputError as error:
                errors.append(error)
                continue
            if found not in readings:
                readings.append(found)
        if len(readings) == 1:
            return readings[0]
        if readings:
            raise InputError(f"{quote(_shown(nodes))} is ambiguous; put each pattern in brackets")
        raise errors[0] if errors else InputError(f"cannot read {quote(_shown(nodes))}: {VINCULAR}")

    def run(self, nodes: Sequence[Node], context: Context) -> list[Pattern]:
        """Read one-line patterns, and after each ``heaps:`` heap patterns."""
        first, *later = _split(nodes, HEAPS)
        found = []
        if first and not (later and _is_empty_set(first)):
            for part in _split(_names_apart(first), "gap", BREAK):
                found += self._patterns(part, context)
        for part in later:
            if not _is_empty_set(part):
                heaps = self.run(part, context._replace(classes=False))
                found += [pattern._replace(heap=True) for pattern in heaps]
        return found

    def whole(self, nodes: Sequence[Node], context: Context) -> list[Pattern]:
        """Read a whole text. As a class, an empty list has no pattern."""
        return [] if context.classes and _is_empty_set(nodes) else self.run(nodes, context)


def _is_empty_set(nodes: Sequence[Node]) -> bool:
    """Say whether this is [], {} or (), perhaps within braces or round brackets."""
    while len(nodes) == 1 and nodes[0].kind == "group" and not nodes[0].wrapper:
        if not nodes[0].children:
            return True
        if nodes[0].text == "[":
            return False
        nodes = nodes[0].children
    return False


def interpret(nodes: Sequence[Node], classes: bool) -> list[Pattern]:
    """Return the permutations that a text stands for. With ``classes``, a name is a basis."""
    if classes and listed_classes(nodes):
        raise InputError(f"{quote(nodes[0])}: {LIST_OF_CLASSES}")
    return _Interpreter().whole(nodes, Context(classes))
