"""The finding on a whole claim, under one way to index the series."""

from collections.abc import Iterator

from permheap.notation.claims import trees
from permheap.notation.claims.statements import Asymptotic, Claimed, Functional, Listed, Rule
from permheap.series.claims import Finding, Known, numbers, refusal
from permheap.series.claims.asymptotics import judge_asymptotic
from permheap.series.claims.equations import judge_equation
from permheap.series.claims.evaluation import Setting
from permheap.series.claims.recurrences import judge_rules
from permheap.series.precision import precision

_BITS = 4096


def _judge_terms(claim: Listed, known: Known) -> Finding:
    """A list with no indices starts at the first term, or with the zeros before it."""
    is_padded = not any(claim.terms[: known.first])
    first = claim.first if claim.first is not None else 0 if is_padded else known.first
    terms = known.terms(first + len(claim.terms) - 1)[first:]
    if not terms:
        raise refusal("cannot be tested on the terms that are known; -n counts more")
    for index, (stated, true) in enumerate(zip(claim.terms, terms), first):
        if stated != true:
            return Finding("wrong", index)
    return Finding("agrees", first + len(terms) - 1, max(first, known.first))


def _findings(claimed: Claimed, setting: Setting, known: Known) -> Iterator[Finding]:
    for statement in claimed.statements:
        if isinstance(statement, Listed):
            yield _judge_terms(statement, known)
        elif isinstance(statement, Functional):
            yield judge_equation(statement, setting, known)
        elif isinstance(statement, Asymptotic):
            yield judge_asymptotic(statement, setting, known)
    if rules := [statement for statement in claimed.statements if isinstance(statement, Rule)]:
        yield from judge_rules(rules, setting, known)


def _together(findings: list[Finding]) -> Finding:
    """A claim is as weak as its weakest statement, and holds where all do."""
    if wrong := [found for found in findings if found.verdict == "wrong"]:
        return min(wrong, key=lambda found: (found.at is None, found.at))
    if not findings:
        raise refusal("says nothing of the series")
    agreeing = [found for found in findings if found.verdict == "agrees"]
    return Finding(
        "agrees" if agreeing else "proved",
        min((found.at for found in agreeing if found.at is not None), default=None),
        max((found.start for found in findings if found.start is not None), default=None),
        "; ".join(dict.fromkeys(found.remark for found in findings if found.remark)),
        sum(found.fails for found in findings),
    )


def finding(claimed: Claimed, known: Known) -> Finding:
    """Judge a claim. It is wrong only if it is so under each convention, and leaves no doubt."""
    found = list[Finding]()
    for convention, remark in enumerate(numbers.CONVENTIONS):
        setting = Setting(claimed.definitions, [], convention=convention, q=known.q)
        try:
            with precision(_BITS):
                found.append(_together(list(_findings(claimed, setting, known))))
        except RecursionError:
            raise refusal("has definitions that are circular, or too deep") from None
        remarks = filter(None, [found[-1].remark, remark])
        found[-1] = found[-1]._replace(remark="; ".join(remarks))
        if not setting.has_negative_top or (found[-1].verdict != "wrong" and not found[-1].fails):
            break
    if holding := [each for each in found if each.verdict != "wrong"]:
        return min(holding, key=lambda each: each.fails)
    if claimed.doubts:
        raise trees.refusal(*claimed.doubts[0])
    if setting.doubt:
        raise refusal(setting.doubt)
    return found[0]
