"""The compiled rules, as Python calls them."""

import ctypes
import mmap
import struct
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain, permutations, product
from pathlib import Path

from permheap.engines.templates.optional import kernel, moves
from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.moves import PLACE, TURNED, Case, Intern, Move, Part
from permheap.runtime import native

_NOTE = struct.Struct(f"{L.NOTE_WORDS}q")
_QUESTION, _NOTES, _TEXTS = 8 * L.QUESTION, 8 * L.NOTES, 8 * L.TEXTS  # in bytes
_NAME_BYTES = 16

_loaded: list[Callable[[int], int]] = []


def load() -> Callable[[int], int] | None:
    """Return the kernel's one function, if it can be had."""
    if not _loaded:
        sources = [*sorted(Path(kernel.__file__).parent.glob("*.py")), Path(moves.__file__)]
        if library := native.load(native.Recipe("searching", kernel.__name__, sources)):
            _loaded.append(library.function("answer", ctypes.c_int64))
    return next(iter(_loaded), None)


def _triples(slopes: Sequence[int]) -> int:
    """Count the patterns of size 3 in which each pair may rise (bit 0) or fall (bit 1)."""
    falls = ((a > b, a > c, b > c) for a, b, c in permutations(range(3)))
    return sum(all(allowed >> fall & 1 for allowed, fall in zip(slopes, each)) for each in falls)


@cache
def _colours(packed: int) -> tuple[int, ...]:
    return ((packed & 15) - 1, *_colours(packed >> 4)) if packed else ()


class Compiled:
    """See ``moves.Rules``. Each has an array of its own, of which only a little is ever touched."""

    def __init__(self, answer: Callable[[int], int]) -> None:
        self._answer = answer
        self._bytes = mmap.mmap(-1, 8 * L.WORDS, access=mmap.ACCESS_COPY)
        self._words = memoryview(self._bytes).cast("q")
        self._address = ctypes.addressof(ctypes.c_char.from_buffer(self._bytes))
        for place, word in enumerate(chain(*TURNED), L.TURNED):
            self._words[place] = word
        for place, slopes in enumerate(product(range(4), repeat=3), L.TRIPLES):
            self._words[place] = _triples(slopes)

    def _ask(self, text: bytes, question: int) -> int:
        self._bytes[_QUESTION : _QUESTION + len(text)] = text
        self._words[L.ASKED], self._words[L.LENGTH] = question, len(text) >> 3
        return self._answer(self._address)

    def moves(self, text: bytes, kind: int, intern: Intern) -> list[Move]:
        noted = self._ask(text, kind)
        if not noted:
            return []
        texts = self._bytes[_TEXTS : _TEXTS + 8 * self._words[L.WRITTEN]]
        found: list[Move] = []
        cases: list[Case] = []
        parts: list[Part] = []
        for tag, a, b, c, d, e in _NOTE.iter_unpack(self._bytes[_NOTES : _NOTES + 8 * noted]):
            if tag == L.PART:
                known = intern(texts[a + _NAME_BYTES : b], d)
                parts.append(Part(known, texts[a : a + known.colours], c))
            elif tag == L.CASE:
                cases.append(Case(tuple(parts), a, b, c))
                parts.clear()
            else:
                axis, last = a >> 3 & 1, a >> 4
                move = Move(a & 7, tuple(cases), _colours(b), axis, last, _colours(c), texts[d:e])
                found.append(move)
                cases.clear()
        return found

    def factors(self, text: bytes, intern: Intern) -> tuple[Part, ...]:
        return self.moves(text, L.FACTORS, intern)[0].cases[0].parts

    def placements(self, text: bytes) -> Sequence[int]:
        return self._words[L.NOTES : L.NOTES + self._ask(text, L.PLACEMENTS)].tolist()

    def place(self, text: bytes, code: int, intern: Intern) -> Move | None:
        self._words[L.CODE] = code
        return next(iter(self.moves(text, PLACE, intern)), None)
