"""From terms to an answer that is labelled ``guessed`` or ``unknown``."""

from collections.abc import Sequence
from contextlib import suppress

from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Step
from permheap.runtime.bounds import MAX_GUESSED_TERMS
from permheap.runtime.budget import ticking
from permheap.series.base import Series


def first_failure(series: Series, terms: Sequence[int]) -> int | None:
    """Return the first index at which a series does not have these terms."""
    predicted = series.up_to(len(terms) - 1)
    for n, term in enumerate(ticking(terms)):
        with suppress(ArithmeticError):  # a recurrence may leave the integers
            if next(predicted) == term:
                continue
        return n
    return None


def from_terms(
    terms: Sequence[int], method: str, trusted_from: int = 0, spare: int | None = None
) -> GeneratingFunction:
    """Return the best guess for some exact terms, or the terms alone."""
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
    if found is None:
        return GeneratingFunction(method=method, terms=tuple(terms), derivation=(Step(text),))
    text = (
        f"A formula fitted to the first terms predicts the other {found.spare_terms} of "
        f"{len(terms)}. That is evidence, not proof."
    )
    step = Step(text, None, (("A", found.series),))
    return GeneratingFunction(
        method=method,
        terms=tuple(terms),
        series=found.series,
        spare_terms=found.spare_terms,
        derivation=(step,),
    )
