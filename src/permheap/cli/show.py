"""``permheap show``."""

from typing import Any

import click

from permheap.cli import console, options
from permheap.cli.pictures import CONTENT, picture_options
from permheap.objects.description import describe
from permheap.render.permutations import description_json, description_text
from permheap.render.pictures import draw
from permheap.render.text import to_json

_LARGEST_SIZE, _MOST_ENTRIES = 60, 600  # of a heap that is drawn unasked


@click.command("show")
@options.limited(options.DEFAULT_TIME)
@options.any_type("show")
@click.argument("perm", nargs=-1)
@options.word_option
@picture_options
@options.output_format()
def command(perm: tuple[str, ...], word: bool, style: dict[str, Any], form: str) -> None:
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
    for number, entry in enumerate(options.permutations(" ".join(perm), word)):
        facts = describe(entry)
        if form == "json":
            console.say(to_json(description_json(facts)))
            continue
        lines = ["", *description_text(facts)] if number else description_text(facts)
        if asked or (len(entry.values) <= _LARGEST_SIZE and facts.inversions <= _MOST_ENTRIES):
            shaded: dict[str, Any] = style | {"clusters": style["clusters"] or bool(facts.clusters)}
            text = draw(entry, **shaded).text(console.uses_unicode(), console.uses_colour())
            if text.strip():
                lines += ["", text]
        else:
            lines += ["", "The heap is too large for a terminal; use draw."]
        console.say(*lines)
