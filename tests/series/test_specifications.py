"""Counting from a specification modulo primes, and solving one."""

import json
import random
from math import comb

import pytest
from tiers import slow

from permheap import Av, LimitError, limits
from permheap.engines.templates.optional.atlas import Atlas, best_rules
from permheap.engines.templates.optional.lines import Lines
from permheap.runtime.work import SECOND, OutOfWork, allowance
from permheap.series.graphs import strong_components
from permheap.series.systems import counting
from permheap.series.systems.field import UNITY, Field
from permheap.series.systems.modular import Ring, SmallModulus
from permheap.series.systems.residues import compiled, primes
from permheap.series.systems.residues.program import Program
from permheap.series.systems.residues.readable import Readable
from permheap.series.systems.solving import Solver
from permheap.verify.certificate import check
from permheap.verify.expansion import first_rows
from permheap.verify.shared.equations import Equation, Term, Use
from permheap.verify.shared.faults import Invalid, no_pause
from permheap.verify.shared.hinges import hinged
from permheap.verify.shared.solutions import Solution
from permheap.verify.shared.tower import CATALYSTS, G, Generator, Ratio, Tower, U, X, Y

PRIME = next(primes())


def system_of(basis, catalysts):
    lines = Lines(Atlas(Av(basis).basis, best_rules()), catalysts)
    while not (closed := lines.step()):
        pass
    return closed.system


def solved(system):
    solver = Solver(system)
    while not solver.step():
        pass
    assert solver.solved, solver.reason
    return solver.solved


def trees(arity, factor=1):
    """F = x (1 + F)^arity, times a number."""
    terms = (Term(factor * comb(arity, k), 1, (Use(0),) * k) for k in range(arity + 1))
    return [Equation(0, tuple(terms))]


@pytest.mark.parametrize(
    ("basis", "catalysts"),
    [("2413 3142", 0), ("1234 1342 1423", 1), ("4231 4123", 2), ("1234 1324", 3), ("1342", 4)],
)
def test_the_kernel_agrees_with_its_twin_and_with_the_checker(basis, catalysts):
    if (kernel := compiled.load()) is None:
        pytest.skip("the kernel is turned off")
    system = system_of(basis, catalysts)
    program, every = Program(system), range(len(system))
    schedule = program.schedule(every)
    rounds = 8 + max(schedule.delays)
    runs = (
        compiled.Compiled(kernel, program, schedule, PRIME, rounds),
        Readable(program, schedule, PRIME, rounds),
    )
    for run in runs:
        while not run.run():
            pass
    fast, plain = ([run.coefficient(i, n) for i in every for n in range(8)] for run in runs)
    assert fast == plain and runs[0].steps == runs[1].steps
    assert list(counting.counts(program, 7)) == list(map(sum, first_rows(system, 8, no_pause)))


def test_counts_are_exact_far_past_one_prime():
    terms = list(counting.counts(Program(system_of("1234", 2)), 90))
    assert terms == Av("1234").terms(90, method="monotone") and terms[-1] > PRIME**4


def test_a_count_that_grows_as_fast_as_it_may_is_still_exact():
    """F(u) = x + x (1 + u)^2 F'(u) + 2 x (1 + u) F(u) has n! at x^n, with u = 0."""
    at_u, slope = Use(1, ((1,),)), Use(1, ((1, 1),))
    terms = Term(1, 1, (), (0,)), Term(1, 1, (slope,), (2,)), Term(2, 1, (at_u,), (1,))
    system = [Equation(0, (Term(1, 0, (Use(1, ((0,),)),)),)), Equation(1, terms)]
    assert list(counting.counts(Program(system), 120)) == Av().terms(120)


def test_a_stopped_count_leaves_its_first_terms():
    found, program = [], Program(system_of("1234 1324", 3))
    with pytest.raises(LimitError), limits(time=1):
        found.extend(counting.counts(program, 2000))
    assert (
        len(found) < 2000
        and found[:13] == Av("1234 1324").terms(12, method="insertion")[: len(found)]
    )


@pytest.mark.parametrize("arity", [2, 5, 11, slow(20)])
def test_a_system_without_catalysts_is_solved_at_any_degree(arity):
    series = solved(trees(arity)).series
    assert len(series.equation) == arity + 1
    assert series.terms(30) == [comb(arity * n, n) // ((arity - 1) * n + 1) for n in range(31)]


def test_large_coefficients_take_more_primes():
    big = 10**40 + 1
    assert solved(trees(2, big)).series.terms(3) == [1, big, 2 * big**2, 5 * big**3]


@pytest.mark.parametrize(
    ("basis", "catalysts"), [("1342", 1), ("1234 1342", 2), ("1234 1342 1423", 1)]
)
def test_a_far_wrong_coefficient_of_any_value_is_refused(basis, catalysts):
    system, rng = system_of(basis, catalysts), random.Random(basis)
    series, generators, values, units, _ = solved(system)
    assert series.terms(14) == Av(basis).terms(14, method="insertion")
    for unknown in rng.sample(range(len(system)), 5):
        changed = list(values)
        changed[unknown] += Ratio(
            X**60 * CATALYSTS[max(system[unknown].catalysts - 1, 0)] ** rng.randrange(4)
        )
        with pytest.raises(Invalid):
            Solution(Tower(generators), changed, units).check(system)


@pytest.mark.parametrize(
    ("basis", "degree"),
    [
        ("1342", 2),
        ("1234 1342", 4),
        ("1243 21453", 3),
        ("1342 13254", 3),
        ("2413 13425", 12),
        slow("2413", 2),
        slow("1432 2143", 8),
    ],
)
def test_hard_classes_are_proved(basis, degree):
    gf = Av(basis).generating_function(search=300)
    assert (gf.status, gf.method, len(gf.equation) - 1) == ("proved", "templates", degree)
    assert gf.expand(15) == Av(basis).terms(15, method="insertion")
    assert check(json.loads(json.dumps(gf.proof.certificate())))


def test_a_hinge_that_swells_is_stopped_by_its_allowance():
    """Its two bottoms have a high degree, and no call into FLINT can be interrupted."""
    field, rng = Field(1), random.Random(0)
    bottoms = (
        1 + sum(rng.randrange(1, 9) * X**j * (X * Y) ** k for k in range(1, 30) for j in range(9))
        for _ in "ab"
    )
    with pytest.raises(OutOfWork), allowance(SECOND):
        hinged(field.calculus, [Ratio(X, bottom) for bottom in bottoms], 1, 1)


@pytest.mark.parametrize("count", [1, 3])
def test_a_relation_is_found_and_lifted(count):
    ring = Ring(PRIME if count == 1 else PRIME * (2**61 - 1) * (2**89 - 1))
    series = ring.poly([3, 0, 1]).mul_low(ring.poly([2, -5]).inverse_series_trunc(40), 40)
    relation, used = ring.relation([series, ring.poly([1])], 40)
    assert ring.lifted(ring.normalised(relation, 2).coeffs()) == [2, -3, -5, 0, 0, -1] and used < 8
    rng = random.Random(count)
    noise = [rng.randrange(ring.modulus) for _ in range(40)]
    assert ring.relation([ring.poly(noise), ring.poly([1])], 40) is None
    with pytest.raises(SmallModulus):
        ring.lifted([1, *noise])


def test_an_inverse_in_a_tower():
    field = Field(1)
    field.adjoin_root(1 - 4 * X)
    field.tower.adjoin(Generator(X * G[1] ** 3 - G[1] + G[0], (1,)))
    value = Ratio(G[1] ** 2 + U * G[0] * G[1] - 3 * X, 1 - X)
    assert field.times(value, field.over(UNITY, value)) == UNITY


def test_strong_components_against_reachability():
    rng = random.Random(0)
    for _ in range(200):
        edges = {v: rng.sample(range(7), rng.randrange(3)) for v in range(7)}
        reach = {v: {v} for v in edges}
        for _ in edges:
            reach = {v: reach[v].union(*(reach[w] for w in edges[v])) for v in edges}
        found = strong_components(edges, edges.get)
        place = {v: i for i, component in enumerate(found) for v in component}
        assert sorted(place) == sorted(edges) and sum(map(len, found)) == 7
        for v in edges:
            assert all(
                place[w] <= place[v] and (place[w] == place[v]) == (v in reach[w]) for w in reach[v]
            )
