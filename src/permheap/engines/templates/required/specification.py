"""A closed set of weightings and moves, and its system of equations."""

from collections.abc import Iterable

from permheap.engines.templates.closed import Closed
from permheap.engines.templates.required.atlas import Atlas, Case
from permheap.engines.templates.required.closing import Bounds, Choice, terms_of
from permheap.engines.templates.required.describing import Description
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas
from permheap.engines.templates.required.weights import CATALYST, Terms, Weighting, placing_terms
from permheap.results.proof import Step
from permheap.runtime.work import allowance
from permheap.verify.shared.equations import MOST_CATALYSTS, Equation, Term, Use, collected
from permheap.verify.shared.evidence import Route


class RequiredClosed(Closed):
    """The weightings are the unknowns, in order. The first counts the nonempty members."""

    def __init__(self, atlas: Atlas, bounds: Bounds, choices: dict[Weighting, Choice]) -> None:
        self.atlas, self.choices = atlas, choices
        self.numbers = {weighting: number for number, weighting in enumerate(choices)}
        self.system = [self._equation(weighting, bounds) for weighting in choices]

    def _numbered(self, uses: Iterable[Use[Weighting]]) -> tuple[Use[int], ...]:
        return tuple(sorted(Use(self.numbers[use.unknown], use.points) for use in uses))

    def _collected(self, terms: Terms | None) -> list[Term[int]]:
        assert terms is not None
        numbered = [
            Term(factor, power, self._numbered(uses), shifts, marks=marks)
            for factor, power, uses, shifts, *_, marks in terms
        ]
        return collected(numbered)

    def _equation(self, weighting: Weighting, bounds: Bounds) -> Equation:
        terms = terms_of(self.atlas, weighting, self.choices[weighting], bounds)
        return Equation(weighting.weights.count(CATALYST), tuple(self._collected(terms)))

    def _terms_of_case(self, weighting: Weighting, case: Case) -> list[Term[int]]:
        return self._collected(placing_terms(self.atlas, weighting, [case], MOST_CATALYSTS))

    def steps(self) -> tuple[Step, ...]:
        with allowance():  # this only writes down what was found
            return Description(self.atlas, self.choices, self.system, self._terms_of_case).steps()

    def route(self) -> Route:
        from permheap.engines.templates.required.evidence import Writer
        from permheap.engines.templates.required.mirrors.evidence import MirrorWriter

        kind = MirrorWriter if isinstance(self.atlas, MirrorAtlas) else Writer
        return kind(self.atlas).route(self.choices, self.system)
