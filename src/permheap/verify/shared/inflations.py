"""The equations of a class whose simple members are known.

A permutation of size 2 or more is, in exactly one way, a simple one of size 4 or more with each
entry inflated to a block; or 12 or 21 inflated, with a first block that is not itself of that kind.

Trusts: that theorem (Albert and Atkinson, 2005).
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations

from .equations import Equation, Term, Use, collected
from .faults import Pause
from .patterns import Perm, contains, flatten, minimal, occurrences

Basis = frozenset[Perm]
#: Some blocks, each with a pattern. If every one holds its own, the whole holds a basis pattern.
Clause = tuple[tuple[int, Perm], ...]

#: Subclass k has the unknowns 4k, ..., 4k + 3. They count its nonempty members: all of them, those
#: that are no sum, those that are no skew sum, and those that are neither.
ALL, NO_SUM, NO_SKEW, NEITHER = KINDS = range(4)


def _cuts(pattern: Perm) -> Iterator[list[Perm]]:
    """Yield each way to cut a pattern into runs whose values are consecutive."""
    if not pattern:
        yield []
    for size in range(1, len(pattern) + 1):
        if max(pattern[:size]) - min(pattern[:size]) == size - 1:
            yield from ([pattern[:size], *rest] for rest in _cuts(pattern[size:]))


@lru_cache(1 << 14)
def _clauses(pattern: Perm, simple: Perm) -> set[Clause]:
    """Return the ways in which a pattern can lie in an inflation. No block is empty."""
    return {
        tuple((i, flatten(run)) for i, run in zip(blocks, runs) if len(run) > 1)
        for runs in _cuts(pattern)
        if len(runs) <= len(simple)
        for blocks in occurrences(flatten([run[0] for run in runs]), simple)
    }


@lru_cache(1 << 16)
def _with(basis: Basis, pattern: Perm) -> Basis:
    return minimal(basis | {pattern})


def inflations(basis: Basis, simple: Perm, pause: Pause) -> Counter[tuple[Basis, ...]]:
    """Return the inflations that avoid a basis, as a signed sum: a subclass for each block.

    A clause fails if some block avoids its pattern; that is a sum by inclusion and exclusion.
    Example: 132 lies in a sum of two blocks if either holds 132, or the second holds 21. So the
    sums that avoid 132 are Av(132) and then Av(21).
    """
    pause(sum(2 ** len(pattern) for pattern in basis))
    clauses = set().union(*(_clauses(pattern, simple) for pattern in basis))
    signed = Counter({(frozenset[Perm](),) * len(simple): 1})
    for clause in sorted(clauses, key=lambda clause: (len(clause), clause)):
        before, signed = signed, Counter()
        for blocks, sign in before.items():
            pause(4 + 2 * len(clause))
            if any(contains(pattern, known) for i, pattern in clause for known in blocks[i]):
                signed[blocks] += sign
                continue
            pause(4 << len(clause))
            for count in range(1, len(clause) + 1):
                for avoided in combinations(clause, count):
                    smaller = list(blocks)
                    for i, pattern in avoided:
                        smaller[i] = _with(blocks[i], pattern)
                    signed[tuple(smaller)] -= sign * (-1) ** count
        signed = Counter({blocks: sign for blocks, sign in signed.items() if sign})
    return signed


class Subclasses:
    """The class, and the subclasses that its equations need. No pattern has size 0 or 1."""

    def __init__(self, basis: Sequence[Perm], simples: Sequence[Perm], pause: Pause) -> None:
        self.bases = [minimal(basis)]
        self._numbers = {self.bases[0]: 0}
        self._simples, self._pause = simples, pause
        self._system: list[Equation] = []

    def unknown(self, basis: Basis, kind: int) -> Use[int]:
        """Return an unknown of a subclass. Subclasses are numbered as they are first named."""
        if basis not in self._numbers:
            self._numbers[basis] = len(self.bases)
            self.bases.append(basis)
        return Use(len(KINDS) * self._numbers[basis] + kind)

    def _terms(self, basis: Basis, simple: Perm, first: int) -> Iterator[Term[int]]:
        for blocks, sign in inflations(basis, simple, self._pause).items():
            uses = (self.unknown(block, ALL if i else first) for i, block in enumerate(blocks))
            yield Term(sign, 0, tuple(sorted(uses)))

    def system(self) -> list[Equation]:
        """Return the equations. If a pause stops this, it can be asked again."""
        while len(self._system) < len(KINDS) * len(self.bases):
            basis = self.bases[len(self._system) // len(KINDS)]
            sums = list(self._terms(basis, (1, 2), NO_SUM))
            skews = list(self._terms(basis, (2, 1), NO_SKEW))
            others = [term for simple in self._simples for term in self._terms(basis, simple, ALL)]
            neither = Term(1, 0, (self.unknown(basis, NEITHER),))
            sides = [neither, *sums, *skews], [neither, *skews], [neither, *sums]
            for side in *sides, [Term(1, 1, ()), *others]:
                self._system.append(Equation(0, tuple(collected(side))))
        return self._system
