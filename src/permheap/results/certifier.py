"""A statement with its evidence, as a value. Its file is as in docs/certificate-format.md."""

import json
import os
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, BinaryIO

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.shapes import Shape
from permheap.perms.subject import Subject
from permheap.runtime import hooks, outputs
from permheap.runtime.public import public
from permheap.verify.shared import conditions

if TYPE_CHECKING:
    from permheap.series.base import Series

FORMAT = 2
_KEYS = b"statement class other by filters avoiding exactly".split()
_KEYS += b"series specification bound cites proof".split()


def _is_one_certificate(file: BinaryIO) -> bool:
    """It has one key a line. A log that starts with a certificate is not one."""
    if not re.fullmatch(rb'\{"format":\d+,\r?\n', file.readline(20)):
        return False
    keys = [line.partition(b":")[0].strip(b'"') for line in file]
    return keys[-1:] == [b"proof"] and keys == [key for key in _KEYS if key in keys]


CERTIFICATE = outputs.Kind("a certificate", _is_one_certificate)


def compact(value: object) -> str:
    """Return JSON without spaces."""
    return json.dumps(value, separators=(",", ":"))


def _stated_shape(shape: Shape) -> dict[str, Any]:
    parts = {key: sorted(part) for key, part in vars(shape).items() if key != "pattern"}
    return {"kind": shape.kind, "pattern": shape.pattern, **parts}


@public
@dataclass(frozen=True)
class Certifier:
    """That a ``series`` counts the ``subject``, or with no series that a specification does.

    With an ``other``, it is that their two classes have the same counts. With a ``bound``, it is
    that the growth rate is at least that.

    ``evidence`` is the rest of the certificate, as JSON text. It is None where a proof is far
    shorter than anything that the checker reads; then a route is sought when it is called.

    >>> from permheap import Av
    >>> certifier = Av("132").generating_function().proof.certifier
    >>> certifier()["statement"]
    'series'
    """

    subject: Subject | CoxeterSubject
    series: "Series | None"
    evidence: str | None = field(default=None, repr=False)
    refinement: Refinement = WHOLE
    other: "Certifier | None" = None
    bound: Fraction | None = None

    def _rest(self) -> Any:
        return json.loads(self.evidence or hooks.call("other_route", self.subject, self.refinement))

    def __call__(self) -> dict[str, Any]:
        """Return the certificate."""
        from permheap.series.stating import stated_series

        rest, named = self._rest(), self.subject.named
        proof, rests_on = rest["proof"], conditions.of_proof(named, rest["proof"])
        head: dict[str, Any] = {"format": FORMAT, "statement": "series", "class": named}
        if self.other:
            head |= {"statement": "equality", "other": self.other.subject.named}
            proof = {"first": proof, "second": self.other._rest()["proof"]}
            rests_on += conditions.of_proof(head["other"], proof["second"])
        if self.refinement.by:
            head["by"] = self.refinement.by
        kept = {
            "filters": self.refinement.filter_names,
            "avoiding": list(map(_stated_shape, self.refinement.shapes)),
            "exactly": [(each.times, each.pattern) for each in self.refinement.exactly],
        }
        head |= {key: part for key, part in kept.items() if part}
        if self.series is not None:
            head["series"] = stated_series(self.series)
        elif self.bound is not None:
            rate = self.bound.as_integer_ratio()
            head |= {"statement": "bound", "bound": {"side": "lower", "rate": rate}}
        elif not self.other:
            head |= {"statement": "specification", "specification": rest["specification"]}
        head["cites"] = conditions.sources(rests_on)
        return {**json.loads(compact(head)), "proof": proof}

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the certificate, with one key a line.

        >>> from permheap import Av
        >>> Av("132").generating_function().proof.certifier.save("catalan.json")
        """
        outputs.require_writable(path, CERTIFICATE, force)  # before any search for a route
        lines = ",\n".join(f'"{key}":{compact(part)}' for key, part in self().items())
        outputs.write(path, f"{{{lines}}}\n", CERTIFICATE, force)
