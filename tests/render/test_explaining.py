"""An explanation is read as a person would read it, and checked against the definitions."""

import json
import pickle
import random
import re
import time
from collections import Counter
from functools import cache
from html.parser import HTMLParser
from itertools import combinations, permutations, product
from math import prod

import pytest
import sympy
from engines.test_optional_templates import VARIED, specification
from tiers import slow

from permheap import Av, GeneratingFunction, Mesh, Prose, Step, Tiling, draw, format_series, limits
from permheap.engines.templates.words import name
from permheap.render.explaining.grids import Grid, grid_json
from permheap.render.explaining.text import step_json
from permheap.series.rules import written
from permheap.series.systems import writing

NASTY = r"\input{/x} $y$ & <script>100%</script> _^"
BACKWARDS = r".*arises where (.*) is taken out of (T_\d+).*"
TURNS = {
    "reversed": lambda g: g[::-1],
    "complemented": lambda g: tuple((len(g) + 1 - value, cell) for value, cell in g),
    "inverted": lambda g: tuple((g.index(entry) + 1, entry[1]) for entry in sorted(g)),
}
EXTREMES = {
    "leftmost": lambda places, g: min(places),
    "rightmost": lambda places, g: max(places),
    "lowest": lambda places, g: min(places, key=g.__getitem__),
    "highest": lambda places, g: max(places, key=g.__getitem__),
}


def flat(entries):
    values = sorted(value for value, _ in entries)
    return tuple((values.index(value) + 1, cell) for value, cell in entries)


class Picture:
    """A tiling as the JSON gives it. A gridded permutation is a tuple of (value, cell)."""

    def __init__(self, stated):
        self.cells, self.full = stated["cells"], stated["full"]
        self.has_bars = any(o["bars"] for o in stated["obstructions"])
        plain = (o for o in stated["obstructions"] if not o["bars"])
        self.forbidden = {tuple(zip(o["pattern"], o["cells"])) for o in plain}
        self.avoiders = cache(self._avoiders)

    def _lies_before(self, a, b, lines):
        return max(self.cells[a][lines]) < min(self.cells[b][lines])

    def fits(self, g):
        for (v, a), (w, b) in combinations(g, 2):
            low, high = (a, b) if v < w else (b, a)
            if self._lies_before(b, a, "columns") or self._lies_before(high, low, "rows"):
                return False
        parts = (flat(part) for k in range(2, len(g) + 1) for part in combinations(g, k))
        return self.forbidden.isdisjoint(parts)

    def _avoiders(self, n):
        if not n:
            return [()]
        grown = product(self.avoiders(n - 1), range(n), self.cells)
        return list(filter(self.fits, ((*g[:i], (n, cell), *g[i:]) for g, i, cell in grown)))

    def holds(self, g):
        return self.fits(g) and (not self.full or {cell for _, cell in g} == set(self.cells))

    def members(self, n):
        return [g for g in self.avoiders(n) if self.holds(g)]


def factors_in(text):
    """Yield the new name of each piece, the tiling and the turns, for each factor of a case."""
    clause = (
        r"(\([\w, +]+\)|\w+(?: \+ \w+)*) forms? (T_\d+)((?: when(?:[ ,]+(?:and then )?\w+ed)+)?)"
    )
    for cells, tiling, turns in re.findall(clause, text):
        fused = (cell.split(" + ") for cell in cells.strip("()").split(", "))
        names = {piece: chr(ord("a") + i) for i, pieces in enumerate(fused) for piece in pieces}
        yield names, tiling, re.findall(r"\w+ed", turns)


def broken(g, extreme, among):
    """Return the cell of the entry that is taken out, and the others in their pieces."""
    places = [i for i, (_, cell) in enumerate(g) if cell in among]
    if not places:
        return None, g
    at = EXTREMES[extreme](places, g)
    rest = [(v, f"{c}_{'SN'[v > g[at][0]]}{'WE'[i > at]}") for i, (v, c) in enumerate(g) if i != at]
    return g[at][1], flat(rest)


def is_case(text, cell, rest, full):
    stated = re.match(r"It is in (\w)|(There is no entry)", text)
    if (cell is None) != bool(stated and stated[2]) or (stated and stated[1] != cell):
        return False
    pieces = {piece for names, _, _ in factors_in(text) for piece in names}
    used = {piece for _, piece in rest}
    return used == pieces if full else used <= pieces


def fills(g, text, pictures):
    """Say whether each factor of a case gets a member. What needs a bar is not looked at."""
    for names, tiling, turns in factors_in(text):
        part = flat([(value, names[piece]) for value, piece in g if piece in names])
        for turn in turns:
            part = TURNS[turn](part)
        if not pictures[tiling].holds(part):
            return False
    return True


def follow(steps, size):
    """Each member is in one case, whose factors it fills as is said, in every possible way."""
    pictures = {s["tiling"]["name"]: Picture(s["tiling"]) for s in steps if s["tiling"]}
    followed = 0
    for step in steps:
        text = re.sub(BACKWARDS, r"members of \2. Take out \1.", step["text"])
        said = re.search(r"members of (T_\d+).*Take out the (\w+) entry(?: in (.*))?\.", text)
        if not said or pictures[said[1]].has_bars or "cut" in step["text"]:
            continue
        picture, cases = pictures[said[1]], [case["text"] for case in step["cases"]]
        among = re.findall(r"\b\w\b", said[3]) if said[3] else picture.cells
        found = Counter()
        for g in (g for n in range(1, size + 1) for g in picture.members(n)):
            cell, rest = broken(g, said[2], among)
            (text,) = (text for text in cases if is_case(text, cell, rest, picture.full))
            found[text, len(g)] += 1
            assert fills(rest, text, pictures), (step["text"], text, g)
        for text, n in product((text for text in cases if " + " not in text), range(1, size + 1)):
            tilings = [pictures[tiling] for _, tiling, _ in factors_in(text)]
            left = n - (not text.startswith("There is no"))
            shares = (s for s in product(range(n + 1), repeat=len(tilings)) if sum(s) == left)
            ways = sum(prod(len(t.members(k)) for t, k in zip(tilings, s)) for s in shares)
            assert found[text, n] == ways, (step["text"], text, n)
        followed += 1
    return followed


def algebra(text):
    """Read a formula, with each unknown at each list of points as a symbol of its own."""
    text = re.sub(r"H\(.*\)", "H", text)
    text = re.sub(r"F_\d+(\([^()]*\))?", lambda use: "F" + use[0].encode().hex(), text)
    return sympy.sympify(text)


@pytest.mark.parametrize("basis", ["smooth", "132", "123", "separable", slow("1324 2413")])
def test_the_cases_with_required_cells_can_be_followed(basis):
    gf = Av(basis).generating_function(method="templates")
    steps = json.loads(format_series(gf, "json", explain=True))["derivation"]
    assert follow(steps, 5) >= 1
    first = Picture(next(step["tiling"] for step in steps if step["tiling"]))
    assert [len(first.members(n)) for n in range(1, 6)] == list(gf.terms[1:6])


@pytest.mark.parametrize(("basis", "catalysts"), [VARIED[0], *(slow(*v) for v in VARIED[1:])])
def test_the_cases_with_optional_cells_can_be_followed(basis, catalysts):
    assert follow(list(map(step_json, specification(basis, catalysts).steps())), 4) >= 3


@pytest.mark.parametrize(("basis", "catalysts"), VARIED)
def test_fusions_unions_and_hinges_name_the_right_cells(basis, catalysts):
    steps = list(map(step_json, specification(basis, catalysts).steps()))
    pictures = {s["tiling"]["name"]: Picture(s["tiling"]) for s in steps if s["tiling"]}
    whole = [s for s in steps if s["cases"] and not re.search("Take out|taken out", s["text"])]
    assert whole
    for step in whole:
        for g in pictures[re.search(r"T_\d+", step["text"])[0]].members(4):
            assert any(fills(g, case["text"], pictures) for case in step["cases"]), step["text"]


@pytest.mark.parametrize(("basis", "catalysts"), VARIED)
def test_a_factored_equation_is_the_one_that_was_proved(basis, catalysts):
    closed = specification(basis, catalysts)
    rules = [step.rule for step in closed.steps() if step.rule]
    assert len(rules) == len(closed.system)
    for unknown, rule in enumerate(rules):
        proved = writing.equation(closed.system, unknown, name)
        assert rule.left == proved.left
        assert sympy.cancel(algebra(written(rule.right)) - algebra(written(proved.right))) == 0


@pytest.mark.parametrize(
    ("basis", "asked"),
    [
        ("smooth", {}),
        ("123", {"by": "descents"}),
        ("separable", {"by": "left-to-right-maxima"}),
        ("separable", {"involutions": True}),
        ("3412", {"involutions": True, "by": "fixed-points"}),
    ],
)
def test_the_cases_add_up_to_the_equation(basis, asked):
    gf = Av(basis).generating_function(method="templates", **asked)
    steps = [step for step in gf.derivation if step.cases]
    assert steps and pickle.loads(pickle.dumps(steps)) == steps
    for step in steps:
        total = sum(algebra(written(case.term)) for case in step.cases)
        assert sympy.expand(total - algebra(written(step.rule.right))) == 0
    words = format_series(gf, explain=True).partition("Proof:")[2]
    assert not re.search("template|colour|filling|weighting|segment|strip|declined", words)
    assert asked.get("by", "").replace("-", " ") in " ".join(words.replace("-", " ").split())


def test_the_layout_and_its_obstructions_say_just_what_the_quadrants_do():
    rng = random.Random(7)
    for _ in range(300):
        cells = "abcde"[: rng.randint(1, 5)]
        rows = [[rng.choice([15, 15, 9, 6])] * len(cells) for _ in cells]
        for a, b in combinations(range(len(cells)), 2):
            rows[a][b] = rng.choice([1, 2, 4, 8, 3, 12, 5, 10, rng.randrange(16)])
            rows[b][a] = int(f"{rows[a][b]:04b}"[::-1], 2)
        picture = Picture(grid_json(Grid.of(Tiling("T_0", tuple(cells), rows))))
        for (a, b), (v, w) in product(product(range(len(cells)), repeat=2), permutations((1, 2))):
            is_allowed = bool(rows[a][b] & (8 if v < w else 2))
            assert picture.fits(((v, cells[a]), (w, cells[b]))) == is_allowed


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.keys, self.text = Counter(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attrs):
        self.tags[tag] += 1
        self.keys.update(key for key, _ in attrs)

    def handle_data(self, data):
        self.text += data


def test_the_page_holds_all_its_pictures_and_loads_nothing(run):
    gf, text = (
        Av("smooth").generating_function(),
        run("gf", "smooth", "--explain", "--format", "html").out,
    )
    page, pictures = Page(text), sum(bool(s.tiling) + len(s.cases) for s in gf.derivation)
    assert text.startswith("<!DOCTYPE html>") and page.tags["svg"] == pictures > 50
    assert page.tags["msqrt"] and not {"script", "link", "img"} & set(page.tags)
    assert (
        not {"src", "href"} & page.keys
        and "url(" not in text
        and "_" not in page.text.replace("The tiling T_", "")
    )
    assert format_series(gf, "latex", explain=True).count(r"\begin{tikzpicture}") == pictures


@pytest.mark.parametrize(
    "job",
    [
        *("smooth", "mc hexagon --by-rank", "1234", "separable --method simples", "132 --offset 2"),
        *("321 3412 --method insertion", "mc 2143 --method spine", "fc --type B", "Av()"),
        *("boolean --by descents", "separable --involutions", "123 --by ascents"),
    ],
)
def test_no_mathematics_is_left_in_the_prose_of_latex(run, job):
    ran = run("gf", *job.split(), "--explain", "--format", "latex")
    assert ran.status == 0 and r"\textbf{Proof.}" in ran.out
    assert r"\_" not in ran.out and r"\^" not in ran.out


@pytest.mark.parametrize("form", ["text", "latex", "html", "json", "sage"])
@pytest.mark.parametrize("basis", ["smooth", "mc hexagon"])
def test_an_explanation_is_written_after_a_search_that_used_all_the_time(basis, form):
    gf = Av(basis).generating_function()
    whole = format_series(gf, form, explain=True)
    with limits(time=0.01):
        time.sleep(0.1)
        assert format_series(gf, form, explain=True) == whole


def test_only_a_proof_is_called_one(run):
    for form in "text", "latex", "html":
        ran = run("gf", "1234", "--method", "insertion", "--explain", "--format", form)
        assert "How this was found" in ran.out and "Proof" not in ran.out


def test_the_words_of_a_user_stay_text():
    gf = GeneratingFunction(terms=(1, 1), derivation=(Step(NASTY),))
    assert NASTY in Page(format_series(gf, "html", explain=True)).text
    assert r"\input" not in format_series(gf, "latex", explain=True)
    assert Prose(f"$q$ marks {NASTY.replace('$', '$$')}") == f"q marks {NASTY}"

    def statistic(w):
        return len(w) // 2

    statistic.__name__ = NASTY
    gf = Av("21").generating_function(by=statistic, n=6)
    page = Page(format_series(gf, "html"))
    assert page.text.count(NASTY) == 3 and "script" not in page.tags
    assert r"\input" not in format_series(gf, "latex")


def test_a_mesh_pattern_is_drawn(run, tmp_path):
    mesh = Mesh((1, 3, 2), frozenset([(0, 2), (1, 2)]))
    assert draw(mesh) == draw("132:(0,2)(1,2)")
    assert draw(mesh).text().splitlines()[1:4] == [
        "---+---o---+---",
        "###|###|   |",
        "---+---+---o---",
    ]
    for spelling in ["--mesh", str(mesh)], [str(mesh)]:
        assert run("draw", *spelling, "-o", tmp_path / "m.svg").status == 0
        assert (tmp_path / "m.svg").read_text() == draw(mesh).svg()
    assert draw(mesh).svg().count('fill="#cfcfcf"') == 2
    assert run("draw", "132", "--mesh", "1:", "-o", tmp_path / "m.svg").status == 2


def test_a_plot_without_a_grid_has_only_its_frame():
    assert draw("2413", heap=False, grid=False).svg().count("<path") == 4


def test_rows_series_and_proofs_in_a_notebook():
    rows = Av("132").rows(4, "descents")
    table = rows._repr_mimebundle_()["text/html"]
    assert "<tr><th>4</th><td>1</td><td>6</td><td>6</td><td>1</td></tr>" in table
    assert json.dumps(rows) == repr(rows) and pickle.loads(pickle.dumps(rows)) == rows
    gf = Av("132").generating_function()
    assert Page(gf.proof._repr_mimebundle_()["text/html"]).tags["svg"] == 5
    assert "23 x^{4}" in Av("1234").generating_function().series._repr_latex_()
