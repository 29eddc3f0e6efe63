"""Random partitions of n with at most d rows, each as often as its tableaux or their pairs.

Put a *point* at the length of each row plus the number of rows below it. By the hook formula, a
partition has n! V / prod(h!) tableaux, where V is the product of the differences of its points h.
So weigh a set of points by (V prod(y^h / h!))^s, where s is 1 or 2, and y is any positive number.
The total weight of the sets below a bound is a determinant (Andréief) or a Pfaffian (de Bruijn) of
moments. That draws the points from the top down, and a set is kept if its partition is of n.
"""

import random
from collections.abc import Iterator
from functools import lru_cache
from math import comb, isqrt
from typing import Any

from flint import arb, arb_mat, fmpq, fmpz_poly

from permheap.runtime.budget import reserve, tick, ticking
from permheap.series.growth import Imprecise
from permheap.series.precision import precision

_COIN_BITS = 64
_REMEMBERED = 1 << 14

Points = tuple[int, ...]


class _Coin:
    """A uniform real number between 0 and 1, of which more bits are drawn as they are needed."""

    def __init__(self, rng: random.Random) -> None:
        self._rng, self._drawn, self._bits = rng, 0, 0
        self.refine()

    def refine(self) -> None:
        self._drawn = self._drawn << _COIN_BITS | self._rng.getrandbits(_COIN_BITS)
        self._bits += _COIN_BITS

    def ball(self) -> Any:
        return arb((2 * self._drawn + 1, -self._bits - 1), (1, -self._bits - 1))


class _Weights:
    """The weights of sets of points up to ``highest``, as balls of some precision."""

    def __init__(self, d: int, highest: int, y: Any, pairs: bool, bits: int) -> None:
        self.bits, self._d, self._pairs, self._centre = bits, d, pairs, int(y)
        reserve(highest * (d + 1) ** 2 * (64 + bits // 8))
        with precision(bits):
            self._moments = list(self._running_moments(highest, y))
        self.below = lru_cache(_REMEMBERED)(self._below)
        self._vanishing = lru_cache(_REMEMBERED // d**2 + 1)(self._new_vanishing)

    def _running_moments(self, highest: int, y: Any) -> Iterator[Any]:
        """Yield the matrix for the points up to each h, in the powers of h minus the centre.

        For one tableau it is skew, with the plain sums as its last column, for an odd point out.
        """
        d, weight = self._d, arb(1)
        total, earlier = arb_mat(d + 1, d + 1), arb_mat(d + 1, 1, [0] * d + [-1])
        for h in ticking(range(highest + 1)):
            powers = arb_mat(d + 1, 1, [*((h - self._centre) ** j for j in range(d)), 0]) * weight
            if self._pairs:
                total = total + powers * powers.transpose()
            else:
                product = earlier * powers.transpose()
                total, earlier = total + product - product.transpose(), earlier + powers
            yield total
            weight = weight * y / (h + 1)

    def _new_vanishing(self, chosen: Points) -> tuple[Any, Any]:
        """Return a basis of the polynomials that vanish at some points, as rows and as columns."""
        product = fmpz_poly([1])
        for h in chosen:
            product *= fmpz_poly([self._centre - h, 1])
        left = self._d - len(chosen)
        rows = [[0] * j + product.coeffs() + [0] * (left - j) for j in range(left)]
        if left % 2 and not self._pairs:
            rows.append([0] * self._d + [1])
        return arb_mat(rows), arb_mat(rows).transpose()

    def _below(self, chosen: Points, bound: int) -> Any:
        """Weigh the ways to put all other points at or below a bound; squared, for one tableau."""
        rows, columns = self._vanishing(chosen)
        return (rows * self._moments[bound] * columns).det()


class Partitions:
    """Draws partitions of n >= 1, weighed by their tableaux, or by the ``pairs`` of them.

    Balls decide each comparison. Where they cannot, it is made again with more bits, so the law is
    exact.
    """

    def __init__(self, d: int, n: int, pairs: bool) -> None:
        self._d, self._n, self._pairs = min(d, n), n, pairs
        self._highest = n + self._d - 1
        self._weights = self._weighed(128 + 8 * self._d)

    def _weighed(self, bits: int) -> _Weights:
        """This y makes the mean size about n."""
        d, n = self._d, self._n
        y = fmpq(isqrt(64 * n), 8) if d * d >= 4 * n else fmpq(n, d) + fmpq(d - 1, 4)
        return _Weights(d, self._highest, y, self._pairs, bits)

    def _quantile(self, chosen: Points, coin: _Coin) -> int:
        low, high = self._d - len(chosen) - 1, chosen[-1] - 1 if chosen else self._highest
        share = coin.ball() if self._pairs else coin.ball() * coin.ball()
        threshold = share * self._weights.below(chosen, high)
        while low < high:
            middle = (low + high) // 2
            weight = self._weights.below(chosen, middle)
            if weight > threshold:
                high = middle
            elif weight < threshold:
                low = middle + 1
            else:
                raise Imprecise
        return low

    def _next_point(self, chosen: Points, rng: random.Random) -> int:
        coin = _Coin(rng)
        while True:
            tick()
            try:
                with precision(self._weights.bits):
                    return self._quantile(chosen, coin)
            except Imprecise:
                coin.refine()
                self._weights = self._weighed(2 * self._weights.bits)

    def _attempt(self, rng: random.Random) -> Points | None:
        """Draw points, but give up once their sum is sure to be wrong."""
        chosen: Points = ()
        missing = self._n + comb(self._d, 2)
        for left in reversed(range(self._d)):
            chosen += (self._next_point(chosen, rng),)
            missing -= chosen[-1]
            if not comb(left, 2) <= missing <= left * chosen[-1] - comb(left + 1, 2):
                return None
        return chosen

    def draw(self, rng: random.Random) -> list[int]:
        """Return the lengths of the rows of one partition."""
        while (points := self._attempt(rng)) is None:
            pass
        lengths = (h - (self._d - 1 - row) for row, h in enumerate(points))
        return [length for length in lengths if length]
