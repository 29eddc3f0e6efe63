"""Series by a statistic, and of involutions: how many are proved, and how fast."""

import os
import tempfile

from benchmarks.jobs import beside_python, command
from benchmarks.measure import PERMHEAP, once, side_by_side, table
from benchmarks.proofs import Choice, spread
from permheap import Av

_CHECKED_TO = 11  # each answer is compared with the counter, to this size
_QUICK = 10  # seconds
_ASKED = {
    "by descents": {"by": "descents"},
    "by left-to-right maxima": {"by": "left-to-right-maxima"},
    "involutions": {"involutions": True},
}
_JOBS = [
    *(f"gf {name} --by descents" for name in ("132", "separable", "smooth")),
    "gf 1342 --by left-to-right-maxima",
    "gf smooth --by descents --moments",
    "count separable -n 100 --by descents",
    "count separable -n 40 --by descents --by left-to-right-maxima",
    "count smooth -n 300 --by descents --moments",
    *(f"gf {name} --involutions" for name in ("separable", "3421", "2431")),
]
_BESIDE_THE_COUNTER = [
    "separable -n 24 --by descents",
    "1342 -n 24 --by left-to-right-maxima",
    "separable -n 34 --involutions",
]


def _row(choice: Choice, catalogue: str, asked: dict[str, object]) -> list[object]:
    classes, seconds, checks, specified = choice.classes(catalogue), [], [], 0
    by = asked.get("by")
    for basis in classes:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "certificate.json")
            options = ["--by", str(by)] if by else ["--involutions"]
            run, answer = choice.gf(basis, *options, "--certificate", path)
            print(
                f"    {basis}: {answer['status']} {answer['method']} {run.wall:.1f} s", flush=True
            )
            if not os.path.exists(path):
                continue
            checked = once([*PERMHEAP, "verify", path])
        count = Av(basis).rows if by else Av(basis).terms
        found = answer["rows" if by else "terms"][: _CHECKED_TO + 1]
        if checked.output is None or found != count(len(found) - 1, method="insertion", **asked):
            raise SystemExit(f"{basis} does not verify, or disagrees with the counter")
        checks.append(checked.cpu)
        specified += answer["status"] != "proved"
        seconds += [run.wall] * (answer["status"] == "proved")
    proved = f"{len(seconds)} of {len(classes)}"
    quick = sum(each <= _QUICK for each in seconds)
    return [proved, quick, spread(seconds, " s"), specified, spread(checks, " s")]


def catalogues(choice: Choice) -> None:
    """Print a line for each class, and a table."""
    rows = [
        [f"{catalogue}, {name}", *_row(choice, catalogue, asked)]
        for catalogue in choice.catalogues
        for name, asked in _ASKED.items()
    ]
    print()
    heads = ["Classes", "Proved", f"Within {_QUICK} s", "Wall time, median / most"]
    table([*heads, "Only specified", "CPU to check"], rows)


def marks(python: str | None, repeats: int) -> None:
    """Single jobs; and counts from a specification beside those of the counter."""
    beside_python([(f"`{job}`", command(job)) for job in _JOBS], repeats)
    rows = []
    for job in _BESIDE_THE_COUNTER:
        methods = (f"count {job} --format csv --method {m}" for m in ("templates", "insertion"))
        ours, counter = side_by_side(list(map(command, methods)), repeats)
        if ours.output != counter.output:
            raise SystemExit(f"the two counts of {job} differ")
        times = (f"{run.cpu:.1f} s" for run in (ours, counter))
        rows.append([f"`count {job}`", *times, f"{counter.cpu / ours.cpu:.1f}"])
    table(["Job", "From a specification", "By the counter", "Ratio"], rows)
