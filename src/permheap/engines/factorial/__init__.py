"""Av(): every permutation."""

import random
from collections.abc import Iterator
from itertools import accumulate, permutations
from math import factorial

from permheap.engines.base import Declined, Engine, Evidence, Question, Sampler, Solution
from permheap.perms.oneline import OneLine, identity, larger_before
from permheap.perms.ranking import Ranking
from permheap.perms.refinement import Refinement
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.runtime.budget import reserve, tick, ticking
from permheap.runtime.isolation import isolated


class _Lexicographic:
    """Ranking by the factorial number system."""

    def __init__(self, n: int) -> None:
        self._n, self.count = n, isolated(lambda: factorial(n), heavy=n > 50_000)

    def unrank(self, index: int) -> OneLine:
        code = []
        for base in ticking(range(1, self._n + 1)):
            index, digit = divmod(index, base)
            code.append(digit)
        values = list(identity(self._n))
        return tuple(values.pop(digit) for digit in ticking(reversed(code)))

    def rank(self, w: OneLine) -> int:
        index = 0
        for position, (value, larger) in enumerate(zip(w, larger_before(w))):
            tick()
            index = index * (self._n - position) + value - 1 - position + larger
        return index


def _with_new_maximum(row: list[int], size: int) -> list[int]:
    """Return the next row by inversions: the maximum makes 0 to size - 1 more."""
    reserve(len(row) * (3 * size * size.bit_length() // 8 + 100))
    padded = [*row, *[0] * (size - 1)]
    return list(accumulate(new - old for new, old in ticking(zip(padded, [0] * size + padded))))


def _shuffles(n: int, count: int, rng: random.Random) -> Iterator[OneLine]:
    return (tuple(rng.sample(range(1, n + 1), n)) for _ in ticking(range(count)))


class Factorial(Engine):
    """Counts by a(n) = n a(n - 1), and lists in lexicographic order."""

    name = "factorial"
    order = "lexicographic"
    carries = {Question.COUNTS: ("inversions",)}

    def _require_everything(self) -> None:
        if self.subject.largest:
            raise Declined("some pattern is forbidden")

    def prove(self, refinement: Refinement) -> Solution:
        self._require_everything()
        from permheap.series.holonomic import DFiniteSeries
        from permheap.series.operators import PolynomialRecurrence

        series = DFiniteSeries(PolynomialRecurrence(((1,), (0, -1)), 1), (1,))
        step = Step(Prose("Nothing is forbidden, so the maximum has $n$ places: $a(n) = n!$."))
        return Solution(series, (step,))

    def rows(self, refinement: Refinement, n: int) -> Iterator[list[int]]:
        self._require_everything()
        columns = None if refinement.up_to is None else refinement.up_to + 1
        return accumulate(
            range(1, n + 1), lambda row, size: _with_new_maximum(row, size)[:columns], initial=[1]
        )

    def evidence(self, refinement: Refinement) -> Evidence:
        self._require_everything()
        return Evidence((), {"route": "factorial"})

    def members(self, refinement: Refinement, n: int) -> Iterator[OneLine]:
        self._require_everything()
        return ticking(permutations(identity(n)))

    def ranking(self, refinement: Refinement, n: int) -> Ranking[OneLine]:
        return _Lexicographic(n)

    def order_key(self, w: OneLine) -> OneLine:
        return w

    def sampler(self, refinement: Refinement) -> Sampler[OneLine]:
        self._require_everything()
        return _shuffles
