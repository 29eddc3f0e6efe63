"""The route 'templates': each equation is what some move says about the fillings of a template.

``coloured`` has templates, ``placements`` and ``plans`` the moves, and ``weights`` their terms.
``statistics`` follows a statistic through a move, and ``mirrors`` is the route for involutions.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from ...models import System
from ...reading import below, exactly, fields, numbers, perm
from ...shared import evidence
from ...shared.equations import Equation, Term, Use, collected
from ...shared.faults import Pause, require, step
from ...shared.patterns import Perm
from ...subjects import Subject, one_line
from ...systems import read_system
from . import statistics, weights
from .coloured import Template
from .placements import checked_cases
from .plans import MOST_COLOURS, Gluer
from .weights import CATALYST, MOST_SEGMENTS, Carried, Case, Name


def _read_template(stated: evidence.StatedTemplate) -> Template:
    count, forbidden = below(stated.colours, MOST_COLOURS + 1, 1), []
    for listed, word in stated.forbidden:
        values = perm(listed)
        require(len(values) > 1, "a template forbids a single entry")
        forbidden.append((values, numbers(exactly(word, len(values)), count)))
    return Template(range(count), forbidden)


class Moves:
    """Gives the terms of a move. Each placement is checked once, whatever the weights.

    With required colours, they may count ``by`` a statistic.
    """

    def __init__(
        self,
        required: bool,
        templates: Sequence[evidence.StatedTemplate],
        placements: Sequence[evidence.Placement],
        pause: Pause,
        by: str | None = None,
    ) -> None:
        self.required, self._placements, self._pause, self.by = required, placements, pause, by
        with step("the templates"):
            self.templates = list(map(_read_template, templates))
        self.gluer = Gluer(self.templates, required, pause)
        self._cases = cache(self._checked_cases)

    def name(self, stated: evidence.Weighting) -> Name:
        """Read a template's number, and a weight for each of its colours."""
        number = below(stated.template, len(self.templates))
        given = exactly(stated.weights, len(self.templates[number].colours))
        return number, numbers(given, MOST_SEGMENTS + 1 if self.required else 2)

    def unknown(self, stated: evidence.Unknown) -> Name:
        """Read a weighting, with its marks if there is a statistic."""
        name = self.name(stated.weighting)
        if not self.by:
            return name
        marks = statistics.read_marks(self.by, stated.marks, len(name[1]))
        return *name, statistics.settled(self.by, marks, name[1])

    def is_first(self, name: Name) -> bool:
        """Say whether an unknown counts each filling of one colour once, by the statistic."""
        return name[1:] == (((1,), statistics.of_the_class(self.by)) if self.by else ((1,),))

    def cases(self, placement: evidence.Placement) -> list[Case]:
        """Check a placement."""
        return checked_cases(self.gluer, placement)

    def carried(self, name: Name, cases: list[Case], move: evidence.Move) -> list[Carried | None]:
        """Return what each case does to the statistic."""
        if not self.by:
            fields(move, "place")
            return [None] * len(cases)
        stated = zip(cases, exactly(fields(move, "place", "marks")[1], len(cases)))
        return [statistics.carried(self.by, name[1], name[2], *each) for each in stated]

    def _checked_cases(self, index: int) -> list[Case]:
        with step(f"placement {index}"):
            return self.cases(self._placements[index])

    def _placed(self, name: Name, move: evidence.Move) -> Iterable[Term[Name]]:
        index = move["place"]
        cases = self._cases(below(index, len(self._placements)))
        is_its_own = self._placements[index]["template"] == name[0]
        require(is_its_own, "a placement is for another template")
        each = zip(cases, self.carried(name, cases, move))
        if self.required:
            return (t for case, c in each for t in weights.required(name[1], case, self._pause, c))
        return weights.optional(name[1], cases, self._pause)

    def terms(self, name: Name, move: evidence.Move) -> Iterable[Term[Name]]:
        """Return the right side that a move gives for an unknown."""
        if "place" in move:
            return self._placed(name, move)
        if self.required:
            (wider,) = fields(move, "widen")
            term = weights.widened(name, numbers(exactly(wider, len(name[1])), MOST_SEGMENTS + 1))
            return [term._replace(marks=(0,) if self.by else ())]
        (plan,) = fields(move, "fuse")
        glued, factors = self.gluer.fused(plan, may_fuse=True)
        self.gluer.check_same(glued, self.templates[name[0]])
        return weights.fused(name[1], factors[0])


def _redone(terms: list[Term[Name]], name: Name, earlier: Name, shift: int) -> list[Term[Name]]:
    """Return the right side of an earlier unknown's equation, which was solved for this one.

    Example: G = F/x - 1 was F = x + x G. That is F + x (G - the stated right side).
    """
    difference = [Term(1, 0, (weights.whole(name),), (0,))]
    difference += [term._replace(factor=-term.factor) for term in terms]
    raised = [t._replace(power=t.power + 1, shifts=(t.shifts[0] + shift,)) for t in difference]
    return [*raised, Term(1, 0, (weights.whole(earlier),), (0,))]


def _check_equation(
    moves: Moves, names: list[Name], name: Name, equation: Equation, move: evidence.Move
) -> None:
    """The equation must be its move's; or another unknown's, solved for this one."""
    catalysts = name[1].count(CATALYST)
    if not moves.required:
        catalysts = min(catalysts, 1)  # all its colours share the one
    is_as_many = equation.catalysts == catalysts
    require(is_as_many, "an equation has other catalytic variables than its weighting")
    stated: list[Term[Name]] = []
    for factor, power, uses, shifts, poles, gap, hinge, marks in equation.terms:
        named = tuple(sorted(Use(names[use.unknown], use.points) for use in uses))
        if not moves.required:
            shifts = tuple(exactly(shifts or [0], 1))
        stated.append(Term(factor, power, named, shifts, poles, gap, hinge, marks))
    if "undo" in move and not moves.required:
        move = move.copy()
        earlier, shift = moves.name(move.pop("undo")), below(move.pop("shift", None), 2)
        name, stated = earlier, _redone(stated, name, earlier, shift)
    is_same = set(collected(stated)) == set(collected(moves.terms(name, move)))
    require(is_same, "an equation is not the one that its move gives")


def checked_system(
    moves: Moves, basis: Iterable[Perm], given: evidence.TemplatesRoute | evidence.MirrorsRoute
) -> System:
    """Check that the first unknown counts the class, and that every equation holds."""
    system = read_system(given["system"])
    with step("the weightings"):
        unknowns = exactly(given["weightings"], len(system.equations))
        names = list(map(moves.unknown, unknowns))
    forbidden = {(p, (0,) * len(p)) for p in basis}
    is_class = names and moves.templates[names[0][0]].forbidden == forbidden
    require(is_class, "the first template is not the class")
    require(moves.is_first(names[0]), "the first weighting does not count each member once")
    for number, (name, equation, unknown) in enumerate(zip(names, system.equations, unknowns)):
        with step(f"equation {number}"):
            _check_equation(moves, names, name, equation, unknown.move)
    return system


def model(
    subject: Subject, given: evidence.TemplatesRoute, pause: Pause, by: str | None = None
) -> System:
    """Return the system of a class; by a statistic, if its colours are required."""
    required = bool(below(given["required"], 2))
    moves = Moves(required, given["templates"], given["placements"], pause, by)
    return checked_system(moves, one_line(subject), given)
