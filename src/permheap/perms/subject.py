"""The one value that names a class, from the reader to the result."""

from typing import NamedTuple

from permheap.perms.oneline import SYMMETRIES, OneLine, show_all, size_then_lex
from permheap.runtime.public import public


@public
class Subject(NamedTuple):
    """A class as plain data: it avoids ``basis``, and heap-avoids ``heaps``.

    ``notes`` are remarks for the user on how it was read.

    >>> from permheap import Av
    >>> Av("fc", heaps="3412").reading.named
    {'basis': (Perm('321'),), 'heaps': (Perm('3412'),)}
    """

    basis: tuple[OneLine, ...]
    heaps: tuple[OneLine, ...] = ()
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        parts = [show_all(self.basis)] if self.basis else []
        if self.heaps:
            parts.append(f"heaps: {show_all(self.heaps)}")
        return f"Av({'; '.join(parts)})"

    @property
    def named(self) -> dict[str, object]:
        """The class as JSON and certificates have it."""
        return {"basis": self.basis, "heaps": self.heaps}

    @property
    def first(self) -> int:
        """The least size."""
        return 0

    @property
    def largest(self) -> int:
        """The size of the largest pattern of either kind."""
        return max(map(len, (*self.basis, *self.heaps)), default=0)

    def image(self, symmetry: str) -> "Subject":
        """Return the patterns' images under a symmetry, sorted.

        >>> from permheap import Av
        >>> Av("132").reading.image("reverse").basis
        ((2, 3, 1),)
        """
        basis, heaps = (
            tuple(sorted(map(SYMMETRIES[symmetry], patterns), key=size_then_lex))
            for patterns in (self.basis, self.heaps)
        )
        return Subject(basis, heaps)

    def up_to(self, n: int) -> "Subject":
        """Return it without the patterns larger than n, which no member of size n can hold.

        >>> from permheap import Av
        >>> Av("321 3412").reading.up_to(3).basis
        (Perm('321'),)
        """
        basis, heaps = (
            tuple(p for p in patterns if len(p) <= n) for patterns in (self.basis, self.heaps)
        )
        return Subject(basis, heaps)
