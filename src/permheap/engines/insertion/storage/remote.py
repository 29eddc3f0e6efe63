"""One count on a Dask cluster. Each stratum is divided by hash into *parts*, which stay on workers.

Building a stratum is one exchange. Each worker moves from its parts of the sources, sums what it
can, and deals the result into a piece for each part. Then each sums the pieces of its own parts.
Both are pure functions from bytes to bytes. None stands for a count that overflowed its limbs.
"""

import io
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial, reduce
from operator import itemgetter, or_
from typing import Any, NamedTuple

from permheap.engines.insertion.counter.builder import Builder, Overflow
from permheap.engines.insertion.counter.packings import Packing, packing_of
from permheap.engines.insertion.counter.strata import (
    SAME,
    Block,
    MemoryStratum,
    Source,
    Stratum,
    address,
    contents,
    deal,
    job_on,
    padded,
    read_records,
)
from permheap.engines.insertion.kernel import layout as L
from permheap.perms.oneline import OneLine
from permheap.runtime.errors import InputError
from permheap.runtime.shuffle import Exchange, Held

_PART_WORDS = 1 << 25  # of the sources; with more, a worker takes its share in several tasks
SMALL_WORDS = 1 << 14  # sources of so few words are not worth an exchange
_UPLOAD_WORDS = 1 << 20
_MOST_SIEVE_WORDS = 1 << 23


class Recipe(NamedTuple):
    """All that a task needs, beside records: the states, and the stratum that is being built."""

    packing: str
    basis: tuple[OneLine, ...]
    slots: int
    spare: float
    limbs: int


@lru_cache(4)
def _packing(name: str, basis: tuple[OneLine, ...]) -> Packing:
    if packing := packing_of(name, basis):
        return packing
    raise InputError("a worker cannot build the counting kernel")


def _builder(recipe: Recipe) -> Builder:
    return Builder(_packing(recipe.packing, recipe.basis))


class BytesStratum(Stratum):
    """A stratum whose records are in strings of bytes."""

    def __init__(self, builder: Builder, parts: Sequence[bytes], limbs: int) -> None:
        self._kernel, self._parts = builder.kernel, parts
        self.limbs, self.size = limbs, sum(map(len, parts)) // 8

    def blocks(self) -> Iterator[Block]:
        for part in self._parts:
            records = read_records(self._kernel, io.BytesIO(part), len(part) // 8, self.limbs)
            yield from map(padded, records)


def _joined(stratum: Stratum) -> bytes:
    return b"".join(map(contents, stratum.blocks()))


def step(
    recipe: Recipe, kinds: Sequence[tuple[int, int, int]], count: int, *parts: bytes | None
) -> list[bytes | None]:
    """Move from some parts, and deal the sums into so many pieces.

    ``kinds`` has the limbs, the slots and the growth of each part.
    """
    builder, whole = _builder(recipe), [part for part in parts if part is not None]
    if len(whole) < len(parts):
        return [None] * count
    sources = [
        Source(BytesStratum(builder, [part], limbs), slots, growth)
        for part, (limbs, slots, growth) in zip(whole, kinds)
    ]
    try:
        stratum = builder.attempt(sources, recipe.limbs, recipe.spare)
    except Overflow:
        return [None] * count
    if count == 1:
        return [_joined(stratum)]
    assert isinstance(stratum, MemoryStratum)
    dealt = [deal(builder.kernel, padded(some), stratum.limbs, count) for some in stratum.drain()]
    return [b"".join([hands.pop() for hands in dealt]) for _ in range(count)]


def _whole_step(recipe: Recipe, kinds: Any, *parts: bytes | None) -> bytes | None:
    return step(recipe, kinds, 1, *parts)[0]


def _measured(recipe: Recipe, part: bytes | None) -> tuple[int, int] | None:
    """Return the words and the states of a part."""
    if part is None:
        return None
    builder, states = _builder(recipe), 0
    for block in BytesStratum(builder, [part], recipe.limbs).blocks():
        job = job_on(block, recipe.limbs)
        builder.kernel.measure(address(job))
        states += job[L.STATES]
    return len(part) // 8, states


def _sieve(recipe: Recipe, words: int, *parts: bytes) -> bytes:
    builder = _builder(recipe)
    return builder.sieve(BytesStratum(builder, parts, recipe.limbs), words).tobytes()


def _union(*sieves: bytes) -> bytes:
    return reduce(or_, map(int.from_bytes, sieves)).to_bytes(len(sieves[0]))


def _sifted(recipe: Recipe, sieve: bytes, part: bytes) -> bytes:
    builder = _builder(recipe)
    stratum = BytesStratum(builder, [part], recipe.limbs)
    return _joined(builder.sift(stratum, recipe.slots, recipe.spare, array("q", sieve)))


class RemoteStratum(Stratum):
    """A stratum on the workers. Part i is on worker i, counted round and round."""

    def __init__(self, builder: "ClusterBuilder", parts: list[Held], limbs: int, size: int) -> None:
        self._builder, self.parts, self.limbs, self.size = builder, parts, limbs, size

    def blocks(self) -> Iterator[Block]:
        for part in self.parts:
            fetched = self._builder.exchange.results([part])
            yield from BytesStratum(self._builder, fetched, self.limbs).blocks()


def _parts(stratum: Stratum) -> list[Held]:
    assert isinstance(stratum, RemoteStratum)
    return stratum.parts


class ClusterBuilder(Builder):
    """Has the workers build strata. It holds only the names of their parts."""

    def __init__(self, packing: Packing, exchange: Exchange) -> None:
        super().__init__(packing)
        self.exchange = exchange

    def _recipe(self, slots: int, spare: float, limbs: int) -> Recipe:
        return Recipe(self.packing.name, self.packing.basis, slots, spare, limbs)

    def _stratum(self, recipe: Recipe, parts: list[Held]) -> tuple[RemoteStratum, int]:
        """Wait for some parts; return their stratum, and its number of states."""
        start = self.exchange.start
        measure = partial(_measured, recipe)
        sizes = self.exchange.results([start(i, measure, part) for i, part in enumerate(parts)])
        if None in sizes:
            raise Overflow
        words, states = map(sum, zip((0, 0), *sizes))
        return RemoteStratum(self, parts, recipe.limbs, words), states

    def adopt(self, records: "Iterable[array[int]]", limbs: int, words: int) -> Stratum:
        parts, waiting, size = list[Held](), array("q"), 0
        share = min(words / self.exchange.width, _UPLOAD_WORDS)
        for some in records:
            waiting += some
            size += len(some)
            if len(waiting) >= share:
                parts.append(self.exchange.upload(len(parts), waiting.tobytes()))
                del waiting[:]
        if waiting:
            parts.append(self.exchange.upload(len(parts), waiting.tobytes()))
        return RemoteStratum(self, parts, limbs, size)

    def attempt(self, sources: Sequence[Source], limbs: int, spare: float) -> Stratum:
        if not sources:
            return RemoteStratum(self, [], limbs, 0)
        start, width = self.exchange.start, self.exchange.width
        recipe = self._recipe(sources[0].target, spare, limbs)
        words = sum(source.stratum.size for source in sources)
        count = width * math.ceil(words / (width * _PART_WORDS)) if words > SMALL_WORDS else 1

        def share(index: int) -> tuple[list[tuple[int, int, int]], list[Held]]:
            mine = [(s, part) for s in sources for part in _parts(s.stratum)[index::count]]
            return [(s.stratum.limbs, s.slots, s.growth) for s, _ in mine], [
                part for _, part in mine
            ]

        if count == 1:
            kinds, given = share(0)
            parts = [start(0, partial(_whole_step, recipe, kinds), *given)]
        else:
            pieces = []
            for i, (kinds, given) in enumerate(map(share, range(count))):
                dealt = start(i, partial(step, recipe, kinds, count), *given)
                pieces.append([start(i, itemgetter(j), dealt) for j in range(count)])
            gather = partial(_whole_step, recipe, [(limbs, recipe.slots, SAME)] * count)
            parts = [start(j, gather, *to) for j, to in enumerate(zip(*pieces))]
            del dealt, pieces  # so that the workers can let go of each piece once it is summed
        stratum, states = self._stratum(recipe, parts)
        self.states += states
        return stratum

    def prune(self, stratum: Stratum, slots: int, spare: float, targets: Stratum) -> Stratum:
        start, width = self.exchange.start, self.exchange.width
        words = min(self.sieve_words(targets), _MOST_SIEVE_WORDS)
        recipe, held = self._recipe(slots, spare, targets.limbs), _parts(targets)
        sieves = [start(i, partial(_sieve, recipe, words), *held[i::width]) for i in range(width)]
        sieve, recipe = start(0, _union, *sieves), recipe._replace(limbs=stratum.limbs)
        kept = [start(i, partial(_sifted, recipe), sieve, p) for i, p in enumerate(_parts(stratum))]
        return self._stratum(recipe, kept)[0]
