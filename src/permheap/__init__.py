"""Exact generating functions, counts, samples and pictures for classes of permutations.

The public names are listed in ``__init__.pyi``. Each is imported when it is first used.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

import lazy_loader

from permheap.runtime import hooks

__version__ = "1.2.0.dev0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

hooks.PROVIDERS.update(
    notebook_forms="permheap.render.notebook:bundle",
    other_route="permheap.planning.planner:other_route",
)


class _Checker(ModuleType):
    """``permheap.verify`` is the checker's package. Called, it checks a file or a proof."""

    def __call__(self, source: Any) -> Any:
        return import_module("permheap.classes.verifying").verify(source)


import_module("permheap.verify").__class__ = _Checker
