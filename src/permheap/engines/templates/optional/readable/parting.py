"""Hinges and unions: two ways to part a template that does not split."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import combinations, permutations, product

from permheap.engines.templates.optional.moves import ANYWHERE, HINGE, UNION, Case, Intern, Move
from permheap.engines.templates.optional.readable.patterns import (
    Entry,
    Pattern,
    colours_of,
    encoded,
    has_bars,
    insertions,
    only,
    pair,
    recoloured,
    without,
)
from permheap.engines.templates.optional.readable.splitting import factors, groups, ties
from permheap.engines.templates.optional.readable.template import Template, TooLarge


def _ties_past(t: Template, hinge: int) -> Iterator[Collection[int]]:
    """Yield the sets of colours that must lie on one side of a hinge."""
    others = [c for c in t.colours if c != hinge]
    yield from ties(t.bare().restricted(others))
    yield from map(colours_of, t.obstructions)
    for axis, (a, b) in product((0, 1), permutations(others, 2)):
        goes_back = not t.is_before(hinge, b, axis) and not t.is_before(a, hinge, axis)
        if t.is_before(a, b, axis) and goes_back:
            yield a, b  # b may come before the hinge, and the hinge before a


def hinges(t: Template, intern: Intern) -> Iterator[Move]:
    """Yield the ways to see two sets of colours that meet only in a monotone one."""
    for hinge in t.colours:
        if t.allowed[hinge, hinge] == ANYWHERE or hinge in t.barred:
            continue
        sides = groups([c for c in t.colours if c != hinge], _ties_past(t, hinge))
        for side in sides if len(sides) > 1 else ():
            first = factors(t.restricted({hinge, *side}), intern)
            second = factors(t.restricted(set(t.colours) - side), intern)
            if len(first) == len(second) == 1:
                yield Move(HINGE, (Case(first + second),), (hinge // 4,))
                break


def _crowding_out(t: Template, colour: int) -> list[Pattern]:
    """Return small patterns that leave no room for an entry of a colour."""
    others = [c for c in t.colours if c != colour]
    near = [c for c in others if t.allowed[c, colour]]
    asked = [pair(a, b, rises) for a, b, rises in product(near, near, (False, True))]
    asked = list(filter(t.fits, asked))
    for p in t.obstructions:
        indices = [i for i, entry in enumerate(p) if entry.colour == colour]
        if len(indices) == 1 and (len(p) > 3 or has_bars(p)):
            asked.append(without(p, indices[0]))
    singles: list[Pattern] = [(Entry(c, 0),) for c in others if c not in near]
    return singles + [p for p in asked if not any(map(t.allows, insertions(p, colour)))]


def unions(t: Template, intern: Intern) -> Iterator[Move]:
    """Yield the union that looks best: a pattern, and rivals that no filling holds with it."""
    loose = (two for two in combinations(t.colours, 2) if t.allowed[two].bit_count() > 1)
    mingling = groups(t.colours, loose)
    rivals: dict[Pattern, list[Pattern]] = defaultdict(list)
    for colour in t.colours:
        for rival in _crowding_out(t, colour):
            rivals[Entry(colour, 0),].append(rival)
    for p, group in product(t.obstructions, mingling):
        part = only(p, group)
        if len(p) > 3 and 1 < len(part) < len(p):
            rivals[part].append(only(p, colours_of(p) - group))
    numbers = {colour: colour // 4 for colour in t.colours}

    def rank(p: Pattern) -> tuple[int, int]:
        """Small patterns forbid most. Those in other groups may let the template split."""
        group = next(group for group in mingling if p[0].colour in group)
        gains = (
            16 ** (8 - len(p) - len(q)) * (4 if group.isdisjoint(colours_of(q)) else 1)
            for q in rivals[p]
        )
        return -sum(gains), encoded(recoloured(p, numbers))

    if not rivals:
        return
    best = min(rivals, key=rank)
    codes = [rank(best)[1], *sorted({encoded(recoloured(p, numbers)) for p in rivals[best]})]
    with suppress(TooLarge):
        more = [best], set(rivals[best]), [best, *set(rivals[best])]
        cases = tuple(Case(factors(t.forbidding(patterns), intern)) for patterns in more)
        yield Move(UNION, cases, rivals=array("q", codes).tobytes())
