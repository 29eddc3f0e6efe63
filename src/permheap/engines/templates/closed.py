"""A specification, whichever search found it."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING

from permheap.engines.base import Solution
from permheap.engines.templates.words import name
from permheap.results.proof import Specification, Step
from permheap.series.rules import A, Expression, Rule
from permheap.series.systems import counting, writing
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
        """Return the templates, moves and equations, for a person to follow."""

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
        last = Step(
            writing.how_proved(solved), Rule(A, 1 + Expression(name(0))), (("A", solved.series),)
        )
        return Solution(solved.series, (*self.described.steps, last))

    def terms(self, n: int, work: float = inf) -> Iterator[int]:
        """Count each size 0..n, or as many as take so much work."""
        return counting.counts(self._program, n, work)
