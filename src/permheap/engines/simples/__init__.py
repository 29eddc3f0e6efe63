"""Classes with finitely many simple permutations [AA05]. See docs/proofs.md."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from permheap.engines import forms
from permheap.engines.base import Declined, Engine, Evidence, Progress, Solution
from permheap.perms.refinement import Refinement
from permheap.results.proof import Specification
from permheap.runtime.work import spend
from permheap.verify.shared.conditions import DECOMPOSITION, EXTENSIONS, Condition

if TYPE_CHECKING:
    from permheap.engines.simples.decomposition import Decomposition


class Simples(Engine):
    """The series is algebraic. Whether the simples end is known only once they do."""

    name = "simples"
    certain = False
    _specification: Specification | None = None

    @cached_property
    def _decomposition(self) -> "Decomposition":
        basis = forms.with_members(self.subject)
        spend(0)  # with no allowance, load nothing
        from permheap.perms.simple import endless_chain

        if chain := endless_chain(basis):
            raise Declined(f"the class holds {chain[0]} of every length")
        from permheap.engines.simples.decomposition import Decomposition

        return Decomposition(basis)

    def prove(self, refinement: Refinement) -> Solution:
        first_steps = forms.one_line(self.subject).steps
        self._specification = self._decomposition.specification
        found = self._decomposition.solution()
        return found._replace(steps=first_steps + found.steps)

    def progress(self, refinement: Refinement) -> Progress:
        return Progress(specification=self._specification)

    def evidence(self, refinement: Refinement) -> Evidence:
        return self._decomposition.evidence(forms.one_line(self.subject).links, solved=True)

    def specification_evidence(self, refinement: Refinement) -> Evidence:
        return self._decomposition.evidence(forms.one_line(self.subject).links, solved=False)

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        if self._specification is None or refinement in self._solutions:
            return super().terms(refinement, n)
        return self._decomposition.terms(n)

    def counting_cites(self, refinement: Refinement) -> Sequence[Condition]:
        return DECOMPOSITION, EXTENSIONS
