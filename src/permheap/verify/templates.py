"""The route 'templates': each equation is what some move says about the fillings of a template.

A certificate does not say how a template was simplified. It gives a plan for gluing it together
from listed ones, and the glued template must have the same fillings.

Trusts: what ``weights`` and ``solutions`` trust.
"""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import permutations, product
from typing import Any

from . import conditions, weights
from .claim import Claim
from .coloured import QUADRANTS, Pattern, Template, later, pair
from .conditions import Condition
from .equations import Equation, Term, Use, collected
from .faults import Pause, require, step
from .reading import Subject, below, exactly, fields, items, mapping, numbers, one_line, perm, rows
from .stated import check_solution, read_system
from .weights import COUNTER, MOST_SLOTS, Case, Factor, Name

_MOST_COLOURS = 16
_PIECES = 4 * _MOST_COLOURS


def _template(count: Any, patterns: Any) -> Template:
    colours, forbidden = below(count, _MOST_COLOURS + 1, 1), []
    for listed, word in rows(patterns, 2):
        values = perm(listed)
        require(len(values) > 1, "a template forbids a single entry")
        forbidden.append((values, numbers(exactly(word, len(values)), colours)))
    return Template(range(colours), forbidden)


class _Moves:
    """Checks the moves on templates. That does not depend on weights."""

    def __init__(self, required: Any, templates: Any, placements: Any, pause: Pause) -> None:
        self.required, self._pause = bool(below(required, 2)), pause
        with step("the templates"):
            self.templates = [_template(*value) for value in rows(templates, 2)]
        self._placements = items(placements)
        self._placement = cache(self._checked_placement)

    def _allows(self, template: Template, pattern: Pattern) -> bool:
        self._pause(20)
        return (
            template.completes(pattern, self._pause)
            if self.required
            else not template.rejects(pattern)
        )

    def _split(self, parts: list[Template], quadrants: Any) -> Template:
        """Between two parts the colours fix the quadrant. No three entries may form a cycle."""
        part_of = {c: part for part in parts for c in part.colours}
        require(
            len(part_of) == sum(len(part.colours) for part in parts), "two parts share a colour"
        )
        fixed = {}
        for a, b, q in rows(quadrants, 3):
            first = below(a, _PIECES)
            fixed[first, below(b, _PIECES, first + 1)] = below(q, 4)
        fixed |= {(b, a): 3 - q for (a, b), q in fixed.items()}
        apart = {(a, b) for a, b in permutations(part_of, 2) if part_of[a] is not part_of[b]}
        require(fixed.keys() == apart, "a split does not fix the quadrants between its parts")
        for axis, (b, c), a in product((0, 1), apart, part_of):
            if fixed[b, c] >> axis & 1 and (c, a) in apart and fixed[c, a] >> axis & 1:
                if (a, b) in apart:
                    cycle = bool(fixed[a, b] >> axis & 1)
                else:
                    cycle = any(self._allows(part_of[a], p) for p in later(a, b, axis))
                require(not cycle, "the parts of a split do not always fit together")
        between = [pair(a, b, q) for (a, b), only in fixed.items() for q in QUADRANTS if q != only]
        return Template(part_of, set(between).union(*(part.forbidden for part in parts)))

    def _fused(self, plan: Any, may_fuse: bool) -> tuple[Template, list[Factor]]:
        """Cut some colours of a merged template in two, by one line."""
        inner, listed, axis = fields(plan, "merged", "pairs", "axis")
        require(may_fuse, "with optional colours a fusion must be a move of its own")
        merged, factors = self._glued(inner, may_fuse=self.required)
        pairs = {below(a, _PIECES): below(b, _PIECES) for a, b in rows(listed, 2)}
        if self.required:
            require(len(pairs) == 1, "with required colours a fusion must cut one colour")
        else:
            require(len(factors) == 1, "with optional colours a fusion must cut one factor")
        require(merged.colours.issuperset(pairs), "a fusion cuts a colour that is not there")
        fresh = set(pairs.values()) - merged.colours
        require(len(fresh) == len(pairs), "a fusion does not give each cut colour a new one")
        for source in (source for factor in factors for source in factor.sources):
            source += [pairs[a] for a in source if a in pairs]
        return merged.cut(pairs, below(axis, 2)), factors

    def _listed(self, plan: Any) -> tuple[Template, list[Factor]]:
        """Give a listed template the colours of a part."""
        which, names = fields(plan, "template", "colours")
        number = below(which, len(self.templates))
        listed = self.templates[number]
        colours = numbers(exactly(names, len(listed.colours)), _PIECES)
        require(len(set(colours)) == len(colours), "a part has a colour twice")
        is_run = len(colours) == 1 and [len(values) for values, _ in listed.forbidden] == [2]
        factor = Factor(number, [[c] for c in colours], is_run)
        return listed.recoloured(dict(enumerate(colours))), [factor]

    def _glued(self, plan: Any, may_fuse: bool) -> tuple[Template, list[Factor]]:
        """Return the template that a plan makes, and its factors."""
        if "merged" in mapping(plan):
            return self._fused(plan, may_fuse)
        if "parts" not in plan:
            return self._listed(plan)
        parts, quadrants = fields(plan, "parts", "quadrants")
        glued = [self._glued(part, may_fuse) for part in items(parts, _PIECES)]
        whole = self._split([template for template, _ in glued], quadrants)
        return whole, [factor for _, factors in glued for factor in factors]

    def _check_same(self, glued: Template, template: Template) -> None:
        """A plan must make a template with the same fillings."""
        require(glued.colours == template.colours, "a plan has other colours than its template")
        more = any(self._allows(glued, p) for p in template.forbidden - glued.forbidden)
        require(not more, "a plan has fillings that its template has not")
        fewer = any(self._allows(template, p) for p in glued.forbidden - template.forbidden)
        require(not fewer, "a plan lacks some fillings of its template")

    def _nonempty(
        self, whole: Template, needed: set[int], chosen: list[int], left: list[int]
    ) -> Iterator[list[int]]:
        """Yield the sets of pieces that some filling has. The needed colours keep one each."""
        if not needed <= {piece // 4 for piece in chosen + left}:
            return
        if not left:
            yield chosen
            return
        more = chosen + left[:1]
        if self._allows(Template(more, whole.forbidden), ((), ())):
            yield from self._nonempty(whole, needed, more, left[1:])
        yield from self._nonempty(whole, needed, chosen, left[1:])

    def _outcomes(
        self, template: Template, among: set[int], axis: int, last: int
    ) -> Iterator[tuple[int | None, Template]]:
        """Yield the colour of the placed entry, and what is left without it, for every case."""
        if not self.required:
            unbroken = template.recoloured({c: 4 * c for c in template.colours})
            yield None, Template((4 * c for c in template.colours - among), unbroken.forbidden)
        beyond = [4 * c + q for c in among for q in QUADRANTS if q >> axis & 1 == last]
        for colour in among:
            self._pause(400 * len(template.forbidden))
            whole = template.around(colour, beyond)
            pieces, needed = sorted(whole.colours), set(template.colours - {colour})
            for chosen in self._nonempty(whole, needed, [], pieces) if self.required else [pieces]:
                yield colour, Template(chosen, whole.forbidden)

    def _checked_placement(self, index: int) -> tuple[int, list[Case]]:
        """Check the cases of a placement. Return them, after the number of its template."""
        which, colours, axis, last, listed = fields(
            self._placements[index], "template", "colours", "axis", "last", "cases"
        )
        number = below(which, len(self.templates))
        template = self.templates[number]
        among = set(numbers(colours, len(template.colours)))
        require(among, "a placement has no colour")
        plans = {}
        for colour, pieces, plan in rows(listed, 3):
            placed = None if colour is None else below(colour, len(template.colours))
            plans[placed, tuple(sorted(numbers(pieces, _PIECES)))] = plan
        outcomes = self._outcomes(template, among, below(axis, 2), below(last, 2))
        rests = {(placed, tuple(sorted(rest.colours))): rest for placed, rest in outcomes}
        require(rests.keys() <= plans.keys(), "a placement lacks a case")
        require(plans.keys() <= rests.keys(), "a placement has a case that cannot occur")
        cases = []
        for placed, pieces in filter(rests.__contains__, plans):
            with step(f"the case of colour {placed} with the pieces {list(pieces)}"):
                glued, factors = self._glued(plans[placed, pieces], may_fuse=self.required)
                self._check_same(glued, rests[placed, pieces])
            cases.append(Case(placed, list(pieces), factors))
        return number, cases

    def name(self, value: Any) -> Name:
        """Read a family: a template and its weights."""
        which, listed = exactly(value, 2)
        number = below(which, len(self.templates))
        given = exactly(listed, len(self.templates[number].colours))
        return number, numbers(given, MOST_SLOTS + 1 if self.required else 2)

    def _placed(self, name: Name, which: Any) -> Iterable[Term[Name]]:
        index = below(which, len(self._placements))
        with step(f"placement {index}"):
            number, cases = self._placement(index)
        require(number == name[0], "a placement is for another template")
        weighed = weights.required if self.required else weights.optional
        return weighed(name[1], cases, self._pause)

    def terms(self, name: Name, move: Any) -> Iterable[Term[Name]]:
        """Return the terms that a move gives for a family."""
        if "place" in move:
            return self._placed(name, fields(move, "place")[0])
        if self.required:
            (wider,) = fields(move, "widen")
            return [weights.widened(name, numbers(exactly(wider, len(name[1])), MOST_SLOTS + 1))]
        glued, (factor, *_) = self._fused(fields(move, "fuse")[0], may_fuse=True)
        self._check_same(glued, self.templates[name[0]])
        return weights.fused(name[1], factor)


def _check_equation(
    moves: _Moves, names: list[Name], name: Name, equation: Equation, move: dict[str, Any]
) -> None:
    """The equation must be its move's; or another family's, solved for this one."""
    counters = name[1].count(COUNTER) if moves.required else int(COUNTER in name[1])
    require(equation.counters == counters, "an equation has other counters than its family")
    stated: list[Term[Name]] = []
    for factor, power, uses, shifts, poles in equation.terms:
        named = sorted(Use(names[use.unknown], use.points) for use in uses)
        stated.append(Term(factor, power, tuple(named), shifts, poles))
    if not moves.required:
        stated = [t._replace(shifts=(sum(t.shifts),)) for t in stated]
    if "undo" in move and not moves.required:
        earlier, shift = moves.name(move.pop("undo")), below(move.pop("shift", None), 2)
        stated.append(Term(-1, 0, (weights.whole(name),), (0,)))
        stated = [
            Term(-t.factor, t.power + 1, t.uses, (t.shifts[0] + shift,), t.poles) for t in stated
        ]
        stated.append(Term(1, 0, (weights.whole(earlier),), (0,)))
        name = earlier
    same = set(collected(stated)) == set(collected(moves.terms(name, move)))
    require(same, "an equation is not the one that its move gives")


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Check every equation, and then the solution."""
    required, templates, placements, listed, equations, generators, values = fields(
        proof, "required", "templates", "placements", "families", "system", "generators", "values"
    )
    moves, system = _Moves(required, templates, placements, pause), read_system(equations)
    with step("the families"):
        families = rows(exactly(listed, len(system)), 2)
        names = [moves.name(family) for family, _ in families]
    start = {(p, (0,) * len(p)) for p in one_line(subject)}
    is_class = names and moves.templates[names[0][0]].forbidden == start
    require(is_class, "the first template is not the class")
    require(names[0][1] == (1,), "the first family does not count each member once")
    for number, (name, equation, (_, move)) in enumerate(zip(names, system, families)):
        with step(f"family {number}"):
            _check_equation(moves, names, name, equation, mapping(move))
    check_solution(system, claim, generators, values, pause)
    return [conditions.WEIGHTS, conditions.SOLUTIONS]
