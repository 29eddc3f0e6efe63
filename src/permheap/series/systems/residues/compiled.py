"""Running a program modulo a prime, by the kernel."""

import ctypes
import mmap
from array import array
from collections.abc import Callable, Sequence
from math import comb
from pathlib import Path

from permheap.runtime import native
from permheap.runtime.budget import reserve
from permheap.series.systems.residues import layout as L
from permheap.series.systems.residues.program import (
    Exponents,
    Graded,
    Hinge,
    Instance,
    Node,
    Product,
    Program,
    Quotient,
    Schedule,
    Sum,
)

_LEAST_HEAP = 1 << 23  # bytes that are mapped at once

#: The kernel's one function, once this process has it.
loaded: list[Callable[[int], int]] = []


def load() -> Callable[[int], int] | None:
    """Return the kernel's one function, if it can be had."""
    if not loaded:
        sources = [Path(__file__).with_name(f"{name}.py") for name in ("layout", "kernel")]
        if library := native.load(native.Recipe("specification", __package__, sources)):
            loaded.append(library.function("run", ctypes.c_int64))
    return next(iter(loaded), None)


def _highest_shift(program: Program) -> int:
    """Return how far an exponent can pass the power of x. In an unknown, it does not."""
    summands = [s for node in program.nodes if isinstance(node, Sum) for s in node.summands]
    return max((max(0, sum(s.exponents)) + max(0, -s.power) for s in summands), default=0)


class Compiled:
    """See ``residues.Residues``. Memory is mapped freely, as only what is touched takes any."""

    def __init__(
        self,
        run: Callable[[int], int],
        program: Program,
        schedule: Schedule,
        prime: int,
        rounds: int,
    ) -> None:
        self._run, self._prime, self._unscale = run, prime, pow(1 << 64, -1, prime)
        self._radix = radix = rounds + 2 * _highest_shift(program) + 1
        self._maps: list[mmap.mmap] = []
        self._places = {n: L.FIRST_NODE + L.NODE_WORDS * i for i, n in enumerate(schedule.order)}
        self._strides = [0, *(radix**i for i in range(program.variables))]
        self._w = w = array("q", [0]) * (L.FIRST_NODE + L.NODE_WORDS * len(program.nodes))
        reserve(8 * L.SHELF_WORDS * sum(kept or rounds for kept in schedule.kept))
        for number, node in enumerate(program.nodes):
            kind, *operands = self._encoded(node)
            kept = schedule.kept[number] or rounds
            ring = self._appended([0] * (L.SHELF_WORDS * kept))
            record = [kind, schedule.delays[number], program.least[number], kept, ring, *operands]
            w[self._places[number] : self._places[number] + len(record)] = array("q", record)
        instances = (node for node in program.nodes if isinstance(node, Instance))
        orders = range(max((len(at) for node in instances for at in node.points), default=0))
        binomials = [self._scaled(comb(n, order)) for order in orders for n in range(radix)]
        w[L.BINOMIALS] = self._appended(binomials)
        w[L.PRIME], w[L.UNITY], w[L.RADIX] = prime, self._scaled(1), radix
        w[L.INVERSE] = ctypes.c_int64(pow(prime, -1, 1 << 64)).value
        w[L.LAST_ROUND], w[L.NODES] = rounds - 1, len(program.nodes)
        w[L.MOST_TERMS] = comb(radix + program.variables, program.variables)
        self.bytes = 8 * len(w)
        w[L.CELLS] = self._mapped(8 * radix**program.variables)
        w[L.TOUCHED] = self._mapped(8 * (w[L.MOST_TERMS] + 1))

    def _scaled(self, value: int) -> int:
        return (value << 64) % self._prime

    def _appended(self, words: Sequence[int]) -> int:
        self._w.extend(words)
        return len(self._w) - len(words)

    def _mapped(self, size: int) -> int:
        try:
            self._maps.append(mmap.mmap(-1, size, access=mmap.ACCESS_COPY))
        except OSError as refusal:
            raise MemoryError from refusal
        return ctypes.addressof(ctypes.c_char.from_buffer(self._maps[-1]))

    def _encoded(self, node: Node) -> tuple[int, ...]:
        places, strides, words = self._places, self._strides, list[int]()
        match node:
            case Sum(summands):
                for source, factor, power, exponents in summands:
                    index = sum(e * stride for e, stride in zip(exponents, strides[1:]))
                    words += places[source], self._scaled(factor), power, index
                return L.SUM, self._appended(words), len(self._w)
            case Product(first, second):
                return L.PRODUCT, places[first], places[second]
            case Instance(source, points) | Graded(source, points):
                for at in points:
                    words += strides[at[0] if at else 0], len(at) - 1
                kind = L.INSTANCE if isinstance(node, Instance) else L.GRADED
                return kind, places[source], self._appended(words), len(self._w)
            case Quotient(source, i, j):
                return L.QUOTIENT, places[source], strides[i], strides[j]
            case Hinge(first, second, point):
                return L.HINGE, places[first], places[second], strides[point]
        return (L.ONE,)

    @property
    def steps(self) -> int:
        return self._w[L.STEPS]

    def run(self) -> bool:
        w = self._w
        while (status := self._run(w.buffer_info()[0])) == L.NO_ROOM:
            size = max(_LEAST_HEAP, 128 * (w[L.MOST_TERMS] + self._radix))
            w[L.HEAP], self.bytes = self._mapped(size), self.bytes + size
            w[L.HEAP_END] = w[L.HEAP] + size
        return status == L.DONE

    def coefficient(self, node: int, n: int) -> dict[Exponents, int]:
        shelf = self._w[self._places[node] + L.RING] + L.SHELF_WORDS * n
        address, count = self._w[shelf + L.ADDRESS], self._w[shelf + L.COUNT]
        terms = array("q", ctypes.string_at(address, 16 * count) if count else b"")
        indices, radix, prime, unscale = terms[::2], self._radix, self._prime, self._unscale
        digits = [[index // stride % radix for index in indices] for stride in self._strides[1:]]
        exponents = zip(*digits) if digits else [()] * count
        return dict(zip(exponents, [value * unscale % prime for value in terms[1::2]]))
