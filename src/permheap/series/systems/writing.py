"""A system of equations, written for a person."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from permheap.series.rules import Expression, Operand, Rule, X, total
from permheap.series.systems.solved import Solved
from permheap.verify.shared.equations import NO_HINGE, Points, System, Term, Use
from permheap.verify.shared.tower import catalysts_in

Namer = Callable[[int], str]
#: The variable of each statistic.
MARKS = [Expression(letter) for letter in "qrstvw"]


def catalyst(number: int, count: int) -> Operand:
    """Return a catalyst, from 1, of an equation that has so many. Number 0 is zero."""
    if number == 0:
        return 0
    return Expression("u" if count == 1 else f"u_{number}")


def used(use: Use[int], name: Namer, count: int) -> Expression:
    """Return an unknown at some points, in an equation with so many catalysts."""

    def argument(points: Points) -> Operand:
        listed = tuple(catalyst(point, count) for point in points)
        if len(listed) == 1:
            return listed[0]
        return Expression("[]", listed) if listed else Expression("h")

    return Expression(name(use.unknown), tuple(map(argument, use.points)))


def _raised(base: Operand, exponent: int) -> Operand:
    return base if exponent == 1 else Expression("^", (base, exponent))


def product(term: Term[int], name: Namer, count: int, more: Sequence[Operand] = ()) -> Operand:
    """Return a term, times some more factors."""
    if term.hinge != NO_HINGE:
        sides = (used(use, name, count) for use in term.uses)
        return Expression("H", (*sides, catalyst(term.hinge, count)))
    first, second = (catalyst(point, count) for point in term.gap)
    gap = total([first, Expression("-", (second,))]) if second else first
    powers: list[tuple[Operand, int]] = [*zip(MARKS, term.marks)]
    powers += [(X, term.power), (gap, -term.poles)]
    powers += [(1 + catalyst(i, count), shift) for i, shift in enumerate(term.shifts, 1)]
    factors = [*(used(use, name, count) for use in term.uses), *more]
    powers += [(factor, len(list(same))) for factor, same in groupby(factors)]
    top = [_raised(base, exponent) for base, exponent in powers if exponent > 0]
    if abs(term.factor) != 1 or not top:
        top.insert(0, abs(term.factor))
    value = Expression("*", tuple(top))
    for base, exponent in powers:
        if exponent < 0:
            value /= _raised(base, -exponent)
    return value if term.factor > 0 else -value


def summed(terms: Iterable[Term[int]], name: Namer, count: int) -> Expression:
    """Return a sum of terms, with the simplest first."""
    ordered = sorted(terms, key=lambda term: (len(term.uses), term.uses))
    return total(product(term, name, count) for term in ordered)


def left_side(unknown: int, name: Namer, count: int) -> Expression:
    """Return an unknown at its own catalysts."""
    return used(Use(unknown, tuple((i + 1,) for i in range(count))), name, count)


def equation(system: System, unknown: int, name: Namer) -> Rule:
    """Return an unknown's equation. F([0, u]) is the divided difference (F(u) - F(0))/u."""
    count, terms = system[unknown]
    return Rule(left_side(unknown, name, count), summed(terms, name, count))


def how_proved(solved: Solved) -> str:
    """Return some sentences on the solution of a system, with their mathematics marked."""
    roots = sum(bool(catalysts_in(generator.polynomial)) for generator in solved.generators)
    count = len(solved.generators)
    form = "a rational function of the variables"
    if count:
        form += f" and of {count} algebraic series" if count > 1 else " and of one algebraic series"
    if roots:
        form += f", counting {roots} square root{'s' * (roots > 1)} in $u$"
    return (
        "Every cycle of equations gains a power of $x$, so the system has just one solution in "
        f"power series. Each unknown was written as {form}, and every equation was checked exactly."
    )


def conclusion(solved: Solved) -> str:
    """Return those sentences, and the one that leads to the series of the class."""
    return f"{how_proved(solved)} With the empty permutation, the series is:"
