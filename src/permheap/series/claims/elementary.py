"""The exponential, the logarithm and their kin, at a series."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle
from math import factorial

from flint import fmpq

from permheap.series.claims import numbers, refusal
from permheap.series.claims.numbers import ONE, ZERO, Number
from permheap.series.claims.truncated import Truncated

#: The derivatives at zero, round and round.
_DERIVATIVES = {
    "exp": [1],
    "sin": [0, 1, 0, -1],
    "cos": [1, 0, -1, 0],
    "sinh": [0, 1],
    "cosh": [1, 0],
}


def hypergeometric(above: Sequence[Number], below: Sequence[Number]) -> Iterator[Number]:
    """Yield the coefficients of a hypergeometric series."""
    coefficient = ONE
    for k in count():
        yield coefficient
        if not numbers.is_zero(coefficient):
            coefficient *= numbers.hypergeometric_ratio(above, below, k)


def bessel(name: str, order: Number, point: Truncated) -> Truncated:
    """Return the Bessel function I or J of a whole order."""
    k, half = numbers.whole(order, "the order of a Bessel function"), point * fmpq(1, 2)
    sign = 1 if name == "besseli" else -1
    found: Truncated = (half * half * fmpq(sign)).inside(hypergeometric([], [fmpq(abs(k) + 1)]))
    found *= half.power(fmpq(abs(k))) * fmpq(sign ** max(-k, 0), factorial(abs(k)))
    return found


def at_series(name: str, point: Truncated) -> Truncated:
    """Return a function of one argument at a series."""
    if name in _DERIVATIVES:
        derivatives = enumerate(cycle(_DERIVATIVES[name]))
        return point.inside(fmpq(value, factorial(k)) for k, value in derivatives)
    if name == "log":
        rest: Truncated = point + -ONE
        return rest.inside(fmpq((-1) ** (k + 1), k) if k else ZERO for k in count())
    if name in ("tan", "sec"):
        secant: Truncated = at_series("cos", point).power(-ONE)
        return at_series("sin", point) * secant if name == "tan" else secant
    if name == "reversion":
        return point.reversion()
    raise refusal(f"has a series inside {name}")
