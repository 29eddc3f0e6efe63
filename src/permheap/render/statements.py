"""What a typeset answer states of a series: some sentences, and some formulas in TeX."""

from collections.abc import Iterable, Sequence
from functools import partial

from permheap.render import facts
from permheap.render.typesetting import LATEX, Writer
from permheap.results.generating_function import GeneratingFunction
from permheap.series import formula
from permheap.series.formula import Syntax


def equals(gf: GeneratingFunction) -> str:
    """Return the equals sign. That of a guess has a question mark over it."""
    return r"\stackrel{?}{=}" if gf.status == "guessed" else "="


def _equation(gf: GeneratingFunction, name: str, syntax: Syntax) -> str | None:
    return f"{formula.equation(gf.equation, syntax, name)} {equals(gf)} 0" if gf.equation else None


def _recurrence(gf: GeneratingFunction, syntax: Syntax) -> str | None:
    found = facts.recurrence(gf, syntax)
    return found and rf"{found[0]} {equals(gf)} {found[1]} \quad (n \ge {found[2]})"


def _exponential(gf: GeneratingFunction, syntax: Syntax) -> str | None:
    if not (found := facts.exponential(gf, syntax)):
        return None
    reciprocal = r"W = 1/E, \quad " if found[1] != "E" else ""
    return rf"{found[0]} {equals(gf)} 0, \quad {reciprocal}E = \sum a(n) x^n / n!"


def _asymptotic(gf: GeneratingFunction, syntax: Syntax) -> str | None:
    if not gf.growth or not (term := facts.asymptotic(gf, syntax._replace(times=r"\,"), "g")):
        return None
    rate = facts.exact_rate(gf) or rf"{gf.growth.rate}\ldots"
    sign = r"\stackrel{?}{\sim}" if gf.status == "guessed" else r"\sim"
    return rf"a(n) {sign} {term}, \quad g {equals(gf)} {rate}"


def _call(gf: GeneratingFunction, name: str) -> str:
    return f"{name}(x, q)" if gf.refinement.by else f"{name}(x)"


def opening(rows: Iterable[Sequence[int]], offset: int, syntax: Syntax) -> str:
    """Return the start of a series from x^offset on. Each coefficient is a polynomial in q."""
    terms = ((row, formula.power("x", n, syntax)) for n, row in enumerate(rows, offset))
    return rf"{formula.combination(terms, syntax, 'q')} + \cdots"


def _first_terms(gf: GeneratingFunction, name: str, syntax: Syntax) -> str:
    """Return the start of the series. It is exact, whatever the status."""
    rows = gf.terms[:5] if gf.refinement.by else [(term,) for term in gf.terms[:10]]
    return f"{_call(gf, name)} = {opening(rows, gf.offset, syntax)}"


def best_formula(gf: GeneratingFunction, name: str = "F", syntax: Syntax = LATEX) -> str:
    """Return the best single formula."""
    if expression := formula.expression(gf.series, syntax):
        return f"{_call(gf, name)} {equals(gf)} {expression}"
    stated = _equation(gf, name, syntax) or _recurrence(gf, syntax) or _exponential(gf, syntax)
    return stated or _first_terms(gf, name, syntax)


def _factored(gf: GeneratingFunction, name: str, label: str, syntax: Syntax) -> str | None:
    found = facts.factored_form(gf, label, syntax)
    return found and f"{name}(x) {equals(gf)} {found}"


def formulas(gf: GeneratingFunction, name: str, factor: bool) -> list[Writer]:
    """Return a writer for each formula that may be known."""
    found: list[Writer] = [partial(best_formula, gf, name)]
    if factor:
        found += [partial(_factored, gf, name, label) for label in facts.FACTORED_FORMS]
    found += [partial(_first_terms, gf, name)] if gf.series else []
    found += [partial(_equation, gf, name)] if gf.expression else []
    found += [partial(_recurrence, gf)] if gf.expression or gf.equation else []
    return [*found, partial(_asymptotic, gf)]


def heading_of_steps(gf: GeneratingFunction) -> str:
    """Return what the derivation is. Only a proof of the series is called one."""
    if gf.proof:
        return "Proof"
    return "A proved system of equations" if gf.specification else "How this was found"
