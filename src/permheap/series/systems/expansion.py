"""The exact terms of a system's solution, a power of x at a time, as polynomials in the catalysts.

This is for the systems whose coefficients are all wanted: those of required colours, to draw
members, and those without catalysts. A term has no pole and no hinge.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import filterfalse
from math import pow
from operator import mul
from typing import Any

from permheap.runtime.work import allowance, spend
from permheap.series.systems.catalysts import Catalysts, ManyCatalysts, OneCatalyst, shifted
from permheap.series.systems.lazy import Lazy
from permheap.verify.shared.equations import System, Term, Use

_Uses = tuple[Use[int], ...]
#: A weight, a series (None for 1) and a power of x, which are multiplied.
_Part = tuple[Any, Lazy | None, int]
_TRIMMING = 8  # every so many powers of x, a factor loses the terms that no longer matter


def _is_plain(use: Use[int]) -> bool:
    return not any(map(any, use.points))


def _is_run(unknown: int, terms: Sequence[Term[int]]) -> bool:
    """Say whether an unknown is x / (1 - t x), where t is 1 or 1 + u."""
    plain = {Term(1, 1, ()), Term(1, 1, (Use(unknown),))}
    marked = {Term(1, 1, (), (0,)), Term(1, 1, (Use(unknown, ((1,),)),), (1,))}
    return set(terms) in (plain, marked)


def _steepest_fall(system: System) -> int:
    """Return a bound on how far the degree in the catalysts can fall, for each power of x gained.

    A term that gains none has more catalysts than its equation, so few of those come in a row.
    """
    with_gain = without_gain = 0
    for term in (term for equation in system for term in equation.terms):
        fall = max((sum(len(at) - 1 for at in use.points) for use in term.uses), default=0)
        if term.power > 0:
            with_gain = max(with_gain, fall)
        else:
            without_gain = max(without_gain, fall)
    return with_gain + without_gain * max(equation.catalysts for equation in system)


class Expansion:
    """A coefficient is an integer, or a polynomial in the catalysts. Products share their starts.

    With several catalysts, ``horizon`` is the last power of x that will be asked for. Powers of the
    catalysts that cannot bear on the first unknown by then are not kept right.
    """

    def __init__(self, system: System, horizon: int | None = None) -> None:
        self.system = system
        self._count = max(equation.catalysts for equation in system)
        self.ring: Catalysts = ManyCatalysts(self._count) if self._count > 1 else OneCatalyst()
        self._horizon, self._fall = horizon, _steepest_fall(system)
        self._zero = 0 * self.ring.catalysts[0]
        self._runs = {i for i, e in enumerate(system) if _is_run(i, e.terms)}
        self._products: dict[_Uses, Lazy] = {}
        self._unknowns = [Lazy(abs, self._zero if e.catalysts else 0) for e in system]
        for unknown, equation in zip(self._unknowns, system):
            unknown.rule = self._rule(equation.terms, equation.catalysts)
        #: Every unknown is known up to this power of x.
        self.reached = 0

    def _trimmed(self, value: Any, n: int) -> Any:
        """Drop powers of the catalysts that do not matter at x^n or later."""
        if self._horizon is not None and self._count > 1 and not isinstance(value, int):
            degree = self._fall * (self._horizon - n + 1)
            for u in self.ring.catalysts if degree < n else ():
                value %= u ** (degree + 1)
        return value

    def _cost(self, n: int) -> float:
        """Return the work of adding two polynomials at x^n."""
        return 1 + pow(n, self._count) * (3 + n / 30) / 100

    def _run_ratio(self, use: Use[int]) -> Any:
        """Return t if the use is a run, with the ratio t."""
        if use.unknown not in self._runs or any(len(at) > 1 for at in use.points):
            return None
        return 1 if _is_plain(use) else 1 + self.ring.catalysts[use.points[0][0] - 1]

    def _single(self, use: Use[int], n: int) -> Any:
        spend(3 * self._cost(n))
        return self.ring.difference(self._unknowns[use.unknown][n], use.points)

    def _product(self, uses: _Uses) -> Lazy:
        if len(uses) == 1 and not uses[0].points:
            return self._unknowns[uses[0].unknown]
        if uses not in self._products:
            rule = partial(self._single, uses[0]) if len(uses) == 1 else self._multiplying(uses)
            self._products[uses] = Lazy(rule, forgetful=self._count > 1)
        return self._products[uses]

    def _multiplying(self, uses: _Uses) -> Callable[[int], Any]:
        first, ratio = self._product(uses[:-1]), self._run_ratio(uses[-1])
        plain = all(map(_is_plain, uses))

        def by_run(n: int) -> Any:
            spend(2 if plain else 3 * self._cost(n))
            before = self._products[uses].known[n - 1]
            value = first[n - 1] + ratio * before
            return self.ring.number(value) if plain else self._trimmed(value, n)

        if ratio is not None:
            return by_run
        dense = not (_is_plain(uses[-1]) or all(map(_is_plain, uses[:-1])))
        return self._convolving(first, self._product(uses[-1:]), 0 if plain else 1 + dense / 2)

    def _convolving(self, first: Lazy, second: Lazy, weight: float) -> Callable[[int], Any]:
        """Return the rule for a product. The ``weight`` is 0 for integers, and scales the cost."""
        first.forgetful = second.forgetful = False

        def rule(n: int) -> Any:
            spend(3 + n * (pow(self._cost(n), weight) if weight else 0.15))
            first.reach(n - 1)
            second.reach(n - 1)
            value = sum(
                map(mul, first.known[n - 1 : 0 : -1], second.known[1:n])
            )  # small ones first
            return self._trimmed(value, n) if weight else self.ring.number(value)

        return rule

    def _sum(self, parts: Sequence[_Part], n: int, cost: float) -> Any:
        spend(2 + len(parts) * cost)
        total = 0
        for weight, series, power in parts:
            if n >= power:
                value = int(n == power) if series is None else series[n - power]
                total = total + (value if weight == 1 else weight * value)
        return total

    def _factored(self, plain: _Uses, parts: Sequence[_Part]) -> Lazy:
        """Return a product without catalysts, times a sum with them: one convolution for all."""
        inner = Lazy(lambda n: self._trimmed(self._sum(parts, n, 2 * self._cost(n)), n))
        convolve = self._convolving(self._product(plain), inner, 1)

        def rule(n: int) -> Any:
            if n % _TRIMMING == 0:
                inner.known[:] = [self._trimmed(value, n) for value in inner.known]
            return convolve(n)

        return Lazy(rule, forgetful=self._count > 1)

    def _parts(self, weights: dict[tuple[_Uses, int], Any]) -> Iterator[_Part]:
        """Turn the weights of products into parts, taking out common factors without catalysts."""
        groups: dict[tuple[_Uses, int], list[tuple[Any, _Uses]]] = {}
        for (uses, power), weight in weights.items():
            plain, marked = tuple(filter(_is_plain, uses)), tuple(filterfalse(_is_plain, uses))
            if self._count > 1 and not any(
                all(s.unknown in self._runs for s in side) for side in (plain, marked)
            ):
                groups.setdefault((plain, power), []).append((weight, marked))
            else:
                yield weight, self._product(uses) if uses else None, power
        for (plain, power), group in groups.items():
            yield 1, self._factored(plain, [(w, self._product(s), 0) for w, s in group]), power

    def _rule(self, terms: Sequence[Term[int]], catalysts: int) -> Callable[[int], Any]:
        """Return the rule for an equation: its terms over one denominator, which must cancel."""
        least = [min([0, *(term.shifts[i] for term in terms)]) for i in range(catalysts)]
        bottom = shifted(self.ring, [-s for s in least])
        weights: dict[tuple[_Uses, int], Any] = {}
        for term in terms:
            weight = term.factor * shifted(self.ring, [s - m for s, m in zip(term.shifts, least)])
            order = sorted(term.uses, key=lambda s: (s.unknown in self._runs, not _is_plain(s), s))
            key = tuple(order), term.power
            weights[key] = weights.get(key, 0) + weight
        parts = list(self._parts(weights))

        def rule(n: int) -> Any:
            if not catalysts:
                return self.ring.number(self._sum(parts, n, 0.4))
            value = self._zero + self._sum(parts, n, 2 * self._cost(n))
            return self._trimmed(value if bottom == 1 else value / bottom, n)

        return rule

    def extend(self, n: int) -> None:
        """Work out every unknown up to x^n. A limit may stop this, and loses nothing."""
        while self.reached < n:
            for unknown in reversed(self._unknowns):
                unknown.reach(self.reached + 1)
            self.reached += 1

    def coefficient(self, unknown: int, n: int, powers: Sequence[int] = ()) -> int:
        """Return the coefficient of x^n and of powers of the catalysts; by default the powers 0."""
        self.extend(n)
        value = self._unknowns[unknown][n]
        return self.ring.coefficient(value, powers) if any(powers) else self.ring.number(value)

    def column(self, unknown: int, n: int) -> list[int]:
        """Return the terms of an unknown up to x^n, with every catalyst 0."""
        return [self.coefficient(unknown, size) for size in range(n + 1)]

    def counts(self, n: int) -> Iterator[int]:
        """Yield the terms of 1 plus the first unknown, up to x^n."""
        yield 1
        for size in range(1, n + 1):
            with allowance():
                term = self.coefficient(0, size)
            yield term
