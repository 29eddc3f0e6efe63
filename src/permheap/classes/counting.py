"""Counting, listing and sampling: what a class and a subset of one have in common."""

import os
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from permheap.classes.planner import Planner
from permheap.engines.base import Steering
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms.oneline import OneLine
from permheap.perms.ranking import Ranking
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.results.counts import Counts, Moments, moments
from permheap.results.generating_function import GeneratingFunction
from permheap.runtime.bounds import (
    BYTES_FOR_AN_ENTRY,
    MAX_AT,
    MAX_PATTERN_SIZE,
    MAX_TERMS,
    seconds,
    whole_number,
)
from permheap.runtime.budget import reserve, salvaging
from permheap.runtime.errors import InputError, NotApplicableError, quote

T = TypeVar("T")
By = str | Callable[[Perm], int] | Sequence[str | Callable[[Perm], int]]

ALWAYS_KEPT = 10  # patterns up to this size cost little, so the method need not change with n


def _collect(values: Iterator[T]) -> list[T]:
    found: list[T] = []
    with salvaging(lambda: found):
        for value in values:
            found.append(value)
    return found


def _measured(function: Callable[[Perm], int], w: OneLine) -> int:
    value = function(trusted(w))
    return int(value) if isinstance(value, bool) else whole_number(value, "a statistic", MAX_TERMS)


class Countable(ABC):
    """A set of permutations that lies in a class."""

    _filter = Refinement()
    _cache: dict[object, Any]

    @property
    @abstractmethod
    def reading(self) -> Subject:
        """The patterns of the class, as plain data."""

    @abstractmethod
    def __contains__(self, w: PermLike) -> bool: ...

    def refinement(
        self, by: By | None = None, involutions: bool = False, connected: bool = False
    ) -> Refinement:
        """Return what is counted: the set's own filters, with these and with any statistics."""
        names, functions = list[str](), []
        for given in by if isinstance(by, list | tuple) else [] if by is None else [by]:
            if callable(given):
                names.append(
                    f"{getattr(given, '__name__', 'function').strip('<>')} ({len(names) + 1})"
                )
                functions.append((names[-1], partial(_measured, given)))
            else:
                names.append("inversions" if given == "length" else str(given))
        return self._filter._replace(
            by=tuple(names) if names[1:] else next(iter(names), None),
            involutions=involutions or self._filter.involutions,
            connected=connected or self._filter.connected,
            functions=tuple(functions),
        ).checked()

    def _planner(self, method: str = "auto", n: int = MAX_PATTERN_SIZE) -> Planner:
        """Return the planner for sizes up to n, without the large patterns that cannot occur."""
        subject = self.reading.up_to(max(n, ALWAYS_KEPT))
        key = str(method), len(subject.basis), len(subject.heaps)
        if key not in self._cache:
            self._cache[key] = Planner(subject, method)
        planner: Planner = self._cache[key]
        return planner

    # Counting

    @staticmethod
    def _steers(steering: Steering, method: str, refinement: Refinement) -> bool:
        """Say whether the user steers the counter; refuse if that cannot be done."""
        if steering == Steering():
            return False
        if steering.scratch is not None and steering.scheduler is not None:
            raise InputError("give a scratch folder or a scheduler: Dask's workers have their own")
        if refinement.filters or method not in ("auto", "insertion"):
            raise NotApplicableError(
                "directions and checkpoints are for plain counts by insertion, "
                "and so are a scratch folder and a scheduler"
            )
        return True

    def iter_terms(
        self,
        n: int,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
        direction: str | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        scratch: str | os.PathLike[str] | None = None,
        scheduler: str | None = None,
    ) -> Counts[int]:
        """Return a(0)..a(n) as they become known, with the method that finds them.

        The last four arguments steer the insertion encoding, and the first two of them ask for it.
        A ``direction`` is a symmetry to count in, to confirm terms. A ``checkpoint`` file is
        written as it counts, and resumed. States that outgrow the memory limit go to files in the
        folder ``scratch``; or all are divided among the workers of a Dask ``scheduler``.
        """
        n, refinement = (
            whole_number(n, "n", MAX_TERMS),
            self.refinement(None, involutions, connected),
        )
        steering = Steering(direction, checkpoint, scratch, scheduler)
        steers = self._steers(steering, method, refinement)
        if checkpoint is not None or direction is not None:
            return self._planner("insertion").steered_terms(n, steering)
        counts = self._planner(method, n).terms(refinement, n)
        if steers and counts.method == "insertion":  # any other method needs no room
            return self._planner("insertion", n).steered_terms(n, steering)
        return counts

    def terms(
        self, n: int, *, method: str = "auto", involutions: bool = False, connected: bool = False
    ) -> list[int]:
        """Return a(0)..a(n). If a limit stops it, the error's ``partial`` has the first ones."""
        counts = self.iter_terms(n, method=method, involutions=involutions, connected=connected)
        return _collect(counts.values)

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
        """Return a(n), and the method that found it. The last two are as in ``iter_terms``."""
        n, refinement = whole_number(n, "n", MAX_AT), self.refinement(None, involutions, connected)
        counts = self._planner(method, n).count(refinement, n)
        steering = Steering(scratch=scratch, scheduler=scheduler)
        if self._steers(steering, method, refinement) and counts.method == "insertion":
            counts = self._planner("insertion", n).steered_terms(n, steering)
            return list(counts.values)[n], counts.method
        return next(counts.values), counts.method

    def count(
        self, n: int, *, method: str = "auto", involutions: bool = False, connected: bool = False
    ) -> int:
        """Return a(n); from a proved series, without the terms before it."""
        return self.count_at(n, method=method, involutions=involutions, connected=connected)[0]

    def iter_rows(
        self,
        n: int,
        by: By,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
    ) -> Counts[list[Any]]:
        """Return the rows of ``rows`` as they become known, with the method that finds them."""
        refinement = self.refinement(by or str(by), involutions, connected)
        n = whole_number(n, "n", MAX_TERMS)
        return self._planner(method, n).rows(refinement, n)

    def rows(
        self,
        n: int,
        by: By,
        *,
        method: str = "auto",
        involutions: bool = False,
        connected: bool = False,
    ) -> list[list[Any]]:
        """Count each size 0..n by a statistic: a name, or any function from a ``Perm`` to 0, 1, ...

        With a list of statistics, ``rows[n][a][b]`` is their joint table.

        >>> from permheap import Av
        >>> Av("mc").rows(4, "321s")
        [[1], [1], [2], [5, 1], [14, 6, 1]]
        """
        counts = self.iter_rows(n, by, method=method, involutions=involutions, connected=connected)
        return _collect(counts.values)

    def moments(self, n: int, by: By, *, method: str = "auto") -> list[Moments | None]:
        """Return the exact mean and variance of a statistic at each size; None if it is empty.

        >>> from permheap import Av
        >>> Av("132").moments(4, "descents")[4]
        Moments(mean=Fraction(3, 2), variance=Fraction(15, 28))
        """
        if len(self.refinement(by).statistics) != 1:
            raise InputError("a mean and a variance are of one statistic")
        return list(map(moments, self.rows(n, by, method=method)))

    def generating_function(
        self,
        *,
        by_rank: bool = False,
        method: str = "auto",
        by: str | Callable[[Perm], int] | None = None,
        involutions: bool = False,
        connected: bool = False,
        n: int | None = None,
        check: bool = False,
        search: float | None = None,
        claim: str | None = None,
        offset: int = 0,
    ) -> GeneratingFunction:
        """Return the generating function: proved, guessed, or unknown with terms only.

        ``n`` is the last index of the terms, and so how far to count for a guess. With ``by``,
        q marks that statistic. With ``check``, other methods are run and compared.

        The search for a proof takes some seconds at most, unless it is sure to end. ``search``
        lets it go on for that many seconds; 0 leaves it out.

        A ``claim`` is a formula, equation, recurrence or list of terms, to be judged. With an
        ``offset``, the terms before that index are left out, and a claim may lack them too.

        >>> from permheap import Av
        >>> print(Av("123").generating_function())
        (1 - sqrt(1 - 4*x))/(2*x)  (proved algebraic, by size)
        """
        from permheap.classes.solving import Solving

        if isinstance(by, list | tuple):
            raise InputError("a series marks one statistic; count gives the joint table of several")
        refinement = self.refinement(by, involutions, connected)
        last = None if n is None else whole_number(n, "n", MAX_TERMS) + by_rank
        search = None if search is None else seconds(search, "the time to search")
        offset = whole_number(offset, "the offset", MAX_TERMS if n is None else n)
        solving = Solving(self._planner(method), refinement, last, claim)

        def indexed(answer: GeneratingFunction) -> GeneratingFunction:
            answer = replace(answer, subject=self.reading)
            return answer.by_rank() if by_rank else answer

        with salvaging(lambda: indexed(solving.salvaged())):
            solving.run(search)
            if check:
                solving.check()
            solving.judge("rank" if by_rank else "size", offset)
        answer = indexed(solving.known())
        return answer.from_index(offset) if offset else answer

    # Members

    def _members_planner(self, n: int) -> Planner:
        """Every class has one member of size 0, so there the class of all permutations serves."""
        reserve(BYTES_FOR_AN_ENTRY * n)
        return self._planner(n=n) if n else Planner(Subject(()))

    def _members(self, planner: Planner, n: int) -> Iterator[OneLine]:
        return planner.members(n)

    def _numbering(self, planner: Planner, n: int) -> Ranking:
        return planner.ranking(n)

    def _samples(
        self, planner: Planner, n: int, count: int, rng: random.Random
    ) -> Iterator[OneLine]:
        return planner.samples(n, count, rng)

    def members(self, n: int) -> Iterator[Perm]:
        """Yield the members of size n, lazily, in the order of docs/counting.md."""
        n = whole_number(n, "n", MAX_TERMS)
        return map(trusted, self._members(self._members_planner(n), n))

    def _ranking(self, n: int) -> Ranking:
        """Return the ranking of size n. The last one is kept, with its size, in one entry."""
        kept: tuple[int, Ranking] | None = self._cache.get("ranking")
        if kept is None or kept[0] != n:
            kept = self._cache["ranking"] = None  # the old table goes before the new one is built
            kept = self._cache["ranking"] = n, self._numbering(self._members_planner(n), n)
        return kept[1]

    def rank(self, w: PermLike) -> int:
        """Return the place of a member, from 0, in ``members`` of its size."""
        w = Perm(w)
        if w not in self:
            raise InputError(f"{quote(w)} is not a member of the class")
        return self._ranking(len(w)).rank(w)

    def unrank(self, n: int, index: int) -> Perm:
        """Return the member of size n at a place, from 0: the inverse of ``rank``."""
        ranking = self._ranking(whole_number(n, "n", MAX_TERMS))
        if whole_number(index, "the index") >= ranking.count:
            shown = f"{ranking.count:,}" if ranking.count < 10**30 else "fewer"
            raise InputError(f"the index is too large: size {n} has {shown} members, from index 0")
        return trusted(ranking.unrank(int(index)))

    def samples(
        self, n: int, count: int, seed: int | random.Random | None = None
    ) -> Iterator[Perm]:
        """Yield independent, exactly uniform members of size n. One seed gives one sequence."""
        n, count = whole_number(n, "n", MAX_TERMS), whole_number(count, "the number of samples")
        if not isinstance(seed, random.Random):
            seed = random.Random(None if seed is None else whole_number(seed, "the seed"))
        return map(trusted, self._samples(self._members_planner(n), n, count, seed))

    def sample(self, n: int, seed: int | random.Random | None = None) -> Perm:
        """Return one exactly uniform member of size n."""
        return next(self.samples(n, 1, seed))
