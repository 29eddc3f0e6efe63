"""Classes whose values users may store."""

from typing import TypeVar

Class = TypeVar("Class", bound=type)


def public(cls: Class) -> Class:
    """Give a class the name ``permheap.X``, so that a pickle does not name the file that it is in.

    The name must be listed in the package's ``__init__.pyi``.
    """
    cls.__module__ = "permheap"
    return cls
