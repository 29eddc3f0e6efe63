"""A closed set of weightings and moves, and its system of equations."""

from collections.abc import Iterable

from permheap.engines.templates.closed import Closed
from permheap.engines.templates.required.atlas import Atlas
from permheap.engines.templates.required.closing import Bounds, Choice, terms_of
from permheap.engines.templates.required.describing import describe
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas
from permheap.engines.templates.required.weights import CATALYST, Weighting
from permheap.results.proof import Step
from permheap.verify.shared.equations import Equation, Term, Use, collected
from permheap.verify.shared.evidence import Route


class RequiredClosed(Closed):
    """The weightings are the unknowns, in order. The first counts the nonempty members."""

    def __init__(self, atlas: Atlas, bounds: Bounds, choices: dict[Weighting, Choice]) -> None:
        self.atlas, self.choices = atlas, choices
        self.numbers = {weighting: number for number, weighting in enumerate(choices)}
        self.system = [self._equation(weighting, bounds) for weighting in choices]

    def _numbered(self, uses: Iterable[Use[Weighting]]) -> tuple[Use[int], ...]:
        return tuple(sorted(Use(self.numbers[use.unknown], use.points) for use in uses))

    def _equation(self, weighting: Weighting, bounds: Bounds) -> Equation:
        terms = terms_of(self.atlas, weighting, self.choices[weighting], bounds)
        assert terms is not None
        numbered = [
            Term(factor, power, self._numbered(uses), shifts, marks=marks)
            for factor, power, uses, shifts, *_, marks in terms
        ]
        return Equation(weighting.weights.count(CATALYST), tuple(collected(numbered)))

    def steps(self) -> tuple[Step, ...]:
        return describe(self.atlas, self.choices, self.system)

    def route(self) -> Route:
        from permheap.engines.templates.required.evidence import Writer
        from permheap.engines.templates.required.mirrors.evidence import MirrorWriter

        kind = MirrorWriter if isinstance(self.atlas, MirrorAtlas) else Writer
        return kind(self.atlas).route(self.choices, self.system)
