"""Strata in files, for a count that outgrows its memory.

A stratum that does not fit is built in runs. Each run is dealt by hash into piles on disk, and then
each pile is summed alone, in the same way. Every file is written once and read from start to end.
The files have no names, so the folder is left as it was found, even by a kill.
"""

import os
import tempfile
import weakref
from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain
from typing import BinaryIO

from permheap.engines.insertion.counter.builder import Builder
from permheap.engines.insertion.counter.packings import Packing
from permheap.engines.insertion.counter.strata import (
    SAME,
    Block,
    Source,
    Stratum,
    deal,
    padded,
    read_records,
)
from permheap.engines.insertion.kernel.native import Kernel
from permheap.runtime.budget import memory_left
from permheap.runtime.errors import InputError, LimitError, quote

_PILES = 16
# Shares of the memory that is left when the count starts. A run may double as it is dealt.
_FOR_A_RUN, _FOR_STRATA = 0.3, 0.15
_LEAST_ROOM = 1 << 22


def _discard(file: BinaryIO) -> None:
    with suppress(OSError):  # on a full disk, closing tries once more to write
        file.close()


class Folder:
    """Where the files go."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = os.fspath(path)
        try:
            tempfile.TemporaryFile(dir=self.path or os.curdir).close()
        except (OSError, ValueError) as error:
            raise InputError(self._trouble(error)) from None

    def _trouble(self, error: Exception) -> str:
        why = getattr(error, "strerror", None) or error
        return f"cannot use the scratch folder {quote(self.path, 200)}: {why}"

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Turn a full or failing disk into a stop that keeps the terms."""
        try:
            yield
        except OSError as error:
            raise LimitError(f"stopped: {self._trouble(error)}") from None


class FileStratum(Stratum):
    """A stratum in a file, which goes when the stratum does."""

    def __init__(self, kernel: Kernel, folder: Folder, limbs: int) -> None:
        self._kernel, self._folder = kernel, folder
        self.limbs, self.size = limbs, 0
        with folder.in_use():
            self._file = tempfile.TemporaryFile(dir=folder.path or os.curdir)  # noqa: SIM115
        weakref.finalize(self, _discard, self._file)

    def append(self, records: "array[int]") -> None:
        """Add records. None may be added once the stratum has been read."""
        with self._folder.in_use():
            self._file.write(records)
            self._file.flush()
        self.size += len(records)

    def blocks(self) -> Iterator[Block]:
        with self._folder.in_use():
            self._file.seek(0)
            yield from map(padded, read_records(self._kernel, self._file, self.size, self.limbs))


class DiskBuilder(Builder):
    """Builds strata within the memory limit. Those that do not fit go to files."""

    def __init__(self, packing: Packing, folder: Folder) -> None:
        super().__init__(packing)
        self._folder = folder
        free = max(memory_left(), _LEAST_ROOM)
        self.room, self._words_for_strata = _FOR_A_RUN * free, _FOR_STRATA * free / 8
        self._in_memory: weakref.WeakSet[Stratum] = weakref.WeakSet()

    def adopt(self, records: "Iterable[array[int]]", limbs: int, words: int) -> Stratum:
        if words + sum(stratum.size for stratum in self._in_memory) <= self._words_for_strata:
            self._in_memory.add(small := super().adopt(records, limbs, words))
            return small
        stratum = FileStratum(self.kernel, self._folder, limbs)
        for some in records:
            stratum.append(some)
            del some  # before the next are made
        return stratum

    def _summed(
        self, sources: Sequence[Source], limbs: int, spare: float, depth: int
    ) -> "tuple[Iterator[array[int]], int]":
        """Return the records one move from the sources, each state once; and their most words."""
        piles: list[FileStratum] = []
        for run, last in self.runs(sources, limbs, spare):
            if last and not piles:
                return run.drain(), run.size
            piles = piles or [FileStratum(self.kernel, self._folder, limbs) for _ in range(_PILES)]
            for records in run.drain():
                hands = deal(self.kernel, padded(records), limbs, _PILES, depth)
                del records
                for pile in piles:
                    pile.append(hands.pop())
        words, slots = sum(pile.size for pile in piles), sources[0].target
        sums = (
            self._summed([Source(piles.pop(), slots, SAME)], limbs, spare, depth + 1)[0]
            for _ in range(_PILES)
        )
        return chain.from_iterable(sums), words

    def attempt(self, sources: Sequence[Source], limbs: int, spare: float) -> Stratum:
        records, words = self._summed(sources, limbs, spare, 0)
        return self.adopt(records, limbs, words)
