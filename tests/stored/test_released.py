"""Everything that a release offered, or stored, still works. See ``released/record.py``."""

import dataclasses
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
    return eval(text, {name: getattr(permheap, name) for name in permheap.__all__})


def assert_keeps(new, old, where):
    """Objects may gain keys; nothing else may change."""
    if isinstance(old, dict):
        for key in old:
            assert_keeps(new[key], old[key], f"{where}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), where
        for i, pair in enumerate(zip(new, old)):
            assert_keeps(*pair, f"{where}[{i}]")
    else:
        assert (type(new), new) == (type(old), old), where


@pytest.mark.full_counting
@pytest.mark.parametrize("line", COMMANDS)
def test_the_json_of_a_command(line, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = run(*shlex.split(line), "--format", "json")
    assert_keeps([ran.status, *map(json.loads, ran.out.splitlines())], COMMANDS[line], "")


def test_public_names_take_the_arguments_that_they_took(release):
    for name, old in json.loads((release / "names.json").read_text()).items():
        module, path = name.split(":")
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
        assert all(by_name[parameter][2] is not None for parameter in added), name


@pytest.mark.full_counting
def test_pickled_values_load(release):
    for line, old in pickle.loads((release / "values.pickle").read_bytes()).items():
        new = value_of(line)
        assert type(old) is type(new), line
        if isinstance(old, Exception):
            assert (old.args, vars(old)) == (new.args, vars(new))
        elif isinstance(old, permheap.GeneratingFunction):
            assert (old.status, old.series, old.terms) == (new.status, new.series, new.terms), line
            texts = (
                re.sub(r"these \d+ terms", "", permheap.format_series(gf)) for gf in (old, new)
            )
            assert len(set(texts)) == 1, line  # a guess may try more terms than it shows
            assert dataclasses.replace(old, stopped=True).status == old.status
        elif isinstance(old, permheap.Claim):
            assert (old.verdict, old.first_difference) == (new.verdict, new.first_difference)
        elif line.startswith("run_survey"):
            assert permheap.format_survey(old, "csv") == permheap.format_survey(new, "csv")
        else:
            assert old == new, line
        assert type(pickle.loads(pickle.dumps(old))) is type(old)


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
