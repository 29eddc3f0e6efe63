"""The manual against the product: the reference, the famous classes and the tutorial."""

import inspect
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from tiers import slow

import permheap
from permheap.classes import verifying

DOCS = Path(__file__).parent.parent / "docs"
#: The rows of famous.md that are answered at once. The others search for some seconds first.
QUICK = {"132", "1234", "vexillary", "separable", "smooth", "mc", "mc hexagon", "132 --by descents"}


def public_values():
    values = {name: getattr(permheap, name) for name in permheap.__all__ if name != "theorems"}
    values |= {name: getattr(permheap.theorems, name) for name in permheap.theorems.__all__}
    return values | {"verify": verifying.verify}


def test_each_public_name_is_in_the_reference_once_under_its_subject():
    listed = []
    for page, names in re.findall(
        r"\]\((reference/.*?)\) \| (.*) \|", (DOCS / "api.md").read_text("utf-8")
    ):
        shown = re.findall(
            r"^\.\. auto\w+:: (?:\w+\.)*(\w+)", (DOCS / page).read_text("utf-8"), re.M
        )
        assert shown == re.findall(r"`(\w+)`", names), page
        listed += shown
    assert sorted(listed) == sorted(permheap.__all__)


def test_each_public_function_and_class_has_a_definition_and_an_example():
    every = public_values()
    for name, kind in public_values().items():
        for key, method in (
            inspect.getmembers(kind, inspect.isroutine) if inspect.isclass(kind) else ()
        ):
            is_ours = (getattr(method, "__module__", None) or "").startswith("permheap")
            if is_ours and key[0] != "_" and key not in getattr(kind, "__abstractmethods__", ()):
                every[f"{name}.{key}"] = method
    assert len(every) > 300
    for name, value in every.items():
        definition, _, example = (inspect.getdoc(value) or "").partition(">>>")
        assert definition.strip() and example, name


def famous_rows():
    row = r"^\| [^|]+ \| `([^`]+)` \| `(\w+)` \| `([\w-]+)` \| (\d+) \|"
    page = (DOCS / "famous.md").read_text("utf-8")
    rows = re.findall(row, page, re.M)
    assert len(rows) == len(re.findall(r"^\| (?!`|Status|Class)", page, re.M)) > 30
    return [row if row[0] in QUICK else slow(*row) for row in rows]


@pytest.mark.full_counting
@pytest.mark.parametrize(("job", "status", "result", "count"), famous_rows())
def test_a_famous_class_gets_what_the_table_says(run, job, status, result, count, tmp_path):
    proof = ["--certificate", tmp_path / "c"] * (status == "proved" or result == "specification")
    answer = run("gf", *shlex.split(job), *proof, "--format", "json").json
    got = answer["kind"] or ("specification" if answer["specification"] else "terms")
    assert (answer["status"], got, answer["terms"][8]) == (status, result, int(count))
    assert not proof or permheap.verify(tmp_path / "c").valid


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs LaTeX")
def test_the_paper_of_the_tutorial_compiles(run, tmp_path):
    page = (DOCS / "tutorial.md").read_text("utf-8")
    (job,) = re.findall(r"^\$ permheap (.*) > proof.tex$", page, re.M)
    (paper,) = re.findall(r"```latex\n(.*?)```", page, re.S)
    (tmp_path / "proof.tex").write_text(run(*job.split()).out, "utf-8")
    (tmp_path / "paper.tex").write_text(paper, "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-1500:]
    (formula,) = re.findall(r"= (\\frac.*), \\\]", paper)
    assert permheap.Av("smooth").generating_function(claim=formula).claim.verdict == "proved"
