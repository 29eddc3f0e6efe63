"""The one reader of permutations, words and classes. docs/input.md states its rules."""

from permheap.notation.files import decode, read_file
from permheap.notation.reader import (
    read_class,
    read_class_lines,
    read_permutation,
    read_permutation_lines,
    read_subset,
)
from permheap.notation.values import Entry

__all__ = [
    "Entry",
    "decode",
    "read_class",
    "read_class_lines",
    "read_file",
    "read_permutation",
    "read_permutation_lines",
    "read_subset",
]
