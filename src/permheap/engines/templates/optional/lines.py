"""Five lines of search, which take turns: a free one, and four that place only the lowest entry."""

from permheap.engines.templates.optional.atlas import Atlas
from permheap.engines.templates.optional.closing import Closing
from permheap.engines.templates.optional.moves import (
    COMPLEMENT,
    INVERSE,
    MOST_COLOURS,
    REVERSE,
)
from permheap.engines.templates.optional.specification import OptionalClosed
from permheap.runtime.budget import report
from permheap.runtime.work import spend
from permheap.verify.shared.equations import has_one_solution

#: Each brings another side of the class to the bottom.
_UPRIGHT_TURNS = 0, COMPLEMENT, INVERSE, INVERSE + REVERSE
_UPRIGHT_SHARE = 1 / 4  # of the free line's work, for each
_UPRIGHT_CAP = 10
_TURN = 2500  # of work


class Lines:
    """A search for a specification with at most so many catalysts."""

    def __init__(self, atlas: Atlas, catalysts: int, hinges: bool = True) -> None:
        self._atlas = atlas
        self._free = Closing(atlas, atlas.start(None), catalysts, hinges)
        starts = {start.template: start for start in map(atlas.start, _UPRIGHT_TURNS)}
        uprights = [Closing(atlas, start, catalysts, hinges) for start in starts.values()]
        self._behind = dict.fromkeys([self._free, *uprights], 0.0)

    @property
    def ended(self) -> bool:
        """Whether every line has passed its last cap."""
        return not self._behind

    def step(self) -> OptionalClosed | None:
        """Give one line a turn. One that closes drops out."""
        line, atlas = min(self._behind, key=self._behind.__getitem__), self._atlas
        is_free, is_closed, before = line is self._free, False, atlas.work
        last_cap = MOST_COLOURS if is_free else _UPRIGHT_CAP
        spend(_TURN)
        report(f"looking for a specification: {len(atlas.templates):,} templates")
        while not is_closed and line.cap <= last_cap and atlas.work < before + _TURN:
            is_closed = line.step()
        self._behind[line] += (atlas.work - before) / (1 if is_free else _UPRIGHT_SHARE)
        if is_closed or line.cap > last_cap:
            del self._behind[line]
        found = OptionalClosed(line) if is_closed else None
        return found if found and has_one_solution(found.system) else None
