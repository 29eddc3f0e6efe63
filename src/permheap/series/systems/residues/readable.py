"""Running a program modulo a prime, written to be read. The kernel does just the same."""

from collections import defaultdict
from collections.abc import Iterator
from math import comb, prod
from operator import add

from permheap.runtime.budget import tick
from permheap.series.systems.residues.layout import FOR_A_NODE, FOR_A_TERM, TURN
from permheap.series.systems.residues.program import (
    Exponents,
    Graded,
    Hinge,
    Instance,
    Node,
    Product,
    Program,
    Quotient,
    Schedule,
    Sum,
    raised,
)
from permheap.verify.shared.equations import Points

Polynomial = dict[Exponents, int]
Terms = Iterator[tuple[Exponents, int]]


class Readable:
    """See ``residues.Residues``. A graded node has the power of its hinge as one more exponent."""

    def __init__(self, program: Program, schedule: Schedule, prime: int, rounds: int) -> None:
        self._program, self._schedule, self._prime, self._rounds = program, schedule, prime, rounds
        self._known: list[dict[int, Polynomial]] = [{} for _ in program.nodes]
        self._none = (0,) * program.variables
        self._work = self._nodes()
        self.steps = self.bytes = 0

    def coefficient(self, node: int, n: int) -> Polynomial:
        return self._known[node].get(n, {})

    def _moved(self, exponents: Exponents, points: tuple[Points, ...]) -> Exponents:
        found = self._none
        for exponent, at in zip(exponents, points):
            found = raised(found, at[0], exponent - len(at) + 1) if at else found
        return found

    def _product(self, first: Polynomial, second: Polynomial) -> Terms:
        self.steps += len(first) * len(second)
        for e, a in first.items():
            for f, b in second.items():
                yield tuple(map(add, e, f)), a * b

    def _quotient(self, p: Polynomial, i: int, j: int) -> Terms:
        """As p vanishes at z_i = z_j, each z_i^d may be replaced by (z_i^d - z_j^d)/(z_i - z_j)."""
        for exponents, value in p.items():
            for moved in range(exponents[i - 1]):
                yield raised(raised(exponents, i, -1 - moved), j, moved), value

    def _of_grade(self, node: int, n: int, grade: int) -> Polynomial:
        return {e[:-1]: value for e, value in self.coefficient(node, n).items() if e[-1] == grade}

    def _terms(self, node: Node, n: int) -> Terms:
        least = self._program.least
        match node:
            case Sum(summands):
                for source, factor, power, shifts in summands:
                    for e, value in self.coefficient(source, n - power).items():
                        yield tuple(map(add, e, shifts)), factor * value
            case Product(first, second):
                for size in range(least[first], n - least[second] + 1):
                    a, b = self.coefficient(first, size), self.coefficient(second, n - size)
                    yield from self._product(a, b)
            case Instance(source, points):
                for e, value in self.coefficient(source, n).items():
                    if ways := prod(comb(power, len(at) - 1) for power, at in zip(e, points)):
                        yield self._moved(e, points), ways * value
            case Quotient(source, i, j):
                yield from self._quotient(self.coefficient(source, n), i, j)
            case Graded(source, points):
                for e, value in (self.coefficient(source, n) if n else {self._none: 1}).items():
                    yield (*self._moved(e, points), e[points.index(())]), value
            case Hinge(first, second, point):
                for size in range(n + 1):
                    for grade in {e[-1] for e in self.coefficient(first, size)}:
                        a = self._of_grade(first, size, grade)
                        for e, value in self._product(
                            a, self._of_grade(second, n - size + grade, grade)
                        ):
                            yield raised(e, point, grade), value
            case _ if n == 0:
                yield self._none, 1

    def _work_out(self, number: int, n: int) -> None:
        node, known, kept = (
            self._program.nodes[number],
            self._known[number],
            self._schedule.kept[number],
        )
        sums: Polynomial = defaultdict(int)
        for exponents, value in self._terms(node, n):
            sums[exponents] += value
        known[n] = {e: value % self._prime for e, value in sums.items() if value % self._prime}
        if kept is not None:
            known.pop(n - kept, None)
        if not isinstance(node, Graded):
            self.steps += FOR_A_NODE + FOR_A_TERM * len(known[n])

    def _nodes(self) -> Iterator[tuple[int, int]]:
        order, delays, _ = self._schedule
        return ((node, turn - delays[node]) for turn in range(self._rounds) for node in order)

    def run(self) -> bool:
        pause = self.steps + TURN
        for node, n in self._work:
            tick()
            if n >= self._program.least[node]:
                self._work_out(node, n)
            if self.steps > pause:
                return False
        return True
