"""Solving a sparse linear system over a field, a pivot at a time."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

from permheap.runtime.work import spend
from permheap.series.systems.field import NOUGHT, UNITY, Field
from permheap.verify.shared.tower import Ratio

Key = TypeVar("Key", bound=Hashable)


class Linear(Generic[Key]):
    """Each unknown equals its row: multiples of unknowns, and a constant under the key None.

    A step that a limit stops has changed nothing.
    """

    def __init__(self, field: Field, rows: dict[Key, dict[Key | None, Ratio]]) -> None:
        self._field, self._rows = field, rows
        self._eliminated: list[tuple[Key, dict[Key | None, Ratio]]] = []
        self.values: dict[Key, Ratio] = {}

    def _pivot(self) -> Key:
        """Choose the unknown whose elimination makes the fewest and smallest new entries."""
        column: dict[Key | None, int] = defaultdict(int)
        for key, row in self._rows.items():
            spend(len(row))
            for used, entry in row.items():
                column[used] += len(entry.top) if used != key else 0

        def cost(key: Key) -> int:
            row = self._rows[key]
            own = 1 + len(row[key].top) if key in row else 1
            return column[key] * own * sum(len(e.top) for used, e in row.items() if used != key)

        return min(self._rows, key=cost)

    def _eliminate(self) -> None:
        field, pivot = self._field, self._pivot()
        row = dict(self._rows[pivot])
        if pivot in row:
            scale = field.over(UNITY, field.added([UNITY, -row.pop(pivot)]))
            row = {key: field.times(entry, scale) for key, entry in row.items()}
        rows = {key: other for key, other in self._rows.items() if key != pivot}
        for key, other in rows.items():
            if pivot in other:
                rows[key] = changed = dict(other)
                factor = changed.pop(pivot)
                for used, entry in row.items():
                    product = field.times(factor, entry)
                    changed[used] = (
                        field.added([changed[used], product]) if used in changed else product
                    )
        self._rows = rows
        self._eliminated.append((pivot, row))

    def step(self) -> bool:
        """Eliminate one unknown, or work one out. Say whether all are known."""
        if self._rows:
            self._eliminate()
            return False
        pivot, row = self._eliminated[-1]
        terms = (self._field.times(e, self.values[k]) for k, e in row.items() if k is not None)
        self.values[pivot] = self._field.added([row.get(None, NOUGHT), *terms])
        self._eliminated.pop()
        return not self._eliminated
