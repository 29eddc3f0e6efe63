"""Solving a system: the proof over Q trusts nothing from the guess."""

import random

import oracle
import pytest

from permheap import Av, NotApplicableError
from permheap.series.systems.expansion import Expansion
from permheap.series.systems.solving import Solver
from permheap.verify.shared.equations import Equation, Term, Use, has_one_solution
from permheap.verify.shared.faults import Invalid
from permheap.verify.shared.solutions import Solution
from permheap.verify.shared.tower import ONE, G, Generator, Ratio, Tower, U, X, put

AT_U, AT_ZERO = Use(1, ((1,),)), Use(1, ((0,),))
#: Walks with the steps +1, 0 and -1 that stay at 0 or above, with u for the last height.
MOTZKIN = [
    Equation(0, (Term(1, 0, (AT_ZERO,)),)),
    Equation(
        1, (Term(1, 1, (), (1,)), Term(1, 1, (AT_U,), (1,)), Term(1, 1, (Use(1, ((0, 1),)),), (0,)))
    ),
]


@pytest.fixture(scope="module")
def solved():
    solver = Solver(MOTZKIN)
    while not solver.step():
        pass
    return solver.solved


def test_a_system_with_a_catalyst_is_solved(solved):
    assert solved.series.terms(7) == [1, 1, 2, 4, 9, 21, 51, 127]  # OEIS A001006
    assert solved.series.terms(60) == list(Expansion(MOTZKIN).counts(60))


def test_the_conjugate_solution_is_refused(solved):
    (generator,) = solved.generators
    polynomial = generator.polynomial
    a, b = polynomial // G[0] ** 2, polynomial % G[0] ** 2 // G[0]

    def conjugate(p):  # g becomes -b/a - g. The values are linear in g.
        return Ratio(put(p, G[0], 0 * ONE)) + Ratio(p.derivative("g0")) * Ratio(-b - a * G[0], a)

    tops, bottoms = (
        map(conjugate, side) for side in zip(*((v.top, v.bottom) for v in solved.values))
    )
    values = [top * Ratio(bottom.bottom, bottom.top) for top, bottom in zip(tops, bottoms)]
    with pytest.raises(Invalid, match="a constant term, or a pole"):
        Solution(Tower(solved.generators), values).check(MOTZKIN)


@pytest.mark.parametrize("unknown", [0, 1])
@pytest.mark.parametrize("error", [X**200, X**3 * U**150])
def test_a_far_wrong_coefficient_is_refused(solved, unknown, error):
    values = list(solved.values)
    values[unknown] += Ratio(error)
    with pytest.raises(Invalid, match="does not hold"):
        Solution(Tower(solved.generators), values).check(MOTZKIN)


def test_a_bottom_that_vanishes_for_small_u_must_cancel():
    system = [Equation(0, (Term(1, 0, (AT_ZERO,)),)), Equation(1, (Term(1, 1, (), (0,)),))]
    Solution(Tower(), [Ratio(X), Ratio(X * (U - X) ** 2, (U - X) ** 2)]).check(system)
    with pytest.raises(Invalid, match="a pole at a small series"):
        Solution(Tower(), [Ratio(X), Ratio(X * (U - X) * U, (U - X) ** 2)]).check(system)


def test_a_cycle_must_gain_a_power_of_x():
    assert has_one_solution(MOTZKIN)
    assert not has_one_solution([Equation(0, (Term(1, 1, ()), Term(1, 0, (Use(0),))))])


def test_a_generator_is_one_root():
    with pytest.raises(Invalid, match="no root starts"):
        Tower([Generator((G[0] - 1) ** 2 - X**6, (1, 1))])
    tower = Tower([Generator((G[0] - 1) ** 2 - X**6, (1, 0, 0, -1))])
    assert tower.vanishes(G[0] - 1 + X**3) and not tower.vanishes(G[0] - 1 - X**3)
    assert not tower.vanishes(G[0] - 1 + X**3 + X**100)


SIMPLES = [case for case in oracle.cases("subclasses") if case["method"] == "simples"]


@pytest.mark.parametrize("case", SIMPLES, ids=lambda case: " ".join(case["basis"]))
def test_reference_series_by_simples(case):
    gf = Av(case["basis"]).generating_function(method="simples")
    assert (gf.status, gf.method) == ("proved", "simples")
    if "numerator" in case:
        assert [list(gf.numerator), list(gf.denominator)] == [
            case["numerator"],
            case["denominator"],
        ]
    else:
        assert gf.expand(len(case["terms"]) - 1) == case["terms"]


@pytest.mark.parametrize("inside", ["132", "separable", "1324 2143 4231"])
def test_random_subclasses_against_the_counter(inside):
    rng = random.Random(inside)
    for _ in range(6):
        cls = Av(
            inside,
            [Av(inside).sample(rng.choice([4, 5, 6]), seed=rng.randrange(999)) for _ in "ab"],
        )
        gf = cls.generating_function(method="simples", n=13)
        assert list(gf.terms) == cls.terms(13, method="insertion"), cls


def test_endless_simples_are_declined():
    with pytest.raises(NotApplicableError, match="of every length"):
        Av("1234").generating_function(method="simples")
