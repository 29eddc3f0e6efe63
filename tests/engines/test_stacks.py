"""Av(12...d + 231) in polynomial time."""

import oracle
import pytest

from permheap import Av, LimitError, NotApplicableError, limits
from permheap.engines.stacks import counting, residues

#: From H. Ulfarsson's program, arXiv:2609.15642.
AT_50 = 10173794155559482877894653541881296457481305221712
AT_60 = 1538082313071387895955058454391545079281798160033375535724140


@pytest.mark.parametrize(("d", "n"), [(1, 18), (2, 17), (3, 14), (4, 12), (5, 11)])
def test_against_the_counter(d, n):
    cls = Av([*range(1, d + 1), d + 2, d + 3, d + 1])
    true = cls.terms(n, method="insertion")
    assert cls.terms(n, method="stacks") == true
    for size in range(d + 4):
        assert counting.terms_in_one_run(d, size) == true[: size + 1]
    assert all(term <= bound for term, bound in zip(true, counting.bounds(d, n)))


@pytest.mark.parametrize("case", oracle.famous("cited"))
def test_the_series_of_bona(case):
    terms = Av(case["basis"]).terms(60)
    assert terms[: len(case["terms"])] == case["terms"]
    guessed = Av(case["basis"]).generating_function(search=0)
    assert guessed.status == "guessed" and list(map(list, guessed.equation)) == case["equation"]
    assert guessed.expand(60) == terms and guessed.cites[-1].startswith("Ulfarsson")


def test_a_linked_class_cites_both_theorems(run):
    found = run("count", "21453", "--at", 50, "--format", "json").json
    assert (found["method"], found["count"]) == ("stacks", AT_50)
    assert [cite.split()[0] for cite in found["cites"]] == ["Backelin,", "Ulfarsson"]


@pytest.mark.slow
def test_size_60_on_one_thread():
    with limits(threads=1):
        assert Av("12453").count(60) == AT_60


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("last", [0, 1, 40, 300])
def test_no_sum_of_products_is_rounded(d, last):
    products = sum(residues.middles(d, grade) for grade in range(last + 1))
    assert products * (residues.largest_modulus(d, last) // 2 + 2) ** 2 <= 2**52


def test_a_limit_leaves_the_shorter_runs():
    with pytest.raises(LimitError) as stop, limits(time=3):
        Av("12453").terms(150)
    assert stop.value.partial[:8] == [1, 1, 2, 6, 24, 119, 694, 4581]


def test_a_job_that_cannot_fit_is_not_started():
    with pytest.raises(LimitError, match="memory"):
        Av("12453").count(2000)


def test_it_carries_nothing_else():
    assert Av("12453").iter_terms(22, connected=True).method == "insertion"
    assert Av("12453").iter_terms(12).method == "insertion"
    with pytest.raises(NotApplicableError, match="no link leads"):
        Av("12435").terms(9, method="stacks")
