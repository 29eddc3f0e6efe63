"""The shadows of series: their first terms modulo some primes, with a number for the catalyst."""

from collections.abc import Sequence
from itertools import islice
from math import prod

from permheap.runtime.budget import tick
from permheap.runtime.work import charge, spend
from permheap.series.systems.modular import Modular, Ring
from permheap.series.systems.residues import STEPS_PER_UNIT, Residues, primes, residues
from permheap.series.systems.residues.program import Program
from permheap.series.systems.solved import integral
from permheap.verify.shared.tower import G, Poly, Tower, X, by_powers, catalysts_in, newest


class Shadows:
    """Those of some nodes of a program, below x^``length``. A ``point`` is a value of 1 + u."""

    def __init__(self, program: Program, nodes: Sequence[int], length: int, count: int) -> None:
        self.length = length
        self._primes = list(islice(primes(), count))
        self.ring = Ring(prod(self._primes))
        self.runs: list[Residues] = [residues(program, nodes, p, length - 1) for p in self._primes]
        self._pending = list(self.runs)
        self._columns: dict[int, list[Modular]] = {}
        self._generators: dict[tuple[int, int], tuple[Modular, int]] = {}

    def step(self) -> bool:
        """Do a little of the expanding, and say whether it was all done already."""
        if not self._pending:
            return True
        run = self._pending[-1]
        before = run.steps
        if run.run():
            self._pending.pop()
        charge((run.steps - before) / STEPS_PER_UNIT)
        tick()
        return False

    def _coefficient(self, node: int, n: int) -> Modular:
        """Return a coefficient as a polynomial in 1 + u, by the Chinese remainder theorem."""
        found = self.ring.poly([])
        for prime, run in zip(self._primes, self.runs):
            terms, others = run.coefficient(node, n), self.ring.modulus // prime
            spend(5 + len(terms))
            column = [0] * (n + 1)
            for exponents, value in terms.items():
                column[sum(exponents)] = value
            found += self.ring.poly(column) * (others * pow(others, -1, prime))
        return found

    def of_node(self, node: int, point: int, length: int) -> Modular:
        """Return the shadow of a node that has at most one catalyst."""
        if node not in self._columns:
            self._columns[node] = [self._coefficient(node, n) for n in range(self.length)]
        spend(length * (1 + self.ring.cost * length / 2))
        return self.ring.poly([int(column(point)) for column in self._columns[node][:length]])

    def of_polynomial(self, tower: Tower, p: Poly, point: int, length: int) -> Modular:
        """Return the shadow of an exact series, to any length."""
        ring = self.ring
        if (number := newest(p)) is not None:
            parts = [self.of_polynomial(tower, c, point, length) for c in by_powers(p, G[number])]
            return self._at(parts, self._of_generator(tower, number, point, length), length)
        terms, scale = [0] * length, integral(p)
        spend(10 + 2 * len(p))
        for exponents, c in (p.subs({"u": point - 1}) * scale % X**length).terms():
            terms[exponents[-1]] = int(c.p % ring.modulus)
        return ring.poly(terms) * ring.over(1, scale)

    def _at(self, coefficients: Sequence[Modular], series: Modular, length: int) -> Modular:
        spend(len(coefficients) * (3 + 40 * self.ring.cost * length))
        value = self.ring.poly([])
        for coefficient in reversed(coefficients):
            value = value.mul_low(series, length) + coefficient
        return value.truncate(length)

    def _of_generator(self, tower: Tower, number: int, point: int, length: int) -> Modular:
        """Newton's method, on the equation for what follows the stated terms."""
        key = number, point if catalysts_in(tower.generators[number].polynomial) else 0
        if self._generators.get(key, (None, 0))[1] < length:
            (tail, order), start = tower.tails[number], tower.generators[number].start
            shadows = (self.of_polynomial(tower, c, point, order + length) for c in tail)
            scaled = [shadow.right_shift(order) for shadow in shadows]
            slopes = [c * i for i, c in enumerate(scaled)][1:]
            rest, known = self.ring.poly([self.ring.over(-scaled[0][0], scaled[1][0])]), 1
            while known < length:
                known = min(2 * known, length)
                inverse = self._at(slopes, rest, known).inverse_series_trunc(known)
                rest -= self._at(scaled, rest, known).mul_low(inverse, known)
            first = self.ring.poly([int(term) % self.ring.modulus for term in start])
            self._generators[key] = first + rest.left_shift(len(start)), length
        return self._generators[key][0].truncate(length)
