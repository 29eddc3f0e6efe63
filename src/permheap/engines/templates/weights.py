"""The equation that a move gives for a weighting: a template with a weight on each colour.

Where colours are required, a weight is a number of segments into which the colour is cut, or
``CATALYST``: then a variable of its own marks the segments past the first. Where they are optional,
a weight is 1 or ``CATALYST``: then each entry weighs 1 + u, with one u for all such colours.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, count, product
from math import comb, prod
from typing import NamedTuple

from permheap.engines.templates.atlas import Atlas, Case, Cut, Origin, Part
from permheap.runtime.work import spend
from permheap.verify.shared.equations import Points, Term, Use, collected

CATALYST = 0
MOST_SEGMENTS = 3  # more than this need a catalyst
#: Placing an entry earns one credit, up to this. Undoing a placement takes it all.
FULL_CREDIT = 2


class Weighting(NamedTuple):
    """A template's number, and its weights. Different credits are different unknowns."""

    template: int
    weights: tuple[int, ...]
    credit: int = FULL_CREDIT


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


def required_terms(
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


def _optional_use(part: Part, weights: Sequence[int], credit: int) -> Use[Weighting]:
    weighting = Weighting(part.template, tuple([weights[c] for (c,) in part.sources]), credit)
    return Use(weighting, ((1,),) if CATALYST in weighting.weights else ())


def _shift(weighting: Weighting, power: int) -> tuple[int, ...]:
    return (int(power),) if CATALYST in weighting.weights else ()


def optional_terms(weighting: Weighting, cases: list[Case], earned: int = 1) -> Terms:
    """Return the terms of a placement. Each factor may also be empty."""
    terms = []
    for case in cases:
        placed = case.colour is not None
        weights = [weighting.weights[piece.parent] for piece in case.pieces]
        credit = min(weighting.credit + earned * placed, FULL_CREDIT)
        factors = sorted(_optional_use(part, weights, credit) for part in case.parts)
        shifts = _shift(
            weighting, case.colour is not None and weighting.weights[case.colour] == CATALYST
        )
        spend(8 + (4 << len(factors)))
        for chosen in product(*([(), (use,)] for use in factors)):
            if (uses := tuple(chain(*chosen))) or placed:
                terms.append(Term(1, int(placed), uses, shifts))
    return terms


def cut_terms(weighting: Weighting, cut: Cut) -> Terms | None:
    """Return the terms of a fusion: m merged entries can be cut in m + 1 places."""
    before, after = ({weighting.weights[c] for c in side} for side in zip(*cut.pairs))
    if len(before) > 1 or len(after) > 1:
        return None
    paired = set(chain(*cut.pairs))
    others = CATALYST in (w for c, w in enumerate(weighting.weights) if c not in paired)

    def merged(weight: int) -> Use[Weighting]:
        weights = [weight if c in paired else w for c, w in enumerate(weighting.weights)]
        return _optional_use(cut.part, weights, weighting.credit)

    def at(*points: int) -> tuple[Use[Weighting]]:
        return (Use(merged(CATALYST).unknown, (points,)),)

    if others:  # ((1 + u) F - F without u on the merged colours)/u
        if before == after:
            return None
        return [Term(1, 0, at(1), (1,), 1), Term(-1, 0, (merged(1),), (0,), 1)]
    if before != after:
        return [Term(1, 0, at(1), (0,)), Term(1, 0, at(0, 1), (0,))]
    if before == {CATALYST}:
        return [Term(1, 0, at(1), (0,)), Term(1, 0, at(1, 1), (1,))]
    return [Term(1, 0, at(0)), Term(1, 0, at(0, 0))]


def undone(atlas: Atlas, weighting: Weighting, origin: Origin) -> Weighting | None:
    """Return the weighting from which a placement leads to this one, if their weights agree."""
    given: dict[int, int] = {}
    for (piece,), weight in zip(origin.case.parts[0].sources, weighting.weights):
        if given.setdefault(origin.case.pieces[piece].parent, weight) != weight:
            return None
    colours = atlas.templates[origin.template].colours
    return Weighting(origin.template, tuple(given.get(c, 1) for c in range(colours)), 0)


def undoing_terms(atlas: Atlas, weighting: Weighting, origin: Origin) -> Terms | None:
    """Solve an earlier placement's equation for this weighting, if it is there once, alone."""
    earlier = undone(atlas, weighting, origin) if weighting.credit == FULL_CREDIT else None
    if earlier is None or origin.move.cases is None:
        return None
    terms = collected(optional_terms(earlier, origin.move.cases, earned=0))
    unknown = weighting._replace(credit=0)
    holding = [term for term in terms if any(use.unknown == unknown for use in term.uses)]
    if [(term.factor, term.power, len(term.uses)) for term in holding] != [(1, 1, 1)]:
        return None
    terms.remove(holding[0])
    terms.append(
        Term(-1, 0, (Use(earlier, ((1,),) * len(_shift(earlier, 0))),), _shift(earlier, 0))
    )
    divisor = sum(holding[0].shifts)
    return [
        Term(-term.factor, term.power - 1, term.uses, _shift(weighting, sum(term.shifts) - divisor))
        for term in terms
    ]
