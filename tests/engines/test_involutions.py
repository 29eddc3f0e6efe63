"""Involutions by symmetric templates, against the oracle, the counter and the checker."""

import random
from contextlib import suppress
from itertools import combinations, product

import oracle
import pytest
from tiers import slow

import permheap
from permheap import Av, Refinement
from permheap.engines.templates.required.mirrors.patterns import unions
from permheap.engines.templates.search import Search
from permheap.results.certifier import compact
from permheap.runtime.work import SECOND, OutOfWork, allowance
from permheap.series.stating import stated_system
from permheap.verify.certificate import check
from permheap.verify.routes.templates import symmetric
from permheap.verify.routes.templates.coloured import Template
from permheap.verify.shared.faults import no_pause

#: OEIS A121704, with the empty involution before it.
SEPARABLE = [1, 1, 2, 4, 10, 24, 64, 166, 456, 1234, 3454, 9600, 27246, 77132, 221336, 635078]
SEPARABLE += [1839000, 5331274, 15555586, 45465412, 133517130, 392841336, 1160033656, 3432015726]
ITS_EQUATION = "x^2f^4 + (x^3+3x^2+x-1)f^3 + (3x^3+6x^2-x)f^2 + (3x^3+7x^2-x-1)f +x^3+3x^2+x=0"


@pytest.mark.parametrize("seed", [0, *map(slow, range(1, 8))])
@pytest.mark.parametrize("by", [None, "fixed-points", "excedances", "cycles"])
def test_random_specifications(by, seed):
    rng, found = random.Random(f"{by} {seed}"), 0
    refinement = Refinement(by, involutions=True)
    for _ in range(5):
        sizes = rng.choice([(3,), (3, 5), (4, 4), (4, 4, 4), (4, 4, 5), (4, 4, 4, 4)])
        cls = Av([oracle.random_perm(rng, size) for size in sizes])
        search = Search(cls.basis, refinement)
        with suppress(OutOfWork), allowance(SECOND / 2):
            while not search.best:
                search.step()
        if closed := search.best:
            found += 1
            counts, kept = list(closed.counts(16)), cls.where(involutions=True)
            count = (lambda n, **how: kept.rows(n, by, **how)) if by else kept.terms  # noqa: B023
            assert counts == count(16, method="insertion"), cls
            members = [w for w in oracle.members(cls.basis, 6) if oracle.inverse(w) == w]
            measured = oracle.row_of(map(oracle.EVERY_STATISTIC[by], members)) if by else None
            assert counts[6] == (measured if by else len(members)), cls
            proof = {"links": [], **closed.route()}
            evidence = compact({"specification": stated_system(closed.system), "proof": proof})
            verdict = check(permheap.Certifier(cls.reading, None, evidence, refinement)())
            assert (list(map(list, verdict.rows)) if by else list(verdict.terms)) == counts[:10]
    assert found


def test_the_separable_involutions():
    gf = Av("separable").generating_function(involutions=True, claim=ITS_EQUATION)
    assert (gf.status, gf.expand(23), gf.claim.verdict) == ("proved", SEPARABLE, "proved")
    assert permheap.verify(gf.proof).terms == tuple(SEPARABLE[:10])


@pytest.mark.parametrize("pattern", ["3421", "2341", slow("2431")])
def test_one_pattern_of_size_4(pattern):
    """The terms are OEIS A230555, A230552 and A230551, continued by another program."""
    cases = oracle.cases("refinements")
    (terms,) = (case["terms"] for case in cases if case["args"] == [pattern, "--involutions"])
    gf = Av(pattern).generating_function(involutions=True)
    assert (gf.status, gf.method, gf.expand(len(terms) - 1)) == ("proved", "templates", terms)
    assert gf.series.parts()[3] == (1, 0, -4) and permheap.verify(gf.proof).valid


@pytest.mark.slow
def test_a_factor_may_have_colours_on_both_sides_of_the_diagonal():
    cls = Av("1423 1324").where(involutions=True)
    assert cls.terms(14, method="templates") == cls.terms(14, method="insertion")
    assert cls.count(7, method="templates") == 89


def test_the_unions_of_two_patterns():
    found = {p for p in unions(bytes([0, 1]), bytes([1, 0])) if len(p) == 3}
    assert found == {bytes(v - 1 for v in w) for w in oracle.perms(3)} - {b"\0\1\2", b"\2\1\0"}


def symmetric_fillings(template, mirror, n):
    for w, word in product(oracle.perms(n), product(template.colours, repeat=n)):
        is_own = all(w[v - 1] == i + 1 and word[v - 1] == mirror[word[i]] for i, v in enumerate(w))
        if is_own and set(word) == template.colours and not template.rejects((w, word)):
            yield w, word


@pytest.mark.parametrize("mirror", [{0: 0}, {0: 1, 1: 0}, {0: 0, 1: 1}], ids=str)
def test_what_the_checker_finds_in_symmetric_fillings(mirror):
    """A pair and its image have four entries at most, and another cycle two more."""
    rng, pairs = random.Random(0), list(product(oracle.perms(2), product(mirror, repeat=2)))
    for _ in range(3):
        sizes = [rng.choice([2, 3, 3]) for _ in range(2 * len(mirror))]
        some = [(oracle.random_perm(rng, k), tuple(rng.choices(list(mirror), k=k))) for k in sizes]
        template = Template(mirror, [*some, *(symmetric.image(p, mirror) for p in some)])
        held = {
            (oracle.flatten([w[i], w[j]]), (word[i], word[j]))
            for n in range(2, 7 if mirror == {0: 0, 1: 1} else 5)
            for w, word in symmetric_fillings(template, mirror, n)
            for i, j in combinations(range(n), 2)
        }
        assert held == {p for p in pairs if symmetric.holds(template, mirror, p, no_pause)}
