"""The members of one size on the kernel, numbered in the order of ``encoding.members``.

A count leaves each state with the ways to reach it. A pass back replaces those by the ways to
finish from it. Those do not depend on how the states are packed or merged.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterator

from permheap.engines.insertion.counter.builder import Expander
from permheap.engines.insertion.counter.packed import PackedCounter, Place
from permheap.engines.insertion.counter.packings import Packing
from permheap.engines.insertion.counter.strata import (
    SAME,
    Block,
    MemoryStratum,
    Source,
    address,
    from_limbs,
    job_on,
    padded,
    zeros,
)
from permheap.engines.insertion.encoding.states import Move, replay
from permheap.engines.insertion.kernel import layout as L
from permheap.engines.insertion.kernel.native import Kernel
from permheap.perms.oneline import OneLine
from permheap.runtime.budget import report, reserve, ticking

_Key = tuple[int, ...]
_Branch = tuple[Move, Place, _Key, int]  # a move, where it leads, and the ways to finish from there


class _Table:
    """A hash table over one block of records."""

    def __init__(self, kernel: Kernel, block: Block, limbs: int) -> None:
        self._kernel, self._block, self._job = kernel, block, job_on(block, limbs)
        kernel.measure(address(self._job))
        self._buckets = zeros(1 << (3 * self._job[L.STATES] // 2 + 1).bit_length())
        self._job[L.TABLE], self._job[L.TABLE_SIZE] = address(self._buckets), len(self._buckets)
        kernel.reindex(address(self._job))

    def gather(self, expander: Expander, sources: "Block | None" = None) -> None:
        """Give each message the count of its state. Add that to its record among the sources."""
        job = self._job
        job[L.INBOX], job[L.INBOX_END] = address(expander.outbox), expander.job[L.FILLED]
        job[L.HANDS] = address(sources) if sources else 0
        self._kernel.gather(address(job))


def _key_at(words: "array[int]", at: int) -> _Key:
    return tuple(words[at : at + (words[at] & L.LENGTH_MASK)])


class Numbering:
    """Holds, for each level and number of slots, one block of states with their ways to finish."""

    def __init__(self, packing: Packing, n: int) -> None:
        self._counter = counter = PackedCounter(packing, n, keep=True)
        self._start = tuple(packing.start(counter.spare(1)))
        while len(counter.terms) <= n:
            counter.advance()
        self.count = counter.terms[n]
        self._n, self._limbs = n, self.count.bit_length() // L.LIMB_BITS + 1
        self._limbs = max([self._limbs, *(stratum.limbs for stratum in counter.strata.values())])
        finished = array("q", [1, 1, *[0] * (self._limbs - 1)])  # no slot is left, in one way
        self._blocks: dict[Place, Block] = {(n, 0): padded(finished)}
        for place in sorted(counter.strata, key=lambda place: (-place[0], place[1])):
            report(f"numbering the members: level {place[0]}")
            self._blocks[place] = block = self._taken_over(place)
            for _, table, expander in self._messages(place, block):
                table.gather(expander, block)

    def _taken_over(self, place: Place) -> Block:
        """Return a stratum as one block, with room for any count, and every count 0."""
        builder, stratum = self._counter.builder, self._counter.strata.pop(place)
        if stratum.limbs != self._limbs:
            stratum = builder.attempt([Source(stratum, place[1], SAME)], self._limbs, 0)
        reserve(8 * stratum.size)
        block = array("q")
        for part in stratum.blocks():
            block += part[: -L.PADDING]
        job = job_on(padded(block), self._limbs)
        builder.kernel.clear(address(job))
        return block

    def _messages(self, place: Place, block: Block) -> Iterator[tuple[Place, _Table, Expander]]:
        """Yield outboxes with the moves from some states, and the table of where they lead."""
        builder, (level, slots) = self._counter.builder, place
        for growth in range(3):
            target = level + growth, slots + growth - 1
            if target not in self._blocks:
                continue
            table = _Table(builder.kernel, self._blocks[target], self._limbs)
            source = Source(MemoryStratum.around(block, self._limbs), slots, growth)
            for expanders in builder.rounds([source], self._limbs, self._counter.spare(target[0])):
                for expander in expanders:
                    yield target, table, expander

    def _branches(self, place: Place, keys: list[_Key]) -> dict[_Key, list[_Branch]]:
        """Return the moves from some states of one stratum, in order."""
        block = padded(array("q", [word for key in keys for word in (*key, *[0] * self._limbs)]))
        found: dict[_Key, list[_Branch]] = {key: [] for key in keys}
        for target, table, expander in self._messages(place, block):
            table.gather(expander)
            box, at, growth = expander.outbox, 0, target[0] - place[0]
            while at < expander.job[L.FILLED]:
                origin, code = divmod(box[at + L.ORIGIN], 1 << L.MOVE_BITS)
                slot, left = divmod(code, 2)
                key = _key_at(box, at + L.HEADER)
                at += L.HEADER + len(key) + self._limbs
                ways = from_limbs(box[at - self._limbs : at])
                found[_key_at(block, origin)].append(
                    (Move(slot, left, growth - left), target, key, ways)
                )
        return found

    def unrank_all(self, indices: list[int]) -> list[OneLine]:
        """Return the members with the given numbers. They take each move together."""
        numbers = list(indices)
        moves: list[list[Move]] = [[] for _ in numbers]
        layer: dict[Place, dict[_Key, list[int]]] = {(1, 1): {self._start: [*range(len(numbers))]}}
        for _ in range(self._n):
            before, layer = layer, defaultdict(lambda: defaultdict(list))
            for place, waiting in before.items():
                for key, branches in ticking(self._branches(place, list(waiting)).items()):
                    for sample in waiting[key]:
                        for move, target, child, ways in branches:
                            if numbers[sample] < ways:
                                layer[target][child].append(sample)
                                moves[sample].append(move)
                                break
                            numbers[sample] -= ways
        return list(map(replay, moves))
