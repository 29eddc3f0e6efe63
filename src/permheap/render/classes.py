"""Facts about a class, as text and as JSON."""

from typing import TYPE_CHECKING, Any

from permheap.heaps.translation import MOST_VISITED
from permheap.perms.oneline import show_all
from permheap.perms.subject import Subject
from permheap.render.facts import sources
from permheap.render.series import class_json
from permheap.results.equivalence import WilfEquivalence
from permheap.runtime.integers import digits

if TYPE_CHECKING:
    from permheap.classes.properties import Properties, Verdict
    from permheap.classes.translation import Translation

_ANSWERS = {True: "yes", False: "no", None: "undecided"}


def _verdicts(found: "Properties") -> "dict[str, Verdict]":
    return {
        "finite": found.finite,
        "polynomial": found.polynomial,
        "regular": found.regular,
        "finitely_many_simples": found.finitely_many_simples,
    }


def properties_json(found: "Properties") -> dict[str, Any]:
    """Return the keys of ``basis --properties``."""
    verdicts = _verdicts(found).items()
    reasons = {name: verdict.reason for name, verdict in verdicts}
    return {**{name: verdict.holds for name, verdict in verdicts}, "reasons": reasons}


def properties_rows(found: "Properties") -> list[tuple[str, str]]:
    """Return each property with its answer and its reason."""
    return [
        (name.replace("_", " "), f"{_ANSWERS[verdict.holds]}: {verdict.reason}")
        for name, verdict in _verdicts(found).items()
    ]


def equivalence_json(other: Subject, found: WilfEquivalence, involutions: bool) -> dict[str, Any]:
    """Return the keys of ``basis --wilf-equivalent-to``."""
    return {
        "other": class_json(other),
        "involutions": involutions,
        "wilf_equivalent": found.holds,
        "first_difference": found.first_difference,
        "counts": found.counts,
        "compared": found.compared,
        "steps": [step.text for step in found.steps],
        "cites": found.cites,
    }


def equivalence_rows(
    other: Subject, found: WilfEquivalence, involutions: bool
) -> list[tuple[str, str]]:
    """Return the verdict, its proof, and what it rests on."""
    if found.counts:
        ours, theirs = map(digits, found.counts)
        verdict = f"no: {ours} against {theirs} at size {found.first_difference}"
    elif found.holds:
        verdict = "yes, proved"
    else:
        verdict = f"undecided: the counts agree up to size {found.compared or 0}, which is no proof"
    rows = [("compared with", f"{other}, by their involutions" if involutions else str(other))]
    rows += [("Wilf-equivalent", verdict), *(("step", step.text) for step in found.steps)]
    return rows + ([("rests on", sources(found.cites))] if found.cites else [])


def translation_json(
    subject: Subject, found: "Translation", heap_class: Subject | None
) -> dict[str, Any]:
    """Return the keys of ``translate``."""
    return {
        "class": class_json(subject),
        "status": found.status,
        "basis": found.basis,
        "witness": found.witness,
        "witness_pattern": found.witness_pattern,
        "upper": found.upper,
        "ideal": found.ideal,
        "heap_class": class_json(heap_class),
    }


def translation_rows(found: "Translation", heap_class: Subject | None) -> list[tuple[str, str]]:
    """Return the lines of ``translate``."""
    if found.status == "refuted":
        why = f"{found.witness} is a member, and its pattern {found.witness_pattern} is not"
        return [("status", "refuted: this is not a pattern class"), ("witness", why)]
    if found.basis is None:
        return [
            ("status", f"unknown: the search was stopped, or passed {MOST_VISITED:,} permutations")
        ]
    rows = [("status", "proved"), ("basis", f"Av({show_all(found.basis)})")]
    if found.upper:
        rows.append(("U^P(H)", show_all(found.upper)))
    if found.ideal is not None:
        rows.append(("ideal test", "passed" if found.ideal else "failed; the finer test passed"))
    if heap_class:
        rows.append(("as a heap class", str(heap_class)))
    return rows
