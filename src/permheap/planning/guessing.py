"""From terms to an answer that is labelled ``guessed`` or ``unknown``."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from permheap.perms.refinement import Refinement
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Step
from permheap.runtime.bounds import MAX_GUESSED_TERMS
from permheap.runtime.budget import ticking
from permheap.series.base import Series

if TYPE_CHECKING:
    from permheap.series.exponential import ExponentialSeries

_MOST_EXPONENTIAL = 1500  # terms, past which their fractions are too long to check in a moment


def trusted_from(subject: Any, refinement: Refinement) -> int:
    """Return the size below which terms are no evidence.

    A class looks like a larger one until its largest pattern bites. An involution, or a member of
    full support, may need twice as many entries to hold that pattern.
    """
    sizes = [len(shape.pattern) for shape in refinement.shapes]
    sizes += [len(each.pattern) * max(each.times, 1) for each in refinement.exactly]
    largest: int = max([subject.largest, *sizes])
    return 2 * largest if refinement.filters else largest


def first_failure(series: Series, terms: Sequence[int]) -> int | None:
    """Return the first index at which a series does not have these terms."""
    predicted = series.up_to(len(terms) - 1)
    for n, term in enumerate(ticking(terms)):
        with suppress(ArithmeticError):  # a recurrence may leave the integers
            if next(predicted) == term:
                continue
        return n
    return None


def _answer(
    terms: Sequence[int], method: str, series: "Series | ExponentialSeries", spare: int
) -> GeneratingFunction:
    text = (
        f"A formula fitted to the first terms predicts the other {spare} of {len(terms)}. "
        "That is evidence, not proof."
    )
    step = Step(text, None, (("A", series),) if isinstance(series, Series) else ())
    return GeneratingFunction(
        method=method, terms=tuple(terms), series=series, spare_terms=spare, derivation=(step,)
    )


def from_terms(
    terms: Sequence[int],
    method: str,
    trusted_from: int = 0,
    spare: int | None = None,
    may_be_factorial: bool = False,
) -> GeneratingFunction:
    """Return the best guess for some exact terms, or the terms alone.

    If their growth ``may_be_factorial``, the exponential series is tried last.
    """
    from permheap.series import guess as guesser

    spare = spare or guesser.MARGIN
    found = guesser.guess(terms[:MAX_GUESSED_TERMS], trusted_from, spare)
    fitted = min(len(terms), MAX_GUESSED_TERMS)
    which = f"these {fitted}" if fitted == len(terms) else f"the first {fitted:,}"
    text = f"No rational, algebraic or D-finite formula fits {which} terms with {spare} to spare."
    if found and fitted < len(terms):
        if (wrong := first_failure(found.series, terms)) is None:
            found = found._replace(spare_terms=found.spare_terms + len(terms) - fitted)
        else:
            found, text = None, f"A formula fits {which} terms, but it fails at n = {wrong}."
    if found:
        return _answer(terms, method, *found)
    if may_be_factorial and fitted <= _MOST_EXPONENTIAL:
        from permheap.series.exponential import guess_exponential

        if equation := guess_exponential(terms, trusted_from, spare):
            return _answer(terms, method, *equation)
        text += " Nor does an equation for the exponential series."
    return GeneratingFunction(method=method, terms=tuple(terms), derivation=(Step(text),))


def from_rows(
    rows: Sequence[Sequence[int]], method: str, trusted_from: int = 0, spare: int | None = None
) -> GeneratingFunction:
    """Return the best guess in two variables for some exact rows, or the rows alone."""
    from permheap.series.guess import MARGIN
    from permheap.series.guess_rows import guess_rows

    spare, terms = spare or MARGIN, tuple(map(tuple, rows))
    if not (found := guess_rows(rows, trusted_from, spare)):
        text = (
            f"permheap found no rational or algebraic series in two variables that fits these "
            f"{len(rows)} rows with {spare} numbers to spare."
        )
        return GeneratingFunction(method=method, terms=terms, derivation=(Step(text),))
    text = (
        f"A formula fitted to the first of {len(rows)} rows predicts the {found.spare_terms} "
        "numbers of the others. That is evidence, not proof."
    )
    return GeneratingFunction(
        method=method,
        terms=terms,
        series=found.series,
        spare_terms=found.spare_terms,
        derivation=(Step(text),),
    )
