"""Opening pickles from any release.

Those of 1.0 and 1.1 name the files that their classes were in. Later ones name ``permheap.X``.
"""

import operator
import os
import pickle
from typing import Any, BinaryIO

import permheap
from permheap.runtime.errors import InputError, quote
from permheap.stored import migrations

_RENAMED = {"Reading": "Subject"}


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        is_the_checkers = module.startswith("permheap.verify.")  # it has a Verdict of its own
        if not module.startswith("permheap.") or is_the_checkers:
            return super().find_class(module, name)
        if name == "_measured":  # it called a user's statistic, and checked the value
            return operator.call
        if name in migrations.STAND_INS:
            return migrations.STAND_INS[name]
        if (public := _RENAMED.get(name, name)).partition(".")[0] in dir(permheap):
            return operator.attrgetter(public)(permheap)
        return super().find_class(module, name)


def load(path: str | os.PathLike[str] | BinaryIO) -> Any:
    """Return what is pickled in a file, by this release or any earlier one.

    Like ``pickle.load``, it runs whatever the file says. Open only files that you trust.

    >>> import io, pickle
    >>> from permheap import Perm, load
    >>> load(io.BytesIO(pickle.dumps(Perm("2413"))))
    Perm('2413')
    """
    if not isinstance(path, str | os.PathLike):
        return _Unpickler(path).load()
    name = quote(os.fspath(path), 200)
    try:
        with open(path, "rb") as file:
            return _Unpickler(file).load()
    except OSError as fault:
        raise InputError(f"cannot read {name}: {fault.strerror}") from None
    except (pickle.UnpicklingError, EOFError):
        raise InputError(f"{name} is not a whole pickle") from None
