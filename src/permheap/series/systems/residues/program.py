"""A system as a program: nodes that each make one series from others, a power of x at a time.

A coefficient is a polynomial in z_i = 1 + u_i. In those variables a monotone colour has one term.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from copy import copy
from functools import cache
from math import comb, prod
from typing import NamedTuple

from permheap.series.systems.marks import statistics_in
from permheap.verify.shared.equations import (
    NO_HINGE,
    Equation,
    Points,
    System,
    Term,
    Use,
    heights,
)

Exponents = tuple[int, ...]


def raised(exponents: Exponents, point: int, power: int) -> Exponents:
    """Multiply a monomial by a power of z at a point. At the point 0, z is 1."""
    return tuple(e + power * (i == point) for i, e in enumerate(exponents, 1))


class One(NamedTuple):
    """The series 1."""


class Summand(NamedTuple):
    """A node times a number, a power of x and a monomial."""

    source: int
    factor: int
    power: int
    exponents: Exponents


class Sum(NamedTuple):
    summands: tuple[Summand, ...]


class Product(NamedTuple):
    first: int
    second: int


class Instance(NamedTuple):
    """Each variable's divided difference at one point, repeated: a Taylor coefficient there."""

    source: int
    points: tuple[Points, ...]


class Quotient(NamedTuple):
    """Over z_i - z_j, where z_0 is 1. The division is exact."""

    source: int
    i: int
    j: int


class Graded(NamedTuple):
    """1 plus a node, as one side of a hinge: sorted by the power of the variable with no points."""

    source: int
    points: tuple[Points, ...]


class Hinge(NamedTuple):
    first: int
    second: int
    point: int


Node = One | Sum | Product | Instance | Quotient | Graded | Hinge
#: A factor, exponents and uses, which are multiplied.
_Monomial = tuple[int, Exponents, tuple[Use[int], ...]]


class Schedule(NamedTuple):
    """In round r the nodes, in this ``order``, each work out x^(r - their delay).

    Each must keep so many of its latest coefficients; None for all.
    """

    order: list[int]
    delays: list[int]
    kept: list[int | None]


class Program:
    """The first nodes are the unknowns. Each has no term below x^``least``.

    With statistics, their exponents follow those of the catalysts; ``at`` gives one to run.
    """

    def __init__(self, system: System) -> None:
        self._system = system
        self.variables = max(equation.catalysts for equation in system)
        self.nodes: list[Node] = [One()] * (len(system) + 1)
        self.least = [1] * len(system) + [0]
        self._one, self._none = len(system), (0,) * (self.variables + statistics_in(system))
        self._numbers: dict[object, int] = {}
        self._is_run = cache(self._runs)
        self._schedules: dict[tuple[int, ...], Schedule] = {}
        for unknown, equation in enumerate(system):
            self.nodes[unknown] = self._equation(equation)

    def at(self, values: Sequence[int]) -> "Program":
        """Return it with a number for the variable of each statistic."""

        def plain(summands: Sequence[Summand]) -> Sum:
            factors: dict[tuple[int, int, Exponents], int] = defaultdict(int)
            for source, factor, power, exponents in summands:
                scale = prod(map(pow, values, exponents[self.variables :]))
                factors[source, power, exponents[: self.variables]] += factor * scale
            return Sum(tuple([Summand(s, f, p, e) for (s, p, e), f in factors.items()]))

        found = copy(self)
        found.nodes = [
            plain(node.summands) if isinstance(node, Sum) else node for node in self.nodes
        ]
        return found

    def _add(self, node: Node, least: int) -> int:
        key = type(node), node
        if key not in self._numbers:
            self._numbers[key] = len(self.nodes)
            self.nodes.append(node)
            self.least.append(least)
        return self._numbers[key]

    def use(self, use: Use[int]) -> int:
        """Return the node of a use, which is added if it is new."""
        for index, at in enumerate(use.points):
            if at[0] != at[-1]:  # f[a, ..., b] = (f[..., b] - f[a, ...])/(b - a)
                first, second = (
                    self.use(
                        Use(use.unknown, (*use.points[:index], part, *use.points[index + 1 :]))
                    )
                    for part in (at[1:], at[:-1])
                )
                both = Summand(first, 1, 0, self._none), Summand(second, -1, 0, self._none)
                return self._add(Quotient(self._add(Sum(both), 1), at[-1], at[0]), 1)
        if all(at == (i,) for i, at in enumerate(use.points, 1)):
            return use.unknown
        return self._add(Instance(use.unknown, use.points), 1)

    def _runs(self, use: Use[int]) -> bool:
        """Say whether a use is a / (1 - b), where each term of a and b is a cheap factor.

        Those are monomials; and in place of a use with catalysts, also unknowns without any.
        """
        own = Use(use.unknown, tuple((i + 1,) for i in range(len(use.points))))

        def is_cheap(term: Term[int]) -> bool:
            others = _less(term.uses, own) if own in term.uses else term.uses
            is_plain = any(map(any, use.points)) and not any(other.points for other in others)
            is_whole = not term.poles and min((term.power, *term.shifts)) >= 0
            return is_whole and (is_plain or not others)

        terms = self._system[use.unknown].terms
        return all(len(at) == 1 for at in use.points) and all(map(is_cheap, terms))

    def _times(self, use: Use[int], node: int) -> int:
        """Multiply. For a run, that is a recurrence in place of a convolution."""
        if not self._is_run(use):
            return self._add(Product(self.use(use), node), 1 + self.least[node])
        if (use, node) not in self._numbers:
            self._numbers[use, node] = product = len(self.nodes)
            self.nodes.append(One())
            self.least.append(1 + self.least[node])
            summands = []
            for term in self._system[use.unknown].terms:
                others = [other for other in term.uses if other.unknown != use.unknown]
                source = node if len(others) == len(term.uses) else product
                exponents = (*self._none[: self.variables], *term.marks)
                for other in others:
                    source = self._times(other, source)
                for (point,), shift in zip(use.points, term.shifts):
                    exponents = raised(exponents, point, shift)
                summands.append(Summand(source, term.factor, term.power, exponents))
            self.nodes[product] = Sum(tuple(summands))
        return self._numbers[use, node]

    def _summands(self, monomials: Sequence[_Monomial], power: int) -> list[Summand]:
        """Add up products by Horner's rule, taking out runs and then the commonest factor."""
        found = [
            Summand(self.use(uses[0]) if uses else self._one, factor, power, exponents)
            for factor, exponents, uses in monomials
            if len(uses) < 2
        ]
        left = [monomial for monomial in monomials if len(monomial[2]) > 1]
        while left:
            counts = Counter(use for _, _, uses in left for use in dict.fromkeys(uses))
            common = max(counts, key=lambda use: (self._is_run(use), counts[use]))
            inner = self._summands(
                [(f, e, _less(uses, common)) for f, e, uses in left if common in uses], 0
            )
            left = [monomial for monomial in left if common not in monomial[2]]
            if len(inner) > 1:
                least = min(self.least[summand.source] for summand in inner)
                inner = [Summand(self._add(Sum(tuple(inner)), least), 1, 0, self._none)]
            found.append(
                inner[0]._replace(source=self._times(common, inner[0].source), power=power)
            )
        return found

    def _multiplied_out(
        self, term: Term[int], lift: Exponents, poles: int, gap: tuple[int, int]
    ) -> list[_Monomial]:
        """Return a term times a monomial and a power of a gap, which cancel its denominator."""
        shifts = (*(*term.shifts, *self._none)[: self.variables], *term.marks)
        found = [(term.factor, tuple(map(sum, zip(lift, shifts))))]
        for (i, j), power in (term.gap, max(-term.poles, 0)), (gap, poles - max(term.poles, 0)):
            found = [
                (f * (-1) ** k * comb(power, k), raised(raised(e, i, power - k), j, k))
                for f, e in found
                for k in range(power + 1)
            ]
        return [(factor, exponents, term.uses) for factor, exponents in found]

    def _equation(self, equation: Equation) -> Node:
        """All its poles must be at one gap, and a hinge must stand alone."""
        terms = equation.terms
        if terms and terms[0].hinge != NO_HINGE:
            first, second = (self._add(Graded(*use), 0) for use in terms[0].uses)
            return Hinge(first, second, terms[0].hinge)
        poles, gap = max([(0, (1, 0)), *((term.poles, term.gap) for term in terms)])
        lift = tuple(
            -min([0, *(term.shifts[i] for term in terms if i < len(term.shifts))])
            for i in range(len(self._none))
        )
        by_power: dict[int, list[_Monomial]] = {}
        for term in terms:
            by_power.setdefault(term.power, []).extend(self._multiplied_out(term, lift, poles, gap))
        node: Node = Sum(tuple(s for p, each in by_power.items() for s in self._summands(each, p)))
        for _ in range(poles):
            node = Quotient(self._add(node, 1), *gap)
        if any(lift):
            node = Sum((Summand(self._add(node, 1), 1, 0, tuple(-e for e in lift)),))
        return node

    def _sources(self, node: Node) -> list[tuple[int, int]]:
        """Return each node that one reads, with how far below its own power of x it reads it."""
        match node:
            case Sum(summands):
                return [(summand.source, summand.power) for summand in summands]
            case Product(first, second) | Hinge(first, second):
                return [(first, self.least[second]), (second, self.least[first])]
            case Instance(source) | Quotient(source) | Graded(source):
                return [(source, 0)]
        return []

    def schedule(self, wanted: Sequence[int]) -> Schedule:
        """Return when each node works, if all the coefficients of some are wanted."""
        key = len(self.nodes), *wanted
        if key not in self._schedules:
            self._schedules[key] = self._scheduled(wanted)
        return self._schedules[key]

    def _scheduled(self, wanted: Sequence[int]) -> Schedule:
        count = len(self.nodes)
        gains = [(i, *read) for i, node in enumerate(self.nodes) for read in self._sources(node)]
        height = heights(count, gains)
        assert height is not None, "some cycle gains no power of x"
        delays = [each // (count + 1) for each in height]
        recent, whole = [1] * count, set(wanted)
        for user, source, gain in gains:
            recent[source] = max(recent[source], delays[user] + gain - delays[source] + 1)
            if isinstance(self.nodes[user], Product | Hinge):
                whole.add(source)
        order = sorted(range(count), key=lambda node: height[node] % (count + 1))
        return Schedule(order, delays, [None if i in whole else recent[i] for i in range(count)])


def _less(uses: tuple[Use[int], ...], one: Use[int]) -> tuple[Use[int], ...]:
    index = uses.index(one)
    return uses[:index] + uses[index + 1 :]
