"""Gluing a template together from listed ones, by splits and fusions.

A certificate does not say how a template was simplified. It gives a *plan* for gluing it, and the
glued template must have the same fillings.
"""

from collections.abc import Sequence
from itertools import permutations, product
from typing import Any, NamedTuple

from ...reading import below, exactly, items, numbers
from ...shared import evidence
from ...shared.faults import Pause, require
from .coloured import QUADRANTS, Pattern, Template, is_later, later, opposite, pair
from .weights import Factor

MOST_COLOURS = 16
PIECES = 16 * MOST_COLOURS  # around the two entries of a cycle


class Glued(NamedTuple):
    """The template that a plan makes, and its factors."""

    template: Template
    factors: list[Factor]


class Gluer:
    """Follows plans over some templates. If colours are ``required``, a filling uses every one."""

    def __init__(self, templates: Sequence[Template], required: bool, pause: Pause) -> None:
        self.templates, self.required, self.pause = templates, required, pause

    def allows(self, template: Template, pattern: Pattern) -> bool:
        """Say whether some filling holds a pattern."""
        self.pause(20)
        if self.required:
            return template.completes(pattern, self.pause)
        return not template.rejects(pattern)

    def _listed(self, plan: evidence.Listed) -> Glued:
        """Give a listed template the colours of a part."""
        number = below(plan["template"], len(self.templates))
        listed = self.templates[number]
        colours = numbers(exactly(plan["colours"], len(listed.colours)), PIECES)
        require(len(set(colours)) == len(colours), "a part has a colour twice")
        is_run = len(colours) == 1 and [len(values) for values, _ in listed.forbidden] == [2]
        factor = Factor(number, [[colour] for colour in colours], is_run)
        return Glued(listed.recoloured(dict(enumerate(colours))), [factor])

    def _has_cycle(self, part_of: dict[int, Template], fixed: dict[tuple[int, int], int]) -> bool:
        """Say whether three entries can each come before the next, on one axis.

        Example: if c lies right of b and left of a, their own part must not put b right of a.
        """
        for axis, (b, c), a in product((0, 1), fixed, part_of):
            if (c, a) not in fixed:
                continue
            if not is_later(fixed[b, c], axis) or not is_later(fixed[c, a], axis):
                continue
            if part_of[a] is not part_of[b]:
                if is_later(fixed[a, b], axis):
                    return True
            elif any(self.allows(part_of[a], pattern) for pattern in later(a, b, axis)):
                return True
        return False

    def _split(self, plan: evidence.Split, may_fuse: bool) -> Glued:
        """Between two parts the colours fix the quadrant. So their fillings fit in just one way."""
        glued = [self.glued(part, may_fuse) for part in items(plan["parts"], PIECES)]
        parts = [part.template for part in glued]
        part_of = {colour: part for part in parts for colour in part.colours}
        is_partition = len(part_of) == sum(len(part.colours) for part in parts)
        require(is_partition, "two parts share a colour")
        fixed = {}
        for a, b, quadrant in plan["quadrants"]:
            fixed[below(a, PIECES), below(b, PIECES, a + 1)] = below(quadrant, len(QUADRANTS))
            fixed[b, a] = opposite(quadrant)
        apart = {(a, b) for a, b in permutations(part_of, 2) if part_of[a] is not part_of[b]}
        require(fixed.keys() == apart, "a split does not fix the quadrants between its parts")
        fixed = {colours: quadrant for colours, quadrant in fixed.items() if colours in apart}
        is_cyclic = self._has_cycle(part_of, fixed)
        require(not is_cyclic, "the parts of a split do not always fit together")
        forbidden = {pattern for part in parts for pattern in part.forbidden}
        for (a, b), only in fixed.items():
            forbidden.update(pair(a, b, quadrant) for quadrant in QUADRANTS if quadrant != only)
        return Glued(Template(part_of, forbidden), [f for part in glued for f in part.factors])

    def fused(self, plan: evidence.Fusion, may_fuse: bool) -> Glued:
        """Cut some colours of a merged template in two, by one line.

        Example: two decreasing pieces, the second right of the first and below it, are one cut run.
        """
        require(may_fuse, "with optional colours a fusion must be a move of its own")
        merged, factors = self.glued(plan["merged"], may_fuse=self.required)
        pairs = {below(a, PIECES): below(b, PIECES) for a, b in plan["pairs"]}
        if self.required:
            require(len(pairs) == 1, "with required colours a fusion must cut one colour")
        else:
            require(len(factors) == 1, "with optional colours a fusion must cut one factor")
        require(merged.colours.issuperset(pairs), "a fusion cuts a colour that is not there")
        fresh = set(pairs.values()) - merged.colours
        require(len(fresh) == len(pairs), "a fusion does not give each cut colour a new one")
        for factor in factors:
            for source in factor.sources:
                source.extend([pairs[colour] for colour in source if colour in pairs])
        return Glued(merged.cut(pairs, below(plan["axis"], 2)), factors)

    def glued(self, plan: Any, may_fuse: bool) -> Glued:
        """Follow a plan of any kind."""
        if "merged" in plan:
            return self.fused(plan, may_fuse)
        if "parts" in plan:
            return self._split(plan, may_fuse)
        return self._listed(plan)

    def check_same(self, glued: Template, template: Template) -> None:
        """The two must have the same fillings: each allows nothing that the other forbids."""
        require(glued.colours == template.colours, "a plan has other colours than its template")
        has_more = any(self.allows(glued, p) for p in template.forbidden - glued.forbidden)
        require(not has_more, "a plan has fillings that its template has not")
        has_fewer = any(self.allows(template, p) for p in glued.forbidden - template.forbidden)
        require(not has_fewer, "a plan lacks some fillings of its template")
