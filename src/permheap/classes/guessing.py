"""Guessing the series of a user's own terms."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import SupportsIndex

from permheap.notation import objects
from permheap.notation.terms import Terms, read_terms
from permheap.planning.guessing import from_terms
from permheap.results.generating_function import GeneratingFunction
from permheap.results.proof import Step
from permheap.runtime.bounds import MAX_GUESSED_TERMS, MAX_TERMS, whole_number
from permheap.runtime.budget import salvaging

_LEAST_SPARE = 2  # terms, with which a formula is worth a mention
_FEW_TERMS = 200


def _shortfall(terms: Sequence[int], spare: int) -> str:
    """Say how many more terms a guess would need."""
    from permheap.series import guess as guesser

    near = guesser.guess(terms, 0, _LEAST_SPARE) if len(terms) < _FEW_TERMS else None
    if near and near.spare_terms < spare:
        more = spare - near.spare_terms
        return f" One ({near.series.kind}) fits with {near.spare_terms}: give {more} more terms."
    tried = len(terms) < _FEW_TERMS and spare > _LEAST_SPARE
    return f" Any would need at least {spare - _LEAST_SPARE + 1} more terms." if tried else ""


def _as_terms(given: object) -> Terms:
    if isinstance(given, str):
        return read_terms(given)
    if isinstance(given, Terms):
        return given
    items = list(objects.items_of(given))
    wholes = objects.integers(
        [item.numerator if isinstance(item, Fraction) else item for item in items]
    )
    return Terms([item if isinstance(item, Fraction) else k for item, k in zip(items, wholes)])


def guess(
    terms: str | Iterable[SupportsIndex | Fraction] | Terms, spare: int = 10
) -> GeneratingFunction:
    """Guess the series of your own terms a(0), a(1), ...: a sequence, its text, or a b-file.

    Terms may be fractions. A formula must predict ``spare`` of them, that it was not fitted to.
    Remarks on how a text was read come first in the ``derivation``.

    >>> guess([1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233, 377]).expression
    '1/(1 - x - x**2)'
    """
    from permheap.series.scaled import ScaledSeries, scale_for

    values, notes, _ = _as_terms(terms)
    whole_number(len(values), "the number of terms", MAX_TERMS + 1, least=1)
    spare = whole_number(spare, "the number of spare terms", MAX_GUESSED_TERMS, least=1)
    values = [value if value.denominator > 1 else int(value) for value in values]
    with salvaging(lambda: GeneratingFunction(method="guess", terms=tuple(values), stopped=True)):
        factor, ratio = scale_for(values)
        wholes = [int(value * factor * ratio**n) for n, value in enumerate(values)]
        found = replace(from_terms(wholes, "guess", spare=spare), terms=tuple(values))
        if found.series is None:
            found = replace(
                found, derivation=(Step(found.derivation[0].text + _shortfall(wholes, spare)),)
            )
        elif (factor, ratio) != (1, 1):
            scaled = ScaledSeries(found.series, factor, ratio)
            found = replace(found, series=scaled, derivation=(Step(found.derivation[0].text),))
    remarks = tuple(Step(f"Note: {note}.") for note in notes)
    return replace(found, derivation=remarks + found.derivation)
