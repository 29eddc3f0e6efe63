"""The hinge of two series that are rational in its variable z: a product, term by term.

If A = N/D has the coefficients A_d, let phi take y^d to A_d. Then phi vanishes on the multiples of
D*, which is D reversed. The sum of A_d B_d s^d is phi of B(s y), and that can be found modulo D*.
"""

from .calculus import AT, Calculus, replaced
from .equations import MOST_CATALYSTS, Points
from .faults import Pause, require
from .tower import ONE, ZERO, Poly, Ratio, X, Y, by_powers, degree, newest, pseudo_divide, total


def in_y(p: Poly, points: tuple[Points, ...]) -> Poly:
    """Put y for z in a side of a hinge, and each other catalyst at its point."""
    return replaced(p, [(u, AT[at[0]] if at else Y - 1) for u, at in zip(AT[1:], points)])


def _content(*polynomials: Poly) -> Poly:
    """Return their greatest common factor that is free of y."""
    found = ZERO
    for p in polynomials:
        for coefficient in by_powers(p, Y):
            found = found.gcd(coefficient)
    return found


def _inverse(p: Poly, modulus: Poly, pause: Pause) -> Ratio:
    """Euclid's method. In each pair, the first is the second times p, modulo the modulus."""
    earlier, (rest, multiplier) = (modulus, ZERO), (p, ONE)
    while degree(rest, Y) > 0:
        scale, quotient, remainder = pseudo_divide(earlier[0], rest, Y, pause)
        pause((len(scale) * len(earlier[1]) + len(quotient) * len(multiplier)) / 40)
        combination = scale * earlier[1] - quotient * multiplier
        pause(15 * (len(remainder) + len(combination)))
        common = _content(remainder, combination)
        earlier, (rest, multiplier) = (rest, multiplier), (remainder / common, combination / common)
    return Ratio(multiplier, rest)


def _order(f: Ratio) -> int:
    """Return the order of the recurrence for the coefficients of a quotient in y."""
    return max(degree(f.bottom, Y), degree(f.top, Y) + 1)


def _scaled(f: Ratio, s: Ratio) -> Ratio:
    """Put s y for y."""
    highest = _order(f)

    def part(p: Poly) -> Poly:
        terms = enumerate(by_powers(p, Y))
        return sum((c * (s.top * Y) ** k * s.bottom ** (highest - k) for k, c in terms), ZERO)

    return Ratio(part(f.top), part(f.bottom))


def hinged(calculus: Calculus, sides: list[Ratio], point: int, catalysts: int) -> Ratio:
    """Return a hinge's term, given its sides ``in_y`` and the catalysts of its equation.

    Its weight is first a spare catalyst. At the point itself, the two bottoms may share a zero.
    """
    spare, pause = catalysts + 1, calculus.tower.pause
    is_rational = all(newest(f.bottom) is None and not calculus.roots_in(f.top) for f in sides)
    require(is_rational and spare <= MOST_CATALYSTS, "the sides of a hinge are not simple enough")
    a, b = sorted((Ratio(ONE) + side for side in sides), key=_order)
    order, tops, bottoms = _order(a), by_powers(a.top, Y), by_powers(a.bottom, Y)
    common = _content(a.bottom)
    reverse = sum((c / common * Y ** (order - k) for k, c in enumerate(bottoms)), ZERO)
    b = _scaled(b, Ratio(1 + AT[spare], X))
    inverse = _inverse(b.bottom, reverse, pause)
    pause(100 + len(b.top) * len(inverse.top) / 40)
    scale, _, rest = pseudo_divide(b.top * inverse.top, reverse, Y, pause)
    firsts: list[Ratio] = []  # A_0, A_1, ...
    for top in [*tops, *[ZERO] * order][:order]:
        pause(5 * sum(len(first.top) for first in firsts))
        earlier = (Ratio(-c) * first for c, first in zip(bottoms[1:], reversed(firsts)))
        firsts.append((total([Ratio(top), *earlier]) * Ratio(ONE, bottoms[0])).lowest())
    pause(100 + len(rest) * len(a.top) / 10)
    summed = total(Ratio(c) * first for c, first in zip(by_powers(rest, Y), firsts))
    found = calculus.tower.reduced(summed * Ratio(ONE, scale * inverse.bottom) - Ratio(ONE))
    return calculus.instance(found, (*((i,) for i in range(1, spare)), (point,)))
