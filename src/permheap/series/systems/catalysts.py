"""Polynomials in the catalysts: the coefficients of a system's unknowns, at one power of x."""

from collections.abc import Sequence
from math import factorial, prod
from typing import Any

from flint import fmpz_mpoly_ctx, fmpz_poly

from permheap.verify.shared.equations import Points


class OneCatalyst:
    """Polynomials in u, over the integers."""

    def __init__(self) -> None:
        self.catalysts = [fmpz_poly([0, 1])]

    def number(self, value: Any) -> int:
        """Return a constant as an integer."""
        return value if isinstance(value, int) else int(value[0])

    def coefficient(self, p: Any, powers: Sequence[int]) -> int:
        """Return the coefficient of some powers of the catalysts."""
        return int(p[powers[0]])

    def difference(self, p: Any, points: Sequence[Points]) -> Any:
        """Return a divided difference; an integer if all its points are 0."""
        zeros, us = points[0].count(0), points[0].count(1)
        if not us:
            return int(p[zeros - 1])
        p = p.right_shift(zeros) if zeros else p
        for order in range(1, us):
            p = p.derivative() / order
        return p


class ManyCatalysts:
    """Polynomials in u_1, u_2, ... over the integers. A second set of variables is for working."""

    def __init__(self, count: int) -> None:
        variables = fmpz_mpoly_ctx.get(("u", 2 * count), "lex").gens()
        self.catalysts, self._spare = variables[:count], variables[count:]
        self._zero = 0 * variables[0]

    def number(self, value: Any) -> int:
        """Return a constant as an integer."""
        return value if isinstance(value, int) else self.coefficient(value, ())

    def coefficient(self, p: Any, powers: Sequence[int]) -> int:
        """Return the coefficient of some powers of the catalysts."""
        return int(p[(*powers, *[0] * (2 * len(self.catalysts) - len(powers)))])

    def _at(self, p: Any, index: int, points: Points) -> Any:
        """Take the divided difference in one spare variable."""
        spare = self._spare[index]
        if points[0] == 0 and len(points) > 1:
            return self._at(p // spare, index, points[1:])
        if points[0] != points[-1]:
            gap = self.catalysts[points[-1] - 1] - self.catalysts[points[0] - 1]
            return (self._at(p, index, points[1:]) - self._at(p, index, points[:-1])) / gap
        for _ in points[1:]:
            p = p.derivative(len(self.catalysts) + index)
        there = self.catalysts[points[0] - 1] if points[0] else self._zero
        p = p.compose(*self.catalysts, *(there if v is spare else v for v in self._spare))
        return p / factorial(len(points) - 1) if len(points) > 2 else p

    def difference(self, p: Any, points: Sequence[Points]) -> Any:
        """Return a divided difference in each catalyst; an integer if all its points are 0."""
        if not any(map(any, points)):
            return self.coefficient(p, [len(at) - 1 for at in points])
        if all(at == (index + 1,) for index, at in enumerate(points)):
            return p
        p = p.compose(*self._spare, *self._spare)
        for index, at in sorted(enumerate(points), key=lambda pair: (len(pair[1]), pair[1])):
            p = self._at(p, index, at)
        return p


Catalysts = OneCatalyst | ManyCatalysts


def shifted(ring: Catalysts, shifts: Sequence[int]) -> Any:
    """Return the product of the (1 + u_i)^shifts[i]."""
    return prod((1 + u) ** shift for u, shift in zip(ring.catalysts, shifts) if shift)
