"""The search for a specification, and counting from one, beside another program that does both."""

import json
import shlex
import statistics
import subprocess
import time
from typing import Any

from benchmarks.measure import PERMHEAP, once, table
from benchmarks.proofs import Choice, spread
from permheap import Av
from permheap.engines.templates.optional.atlas import Atlas, best_rules
from permheap.engines.templates.optional.lines import Lines
from permheap.engines.templates.search import Search
from permheap.runtime.work import hoarding
from permheap.series.systems.residues import primes, residues
from permheap.series.systems.residues.program import Program
from permheap.verify.shared.equations import MOST_CATALYSTS

_SECONDS, _TIMES_AS_LONG = 1, 5  # that the other program gets; and permheap so many times more
_LEAST = 0.001  # seconds that the other program can report
_COUNTS = ("1342", 300), ("4231 4123", 200), ("1243 1432", 150), ("1234 1324", 70)
_SOLVED = "1342", "2413", "1234 1342", "1432 2143"


def _other(template: str, basis: str, n: int) -> dict[str, Any]:
    """It reads a basis, and prints JSON: found, seconds, vars, and the seconds_by_tens of sizes."""
    command = shlex.split(template.format(seconds=_SECONDS, n=n))
    return json.loads(subprocess.run(command, input=basis, capture_output=True, text=True).stdout)


def _seconds_to_close(basis: str) -> float | None:
    patterns, rules = Av(basis).basis, best_rules()
    started = time.process_time()
    with hoarding():
        lines = Lines(Atlas(patterns, rules), MOST_CATALYSTS)
        while time.process_time() - started < _SECONDS * _TIMES_AS_LONG:
            if lines.step():
                return time.process_time() - started
    return None


def _searches(choice: Choice, template: str) -> None:
    rows = []
    for catalogue in choice.catalogues:
        runs = [(_seconds_to_close(b), _other(template, b, 0)) for b in choice.classes(catalogue)]
        both = [(own, max(o["seconds"], _LEAST)) for own, o in runs if own and o["found"]]
        ours, theirs = zip(*both)
        closed = sum(own is not None for own, _ in runs), sum(o["found"] for _, o in runs)
        ratios = statistics.median(a / b for a, b in both), sum(ours) / sum(theirs)
        rows.append(
            [
                catalogue,
                "{} and {} of {}".format(*closed, len(runs)),
                spread(ours, " s", 3),
                spread(theirs, " s", 3),
                "{:.1f}; {:.1f}".format(*ratios),
            ]
        )
    table(["Classes", "Closed", "permheap", "The other", "Ratio: median; in all"], rows)


def _seconds_for_a_prime(basis: str, n: int, catalysts: int) -> float:
    search = Search(Av(basis).basis)
    while not search.best or search.best.catalysts > catalysts:
        search.step()
    run = residues(Program(search.quickest().system), [0], next(primes()), n)
    started = time.process_time()
    while not run.run():
        pass
    return time.process_time() - started


def _counts(template: str) -> None:
    rows = []
    for basis, n in _COUNTS:
        other = _other(template, basis, n)
        own, theirs = _seconds_for_a_prime(basis, n, other["vars"]), other["seconds_by_tens"][-1]
        rows.append(
            [basis, other["vars"], n, f"{own:.2f} s", f"{theirs:.2f} s", f"{own / theirs:.2f}"]
        )
    table(["Class", "Variables", "Size", "permheap", "The other", "Ratio"], rows)


def specifications(choice: Choice, template: str | None) -> None:
    """Time whole commands; and with another program, the search alone and one prime of a count."""
    jobs = ["count 4231 4123 --at 300", *(f"gf {basis} --time 60" for basis in _SOLVED)]
    runs = {job: once([*PERMHEAP, *job.split()]) for job in jobs}
    if any(
        job.startswith("gf") and " proved (" not in str(run.output) for job, run in runs.items()
    ):
        raise SystemExit("some series was not proved")
    table(
        ["Job", "Time", "Memory"],
        [[f"`{j}`", f"{r.wall:.1f} s", f"{r.megabytes:.0f} MB"] for j, r in runs.items()],
    )
    if template:
        _searches(choice, template)
        _counts(template)
