"""Counting, listing and sampling: what every class, of any type, and every subset can do."""

import os
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from permheap.engines.base import Steering
from permheap.perms.ranking import Ranking
from permheap.perms.refinement import WHOLE, Refinement, name_of
from permheap.perms.statistics import sums_of
from permheap.planning.planner import Planner
from permheap.results.counts import Counts, Moments, Rows, moments
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.bounds import BYTES_FOR_AN_ENTRY, MAX_AT, MAX_TERMS, seconds, whole_number
from permheap.runtime.budget import reserve, salvaging
from permheap.runtime.errors import InputError, NotApplicableError, quote

if TYPE_CHECKING:
    from permheap.results.growth import GrowthBounds
    from permheap.results.moments import MomentSeries

T = TypeVar("T")
Member = TypeVar("Member")
Statistic = str | Callable[[Any], int]
By = Statistic | Sequence[Statistic]

ALWAYS_KEPT = 10  # patterns up to this size cost little, so the method need not change with n


def collected(values: Iterator[T]) -> list[T]:
    """Return all the values. If they are stopped, the error's ``partial`` has those so far."""
    found: list[T] = []
    with salvaging(lambda: found):
        for value in values:
            found.append(value)
    return found


class Countable(ABC, Generic[Member]):
    """A set of permutations, or of elements of another type. There, read *rank* for *size*."""

    _filter = WHOLE
    _cache: dict[object, Any]

    # What differs between the types

    @property
    @abstractmethod
    def reading(self) -> Any:
        """The patterns of the class, as plain data."""

    @abstractmethod
    def __contains__(self, w: Any) -> bool: ...

    @abstractmethod
    def _read_member(self, w: Any) -> tuple[Member, int]:
        """Return what a user gave as a member, and its size."""

    @abstractmethod
    def _as_members(self, found: Iterator[Any]) -> Iterator[Member]:
        """Return what an engine made as public values."""

    @abstractmethod
    def _size(self, n: int, most: int) -> int:
        """Return a size that a user gave, or refuse it."""

    @abstractmethod
    def _checked(self, refinement: Refinement) -> Refinement:
        """Return a refinement in this type's words, or refuse it."""

    @abstractmethod
    def _usual_statistic(self) -> str:
        """Return the statistic that is meant where none is named, or refuse."""

    # Planning

    def refinement(
        self,
        by: By | None = None,
        involutions: bool = False,
        connected: bool = False,
        up_to: int | None = None,
    ) -> Refinement:
        """Return what is counted: the set's own filters, with these and with any statistics.

        >>> from permheap import Av
        >>> Av("132").where(derangements=True).refinement(by="descents").remarks
        ['derangements', 'by descents']
        """
        names, functions = list[str](), []
        given = by if isinstance(by, list | tuple) else [by]
        for statistic in () if by is None else given:
            if callable(statistic):
                names.append(f"{name_of(statistic)} ({len(names) + 1})")
                functions.append((names[-1], statistic))
            else:
                names.append(str(statistic))
        if up_to is not None and not names:
            raise InputError("only the values of a statistic can be bounded; name one to count by")
        found = self._filter.counted_by(names)._replace(
            involutions=bool(involutions) or self._filter.involutions,
            connected=bool(connected) or self._filter.connected,
            functions=tuple(functions),
            up_to=None if up_to is None else whole_number(up_to, "the greatest value", MAX_TERMS),
        )
        return self._checked(found)

    def _planner(self, method: str = "auto", n: int | None = None) -> Planner:
        """Return the planner for sizes up to n, without the large patterns that cannot occur."""
        subject = self.reading.up_to(MAX_AT if n is None else max(n, ALWAYS_KEPT))
        key = str(method), subject
        if key not in self._cache:
            self._cache.setdefault(key, Planner(subject, method))
        planner: Planner = self._cache[key]
        return planner

    # Counting

    def iter_terms(
        self,
        n: int,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        direction: str | None = None,
        reductions: str = "all",
        checkpoint: str | os.PathLike[str] | None = None,
        scratch: str | os.PathLike[str] | None = None,
        scheduler: str | None = None,
    ) -> Counts[int]:
        """Return the counts from the first size to n as they become known, with their method.

        The last five arguments steer the insertion encoding, and the first three of them ask for
        it. To confirm terms, count in another ``direction``, or with fewer ``reductions``:
        ``covering`` or ``none``. A ``checkpoint`` file is written as it counts, and resumed. States
        that outgrow the memory limit go to files in the folder ``scratch``; or all are divided
        among the workers of a Dask ``scheduler``. Those three are for a whole class.

        >>> from permheap import Av
        >>> counts = Av("1324").iter_terms(7)
        >>> counts.method, list(counts)
        ('insertion', [1, 1, 2, 6, 23, 103, 513, 2762])
        """
        n, refinement = self._size(n, MAX_TERMS), self.refinement(None, involutions, connected)
        is_for_larger_n_too = checkpoint is not None or direction is not None
        planner = self._planner(method, None if is_for_larger_n_too else n)
        steering = Steering(direction, checkpoint, scratch, scheduler, reductions)
        return planner.counts(refinement, n, steering).skipping(self.reading.first)

    def terms(
        self, n: int, *, method: str = "auto", involutions: bool = False, connected: bool = False
    ) -> list[int]:
        """Return the counts up to size n. If a limit stops it, the error's ``partial`` has some.

        >>> from permheap import Av
        >>> Av("1324").terms(7)
        [1, 1, 2, 6, 23, 103, 513, 2762]
        """
        counts = self.iter_terms(n, method=method, involutions=involutions, connected=connected)
        return collected(counts.values)

    def iter_count(
        self,
        n: int,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        scratch: str | os.PathLike[str] | None = None,
        scheduler: str | None = None,
    ) -> Counts[int]:
        """Return the count of size n alone, with its method. The last two are as in ``iter_terms``.

        If a limit stops it, the error's ``partial`` has the ``Counts`` of some smaller sizes.

        >>> from permheap import Av
        >>> list(Av("132").iter_count(10))
        [16796]
        """
        n, refinement = self._size(n, MAX_AT), self.refinement(None, involutions, connected)
        steering = Steering(scratch=scratch, scheduler=scheduler)
        return self._planner(method, n).count(refinement, n, steering)

    def count_at(
        self,
        n: int,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        scratch: str | os.PathLike[str] | None = None,
        scheduler: str | None = None,
    ) -> tuple[int, str]:
        """Return what ``iter_count`` does, as a number and a method.

        >>> from permheap import Av
        >>> Av("132").count_at(10)
        (16796, 'theorems')
        """
        counts = self.iter_count(
            n,
            method=method,
            involutions=involutions,
            connected=connected,
            scratch=scratch,
            scheduler=scheduler,
        )
        return next(counts.values), counts.method

    def count(
        self, n: int, *, method: str = "auto", involutions: bool = False, connected: bool = False
    ) -> int:
        """Count the members of size n; from a proved series, without the terms before it.

        >>> from permheap import Av
        >>> Av("separable").count(20)
        3236724317174
        """
        return self.count_at(n, method=method, involutions=involutions, connected=connected)[0]

    def iter_rows(
        self,
        n: int,
        by: By | None = None,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        up_to: int | None = None,
        direction: str | None = None,
        reductions: str = "all",
    ) -> Counts[list[Any]]:
        """Return the rows of ``rows`` as they become known, with the method that finds them.

        The last two arguments are as in ``iter_terms``.

        >>> from permheap import Av
        >>> list(Av("132").iter_rows(3, "descents"))
        [[1], [1], [1, 1], [1, 3, 1]]
        """
        refinement = self.refinement(by or self._usual_statistic(), involutions, connected, up_to)
        n, steering = self._size(n, MAX_TERMS), Steering(direction, reductions=reductions)
        return self._planner(method, n).counts(refinement, n, steering).skipping(self.reading.first)

    def rows(
        self,
        n: int,
        by: By | None = None,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        up_to: int | None = None,
    ) -> Rows:
        """Count each size up to n by a statistic: a name, or a function from a member to 0, 1, ...

        With a list of statistics, ``rows[n][a][b]`` is their joint table. Outside type A the one
        name is ``length``, and it is the default. Values past ``up_to`` are left out.

        >>> from permheap import Av
        >>> Av("mc").rows(4, "321s")
        [[1], [1], [2], [5, 1], [14, 6, 1]]
        """
        counts = self.iter_rows(
            n, by, method=method, involutions=involutions, connected=connected, up_to=up_to
        )
        rows = Rows(collected(counts.values))
        rows.first = self.reading.first
        return rows

    def _one_statistic(self, by: By | None) -> Refinement:
        refinement = self.refinement(by or self._usual_statistic())
        if len(refinement.statistics) > 1:
            raise InputError("a mean and a variance are of one statistic")
        return refinement

    def iter_moments(
        self,
        n: int,
        by: By | None = None,
        *,
        method: str = "auto",
        direction: str | None = None,
        reductions: str = "all",
    ) -> Counts[Moments | None]:
        """Return what ``moments`` does as it becomes known, with its method.

        The last two arguments are as in ``iter_terms``.

        >>> from permheap import Av
        >>> list(Av("132").iter_moments(3, "descents"))[-1]
        Moments(mean=Fraction(1, 1), variance=Fraction(2, 5))
        """
        refinement, n = self._one_statistic(by), self._size(n, MAX_TERMS)
        planner, steering = self._planner(method, n), Steering(direction, reductions=reductions)
        if steering == Steering():
            found: Counts[Any] = planner.sums(refinement, n)
        else:
            rows = planner.counts(refinement, n, steering)
            found = replace(rows, values=map(sums_of, rows))
        return replace(found, values=map(moments, found)).skipping(self.reading.first)

    def moments(
        self, n: int, by: By | None = None, *, method: str = "auto"
    ) -> list[Moments | None]:
        """Return the exact mean and variance of a statistic at each size; None if it is empty.

        >>> from permheap import Av
        >>> Av("132").moments(4, "descents")[4]
        Moments(mean=Fraction(3, 2), variance=Fraction(15, 28))
        """
        return collected(self.iter_moments(n, by, method=method).values)

    def moment_series(
        self,
        by: Statistic | None = None,
        *,
        method: str = "auto",
        n: int | None = None,
        search: float | None = None,
    ) -> "MomentSeries":
        """Return the series of a statistic's moments, with its mean and variance for large n.

        A proved one has its terms to size ``n``. The search may go on for ``search`` more seconds.

        >>> from permheap import Av
        >>> Av("132").moment_series("descents").variance
        Asymptotic(constant='0.12500000000000000000', exponent=Fraction(1, 1))
        """
        from permheap.planning.moments import moment_series
        from permheap.planning.solving import SHOWN_TERMS

        last = SHOWN_TERMS if n is None else self._size(n, MAX_TERMS)
        longer = 0 if search is None else seconds(search, "the time to search")
        found = moment_series(self._planner(method), self._one_statistic(by), last, longer)
        return replace(found, subject=self.reading)

    def generating_function(
        self,
        *,
        by_rank: bool = False,
        method: str = "auto",
        by: Statistic | None = None,
        involutions: bool = False,
        connected: bool = False,
        n: int | None = None,
        check: bool = False,
        search: float | None = None,
        claim: str | None = None,
        offset: int = 0,
        expand: bool = True,
    ) -> GeneratingFunction:
        """Return the generating function: proved, guessed, or unknown with terms only.

        ``n`` is the last index of the terms, and so how far to count for a guess. Without
        ``expand``, a proved series gives only its usual first terms. With ``by``, q marks that
        statistic. With ``check``, other methods are run and compared.

        The search for a proof takes some seconds at most, unless it is sure to end. ``search``
        lets it go on for that many seconds; 0 leaves it out.

        A ``claim`` is a formula, equation, recurrence or list of terms, to be judged. With an
        ``offset``, the terms before that index are left out, and a claim may lack them too.

        >>> from permheap import Av
        >>> print(Av("123").generating_function())
        (1 - sqrt(1 - 4*x))/(2*x)  (proved algebraic, by size)
        """
        from permheap.planning.solving import SHOWN_TERMS, Solving

        if isinstance(by, list | tuple):
            raise InputError("a series marks one statistic; rows give the joint table of several")
        refinement = self.refinement(by, involutions, connected)
        shift = 1 if by_rank and not self.reading.first else 0  # any other type is by rank already
        last = None if n is None else self._size(n, MAX_TERMS) + shift
        search = None if search is None else seconds(search, "the time to search")
        offset = whole_number(offset, "the offset", MAX_TERMS if n is None else n)
        index = "rank" if shift else "size"
        solving = Solving(self._planner(method), refinement, last, claim, index, offset)

        def as_asked(answer: GeneratingFunction) -> GeneratingFunction:
            answer = replace(answer, subject=self.reading)
            if last is not None:
                answer = replace(answer, terms=answer.terms[: last + 1 - answer.offset])
            if shift:
                answer = answer.by_rank()
            is_reached = not answer.stopped or offset < answer.offset + len(answer.terms)
            return answer.from_index(offset) if offset and is_reached else answer

        usual = max(SHOWN_TERMS, offset + shift)
        with salvaging(lambda: as_asked(solving.salvaged())):
            solving.run(search, last if expand and last is not None else usual)
            solving.judge()
            if check:
                solving.check()
            return as_asked(solving.known())

    def growth(self, *, search: float | None = None, certify: bool = False) -> "GrowthBounds":
        """Return the growth rate if it is proved; else proved bounds, and a likely interval.

        A lower bound is searched for, for some seconds. With ``search``, all of this takes up to
        that many seconds, and 0 leaves the search out. An exact rate needs no search, unless to
        ``certify`` a bound.

        >>> from permheap import Av
        >>> Av("12453").growth()
        GrowthBounds(lower='14.656854', upper='14.656855', exact='14.65685424949238', searched=None, likely=None)
        """  # noqa: E501
        from permheap.classes.verifying import cited_if_valid
        from permheap.planning.growth.growing import Growing

        search = None if search is None else seconds(search, "the time to search")
        if not (self.reading.first or self.reading.largest) and self._filter == WHOLE:
            raise NotApplicableError("there are n! permutations, which have no growth rate")
        growing = Growing(self._planner(), self._filter, cited_if_valid)
        with salvaging(growing.known):
            growing.run(search, certify)
        return growing.known()

    # Members

    def _members_planner(self, n: int) -> Planner:
        """Every class has one member of size 0, so there the class of all permutations serves."""
        reserve(BYTES_FOR_AN_ENTRY * n)
        return self._planner(n=n) if n else Planner(self.reading.up_to(0))

    def members(self, n: int) -> Iterator[Member]:
        """Yield the members of size n, lazily, in the order of docs/counting.md.

        >>> from permheap import Av
        >>> [str(w) for w in Av("132").members(3)]
        ['123', '231', '321', '213', '312']
        """
        n = self._size(n, MAX_TERMS)
        return self._as_members(self._members_planner(n).members.listed(self._filter, n))

    def _ranking(self, n: int) -> Ranking[Any]:
        """Return the ranking of size n. The last one is kept, with its size, in one entry."""
        kept: tuple[int, Ranking[Any]] | None = self._cache.get("ranking")
        if kept is None or kept[0] != n:
            kept = self._cache["ranking"] = None  # the old table goes before the new one is built
            ranking = self._members_planner(n).members.ranking(self._filter, n)
            kept = self._cache["ranking"] = n, ranking
        return kept[1]

    def rank(self, w: Any) -> int:
        """Return the place of a member, from 0, in ``members`` of its size.

        >>> from permheap import Av
        >>> Av("132").rank("4231")
        5
        """
        member, size = self._read_member(w)
        if member not in self:
            raise InputError(f"{quote(member)} is not a member of the class")
        return self._ranking(size).rank(member)

    def unrank(self, n: int, index: int) -> Member:
        """Return the member of size n at a place, from 0: the inverse of ``rank``.

        >>> from permheap import Av
        >>> Av("132").unrank(4, Av("132").rank("4231"))
        Perm('4231')
        """
        ranking = self._ranking(self._size(n, MAX_TERMS))
        if whole_number(index, "the index") >= ranking.count:
            shown = f"{ranking.count:,}" if ranking.count < 10**30 else "their number"
            raise InputError(
                f"the index is too large: the members are numbered from 0, below {shown}"
            )
        return next(self._as_members(iter([ranking.unrank(int(index))])))

    def samples(
        self, n: int, count: int = 1, seed: int | random.Random | None = None
    ) -> Iterator[Member]:
        """Yield independent, exactly uniform members of size n. One seed gives one sequence.

        >>> from permheap import Av
        >>> [w in Av("smooth") for w in Av("smooth").samples(50, count=3, seed=1)]
        [True, True, True]
        """
        n, count = self._size(n, MAX_TERMS), whole_number(count, "the number of samples")
        if not isinstance(seed, random.Random):
            seed = random.Random(None if seed is None else whole_number(seed, "the seed"))
        members = self._members_planner(n).members
        return self._as_members(members.samples(self._filter, n, count, seed))

    def sample(self, n: int, seed: int | random.Random | None = None) -> Member:
        """Return one exactly uniform member of size n.

        >>> from permheap import Av
        >>> w = Av("mc").sample(1000, seed=1)
        >>> len(w), w.is_maximally_clustered()
        (1000, True)
        """
        return next(self.samples(n, 1, seed))
