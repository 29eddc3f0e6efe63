"""The lines of search with required colours."""

from collections.abc import Sequence

from permheap.engines.templates.required.atlas import Atlas
from permheap.engines.templates.required.closing import START, Bounds, Closing
from permheap.engines.templates.required.marks import OF_THE_CLASS
from permheap.engines.templates.required.mirrors.atlas import MirrorAtlas
from permheap.engines.templates.required.specification import RequiredClosed
from permheap.engines.templates.required.weights import Weighting
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import WHOLE, Refinement
from permheap.runtime.budget import report
from permheap.runtime.work import whole_step
from permheap.verify.shared.equations import has_one_solution

_COLOURS = range(2, 10)  # the caps that are tried, in turn


class Line:
    """Searches within wider and wider bounds."""

    def __init__(self, atlas: Atlas, start: Weighting, catalysts: Sequence[int]) -> None:
        self._atlas, self._start = atlas, start
        self._bounds = (
            Bounds(cap, count) for cap in _COLOURS for count in catalysts if count <= cap
        )
        self._widen()

    def _widen(self) -> None:
        bounds = next(self._bounds, None)
        self._closing = Closing(self._atlas, bounds, self._start) if bounds else None

    @property
    def ended(self) -> bool:
        """Whether it has tried its last bounds."""
        return self._closing is None

    def step(self) -> RequiredClosed | None:
        """Do a little of the search."""
        report(f"looking for a specification: {len(self._atlas.templates):,} templates")
        if self._closing is None or not self._closing.step():
            return None
        choices = self._closing.choices()
        found = RequiredClosed(self._atlas, self._closing.bounds, choices) if choices else None
        self._widen()
        return found if found and has_one_solution(found.system) else None


def required_lines(
    basis: Sequence[OneLine], refinement: Refinement = WHOLE
) -> list[tuple[Line, float]]:
    """Return a line with at most one catalyst and a line with more, each with its share of work."""
    atlas = MirrorAtlas(basis) if refinement.involutions else Atlas(basis)
    start = START._replace(marks=tuple(OF_THE_CLASS[name] for name in refinement.statistics))
    return [(Line(atlas, start, (0, 1)), 3), (Line(atlas, start, (2, 3)), 1)]


class Sampling:
    """The search for a specification to draw members from. Nothing else that is asked sways it."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        self._shares = dict(required_lines(basis))
        self._behind = dict.fromkeys(self._shares, 0.0)
        self._found: RequiredClosed | None = None

    def run(self) -> RequiredClosed | None:
        """Return the first that is found."""
        while self._behind and not self._found:
            line = min(self._behind, key=self._behind.__getitem__)
            with whole_step() as work:
                self._found = line.step()
            self._behind[line] += (work.spent + 1) / self._shares[line]
            if line.ended:
                del self._behind[line]
        return self._found
