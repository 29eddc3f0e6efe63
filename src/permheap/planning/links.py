"""Links from a class to another that answers for it. Each declares what it carries."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from permheap.engines import forms
from permheap.engines.base import Declined, Question, Solution
from permheap.perms import wilf
from permheap.perms.oneline import OneLine, has_full_support, undo_symmetry
from permheap.perms.refinement import (
    CONNECTED,
    INVOLUTIONS,
    WHOLE,
    Refinement,
    keeping,
    statistics_of,
)
from permheap.perms.statistics import Statistic, gaps
from permheap.perms.subject import Subject
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.series.base import SeriesInQ
from permheap.series.rules import A, Expression, Rule
from permheap.verify.shared.conditions import WILF, Condition

if TYPE_CHECKING:
    from permheap.verify.shared import evidence

_TURNED_BY_THE_CHECKER = WHOLE, INVOLUTIONS, Refinement("descents"), Refinement("ascents")


class Link:
    """Leads to the class ``target``. By default it says only that both have the same counts.

    Its ``steps`` say so in words, and ``stated`` says so to the checker. It ``cites`` the published
    theorems that it needs.
    """

    cites: tuple[Condition, ...] = ()

    def __init__(
        self, target: Any, steps: Sequence[Step] = (), stated: "Sequence[evidence.Link]" = ()
    ) -> None:
        self.target, self.steps, self.stated = target, tuple(steps), tuple(stated)

    def ahead(self, question: Question, refinement: Refinement) -> Refinement:
        """Return what to ask of the target; or decline, if the link does not carry this."""
        if question is Question.MEMBERS or refinement != WHOLE:
            raise Declined("this link carries only the counts of the whole class")
        return refinement

    def solution_back(self, solution: Solution, refinement: Refinement) -> Solution:
        """Return the series of the class, given that of the target."""
        return solution

    def counts_back(self, counts: Iterator[Any], refinement: Refinement) -> Iterator[Any]:
        """Return the terms or rows of the class, given those of the target."""
        return counts

    def member_back(self, w: Any) -> Any:
        """Return the member of the class that corresponds to one of the target."""
        raise NotImplementedError


def steps_of(links: Iterable[Link]) -> tuple[Step, ...]:
    """Return a chain of links in words."""
    return tuple(step for link in links for step in link.steps)


def stated_by(links: Iterable[Link]) -> "list[evidence.Link]":
    """Return a chain of links as the checker reads it."""
    return [stated for link in links for stated in link.stated]


def cited_by(links: Iterable[Link]) -> list[Condition]:
    """Return the published theorems that a chain of links needs."""
    return [cite for link in links for cite in link.cites]


class Translation(Link):
    """To the same set, by its one-line basis. So it carries everything."""

    def __init__(self, subject: Subject) -> None:
        basis, steps, stated = forms.one_line(subject)
        super().__init__(Subject(basis), steps, stated)

    def ahead(self, question: Question, refinement: Refinement) -> Refinement:
        return refinement

    def member_back(self, w: OneLine) -> OneLine:
        return w


class Symmetry(Link):
    """To the image under a symmetry. The records of statistics and filters say what it keeps."""

    def __init__(self, subject: Subject, name: str) -> None:
        image, self.name = subject.image(name), name
        step = Step(f"The symmetry {name} maps the class to Av({forms.named(image.basis)}).")
        super().__init__(image, [step], [{"link": "symmetry", "name": name}])

    def _mirrored(self, refinement: Refinement) -> Statistic | None:
        """Return the one statistic, if its rows are turned round."""
        records = statistics_of(refinement)
        return records[0] if len(records) == 1 and self.name in records[0].mirrored_by else None

    def ahead(self, question: Question, refinement: Refinement) -> Refinement:
        if question is Question.EVIDENCE and refinement not in _TURNED_BY_THE_CHECKER:
            raise Declined("the checker does not follow this statistic or filter in a symmetry")
        mirrored = self._mirrored(refinement)
        if self.name not in keeping(refinement.counted_by([]) if mirrored else refinement):
            raise Declined("this symmetry does not keep the statistic or the filter")
        if mirrored and question is Question.SERIES and mirrored.most is not gaps:
            raise Declined(f"mirroring the {mirrored.name} does not keep a series algebraic")
        if mirrored and refinement.up_to is not None:
            raise Declined("the first columns of a row are the last of its mirror image")
        return refinement

    def solution_back(self, solution: Solution, refinement: Refinement) -> Solution:
        if not (mirrored := self._mirrored(refinement)):
            return solution
        assert isinstance(solution.series, SeriesInQ)
        step = Step(
            Prose(f"Back in the class, $k$ {mirrored.name} at size $n$ become $n - 1 - k$.")
        )
        return solution._replace(series=solution.series.mirrored(), steps=(*solution.steps, step))

    def counts_back(self, counts: Iterator[Any], refinement: Refinement) -> Iterator[Any]:
        if not (mirrored := self._mirrored(refinement)):
            return counts
        assert mirrored.most is not None
        return (_turned_round(row, mirrored.most(n)) for n, row in enumerate(counts))

    def member_back(self, w: OneLine) -> OneLine:
        return undo_symmetry(self.name, w)


def _turned_round(row: list[int], most: int) -> list[int]:
    """Return a row with the value k made ``most`` - k.

    >>> _turned_round([1, 4], 2)
    [0, 4, 1]
    """
    first = next((k for k, count in enumerate(row) if count), None)
    return [] if first is None else [0] * (most + 1 - len(row)) + row[first:][::-1]


class Wilf(Link):
    """By a theorem, to a class with as many members or involutions, as ``kept`` says.

    It carries no statistic and no other filter. Only the exchange, a bijection, carries members.
    """

    def __init__(self, move: wilf.Move, kept: Refinement) -> None:
        self._move, self._kept = move, kept
        name, target = move.name, f"Av({forms.named(move.target)})"
        stated: evidence.Link = {"link": "inverses"}
        text = f"An involution that avoids a pattern avoids its inverse, so it lies in {target}."
        if name != wilf.INVERSES:
            old, new, suffixes = move.old, move.new, move.suffixes
            stated = {"link": "wilf", "theorem": name, "old": old, "new": new, "suffixes": suffixes}
            what = "involutions" if kept.involutions else "members"
            text = (
                f"By {WILF[name].source}, {forms.named(new)} may replace {forms.named(old)} at the "
                f"start. So {target} has as many {what} of each size."
            )
            self.cites = (WILF[name],)
        super().__init__(Subject(move.target), [Step(text)], [stated])

    def ahead(self, question: Question, refinement: Refinement) -> Refinement:
        if refinement != self._kept:
            raise Declined("a Wilf link carries no statistic, and only the filter of its theorem")
        if question is Question.MEMBERS and self._move.name not in wilf.BIJECTIONS:
            raise Declined("this Wilf link carries only counts")
        return refinement

    def member_back(self, w: OneLine) -> OneLine:
        from permheap.perms.exchange import exchanged

        return w if self._move.name == wilf.INVERSES else exchanged(w, self._move.suffixes)


class Summands(Link):
    """From the members of full support to the whole class, if that is closed under direct sums."""

    def __init__(self, subject: Subject) -> None:
        super().__init__(subject, stated=[{"link": "summands"}])

    @staticmethod
    def applies(subject: object) -> bool:
        """Say whether a class is closed under direct sums, by its basis."""
        if not isinstance(subject, Subject) or subject.heaps or not subject.basis:
            return False
        return all(map(has_full_support, subject.basis))

    def ahead(self, question: Question, refinement: Refinement) -> Refinement:
        if question not in (Question.SERIES, Question.EVIDENCE) or refinement != CONNECTED:
            raise Declined("this link carries only the series of the members of full support")
        return WHOLE

    def solution_back(self, solution: Solution, refinement: Refinement) -> Solution:
        from permheap.series.algebraic import indecomposable

        if solution.series.kind == "d-finite":
            raise Declined("the reciprocal of a D-finite series need not be D-finite")
        series = indecomposable(solution.series)
        text = (
            "Every pattern is sum-indecomposable. So a member is the direct sum of any sequence of "
            "sum-indecomposable members. With the empty one, these have the series:"
        )
        step = Step(text, Rule(Expression("K"), 2 - 1 / A), (("K", series),))
        return solution._replace(series=series, steps=(*solution.steps, step), states=None)
