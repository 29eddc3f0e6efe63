"""What the tests of the counter share."""

from array import array
from pathlib import Path

import oracle

from permheap.engines.insertion.counter.plain import PlainCounter
from permheap.engines.insertion.counter.strata import MemoryStratum
from permheap.perms.patterns import minimal


def finished(counter, n):
    while len(counter.terms) <= n:
        counter.advance()
    return counter


def plain(basis, n):
    return finished(PlainCounter(basis), n).terms


def random_basis(rng, sizes):
    return minimal(oracle.random_perm(rng, rng.choice(sizes)) for _ in range(rng.randint(1, 4)))


def record(pattern):
    text = (Path(__file__).parents[3] / "records" / f"av{pattern}.txt").read_text()
    return [int(word) for word in text.split()[1::2]]


def scaled(counter, bits):
    """Multiply all counts by a power of 2, so that small ones need a second limb."""
    key = counter.builder.packing.start(counter.spare(1))
    counter.strata[1, 1] = MemoryStratum([array("q", [*key, 1 << bits])], 1)
    return counter
