"""An interval that is likely to hold a growth rate, from the terms alone. It is no bound.

docs/growth.md has the rule, and how often it is right. The terms may have many thousands of
digits, and Python's own fractions would then take seconds.
"""

from collections.abc import Sequence

from flint import fmpq

_FEWEST_SIZES = 12
PLACES = 6
_WINDOW = 7  # ratios
_WIDTH = 3  # drifts on each side, which allows for an error that falls as slowly as n^(-1/3)
_LARGEST = 10**9


def decimal(scaled: int, places: int = PLACES) -> str:
    """Return scaled / 10^places, with no zeros at the end.

    >>> decimal(13_500_000), decimal(9_000_000)
    ('13.5', '9')
    """
    whole, part = divmod(scaled, 10**places)
    return f"{whole}.{part:0{places}d}".rstrip("0").rstrip(".")


def _outwards(low: fmpq, high: fmpq) -> tuple[str, str]:
    """Keep two figures of the width."""
    places = next((p for p in range(PLACES) if (high - low) * 10**p >= 10), PLACES)
    down, up = (low * 10**places).floor(), (high * 10**places).ceil()
    return decimal(int(down), places), decimal(int(up), places)


def _look_unbounded(ratios: dict[int, fmpq], n: int) -> bool:
    """Ratios that grow as a power of n keep their slope in logarithms. Others lose it as 1 / n."""
    now, before = (m * (1 - ratios[m - 2] / ratios[m]) / 2 for m in (n, n - 2))
    return bool(now > max(fmpq(1, 4), before * (1 - fmpq(1, n))))


def likely_interval(terms: Sequence[int], is_bounded: bool) -> tuple[str, str] | None:
    """Return the two ends, from a(0), ..., a(n); None if these are too few, or some are zero.

    Unless the rate ``is_bounded`` by a theorem, terms that look factorial have none.

    >>> from math import comb
    >>> likely_interval([comb(2 * n, n) // (n + 1) for n in range(21)], True)
    ('3.9989', '4.001')
    """
    n = len(terms) - 1
    if n < _FEWEST_SIZES or min(terms[n - _WINDOW :]) <= 0:
        return None
    ratios = {m: fmpq(terms[m], terms[m - 1]) for m in range(n, n - _WINDOW, -1)}
    if not is_bounded and _look_unbounded(ratios, n):
        return None
    found = []
    for k in range(1, 5):
        drift = n * max(abs(ratios[m] - ratios[m - 1]) for m in range(n - 2, n + 1))
        found.append((drift, ratios[n]))
        # This removes the term in 1 / m^k.
        ratios = {m: (m * ratios[m] - (m - k) * ratios[m - 1]) / k for m in list(ratios)[:-1]}
    drift, centre = min(found)
    low, high = (max(centre + side * _WIDTH * drift, fmpq(1)) for side in (-1, 1))
    return _outwards(low, high) if high < _LARGEST else None
