import itertools
import random

import numpy
import oracle
import pytest
import sympy.combinatorics
from hypothesis import given, settings
from hypothesis import strategies as st

from permheap import Av, Heap, InputError, Perm
from permheap.notation import decode, read_class
from permheap.objects.words import show_word

CAUSES = {
    "vincular patterns are not supported": "vincular patterns need --vincular",
    "2 is repeated; never standardised silently": "2 is repeated",
    "unknown name; suggests smooth": "did you mean 'smooth'",
}


@pytest.mark.parametrize("case", oracle.cases("notation"), ids=str)
def test_reference_cases(case, run):
    arguments = case.get("args", ["--file", "-"])
    ran = run("count", *arguments, "-n", 3, "--format", "json", stdin=case.get("file", "").encode())
    if "refuse" in case:
        ran.refused(CAUSES.get(case["refuse"], case["refuse"]))
    else:
        assert ran.json["class"] == {"basis": case["basis"], "heaps": case["heaps"]}


@pytest.mark.parametrize(
    "text",
    [
        r"$\mathrm{Av}(321,\,3412)$.",
        r"\operatorname{Av}\left(321, 3412\right)",
        r"\mathcal{S}_n(321, 3412)",
        r"S_{n+1}^{\{[321], [3412]\}}",
        r"\{321\} \cup \{3412\}",
        r"$321$ and $3412$",
        r"321 \text{ and } 3412",
        "Av_n(321;3412)",
        "Avₙ(321, 3412)",
        "Av({321, 3412})",
        "(321, 3412)-avoiding permutations",
        "Number of permutations of length n which avoid the patterns 321, and 3412.",
        "Av(Basis((Perm((2, 1, 0)), Perm((2, 3, 0, 1)))))",
        "Av.from_string('321_3412')",
        "Permutations(n, avoiding=[[3,2,1], [3,4,1,2]])",
        "Standard permutations of 5 avoiding [[3, 2, 1], [3, 4, 1, 2]]",
        "[Permutation([3, 2, 1]), Permutation([3, 4, 1, 2])]",
        "[ [ 3, 2, 1 ], [ 3, 4,\n  1, 2 ] ];;",
        "[PermList([3,2,1]), PermList([3,4,1,2])]",
        "{{3, 2, 1}, {3, 4, 1, 2}}",
        "{permutation {3,2,1}, permutation {3,4,1,2}}",
        "B := [[3,2,1],[3,4,1,2]];",
        "3–2–1, 3−4−1−2",
        "3--2--1 3--4--1--2",
        "3\u00a02\u20091,\u200b 3 4 1 2",
        "3,2,1 3,4,1,2",
        "3 2 1,3 4 1 2",
        "3, 2, 1; 3, 4, 1, 2",
        "[321][3412]",
        "３２１，３４１２",
        "“321”, ‘3412’",
        '"3,2,1","3,4,1,2"',
        "s1 s2 s1, s2 s1 s3 s2",
        "FC & Boolean",
        "Av({321} ∪ {3412})",
        "Av(321) ∩ Av(3412)",
        r"fc \cap smooth",
        "Number of (321)-avoiding and 3412-avoiding permutations of length n.",
        "['321', '3412']",
        "smooth 3 2 1",
        r"S^{\{[321], [3412]\}}(\emptyset)",
        '{"basis": [[3, 2, 1], [3, 4, 1, 2]], "heaps": []}',
    ],
)
def test_one_class_in_many_hands(text):
    assert Av(text) == Av([[3, 2, 1], [3, 4, 1, 2]])


@pytest.mark.parametrize(
    "text",
    [
        "mc --heap hexagon",
        "maximally clustered, heap-avoiding 46718235",
        "Av(3421, 4312, 4321; heaps: 46718235)",
        "Av('mc', heaps=['hexagon'])",
        r"S^{\{[3421], [4312], [4321]\}}(\{ s_5 s_6 s_7 s_3 s_4 s_5 s_6 s_2 s_3 s_4 s_5 s_1 s_2 s_3 \})",  # noqa: E501
    ],
)
def test_heap_patterns_in_text(text):
    assert Av(text) == Av("mc", heaps="46718235")


def test_compound_names():
    assert Av("321-hexagon-avoiding") == Av("[321]-hexagon") == Av("fc", "hexagon")
    assert Av("freely_braided") == Av("Freely braided") == Av("fb")
    assert Av("3 2 1", "3 4 1 2") == Av("Av(321,", "3412)") == Av(321, 3412) == Av({"321", "3412"})


@pytest.mark.parametrize(
    "text",
    [
        "s2s1s3s2",
        "s_{2}s_{1}\\,s_{3}s_{2}",
        "s[2]*s[1]*s[3]*s[2]",
        "s[2,1,3,2]",
        "s(2) s(1) s(3) s(2)",
        "(s2)(s1 s3) s2",
        "s₂·s₁·s₃·s₂.",
        "σ₂σ₁σ₃σ₂",
        "[s2, s1, s3, s2]",
        "w = 3412",
        "$[3412] = s_2 s_1 s_3 s_2$",
        "π = [3 4 1 2]",
        "array([2, 3, 0, 1])",
    ],
)
def test_one_permutation_in_many_hands(text):
    assert Perm(text) == (3, 4, 1, 2)


def test_large_entries():
    w = (10, 11, 1, 2, 3, 4, 5, 6, 7, 8, 9)
    assert (
        Perm("(10)(11)123456789") == Perm("{10}{11}123456789") == Perm("-".join(map(str, w))) == w
    )
    assert Perm("s_{10}") == Perm("s₁₀") == (*range(1, 10), 11, 10)
    assert Perm("[2, 1]") != Perm.from_word("[2, 1]") == Perm("312")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 4", "3 is missing"),
        ("1 1", "1 is repeated"),
        ("1,321", "2 is missing"),
        ("2 1, 4 3", "missing"),
        ("31-2", "vincular"),
        ("2-41-3, 3-14-2", "vincular"),
        ("2–413", "vincular"),
        (r"2\underline{41}3", "vincular"),
        ("24\u033213", "vincular"),
        (r"3\bar{5}241", "barred"),
        (r"3\overline 5241", "barred"),
        ("35\u0304241", "barred"),
        ("35'241", "barred"),
        ("2143'", "barred"),
        ("2′143′", "barred"),
        ("21(3)54", "barred"),
        ("2[41]3", "vincular"),
        ("(132)", "cycle"),
        ("Av(ε)", "empty permutation"),
        (r"Av(321) \cup Av(3412)", "union"),
        ("fc ∪ smooth", "union"),
        ("Av(321) + Av(123)", "union"),
        ("{321} ∩ {321, 123}", "between two classes"),
        ("[-1, 2]", "signed"),
        ("-21", "signed"),
        ("2, −1", "signed"),
        ("321-", "dash"),
        ("(1 3 2)", "cycle"),
        ("(12)(34)", "cycle"),
        ("[(1,2),(3,4)]", "cycle"),
        ("Permutation((1,3,2))", "cycle"),
        ("Permutation(0, 2, 1)", "cycle"),
        ("Permutation('(1,2)')", "cycle"),
        ("Cycles[{{1, 2}}]", "cycle"),
        ("MeshPatt(Perm((0, 1)), [])", "mesh"),
        ("231^{-1}", "inverses"),
        ("231⁻¹", "inverses"),
        ("1 2 ... 9", "ellipsis"),
        ("3.21", "unexpected character"),
        ("3②1", "unexpected character"),
        ("32l", "cannot read"),
        ("s0 s1", "start at s1"),
        ("s1 s2 s1 s2", "letter 4"),
        ("321 = s1 s2", "differ"),
        ("[3, 2, 1", "never closed"),
        ("321)", "closes nothing"),
        ("", "empty"),
        ("[[]]", "empty permutation"),
        ("seperable", "separable"),
        ("(" * 50_000, "nested"),
        ("s99999999999", "generator index"),
        ("9" * 5000 + " 1 2", "limit"),
        (" ".join(map(str, range(1, 502))), "size of a pattern"),
        ("321 " * 600_000, "length"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause) as error:
        Av(text)
    assert "\n" not in str(error.value) and len(str(error.value)) < 300


def test_objects_of_other_libraries():
    assert Perm(numpy.array([2, 0, 1], dtype=numpy.uint8)) == (3, 1, 2)
    assert Perm(sympy.combinatorics.Permutation([2, 0, 1])) == (3, 1, 2)
    assert Av(numpy.array([[1, 3, 2], [3, 2, 1]])) == Av(numpy.array([132, 321])) == Av("132 321")
    permuta_perm = type("Perm", (tuple,), {"__module__": "permuta.patterns.perm"})
    permuta_class = type("Av", (), {"__module__": "permuta", "basis": (permuta_perm((2, 1, 0)),)})
    assert Av(permuta_class()) == Av(permuta_perm((2, 1, 0))) == Av(Perm("321"))
    assert Av(Perm("321"), "0132") == Av("321 1243")
    mesh = type("MeshPatt", (tuple,), {"__module__": "permuta.patterns.meshpatt"})
    for bad in (mesh((0, 1)), [1.0, 2.0], [True], {1, 2}, {1: 2}, None, b"321", numpy.eye(2), 3.5):
        with pytest.raises(InputError):
            Perm(bad)
    endless = []
    endless.append(endless)
    with pytest.raises(InputError, match="nesting"):
        Av(endless)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Patterns à éviter\r\n\r\n321\r\n3412",
        "pattern\r3,2,1,\r,,,\r3,4,1,2\r",
        'sep=;\n"3";"2";"1";""\n"3";"4";"1";"2"\n',
        "3\t2\t1\t\n3\t4\t1\t2  # the diamond\n",
        "% TeX comment\n[\n [3, 2, 1],\n [3, 4, 1, 2]\n]\n",
        "'321',\n'3412',\n",
        'pattern,note\r\n321,"first line\r\n4321, # second"\r\n3412,"a 5"" disk"\r\n',
        "id,pattern\n1,321.0\n2,3412.0\n",
        "321- and 3412-avoiding permutations of length n\n",
        "Number of 321-, 4321-, and 3412-avoiding permutations.\n",
    ],
)
def test_files_as_people_save_them(text, encoding, tmp_path):
    (tmp_path / "f").write_bytes(text.encode(encoding))
    assert Av.from_file(tmp_path / "f") == Av("boolean")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("32l\n3412", "line 1"),
        ("smoth\n3412", "line 1.*smooth"),
        ("mc hexgon\n3412", "line 1"),
        ("Table 1\n3412", "line 1.*#"),
        ("321\n\nthe end\n", "line 3"),
        ("3\n2\n1\n", "line 1"),
        ("1,321\n2,3412\n", "line 1"),
        ("321\n0132\n", "line 2.*mixed"),
        ("% 3 2 1 1\n3412", "line 1"),
        ("# nothing\n", "no permutation"),
        ('pattern,note\n321,"never closed\n3412,x\n', "line 2.*never closed"),
        ('pattern,note\n321,"never closed\n3412,"x"\n', "line 2.*never closed"),
        ("321- and 3412\n", "line 1"),
        ("pattern,note\n321,a\n#REF!,b\n", "line 3.*spreadsheet"),
        ("Av(321)  # involutions\n", "subset"),
        ("Av(321)  # involutions, I think\n", "may name a filter"),
    ],
)
def test_a_doubtful_line_is_never_skipped(text, cause):
    with pytest.raises(InputError, match=cause):
        read_class((), (), [text])


def test_valid_utf_8_always_wins(capsys):
    words, names = ["s₂s₁s₃s₂", "σ₁σ₂", "3–2–1", "321"], ["Bóna", "Erdős", "Schröder", "à", "π", ""]
    for word, name, end in itertools.product(words, names, ["", "\n", "\r\n"]):
        assert decode((text := f"{word} # {name}{end}").encode()) == text
    assert decode(b"") == "" and decode("\ufeff321".encode("utf-16-be")) == "321"
    assert capsys.readouterr().err == ""


def test_binary_files_are_refused():
    with pytest.raises(InputError, match="not text"):
        decode(b"PK\x03\x04\x14\x00\x00\x00")


perms = st.integers(1, 13).flatmap(lambda n: st.permutations(range(1, n + 1)))


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(perms, max_size=3), st.lists(perms, max_size=2), perms)
def test_what_is_printed_reads_back(basis, heaps, entries):
    cls, w = Av(basis, heaps=heaps), Perm(entries)
    assert Av(str(cls)) == Av(repr(cls)) == eval(repr(cls)) == cls
    assert Perm(str(w)) == Perm(repr(w)) == Perm(str(list(w))) == w
    heap = Heap(w)
    assert Perm.from_word(show_word(heap.word), len(w)) == w and eval(repr(heap)) == heap


def test_fuzz_ends_in_a_value_or_our_own_error():
    rng = random.Random(6)
    pieces = [*"0123456789" * 2, *"()[]{},;%_-.=^$\\\"' \t\n*+@#:|", *"–₁²\u0304\x00é\ud800"]
    pieces += ["321", "12", "s1", "s_", "Av(", "Perm(", "S^{", "heaps:", "mc", "and", r"\bar", " "]
    values = 0
    for _ in range(12_000):
        text = "".join(rng.choices(pieces, k=rng.randrange(1, 9)))
        for read in (Av, Perm, Perm.from_word, lambda t: read_class((), (), [t])):
            try:
                read(text)
                values += 1
            except InputError:
                pass
    assert values > 500


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("#REF!,4,2,1", "line 2: a cell holds the spreadsheet error '#REF!'"),
        ("2,1,#N/A", "spreadsheet error"),
        ("####,2,1", "spreadsheet error"),
        ("21#3", "may start a comment"),
        ("3412//4231", "may start a comment"),
        ("% 3 4 1 2", "may start a comment"),
    ],
)
def test_data_is_never_taken_for_a_comment(line, cause, run):
    run("basis", "--file", "-", stdin=f"321\n{line}\n".encode()).refused(cause)


def test_comments_of_every_style(run):
    text = "```text\n% size 4 and below\n#### \n321 # 123\n#4321\n3412// boolean\n```\n"
    assert run("basis", "--file", "-", stdin=text.encode()).out == "Av(321, 3412)\n"


def test_a_heap_stands_for_its_word():
    heap = Heap("s2 s1 s2")
    assert Heap(heap) == heap and Perm(heap) == Perm("321")
    assert Av("mc", heaps=heap) == Av("mc", heaps=[heap]) == Av("mc", heaps="321")
