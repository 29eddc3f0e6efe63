"""Checking a certificate, or the proof in an answer, within the limits."""

import os
import sys
from typing import TYPE_CHECKING, TypeAlias

from permheap.runtime.budget import tick
from permheap.runtime.errors import InputError, NotApplicableError, quote
from permheap.runtime.isolation import isolated
from permheap.verify.certificate import MOST_BYTES, Verdict, check, check_bytes
from permheap.verify.shared.faults import NoCertificate

if TYPE_CHECKING:
    from permheap.results.certifier import Certifier
    from permheap.results.generating_function import GeneratingFunction
    from permheap.results.proof import Certified

Provable: TypeAlias = "Certified | GeneratingFunction"


def _of_a_value(source: Provable) -> bytes:
    from permheap.results.certifier import compact
    from permheap.results.generating_function import GeneratingFunction
    from permheap.results.proof import Certified

    if isinstance(source, GeneratingFunction):
        if not (proof := source.proof or source.specification):
            raise NotApplicableError("there is no proof to check; a longer search may find one")
        source = proof
    if not isinstance(source, Certified):
        raise InputError(f"expected a path, a proof or a generating function, got {quote(source)}")
    return compact(source.certificate()).encode()


def _of_a_file(path: str | os.PathLike[str]) -> bytes:
    if path == "-":
        return sys.stdin.buffer.read(MOST_BYTES + 1)
    try:
        with open(path, "rb") as file:
            return file.read(MOST_BYTES + 1)
    except OSError as fault:
        raise InputError(f"cannot read {quote(os.fspath(path), 200)}: {fault.strerror}") from None


def cited_if_valid(certifier: "Certifier") -> tuple[str, ...] | None:
    """Return the published theorems that a certificate rests on, or None if it is not valid."""
    verdict = check(certifier(), lambda _: tick())
    return verdict.cites if verdict else None


def verify(source: "str | os.PathLike[str] | Provable") -> Verdict:
    """Check a certificate in a file, or that of a proof, or of an answer that holds one.

    The verdict is true if it is valid. It has the keys of ``permheap verify`` as its fields.

    >>> import permheap
    >>> verdict = permheap.verify(permheap.Av("132").generating_function().proof)
    >>> verdict.valid, verdict.terms[:6]
    (True, (1, 1, 2, 5, 14, 42))
    """
    data = _of_a_file(source) if isinstance(source, str | os.PathLike) else _of_a_value(source)
    try:
        return isolated(lambda: check_bytes(data))
    except NoCertificate as fault:
        raise InputError(str(fault)) from None
