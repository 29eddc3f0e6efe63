import json
import os
import pty
import re
import resource
import signal
import subprocess
import sys

import pytest
import sympy

import permheap
from permheap import Av, Perm
from permheap.cli.group import COMMANDS
from permheap.runtime import budget

COMMAND = [sys.executable, "-m", "permheap"]
HEXAGON = ["3421", "4312", "4321", "46718235", "46781235", "56718234", "56781234"]


def test_the_main_job(run):
    answer = run("gf", *HEXAGON, "--format", "json", "--check").json
    assert (answer["status"], answer["method"], answer["kind"], answer["index"]) == (
        "proved",
        "theorems",
        "rational",
        "size",
    )
    assert answer["denominator"] == [1, -7, 15, -14, 8, 4, -3]
    assert answer["recurrence"] == {"coefficients": [7, -15, 14, -8, -4, 3], "from": 6}
    assert answer["terms"][15] == 69144643 and len(answer["terms"]) >= 20
    assert answer["growth_rate"].startswith("3.967466076207872")
    assert [(c["method"], c["agrees"]) for c in answer["checks"]] == [
        ("automaton", True),
        ("insertion", True),
        ("brute-force", True),
    ]
    series = sympy.series(sympy.sympify(answer["expression"]), n=10).removeO()
    assert sympy.Poly(series).all_coeffs()[::-1] == answer["terms"][:10]
    by_rank = run("gf", "mc", "--heap", "hexagon", "--by-rank", "--format", "json").json
    assert by_rank["numerator"] == [1, -5, 7, -5, 1, 3] and by_rank["terms"] == answer["terms"][1:]


def test_a_disagreement_is_loud(run, monkeypatch):
    monkeypatch.setattr("permheap.engines.theorems.diamond.diamond_series", lambda g, heaps: g)
    ran = run("gf", "boolean", "--check")
    assert ran.status == 1 and "DISAGREES" in ran.out and "fault" in ran.err


@pytest.mark.parametrize("form", ["text", "latex", "html", "sage", "maple", "mathematica"])
def test_every_format_states_the_status(form, run):
    for arguments, status in [
        ("mc", "proved"),
        ("1234 --method insertion", "guessed"),
        ("321 2143 --method insertion", "guessed"),
        ("1324 -n 12 --method insertion", "unknown"),
    ]:
        ran = run("gf", *arguments.split(), "--format", form, "--explain")
        stated = re.findall(r"\b(proved) \(method|\b(guessed), not proved|\b(unknown):", ran.out)
        assert ran.status == 0 and ["".join(s) for s in stated] == [status] and ran.out.isascii()


def test_formulas_for_other_systems_evaluate(run):
    from sympy.parsing.mathematica import parse_mathematica

    expected = Av("fb").generating_function().to_sympy()
    for form, parse in [
        ("sage", sympy.sympify),
        ("maple", sympy.sympify),
        ("mathematica", parse_mathematica),
    ]:
        formula = run("gf", "fb", "--format", form).out.splitlines()[-1].split("= ")[1].rstrip(";")
        assert sympy.simplify(parse(formula) - expected) == 0


def test_bfiles_and_tables(run):
    out = run("count", "fb", "--heap", "s1 s2 s4 s3", "-n", 1000, "--format", "bfile").out
    assert re.fullmatch(r"(\d+ \d+\n){1001}", out)
    assert [int(line.split()[0]) for line in out.splitlines()] == list(range(1001))
    assert run("count", "321", "-n", 3, "--offset", 2, "--format", "bfile").out == "2 2\n3 5\n"
    assert run("count", "321", "-n", 2, "--format", "csv").out == "n,count\n0,1\n1,1\n2,2\n"
    triangle = "count", "321", "-n", 3, "--by", "descents", "--format"
    assert run(*triangle, "bfile", "--offset", 1).out == "1 1\n2 1\n3 1\n4 1\n5 4\n"
    assert run(*triangle, "csv").out.endswith("3,0,1\n3,1,4\n")
    assert run(*triangle, "json").json["rows"] == [[1], [1], [1, 1], [1, 4]]
    assert (
        run("count", "123", "321", "-n", 5, "--by", "inversions", "--format", "json").json["rows"][
            5
        ]
        == []
    )


def test_integers_past_4300_digits(run):
    assert run("count", "mc", "hexagon", "--at", 20000, "--format", "json").json["count"] == Av(
        "mc hexagon"
    ).count(20000)
    assert len(run("count", "Av()", "--at", "10^4").out) > 35000


def test_members_pipe_into_other_commands(run, tmp_path):
    assert run("list", "mc", "-n", 6).out.count("\n") == 298
    assert run("list", "mc", "-n", 0, "--format", "json").out == "[]\n"
    for form in ("text", "json"):
        sample = run(
            "sample", "mc", "hexagon", "-n", 14, "--seed", 3, "--format", form
        ).out.encode()
        w = Av("mc hexagon").sample(14, seed=3)
        assert run("show", "--format", "json", stdin=sample).json["one_line"] == list(w)
        assert run("kl", "-", "--format", "json", stdin=sample).json["method"] == "masks"
        assert run("draw", "-", "-o", tmp_path / "w.svg", stdin=sample).status == 0
    index = run("rank", "mc", "--of", "4231", "--format", "json").json["index"]
    assert run("unrank", "mc", "-n", 4, "--index", index).out == "4231\n"
    assert run("show", "-", "--format", "json", stdin=b"21\n[]\n").out.count("\n") == 2


def test_show_contains_translate_and_kl(run):
    facts = run("show", "6 2 3 4 7 10 1 8 5 9", "--format", "json").json
    assert facts["clusters"] == [[1, 4], [7, 8]] and facts["pieces"] == [
        [2, 1],
        [3, 4, 5, 1, 2],
        [3, 1, 2],
    ]
    assert facts["diamond_reduction"] is None and facts["count_321"] == 4
    assert "no: 4312 at positions 2, 3, 4, 5" in run("show", "15423").out
    assert run("show", "--word", "1 2", "--format", "json").json["one_line"] == [2, 3, 1]
    assert run("contains", "3124", "312", "--format", "json").json == {
        "contains": True,
        "witness": [1, 2, 3],
    }
    assert run("contains", "3124", "231", "--format", "json").json == {
        "contains": False,
        "witness": None,
    }
    witness = run("contains", "34152", "2341", "--heap", "--format", "json").json["witness"]
    assert (
        Perm(witness["u"]) * Perm("13452") * Perm(witness["v"]) == Perm("34152")
        and witness["shift"] == 1
    )
    answer = run("translate", "mc", "--heap", "351624", "--format", "json").json
    assert (answer["status"], answer["basis"], answer["witness"]) == (
        "refuted",
        None,
        [3, 6, 1, 4, 7, 2, 5],
    )
    answer = run("kl", "321", "3412", "--format", "json").json
    assert (answer["coefficients"], answer["mu"]) == ([], 0)
    assert (
        run("kl", "3412", "--all").out.count("\n") == 15
        and run("kl", "3412", "--masks").out.count("\n") == 17
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("cuont 321", "did you mean 'count'"),
        ("gf 321 --explian", "did you mean '--explain'"),
        ("gf", "name a class"),
        ("gf 3 -1 2", "signed"),
        ("gf fc --heap s1 s2", "needs quotes"),
        ("gf fc --heap s₁s₂ s₄", "needs quotes"),
        ("gf fc --heap 2 1 3", "needs quotes"),
        ("gf 1324 --method automaton", "does not lie in"),
        ("gf 321 2143 --method theorems", "do not come from heap patterns"),
        ("gf mc --heap 351624 --method insertion", "not a pattern class"),
        ("gf 321 --format pdf", "pdf"),
        ("gf 321 --time 0", "positive"),
        ("gf 321 --time nan", "positive"),
        ("gf 321 --memory lots", "500M"),
        ("gf 321 --threads 0", "at least 1"),
        ("gf --file /no/such/file", "cannot read"),
        ("count 321", "-n N"),
        ("count 321 -n -1", "at least 0"),
        ("count 321 -n 2.5", "whole number"),
        ("count 321 -n 3 --offset 4", "offset"),
        ("count 1324 -n 5 --by clusters", "maximally clustered"),
        ("count 1324 -n 5 --by 321s --method templates", "does not carry the statistic"),
        ("count 1324 -n 5 --up-to 2", "--up-to needs --by"),
        ("count 1324 -n 5 --by peaks --up-to -1", "at least 0"),
        ("count 1324 -n 5 --by peaks --up-to 1 --moments", "cannot go with --moments"),
        ("count 1324 -n 5 --simple --checkpoint c", "for plain counts"),
        ("count 1324 -n 5 --simple --direction up", "unknown direction"),
        ("count --exactly 132 -n 5", "as in 2:132"),
        ("count --exactly 132:2 -n 5", "permutation"),
        ("count --exactly 1:2-31 -n 5", "2-31"),
        ("count --consecutive 1-32 -n 5", "has no dash"),
        ("count fc --type B -n 5 --exactly 1:21", "only in type A"),
        ("survey --sizes 3 -n 5 --by peaks --up-to 1 --gf", "all the values of one statistic"),
        ("count 1324 -n 5 --direction up", "unknown direction"),
        ("sample 123 321 -n 5", "no member of size 5"),
        ("show mc", "names a class"),
        ("show 321 312", "expected one permutation"),
        ("show", "no permutation"),
        ("kl 4321 --masks", "not maximally clustered"),
    ],
)
def test_bad_input_gets_one_line(arguments, cause, run):
    run(*arguments.split()).refused(cause)


def test_help_version_and_completion(run):
    for name in COMMANDS:
        ran = run(name, "--help")
        assert ran.status == 0 and "Example" in ran.out
    assert "Commands:" in run().out and run("--version").out == f"permheap {permheap.__version__}\n"
    assert "_PERMHEAP_COMPLETE" in run("completion", "bash").out
    env = {
        **os.environ,
        "_PERMHEAP_COMPLETE": "bash_complete",
        "COMP_WORDS": "permheap gf sm",
        "COMP_CWORD": "2",
    }
    assert (
        subprocess.run(COMMAND, env=env, capture_output=True, text=True).stdout == "plain,smooth\n"
    )
    assert all(getattr(permheap, name) for name in permheap.__all__)


@pytest.mark.parametrize(
    "arguments",
    [["count", "321", "-n", "1000000000000"], ["show", "s99999999999"], ["gf", "[" * 50_000]],
)
def test_past_a_limit_under_a_memory_cap(arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))

    done = subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, preexec_fn=cap)
    assert done.returncode == 2 and "limit" in done.stderr and done.stderr.count("\n") == 1


@pytest.mark.parametrize("limit", [("--time", "1"), ("--memory", "120M")])
@pytest.mark.parametrize(
    "job",
    [
        "count 52341 -n 60 --method insertion",
        "gf mc --heap s1s3s5s7s9s11s13s15s17s19s21s23s25s27s29",
    ],
)
def test_a_limit_stops_with_what_is_known(job, limit):
    done = subprocess.run(
        [*COMMAND, *job.split(), *limit, "--format", "json"], capture_output=True, text=True
    )
    assert done.returncode == 3 and f"{limit[0][2:]} limit" in done.stderr
    assert json.loads(done.stdout)["terms"][0] == 1


@pytest.mark.parametrize("place", ["planning.checking._plain", "series.growth._growth"])
def test_a_proved_series_survives_a_later_stop(place, run, monkeypatch):
    def run_out(*arguments):
        budget._current.get().deadline = budget._current.get().next_look = 0
        budget.tick()

    monkeypatch.setattr(f"permheap.{place}", run_out)
    ran = run("gf", "mc", "--check", "--by-rank", "--format", "json")
    assert (ran.status, ran.json["status"], ran.json["growth_rate"]) == (3, "proved", None)
    assert ran.json["terms"][:4] == [1, 2, 6, 21] and ran.json["polynomial_recurrence"]


def test_ctrl_c_keeps_the_terms():
    process = subprocess.Popen(
        [*COMMAND, "count", "1324", "-n", "60", "--method", "insertion", "--format", "bfile"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )
    assert "20 198244731603623\n" in iter(process.stdout.readline, "")
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1] == "permheap: interrupted\n" and process.returncode == 130


def test_a_closed_pipe_ends_quietly():
    process = subprocess.Popen(
        [*COMMAND, "list", "mc", "-n", "30", "--format", "json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    )
    assert json.loads(process.stdout.readline()) == list(range(1, 31))
    process.stdout.close()
    assert process.stderr.read() == b"" and process.wait() == 0


def on_a_terminal(arguments, **env):
    ours, theirs = pty.openpty()
    base = {key: value for key, value in os.environ.items() if key != "NO_COLOR"}
    env = {**base, "TERM": "xterm", "LC_ALL": "C.UTF-8", **env}
    process = subprocess.Popen(
        [*COMMAND, *arguments.split()], stdout=theirs, stderr=theirs, env=env
    )
    os.close(theirs)
    output = b""
    try:
        while chunk := os.read(ours, 4096):
            output += chunk
    except OSError:
        pass
    process.wait()
    os.close(ours)
    return output


def test_terminals_get_colour_and_progress_and_pipes_do_not(run):
    assert b"\x1b[" in on_a_terminal("show 4231") and not on_a_terminal("show 4231").isascii()
    assert b"\x1b[" not in on_a_terminal("show 4231", NO_COLOR="1")
    assert on_a_terminal("show 4231", LC_ALL="C").isascii()
    assert re.search(
        rb"\[\d+ s\] co", on_a_terminal("count 25314 -n 60 --method insertion --time 2")
    )
    assert run("show", "4231").out.isascii() and "\x1b" not in run("show", "4231").out
