"""The engines, in the order of preference."""

from importlib import import_module
from typing import Any

from permheap.engines.base import AnyEngine

Kind = type[AnyEngine[Any, Any]]


def _engine(module: str, name: str) -> Kind:
    kind: Kind = getattr(import_module(f"permheap.engines.{module}"), name)
    return kind


ENGINES = [
    _engine("factorial", "Factorial"),
    _engine("theorems", "Theorems"),
    _engine("automaton", "Automaton"),
    _engine("monotone", "Monotone"),
    _engine("stacks", "Stacks"),
    _engine("insertion", "Regular"),
    _engine("spine", "Spine"),
    _engine("templates", "Templates"),
    _engine("simples", "Simples"),
    _engine("insertion", "Counter"),
    _engine("generate", "Generate"),
    _engine("columns", "ColumnSeries"),
    _engine("columns", "ColumnCounter"),
]


def methods() -> list[str]:
    """Return the names by which a user may ask for engines."""
    return ["auto", *dict.fromkeys(kind.name for kind in ENGINES)]


def warm_up() -> None:
    """Load the counter's kernel now. From then on every count in this process starts on it."""
    from permheap.engines.insertion.kernel import layout, native

    native.load(layout.WIDTHS[0])
