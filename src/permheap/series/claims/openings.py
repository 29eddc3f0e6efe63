"""A claim may start earlier than a class does: authors differ on whether there is a group B1."""

from collections.abc import Iterator
from contextlib import suppress

from permheap.notation.claims import trees
from permheap.notation.claims.names import X
from permheap.notation.claims.statements import Claimed, Functional, Listed, Statement
from permheap.runtime.errors import InputError
from permheap.series.claims import Undefined, numbers
from permheap.series.claims.equations import is_formula
from permheap.series.claims.evaluation import Evaluator, Setting

_WIDTH = 30  # terms, of which some may cancel


def _later_terms(listed: Listed, first: int) -> Iterator[Listed]:
    """A list with no indices may start at any earlier index."""
    counts = range(1, first + 1) if listed.first is None else [first - listed.first]
    for count in counts:
        if 0 < count < len(listed.terms):
            yield Listed(listed.terms[count:], first)


def _less_its_opening(formula: Functional, setting: Setting, first: int) -> Functional:
    right, stated = formula.right, Evaluator(setting, _WIDTH).series(formula.right)
    for n in range(min(first, stated.stop)):
        if numbers.is_exact(stated[n]):
            value = trees.quotient(trees.number(int(stated[n].p)), trees.number(int(stated[n].q)))
            term = trees.Node("product", (value, trees.power(X, trees.number(n))))
            right = trees.difference(right, term)
    return formula._replace(right=right)


def _shortened(statement: Statement, setting: Setting, first: int) -> Iterator[Statement]:
    if isinstance(statement, Listed):
        yield from _later_terms(statement, first)
    elif is_formula(statement, setting.definitions):
        with suppress(Undefined, InputError):
            yield _less_its_opening(statement, setting, first)


def without_openings(claimed: Claimed, first: int) -> Iterator[Claimed]:
    """Yield a list or a formula again, without what it may be saying before the index ``first``."""
    if len(claimed.statements) == 1:
        for shorter in _shortened(claimed.statements[0], Setting(claimed.definitions, []), first):
            yield claimed._replace(statements=[shorter])
