"""Perron vectors of a graph, and weights that certify a rate.

Floating point only guides the search. The checker takes the weights as integers, and is exact.
"""

from fractions import Fraction
from math import floor
from typing import NamedTuple

import numpy as np

from permheap.engines.insertion.bounds.programs import Array
from permheap.runtime.budget import tick

_PLACES = 10**4
_FIRST_GAP = 2e-5  # of the rate, which is given up so that the weights need not be exact
_MARGIN = 1 + 1e-9  # for rounding
_STEPS = 30
_TINY = 1e-120


class Graph(NamedTuple):
    """So many vertices, and the two ends of each edge."""

    size: int
    sources: Array
    targets: Array

    def forward(self, flow: Array) -> Array:
        """Return for each vertex the sum over the edges into it."""
        tick()
        return np.bincount(self.targets, flow[self.sources], self.size).astype(float, copy=False)

    def backward(self, weights: Array) -> Array:
        """Return for each vertex the sum over the edges out of it."""
        return Graph(self.size, self.targets, self.sources).forward(weights)

    def component(self, vertex: int) -> Array:
        """Say for each vertex whether it lies on a closed walk with this one."""
        found = np.ones(self.size, bool)
        for spread in self.forward, self.backward:
            seen = np.arange(self.size) == vertex
            while (new := (spread(seen) > 0) & ~seen).any():
                seen |= new
            found &= seen
        return found

    def perron(self, left: Array, right: Array, steps: int) -> tuple[float, Array, Array]:
        """Improve both vectors, and return the rate with them. A loop at each vertex ends any
        period, and a trickle keeps every component in view."""
        for _ in range(steps):
            left = self.forward(left) + left / 4 + 1e-13 / self.size
            right = self.backward(right) + right / 4 + _TINY
            left, right = left / left.sum(), right / right.max()
        return float((left * self.backward(right)).sum() / (left * right).sum()), left, right

    def _lowered(self, weights: Array, rate: float, gap: float) -> Array | None:
        """Lower the weights until each is at most those of its targets over the rate."""
        for _ in range(_STEPS):
            allowed = self.backward(weights) / (rate * _MARGIN)
            if (weights <= allowed).all():
                return weights if weights.any() else None
            weights = np.where(weights <= allowed, weights, allowed / (1 + gap / 4))
            weights[weights < _TINY] = 0
        return None

    def certified(self, left: Array, right: Array) -> tuple[Fraction, list[int]] | None:
        """Return a rate r and integers w with A w >= r w. The graph is strongly connected."""
        gap = _FIRST_GAP
        while gap < 1:
            estimate, left, right = self.perron(left, right, _STEPS)
            rate = Fraction(floor(estimate * (1 - gap) * _PLACES), _PLACES)
            weights = self._lowered(right, float(rate), gap) if rate else None
            if weights is not None:
                return rate, list(map(int, weights * (2.0**40 / weights[weights > 0].min())))
            gap *= 3
        return None
