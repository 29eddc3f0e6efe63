"""From an algebraic equation to a linear differential equation, and so to a recurrence.

The field Q(x, F) has dimension d over Q(x), and is closed under d/dx. So 1, F, F', ... become
dependent within d steps. Every step is exact: nothing is fitted to terms.
"""

from collections.abc import Iterator, Sequence

from permheap.series.operators import DifferentialEquation, dependency
from permheap.series.polys import FlintPoly, Poly, freeze, primitive, thaw

#: An element of the field, by its coordinates in the powers of G = (leading coefficient) * F.
_Vector = list[FlintPoly]

# The order of the recurrence is up to about (degree in F)^3 * (degree in x).
_LARGEST = 2500


def _product(a: _Vector, b: _Vector, monic: _Vector) -> _Vector:
    size = len(monic) - 1
    total = [thaw(())] * max(len(a) + len(b) - 1, size)
    for i, left in enumerate(a):
        for j, right in enumerate(b):
            total[i + j] += left * right
    while len(total) > size:
        top = total.pop()
        for i in range(size):
            total[len(total) - size + i] -= top * monic[i]
    return total


def _linear_relation(equation: Sequence[Poly]) -> list[FlintPoly]:
    """Return t, p0, p1, ... with t + p0 F + p1 F' + ... = 0."""
    zero, one, size = thaw(()), thaw((1,)), len(equation) - 1
    lead = thaw(equation[-1])
    monic = [*(thaw(p) * lead ** (size - 1 - i) for i, p in enumerate(equation[:-1])), one]

    def by_g(vector: _Vector) -> _Vector:
        return [i * poly for i, poly in enumerate(vector)][1:]

    # Differentiating the equation gives G' = slope / below.
    multiples = (_product([zero] * i + [one], by_g(monic), monic) for i in range(size))
    *slope, below = dependency([*multiples, [poly.derivative() for poly in monic[:-1]]])
    denominators = [one]

    def derivatives() -> Iterator[_Vector]:
        yield [one] + [zero] * (size - 1)
        vector, d = [zero, one] + [zero] * (size - 2), lead
        while True:
            denominators.append(d)
            yield vector
            chain = _product(by_g(vector), slope, monic)
            above = [
                (v.derivative() * d - v * d.derivative()) * below + c * d
                for v, c in zip(vector, chain)
            ]
            *vector, d = primitive([*above, d * d * below])

    return primitive([c * d for c, d in zip(dependency(derivatives()), denominators)])


def is_small(equation: Sequence[Poly]) -> bool:
    """Say whether the recurrence of an equation is short enough to be worth finding unasked."""
    return (len(equation) - 1) ** 3 * max(map(len, equation)) <= _LARGEST


def differential_equation_of(equation: Sequence[Poly]) -> DifferentialEquation:
    """Return a linear equation for every root of an irreducible one."""
    if len(equation) == 2:
        return DifferentialEquation((equation[1],), equation[0])
    constant, *coefficients = map(freeze, _linear_relation(equation))
    return DifferentialEquation(tuple(coefficients), constant)
