"""The permutation type."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, NoReturn, SupportsIndex, TypeAlias

from permheap.heaps import factors
from permheap.notation import read_permutation, values
from permheap.notation.objects import is_integer
from permheap.perms import oneline, patterns, simple, statistics
from permheap.perms.families import HEXAGON, HEXAGON_PATTERNS, Family
from permheap.runtime.bounds import whole_number
from permheap.runtime.display import Displayable
from permheap.runtime.errors import InputError, quote
from permheap.runtime.public import public

#: Text in any notation of docs/input.md, a heap, or any library's permutation or sequence.
PermLike: TypeAlias = (
    "str | SupportsIndex | Iterable[SupportsIndex] | values.Entry | values.CheckedPermutation"
)


@public
class Perm(Displayable, values.CheckedPermutation, tuple[int, ...]):
    """A permutation of 1..n: a checked tuple of its one-line notation.

    ``u * v`` is the product, ``w ** k`` a power, ``u + v`` the direct sum, ``w(j)`` the value at
    position j, and ``pattern in w`` one-line containment. As for any tuple, ``w[i]`` and
    ``w.index(v)`` count positions from 0, and ``<=`` is lexicographic: it is neither containment
    nor Bruhat order. Other libraries misread a bare tuple, so pass them ``to_sage()``,
    ``to_permuta()`` or ``to_sympy()``.

    >>> Perm("s1 s2 s1") == Perm("s2 s1 s2") == Perm("321") == Perm([2, 1, 0])
    True
    """

    __slots__ = ()

    def __new__(cls, source: PermLike = ()) -> "Perm":
        if isinstance(source, Perm):
            return source
        return super().__new__(cls, read_permutation(source).values)

    @classmethod
    def from_word(cls, word: PermLike, size: int | None = None) -> "Perm":
        """Multiply out a reduced word, left to right; s_i swaps positions i and i + 1.

        The size is the largest letter plus one, unless given.

        >>> Perm.from_word([1, 2])
        Perm('231')
        """
        letters = read_permutation(word, word=True).word
        if letters is None:
            raise InputError("expected a word, such as 's1 s2' or [1, 2]")
        return trusted(values.from_word(letters, size).values)

    @classmethod
    def identity(cls, size: int) -> "Perm":
        """Return 1 2 ... size.

        >>> from permheap import Perm
        >>> Perm.identity(4)
        Perm('1234')
        """
        return cls.from_word((), size)

    @classmethod
    def standardize(cls, values: Iterable[Any]) -> "Perm":
        """Return the permutation that is in the same order as some distinct values.

        >>> Perm.standardize([20, 7.5, 31])
        Perm('213')
        """
        given = list(values)
        try:
            order = sorted(range(len(given)), key=given.__getitem__)
        except TypeError:
            raise InputError("the values to standardize cannot be compared") from None
        for i, j in zip(order, order[1:]):
            if not given[i] < given[j]:
                raise InputError(f"the values to standardize must differ: {quote(given[j])}")
        return trusted(oneline.inverse([i + 1 for i in order]))

    def _entry(self) -> values.Entry:
        return values.Entry(tuple(self))

    def __str__(self) -> str:
        return oneline.show(self)

    def __repr__(self) -> str:
        return f"Perm('{self}')" if 0 < len(self) < 10 else f"Perm({list(self)})"

    def __call__(self, position: int) -> int:
        """Return w(position), counting from 1."""
        return self[whole_number(position, "the position", len(self), least=1) - 1]

    def __mul__(self, other: "Perm") -> "Perm":  # type: ignore[override]
        """Return the product whose word is this one's followed by the other's."""
        if not isinstance(other, Perm):
            raise TypeError(f"a Perm multiplies only a Perm, got {type(other).__name__}")
        size = max(len(self), len(other))
        return trusted(oneline.compose(oneline.padded(self, size), oneline.padded(other, size)))

    def __pow__(self, exponent: SupportsIndex) -> "Perm":
        """Return a power; a negative one is that of the inverse.

        >>> Perm("2341") ** 2, Perm("2341") ** -1
        (Perm('3412'), Perm('4123'))
        """
        steps, image = operator.index(exponent), list(self)
        for cycle in statistics.cycles(self):
            for i, entry in enumerate(cycle):
                image[entry - 1] = cycle[(i + steps) % len(cycle)]
        return trusted(image)

    def __add__(self, other: "Perm") -> "Perm":  # type: ignore[override]
        """Return the direct sum, in which the two heaps stand side by side."""
        if not isinstance(other, Perm):
            raise TypeError(f"a Perm adds only a Perm, got {type(other).__name__}")
        return trusted((*self, *(value + len(self) for value in other)))

    def __rmul__(self, other: object) -> NoReturn:
        raise TypeError(f"a Perm multiplies only a Perm, got {type(other).__name__}")

    def _is_entry(self, item: object) -> bool:
        """An integer is a pattern if its digits are one, and else an entry. It must not be both."""
        if not (is_integer(item) or isinstance(item, bool)):
            return False
        number = operator.index(item)  # type: ignore[arg-type]
        if not 9 < number < 10**9 or sorted(str(number)) != [*"123456789"[: len(str(number))]]:
            return True
        if number <= len(self):
            raise InputError(
                f"at size {len(self)}, {number} is both an entry and a pattern; write '{number}' "
                "for the pattern, or use tuple(w) for the entries"
            )
        return False

    def __contains__(self, item: object) -> bool:
        """``pattern in w`` is one-line containment. An integer is read as in ``count``."""
        if self._is_entry(item):
            return super().__contains__(item)
        return self.contains(read_permutation(item).values)

    def count(self, value: object, /) -> int:
        """Count the occurrences of a one-line pattern.

        An integer whose digits are no pattern is an entry. One that could be either is refused.

        >>> Perm("4321").count("321"), 321 in Perm("4321"), 2 in Perm("4321")
        (4, True, True)
        """
        if self._is_entry(value):
            return super().count(value)
        return patterns.count_occurrences(self, read_permutation(value).values)

    def to_sage(self) -> Any:
        """Return Sage's ``Permutation``. Sage would read the bare tuple as a cycle.

        >>> Perm("231").to_sage()  # doctest: +SKIP
        [2, 3, 1]
        """
        from sage.combinat.permutation import Permutation

        return Permutation(list(self))

    def to_permuta(self) -> Any:
        """Return Permuta's ``Perm``, which counts from 0.

        >>> Perm("231").to_permuta()  # doctest: +SKIP
        Perm((1, 2, 0))
        """
        import permuta

        return permuta.Perm([value - 1 for value in self])

    def to_sympy(self) -> Any:
        """Return SymPy's ``Permutation``, which counts from 0.

        >>> from permheap import Perm
        >>> Perm("231").to_sympy().array_form
        [1, 2, 0]
        """
        from sympy.combinatorics import Permutation

        return Permutation([value - 1 for value in self])

    @property
    def size(self) -> int:
        """The number of entries."""
        return len(self)

    def inverse(self) -> "Perm":
        """Return the inverse, which has the value j at position w(j).

        >>> from permheap import Perm
        >>> Perm("2413").inverse()
        Perm('3142')
        """
        return trusted(oneline.inverse(self))

    def reverse(self) -> "Perm":
        """Return the entries from right to left.

        >>> from permheap import Perm
        >>> Perm("1342").reverse()
        Perm('2431')
        """
        return trusted(oneline.reverse(self))

    def complement(self) -> "Perm":
        """Return the permutation with each value v replaced by n + 1 - v.

        >>> from permheap import Perm
        >>> Perm("1342").complement()
        Perm('4213')
        """
        return trusted(oneline.complement(self))

    def inversions(self) -> int:
        """Count the pairs of positions i < j with w(i) > w(j): the Coxeter length.

        >>> from permheap import Perm
        >>> Perm("2413").inversions()
        3
        """
        return statistics.inversions(self)

    def count_321(self) -> int:
        """Count the occurrences of 321: the number N(w) of [DJ10].

        >>> from permheap import Perm
        >>> Perm("4231").count_321()
        2
        """
        return statistics.count_321(self)

    def descents(self) -> tuple[int, ...]:
        """Return the positions j, from 1, with w(j) > w(j + 1).

        >>> from permheap import Perm
        >>> Perm("31542").descents()
        (1, 3, 4)
        """
        return tuple(statistics.descent_positions(self))

    def cycles(self) -> tuple[tuple[int, ...], ...]:
        """Return the cycles, each from its least entry, with the fixed points.

        >>> from permheap import Perm
        >>> Perm("31245").cycles()
        ((1, 3, 2), (4,), (5,))
        """
        return tuple(statistics.cycles(self))

    def excedances(self) -> tuple[int, ...]:
        """Return the positions j, from 1, with w(j) > j.

        >>> from permheap import Perm
        >>> Perm("31542").excedances()
        (1, 3)
        """
        return tuple(statistics.excedance_positions(self))

    def fixed_points(self) -> tuple[int, ...]:
        """Return the positions j, from 1, with w(j) = j.

        >>> from permheap import Perm
        >>> Perm("31542").fixed_points()
        (4,)
        """
        return tuple(statistics.fixed_points(self))

    def peaks(self) -> tuple[int, ...]:
        """Return the positions j, from 1, with w(j - 1) < w(j) > w(j + 1).

        >>> from permheap import Perm
        >>> Perm("31542").peaks()
        (3,)
        """
        return tuple(statistics.peak_positions(self))

    def valleys(self) -> tuple[int, ...]:
        """Return the positions j, from 1, with w(j - 1) > w(j) < w(j + 1).

        >>> from permheap import Perm
        >>> Perm("31542").valleys()
        (2,)
        """
        return tuple(statistics.valley_positions(self))

    def left_to_right_maxima(self) -> tuple[int, ...]:
        """Return the positions, from 1, of the entries that are larger than all before them.

        >>> from permheap import Perm
        >>> Perm("31542").left_to_right_maxima()
        (1, 3)
        """
        return tuple(statistics.maximum_positions(self))

    def major_index(self) -> int:
        """Return the sum of the positions of the descents.

        >>> from permheap import Perm
        >>> Perm("31542").major_index()
        8
        """
        return self.statistic("major-index")

    def statistic(self, name: str) -> int:
        """Return any statistic that a class can be counted by.

        >>> Perm("35142").statistic("descents"), Perm("35142").statistic("132s")
        (2, 2)
        """
        return statistics.named(str(name)).measure(self)

    def patterns(self, size: int) -> tuple["Perm", ...]:
        """Return the distinct patterns of one size that it contains, in lexicographic order.

        >>> Perm("2413").patterns(3)
        (Perm('132'), Perm('213'), Perm('231'), Perm('312'))
        """
        return tuple(map(trusted, sorted(patterns.patterns_in(self, whole_number(size, "size")))))

    def skew_sum(self, other: PermLike) -> "Perm":
        """Return this permutation above and left of another.

        >>> from permheap import Perm
        >>> Perm("12").skew_sum("21")
        Perm('3421')
        """
        other = Perm(other)
        return trusted((*(value + len(other) for value in self), *other))

    def is_simple(self) -> bool:
        """Say whether no run of entries, but one entry or all, has consecutive values [AA05].

        >>> from permheap import Perm
        >>> Perm("2413").is_simple(), Perm("2431").is_simple()
        (True, False)
        """
        return simple.is_simple(self)

    def weak_le(self, other: PermLike, side: str = "right") -> bool:
        """Say whether a reduced word of it starts one of the other; on the left, ends one.

        >>> from permheap import Perm
        >>> Perm("213").weak_le("231"), Perm("213").weak_le("231", side="left")
        (True, False)
        """
        if side not in ("left", "right"):
            raise InputError("the side of the weak order is left or right")
        w = Perm(other)
        rest = self.inverse() * w if side == "right" else w * self.inverse()
        return self.inversions() + rest.inversions() == w.inversions()

    def support(self) -> tuple[int, ...]:
        """Return the indices of the generators in any reduced word.

        >>> from permheap import Perm
        >>> Perm("21354").support()
        (1, 4)
        """
        return tuple(i for a, b in oneline.components(self) for i in range(a + 1, b))

    def is_fully_commutative(self) -> bool:
        """Say whether it avoids 321, in linear time.

        Then any two of its reduced words differ only by commutations [Ste96].

        >>> from permheap import Perm
        >>> Perm("3412").is_fully_commutative(), Perm("321").is_fully_commutative()
        (True, False)
        """
        return Family.FC.holds(self)

    def is_freely_braided(self) -> bool:
        """Say whether it avoids 3421, 4231, 4312 and 4321 [DJ10], in linear time.

        >>> from permheap import Perm
        >>> Perm("321").is_freely_braided(), Perm("4231").is_freely_braided()
        (True, False)
        """
        return Family.FB.holds(self)

    def is_maximally_clustered(self) -> bool:
        """Say whether it avoids 3421, 4312 and 4321 [DJ10], in linear time.

        >>> from permheap import Perm
        >>> Perm("4231").is_maximally_clustered(), Perm("4321").is_maximally_clustered()
        (True, False)
        """
        return Family.MC.holds(self)

    def is_hexagon_avoiding(self) -> bool:
        """Say whether it avoids 46718235, 46781235, 56718234 and 56781234 [BW01].

        For a maximally clustered permutation that is to heap-avoid the hexagon, and takes linear
        time.

        >>> from permheap import Perm
        >>> Perm("46718235").is_hexagon_avoiding()
        False
        """
        if Family.MC.holds(self):
            return not factors.heap_contains(self, HEXAGON)
        return patterns.avoids(self, HEXAGON_PATTERNS)

    def occurrence(self, pattern: PermLike) -> tuple[int, ...] | None:
        """Return the positions, from 1, of the first one-line occurrence, or None.

        >>> from permheap import Perm
        >>> Perm("31542").occurrence("321")
        (3, 4, 5)
        """
        return patterns.occurrence(self, Perm(pattern))

    def contains(self, pattern: PermLike) -> bool:
        """Say whether some of its entries are in the same order as those of a pattern.

        >>> from permheap import Perm
        >>> Perm("31542").contains("321"), Perm("31542").contains("123")
        (True, False)
        """
        return self.occurrence(pattern) is not None

    def heap_occurrence(self, pattern: PermLike) -> "HeapOccurrence | None":
        """Return an occurrence of the heap pattern, or None.

        >>> Perm("s2 s3 s1 s2 s4").heap_occurrence("s1 s2 s3").shift
        1
        """
        h = Perm(pattern)
        found = factors.factorization(self, h)
        return found and HeapOccurrence(trusted(found[0]), found[1], h, trusted(found[2]))

    def heap_contains(self, pattern: PermLike) -> bool:
        """Say whether it is u * shift(pattern) * v with lengths adding [DJ10].

        >>> from permheap import Perm
        >>> Perm("34152").heap_contains("s1 s2 s3")
        True
        """
        return factors.heap_contains(self, Perm(pattern))


#: Wraps entries that an algorithm of this package made, and that need no reading.
trusted: Callable[[Iterable[int]], Perm] = partial(tuple.__new__, Perm)


@public
@dataclass(frozen=True)
class HeapOccurrence:
    """A factorization w = u * shift(pattern) * v in which the lengths add.

    >>> from permheap import Perm
    >>> found = Perm("34152").heap_occurrence("2341")
    >>> found.u, found.shift, found.v
    (Perm('12345'), 1, Perm('23145'))
    """

    u: Perm
    shift: int
    pattern: Perm
    v: Perm

    @property
    def shifted(self) -> Perm:
        """The pattern with ``shift`` added to each letter, at the size of w."""
        moved = (*oneline.identity(self.shift), *(value + self.shift for value in self.pattern))
        return trusted(oneline.padded(moved, len(self.u)))
