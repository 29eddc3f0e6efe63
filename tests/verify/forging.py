"""Tools to forge a certificate that is wrong in one step, and consistent in all else."""

import copy
import json
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from permheap import Av, CoxeterClass, guess
from permheap.series.stating import stated_series, stated_solution
from permheap.series.systems.solving import Solver
from permheap.verify import walks
from permheap.verify.certificate import check
from permheap.verify.reading import typed
from permheap.verify.routes import model_of
from permheap.verify.routes.templates import Moves
from permheap.verify.routes.templates.coloured import QUADRANTS, Template, pair
from permheap.verify.routes.templates.placements import outcomes
from permheap.verify.shared import conditions, evidence, faults
from permheap.verify.shared.equations import Equation, Term, Use, collected
from permheap.verify.shared.tower import G, Generator, Ratio
from permheap.verify.subjects import Marks, read_class
from permheap.verify.systems import read_polynomial

NE = 3


class Forgery(NamedTuple):
    """If it ``lies``, its series is not that of its class. If it is ``unreadable``, the checker
    could not go on without the guard. Any other is true, but has a step that proves nothing."""

    make: Callable[[], dict]
    reason: str
    lies: bool
    unreadable: bool


FORGERIES = {}


def refused(reason, lies=False, unreadable=False):
    def register(make):
        assert make.__name__ not in FORGERIES
        FORGERIES[make.__name__] = Forgery(make, reason, lies, unreadable)

    return register


def plain(value):
    """Return a value as it is once it has been in a file."""
    return json.loads(json.dumps(value))


@cache
def _real(text, method, type):
    if type != "A":
        return plain(CoxeterClass("fc", type, [text]).generating_function().proof.certificate())
    return plain(Av(text).generating_function(method=method).proof.certificate())


def real(text, method="auto", type="A"):
    """Return a true certificate, which the caller may change."""
    return copy.deepcopy(_real(text, method, type))


def stating(statement, **keys):
    """Return a certificate that cites what it should."""
    proof = keys["proof"]
    halves = [proof] if "links" in proof else proof.values()
    used = [condition for half in halves for condition in conditions.of_proof(keys["class"], half)]
    return plain({"format": 2, "statement": statement, **keys, "cites": conditions.sources(used)})


def renamed(certificate, text):
    """Return a certificate that names another class."""
    cls = Av(text)
    return certificate | {"class": plain({"basis": cls.basis, "heaps": cls.heaps})}


@contextmanager
def _patched(name, value):
    with ExitStack() as stack:
        for module in [m for key, m in sys.modules.items() if key.startswith("permheap.verify.")]:
            if hasattr(module, name):
                stack.enter_context(mock.patch.object(module, name, value))
        yield


@contextmanager
def guards(off=lambda guard: False):
    """Yield a list of the guards that find a fault, each as a file and a line. Some may be off."""
    fired = []

    def require(fact, otherwise):
        if not fact:
            caller = sys._getframe(1)
            fired.append((Path(caller.f_code.co_filename), caller.f_lineno))
            if not off(fired[-1]):
                raise faults.Invalid(otherwise)

    with _patched("require", require):
        yield fired


def unguarded():
    return guards(off=lambda guard: True)


def recounted(certificate):
    """State the series that counts the walks in a changed graph."""
    graphs = []
    with unguarded(), _patched("check_walks", lambda _, graph, pause: graphs.append(graph)):
        check(certificate)
    terms = walks._walks(graphs[0], 150, faults.no_pause)
    zero = {"numerator": [], "denominator": [1]}
    series = stated_series(guess(terms).series) if any(terms) else zero
    return certificate | {"series": plain(series)}


def system_of(certificate):
    """Return the equations that the route of a certificate gives, with every guard off."""
    left_out = "links", *evidence.StatedSolution.__annotations__
    route = {key: part for key, part in certificate["proof"].items() if key not in left_out}
    with unguarded():
        _, model = model_of(read_class(certificate["class"]), route, Marks(), faults.no_pause)
    return model.equations


# Solutions


def stated(value):
    return stated_solution([], [value])["values"][0]


def value_of(proof, unknown):
    return Ratio(*map(read_polynomial, proof["values"][unknown][:2]))


def adjoined(proof, polynomial, *start):
    """Add the generator g that is a root of ``polynomial(g)``, and return it."""
    g = G[len(proof["generators"])]
    proof["generators"] += stated_solution([Generator(polynomial(g), start)], [])["generators"]
    return g


def expanded(proof, unknown, factor):
    """Multiply the top and the bottom of a value by one factor."""
    value = value_of(proof, unknown)
    proof["values"][unknown] = stated(Ratio(value.top * factor, value.bottom * factor))


def twin(proof, unknown, gain, using=()):
    """Add a copy of an unknown, with more in its value and some other unknowns in its equation."""
    equation = copy.deepcopy(proof["system"][unknown])
    for use in (use for term in equation[1] for use in term[2]):
        use[0] = dict(using).get(use[0], use[0])
    proof["system"].append(equation)
    proof["weightings"].append(proof["weightings"][unknown])
    proof["values"].append(stated(value_of(proof, unknown) + gain))
    return len(proof["system"]) - 1


# Templates


def points(count, *more):
    """Return a template whose colours have one entry each at most."""
    alone = [pair(c, c, quadrant) for c in range(count) for quadrant in (1, 3)]
    return Template(range(count), [*alone, *more])


def few(count, most):
    """Return a template whose colours each increase, and have so many entries at most."""
    rising = [(tuple(range(1, most + 2)), (c,) * (most + 1)) for c in range(count)]
    return Template(range(count), [*rising, *(pair(c, c, 1) for c in range(count))])


class Specifier:
    """Specifies finite templates, with no simplification. It usually places the leftmost entry.

    It takes the terms of each move from the checker, with every guard off.
    """

    def __init__(self, basis, required):
        self.basis, self.required = Av(basis).basis, required
        self._numbers, self._placements, self._moves = {}, [], {}
        root = Template([0], [(tuple(p), (0,) * len(p)) for p in self.basis])
        self.names = [(self.number(root), (1,))]

    def number(self, template):
        key = len(template.colours), tuple(sorted(template.forbidden))
        return self._numbers.setdefault(key, len(self._numbers))

    def _checker(self):
        listed = typed(list(self._numbers), Sequence[evidence.StatedTemplate])
        return Moves(self.required, listed, self._placements, faults.no_pause)

    def listed(self, template, colours=None):
        """Return the plan that lists a template as it is; or with other names for its colours."""
        own = sorted(template.colours)
        if not own:
            return {"parts": [], "quadrants": []}
        number = self.number(template.recoloured({c: i for i, c in enumerate(own)}))
        return {"template": number, "colours": colours or own}

    def glued(self, plan):
        with unguarded():
            return self._checker().gluer.glued(plan, True)[0]

    def placement(self, number, among=None, axis=0, last=0, plan=None):
        """Return a placement as a move. A plan is for the cases in which colour 0 is placed."""
        checker = self._checker()
        among = checker.templates[number].colours if among is None else among
        cases = [
            [colour, sorted(rest.colours), plan if plan and colour == 0 else self.listed(rest)]
            for colour, rest in outcomes(
                checker.gluer, checker.templates[number], set(among), axis, last
            )
        ]
        where = {"template": number, "colours": sorted(among), "axis": axis, "last": last}
        self._placements.append(where | {"cases": cases})
        return {"place": len(self._placements) - 1}

    def weighting(self, number, weights, move=None):
        self.names += [(number, weights)] * ((number, weights) not in self.names)
        self._moves[number, weights] = move
        return self

    def with_plan(self, plan, meant=None):
        """Add a weighting that leaves a plan once its first entry is placed, or is meant to.

        The plan's colours are 7, 11, 15, ...: the colours 1, 2, 3, ..., north-east of that entry.
        """
        rest = self.glued(meant or plan)
        rest = rest.recoloured({piece: piece // 4 for piece in rest.colours})
        apart = [pair(0, c, q) for c in rest.colours for q in QUADRANTS if q != NE]
        whole = Template([0, *rest.colours], [*points(1).forbidden, *rest.forbidden, *apart])
        number = self.number(whole)
        move = self.placement(number, [0], plan=plan)
        return self.weighting(number, (1,) * len(whole.colours), move)

    def system(self, choose=lambda specifier, name: specifier.placement(name[0])):
        system = []
        for name in self.names:
            move = self._moves[name] = self._moves.get(name) or choose(self, name)
            with unguarded():
                terms = collected(self._checker().terms(name, move))
            used = dict.fromkeys(use.unknown for term in terms for use in term.uses)
            self.names += [other for other in used if other not in self.names]
            numbered = (
                Term(*t[:2], tuple(Use(self.names.index(u[0]), u[1]) for u in t.uses), *t[3:])
                for t in terms
            )
            catalysts = name[1].count(0) if self.required else int(0 in name[1])
            shifted = (t._replace(shifts=t.shifts[:catalysts]) for t in numbered)
            system.append(Equation(catalysts, tuple(shifted)))
        return system

    def certificate(self, system=None, solved=None):
        system = system or self.system()
        solver = Solver(system)
        while not (solved or solver.step()):
            pass
        series, solution = solved or (stated_series(solver.solved.series), solver.solved.stated())
        proof = {
            "links": [],
            "route": "templates",
            "required": int(self.required),
            "templates": list(self._numbers),
            "placements": self._placements,
            "weightings": [[name, self._moves[name]] for name in self.names],
            "system": system,
        }
        named = {"basis": self.basis, "heaps": []}
        return stating("series", **{"class": named}, series=series, proof=proof | solution)
