"""Forgeries for the route 'bars', and for solutions with hinges or with two catalytic variables."""

from forging import real, refused, stating, system_of

from permheap import Av
from permheap.series.stating import stated_solution, stated_system
from permheap.verify.shared.tower import CATALYSTS, ONE, G, Generator, Ratio, U, X
from permheap.verify.systems import read_polynomial

NONE, FALLS, RISES, BOTH = range(4)
SIZE_3 = "123 132 213 231 312 321"


def one_colour(slopes, *patterns):
    return [[[slopes]], [[list(map(int, p)), [0] * len(p)] for p in patterns]]


#: The templates 0 and 1 of every certificate here.
POINT, FALLING = 0, 1
LISTED = [one_colour(NONE), one_colour(FALLS)]


def leftmost(*rest):
    """Return the placement in a template of one colour that leaves these factors."""
    return {"place": [0], "axis": 0, "last": 0, "cases": [[], list(rest)]}


def factor(template, *pieces, turn=0):
    return [template, turn, list(pieces)]


def specifying(basis, templates, *unknowns):
    """Return the certificate of some templates with weights and moves, and of two more."""
    weightings = [[[template, weights], move] for template, weights, move in unknowns]
    weightings += [[[POINT, [0]], leftmost()], [[FALLING, [0]], leftmost(factor(FALLING, 1))]]
    proof = {"links": [], "route": "bars", "turn": 0, "templates": [*LISTED, *templates]}
    named = {"basis": Av(basis).basis, "heaps": []}
    keys = {"class": named, "proof": proof | {"weightings": weightings}}
    return stating("specification", **keys, specification=stated_system(system_of(keys)))


def beside_a_point(template, move):
    """Return a true certificate with one more unknown, which nothing uses."""
    weights = [0] * len(template[0])
    return specifying("12 21", [template], (POINT, [0], leftmost()), (2, weights, move))


@refused("the first weighting is not the class", lies=True)
def another_first_template():
    return specifying("12", [])


@refused("a move needs a weighting that is not listed", unreadable=True)
def weighting_without_a_move():
    forged = specifying("12 321", [one_colour(FALLS, "321")], (2, [0], leftmost(factor(POINT, 1))))
    del forged["proof"]["weightings"][1]
    return forged


@refused("the parts of a move have fillings that they should not", lies=True)
def part_that_forbids_too_little():
    return specifying("12 321", [one_colour(FALLS, "321")], (2, [0], leftmost(factor(FALLING, 1))))


@refused("the parts of a move lack some fillings", lies=True)
def part_that_forbids_too_much():
    return specifying("12", [LISTED[FALLING]], (2, [0], leftmost(factor(POINT, 1))))


@refused("the parts of a move do not share out its colours", lies=True)
def piece_that_is_left_out():
    return specifying("12", [LISTED[FALLING]], (2, [0], leftmost()))


@refused("the colours of two parts do not fix a quadrant")
def parts_that_mingle():
    free = [[[NONE, BOTH], [BOTH, NONE]], []]
    return beside_a_point(free, {"split": [factor(POINT, 0), factor(POINT, 1)]})


@refused("the parts do not always fit together")
def parts_in_a_circle():
    circle = [[[NONE, RISES, NONE], [NONE, NONE, RISES], [FALLS, NONE, NONE]], []]
    return beside_a_point(circle, {"split": [factor(POINT, colour) for colour in range(3)]})


@refused("a move ignores the bars of a colour")
def bars_that_are_turned():
    barred = [[[NONE]], [[[2, 1], [0, 0], [1]]]]
    turning = POINT, [0], {"split": [factor(2, 0, turn=1)]}
    return specifying("12 21", [barred], turning, (2, [0], {"split": [factor(POINT, 0)]}))


@refused("a cut is of a colour that is not there")
def copies_of_no_colour():
    free = [[[NONE, BOTH], [BOTH, NONE]], []]
    return beside_a_point(free, {"cut": [1, 1], "turn": 0, "axis": 0, "merged": factor(POINT, 0)})


@refused("a filling may hold the pattern of a union, and a rival", lies=True)
def pattern_as_its_own_rival():
    union = {"union": [[1], [0]], "rivals": [[[1], [0]]], "cases": [[], [], []]}
    return specifying("12", [LISTED[FALLING]], (2, [0], union))


@refused("a hinge is not a monotone colour of both sides", lies=True)
def hinge_in_any_order():
    """The two sides would have to agree on the order of its entries, too."""
    short, either = one_colour(BOTH, *SIZE_3.split()), [[[NONE, NONE], [NONE, NONE]], []]
    return specifying(
        SIZE_3,
        [short, either],
        (2, [0], {"hinge": 0, "sides": [factor(2, 0), factor(2, 0)]}),
        (2, [1], leftmost(factor(3, 1, 3))),
        (3, [1, 1], {"place": [0, 1], "axis": 0, "last": 0, "cases": [[], [], []]}),
    )


class Solved:
    """A true certificate, with its solution as values that can be changed."""

    def __init__(self, basis):
        self._certificate = real(basis, "templates")
        proof = self._certificate["proof"]
        self.uses = [u for _, terms in system_of(self._certificate) for t in terms for u in t.uses]

        def read(monomials):
            return read_polynomial(monomials, proof.get("catalysts", 1))

        self._generators = [
            Generator(read(p), tuple(top for top, _ in start)) for p, start in proof["generators"]
        ]
        self.values = [Ratio(read(top), read(bottom)) for top, bottom, *_ in proof["values"]]
        self.units = [read(value[2]) if value[2:] else ONE for value in proof["values"]]

    def add_zero(self, unknown):
        """Add a multiple of g - 1 to a value, where the generator g is a root in u that is 1."""
        g = G[len(self._generators)]
        self._generators.append(Generator((g - 1) * (1 + X * U), (1,)))
        self.values[unknown] += Ratio(X * (g - 1))
        return self.forged()

    def expand(self, unknown, by):
        self.values[unknown] *= Ratio(by, by)
        return self.forged()

    def forged(self):
        proof = self._certificate["proof"] | stated_solution(
            self._generators, self.values, self.units
        )
        return stating(
            "series",
            **{"class": self._certificate["class"]},
            series=self._certificate["series"],
            proof=proof,
        )


WITH_TWO_CATALYSTS, WITH_A_HINGE = "1234 1342", "1234 1342 1423"


@refused("a value has a catalytic variable that its unknown has not")
def catalyst_of_another_unknown():
    return Solved("132").expand(0, 1 + CATALYSTS[1])


@refused("a root has no copy in a catalytic variable that needs one", unreadable=True)
def root_in_one_variable_only():
    solved = Solved(WITH_TWO_CATALYSTS)
    return solved.add_zero(next(u.unknown for u in solved.uses if 2 in sum(u.points[:1], ())))


@refused("the sides of a hinge are not simple enough")
def root_in_a_side():
    solved = Solved(WITH_A_HINGE)
    return solved.add_zero(next(use.unknown for use in solved.uses if () in use.points))


@refused("a side of a hinge has a power of z without that of x")
def side_with_a_factor_1_plus_z():
    solved = Solved(WITH_A_HINGE)
    sides = (use.unknown for use in solved.uses if () in use.points)
    return solved.expand(next(side for side in sides if solved.units[side] == 1), 2 + U)
