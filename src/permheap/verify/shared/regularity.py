"""That a value is a power series in x and its catalysts, but for a denominator without x.

Trusts: that Q[[x, u_1, u_2, ...]] has unique factorisation, and Weierstrass's preparation theorem.
"""

from itertools import combinations

from .calculus import AT, Calculus, replaced
from .faults import require
from .tower import G, Generator, Poly, Ratio, Tower, Y, by_powers, catalysts_in, newest


def at_origin(p: Poly) -> Poly:
    """Put 0 for every catalyst."""
    return p.subs({str(u): 0 for u in AT[1:]})


def without_gaps(p: Poly) -> Poly:
    """Divide by each catalyst, and each difference of two, as often as can be."""
    for i, j in combinations([0, *catalysts_in(p)], 2):
        while p % (AT[j] - AT[i]) == 0:
            p /= AT[j] - AT[i]
    return p


def cancelled(tower: Tower, value: Ratio, unit: Poly) -> Ratio:
    """Return a value times a unit. A bottom without generators may then lose factors.

    Example: with y = 1 + x y^2, the kernel 1 - z + x z^2 has the factors 1 - x y z and 1 - z/y. So
    times the first of them, (1 - z/y)/(1 - z + x z^2) is 1.
    """
    if newest(value.bottom) is None and unit != 1:
        return tower.reduced(Ratio(value.top * unit, value.bottom))
    return Ratio(value.top * unit, value.bottom)


def _vanish_together(calculus: Calculus, value: Ratio, catalyst: int, times: int) -> bool:
    """Say whether top and bottom have a zero of this order where a catalyst is one small series."""
    tower, u = calculus.tower, AT[catalyst]
    roots = [i for i in calculus.roots_in(value.top) if calculus.roots[i] == catalyst]
    free = G[len(tower.generators) :]
    require(len(free) > len(roots), "no generator is left for a zero in u")
    moved = [(u, free[0]), *zip([G[i] for i in roots], free[1:])]
    defining = value.bottom
    for _ in range(times - 1):
        defining = defining.derivative(str(u))
    more = [Generator(replaced(defining, moved), (0,))]
    more += [Generator(replaced(tower.generators[i].polynomial, moved), (1,)) for i in roots]
    there = tower.extended(more)
    for f in Ratio(value.bottom), Ratio(value.top):
        for order in range(times):
            if order:
                f = calculus.derivative(f, catalyst)
            if not there.vanishes(replaced(f.top, moved)):
                return False
    return True


def _divides(calculus: Calculus, factor: Poly, top: Poly) -> bool:
    """Say whether a factor is x^v times a unit, times a power of u - w that a top holds."""
    first = calculus.tower.lowest(factor)[1]
    if at_origin(first) != 0:
        return True
    catalyst = catalysts_in(first)[0]
    powers = by_powers(first, AT[catalyst])
    times = next(k for k, coefficient in enumerate(powers) if coefficient != 0)
    is_one_zero = at_origin(powers[times]) != 0
    return is_one_zero and _vanish_together(calculus, Ratio(top, factor), catalyst, times)


def check_regular(calculus: Calculus, value: Ratio, unit: Poly) -> None:
    """Each factor of the bottom that vanishes for small catalysts must divide the top.

    Example: x^6 / (u - x (1 + u)^2) is refused, as its top does not vanish at the small root.
    """
    tower = calculus.tower
    is_unit = not calculus.roots_in(unit) and at_origin(tower.lowest(unit)[1]) != 0
    require(is_unit, "the unit of a value is none")
    value = cancelled(tower, value, unit)
    rest = without_gaps(value.bottom)
    if newest(rest) is not None:
        is_nonzero = tower.is_nonzero(at_origin(rest))
        require(is_nonzero, "the denominator of a value is zero at u = 0")
        factors = [rest]
    else:  # these are coprime, also as power series
        is_plain = at_origin(tower.lowest(rest)[1]) != 0
        factors = [] if is_plain else [p**k for p, k in rest.factor()[1]]
    cancels = all(_divides(calculus, factor, value.top) for factor in factors)
    require(cancels, "a value has a pole at a small series u")


def check_graded(tower: Tower, side: Ratio) -> None:
    """In a side of a hinge, y^d must come with x^d. So it does if it does in top and bottom."""
    bottoms = by_powers(side.bottom, Y)
    order = tower.lowest(bottoms[0])[0]
    powers = (*enumerate(bottoms), *enumerate(by_powers(side.top, Y)))
    is_graded = all(tower.expand(c, order + d) == 0 for d, c in powers)
    require(is_graded, "a side of a hinge has a power of z without that of x")
