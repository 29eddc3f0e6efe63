"""How an answer was reached: its steps, its proof, and what else was tried."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from permheap.runtime import outputs
from permheap.runtime.errors import NotApplicableError
from permheap.series.base import Series


def _is_one_certificate(file: BinaryIO) -> bool:
    """It has four lines. A log that starts with a certificate is not one."""
    if not re.fullmatch(rb'\{"format":\d+,\r?\n', file.readline(20)):
        return False
    keys = [line.partition(b":")[0] for line in file]
    return keys == [b'"class"', b'"series"', b'"proof"']


CERTIFICATE = outputs.Kind("a certificate", _is_one_certificate)


@dataclass(frozen=True)
class Step:
    """One step: a sentence, the formula it applies, and the series it yields by name.

    ``rule`` is plain algebra, such as ``F = 1/(1 - 2*x - x^2*G)``.
    """

    text: str
    rule: str | None = None
    results: tuple[tuple[str, Series], ...] = ()


@dataclass(frozen=True)
class Proof:
    """Why a series is right at every size. A result is ``proved`` exactly when it holds one.

    The engine ``method`` solved the image of the class under ``symmetry``, by these ``steps``.
    If it is ``checkable``, it has a certificate. If not, ``save`` may find one by another route.
    """

    method: str
    steps: tuple[Step, ...] = field(default=(), repr=False)
    symmetry: str = "identity"
    checkable: bool = False
    certifier: Callable[[], dict[str, Any]] | None = field(default=None, repr=False, compare=False)

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write a certificate of the series by size, for ``permheap verify`` to check.

        Without ``force``, it replaces no file but another certificate. ``-`` is standard output.
        """
        import json

        if self.certifier is None:
            raise NotApplicableError(
                "there is no certificate: only a whole class has one, with no statistic or filter"
            )
        outputs.require_writable(path, CERTIFICATE, force)  # the certifier may have to search
        parts = (
            f'"{key}":{json.dumps(part, separators=(",", ":"))}'
            for key, part in self.certifier().items()
        )
        lines = ",\n".join(parts)  # the class and the series each have one, for people
        outputs.write(path, f"{{{lines}}}\n", CERTIFICATE, force)


@dataclass(frozen=True)
class Specification:
    """A proved system of so many ``equations``, which counts a class in polynomial time.

    ``counters`` is the most variables besides x in one of them. The ``steps`` state them.
    """

    counters: int
    equations: int
    steps: tuple[Step, ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class Claim:
    """The ``verdict`` on a claim: ``proved``, ``agrees`` or ``wrong``.

    It is wrong from the size ``first_difference``, or agrees up to the size ``compared``. It was
    read by the ``index`` that fits it best, size or rank, and maybe as one that ``lacks_constant``.
    It holds for its own n from ``start`` on; so may one that is wrong before that.
    """

    verdict: str
    index: str
    first_difference: int | None = None
    compared: int | None = None
    lacks_constant: bool = False
    remark: str = ""
    start: int | None = None


@dataclass(frozen=True)
class Attempt:
    """What became of one engine, on the image of the class under one symmetry.

    ``outcome`` is ``answered``, ``declined``, or ``ran out`` of its allowance of work.
    """

    method: str
    symmetry: str
    outcome: str
    reason: str = ""
