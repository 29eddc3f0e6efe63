"""Turn off each guard of the checker in turn, and list those that no test then misses."""

import ast
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import permheap

_TESTS = Path(__file__).parent.parent / "tests" / "verify" / "test_forgeries.py"
#: This test reads the checker's source, and so would miss a guard without running it.
_READS_THE_SOURCE = "test_every_guard_has_a_forgery"


def _guards(source: str) -> Iterator[ast.stmt]:
    """Yield each call of ``require``, and each ``raise`` of a new error."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Expr(ast.Call(ast.Name("require"))) | ast.Raise(ast.Call()):
                yield node


def _without(source: str, guard: ast.stmt) -> str:
    """Return the source with ``pass`` for a guard. Every other line keeps its number."""
    lines = source.split("\n")
    first, stop = guard.lineno - 1, guard.end_lineno or guard.lineno
    lines[first:stop] = [" " * guard.col_offset + "pass", *[""] * (stop - first - 1)]
    return "\n".join(lines)


def _tests_pass(packages: str) -> bool:
    command = [
        sys.executable,
        "-m",
        "pytest",
        _TESTS,
        "-x",
        "-n0",
        "-k",
        f"not {_READS_THE_SOURCE}",
    ]
    env = {**os.environ, "PYTHONPATH": packages, "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.run(command, env=env, capture_output=True).returncode == 0


def guards() -> None:
    """Print the guards that the tests do not notice, and fail if there is one."""
    count, unnoticed = 0, []
    with tempfile.TemporaryDirectory() as packages:
        compiled = shutil.ignore_patterns("__pycache__")
        package = Path(permheap.__file__).parent
        copy = shutil.copytree(package, Path(packages, "permheap"), ignore=compiled)
        if not _tests_pass(packages):
            raise SystemExit("the tests fail with every guard on")
        for path in sorted((copy / "verify").rglob("*.py")):
            source = path.read_text("utf-8")
            for guard in _guards(source):
                path.write_text(_without(source, guard), "utf-8")
                count += 1
                if _tests_pass(packages):
                    unnoticed.append(f"{path.relative_to(copy)}:{guard.lineno}")
            path.write_text(source, "utf-8")
    print(f"{count} guards; no test notices {len(unnoticed)}", *unnoticed, sep="\n", end="\n\n")
    if unnoticed:
        raise SystemExit(1)
