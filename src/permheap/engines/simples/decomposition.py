"""A class's simple members, the equations that they give, and the solution."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import TopologicalSorter

from permheap.engines import forms
from permheap.engines.base import Declined, Evidence, Solution
from permheap.perms.oneline import OneLine, size_then_lex
from permheap.perms.simple import Simples
from permheap.results.proof import Specification, Step
from permheap.results.prose import Prose
from permheap.runtime.work import spend, whole_step
from permheap.series.rules import A, Expression, Rule
from permheap.series.stating import stated_system
from permheap.series.systems import writing
from permheap.series.systems.elimination import Elimination
from permheap.series.systems.expansion import Expansion
from permheap.series.systems.solved import Solved
from permheap.verify.shared.conditions import DECOMPOSITION, EXTENSIONS
from permheap.verify.shared.evidence import Link, SimplesRoute
from permheap.verify.shared.faults import Invalid
from permheap.verify.shared.inflations import KINDS, Subclasses

_LETTERS = "FIJS"  # for the kinds of unknown
_MEANING = (
    "Each permutation of size 2 or more is, in just one way, a direct sum whose first block is "
    "sum-indecomposable, a skew sum whose first block is skew-indecomposable, or an inflation of "
    "a simple permutation of size 4 or more (Albert and Atkinson). It avoids a basis just if its "
    "blocks lie in certain subclasses; where they can do so in several ways, those are added up by "
    "inclusion and exclusion. A product has one factor for each block."
)
_COUNTED = (
    "the nonempty members of {}: the sums, the skew sums and the rest",
    "the sum-indecomposable members of {}: the skew sums and the rest",
    "the skew-indecomposable members of {}: the sums and the rest",
    "the rest of {}: one entry, and the inflations of the simple members",
)


def _name(unknown: int) -> str:
    number, kind = divmod(unknown, len(KINDS))
    return f"{_LETTERS[kind]}_{number}"


class Decomposition:
    """Each part may run out of work, and goes on from there when it is asked for again."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        self._basis, self._simples = basis, Simples(basis)

    @cached_property
    def _subclasses(self) -> Subclasses:
        return Subclasses(self._basis, self._simples.all(), spend)

    @cached_property
    def specification(self) -> Specification:
        """The equations, for a person to follow."""
        system, simples = self._subclasses.system(), self._simples.all()
        listed = forms.named(simples) or "none"
        steps = [Step(f"{_MEANING} Simple members of size 4 or more: {listed}.")]
        for unknown in range(len(system)):
            basis = sorted(self._subclasses.bases[unknown // len(KINDS)], key=size_then_lex)
            counted = _COUNTED[unknown % len(KINDS)].format(f"Av({forms.named(basis)})")
            text = Prose(f"${_name(unknown)}$ counts {counted}.")
            steps.append(Step(text, writing.equation(system, unknown, _name)))
        return Specification(0, len(system), tuple(steps))

    @cached_property
    def _elimination(self) -> Elimination:
        system, size = self._subclasses.system(), len(KINDS)
        order = TopologicalSorter[int]({0: []})
        for unknown, equation in enumerate(system):
            used = {use.unknown // size for term in equation.terms for use in term.uses}
            order.add(unknown // size, *sorted(used - {unknown // size}))
        return Elimination(system, [range(size * k, size * (k + 1)) for k in order.static_order()])

    @cached_property
    def _solved(self) -> Solved:
        elimination, solved = self._elimination, None
        try:
            while solved is None:
                with whole_step():
                    solved = elimination.step()
        except Invalid as why:
            raise Declined(f"its equations were not solved: {why}") from None
        return solved

    def evidence(self, links: Sequence[Link], solved: bool) -> Evidence:
        """Return the simples and the subclasses, with the solution or else the equations."""
        solution = self._solved.stated() if solved else None
        route: SimplesRoute = {
            "route": "simples",
            "simples": self._simples.all(),
            "subclasses": [sorted(basis) for basis in self._subclasses.bases],
        }
        system = None if solved else stated_system(self._subclasses.system())
        return Evidence(links, route, solution, system)

    def solution(self) -> Solution:
        """Return the series, with the steps that prove it."""
        solved = self._solved
        last = Step(
            Prose(writing.conclusion(solved)),
            Rule(A, 1 + Expression(_name(0))),
            (("A", solved.series),),
        )
        return Solution(
            solved.series, (*self.specification.steps, last), (DECOMPOSITION, EXTENSIONS)
        )

    def terms(self, n: int) -> Iterator[int]:
        """Count each size 0..n from the equations alone."""
        return Expansion(self._subclasses.system()).counts(n)
