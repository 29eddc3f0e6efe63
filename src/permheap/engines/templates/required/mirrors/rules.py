"""The rules that simplify a symmetric template. Each keeps it symmetric."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from permheap.engines.templates.required import patterns, rules
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.mirrors.patterns import (
    Mirror,
    MirrorCompleter,
    mirrored,
    unions,
)
from permheap.engines.templates.required.patterns import AXES, Pattern, minimal, subpatterns
from permheap.engines.templates.required.template import Template, wholly_before
from permheap.runtime.work import spend

_LONGEST_FOLDED = 6
Cut = tuple[int, int, int]  # a colour, the one that it becomes past a line, and the axis


class Symmetric(NamedTuple):
    """A template that is its own image under a ``mirror``."""

    template: Template
    mirror: Mirror

    def restricted(self, kept: tuple[int, ...]) -> "Symmetric":
        """Return it on some of the colours, which must have their images among them."""
        mirror = tuple(kept.index(self.mirror[colour]) for colour in kept)
        return Symmetric(self.template.restricted(kept), mirror)

    def forbidding(self, obstructions: Iterable[Pattern]) -> "Symmetric":
        """Return it with just these obstructions, and their images."""
        both = {each for p in obstructions for each in (p, mirrored(p, self.mirror))}
        return Symmetric(Template.of(self.template.colours, minimal(both)), self.mirror)

    def with_template(self, template: Template) -> "Symmetric":
        """Return another template with the same mirror, made symmetric."""
        return self if template == self.template else self.forbidding(template.obstructions)

    def usual_order(self) -> tuple[int, ...]:
        """Return one colour of each orbit, and after all those their images."""
        order = self.template.usual_order()
        firsts = [c for c in order if order.index(c) <= order.index(self.mirror[c])]
        return (*firsts, *(self.mirror[c] for c in firsts if self.mirror[c] != c))

    @property
    def orbits(self) -> int:
        """How many colours it has, if a colour and its image count as one."""
        return sum(colour <= image for colour, image in enumerate(self.mirror))


class Split(NamedTuple):
    """Some sets of colours are their own images. Each ``paired`` set stands for its image too."""

    template: Symmetric
    middle: list[tuple[int, ...]]
    paired: list[tuple[int, ...]]


class Fusion(NamedTuple):
    """The template is ``merged``, after some ``cuts``. That has the colours that are ``kept``."""

    merged: Symmetric
    kept: tuple[int, ...]
    cuts: Sequence[Cut]


def _part(pattern: Pattern, colours: Sequence[int]) -> Pattern:
    """Return the entries of some colours."""
    for index in reversed(range(len(pattern))):
        if pattern[index] // 16 not in colours:
            pattern = patterns.without(pattern, index)
    return pattern


def _folded(given: Symmetric) -> Symmetric:
    """Where two sets of colours lie apart and are each other's image, unlink them.

    An obstruction across them is there just if its one part and the image of its other are.
    """
    template, mirror = given
    pairs = Template.of(template.colours, (p for p in template.obstructions if len(p) == 2))
    found = set(template.obstructions)
    for first, second in combinations(rules.components(pairs), 2):
        if mirror[first[0]] in second:
            for p in [p for p in found if 2 < len(p) <= _LONGEST_FOLDED]:
                own, other = _part(p, first), _part(p, second)
                if own and other and len(own) + len(other) == len(p):
                    found = found - {p} | unions(own, mirrored(other, mirror))
    return given if found == set(template.obstructions) else given.forbidding(found)


def _split(given: Symmetric) -> Split | None:
    """Of two sets that are each other's image, the one with the lesser template is counted."""
    if len(parts := rules.components(given.template)) == 1:
        return None

    def key(part: tuple[int, ...]) -> tuple[Template, tuple[int, ...]]:
        own = given.template.restricted(part)
        return own.restricted(own.usual_order()), part

    images = {part: tuple(sorted(given.mirror[colour] for colour in part)) for part in parts}
    middle = [part for part in parts if images[part] == part]
    return Split(given, middle, [part for part in parts if key(part) < key(images[part])])


def _fuse(given: Symmetric, cuts: Sequence[Cut], completer: Completer) -> Fusion | None:
    """Merge some pairs of colours, if cutting them again gives the same symmetric fillings."""
    template = given.template
    obstructions, merged = set(template.obstructions), {b: a for a, b, _ in cuts}
    merging = patterns.recolouring(tuple(merged.get(c, c) for c in range(template.colours)))
    firm, lost = list[Pattern](), set[Pattern]()
    again = [patterns.PAIRS[b][a][q] for a, b, axis in cuts for q in range(4) if q >> axis & 1]
    for image in dict.fromkeys(patterns.split(template.text.translate(merging))):
        each = [image]
        for cut in cuts:
            each = [after for p in each for after in patterns.cuts(p, *cut)]
        spend(2 * len(each))
        if all(p in obstructions or not obstructions.isdisjoint(subpatterns(p)) for p in each):
            firm.append(image)
            again += each
        else:
            lost |= obstructions.intersection(each)
    lost -= set(again)
    text, wanted = patterns.SEPARATOR.join(again), (1 << template.colours) - 1
    if len(completer.stuck(text, sorted(lost), wanted)) < len(lost):
        return None
    kept = tuple(c for c in range(template.colours) if c not in merged)
    return Fusion(given.forbidding(firm).restricted(kept), kept, cuts)


def _fusions(given: Symmetric) -> Iterator[list[Cut]]:
    """Two colours fuse together with their images; or two rising runs on the diagonal do."""
    quadrants, mirror = given.template.quadrants(), given.mirror
    for a, b in permutations(range(len(mirror)), 2):
        if not rules.alike(quadrants, a, b):
            continue
        for axis in (axis for axis in AXES if wholly_before(quadrants, a, b, axis)):
            if (mirror[a], mirror[b]) == (a, b):
                if quadrants[a][a] & 0b0110 == quadrants[b][b] & 0b0110 == 0 and not axis:
                    yield [(a, b, axis)]
            elif len({a, b, mirror[a], mirror[b]}) == 4 and a < mirror[a]:
                yield [(a, b, axis), (mirror[a], mirror[b], 1 - axis)]


def simplify(given: Symmetric, plain: Completer) -> Split | Fusion | Symmetric | None:
    """Apply one rule; or return the template with all that is inferred. None if it is empty."""
    spend(30 + len(given.template.text))
    completer = MirrorCompleter(plain, given.mirror)
    for infer in rules.infer_pairs, rules.infer_parts:
        given = given.with_template(infer(given.template, completer))
    given = _folded(given)
    given = given.with_template(rules.infer_pairs(given.template, plain))
    if plain.stuck(given.template.text, [b""], (1 << len(given.mirror)) - 1):
        return None
    if split := _split(given):
        return split
    fusions = (_fuse(given, cuts, completer) for cuts in _fusions(given))
    return next(filter(None, fusions), given)
