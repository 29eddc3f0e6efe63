"""The shadows of series: their first terms modulo some primes, with numbers for u and q."""

from collections.abc import Sequence
from itertools import islice
from math import prod

from permheap.runtime.budget import tick
from permheap.runtime.work import charge, spend
from permheap.series.systems import marks
from permheap.series.systems.field import Field
from permheap.series.systems.items import Item
from permheap.series.systems.modular import Modular, Ring
from permheap.series.systems.residues import STEPS_PER_UNIT, Residues, primes, residues
from permheap.series.systems.residues.program import Program
from permheap.series.systems.solved import integral
from permheap.verify.shared.equations import System
from permheap.verify.shared.tower import G, Poly, Tower, X, by_powers, catalysts_in, in_x, newest

_ROUNDED = 16  # a length goes up to a multiple of this, so that one run serves many items
FIRST_Q = 3_141_592_653  # and on from there. No small relation holds between these and the points.


class Shadows:
    """Those of some items of a system, below x^``length``. A ``point`` is a value of 1 + u.

    The variable of a statistic has the value ``q``.
    """

    def __init__(
        self, program: Program, q: int, items: Sequence[Item], length: int, count: int
    ) -> None:
        self.q, self.length = q, length
        self._nodes = {item: program.use(item) for item in items}
        nodes, program = list(self._nodes.values()), program.at([q])
        spend(40 * count * len(program.nodes))
        self._primes = list(islice(primes(), count))
        self.ring = Ring(prod(self._primes))
        self.runs: list[Residues] = [residues(program, nodes, p, length - 1) for p in self._primes]
        self._pending = list(self.runs)
        self._columns: dict[Item, list[Modular]] = {}
        self._values: dict[tuple[str, int], Modular] = {}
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

    def of_item(self, item: Item, point: int, length: int) -> Modular:
        """Return the shadow of an item that has at most one catalyst."""
        if item not in self._columns:
            node = self._nodes[item]
            self._columns[item] = [self._coefficient(node, n) for n in range(self.length)]
        spend(length * (1 + self.ring.cost * length / 2))
        return self.ring.poly([int(column(point)) for column in self._columns[item][:length]])

    def of_value(self, field: Field, p: Poly, point: int) -> Modular:
        """Return the shadow of a polynomial in the generators of a field, and remember it."""
        key = str(p), point if field.calculus.roots_in(p) else 0
        if key not in self._values:
            self._values[key] = self.of_polynomial(field.tower, p, point, self.length)
        return self._values[key]

    def of_polynomial(self, tower: Tower, p: Poly, point: int, length: int) -> Modular:
        """Return the shadow of an exact series, to any length."""
        ring = self.ring
        if (number := newest(p)) is not None:
            parts = [self.of_polynomial(tower, c, point, length) for c in by_powers(p, G[number])]
            return self._at(parts, self._of_generator(tower, number, point, length), length)
        terms, scale = [0] * length, integral(p)
        spend(10 + 2 * len(p))
        for exponents, c in (p.subs({"u": point - 1, "q": self.q}) * scale % X**length).terms():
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
            first = self.of_polynomial(tower, in_x(start), point, len(start))
            self._generators[key] = first + rest.left_shift(len(start)), length
        return self._generators[key][0].truncate(length)


class ShadowsByQ:
    """The ``first`` shadows of a system; and if it has q, shorter ones at other values."""

    def __init__(self, system: System, items: Sequence[Item], length: int, count: int) -> None:
        self._program, self._items, self._count = Program(system), items, count
        self.has_q = bool(marks.statistics_in(system))
        self.first = self._begun(FIRST_Q, length)
        self._by_q = {FIRST_Q: self.first}

    def _begun(self, q: int, length: int) -> Shadows:
        return Shadows(self._program, q, self._items, length, self._count)

    def at(self, q: int, length: int) -> Shadows:
        """Return finished shadows of at least some length. A limit loses none of that work."""
        if q not in self._by_q or self._by_q[q].length < length:
            self._by_q[q] = self._begun(q, min(length + -length % _ROUNDED, self.first.length))
        while not self._by_q[q].step():
            spend(0)
        return self._by_q[q]
