"""The equation that a move gives for a weighting: a template with a weight on each colour.

A weight is a number of segments into which the colour is cut, or ``CATALYST``: then a variable of
its own marks the segments past the first.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product
from math import comb, prod
from typing import NamedTuple

from permheap.engines.templates.required.atlas import Atlas, Case, Part
from permheap.runtime.work import spend
from permheap.verify.shared.equations import Points, Term, Use

CATALYST = 0
MOST_SEGMENTS = 3  # more than this need a catalyst


class Weighting(NamedTuple):
    """A template's number, and its weights."""

    template: int
    weights: tuple[int, ...]


Terms = list[Term[Weighting]]


class Widening(NamedTuple):
    """The move that reads a weighting off one that has catalysts on more colours."""

    wider: Weighting


@cache
def _shares(segments: int, pieces: int, placed: bool) -> list[tuple[tuple[int, ...], int]]:
    """Return the ways to share out a colour's segments: those of each piece, and a count.

    The placed entry is one more piece, with one segment. Where two pieces meet, a segment either
    ends or goes on; one that goes on is counted twice.
    """
    joints, found = pieces + placed - 1, []

    def share(given: tuple[int, ...], left: int) -> None:
        if len(given) == pieces:
            if left <= joints:
                found.append((given, comb(joints, left)))
        else:
            for taken in range(1, min(left, segments) + 1):
                share((*given, taken), left - taken)

    share((), segments + joints - placed)
    return found


def sharings(case: Case, segments: Sequence[int]) -> Iterator[tuple[tuple[int, ...], int]]:
    """Yield the segments that the pieces of a case can have, each with its number of ways."""
    pieces = [0] * len(segments)
    for piece in case.pieces:
        pieces[piece.parent] += 1
    each = (_shares(segments[c], pieces[c], c == case.colour) for c in range(len(segments)))
    for shares in product(*each):
        yield sum([given for given, _ in shares], ()), prod([ways for _, ways in shares])


def counted(points: Points) -> bool:
    """Say whether a colour with these segments needs a catalyst."""
    return len(points) > MOST_SEGMENTS or any(points)


def _uses(atlas: Atlas, part: Part, of_piece: Sequence[Points]) -> list[Use[Weighting]]:
    """Return a factor as unknowns. Fused colours join their points, as their series multiply."""
    points = [sum([of_piece[i] for i in fused], ()) for fused in part.sources]
    if atlas.templates[part.template].is_monotone:  # one run for each segment
        plain, marked = Weighting(part.template, (1,)), Weighting(part.template, (CATALYST,))
        return [Use(marked, ((point,),)) if point else Use(plain) for point in points[0]]
    weights = tuple([CATALYST if counted(p) else len(p) for p in points])
    arguments = tuple([tuple(sorted(p)) for p in points if counted(p)])
    return [Use(Weighting(part.template, weights), arguments)]


def placing_terms(
    atlas: Atlas, weighting: Weighting, cases: list[Case], catalysts: int
) -> Terms | None:
    """Return the terms of a placement; None if a factor would need more than so many catalysts."""
    marked = [c for c, weight in enumerate(weighting.weights) if weight == CATALYST]
    point = [marked.index(c) + 1 if c in marked else 0 for c in range(len(weighting.weights))]
    segments = [weight or 1 for weight in weighting.weights]
    terms = []
    for case in cases:
        parents = [piece.parent for piece in case.pieces]
        shifts = tuple([parents.count(c) + (c == case.colour) - 1 for c in marked])
        for given, ways in sharings(case, segments):
            spend(12 + 2 * len(parents))
            of_piece = [(point[parent],) * k for parent, k in zip(parents, given)]
            uses = [use for part in case.parts for use in _uses(atlas, part, of_piece)]
            if any(len(use.points) > catalysts for use in uses):
                return None
            terms.append(Term(ways, 1, tuple(sorted(uses)), shifts))
    return terms


def widening_terms(weighting: Weighting, widening: Widening) -> Terms:
    """Return a weighting as one coefficient of a wider one."""
    own = count(1)
    widened = [
        old for old, new in zip(weighting.weights, widening.wider.weights) if new == CATALYST
    ]
    points = tuple((next(own),) if old == CATALYST else (0,) * old for old in widened)
    return [Term(1, 0, (Use(widening.wider, points),), (0,) * weighting.weights.count(CATALYST))]
