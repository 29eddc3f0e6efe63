"""Everything that a release offered, or stored, still works. See ``released/record.py``."""

import dataclasses
import io
import json
import pickle
import re
import shlex
import shutil
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from released import record

import permheap
from permheap import Av, limits, run_survey
from permheap.series.formula import Syntax

FOLDER = Path(record.__file__).parent
RELEASES = sorted(FOLDER.glob("[0-9]*"))
#: A later release's record of a command has all that an earlier one's has.
COMMANDS = {
    line: printed
    for release in RELEASES
    for line, printed in json.loads((release / "commands.json").read_text()).items()
}


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def release(request):
    return request.param


def value_of(text):
    return eval(
        text, {name: getattr(permheap, name) for name in permheap.__all__} | {"Syntax": Syntax}
    )


#: Where a release's record does not bind a later one. The changelog has each.
GONE = "permheap.core.families", "permheap.core.words"
MADE_BY_KEYWORDS = "permheap:GeneratingFunction"
REPLACED = "growth_estimate"
#: These were null for a guessed recurrence.
GAINED = ".growth_rate", ".growth_polynomial", ".asymptotic"


def assert_keeps(new, old, where):
    """Objects may gain keys; nothing else may change."""
    if isinstance(old, dict):
        for key in old.keys() - {REPLACED}:
            assert_keeps(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for i, pair in enumerate(zip(new, old)):
            assert_keeps(*pair, f"{where}[{i}]")
    elif old is None and where.endswith(GAINED):
        pass
    elif old == "brute-force" and where.endswith(".method"):
        assert new in (old, "insertion"), where
    elif not (where.endswith(".checkable") and new is True):  # a proof may gain a certificate
        assert (type(new), new) == (type(old), old), where


@pytest.mark.full_counting
@pytest.mark.parametrize("line", COMMANDS)
def test_the_json_of_a_command(line, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = run(*shlex.split(line), "--format", "json")
    printed = [ran.status, *map(json.loads, ran.out.splitlines())]
    if line.startswith("sample"):  # a seed is promised for one release only
        assert list(map(len, printed[1:])) == list(map(len, COMMANDS[line][1:]))
        assert all(w in Av(line.split(" -n ")[0].removeprefix("sample ")) for w in printed[1:])
    else:
        assert_keeps(printed, COMMANDS[line], "")


def test_public_names_take_the_arguments_that_they_took(release):
    for name, old in json.loads((release / "names.json").read_text()).items():
        module, path = name.split(":")
        if module in GONE or name == MADE_BY_KEYWORDS or path.endswith(REPLACED):
            continue
        new = record.parameters(reduce(getattr, path.split("."), import_module(module)))
        if old is None:
            continue
        by_name = {row[0]: row for row in new}
        for place, (parameter, kind, default) in enumerate(old):
            assert by_name[parameter][1] == kind, (name, parameter)
            if default is not None and default != by_name[parameter][2]:  # it may gain fields
                assert value_of(default) == value_of(by_name[parameter][2]), (name, parameter)
            assert kind != "POSITIONAL_OR_KEYWORD" or new[place][0] == parameter, name
        added = set(by_name) - {row[0] for row in old}
        for _, kind, default in map(by_name.get, added):
            assert default is not None or kind == "VAR_KEYWORD", name


@pytest.mark.full_counting
def test_pickled_values_load(release):
    for line, old in permheap.load(release / "values.pickle").items():
        new = value_of(line)
        assert type(old) is type(new), line
        if isinstance(old, Exception):
            assert (old.args, vars(old)) == (new.args, vars(new))
        elif isinstance(old, permheap.GeneratingFunction):
            assert (old.status, old.series, old.terms) == (new.status, new.series, new.terms), line
            texts = (
                re.sub(
                    r"these \d+ terms|\d+ spare|rests on .*\n", "", permheap.format_series(gf)
                ).split()
                for gf in (old, new)
            )
            assert next(texts) == next(texts), line  # a guess may try more terms, and a proof cite
            rules = ([step.rule for step in gf.derivation if step.rule] for gf in (old, new))
            assert next(rules) == next(rules), line
            assert permheap.format_series(old.by_rank(), "latex", explain=True)
            assert dataclasses.replace(old, stopped=True).status == old.status
        elif isinstance(old, permheap.Proof):  # its sentences may be worded anew
            assert all(step.text for step in old.steps)
            found = ((p.method, [(s.rule, s.results) for s in p.steps]) for p in (old, new))
            assert next(found) == next(found), line
        elif isinstance(old, permheap.Claim):
            assert (old.verdict, old.first_difference) == (new.verdict, new.first_difference)
        elif line.startswith("run_survey"):
            assert permheap.format_survey(old, "csv") == permheap.format_survey(new, "csv")
        else:
            assert old == new, line
        assert type(pickle.loads(pickle.dumps(old))) is type(old)
        assert names_in(old) | names_in(new) <= set(permheap.__all__), line


def names_in(value):
    """Return what a pickle names in the package, with the module unless that is the top."""
    found = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("permheap"):
                found.add(f"{module}.{name}".removeprefix("permheap."))
            return super().find_class(module, name)

    Spy(io.BytesIO(pickle.dumps(value))).load()
    return found


@pytest.mark.parametrize(
    "line",
    [
        'Av("321").where(mesh="21:(1,1)", barred="3\'12").generating_function(n=5)',
        'Av("132").generating_function(by=Perm.inversions, n=4)',
        'Av("132").generating_function(method="templates", search=0, n=8).specification',
        "Av().generating_function().differential_equation",
        'guess("1 1/2 1/4 1/8 1/16 1/32 1/64", spare=3)',
        'CoxeterClass("fc", "B").where(Element.is_fully_commutative)',
        'draw(Element("s0 s1", "B"))',
        'Element("s0 s1", "B").heap',
        'Element("s0 s1", "B").heap_occurrence("s0")',
        'decomposition("2413")',
        'diamond_pieces("3412")',
        'list(word_moves("s1 s2 s1", "s2 s1 s2"))',
        "piece_sets([], 2)",
        'describe("4321")',
        'draw("46718235", diamonds=True, plot=True)',
    ],
)
def test_a_new_pickle_names_only_public_classes(line):
    assert {name.partition(".")[0] for name in names_in(value_of(line))} <= set(permheap.__all__)


def test_every_public_class_has_its_public_name():
    classes = [value for value in map(value_of, permheap.__all__) if isinstance(value, type)]
    assert len(classes) > 60 and {value.__module__ for value in classes} == {"permheap"}


def test_a_stored_proof_still_gives_its_certificate():
    values = permheap.load(FOLDER / "1.1" / "values.pickle")
    proved = [value for value in values.values() if getattr(value, "proof", None)]
    assert len(proved) > 5
    for gf in proved:
        assert not gf.proof.checkable or permheap.verify(gf).valid
    assert permheap.verify(values['Av("321 2143").generating_function().proof']).valid


def test_a_stored_series_by_a_function_of_the_user_loads():
    """This is how 1.1 wrote the function of ``by=len``."""
    stored = b"cfunctools\npartial\n(cpermheap.classes.counting\n_measured\ncbuiltins\nlen\ntR."
    assert permheap.load(io.BytesIO(stored))((2, 1, 3)) == 3


def test_what_is_no_pickle(tmp_path):
    (tmp_path / "cut").write_bytes((FOLDER / "1.1" / "values.pickle").read_bytes()[:5000])
    for name, cause in ("cut", "not a whole pickle"), ("missing", "cannot read"):
        with pytest.raises(permheap.InputError, match=cause):
            permheap.load(tmp_path / name)


def test_a_checkpoint_resumes(release, tmp_path):
    path, sizes = shutil.copy(release / "1324.checkpoint", tmp_path), []
    with limits(progress=sizes.append):
        assert list(Av("1324").iter_terms(15, checkpoint=path))[-1] == 8604450011
    assert "counting size 14" in sizes and not any("size 13" in line for line in sizes)


def test_a_store_opens(release, tmp_path):
    survey = run_survey(8, sizes="3", store=shutil.copy(release / "survey.db", tmp_path))
    assert survey.reused == 2 and survey.groups[0].terms[-1] == 1430


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/*.certificate")), ids=lambda path: path.stem)
def test_a_certificate_verifies(path, run):
    assert run("verify", path, "--format", "json").json["valid"]


def test_a_stored_guess_is_upgraded_to_a_proof(tmp_path):
    store = shutil.copy(FOLDER / "1.0" / "survey.db", tmp_path)
    assert b"guessed" in Path(store).read_bytes()
    (group,) = run_survey(8, sizes="3", gf=True, store=store).groups
    assert (len(group.classes), group.status) == (2, "proved")
