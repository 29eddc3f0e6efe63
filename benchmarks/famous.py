"""The famous classes: monotone patterns, Av(12453), and growth rates."""

import json
import random
import shlex
import statistics
import tempfile
from fractions import Fraction
from pathlib import Path

from benchmarks.jobs import beside_python, command
from benchmarks.measure import once, side_by_side, table
from permheap import Av, GeneratingFunction
from permheap.perms.refinement import WHOLE
from permheap.planning.planner import Planner
from permheap.runtime.budget import for_at_most
from permheap.runtime.work import SECOND
from permheap.series.likely import likely_interval

_SEED, _SOLVED = 2026, 200  # for the classes on which the likely interval is tried
_COUNTED_TO = 12, 16, 20, 25


def monotone(python: str | None, repeats: int) -> None:
    """Proofs, terms and samples."""
    ten, thirteen = (f"[{','.join(map(str, range(1, k + 1)))}]" for k in (10, 13))
    jobs = [
        ("`gf vexillary`", "gf vexillary"),
        ("`gf`, k = 13", f"gf {thirteen}"),
        ("10,000 terms as a b-file, k = 4", "count 1234 -n 10000 --format bfile"),
        ("10,000 terms as a b-file, k = 10", f"count {ten} -n 10000 --format bfile"),
        ("A sample of size 1,000, k = 10", f"sample {ten} -n 1000 --seed 1"),
        ("The same, of an involution", f"sample {ten} -n 1000 --seed 1 --involutions"),
        ("A sample of Av(321654), of size 1,000", "sample 321654 -n 1000 --seed 1"),
    ]
    beside_python([(title, command(arguments)) for title, arguments in jobs], repeats)


def stacks(other: str | None, repeats: int) -> None:
    """All the terms of Av(12453) to a size, beside a program that prints the last of them."""
    rows = []
    for n in 40, 50, 60, 100:
        commands = [command(f"count 12453 -n {n} --format bfile")]
        commands += [shlex.split(other.format(n=n))] if other and n < 100 else []
        ours, *theirs = side_by_side(commands, repeats if n < 100 else 1)
        beside = ["", ""]
        for run in theirs:
            if (ours.output or "").split()[-1] not in (run.output or "").split():
                raise SystemExit(f"the two programs DISAGREE at size {n}")
            beside = [f"{run.wall:.1f} s", f"{run.wall / ours.wall:.1f}"]
        rows.append([n, f"{ours.wall:.1f} s, {ours.megabytes:,.0f} MB", *beside])
    table(["Size", "permheap", "The other program", "Ratio"], rows)


def _searched(pattern: str, options: str, certificate: Path) -> str:
    run = once(command(f"growth {pattern} {options} --format json --certificate {certificate}"))
    checked = once(command(f"verify {certificate}"))
    if not run.output or not checked.output:
        raise SystemExit(f"no valid bound for {pattern}")
    size = certificate.stat().st_size / (1 << 20)
    bound = json.loads(run.output)["searched"]
    return f"{bound} ({run.wall:.0f} s; {size:.0f} MB, {checked.wall:.0f} s)"


def _solved_classes() -> list[tuple[list[int], Fraction]]:
    """Return the terms and rates of seeded classes: distinct, proved, and not polynomial."""
    rng, found = random.Random(_SEED), dict[tuple[int, ...], Fraction]()
    while len(found) < _SOLVED:
        sizes = [rng.randint(3, 4), *(rng.randint(4, 6) for _ in range(rng.randint(1, 3)))]
        cls = Av([rng.sample(range(1, size + 1), size) for size in sizes])
        with for_at_most(5):
            if answer := Planner(cls.reading).search(WHOLE).run(SECOND):
                series = answer[1].series
                if (rate := Fraction(GeneratingFunction(series=series).growth_rate)) > 1:
                    found[tuple(series.up_to(_COUNTED_TO[-1]))] = rate
    return [(list(terms), rate) for terms, rate in found.items()]


def growth(python: str | None, repeats: int) -> None:
    """The lower bounds that are certified."""
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [pattern, *(_searched(pattern, t, Path(folder, "bound")) for t in ("", "--time 60"))]
            for pattern in ("1324", "25314", "42351", "52341")
        ]
    table(["Pattern", "With no options", "With `--time 60`"], rows)


def likely(python: str | None, repeats: int) -> None:
    """How often the likely interval holds a proved rate."""
    solved, rows = _solved_classes(), []
    for n in _COUNTED_TO:
        ends = [(*map(Fraction, likely_interval(a[: n + 1], True) or (0, 0)), r) for a, r in solved]
        held = sum(low <= rate <= high for low, high, rate in ends)
        width = statistics.median((high - low) / rate for low, high, rate in ends)
        rows.append([str(n), f"{held} of {len(solved)}", f"{float(width):.1%}"])
    table(["Terms to size", "The interval holds the rate", "Median width, over the rate"], rows)
