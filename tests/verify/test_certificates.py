"""Certificates: real ones verify, and changed ones are refused unless they are still true."""

import ast
import copy
import json
import pickle
import random
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import oracle
import pytest
from tiers import slow

import permheap.verify
from permheap import AlgebraicSeries, Av, NotApplicableError, RationalSeries
from permheap.verify.certificate import check, check_file
from permheap.verify.shared.faults import NoCertificate

FOLDER = Path(permheap.verify.__file__).parent
STORED = sorted((Path(__file__).parents[1] / "data" / "certificates").glob("*.json"))

#: A class, the method that is asked for, and the route and links of its certificate.
ROUTES = [
    ("Av()", "auto", "factorial", []),
    ("mc hexagon", "auto", "automaton", ["to heaps"]),
    ("123", "auto", "automaton", ["symmetry"]),
    ("Av(fb; heaps: 23514)", "auto", "automaton", []),
    ("Av(mc; heaps: 4231)", "auto", "automaton", []),
    ("Av(heaps: 321, 3412)", "auto", "automaton", ["implied"]),
    ("Av(321; heaps: 3412)", "insertion", "insertion", ["to basis"]),
    ("123 3421", "insertion", "insertion", []),
    ("321 2143", "auto", "spine", []),
    ("mc 2143", "spine", "spine", []),
    ("smooth", "auto", "templates", []),
    ("123", "templates", "templates", []),
    ("1342 1423", "auto", "bars", []),
    ("1234 1342", "auto", "bars", []),
    ("1234 1342 1423", "auto", "bars", []),
    ("separable 1234", "simples", "simples", []),
    ("1324 2143 4231", "simples", "simples", []),
]


@cache
def certificate(text, method):
    return json.loads(json.dumps(Av(text).generating_function(method=method).proof.certificate()))


@pytest.mark.parametrize(("text", "method", "route", "links"), ROUTES)
def test_every_route(text, method, route, links):
    found = certificate(text, method)
    assert check(found).valid and found["proof"]["route"] == route
    assert [link["link"] for link in found["proof"]["links"]][: len(links)] == links


def random_classes(rng):
    def members(family, sizes):
        return [rng.choice(oracle.members(oracle.BASES[family], size)) for size in sizes]

    for family in ("fc", "fb", "mc"):
        yield Av(family, heaps=members(family, [4, 5])), "automaton"
        yield Av(family, heaps=members(family, [5])), "auto"
        image = rng.choice(
            list(Av(family, members("fc", [5]), members(family, [5])).symmetries().values())
        )
        yield image, "spine"
    yield Av([oracle.random_perm(rng, size) for size in (3, 5)]), "auto"
    yield Av([oracle.random_perm(rng, size) for size in (3, 4, 4)]), "templates"
    yield Av("132", [oracle.random_perm(rng, 5)]), "simples"


@pytest.mark.parametrize("seed", range(4))
def test_random_classes_have_certificates_that_verify(seed, tmp_path):
    for cls, method in random_classes(random.Random(seed)):
        cls.generating_function(method=method).proof.save(tmp_path / "c.json")
        verdict = check_file(tmp_path / "c.json")
        assert verdict.valid, (cls, verdict.reason)
        assert Av(verdict.named["basis"], heaps=verdict.named["heaps"]) == cls


def places(value, path=()):
    """Yield the path to every part of a JSON value."""
    for key in (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    ):
        yield (*path, key)
        yield from places(value[key], (*path, key))


def mutated(found, path, rng):
    changed = holder = copy.deepcopy(found)
    for key in path[:-1]:
        holder = holder[key]
    value = holder[path[-1]]
    if isinstance(value, int):
        holder[path[-1]] = rng.choice([value + 1, value - 1, value + 1, value ^ 2, None])
    elif isinstance(value, list) and len(value) > 1 and rng.random() < 0.6:
        i = rng.randrange(len(value) - 1)
        value[i : i + 2] = value[i + 1], value[i]
    elif value is None or isinstance(value, str):
        holder[path[-1]] = rng.choice(
            ["fc", "fb", "mc", "reverse", "inverse", "spine"] if value else [0, 1]
        )
    else:
        del holder[path[-1]]
    return changed


def is_true(found):
    series, named = found["series"], found["class"]
    if "numerator" in series:
        stated = RationalSeries(series["numerator"], series["denominator"])
    else:
        stated = AlgebraicSeries(tuple(map(tuple, series["equation"])), tuple(series["terms"]))
    return stated.terms(30) == Av(named["basis"], heaps=named["heaps"]).terms(30)


@pytest.mark.parametrize(("text", "method"), [row[:2] for row in ROUTES[1:]])
@pytest.mark.slow
def test_a_changed_certificate_is_refused_or_still_true(text, method):
    found, rng, refused = certificate(text, method), random.Random(text), 0
    by_part = {}
    for path in places(found):
        by_part.setdefault(path[:2], []).append(path)
    paths = [rng.choice(some) for some in by_part.values() for _ in range(7)]
    for path in paths:
        changed = mutated(found, path, rng)
        try:
            valid = check(changed).valid
        except NoCertificate:
            valid = False
        refused += not valid
        if valid and (changed["class"], changed["series"]) != (found["class"], found["series"]):
            assert is_true(changed), path
    assert refused > 0.75 * len(paths)


@pytest.mark.parametrize(("text", "method"), [row[:2] for row in ROUTES[1:]])
def test_a_far_coefficient_is_checked(text, method):
    changed = copy.deepcopy(certificate(text, method))
    series = changed["series"]
    polynomial = series["numerator"] if "numerator" in series else series["equation"][0]
    polynomial += [0] * (300 - len(polynomial)) + [1]
    assert not check(changed).valid


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_certificates_of_format_1_stay_valid(path):
    assert check_file(path).valid


def test_the_commands(run, tmp_path):
    path = tmp_path / "c.json"
    answer = run("gf", "smooth", "--by-rank", "--certificate", path, "--format", "json").json
    found = json.loads(path.read_text())
    assert found["class"] == answer["class"] and found["series"]["terms"][:5] == [1, 1, 2, 6, 22]
    ran = run("verify", path, "--format", "json")
    assert (ran.status, ran.json["valid"], ran.json["class"]) == (0, True, answer["class"])
    found["series"]["terms"][4] += 1
    path.write_text(json.dumps(found, indent=2), "utf-16")
    ran = run("verify", path, "--format", "json")
    assert (ran.status, ran.json["valid"]) == (1, False)
    for arguments in ["1324", "-n", 8], ["1324", "-n", 8, "--involutions"]:
        ran = run(
            "gf", *arguments, "--method", "insertion", "--certificate", tmp_path / "none.json"
        )
        assert ran.status == 2 and ran.err.count("\n") == 1
    assert [file.name for file in tmp_path.iterdir()] == ["c.json"]


def test_what_is_no_certificate(run, tmp_path):
    (tmp_path / "c.json").write_text("[1, 2]")
    run("verify", tmp_path / "c.json").refused("no certificate")
    run("verify", tmp_path / "missing.json").refused("cannot read")


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_the_class_and_the_terms_that_were_checked_are_printed(path, run):
    title, *rows = run("verify", "-", stdin=path.read_bytes()).out.splitlines()
    found = run("verify", path, "--format", "json").json
    typed = shlex.split(title) if "--type" in title else [title]
    counted = run("count", *typed, "-n", found["offset"] + 9, "--format", "json").json
    assert (counted["class"], counted["terms"]) == (found["class"], found["terms"])
    assert f"terms        {', '.join(map(str, found['terms']))}" in rows
    assert found["trusts"] and all(f"trusts       {text}" in rows for text in found["trusts"])


def test_a_theorem_that_a_proof_assumes_is_named(run, tmp_path):
    run("gf", "deodhar", "--type", "D", "--certificate", tmp_path / "c.json")
    assert "Theorem 5.12" in run("verify", tmp_path / "c.json").out
    assert "Theorem 5.12" in run("verify", tmp_path / "c.json", "--format", "json").json["cites"][1]


def test_a_refusal_names_its_step():
    forged = copy.deepcopy(certificate("123 3421", "insertion"))
    row = forged["proof"]["moves"][3]
    row[row.index(max(filter(None, row)))] = None
    assert check(forged).step == "the route 'insertion', state 3"


def test_a_fault_of_the_checker_is_not_blamed_on_the_file(monkeypatch):
    monkeypatch.setattr("permheap.verify.walks._merged", None)
    with pytest.raises(TypeError):
        check(certificate("mc hexagon", "auto"))


JUNK = [None, True, -1, 0, 7, "", "fc", [], [[]], [0], [None], {}, {"parts": 1}]


@pytest.mark.parametrize(("text", "method"), [row[:2] for row in ROUTES])
@pytest.mark.parametrize("trials", [40, slow(600)])
def test_a_part_of_any_shape_gets_a_verdict(text, method, trials):
    found, rng = certificate(text, method), random.Random(text)
    by_depth = {}
    for path in places(found):
        by_depth.setdefault((*path[:2], len(path)), []).append(path)
    for _ in range(trials):
        path = rng.choice(rng.choice(list(by_depth.values())))
        changed = copy.deepcopy(found)
        reduce(getitem, path[:-1], changed)[path[-1]] = rng.choice(JUNK)
        with suppress(NoCertificate):
            verdict = check(changed)
            assert not verdict.valid or list(verdict.terms) == Av(text).terms(9), path


def test_a_route_without_a_certificate_says_so_and_looks_for_another(run, tmp_path):
    assert "this proof has none" in run("gf", "mc", "2431").out
    gf = Av("mc 2431").generating_function()
    assert (gf.method, gf.proof.checkable) == ("spine", False)
    gf.proof.save(tmp_path / "c.json")
    assert check_file(tmp_path / "c.json").valid
    with pytest.raises(NotApplicableError, match="does not read this kind"):
        Av("132").moment_series("descents").sums.proof.save(tmp_path / "c.json")


def test_a_pickled_proof_can_be_saved(tmp_path):
    pickle.loads(pickle.dumps(Av("132").generating_function())).proof.save(tmp_path / "c.json")
    assert check_file(tmp_path / "c.json").valid


def test_the_checker_stands_alone(tmp_path, run):
    for source in FOLDER.rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text("utf-8"))):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and not node.level else []
            assert {name.split(".")[0] for name in names} <= {*sys.stdlib_module_names, "flint"}
    shutil.copytree(FOLDER, tmp_path / "verify")
    done = subprocess.run(
        [sys.executable, "-m", "verify", STORED[0]], cwd=tmp_path, capture_output=True
    )
    assert (done.returncode, done.stdout.decode()) == (0, run("verify", STORED[0]).out)
