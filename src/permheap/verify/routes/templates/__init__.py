"""The route 'templates': each equation is what some move says about the fillings of a template.

``coloured`` has templates, ``placements`` and ``plans`` the moves, and ``weights`` their terms.
"""

from collections.abc import Iterable, Sequence
from functools import cache

from ...models import System
from ...reading import below, exactly, fields, numbers, perm
from ...shared import evidence
from ...shared.equations import Equation, Term, Use, collected
from ...shared.faults import Pause, require, step
from ...subjects import Subject, one_line
from ...systems import read_system
from . import weights
from .coloured import Template
from .placements import checked_cases
from .plans import MOST_COLOURS, Gluer
from .weights import CATALYST, MOST_SEGMENTS, Case, Name


def _read_template(stated: evidence.StatedTemplate) -> Template:
    count, forbidden = below(stated.colours, MOST_COLOURS + 1, 1), []
    for listed, word in stated.forbidden:
        values = perm(listed)
        require(len(values) > 1, "a template forbids a single entry")
        forbidden.append((values, numbers(exactly(word, len(values)), count)))
    return Template(range(count), forbidden)


class Moves:
    """Gives the terms of a move. Each placement is checked once, whatever the weights."""

    def __init__(
        self,
        required: bool,
        templates: Sequence[evidence.StatedTemplate],
        placements: Sequence[evidence.Placement],
        pause: Pause,
    ) -> None:
        self.required, self._placements, self._pause = required, placements, pause
        with step("the templates"):
            self.templates = list(map(_read_template, templates))
        self.gluer = Gluer(self.templates, required, pause)
        self._cases = cache(self._checked_cases)

    def name(self, stated: evidence.Weighting) -> Name:
        """Read a template's number, and a weight for each of its colours."""
        number = below(stated.template, len(self.templates))
        given = exactly(stated.weights, len(self.templates[number].colours))
        return number, numbers(given, MOST_SEGMENTS + 1 if self.required else 2)

    def _checked_cases(self, index: int) -> list[Case]:
        with step(f"placement {index}"):
            return checked_cases(self.gluer, self._placements[index])

    def _placed(self, name: Name, index: int) -> Iterable[Term[Name]]:
        cases = self._cases(below(index, len(self._placements)))
        is_its_own = self._placements[index]["template"] == name[0]
        require(is_its_own, "a placement is for another template")
        if self.required:
            return weights.required(name[1], cases, self._pause)
        return weights.optional(name[1], cases, self._pause)

    def terms(self, name: Name, move: evidence.Move) -> Iterable[Term[Name]]:
        """Return the right side that a move gives for an unknown."""
        if "place" in move:
            (index,) = fields(move, "place")
            return self._placed(name, index)
        if self.required:
            (wider,) = fields(move, "widen")
            return [weights.widened(name, numbers(exactly(wider, len(name[1])), MOST_SEGMENTS + 1))]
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
    for factor, power, uses, shifts, poles, gap, hinge in equation.terms:
        named = tuple(sorted(Use(names[use.unknown], use.points) for use in uses))
        if not moves.required:
            shifts = tuple(exactly(shifts or [0], 1))
        stated.append(Term(factor, power, named, shifts, poles, gap, hinge))
    if "undo" in move and not moves.required:
        move = move.copy()
        earlier, shift = moves.name(move.pop("undo")), below(move.pop("shift", None), 2)
        name, stated = earlier, _redone(stated, name, earlier, shift)
    is_same = set(collected(stated)) == set(collected(moves.terms(name, move)))
    require(is_same, "an equation is not the one that its move gives")


def model(subject: Subject, given: evidence.TemplatesRoute, pause: Pause) -> System:
    """Check that the first unknown counts the class, and that every equation holds."""
    required = bool(below(given["required"], 2))
    moves = Moves(required, given["templates"], given["placements"], pause)
    system = read_system(given["system"])
    with step("the weightings"):
        unknowns = exactly(given["weightings"], len(system.equations))
        names = [moves.name(weighting) for weighting, _ in unknowns]
    basis = {(p, (0,) * len(p)) for p in one_line(subject)}
    is_class = names and moves.templates[names[0][0]].forbidden == basis
    require(is_class, "the first template is not the class")
    require(names[0][1] == (1,), "the first weighting does not count each member once")
    for number, (name, equation, (_, move)) in enumerate(zip(names, system.equations, unknowns)):
        with step(f"equation {number}"):
            _check_equation(moves, names, name, equation, move)
    return system
