"""The searches for a specification, and the solvers of those found, taking turns by work.

Required colours go first, so that a small class need not wait for a large kernel. Optional
colours then take over: one search with any catalysts, to have a specification soon, and one with at
most one, to have it solved. When one closes, a search for a catalyst less takes its place.

Optional colours carry one kind of record, at the price of a catalyst. There they join in later.
With any other statistic, and for involutions, required colours go on alone.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from permheap.engines.templates.closed import Closed
from permheap.engines.templates.optional.moves import MOST_ENTRIES
from permheap.engines.templates.required.lines import Line, required_lines
from permheap.engines.templates.required.marks import OF_THE_CLASS, Records
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import WHOLE, Refinement
from permheap.runtime.work import SECOND, OutOfWork, allowance, whole_step
from permheap.series.systems.marks import of_moments
from permheap.series.systems.solved import Solved
from permheap.series.systems.solving import Solver
from permheap.verify.shared.equations import MOST_CATALYSTS

if TYPE_CHECKING:
    from permheap.engines.templates.optional.atlas import Atlas
    from permheap.engines.templates.optional.lines import Lines

#: The work for required colours and their solver: without a statistic, and with a kind of record.
_HEAD_START = SECOND / 8, SECOND
_MOST_COLOURED = 100  # patterns, each of which has a colouring for each set of its records
_FOR_OTHERS = SECOND / 2  # to find a specification that counts faster
#: The shares of a search and of a solver, by their most catalysts.
_SEARCHING, _SOLVING = (1, 2, 2, 2, 5), (8, 8, 3, 0.5, 0.25)


def _record_of(refinement: Refinement) -> int | None:
    """If just one kind of record is counted, return the quadrant in which that has no entry."""
    mark = OF_THE_CLASS.get(str(refinement.by))
    return mark.quadrant if isinstance(mark, Records) else None


@dataclass(eq=False)
class _Task:
    """The task that is furthest behind goes next. ``share`` is how fast it may spend."""

    job: "Line | Lines | Solver"
    share: float
    catalysts: int = 0  # that a solver has, or that a search with optional colours allows
    behind: float = 0
    closed: Closed | None = None  # for a solver


class Search:
    """``proved`` holds the first specification that was solved, with its solution.

    That may be the solution ``for_moments``. With two statistics, nothing is solved.
    """

    def __init__(
        self, basis: Sequence[OneLine], refinement: Refinement = WHOLE, for_moments: bool = False
    ) -> None:
        self._basis, self._for_moments = basis, for_moments
        self._record = _record_of(refinement)
        self._least = int(self._record is not None)  # catalysts, with optional colours
        may_be_optional = refinement == WHOLE or (
            bool(self._least) and len(basis) <= _MOST_COLOURED
        )
        self._is_early = may_be_optional and max(map(len, basis)) <= MOST_ENTRIES
        lines = required_lines(basis, refinement)
        is_brief = self._is_early and not self._least
        self._tasks = [_Task(*line) for line in (lines[:1] if is_brief else lines)]
        self._atlas: Atlas | None = None
        self._spent = 0.0
        self._begun: set[tuple[int, bool]] = set()  # searches, by their catalysts and hinges
        self._found: list[Closed] = []
        self.proved: tuple[Closed, Solved] | None = None

    @property
    def ended(self) -> bool:
        """Whether nothing is left to try."""
        return not self._tasks and not self._is_early

    @property
    def best(self) -> Closed | None:
        """The specification that was solved, or else the simplest."""
        if self.proved:
            return self.proved[0]
        return min(self._found, key=lambda each: (each.catalysts, len(each.system)), default=None)

    def _optional_lines(self, catalysts: int, hinges: bool) -> "Lines":
        from permheap.engines.templates.optional.atlas import Atlas, best_rules
        from permheap.engines.templates.optional.lines import Lines

        self._atlas = self._atlas or Atlas(self._basis, best_rules(), self._record)
        return Lines(self._atlas, catalysts, hinges)

    def _add(self, task: _Task) -> None:
        task.behind = min((other.behind for other in self._tasks), default=0)
        self._tasks.append(task)

    def _begin(self, catalysts: int, hinges: bool = True) -> None:
        """Start a search with optional colours, unless that has been done."""
        if catalysts >= self._least and (catalysts, hinges) not in self._begun:
            lines = self._optional_lines(catalysts, hinges)
            self._add(_Task(lines, _SEARCHING[catalysts], catalysts))
            self._begun.add((catalysts, hinges))

    def _end_head_start(self) -> None:
        most = self.best.catalysts if self.best else MOST_CATALYSTS
        self._begin(min(most + self._least, MOST_CATALYSTS))
        self._begin(min(most, 1) + self._least)
        if not self._least:
            self._tasks = [task for task in self._tasks if not isinstance(task.job, Line)]
        self._is_early = False

    def _after_solving(self, task: _Task, solved: Solved | None) -> None:
        assert task.closed
        self._tasks.remove(task)
        if solved:
            self.proved, self._tasks, self._is_early = (task.closed, solved), [], False
            self._atlas = None
        elif task.closed.has_hinges:
            self._begin(task.catalysts, hinges=False)

    def _after_closing(self, task: _Task, closed: Closed) -> None:
        """Solve a specification, and drop all that has or allows more catalysts."""
        count = closed.catalysts
        self._tasks = [other for other in self._tasks if other.catalysts <= count]
        if all(closed.system != other.system for other in self._found):
            self._found.append(closed)
            is_copied = self._for_moments and closed.has_marks
            system = of_moments(closed.system) if is_copied else closed.system
            if closed.statistics < 2:
                self._add(_Task(Solver(system), _SOLVING[count], count, closed=closed))
        if isinstance(task.job, Line):  # more colours may give a system that is easier to solve
            task.share /= 4
        else:
            self._tasks = [t for t in self._tasks if t.closed or t.catalysts < count]
            self._begin(count - 1)

    def step(self) -> None:
        """Do a little of the work."""
        if self._is_early and (self._spent > _HEAD_START[self._least] or not self._tasks):
            with whole_step():
                self._end_head_start()
        task = min(self._tasks, key=lambda task: task.behind)
        with whole_step() as work:
            outcome = task.job.step()
        self._spent += work.spent
        task.behind += (work.spent + 1) / task.share
        if isinstance(task.job, Solver):
            if outcome:
                self._after_solving(task, task.job.solved)
        elif isinstance(outcome, Closed):
            self._after_closing(task, outcome)
        elif task.job.ended:
            self._tasks.remove(task)

    def quickest(self) -> Closed:
        """Return a specification for a long count. A hinge or a product can cost a factor n."""
        best = self.best
        assert best is not None
        found = [closed for closed in self._found if closed.catalysts == best.catalysts]
        if self._atlas:
            lines = self._optional_lines(best.catalysts, hinges=False)
            with suppress(OutOfWork), allowance(_FOR_OTHERS):
                while not lines.ended:
                    found += filter(None, [lines.step()])
        return min(found, key=lambda closed: closed.cost)
