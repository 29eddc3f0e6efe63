"""How many classes of a catalogue are proved, by which method and how fast."""

import json
import os
import random
import statistics
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from benchmarks.measure import PERMHEAP, Run, once, peer, table
from permheap import Av
from permheap.perms.families import Family
from permheap.perms.oneline import SYMMETRIES, OneLine, show
from permheap.perms.patterns import avoids

Basis = tuple[OneLine, ...]

_CHECKED_TO = 12  # each proved series is compared with the counter, to this size


def _of_size(size: int) -> list[OneLine]:
    return list(permutations(range(1, size + 1)))


def _up_to_symmetry(bases: Iterator[Basis]) -> list[Basis]:
    firsts: dict[Basis, Basis] = {}
    for basis in bases:
        firsts.setdefault(min(tuple(sorted(map(f, basis))) for f in SYMMETRIES.values()), basis)
    return list(firsts.values())


def _four_and_five() -> list[Basis]:
    pairs = product(_of_size(4), _of_size(5))
    return random.Random(0).sample(_up_to_symmetry(b for b in pairs if avoids(b[1], b[:1])), 100)


def _inside(family: Family, largest: int) -> list[Basis]:
    patterns = (p for size in range(4, largest + 1) for p in _of_size(size) if family.holds(p))
    return _up_to_symmetry((*family.basis, pattern) for pattern in patterns)


CATALOGUES: dict[str, Callable[[], list[Basis]]] = {
    "pairs": lambda: _up_to_symmetry(combinations(_of_size(4), 2)),
    "triples": lambda: _up_to_symmetry(combinations(_of_size(4), 3)),
    "quadruples": lambda: _up_to_symmetry(combinations(_of_size(4), 4)),
    "four-five": _four_and_five,
    "five-five": lambda: _up_to_symmetry(combinations(_of_size(5), 2)),
    "fives": lambda: _up_to_symmetry(combinations(_of_size(5), 1)),
    "fc6": lambda: _inside(Family.FC, 6),
    "fc8": lambda: _inside(Family.FC, 8),
    "fb7": lambda: _inside(Family.FB, 7),
    "mc7": lambda: _inside(Family.MC, 7),
}


def _rising(letters: int) -> str:
    return "".join(f"s{i}" for i in range(1, letters + 1))


#: Classes that have no one-line basis of their own, for the certificates alone.
_HEAP_CLASSES = {
    "thin heaps": [f"{f} --heap {_rising(k)}" for f in ("fc", "mc") for k in (8, 10, 12, 14)],
    "other types": [
        *(f"deodhar --type {type}" for type in "BD"),
        *(f"fc --type {type} --heap {h}" for type in "BDEFH" for h in ("s4s5s6", "s5s4s6s5")),
    ],
}


class Choice(NamedTuple):
    """Catalogues, the seconds for each class (None for no option), and a seeded sample's size."""

    catalogues: Sequence[str]
    seconds: int | None
    sample: int | None

    def classes(self, catalogue: str) -> list[str]:
        """Return the bases of a catalogue, as they are typed."""
        every = CATALOGUES[catalogue]()
        chosen = random.Random(0).sample(every, min(self.sample or len(every), len(every)))
        return [" ".join(map(show, basis)) for basis in sorted(chosen)]

    def gf(self, basis: str, *options: str) -> tuple[Run, dict[str, Any]]:
        """Ask for a series, and return the run and its answer."""
        limit = ["--time", str(self.seconds)] if self.seconds else []
        run = once([*PERMHEAP, "gf", *basis.split(), "--format", "json", *limit, *options], 700)
        return run, json.loads(run.output or '{"status": "stopped", "method": ""}')


def spread(values: Sequence[float], unit: str, digits: int = 1) -> str:
    """Return the median and the largest."""
    if not values:
        return ""
    return f"{statistics.median(values):,.{digits}f} / {max(values):,.{digits}f}{unit}"


def proofs(choice: Choice, python: str | None) -> None:
    """Print a line for each class, and a table. TileScope gets the same seconds, if it is there."""
    rows = []
    for catalogue in choice.catalogues:
        classes, runs, methods, found = choice.classes(catalogue), [], Counter[str](), 0
        specified, most = 0, 0.0
        for basis in classes:
            run, answer = choice.gf(basis)
            line = f"    {basis}: {answer['status']} {answer['method']} {run.cpu:.1f} s"
            most = max(most, run.megabytes)
            if answer["status"] == "proved" or answer.get("specification"):
                counted = Av(basis).terms(_CHECKED_TO, method="insertion")
                if answer["terms"][: _CHECKED_TO + 1] != list(counted):
                    raise SystemExit(f"the series of {basis} disagrees with the counter")
                specified += answer["status"] != "proved"
            if answer["status"] == "proved":
                runs.append(run)
                methods[answer["method"]] += 1
            if python:
                other = once(peer(python, "specification", basis), choice.seconds or 60)
                found += other.output is not None
                line += f"; TileScope {f'{other.cpu:.1f} s' if other.output else 'found none'}"
            print(line, flush=True)
        times = spread([run.cpu for run in runs], " s")
        memory = spread([run.megabytes for run in runs], " MB", 0)
        by_method = ", ".join(f"{name} {count}" for name, count in methods.most_common())
        proved = f"{len(runs)} of {len(classes)}"
        rows.append([catalogue, proved, by_method, times, memory, specified, f"{most:,.0f} MB"])
        rows[-1].append(found if python else "")
    print()
    heads = ["Classes", "Proved", "By", "CPU, median / most", "Memory", "Only specified"]
    table([*heads, "Most memory of all", "TileScope"], rows)


def certificates(choice: Choice) -> None:
    """Write and check the certificate of each class that is proved."""
    rows = []
    chosen = {catalogue: choice.classes(catalogue) for catalogue in choice.catalogues}
    for catalogue, classes in (chosen | _HEAP_CLASSES).items():
        sizes, seconds, ratios = [], [], []
        for basis in classes:
            with tempfile.TemporaryDirectory() as folder:
                path = os.path.join(folder, "certificate.json")
                found, _ = choice.gf(basis, "--certificate", path)
                if not os.path.exists(path):
                    print(f"    {basis}: no certificate", flush=True)
                    continue
                checked = once([*PERMHEAP, "verify", path])
                if checked.output is None:
                    raise SystemExit(f"the certificate of {basis} does not verify")
                sizes.append(os.path.getsize(path) / 1000)
                seconds.append(checked.cpu)
                ratios.append(checked.cpu / found.cpu)
        valid = f"{len(sizes)} of {len(classes)}"
        rows.append(
            [
                catalogue,
                valid,
                spread(sizes, " KB"),
                spread(seconds, " s", 2),
                spread(ratios, "", 2),
            ]
        )
    table(["Classes", "Valid", "Size, median / most", "CPU to check", "Over CPU to find"], rows)
