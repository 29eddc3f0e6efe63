"""The terms that a move on a template gives, for each way to weigh its colours.

An unknown is a template's number with a weight for each colour. With required colours, the weight j
counts the ways to cut the colour's entries into j segments. The weight 0 gives it a *catalyst*: a
catalytic variable u, in which the coefficient of u^(j - 1) is the series with j segments.

Trusts: the weights of each move, from section 9 of docs/proofs.md.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import product
from math import comb, prod
from typing import Any, NamedTuple

from ...shared.equations import Points, Term, Use
from ...shared.faults import Pause, require
from .coloured import QUADRANTS, colour_of

#: A template and its weights; with a statistic, its marks follow.
Name = tuple[Any, ...]
CATALYST, MOST_SEGMENTS = 0, 3


class Factor(NamedTuple):
    """A template's number; the pieces that make up each of its colours; whether it is one run."""

    template: int
    sources: list[list[int]]
    is_run: bool


class Case(NamedTuple):
    """The colour of the placed entry, or None if there is none; that of each piece; the factors.

    ``where`` gives the quadrants in which a second piece may lie, as seen from a first. In an
    involution, two ``entries`` may be placed at once.
    """

    colour: int | None
    pieces: Mapping[int, int]
    factors: list[Factor]
    where: Callable[[int, int], set[int]] = lambda a, b: set(QUADRANTS)
    entries: int = 1


class Carried(NamedTuple):
    """What a case adds to a statistic; and in each walled colour, at how many joints it adds 1.

    ``marks`` gives the marks of a factor, from its number and its weights.
    """

    power: int
    joints: Mapping[int, int] = {}
    marks: Callable[[int, Sequence[int]], tuple[Any, ...]] = lambda factor, weights: ()


def _points(weights: Sequence[int]) -> list[int]:
    """Return for each colour the number of its catalyst, from 1; or 0 if it has none."""
    return [
        weights[: colour + 1].count(CATALYST) if weight == CATALYST else 0
        for colour, weight in enumerate(weights)
    ]


def _uses(factor: Factor, points: dict[int, Points], may_part: bool) -> list[Use[Name]]:
    """Return a factor's series, given a point for each segment of each piece.

    The segments in one colour give a divided difference. Example: a colour fused from a piece with
    the catalyst u and one without is F[0, u]. From two pieces without, it has the weight 2.
    """
    joined = [
        tuple(sorted(p for piece in fused for p in points[piece])) for fused in factor.sources
    ]
    if factor.is_run and may_part:  # a monotone run falls apart at its cuts
        plain, marked = (factor.template, (1,)), (factor.template, (CATALYST,))
        return [Use(marked, ((point,),)) if point else Use(plain) for point in joined[0]]
    weights, differences = [], []
    for at in joined:
        if any(at) or len(at) > MOST_SEGMENTS:
            weights.append(CATALYST)
            differences.append(at)
        else:
            weights.append(len(at))
    return [Use((factor.template, tuple(weights)), tuple(differences))]


def _joints(count: int, counted: int, extra: int, has_catalyst: bool) -> list[tuple[int, int, int]]:
    """Return what the joints of a colour weigh, as factors with their powers of q and of t.

    A segment goes on over ``extra`` of them, and at one that is ``counted`` it then weighs q. With
    a catalyst, such a joint is q + u = (q - 1) + t in place of t.
    """
    if has_catalyst:
        pairs = ((i, k) for i in range(counted + 1) for k in range(i + 1))
        return [(comb(counted, i) * comb(i, k) * (-1) ** (i - k), k, extra - i) for i, k in pairs]
    powers = range(min(counted, extra) + 1)
    return [(comb(counted, k) * comb(count - counted, extra - k), k, 0) for k in powers]


def required(
    weights: Sequence[int], case: Case, pause: Pause, carried: Carried | None = None
) -> Iterator[Term[Name]]:
    """Yield the terms of one case of a placement, where colours are required.

    A colour with j segments that breaks into q pieces, with j + s segments in all, gives
    C(q - 1, s) t^s. The placed entry is a piece with one segment. With a catalyst u, j = 1 and
    t = 1 + u; else t = 1. Example: placing the last entry of a run F gives F = x + x t F.
    """
    colours, point = range(len(weights)), _points(weights)
    segments, parents = [weight or 1 for weight in weights], list(case.pieces.values())
    own = [int(colour == case.colour) for colour in colours]
    joints = [parents.count(colour) + own[colour] - 1 for colour in colours]
    power, counted, marks = carried or Carried(0)
    for given in product(*(range(1, segments[parent] + 1) for parent in parents)):
        pause(20)
        extra = [own[colour] - segments[colour] for colour in colours]
        for parent, count in zip(parents, given):
            extra[parent] += count
        if min(extra) < 0:
            continue
        points = {p: (point[parent],) * j for p, parent, j in zip(case.pieces, parents, given)}
        uses = sorted(
            Use((*name, *marks(number, name[1])), at)
            for number, factor in enumerate(case.factors)
            for name, at in _uses(factor, points, may_part=not carried)
        )
        each = (_joints(joints[c], counted.get(c, 0), extra[c], point[c] > 0) for c in colours)
        for chosen in product(*each):
            pause(5)
            ways, powers, shifts = zip(*chosen)
            shifts = tuple(shifts[colour] for colour in colours if point[colour])
            q = (power + sum(powers),) if carried else ()
            yield Term(prod(ways), case.entries, tuple(uses), shifts, marks=q)


def widened(name: Name, wider: Sequence[int]) -> Term[Name]:
    """Return an unknown as a coefficient of one with more catalysts.

    Example: with 2 segments it is the coefficient of u, which is F[0, 0].
    """
    template, weights, *marks = name
    is_wider = all(new in (old, CATALYST) for old, new in zip(weights, wider))
    require(is_wider, "a weighting is not wider")
    differences: list[Points] = []
    for old, new, point in zip(weights, wider, _points(weights)):
        if new == CATALYST:
            differences.append((point,) if old == CATALYST else (0,) * old)
    use = Use((template, tuple(wider), *marks), tuple(differences))
    return Term(1, 0, (use,), (0,) * weights.count(CATALYST))


def whole(name: Name) -> Use[Name]:
    """Return an unknown with optional colours, as it stands."""
    return Use(name, ((1,),) if CATALYST in name[1] else ())


def optional(weights: Sequence[int], cases: Sequence[Case], pause: Pause) -> Iterator[Term[Name]]:
    """Yield the terms of a placement, where colours are optional. An entry weighs 1 or 1 + u.

    Each factor may be empty. Example: a placed entry beside the factors F and G is x (1 + F)(1 +
    G).
    """
    for placed, _, factors, *_ in cases:
        names = [
            (factor.template, tuple(weights[colour_of(piece)] for (piece,) in factor.sources))
            for factor in factors
        ]
        for nonempty in product((False, True), repeat=len(names)):
            pause(10)
            uses = tuple(sorted(whole(name) for name, kept in zip(names, nonempty) if kept))
            if placed is not None:
                yield Term(1, 1, uses, (int(weights[placed] == CATALYST),))
            elif uses:
                yield Term(1, 0, uses, (0,))


def fused(weights: Sequence[int], factor: Factor) -> list[Term[Name]]:
    """Return the terms of a fusion with optional colours: m merged entries have m + 1 cuts.

    Example: if both sides weigh 1, the cuts count m + 1 times, which is F(0) + F'(0).
    """
    sides = {tuple(weights[c] for c in source) for source in factor.sources if len(source) > 1}
    require(len(sides) == 1, "the colours on one side of a cut differ in weight")
    before, after = sides.pop()

    def merged(weight: int) -> Name:
        """The cut colours have this weight, and the others keep theirs."""
        found = [weight if len(source) > 1 else weights[source[0]] for source in factor.sources]
        return factor.template, tuple(found)

    def at(*points: int, shift: int = 0, poles: int = 0) -> Term[Name]:
        return Term(1, 0, (Use(merged(CATALYST), (points,)),), (shift,), poles)

    if CATALYST in merged(1)[1]:  # another colour has it
        require(before != after, "a fusion would need a second catalytic variable")
        return [at(1, shift=1, poles=1), Term(-1, 0, (whole(merged(1)),), (0,), 1)]  # (t F - P)/u
    if before != after:
        return [at(1), at(0, 1)]  # (t F - F(0))/u
    if before == CATALYST:
        return [at(1), at(1, 1, shift=1)]  # F + t F'
    return [at(0), at(0, 0)]
