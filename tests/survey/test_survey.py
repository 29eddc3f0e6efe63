import csv
import json
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import oracle
import psutil
import pytest
from tiers import slow

from permheap import Av, InputError, format_survey, run_survey
from permheap.perms.refinement import frozen
from permheap.survey import linking, tasks

COMMAND = [sys.executable, "-m", "permheap", "survey"]


def stored(path):
    try:
        with closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
            return db.execute("SELECT count(*) FROM results").fetchone()[0]
    except sqlite3.OperationalError:
        return 0


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize(
    ("sizes", "n", "symmetry_classes", "wilf_classes"),
    [
        ("4,4", 9, 56, 38),
        slow("4,4,4", 9, 317, 242),
        slow("4,4,4,4", 10, 1524, 1100),
        ("5", 9, 23, 16),
        ("3,4", 9, 18, 9),
    ],
)
@pytest.mark.slow
def test_published_classifications(sizes, n, symmetry_classes, wilf_classes):
    survey = run_survey(n, sizes=sizes)
    assert (survey.symmetry_classes, len(survey.groups)) == (symmetry_classes, wilf_classes)
    are_linked = sizes == "5"
    assert all((g.status == "proved") == (len(g.classes) == 1 or are_linked) for g in survey.groups)
    assert all(len(g.classes) == 1 or g.cites for g in survey.groups if g.status == "proved")
    assert [g.terms[-1] for g in survey.groups] == sorted(g.terms[-1] for g in survey.groups)


@pytest.mark.parametrize(
    ("heaps", "ambient"), [(True, "mc"), (False, "mc"), (False, "1342"), (True, "132")]
)
def test_only_symmetries_that_keep_the_question_are_used(heaps, ambient):
    basis = Av(ambient).basis
    with ThreadPoolExecutor(2) as pool:
        survey = run_survey(7, sizes=[4], heaps=heaps, within=ambient, executor=pool)
    patterns = oracle.perms(4) if heaps and ambient == "132" else oracle.members(basis, 4)
    expected = {
        tuple(oracle.counts(basis, 7, [p]) if heaps else oracle.counts([*basis, p], 7))
        for p in patterns
    }
    assert {group.terms for group in survey.groups} == expected


def test_series_split_and_prove_groups():
    classes = [
        "mc --heap 3412",
        "3412 3421 4312 4321",
        "321 3412",
        "132 1234",
        "132",
        "123",
        "fb --heap 456123",
        "fb",
    ]
    survey = run_survey(5, classes=classes, gf=True)
    found = {next(map(str, g.classes)): (len(g.classes), g.status) for g in survey.groups}
    assert found["Av(3421, 4312, 4321; heaps: 3412)"] == found["Av(321, 3412)"] == (2, "proved")
    assert found["Av(132)"] == (2, "proved") and len(found) == 5


def test_every_format(run):
    lines = b"Classes\n321\n123\n132, 4321\n231\n"
    arguments = "survey", "--file", "-", "-n", 6, "--format"
    answer = run(*arguments, "json", stdin=lines).json
    assert answer["symmetry_classes"] == 3
    assert [(g["bases"], g["status"]) for g in answer["groups"]] == [
        ([[[1, 3, 2], [4, 3, 2, 1]]], "proved"),
        ([[[3, 2, 1]], [[2, 3, 1]]], "proved"),
    ]
    rows = list(csv.reader(run(*arguments, "csv", stdin=lines).out.splitlines()))
    assert [(Av(row[1]), row[-1]) for row in rows[1:]] == [
        (Av("132 4321"), "66"),
        (Av("321"), "132"),
        (Av("231"), "132"),
    ]
    assert "equal to size 6 only" in run(*arguments, "text", stdin=b"1234\n1324\n").out
    run("survey", "--sizes", "4,x", "-n", 5).refused("pattern sizes")
    run("survey", "--sizes", "6,6,6,6", "-n", 5).refused("number of bases")


def test_a_store_is_reused_and_deepened(tmp_path):
    path, classes = tmp_path / "it's.db", ["fc", "boolean", "1324"]
    first = run_survey(8, classes=classes[:2], gf=True, store=path)
    assert (first.reused, run_survey(8, classes=classes[:2], gf=True, store=path).groups) == (
        0,
        first.groups,
    )
    assert run_survey(9, classes=classes, store=path).reused == 2
    assert run_survey(7, classes=classes, store=path).reused == 3
    deep = run_survey(60, classes=classes[:2], store=path)
    assert deep.reused == 2 and deep.groups[1].terms == tuple(Av("fc").terms(60))


def test_a_format_1_store_opens(tmp_path):
    path = shutil.copy(Path(__file__).parents[1] / "data" / "store-format-1.db", tmp_path)
    survey = run_survey(8, sizes="3,3", gf=True, store=path)
    old, new = (  # it holds rates as decimals only, and nothing that a series rests on
        re.sub(r"\.0{20}| +rests on .*\n", "", format_survey(found))
        for found in (survey, run_survey(8, sizes="3,3", gf=True))
    )
    assert survey.reused == 5 and old == new


@pytest.mark.slow
def test_a_class_at_its_limit_is_recorded(tmp_path, run):
    arguments = "survey", "--file", "-", "-n", 50, "--store", tmp_path / "s.db", "--format", "json"
    ran = run(*arguments, "--time", 2, stdin=b"1324\nmc\n")
    (failure,) = ran.json["failures"]
    assert (
        ran.status == 3 and failure["state"] == "limit" and failure["terms"][:5] == [1, 1, 2, 6, 23]
    )
    again = run(*arguments, "--time", 2, stdin=b"1324\nmc\n")
    assert again.json == ran.json and "2 of 2 came from the store" in again.err
    assert "1 of 2" in run(*arguments, "--time", 2.1, stdin=b"1324\nmc\n").err


def test_a_class_that_kills_its_worker(monkeypatch):
    def fatal(task):
        return os._exit(9) if task.subject.basis == ((1, 3, 2, 4),) else tasks.perform(task)

    monkeypatch.setattr("permheap.survey.run.perform", fatal)  # it is sent by value
    survey = run_survey(7, sizes="4", workers=2)
    assert [(str(f.subject), f.state) for f in survey.failures] == [("Av(1324)", "crashed")]
    assert sum(len(group.classes) for group in survey.groups) == 6


def test_wrong_stores_are_refused_and_untouched(tmp_path):
    path = tmp_path / "s.db"
    run_survey(6, sizes="4,4", store=path)
    good = path.read_bytes()
    with closing(sqlite3.connect(tmp_path / "other.db")) as db:
        db.execute("CREATE TABLE results (x)")
    for data, cause in [
        (b"my thesis", "not a permheap store"),
        ((tmp_path / "other.db").read_bytes(), "not a permheap store"),
        (good[:60] + (2).to_bytes(4, "big") + good[64:], "newer"),
        (good[: len(good) // 2], "damaged"),
        (good[:4096] + b"\xff" * 4096 + good[8192:], "damaged"),
        (good.replace(b'"0x16"', b'"0x17"', 1), "damaged"),
    ]:
        path.write_bytes(data)
        with pytest.raises(InputError, match=cause):
            run_survey(7, sizes="4,4", store=path)
        assert path.read_bytes() == data
    with pytest.raises(InputError, match="cannot use"):
        run_survey(7, sizes="4,4", store=tmp_path)


@pytest.mark.slow
def test_kills_and_rival_runs_change_no_result(tmp_path):
    path = tmp_path / "s.db"
    command = [*COMMAND, "--sizes", "4,4,4", "-n", "9", "--store", path, "--format", "json"]

    def started(rows):
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        wait_for(lambda: stored(path) >= rows)
        return process, psutil.Process(process.pid).children()

    process, children = started(10)
    process.kill()
    process.communicate()  # returns only once the orphaned workers have closed the pipes
    process, children = started(stored(path) + 10)
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate()[0])["missing"] > 0 and process.returncode == 130
    before = stored(path)
    process, children = started(before + 5)
    children[-1].kill()
    rival = subprocess.run(command, capture_output=True, check=True)
    out, err = process.communicate()
    assert out == rival.stdout and f"{before} of 317 came from the store".encode() in err
    assert len(json.loads(out)["groups"]) == 242 and stored(path) == 317


@pytest.mark.full_counting
def test_a_survey_by_a_statistic(run, tmp_path):
    job = [
        "survey",
        "--sizes",
        "3",
        "--by",
        "descents",
        "--gf",
        "--workers",
        "1",
        "--format",
        "json",
        "--store",
    ]
    first = run(*job, tmp_path / "s", "-n", 6).json
    assert (first["by"], first["symmetry_classes"]) == ("descents", 4)
    assert [group["rows"][4] for group in first["groups"]] == [
        [0, 2, 11, 1],
        [1, 6, 6, 1],
        [1, 11, 2],
    ]
    assert [group["status"] for group in first["groups"]] == ["proved"] * 3
    again = run(*job, tmp_path / "s", "-n", 6)
    assert again.json == first and "4 of 4" in again.err
    plain = run("survey", "--sizes", 3, "-n", 6, "--workers", 1, "--store", tmp_path / "s")
    assert "1 group" in plain.out and not plain.err


def test_the_involutions_that_avoid_a_pattern_of_size_4():
    """Bona, Homberger, Pantone and Vatter (2016) have these eight."""
    survey = run_survey(9, sizes=[4], where={"involutions": True}, workers=1)
    assert [group.terms[9] for group in survey.groups] == [
        820,
        835,
        858,
        992,
        1040,
        1124,
        1218,
        1234,
    ]
    assert "Bousquet-Melou" in " ".join(survey.groups[1].cites)


@pytest.mark.parametrize(
    ("by", "where"),
    [
        ("peaks", {}),
        ("right-to-left-maxima", {"involutions": True}),
        ("excedances", {"involutions": True}),
        (["132s", "cycles"], {"connected": True}),
        (None, {"alternating": True}),
        (None, {"derangements": True}),
        (None, {"vincular": ["2-41-3", "3-14-2"]}),
        (None, {"barred": "1'2'43"}),
        (None, {"mesh": "21:(0,0)", "exactly": "1:123"}),
    ],
    ids=str,
)
def test_a_survey_loses_no_class_to_a_symmetry(by, where):
    def counts(pattern):
        cls = Av([pattern]).where(**where)
        return frozen(cls.rows(6, by) if by else cls.terms(6))

    with ThreadPoolExecutor(1) as pool:
        survey = run_survey(6, sizes=[4], by=by, where=where, executor=pool)
    assert {group.terms for group in survey.groups} == set(map(counts, oracle.perms(4)))


@pytest.mark.parametrize("form", ["text", "csv", "latex"])
def test_a_survey_says_what_it_counts(form, run):
    job = "survey --sizes 3 -n 4 --workers 1 --connected-members --by descents --up-to 1 --format"
    text = run(*job.split(), form).out
    assert "full support, by descents up to 1" in text and "0 3" in text


def test_what_linked_classes_share_does_not_depend_on_which_ends_first():
    classes = [Av("123 132").reading, Av("132 213").reading]
    done = [(i, tasks.perform(tasks.Task(c, 8, True, None, None))) for i, c in enumerate(classes)]
    assert done[0][1].series_cites != done[1][1].series_cites
    joins = [linking.Joined(0)] * 2
    assert linking.shared(dict(done), joins) == linking.shared(dict(reversed(done)), joins)
