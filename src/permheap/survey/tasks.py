"""The work for one class. Tasks and outcomes are plain data, so they cross any process boundary."""

from typing import Any, NamedTuple

import permheap
from permheap.classes.counting import ALWAYS_KEPT, collected
from permheap.perms.refinement import WHOLE, Refinement, frozen
from permheap.perms.subject import Subject
from permheap.planning.engines import warm_up
from permheap.planning.planner import Planner
from permheap.planning.solving import SHOWN_TERMS, Solving
from permheap.render.facts import title
from permheap.results.survey import Record
from permheap.runtime.budget import limits, salvaging, time_left, winding_up
from permheap.runtime.errors import LimitError
from permheap.survey.records import record_of, series_of

DONE, LIMIT, CRASHED = "done", "limit", "crashed"
_MOST_KEPT = 1000  # terms of a class that failed; more could be what filled the memory


class Task(NamedTuple):
    """Count one class to size n, and with ``gf`` find its series, within limits of its own.

    With ``warm`` the kernel is loaded first, so that no class is charged for it.
    """

    subject: Subject
    n: int
    gf: bool
    time: float | None
    memory: int | None
    warm: bool = False
    refinement: Refinement = WHOLE

    @property
    def key(self) -> str:
        """The class, as the reader takes it, with what is counted in it."""
        return title(self.subject, self.refinement)


class Outcome(NamedTuple):
    """What became of a task. ``series`` is None unless one was sought.

    With a statistic, each term is a row. ``cites`` is for the terms alone; a series has its own.
    """

    state: str
    terms: tuple[Any, ...] = ()
    series: Record | None = None
    detail: str = ""
    cites: tuple[str, ...] = ()

    @property
    def series_cites(self) -> tuple[str, ...]:
        """What the series rests on. A record from an earlier release does not say."""
        return tuple(self.series.get("cites", ())) if self.series else ()


def _solve(task: Task) -> Outcome:
    """The terms come before a long search. Once they are known, a limit only ends the search."""
    if not task.gf:
        planner = Planner(task.subject.up_to(max(task.n, ALWAYS_KEPT)))
        counts = planner.counts(task.refinement, task.n)
        return Outcome(DONE, frozen(collected(counts.values)), cites=counts.cites)
    solving = Solving(Planner(task.subject), task.refinement, task.n, as_far_as_is_cheap=True)
    try:
        with salvaging(solving.salvaged):
            solving.run(task.time, max(task.n, SHOWN_TERMS))
            answer = solving.known()
            return Outcome(DONE, answer.terms, record_of(answer, task.time))
    except LimitError as stop:
        known: Any = stop.partial
        if len(known.terms) <= task.n:
            raise
        was_memory = time_left() > 0
    with winding_up():
        record = record_of(known, task.time)
    # With more memory it may get further, so it counts as not yet tried.
    return Outcome(DONE, known.terms, record | {"release": None} if was_memory else record)


def perform(task: Task) -> Outcome:
    """Run a task on one thread. A limit is an outcome, not an error."""
    if task.warm:
        warm_up(task.refinement, task.gf and not task.subject.heaps)
    try:
        with limits(task.time, task.memory, threads=1):
            return _solve(task)
    except LimitError as stop:
        known: Any = getattr(stop.partial, "terms", stop.partial) or ()
        return Outcome(LIMIT, frozen(known[:_MOST_KEPT]), None, str(stop))
    except MemoryError:
        return Outcome(LIMIT, detail="out of memory")


def _may_be_improved(record: Record, task: Task) -> bool:
    """Say whether a class without a proof was last tried by another release, or for less long."""
    if record["status"] == "proved":
        return False
    longer = (task.time or 0) > (record.get("search") or 0)
    return longer or record.get("release") != permheap.__version__


def reuse(outcome: Outcome, task: Task) -> Outcome | None:
    """Return what an earlier outcome says of a task, if that is all the task asks for."""
    record = outcome.series if task.gf else None
    if task.gf and (record is None or _may_be_improved(record, task)):
        return None
    if len(outcome.terms) > task.n:
        return outcome._replace(series=record)
    proved = outcome.series and outcome.series["status"] == "proved"
    if proved and (series := series_of(outcome.series)):
        return Outcome(DONE, frozen(series.up_to(task.n)), record, cites=outcome.series_cites)
    return None
