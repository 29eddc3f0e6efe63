"""Cuts: some colours are copies of one, which lines cut apart."""

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations_with_replacement, permutations, product

from permheap.engines.templates.optional.moves import (
    ANYWHERE,
    BARRED_CUT,
    CUT,
    INVERSE,
    LATER,
    MOST_COPIES,
    UNBAR,
    Case,
    Intern,
    Move,
)
from permheap.engines.templates.optional.readable.patterns import (
    Entry,
    Pattern,
    colours_of,
    has_bars,
    pair,
)
from permheap.engines.templates.optional.readable.splitting import factors
from permheap.engines.templates.optional.readable.template import Template, TooLarge


def _shared_out(
    p: Pattern, colour: int, copies: Sequence[int], plain: Collection[int]
) -> Iterator[Pattern]:
    """Yield each way to give the entries of a colour to its copies, from left to right."""
    indices = [i for i, entry in enumerate(p) if entry.colour == colour]
    for chosen in combinations_with_replacement(copies, len(indices)):
        entries = list(p)
        for index, copy, before in zip(indices, chosen, [None, *chosen]):
            entries[index] = Entry(copy, p[index].value, p[index].bar and copy == before)
        if not any(entry.bar and entry.colour in plain for entry in entries):
            yield tuple(entries)


def unrolled(t: Template, colour: int, copies: Sequence[int], plain: Collection[int]) -> Template:
    """Cut a colour into copies, with a bar between each two. The ``plain`` have no other bars."""
    old = {c: c for c in t.colours if c != colour} | dict.fromkeys(copies, colour)
    allowed = {(a, b): t.allowed[old[a], old[b]] for a, b in product(old, old)}
    for (i, a), (j, b) in permutations(enumerate(copies), 2):
        allowed[a, b] &= LATER[0] if i < j else ANYWHERE - LATER[0]
    frame = Template(tuple(sorted(old)), allowed, frozenset(), t.upright)
    return frame.forbidding(
        q for p in t.obstructions for q in _shared_out(p, colour, copies, plain)
    )


def _merged(t: Template, copies: Sequence[int]) -> Template:
    """Give some colours the name of the first. An obstruction needs a bar where it changes copy."""
    first, second = copies[:2]

    def image(p: Pattern) -> Iterator[Entry]:
        before = None
        for colour, value, bar in p:
            if colour in copies:
                yield Entry(first, value, bar or before not in (None, colour))
                before = colour
            else:
                yield Entry(colour, value, bar)

    pairs = [pair(first, second, rises) for rises in (False, True)]
    forbidden = [*t.obstructions, *(p for p in pairs if not t.fits(p))]
    frame = t.bare().restricted(set(t.colours).difference(copies[1:]))
    return frame.forbidding(tuple(image(p)) for p in forbidden)


def _are_alike(t: Template, copies: Sequence[int]) -> bool:
    """Say whether the quadrants allow some colours to be copies, from left to right."""
    first, second = copies[:2]
    others = [c for c in t.colours if c not in copies]
    between = t.allowed[first, second]
    return (
        not between & ~(t.allowed[first, first] & LATER[0])
        and all(t.allowed[copy, copy] == t.allowed[first, first] for copy in copies)
        and all(t.allowed[a, b] == between for i, a in enumerate(copies) for b in copies[i + 1 :])
        and all(t.allowed[copy, c] == t.allowed[first, c] for copy in copies for c in others)
        and (between != 0 or list(copies) == sorted(copies))  # else any order would do
    )


def _move(
    kind: int, merged: Template, copies: Sequence[int], axis: int, intern: Intern
) -> Iterator[Move]:
    parts = factors(merged, intern)
    if len(parts) == 1:
        yield Move(kind, (Case(parts),), tuple(copy // 4 for copy in copies), axis)


def cuts(t: Template, intern: Intern) -> Iterator[Move]:
    """Yield the ways to merge two colours without bars into one without bars."""
    for axis in 0, 1:
        lying = t.turned(INVERSE * axis)
        for a, b in permutations([c for c in t.colours if c not in t.barred], 2):
            if _are_alike(lying, (a, b)) and _is_cut(t, a, b, axis):
                yield from _move(CUT, t.restricted(set(t.colours) - {b}), (a, b), axis, intern)


def _is_cut(t: Template, a: int, b: int, axis: int) -> bool:
    """Say whether a line through colour a, with b past it, makes the template of the one less b."""
    found = set()
    for p in (p for p in t.obstructions if b not in colours_of(p)):
        along = [(i, entry.value)[axis] for i, entry in enumerate(p)]
        for line in range(len(p) + 1):
            is_past = [entry.colour == a and at >= line for entry, at in zip(p, along)]
            found.add(tuple(e._replace(colour=b) if past else e for e, past in zip(p, is_past)))
    return t.allowed[a, b] == t.allowed[a, a] & LATER[axis] and found == t.obstructions


def _chains(t: Template) -> Iterator[tuple[int, ...]]:
    """Yield two like colours of which one has bars, and longer chains of those that have none."""
    barred = t.barred

    def own(colour: int) -> list[int]:
        return sorted(len(p) for p in t.restricted({colour}).obstructions if not has_bars(p))

    def follows(a: int, b: int) -> bool:
        return a != b and t.is_before(a, b, 0) and own(a) == own(b)

    def prolonged(chain: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        if len(chain) > 2 or not barred.isdisjoint(chain):
            yield chain
        if len(chain) < MOST_COPIES and barred.isdisjoint(chain):
            for c in t.colours:
                if c not in barred and all(follows(earlier, c) for earlier in chain):
                    yield from prolonged((*chain, c))

    for a, b in permutations(t.colours, 2):
        yield from prolonged((a, b)) if follows(a, b) else ()


def barred_cuts(t: Template, intern: Intern) -> Iterator[Move]:
    """Yield the ways to merge colours into one with bars. Bars run only along the first axis."""
    for axis in (0,) if t.upright or t.barred else (0, 1):
        lying = t.turned(INVERSE * axis)
        for copies in (chain for chain in _chains(lying) if _are_alike(lying, chain)):
            plain = sorted(set(copies) - t.barred)
            try:
                merged = _merged(lying, copies)
                is_cut = unrolled(merged, copies[0], copies, plain) == lying
            except TooLarge:
                continue
            if is_cut and copies[0] in merged.barred:
                for move in _move(BARRED_CUT, merged, copies, axis, intern):
                    yield move._replace(plain=tuple(copy // 4 for copy in plain))


def unbarrings(t: Template, intern: Intern) -> Iterator[Move]:
    """A colour that weighs 1 has no bars, so the obstructions that need one there can go."""
    for colour in sorted(t.barred):
        kept = [p for p in t.obstructions if not any(e.bar and e.colour == colour for e in p)]
        parts = factors(t.bare().forbidding(kept), intern)
        yield Move(UNBAR, (Case(parts),), plain=(colour // 4,))
