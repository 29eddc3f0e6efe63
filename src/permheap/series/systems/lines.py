"""Polynomials and series in u, as lists of their coefficients: series in x modulo the prime."""

from collections.abc import Iterable, Sequence

from permheap.series.polys import product_at
from permheap.series.systems.modular import NOUGHT, UNITY, Laurent, constant

Line = Sequence[Laurent]

_IRREGULAR = 3  # the first coefficients need not follow a recurrence
_MARGIN = 10  # terms in x by which a zero must be known


def times(a: Line, b: Line, length: int) -> list[Laurent]:
    """Return the first coefficients of a product."""
    return [product_at(a, b, k, NOUGHT) for k in range(length)]


def plus(lines: Iterable[Line]) -> list[Laurent]:
    """Return the sum of lines of one length."""
    return [sum(column, NOUGHT) for column in zip(*lines)]


def trimmed(p: Line) -> list[Laurent]:
    """Return a polynomial without its highest coefficients, where they are zero."""
    return list(p[: max((i + 1 for i, c in enumerate(p) if c), default=0)])


def _divide(a: Line, b: Line) -> tuple[list[Laurent], list[Laurent]]:
    """Return the quotient and the remainder."""
    rest, quotient = list(a), []
    while len(rest) >= len(b):
        quotient.append(rest.pop() / b[-1])
        for i, c in enumerate(b[:-1], len(rest) - len(b) + 1):
            rest[i] += -(quotient[-1] * c)
    return quotient[::-1], trimmed(rest)


def odd_part(p: Line) -> Line:
    """Return the product of the factors that a polynomial has an odd number of times."""
    if len(p) < 3:
        return p
    common, other = p, [constant(i) * c for i, c in enumerate(p)][1:]
    while other:
        common, other = other, _divide(common, other)[1]
    return _divide(_divide(p, common)[0], odd_part(common))[0]


def square_root(p: Line, length: int) -> list[Laurent]:
    """Return the first coefficients of the root of a polynomial whose constant term is 1."""
    root, half = [UNITY], UNITY / constant(2)
    for k in range(1, length):
        cross = sum((root[i] * root[k - i] for i in range(1, k)), NOUGHT)
        root.append(((p[k] if k < len(p) else NOUGHT) + -cross) * half)
    return root


def as_fraction(line: Line) -> tuple[Line, Line] | None:
    """Return a top and a bottom in u for a series, by the method of Berlekamp and Massey."""
    terms = line[_IRREGULAR:]
    bottom: list[Laurent] = [UNITY]
    earlier, earlier_miss, order, age = bottom, UNITY, 0, 1
    for n, term in enumerate(terms):
        miss = sum((c * t for c, t in zip(bottom, terms[n::-1])), NOUGHT)
        if term and miss.end < max(term.order, 2 * earlier_miss.order) + _MARGIN:
            return None
        if miss:
            ratio = -(miss / earlier_miss)
            change = [NOUGHT] * age + [ratio * c for c in earlier]
            padding = [NOUGHT] * max(len(bottom), len(change))
            corrected = plus([bottom + padding, change + padding])[: len(padding)]
            if 2 * order <= n:
                earlier, earlier_miss, order, age = bottom, miss, n + 1 - order, 0
            bottom = corrected
        elif n > 2 * order + 2:
            bottom = trimmed(bottom)
            if any(c.order < 0 for c in bottom):
                return None
            return times(bottom, line, order + _IRREGULAR), bottom
        age += 1
    return None
