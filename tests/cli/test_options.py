"""Over every command, option and format: an option acts, or it is refused."""

import os
import shlex

import click
import pytest
from tiers import slow

from permheap.cli.group import COMMANDS, permheap

#: These only bound a job, and change no answer. tests/test_limits.py has them.
LIMITS = {"--time", "--memory", "--threads", "--workers", "--total-time", "--scheduler"}
TERMS = " ".join(str(2**n) for n in range(16))
JOBS = [
    *("gf boolean", "gf boolean --by inversions", "gf deodhar --type B"),
    *("count 4321 -n 5", "count 4321 --at 5", "count 4321 -n 5 --by descents"),
    *("count fc --type B -n 4", "count fc --type B --at 4"),
    *("list 4321 -n 5", "list fc --type B -n 3", "unrank 4321 -n 6 --index 7"),
    *("sample 4321 -n 6 --count 9 --seed 1", "sample fc --type B -n 4 --count 9 --seed 1"),
    *("rank 4321 --of 35142", "translate fc", "basis 4321", f"guess {TERMS}"),
    *("growth 321", "growth fc --type B", "basis 4321 --wilf-equivalent-to 1234"),
    *("contains [2,3,1] [2,1]", "contains 's0 s1 s2' 's1 s0' --type B --heap"),
    *("show [4,2,3,1]", "show [3,4,1,2]", "show [2,1] --type B"),
    *("draw [4,2,3,1] -o a.svg", "draw [3,4,1,2] -o a.tex", "draw [3,4,1,2] -o a.svg --plot-only"),
    *("draw [3,4,1,2] -o a.svg --heat-map", "draw [2,1] --type B -o a.svg"),
    "draw --mesh 21:(1,1) -o a.svg",
    *("kl [3,4,1,2]", "kl [3,4,1,2] --masks", "kl [3,4,1,2] --all", "kl [2,1] --type B"),
    *("survey --sizes 3 -n 5 --workers 1", "survey --file classes -n 5 --workers 1"),
]
VALUES = {
    "--heap": "s1s2",
    "--heap-word": "1 2",
    "--file": "classes",
    "--type": "D",
    "--vincular": "2-31",
    "--consecutive": "231",
    "--exactly": "1:231",
    "--up-to": "1",
    "--reductions": "none",
    "--barred": "3'12",
    "--mesh": "21:(1,1)",
    "--embedding": "all",
    "-n": "12",
    "--at": "4",
    "--offset": "3",
    "--method": "brute-force",
    "--by": "peaks",
    "--certificate": "new",
    "--checkpoint": "new",
    "--store": "new",
    "--claim": "1, 1, 2, 6",
    "--direction": "nowhere",
    "--scratch": "nowhere",
    "--subclass-of": "mc",
    "--wilf-equivalent-to": "mc",
    "--spare": "99",
    "--highlight": "21",
    "--class": "2",
    "--mask": "1011",
    "--dot": "2",
    "--width": "99",
    "--caption": "Words",
    "--in": "321",
    "--patterns-in": "321",
    "--sizes": "3",
    "--count": "2",
    "--seed": "2",
}
#: In these jobs, what the option asks for is so already.
MET = {
    "--by-rank": ["gf deodhar --type B"],
    "--clusters": ["show [4,2,3,1]", "show [3,4,1,2]"],
    "--all-classes": ["show [3,4,1,2]", "draw [3,4,1,2] -o a.tex"],
    "--grid": ["draw [3,4,1,2] -o a.svg --plot-only"],
    "--word": ["contains 's0 s1 s2' 's1 s0' --type B --heap"],
    "--reductions": ["count 4321 -n 5 --by descents"],  # the same rows, from other states
    "--force": [job for job in JOBS if job.startswith("draw")],  # tests/test_outputs.py has it
}


def command_of(job):
    return permheap.get_command(click.Context(permheap), job.split()[0])


def cases():
    for job in JOBS:
        (option,) = (p for p in command_of(job).params if p.name == "form")
        for form in option.type.choices:
            is_slow = job.startswith(("survey", "growth")) or (
                job.startswith("gf") and form != "oeis"
            )
            yield slow(job, form) if is_slow else (job, form)


def test_every_command_with_options_has_a_job():
    assert {job.split()[0] for job in JOBS} == set(COMMANDS) - {"verify", "completion"}
    assert {p.opts[0] for p in command_of("verify").params} <= LIMITS | {"file", "--format"}


@pytest.mark.parametrize(("job", "form"), list(cases()))
def test_an_option_acts_or_is_refused(run, job, form, tmp_path, monkeypatch):
    def effect(*more):
        os.mkdir(folder := tmp_path / str(len(os.listdir(tmp_path))))
        monkeypatch.chdir(folder)
        (folder / "classes").write_text("231\n")
        ran = run(*shlex.split(job), "--format", form, *more)
        assert ran.status in (0, 2) and (not ran.status or ran.err.count("permheap: ") == 1), ran
        return ran, {path.name: path.read_bytes() for path in folder.iterdir()}

    plain, ignored = effect(), []
    for option in command_of(job).params:
        name = option.opts[-1]
        if isinstance(option, click.Argument) or name in {*LIMITS, "--format", "--output"}:
            continue
        if name not in job.split() and not plain[0].status and job not in MET.get(name, ()):
            value = "recursion" if (job[:2], name) == ("kl", "--method") else VALUES.get(name)
            ignored += [name] * (effect(name, *[value] * (not option.is_flag)) == plain)
    has_no_column = job in ("kl [3,4,1,2]", "kl [3,4,1,2] --all") and form == "csv"
    assert ignored == ["--method"] * has_no_column  # both methods give one table


@pytest.mark.parametrize(
    ("job", "cause"),
    [
        ("kl 3412 --masks --method recursion", "--method recursion"),
        ("draw 321 -o a.svg --heat-map --strings", "--strings does not go with --heat-map"),
        ("draw 321 -o a.svg --math", "--math needs --caption"),
        ("show 321 --format json --strings", "JSON has none"),
        ("gf 132 -n 4 -n 5", "-n takes one value"),
    ],
)
def test_a_refusal_names_the_option(run, job, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run(*job.split()).refused(cause)


def test_what_each_option_does_where_it_was_easy_to_miss(run):
    assert "The claim: WRONG" in run("gf", "132", "--claim", "1,1,2,6", "--format", "oeis").out
    assert "row 12 " in run("gf", "boolean", "--by", "inversions", "-n", 12).out
    maple = run("gf", "123 231", "--factor", "--format", "maple").out
    assert "factored := (1 - 2*x + 2*x^2)/(1 - x)^3;" in maple
    lines = run("contains", "1234", "-", stdin=b"12\n21\n").out.splitlines()
    assert (lines[0], lines[-1]) == ("1234 contains 12", "1234 avoids 21")
