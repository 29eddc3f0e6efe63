"""The engines, in the order of preference."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from permheap.engines.base import AnyEngine
from permheap.perms.oneline import OneLine
from permheap.perms.refinement import WHOLE, Refinement

if TYPE_CHECKING:
    from permheap.engines.insertion.bounds.search import Subgraph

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


def subgraph(basis: Sequence[OneLine]) -> "Subgraph":
    """Return the start of a search for a lower bound on the growth rate."""
    from permheap.engines.insertion.bounds.search import Subgraph

    return Subgraph(basis)


def warm_up(refinement: Refinement = WHOLE, for_series: bool = False) -> None:
    """Load a counter's kernel now, and perhaps those for specifications.

    From then on every such count in this process starts on it.
    """
    from permheap.engines.insertion.kernel import layout, native
    from permheap.engines.insertion.refined.compiled import native as refined

    if refinement == WHOLE:
        native.load(layout.WIDTHS[0])
    else:
        refined.load()
    if for_series and refinement == WHOLE:
        from permheap.engines.templates.optional import compiled as rules
        from permheap.series.systems.residues import compiled as residues

        rules.load()
        residues.load()
