"""The candidates for one class: each engine, on the images of the class that it tells apart."""

from collections.abc import Callable, Iterator
from typing import Any

from permheap.engines.base import Consult, Declined, Question
from permheap.perms.refinement import CONNECTED, INVOLUTIONS, WHOLE, Refinement
from permheap.planning import engines
from permheap.planning.candidates import Candidate
from permheap.planning.engines import Kind
from permheap.planning.equivalents import Equivalent, Equivalents
from permheap.planning.links import Link, Summands, Symmetry, Translation
from permheap.runtime.errors import InputError, NotApplicableError, quote
from permheap.runtime.locks import PatientLock

Choice = Callable[[Kind], bool]


def any_engine(kind: Kind) -> bool:
    return True


def searches(kind: Kind) -> bool:
    return not kind.last_resort


def specialists(kind: Kind) -> bool:
    return kind.specialist


def last_resorts(kind: Kind) -> bool:
    return kind.last_resort


class Roster:
    """Makes candidates as they are wanted, and keeps them with all that their engines find.

    Engines keep state, and threads may share a class. So whoever asks one holds the ``lock``.
    """

    def __init__(self, subject: Any, method: str, consult: Callable[[Kind], Consult]) -> None:
        if method not in engines.methods():
            raise InputError(f"unknown method {quote(method)}; use {', '.join(engines.methods())}")
        self.subject, self.method, self._consult = subject, method, consult
        self.kinds = [
            kind
            for kind in engines.ENGINES
            if isinstance(subject, kind.takes) and method in ("auto", kind.name)
        ]
        if not self.kinds:
            raise NotApplicableError(f"the method '{method}' does not apply to this type of class")
        self.lock = PatientLock()
        self._chains: dict[str, list[Link] | None] = {}
        self._made: dict[tuple[Kind, object], Candidate | None] = {}
        self._others: dict[Refinement, list[tuple[Equivalent, Roster]]] = {}
        self._prolonged: dict[Candidate, Candidate] = {}

    def _to_image(self, symmetry: str) -> list[Link] | None:
        if symmetry not in self._chains:
            try:
                translation = Translation(self.subject)
                self._chains[symmetry] = [translation, Symmetry(translation.target, symmetry)]
            except Declined:
                self._chains[symmetry] = None  # heap patterns have no image under a mirror
        return self._chains[symmetry]

    def _links(self, kind: Kind, symmetry: str) -> list[Link] | None:
        """Return the chain to an image; None if it has none, or an earlier image is the same."""
        if symmetry == "identity":
            return []
        if (chain := self._to_image(symmetry)) is None:
            return None
        for earlier in kind.symmetries[: kind.symmetries.index(symmetry)]:
            if (other := self._to_image(earlier)) and other[-1].target == chain[-1].target:
                return None
        return chain

    def _make(self, kind: Kind, way: str | Refinement) -> Candidate | None:
        """The way to an engine's class is a symmetry, or the Wilf links that keep a refinement."""
        if isinstance(way, str):
            links = self._links(kind, way)
        else:
            links = Equivalents(self.subject, way).links_to_first(kind.fits) or []
        if links is None:
            return None
        target = links[-1].target if links else self.subject
        return Candidate(kind(target, self.method != "auto", self._consult(kind)), links)

    def candidates(
        self, chosen: Choice, images: bool = True, linking: Refinement | None = None
    ) -> Iterator[Candidate]:
        """Yield the candidates of some engines, in order; without ``images``, the direct ones.

        A specialist follows the Wilf links that keep the refinement ``linking``.
        """
        for kind in filter(chosen, self.kinds):
            ways: tuple[Any, ...] = kind.symmetries if images else ("identity",)
            if kind.specialist and linking in (WHOLE, INVOLUTIONS):
                ways = (linking,)
            for way in ways:
                if (kind, way) not in self._made:
                    self._made.setdefault((kind, way), self._make(kind, way))
                if candidate := self._made[kind, way]:
                    yield candidate

    def on_equivalents(self, chosen: Choice, refinement: Refinement) -> Iterator[Candidate]:
        """Yield the other engines on linked classes. A named method stays on the class itself."""
        if self.method != "auto" or refinement not in (WHOLE, INVOLUTIONS):
            return
        if refinement not in self._others:
            others = Equivalents(self.subject, refinement).others()
            rosters = [Roster(other.links[-1].target, "auto", self._consult) for other in others]
            self._others.setdefault(refinement, list(zip(others, rosters)))
        for other, roster in self._others[refinement]:
            for there in roster.candidates(lambda kind: chosen(kind) and not kind.specialist):
                if there.engine.adds_inverses and other.only_adds_inverses:
                    continue
                linked = Candidate(there.engine, [*other.links, *there.links], other.share)
                yield self._prolonged.setdefault(there, linked)

    def every_search(self, refinement: Refinement) -> Iterator[Candidate]:
        """Yield the searches on the class itself, and then on the classes that are linked to it."""
        yield from self.candidates(searches, linking=refinement)
        yield from self.on_equivalents(searches, refinement)
        if refinement == CONNECTED:
            yield from self._through_summands(searches)

    def _through_summands(self, chosen: Choice) -> Iterator[Candidate]:
        """Yield the same engines again, as ways to the members of full support."""
        for direct in self.candidates(chosen) if Summands.applies(self.subject) else ():
            linked = Candidate(direct.engine, [Summands(self.subject), *direct.links])
            yield self._prolonged.setdefault(direct, linked)

    def made(self, refinement: Refinement) -> list[Candidate]:
        """Return the candidates that have been wanted, and that can count with a refinement."""
        # Each list is made in one step, as another thread may add to them.
        so_far = [*list(self._made.values()), *list(self._prolonged.values())]
        return [c for c in so_far if c and c.carries(Question.COUNTS, refinement)]
