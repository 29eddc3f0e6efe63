"""Placing the cycle of an extreme entry in a symmetric template."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from permheap.engines.templates.required import placing
from permheap.engines.templates.required.completion import Completer
from permheap.engines.templates.required.mirrors.rules import Symmetric
from permheap.engines.templates.required.patterns import ABOVE, MOST_COLOURS, RIGHT
from permheap.engines.templates.required.placing import Piece, Placement

_SWAPPED = 0, ABOVE, RIGHT, RIGHT + ABOVE  # the image of each quadrant
#: Where the image of the placed entry may lie, as seen from it. None is for a fixed point.
SIDES = None, RIGHT, ABOVE


class Region(NamedTuple):
    """The entries of one colour in one quadrant of the placed entry, and in one of its image."""

    parent: int
    first: int
    second: int

    @property
    def name(self) -> int:
        """What a certificate calls it."""
        return 16 * self.parent + 4 * self.first + self.second


class Broken(NamedTuple):
    """What may lie around a cycle. The colours of the ``rest`` are the ``regions``."""

    regions: Sequence[Region]
    rest: Symmetric

    def restricted(self, kept: tuple[int, ...]) -> "Broken":
        """Return it with only some regions, which have their images among them."""
        return Broken([self.regions[i] for i in kept], self.rest.restricted(kept))


class TooWide(Exception):
    """A placement leaves more colours than a template can have."""


def _image(given: Symmetric, region: Region) -> Region:
    return Region(given.mirror[region.parent], _SWAPPED[region.second], _SWAPPED[region.first])


def broken(given: Symmetric, placement: Placement, colour: int, side: int | None) -> Broken | None:
    """Return what may lie around an entry and its image; None if that cannot be on this side."""
    pieces = placing.pieces_around(given.template.quadrants(), placement, colour)
    other = None if side is None else Piece(given.mirror[colour], side)
    if not (other in pieces if other else given.mirror[colour] == colour):
        return None
    rest = placing.broken(given.template, colour, pieces)
    if other is None:
        again = [Piece(i, piece.quadrant) for i, piece in enumerate(pieces)]
    else:
        anywhere = placement._replace(colours=())
        again = placing.pieces_around(rest.quadrants(), anywhere, pieces.index(other))
    found = {Region(*pieces[piece.parent], piece.quadrant): piece for piece in again}
    regions = [region for region in found if _image(given, region) in found]
    if len(regions) > MOST_COLOURS:
        raise TooWide
    if other is None:
        rest = rest.restricted(tuple(found[region].parent for region in regions))
    else:
        rest = placing.broken(rest, pieces.index(other), [found[region] for region in regions])
    mirror = tuple(regions.index(_image(given, region)) for region in regions)
    return Broken(regions, Symmetric(rest, mirror).forbidding(rest.obstructions))


def nonempty_sets(
    whole: Broken, needed: set[int], completer: Completer
) -> Iterator[tuple[int, ...]]:
    """Yield the sets of regions that a filling may use, in which the ``needed`` colours are."""
    template, mirror = whole.rest

    def extend(chosen: set[int], left: list[set[int]]) -> Iterator[tuple[int, ...]]:
        if not needed <= {whole.regions[i].parent for i in chosen.union(*left)}:
            return
        if not left:
            yield tuple(sorted(chosen))
            return
        more = chosen | left[0]
        if not completer.stuck(template.text, [b""], sum(1 << i for i in more)):
            yield from extend(more, left[1:])
        yield from extend(chosen, left[1:])

    return extend(set(), [{i, image} for i, image in enumerate(mirror) if i <= image])
