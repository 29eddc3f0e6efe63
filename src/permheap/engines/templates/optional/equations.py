"""The equation that a move gives for a weighting: a template with a weight on each colour.

A weight is 0 if each entry of the colour weighs 1, and i if each weighs 1 + u_i. Colours may share
a catalyst. In an unknown they are numbered in the order of the colours.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, product
from math import comb
from typing import NamedTuple

from permheap.engines.templates.optional.moves import (
    BARRED_CUT,
    CUT,
    HINGE,
    UNION,
    Case,
    Known,
    Move,
    Origin,
    Part,
)
from permheap.verify.shared.equations import Points, Term, Use, collected

#: The weight of a merged colour or of a hinge, while it has a catalyst to itself.
_FRESH = 15


class Weighting(NamedTuple):
    """An unknown of a specification."""

    template: Known
    weights: bytes


Choice = Move | Origin
Terms = list[Term[Weighting]]


@cache
def by_name(weights: bytes) -> bytes:
    """Return the table that translates the names of pieces to their weights. A block has 0."""
    return bytes(weight for weight in weights for _ in range(4)).ljust(256, b"\0")


@cache
def renumbered(weights: bytes) -> tuple[bytes, bytes]:
    """Return weights with their catalysts numbered in order, and the old number of each."""
    old = bytes(dict.fromkeys(weights.replace(b"\0", b"")))
    return bytes(old.find(weight) + 1 for weight in weights), old


def _with(weights: bytes, colour: int, weight: int) -> bytes:
    return weights[:colour] + bytes([weight]) + weights[colour + 1 :]


def readings(move: Move, weights: bytes) -> Sequence[bytes]:
    """Return the weights that the parts of a move take their own from; none if it does not apply.

    A merged colour needs a catalyst to itself. If that would be one more than before, because each
    copy shares its weight with another colour, the part is read with each of their weights.
    """
    if move.plain and any(weights[colour] for colour in move.plain):
        return ()
    if move.kind == HINGE:
        return [_with(weights, move.colours[0], _FRESH)]
    if move.kind not in (CUT, BARRED_CUT):
        return [weights]
    own = [weights[colour] for colour in move.colours]
    elsewhere = {0, *(w for colour, w in enumerate(weights) if colour not in move.colours)}
    is_apart = own[0] != own[1] and elsewhere.issuperset(own)
    return [_with(weights, move.colours[0], w) for w in (own if is_apart else [_FRESH])]


def earlier_weights(origin: Origin, weights: bytes) -> bytes | None:
    """Return the weights from which a placement leads to these, if the pieces of a colour agree."""
    names = origin.move.cases[origin.case].parts[origin.part].names
    found = bytearray(origin.template.colours)
    for name, weight in zip(names, weights):
        found[name // 4] = weight
    return bytes(found) if names.translate(by_name(bytes(found))) == weights else None


def use_of(part: Part, weights: bytes, fresh: Points = ()) -> Use[Weighting]:
    """Return a part as an unknown. A catalyst that is fresh is taken at these points."""
    own, old = renumbered(part.names.translate(by_name(weights)))
    return Use(Weighting(part.template, own), tuple(fresh if i == _FRESH else (i,) for i in old))


def whole_use(template: Known, weights: bytes) -> Use[Weighting]:
    """Return a whole template as an unknown."""
    return use_of(Part(template, bytes(range(0, 4 * len(weights), 4)), 0), weights)


def _shifts(count: int, catalyst: int, power: int) -> tuple[int, ...]:
    return tuple(power * (i == catalyst) for i in range(1, count + 1))


def _expanded(outside: Term[Weighting], uses: Sequence[Use[Weighting]]) -> Terms:
    """Multiply a term by 1 + F for each use F, as each factor may also be empty."""
    subsets = product(*([(), (use,)] for use in uses))
    return [outside._replace(uses=tuple(chain(*subset))) for subset in subsets]


def of_case(case: Case, weights: bytes, count: int) -> Terms:
    """A side of a block gives (1 + u S)/(1 + u), where S is the template that keeps it."""
    outside: Term[Weighting] = Term(1, 0, (), (0,) * count)
    if case.colour >= 0:
        catalyst = weights[case.colour]
        if case.kept and not catalyst:
            return []
        outside = Term(1, 1, (), _shifts(count, catalyst, 1 - case.sides))
        if case.kept:
            outside = outside._replace(poles=-case.kept, gap=(catalyst, 0))
    return _expanded(outside, [use_of(part, weights) for part in case.parts])


def _of_cut(move: Move, weights: bytes, count: int) -> Iterator[Term[Weighting]]:
    """With the weights s and t, z^d becomes (s^(d + 1) - t^(d + 1))/(s - t)."""
    (part,), read = move.cases[0].parts, readings(move, weights)
    own, unshifted = [weights[colour] for colour in move.colours], (0,) * count
    low, high = min(own), max(own)
    if len(read) == 2:
        for weight, each in zip(own, read):
            sign, shifts = 1 if weight == high else -1, _shifts(count, weight, 1)
            yield Term(sign, 0, (use_of(part, each),), shifts, 1, (high, low))
    elif high:
        yield Term(1, 0, (use_of(part, read[0], (high,)),), unshifted)
        yield Term(1, 0, (use_of(part, read[0], (low, high)),), _shifts(count, low, 1))
    else:
        for bars in range(len(own)):
            use = use_of(part, read[0], (0,) * (bars + 1))
            yield Term(comb(len(own) - 1, bars), 0, (use,), unshifted)


def _of_move(move: Move, weights: bytes, count: int) -> Terms:
    if move.kind in (CUT, BARRED_CUT):
        return list(_of_cut(move, weights, count))
    if move.kind == HINGE:
        (read,) = readings(move, weights)
        uses = tuple(use_of(part, read) for part in move.cases[0].parts)
        return [Term(1, 0, uses, (0,) * count, hinge=weights[move.colours[0]])]
    terms: Terms = [Term(-1, 0, (), (0,) * count)]  # for the empty filling
    for number, case in enumerate(move.cases):
        sign = -1 if move.kind == UNION and number == 2 else 1
        terms += [term._replace(factor=sign) for term in of_case(case, weights, count)]
    return terms


def _of_undoing(origin: Origin, weights: bytes, count: int) -> Terms:
    """The terms R of an earlier series E hold x t F. So F cancels in F + (E - R)/(x t)."""
    earlier = earlier_weights(origin, weights)
    assert earlier is not None
    case = origin.move.cases[origin.case]
    difference = [Term(1, 0, (whole_use(origin.template, earlier),), (0,) * count)]
    difference += [t._replace(factor=-t.factor) for t in _of_move(origin.move, earlier, count)]
    divisor = _shifts(count, earlier[case.colour], 1)
    terms = [
        t._replace(power=t.power - 1, shifts=tuple(a - b for a, b in zip(t.shifts, divisor)))
        for t in difference
    ]
    return [Term(1, 0, (use_of(case.parts[origin.part], earlier),), (0,) * count), *terms]


def numbered(term: Term[Weighting], numbers: dict[Weighting, int]) -> Term[int]:
    """Return a term with its unknowns numbered."""
    uses = sorted(Use(numbers[use.unknown], use.points) for use in term.uses)
    return Term(term.factor, term.power, tuple(uses), *term[3:])


def right_side(
    weighting: Weighting, choice: Choice, numbers: dict[Weighting, int]
) -> tuple[Term[int], ...]:
    """Return the terms that a choice gives, with the unknowns numbered."""
    count = max(weighting.weights)
    if isinstance(choice, Origin):
        terms = _of_undoing(choice, weighting.weights, count)
    else:
        terms = _of_move(choice, weighting.weights, count)
    return tuple(sorted(collected(numbered(term, numbers) for term in terms)))
