"""The searches for a specification, and the solvers of those found, taking turns by work.

Required colours go first, as they close a small class before a kernel could be loaded. Optional
colours then get nearly all the work. Each time they close, they start again with a catalyst less.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from permheap.engines.templates.closed import Closed
from permheap.engines.templates.optional.moves import MOST_ENTRIES
from permheap.engines.templates.required.lines import required_lines
from permheap.perms.oneline import OneLine
from permheap.runtime.work import SECOND, OutOfWork, allowance, whole_step
from permheap.series.systems.solved import Solved
from permheap.series.systems.solving import Solver
from permheap.verify.shared.equations import MOST_CATALYSTS

if TYPE_CHECKING:
    from permheap.engines.templates.optional.atlas import Atlas
    from permheap.engines.templates.optional.lines import Lines
    from permheap.engines.templates.required.lines import Line

_HEAD_START = SECOND / 8  # of work, for required colours and their solver
_FOR_OTHERS = SECOND / 2  # of work, to find one that counts faster
#: By the catalysts of a specification: the shares of its solver, and of the search for fewer.
_SOLVING, _FEWER = (8, 8, 2, 0.5, 0.25), (0, 1, 2, 4, 4)
_FIRST_SEARCH, _WITHOUT_HINGES = 4, 2  # their shares


@dataclass(eq=False)
class _Task:
    """The task that is furthest behind goes next. ``share`` is how fast it may spend."""

    job: "Line | Lines | Solver"
    share: float
    behind: float = 0
    closed: Closed | None = None  # for a solver


class Search:
    """``proved`` holds the first specification that was solved, with its solution."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        self._basis = basis
        self._is_early = max(map(len, basis)) <= MOST_ENTRIES
        lines = required_lines(basis)
        self._tasks = [_Task(*line) for line in (lines[:1] if self._is_early else lines)]
        self._atlas: Atlas | None = None
        self._spent = 0.0
        self._allowed = MOST_CATALYSTS  # in the search for fewer
        self._found: list[Closed] = []
        self._simplest: Closed | None = None
        self.proved: tuple[Closed, Solved] | None = None

    @property
    def ended(self) -> bool:
        """Whether nothing is left to try."""
        return not self._tasks and not self._is_early

    def _optional_lines(self, catalysts: int, hinges: bool = True) -> "Lines":
        """Return a new search with optional colours, on the templates that are known."""
        from permheap.engines.templates.optional.atlas import Atlas, best_rules
        from permheap.engines.templates.optional.lines import Lines

        self._atlas = self._atlas or Atlas(self._basis, best_rules())
        return Lines(self._atlas, catalysts, hinges)

    def _add(self, job: "Lines | Solver", share: float, closed: Closed | None = None) -> None:
        behind = min((task.behind for task in self._tasks), default=0)
        self._tasks.append(_Task(job, share, behind, closed))

    def _take(self, closed: Closed) -> None:
        """Solve a specification, in place of those with more catalysts."""
        if all(closed.system != other.system for other in self._found):
            self._tasks = [
                t for t in self._tasks if not t.closed or t.closed.catalysts <= closed.catalysts
            ]
            self._add(Solver(closed.system), _SOLVING[closed.catalysts], closed)
        self._found.append(closed)
        self._simplest = min(self._found, key=lambda each: (each.catalysts, len(each.system)))

    def _end_head_start(self) -> None:
        lines = self._optional_lines(MOST_CATALYSTS)
        self._tasks, self._is_early = [task for task in self._tasks if task.closed], False
        self._add(lines, _FIRST_SEARCH)

    def _after_solving(self, task: _Task, solver: Solver, closed: Closed) -> None:
        self._tasks.remove(task)
        if solver.solved:
            self.proved, self._tasks, self._is_early = (closed, solver.solved), [], False
            self._atlas = None
        elif closed.has_hinges:
            self._add(self._optional_lines(closed.catalysts, hinges=False), _WITHOUT_HINGES)

    def _after_closing(self, task: _Task, closed: Closed) -> None:
        self._take(closed)
        if self._atlas is None:  # more colours may give a system that is easier to solve
            task.share /= 4
            return
        self._tasks.remove(task)
        if 0 < closed.catalysts <= self._allowed:
            self._allowed = closed.catalysts - 1
            self._add(self._optional_lines(self._allowed), _FEWER[closed.catalysts])

    @property
    def best(self) -> Closed | None:
        """The specification that was solved, or else the simplest."""
        return self.proved[0] if self.proved else self._simplest

    def quickest(self) -> Closed:
        """Return a specification for a long count. A hinge or a product can cost a factor n."""
        assert self._simplest is not None
        found = [closed for closed in self._found if closed.catalysts == self._simplest.catalysts]
        if self._atlas:
            lines = self._optional_lines(self._simplest.catalysts, hinges=False)
            with suppress(OutOfWork), allowance(_FOR_OTHERS):
                while not lines.ended:
                    found += filter(None, [lines.step()])
        return min(found, key=lambda closed: closed.cost)

    def step(self) -> None:
        """Do a little of the work."""
        if self._is_early and (self._spent > _HEAD_START or not self._tasks):
            with whole_step():
                self._end_head_start()
        task = min(self._tasks, key=lambda task: task.behind)
        with whole_step() as work:
            outcome = task.job.step()
        self._spent += work.spent
        task.behind += (work.spent + 1) / task.share
        if isinstance(task.job, Solver):
            if outcome and task.closed:
                self._after_solving(task, task.job, task.closed)
        elif isinstance(outcome, Closed):
            self._after_closing(task, outcome)
        elif task.job.ended:
            self._tasks.remove(task)
