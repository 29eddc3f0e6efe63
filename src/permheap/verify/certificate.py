"""A certificate: a class, a series by size, and a proof. docs/certificates.md has the format.

The proof is a chain of links from the class to another, and then one route for that one.
"""

import json
import os
from math import factorial
from typing import Any, NamedTuple, NoReturn

from . import automaton, conditions, coxeter, insertion, links, simples, spine, templates
from .claim import read_claim
from .conditions import Condition
from .faults import Invalid, NoCertificate, Pause, no_pause, require, step
from .reading import Subject, choice, fields, integers, items, mapping, perms

FORMAT = 1
MOST_BYTES = 256 << 20
SHOWN_TERMS = 10
ROUTES = {
    "automaton": automaton.check,
    "insertion": insertion.check,
    "simples": simples.check,
    "spine": spine.check,
    "templates": templates.check,
}


class Verdict(NamedTuple):
    """Whether the series is proved to be that of the ``named`` class, and why or why not.

    If it is not, ``step`` says where the proof fails. If it is, ``terms`` are those of the checked
    series from the index ``offset`` on. It then rests on the published theorems that it ``cites``,
    and on what else it ``trusts``.
    """

    valid: bool
    named: dict[str, Any]
    reason: str
    step: str | None = None
    terms: tuple[int, ...] | None = None
    offset: int = 0
    cites: tuple[str, ...] = ()
    trusts: tuple[str, ...] = ()


class _Checked(NamedTuple):
    route: str
    terms: list[int]
    offset: int
    conditions: list[Condition]


def _read_class(named: Any) -> Subject | coxeter.Subject:
    """A class is a basis and heap patterns; or, outside type A, words in a named family."""
    if "type" in mapping(named):
        return coxeter.read_class(named)
    basis, heaps = fields(named, "basis", "heaps")
    return Subject(perms(basis), perms(heaps))


def _check_factorial(subject: Subject, series: Any, evidence: Any) -> None:
    """The series of all permutations is stated by a(n) - n a(n - 1) = 0, and a(0) = 1."""
    fields(evidence)
    require(subject == Subject([], []), "the class is not that of all permutations")
    recurrence, terms = fields(series, "recurrence", "terms")
    stated = list(map(integers, items(recurrence))), integers(terms)
    require(stated == ([[1], [0, -1]], [1]), "the series is not that of the factorials")


def _check_proof(
    subject: Subject | coxeter.Subject, series: Any, proof: Any, pause: Pause
) -> _Checked:
    with step("the proof"):
        evidence = mapping(proof)
        chain = items(evidence.pop("links", None))
        known = ["coxeter"] if isinstance(subject, coxeter.Subject) else ["factorial", *ROUTES]
        route = choice(evidence.pop("route", None), known)
    if isinstance(subject, coxeter.Subject):
        require(not chain, "there are no links outside type A")
        claim = read_claim(series, pause)
        with step("the route 'coxeter'"):
            used = coxeter.check(subject, claim, evidence, pause)
        first = subject.first_rank
        return _Checked(route, claim.first_terms(first + SHOWN_TERMS)[first:], first, used)
    used = []
    for number, link in enumerate(chain):
        with step(f"link {number}"):
            subject, rests_on = links.follow(subject, link, pause)
        used += rests_on
    if route == "factorial":
        with step("the route 'factorial'"):
            _check_factorial(subject, series, evidence)
        return _Checked(route, list(map(factorial, range(SHOWN_TERMS))), 0, used)
    claim = read_claim(series, pause)
    with step(f"the route '{route}'"):
        used += ROUTES[route](subject, claim, evidence, pause)
    return _Checked(route, claim.first_terms(SHOWN_TERMS), 0, used)


def check(certificate: Any, pause: Pause = no_pause) -> Verdict:
    """Check a certificate that has been read from JSON, or raise ``NoCertificate``."""
    if not isinstance(certificate, dict) or type(certificate.get("format")) is not int:
        raise NoCertificate("this is no certificate: it has no format number")
    if certificate["format"] != FORMAT:
        raise NoCertificate(f"the certificate is not of format {FORMAT}; it needs a later release")
    if not certificate.keys() >= {"class", "series", "proof"}:
        raise NoCertificate("this is no certificate: it needs a class, a series and a proof")
    try:
        subject = _read_class(certificate["class"])
    except Invalid as fault:
        raise NoCertificate(f"this is no certificate: in its class, {fault}") from None
    named = certificate["class"]
    try:
        _, _, series, proof = fields(certificate, "format", "class", "series", "proof")
        checked = _check_proof(subject, series, proof, pause)
    except Invalid as fault:
        return Verdict(False, named, str(fault), ", ".join(fault.steps) or "the certificate")
    except RecursionError:
        raise NoCertificate("the certificate is nested too deeply for this checker") from None
    used = dict.fromkeys([*checked.conditions, conditions.ARITHMETIC])
    return Verdict(
        True,
        named,
        f"the series is that of the class for every n, by the route '{checked.route}'",
        terms=tuple(checked.terms),
        offset=checked.offset,
        cites=tuple(condition.text for condition in used if condition.published),
        trusts=tuple(condition.text for condition in used if not condition.published),
    )


def _refuse(text: str) -> NoReturn:
    raise ValueError("a number is not an integer")


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A reader and the checker must not see different series."""
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated")
    return found


def check_file(path: str | os.PathLike[str], pause: Pause = no_pause) -> Verdict:
    """Check the certificate in a file, or raise ``NoCertificate``."""
    with open(path, "rb") as file:
        return check_bytes(file.read(MOST_BYTES + 1), pause)


def check_bytes(data: bytes, pause: Pause = no_pause) -> Verdict:
    """Check the contents of a file, or raise ``NoCertificate``."""
    if len(data) > MOST_BYTES:
        raise NoCertificate(f"the file is larger than {MOST_BYTES >> 20} MB")
    try:
        certificate = json.loads(
            data, parse_float=_refuse, parse_constant=_refuse, object_pairs_hook=_once_each
        )
    except (ValueError, RecursionError) as fault:
        raise NoCertificate(f"this is no certificate: {fault}") from None
    return check(certificate, pause)
