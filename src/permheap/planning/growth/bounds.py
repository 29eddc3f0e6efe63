"""A proved bound as a value, and the arithmetic on it, which always rounds outwards."""

from collections.abc import Iterable
from math import isqrt
from typing import NamedTuple

from permheap.series.growth import DECIMALS, Growth

ONE = 10**DECIMALS


class Bound(NamedTuple):
    """The number ``scaled`` / ONE, why it is a bound, and the published theorems behind that."""

    scaled: int
    reason: str
    cites: tuple[str, ...] = ()

    def because(self, reason: str, cites: Iterable[object] = ()) -> "Bound":
        """Return it for another reason, which needs these theorems too."""
        return Bound(self.scaled, reason, tuple(dict.fromkeys([*map(str, cites), *self.cites])))


class Bounds(NamedTuple):
    """All that is proved of a rate. If it ``is_exact``, the two ends differ only by rounding."""

    lower: Bound = Bound(0, "no better bound is known")
    upper: Bound | None = None
    is_exact: bool = False

    def because(self, reason: str, cites: Iterable[object] = ()) -> "Bounds":
        """Return both ends for another reason."""
        cites = list(cites)
        upper = self.upper and self.upper.because(reason, cites)
        return Bounds(self.lower.because(reason, cites), upper, self.is_exact)

    def joined(self, other: "Bounds") -> "Bounds":
        """Return the better at each end; of two alike, its own."""
        if self.is_exact or other.is_exact:
            return self if self.is_exact else other
        lower = max(self.lower, other.lower, key=lambda bound: bound.scaled)
        uppers = filter(None, (self.upper, other.upper))
        upper = min(uppers, key=lambda bound: bound.scaled, default=None)
        return Bounds(lower, upper, upper is not None and upper.scaled == lower.scaled)


def exactly(rate: int, reason: str, cites: Iterable[object]) -> Bounds:
    """Return a rate that is a whole number."""
    return Bounds(bound := Bound(rate * ONE, reason), bound, True).because(reason, cites)


def of_series(growth: Growth, reason: str, cites: Iterable[object]) -> Bounds:
    """Return the rate of a proved series."""
    low = int(growth.rate.replace(".", ""))
    is_whole = len(growth.minimal_polynomial) == 2 and not low % ONE
    return Bounds(Bound(low, ""), Bound(low + (not is_whole), ""), True).because(reason, cites)


def _merged(first: Bound, second: Bound, is_upper: bool) -> Bound:
    product = 4 * first.scaled * second.scaled
    root = isqrt(product) + (is_upper and isqrt(product) ** 2 < product)
    return second.because("", first.cites)._replace(scaled=first.scaled + second.scaled + root)


def merged(first: Bounds, second: Bounds) -> Bounds:
    """Return (sqrt g + sqrt h)^2, for rates g and h within these."""
    upper = first.upper and second.upper and _merged(first.upper, second.upper, True)
    lower = _merged(first.lower, second.lower, False)
    return Bounds(lower, upper, first.is_exact and second.is_exact)
