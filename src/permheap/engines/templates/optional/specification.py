"""A closed set of weightings and choices, and its system of equations."""

from permheap.engines.templates.closed import Closed
from permheap.engines.templates.optional.closing import Closing
from permheap.engines.templates.optional.equations import right_side
from permheap.results.proof import Step
from permheap.verify.shared.equations import Equation
from permheap.verify.shared.evidence import Route


class OptionalClosed(Closed):
    """The weightings are the unknowns, in order. The first is the class, after a turn."""

    def __init__(self, closing: Closing) -> None:
        self.turn, self.choices = closing.start.turn, closing.choices()
        numbers = {weighting: number for number, weighting in enumerate(self.choices)}
        self.system = [
            Equation(max(weighting.weights), right_side(weighting, choice, numbers))
            for weighting, choice in self.choices.items()
        ]

    def steps(self) -> tuple[Step, ...]:
        from permheap.engines.templates.optional.describing import Description

        return Description(self.turn, self.choices, self.system).steps()

    def route(self) -> Route:
        from permheap.engines.templates.optional.evidence import evidence

        return evidence(self.turn, self.choices)
