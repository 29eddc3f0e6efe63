"""What the commands do under ``--type``. Each function takes the options that apply there."""

import random
from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import Any, NamedTuple

from permheap.classes.coxeter import BY_LENGTH, METHOD, CoxeterClass
from permheap.cli import console, options
from permheap.cli.pictures import saver
from permheap.cli.series import solve
from permheap.coxeter.elements import Element
from permheap.coxeter.masks import mask_polynomial, mask_polynomials
from permheap.notation import files, read_file
from permheap.perms.refinement import Refinement
from permheap.render import coxeter as render
from permheap.render.figures import figure
from permheap.render.tables import counts_json, write_counts
from permheap.render.text import to_json
from permheap.results.counts import Counts
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.bounds import whole_number
from permheap.runtime.errors import InputError
from permheap.verify import deodhar

_LARGEST_RANK, _MOST_ENTRIES = 60, 600  # of a heap that is drawn unasked


class Typed(NamedTuple):
    """The values of ``--type`` and ``--embedding``."""

    type: str
    embedding: str

    def elements(self, argument: str, word: bool) -> list[Element]:
        """Read an element; ``-`` is one element a line on standard input."""
        texts = (
            [line for _, line in files.records(read_file("-"))] if argument == "-" else [argument]
        )
        return [Element(text, self.type, word=word) for text in texts or [""]]

    def read_class(
        self,
        patterns: tuple[str, ...],
        heap: tuple[str, ...],
        heap_word: tuple[str, ...],
        file: Sequence[options.Text],
    ) -> CoxeterClass:
        """Read a class. A file has one heap pattern a line."""
        if len(patterns) != 1:
            raise InputError(
                'name one class, fc or deodhar; a pattern needs quotes: --heap "s0 s1"'
            )
        lines = [line for text in file for _, line in files.records(text())]
        heaps: list[str | Element] = [
            *heap,
            *lines,
            *(Element(text, self.type, word=True) for text in heap_word),
        ]
        cls = CoxeterClass(patterns[0], self.type, heaps, self.embedding)
        for remark in cls.notes:
            console.note(f"note: {remark}")
        if not heaps and options.is_given("embedding"):
            console.note("note: --embedding is for heap patterns, and none is given")
        return cls


def _statistic(by: object) -> str | None:
    if by not in (None, "inversions", "length"):
        raise InputError("outside type A the one statistic is length")
    return "length" if by else None


def gf(
    cls: CoxeterClass,
    form: str,
    by: object,
    n: int | None,
    explain: bool,
    check: bool,
    certificate: str | None,
    force: bool,
    by_rank: bool,
    offset: int | None,
    factor: bool,
) -> None:
    """The series is by rank in any case."""

    def find() -> GeneratingFunction:
        answer = cls.generating_function(by=_statistic(by), n=n, check=check)
        return answer if offset is None else answer.from_index(offset)

    solve(find, form, explain, factor, check, certificate, force)


def count(
    cls: CoxeterClass, form: str, by: object, n: int | None, at: int | None, offset: int | None
) -> None:
    """Counts by rank."""
    if (n is None) == (at is None) or (at is not None and (by or offset is not None)):
        raise InputError("give -n N for the ranks up to N, or --at N alone for one rank")
    refinement = BY_LENGTH if _statistic(by) else Refinement()
    counts: Counts[Any]
    if at is not None:
        counts, ranks = Counts(METHOD, iter([cls.count(at)])), range(at, at + 1)
        if form == "json":
            keys = counts_json(cls.reading, METHOD, refinement)
            console.say(to_json(keys | {"n": at, "count": next(counts.values)}))
            return
    else:
        assert n is not None
        counts = cls.iter_rows(n) if by else cls.iter_terms(n)
        first = (
            cls.first_rank
            if offset is None
            else whole_number(offset, "the offset", n, cls.first_rank)
        )
        counts, ranks = counts.skipping(first - cls.first_rank), range(first, n + 1)
    write_counts(console.write, cls.reading, refinement, counts, form, ranks)
    options.name_counts(cls, METHOD, form)


def _say_members(cls: CoxeterClass, members: Iterator[Element], form: str, remark: str) -> None:
    first = next(members, None)
    if form == "text":
        console.note(f"{cls}  # {remark}")
    every = chain([first], members) if first else ()
    console.say_all(
        to_json(render.element_json(w)) if form == "json" else render.element_text(w) for w in every
    )


def list_(cls: CoxeterClass, form: str, n: int) -> None:
    """The members of one rank."""
    _say_members(cls, cls.members(n), form, f"the members of rank {n}")


def sample(cls: CoxeterClass, form: str, n: int, count: int, seed: int | None) -> None:
    """Uniform members of one rank."""
    seed = random.getrandbits(64) if seed is None else seed
    _say_members(
        cls, cls.samples(n, count, seed), form, f"exactly uniform, of rank {n}, from seed {seed}"
    )


def show(typed: Typed, form: str, perm: tuple[str, ...], word: bool, highlight: str | None) -> None:
    """What an element is, and its heap."""
    if form == "json":
        options.refuse(["highlight"], "is for the picture, and JSON has none")
    elements = typed.elements(" ".join(perm) or "-", word)
    special = (
        CoxeterClass("deodhar", elements[0].type) if elements[0].type in deodhar.PATTERNS else None
    )
    for number, w in enumerate(elements):
        lines = render.description_lines(w, w in special if special else None, form)
        if (
            form == "text"
            and w.word
            and (highlight or (w.rank <= _LARGEST_RANK and w.length <= _MOST_ENTRIES))
        ):
            picture = render.draw_element(w, highlight, typed.embedding)
            lines += ["", picture.text(console.uses_unicode(), console.uses_colour())]
        console.say(*[""] * bool(number and form == "text"), *lines)


def contains(
    typed: Typed, form: str, perm: str, pattern: str | None, heap: bool, word: bool
) -> None:
    """Heap containment is the only kind outside type A."""
    if not heap:
        raise InputError("outside type A patterns are heap patterns: add --heap")
    sought = typed.elements(pattern or "", word)
    for w, h in product(typed.elements(perm, word), sought):
        console.say(*render.occurrence_lines(w, h, w.heap_occurrence(h, typed.embedding), form))


def draw(
    typed: Typed,
    form: str,
    perm: tuple[str, ...],
    word: bool,
    output: str,
    force: bool,
    highlight: str | None,
    standalone: bool,
    caption: str | None,
    math: bool,
    width: float | None,
    monochrome: bool,
    legend: bool,
) -> None:
    """Heaps above their Coxeter diagram."""
    save = saver(output, standalone, force, form)
    elements = typed.elements(" ".join(perm) or "-", word)
    pictures = (render.draw_element(w, highlight, typed.embedding) for w in elements)
    whole = figure(
        *pictures, caption=caption, math=math, width=width, monochrome=monochrome, legend=legend
    )
    save(whole, ", ".join(map(render.element_text, elements)), render.element_json(elements[0]))


def kl(typed: Typed, form: str, w: str, x: str | None, whole: bool, word: bool) -> None:
    """Kazhdan-Lusztig polynomials of a Deodhar element."""
    if (whole and x is not None) or form == "csv":
        raise InputError("an interval and csv apply only in type A")
    lower = typed.elements("e" if x is None else x, word)
    for upper in typed.elements(w or "-", word):
        found = (
            mask_polynomials(upper) if whole else (mask_polynomial(upper, below) for below in lower)
        )
        console.say_all(line for p in found for line in render.polynomial_lines(p, form, whole))
