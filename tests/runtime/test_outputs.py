"""A certificate or a picture replaces only its own kind, and a device is written to."""

import os
import stat
import subprocess
import sys

import pytest

from permheap import Av, InputError, draw

CERTIFY, DRAW = ("gf", "132", "--certificate"), ("draw", "321", "-o")
JOBS = [(CERTIFY, "a.json"), (DRAW, "a.svg"), (DRAW, "a.tex")]


@pytest.mark.parametrize(("job", "name"), JOBS)
def test_only_its_own_file_is_replaced(run, job, name, tmp_path):
    path = tmp_path / name
    path.touch()
    assert run(*job, path).status == 0
    ours = path.read_text()
    assert run(job[0], "123", job[2], path).status == 0 and path.read_text() != ours
    edits = ["132\n", ours + "My notes\n", "% My paper\n" + ours, "\\documentclass{article}\n"]
    for text in edits + [ours.replace("0.", "1.", 1)] * (job is DRAW):
        path.write_text(text)
        run(*job, path).refused("--force")
        assert path.read_text() == text
    assert run(*job, path, "--force").status == 0 and path.read_text() == ours
    assert os.listdir(tmp_path) == [name]


def test_a_file_of_another_kind_is_kept(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("count", "1324", "-n", 6, "--checkpoint", "c.svg")
    run("survey", "--sizes", 3, "-n", 4, "--store", "s.svg", "--workers", 1)
    run(*CERTIFY, "p.svg")
    run(*DRAW, "d.tex")
    os.rename("d.tex", "d.svg")
    for name in "c.svg", "s.svg", "d.svg":
        run(*CERTIFY, name).refused("is not a certificate")
    for name in "c.svg", "s.svg", "p.svg", "d.svg":
        run(*DRAW, name).refused("is not an SVG picture")
    with pytest.raises(InputError, match="left as it was"):
        Av("132").generating_function().proof.save("c.svg")
    with pytest.raises(InputError, match="left as it was"):
        draw("321").save("p.svg")
    draw("321").save("p.svg", force=True)
    assert (tmp_path / "p.svg").read_text() == draw("321").svg()


def test_an_unwritable_path_is_refused_before_the_search(run, tmp_path):
    for path, cause in (tmp_path / "no" / "a", "No such file"), (tmp_path, "not a writable file"):
        run("gf", "1324", "--certificate", path).refused(cause)


def test_a_new_file_has_the_usual_mode_and_an_old_one_keeps_its_own(run, tmp_path):
    (tmp_path / "usual").touch()
    run(*DRAW, path := tmp_path / "a.svg")
    assert path.stat().st_mode == (tmp_path / "usual").stat().st_mode
    path.chmod(0o600)
    run(*DRAW, path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_a_dash_is_standard_output(run):
    ran = run(*CERTIFY, "-")
    assert "proved" in ran.err and run("verify", "-", stdin=ran.out.encode()).status == 0
    assert run(*DRAW, "-") == (0, draw("321").svg(), "")
    assert run(*DRAW, "-", "--standalone").out == draw("321").tikz(standalone=True)
    run(*DRAW, "-", "--format", "json").refused("cannot both")


@pytest.mark.parametrize("device", ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"])
def test_a_log_is_added_to(device, tmp_path):
    (tmp_path / "log").write_text("before\n")
    line = f'"$0" -m permheap {" ".join(CERTIFY)} {device} log'
    subprocess.run(["sh", "-c", line, sys.executable], cwd=tmp_path, capture_output=True)
    first, *later = (tmp_path / "log").read_text().splitlines()
    assert first == "before" and '{"format":2,' in later


def test_a_device_is_written_to(run):
    assert run(*CERTIFY, os.devnull).status == run(*DRAW, os.devnull).status == 0
    assert stat.S_ISCHR(os.stat(os.devnull).st_mode)
