"""What every format says of a series, in words."""

from collections.abc import Iterable
from fractions import Fraction

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.render.text import counted
from permheap.results.generating_function import Check, GeneratingFunction
from permheap.results.proof import Claim
from permheap.results.prose import Prose
from permheap.series import formula
from permheap.series.formula import PLAIN, Syntax


def title(reading: Subject | CoxeterSubject | None, refinement: Refinement) -> str:
    """Return how the input was read: the class, and after a # what is counted in it."""
    name = str(reading or "The given terms")
    return f"{name}  # {', '.join(refinement.remarks)}" if refinement.remarks else name


def prose_title(reading: Subject | CoxeterSubject | None, refinement: Refinement) -> str:
    """Return the title as the start of a sentence."""
    return title(reading, refinement).replace("  #", ",")


def status(gf: GeneratingFunction) -> str:
    """Return how a series was obtained."""
    if gf.status == "proved":
        assumes = isinstance(gf.subject, CoxeterSubject) and gf.subject.deodhar
        given = ", given Theorem 5.12 of Billey and Jones" if assumes else ""
        return f"proved{given} (method: {gf.method})"
    if gf.status == "guessed":
        source = " of a proved specification" if gf.specification else ""
        predicts = f"it predicts {gf.spare_terms} spare terms{source}"
        return f"guessed, not proved: {predicts} (method: {gf.method})"
    source = ", with a proved specification" if gf.specification else ""
    return f"unknown: terms only{source} (method: {gf.method})"


def system_size(counters: int, equations: int) -> str:
    """Return the size of a specification."""
    variables = counted(counters, "catalytic variable", "catalytic variables")
    return f"{counted(equations, 'equation', 'equations')} with {variables}"


def specified(gf: GeneratingFunction) -> str:
    """Where a specification is all that is proved, say so, and what is not."""
    if not gf.specification or gf.status == "proved":
        return ""
    rest = "the formula is only fitted to them" if gf.series else "no closed form was found"
    size = system_size(**gf.specification.size)
    return f"proved: a system of {size} gives all the terms, in polynomial time; {rest}"


def index(gf: GeneratingFunction) -> Prose:
    """Return what x and q mark."""
    if is_typed(gf):
        text = f"$x^n$ counts rank $n$, from rank {gf.offset} on"
    else:
        text = f"$x^n$ counts {'size $n$' if gf.index == 'size' else 'rank $n$, size $n + 1$'}"
        text += f", from $n = {gf.offset}$ on" if gf.offset else ""
    if gf.refinement.by:  # a user may have named the statistic
        text += f", and $q$ marks {str(gf.refinement.by).replace('$', '$$')}"
    return Prose(text)


def derivation(gf: GeneratingFunction, explain: bool) -> list[str]:
    """Return the steps as sentences, if they are asked for."""
    if not explain:
        return []
    from permheap.render.explaining.text import sentences

    return list(sentences(gf.derivation))


def recurrence(gf: GeneratingFunction, syntax: Syntax) -> tuple[str, str, int] | None:
    """Return the two sides of a recurrence, and its first n."""
    if gf.recurrence:
        polys = [(1,), *((-c,) for c in gf.recurrence.coefficients)]
        return *formula.recurrence(polys, syntax), gf.recurrence.start
    if found := gf.polynomial_recurrence:
        return *formula.recurrence(found.coefficients, syntax), found.start
    return None


def exponential(gf: GeneratingFunction, syntax: Syntax) -> tuple[str, str] | None:
    """Return the side of an equation for the exponential series E that is 0, and what it is for."""
    from permheap.series.exponential import ExponentialSeries

    if not isinstance(gf.series, ExponentialSeries):
        return None
    name, function = ("W", "1/E") if gf.series.is_of_reciprocal else ("E", "E")
    return formula.differential(gf.series.summands, name, syntax), function


def exponential_sentence(gf: GeneratingFunction) -> str | None:
    """Return that equation in full."""
    if not (found := exponential(gf, PLAIN)):
        return None
    reciprocal = "W = 1/E and " if found[1] != "E" else ""
    return f"{found[0]} = 0, where {reciprocal}E is the sum of a(n)*x^n/n!"


def asymptotic(gf: GeneratingFunction, syntax: Syntax, rate: str) -> str | None:
    """Return the leading term of a(n), if one is known."""
    if not gf.growth or gf.growth.constant is None or gf.growth.exponent is None:
        return None
    exponent = gf.growth.exponent
    shown = f"({exponent})" if syntax is PLAIN and exponent not in range(1000) else str(exponent)
    factors = [gf.growth.constant, syntax.power.format("n", shown) if exponent else ""]
    return f" {syntax.times} ".join(filter(None, [*factors, syntax.power.format(rate, "n")]))


def check(found: Check, unit: str = "size") -> str:
    """Return the outcome of a comparison with another method."""
    extent = "at every size" if found.size is None else f"up to {unit} {found.size}"
    return f"{'agrees' if found.agrees else 'DISAGREES'} with {found.method} {extent}"


def claim(found: Claim, unit: str = "size") -> str:
    """Return the verdict on a claim."""
    span = "" if found.start is None else f" for n >= {found.start}"
    extent = "" if found.compared is None else f" up to {unit} {found.compared}"
    where = ""
    if found.first_difference is not None:
        where = f" {'from' if found.start is None else 'at'} {unit} {found.first_difference}"
    is_shifted = found.index == "rank" and unit == "size"
    verdicts = {
        "proved": f"proved{span}",
        "agrees": f"agrees{span}{extent}, which is no proof",
        "wrong": f"WRONG{where}",
    }
    parts = [
        verdicts[found.verdict],
        "it is indexed by rank: x^n counts size n + 1" if is_shifted else "",
        "it lacks the constant term"
        if found.lacks_constant and "lacks" not in found.remark
        else "",
        found.remark,
    ]
    return "; ".join(filter(None, parts))


def sources(cites: Iterable[str]) -> str:
    """Return the authors and years of some cited theorems.

    >>> sources(["Gessel (1990): a determinant", "Billey and Jones (2007), Theorem 5.12: patterns"])
    'Gessel (1990); Billey and Jones (2007)'
    """
    return "; ".join(dict.fromkeys("".join(cite.partition(")")[:2]) for cite in cites))


def likely(interval: tuple[str, str]) -> str:
    """Return an interval that is no bound."""
    return "{} to {} (extrapolated from the terms; not a bound)".format(*interval)


def remarks(gf: GeneratingFunction) -> list[str]:
    """Return a sentence for what it cites, a specification, each check, and the claim."""
    resting = "It rests" if gf.proof else "Its terms rest"
    said = [f"{resting} on {sources(gf.cites)}."] if gf.cites else []
    said += [f"A specification is {text}."] if (text := specified(gf)) else []
    said += [f"It {check(found, unit(gf))}." for found in gf.checks]
    return said + ([f"The claim: {claim(gf.claim, unit(gf))}."] if gf.claim else [])


#: The labels of the other ways to write a rational series.
FACTORED_FORMS = "factored", "partial fractions"


def factored_form(gf: GeneratingFunction, label: str, syntax: Syntax) -> str | None:
    """Return a rational series in one of the ``FACTORED_FORMS``."""
    from permheap.series import factoring

    form = factoring.factored if label == "factored" else factoring.partial_fractions
    return factoring.rewritten(gf.series, form, syntax)


def factored_forms(gf: GeneratingFunction, syntax: Syntax) -> list[tuple[str, str]]:
    """Return a rational series factored, and as partial fractions, each with its label."""
    found = ((label, factored_form(gf, label, syntax)) for label in FACTORED_FORMS)
    return [(label, text) for label, text in found if text]


def series_name(gf: GeneratingFunction, explain: bool) -> str:
    """A derivation uses F as the paper does, so the answer then has its name from there."""
    for step in reversed(gf.derivation if explain and gf.series else ()):
        if step.results:
            return step.results[-1][0]
        if step.rule:
            return step.rule.left.operator
    return "F"


def unit(gf: GeneratingFunction) -> str:
    """Return what the n of a check or a verdict counts."""
    return "rank" if is_typed(gf) else "size"


def is_typed(gf: GeneratingFunction) -> bool:
    """Say whether a series is of a class outside type A."""
    return isinstance(gf.subject, CoxeterSubject)


def exact_rate(gf: GeneratingFunction) -> str | None:
    """Return the growth rate as an integer or a fraction, if it is one."""
    if not gf.growth or len(gf.growth.minimal_polynomial) != 2:
        return None
    return str(Fraction(-gf.growth.minimal_polynomial[0], gf.growth.minimal_polynomial[1]))
