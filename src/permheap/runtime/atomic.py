"""Writing a file so that it is never left half written."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from permheap.runtime.errors import InputError, LimitError, quote

_NO_ROOM = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
_NAMED = 60  # characters of the target's name, in that of its scratch folder


@contextmanager
def writing_to(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn a failure to write into one line. A full disk is a limit, and keeps what is known."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"cannot write {quote(os.fspath(path), 200)}: {error.strerror}"
        if error.errno in _NO_ROOM:
            raise LimitError(f"stopped: {message}") from None
        raise InputError(message) from None


@contextmanager
def beside(target: str) -> Iterator[str]:
    """Yield a name, on the disk of a file that may be replaced, that nobody else has.

    It is in a private folder. A file from ``mkstemp`` itself would not get the user's umask.
    """
    import tempfile

    if os.path.exists(target) and not (os.path.isfile(target) and os.access(target, os.W_OK)):
        raise OSError(0, "it is not a writable file")
    folder, name = os.path.split(target)
    with tempfile.TemporaryDirectory(".partial", f"{name[:_NAMED]}.", folder) as scratch:
        yield os.path.join(scratch, name)


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of ``path`` only once it is whole and on disk."""
    target = os.path.realpath(path)
    with writing_to(path), beside(target) as scratch:
        with open(scratch, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if os.path.exists(target):
            os.chmod(scratch, os.stat(target).st_mode)
        os.replace(scratch, target)
