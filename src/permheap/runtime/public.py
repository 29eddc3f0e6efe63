"""Classes whose values users may store."""

from types import FunctionType
from typing import TypeVar

Class = TypeVar("Class", bound=type)


def public(cls: Class) -> Class:
    """Give a class the name ``permheap.X``, so that a pickle does not name the file that it is in.

    The name must be listed in the package's ``__init__.pyi``.
    """
    cls.__module__ = "permheap"
    for member in vars(cls).values():
        if isinstance(member, FunctionType):  # an answer holds one, if it is used as a statistic
            member.__module__ = "permheap"
    return cls
