"""Av(12...d + 231) in polynomial time, by the recurrence of [Ulf26]. See docs/proofs.md."""

from collections.abc import Callable, Iterator, Sequence
from math import inf

from permheap.engines import forms
from permheap.engines.base import Declined, Engine
from permheap.perms.oneline import OneLine, identity
from permheap.perms.refinement import Refinement
from permheap.verify.shared.conditions import Condition

_STACKS = Condition("Ulfarsson (2026)", "the recurrence for Av(12...d + 231)", True)

#: By d, the size from which it beats the counter. Past d = 3, no such size fits in memory.
_QUICKER_FROM = {1: 21, 2: 21, 3: 30}
_CHEAP_SIZES = {1: 100, 2: 56}  # a few seconds


class Stacks(Engine):
    """It counts, and proves no series."""

    name = "stacks"
    specialist = True

    @classmethod
    def fits(cls, basis: Sequence[OneLine]) -> bool:
        d = len(basis[0]) - 3 if len(basis) == 1 else 0
        return d > 0 and basis[0] == (*identity(d), d + 2, d + 3, d + 1)

    @property
    def _d(self) -> int:
        basis = forms.one_line(self.subject).basis
        if not self.fits(basis):
            raise Declined("no link leads to the one pattern 12...d + 231")
        return len(basis[0]) - 3

    def _require_quicker(self, n: int) -> None:
        if n < _QUICKER_FROM.get(self._d, inf) and not self.asked:
            raise Declined("the counter is quicker at this size")

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        self._require_quicker(n)
        from permheap.engines.stacks.counting import terms

        return terms(self._d, n)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[int]:
        """The work grows at least as the fourth power of the size."""
        last = _CHEAP_SIZES.get(self._d, self._d + 10) * min(share, 1) ** (1 / 4)
        return self.terms(refinement, min(n, int(last)))

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        self._require_quicker(n)
        from permheap.engines.stacks.counting import terms_in_one_run

        return lambda: terms_in_one_run(self._d, n)[n]

    def counting_cites(self, refinement: Refinement) -> Sequence[Condition]:
        return (_STACKS,)
