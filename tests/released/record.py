"""Records the surface of a release: ``python tests/released/record.py FOLDER``.

Run it once, with that release installed, and commit the folder. ``test_released.py`` holds every
later release to each such folder.
"""

import inspect
import json
import pickle
import shlex
import subprocess
import sys
from pathlib import Path

import permheap

COMMANDS = """
gf 3421 4312 4321 46718235 46781235 56718234 56781234
gf mc --heap hexagon --by-rank --explain
gf mc --check -n 8
gf fb --heap "s1 s2 s4 s3"
gf boolean --by inversions -n 6
gf mc --involutions --connected
gf 132 4321
gf 132 4321 --by descents -n 5
gf 123 321
gf Av()
gf 1234 -n 20 --method insertion
gf 1324 -n 11 --method insertion
gf 2413 3142 -n 20 --method insertion
gf 1324 -n 6 --method brute-force
count 1324 -n 12 --offset 3
count mc hexagon --at 30
count mc -n 6 --by 321s
count 1342 -n 6 --by descents --connected
count 1324 -n 6 --by inversions --involutions
count 1324 -n 9 --direction inverse
list mc -n 4
list 123 -n 5
list 132 -n 5
list 321 2143 -n 5
list 123 2143 -n 5
list separable -n 5
list Av() -n 3
list 1324 --heap 2143 -n 5
list mc 2431 --heap 351624 -n 5
sample mc -n 40 --count 3 --seed 1
sample 123 -n 12 --count 3 --seed 1
sample separable -n 10 --count 3 --seed 2
sample 1342 -n 18 --count 3 --seed 3
sample 132 4321 -n 120 --seed 4
sample Av() -n 9 --seed 5
rank mc --of 4231
rank 123 --of 5471632
unrank 123 -n 14 --index 100000
unrank separable -n 9 --index 4000
translate fc --heap 351624
translate mc --heap 351624
translate 321 3412
basis 1342 --symmetries --subclass-of 132
guess 1 1 2 3 5 8 13 21 34 55 89 144 233 377
contains 3124 312
contains 34152 2341 --heap
show "6 2 3 4 7 10 1 8 5 9"
show 15423
draw hexagon -o hexagon.svg
kl 46718235
kl 3412 --all
kl 321 --masks
survey --sizes 3,3 -n 8 --gf
survey --heaps --sizes 4 --in mc -n 7
gf smooth -n 10
gf boolean --offset 3 --factor -n 8
gf deodhar --type D -n 10
count fc --type B --heap "s0 s1 s0" -n 4 --by length
count mc -n 5 --by descents --by peaks
count 132 -n 6 --by descents --moments
count --vincular 2-41-3 --vincular 3-14-2 -n 6
list mc --involutions -n 4
rank mc --involutions --of 4231
basis separable --properties
contains 25134 --vincular 2-41-3
show --type B "[-2, 1]"
survey --sizes 4 --in fc -n 6
"""

VALUES = """
Perm("46718235")
Heap("s2 s1 s3 s2")
Av("mc", heaps="hexagon")
Av("012")
Av("mc").generating_function(check=True)
Av("mc hexagon").generating_function(by_rank=True)
Av("boolean").generating_function(by="descents")
Av("1234").generating_function(n=20, method="insertion")
Av("1324").generating_function(n=8, method="insertion")
Av().generating_function()
guess([1, 1, 3, 12, 55, 273, 1428, 7752, 43263, 246675, 1430715, 8414640, 50067108, 300830572, \
1822766520, 11124755664, 68328754959, 422030545335, 2619631042665, 16332922290300, \
102240109897695, 642312451217745, 4048514844039120, 25594403741131680, 162250238001816900])
Av("mc").generating_function().growth
Av("mc").generating_function().polynomial_recurrence
Av("boolean").generating_function().recurrence
Av("mc", heaps="351624").translate()
Av("mc").reading
RationalSeries((0, 1), (1, -1, -1))
basis_of(Perm.is_maximally_clustered, 5)
describe("15423")
project("4231")
Perm("34152").heap_occurrence("2341")
Heap("3412").minimal_pairs()
kl("3412")
next(masks("3412"))
draw("52341", strings=True, clusters=True)
run_survey(6, sizes="3,3", gf=True, workers=1)
InputError("why")
NotApplicableError("why")
LimitError("why", [1, 1, 2])
Av("smooth").generating_function()
Av("132").generating_function(claim="1, 1, 2, 6").claim
Av("321 2143").generating_function().proof
Av("mc").where(involutions=True, vincular="2-41-3")
Av("mc").generating_function(by="descents")
Av("separable").properties()
Av("132").moments(4, "descents")
CoxeterClass("deodhar", "D")
CoxeterClass("fc", "B", ["s0 s1 s0"]).generating_function()
Element("s2 s0 s1 s2", "D")
mask_polynomial(Element("s2 s0 s1 s2", "D"))
figure(draw("3412"), caption="$w$", math=True)
heat_map(["132", "213"])
run_survey(6, sizes="4", within="fc", workers=1)
"""

#: The arguments of ``gf`` for each certificate.
CERTIFICATES = {
    "automaton-implied": "--heap 321 --heap 3412",
    "automaton-to-heaps": "mc hexagon",
    "coxeter-b": 'fc --type B --heap "s2 s3 s1 s2" --heap "s0 s1 s0 s1"',
    "factorial": "Av()",
    "insertion-to-basis": "321 --heap 3412 --method insertion",
    "simples": "1324 2143 4231 --method simples",
    "spine-mc": "mc 2143 --method spine",
    "templates-123": "123 --method templates",
    "templates-smooth": "smooth",
}

MODULES = {
    "permheap.theorems": permheap.theorems.__all__,
    "permheap.cli": ["main"],
    "permheap.objects.words": ["show_word"],
    "permheap.verify.certificate": ["check_file"],
    "permheap.series.closed": ["CATALAN", "ClosedForm"],
    "permheap.series.formula": ["PLAIN", "expression", "recurrence"],
}


def parameters(value):
    """Each parameter's name and kind, and the default's repr."""
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def names():
    """The parameters of everything public, by dotted name."""
    found = {}
    for module, listed in {"permheap": permheap.__all__, **MODULES}.items():
        for name in listed:
            value = getattr(__import__(module, fromlist=["_"]), name)
            found[f"{module}:{name}"] = parameters(value)
            for owner in getattr(value, "__mro__", ()):
                for member in vars(owner) if owner.__module__.startswith("permheap") else ():
                    if not member.startswith("_"):
                        found[f"{module}:{name}.{member}"] = parameters(getattr(value, member))
    return found


def main(folder):
    def command(line):
        arguments = [sys.executable, "-m", "permheap", *shlex.split(line), "--format", "json"]
        done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
        return [done.returncode, *map(json.loads, done.stdout.splitlines())]

    def write(name, entries):
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(row)}" for key, row in entries.items())
        (folder / name).write_text(f"{{\n{rows}\n}}\n")

    folder.mkdir()
    write("commands.json", {line: command(line) for line in COMMANDS.strip().splitlines()})
    (folder / "hexagon.svg").unlink()
    write("names.json", names())
    public = {name: getattr(permheap, name) for name in permheap.__all__}
    values = {line: eval(line, public) for line in VALUES.strip().splitlines()}
    for value in values.values():
        getattr(value, "growth", None)  # a pickle also holds what was cached
    (folder / "values.pickle").write_bytes(pickle.dumps(values))
    command("count 1324 -n 13 --checkpoint 1324.checkpoint")
    command("survey --sizes 3 -n 8 --gf --store survey.db")
    for name, arguments in CERTIFICATES.items():
        command(f"gf {arguments} --certificate {name}.certificate")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
