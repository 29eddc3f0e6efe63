"""Counting with a checkpoint file, which a kill never leaves unusable.

The line ``permheap checkpoint``; a line of JSON; the strata that it lists, as little-endian words
in the record format of ``layout``; the CRC-32 of all that, in four bytes. In format 1 the states
are intervals, and in format 2 they are atoms.
"""

import json
import math
import os
import time
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from permheap.engines.insertion.counter.builder import Builder
from permheap.engines.insertion.counter.census import Census
from permheap.engines.insertion.counter.packings import Packing
from permheap.engines.insertion.counter.strata import contents, read_records
from permheap.engines.insertion.kernel.layout import ATOMS, INTERVALS
from permheap.perms.oneline import OneLine, show_all
from permheap.runtime.atomic import replacing
from permheap.runtime.budget import tick, winding_up
from permheap.runtime.errors import InputError, LimitError, quote

_PACKINGS = {1: INTERVALS, 2: ATOMS}  # by format
_FORMATS = {packing: number for number, packing in _PACKINGS.items()}
FORMAT = max(_PACKINGS)
_MAGIC = b"permheap checkpoint\n"
_WORDS_IN_AN_OPEN_RACE = 1000  # at most, in a file that does not say whether its race is open
_WORDS_SOON_REDONE = 1 << 20  # with no more, a count may start again on atoms
_LEAST_SECONDS_BETWEEN_SAVES = 10


class _Overtaken(Exception):
    """Another run has taken the file further."""


def _progress(header: Any) -> tuple[int, float]:
    """Order checkpoints by how far they have come. Within a size, the slots count down."""
    return len(header["terms"]), -math.inf if header["slots"] is None else -header["slots"]


def _require_ahead(path: str, header: Any) -> None:
    """Raise unless saving takes the file forward, or replaces nothing."""
    with suppress(FileNotFoundError), open(path, "rb") as file:
        stored = _header(file, path, header["basis"])[0]
        if _progress(stored) > _progress(header):
            raise _Overtaken


def _save(path: str, basis: Sequence[OneLine], census: Census) -> None:
    counter = census.packed
    strata = counter.strata if counter else {}
    header = {
        "format": _FORMATS[counter.builder.packing.name if counter else INTERVALS],
        "basis": basis,
        "direction": census.race.direction,
        "racing": len(census.race.runners) > 1,
        "terms": [hex(term) for term in census.race.leader.terms],
        "slots": counter.slots if counter else None,
        "cells": [[*place, stratum.limbs, [stratum.size]] for place, stratum in strata.items()],
    }
    with suppress(_Overtaken), replacing(path) as file:
        _require_ahead(path, header)
        head = _MAGIC + json.dumps(header).encode() + b"\n"
        file.write(head)
        check = zlib.crc32(head)
        for block in (block for stratum in strata.values() for block in stratum.blocks()):
            with contents(block) as records:
                file.write(records)
                check = zlib.crc32(records, check)
        file.write(check.to_bytes(4, "little"))
        _require_ahead(path, header)  # writing can take minutes


def _damaged(path: str) -> InputError:
    return InputError(f"the checkpoint {quote(path, 200)} is damaged; it is left as it was")


def _header(file: BinaryIO, path: str, basis: Sequence[OneLine]) -> tuple[Any, int]:
    """Return the header of a checkpoint of this class, and the checksum so far."""
    name = quote(path, 200)
    if file.read(len(_MAGIC)) != _MAGIC:
        raise InputError(f"{name} is not a permheap checkpoint; it is left as it was")
    line = file.readline()
    try:
        header = json.loads(line)
        if header["format"] > FORMAT:
            raise InputError(f"{name} is from a newer permheap (format {header['format']})")
        stored = list(map(tuple, header["basis"]))
        _progress(header)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError):
        raise _damaged(path) from None
    if stored != list(basis):
        raise InputError(f"{name} is a checkpoint of another class: Av({show_all(stored)})")
    return header, zlib.crc32(_MAGIC + line)


@contextmanager
def _reading(path: str) -> Iterator[BinaryIO]:
    try:
        with open(path, "rb") as file:
            yield file
    except OSError as error:
        raise InputError(f"cannot read {quote(path, 200)}: {error.strerror}") from None
    except InputError:
        raise
    except (EOFError, ValueError, KeyError, TypeError):
        raise _damaged(path) from None


def _words(header: Any) -> int:
    return sum(sum(lengths) for *_, lengths in header["cells"])


def _verified(file: BinaryIO, path: str, basis: Sequence[OneLine]) -> Any:
    """Return the header of a whole and undamaged file, and leave the file at its first stratum."""
    header, check = _header(file, path, basis)
    start, left = file.tell(), 8 * _words(header)
    while left > 0 and (chunk := file.read(min(left, 1 << 20))):
        tick()
        check, left = zlib.crc32(chunk, check), left - len(chunk)
    if left or file.read(5) != check.to_bytes(4, "little"):
        raise EOFError
    file.seek(start)
    return header


def _restore(census: Census, header: Any, file: BinaryIO) -> None:
    """Give a census the strata of a file, if the kernel that made them can be had."""
    packing = _PACKINGS[header["format"]]
    if not census.use_kernel(packing) or header["slots"] is None:
        return
    census.may_change_packing = packing == INTERVALS and _words(header) <= _WORDS_SOON_REDONE
    counter = census.packed
    assert counter
    counter.strata.clear()
    census.settle()
    for level, slots, limbs, lengths in header["cells"]:
        records = read_records(counter.builder.kernel, file, sum(lengths), limbs)
        counter.strata[level, slots] = counter.builder.adopt(records, limbs, sum(lengths))
    counter.terms, counter.slots = list(census.terms), header["slots"]


def _is_early(header: Any) -> bool:
    """While the race between the directions is open, so little is done that it is run again."""
    racing = header.get("racing", _words(header) < _WORDS_IN_AN_OPEN_RACE)
    return bool(racing) or len(header["terms"]) <= 1


def require_direction(path: str, basis: Sequence[OneLine], direction: str | None) -> None:
    """Refuse to give terms from one direction as a confirmation by another."""
    if direction is not None and os.path.exists(path):
        with _reading(path) as file:
            header = _header(file, path, basis)[0]
            if header["direction"] != direction and not _is_early(header):
                stored = quote(header["direction"])
                raise InputError(f"the checkpoint counts in the direction {stored}")


def checkpointed_terms(
    basis: Sequence[OneLine],
    n: int,
    path: str,
    direction: str | None,
    place: Callable[[Packing], Builder] | None = None,
) -> Iterator[int]:
    """Yield a(0)..a(n), from where the file stops. Saves now and then, and however it ends."""
    header: Any = {}
    known = [1]
    due = 0.0

    def save_if_due() -> None:
        nonlocal due
        started = time.monotonic()
        if started >= due and len(census.race.leader.terms) >= len(known):
            _save(path, basis, census)
            due = time.monotonic() + max(
                _LEAST_SECONDS_BETWEEN_SAVES, 10 * (time.monotonic() - started)
            )

    def new_census(direction: str | None) -> Census:
        census = Census(basis, n, direction, True, place)
        census.terms, census.after_stratum = list(known), save_if_due
        return census

    resumed = False
    if os.path.exists(path):
        with _reading(path) as file:
            header = _verified(file, path, basis)
            if direction in (None, header["direction"]):  # else it is early, and they are recounted
                known = [int(term, 16) for term in header["terms"]]
            yield from known[: n + 1]
            if len(known) > n:
                return
            if resumed := not _is_early(header):
                census = new_census(header["direction"])
                _restore(census, header, file)
    else:
        yield 1
    if not resumed:
        census = new_census(direction)
        census.use_kernel()
    save_if_due()
    try:
        while len(census.terms) <= n:
            yield census.advance()
            save_if_due()
    except LimitError as stop:
        slots = getattr(census.race.leader, "slots", None)
        if header and _progress({"terms": census.race.leader.terms, "slots": slots}) <= _progress(
            header
        ):
            why = "the checkpoint is no further, since the next step alone needs more than that"
            raise LimitError(f"{stop}; {why}") from None
        raise
    finally:
        due = 0.0
        with winding_up():
            save_if_due()
