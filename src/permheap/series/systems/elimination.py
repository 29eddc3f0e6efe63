"""Solving a system without catalysts exactly, one block of unknowns after another.

A block uses only itself and earlier blocks, and is linear in all its unknowns but the first. While
it is solved, the variable u stands for that one.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from math import prod

from flint.utils.flint_exceptions import DomainError

from permheap.runtime.work import spend
from permheap.series.systems.expansion import Expansion
from permheap.series.systems.field import next_generator
from permheap.series.systems.solved import Solved, adjoin, series_of
from permheap.verify.shared.equations import System
from permheap.verify.shared.faults import require
from permheap.verify.shared.solutions import Solution
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    G,
    Generator,
    Poly,
    Ratio,
    Tower,
    U,
    X,
    by_powers,
    catalysts_in,
    in_x,
    put,
    total,
)

_LENGTHS = 16, 32, 64, 128, 256  # of the series that tell one root from another

Row = dict[int | None, Ratio]  # a linear form in some unknowns; None is for its constant


class Elimination:
    """Every generator has a monic polynomial. Those of degree 2 are square roots."""

    def __init__(self, system: System, blocks: Sequence[Sequence[int]]) -> None:
        self._system, self._blocks = system, list(blocks)
        self._exact = Expansion(system)
        self._tower = Tower(pause=spend)
        self._squares: dict[int, Poly] = {}
        self._values: dict[int, Ratio] = {}

    def _reduced(self, p: Poly) -> Poly:
        spend(10 + len(p))
        for generator in reversed(self._tower.generators):
            p %= generator.polynomial
        return p

    def _tidy(self, value: Ratio) -> Ratio:
        """Reduce a value, and clear its bottom of square roots."""
        top, bottom = self._reduced(value.top), self._reduced(value.bottom)
        for number in sorted(self._squares, reverse=True) if not catalysts_in(bottom) else ():
            conjugate = put(bottom, G[number], -G[number])
            if conjugate != bottom and not self._tower.vanishes(conjugate):
                top, bottom = self._reduced(top * conjugate), self._reduced(bottom * conjugate)
        return Ratio(top, bottom).lowest()

    def _row(self, unknown: int, block: Sequence[int]) -> Row:
        """Return the right side of an equation, less its left side."""
        parts: dict[int | None, list[Ratio]] = {key: [] for key in (None, *block[1:])}
        known = self._values | {block[0]: Ratio(U)}
        sides = [(t.factor * X**t.power, t.uses) for t in self._system[unknown].terms]
        for factor, used in [(-ONE, [unknown]), *((f, [u.unknown for u in us]) for f, us in sides)]:
            key = next((i for i in used if i not in known), None)
            term = prod((known[i] for i in used if i != key), start=Ratio(factor))
            spend(20 + len(term.top))
            parts[key].append(term)
        return {key: self._tidy(total(terms)) for key, terms in parts.items()}

    def _vanishing(self, candidates: list[Poly], unknown: int) -> int:
        """Return the number of the polynomial in u of which an unknown is a root."""
        left = list(range(len(candidates)))
        for length in _LENGTHS:
            if len(left) > 1:
                series = in_x(self._exact.column(unknown, length))
                values = {i: put(candidates[i], U, series) for i in left}
                left = [i for i in left if self._tower.expand(values[i], length) == 0]
        require(left, "no factor vanishes")
        return left[0]

    def _known_roots(self, square: Poly) -> Iterator[Ratio]:
        """Yield square roots that are products of the known ones."""
        for count in range(len(self._squares) + 1):
            for numbers in combinations(self._squares, count):
                spend(20 + len(square))
                with suppress(DomainError):
                    root = prod((self._squares[i] for i in numbers), start=square).sqrt()
                    yield Ratio(root, prod((G[i] for i in numbers), start=ONE))

    def _square_root(self, square: Poly) -> Ratio:
        outside = prod((f ** (k // 2) for f, k in square.factor_squarefree()[1]), start=ONE)
        order, first = self._tower.lowest(square / outside**2)
        outside *= first.sqrt()
        square /= outside**2
        root = next(self._known_roots(square), None)
        if root is None:
            number, g = len(self._tower.generators), next_generator(self._tower)
            start = (0,) * (order // 2) + (1,)
            root = Ratio(self._tower.adjoin(Generator(g**2 - square, start)))
            self._squares[number] = square
        return root * Ratio(outside)

    def _root(self, polynomial: Poly, unknown: int) -> Ratio:
        """Return an unknown, given a polynomial in u of which it is a root."""
        spend(100 + 20 * len(polynomial))
        factors = [factor for factor, _ in polynomial.factor()[1] if catalysts_in(factor)]
        *lower, lead = by_powers(factors[self._vanishing(factors, unknown)], U)
        if len(lower) == 1:
            return Ratio(-lower[0], lead)
        if len(lower) == 2:
            root = self._square_root(self._reduced(lower[1] ** 2 - 4 * lead * lower[0]))
            both = [(r - Ratio(lower[1])) * Ratio(ONE, 2 * lead) for r in (root, -root)]
            return both[self._vanishing([U * v.bottom - v.top for v in both], unknown)]
        g, degree = next_generator(self._tower), len(lower)
        monic = g**degree + sum(c * g**i * lead ** (degree - 1 - i) for i, c in enumerate(lower))

        def start(length: int) -> list[Poly]:
            series = self._tower.expand(lead * in_x(self._exact.column(unknown, length)), length)
            return [series[(X**j).degrees()] for j in range(length)]

        return Ratio(adjoin(self._tower, self._reduced(monic), start), lead)

    def _solve(self, block: Sequence[int]) -> None:
        rows = {unknown: self._row(unknown, block) for unknown in block}
        for pivot in reversed(block[1:]):  # each pivot is -1 at x = 0
            divisor = rows[pivot].pop(pivot)
            scale = Ratio(-divisor.bottom, divisor.top)
            rows[pivot] = {key: self._tidy(c * scale) for key, c in rows[pivot].items()}
            for row in rows.values():
                if (c := row.pop(pivot, None)) and c.top != 0:
                    row |= {key: self._tidy(row[key] + c * d) for key, d in rows[pivot].items()}
        first = self._tidy(self._root(rows[block[0]][None].top, block[0]))

        def at_first(p: Poly) -> Ratio:
            value = Ratio(ZERO)
            for coefficient in reversed(by_powers(p, U)):
                value = self._tidy(value * first + Ratio(coefficient))
            return value

        found = {block[0]: first}
        for unknown in block[1:]:
            top, bottom = at_first(rows[unknown][None].top), at_first(rows[unknown][None].bottom)
            found[unknown] = self._tidy(top * Ratio(bottom.bottom, bottom.top))
        self._values |= found

    def step(self) -> Solved | None:
        """Solve one more block. After the last, prove the solution or raise ``Invalid``."""
        if self._blocks:
            self._solve(self._blocks[0])
            del self._blocks[0]
            return None
        values = [self._values[unknown] for unknown in range(len(self._system))]
        Solution(self._tower, values).check(self._system)
        series = series_of(self._tower, values[0])
        return Solved(series, self._tower.generators, values)
