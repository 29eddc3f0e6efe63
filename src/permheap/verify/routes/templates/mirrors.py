"""The route 'mirrors': the involutions of a class, by templates with required colours.

Of a template with a mirror, only the symmetric fillings are counted, and it has one weight for a
colour and its image. Any other template stands for itself and its image, so an entry weighs x^2.
Around the two entries of a cycle, the *region* 16 c + 4 p + q is the part of colour c in the
quadrant p of the first and q of the second.

Trusts: section 21 of docs/proofs.md.
"""

from collections.abc import Iterator, Sequence

from ...models import System
from ...reading import below, exactly, fields, numbers
from ...shared import evidence
from ...shared.faults import Pause, require, step
from ...shared.patterns import inverse, minimal
from ...subjects import INVOLUTIONS, Marks, Subject, one_line
from ..meshes.meanings import OF_CYCLES
from . import Moves, checked_system
from .coloured import ABOVE, EMPTY, RIGHT, Template, pair, piece
from .placements import beyond, read_extreme
from .plans import PIECES
from .symmetric import Mirror, holds, image
from .weights import MOST_SEGMENTS, Carried, Case, Factor, Name

_SWAPPED = 0, ABOVE, RIGHT, RIGHT + ABOVE  # the image of each quadrant
_FIXED = 0  # in place of the quadrant of an entry's image


def can_read(marks: Marks) -> bool:
    """Say whether this is the involutions; perhaps by a statistic that their cycles show."""
    return marks._replace(by=None) == INVOLUTIONS and marks.by in (None, *OF_CYCLES)


def _orbits(mirror: Mirror) -> list[int]:
    """Return the lesser of each colour and its image."""
    return sorted(colour for colour in mirror if colour <= mirror[colour])


def _rises(template: Template, colour: int) -> bool:
    return pair(colour, colour, RIGHT) in template.forbidden


def _of_regions(mirror: Mirror, regions: frozenset[int]) -> dict[int, int]:
    """Return the mirror of those regions that have their images among them."""
    images = {r: 16 * mirror[r // 16] + 4 * _SWAPPED[r % 4] + _SWAPPED[r // 4 % 4] for r in regions}
    return {region: other for region, other in images.items() if other in regions}


class MirrorMoves(Moves):
    """Gives the terms of a move, on a template with a mirror or without."""

    def __init__(self, given: evidence.MirrorsRoute, pause: Pause, by: str | None) -> None:
        super().__init__(True, given["templates"], given["placements"], pause, by)
        self._mirrors: dict[int, Mirror] = {}
        for number, stated in enumerate(exactly(given["mirrors"], len(self.templates))):
            if stated:
                template = self.templates[number]
                images = numbers(exactly(stated, len(template.colours)), len(template.colours))
                self._mirrors[number] = mirror = dict(enumerate(images))
                is_own = {image(p, mirror) for p in template.forbidden} == template.forbidden
                swaps = all(mirror[other] == colour for colour, other in mirror.items())
                require(is_own and swaps, "a template is not its own image")

    def unknown(self, stated: evidence.Unknown) -> Name:
        """A colour that is its own image may have segments only if it has just fixed points."""
        number, weights = stated.weighting
        if number not in self._mirrors:
            return self.name(stated.weighting)
        mirror, orbits = self._mirrors[number], _orbits(self._mirrors[number])
        weights = numbers(exactly(weights, len(orbits)), MOST_SEGMENTS + 1)
        weighed = (c for c, weight in zip(orbits, weights) if mirror[c] == c and weight != 1)
        are_fixed = all(_rises(self.templates[number], colour) for colour in weighed)
        require(are_fixed, "a colour with pairs on both sides of the diagonal has a weight")
        return number, weights

    def is_first(self, name: Name) -> bool:
        return self._mirrors.get(name[0]) == {0: 0} and name[1] == (1,)

    def carried(self, name: Name, cases: list[Case], move: evidence.Move) -> list[Carried | None]:
        fields(move, "place")
        return [Carried(OF_CYCLES[self.by][c.entries - 1]) if self.by else None for c in cases]

    def _nonempty_sets(
        self, whole: Template, needed: set[int], chosen: set[int], left: list[set[int]]
    ) -> Iterator[set[int]]:
        if needed <= {region // 16 for region in chosen.union(*left)}:
            if not left:
                yield chosen
                return
            if self.gluer.allows(Template(chosen | left[0], whole.forbidden), EMPTY):
                yield from self._nonempty_sets(whole, needed, chosen | left[0], left[1:])
            yield from self._nonempty_sets(whole, needed, chosen, left[1:])

    def _around(self, number: int, colour: int, empty: list[int]) -> Iterator[tuple[int, Template]]:
        """Yield each side that the image of an entry may have, and what may lie around the two."""
        other = self._mirrors[number][colour]
        self._pause(2000 * len(self.templates[number].forbidden))
        once = self.templates[number].around(colour, empty)
        if other == colour:
            yield _FIXED, once.recoloured({name: piece(name, name % 4) for name in once.colours})
        for side in RIGHT, ABOVE:
            if piece(other, side) in once.colours:
                yield side, once.around(piece(other, side), [])

    def _outcomes(self, placement: evidence.Placement) -> Iterator[tuple[int, int, Template]]:
        """Yield the colour of the placed entry, the side of its image, and what is left."""
        number = placement["template"]
        mirror, (among, axis, last) = (
            self._mirrors[number],
            read_extreme(self.templates[number], placement),
        )
        for colour in among:
            needed = set(mirror) - {colour, mirror[colour]}
            for side, whole in self._around(number, colour, beyond(among, axis, last)):
                images = _of_regions(mirror, whole.colours)
                pairs = [{region, images[region]} for region in _orbits(images)]
                for chosen in self._nonempty_sets(whole, needed, set(), pairs):
                    yield colour, side, Template(chosen, whole.forbidden)

    def _check_same(self, glued: Template, rest: Template, mirror: Mirror) -> None:
        """The plan must be its own image, with a filling, and just the case's symmetric ones."""
        require(glued.colours == rest.colours, "a plan has other regions than its case")
        images = {image(p, mirror) for p in glued.forbidden} - glued.forbidden
        is_lopsided = any(self.gluer.allows(glued, p) for p in images)
        require(self.gluer.allows(glued, EMPTY) and not is_lopsided, "a plan is not its own image")
        differ = any(
            holds(one, mirror, p, self._pause)
            for one, other in ((glued, rest), (rest, glued))
            for p in other.forbidden - one.forbidden
        )
        require(not differ, "a plan has other symmetric fillings than its case")

    def _half(self, factors: list[Factor], counted: Sequence[int], mirror: Mirror) -> list[Factor]:
        """Return the symmetric factors, and the counted ones. The rest must be their images."""
        found, kept, dropped = [], set[int](), set[int]()
        for number, sources, is_run in factors:
            regions = [region for source in sources for region in source]
            if own := self._mirrors.get(number):
                agree = all({mirror[r] for r in sources[c]} == set(sources[own[c]]) for c in own)
                require(agree, "a factor has another mirror than its regions")
                is_run = is_run and _rises(self.templates[number], 0)
                found.append(Factor(number, [sources[c] for c in _orbits(own)], is_run))
            elif regions[0] in counted:
                found.append(Factor(number, sources, is_run))
                kept.update(regions)
            else:
                dropped.update(regions)
        require(
            {mirror[r] for r in kept} == dropped, "the factors without a mirror are not in pairs"
        )
        return found

    def _case(self, number: int, stated: evidence.StatedCase, rest: Template) -> Case:
        mirror = self._mirrors[number]
        images, orbits = _of_regions(mirror, rest.colours), _orbits(mirror)
        orbit = {c: orbits.index(min(c, other)) for c, other in mirror.items()}
        glued, factors = self.gluer.glued(stated.plan, may_fuse=True)
        self._check_same(glued, rest, images)
        half = self._half(factors, stated.counted, images)
        parents = {r: orbit[r // 16] for f in half for source in f.sources for r in source}
        return Case(orbit[stated.colour or 0], parents, half, entries=1 + (stated.side != _FIXED))

    def cases(self, placement: evidence.Placement) -> list[Case]:
        number = below(placement["template"], len(self.templates))
        if number not in self._mirrors:
            cases = [case._replace(entries=2) for case in super().cases(placement)]
            used = {factor.template for case in cases for factor in case.factors}
            require(used.isdisjoint(self._mirrors), "a factor has a mirror, and its template none")
            return cases
        stated = {
            (case.colour, case.side, frozenset(numbers(case.pieces, PIECES))): case
            for case in placement["cases"]
        }
        cases = []
        for colour, side, rest in self._outcomes(placement):
            with step(f"the case of colour {colour} with the regions {sorted(rest.colours)}"):
                if case := stated.get((colour, side, rest.colours)):
                    cases.append(self._case(number, case, rest))
                else:
                    images = _of_regions(self._mirrors[number], rest.colours)
                    is_empty = not holds(rest, images, EMPTY, self._pause)
                    require(is_empty, "a placement lacks a case that an involution has")
        return cases


def model(
    subject: Subject, given: evidence.MirrorsRoute, pause: Pause, by: str | None = None
) -> System:
    """Return the system of the involutions. They avoid the inverse of each pattern too."""
    basis = one_line(subject)
    return checked_system(
        MirrorMoves(given, pause, by), minimal([*basis, *map(inverse, basis)]), given
    )
