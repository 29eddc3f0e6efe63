"""Where a certificate or a picture goes. Unless it is forced, it never replaces a user's work."""

import os
import re
import stat
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import BinaryIO, NamedTuple, TextIO

from permheap.runtime.atomic import beside, replacing, writing_to
from permheap.runtime.errors import InputError, quote

_UNSEALED = "00000000"
_DESCRIPTOR = re.compile(r"/(?:dev|proc/\w+)/fd/\d+")


class Kind(NamedTuple):
    """A kind of file: what to call it, and a test of whether permheap wrote one."""

    name: str
    is_ours: Callable[[BinaryIO], bool]


def sealed(before: str, after: str) -> str:
    """Join two parts of a text with a checksum of the whole, by which an edit shows."""
    checksum = zlib.crc32(f"{before}{_UNSEALED}{after}".encode())
    return f"{before}{checksum:08x}{after}"


def is_sealed(mark: str, file: BinaryIO) -> bool:
    """Say whether a file is as ``sealed`` made it, with its checksum after this mark."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - 200))
    if mark.encode() not in file.read():  # so that a large stranger is not read
        return False
    file.seek(0)
    before, found, after = file.read().rpartition(mark.encode())
    unsealed = before + found + _UNSEALED.encode() + after[len(_UNSEALED) :]
    return after.startswith(b"%08x" % zlib.crc32(unsealed))


def standard_stream(path: str | os.PathLike[str]) -> TextIO | None:
    """Return standard output or error, if a path names one."""
    if path == "-":
        return sys.stdout
    for descriptor, stream in (1, sys.stdout), (2, sys.stderr):
        with suppress(OSError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return stream
    return None


def is_stream(path: str | os.PathLike[str]) -> bool:
    """Say whether a path is written to, and not replaced: a device, a pipe, or an open file."""
    if standard_stream(path) or _DESCRIPTOR.fullmatch(os.path.abspath(path)):
        return True
    with suppress(OSError):
        mode = os.stat(path).st_mode
        return stat.S_ISCHR(mode) or stat.S_ISFIFO(mode)
    return False


def require_writable(path: str | os.PathLike[str], kind: Kind, force: bool) -> None:
    """Raise unless ``write`` may write there. An empty file holds nothing to lose."""
    if is_stream(path):
        return
    with writing_to(path), beside(os.path.realpath(path)):
        if force or not os.path.exists(path) or not os.path.getsize(path):
            return
        with open(path, "rb") as file:
            if not kind.is_ours(file):
                name = quote(os.fspath(path), 200)
                raise InputError(
                    f"{name} is not {kind.name} as permheap wrote it, and is left as it was; "
                    "force=True replaces it"
                )


def write(path: str | os.PathLike[str], text: str, kind: Kind, force: bool) -> None:
    """Add a text to a stream; or replace a file whole, or else leave it as it was."""
    require_writable(path, kind, force)
    if stream := standard_stream(path):
        with writing_to(path):
            stream.write(text)
            stream.flush()
    elif is_stream(path):
        with writing_to(path), open(path, "ab") as device:
            device.write(text.encode())
    else:
        with replacing(path) as file:
            file.write(text.encode())
