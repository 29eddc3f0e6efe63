"""Polynomials in q, as values."""

from functools import reduce
from typing import Any


class InQ:
    """What a polynomial in q can do, given its ``coefficients``."""

    coefficients: tuple[int, ...]

    def __call__(self, q: Any) -> Any:
        """Return the value at a number, or at anything that adds and multiplies."""
        return reduce(lambda value, c: value * q + c, reversed(self.coefficients), 0)

    @property
    def degree(self) -> int:
        """The degree; -1 for zero."""
        return len(self.coefficients) - 1

    def to_sympy(self) -> Any:
        """Return it as a SymPy expression in q. Needs the extra ``permheap[export]``.

        >>> from permheap import kl
        >>> kl("3412").to_sympy()
        q + 1
        """
        import sympy

        return sympy.expand(self(sympy.Symbol("q")))
