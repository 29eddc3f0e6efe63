"""Proving a linear recurrence for an algebraic series.

The series of the recurrence's values is made from F and from named series by shifts, and by x d/dx
for each factor n. So it is algebraic, and algebra decides whether it is a polynomial.
"""

from fractions import Fraction
from functools import reduce
from math import factorial, prod
from typing import NamedTuple

from flint import fmpq_poly

from permheap.notation.claims import names
from permheap.notation.claims.trees import Node
from permheap.runtime.budget import tick
from permheap.runtime.integers import from_digits
from permheap.series.claims import Known
from permheap.series.claims.algebra import Algebra, NotAlgebraic, as_fraction, raised
from permheap.verify.shared.tower import (
    ONE,
    ZERO,
    Poly,
    Ratio,
    Tower,
    U,
    X,
    by_powers,
    in_x,
    newest,
    put,
    total,
)

_MOST_FACTORS, _STEEPEST = 100, 12


class _Key(NamedTuple):
    """base^n; or the claimed sequence, or a named one, at slope * n + shift."""

    sequence: str = ""
    slope: int = 1
    shift: int = 0
    base: Fraction = Fraction(1)


#: The coefficient of each key. It is a function of n, written as x.
_Form = dict[_Key, Ratio]
_PLAIN = _Key()


class Eventual(NamedTuple):
    """A relation holds at every later n, but for those where it divides by zero."""

    undefined: list[int]


def _plain(form: _Form) -> Ratio:
    if form.keys() - {_PLAIN}:
        raise NotAlgebraic
    return form.get(_PLAIN, Ratio(ZERO))


def _line(form: _Form) -> tuple[int, int]:
    """Return the whole numbers k and m, for a form k n + m."""
    value = _plain(form).lowest()
    numbers = [as_fraction(Ratio(c, value.bottom)) for c in [*by_powers(value.top, X), ZERO, ZERO]]
    if any(c is None or c.denominator != 1 for c in numbers) or any(numbers[2:]):
        raise NotAlgebraic
    return int(numbers[1] or 0), int(numbers[0] or 0)


def _plus(forms: list[_Form]) -> _Form:
    keys = {key for form in forms for key in form}
    return {key: total(form[key] for form in forms if key in form) for key in keys}


def _times(left: _Form, right: _Form) -> _Form:
    products = []
    for a, b in ((a, b) for a in left for b in right):
        if _PLAIN not in (a, b) and (a.sequence or b.sequence):
            raise NotAlgebraic
        key = b if a == _PLAIN else a if b == _PLAIN else _Key(base=a.base * b.base)
        products.append({key: left[a] * right[b]})
    return _plus(products)


class _Reader:
    """Turns trees into forms that are right from n = ``start`` on, and notes their divisors."""

    def __init__(self, start: int) -> None:
        self._start = start
        self.divisors: list[Poly] = []

    def _rising(self, form: _Form) -> tuple[int, int]:
        """Return k and m for an index k n + m that is not negative from the start on."""
        k, m = _line(form)
        if not 0 <= k <= _STEEPEST or k * self._start + m < 0:
            raise NotAlgebraic
        return k, m

    def _power(self, base: _Form, exponent: _Form) -> _Form:
        k, m = _line(exponent)
        if not k and m < 0 and len(base) == 1 and not (key := min(base)).sequence:
            self.divisors.append(base[key].top)
            if base[key].top == 0:
                raise NotAlgebraic
            return {_Key(base=key.base**m): raised(Ratio(base[key].bottom, base[key].top), -m)}
        if not k and m >= 0:
            return {_PLAIN: raised(_plain(base), m)}
        if (number := as_fraction(_plain(base))) is None:
            raise NotAlgebraic
        if not number:  # 0^n is zero once n is positive
            self._rising(_plus([exponent, {_PLAIN: -Ratio(ONE)}]))
            return {}
        factor = number**m
        return {_Key(base=number**k): Ratio(ONE * factor.numerator, ONE * factor.denominator)}

    def _binomial(self, top: _Form, bottom: _Form) -> _Form:
        (k, m), (slope, count) = self._rising(top), _line(bottom)
        if slope or not 0 <= count <= _MOST_FACTORS:
            raise NotAlgebraic
        falling = prod((k * X + m - i for i in range(count)), start=ONE)
        return {_PLAIN: Ratio(falling / factorial(count))}

    def _named(self, name: str, index: _Form) -> _Form:
        (k, m), (term, series) = self._rising(index), names.formulas_of(name)
        if series and k:
            return {_Key(name, k, m): Ratio(ONE)}
        if term is None:
            raise NotAlgebraic
        return self.form(term, index)

    def form(self, node: Node, n: _Form) -> _Form:
        tick()
        parts = [self.form(part, n) for part in node.parts]
        match node.kind, node.text, parts:
            case "number", digits, _:
                return {_PLAIN: Ratio(ONE * from_digits(digits))}
            case "name", "n", _:
                return n
            case "term", _, [index] if (line := self._rising(index))[0]:
                return {_Key("term", *line): Ratio(ONE)}
            case "known", name, [index]:
                return self._named(name, index)
            case "function", "binomial", [top, bottom]:
                return self._binomial(top, bottom)
            case "sum", _, _:
                return _plus(parts)
            case "product", _, _:
                return reduce(_times, parts)
            case "negative", _, [inside]:
                return {key: -value for key, value in inside.items()}
            case "inverse", _, [inside]:
                return self._power(inside, {_PLAIN: -Ratio(ONE)})
            case "power", _, [base, exponent]:
                return self._power(base, exponent)
        raise NotAlgebraic


def _head(tower: Tower, f: Ratio, length: int) -> list[Poly]:
    """Return the terms of a power series below x^length."""
    order = tower.lowest(f.bottom)[0]
    top, bottom = (
        fmpq_poly(
            [c.leading_coefficient() for c in by_powers(tower.expand(p, order + length), X)][order:]
        )
        for p in (f.top, f.bottom)
    )
    found = []
    for _ in range(length):
        tick()
        found.append(top[0] / bottom[0])
        top = (top - bottom * found[-1]).right_shift(1)
    return found


def _picked(tower: Tower, f: Ratio, slope: int, shift: int) -> Ratio:
    """Return the series whose n-th term is that of f at slope * n + shift, from some n on."""
    if slope == 1:
        head = Ratio(in_x(_head(tower, f, max(shift, 0))))
        return (f + -head) * Ratio(X ** max(-shift, 0), X ** max(shift, 0))
    if newest(f.top) is not None or newest(f.bottom) is not None:
        raise NotAlgebraic
    # The poles of the result are powers of those of f, and its numerator has a bounded degree.
    bottom = put(f.bottom, X, U).resultant(U**slope - X, "u")
    length = int(f.top.total_degree() + f.bottom.total_degree()) + abs(shift) + 2
    terms = _head(tower, f, slope * length + abs(shift))
    picked = [terms[i] if (i := slope * n + shift) >= 0 else 0 for n in range(length)]
    return Ratio(in_x(picked) * bottom % X**length, bottom)


def _series_of(key: _Key, algebra: Algebra) -> Ratio:
    if not key.sequence:
        return Ratio(ONE * key.base.denominator, key.base.denominator - key.base.numerator * X)
    if key.sequence == "term":
        whole = algebra.series
    else:
        formula = names.formulas_of(key.sequence)[1]
        assert formula is not None
        whole = algebra.value(formula, algebra.x)
    return _picked(algebra.tower, whole.lowest(), key.slope, key.shift)


def _whole_roots(polynomials: list[Poly], start: int) -> list[int]:
    plain = (fmpq_poly([c.leading_coefficient() for c in by_powers(p, X)]) for p in polynomials)
    roots = (root for p in plain for root, _ in p.roots())
    return sorted(int(root.p) for root in roots if root.q == 1 and root >= start)


def holds_from(zero: Node, known: Known, start: int) -> Eventual | None:
    """Return what algebra shows of a relation from n = ``start`` on; None if it shows nothing."""
    algebra, reader = Algebra({}, known), _Reader(start)
    try:
        form = reader.form(zero, {_PLAIN: Ratio(X)})
        series = {key: _series_of(key, algebra) for key in form}
    except NotAlgebraic:
        return None
    common = total(Ratio(ONE, value.bottom) for value in form.values()).bottom
    parts = []
    for key, value in form.items():
        f = series[key]
        for coefficient in by_powers(value.top * (common / value.bottom), X):
            parts.append(f * Ratio(coefficient))
            f = (algebra.derivative(f) * algebra.x).lowest()
    values = total(parts).lowest()
    head = in_x(_head(algebra.tower, values, start))
    if not algebra.tower.vanishes(values.top - values.bottom * head):
        return None
    return Eventual(_whole_roots(reader.divisors, start))
