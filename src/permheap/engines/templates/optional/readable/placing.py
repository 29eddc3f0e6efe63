"""Placing an extreme entry: every colour breaks into pieces, by quadrant from that entry."""

from collections.abc import Collection, Iterator
from itertools import combinations, compress, product
from typing import NamedTuple

from permheap.engines.templates.optional.moves import (
    ANYWHERE,
    BLOCK,
    LATER,
    MOST_COLOURS,
    PLACE,
    Case,
    Intern,
    Move,
    placement,
)
from permheap.engines.templates.optional.readable.cutting import unrolled
from permheap.engines.templates.optional.readable.patterns import Pattern, quadrant, without
from permheap.engines.templates.optional.readable.splitting import factors, groups
from permheap.engines.templates.optional.readable.template import Template, TooLarge


def _pieces(t: Template, among: Collection[int], axis: int, last: int, own: int) -> dict[int, int]:
    """Return the pieces around an entry of the colour ``own``, each with the colour it was."""
    return {
        colour // 4 * 4 + where: colour
        for colour, where in product(t.colours, range(4))
        if t.allowed[own, colour] >> where & 1
        and not (colour in among and where >> axis & 1 == last)
    }


def _between(a: int, b: int) -> int:
    """Return the quadrants in which one piece may lie from another, by their own quadrants."""
    allowed = ANYWHERE
    for axis in 0, 1:
        if (a ^ b) >> axis & 1:
            allowed &= LATER[axis] if b >> axis & 1 else ~LATER[axis]
    return allowed


def _broken(t: Template, own: int, pieces: dict[int, int]) -> Template:
    """Return the template of the pieces."""
    if len(pieces) > MOST_COLOURS or any(list(pieces.values()).count(c) > 1 for c in t.barred):
        raise TooLarge
    allowed = {
        (a, b): t.allowed[pieces[a], pieces[b]] & _between(a, b) for a, b in product(pieces, pieces)
    }
    frame = Template(tuple(sorted(pieces)), allowed, frozenset(), t.upright)

    def colourings(p: Pattern) -> list[Pattern]:
        found: list[Pattern] = [()]
        for entry in p:
            choices = [entry._replace(colour=a) for a in pieces if pieces[a] == entry.colour]
            found = [(*q, e) for q, e in product(found, choices) if frame.fits((*q, e))]
        return found

    def rests(p: Pattern) -> Iterator[Pattern]:
        """The placed entry is one of the obstruction's."""
        for index in (i for i, entry in enumerate(p) if entry.colour == own):
            names = [entry.colour // 4 * 4 + quadrant(p, index, i) for i, entry in enumerate(p)]
            if all(i == index or pieces.get(name) == p[i].colour for i, name in enumerate(names)):
                names[index] = -1
                yield without(tuple(e._replace(colour=n) for e, n in zip(p, names)), index)

    return frame.forbidding(q for p in t.obstructions for q in (*rests(p), *colourings(p)))


class Remainder(NamedTuple):
    """The ``rest`` around an entry of its ``own`` colour. Of so many ``sides``, some are kept."""

    rest: Template
    own: int
    sides: int = 0
    kept: tuple[int, ...] = ()


def remainders(t: Template, among: set[int], axis: int, last: int) -> Iterator[Remainder]:
    """Yield what is left in each case that has an entry to place."""
    for own in sorted(among):
        if own not in t.barred:
            yield Remainder(_broken(t, own, _pieces(t, among, axis, last, own)), own)
            continue
        if len(t.colours) + 2 > MOST_COLOURS:
            raise TooLarge
        copies = own, BLOCK, own + 1
        blocked = unrolled(t, own, copies, {BLOCK})
        pieces = _pieces(blocked, among.union(copies), axis, last, BLOCK)
        rest = _broken(blocked, BLOCK, pieces)
        sides = [side for side in (own, own + 1) if side in pieces.values()]
        for is_kept in product((False, True), repeat=len(sides)):
            kept = tuple(compress(sides, is_kept))
            left = [a for a in pieces if pieces[a] in kept or pieces[a] not in sides]
            yield Remainder(rest.restricted(left), own, len(sides), kept)


def _cases(t: Template, among: set[int], axis: int, last: int, intern: Intern) -> Iterator[Case]:
    yield Case(factors(t.restricted(set(t.colours) - among), intern))
    for rest, own, sides, kept in remainders(t, among, axis, last):
        yield Case(factors(rest, intern), own // 4, sides, len(kept))


def place(t: Template, code: int, intern: Intern) -> Move | None:
    """Make a placement, if it is not too large."""
    colours = tuple(c for c in range(len(t.colours)) if code >> 1 + c & 1)
    axis, last = code >> 16 & 1, code & 1
    try:
        cases = tuple(_cases(t, {4 * c for c in colours}, axis, last, intern))
    except TooLarge:
        return None
    return Move(PLACE, cases, colours, axis, last)


def placements(t: Template) -> Iterator[int]:
    """Yield the placements in one colour, one row or one column."""
    if t.upright:
        yield placement(len(t.colours) + 1, 1, (1 << len(t.colours)) - 1, 0)
        return
    for axis in 0, 1:
        mingling = (
            (a, b)
            for a, b in combinations(t.colours, 2)
            if not t.is_before(a, b, axis) and not t.is_before(b, a, axis)
        )
        lines = [line for line in groups(t.colours, mingling) if len(line) > 1]
        for among, last in product([*lines, *({colour} for colour in t.colours)], (0, 1)):
            most = max(len(_pieces(t, among, axis, last, own)) for own in among)
            if most <= MOST_COLOURS:
                yield placement(most, axis, sum(1 << colour // 4 for colour in among), last)
