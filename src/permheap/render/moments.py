"""The series of a statistic's moments, as text or JSON."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from permheap.render import facts
from permheap.render.series import as_json, class_json, refinement_json, type_json
from permheap.render.text import fields, numbers, to_json
from permheap.results.generating_function import GeneratingFunction
from permheap.results.moments import MomentSeries
from permheap.runtime.errors import InputError, quote
from permheap.series import formula
from permheap.series.formula import PLAIN

if TYPE_CHECKING:
    from permheap.series.spread import Asymptotic

_KEYS = "status", "spare_terms", "kind", "numerator", "denominator", "equation", "expression"
_LAST_SHOWN = 11


def _parts(found: MomentSeries) -> dict[str, GeneratingFunction]:
    return {"members": found.members, "sums": found.sums, "squares": found.squares}


def _as_json(found: MomentSeries) -> dict[str, Any]:
    def leading(term: "Asymptotic | None") -> dict[str, str] | None:
        return {"constant": term.constant, "exponent": str(term.exponent)} if term else None

    def series(gf: GeneratingFunction) -> dict[str, Any]:
        keys = as_json(gf)
        return {key: keys[key] for key in (*_KEYS, "growth_rate", "asymptotic", "terms")}

    return {
        "class": class_json(found.subject),
        **type_json(found.subject),
        **refinement_json(found.refinement),
        "status": found.status,
        "method": found.members.method,
        "cites": found.members.cites,
        **{name: series(gf) for name, gf in _parts(found).items()},
        "mean": leading(found.mean),
        "variance": leading(found.variance),
    }


def _leading(term: "Asymptotic | None", status: str) -> str:
    if term is None:
        return "no leading term was found"
    power = {"0": "", "1": " * n"}.get(str(term.exponent), f" * n^({term.exponent})")
    return f"~ {term.constant}{power}" + ", if the guesses are right" * (status != "proved")


def _rows(found: MomentSeries, last: int) -> Iterator[tuple[str, str]]:
    unit = "rank" if found.subject.first else "size"
    said = {"proved": "proved", "guessed": "guessed, not proved", "unknown": "unknown: terms only"}
    yield "status", f"{said[found.status]} (method: {found.members.method})"
    if cites := found.members.cites:
        yield "rests on" if found.members.proof else "terms rest on", facts.sources(cites)
    yield (
        "index",
        f"x^n sums over {unit} n; F sums 1, M1 the {found.refinement.by}, and M2 their square",
    )
    for name, gf in zip(("F", "M1", "M2"), _parts(found).values()):
        spare = f"; it predicts {gf.spare_terms} spare terms" if gf.status == "guessed" else ""
        if expression := formula.expression(gf.series, PLAIN):
            yield "series", f"{name} = {expression}{spare}"
        elif gf.equation:
            yield "equation", f"{formula.equation(gf.equation, PLAIN, name)} = 0{spare}"
        elif recurrence := facts.recurrence(gf, PLAIN):
            yield f"{name} obeys", "{} = {} for n >= {}".format(*recurrence) + spare
        yield f"terms of {name}", numbers(gf.terms[: last + 1])
    yield "mean", _leading(found.mean, found.status)
    yield "variance", _leading(found.variance, found.status)


def format_moments(found: MomentSeries, form: str = "text", n: int | None = None) -> str:
    """Return the series of a statistic's moments as text or json. Text has the terms to ``n``.

    >>> from permheap import Av
    >>> format_moments(Av("132").moment_series("descents")).splitlines()[-1]
    'variance     ~ 0.12500000000000000000 * n'
    """
    if form not in ("text", "json"):
        raise InputError(f"the series of moments have no format {quote(form)}; use text or json")
    if form == "json":
        return to_json(_as_json(found))
    title = facts.title(found.subject, found.refinement)
    return "\n".join([title, *fields(list(_rows(found, _LAST_SHOWN if n is None else n)))])
