"""The numbers in a claim: fractions, and complex balls where a value is irrational."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz

from permheap.series.claims import Undefined, refusal

Number = Any  # FLINT's fmpq or acb

ZERO, ONE = fmpq(0), fmpq(1)
INEXACT = "irrational numbers were compared to 300 digits"
_LARGEST = 10**5  # argument of a factorial
_MOST_BITS = 10**7  # of a power
#: What a binomial coefficient with a negative top may mean, in the order of trying.
CONVENTIONS = (
    "",
    "a binomial coefficient with a negative top is taken as 0",
    "binomial(n, k) is taken as binomial(n, n - k) where k is negative",
)


class Pole(Undefined):
    """The value is infinite, so one over it is zero."""


def is_exact(value: Number) -> bool:
    """Say whether a number is a fraction."""
    return isinstance(value, fmpq)


def is_to_the_right(value: Number) -> bool:
    """Say whether the real part of a number is surely positive."""
    return bool(value > 0 if is_exact(value) else value.real > 0)


def is_zero(value: Number) -> bool:
    """Say whether a number is zero. A ball is, if it holds zero and is narrow for the precision."""
    if is_exact(value):
        return bool(value == 0)
    if not value.contains(0):
        return False
    if not value.rad() < arb(2) ** (-ctx.prec // 4):
        raise refusal("has a number that cannot be worked out closely enough")
    return True


def as_whole(value: Number) -> int | None:
    """Return a number as an integer, if it is one."""
    if is_exact(value):
        return int(value.p) if value.q == 1 else None
    nearest = value.unique_fmpz() if value.rad() < 0.25 else None
    return int(nearest) if nearest is not None and is_zero(value - nearest) else None


def whole(value: Number, what: str) -> int:
    """Return a number that must be a whole one of moderate size."""
    if (number := as_whole(value)) is None:
        raise Undefined(f"has {what} that is not a whole number")
    if abs(number) > _LARGEST:
        raise refusal(f"has {what} that is too large")
    return number


def inverse(value: Number) -> Number:
    """Return one over a number."""
    if is_zero(value):
        raise Undefined("divides by zero")
    return 1 / value


def exact_root(value: Number, degree: int) -> Number | None:
    """Return a root of a fraction that is not negative, if that is a fraction too."""
    if not is_exact(value) or value < 0 or degree > _LARGEST:
        return None
    root = fmpq(value.p.root(degree), value.q.root(degree))
    return root if root**degree == value else None


def power(base: Number, exponent: Number) -> Number:
    """Return the principal value of a power. 0^0 is 1."""
    if is_zero(base):
        if is_zero(exponent):
            return ONE
        return ZERO if acb(exponent).real > 0 else inverse(ZERO)
    if is_exact(exponent) and (root := base if exponent.q == 1 else exact_root(base, exponent.q)):
        if is_exact(root) and abs(root) == 1:
            return root ** int(exponent.p % 2)
        if is_exact(root) and root.height_bits() * abs(exponent.p) > _MOST_BITS:
            raise refusal("has a power that is too large")
        return root ** int(exponent.p)
    return acb(base) ** acb(exponent)


def _real(value: Number) -> Number:
    if is_exact(value):
        return value
    if not is_zero(acb(value.imag)):
        raise Undefined("rounds or compares a number that is not real")
    return value.real


def floor(value: Number) -> Number:
    """Return the greatest integer that is not above a number."""
    if (number := as_whole(value)) is not None:
        return fmpq(number)
    found = _real(value).floor()
    found = found if is_exact(value) else found.unique_fmpz()
    if found is None:
        raise refusal("has a number that cannot be worked out closely enough")
    return fmpq(found)


def sign(value: Number) -> int:
    """Return -1, 0 or 1."""
    return 0 if is_zero(value) else 1 if _real(value) > 0 else -1


def _gamma(value: Number) -> Number:
    if (number := as_whole(value) if is_exact(value) else None) is None:
        return acb(value).gamma()
    if number <= 0:
        raise Pole("has the factorial of a negative number")
    return fmpq(fmpz.fac_ui(whole(value, "a factorial") - 1))


def _rising(base: Number, count: Number) -> Number:
    if (steps := whole(count, "a count of factors")) < 0:
        return inverse(_rising(base + steps, -count))
    return math.prod((base + i for i in range(steps)), start=ONE)


def binomial(top: Number, bottom: Number, convention: int) -> Number:
    """Return a binomial coefficient. The convention matters only if the top is negative."""
    if not is_exact(bottom) or bottom.q != 1:
        try:
            below = _gamma(bottom + 1) * _gamma(top - bottom + 1)
        except Pole:
            return ZERO
        return _gamma(top + 1) / below
    k = whole(bottom, "a binomial coefficient")
    if not is_exact(top) or top.q != 1:
        return _rising(top - k + 1, bottom) / math.factorial(k) if k >= 0 else ZERO
    n = int(top.p)
    if n >= 0:
        return fmpq(math.comb(n, k)) if k >= 0 else ZERO
    k = n - k if k < 0 and convention == 2 else k
    return fmpq((-1) ** k * math.comb(k - n - 1, k)) if k >= 0 and convention != 1 else ZERO


def _double_factorial(value: Number) -> Number:
    if (n := whole(value, "a factorial")) < -1:
        raise Undefined("has the factorial of a negative number")
    return fmpq(math.prod(range(n, 0, -2)))


def fibonacci(value: Number) -> Number:
    """Return a Fibonacci number, also at a negative index."""
    n = whole(value, "an index")
    return fmpq(fmpz.fib_ui(abs(n))) * (-1 if n < 0 and n % 2 == 0 else 1)


def hypergeometric_ratio(above: Sequence[Number], below: Sequence[Number], k: int) -> Number:
    """Return a hypergeometric series' coefficient at k + 1, over that at k."""
    top = math.prod((a + k for a in above), start=ONE)
    if is_zero(top):
        return ZERO
    return top * inverse(math.prod((b + k for b in below), start=fmpq(k + 1)))


def hypergeometric(above: Sequence[Number], below: Sequence[Number], point: Number) -> Number:
    """Return a hypergeometric sum that ends."""
    ends = [-n for a in above if (n := as_whole(a)) is not None and -_LARGEST < n <= 0]
    if not ends:
        raise Undefined("has a hypergeometric sum that does not end")
    total = term = ONE
    for k in range(min(ends)):
        term *= hypergeometric_ratio(above, below, k) * point
        total += term
    return total


def _ball(method: str) -> Callable[[Number], Number]:
    return lambda value: getattr(acb(value), method)()


FUNCTIONS: dict[str, Callable[..., Number]] = {
    **{name: _ball(name) for name in ("exp", "sin", "cos", "sinh", "cosh", "tan", "sec")},
    **{name: _ball(name) for name in ("asin", "acos", "atan", "asinh", "acosh")},
    "log": lambda value: -acb(inverse(value)).log(),
    "pi": acb.pi,
    "e": lambda: acb(1).exp(),
    "imaginary": lambda: acb(0, 1),
    "golden": lambda: (1 + acb(5).sqrt()) / 2,
    "floor": floor,
    "ceiling": lambda value: -floor(-value),
    "round": lambda value: sign(value) * floor(sign(value) * value + fmpq(1, 2)),
    "abs": lambda value: abs(value) if is_exact(value) else acb(abs(value)),
    "min": lambda a, b: a if sign(a - b) < 0 else b,
    "max": lambda a, b: a if sign(a - b) > 0 else b,
    "mod": lambda a, b: a - b * floor(a * inverse(b)),
    "gcd": lambda a, b: fmpq(math.gcd(whole(a, "a gcd"), whole(b, "a gcd"))),
    "gamma": _gamma,
    "factorial": lambda value: _gamma(value + 1),
    "doublefactorial": _double_factorial,
    "pochhammer": _rising,
}
