"""The terms that a move gives. In a filling, a bar in a colour with the weight i weighs u_i.

An unknown leaves out the empty filling, so the series of a template is 1 plus its unknown.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import comb

from ...shared.equations import Term, Use

Uses = Sequence[Use[int]]


class Terms:
    """Writes terms for an equation with so many catalysts."""

    def __init__(self, catalysts: int) -> None:
        self.catalysts = catalysts

    def term(self, factor: int, uses: Uses = (), weight: int = 0, exponent: int = 1) -> Term[int]:
        """Return a multiple of some uses, times a power of 1 + u for the u of some weight."""
        shifts = tuple(exponent if i + 1 == weight else 0 for i in range(self.catalysts))
        return Term(factor, 0, tuple(sorted(uses)), shifts)

    def product(self, uses: Uses, factor: int = 1) -> Iterator[Term[int]]:
        """Yield the terms of a product of templates."""
        for size in range(len(uses) + 1):
            yield from (self.term(factor, chosen) for chosen in combinations(uses, size))

    def placed(self, uses: Uses, weight: int, sides: int, kept: int) -> Iterator[Term[int]]:
        """The entry weighs x t, where t = 1 + u. A side of its block gives (1 + u S)/t.

        If S is not empty there must be a bar between the two, where one is otherwise a choice.
        """
        for term in self.product(uses):
            term = self.term(1, term.uses, weight, 1 - sides)._replace(power=1)
            yield term._replace(poles=-kept, gap=(weight, 0)) if kept else term

    def over_entry(self, term: Term[int], weight: int) -> Term[int]:
        """Divide by the weight x t of an entry."""
        shifts = tuple(shift - (i + 1 == weight) for i, shift in enumerate(term.shifts))
        return term._replace(power=term.power - 1, shifts=shifts)

    def cut_apart(
        self, high: int, low: int, at_high: Use[int], at_low: Use[int]
    ) -> list[Term[int]]:
        """Two copies with the weights s and t give (s G(s) - t G(t))/(s - t)."""
        both = self.term(1, [at_high], high), self.term(-1, [at_low], low)
        return [term._replace(poles=1, gap=(high, low)) for term in both]

    def cut(self, weights: Sequence[int], merged: Use[int]) -> list[Term[int]]:
        """The same is G(s) + t G[t, s]. The merged colour's catalyst has no points yet.

        With k plain copies, a filling with j bars comes from C(k - 1, j) choices of cuts.
        """

        def at(*points: int) -> list[Use[int]]:
            return [Use(merged.unknown, tuple(old or points for old in merged.points))]

        if any(weights):
            low, high = sorted(weights)
            return [self.term(1, at(high)), self.term(1, at(low, high), low)]
        count = len(weights)
        return [self.term(comb(count - 1, bars), at(*[0] * (bars + 1))) for bars in range(count)]
