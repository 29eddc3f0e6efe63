"""The theorems of Denoncourt and Jones [DJ10], chained into a derivation."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from permheap.engines import forms
from permheap.engines.base import Declined, Engine, Solution
from permheap.perms.families import Family
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.results.proof import Step
from permheap.runtime.errors import NotApplicableError
from permheap.series import rules
from permheap.verify.shared.conditions import Condition, of_family

if TYPE_CHECKING:
    from permheap.series.closed import ClosedForm

_THEOREMS = Condition(
    "Denoncourt and Jones (2010), sections 2 and 3", "the series of heap classes", True
)


class Theorems(Engine):
    """Heap classes in FC, and in FB and MC where the transform theorem holds."""

    name = "theorems"
    symmetries = ("identity", "reverse")  # the others turn one of these two over

    def _transfer_matrix(self, heaps: Sequence[OneLine]) -> "tuple[ClosedForm, int]":
        from permheap.series.closed import ClosedForm

        found = self.consult(Subject(Family.FC.basis, tuple(heaps)))
        assert isinstance(found.series, ClosedForm) and found.states is not None
        return found.series.tail(), found.states

    def prove(self, refinement: Refinement) -> Solution:
        family, heaps, first_steps, _ = forms.heap_class(self.subject)
        from permheap.engines.theorems.chain import derive, reduces
        from permheap.series.closed import X

        if not self.asked and not reduces(family, heaps):
            raise Declined("the heap patterns do not meet the hypotheses, or do not reduce")
        try:
            by_rank, steps = derive(family, heaps, self._transfer_matrix)
        except NotApplicableError as fault:
            raise Declined(str(fault)) from None
        series, name = 1 + X * by_rank, rules.Expression(steps[-1].results[0][0])
        rule = rules.Rule(rules.A, 1 + rules.X * name)
        last = Step("By size, with the empty permutation:", rule, (("A", series),), to_size=True)
        cites = *of_family(family), _THEOREMS
        return Solution(series, (*first_steps, *steps, last), cites, checkable=True)
