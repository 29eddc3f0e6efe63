"""Inferring, splitting and fusing: the rules that simplify a template. See docs/proofs.md.

Each rule is sound however little has been inferred.
"""

from collections.abc import Sequence
from itertools import permutations
from typing import NamedTuple

from permheap.engines.templates.required import patterns
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.patterns import AXES, Pattern, minimal, subpatterns
from permheap.engines.templates.required.template import (
    Quadrants,
    Template,
    all_pairs,
    wholly_before,
)
from permheap.runtime.work import spend


class Split(NamedTuple):
    """The fillings are the products of those of these sets of colours."""

    template: Template
    components: list[tuple[int, ...]]


class Fusion(NamedTuple):
    """The template is ``merged``, cut by a line on an axis: the ``pair`` is one colour there.

    The colours of ``merged`` are those that are ``kept``: all but the second of the pair.
    """

    merged: Template
    kept: tuple[int, ...]
    pair: tuple[int, int]
    axis: int


def _inferred(template: Template, candidates: list[Pattern], completer: Completer) -> Template:
    """Add as obstructions those candidates that lie in no filling."""
    if stuck := completer.stuck(template.text, candidates, (1 << template.colours) - 1):
        return Template.of(template.colours, minimal({*template.obstructions, *stuck}))
    return template


def infer_pairs(template: Template, completer: Completer) -> Template:
    """Forbid each pattern of size 2 that lies in no filling."""
    allowed = all_pairs(template.colours).difference(template.obstructions)
    return _inferred(template, sorted(allowed), completer)


def infer_parts(template: Template, completer: Completer) -> Template:
    """Forbid each longer part of an obstruction that lies in no filling."""
    parts = set().union(*(subpatterns(p) for p in template.obstructions if len(p) > 3))
    return _inferred(template, sorted(parts - all_pairs(template.colours)), completer)


def components(template: Template) -> list[tuple[int, ...]]:
    """Return the finest sets of colours that are filled independently, and fit in one way."""
    every = range(template.colours)
    quadrants = template.quadrants()
    group = [{colour} for colour in every]

    def tie(colours: Sequence[int]) -> None:
        if not group[colours[0]].issuperset(colours):
            joined = set().union(*(group[colour] for colour in colours))
            for colour in joined:
                group[colour] = joined

    for a in every:
        tie([a, *(b for b in range(a) if quadrants[a][b] not in (1, 2, 4, 8))])
    if len(group[0]) < template.colours:
        for colours in {patterns.colours_of(p) for p in template.obstructions if len(p) > 2}:
            tie(colours)
    if len(group[0]) < template.colours:
        for axis in AXES:  # where the order between colours would force a cycle
            after = [{b for b in every if wholly_before(quadrants, a, b, axis)} for a in every]
            for b in every:
                for c in after[b]:
                    for a in after[c] - after[b]:
                        tie((a, b, c))
    return sorted({tuple(sorted(colours)) for colours in group})


def fuse(template: Template, a: int, b: int, axis: int, completer: Completer) -> Fusion | None:
    """Merge b into a, which lies wholly before it, if cutting again gives the same fillings."""
    obstructions, every = set(template.obstructions), range(template.colours)
    merging = patterns.recolouring(tuple(a if c == b else c for c in every))
    images = patterns.split(template.text.translate(merging))
    spend(10 + len(images))
    # An image is firm if none of its cuts is allowed. The others are lost in merging.
    firm: list[Pattern] = []
    all_cuts: list[Pattern] = []
    lost: list[Pattern] = []
    for image in sorted(dict.fromkeys(images), key=len):  # a short one is likeliest to refuse
        cuts = patterns.cuts(image, a, b, axis)
        if obstructions.issuperset(cuts) or all(
            cut in obstructions or not obstructions.isdisjoint(subpatterns(cut)) for cut in cuts
        ):
            firm.append(image)
            all_cuts += cuts
        elif not obstructions.isdisjoint(cuts[1:-1]):
            return None  # that a colour is required explains only an obstruction without it
        else:
            lost += obstructions.intersection(cuts)
    if lost:
        order = [patterns.PAIRS[b][a][q] for q in patterns.QUADRANTS if q >> axis & 1]
        cut_again = patterns.SEPARATOR.join(all_cuts + order)
        if len(completer.stuck(cut_again, sorted(lost), (1 << template.colours) - 1)) < len(lost):
            return None
    kept = tuple(c for c in every if c != b)
    merged = Template.of(template.colours, minimal(set(firm))).restricted(kept)
    return Fusion(merged, kept, (a, b), axis)


def alike(quadrants: Quadrants, a: int, b: int) -> bool:
    """Say whether no third colour tells a from b, in a way that inferring could not explain."""
    return all(x & y for c, (x, y) in enumerate(zip(quadrants[a], quadrants[b])) if c not in (a, b))


def simplify(template: Template, completer: Completer) -> Split | Fusion | Template:
    """Apply one rule. If none applies, return the template with all that can be inferred."""
    spend(30 + len(template.text) / 2)
    if template.colours == 1:
        return template
    for infer in infer_pairs, infer_parts:
        before, template = template, infer(template, completer)
        if infer is infer_pairs or template != before:
            parts = components(template)
            if len(parts) > 1:
                return Split(template, parts)
    quadrants = template.quadrants()
    for a, b in permutations(range(template.colours), 2):
        for axis in AXES:
            possible = wholly_before(quadrants, a, b, axis) and alike(quadrants, a, b)
            if possible and (fusion := fuse(template, a, b, axis, completer)):
                return fusion
    return template
