"""What an engine is: it answers a question about one class, declines, or runs out.

To decline is to raise ``Declined`` with the reason. A search calls ``runtime.work.spend``, which
raises ``OutOfWork`` when its allowance is gone; the planner may then ask again with a larger one.
Either happens before a method returns, never inside the iterator that it returns.

An engine is asked only about whole classes, unless its ``carries`` says otherwise.
"""

import math
import os
import random
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeVar

from permheap.perms.oneline import OneLine
from permheap.perms.ranking import Ranking
from permheap.perms.refinement import Refinement
from permheap.perms.statistics import Sums, sums_of
from permheap.perms.subject import Subject
from permheap.results.proof import Specification, Step
from permheap.results.prose import Prose
from permheap.series.base import Series
from permheap.verify.shared.conditions import Condition

if TYPE_CHECKING:
    from permheap.verify.shared.evidence import Link, Route, StatedEquation, StatedSolution

Class = TypeVar("Class")
Member = TypeVar("Member")

#: Given n, a number of samples and a source of chance, yields exactly uniform members of size n.
Sampler = Callable[[int, int, random.Random], Iterator[Member]]


class Declined(Exception):
    """The engine does not apply. The message is a clause that says why."""


class Question(Enum):
    """The kinds of question. What an engine or a link carries is said for each apart."""

    SERIES = auto()  # prove and prove_sums
    EVIDENCE = auto()  # evidence
    COUNTS = auto()  # terms, rows, sums, cheap_counts, count and in_any_order
    MEMBERS = auto()  # members, ranking and sampler


class _Everything:
    def __contains__(self, feature: object) -> bool:
        return True


#: Every statistic and filter, present or future. Only the definitions can carry that.
EVERYTHING: Container[str] = _Everything()


class Solution(NamedTuple):
    """A proved series by size, the steps that prove it, and the published theorems that they use.

    It is ``checkable`` if some engine is sure to find evidence for the whole class. ``states`` is
    the size of its graph, if it has one.
    """

    series: Series
    steps: tuple[Step, ...]
    cites: Sequence[Condition] = ()
    checkable: bool = False
    states: int | None = None


def sums_by_derivatives(solution: Solution) -> list[Solution]:
    """Return the series of the ``Sums`` of a statistic, given that in two variables."""
    from permheap.series.moments import power_sums

    step = Step(
        Prose("Apply $q*d/dq$ once, and twice. At $q = 1$ those sum the statistic and its square.")
    )
    steps = *solution.steps, step
    return [Solution(series, steps, solution.cites) for series in power_sums(solution.series)]


class Evidence(NamedTuple):
    """What the checker reads: ``links`` to another class, and a ``route`` for that one.

    A route that gives a system needs its ``solution``; or else the ``specification`` is stated.
    """

    links: "Sequence[Link]"
    route: "Route"
    solution: "StatedSolution | None" = None
    specification: "Sequence[StatedEquation] | None" = None


class Progress(NamedTuple):
    """What a search for a series has found on its way."""

    terms: Sequence[int] = ()
    specification: Specification | None = None


#: Which of the rules that merge states the counter uses. Fewer are slower, and confirm a count.
REDUCTIONS = "all", "covering", "none"


class Steering(NamedTuple):
    """What a user may say about how the counter runs."""

    direction: str | None = None
    checkpoint: str | os.PathLike[str] | None = None
    scratch: str | os.PathLike[str] | None = None
    scheduler: str | None = None
    reductions: str = "all"

    @property
    def names_the_counter(self) -> bool:
        """Whether it makes no sense for any other engine to answer."""
        return self._replace(scratch=None, scheduler=None) != Steering()

    @property
    def stores(self) -> bool:
        """Whether states go to a file or a cluster."""
        return (self.checkpoint, self.scratch, self.scheduler) != (None, None, None)


class Order(NamedTuple):
    """A released order of members, ``lexicographic``, by ``moves`` or by ``paths``, and its key."""

    name: str
    key: Callable[[OneLine], Sequence[Any]]


#: Has the planner prove the series of another class: the only way from one engine to another.
Consult = Callable[[Any], Solution]


class AnyEngine(Generic[Class, Member]):
    """One way to answer, for one class. Making one costs nothing; it keeps what it finds.

    ``asked`` says that the user named this method, so it should not stand aside for a better one.
    """

    name: ClassVar[str]
    #: The type of the value that names its classes.
    takes: ClassVar[type]
    #: For each question, the ``Refinement.features`` that it takes into account.
    carries: ClassVar[Mapping[Question, Container[str]]] = {}
    #: The symmetries under which the class may be easier for it. The planner tries each.
    symmetries: ClassVar[tuple[str, ...]] = ("identity",)
    #: Whether its search is sure to end once it does not decline, and so is never given up.
    certain: ClassVar[bool] = True
    #: Whether it only counts, and so is asked once the searches have failed.
    last_resort: ClassVar[bool] = False
    #: Whether it has ``steered_counts``.
    steerable: ClassVar[bool] = False
    #: Whether it is for the few bases that it ``fits``, and has no search. Links lead to it.
    specialist: ClassVar[bool] = False
    #: Whether, for involutions, it adds the inverse of each pattern itself.
    adds_inverses: ClassVar[bool] = False
    #: The name of the ``Order`` in which it lists a class, if another engine can follow that.
    order: ClassVar[str | None] = None

    def __init__(self, subject: Class, asked: bool, consult: Consult) -> None:
        self.subject, self.asked, self.consult = subject, asked, consult
        self._solutions: dict[Refinement, Solution] = {}

    @classmethod
    def title(cls) -> str:
        """Return what a comparison with it is called."""
        return cls.name

    @classmethod
    def fits(cls, basis: Sequence[OneLine]) -> bool:
        """Say whether a specialist is for this basis."""
        raise NotImplementedError

    # Series

    def prove(self, refinement: Refinement) -> Solution:
        """Return the series by size, with proof; in two variables if there is a statistic."""
        raise Declined("it counts, and proves no series")

    def solution(self, refinement: Refinement) -> Solution:
        """Return what ``prove`` does, finding it only once."""
        if refinement not in self._solutions:
            self._solutions[refinement] = self.prove(refinement)
        return self._solutions[refinement]

    def prove_sums(self, refinement: Refinement) -> list[Solution]:
        """Return the series of the ``Sums`` of a statistic, with proof."""
        return sums_by_derivatives(self.solution(refinement))

    def evidence(self, refinement: Refinement) -> Evidence:
        """Return a proof of the series that ``permheap.verify`` can check."""
        raise Declined("the checker does not read this method's proofs")

    def progress(self, refinement: Refinement) -> Progress:
        """Return what it has found so far."""
        return Progress()

    def specification_evidence(self, refinement: Refinement) -> Evidence:
        """Return a proof of the specification that ``progress`` has."""
        raise Declined("the checker does not read this method's specifications")

    # Counts

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        """Count each size 0..n."""
        return self.solution(refinement).series.up_to(n)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        """Count each size 0..n by the statistics."""
        raise Declined("it does not refine by a statistic")

    def counts(self, refinement: Refinement, n: int) -> Iterator[Any]:
        """Return the rows if there is a statistic, and else the terms."""
        return self.rows(refinement, n) if refinement.by else self.terms(refinement, n)

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        """Return ``counts``, or as many as take this share of a few seconds."""
        return self.counts(refinement, n)

    def sums(self, refinement: Refinement, n: int, share: float = math.inf) -> Iterator[Sums]:
        """Sum the powers of a statistic at each size 0..n; with a share, only while it is cheap."""
        if share < math.inf:
            return map(sums_of, self.cheap_counts(refinement, n, share))
        return map(sums_of, self.rows(refinement, n))

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        """Return a function that counts size n alone. A last resort is asked for ``terms``."""
        series = self.solution(refinement).series
        return lambda: series.coefficient(n)

    def counting_cites(self, refinement: Refinement) -> Sequence[Condition]:
        """Return the published theorems that the counts it has begun rest on."""
        return self._solutions[refinement].cites if refinement in self._solutions else ()

    def reach(self, n: int) -> float:
        """Return the size, up to n, to which a last resort counts the whole class in a moment."""
        raise Declined("it cannot foresee its cost")

    def steered_counts(self, refinement: Refinement, n: int, steering: Steering) -> Iterator[Any]:
        """Return ``counts``, as the user steers them."""
        raise NotImplementedError

    # Members, of size n >= 1

    def sampler(self, refinement: Refinement) -> Sampler[Member]:
        """Return a way to draw members. One seed must give one sample, whatever the limits."""
        raise Declined("it draws no samples")

    def in_any_order(self, refinement: Refinement, n: int) -> Iterator[Member]:
        """Yield the members that pass the filters, without going through the whole class."""
        raise Declined("it does not generate members")

    def members_in(self, order: Order, refinement: Refinement, n: int) -> Iterator[Member]:
        """Yield the members that pass the filters, in another engine's order."""
        raise Declined("it follows no other order")

    def ranking_in(self, order: Order, refinement: Refinement, n: int) -> Ranking[Member]:
        """Number them in that order."""
        raise NotImplementedError

    # The first engine that lists a class fixes the order of its members. Those orders are released,
    # and cover every class. So no new engine has the next three methods.

    def members(self, refinement: Refinement, n: int) -> Iterator[Member]:
        """Yield the members, in order."""
        raise Declined("it does not list members")

    def ranking(self, refinement: Refinement, n: int) -> Ranking[Member]:
        """Number the members in that order."""
        raise NotImplementedError

    def order_key(self, w: Member) -> Any:
        """Return a key that sorts the members of one size into that order."""
        raise NotImplementedError


class Engine(AnyEngine[Subject, OneLine]):
    """An engine for classes of permutations."""

    takes = Subject
