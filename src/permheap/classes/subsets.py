"""The members of a class that pass some filters. Such a set need not be closed under patterns."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from permheap.classes.counting import Countable, Member
from permheap.objects.perm import Perm, PermLike
from permheap.perms import filters
from permheap.perms.refinement import Refinement
from permheap.planning.planner import Planner
from permheap.runtime.errors import InputError
from permheap.runtime.public import public


@public
class Witness(NamedTuple):
    """An occurrence of a vincular, barred or mesh pattern, at positions from 1.

    >>> from permheap import Av
    >>> Av("baxter").witness("35142").positions
    (1, 2, 3, 4)
    """

    pattern: str
    positions: tuple[int, ...]


class Siftable(Countable[Member]):
    """A set of which ``where`` takes a part."""

    def _whole(self) -> "Siftable[Member]":
        return self

    def where(
        self,
        predicate: Callable[[Member], object] | None = None,
        *,
        involutions: bool = False,
        connected: bool = False,
        simple: bool = False,
        alternating: bool = False,
        derangements: bool = False,
        vincular: str | Iterable[str] = (),
        consecutive: str | Iterable[str] = (),
        barred: str | Iterable[str] = (),
        mesh: str | Iterable[str] = (),
        exactly: str | Iterable[str] = (),
        **others: bool,
    ) -> "Subset[Member]":
        """Return the members that pass some filters, and avoid some patterns of other kinds.

        A ``predicate`` is any function of a member. With ``exactly="2:132"``, 132 occurs just
        twice. Calls may be chained.

        >>> from permheap import Av
        >>> Av().where(vincular=["2-41-3", "3-14-2"]).terms(6)
        [1, 1, 2, 6, 22, 92, 422]
        >>> Av("321").where(involutions=True).where(derangements=True).terms(8)
        [1, 0, 1, 0, 2, 0, 5, 0, 14]
        """
        from permheap.notation.shapes import read_exactly, read_shapes

        if predicate is not None and not callable(predicate):
            raise InputError("the predicate must be a function; name a filter as in simple=True")
        flags = {"involutions": involutions, "connected": connected, "simple": simple}
        flags |= {"alternating": alternating, "derangements": derangements, **others}
        names = [record.name for record in map(filters.named, flags) if flags[record.name]]
        given = {"vincular": vincular, "consecutive": consecutive, "barred": barred, "mesh": mesh}
        shapes = [shape for kind, texts in given.items() for shape in read_shapes(kind, texts)]
        predicates = [] if predicate is None else [predicate]
        kept = self._filter.narrowed(names, shapes, predicates, read_exactly(exactly))
        return Subset(self._whole(), self._checked(kept))


@public
class Subset(Siftable[Member]):
    """What ``where`` returns. It counts, lists, ranks, samples and guesses as a class does.

    >>> from permheap import Av
    >>> Av("132").where(involutions=True).terms(6)
    [1, 1, 2, 3, 6, 10, 20]
    """

    def __init__(self, whole: Siftable[Member], kept: Refinement) -> None:
        self.whole, self._filter = whole, kept
        self._cache: dict[object, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Subset, (self.whole, self._filter)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Subset) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.__reduce__())

    def __str__(self) -> str:
        return f"{self.whole}  # {', '.join(self._filter.remarks)}"

    def __repr__(self) -> str:
        return f"<Subset {self}>"

    @property
    def reading(self) -> Any:
        """The patterns of the whole class, as plain data."""
        return self.whole.reading

    def __contains__(self, w: Any) -> bool:
        """Say whether w is in the class, and passes the filters."""
        member: Any = self._read_member(w)[0]
        return member in self.whole and self._filter.keeps(member)

    def witness(self, w: PermLike) -> Witness | None:
        """Return an occurrence of one of its vincular, barred or mesh patterns, if there is one.

        >>> from permheap import Av
        >>> Av("baxter").witness("2413")
        Witness(pattern='2-41-3', positions=(1, 2, 3, 4))
        """
        for shape in self._filter.shapes:
            if places := shape.occurrence(Perm(w)):
                return Witness(str(shape), tuple(at + 1 for at in places))
        return None

    def _whole(self) -> Siftable[Member]:
        return self.whole

    def _planner(self, method: str = "auto", n: int | None = None) -> Planner:
        return self.whole._planner(method, n)

    def _read_member(self, w: Any) -> tuple[Member, int]:
        return self.whole._read_member(w)

    def _as_members(self, found: Iterator[Any]) -> Iterator[Member]:
        return self.whole._as_members(found)

    def _size(self, n: int, most: int) -> int:
        return self.whole._size(n, most)

    def _checked(self, refinement: Refinement) -> Refinement:
        return self.whole._checked(refinement)

    def _usual_statistic(self) -> str:
        return self.whole._usual_statistic()
