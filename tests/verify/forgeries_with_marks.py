"""A forged certificate for each guard on statistics, on involutions and on full support."""

import copy
from functools import cache
from itertools import product

from forging import guards, plain, real, refused, stating, unguarded

from permheap import Av
from permheap.series.algebraic import indecomposable
from permheap.series.stating import stated_series, stated_solution, stated_system
from permheap.verify.certificate import check
from permheap.verify.reading import typed
from permheap.verify.routes.templates import Moves, mirrors
from permheap.verify.shared import evidence, faults
from permheap.verify.shared.equations import Equation, Use, collected
from permheap.verify.shared.tower import G, Generator, Q, X


@cache
def _marked(text, by, involutions):
    gf = Av(text).generating_function(by=by, involutions=involutions, method="templates")
    return plain(gf.proof.certificate())


def marked(text, by=None, involutions=False):
    return copy.deepcopy(_marked(text, by, involutions))


def respecified(certificate):
    """State the system that the moves of a changed proof give."""
    left_out = evidence.StatedSolution.__annotations__
    proof = {key: part for key, part in certificate["proof"].items() if key not in left_out}
    route, by = {key: proof[key] for key in proof if key != "links"}, certificate.get("by")
    with unguarded():
        if proof["route"] == "mirrors":
            given = typed(route, evidence.MirrorsRoute)
            moves = mirrors.MirrorMoves(given, faults.no_pause, by)
        else:
            given = typed(route, evidence.TemplatesRoute)
            moves = Moves(True, given["templates"], given["placements"], faults.no_pause, by)
        names, system = list(map(moves.unknown, given["weightings"])), []
        for name, unknown in zip(names, given["weightings"]):
            terms = (
                t._replace(uses=tuple(sorted(Use(names.index(u[0]), u[1]) for u in t.uses)))
                for t in moves.terms(name, unknown.move)
            )
            system.append(Equation(name[1].count(0), tuple(collected(terms))))
    keys = {key: certificate[key] for key in ("class", "by", "filters") if key in certificate}
    stated = stated_system(system)
    return stating("specification", **keys, specification=stated, proof=proof | {"system": stated})


def first_alone(reason, changed):
    """Return the first of some changed certificates that has just one fault, for this reason."""
    for certificate in changed:
        try:
            forged = respecified(certificate)
        except ValueError:  # it needs an unknown that is not there
            continue
        with guards(off=lambda guard: True) as fired:
            check(forged)
        if len(set(fired)) == 1 and check(forged).reason == reason:
            return forged
    raise AssertionError(f"no change is refused just because {reason}")


# Statistics


def with_other_marks(reason, text, by, marks):
    """Add a copy of some unknown, which has another mark on one colour and the same move."""

    def changed():
        for name, move, old in marked(text, by)["proof"]["weightings"]:
            for colour, mark in product(range(len(old)), marks):
                forged, new = marked(text, by), [*old[:colour], mark, *old[colour + 1 :]]
                forged["proof"]["weightings"].append([name, move, new])
                yield forged

    return refused(reason), lambda: first_alone(reason, changed())


for name, arguments in {
    "record_that_is_hidden": (
        "the marks of a factor do not count the records that it has",
        *("132", "left-to-right-maxima", [[0], [1]]),
    ),
    "strips_that_interleave": (
        "the new strips do not lie side by side in the old ones",
        *("separable", "descents", [[5, 0, 0]]),
    ),
    "step_that_depends_on_the_filling": (
        "the marks do not settle what is added between two strips",
        *("separable", "descents", [[0, 3, 0], [0, 0, 3]]),
    ),
    "walls_that_fall": (
        "a piece with several segments gains or loses its walls",
        *("1342 3124", "descents", [[], [5, 0, 0]]),
    ),
}.items():
    register, make = with_other_marks(*arguments)
    make.__name__ = name
    register(make)


@refused("a term of a generator is no polynomial in q")
def generator_with_q_below():
    forged = marked("21", "descents")
    more = [Generator((1 - Q) * G[0] - X, (0,)), Generator(G[1] - G[0], (0,))]
    forged["proof"]["generators"] = plain(stated_solution(more, [], has_q=True)["generators"])
    return forged


# Full support


def of_full_support(text, series):
    found = real(text, "templates")
    proof = found["proof"] | {"links": [{"link": "summands"}]}
    return stating(
        "series", **{"class": found["class"]}, filters=["connected"], series=series, proof=proof
    )


@refused("the class is not closed under direct sums", lies=True)
def summands_of_any_class():
    return of_full_support(
        "132", stated_series(indecomposable(Av("132").generating_function().series))
    )


@refused("the series does not start with 1, and then with whole numbers", lies=True)
def two_empty_permutations():
    """The layers have the series K = 1/(1 - x). This equation also has the root K + 1."""
    equation = [[2, -1], [-3, 4, -1], [1, -2, 1]]
    return of_full_support("231 312", {"equation": equation, "terms": [2]})


# Involutions


def involutions(text):
    return marked(text, involutions=True)


def listed_in(plan):
    if "template" in plan:
        return [plan]
    return [each for part in plan.get("parts", [plan.get("merged")]) for each in listed_in(part)]


def paired(certificate):
    """Return a case of the class's own placement, with its counted factor and that one's image."""
    proof = certificate["proof"]
    for case in proof["placements"][0]["cases"]:
        pair = [each for each in listed_in(case[2]) if not proof["mirrors"][each["template"]]]
        if pair:
            return case, *sorted(pair, key=lambda each: each["colours"][0] not in case[4])
    raise AssertionError("no case has a pair of factors")


def with_template(certificate, template, mirror):
    certificate["proof"]["templates"].append(template)
    certificate["proof"]["mirrors"].append(mirror)
    return len(certificate["proof"]["mirrors"]) - 1


@refused("a template is not its own image")
def lopsided_template():
    forged = involutions("132")
    with_template(forged, [1, [[[2, 3, 1], [0, 0, 0]]]], [0])
    return forged


@refused("a colour with pairs on both sides of the diagonal has a weight")
def segments_across_the_diagonal():
    forged = involutions("12")
    (_, move), *_ = forged["proof"]["weightings"]
    forged["proof"]["weightings"].append([[0, [2]], move])
    return respecified(forged)


@refused("a plan has other regions than its case", unreadable=True)
def plan_for_another_region():
    forged = involutions("21")
    (case,) = (case for case in forged["proof"]["placements"][0]["cases"] if case[1])
    case[2]["colours"] = [63]
    return forged


@refused("a plan is not its own image")
def image_that_forbids_nothing():
    forged = involutions("132")
    paired(forged)[2]["template"] = with_template(forged, [1, []], [])
    return forged


@refused("a plan has other symmetric fillings than its case", lies=True)
def factor_of_another_template():
    def changed():
        for number, place in product(range(4), range(8)):
            forged = involutions("1234 132")
            cases = forged["proof"]["placements"][0]["cases"]
            for each in [each for case in cases for each in listed_in(case[2])][place : place + 1]:
                each["template"] = number
                if forged["proof"]["templates"][number][0] == len(each["colours"]):
                    yield forged

    return first_alone("a plan has other symmetric fillings than its case", changed())


@refused("a factor has another mirror than its regions", lies=True)
def pair_as_two_involutions():
    forged = involutions("132")
    for factor in paired(forged)[1:]:
        factor["template"] = 0
    return respecified(forged)


@refused("the factors without a mirror are not in pairs", lies=True)
def pair_that_is_not_counted():
    forged = involutions("132")
    paired(forged)[0][4] = []
    return respecified(forged)


@refused("a factor has a mirror, and its template none", lies=True)
def involution_off_the_diagonal():
    forged = involutions("132")
    for case in forged["proof"]["placements"][1]["cases"]:
        for factor in listed_in(case[2]):
            factor["template"] = 0
    return respecified(forged)


@refused("a placement lacks a case that an involution has", lies=True)
def cycle_without_a_case():
    forged = involutions("132")
    forged["proof"]["placements"][0]["cases"].remove(paired(forged)[0])
    return respecified(forged)
