"""The four statements of format 2, and proofs as values."""

import json
import pickle
import re
from itertools import product
from pathlib import Path

import pytest
from forgeries import BOOLEAN, bounded, linked, specified, swapping, walking, with_marks
from forging import plain, real, stating

import permheap
from permheap import Av, CoxeterClass
from permheap.planning import planner
from permheap.verify import report
from permheap.verify.certificate import check
from permheap.verify.routes.automaton.marks import STATISTICS
from permheap.verify.shared.conditions import WILF

FILTER_LISTS = [], ["involutions"], ["connected"], ["involutions", "connected"]
PAGE = (Path(__file__).parents[2] / "docs" / "certificate-format.md").read_text("utf-8")
EXAMPLES = [json.loads(text) for text in re.findall(r"```json\n(.*?)```", PAGE, re.S)]


def test_the_worked_examples_are_valid_and_show_everything():
    for example in EXAMPLES:
        assert (verdict := check(example)), (example, verdict.reason, verdict.step)
    assert {e["statement"] for e in EXAMPLES} == {"series", "specification", "equality", "bound"}
    routes = "factorial monotone atoms automaton insertion spine templates bars simples coxeter"
    assert {e["proof"].get("route") for e in EXAMPLES} >= set(routes.split())


@pytest.mark.parametrize("by", [None, *STATISTICS])
def test_a_series_by_a_statistic_and_with_filters(by):
    subset = Av("mc", heaps="hexagon").where(involutions=by != "descents", connected=True)
    verdict = permheap.verify(subset.generating_function(by=by))
    assert verdict and list(verdict.terms) == subset.terms(9, method="brute-force")
    assert (verdict.by, verdict.filters) == (by, subset.refinement().filter_names)
    if by:
        assert list(map(list, verdict.rows)) == subset.rows(9, by, method="brute-force")
        assert f"q marks {by}" in "".join(report.lines(verdict))


def test_a_far_coefficient_in_either_variable_is_checked():
    for far in [[]] * 200 + [[1]], [[0] * 200 + [1]]:
        forged = with_marks("boolean", by="inversions")
        forged["series"]["numerator"] += far
        assert not check(forged)


def test_an_equation_in_two_variables():
    """(D F - N) (F - 2) = 0 has the series as its root that starts with 1."""
    found = with_marks("21", by="fixed-points")
    assert found["series"] == {"numerator": [[1]], "denominator": [[1], [0, -1]]}
    equation = [[[2]], [[-3], [0, 2]], [[1], [0, -1]]]
    for rows, is_valid in ([[1]], True), ([[2]], False), ([], False):
        assert check(found | {"series": {"equation": equation, "terms": rows}}).valid == is_valid


@pytest.mark.parametrize(
    ("by", "stated", "name", "reason"),
    [
        ("descents", "ascents", "reverse", "for every n"),
        ("descents", "descents", "reverse", "does not count"),
        ("descents", "descents", "inverse-reverse", "does not carry"),
        ("inversions", "inversions", "reverse", "does not carry"),
    ],
)
def test_a_mirror_exchanges_descents_and_ascents_and_carries_nothing_else(by, stated, name, reason):
    forged = with_marks("boolean", by=by) | {"by": stated}
    forged["class"]["basis"] = [[1, 2, 3], [2, 1, 4, 3]]
    forged["proof"]["links"].insert(0, {"link": "symmetry", "name": name})
    assert reason in check(forged).reason


@pytest.mark.parametrize(
    ("text", "asked"),
    [
        ("321", {"by": "descents"}),
        ("123", {"by": "descents"}),
        ("fb", {"involutions": True}),
        ("mc", {"by": "clusters", "connected": True}),
        ("Av(mc; heaps: 4231)", {"by": "fixed-points", "involutions": True}),
    ],
    ids=str,
)
def test_paths_of_any_height_have_certificates_with_marks(text, asked):
    gf = Av(text).generating_function(method="automaton", **asked)
    found = plain(gf.proof.certificate())
    assert gf.proof.checkable and found["proof"]["square"] is None
    verdict = check(found)
    assert list(verdict.rows or verdict.terms) == list(gf.terms[:10])
    if "equation" in found["series"]:
        first = found["series"]["equation"][0]
        first += [[] if "by" in asked else 0] * 40 + [[1] if "by" in asked else 1]
        assert not check(found)


def test_the_inversions_of_paths_of_any_height_are_refused():
    assert "need a square" in check(with_marks("321", by="descents") | {"by": "inversions"}).reason


@pytest.mark.parametrize("text", ["231", "separable", "4321 3142", "smooth"])
def test_the_members_of_full_support_have_a_certificate(text):
    gf = Av(text).generating_function(connected=True)
    verdict = check(plain(gf.proof.certificate()))
    assert gf.proof.checkable and verdict.filters == ("connected",)
    assert list(verdict.terms[:8]) == Av(text).terms(7, connected=True, method="brute-force")


@pytest.mark.parametrize("text", ["132", "123", "smooth", "1342 1423", "1234 1342 1423"])
def test_a_solved_specification_is_one_too(text):
    verdict = check(specified(text))
    assert verdict.statement == "specification" and list(verdict.terms) == Av(text).terms(9)


@pytest.mark.slow
@pytest.mark.parametrize("text", ["4231 4123", "4123 4312"])
def test_a_specification_with_no_closed_form(text, run, tmp_path):
    ran = run("gf", text, "--certificate", tmp_path / "c.json", "--format", "json", "-n", 9)
    assert ran.json["status"] != "proved" and "of the specification" in ran.err
    found = run("verify", tmp_path / "c.json", "--format", "json").json
    assert (found["valid"], found["statement"]) == (True, "specification")
    assert found["terms"] == Av(text).terms(9, method="insertion")
    forged = json.loads((tmp_path / "c.json").read_text())
    forged["specification"][-1][1][0][0] += 1
    assert not check(forged)


def test_an_equality():
    verdict = check(linked("1342", "2431", {"link": "symmetry", "name": "reverse"}))
    assert verdict and (verdict.statement, verdict.terms) == ("equality", None)
    first, second = real("132"), real("321")
    keys = {"class": first["class"], "other": second["class"], "series": first["series"]}
    halves = {"first": first["proof"], "second": second["proof"]}
    assert check(stating("equality", **keys, proof=halves)).cites
    keys["other"], halves["second"] = real("mc")["class"], real("mc")["proof"]
    assert check(stating("equality", **keys, proof=halves)).step.startswith("the second class")
    assert not check(linked("123", "123 132", {"link": "subclass", "basis": [[1, 3, 2]]}))


@pytest.mark.parametrize("suffix", [[1], [1, 2], [2, 1], [2, 3, 1]])
@pytest.mark.parametrize("theorem", WILF)
def test_no_theorem_links_132_to_231(theorem, suffix):
    first, second = ([*p, *(v + 3 for v in suffix)] for p in ([1, 3, 2], [2, 3, 1]))
    assert not check(linked(first, second, swapping(theorem, "132", "231", suffix)))


def test_a_wilf_link_carries_no_other_filter_and_no_statistic():
    for theorem, filters in product(["exchange", "exchange in involutions"], FILTER_LISTS):
        stated = linked("2143", "1243", swapping(theorem, "21", "12", [2, 1])) | {
            "filters": filters
        }
        assert check(stated).valid == (filters == ["involutions"] * theorem.endswith("involutions"))
    for name in "reverse", "inverse-complement":
        (image,) = Av("1234").symmetries()[name].basis
        stated = linked("1234", image, {"link": "symmetry", "name": name})
        assert check(stated) and not check(stated | {"filters": ["involutions"]})
    assert not check(linked("231", "231 312", {"link": "inverses"}))
    assert "does not carry" in check(real("2143") | {"by": "descents"}).reason


def test_walks_give_only_a_lower_bound():
    found = walking("21", 1, ["right"])
    assert check(found) and not check(found | {"bound": {"side": "upper", "rate": [1, 1]}})


def test_bounds_on_either_side_of_the_true_rate():
    assert check(bounded(BOOLEAN, "lower", [13, 5], [3, 5])).formula.endswith(">= 13/5")
    assert check(bounded(BOOLEAN, "upper", [8, 3], [3, 5])).terms is None
    for side, is_valid in ("lower", True), ("upper", False):
        found = bounded(BOOLEAN, side, [13, 5] if side == "lower" else [8, 3], [3, 5])
        found["class"]["basis"] = []
        found["proof"]["links"].insert(0, {"link": "subclass", "basis": [[3, 2, 1]]})
        assert check(found).valid == is_valid


PROVED = [
    *(
        Av(text)
        for text in ("Av()", "mc hexagon", "123", "123 3421", "321 2143", "smooth", "12 21")
    ),
    Av("boolean").where(connected=True),
    CoxeterClass("deodhar", "D"),
]


@pytest.mark.parametrize("cls", PROVED, ids=str)
def test_a_proof_holds_its_evidence(cls, monkeypatch):
    gf = cls.generating_function()
    monkeypatch.setattr(planner, "other_route", None)
    copy = pickle.loads(pickle.dumps(gf.proof))
    assert copy == gf.proof and hash(copy) == hash(gf.proof) and copy.checkable
    assert copy.certificate() == gf.proof.certificate()
    verdict = check(copy.certificate())
    assert verdict and {text.partition(":")[0] for text in verdict.cites} == set(
        copy.certificate()["cites"]
    )
    assert gf.method == "theorems" or set(verdict.cites) <= set(gf.cites)


def test_a_proof_that_is_far_shorter_than_its_evidence_finds_that_when_asked():
    square = permheap.from_path("(" * 15 + ")" * 15)
    proof = Av("fc", heaps=[square]).generating_function().proof
    assert proof.checkable and proof.certifier.evidence is None
    assert proof.certificate()["proof"]["route"] == "automaton"


def test_a_fault_in_the_types_names_its_place():
    forged = real("123 132", "insertion")
    forged["proof"]["residuals"][1][1][0] = [0, "1"]
    where = "the route 'insertion', the key 'residuals', item 1, its intervals, item 0, its stop"
    assert check(forged).step == where
