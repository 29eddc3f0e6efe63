"""An automaton on paths for any heap patterns in FC, FB or MC. See docs/proofs.md."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from permheap.engines import forms
from permheap.engines.automaton.marks import MARKS
from permheap.engines.base import Declined, Engine, Evidence, Question, Sampler, Solution
from permheap.heaps import paths
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import Ranking, draw
from permheap.perms.refinement import JOINT, Refinement
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.runtime.work import spend
from permheap.verify.shared.conditions import Condition, of_family

if TYPE_CHECKING:
    from permheap.engines.automaton.machine import PathAutomaton

_FILTERS = "involutions", "connected"


class Automaton(Engine):
    """Every heap class in a family."""

    name = "automaton"
    symmetries = ("identity", "reverse")  # the others turn one of these two over
    order = "paths"
    carries = {
        Question.SERIES: (*MARKS, *_FILTERS),
        Question.EVIDENCE: (*MARKS, *_FILTERS),
        Question.COUNTS: (*MARKS, *_FILTERS, JOINT),
        Question.MEMBERS: _FILTERS,
    }
    _built: "PathAutomaton | None" = None

    def _machine(self, charge: Callable[[float], None] = lambda work: None) -> "PathAutomaton":
        """Return the automaton. If it has yet to be built, ``charge`` is told of that work."""
        if self._built is None:
            form = forms.heap_class(self.subject)
            from permheap.engines.automaton.machine import build

            self._built = build(form.family, form.heaps, charge)
        return self._built

    def _passing(self, refinement: Refinement) -> "PathAutomaton":
        return self._machine().restricted(refinement.involutions, refinement.connected)

    def prove(self, refinement: Refinement) -> Solution:
        machine, form = self._machine(), forms.heap_class(self.subject)
        from permheap.engines.automaton import counting

        text = (
            f"A {form.family.long_name} permutation is a lattice path with one step for each "
            "entry, whose heights follow the columns of its heap. A path is read from the "
            "left, keeping what is matched so far of each heap pattern. That is an automaton for "
            f"the members. With its like states merged, it has {len(machine)}."
        )
        if machine.top is not None:
            height = machine.heights[machine.top]
            text += (
                f" Above height {height} no match is pending, so the Catalan series counts each "
                "excursion up there."
            )
        steps, cites = (*form.steps, Step(text)), of_family(form.family)
        if not refinement.by:
            series = counting.series(self._passing(refinement))
            last = Step(
                "The transfer-matrix method gives the series by size.", None, (("A", series),)
            )
            return Solution(series, (*steps, last), cites, states=len(machine))
        if machine.top is not None and refinement.by == "inversions":
            raise Declined("heights are unbounded here, so the series is not algebraic")
        found = counting.bivariate_series(self._passing(refinement), str(refinement.by))
        text = (
            f"Weight each step by $q$ for each of the {refinement.by} that it adds. The "
            "transfer-matrix method gives the series by size."
        )
        last = Step(Prose(text), None, (("A", found),))
        return Solution(found, (*steps, last), cites)

    def evidence(self, refinement: Refinement) -> Evidence:
        form = forms.heap_class(self.subject)
        machine = self._machine(spend)  # another engine may have found the proof far more quickly
        moves = [{x: t for x, t in row if t < len(machine)} for row in machine.rows]
        return Evidence(
            form.links,
            {
                "route": "automaton",
                "family": form.family.value,
                "square": machine.square,
                "heights": machine.heights,
                "moves": moves,
            },
        )

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        machine = self._passing(refinement)
        from permheap.engines.automaton.counting import rows

        return rows(machine, refinement.statistics, n, refinement.up_to)

    def counting_cites(self, refinement: Refinement) -> Sequence[Condition]:
        return of_family(forms.heap_class(self.subject).family)

    def members(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        machine = self._passing(refinement)
        from permheap.engines.automaton.members import members

        return members(machine, n)

    def ranking(self, refinement: Refinement, n: int) -> Ranking[OneLine]:
        machine = self._passing(refinement)
        from permheap.engines.automaton.members import PathRanking

        return PathRanking(machine, n)

    def order_key(self, w: OneLine) -> list[int]:
        return list(map(paths.LETTERS.index, paths.encode(w)))

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        forms.heap_class(self.subject)
        return lambda n, count, rng: draw(self.ranking(refinement, n), n, count, rng)
