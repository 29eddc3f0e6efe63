"""The patterns that residuals can have, and how they embed in each other, for the kernel."""

from array import array
from collections.abc import Sequence
from itertools import chain, islice

from permheap.engines.insertion.encoding.states import embeddings
from permheap.engines.insertion.kernel.layout import MAX_STEMS, STEM_VECTORS, UNUSED, WIDTHS
from permheap.perms.oneline import OneLine, size_then_lex, standardize, without_entry
from permheap.runtime.budget import reserve

# Leaving embeddings out costs states, never correctness. Patterns up to size 8 have at most 70.
_MOST_EMBEDDINGS = 70


def _embeddings(small: OneLine, large: OneLine) -> list[tuple[int, ...]]:
    if len(small) >= len(large):
        return [tuple(range(len(small)))] if small == large else []
    # The largest values are the likeliest to help: they are what remains of ``large`` later.
    top = tuple(i for i, value in enumerate(large) if value > len(large) - len(small))
    likely = [top] if standardize([large[i] for i in top]) == small else []
    anywhere = (small, ((0, 1),) * len(small)), (large, ((0, 1),) * len(large))
    return list(dict.fromkeys(chain(likely, islice(embeddings(*anywhere), _MOST_EMBEDDINGS))))


def width_for(basis: Sequence[OneLine]) -> int:
    """Return the width of the vectors that hold a basis' residuals, or 0 if none does."""
    sizes = list(map(len, basis))
    if not sizes or min(sizes) < 2 or sum(sizes) >= MAX_STEMS:
        return 0
    return next((width for width in WIDTHS if width >= max(sizes)), 0)


class Stems:
    """The tables of a minimal basis that fits the kernel, and the key of its first state."""

    def __init__(self, basis: Sequence[OneLine]) -> None:
        found = set()
        for pattern in basis:
            while len(pattern) > 1:
                found.add(pattern)
                pattern = without_entry(pattern, pattern.index(1))
        stems = [(), *sorted(found, key=size_then_lex)]
        number = {stem: i for i, stem in enumerate(stems)}
        self.count = len(stems)
        self.width = width_for(basis)

        self.table = array("i")
        self._indices([])
        self._lanes([lane for i in range(self.width) for lane in (i, -i)])
        self.table.extend([0] * self.width * (STEM_VECTORS - 2))
        for stem in stems[1:]:
            size, low = len(stem), stem.index(1)
            self._indices([size, low, number.get(without_entry(stem, low), 0)])
            self._lanes([-UNUSED] * 2 * size)
            self._indices([i for i in range(size) if i != low])
            self._lanes([UNUSED, -UNUSED] * low + [-UNUSED, UNUSED] * (size - 1 - low))

        reserve(4 * self.count**2)
        self.pairs = array("i")
        whole = {(), *basis}  # these lie in no other stem, the basis being minimal
        for small in stems:
            for large in stems:
                self.pairs.append(len(self.table) // self.width)
                if small == large or small not in whole:
                    for embedding in _embeddings(small, large):
                        self._indices(embedding)
        self.pairs.append(len(self.table) // self.width)

        stem_bytes = 1 + (self.count > 256)
        key = b"".join(number[p].to_bytes(stem_bytes, "little") + b"\x10" * len(p) for p in basis)
        length = (len(key) + 9) // 8
        self.start = array("q", (length.to_bytes(2, "little") + key).ljust(8 * length, b"\0"))

    def _indices(self, indices: Sequence[int]) -> None:
        self.table.extend([*indices, *[0] * (self.width - len(indices))])

    def _lanes(self, lanes: list[int]) -> None:
        padding = [UNUSED] * (2 * self.width - len(lanes))
        self.table.frombytes(array("h", lanes + padding).tobytes())
