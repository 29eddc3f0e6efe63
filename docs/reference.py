"""Regenerate docs/api.md from the docstrings: ``python docs/reference.py``."""

import dataclasses
import inspect
import re
from functools import cached_property
from pathlib import Path

import permheap
from permheap.classes import verifying

INTRODUCTION = """# Python API

`python docs/reference.py` makes this page from the docstrings, and `help()` shows their examples.
Every name is imported from `permheap`. A permutation may be given in any [notation](input.md).
Calls never print, and results are immutable.
"""

#: Each heading, and the modules whose public names stand under it.
SECTIONS = {
    "Classes": ("classes",),
    "Surveys": ("survey", "results.survey", "render.survey"),
    "Results": ("results", "perms", "objects.coxeter_subject", "stored"),
    "Series": ("series",),
    "Permutations": ("objects.perm", "objects.description"),
    "Heaps and words": ("objects",),
    "Kazhdan-Lusztig polynomials": ("hecke",),
    "Elements of other Coxeter types": ("coxeter", "heaps"),
    "Pictures and formats": ("render",),
    "Limits and errors": ("runtime",),
    "The paper's theorems, in `permheap.theorems`": ("engines",),
}


def _prose(value):
    """Return a docstring in Markdown, without its examples."""
    text = (inspect.getdoc(value) or "").split(">>>")[0].strip()
    return text.replace("``", "`")


def _call(name, function):
    shown = []
    for parameter in inspect.signature(function).parameters.values():
        if parameter.name != "self":
            shown.append(parameter.replace(annotation=parameter.empty))
    return f"{name}{inspect.Signature(shown)}"


def _members(kind):
    names = [
        name for owner in kind.__mro__ if "permheap" in owner.__module__ for name in vars(owner)
    ]
    for name in dict.fromkeys(n for n in names if not n.startswith("_")):
        member = inspect.getattr_static(kind, name)
        if isinstance(member, property | cached_property):
            yield name, member
        elif inspect.isfunction(member) or isinstance(member, classmethod):
            yield _call(name, getattr(kind, name)), getattr(kind, name)


def _entry(name, value):
    if not isinstance(value, type):
        return [f"### `{_call(name, value)}`", "", _prose(value), ""]
    lines = [f"### `{name}`", "", _prose(value), ""]
    fields = getattr(value, "_fields", ())
    if dataclasses.is_dataclass(value):
        fields = [field.name for field in dataclasses.fields(value) if field.name[0] != "_"]
    if fields:
        lines += [f"Fields: {', '.join(f'`{field}`' for field in fields)}.", ""]
    items = [f"- `{call}`: {' '.join(_prose(m).split())}" for call, m in _members(value)]
    return [*lines, *items, ""] if items else lines


def page():
    """Return the whole page."""
    left = {name: getattr(permheap, name) for name in permheap.__all__ if name != "theorems"}
    left |= {name: getattr(permheap.theorems, name) for name in permheap.theorems.__all__}
    left["verify"] = verifying.verify  # the name is also that of the checker's package
    stub = Path(permheap.__file__).with_suffix(".pyi").read_text("utf-8")
    homes = {name: home for home, name in re.findall(r"from \.([\w.]+) import (\w+)", stub)}
    lines = [INTRODUCTION]
    for heading, modules in SECTIONS.items():
        lines += [f"## {heading}", ""]
        for name in list(left):
            if homes.get(name, "engines").startswith(modules):
                lines += _entry(name, left.pop(name))
    assert not left, f"no section for {sorted(left)}"
    return "\n".join(lines)


if __name__ == "__main__":
    Path(__file__).with_name("api.md").write_text(page(), "utf-8")
