"""Counts as they arrive: as text, JSON, a b-file, CSV or LaTeX. Memory holds one row."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.render import oeis
from permheap.render.facts import prose_title, sources, title
from permheap.render.series import class_json, refinement_json, type_json
from permheap.render.text import fraction, numbers, tex_text, to_json
from permheap.render.typesetting import LATEX
from permheap.results.counts import Counts, Moments
from permheap.runtime.errors import InputError, LimitError
from permheap.runtime.integers import digits
from permheap.series import formula

FORMATS = ("text", "json", "bfile", "csv", "latex", "oeis")
_OEIS_DIGITS = 1000
_Entries = Iterator[tuple[int, Any]]


def counts_json(
    reading: Subject | CoxeterSubject, counts: Counts[Any], refinement: Refinement
) -> dict[str, Any]:
    """Return the keys that say what was counted, and how."""
    return {
        "class": class_json(reading),
        **type_json(reading),
        "method": counts.method,
        "cites": counts.cites,
        **refinement_json(refinement),
    }


def obtained(counts: Counts[Any]) -> str:
    """Return the method of some counts, and the published theorems that they rest on."""
    resting = f", resting on {sources(counts.cites)}" if counts.cites else ""
    return f"(method: {counts.method}){resting}"


def _bfile(entries: _Entries, refined: bool, offset: int) -> Iterator[str]:
    """A triangle is read by rows; a row with no member is the single entry 0."""
    index, warned = offset, False
    for _, value in entries:
        for term in map(digits, (value or [0]) if refined else [value]):
            if len(term) > _OEIS_DIGITS and not warned:
                warned = True
                text = f"the OEIS asks for at most {_OEIS_DIGITS:,} digits; term {index} has more"
                warnings.warn(text, stacklevel=1)
            yield f"{index} {term}\n"
            index += 1


def _oeis(entries: _Entries, refined: bool, offset: int, comment: str) -> Iterator[str]:
    """The lines are written at the end, or at a stop."""
    values: list[Any] = []

    def entry() -> str:
        return "\n".join(oeis.lines(values, offset, refined, [("C", comment)])) + "\n"

    try:
        values.extend(value for _, value in entries)
    except (LimitError, KeyboardInterrupt):
        yield entry()
        raise
    yield entry()


def _cells(value: Any, depth: int) -> Iterator[tuple[int, ...]]:
    """Yield the value of each statistic and then the count, for every cell of a table."""
    if not depth:
        yield (value,)
        return
    for k, part in enumerate(value or ([0] if depth == 1 else [[]])):
        yield from ((k, *cell) for cell in _cells(part, depth - 1))


def _csv(entries: _Entries, statistics: Sequence[str]) -> Iterator[str]:
    yield ",".join(["n", *statistics, "count"]) + "\n"
    for n, value in entries:
        yield "".join(f"{n},{numbers(cell, ',')}\n" for cell in _cells(value, len(statistics)))


def _row(value: Any, depth: int) -> str:
    if depth > 1:
        return " ".join(map(to_json, value or [[]]))
    return numbers((value or [0]) if depth else [value], " ")


def write_counts(
    write: Callable[[str], None],
    reading: Subject | CoxeterSubject,
    refinement: Refinement,
    counts: Counts[Any],
    form: str,
    sizes: range,
) -> None:
    """Write the counts of the given sizes. If they stop early, the output is still closed."""
    if len(refinement.statistics) > 1 and form in ("bfile", "latex", "oeis"):
        raise InputError(f"a joint table has no {form} form; use text, json or csv")
    entries = enumerate(counts, sizes.start)
    refined = refinement.by is not None
    unit = "rank" if isinstance(reading, CoxeterSubject) else "size"
    heading, source = (
        title(reading, refinement),
        f"exact counts by {unit} {obtained(counts)}",
    )
    head = tail = ""
    if form == "json":
        keys = {**counts_json(reading, counts, refinement), "offset": sizes.start}
        head, tail = to_json(keys)[:-1] + f', "{"rows" if refined else "terms"}": [', "]}\n"
        lines: Iterator[str] = (
            (", " if n > sizes.start else "") + to_json(value) for n, value in entries
        )
    elif form == "bfile":
        lines = _bfile(entries, refined, sizes.start)
    elif form == "oeis":
        lines = _oeis(
            entries, refined, sizes.start, f"{prose_title(reading, refinement)}: {source}."
        )
    elif form == "csv":
        lines = _csv(entries, refinement.statistics)
    elif form == "latex":
        column = rf"$\sum q^{{\mathrm{{{refinement.by}}}}}$" if refined else "$a(n)$"
        layout = r"rp{0.85\linewidth}" if refined else "rr"
        head = f"% {tex_text(heading)}: {source}\n\\begin{{tabular}}{{{layout}}}\n"
        head, tail = head + f"$n$ & {column} \\\\ \\hline\n", "\\end{tabular}\n"
        lines = (
            f"{n} & ${formula.polynomial(value if refined else [value], LATEX, 'q')}$ \\\\\n"
            for n, value in entries
        )
    else:
        head, width = f"{heading}\n{source}\n", len(str(sizes.stop - 1))
        depth = len(refinement.statistics)
        lines = (f"{n:>{width}}  {_row(value, depth)}\n" for n, value in entries)
    write(head)
    try:
        for line in lines:
            write(line)
    finally:
        write(tail)


def write_moments(
    write: Callable[[str], None],
    reading: Subject | CoxeterSubject,
    refinement: Refinement,
    moments: Counts[Moments | None],
    form: str,
    first: int,
) -> None:
    """Write the exact mean and variance of one statistic at each size, as text, JSON or CSV."""
    found = ([None, None] if m is None else list(map(fraction, m)) for m in moments)
    if form == "json":
        known: list[Any] = []
        try:
            known.extend(found)
        finally:
            keys = counts_json(reading, moments, refinement) | {"offset": first}
            keys |= {"mean": [m for m, _ in known], "variance": [v for _, v in known]}
            write(to_json(keys) + "\n")
        return
    if form == "text":
        write(f"{title(reading, refinement)}\nexact mean and variance {obtained(moments)}\n")
    separator = "," if form == "csv" else "  "
    write(separator.join(["n", "mean", "variance"]) + "\n")
    for n, pair in enumerate(found, first):
        write(separator.join([str(n), *(text or "" for text in pair)]) + "\n")
