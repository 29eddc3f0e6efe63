"""Every one-line subclass of FC, FB and MC, by reading its trees. See docs/proofs.md."""

import random
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from permheap.engines import forms
from permheap.engines.base import Declined, Engine, Evidence, Sampler, Solution
from permheap.perms.families import Family, family_of
from permheap.perms.oneline import SYMMETRIES, OneLine
from permheap.perms.ranking import draw_indices
from permheap.perms.refinement import Refinement
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.runtime.work import spend
from permheap.verify.shared.conditions import of_family

if TYPE_CHECKING:
    from permheap.engines.spine.graph import SpineGraph


class Spine(Engine):
    """The series is rational if the basis has a 321-avoider, and else has sqrt(1 - 4x)."""

    name = "spine"
    symmetries = tuple(SYMMETRIES)  # a class and its images can differ tenfold in states

    def _family_and_patterns(self) -> tuple[Family, list[OneLine]]:
        basis = forms.one_line(self.subject).basis
        if not (family := family_of(basis)):
            raise Declined(forms.OUTSIDE_THE_FAMILIES)
        return family, [pattern for pattern in basis if family.holds(pattern)]

    @cached_property
    def _graph(self) -> "SpineGraph":
        family, patterns = self._family_and_patterns()
        spend(0)  # with no allowance, load nothing
        from permheap.engines.spine.graph import SpineGraph

        return SpineGraph(family, patterns)

    def prove(self, refinement: Refinement) -> Solution:
        graph = self._graph
        graph.close()
        series = graph.series()
        avoiding = f" that avoid {forms.named(graph.patterns)}" if graph.patterns else ""
        text = (
            f"The {graph.family.long_name} permutations{avoiding} are read as plane trees, in "
            "which a child is inverted with its parent. A state is the forests that are still to "
            "be read, with the partial occurrences of the basis that they could complete. Shallow "
            f"subtrees are read first, and so only {len(graph.states):,} states can be reached."
        )
        if graph.rational:
            last = (
                "Each member is one walk, so the transfer-matrix method gives the series by size."
            )
        else:
            last = (
                "Every pattern holds a 321, so deep parts of a tree are free. With $x = z(1 - z)$ "
                "they are loops, and the transfer-matrix method gives a rational function of $z$."
            )
        steps = Step(text), Step(Prose(last), None, (("A", series),))
        first_steps = forms.one_line(self.subject).steps
        return Solution(series, first_steps + steps, of_family(graph.family))

    def evidence(self, refinement: Refinement) -> Evidence:
        if not self._graph.rational:
            raise Declined("the checker does not read a spine graph with signs")
        self._graph.close()
        from permheap.engines.spine.evidence import evidence

        return Evidence(forms.one_line(self.subject).links, evidence(self._graph))

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        if not any(map(Family.FC.holds, self._family_and_patterns()[1])):
            raise Declined("the graph has signs, so its walks are not the members")
        self._graph.close()
        from permheap.engines.spine.members import Walks

        def samples(n: int, count: int, rng: random.Random) -> Iterator[OneLine]:
            walks = Walks(self._graph, n)
            return map(walks.unrank, draw_indices(walks.count, n, count, rng))

        return samples
