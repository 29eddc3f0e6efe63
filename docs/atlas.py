"""Rewrite the tables of atlas.md from the survey in records: ``python docs/atlas.py``."""

import json
from collections import Counter
from pathlib import Path

from permheap.perms.oneline import show
from permheap.render.facts import sources

PAGE = Path(__file__).parent / "atlas.md"
SURVEY = json.loads((PAGE.parent.parent / "records" / "atlas-4-5.json").read_text("utf-8"))

_LONGEST = 60  # characters of a series in the table
_STATUSES = {
    "proved": "The series is proved.",
    "specified, guessed": "A specification is proved. A formula is fitted to its terms.",
    "specified": "A specification is proved. No formula was found.",
    "guessed": "Open, with a formula that is fitted to the terms",
    "open": "Terms only",
}


def _table(heads: list[str], rows: list[list[object]]) -> str:
    lines = heads, ["---"] * len(heads), *rows
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _status(named: dict) -> str:
    if named["series_status"] == "proved":
        return "proved"
    parts = ["specified"] * bool(named["specification"])
    parts += ["guessed"] * (named["series_status"] == "guessed")
    return ", ".join(parts) or "open"


def _name(named: dict) -> str:
    return "&nbsp;".join(map(show, named["basis"]))


def _formula(series: dict) -> str:
    text = (series["expression"] or "").replace("**", "^")
    if text and len(text) <= _LONGEST:
        return f"`{text}`"
    if series["kind"] == "algebraic":
        return f"degree {len(series['equation']) - 1}"
    return series["kind"] or ""


def _row(number: int, group: dict) -> list[object]:
    series, best = group["series"], min(map(_status, group["classes"]), key=list(_STATUSES).index)
    names = [
        _name(named) + ("" if _status(named) == best else f" ({_status(named)})")
        for named in group["classes"]
    ]
    facts = [_formula(series)]
    if best != "proved" and (size := series["specification"]):
        facts.append(f"{size['equations']} equations, k = {size['counters']}")
    rate = " to ".join(series["growth_interval"] or ())
    if series["growth_rate"]:
        rate = f"{float(series['growth_rate']):.5f}" + ("" if best == "proved" else "?")
    classes = (" = " if group["status"] == "proved" else " ≈ ").join(names)
    terms = ", ".join(map(str, group["terms"][7:10]))
    return [number, classes, best, terms, "; ".join(filter(None, facts)), rate]


def _summary() -> str:
    groups = SURVEY["groups"]
    counts = Counter(_status(named) for group in groups for named in group["classes"])
    rows = [[status, counts[status], meaning] for status, meaning in _STATUSES.items()]
    joined = sum(group["status"] == "proved" for group in groups if len(group["classes"]) > 1)
    several = sum(len(group["classes"]) > 1 for group in groups)
    return (
        f"{_table(['Status', 'Classes', 'Meaning'], rows)}\n\n"
        f"So **{counts['guessed'] + counts['open']} of the {counts.total()} are open**. "
        f"There are at least {len(groups)} Wilf classes, and at most {SURVEY['proved_groups']}. "
        f"Of the {several} groups of several classes, {joined} are proved to be one Wilf class."
    )


def _unsolved() -> str:
    every = (named for group in SURVEY["groups"] for named in group["classes"])
    return ", ".join(sorted(_name(n) for n in every if _status(n) in ("guessed", "open"))) + "."


def _groups() -> str:
    heads = ["Group", "Classes", "Status", "a(7), a(8), a(9)", "Series or specification", "Growth"]
    rows = [_row(number, group) for number, group in enumerate(SURVEY["groups"], 1)]
    cited = sources(cite for group in SURVEY["groups"] for cite in group["cites"])
    return f"{_table(heads, rows)}\n\nSome of this rests on {cited}. The file says which groups do."


def page() -> str:
    """Return the page, with each part between two like comments made anew."""
    text = PAGE.read_text("utf-8")
    for name, part in {"summary": _summary(), "open": _unsolved(), "groups": _groups()}.items():
        mark = f"<!-- {name}: written by atlas.py -->"
        before, _, after = text.split(mark)
        text = f"{before}{mark}\n\n{part}\n\n{mark}{after}"
    return text


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
