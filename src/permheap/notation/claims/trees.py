"""A formula as a tree."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from permheap.runtime.errors import InputError

#: The letters that may be the variable of a series, and those that may be a whole number.
VARIABLES, INDICES = frozenset("xztq"), frozenset("nijkm")


@dataclass(frozen=True)
class Node:
    """An operation on some parts, which starts ``at`` an index of the claim's text.

    ========================  ==================================================================
    number, decimal, name     ``text`` is the thing itself
    call, subscript           The name ``text`` with its arguments, or with its subscript
    sum, product              Of the parts
    negative, inverse, power  Of one part; of a base and an exponent
    function                  The built-in function or constant ``text``
    Sum, Product              Over the letter ``text``: a body, its first value, and any last one
    coefficient               That of the power ``parts[0]`` of the variable ``text`` in the other
    derivative                Of one part, by the variable
    compare, if               The relation ``text`` of two parts, as 0 or 1; a choice by that
    order, more, unit         O(...); "..." after the terms of a sum; an unknown power series
    list, range               Arguments, such as {k, 0, n} and k = 0..n
    term, series              The sequence that is claimed, at an index; its series, at a point
    mark                      The variable of a statistic
    known                     The named sequence ``text`` at an index, or its series at a point
    ========================  ==================================================================
    """

    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""
    at: int = field(default=0, compare=False)

    def walk(self) -> Iterator["Node"]:
        """Yield it and everything in it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def has(self, *kinds: str) -> bool:
        """Say whether anything in it is of one of these kinds."""
        return any(node.kind in kinds for node in self.walk())

    def with_parts(self, *parts: "Node") -> "Node":
        """Return the same operation on other parts."""
        return replace(self, parts=parts)

    def free(self) -> set[str]:
        """Return the names in it that no sum, product or coefficient binds."""
        own = {self.text} if self.kind in ("name", "call", "subscript") else set()
        names = [part.free() for part in self.parts]
        if self.kind in ("Sum", "Product"):
            names[0] -= {self.text}
        if self.kind == "coefficient":
            names[1] -= {self.text}
        return own.union(*names)

    def as_integer(self) -> int | None:
        """Return a whole number of a few digits, with any minus sign; None for any other tree."""
        if self.kind == "negative" and (size := self.parts[0].as_integer()) is not None:
            return -size
        return int(self.text) if self.kind == "number" and len(self.text) < 10 else None


def number(value: int) -> Node:
    """Return the tree of a whole number."""
    size = Node("number", text=str(abs(value)))
    return negative(size) if value < 0 else size


def name(text: str, at: int = 0) -> Node:
    """Return the tree of a name."""
    return Node("name", text=text, at=at)


def negative(node: Node) -> Node:
    """Return the tree of minus another."""
    return Node("negative", (node,), at=node.at)


def inverse(node: Node) -> Node:
    """Return the tree of one over another."""
    return Node("inverse", (node,), at=node.at)


def difference(left: Node, right: Node) -> Node:
    """Return the tree of a difference."""
    return Node("sum", (left, negative(right)), at=left.at)


def quotient(top: Node, bottom: Node) -> Node:
    """Return the tree of a quotient."""
    return Node("product", (top, inverse(bottom)), at=top.at)


def power(base: Node, exponent: Node) -> Node:
    """Return the tree of a power."""
    return Node("power", (base, exponent), at=base.at)


def function(text: str, *parts: Node, at: int = 0) -> Node:
    """Return the tree of a built-in function."""
    return Node("function", parts, text, at)


def refusal(why: str, at: int) -> InputError:
    """Return the error for a claim that cannot be read, at an index of its text."""
    return InputError(f"cannot read the claim at character {at + 1}: {why}")
