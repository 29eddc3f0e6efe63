"""The classes that Wilf links join to one class, and the chains of links to them."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from permheap.engines import forms
from permheap.engines.base import Declined
from permheap.perms import wilf
from permheap.perms.oneline import SYMMETRIES, components, reverse
from permheap.perms.refinement import INVOLUTIONS, WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.perms.wilf import Basis
from permheap.planning.links import Link, Symmetry, Translation, Wilf, cited_by

_MOST_TRIED = 8  # classes, up to symmetry
_SHARED_TURN = 1 / 4  # for all of those that look no easier than the class itself


class Equivalent(NamedTuple):
    """A class to try, the ``links`` to it, and the ``share`` of a turn that its searches get."""

    links: list[Link]
    share: float

    @property
    def only_adds_inverses(self) -> bool:
        """Whether it needs no theorem, and so has the same involutions."""
        return not cited_by(self.links)


def _summands(basis: Basis) -> int:
    """Patterns that fall into many summands tend to make an easy class."""
    return max(
        sum(len(list(components(turn(pattern)))) for pattern in basis) for turn in (tuple, reverse)
    )


class Equivalents:
    """Links keep the counts of a whole class, and some keep those of its involutions."""

    def __init__(self, subject: object, refinement: Refinement) -> None:
        self._subject, self._refinement = subject, refinement
        #: The linked bases, with the class's own first. There are none if no link applies.
        self.paths: Mapping[Basis, wilf.Path] = {}
        if isinstance(subject, Subject) and refinement in (WHOLE, INVOLUTIONS):
            with suppress(Declined):
                basis = wilf.as_basis(forms.one_line(subject).basis)
                self.paths = wilf.linked(basis, refinement == INVOLUTIONS)

    def links_to(self, basis: Basis) -> list[Link]:
        """Return the chain to one of the linked bases."""
        assert isinstance(self._subject, Subject)
        links: list[Link] = [Translation(self._subject)]
        for move in self.paths[basis]:
            if move.name in SYMMETRIES:
                links.append(Symmetry(links[-1].target, move.name))
            else:
                links.append(Wilf(move, self._refinement))
        return links

    def links_to_first(self, fits: Callable[[Basis], bool]) -> list[Link] | None:
        """Return the chain to the nearest basis of some kind, if there is one."""
        return next((self.links_to(basis) for basis in self.paths if fits(basis)), None)

    def others(self) -> list[Equivalent]:
        """Return the most promising classes that need a theorem, one from each symmetry class."""
        firsts = [b for b, path in self.paths.items() if path and path[-1].name not in SYMMETRIES]
        chosen = sorted(firsts, key=_summands, reverse=True)[:_MOST_TRIED]
        found = [Equivalent(self.links_to(basis), _SHARED_TURN / len(chosen)) for basis in chosen]
        if chosen and _summands(chosen[0]) > _summands(next(iter(self.paths))):
            found[0] = found[0]._replace(share=1)
        return found
