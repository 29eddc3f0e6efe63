"""Calls from a value to a room above its own. The package names the providers when it is imported.

So a result can be shown in a notebook, or given a certificate, with no import that points upward.
"""

from importlib import import_module
from typing import Any

#: For each hook, ``module:function``.
PROVIDERS: dict[str, str] = {}


def call(hook: str, *arguments: object) -> Any:
    """Call the provider of a hook, which is imported only now."""
    module, _, function = PROVIDERS[hook].partition(":")
    return getattr(import_module(module), function)(*arguments)
