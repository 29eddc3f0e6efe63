"""A closed set of weightings and moves, and its system of equations."""

from collections.abc import Iterator
from functools import cached_property
from math import inf

from permheap.engines.base import Solution
from permheap.engines.templates.atlas import Atlas
from permheap.engines.templates.closing import Bounds, Choice, terms_of
from permheap.engines.templates.describing import describe, name
from permheap.engines.templates.weights import CATALYST, Weighting
from permheap.results.proof import Specification, Step
from permheap.series.rules import A, Expression, Rule
from permheap.series.systems import writing
from permheap.series.systems.expansion import Expansion
from permheap.series.systems.solving import Solved
from permheap.verify.shared.equations import Equation, Term, Use, collected


class Closed:
    """The weightings are the unknowns, in order. The first counts the nonempty members."""

    def __init__(self, atlas: Atlas, bounds: Bounds, choices: dict[Weighting, Choice]) -> None:
        self.atlas, self.choices = atlas, choices
        self.numbers = {weighting: number for number, weighting in enumerate(choices)}
        self.system = [self._equation(weighting, bounds) for weighting in choices]
        #: The most catalysts in one weighting.
        self.catalysts = max(equation.catalysts for equation in self.system)
        #: Whether every move is a bijection, so that members can be drawn.
        self.bijective = atlas.completer is not None

    def _equation(self, weighting: Weighting, bounds: Bounds) -> Equation:
        terms = terms_of(self.atlas, weighting, self.choices[weighting], bounds)
        assert terms is not None
        numbered = [
            Term(
                term.factor,
                term.power,
                tuple(sorted(Use(self.numbers[use.unknown], use.points) for use in term.uses)),
                term.shifts,
                term.poles,
            )
            for term in terms
        ]
        catalysts = weighting.weights.count(CATALYST)
        return Equation(
            catalysts if self.atlas.completer else min(catalysts, 1), tuple(collected(numbered))
        )

    @cached_property
    def described(self) -> Specification:
        """The templates, moves and equations, for a person to follow."""
        steps = describe(self.atlas, self.choices, self.system)
        return Specification(self.catalysts, len(self.system), steps)

    def solution(self, solved: Solved) -> Solution:
        """Return the proof of a series, given the solution of the system."""
        last = Step(
            writing.how_proved(solved), Rule(A, 1 + Expression(name(0))), (("A", solved.series),)
        )
        return Solution(solved.series, (*self.described.steps, last))

    def terms(self, n: int, work: float = inf) -> Iterator[int]:
        """Count each size 0..n, or as many as take so much work."""
        return Expansion(self.system, horizon=n).counts(n, work)
