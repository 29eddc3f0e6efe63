"""The equation that a move gives for a weighting: a template with a weight on each colour.

A weight is a number of segments into which the colour is cut, or ``CATALYST``: then a variable of
its own marks the segments past the first.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count, product, zip_longest
from math import comb, prod
from operator import add
from typing import NamedTuple

from permheap.engines.templates.required.atlas import Atlas, Case, Part
from permheap.engines.templates.required.marks import Carried, Cycles, Mark, Refused
from permheap.runtime.work import spend
from permheap.verify.shared.equations import Points, Term, Use

CATALYST = 0
MOST_SEGMENTS = 3  # more than this need a catalyst


class Weighting(NamedTuple):
    """A template's number, its weights, and its marks for each statistic."""

    template: int
    weights: tuple[int, ...]
    marks: tuple[Mark, ...] = ()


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


def _uses(
    atlas: Atlas, part: Part, of_piece: Sequence[Points], marks: Sequence[Mark]
) -> list[Use[Weighting]]:
    """Return a factor as unknowns. Fused colours join their points, as their series multiply."""
    points = [sum([of_piece[i] for i in fused], ()) for fused in part.sources]
    if atlas.templates[part.template].is_monotone and not marks:  # one run for each segment
        plain, marked = Weighting(part.template, (1,)), Weighting(part.template, (CATALYST,))
        return [Use(marked, ((point,),)) if point else Use(plain) for point in points[0]]
    weights = tuple([CATALYST if counted(p) else len(p) for p in points])
    arguments = tuple([tuple(sorted(p)) for p in points if counted(p)])
    settled = tuple([mark.settled(weights) for mark in marks])
    return [Use(Weighting(part.template, weights, settled), arguments)]


def carried(atlas: Atlas, weighting: Weighting, case: Case) -> list[Carried]:
    """Return what becomes of each statistic in a case, or raise ``Refused``."""
    spend(len(weighting.marks) * (20 + 4 * len(case.pieces) ** 2))
    return [
        Carried(mark[case.entries - 1], [mark] * len(case.parts))
        if isinstance(mark, Cycles)
        else mark.carried(weighting.weights, atlas.layout(weighting.template, case))
        for mark in weighting.marks
    ]


def _joined(joints: Sequence[tuple[int, ...]], weight: int) -> Counter[tuple[tuple[int, ...], int]]:
    """Multiply out the joints of a walled colour, each given by its powers of the statistics.

    A segment that goes on over a joint weighs that monomial m. So a joint is m t + 1, where t
    counts those that go on; or with a catalyst m + u, which is m - 1 + t for t = 1 + u.
    """
    none = (0,) * len(joints[0])
    found = Counter({(none, 0): 1})
    for m in joints:
        factor = (
            [(m, 0, 1), (none, 0, -1), (none, 1, 1)]
            if weight == CATALYST
            else [(m, 1, 1), (none, 0, 1)]
        )
        before, found = found, Counter()
        for ((powers, t), ways), (more, rise, sign) in product(before.items(), factor):
            found[tuple(map(add, powers, more)), t + rise] += ways * sign
    return found


def _with_walls(
    term: Term[Weighting],
    weighting: Weighting,
    case: Case,
    given: Sequence[int],
    marks: Sequence[Carried],
) -> Terms:
    """Weigh the walled colours' joints in a term, whose pieces have the ``given`` segments."""
    terms, weights = [term], weighting.weights
    for colour in sorted({colour for each in marks for colour in each.joints}):
        steps = [each.joints.get(colour, ()) for each in marks]
        joints, weight = list(zip_longest(*steps, fillvalue=0)), weights[colour]
        own = (k for piece, k in zip(case.pieces, given) if piece.parent == colour)
        going_on = sum(own) + (colour == case.colour) - weight
        before, terms = terms, []
        for old, ((powers, t), ways) in product(before, _joined(joints, weight).items()):
            new = old._replace(factor=old.factor * ways, marks=tuple(map(add, old.marks, powers)))
            if weight == CATALYST and ways:
                shifts = list(old.shifts)
                shifts[weights[:colour].count(CATALYST)] = t
                terms.append(new._replace(shifts=tuple(shifts)))
            elif weight != CATALYST and t == going_on:
                terms.append(new._replace(factor=new.factor // comb(len(joints), t)))
    return terms


def placing_terms(
    atlas: Atlas, weighting: Weighting, cases: list[Case], catalysts: int
) -> Terms | None:
    """Return the terms of a placement; None if a factor would need more than so many catalysts.

    It is None too if the placement does not carry some statistic.
    """
    marked = [c for c, weight in enumerate(weighting.weights) if weight == CATALYST]
    point = [marked.index(c) + 1 if c in marked else 0 for c in range(len(weighting.weights))]
    segments = [weight or 1 for weight in weighting.weights]
    terms = []
    for case in cases:
        try:
            marks = carried(atlas, weighting, case) if weighting.marks else []
        except Refused:
            return None
        parents = [piece.parent for piece in case.pieces]
        shifts = tuple([parents.count(c) + (c == case.colour) - 1 for c in marked])
        powers = tuple([each.power for each in marks])
        parts = [(part, [each.factors[i] for each in marks]) for i, part in enumerate(case.parts)]
        for given, ways in sharings(case, segments):
            spend(12 + 2 * len(parents))
            of_piece = [(point[parent],) * k for parent, k in zip(parents, given)]
            uses = [use for part, own in parts for use in _uses(atlas, part, of_piece, own)]
            if any(len(use.points) > catalysts for use in uses):
                return None
            term = Term(ways, case.entries, tuple(sorted(uses)), shifts, marks=powers)
            terms += _with_walls(term, weighting, case, given, marks) if marks else [term]
    return terms


def widening_terms(weighting: Weighting, widening: Widening) -> Terms:
    """Return a weighting as one coefficient of a wider one."""
    own = count(1)
    widened = [
        old for old, new in zip(weighting.weights, widening.wider.weights) if new == CATALYST
    ]
    points = tuple((next(own),) if old == CATALYST else (0,) * old for old in widened)
    shifts, marks = (0,) * weighting.weights.count(CATALYST), (0,) * len(weighting.marks)
    return [Term(1, 0, (Use(widening.wider, points),), shifts, marks=marks)]
