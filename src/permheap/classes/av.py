"""A class of permutations, and every question that can be put to it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count as naturals
from math import comb
from typing import TYPE_CHECKING, Any, cast

from permheap.classes import translation
from permheap.classes.counting import ALWAYS_KEPT
from permheap.classes.subsets import Siftable
from permheap.heaps.factors import heap_avoids, minimal_heaps
from permheap.heaps.translation import recognize
from permheap.notation import read_class, read_file, read_subset
from permheap.notation.values import CheckedClass
from permheap.objects.perm import Perm, PermLike, trusted
from permheap.perms import oneline
from permheap.perms.families import Family, family_of
from permheap.perms.patterns import avoids, minimal
from permheap.perms.refinement import Refinement
from permheap.perms.subject import Subject
from permheap.runtime.bounds import whole_number
from permheap.runtime.budget import salvaging
from permheap.runtime.errors import InputError
from permheap.runtime.public import public

if TYPE_CHECKING:
    from permheap.classes.properties import Properties
    from permheap.results.equivalence import WilfEquivalence


@public
@dataclass(frozen=True, init=False, repr=False)
class Av(Siftable[Perm], CheckedClass):
    """The permutations that avoid some one-line patterns, and heap-avoid some others.

    Patterns and names come in any notation of docs/input.md. Both sets are made minimal, and two
    ``Av`` are equal when those sets are; ``<=`` compares the members. The names ``baxter`` and
    ``two-stack-sortable`` are not of classes, and give a ``Subset``.

    >>> Av("mc", heaps=["hexagon"]).count(15)
    69144643
    >>> Av("321", "4321", [3, 4, 1, 2])
    Av('321', '3412')
    """

    basis: tuple[Perm, ...]
    heaps: tuple[Perm, ...]
    notes: tuple[str, ...] = field(compare=False)
    _cache: dict[object, Any] = field(compare=False)

    def __new__(cls, *patterns: object, heaps: object = ()) -> "Av":
        return cls._of(*read_subset(patterns, () if heaps is None else heaps, remarks=False))

    @classmethod
    def _of(cls, reading: Subject, filters: dict[str, Any]) -> "Av":
        made = object.__new__(cls)
        object.__setattr__(made, "basis", tuple(map(trusted, minimal(reading.basis))))
        object.__setattr__(made, "heaps", tuple(map(trusted, minimal_heaps(reading.heaps))))
        object.__setattr__(made, "notes", reading.notes)
        object.__setattr__(made, "_cache", {})
        return cast(Av, made.where(**filters)) if filters else made

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> "Av":
        r"""Read a class from a file with one or more patterns a line; ``-`` is standard input.

        >>> from pathlib import Path
        >>> from permheap import Av
        >>> _ = Path("basis.txt").write_text("321\n3412\n")
        >>> print(Av.from_file("basis.txt"))
        Av(321, 3412)
        """
        return cls._of(*read_subset((), (), [read_file(path)], remarks=False))

    @property
    def reading(self) -> Subject:
        """The two sets of patterns, as plain data."""
        return Subject(self.basis, self.heaps, self.notes)

    def __reduce__(self) -> tuple[Any, ...]:
        return Av, (self.reading,)

    def __str__(self) -> str:
        return str(self.reading)

    def __repr__(self) -> str:
        parts = [f"'{pattern}'" for pattern in self.basis]
        if self.heaps:
            parts.append(f"heaps={[str(h) for h in self.heaps]}")
        return f"Av({', '.join(parts)})"

    def __contains__(self, w: PermLike) -> bool:
        """Say whether w is a member; in linear time for a heap class in FC, FB or MC."""
        w = Perm(w)
        if len(w) > ALWAYS_KEPT and (family := family_of(self.basis)):
            if not family.holds(w):
                return False
            far = len(w) > 32 or comb(len(w), min(self.reading.largest, len(w) // 2)) > 10**6
            if far and (found := self._recognized()):
                return heap_avoids(w, (*found[1], *self.heaps))
        return avoids(w, self.basis) and heap_avoids(w, self.heaps)

    def _recognized(self) -> tuple[Family, tuple[oneline.OneLine, ...]] | None:
        if "recognized" not in self._cache:
            self._cache["recognized"] = recognize(self.basis)
        found: tuple[Family, tuple[oneline.OneLine, ...]] | None = self._cache["recognized"]
        return found

    def _read_member(self, w: PermLike) -> tuple[Perm, int]:
        member = Perm(w)
        return member, len(member)

    def _as_members(self, found: Iterator[oneline.OneLine]) -> Iterator[Perm]:
        return map(trusted, found)

    def _size(self, n: int, most: int) -> int:
        return whole_number(n, "n", most)

    def _checked(self, refinement: Refinement) -> Refinement:
        return refinement.renamed("length", "inversions").checked()

    def _usual_statistic(self) -> str:
        raise InputError("name a statistic to count by, such as 'descents'")

    def __iter__(self) -> Iterator[Perm]:
        """Yield all members by size; without end, unless the class is finite."""
        for n in naturals():
            w = None
            for w in self.members(n):
                yield w
            if w is None:
                return

    # Algebra

    def translate(self) -> translation.Translation:
        """Return the one-line basis of the class, or a witness that it has none.

        This goes past the test of [DJ10, Theorem 2.2], which suffices but is not needed.

        >>> Av("fc", heaps="s2 s1 s3 s2").translate().basis
        (Perm('321'), Perm('3412'))
        """
        return translation.translate(self.reading)

    def as_heap_class(self) -> "Av | None":
        """Return the same class as FC, FB or MC with heap patterns only, if that is proved.

        >>> Av("321", "3412").as_heap_class()
        Av('321', heaps=['3412'])
        """
        found = self._recognized()
        return found and Av(Subject(found[0].basis, (*found[1], *self.heaps)))

    def symmetries(self) -> dict[str, "Av"]:
        """Return the images under the eight symmetries; with heap patterns, the four that apply.

        They are generated by reverse, complement and inverse. Each has the same counts as the
        class.

        >>> from permheap import Av
        >>> sorted({str(image) for image in Av("132").symmetries().values()})
        ['Av(132)', 'Av(213)', 'Av(231)', 'Av(312)']
        """
        names = oneline.HEAP_SYMMETRIES if self.heaps else oneline.SYMMETRIES
        return {name: Av(self.reading.image(name)) for name in names}

    def properties(self) -> "Properties":
        """Return what the known tests on the basis say, each with a witness or a reason.

        The tests are those of [ES35] for a finite class, [KK03] and [HV06] for a polynomial one,
        [ALR05] for a regular insertion encoding, and [BRV08] for the simple members.

        >>> Av("separable").properties().finitely_many_simples
        Verdict(holds=True, reason='past size 2 it has none')
        """
        from permheap.classes.properties import properties

        return properties(self.reading)

    def wilf_equivalence(self, other: "Av", *, involutions: bool = False) -> "WilfEquivalence":
        """Say whether ``other`` has as many members, or involutions, of each size.

        >>> Av("2143").wilf_equivalence(Av("1234")).holds
        True
        >>> Av("1324").wilf_equivalence(Av("1234"))
        WilfEquivalence(holds=False, first_difference=7, counts=(2762, 2761), compared=None)
        """
        from permheap.planning.equating import Equating

        refinement = self.refinement(involutions=involutions)
        equating = Equating(self._planner(), whole_class(other)._planner(), refinement)
        with salvaging(lambda: equating.known):
            return equating.run()

    def subclass_witness(self, other: "Av") -> Perm | None:
        """Return a member that is not in ``other``, or None if this is a subclass of it.

        >>> Av("mc").subclass_witness(Av("fb"))
        Perm('4231')
        """
        from permheap.classes.inclusion import outsider

        other = whole_class(other)
        found = outsider(self.reading, other.reading)
        return None if found is None else trusted(found)

    def is_subclass(self, other: "Av") -> bool:
        """Say whether every member is in ``other``.

        >>> from permheap import Av
        >>> Av("fb").is_subclass(Av("mc")), Av("mc").is_subclass(Av("fb"))
        (True, False)
        """
        return self.subclass_witness(other) is None

    __le__ = is_subclass

    def __and__(self, other: "Av") -> "Av":
        """Return the intersection."""
        return Av(self, other)


def whole_class(given: object) -> Av:
    """Return what a user gave as a class, where a subset will not do."""
    return Av(read_class([given]))
