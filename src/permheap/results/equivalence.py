"""Whether two classes have as many members of each size."""

from dataclasses import dataclass, field

from permheap.results.certifier import Certifier
from permheap.results.proof import Certified, Step
from permheap.runtime.public import public


@public
@dataclass(frozen=True)
class WilfEquivalence(Certified):
    """It ``holds`` by the proof in ``steps``; or it fails, with these ``counts`` at the size
    ``first_difference``. If ``holds`` is None, the counts only agree up to the size ``compared``.

    As a truth value it is true only if it is proved. It rests on the theorems that it ``cites``.

    >>> from permheap import Av
    >>> found = Av("1234").wilf_equivalence(Av("1324"))
    >>> found.holds, found.first_difference, found.counts
    (False, 7, (2761, 2762))
    """

    holds: bool | None
    first_difference: int | None = None
    counts: tuple[int, int] | None = None
    compared: int | None = None
    cites: tuple[str, ...] = field(default=(), repr=False)
    steps: tuple[Step, ...] = field(default=(), repr=False)
    certifier: Certifier | None = field(default=None, repr=False, compare=False)

    _why_none = "the equivalence is not proved, or the checker does not read its proof"

    def __bool__(self) -> bool:
        return self.holds is True
