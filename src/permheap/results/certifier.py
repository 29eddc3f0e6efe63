"""A statement with its evidence, as a value. Its file is as in docs/certificate-format.md."""

import json
import os
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, BinaryIO

from permheap.objects.coxeter_subject import CoxeterSubject
from permheap.perms.refinement import WHOLE, Refinement
from permheap.perms.subject import Subject
from permheap.runtime import hooks, outputs
from permheap.runtime.public import public
from permheap.verify.shared import conditions

if TYPE_CHECKING:
    from permheap.series.base import Series
    from permheap.series.bivariate import BivariateSeries

FORMAT = 2
_KEYS = b"statement class by filters series specification cites proof".split()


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


@public
@dataclass(frozen=True)
class Certifier:
    """That a ``series`` counts the ``subject``, or with no series that a specification does.

    ``evidence`` is the rest of the certificate, as JSON text. It is None where a proof is far
    shorter than anything that the checker reads; then a route is sought when it is called.
    """

    subject: Subject | CoxeterSubject
    series: "Series | BivariateSeries | None"
    evidence: str | None = field(default=None, repr=False)
    refinement: Refinement = WHOLE

    def __call__(self) -> dict[str, Any]:
        """Return the certificate."""
        from permheap.series.stating import stated_series

        rest = json.loads(self.evidence or hooks.call("other_route", self.subject, self.refinement))
        head: dict[str, Any] = {
            "format": FORMAT,
            "statement": "specification" if self.series is None else "series",
            "class": self.subject.named,
        }
        if self.refinement.by:
            head["by"] = self.refinement.by
        if self.refinement.filters:
            head["filters"] = self.refinement.filter_names
        if self.series is None:
            head["specification"] = rest["specification"]
        else:
            head["series"] = stated_series(self.series)
        head["cites"] = conditions.sources(conditions.of_proof(head["class"], rest["proof"]))
        return {**json.loads(compact(head)), "proof": rest["proof"]}

    def save(self, path: str | os.PathLike[str], *, force: bool = False) -> None:
        """Write the certificate, with one key a line."""
        outputs.require_writable(path, CERTIFICATE, force)  # before any search for a route
        lines = ",\n".join(f'"{key}":{compact(part)}' for key, part in self().items())
        outputs.write(path, f"{{{lines}}}\n", CERTIFICATE, force)
