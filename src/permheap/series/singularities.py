"""The growth of an algebraic series of any degree, whose terms are not negative.

By Pringsheim's theorem a dominant singularity is positive. It is a *critical point*: a root of the
discriminant or of the leading coefficient. Between two of these the real roots of the equation
never cross, so the series is the k-th of them for a fixed k. The series is followed up the axis,
and expanded at each critical point, until it is singular at one. Every step is in ball arithmetic.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly

from permheap.runtime.budget import tick
from permheap.runtime.isolation import isolated
from permheap.series.algebraic import AlgebraicSeries, as_curve
from permheap.series.growth import Growth, Imprecise, growth_at, local_form
from permheap.series.polys import FlintPoly, evaluate, freeze, thaw
from permheap.series.precision import precision

_BITS = 48  # at the first try, the series is sampled within 2^-48 of a critical point
_HEAVY = 300  # coefficients in an equation


class _Expansion(NamedTuple):
    """The series at x = point * (1 - radius * t^sheets), as sum(terms[k] * t^(k - pole)).

    On the circle |t| = 1 the rest of that sum is at most ``error``; so is each term's own error.
    """

    radius: Any
    sheets: int
    pole: int
    terms: Any
    error: Any

    def term(self, power: int) -> Any:
        """Return the coefficient of t^power."""
        return self.terms[power + self.pole] + self.error * arb(0, 1)

    def holds(self, t: Any, value: Any) -> bool:
        """Say whether a root at a real t, of size about 1, is surely the expanded one."""
        return bool(abs(value * t**self.pole - self.terms(t)) < self.error)


def _rational(ball: Any, bits: int) -> Any:
    """Return a short fraction that is close to a positive ball."""
    mantissa, exponent = ball.mid().man_exp()
    spare = max(int(mantissa).bit_length() - bits, 0)
    return fmpq(mantissa >> spare) * fmpq(2) ** (exponent + spare)


def _real_roots(polys: Sequence[FlintPoly], x: Any) -> list[Any]:
    """Return, in order, the real roots of the equation at a rational x."""
    tick()
    roots = fmpq_poly([poly(x) for poly in polys]).numer().complex_roots()
    return sorted(root.real for root, _ in roots if root.imag.is_zero())


def _only(matches: Sequence[bool]) -> int:
    if sum(matches) != 1:
        raise Imprecise
    return matches.index(True)


def _first_place(series: AlgebraicSeries, polys: list[FlintPoly], reach: Any, level: int) -> int:
    """Return which real root the series is, just right of 0. No critical point is within reach."""
    circle = reach / 2
    lead = polys[-1].coeffs()
    zeros = next(i for i, c in enumerate(lead) if c)
    # On the circle, each other root of the leading coefficient at most halves it.
    least_lead = abs(lead[zeros]) * circle**zeros / 2 ** (len(lead) - 1 - zeros)
    most = max(evaluate(list(map(abs, freeze(p))), circle).upper() for p in polys[:-1])
    bound = 1 + most / least_lead  # on every root there, by Cauchy; so it bounds the terms
    x, count = _rational(circle / 2**_BITS, 8), 8 * level + len(series.initial)
    ratio = x / circle
    value = thaw(series.terms(count - 1))(x) + arb(0, 1) * bound * ratio**count / (1 - ratio)
    return _only([root.overlaps(value) for root in _real_roots(polys, x)])


def _size(poly: Any) -> Any:
    """Bound a polynomial near the unit circle."""
    return evaluate([abs(c) for c in poly.coeffs()], arb(1, 2**-20)).upper()


def _rouche(shifted: Sequence[Any]) -> Any | None:
    """Return r if sum(shifted[j] z^j) has exactly one root |z| < r all along the unit circle."""
    sizes = [abs(c) * arb(1, 2**-20) ** k for k, c in enumerate(shifted[1].coeffs())]
    least = (2 * max((size.lower() for size in sizes), default=0) - sum(sizes, arb())).lower()
    if not least > 0:
        return None
    r = (4 * (_size(shifted[0]) + arb(2) ** -ctx.prec * least) / least).upper()
    rest = sum(_size(poly) * r**j for j, poly in enumerate(shifted) if j != 1)
    return r if rest < least * r else None


def _expand(polys: list[FlintPoly], point: Any, pole: int, place: int, level: int) -> _Expansion:
    """Expand the ``place``-th real root left of a point, where it has a pole of order <= ``pole``.

    A polynomial is fitted to its values. If Rouche's theorem finds one root near that all round
    the circle, the root is single-valued in t, and Cauchy's estimate bounds each coefficient.
    """
    radius, degree = arb(2) ** (-_BITS * level), len(polys) - 1
    samples: list[tuple[Any, Any]] = []
    for sheets in range(1, min(degree, 2 * level) + 1):
        while len(samples) < (pole + 2) * sheets + 1 + level:
            x = _rational(point * (1 - radius / (len(samples) + 1)), _BITS * level + 64)
            samples.append(((1 - x / point) / radius, _real_roots(polys, x)[place]))
        nodes = [s.root(sheets) for s, _ in samples]
        values = [(value * t ** (pole * sheets)).mid() for t, (_, value) in zip(nodes, samples)]
        fitted = arb_poly([c.mid() for c in arb_poly.interpolate(nodes, values).coeffs()])
        t = arb_poly([0, 1])
        x = (1 - radius * t**sheets) * point
        shifted = [
            evaluate(freeze(p), x) * t ** (pole * sheets * (degree - j))
            for j, p in enumerate(polys)
        ]
        for first in range(degree):  # Horner's scheme moves the origin of F to the fitted curve
            tick()
            for j in range(degree - 1, first - 1, -1):
                shifted[j] += shifted[j + 1] * fitted
        if (error := _rouche(shifted)) is not None:
            found = _Expansion(radius, sheets, pole * sheets, fitted, error)
            if found.holds(nodes[0], samples[0][1]):
                return found
    raise Imprecise


def _leading_pole(found: _Expansion, local: Sequence[tuple[int, int, Any]]) -> int | None:
    """Return the least negative power of t in the expansion, or None if there is none.

    ``local`` has (j, v, w) where the coefficient of F^j is about w (1 - x/point)^v. The first
    term that is not zero must cancel the lowest terms of the equation (Newton's polygon).
    """
    for power in range(-found.pole, 0):
        term = found.term(power)
        if not term.contains(0):
            return power
        lowest = min(found.sheets * v + j * power for j, v, _ in local)
        edge = [(j, v, w) for j, v, w in local if found.sheets * v + j * power == lowest]
        parts = (w * found.radius**v * term ** (j - edge[0][0]) for j, v, w in edge)
        if sum(parts, arb()).contains(0):
            raise Imprecise
    return None


def _growth(
    series: AlgebraicSeries, polys: list[FlintPoly], factors: Sequence[FlintPoly], level: int
) -> Growth | None:
    with precision(4 * _BITS * level):
        critical = [(root, factor) for factor in factors for root, _ in factor.complex_roots()]
    reach = min((abs(root).lower() for root, _ in critical), default=arb(1))
    place = _first_place(series, polys, reach, level)
    positive = [(root, factor) for root, factor in critical if root.imag == 0 and root.real > 0]
    for rough, factor in sorted(positive, key=lambda pair: pair[0].real.mid()):
        others = [root for root, _ in critical if root is not rough]
        if not all(abs(1 - root / rough) > arb(2) ** (2 - _BITS * level) for root in others):
            raise Imprecise
        point = rough.real
        for _ in range(ctx.prec.bit_length()):  # Newton's method, on balls
            point = point.mid() - factor(point.mid()) / factor.derivative()(point)
        if not point.rel_accuracy_bits() > ctx.prec // 2:
            raise Imprecise
        local = [(j, *local_form(p, factor, point)) for j, p in enumerate(polys) if p]
        found = _expand(polys, point, local[-1][1], place, level)
        power = _leading_pole(found, local)
        if power is None and found.sheets == 1:
            x = _rational(point * (1 + found.radius), _BITS * level + 64)
            t = (1 - x / point) / found.radius
            place = _only([found.holds(t, root) for root in _real_roots(polys, x)])
            continue
        if power is None:
            odd = (k for k in range(len(found.terms) - found.pole) if k % found.sheets)
            if (power := next((k for k in odd if not found.term(k).contains(0)), None)) is None:
                raise Imprecise
        # Past t^1, an earlier singular term that is merely too small to see cannot be excluded.
        if power > 1 or any(abs(root).overlaps(abs(rough)) for root in others):
            return growth_at(point, factor)
        weight = found.term(power) / found.radius.root(found.sheets) ** power
        return growth_at(point, factor, Fraction(-power, found.sheets), weight)
    return None


def _refined_growth(series: AlgebraicSeries) -> Growth | None:
    polys = list(map(thaw, series.minimal_equation))
    discriminant = as_curve(series.minimal_equation).discriminant("F")
    coefficients = [discriminant[j, 0] for j in range(discriminant.degrees()[0] + 1)]
    factors = [f for f, _ in (thaw(coefficients) * polys[-1]).factor()[1] if f[0]]
    level = 1
    while True:
        try:
            with precision(_BITS * level * (8 + level) * len(polys)):
                return _growth(series, polys, factors, level)
        except Imprecise:
            level *= 2


def algebraic_growth(series: AlgebraicSeries) -> Growth | None:
    """Return the growth; with a leading term at a pole or a root, if no singularity may tie.

    >>> algebraic_growth(AlgebraicSeries(((1,), (-1,), (), (0, 1)), (1, 1)))
    Growth(rate='6.75000000000000000000', minimal_polynomial=(-27, 4), constant='0.24430125595145996079', exponent=Fraction(-3, 2))
    """  # noqa: E501
    heavy = sum(map(len, series.equation)) > _HEAVY
    return isolated(lambda: _refined_growth(series), heavy)
