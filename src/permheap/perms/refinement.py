"""A statistic to count by, and filters on the members."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from permheap.perms import filters, statistics
from permheap.perms.filters import Filter
from permheap.perms.oneline import SYMMETRIES, show, symmetries_of
from permheap.perms.shapes import Exactly, Shape
from permheap.perms.statistics import Measure, Statistic
from permheap.runtime.bounds import MAX_TERMS, whole_number
from permheap.runtime.budget import ticking
from permheap.runtime.errors import InputError, quote
from permheap.runtime.public import public

Predicate = Callable[[Any], object]

#: Features of a refinement, beside the names of its statistics and filters and its kinds of shape.
JOINT, EXACTLY, PREDICATE = "joint table", "exactly", "predicate"
#: The remark on a predicate begins so. No text can stand for one, so it is never read back.
PASSING = "passing the Python test "
_OWN_FIELDS = "involutions", "connected", "simple"


def _checked_value(function: Measure, w: Any) -> int:
    value = function(w)
    return int(value) if isinstance(value, bool) else whole_number(value, "a statistic", MAX_TERMS)


def name_of(function: Callable[..., object]) -> str:
    """Return what a user's function is called in an answer."""
    return str(getattr(function, "__name__", "function")).strip("<>")


@public
class Refinement(NamedTuple):
    """What is counted in a class: the members that pass some filters, by some statistics.

    ``by`` is a statistic, or a tuple of two or more for their joint table. ``functions`` define
    the user's own. ``connected`` means full support, which holds vacuously at sizes 0 and 1.
    ``more`` names any other filters. ``shapes`` are vincular, barred and mesh patterns, to be
    avoided. ``predicates`` are the user's own filters. Some patterns may have to occur ``exactly``
    so often. With ``up_to``, members on which a statistic is larger than that are left out.

    >>> from permheap import Refinement
    >>> Refinement(by="descents", involutions=True).remarks
    ['involutions', 'by descents']
    """

    by: str | tuple[str, ...] | None = None
    involutions: bool = False
    connected: bool = False
    simple: bool = False
    shapes: tuple[Shape, ...] = ()
    functions: tuple[tuple[str, Measure], ...] = ()
    more: tuple[str, ...] = ()
    predicates: tuple[Predicate, ...] = ()
    exactly: tuple[Exactly, ...] = ()
    up_to: int | None = None

    @property
    def statistics(self) -> tuple[str, ...]:
        """The statistics to count by."""
        if self.by is None:
            return ()
        return self.by if isinstance(self.by, tuple) else (self.by,)

    def measures(self) -> list[Measure]:
        """Return the function of each statistic.

        >>> from permheap import Refinement
        >>> [measure((3, 1, 2)) for measure in Refinement(by=("descents", "inversions")).measures()]
        [1, 2]
        """
        return [statistic.measure for statistic in statistics_of(self)]

    def checked(self) -> "Refinement":
        """Return it, unless a statistic is unknown or repeated.

        >>> from permheap import Refinement
        >>> Refinement(by="descents").checked().by
        'descents'
        """
        self.measures()
        for name in self.statistics:
            if self.statistics.count(name) > 1:
                raise InputError(f"the statistic {quote(name)} is given twice")
        return self

    def counted_by(self, names: Sequence[str]) -> "Refinement":
        """Return it with these statistics in place of its own.

        >>> from permheap import Refinement
        >>> Refinement(by="descents").counted_by(["peaks", "cycles"]).by
        ('peaks', 'cycles')
        """
        if len(names) > 1:
            return self._replace(by=tuple(names))
        return self._replace(by=names[0] if names else None)

    def renamed(self, old: str, new: str) -> "Refinement":
        """Return it with one statistic under another name.

        >>> from permheap import Refinement
        >>> Refinement(by="descents").renamed("descents", "ascents").by
        'ascents'
        """
        return self.counted_by([new if name == old else name for name in self.statistics])

    @property
    def filter_names(self) -> tuple[str, ...]:
        """The names of its filters, without the shapes and the predicates."""
        return (*(name for name in _OWN_FIELDS if getattr(self, name)), *self.more)

    def _with_filters(self, names: Iterable[str]) -> "Refinement":
        chosen = {filters.named(name).name for name in names}
        own: dict[str, Any] = {name: name in chosen for name in _OWN_FIELDS}
        return self._replace(more=tuple(sorted(chosen.difference(own))), **own)

    def narrowed(
        self,
        names: Iterable[str] = (),
        shapes: Iterable[Shape] = (),
        predicates: Iterable[Predicate] = (),
        exactly: Iterable[Exactly] = (),
    ) -> "Refinement":
        """Return it with more filters: names, shapes, predicates and numbers of occurrences.

        >>> from permheap import Refinement
        >>> Refinement(involutions=True).narrowed(["derangements"]).filter_names
        ('involutions', 'derangements')
        """
        return self._with_filters([*self.filter_names, *names])._replace(
            shapes=tuple(dict.fromkeys([*self.shapes, *shapes])),
            predicates=(*self.predicates, *predicates),
            exactly=tuple(dict.fromkeys([*self.exactly, *exactly])),
        )

    def only(self, names: Container[str]) -> "Refinement":
        """Return just those of its named filters that are among some.

        >>> from permheap import Refinement
        >>> Refinement(involutions=True, simple=True).only(["simple"]).filter_names
        ('simple',)
        """
        return Refinement()._with_filters(name for name in self.filter_names if name in names)

    @property
    def features(self) -> list[str]:
        """All that an engine or a link must carry, to be asked about it."""
        found = [*self.statistics, *self.filter_names, *(shape.kind for shape in self.shapes)]
        if len(self.statistics) > 1:
            found.append(JOINT)
        if self.exactly:
            found.append(EXACTLY)
        if self.predicates:
            found.append(PREDICATE)
        return found

    @property
    def filters(self) -> bool:
        """Whether some members are left out."""
        return bool(self.filter_names or self.shapes or self.exactly or self.predicates)

    @property
    def needs_members(self) -> bool:
        """Whether it has any filter but ``involutions`` and ``connected``, or a user's function."""
        return bool(self.functions) or self._replace(involutions=False, connected=False).filters

    @property
    def remarks(self) -> list[str]:
        """What is counted, in words."""
        remarks = [record.remark for record in filters_of(self)]
        remarks += [f"avoiding {shape.name}" for shape in self.shapes]
        remarks += [f"{e.times} of {show(e.pattern)} exactly" for e in self.exactly]
        remarks += [PASSING + name_of(predicate) for predicate in self.predicates]
        if self.by:
            bound = "" if self.up_to is None else f" up to {self.up_to}"
            remarks.append(f"by {' and '.join(self.statistics)}{bound}")
        return remarks

    def sieve(self) -> Callable[[Any], bool]:
        """Return ``keeps`` as a function that is quick to call many times.

        >>> from permheap import Refinement
        >>> list(filter(Refinement(involutions=True).sieve(), [(2, 1, 3), (2, 3, 1)]))
        [(2, 1, 3)]
        """
        tests: list[Predicate] = [record.keeps for record in filters_of(self)]
        tests += [shape.is_avoided_by for shape in self.shapes]
        tests += [condition.holds_for for condition in self.exactly]
        tests += self.predicates
        return lambda w: all(test(w) for test in tests)

    def keeps(self, w: Sequence[int]) -> bool:
        """Say whether w passes the filters.

        >>> from permheap import Refinement
        >>> Refinement(involutions=True).keeps((2, 3, 1))
        False
        """
        return self.sieve()(w)


def statistics_of(refinement: Refinement) -> list[Statistic]:
    """Return the definition of each statistic, with its behaviour under symmetry."""
    own = {name: Statistic(name, partial(_checked_value, f)) for name, f in refinement.functions}
    return [own.get(name) or statistics.named(str(name)) for name in refinement.statistics]


def filters_of(refinement: Refinement) -> list[Filter]:
    """Return the definition of each named filter, with its behaviour under symmetry."""
    return list(map(filters.named, refinement.filter_names))


def keeping(refinement: Refinement) -> list[str]:
    """Return the symmetries that keep each of its statistics and filters.

    >>> keeping(Refinement("descents", simple=True))
    ['identity', 'reverse-complement']
    """
    forms = [shape.meshes() for shape in refinement.shapes]
    if refinement.predicates or None in forms:
        return ["identity"]
    meshes = {mesh for form in forms for mesh in form or ()}
    kept_by = [record.kept_by for record in statistics_of(refinement)]
    kept_by += [record.kept_by for record in filters_of(refinement)]
    kept_by += [symmetries_of(condition.pattern) for condition in refinement.exactly]
    return [
        name
        for name in SYMMETRIES
        if all(name in names for names in kept_by) and {m.image(name) for m in meshes} == meshes
    ]


#: The whole class, with no statistic.
WHOLE = Refinement()
INVOLUTIONS, CONNECTED = Refinement(involutions=True), Refinement(connected=True)


def table(tally: Mapping[tuple[int, ...], int]) -> list[Any]:
    """Return counts by the values of some statistics as nested lists, with no trailing zeros.

    >>> table({(0, 0): 1, (2, 1): 5})
    [[1], [], [0, 5]]
    """
    parts: dict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
    for (first, *rest), count in tally.items():
        if count:
            parts[first][tuple(rest)] = count
    innermost = len(next(iter(tally), ())) == 1
    in_order = (parts.get(k, {}) for k in ticking(range(max(parts, default=-1) + 1)))
    return [part.get((), 0) if innermost else table(part) for part in in_order]


def frozen(counts: Any) -> Any:
    """Return a term as it is, and a row or a joint table as tuples."""
    return counts if isinstance(counts, int) else tuple(map(frozen, counts))


def cut_down(row: Sequence[Any], most: int) -> list[Any]:
    """Return a row, or a joint table, without the values past ``most``, and so with no zeros last.

    >>> cut_down([[1, 0, 3], [], [0, 0, 5]], 1)
    [[1]]
    """
    kept = [part if isinstance(part, int) else cut_down(part, most) for part in row[: most + 1]]
    while kept and not kept[-1]:
        kept.pop()
    return kept
