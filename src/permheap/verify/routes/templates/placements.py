"""Taking the first or last entry of some colours out of a filling, and the cases that are left."""

from collections.abc import Callable, Iterator
from functools import cache

from ...reading import below, numbers
from ...shared import evidence
from ...shared.faults import require, step
from .coloured import EMPTY, QUADRANTS, Template, colour_of, is_later, pair, piece
from .plans import PIECES, Gluer
from .weights import Case


def _where(gluer: Gluer, template: Template) -> Callable[[int, int], set[int]]:
    return cache(lambda a, b: {q for q in QUADRANTS if gluer.allows(template, pair(a, b, q))})


def _nonempty_sets(
    gluer: Gluer, whole: Template, needed: set[int], chosen: list[int], left: list[int]
) -> Iterator[list[int]]:
    """Yield the sets of pieces that some filling has: those ``chosen``, and any that are ``left``.

    The ``needed`` colours keep a piece each.
    """
    if not needed <= set(map(colour_of, chosen + left)):
        return
    if not left:
        yield chosen
        return
    more, rest = [*chosen, left[0]], left[1:]
    if gluer.allows(Template(more, whole.forbidden), EMPTY):
        yield from _nonempty_sets(gluer, whole, needed, more, rest)
    yield from _nonempty_sets(gluer, whole, needed, chosen, rest)


def beyond(among: set[int], axis: int, last: bool) -> list[int]:
    """Return the pieces that are empty, because the placed entry is the first or the last."""
    return [piece(c, q) for c in among for q in QUADRANTS if is_later(q, axis) == last]


def outcomes(
    gluer: Gluer, template: Template, among: set[int], axis: int, last: bool
) -> Iterator[tuple[int | None, Template]]:
    """Yield the colour of the placed entry, and what is left without it, for every case.

    Example: the highest entry of Av(132) leaves nothing, a piece on its left, one on its right, or
    both.
    """
    if not gluer.required:  # those colours may all be empty, and then nothing is placed
        unbroken = template.recoloured({colour: piece(colour, 0) for colour in template.colours})
        yield None, Template([piece(c, 0) for c in template.colours - among], unbroken.forbidden)
    for colour in among:
        gluer.pause(400 * len(template.forbidden))
        whole = template.around(colour, beyond(among, axis, last))
        if not gluer.required:
            yield colour, whole
            continue
        needed = set(template.colours - {colour})
        for chosen in _nonempty_sets(gluer, whole, needed, [], sorted(whole.colours)):
            yield colour, Template(chosen, whole.forbidden)


def read_extreme(template: Template, placement: evidence.Placement) -> tuple[set[int], int, bool]:
    """Read which entry is placed: among what colours, on what axis, and whether it is the last."""
    among = set(numbers(placement["colours"], len(template.colours)))
    require(among, "a placement has no colour")
    return among, below(placement["axis"], 2), bool(below(placement["last"], 2))


def checked_cases(gluer: Gluer, placement: evidence.Placement) -> list[Case]:
    """Check that a placement lists just its cases, each with a plan that has the same fillings."""
    template = gluer.templates[below(placement["template"], len(gluer.templates))]
    among, axis, last = read_extreme(template, placement)
    plans = {}
    for colour, pieces, plan, *_ in placement["cases"]:
        placed = None if colour is None else below(colour, len(template.colours))
        plans[placed, tuple(sorted(numbers(pieces, PIECES)))] = plan
    rests = {}
    for placed, rest in outcomes(gluer, template, among, axis, last):
        rests[placed, tuple(sorted(rest.colours))] = rest
    require(rests.keys() <= plans.keys(), "a placement lacks a case")
    require(plans.keys() <= rests.keys(), "a placement has a case that cannot occur")
    cases = []
    for placed, pieces in [case for case in plans if case in rests]:
        with step(f"the case of colour {placed} with the pieces {list(pieces)}"):
            glued, factors = gluer.glued(plans[placed, pieces], may_fuse=gluer.required)
            gluer.check_same(glued, rests[placed, pieces])
        parents = {name: colour_of(name) for name in pieces}
        cases.append(Case(placed, parents, factors, _where(gluer, glued)))
    return cases
