"""That the fillings of a template are those of some parts, put together in just one way."""

from collections.abc import Collection, Sequence
from itertools import permutations, product

from ...shared.faults import require
from .templates import AXES, Entry, Pattern, Template, pair, pattern


def require_colours(template: Template, held: Sequence[int]) -> None:
    """These must be the colours that can have an entry, each once."""
    live = [c for c in template.colours if not template.rejects((Entry(0, c),))]
    require(sorted(held) == live, "the parts of a move do not share out its colours")


def _has_cycle(template: Template, parts: Sequence[Template]) -> bool:
    """Say whether entries of three colours, not of one part, can each come before the next."""
    colours = {colour for part in parts for colour in part.colours}
    for axis in AXES:
        later = {
            a: {b for b in colours if any(q >> axis & 1 for q in template.quadrants(a, b))}
            for a in colours
        }
        cycles = ({a, b, c} for a in colours for b in later[a] for c in later[b] if a in later[c])
        if not all(any(cycle.issubset(part.colours) for part in parts) for cycle in cycles):
            return True
    return False


def require_product(
    template: Template, parts: Sequence[Template], plain: Collection[int], hinge: int | None = None
) -> None:
    """Between two parts, the colours must fix the quadrant. With a ``hinge``, two parts share that.

    Then each two entries are in a known order on each axis, and with no cycle of three, all are.
    """
    held = [colour for part in parts for colour in part.colours]
    if hinge is not None:
        is_shared = all(hinge in part.colours for part in parts)
        is_monotone = len(template.quadrants(hinge, hinge)) < 4
        require(is_shared and is_monotone, "a hinge is not a monotone colour of both sides")
        template.require_no_bars([hinge])
        held.remove(hinge)
    require_colours(template, held)
    forbidden = set().union(*(part.forbidden for part in parts))
    for first, second in permutations(parts, 2):
        for a, b in product(set(first.colours) - {hinge}, set(second.colours) - {hinge}):
            allowed = template.quadrants(a, b)
            require(len(allowed) == 1, "the colours of two parts do not fix a quadrant")
            forbidden.update(pair(a, b, q) for q in range(4) if q not in allowed)
    glued = Template(held, forbidden, template.pause)
    require(len(parts) < 2 or not _has_cycle(glued, parts), "the parts do not always fit together")
    template.only(held).require_same(glued, plain)


def can_hold_both(template: Template, p: Pattern, q: Pattern) -> bool:
    """Say whether some filling may hold two patterns. It may if they share a colour."""
    if {entry.colour for entry in p} & {entry.colour for entry in q}:
        return True
    # The entries of q are put in from the left, each between the old ones and at any height.
    level = {p}
    for count, new in enumerate(q, 1):
        wanted, earlier, level = pattern(q[:count]), level, set()
        own = {entry.colour for entry in wanted}
        for old in earlier:
            template.pause(10 * len(old) ** 2)
            start = max((i + 1 for i, entry in enumerate(old) if entry.colour in own), default=0)
            for index, value in product(range(start, len(old) + 1), range(len(old) + 1)):
                raised = [e._replace(value=e.value + (e.value >= value)) for e in old]
                both = (*raised[:index], new._replace(value=value), *raised[index:])
                if pattern(e for e in both if e.colour in own) == wanted and not template.rejects(
                    both
                ):
                    level.add(both)
    return bool(level)
