import os
import random
import re
import shutil
import subprocess
from xml.etree import ElementTree

import networkx
import oracle
import pytest

from permheap import (
    Av,
    Heap,
    InputError,
    Perm,
    describe,
    draw,
    figure,
    format_series,
    format_survey,
    heat_map,
    kl,
    masks,
    run_survey,
    to_networkx,
)

NASTY = r"<b> & \input{x} $1_2^3% #~|"
PICTURES = [
    ("hexagon", {"diamonds": True}),
    ("52341", {"strings": True, "clusters": True}),
    ("4321", {"commutativity_class": "all", "highlight": "321"}),
    ("34152", {"highlight": "2341", "plot": True, "caption": NASTY}),
    ("3412", {"mask": [1, 0, 0, 0]}),
    ("34152", {"highlight": "231", "heap": False}),
    ([], {"strings": True, "clusters": True, "plot": True}),
    ("123", {"highlight": "12"}),
    ([300, *range(2, 300), 1], {}),
]


@pytest.mark.parametrize(("source", "options"), PICTURES)
def test_svg_is_well_formed_and_inside_its_box(source, options):
    picture = draw(source, **options)
    root = ElementTree.fromstring(picture.svg())
    width, height = float(root.get("width")), float(root.get("height"))
    circles = root.findall(".//{*}circle")
    assert len(circles) >= sum(len(layout.heap) for layout in picture.layouts)
    for element, x, y in [(c, "cx", "cy") for c in circles] + [
        (t, "x", "y") for t in root.findall(".//{*}text")
    ]:
        assert 0 < float(element.get(x)) < width and 0 < float(element.get(y)) < height
    assert picture.text().isascii()


def test_a_caption_stays_text():
    root = ElementTree.fromstring(draw("21", caption=NASTY + "\0").svg())
    assert root.findall(".//{*}text")[-1].text == NASTY + " "
    assert r"\input" not in draw("21", caption=NASTY + "\n" + NASTY).tikz()


@pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs LaTeX")
@pytest.mark.slow
def test_all_latex_compiles(tmp_path, run):
    parts = [draw(source, **options).tikz() for source, options in PICTURES]
    for name in (
        "mc hexagon",
        "fb",
        "fc --heap 356124",
        "1234",
        "4231 4312 4321",
        "132 321",
        "321 456123 2,3,4,5,6,7,8,9,1",
        "1342 2413",
        "smooth",
        "Av()",
    ):
        gf = Av(name).generating_function(n=40, search=0 if name == "1234" else None)
        parts.append(format_series(gf, "latex", explain=True))
    for arguments in (
        "gf 1324 -n 9 --method brute-force",
        "gf mc --by descents",
        "gf boolean --by descents",
        "count mc -n 5 --by 321s",
        "count mc -n 5",
        "gf mc hexagon --factor",
        "gf 1342 --explain",
        "gf 1342 --by left-to-right-maxima --explain",
        "gf separable --involutions --explain",
        "gf 123 --by descents --method templates --explain",
        "gf separable --method simples --explain",
        "gf fc --type B --explain",
        "gf 1234 --method insertion --explain",
    ):
        parts.append(run(*arguments.split(), "--format", "latex").out)
    parts.append(format_survey(run_survey(6, sizes="3", within="4321", gf=True), "latex"))
    caption = r"The heap of $\pi_{10}^{-1} \le w'$, 100%"
    parts.append(
        figure(
            draw("3412"),
            draw("4231", clusters=True),
            caption=caption,
            math=True,
            legend=True,
            width=300,
        ).tikz()
    )
    body = "\n\n".join(f"\\noindent {part}" for part in parts)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    draw("3412").save(tmp_path / "b.tex", standalone=True)
    draw("132:(0,2)(1,2)").save(tmp_path / "c.tex", standalone=True)
    proof = run("gf", "smooth", "--explain", "--format", "latex", "--standalone").out
    (tmp_path / "d.tex").write_text(proof)
    for name in "abcd":
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout[-1500:]
        assert not re.findall(r"Overfull \\hbox.*", done.stdout)


def test_strings_end_in_the_one_line_notation():
    for w in oracle.perms_up_to(6):
        (layout,) = draw(w).layouts
        assert tuple(route[-1] for route in layout.strings()) == oracle.inverse(w)


def test_a_word_is_drawn_as_itself():
    assert draw("s2 s1 s2").layouts[0].heap.word == (2, 1, 2)
    assert draw("321").svg() == draw("s1 s2 s1").svg() != draw("s2 s1 s2").svg()
    assert draw("321", commutativity_class=2).svg() == draw(Heap("s2 s1 s2")).svg()


def test_a_highlight_is_a_true_occurrence():
    rng = random.Random(25)
    shown = 0
    for _ in range(300):
        w, h = oracle.random_perm(rng, 6), oracle.random_perm(rng, 4)
        if not oracle.heap_contains(w, h):
            with pytest.raises(InputError, match="does not occur"):
                draw(w, highlight=h)
            continue
        (layout,) = draw(w, highlight=h).layouts
        heap, marked = layout.heap, sorted(layout.highlighted)
        assert heap.permutation == w
        assert oracle.product([heap.word[e] - layout.window[0] + 1 for e in marked], 4) == h
        between = {m for a in marked for m in heap.above(a) if heap.above(m) & set(marked)}
        assert between == set(marked)
        shown += 1
    assert shown > 100
    with pytest.raises(InputError, match="another commutativity class"):
        draw("s1 s2 s3 s2 s1", highlight="s1 s3")


def test_files_are_never_half_written(tmp_path, run, monkeypatch):
    target = tmp_path / "a.svg"
    target.write_text(old := draw("21").svg())
    run("draw", "321", "-o", tmp_path / "a.png").refused("unknown extension")
    run("draw", "321", "-o", tmp_path / "no" / "a.svg").refused("cannot write")
    run("draw", "321", "--diamonds", "-o", target).refused("not fully commutative")
    run("draw", "7654321", "--all-classes", "-o", target).refused("more than 100")
    run("draw", "s2000", "-o", target).refused("past the limits")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        ran = run("draw", "321", "-o", target)
        assert ran.status == 3 and "No space" in ran.err
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("a.svg", old)]
    assert run("draw", "321", "-o", target).status == 0 and target.read_text() != old


@pytest.mark.parametrize("size", [7, 101, 150, 200])
def test_a_heat_map_of_uniform_input_is_flat(size):
    turns = [[(at + k) % size + 1 for at in range(size)] for k in range(size)]
    counts = [count for row in heat_map(turns).counts for count in row]
    assert len(set(counts)) == 1 and sum(counts) == size * size


@pytest.mark.parametrize("caption", ["${}$", "a$$b", "$_{}$ and ${}{}$", "$x^2'$"])
def test_a_caption_never_opens_a_display(caption):
    tikz = figure(draw("321"), caption=caption, math=True).tikz()
    assert "$$" not in tikz and "^{2}'" not in tikz


def test_notebook_forms():
    for value in (Perm("3412"), Heap("321"), draw("321"), next(masks("3412"))):
        assert value._repr_svg_().startswith("<svg")
    gf = Av("boolean").generating_function()
    assert (
        r"\frac{1 - 2 x}{1 - 3 x + x^{2}}" in gf.series._repr_latex_()
        and r"\text{(proved)}" in gf._repr_latex_()
    )
    guessed = Av("321 2143").generating_function(method="insertion")
    assert r"\text{(guessed)}" in guessed._repr_latex_()
    assert "1 + q" in kl("3412")._repr_latex_()
    assert Perm.identity(5000)._repr_mimebundle_() == {}


def test_networkx_has_the_linear_extensions():
    graph = to_networkx("351624")
    orders = networkx.all_topological_sorts(graph)
    words = {tuple(graph.nodes[entry]["generator"] for entry in order) for order in orders}
    assert words == set(oracle.reduced_words((3, 5, 1, 6, 2, 4)))


def test_descriptions_agree_with_the_definitions():
    for w in oracle.perms_up_to(6):
        facts = describe(w)
        assert oracle.product(facts.reduced_word, len(w)) == w
        assert (facts.inversions, facts.count_321) == (oracle.inversions(w), oracle.count_321(w))
        in_family = [oracle.avoids(w, basis) for basis in oracle.BASES.values()]
        assert [
            facts.fully_commutative,
            facts.freely_braided,
            facts.maximally_clustered,
        ] == in_family
        assert (facts.clusters is None) == (facts.obstruction is not None) == (not in_family[2])
    hexagons = Av("hexagon").basis
    for w in Av("mc").samples(12, 150, seed=1):
        assert describe(w).hexagon_avoiding == oracle.avoids(w, hexagons)
    for h in hexagons:
        assert not describe([1, *(v + 1 for v in h)]).hexagon_avoiding
        assert not describe([9, *h]).hexagon_avoiding
