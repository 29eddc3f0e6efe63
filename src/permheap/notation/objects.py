"""Permutations from other libraries' objects, recognised without importing those libraries."""

import operator
import re
from collections.abc import Iterable, Mapping, Set
from itertools import combinations, islice
from typing import Any

from permheap.notation.values import CYCLES, MESH, CheckedClass, Entry, from_values, from_word
from permheap.runtime.bounds import MAX_SIZE
from permheap.runtime.errors import InputError, quote


def _library(source: object) -> str:
    return type(source).__module__.partition(".")[0]


def is_integer(item: object) -> bool:
    """Say whether ``item`` is an integer of any library. Booleans and arrays are not."""
    return (
        hasattr(item, "__index__")
        and not isinstance(item, bool)
        and getattr(item, "ndim", 0) == 0
        and getattr(getattr(item, "dtype", None), "kind", "i") in "iu"
    )


def _is_sage_word(source: object) -> bool:
    return any(owner.__name__ == "FullyCommutativeElement" for owner in type(source).__mro__)


def is_one_permutation(source: object) -> bool:
    """Say whether an object is surely one permutation, and no collection of them."""
    permuta = _library(source) == "permuta" and type(source).__name__ == "Perm"
    return permuta or hasattr(source, "array_form") or is_integer(source) or _is_sage_word(source)


def _sage_word(source: Any) -> Entry:
    """Read one of Sage's fully commutative elements, which is a reduced word."""
    letters = integers(list(source))
    if hasattr(source, "parent"):
        matrix = source.parent().coxeter_group().coxeter_matrix()
        nodes = list(matrix.index_set())
        if nodes != list(range(1, len(nodes) + 1)) or any(
            matrix[i, j] != (3 if j == i + 1 else 2) for i, j in combinations(nodes, 2)
        ):
            raise InputError("this element of a Coxeter group is not of type A")
    return from_word(letters)


def items_of(source: Any) -> list[Any]:
    """Return the entries of a permutation object, or the members of any other collection."""
    kind = type(source).__name__
    if isinstance(source, CheckedClass):
        raise InputError("this is a class, and a permutation is needed here")
    if _library(source) == "permuta":
        if "Mesh" in kind or kind.lower().endswith("vincularpatt"):
            raise InputError(MESH)
        source = getattr(source, "basis", source) if kind == "Av" else source
    elif _library(source) == "sympy" and kind == "Cycle":
        raise InputError(CYCLES)
    elif hasattr(source, "array_form"):  # SymPy
        source = source.array_form
    elif _library(source) == "sage":
        if hasattr(source, "patterns"):  # Permutations(avoiding=...)
            source = source.patterns()
        elif hasattr(source, "cycle_tuples") and hasattr(source, "tuple"):  # a group element
            source = source.tuple()
        elif re.search("Affine|Signed|Colored|Decorated|Partition|Composition|Tableau", kind):
            raise InputError(f"Sage's {kind} is not a permutation in one-line notation")
    if isinstance(source, Mapping | bytes | bytearray) or not isinstance(source, Iterable):
        raise InputError(f"cannot read a permutation from an object of type {kind}")
    if getattr(source, "ndim", 1) == 0:
        raise InputError("cannot read a permutation from an array with no axis")
    items = list(islice(source, MAX_SIZE + 1))
    if isinstance(source, Set) and any(is_integer(item) and 0 <= item < 10 for item in items):
        raise InputError("a set has no order; give the entries as a list")
    return items


def integers(items: list[Any]) -> list[int]:
    """Return the items as ints, refusing anything that would need rounding."""
    if set(map(type, items)) <= {int}:
        return items
    for item in items:
        if not is_integer(item):
            kind = type(item).__name__
            shown = f" {quote(item)}" if isinstance(item, float | str | bool) else ""
            raise InputError(f"entries must be integers, got the {kind}{shown}")
    return [operator.index(item) for item in items]


def from_object(source: object) -> Entry:
    """Read one permutation from an object that is not text."""
    if _is_sage_word(source):
        return _sage_word(source)
    entry = from_values(integers(items_of(source)))
    # A library's own type fixes its base, so it may stand beside text in either.
    return entry._replace(base=None) if _library(source) in ("permuta", "sympy") else entry
