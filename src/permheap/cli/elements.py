"""Permutations, and the elements of other types, as arguments."""

import functools
import sys
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from permheap.cli import console, options
from permheap.cli.options import Command
from permheap.notation import Entry, files, read_file, read_permutation, read_permutation_lines
from permheap.runtime.errors import InputError

if TYPE_CHECKING:
    from permheap.coxeter.elements import Element


word_option = click.option(
    "--word", is_flag=True, help="Read bare numbers as the letters of a word."
)


def permutations(argument: str, word: bool) -> list[Entry]:
    """Read PERM; ``-``, or nothing in a pipe, is one permutation a line on standard input."""
    if argument != "-" and (argument or not sys.stdin or sys.stdin.isatty()):
        entries = [read_permutation(argument, word)]
    else:
        notes: list[str] = []
        entries = read_permutation_lines(read_file("-"), word, notes)
        console.remark(notes)
    if any(entry.base == 0 for entry in entries):
        console.note("note: read as 0-based, since it holds a 0")
    return entries


class Typed(NamedTuple):
    """The values of ``--type`` and ``--embedding``, outside type A."""

    type: str
    embedding: str

    def elements(self, argument: str, word: bool) -> "list[Element]":
        """Read an element; ``-`` is one element a line on standard input."""
        from permheap.coxeter.elements import Element

        texts = [argument]
        if argument == "-":
            texts = [line for _, line in files.records(read_file("-"))] or [""]
        return [Element(text, self.type, word=word) for text in texts]


def typed_by(type: str, embedding: str) -> Typed | None:
    """Return the type that was given, unless it is A."""
    if type.upper() != "A":
        return Typed(type, embedding)
    if embedding != "oriented":
        raise InputError("in type A a heap pattern is only shifted; --embedding needs --type")
    return None


type_options = options.stack(
    click.option("--type", default="A", metavar="TYPE", help="A, B, D, E, F or H. Default: A."),
    click.option(
        "--embedding",
        type=click.Choice(["oriented", "all"]),
        default="oriented",
        help="Of heap patterns, outside type A.",
    ),
)


def any_type(*only_in_a: str, patterns: str | None = None) -> options.Decorator:
    """Add ``--type`` and ``--embedding``, passed as ``typed``. Some options are ``only_in_a``.

    The embedding is for the parameter ``patterns``, and is refused without it.
    """

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(type: str, embedding: str, **rest: Any) -> None:
            if typed := typed_by(type, embedding):
                options.refuse(only_in_a, "applies only in type A")
                if not (patterns and rest[patterns]):
                    options.refuse(["embedding"], "is for a heap pattern, and there is none here")
            command(typed=typed, **rest)

        return type_options(run)

    return decorate
