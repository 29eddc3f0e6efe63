"""The one value that names a class outside type A, from the reader to the result."""

from typing import NamedTuple

from permheap.heaps.diagrams import DIAGRAMS, Diagram, Word
from permheap.objects.words import show_word
from permheap.runtime.public import public


@public
class CoxeterSubject(NamedTuple):
    """The fully commutative elements of one type that avoid some heap patterns.

    If it is ``deodhar``, they are Deodhar elements too.

    >>> from permheap import CoxeterClass
    >>> subject = CoxeterClass("fc", "B").reading
    >>> subject.type, subject.first
    ('B', 2)
    """

    type: str
    heaps: tuple[Word, ...] = ()
    embedding: str = "oriented"
    deodhar: bool = False

    @property
    def diagram(self) -> Diagram:
        """The Coxeter diagram."""
        return DIAGRAMS[self.type]

    @property
    def first(self) -> int:
        """The least rank."""
        return self.diagram.first_rank

    @property
    def largest(self) -> int:
        """A rank at which every pattern has room."""
        return max((max(word) + 1 + self.first for word in self.heaps), default=0)

    def up_to(self, n: int) -> "CoxeterSubject":
        """Return it without the patterns that have too many generators for rank n.

        >>> from permheap import CoxeterClass
        >>> len(CoxeterClass("fc", "B", ["s0 s1 s2 s3"]).reading.up_to(3).heaps)
        0
        """
        return self._replace(heaps=tuple(word for word in self.heaps if len(set(word)) <= n))

    @property
    def named(self) -> dict[str, object]:
        """The class as plain data, as JSON and certificates have it."""
        name = "deodhar" if self.deodhar else "fc"
        return {"name": name, "type": self.type, "heaps": self.heaps, "embedding": self.embedding}

    def __str__(self) -> str:
        name = f"{self.named['name']} --type {self.type}"
        heaps = "".join(f' --heap "{show_word(word)}"' for word in self.heaps)
        return name + heaps + (f" --embedding {self.embedding}" if heaps else "")
