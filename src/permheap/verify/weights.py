"""The terms that a move on a template gives, for each way to weigh its colours.

An unknown is a template's number with a weight for each colour. A weight 0 is a counter.

Trusts: the weights of each move, from section 9 of docs/proofs.md.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import comb, prod
from typing import NamedTuple

from .equations import Points, Term, Use
from .faults import Pause, require

Name = tuple[int, tuple[int, ...]]
COUNTER, MOST_SLOTS = 0, 3


class Factor(NamedTuple):
    """A template's number; the pieces that make up each of its colours; whether it is one run."""

    template: int
    sources: list[list[int]]
    is_run: bool


class Case(NamedTuple):
    """The colour of the placed entry, or None if there is none; the pieces; and their factors."""

    colour: int | None
    pieces: list[int]
    factors: list[Factor]


def _with_slots(factor: Factor, points: dict[int, Points]) -> list[Use[Name]]:
    """Each slot has a point: 0, or its counter. Slots in one colour give a divided difference."""
    joined = [
        tuple(sorted(p for piece in fused for p in points[piece])) for fused in factor.sources
    ]
    if factor.is_run:
        plain, marked = (factor.template, (1,)), (factor.template, (COUNTER,))
        return [Use(marked, ((point,),)) if point else Use(plain) for point in joined[0]]
    weights = tuple(COUNTER if any(at) or len(at) > MOST_SLOTS else len(at) for at in joined)
    return [Use((factor.template, weights), tuple(at for at, w in zip(joined, weights) if not w))]


def required(weights: Sequence[int], cases: Sequence[Case], pause: Pause) -> Iterator[Term[Name]]:
    """Yield the terms of a placement, where colours are required.

    A colour with j slots that breaks into q pieces with j + s slots in all gives C(q - 1, s) t^s.
    The placed entry is a piece with one slot. With a counter u, j = 1 and t = 1 + u; else t = 1.
    """
    marked = [c for c, weight in enumerate(weights) if weight == COUNTER]
    point = [marked.index(c) + 1 if c in marked else 0 for c in range(len(weights))]
    for colour, pieces, factors in cases:
        parents = [piece // 4 for piece in pieces]
        counts = [parents.count(c) + (c == colour) for c in range(len(weights))]
        for given in product(*(range(1, (weights[c] or 1) + 1) for c in parents)):
            pause(20)
            extra = [
                sum(j for j, parent in zip(given, parents) if parent == c)
                + (c == colour)
                - (w or 1)
                for c, w in enumerate(weights)
            ]
            if min(extra) >= 0:
                points = {p: (point[c],) * j for p, c, j in zip(pieces, parents, given)}
                uses = sorted(use for factor in factors for use in _with_slots(factor, points))
                ways = prod(comb(q - 1, s) for q, s in zip(counts, extra))
                yield Term(ways, 1, tuple(uses), tuple(extra[c] for c in marked))


def widened(name: Name, wider: Sequence[int]) -> Term[Name]:
    """Return a family as a coefficient of one with more counters: j slots are the power j - 1."""
    template, weights = name
    is_wider = all(new in (old, COUNTER) for old, new in zip(weights, wider))
    require(is_wider, "a family is not wider")
    points = tuple(
        (0,) * old if old else (weights[: c + 1].count(COUNTER),)
        for c, old in enumerate(weights)
        if wider[c] == COUNTER
    )
    return Term(1, 0, (Use((template, tuple(wider)), points),), (0,) * weights.count(COUNTER))


def whole(name: Name) -> Use[Name]:
    """Return an unknown with optional colours, as it stands."""
    return Use(name, ((1,),) if COUNTER in name[1] else ())


def optional(weights: Sequence[int], cases: Sequence[Case], pause: Pause) -> Iterator[Term[Name]]:
    """Yield the terms of a placement, where colours are optional. An entry weighs 1 or 1 + u."""
    for colour, _, factors in cases:
        names = [
            (f.template, tuple(weights[piece // 4] for (piece,) in f.sources)) for f in factors
        ]
        for nonempty in product((False, True), repeat=len(names)):
            pause(10)
            uses = tuple(sorted(whole(name) for name, kept in zip(names, nonempty) if kept))
            if colour is not None:
                yield Term(1, 1, uses, (int(weights[colour] == COUNTER),))
            elif uses:
                yield Term(1, 0, uses, (0,))


def fused(weights: Sequence[int], factor: Factor) -> list[Term[Name]]:
    """Return the terms of a fusion with optional colours: m merged entries have m + 1 cuts."""
    pairs = {tuple(weights[c] for c in source) for source in factor.sources if len(source) > 1}
    require(len(pairs) == 1, "the colours on one side of a cut differ in weight")
    before, after = pairs.pop()
    plain, marked = (
        (factor.template, tuple(w if len(s) > 1 else weights[s[0]] for s in factor.sources))
        for w in (1, COUNTER)
    )

    def at(*points: int, shift: int = 0, poles: int = 0) -> Term[Name]:
        return Term(1, 0, (Use(marked, (points,)),), (shift,), poles)

    if COUNTER in plain[1]:
        require(before != after, "a fusion would need a second counter")
        return [at(1, shift=1, poles=1), Term(-1, 0, (whole(plain),), (0,), 1)]
    if before != after:
        return [at(1), at(0, 1)]
    return [at(1), at(1, 1, shift=1)] if before == COUNTER else [at(0), at(0, 0)]
