"""An engine at the end of a chain of links. Every question to an engine passes through here."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from permheap.engines.base import (
    AnyEngine,
    Declined,
    Evidence,
    Question,
    Sampler,
    Solution,
    Steering,
    sums_by_derivatives,
)
from permheap.perms.refinement import Refinement, cut_down
from permheap.perms.statistics import Sums, sums_of
from permheap.planning.links import Link, Symmetry, Wilf, cited_by, stated_by
from permheap.results.proof import Attempt
from permheap.verify.shared.conditions import Condition


@dataclass(frozen=True, eq=False)
class Candidate:
    """It declines whatever a link or the engine does not carry, and maps each answer back.

    A search on an equivalent class has a ``share`` of a turn, beside those on the class itself.
    """

    engine: AnyEngine[Any, Any]
    links: Sequence[Link] = ()
    share: float | None = None

    @property
    def is_linked(self) -> bool:
        """Whether a Wilf link is among its links."""
        return any(isinstance(link, Wilf) for link in self.links)

    @property
    def symmetry(self) -> str:
        """The symmetry that leads to the engine's class, if one alone does."""
        names = (link.name for link in self.links if isinstance(link, Symmetry))
        return "identity" if self.is_linked else next(names, "identity")

    def attempt(self, outcome: str, reason: str = "") -> Attempt:
        """Return the record of what became of it."""
        through = str(self.engine.subject) if self.is_linked else None
        return Attempt(self.engine.name, self.symmetry, outcome, reason, through)

    def _with_its_cites(self, cites: Iterable[Condition]) -> tuple[Condition, ...]:
        return tuple(dict.fromkeys([*cited_by(self.links), *cites]))

    def counting_cites(self, refinement: Refinement) -> tuple[str, ...]:
        """Return the published theorems that the counts it has begun rest on."""
        asked = self.asked(Question.COUNTS, refinement)
        return tuple(map(str, self._with_its_cites(self.engine.counting_cites(asked))))

    def _chain(
        self, question: Question, refinement: Refinement
    ) -> tuple[Refinement, list[tuple[Link, Refinement]]]:
        """Return what to ask the engine; and from the last, each link with what it was asked."""
        way_back: list[tuple[Link, Refinement]] = []
        for link in self.links:
            way_back.insert(0, (link, refinement))
            refinement = link.ahead(question, refinement)
        for feature in refinement.features:
            if feature not in self.engine.carries.get(question, ()):
                raise Declined(f"it does not carry the statistic or filter '{feature}'")
        return refinement, way_back

    def asked(self, question: Question, refinement: Refinement) -> Refinement:
        """Return what to ask the engine, or decline."""
        return self._chain(question, refinement)[0]

    def carries(self, question: Question, refinement: Refinement) -> bool:
        """Say whether it may be asked."""
        try:
            self._chain(question, refinement)
        except Declined:
            return False
        return True

    def solution(self, refinement: Refinement) -> Solution:
        """Return the series of the class, with all the steps."""
        asked, way_back = self._chain(Question.SERIES, refinement)
        found = self.engine.solution(asked)
        for link, before in way_back:
            found = link.solution_back(found._replace(steps=link.steps + found.steps), before)
        return found._replace(cites=self._with_its_cites(found.cites))

    def solutions_of_sums(self, refinement: Refinement) -> list[Solution]:
        """Return the series of the sums of a statistic's powers. No link maps those back."""
        if self.links:
            return sums_by_derivatives(self.solution(refinement))
        return self.engine.prove_sums(self.asked(Question.SERIES, refinement))

    def _linked(self, found: Evidence) -> Evidence:
        return found._replace(links=[*stated_by(self.links), *found.links])

    def evidence(self, refinement: Refinement) -> Evidence:
        """Return a proof of the series for the checker."""
        return self._linked(self.engine.evidence(self.asked(Question.EVIDENCE, refinement)))

    def specification_evidence(self, refinement: Refinement) -> Evidence:
        """Return a proof, for the checker, of the specification that the engine has found."""
        asked = self.asked(Question.EVIDENCE, refinement)
        return self._linked(self.engine.specification_evidence(asked))

    def counts(
        self,
        refinement: Refinement,
        n: int,
        share: float | None = None,
        steering: Steering | None = None,
    ) -> Iterator[Any]:
        """Return the terms or rows to size n; with a ``share``, only the cheap ones."""
        asked, way_back = self._chain(Question.COUNTS, refinement)
        if steering is not None:
            found = self.engine.steered_counts(asked, n, steering)
        elif share is not None:
            found = self.engine.cheap_counts(asked, n, share)
        else:
            found = self.engine.counts(asked, n)
        for link, before in way_back:
            found = link.counts_back(found, before)
        if (most := refinement.up_to) is not None:  # an engine may use that to save work, or not
            return (cut_down(row, most) for row in found)
        return found

    def sums(self, refinement: Refinement, n: int, share: float | None = None) -> Iterator[Sums]:
        """Return the sums of a statistic's powers, for the sizes that ``counts`` would have."""
        if self.links:
            return map(sums_of, self.counts(refinement, n, share))
        return self.engine.sums(self.asked(Question.COUNTS, refinement), n, share or math.inf)

    def count(self, refinement: Refinement, n: int) -> Callable[[], int]:
        """Return a function that counts size n alone."""
        return self.engine.count(self.asked(Question.COUNTS, refinement), n)

    def sampler(self, refinement: Refinement) -> Sampler[Any]:
        """Return a way to draw members of the class."""
        asked, way_back = self._chain(Question.MEMBERS, refinement)
        draw = self.engine.sampler(asked)

        def back(w: Any) -> Any:
            for link, _ in way_back:
                w = link.member_back(w)
            return w

        return lambda n, count, rng: map(back, draw(n, count, rng))
