"""A generating function as text, JSON, LaTeX, HTML, or input for Sage, Maple or Mathematica."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict
from fractions import Fraction
from typing import Any, NamedTuple

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms import filters
from permheap.perms.refinement import Refinement, name_of
from permheap.perms.shapes import KINDS
from permheap.perms.subject import Subject
from permheap.render import facts, oeis
from permheap.render.text import fields, fraction, numbers, to_json
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.bounds import MAX_TERMS
from permheap.runtime.budget import for_at_most, tick, winding_up
from permheap.runtime.errors import InputError, quote
from permheap.runtime.integers import digits
from permheap.series import formula
from permheap.series.formula import PLAIN, Syntax

_MATHEMATICA = Syntax(power="{}^{}", root="Sqrt[{}]", call="{}[{}]")

# For each system: its syntax, a comment, an assignment, an equation and a list.
_SYSTEMS = {
    "sage": (PLAIN, "# {}", "{} = {}", "{} == {}", "[{}]"),
    "maple": (PLAIN, "# {}", "{} := {};", "{} = {}", "[{}]"),
    "mathematica": (_MATHEMATICA, "(* {} *)", "{} = {}", "{} == {}", "{{{}}}"),
}
FORMATS = ("text", "json", "latex", "html", "oeis", *_SYSTEMS)

_TERMS = "<terms>"  # stands for them while the rest is laid out, since they can fill the memory
_LONGEST_RECURRENCE = 1500  # characters, where an equation says the same
_SHOWN_ROWS = 9
_ALWAYS_WRITTEN = 1000  # terms, even past a time limit
_SECONDS_AFTER_A_STOP = 0.4  # for the others


class Extras(NamedTuple):
    """What is asked for besides the answer, as by the options of ``gf``."""

    explain: bool = False
    attempts: bool = False
    factor: bool = False
    standalone: bool = False
    all_rows: bool = False


def type_json(reading: Subject | CoxeterSubject | None) -> dict[str, Any]:
    """Return the keys that a class has only outside type A."""
    if not isinstance(reading, CoxeterSubject):
        return {}
    return {
        "type": reading.type,
        "embedding": reading.embedding,
        "offset": reading.diagram.first_rank,
    }


def class_json(reading: Subject | CoxeterSubject | None) -> dict[str, Any] | None:
    """Return the ``class`` key of any command."""
    return None if reading is None else reading.named


def refinement_json(refinement: Refinement) -> dict[str, Any]:
    """Return the keys that say what is counted in a class."""
    keys: dict[str, Any] = {
        "by": refinement.by,
        "involutions": refinement.involutions,
        "connected": refinement.connected,
    }
    if refinement.needs_members:
        keys |= {name: name in refinement.filter_names for name in filters.names()}
        keys |= {kind: [str(s) for s in refinement.shapes if s.kind == kind] for kind in KINDS}
        keys["exactly"] = list(map(str, refinement.exactly))
    if refinement.up_to is not None:
        keys["up_to"] = refinement.up_to
    if refinement.predicates:
        keys["predicates"] = list(map(name_of, refinement.predicates))
    return keys


def _attempts(gf: GeneratingFunction) -> list[tuple[str, str]]:
    """Return a row for each engine that was tried. Images that fared alike share one."""
    images: dict[tuple[str, str], list[str]] = {}
    for tried in gf.attempts:
        outcome = f"{tried.outcome}: {tried.reason}" if tried.reason else tried.outcome
        names = images.setdefault((tried.method, outcome), [])
        if (name := tried.through or tried.symmetry) not in names:
            names.append(name)
    return [
        (method, outcome if names == ["identity"] else f"{outcome} ({', '.join(names)})")
        for (method, outcome), names in images.items()
    ]


def _number(term: Fraction, form: str) -> str:
    """In JSON a fraction is a string."""
    if term.denominator == 1:
        return digits(term.numerator)
    return to_json(fraction(term)) if form == "json" else fraction(term)


def _term_texts(gf: GeneratingFunction, form: str) -> Iterator[str]:
    brackets = _SYSTEMS[form][-1] if form in _SYSTEMS else "[{}]"
    for n, term in enumerate(gf.terms):
        if n > _ALWAYS_WRITTEN:
            tick()
        text = brackets.format(numbers(term)) if gf.refinement.by else _number(term, form)
        yield f", {text}" if n else text


def _differential_json(gf: GeneratingFunction) -> dict[str, Any] | None:
    """Any other kind of series has a shorter description."""
    found = gf.differential_equation if gf.kind == "d-finite" else None
    return {"coefficients": found.coefficients, "constant": found.constant} if found else None


def as_json(
    gf: GeneratingFunction, explain: bool = False, attempts: bool = False
) -> dict[str, Any]:
    """Return the keys of ``gf --format json``; those that do not apply are None."""
    growth, constant, varying = gf.growth, gf.recurrence, gf.polynomial_recurrence
    asymptotic = None
    if growth and growth.exponent is not None:
        asymptotic = {"constant": growth.constant, "exponent": str(growth.exponent)}
    polynomial = gf.polynomial and {
        "coefficients": [c.numerator if c.denominator == 1 else str(c) for c in gf.polynomial[0]],
        "from": gf.polynomial[1],
    }
    keys = {
        "class": class_json(gf.subject),
        **type_json(gf.subject),
        **({"offset": gf.offset} if gf.offset else {}),
        "index": gf.index,
        "status": gf.status,
        "spare_terms": gf.spare_terms,
        "method": gf.method,
        "kind": gf.kind,
        "numerator": gf.numerator,
        "denominator": gf.denominator,
        "equation": gf.equation,
        "expression": gf.expression,
        "recurrence": constant and {"coefficients": constant.coefficients, "from": constant.start},
        "polynomial_recurrence": varying
        and {"coefficients": varying.coefficients, "from": varying.start},
        "differential_equation": _differential_json(gf),
        "class_type": gf.class_type,
        "polynomial": polynomial,
        "growth_rate": gf.growth_rate,
        "growth_polynomial": growth and growth.minimal_polynomial,
        "asymptotic": asymptotic,
        "growth_interval": gf.growth_interval,
        "specification": gf.specification and gf.specification.size,
        "checkable": gf.proof and gf.proof.checkable,
        "cites": gf.cites,
        **refinement_json(gf.refinement),
        "terms": gf.terms,
    }
    if gf.refinement.by:
        keys["rows"], keys["terms"] = gf.terms, [sum(row) for row in gf.terms]
    if exponential := facts.exponential(gf, formula.SYMPY):
        summands = getattr(gf.series, "summands", ())
        keys["exponential"] = {"of": exponential[1], "text": exponential[0], "summands": summands}
    if gf.claim:
        keys["claim"] = {
            "verdict": gf.claim.verdict,
            "index": gf.claim.index,
            "first_difference": gf.claim.first_difference,
            "compared": gf.claim.compared,
            "from": gf.claim.start,
            "lacks_constant": gf.claim.lacks_constant,
            "remark": gf.claim.remark or None,
        }
    if gf.checks:
        keys["checks"] = [
            {"method": check.method, "size": check.size, "agrees": check.agrees}
            for check in gf.checks
        ]
    if explain:
        from permheap.render.explaining.text import step_json

        keys["derivation"] = list(map(step_json, gf.derivation))
    if explain or attempts:
        keys["attempts"] = list(map(asdict, gf.attempts))
    return keys


def _polynomial_remark(polynomial: tuple[tuple[Fraction, ...], int], syntax: Syntax) -> str:
    return f"a(n) = {formula.polynomial(polynomial[0], syntax, 'n')}"


def _asymptotics(gf: GeneratingFunction) -> str:
    if term := facts.asymptotic(gf, PLAIN, "g"):
        return f"a(n) ~ {term}"
    exponent = gf.growth.exponent if gf.growth else None
    order = "" if exponent is None else f"; the order is n^({exponent}) * g^n"
    return f"no single leading term found{order}"


def _as_text(gf: GeneratingFunction, extras: Extras) -> list[str]:
    explain, attempts, factor, _, all_rows = extras
    name = facts.series_name(gf, explain)
    rows = [("status", facts.status(gf)), ("index", facts.index(gf))]
    if gf.cites:
        rows.insert(1, ("rests on" if gf.proof else "terms rest on", facts.sources(gf.cites)))
    if specified := facts.specified(gf):
        rows.insert(1, ("specification", specified))
    if gf.kind:
        rows.append(("kind", gf.kind))
    if expression := formula.expression(gf.series, PLAIN):
        rows.append(("series", f"{name} = {expression}"))
    if factor:
        rows += [(label, f"{name} = {text}") for label, text in facts.factored_forms(gf, PLAIN)]
    if gf.equation:
        rows.append(("equation", formula.equation(gf.equation, PLAIN, name) + " = 0"))
    if sentence := facts.exponential_sentence(gf):
        rows.append(("equation", sentence))
    if recurrence := facts.recurrence(gf, PLAIN):
        text = "{} = {} for n >= {}".format(*recurrence)
        if len(text) > _LONGEST_RECURRENCE and gf.equation:
            text = "too long to show; it is in the JSON"
        rows.append(("recurrence", text))
    if gf.polynomial:
        remark = _polynomial_remark(gf.polynomial, PLAIN)
        rows.append((f"{gf.class_type} class", f"{remark} for n >= {gf.polynomial[1]}"))
    elif gf.class_type:
        rows.append((f"{gf.class_type} class", "by the basis; see basis --properties"))
    if gf.growth and gf.class_type != "finite":
        root = formula.polynomial(gf.growth.minimal_polynomial, PLAIN, "g")
        label = "growth rate" if gf.status == "proved" else "guessed growth"
        rows.append((label, f"g = {facts.exact_rate(gf) or f'{gf.growth.rate}, a root of {root}'}"))
        rows.append(("asymptotics", _asymptotics(gf)))
    elif interval := gf.growth_interval:
        rows.append(("likely growth", facts.likely(interval)))
    if gf.proof and gf.proof.certifier and not gf.proof.checkable:
        hope = "" if facts.is_typed(gf) else "; asking for one starts a search for another route"
        rows.append(("certificate", f"this proof has none{hope}"))
    if (
        (gf.status == "unknown" or (facts.is_typed(gf) and not gf.proof))
        and gf.derivation
        and not explain
    ):
        rows.append(("why", gf.derivation[-1].text))
    if gf.refinement.by:
        first = gf.terms if all_rows else gf.terms[:_SHOWN_ROWS]
        rows += [(f"row {n}", numbers(row, " ")) for n, row in enumerate(first, gf.offset)]
    else:
        rows.append(("terms", _TERMS))
    rows += [("check", facts.check(check, facts.unit(gf))) for check in gf.checks]
    rows += [("claim", facts.claim(gf.claim, facts.unit(gf)))] if gf.claim else []
    lines = [facts.title(gf.subject, gf.refinement), *fields(rows)]
    if attempts and gf.attempts:
        lines += ["", "Tried for a proof:", *(f"   {line}" for line in fields(_attempts(gf)))]
    if explain and gf.derivation:
        from permheap.render import statements
        from permheap.render.explaining import text as explaining

        with winding_up():  # the search may have used all the time
            lines += ["", f"{statements.heading_of_steps(gf)}:", *explaining.lines(gf.derivation)]
    return lines


def _for_system(gf: GeneratingFunction, system: str, explain: bool, factor: bool) -> list[str]:
    syntax, comment, assign, equals, brackets = _SYSTEMS[system]
    remarks = [facts.title(gf.subject, gf.refinement), f"{facts.status(gf)}; {facts.index(gf)}"]
    remarks += facts.derivation(gf, explain) + facts.remarks(gf)
    remarks += filter(None, [facts.exponential_sentence(gf)])
    lines = [comment.format(remark) for remark in remarks]
    if expression := formula.expression(gf.series, syntax):
        if system == "sage" and gf.refinement.by:
            lines.append("q = var('q')")
        forms = facts.factored_forms(gf, syntax) if factor else []
        named = [("F", expression), *((label.split()[-1], text) for label, text in forms)]
        return [*lines, *(assign.format(*pair) for pair in named)]
    if gf.equation:
        if system == "sage":
            lines.append("F, q = var('F q')" if gf.refinement.by else "F = var('F')")
        name = "eq" if system == "maple" else "equation"  # Maple protects that name, for a type
        lines.append(assign.format(name, equals.format(formula.equation(gf.equation, syntax), 0)))
    elif found := facts.recurrence(gf, syntax):
        if system == "sage":
            lines.append("n = var('n'); a = function('a')")
        lines.append(comment.format(f"for n >= {found[2]}"))
        lines.append(assign.format("recurrence", equals.format(*found[:2])))
    return [*lines, assign.format("terms", brackets.format(_TERMS))]


def room_for_terms(gf: GeneratingFunction, form: str) -> int:
    """Return the last index of the terms that a format could list, for this series."""
    if form in ("latex", "html") or (form in _SYSTEMS and gf.expression):
        return 0
    return gf.offset + oeis.MOST_TERMS if form == "oeis" else MAX_TERMS


def check_format(form: str, extras: Extras) -> None:
    """Refuse an unknown format, and what a format cannot add."""
    if form not in FORMATS:
        raise InputError(f"unknown format {quote(form)}; use {', '.join(FORMATS)}")
    if extras.standalone and form != "latex":
        raise InputError("--standalone is for the format latex")
    if extras.attempts and form not in ("text", "json"):
        raise InputError("--attempts is for the format text or json")


def write_series(
    write: Callable[[str], object], gf: GeneratingFunction, form: str, extras: Extras
) -> bool:
    """Write a generating function in parts, and say whether this format lists its terms.

    If a limit stops the terms, it is still closed.
    """
    check_format(form, extras)
    explain, factor = extras.explain, extras.factor and not gf.stopped  # it can take long
    if form == "json":
        keys = as_json(gf, explain, extras.attempts)
        keys["rows" if gf.refinement.by else "terms"] = [_TERMS]
        if factor:
            keys |= {"factored": gf.factored, "partial_fractions": gf.partial_fractions}
        text = to_json(keys).replace(to_json(_TERMS), _TERMS)
    elif form in _SYSTEMS:
        text = "\n".join(_for_system(gf, form, explain, factor))
    elif form == "oeis":
        text = "\n".join(oeis.entry_lines(gf, explain, factor))
    elif form == "latex":
        from permheap.render import latex

        text = "\n".join(latex.lines(gf, explain, factor, extras.standalone))
    elif form == "html":
        from permheap.render import page

        text = "\n".join(page.lines(gf, explain, factor))
    else:
        text = "\n".join(_as_text(gf, extras._replace(factor=factor)))
    head, has_terms, tail = text.partition(_TERMS)
    write(head)
    try:
        with for_at_most(_SECONDS_AFTER_A_STOP if gf.stopped else math.inf):
            for part in _term_texts(gf, form) if has_terms else ():
                write(part)
    finally:
        write(tail)
    return bool(has_terms) or form == "text" or (form == "oeis" and oeis.holds_all(gf))


def format_series(
    gf: GeneratingFunction,
    form: str = "text",
    explain: bool = False,
    *,
    attempts: bool = False,
    standalone: bool = False,
) -> str:
    """Return a generating function as text, json, latex, html, oeis, sage, maple or mathematica.

    ``explain`` adds the derivation, and ``attempts`` what became of each method that was tried.
    ``standalone`` makes the LaTeX a whole document.

    >>> from permheap import Av
    >>> print(format_series(Av("boolean").generating_function(), "maple"))
    # Av(321, 3412)
    # proved (method: theorems); x^n counts size n
    # It rests on Billey and Warrington (2001); Denoncourt and Jones (2010).
    F := (1 - 2*x)/(1 - 3*x + x^2);
    """
    parts: list[str] = []
    write_series(parts.append, gf, form, Extras(explain, attempts, standalone=standalone))
    return "".join(parts)
