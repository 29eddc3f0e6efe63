"""How an answer was reached: its steps, its proof, and what else was tried."""

import os
from dataclasses import dataclass, field
from typing import Any

from permheap.results.certifier import Certifier
from permheap.results.tilings import Case, Tiling
from permheap.runtime.display import Displayable
from permheap.runtime.errors import NotApplicableError
from permheap.runtime.public import public
from permheap.series.base import Series
from permheap.series.rules import Rule


@public
@dataclass(frozen=True)
class Step(Displayable):
    """One step: a sentence, the ``Rule`` that it applies, and the series it yields by name.

    In a specification, the first step that counts a ``tiling`` holds it, and the rule is the sum of
    its ``cases``. A step about heap patterns names the ``heaps`` to draw. A derivation that works
    by rank has a last step that turns ``to_size``.

    >>> from permheap import Av
    >>> step = Av("132").generating_function().derivation[-1]
    >>> step.rule, step.results[0][0]
    ('A = 1 + F_0', 'A')
    """

    text: str
    rule: Rule | None = None
    results: tuple[tuple[str, Series], ...] = ()
    to_size: bool = False
    tiling: Tiling | None = field(default=None, repr=False)
    cases: tuple[Case, ...] = field(default=(), repr=False)
    heaps: tuple[tuple[int, ...], ...] = field(default=(), repr=False)


class Certified:
    """What has a certificate, if it has a ``certifier``."""

    certifier: Certifier | None
    _why_none = "the checker does not read this kind of proof"

    def _required_certifier(self) -> Certifier:
        if self.certifier is None:
            raise NotApplicableError(f"there is no certificate: {self._why_none}")
        return self.certifier

    def certificate(self) -> dict[str, Any]:
        """Return the certificate, as JSON would be read.

        >>> from permheap import Av
        >>> Av("132").generating_function().proof.certificate()["class"]
        {'basis': [[1, 3, 2]], 'heaps': []}
        """
        return self._required_certifier()()

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the certificate, for ``permheap verify`` to check. Its series is by size.

        Without ``force``, it replaces no file but another certificate. ``-`` is standard output.

        >>> from permheap import Av, verify
        >>> Av("132").generating_function().proof.save("catalan.json")
        >>> verify("catalan.json").valid
        True
        """
        self._required_certifier().save(path, force=force)


@public
@dataclass(frozen=True)
class Proof(Certified, Displayable):
    """Why a series is right at every size. A result is ``proved`` exactly when it holds one.

    The engine ``method`` solved the image of the class under ``symmetry``, by these ``steps``, and
    with the published theorems that it ``cites``. The ``certifier`` holds its evidence. If it is
    ``checkable``, it has a certificate. If not, ``save`` may find one by another route.

    >>> from permheap import Av, verify
    >>> proof = Av("smooth").generating_function().proof
    >>> proof.method, proof.checkable, verify(proof).valid
    ('templates', True, True)
    """

    method: str
    steps: tuple[Step, ...] = field(default=(), repr=False)
    symmetry: str = "identity"
    checkable: bool = False
    certifier: Certifier | None = field(default=None, repr=False, compare=False)
    cites: tuple[str, ...] = field(default=(), repr=False, compare=False)


@public
@dataclass(frozen=True)
class Specification(Certified, Displayable):
    """A proved system of so many ``equations``, which counts a class in polynomial time.

    ``counters`` is the most catalytic variables, those besides x, in one of them. The ``steps``
    state them. If the system is not solved, it has a certificate of its own.

    >>> from permheap import Av
    >>> Av("smooth").generating_function().specification.size
    {'counters': 0, 'equations': 8}
    """

    counters: int
    equations: int
    steps: tuple[Step, ...] = field(default=(), repr=False)
    certifier: Certifier | None = field(default=None, repr=False, compare=False)

    @property
    def size(self) -> dict[str, int]:
        """Its ``counters`` and its ``equations``, as JSON has them."""
        return {"counters": self.counters, "equations": self.equations}


@public
@dataclass(frozen=True)
class Claim:
    """The ``verdict`` on a claim: ``proved``, ``agrees`` or ``wrong``.

    It is wrong from the size ``first_difference``, or agrees up to the size ``compared``. It was
    read by the ``index`` that fits it best, size or rank, and maybe as one that ``lacks_constant``.
    It holds for its own n from ``start`` on; so may one that is wrong before that.

    >>> from permheap import Av
    >>> claim = Av("132").generating_function(claim="1, 1, 2, 5, 14, 43").claim
    >>> claim.verdict, claim.first_difference
    ('wrong', 5)
    """

    verdict: str
    index: str
    first_difference: int | None = None
    compared: int | None = None
    lacks_constant: bool = False
    remark: str = ""
    start: int | None = None


@public
@dataclass(frozen=True)
class Attempt:
    """What became of one engine, on the image of the class under one symmetry.

    ``outcome`` is ``answered``, ``declined``, or ``ran out`` of its allowance of work. After Wilf
    links, it worked ``through`` that equivalent class.

    >>> from permheap import Av
    >>> attempt = Av("smooth").generating_function().attempts[0]
    >>> attempt.method, attempt.outcome, attempt.reason
    ('factorial', 'declined', 'some pattern is forbidden')
    """

    method: str
    symmetry: str
    outcome: str
    reason: str = ""
    through: str | None = None
