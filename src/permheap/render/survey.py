"""A survey as a table, CSV, JSON or LaTeX."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from permheap.classes.av import Av
from permheap.perms.subject import Subject
from permheap.render.facts import sources, system_size, title
from permheap.render.series import class_json, refinement_json
from permheap.render.text import counted, html_table, numbers, tex_text, to_json
from permheap.results.survey import Group, Record, Survey
from permheap.runtime.errors import InputError, quote
from permheap.series import formula

FORMATS = ("text", "json", "csv", "latex")
_WIDE = r"\multicolumn{3}{p{0.85\linewidth}}"


def _patterns(survey: Survey, subject: Subject) -> Any:
    return subject.heaps if survey.heaps else subject.basis


def with_ambient(within: Subject, subject: Subject) -> Subject:
    """Return a class with the one that it is surveyed inside. Only that has its terms."""
    return Av(within, subject).reading if within.largest else subject


def _name(survey: Survey, subject: Subject) -> str:
    return str(with_ambient(survey.within, subject))


def _title(survey: Survey, subject: Subject) -> str:
    return title(with_ambient(survey.within, subject), survey.refinement)


def _count(count: Any) -> str:
    """Return a term, a row, or the rows of a joint table."""
    if isinstance(count, int):
        return numbers([count])
    return " ".join(to_json(part) for part in count or [0])


def listed(counts: Sequence[Any]) -> str:
    """Return the terms or the rows of some sizes."""
    are_rows = not all(isinstance(count, int) for count in counts)
    return ("; " if are_rows else ", ").join(map(_count, counts))


def _class_json(survey: Survey, subject: Subject) -> dict[str, Any]:
    inside = {"in": class_json(survey.within)} if survey.within.largest else {}
    return {**(class_json(subject) or {}), **inside}


def _series_json(record: Record | None) -> dict[str, Any] | None:
    keys = ["status", "kind", "expression", "growth_rate", "equation", "polynomial_recurrence"]
    keys += ["specification", "growth_interval"]
    return record and {key: record.get(key) for key in keys}


def _series_text(record: Record | None) -> str:
    if not record or record["status"] == "unknown":
        return ""
    if record["expression"]:
        return f"{record['status']}: {record['expression'].replace('**', '^')}"
    if record.get("equation"):
        return f"{record['status']}: {formula.equation(record['equation'], formula.PLAIN)} = 0"
    if stated := record.get("polynomial_recurrence"):
        left, right = formula.recurrence(stated["coefficients"], formula.PLAIN)
        return f"{record['status']}: {left} = {right} for n >= {stated['from']}"
    return f"{record['status']}: {record['kind']}"


def _equality(survey: Survey, group: Group) -> str:
    if len(group.classes) == 1:
        return "1 class"
    how = {"proved": "proved equal", "guessed": "guessed equal"}
    return (
        f"{len(group.classes)} classes, {how.get(group.status, f'equal to size {survey.n} only')}"
    )


def _heading(survey: Survey) -> str:
    inside = f" inside {survey.within}" if survey.within.basis or survey.within.heaps else ""
    extra = f"; {len(survey.failures):,} failed" if survey.failures else ""
    if survey.missing:
        extra += f"; {survey.missing:,} not reached"
    classes = counted(survey.symmetry_classes, "symmetry class", "symmetry classes")
    groups = counted(len(survey.groups), "group", "groups")
    if survey.proved_groups > len(survey.groups):
        groups += f" ({survey.proved_groups:,} by proved equalities alone)"
    kind = "heap" if survey.heaps else "one-line"
    what = "".join(f", {remark}" for remark in survey.refinement.remarks)
    return f"{classes} of {kind} patterns{inside}{what}, to size {survey.n}: {groups}{extra}"


def _sources(survey: Survey) -> str:
    return sources(cite for group in survey.groups for cite in group.cites)


def _as_json(survey: Survey) -> dict[str, Any]:
    key = "rows" if survey.refinement.by else "terms"
    groups = [
        {
            key: group.terms,
            "bases": [_patterns(survey, subject) for subject in group.classes],
            "classes": [
                {
                    **_class_json(survey, subject),
                    "series_status": own and own["status"],
                    "specification": own and own.get("specification"),
                    "proved_set": number,
                }
                for (subject, own), number in zip_longest(
                    group.series_by_class(), group.proved_sets
                )
            ],
            "status": group.status,
            "cites": group.cites,
            "series": _series_json(group.series),
        }
        for group in survey.groups
    ]
    failures = [
        {
            "class": _class_json(survey, f.subject),
            "state": f.state,
            "detail": f.detail,
            key: f.terms,
        }
        for f in survey.failures
    ]
    return {
        "in": class_json(survey.within),
        **(refinement_json(survey.refinement) if survey.refinement.remarks else {}),
        "n": survey.n,
        "symmetry_classes": survey.symmetry_classes,
        "proved_groups": survey.proved_groups,
        "groups": groups,
        "failures": failures,
        "missing": survey.missing,
    }


def _as_csv(survey: Survey) -> str:
    """One row for each class. No cell starts with a sign, which a spreadsheet would evaluate."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    sought = any(group.series for group in survey.groups)
    more = ["series_status", "growth_rate"] if sought else []
    columns = [f"a({n})" for n in range(survey.n + 1)]
    writer.writerow(["group", "class", "status", "series", *columns, *more])
    for number, group in enumerate(survey.groups, 1):
        terms = list(map(_count, group.terms))
        for subject, own in group.series_by_class():
            last = [own["status"], own["growth_rate"]] if own else []
            writer.writerow(
                [number, _title(survey, subject), group.status, _series_text(own), *terms, *last]
            )
    for failure in survey.failures:
        terms = list(map(_count, failure.terms[: survey.n + 1]))
        blank = [""] * (len(columns) + len(more) - len(terms))
        writer.writerow(["", _title(survey, failure.subject), failure.state, "", *terms, *blank])
    return out.getvalue().rstrip("\n")


def _series_latex(text: str) -> str:
    """A record may come from a store, so only plain algebra is set as mathematics."""
    status, _, series = text.partition(": ")
    if not re.fullmatch(r"(?:[-+*/()=xqF0-9 ]|\^\d|sqrt\()+", series):
        return tex_text(text)
    series = re.sub(r"\^(\d+)", r"^{\1}", series.replace("*", " "))
    series = re.sub(r"sqrt(\([^()]*\))", r"\1^{1/2}", series)
    return f"{tex_text(status)}: ${series}$"


def _as_latex(survey: Survey) -> list[str]:
    first = survey.n if survey.refinement.by else max(0, survey.n - 3)
    lines = [
        f"% {_heading(survey)}",
        r"\begin{tabular}{rp{0.33\linewidth}p{0.32\linewidth}p{0.15\linewidth}}",
    ]
    counts = f"Row {first}" if survey.refinement.by else rf"$a({first}), \ldots, a({survey.n})$"
    classes = ", ".join(["Classes", *map(tex_text, survey.refinement.remarks)])
    lines.append(rf"& {classes} & {counts} & Status \\ \hline")
    for number, group in enumerate(survey.groups, 1):
        names = ", ".join(tex_text(_name(survey, subject)) for subject in group.classes)
        cells = (
            str(number),
            rf"\raggedright {names}",
            listed(group.terms[first:]),
            _equality(survey, group),
        )
        lines.append(" & ".join(cells) + r" \\")
        if series := _series_text(group.series):
            lines.append(rf"& {_WIDE}{{\raggedright {_series_latex(series)}}} \\")
    lines += [rf"& {tex_text(_name(survey, f.subject))} & & {f.state} \\" for f in survey.failures]
    if cited := _sources(survey):
        lines.append(rf"\hline & {_WIDE}{{\raggedright This rests on {tex_text(cited)}.}} \\")
    return [*lines, r"\end{tabular}"]


def _rate(group: Group) -> str:
    if not group.series or not float(group.series["growth_rate"] or 0):
        return ""
    return str(group.series.get("exact_rate") or group.series["growth_rate"])


def as_html(survey: Survey) -> str:
    """Return a survey as a table for Jupyter."""
    rows = [["Classes", "Terms", "Equality", "Series", "Growth rate"]]
    for group in survey.groups:
        names = ", ".join(_name(survey, subject) for subject in group.classes)
        rows.append(
            [
                names,
                listed(group.terms),
                _equality(survey, group),
                _series_text(group.series),
                _rate(group),
            ]
        )
    rows += [[_name(survey, f.subject), listed(f.terms), f.state, "", ""] for f in survey.failures]
    cited = _sources(survey)
    notes = [[_heading(survey)], *([[f"Rests on {cited}."]] if cited else [])]
    return html_table(notes) + html_table(rows)


def _with_remarks(survey: Survey, group: Group) -> Iterator[str]:
    """Yield each class of a group, and how it differs from the others in what is proved."""
    sets = group.proved_sets if any(group.proved_sets) else ()
    for at, (subject, own) in enumerate(group.series_by_class()):
        remarks = []
        if own and group.series and own["status"] != group.series["status"]:
            remarks.append(f"for this class: {own['status']}")
        if sets and (first := sets.index(sets[at])) < at:
            remarks.append(f"proved equal to {_name(survey, group.classes[first])}")
        yield _title(survey, subject) + (f"  # {'; '.join(remarks)}" if remarks else "")


def _as_text(survey: Survey) -> list[str]:
    lines = [_heading(survey)]
    for number, group in enumerate(survey.groups, 1):
        lines += ["", f"{number}. {listed(group.terms)}  [{_equality(survey, group)}]"]
        if best := _series_text(group.series):
            lines.append(f"   {best}")
        if not best.startswith("proved") and (size := (group.series or {}).get("specification")):
            lines.append(f"   proved specification: {system_size(**size)}")
        if rate := _rate(group):
            label = "growth rate" if best.startswith("proved") else "guessed growth"
            lines.append(f"   {label} {rate}")
        if group.cites:
            lines.append(f"   rests on {sources(group.cites)}")
        lines += [f"   {line}" for line in _with_remarks(survey, group)]
    if survey.failures:
        lines.append("")
    return lines + [
        f"{_title(survey, f.subject)}  # {f.state}: {f.detail}" for f in survey.failures
    ]


def format_survey(survey: Survey, form: str = "text") -> str:
    """Return a survey as text, json, csv or latex.

    >>> from permheap import format_survey, run_survey
    >>> print(format_survey(run_survey(6, sizes=[3], workers=1)).splitlines()[0])
    2 symmetry classes of one-line patterns, to size 6: 1 group
    """
    if form not in FORMATS:
        raise InputError(f"unknown format {quote(form)}; use {', '.join(FORMATS)}")
    if form in ("json", "csv"):
        return to_json(_as_json(survey)) if form == "json" else _as_csv(survey)
    return "\n".join((_as_latex if form == "latex" else _as_text)(survey))
