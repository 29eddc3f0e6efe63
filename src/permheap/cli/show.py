"""``permheap show``."""

from typing import Any, NamedTuple

import click

from permheap.cli import console, elements, options
from permheap.cli.pictures import CONTENT, ONLY_IN_TYPE_A, picture_options
from permheap.coxeter.elements import Element
from permheap.notation import Entry
from permheap.objects.description import describe
from permheap.render.coxeter import description_lines
from permheap.render.permutations import description_json, description_text
from permheap.render.pictures import draw
from permheap.render.text import to_json
from permheap.runtime.errors import LimitError
from permheap.verify.shared import deodhar

_LARGEST_SIZE, _MOST_ENTRIES = 60, 600  # of a heap that is drawn unasked


class _Facts(NamedTuple):
    """What is said of a permutation or an element, and what its picture depends on."""

    lines: list[str]
    size: int
    length: int
    clusters: bool = False


def _of_a_permutation(entry: Entry, form: str) -> _Facts:
    facts = describe(entry)
    lines = [to_json(description_json(facts))] if form == "json" else description_text(facts)
    return _Facts(lines, len(entry.values), facts.inversions, bool(facts.clusters))


def _of_an_element(w: Element, form: str) -> _Facts:
    from permheap.classes.coxeter import CoxeterClass

    is_deodhar = w in CoxeterClass("deodhar", w.type) if w.type in deodhar.PATTERNS else None
    return _Facts(description_lines(w, is_deodhar, form), w.rank, w.length)


@click.command("show")
@options.limited(options.DEFAULT_TIME)
@elements.any_type(*ONLY_IN_TYPE_A, patterns="highlight")
@click.argument("perm", nargs=-1)
@elements.word_option
@picture_options
@options.output_format()
def command(
    typed: elements.Typed | None,
    perm: tuple[str, ...],
    word: bool,
    style: dict[str, Any],
    form: str,
) -> None:
    """What a permutation is, and its heap.

    \b
    Examples:
      permheap show 46718235 --diamonds
      permheap show "s5 s1 s2 s3 s4 s3 s2 s1 s6 s5 s9 s7 s8 s7 s6"
      permheap sample mc -n 12 | permheap show - --strings
    """
    if form == "json":
        options.refuse(CONTENT, "is for the picture, and JSON has none")
    asked = not style["heap"] or any(value for key, value in style.items() if key != "heap")
    text = " ".join(perm)
    every: Any
    if typed:
        every, style = typed.elements(text or "-", word), style | {"embedding": typed.embedding}
    else:
        every = elements.permutations(text, word)
    for number, given in enumerate(every):
        found = _of_an_element(given, form) if typed else _of_a_permutation(given, form)
        if number and form == "text":
            console.say("")
        if form == "json":
            console.say(*found.lines)
            continue
        picture = "The heap is too large for a terminal; use draw."
        try:
            if asked or (found.size <= _LARGEST_SIZE and found.length <= _MOST_ENTRIES):
                shaded: dict[str, Any] = style | {"clusters": style["clusters"] or found.clusters}
                drawing = draw(given, **shaded)
                picture = drawing.text(console.uses_unicode(), console.uses_colour())
        except (LimitError, KeyboardInterrupt):
            console.say(*found.lines)
            raise
        has_picture = picture.strip() and (found.length or not typed)
        console.say(*found.lines, *(["", picture] if has_picture else []))
