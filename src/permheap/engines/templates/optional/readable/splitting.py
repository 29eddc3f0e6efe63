"""Splitting a template into independent parts, and putting each in its usual form."""

from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import combinations, permutations, product

from permheap.engines.templates.optional.moves import UPRIGHT, Intern, Part
from permheap.engines.templates.optional.readable.patterns import (
    colours_of,
    encoded,
    has_bars,
    recoloured,
)
from permheap.engines.templates.optional.readable.template import Template

_WORD = (1 << 63) - 1


def mix(number: int) -> int:
    """Return a hash of 48 bits. The kernel has the same."""
    number = number * 0x1E3779B97F4A7C15 & _WORD
    return ((number ^ number >> 29) * 0x3F58476D1CE4E5B9 & _WORD) >> 15


def groups(colours: Sequence[int], ties: Iterable[Collection[int]]) -> list[set[int]]:
    """Return the finest sets of colours that part no tie, in the order of their least colours."""
    found = [{colour} for colour in colours]
    for tie in ties:
        met = [group for group in found if not group.isdisjoint(tie)]
        if len(met) > 1:
            found = [group for group in found if group not in met] + [set().union(*met)]
    return sorted(found, key=min)


def ties(t: Template) -> Iterator[Collection[int]]:
    """Yield the sets of colours that a split must keep together."""
    yield from (two for two in combinations(t.colours, 2) if not t.is_fixed(*two))
    yield from map(colours_of, t.obstructions)
    for axis, (a, b, c) in product((0, 1), permutations(t.colours, 3)):
        if t.is_before(b, c, axis) and t.is_before(c, a, axis) and not t.is_before(b, a, axis):
            yield a, b, c  # entries of these could each come before the next


def _size(t: Template) -> int:
    """Count the allowed patterns of sizes 1 and 3."""
    triples = sum(
        all(
            t.allowed[colours[i], colours[j]] >> (3 if values[i] < values[j] else 1) & 1
            for i, j in combinations(range(3), 2)
        )
        for colours in product(t.colours, repeat=3)
        if t.allowed[colours[0], colours[1]] & 0b1010
        for values in permutations(range(3))
    )
    return len(t.colours) + triples - sum(len(p) == 3 and not has_bars(p) for p in t.obstructions)


def _signatures(t: Template) -> dict[int, int]:
    """Return a number for each colour, from its quadrants and the sizes of obstructions."""
    own = dict.fromkeys(t.colours, 0)
    for p in t.obstructions:
        for entry in p:
            own[entry.colour] += 1 << 7 * (len(p) - 2)
    return {
        a: mix(sum(mix(64 * own[b] + 16 * (a == b) + t.allowed[a, b] + 1) for b in t.colours))
        for a in t.colours
    }


def _ordered(t: Template, signatures: dict[int, int]) -> list[int]:
    """Sort the colours by their signatures, and then by their places in obstructions."""
    places = dict.fromkeys(t.colours, 0)
    for p in t.obstructions:
        whole = sum(entry.value << 8 * i for i, entry in enumerate(p))
        for entry in p:
            whole = mix(whole + signatures[entry.colour])
        for i, entry in enumerate(p):
            places[entry.colour] += mix(whole + i)
    return sorted(t.colours, key=lambda colour: (signatures[colour], places[colour]))


def _words(t: Template, order: Sequence[int]) -> list[int]:
    """Return the text of a template, with its colours in this order."""
    numbers = {colour: number for number, colour in enumerate(order)}
    rows = [sum(t.allowed[a, b] << 4 * numbers[b] for b in order) for a in order]
    obstructions = sorted(encoded(recoloured(p, numbers)) for p in t.obstructions)
    return [len(order) + UPRIGHT * t.upright, *rows, *obstructions]


def _usual(t: Template, intern: Intern) -> Part:
    """Choose a turn and an order of the colours by hashes. A tie costs only a duplicate."""
    images = [t] if t.upright or t.barred else [t.turned(turn) for turn in range(8)]
    signatures = list(map(_signatures, images))
    least = min(sum(each.values()) for each in signatures)
    forms = []
    for turn, image in enumerate(images):
        if sum(signatures[turn].values()) == least:
            order = _ordered(image, signatures[turn])
            forms.append((_words(image, order), turn, order))
    words, turn, order = min(forms)
    return Part(intern(array("q", words).tobytes(), _size(t)), bytes(order), turn)


def factors(t: Template, intern: Intern) -> tuple[Part, ...]:
    """Return the parts whose series multiply to that of a template."""
    return tuple(_usual(t.restricted(group), intern) for group in groups(t.colours, ties(t)))
