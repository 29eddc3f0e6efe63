"""A forged certificate for each guard of the checker, with the reason for which it is refused."""

from collections.abc import Sequence

from forging import (
    NE,
    Specifier,
    adjoined,
    expanded,
    few,
    plain,
    points,
    real,
    recounted,
    refused,
    renamed,
    stated,
    stating,
    system_of,
    twin,
    value_of,
)

from permheap import Av, upper_set
from permheap.series.stating import stated_system
from permheap.verify.reading import typed
from permheap.verify.routes.templates.coloured import Template, pair
from permheap.verify.shared.evidence import StatedEquation, StatedSolution
from permheap.verify.shared.regularity import cancelled
from permheap.verify.shared.tower import ONE, G, Generator, Ratio, Tower, U, X, put
from permheap.verify.systems import read_polynomial, read_system

NO_SOLUTION = {"generators": [], "values": []}
SYSTEM = Sequence[StatedEquation]


def changed(certificate, **keys):
    return certificate | {"proof": certificate["proof"] | keys}


POWERS_OF_TWO = {"numerator": [1, -1], "denominator": [1, -2]}
#: (F - 1/(1 - x)) (F - 1) = 0. The first root is the series of Av(21).
TWO_ROOTS = [[1], [-2, 1], [1, -1]]

# Reading


@refused("the key 's\\u0435ries' has no meaning here")
def decoy_keys():
    return {"s\u0435ries": POWERS_OF_TWO} | real("123", "templates")


@refused("the key 'square' is missing")
def missing_key():
    forged = real("mc")
    del forged["proof"]["square"]
    return forged


@refused("a list is missing")
def object_for_a_list():
    return changed(real("mc"), links={})


@refused("an object is missing")
def list_for_an_object():
    forged = real("mc")
    return forged | {"proof": plain(list(forged["proof"].items()))}


@refused("an integer is missing")
def truth_for_an_integer():
    return changed(real("132"), required=True)


@refused("a list has more than 257 items")
def long_list():
    forged = real("132")
    forged["series"]["equation"] += [[]] * 257
    return forged


@refused("a list has 3 items in place of 4", lies=True)
def short_row_of_moves():
    forged = real("123 132", "insertion")
    forged["proof"]["moves"][0].pop()
    return recounted(forged)


@refused("a number is out of range")
def negative_index():
    forged = real("123 132", "insertion")
    forged["proof"]["states"][0][1][0] -= len(forged["proof"]["residuals"])
    return forged


@refused("'either' is none of oriented, all")
def unknown_word():
    forged = real("s2 s3 s1 s2", type="B")
    forged["class"]["embedding"] = "either"
    return forged


@refused("a pattern is not a permutation")
def repeated_entry():
    forged = real("321")
    forged["class"]["basis"].append([4, 3, 2, 2])
    return forged


@refused("a pattern is empty", lies=True)
def empty_residual():
    proof = {"links": [], "route": "insertion", "residuals": [[[1], [[0, 1]]], [[], []]]}
    proof |= {"states": [[1, [0]], [0, [1]]], "moves": [[1, None, None, None], []]}
    return recounted(renamed({"format": 1, "series": POWERS_OF_TWO, "proof": proof}, "1"))


@refused("this step needs a class without heap patterns", lies=True)
def ignored_heap_pattern():
    return renamed(real("132"), "Av(132; heaps: 321)")


# The series


@refused("the class is not that of all permutations", lies=True)
def factorials_for_a_class():
    return renamed(real("Av()"), "123")


@refused("the recurrence is not the one that the route gives")
def another_recurrence():
    return real("Av()") | {"series": {"recurrence": [[1], [0, -2]], "terms": [1]}}


@refused("the series does not count the walks in the graph", lies=True)
def another_series_for_a_graph():
    return real("boolean") | {"series": POWERS_OF_TWO}


@refused("the walks are counted by another root", lies=True)
def other_root_for_a_graph():
    return real("21", "insertion") | {"series": {"equation": TWO_ROOTS, "terms": [1, 0]}}


@refused("the stated terms do not single out a root")
def ambiguous_series():
    return real("21", "insertion") | {"series": {"equation": TWO_ROOTS, "terms": []}}


@refused("a series that must not be zero is zero", unreadable=True)
def double_root():
    return real("21", "insertion") | {"series": {"equation": [[1], [-2], [1]], "terms": [1]}}


@refused("the series does not satisfy its equation", lies=True)
def another_series_for_a_system():
    return real("132") | {"series": POWERS_OF_TWO}


@refused("the series does not start with the stated terms", lies=True)
def other_root_for_a_system():
    return real("21", "templates") | {"series": {"equation": TWO_ROOTS, "terms": [1, 0]}}


# Statements


def with_marks(text, **marks):
    return plain(Av(text).generating_function(**marks).proof.certificate())


def specified(text):
    """Return the certificate of a series as one of its specification."""
    found = real(text, "templates")
    proof = {
        k: part for k, part in found["proof"].items() if k not in StatedSolution.__annotations__
    }
    keys = {"class": found["class"], "specification": plain(stated_system(system_of(found)))}
    return stating("specification", **keys, proof=proof)


def linked(text, other, *links):
    keys = {"class": Av(text).reading.named, "other": Av(other).reading.named}
    return stating("equality", **keys, proof={"first": {"links": links}, "second": {"links": []}})


def bounded(text, side, rate, vector, method="auto"):
    found = real(text, method)
    keys = {"class": found["class"], "bound": {"side": side, "rate": rate}}
    return stating("bound", **keys, proof=found["proof"] | {"vector": vector})


#: Its automaton has the steps 0 -> 0, 0 -> 1, 1 -> 0 and twice 1 -> 1. It grows at the rate 2.618.
BOOLEAN = "Av(321; heaps: 3412)"


@refused("it does not cite just the theorems that it rests on")
def hidden_theorem():
    return real("mc") | {"cites": []}


@refused("the route 'automaton' cannot prove a statement of this form", unreadable=True)
def recurrence_for_a_graph():
    return real("mc") | {"series": real("Av()")["series"]}


@refused("this route does not read this statistic or filter", lies=True)
def filter_that_is_ignored():
    return real("123 132", "insertion") | {"filters": ["involutions"]}


def with_meshes(**filters):
    return plain(Av("321 2341").where(**filters).generating_function().proof.certificate())


@refused("this route does not read this statistic or filter", lies=True)
def diagonal_without_involutions():
    return recounted(with_meshes(simple=True) | {"filters": ["derangements"]})


@refused("a permutation needs more slots than are stated", lies=True)
def too_few_slots():
    return recounted(changed(with_meshes(alternating=True), slots=1))


@refused("two entries with bars lie between the same two without", lies=True)
def two_bars_as_one():
    two_bars = {"kind": "barred", "pattern": [1, 2, 4, 3], "bars": [0, 1]}
    return with_meshes(barred="1'32") | {"avoiding": [two_bars]}


@refused("the series does not count the marked walks in the graph")
def another_statistic():
    return with_marks("boolean", by="inversions") | {"by": "descents"}


@refused("the equation and the rows do not single out a series")
def zero_over_zero():
    return with_marks("boolean", by="descents") | {"series": {"numerator": [], "denominator": []}}


@refused("the specification is not the one that the route gives", lies=True)
def specification_of_another_class():
    return specified("132") | {"specification": specified("21")["specification"]}


@refused("the links do not lead to one class")
def equality_without_a_link():
    return linked("1234", "1324")


@refused("the vector is zero, or has a negative entry")
def zero_vector():
    return bounded(BOOLEAN, "lower", [100, 1], [0, 0])


@refused("the vector weighs a vertex that lies on no walk")
def growth_out_of_reach():
    forged = bounded(BOOLEAN, "lower", [2, 1], [0, 0, 1])
    forged["proof"]["heights"].append(1)
    forged["proof"]["moves"].append({"U": 2, "D": 2})
    return forged


@refused("the vector does not grow at this rate")
def high_lower_bound():
    return bounded(BOOLEAN, "lower", [3, 1], [3, 5])


@refused("the graph leaves out the walks above its top")
def upper_bound_below_the_top():
    """The Catalan numbers grow at the rate 4."""
    return bounded("321", "upper", [39, 10], [22, 59, 80, 80, 59], "automaton")


@refused("the vector is not positive")
def zero_upper_vector():
    return bounded(BOOLEAN, "upper", [1, 1], [0, 0])


@refused("the vector grows faster than this rate")
def low_upper_bound():
    return bounded(BOOLEAN, "upper", [2, 1], [3, 5])


# Walks that spell members


def walking(basis, rate, moves, state=""):
    """Return a bound from one state of one slot, whose loops leave a slot on the left or right."""
    loops = [[1, 0, int(side == "left"), int(side == "right"), [0], [0]] for side in moves]
    proof = {"links": [], "route": "atoms", "layers": [[state]], "moves": loops, "vector": [1]}
    bound = {"side": "lower", "rate": [rate, 1]}
    return stating("bound", **{"class": Av(basis).reading.named}, bound=bound, proof=proof)


@refused("a target allows an atom that its source does not")
def walk_that_spells_the_pattern():
    return walking("21", 2, ["left", "right"])


@refused("a state has one move twice")
def one_move_twice():
    return walking("21", 2, ["right", "right"])


@refused("a state does not have one bit for each atom")
def spare_bits():
    return walking("21", 1, ["right"], state="ff")


@refused("the class allows no single entry", unreadable=True)
def walk_in_the_empty_class():
    return walking("1", 1, ["right"])


# Monotone patterns


@refused("the class is not Av(12...k)", lies=True)
def determinant_for_another_pattern():
    return renamed(real("1234"), "1324")


@refused("the operator does not make Gessel's series zero", lies=True)
def operator_of_a_longer_pattern():
    return renamed(real("12345"), "1234")


@refused("the recurrence does not fix every term after the first")
def operator_with_a_root():
    """It is D - 10 after the true one. That leaves a(5) free, and the factor n - 5 cancels."""
    forged = real("1234")
    old = [[*p, *[0] * (9 - len(p))] for p in forged["proof"]["operator"]]
    new = [
        [(2 * i - 10) * same[i] + lower[i] for i in range(9)]
        for same, lower in zip([*old, [0] * 9], [[0] * 9, *old])
    ]
    degree = max(map(len, forged["proof"]["operator"]))
    return changed(forged, operator=[p[:degree] for p in new])


@refused("the series does not begin as the recurrence does", lies=True)
def twice_the_catalan_numbers():
    return real("123", "monotone") | {"series": {"equation": [[4], [-2], [0, 1]], "terms": [2]}}


@refused("the series does not obey the recurrence", lies=True)
def quotient_for_a_recurrence():
    return real("123", "monotone") | {"series": POWERS_OF_TWO}


# Links


def swapping(theorem, old, new, *suffixes):
    old, new = Av(old).basis, Av(new).basis
    return {"link": "wilf", "theorem": theorem, "old": old, "new": new, "suffixes": suffixes}


@refused("the theorem does not link these prefixes")
def prefix_132_for_231():
    return linked("1324", "2314", swapping("231 and 312", "132", "231", [1]))


@refused("the theorem is for whole patterns only")
def whole_patterns_as_prefixes():
    return linked("13425", "24135", swapping("1342 and 2413", "1342", "2413", [1]))


@refused("the basis is not these prefixes before these suffixes")
def link_from_another_basis():
    return linked("1324", "1243", swapping("exchange", "21", "12", [2, 1]))


@refused("the link 'subclass' does not carry this statement", lies=True)
def series_of_a_subclass():
    forged = renamed(real("123 132", "insertion"), "123")
    forged["proof"]["links"].insert(0, {"link": "subclass", "basis": [[1, 3, 2]]})
    return forged


@refused("the heap patterns do not give a pattern class", lies=True)
def translation_of_no_class():
    basis = plain(Av("321", upper_set("2143", "fc")).basis)
    forged = real(str(Av(basis)), "insertion")
    forged["proof"]["links"].insert(0, {"link": "to basis", "basis": basis})
    return renamed(forged, "Av(321; heaps: 2143)")


@refused("the translation has another basis", lies=True)
def translation_to_another_basis():
    return renamed(real("Av(321; heaps: 3412)", "insertion"), "Av(321; heaps: 231)")


@refused("the heap patterns translate to another basis", lies=True)
def translation_to_other_heaps():
    return renamed(real("boolean"), "321 2143")


@refused("an implied pattern holds no heap pattern", lies=True)
def pattern_that_is_not_implied():
    return renamed(real("Av(heaps: 321, 3412)"), "Av(heaps: 3412)")


# The route 'automaton'


@refused("the class is not the stated family", lies=True)
def automaton_for_another_family():
    return renamed(real("mc"), "fb")


@refused("the first state is not at height 0", lies=True)
def raised_automaton():
    forged = real("Av(321; heaps: 3412)")
    return recounted(changed(forged, heights=[h + 1 for h in forged["proof"]["heights"]]))


@refused("the heights do not follow the letters", lies=True)
def accepting_state_above_the_ground():
    return recounted(changed(real("Av(321; heaps: 3412)"), heights=[0, 0]))


@refused("the square holds no pattern", lies=True)
def low_square():
    return renamed(real("Av(321; heaps: 3412)"), "321")


@refused("the inversions, and a pattern without a cluster, need a square")
def top_without_a_cluster():
    forged = real("Av(321; heaps: 3412)")
    forged["proof"]["heights"].append(5)
    forged["proof"]["moves"].append({})
    return changed(forged, square=None)


@refused("the automaton reads a letter that the family forbids", lies=True)
def two_stars_in_fb():
    return changed(renamed(real("mc"), "fb"), family="fb")


@refused("the automaton accepts a path that holds a pattern", lies=True)
def automaton_of_a_larger_class():
    return renamed(real("Av(321; heaps: 3412)"), "Av(321; heaps: 3412, 2341)")


@refused("the automaton refuses a member", lies=True)
def automaton_of_a_smaller_class():
    return renamed(real("Av(321; heaps: 3412, 2341)"), "Av(321; heaps: 3412)")


# The routes 'insertion' and 'spine'


def restarted(text, method, other, cells):
    """Give the graph of one class the first state of another, with the same steps."""
    forged = real(text, method)
    proof, patterns = forged["proof"], [p for p in Av(other).basis if p != (3, 2, 1)]
    assert not proof["links"]
    first = list(proof["states"][0])
    first[1] = [len(proof["residuals"]) + i for i in range(len(patterns))]
    proof["residuals"] += [[list(p), [cells] * len(p)] for p in patterns]
    last = len(proof["states"])
    proof["states"].append(proof["states"][0])
    proof["moves"].append(proof["moves"][0])
    proof["states"][0] = first

    def moved(targets):
        return [last if target == 0 else target for target in targets]

    proof["moves"] = [
        [m[0], moved(m[1])] if method == "spine" else moved(m) for m in proof["moves"]
    ]
    return renamed(forged, other)


@refused("the first state is not that of the class", lies=True)
def encoding_of_another_class():
    return renamed(real("123 132", "insertion"), "123 231")


@refused("a move that leads to members is missing", lies=True)
def missing_move():
    forged = real("123 132", "insertion")
    forged["proof"]["moves"][0][0] = None
    return recounted(forged)


@refused("a move leads to another number of slots", lies=True)
def slot_left_empty():
    forged = real("21", "insertion")
    proof = forged["proof"]
    move = next(i for i, t in enumerate(proof["moves"][0]) if t is not None and i)
    proof["states"].append([0, proof["states"][proof["moves"][0][move]][1]])
    proof["moves"].append([])
    proof["moves"][0][move] = len(proof["states"]) - 1
    return recounted(forged)


@refused("a state forbids more than its move does", lies=True)
def move_into_a_smaller_class():
    return restarted("123 3214", "insertion", "123", [0, 1])


@refused("a state forbids less than its move does", lies=True)
def move_into_a_larger_class():
    return restarted("123 3214", "insertion", "123 3214 2413", [0, 1])


@refused("the class is not in the stated family", lies=True)
def trees_outside_the_family():
    return renamed(real("321 2143", "spine"), "2143")


@refused("the first state is not that of the class", lies=True)
def trees_of_another_class():
    return renamed(real("321 2143", "spine"), "321 1324")


@refused("a state has too few or too many steps", lies=True)
def missing_step():
    forged = real("321 2143", "spine")
    forged["proof"]["moves"][1][1].pop()
    return recounted(forged)


@refused("a step leads to other forests than the stated ones")
def changed_forests():
    forged = real("321 2143", "spine")
    forged["proof"]["states"][1][4] = [1, 1]
    return forged


@refused("a state forbids more than its step does", lies=True)
def step_into_a_smaller_class():
    return restarted("321 2143 1324", "spine", "321 2143", 4)


@refused("a state forbids less than its step does", lies=True)
def step_into_a_larger_class():
    return restarted("321 2143", "spine", "321 2143 1324", 4)


@refused("a root is read at the edge of the window")
def root_beside_the_far_cells():
    forged = real("321 2143", "spine")
    proof, edge = forged["proof"], forged["proof"]["window"] - 1
    proof["residuals"].append([[1], [1 << 6 + edge]])
    proof["states"].append([[[edge, None, edge]], [len(proof["residuals"]) - 1], 0, 0, [0, 0], 0])
    proof["moves"].append([[0, 0], []])
    return forged


# The route 'coxeter'


@refused("a word is not reduced", lies=True)
def unreduced_word():
    forged = real("s2 s3 s1 s2", type="B")
    forged["class"]["heaps"].append([2, 2, 1])
    return forged


@refused("a word is empty", unreadable=True)
def empty_word():
    forged = real("s2 s3 s1 s2", type="B")
    forged["class"]["heaps"].append([])
    return forged


@refused("there are no links outside type A")
def link_outside_type_a():
    return changed(real("s2 s3", type="B"), links=[{"link": "symmetry", "name": "inverse"}])


@refused("the triangle holds no pattern", lies=True)
def low_triangle():
    return recounted(changed(real("s3 s4 s5 s2 s3 s4 s1 s2 s3", type="B"), triangle=1))


# The route 'simples'


@refused("the list is not that of the simple members", lies=True)
def missing_simple():
    return changed(renamed(real("separable", "simples"), "2413"), subclasses=[])


@refused("the class has no member of size 1", lies=True)
def inflation_of_no_member():
    forged = changed(renamed(real("separable", "simples"), "1"), subclasses=[], generators=[])
    series = {"numerator": [1, 1], "denominator": [1]}
    return changed(forged, values=[stated(Ratio(X))] * 4) | {"series": series}


# The route 'templates'. In a plan, the colours 1, 2, 3 and 4 of its template are these pieces.

A, B, C, D = 7, 11, 15, 19


def required():
    return Specifier("12 321", required=True)


def optional():
    return Specifier("12 321", required=False)


def split(*parts, quadrants=()):
    return {"parts": list(parts), "quadrants": list(quadrants)}


def fused(merged, *pairs):
    return {"merged": merged, "pairs": list(pairs), "axis": 0}


def fusion(specifier, plan, weights):
    """With optional colours, add a weighting whose move is a fusion."""
    number = specifier.number(specifier.glued(plan))
    return specifier.weighting(number, weights, {"fuse": plan}).certificate()


@refused("the first template is not the class", lies=True)
def templates_of_another_class():
    return renamed(real("132"), "1324")


@refused("the first weighting does not count each member once", lies=True)
def class_with_two_segments():
    specifier = required()
    specifier.names = [(0, (2,))]
    return specifier.certificate()


@refused("a template forbids a single entry")
def forbidden_entry():
    forged = real("132")
    forged["proof"]["templates"].append([1, [[[1], [0]]]])
    return forged


@refused("an equation has other catalytic variables than its weighting")
def idle_catalyst():
    forged = real("132")
    forged["proof"]["system"][0][0] = 1
    return forged


@refused("an equation is not the one that its move gives", lies=True)
def equation_of_another_class():
    other = real("21", "templates")
    keys = {key: other["proof"][key] for key in ("system", "generators", "values")}
    return changed(real("132"), **keys) | {"series": other["series"]}


@refused("a placement is for another template", lies=True)
def placement_of_another_template():
    specifier = required()
    return specifier.weighting(
        0, (1,), specifier.placement(specifier.number(points(1)))
    ).certificate()


@refused("a placement has no colour", lies=True)
def placement_of_nothing():
    specifier = required()
    return specifier.weighting(0, (1,), specifier.placement(0, among=[])).certificate()


@refused("a placement lacks a case", lies=True)
def missing_case():
    specifier = required()
    specifier.weighting(0, (1,), specifier.placement(0))._placements[0]["cases"].pop()
    return specifier.certificate()


@refused("a placement has a case that cannot occur")
def impossible_case():
    forged = real("132")
    forged["proof"]["placements"][0]["cases"].append([0, [0, 1, 2, 3], split()])
    return forged


@refused("a plan has other colours than its template")
def plan_without_a_colour():
    s = required()
    with_a_free_colour = Template([0, 1], points(1).forbidden)
    meant = s.listed(with_a_free_colour, [A, B])
    return s.with_plan(s.listed(points(1), [A]), meant=meant).certificate()


@refused("a plan has fillings that its template has not")
def plan_with_more_fillings():
    s = required()
    return s.with_plan(s.listed(few(1, 3), [A]), meant=s.listed(few(1, 2), [A])).certificate()


@refused("a plan lacks some fillings of its template")
def plan_with_fewer_fillings():
    s = required()
    return s.with_plan(s.listed(few(1, 2), [A]), meant=s.listed(few(1, 3), [A])).certificate()


@refused("a part has a colour twice")
def colour_twice():
    s = required()
    return s.with_plan(s.listed(points(2), [A, A])).certificate()


@refused("two parts share a colour")
def shared_colour():
    s = required()
    return s.with_plan(split(s.listed(points(1), [A]), s.listed(points(1), [A]))).certificate()


@refused("a split does not fix the quadrants between its parts")
def quadrant_inside_a_part():
    s = required()
    return s.with_plan(split(s.listed(points(2), [A, B]), quadrants=[[A, B, NE]])).certificate()


@refused("the parts of a split do not always fit together")
def cycle_between_parts():
    """C lies between A and B, but their own part lets them stand in any way."""
    s = required()
    parts = s.listed(points(2), [A, B]), s.listed(points(1), [C])
    return s.with_plan(split(*parts, quadrants=[[A, C, NE], [B, C, 3 - NE]])).certificate()


@refused("with required colours a fusion must cut one colour")
def two_cuts_by_one_line():
    s = required()
    return s.with_plan(fused(s.listed(few(2, 2), [A, B]), [A, C], [B, D])).certificate()


@refused("a fusion cuts a colour that is not there")
def cut_of_no_colour():
    s = required()
    return s.with_plan(fused(s.listed(points(1), [A]), [C, B])).certificate()


@refused("a fusion does not give each cut colour a new one")
def cut_into_itself():
    s = required()
    return s.with_plan(fused(s.listed(few(1, 2), [A]), [A, A])).certificate()


@refused("a weighting is not wider", lies=True)
def widening_to_other_segments():
    return required().weighting(0, (1,), {"widen": [2]}).certificate()


@refused("with optional colours a fusion must be a move of its own")
def fusion_inside_a_placement():
    s = optional()
    return s.with_plan(fused(s.listed(points(1), [A]))).certificate()


@refused("with optional colours a fusion must cut one factor")
def fusion_of_two_factors():
    s = optional()
    parts = s.listed(points(1), [0]), s.listed(points(1), [1])
    return fusion(s, fused(split(*parts, quadrants=[[0, 1, NE]]), [0, 2]), (1, 1, 1))


@refused("the colours on one side of a cut differ in weight")
def cut_through_unequal_weights():
    s = optional()
    apart = [pair(0, 1, quadrant) for quadrant in (0, 1, 2)]
    return fusion(s, fused(s.listed(points(2, *apart)), [0, 2], [1, 3]), (1, 0, 1, 1))


@refused("a fusion would need a second catalytic variable")
def fusion_beside_a_catalyst():
    s = optional()
    apart = [pair(0, 1, quadrant) for quadrant in (0, 1, 2)]
    return fusion(s, fused(s.listed(points(2, *apart)), [0, 2]), (1, 0, 1))


# The solution of a system


def with_generator(polynomial, *start):
    forged = real("132")
    adjoined(forged["proof"], polynomial, *start)
    return forged


@refused("the denominator of a fraction is not positive")
def negative_denominator():
    forged = real("132")
    term = forged["proof"]["values"][0][0][0]
    term[:2] = -term[0], -term[1]
    return forged


@refused("a generator is not the last one in its polynomial")
def generator_from_a_later_one():
    return with_generator(lambda g: g - 1 - X**100 * G[5], 1)


@refused("a generator's polynomial has the leading coefficient zero", lies=True)
def zero_leading_coefficient():
    """Division by this polynomial multiplies by zero, and so leaves no remainder."""
    forged = real("132")
    proof = forged["proof"]
    one = adjoined(proof, lambda g: g - 1, 1)
    also_one = adjoined(proof, lambda g: (one - 1) * g**2 + g - 1, 1)
    proof["values"][0] = stated(Ratio(X + X**2 * (also_one - 1) * also_one**3, 1 - X))
    return forged | {"series": {"numerator": [1], "denominator": [1, -1]}}


@refused("the slope at a generator depends on u")
def slope_with_u():
    return with_generator(lambda g: (1 + U) * (g - 1), 1)


@refused("no root starts with the stated terms")
def generator_with_other_terms():
    return with_generator(lambda g: g - 1 - X, 2)


@refused("a root in u must be stated by the one term 1")
def other_root_in_u():
    """At u = 0 this root is 1 + x, where the checker would take the other root, 1."""
    return with_generator(lambda g: (g - 1) * (g - 1 - X) + U * X**5, 1, 1)


@refused("a root is not 1 at u = 0")
def root_that_is_not_one():
    return with_generator(lambda g: g - 1 - X - U * X, 1)


@refused("the solution has too few or too many series")
def spare_value():
    forged = real("132")
    forged["proof"]["values"].append(stated(Ratio(X)))
    return forged


@refused("the system may have more than one solution", lies=True)
def equation_that_says_nothing():
    specifier = required().weighting(0, (1,), {"widen": [1]})
    solution = {"generators": [], "values": [stated(Ratio(X, 1 - 2 * X))]}
    return specifier.certificate(solved=(POWERS_OF_TWO, solution))


@refused("an equation does not hold", lies=True)
def value_of_another_class():
    return changed(real("132"), values=[stated(Ratio(X, 1 - 2 * X))]) | {"series": POWERS_OF_TWO}


@refused("a value has a root in u in its denominator")
def root_in_a_denominator():
    forged = real("132")
    expanded(forged["proof"], 0, adjoined(forged["proof"], lambda g: g - 1 - U * X, 1))
    return forged


@refused("the denominator of a value is zero at u = 0")
def hidden_factor_u():
    c = Catalan()
    unit = read_polynomial(c.proof["values"][c.wide][2])
    ((polynomial, _),) = c.proof["generators"]
    tower = Tower([Generator(read_polynomial(polynomial), (1,))])
    regular = cancelled(tower, value_of(c.proof, c.wide), unit) * Ratio(ONE, unit)
    c.proof["values"][c.wide] = stated(regular)
    expanded(c.proof, c.wide, adjoined(c.proof, lambda g: g - X, 0) - X + U)
    return c.certificate


@refused("a value has a constant term, or a pole at x = 0")
def conjugate_solution():
    """The two roots of F = x (1 + F)^2 have the product 1."""
    forged = real("132")
    f = value_of(forged["proof"], 0)
    twin(forged["proof"], 0, Ratio(f.bottom, f.top) + -f, {0: 1})
    return forged


@refused("no generator is left for a zero in u", unreadable=True)
def too_many_generators():
    c = Catalan()
    expanded(c.proof, c.wide, U - X)
    while len(c.proof["generators"]) < len(G):
        adjoined(c.proof, lambda g: g - 1, 1)
    return c.certificate


class Catalan:
    """A proof for Av(123), made to give it 133 members of size 6.

    The class is x times ``middle``, and more; ``middle`` is ``wide`` at u = 0; and the equation of
    ``wide`` has the kernel u - x (1 + u)^2. The honest equations use ``root`` for the class.
    """

    def __init__(self):
        self.certificate = real("123", "templates")
        self.proof = proof = self.certificate["proof"]
        self.middle, self.wide = next(
            (unknown, terms[0].uses[0].unknown)
            for unknown, (_, terms) in enumerate(
                read_system(typed(proof["system"], SYSTEM)).equations
            )
            if len(terms) == 1 and [use.points for use in terms[0].uses] == [((0,),)]
        )
        self.root = twin(proof, 0, Ratio(0 * X))
        for use in (use for _, terms in proof["system"] for term in terms for use in term[2]):
            use[0] = use[0] or self.root

    def next_unknown(self):
        return len(self.proof["system"])

    def class_from(self, wide, at_zero, gain, root=None):
        """Add a copy of the class, from a copy of ``wide`` that has gained at u = 0."""
        middle = twin(self.proof, self.middle, Ratio(at_zero), {self.wide: wide})
        using = {self.middle: middle, self.root: root or self.root}
        return twin(self.proof, 0, Ratio(gain), using)

    def forged(self):
        """Put the last unknown first. It must be the Catalan series, less 1, plus x^6."""
        for key in "system", "weightings", "values":
            self.proof[key][0] = self.proof[key].pop()
        equation = [[1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1], [-1, 0, 0, 0, 0, 0, 0, -2], [0, 1]]
        return self.certificate | {"series": {"equation": equation, "terms": [1, 1, 2, 5]}}


KERNEL = U - X * (1 + U) ** 2


@refused("a value has a pole at a small series u", lies=True)
def pole_at_the_kernel():
    c = Catalan()
    wide = twin(c.proof, c.wide, Ratio(-(X**6), KERNEL), {c.wide: c.next_unknown()})
    c.class_from(wide, X**5, X**6)
    return c.forged()


@refused("the unit of a value is none", lies=True)
def kernel_as_a_unit():
    c = Catalan()
    wide = twin(c.proof, c.wide, Ratio(-(X**6), KERNEL), {c.wide: c.next_unknown()})
    c.proof["values"][wide].append(stated(Ratio(KERNEL))[0])
    c.class_from(wide, X**5, X**6)
    return c.forged()


@refused("a generator holds a root in u, or two catalytic variables", lies=True)
def nested_root():
    """With a = 1 + xu and b = a, b - a is zero. Without the chain rule, its slope is not."""
    c = Catalan()
    a = adjoined(c.proof, lambda g: g - 1 - X * U, 1)
    b = adjoined(c.proof, lambda g: g - a, 1)
    wide = twin(c.proof, c.wide, Ratio(-(X**4) * (b - a), U))
    c.class_from(wide, X**5, X**6)
    return c.forged()


@refused("a generator is not defined", lies=True)
def undefined_generator():
    """The variable g would also stand for the zero of a kernel K, so K(g)/K(u) shows no pole.

    Two copies of ``wide`` that use each other have a second kernel, with which g can be cancelled.
    """
    c = Catalan()
    g, second = G[len(c.proof["generators"])], U + X * (1 - U**2)
    s = ONE - X * (1 + g)
    first_gain = -(X**3) * (s + 2 * X) * put(KERNEL, U, g) / 2
    second_gain = X**4 * s * put(second, U, g) / 2
    n = c.next_unknown()
    one = twin(c.proof, c.wide, Ratio(-X * first_gain, KERNEL), {c.wide: n})
    two = twin(c.proof, c.wide, Ratio(X * second_gain, second), {c.wide: n + 2})
    twin(c.proof, c.wide, Ratio(-X * second_gain, second), {c.wide: two})
    c.class_from(two, second_gain, X**6, root=c.class_from(one, first_gain, X * first_gain))
    return c.forged()
