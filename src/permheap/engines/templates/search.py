"""Several searches for a specification, and the solvers of those found, taking turns by work."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from permheap.engines.templates.atlas import Atlas
from permheap.engines.templates.closing import Bounds, Closing
from permheap.engines.templates.patterns import AXES
from permheap.engines.templates.specification import Closed
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import report
from permheap.runtime.work import SECOND, whole_step
from permheap.series.systems.solving import Solved, Solver
from permheap.verify.shared.equations import has_one_solution

_COLOURS = range(2, 10)  # the caps that are tried, in turn
#: Required colours close most classes, and soon. Past this much work their lines slow down.
_EARLY, _SLOWING = 60 * SECOND, 5


def _growing(catalysts: Sequence[int], axes: tuple[int, ...]) -> Iterator[Bounds]:
    return (Bounds(cap, count, axes) for cap in _COLOURS for count in catalysts if count <= cap)


class _Line:
    """Searches within wider and wider bounds."""

    def __init__(self, atlas: Atlas, bounds: Iterator[Bounds]) -> None:
        self._atlas, self._bounds = atlas, bounds
        self.closing: Closing | None = None
        self._widen()

    def _widen(self) -> None:
        bounds = next(self._bounds, None)
        self.closing = Closing(self._atlas, bounds) if bounds else None

    def step(self) -> Closed | None:
        assert self.closing is not None
        if not self.closing.step():
            return None
        choices = self.closing.choices()
        found = Closed(self._atlas, self.closing.bounds, choices) if choices else None
        self._widen()
        return found if found and has_one_solution(found.system) else None


@dataclass(eq=False)
class _Task:
    """The task that is furthest behind goes next. ``share`` is how fast it may spend."""

    job: _Line | Solver
    share: float
    behind: float = 0
    closed: Closed | None = None


class Search:
    """``found`` holds the specifications so far, and ``proved`` the first that was solved."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        required, optional = Atlas(basis, required=True), Atlas(basis, required=False)
        self._tasks = [
            _Task(_Line(required, _growing((0, 1), AXES)), 3),
            _Task(_Line(required, _growing((2, 3), AXES)), 1),
            *(_Task(_Line(optional, _growing((1,), (axis,))), 1) for axis in AXES),
        ]
        self._atlases, self._slowing, self._spent = (required, optional), self._tasks[:2], 0.0
        self.found: list[Closed] = []
        self.proved: tuple[Closed, Solved] | None = None

    @property
    def ended(self) -> bool:
        """Whether nothing is left to try."""
        return not self._tasks

    @property
    def solving(self) -> bool:
        """Whether some specification is being solved."""
        return any(task.closed for task in self._tasks)

    def _take(self, closed: Closed, finder: _Task) -> None:
        known = any(closed.system == other.system for other in self.found)
        self.found.append(closed)
        if closed.catalysts > 1:
            self._tasks.remove(finder)  # more colours would not give it a closed form
        elif not known and not self.proved:
            finder.share /= 4
            self._tasks.append(_Task(Solver(closed.system), 24, finder.behind, closed))

    def step(self) -> None:
        """Do a little of the work."""
        task = min(self._tasks, key=lambda task: task.behind)
        with whole_step() as work:
            outcome = task.job.step()
        self._spent += work.spent
        late = self._spent > _EARLY and task in self._slowing
        task.behind += (work.spent + 1) / task.share * (_SLOWING if late else 1)
        if isinstance(task.job, Solver):
            if outcome:
                self._tasks.remove(task)
            if task.closed and task.job.solved:
                self.proved = task.closed, task.job.solved
                self._tasks = [other for other in self._tasks if not other.closed]
            return
        if isinstance(outcome, Closed):
            self._take(outcome, task)
        if task.job.closing is None and task in self._tasks:
            self._tasks.remove(task)
        met = sum(len(atlas.templates) for atlas in self._atlases)
        report(f"looking for a specification: {met:,} templates")
