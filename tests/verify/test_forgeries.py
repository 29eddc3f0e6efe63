"""Each guard of the checker has a forgery that it alone refuses."""

import ast
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from flint.utils.flint_exceptions import DomainError
from forging import FORGERIES, guards, real

import permheap.verify
from permheap import Av, CoxeterClass, InputError
from permheap.notation import printed
from permheap.verify import certificate
from permheap.verify.certificate import check, check_bytes
from permheap.verify.shared.faults import NoCertificate

for module in "forgeries", "forgeries_with_bars", "forgeries_with_marks":
    import_module(module)  # each adds its own


def reason_for(forged):
    try:
        verdict = check(forged)
    except NoCertificate as fault:
        return str(fault).removeprefix("this is no certificate: in its class, ")
    assert not verdict.valid and verdict.step and verdict.terms is None
    return verdict.reason


@cache
def forged_and_refused(name):
    """Return a forgery, the guard that refuses it, and the reason."""
    forged = FORGERIES[name].make()
    with guards() as fired:
        reason = reason_for(forged)
    return forged, fired[0], reason


def true_terms(named, filters):
    if "type" not in named:
        whole = Av(named["basis"], heaps=named["heaps"])
        flags = {name: True for name in filters if " " not in name}
        remarks = ", ".join(text for text in filters if text not in flags)
        kept = whole.where(**printed.parted(f"Av()  # {remarks}")[1])
        return kept.where(**flags).terms(8, method="brute-force")
    words = [" ".join(f"s{letter}" for letter in word) for word in named["heaps"]]
    try:
        return CoxeterClass(named["name"], named["type"], words).terms(10)
    except InputError:
        return None


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_guard_alone(name):
    forged, guard, reason = forged_and_refused(name)
    assert reason == reason_for(forged) == FORGERIES[name].reason
    with guards(off=lambda other: other == guard):
        if FORGERIES[name].unreadable:
            with pytest.raises(
                (AssertionError, AttributeError, DomainError, LookupError, ValueError)
            ):
                check(forged)
            return
        verdict = check(forged)
    assert verdict.valid, verdict.reason
    if FORGERIES[name].lies:
        assert list(verdict.terms[:9]) != true_terms(verdict.named, verdict.filters)


def test_every_guard_has_a_forgery():
    every = {
        (source, node.lineno)
        for source in Path(permheap.verify.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(source.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "require"
    }
    assert every == {forged_and_refused(name)[1] for name in FORGERIES}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no certificate"),
        ("[1, 2]", "no format number"),
        ('{"format": 3}', "later release"),
        ('{"format": 1}', "needs a class"),
        ('{"format": 2, "class": {"basis": [[2]], "heaps": []}, "proof": {}}', "in its class"),
        ('{"format": 1.0}', "not an integer"),
        ('{"format": 1, "format": 1}', "repeated"),
        ("[" * 100_000, "no certificate"),
    ],
    ids=range(8),
)
def test_what_is_no_certificate(text, cause):
    with pytest.raises(NoCertificate, match=cause):
        check_bytes(text.encode())


def test_a_large_file_is_not_read(monkeypatch):
    monkeypatch.setattr(certificate, "MOST_BYTES", 1 << 20)
    with pytest.raises(NoCertificate, match="larger than 1 MB"):
        check_bytes(b" " * (2 << 20))


def test_a_deep_plan_is_no_fault_of_the_proof():
    deep = real("132")
    case = deep["proof"]["placements"][0]["cases"][0]
    for _ in range(2000):
        case[2] = {"parts": [case[2]], "quadrants": []}
    with pytest.raises(NoCertificate, match="nested too deeply"):
        check(deep)
