"""Generating the members one by one, from the definitions. It answers for any class."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from permheap.engines.base import EVERYTHING, Engine, Question, Sampler
from permheap.heaps.factors import heap_avoids
from permheap.objects.perm import trusted
from permheap.perms.oneline import OneLine, with_entry
from permheap.perms.patterns import avoids, occurrences
from permheap.perms.ranking import Enumeration, Ranking
from permheap.perms.refinement import WHOLE, Refinement, table
from permheap.perms.shapes import Vincular
from permheap.runtime.budget import report, tick, ticking

_CHEAP = 30_000  # the most members of one size that are generated unasked; fewer past size 9
_CHEAP_SIZE = 60


class Generate(Engine):
    """It shares nothing with the other engines, so ``--check`` compares them with it."""

    name = "brute-force"
    last_resort = True
    carries = {Question.COUNTS: EVERYTHING}

    def members(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        """Yield the members of size n, by inserting each new maximum from right to left.

        A member without its maximum is a member, for heap patterns too. A place where the
        maximum makes a one-line pattern stays barred for all later ones.
        """
        stack: list[tuple[OneLine, list[int]]] = [((), [0])]
        while stack:
            w, places = stack.pop()
            if len(w) == n:
                yield w
                continue
            children = {i: (*w[:i], len(w) + 1, *w[i:]) for i in places}
            places = [i for i in ticking(places) if avoids(children[i], self.subject.basis)]
            for i in places:
                if heap_avoids(children[i], self.subject.heaps):
                    later = [j for j in places if j <= i] + [j + 1 for j in places if j >= i]
                    stack.append((children[i], later))

    def _involutions(self, n: int) -> Iterator[OneLine]:
        """Yield the involutions of size n in the class, by adding the cycle of the maximum."""
        stack: list[OneLine] = [()]
        while stack:
            tick()
            w = stack.pop()
            size = len(w)
            if size == n:
                if heap_avoids(w, self.subject.heaps):
                    yield w
                continue
            grown = [(*w, size + 1)]
            for i in range(size + 1 if size + 2 <= n else 0):
                moved = with_entry(w, size, i + 1)
                grown.append((*moved[:i], size + 2, *moved[i:]))
            stack += [child for child in grown if avoids(child, self.subject.basis)]

    def _by_suffixes(self, vincular: list[Vincular], n: int) -> Iterator[OneLine]:
        """Yield the members that avoid vincular patterns too. So do the suffixes of one."""
        at_the_start = [(shape.pattern, {0, *shape.adjacent}) for shape in vincular]
        at_the_start += [(pattern, {0}) for pattern in self.subject.basis]
        stack: list[OneLine] = [()]
        while stack:
            tick()
            w = stack.pop()
            if len(w) == n:
                yield w
                continue
            for value in range(1, len(w) + 2):
                child = (value, *[v + 1 if v >= value else v for v in w])
                for pattern, adjacent in at_the_start:
                    if next(occurrences(child, pattern, adjacent), None):
                        break
                else:
                    if not self.subject.heaps or heap_avoids(child, self.subject.heaps):
                        stack.append(child)

    def _candidates(self, refinement: Refinement, n: int) -> tuple[Iterator[OneLine], Refinement]:
        """Return members among which are all that pass, and the filters still to be applied."""
        if refinement.involutions:
            found, left = self._involutions(n), refinement._replace(involutions=False)
        elif vincular := [shape for shape in refinement.shapes if isinstance(shape, Vincular)]:
            others = tuple(shape for shape in refinement.shapes if shape not in vincular)
            found, left = self._by_suffixes(vincular, n), refinement._replace(shapes=others)
        else:
            found, left = self.members(WHOLE, n), refinement
        is_for_the_user = refinement.functions or refinement.predicates
        return map(trusted, found) if is_for_the_user else found, left

    def in_any_order(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        found, left = self._candidates(refinement, n)
        return filter(left.sieve(), found)

    def _rows(
        self, refinement: Refinement, n: int, most: float | None = None
    ) -> Iterator[list[Any]]:
        """Stop before a size at which more than ``most`` would be generated, kept or not."""
        measures = refinement.measures() or [lambda w: 0]
        previous = 1
        for size in range(n + 1):
            report(f"generating size {size}")
            found, left = self._candidates(refinement, size)
            keeps = left.sieve() if left.filters else None
            tally = Counter(
                tuple([f(w) for f in measures]) if not keeps or keeps(w) else () for w in found
            )
            yield table({values: count for values, count in tally.items() if values})
            if most and tally.total() ** 2 * max(1, size / 9) ** 6 > most * previous:
                return
            previous = max(tally.total(), 1)

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[Any]]:
        if "clusters" in refinement.statistics:  # most classes that have none show it at size 4
            list(self._rows(refinement, min(n, 4)))
        return self._rows(refinement, n)

    def terms(self, refinement: Refinement, n: int) -> Iterator[int]:
        return map(sum, self._rows(refinement, n))

    def cheap_counts(self, refinement: Refinement, n: int, share: float) -> Iterator[Any]:
        most = min(4 * share, 1) * _CHEAP  # all of that takes about a second
        rows = self._rows(refinement, min(n, _CHEAP_SIZE), most)
        return rows if refinement.by else map(sum, rows)

    def _enumeration(self, n: int) -> Enumeration[OneLine]:
        return Enumeration(lambda: self.members(WHOLE, n))

    def ranking(self, refinement: Refinement, n: int) -> Ranking[OneLine]:
        return self._enumeration(n)

    def order_key(self, w: OneLine) -> list[int]:
        """For each value, count the smaller ones on its right."""
        return [sum(v < value for v in w[w.index(value) :]) for value in sorted(w)]

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        return lambda n, count, rng: self._enumeration(n).samples(n, count, rng)
