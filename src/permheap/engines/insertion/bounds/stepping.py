"""Making one move from many states, on the kernel."""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from permheap.engines.insertion.bounds import kernel
from permheap.engines.insertion.bounds.programs import Array, Layout
from permheap.engines.insertion.encoding.states import Move
from permheap.perms.oneline import OneLine
from permheap.runtime import native
from permheap.runtime.budget import reserve, tick


@cache
def compiled() -> Callable[..., int] | None:
    """Return the compiled ``kernel.step``, if it can be had."""
    if not (run := native.load_function("growth", kernel, "step", *[ctypes.c_void_p] * 6)):
        return None
    return lambda *arrays: run(*(array.ctypes.data for array in arrays))


class Stepper:
    """The moves of one basis. Compiled or not, it gives the same rows."""

    def __init__(self, basis: Sequence[OneLine], run: Callable[..., int] = kernel.step) -> None:
        self._run = run
        self.layout = cache(lambda slots: Layout(basis, slots))
        self._inherited: dict[tuple[int, Move], Array] = {}

    def children(self, slots: int, move: Move, rows: Array) -> tuple[Array, Array]:
        """Return the numbers of the rows that survive a move, and the rows that they become."""
        tick()
        parent, child = self.layout(slots), self.layout(slots + move.left + move.right - 1)
        if (slots, move) not in self._inherited:
            self._inherited[slots, move] = child.inherited(parent, move)
        programs = self._inherited[slots, move], child.inferred, child.implied
        batches = -(-len(rows) // 64)
        reserve(512 * batches * (parent.words + 2 * child.words))
        padded = np.zeros((64 * batches, parent.words), np.int64)
        padded[: len(rows)] = rows
        found = np.zeros((64 * batches, child.words), np.int64)
        room = np.zeros(kernel.HEADER + 64 * (parent.words + child.words), np.int64)
        room[: kernel.HEADER] = batches, parent.words, child.words, child.alive, *map(len, programs)
        self._run(*programs, padded.ravel(), found.ravel(), room)
        alive = np.flatnonzero(found[:, child.alive // 64] >> child.alive % 64 & 1)
        return alive, found[alive]
