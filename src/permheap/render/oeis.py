"""Terms and formulas in the internal format of the OEIS, ready to be pasted into an entry."""

import re
import textwrap
from collections.abc import Iterable
from typing import Any

from permheap.render import facts
from permheap.render.text import to_json
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.errors import InputError
from permheap.series import formula
from permheap.series.formula import PLAIN

_LINE, _DATA_LINES = 69, "STU"
#: No more terms than this fit in those lines.
MOST_TERMS = _LINE * len(_DATA_LINES)
_A_NUMBER = "A000000"  # the OEIS gives the real one


def _compact(text: str) -> str:
    """The OEIS writes (4*n-2)*a(n-1), with spaces only between the parts of a sum."""
    return re.sub(r"\([^()]*\)", lambda inside: inside[0].replace(" ", ""), text)


def _flat(values: Iterable[Any], is_triangle: bool) -> list[Any]:
    return [t for value in values for t in ((value or [0]) if is_triangle else [value])]


def _data(terms: list[int]) -> list[str]:
    text = " ".join(f"{to_json(term)}," for term in terms[:MOST_TERMS])
    wrapped = textwrap.wrap(text, _LINE + 10, break_long_words=False)[: len(_DATA_LINES)]
    return "\n".join(wrapped).replace(" ", "").rstrip(",").splitlines()


def holds_all(gf: GeneratingFunction) -> bool:
    """Say whether the three lines of data have room for all the terms."""
    terms = _flat(gf.terms, bool(gf.refinement.by))
    return "".join(_data(terms)).count(",") + 1 >= len(terms)


def lines(
    values: Iterable[Any], offset: int, is_triangle: bool, more: Iterable[tuple[str, str]]
) -> list[str]:
    """Return as many terms as the three lines of data hold, a triangle by rows, and other lines."""
    terms = _flat(values, is_triangle)
    if not all(isinstance(term, int) for term in terms):
        raise InputError("the OEIS holds only integers; give numerators or denominators alone")
    data = _data(terms)
    first_large = next((place for place, term in enumerate(terms, 1) if abs(term) > 1), 1)
    sign = "sign" if min(terms, default=0) < 0 else "nonn"
    keywords = f"{sign},tabf" if is_triangle else sign
    every = [*zip(_DATA_LINES, data), *more, ("K", keywords), ("O", f"{offset},{first_large}")]
    return [f"%{key} {_A_NUMBER} {line}" for key, line in every]


def entry_lines(gf: GeneratingFunction, explain: bool, factor: bool) -> list[str]:
    """Return the data, and a line for each formula. A guess is marked as a conjecture."""
    name = "A(x,q)" if gf.refinement.by else "A(x)"
    expression = formula.expression(gf.series, PLAIN)
    formulas = [f"G.f.: {expression}"] if expression else []
    if factor:
        formulas += [f"G.f. ({label}): {text}" for label, text in facts.factored_forms(gf, PLAIN)]
    if gf.equation:
        formulas.append(f"G.f. {name} satisfies: {formula.equation(gf.equation, PLAIN, name)} = 0")
    if sentence := facts.exponential_sentence(gf):
        formulas.append(f"E.g.f. E satisfies: {sentence}")
    if found := facts.recurrence(gf, PLAIN):
        text = _compact("{} = {} for n >= {}".format(*found))
        formulas.append(text if gf.recurrence else f"D-finite with recurrence: {text}")
    mark = "" if gf.status == "proved" else "Conjecture: "
    comments = [f"{facts.prose_title(gf.subject, gf.refinement)}: {facts.status(gf)}."]
    comments += facts.derivation(gf, explain) + facts.remarks(gf)
    more = [*(("C", text) for text in comments), *(("F", f"{mark}{text}.") for text in formulas)]
    return lines(gf.terms, gf.offset, bool(gf.refinement.by), more)
