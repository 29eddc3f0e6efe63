"""A system of equations, written for a person."""

from collections.abc import Callable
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


def _use(use: Use[int], name: Namer, count: int) -> Expression:
    def argument(points: Points) -> Operand:
        listed = tuple(catalyst(point, count) for point in points)
        if len(listed) == 1:
            return listed[0]
        return Expression("[]", listed) if listed else Expression("h")

    return Expression(name(use.unknown), tuple(map(argument, use.points)))


def _raised(base: Operand, exponent: int) -> Operand:
    return base if exponent == 1 else Expression("^", (base, exponent))


def _term(term: Term[int], name: Namer, count: int) -> Operand:
    if term.hinge != NO_HINGE:
        sides = (_use(use, name, count) for use in term.uses)
        return Expression("H", (*sides, catalyst(term.hinge, count)))
    first, second = (catalyst(point, count) for point in term.gap)
    gap = total([first, Expression("-", (second,))]) if second else first
    powers: list[tuple[Operand, int]] = [*zip(MARKS, term.marks)]
    powers += [(X, term.power), (gap, -term.poles)]
    powers += [(1 + catalyst(i, count), shift) for i, shift in enumerate(term.shifts, 1)]
    powers += [(_use(use, name, count), len(list(same))) for use, same in groupby(term.uses)]
    top = [_raised(base, exponent) for base, exponent in powers if exponent > 0]
    if abs(term.factor) != 1 or not top:
        top.insert(0, abs(term.factor))
    value = Expression("*", tuple(top))
    for base, exponent in powers:
        if exponent < 0:
            value /= _raised(base, -exponent)
    return value if term.factor > 0 else -value


def equation(system: System, unknown: int, name: Namer) -> Rule:
    """Return an unknown's equation. F([0, u]) is the divided difference (F(u) - F(0))/u."""
    count, terms = system[unknown]
    left = _use(Use(unknown, tuple((i + 1,) for i in range(count))), name, count)
    ordered = sorted(terms, key=lambda term: (len(term.uses), term.uses))
    return Rule(left, total(_term(term, name, count) for term in ordered))


def how_proved(solved: Solved) -> str:
    """Return a sentence on the solution of a system."""
    roots = sum(bool(catalysts_in(generator.polynomial)) for generator in solved.generators)
    count = len(solved.generators)
    kind = f"rational in the variables and {count} algebraic series" if count else "rational"
    if roots:
        kind += f" (square roots in u: {roots})"
    return (
        "Every cycle of equations gains a power of x, so there is one solution in power series. "
        f"Series that are {kind} satisfy every equation exactly, and so are that solution."
    )
