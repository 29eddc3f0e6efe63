"""Strata of packed states, and cutting their records into blocks.

A *stratum* holds the states with one number of slots after one number of entries, with their
counts. It may be in memory, in a file or on a cluster. Wherever it is, it is read in order, in
*blocks*: arrays of whole records, with padding after them.
"""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import BinaryIO, NamedTuple, TypeAlias

from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel.native import Kernel
from permheap.runtime.budget import reserve, tick

Block: TypeAlias = "array[int]"

#: In place of a source's growth: no move is made; or none but to choose between mirror images.
SAME, FOLD = -1, -2
_BLOCK_WORDS = 1 << 17  # more than the longest record


class Stratum(ABC):
    """Records whose counts all have the same number of limbs. ``size`` is their words."""

    limbs: int
    size: int

    @abstractmethod
    def blocks(self) -> Iterator[Block]:
        """Yield all records, in blocks that the reader must not change."""


class MemoryStratum(Stratum):
    """A stratum in this process. It takes over the arrays of records that it is given."""

    def __init__(self, records: "Iterable[array[int]]", limbs: int) -> None:
        self._blocks = [padded(block) for block in records if block]
        self.limbs, self.size = limbs, sum(len(block) - L.PADDING for block in self._blocks)

    @classmethod
    def around(cls, block: Block, limbs: int) -> "MemoryStratum":
        """Return the stratum of one block, which it shares."""
        stratum = cls((), limbs)
        stratum._blocks, stratum.size = [block], len(block) - L.PADDING
        return stratum

    def blocks(self) -> Iterator[Block]:
        return iter(self._blocks)

    def drain(self) -> "Iterator[array[int]]":
        """Give up the arrays of records one by one, and so become empty."""
        self.size = 0
        while self._blocks:
            del self._blocks[-1][-L.PADDING :]
            yield self._blocks.pop()


class Source(NamedTuple):
    """A stratum whose states have ``slots`` slots, and the number of slots that its moves leave."""

    stratum: Stratum
    slots: int
    growth: int

    @property
    def target(self) -> int:
        """The number of slots after a move."""
        return self.slots + self.growth - 1 if self.growth >= 0 else self.slots


def zeros(count: int) -> "array[int]":
    """Return an array of zeros, if it fits in the memory limit."""
    reserve(8 * count)
    return array("q", [0]) * count


def address(words: "array[int]") -> int:
    """Return where an array's contents now are. They move when it grows."""
    return words.buffer_info()[0]


def from_limbs(limbs: Sequence[int]) -> int:
    """Return the count that some limbs stand for."""
    return sum(limb << L.LIMB_BITS * i for i, limb in enumerate(limbs))


def padded(records: "array[int]") -> Block:
    """Make an array of records into a block."""
    records.extend([0] * L.PADDING)
    return records


def contents(block: Block) -> memoryview:
    """Return a block's records, without a copy."""
    return memoryview(block)[: -L.PADDING]


def job_on(block: Block, limbs: int) -> "array[int]":
    """Return the kernel's arguments for a pass over a block."""
    job = zeros(L.MERGE_ARGUMENTS)
    job[L.ARENA], job[L.USED], job[L.COUNT_LIMBS] = address(block), len(block) - L.PADDING, limbs
    return job


def read_records(kernel: Kernel, file: BinaryIO, words: int, limbs: int) -> "Iterator[array[int]]":
    """Read so many words of records, in arrays that each end with a whole one."""
    rest = array("q")
    while words:
        tick()
        records, more = rest, min(words, _BLOCK_WORDS)
        records.fromfile(file, more)
        words -= more
        job = job_on(padded(records), limbs)
        kernel.measure(address(job))
        rest = records[job[L.USED] : -L.PADDING]
        del records[job[L.USED] :]
        yield records


def deal(kernel: Kernel, block: Block, limbs: int, count: int, salt: int = 0) -> "list[array[int]]":
    """Divide a block's records by the hash of their states. Each salt gives another division."""
    job, sizes = job_on(block, limbs), zeros(count)
    job[L.SHARDS], job[L.SALT], job[L.TABLE] = count, salt, address(sizes)
    kernel.deal(address(job))
    hands, sizes = list(map(zeros, sizes)), zeros(count)
    addresses = array("q", map(address, hands))
    job[L.TABLE], job[L.HANDS] = address(sizes), address(addresses)
    kernel.deal(address(job))
    return hands
