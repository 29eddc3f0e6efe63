"""A whole survey: choose the classes, reuse what is stored, run the rest, and group."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack, closing
from functools import partial
from typing import Any

from permheap.classes.av import Av, whole_class
from permheap.perms.oneline import OneLine, has_full_support
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.planning.engines import warm_up
from permheap.results.survey import Failure, Survey
from permheap.runtime.bounds import MAX_TERMS, seconds, whole_number
from permheap.runtime.budget import limits, read_memory, salvaging, thread_count, ticking
from permheap.runtime.errors import InputError
from permheap.runtime.executors import Job, LocalPool, Workers, run_all
from permheap.survey import linking, questions
from permheap.survey.groups import Result, grouped
from permheap.survey.store import Store
from permheap.survey.tasks import CRASHED, DONE, Outcome, Task, perform

_MANY_CLASSES = 30  # from so many on, loading the kernel in each worker pays


def _workers(executor: Executor | None, scheduler: str | None, width: int) -> Workers:
    if executor:
        return Workers(executor, width)
    if scheduler is None:
        return LocalPool(width)
    from permheap.runtime.cluster import Cluster

    return Cluster(scheduler)


def _counted(
    by: str | Sequence[str] | None, up_to: int | None, where: Mapping[str, Any], gf: bool
) -> Refinement:
    refinement = Av().where(**where).refinement(by, up_to=up_to)
    if refinement.functions or refinement.predicates:
        raise InputError("a survey takes statistics and filters by name, and no function")
    if gf and (len(refinement.statistics) > 1 or up_to is not None):
        raise InputError("a series marks all the values of one statistic")
    return refinement


def run_survey(
    n: int,
    *,
    sizes: questions.Sizes | None = None,
    classes: Iterable[object] | None = None,
    heaps: bool = False,
    within: object = (),
    patterns_in: object = (),
    connected: bool = False,
    by: str | Sequence[str] | None = None,
    up_to: int | None = None,
    where: Mapping[str, Any] | None = None,
    gf: bool = False,
    store: str | os.PathLike[str] | None = None,
    retry: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    time: float | None = None,
    memory: int | str | None = None,
    each: Callable[[Subject, tuple[Any, ...]], None] | None = None,
) -> Survey:
    """Wilf-classify all bases with the given pattern ``sizes``, or the given ``classes``.

    With ``heaps`` the patterns are heap patterns. Each class is cut down to ``within``.
    ``patterns_in`` and ``connected`` narrow the patterns that ``sizes`` ranges over. ``time``
    and ``memory`` are for each class. The work runs on ``workers`` local processes, unless a
    Dask ``scheduler`` or any ``executor`` is given. ``each`` is called with every class and its
    terms, as soon as they are known. A ``limits`` block bounds the whole.

    ``where`` has filters, as the arguments of ``Av.where``. With ``by`` and ``up_to``, as in
    ``Av.rows``, classes are compared by their rows.

    >>> [len(group.classes) for group in run_survey(7, sizes=[4], workers=1).groups]
    [2, 4, 1]
    >>> len(run_survey(6, sizes=[3], by="descents", workers=1).groups)
    3
    """
    n = whole_number(n, "n", MAX_TERMS)
    ambient, source = whole_class(within), whole_class(patterns_in)
    refinement = _counted(by, up_to, where or {}, gf)
    if (sizes is None) == (classes is None):
        raise InputError("a survey needs either pattern sizes or a list of classes")
    if sizes is None and (connected or source != Av()):
        raise InputError("only the patterns of a survey by sizes can be narrowed")
    time = None if time is None else seconds(time, "the time limit")
    with limits(time, threads=workers):  # checks both
        width = thread_count()

    def keep(pattern: OneLine) -> bool:
        return (not connected or has_full_support(pattern)) and (
            not patterns_in or pattern in source
        )

    most = None if memory is None else read_memory(memory)
    if sizes is None:
        subjects = list(questions.of_classes(classes or (), ambient, heaps, refinement))
    else:
        subjects = list(questions.of_sizes(sizes, ambient, heaps, keep, source, refinement))
    wholes = [Av(ambient, subject).reading.image("identity") for subject in ticking(subjects)]
    joins = linking.joined(wholes, refinement)
    outcomes: dict[int, Outcome] = {}
    reused = 0

    def summary() -> Survey:
        known = sorted(linking.shared(outcomes, joins).items())
        done = [Result(subjects[i], o, joins[i]) for i, o in known if o.state == DONE]
        groups = grouped(done, n, gf)
        failed = (
            Failure(subjects[i], o.state, o.detail, o.terms) for i, o in known if o.state != DONE
        )
        return Survey(
            ambient.reading, heaps, n, len(subjects), groups, tuple(failed), reused, refinement
        )

    def note(index: int, outcome: Outcome) -> None:
        outcomes[index] = outcome
        if each:
            each(subjects[index], outcome.terms[: n + 1])

    with salvaging(summary), ExitStack() as stack:
        kept = None if store is None else stack.enter_context(closing(Store(store)))
        pool = stack.enter_context(closing(_workers(executor, scheduler, width)))
        pool.check()
        warm = (n > 10 or gf) if time else (n > 7 and len(subjects) >= _MANY_CLASSES and not heaps)

        def not_stored(tasks: list[tuple[int, Task]], retry: bool) -> list[tuple[int, Task]]:
            nonlocal reused
            left = []
            for index, task in ticking(tasks):
                if kept and (outcome := kept.recall(task, retry)):
                    note(index, outcome)
                    reused += 1
                else:
                    left.append((index, task))
            return left

        tasks = [Task(whole, n, gf, time, most, warm, refinement) for whole in wholes]
        missing = not_stored(list(enumerate(tasks)), retry=True)
        pool.narrow(len(missing))
        # A store records the limit that was applied, which the workers' own may tighten.
        most = min(filter(None, (most, pool.memory)), default=None)
        missing = not_stored([(i, task._replace(memory=most)) for i, task in missing], retry)
        if warm and missing and isinstance(pool, LocalPool):
            warm_up(refinement, gf and not heaps)  # one compilation and one warning, for all

        def job(place: int) -> Job:
            return partial(perform, missing[place][1])

        try:
            for place, result in run_all(pool, job, len(missing)):
                index, task = missing[place]
                outcome = result or Outcome(CRASHED, detail="its worker died each time")
                if kept:
                    kept.keep(task, outcome)
                note(index, outcome)
        except InputError as error:  # such as a lost scheduler
            error.partial = summary() if outcomes else None
            raise
    return summary()
