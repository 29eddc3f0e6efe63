"""Asking the kernel which patterns lie in no filling. It is compiled once that pays."""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from permheap.engines.templates.required import kernel
from permheap.engines.templates.required.patterns import SEPARATOR, Pattern
from permheap.runtime.work import spend

_STEPS_IN_PYTHON = 60_000  # about as long as loading the compiled kernel takes
_STEPS_PER_UNIT = 100  # of work, when compiled


@cache
def _compiled() -> Callable[..., int] | None:
    from permheap.runtime import native

    text = ctypes.c_char_p
    return native.load_function("template", kernel, "stuck", text, text, ctypes.c_void_p)


class Completer:
    """Runs the kernel. Compiled or not, it gives the same answers and counts the same work."""

    def __init__(self) -> None:
        self._run: Callable[..., int] = kernel.stuck
        self._room: Any = (ctypes.c_int64 * 0)()
        self._steps = 0

    def stuck(
        self, obstructions: bytes, candidates: Sequence[Pattern], wanted: int
    ) -> list[Pattern]:
        """Return candidates that no entries of their missing colours, one of each, can join.

        ``wanted`` has a bit for each colour. Where the search would be long, it is left out.
        """
        if not candidates:
            return []
        if self._run is kernel.stuck and self._steps > _STEPS_IN_PYTHON and (found := _compiled()):
            self._run = found
        text = SEPARATOR.join(candidates)
        end = kernel.room_for(len(obstructions), len(text))
        if len(self._room) < end:
            self._room = (ctypes.c_int64 * (2 * end))()
        room = self._room
        room[kernel.OBSTRUCTIONS_LENGTH] = len(obstructions)
        room[kernel.CANDIDATES_LENGTH] = len(text)
        room[kernel.WANTED] = wanted
        count = self._run(obstructions, text, room)
        self._steps += room[kernel.STEPS] + len(obstructions) + 100
        spend(6 + room[kernel.STEPS] / _STEPS_PER_UNIT)
        return [candidates[number] for number in room[end - count : end]]
