"""A specification, whichever search found it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

from permheap.engines.base import Solution, sums_by_derivatives
from permheap.engines.templates.words import name
from permheap.perms.statistics import Sums, sums_of
from permheap.results.proof import Specification, Step
from permheap.results.prose import Prose
from permheap.series.rules import A, Expression, Rule
from permheap.series.systems import counting, marks, tables, writing
from permheap.series.systems.residues.program import Program
from permheap.verify.shared.equations import NO_HINGE, System
from permheap.verify.shared.evidence import Route

if TYPE_CHECKING:
    from permheap.series.systems.solved import Solved


class Closed(ABC):
    """The first unknown of its ``system`` counts the nonempty members."""

    system: System

    @abstractmethod
    def steps(self) -> tuple[Step, ...]:
        """Return the tilings, cases and equations, for a person to follow."""

    @abstractmethod
    def route(self) -> Route:
        """Return them as the checker reads them."""

    @cached_property
    def catalysts(self) -> int:
        """The most catalysts in one weighting."""
        return max(equation.catalysts for equation in self.system)

    @cached_property
    def has_hinges(self) -> bool:
        """Whether some equation is a hinge."""
        return any(term.hinge != NO_HINGE for equation in self.system for term in equation.terms)

    @cached_property
    def has_marks(self) -> bool:
        """Whether its terms have the variable of a statistic."""
        return bool(marks.statistics_in(self.system))

    @cached_property
    def statistics(self) -> int:
        """How many statistics it counts by: with marks, or with the first unknown's catalyst."""
        return marks.statistics_in(self.system) + self.system[0].catalysts

    @cached_property
    def described(self) -> Specification:
        """The specification, as a result."""
        return Specification(self.catalysts, len(self.system), self.steps())

    @cached_property
    def _program(self) -> Program:
        return Program(self.system)

    @property
    def cost(self) -> int:
        """The steps that a short count takes."""
        return counting.trial_steps(self._program)

    def solution(self, solved: "Solved") -> Solution:
        """Return the proof of a series, given the solution of the system."""
        text = Prose(writing.conclusion(solved))
        last = Step(text, Rule(A, 1 + Expression(name(0))), (("A", solved.series),))
        return Solution(solved.series, (*self.described.steps, last))

    def solutions_of_sums(self, solved: "Solved") -> list[Solution]:
        """Return the proofs of the series of 1, X and X^2, given the solution for the moments."""
        if not self.has_marks:
            return sums_by_derivatives(self.solution(solved))
        _, first, pairs = (solved.values[i] for i in marks.first_of_each_copy(self.system))
        text = (
            "Put $q = 1 + z$. The coefficients of 1, $z$ and $z^2$ in these equations are a system "
            "without $q$, which sums 1, $X$ and $X(X - 1)/2$ over the members. "
            f"{writing.how_proved(solved)}"
        )
        steps = *self.described.steps, Step(Prose(text))
        every = solved.series, solved.series_of(first), solved.series_of(first + pairs + pairs)
        return [Solution(series, steps) for series in every]

    def counts(self, n: int, work: float = inf) -> Iterator[Any]:
        """Return the terms or rows of each size 0..n, or as many as take so much work."""
        if self.statistics:
            return tables.rows(self.system, n, work)
        return counting.counts(self._program, n, work)

    def sums(self, n: int, work: float = inf) -> Iterator[Sums]:
        """Return the sums of the powers of its statistic, in the same way."""
        if not self.has_marks:
            return map(sums_of, self.counts(n, work))
        return tables.sums(self.system, n, work)
