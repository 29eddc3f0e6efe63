"""The example script against the values printed in Denoncourt and Jones (2010)."""

import json
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import sympy

import permheap

ROOT = Path(__file__).parent.parent
ROOT_OF = "sqrt(1-4*x)"
HEXAGON = "(x^6-4*x^5-4*x^4+9*x^3-11*x^2+6*x-1)"
PRINTED = {
    "321-avoiding": f"(1-2*x-{ROOT_OF})/(2*x^2)",
    "L": f"(1-3*x+(x-1)*{ROOT_OF})/(2*x^2)",  # with the sign corrected
    "M": f"(1-4*x+3*x^2-2*x^3-(x-1)^2*{ROOT_OF})/(2*x^2)",
    "freely braided": f"(2*x-2*x^2-2*x*{ROOT_OF})/(-1+4*x-x^2+2*x^3+(x-1)^2*{ROOT_OF})",
    "maximally clustered": f"2*x/(-1+4*x-2*x^2+{ROOT_OF})",
    "321-avoiding, hexagon-avoiding": f"(-x^5+x^4+3*x^3-4*x^2+4*x-1)/{HEXAGON}",
    "L, hexagon-avoiding": f"(2*x^5+2*x^4-2*x^3+3*x^2-x)/{HEXAGON}",
    "M, hexagon-avoiding": f"(-x^7+2*x^6+4*x^5-5*x^4+6*x^3-2*x^2)/{HEXAGON}",
    "freely braided, hexagon-avoiding": (
        "(-x^6-2*x^5+2*x^4+x^3-3*x^2+4*x-1)/(x^7-x^6-8*x^5+x^4+3*x^3-9*x^2+6*x-1)"
    ),
    "maximally clustered, hexagon-avoiding": (
        "(3*x^5+x^4-5*x^3+7*x^2-5*x+1)/(-3*x^6+4*x^5+8*x^4-14*x^3+15*x^2-7*x+1)"
    ),
    "Lemma 3.5, no diamond": "(1-x)/(1-3*x+x^2)",
    "Example 3.8, G_c for 2413": "x/(1-x)^2",
    "Example 3.8, Av(321, 356124, 456123)": "(1-3*x+2*x^2-x^3)/(1-5*x+7*x^2-4*x^3+x^4)",
}


def test_the_script_derives_the_paper(capsys):
    runpy.run_path(ROOT / "examples" / "paper.py", run_name="__main__")
    out = capsys.readouterr().out
    lines = out.splitlines()
    for name, printed in PRINTED.items():
        derived = lines[lines.index(f"{name}:") + 1].strip()
        assert sympy.simplify(sympy.sympify(derived) - sympy.sympify(printed)) == 0, name
    assert all(f"{last}]" in out for last in (7704047, 44267854, 69144643))
    assert "- 4*a(n - 5) + a(n - 6) for n >= 6" in out
    assert "- a(n - 6) + a(n - 7) for n >= 7" in out
    assert "- 4*a(n - 5) + 3*a(n - 6) for n >= 6" in out


@pytest.mark.slow
def test_the_gallery_is_current():
    gallery = runpy.run_path(ROOT / "docs" / "gallery.py")
    for name, picture in gallery["PICTURES"].items():
        assert (ROOT / "docs" / "pictures" / f"{name}.svg").read_text("utf-8") == picture.svg()


def test_the_diagrams_are_current():
    for name, text in runpy.run_path(ROOT / "docs" / "diagrams.py")["DIAGRAMS"].items():
        assert (ROOT / "docs" / "pictures" / f"{name}.svg").read_text("utf-8") == text


def test_every_returned_type_is_exported():
    returned = set()
    for name in permheap.__all__:
        value = getattr(permheap, name)
        members = vars(value).items() if isinstance(value, type) else [(name, value)]
        for key, member in members:
            function = getattr(member, "fget", getattr(member, "func", member))
            if key[0] != "_" and (hint := getattr(function, "__annotations__", {}).get("return")):
                returned |= set(re.findall(r"permheap\.(?:\w+\.)*(\w+)", str(hint)))
    assert len(returned) > 15 and returned <= set(permheap.__all__)


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            assert target.exists(), (page, path)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
                assert anchor in [
                    re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
                ]


def test_a_new_engine_statistic_and_filter_as_the_guide_shows(tmp_path):
    """Each block of the guide starts with where it goes: in a new file, or before some line."""
    package = shutil.copytree(Path(permheap.__file__).parent, tmp_path / "permheap")
    guide = (ROOT / "CONTRIBUTING.md").read_text("utf-8")
    blocks = re.findall(r"```py\n# ([\w/.]+)(?:, before (.*))?\n((?s:.*?))```", guide)
    assert len(blocks) == 4
    for name, before, code in blocks:
        text = (package / name).read_text("utf-8") if before else ""
        at = text.rfind("\n", 0, text.index(before)) + 1
        (package / name).write_text(text[:at] + code + text[at:], "utf-8")

    def printed(line):
        command = [sys.executable, "-m", "permheap", *line.split(), "--format", "json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
        return json.loads(done.stdout)

    answer = printed("gf 12 4321 -n 5")
    assert (answer["method"], answer["status"]) == ("rising", "proved")
    assert answer["terms"] == [1, 1, 1, 1, 0, 0]
    answer = printed("gf 21 --connected -n 4")  # the engine does not carry this, and is not asked
    assert answer["terms"] == [1, 1, 0, 0, 0]
    assert printed("count Av() -n 4 --by double-descents")["rows"][4] == [17, 6, 1]  # A162975
    answer = printed("count 123 -n 5 --even")
    assert (answer["even"], answer["terms"]) == (True, [1, 1, 1, 2, 7, 22])
