"""Claimed recurrences, formulas for the n-th term, and single values."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile, groupby, takewhile
from typing import NamedTuple

from flint import fmpq

from permheap.notation.claims import names
from permheap.notation.claims.statements import Rule
from permheap.runtime.errors import InputError
from permheap.series.claims import Finding, Known, Undefined, numbers, refusal
from permheap.series.claims.evaluation import Evaluator, NotCounted, Setting
from permheap.series.claims.linear import holds_from
from permheap.series.claims.truncated import Truncated

_COMPARED = 200  # terms of a proved series, past the start
_WORK, _LEAST = 100_000, 16  # of evaluating one rule, once so many n are tested
_FURTHEST = 20_000  # index of a term that is looked up
_RUN = 5  # so many n in a row at which a rule holds are no accident


class _Test(NamedTuple):
    """What became of a rule at one n. It read the terms from ``lowest`` to ``highest``."""

    n: int
    holds: bool
    lowest: int
    highest: int
    undefined: str = ""
    is_exact: bool = True


def _tested(rule: Rule, n: int, evaluator: Evaluator) -> _Test:
    read = evaluator.setting.read
    read.clear()
    try:
        value = evaluator.value(rule.zero, {"n": fmpq(n)})
    except Undefined as why:
        return _Test(n, False, min(read, default=n), max(read, default=n), str(why))
    if isinstance(value, Truncated):
        raise refusal("has a series where a number belongs")
    span = min(read, default=n), max(read, default=n)
    return _Test(n, numbers.is_zero(value), *span, is_exact=numbers.is_exact(value))


def _tests(rule: Rule, first: int, evaluator: Evaluator) -> list[_Test]:
    """Test a rule at each n of its range, as far as the terms and the work allow."""
    found, setting = list[_Test](), evaluator.setting
    most = setting.work + _WORK
    for n in filter(rule.range.holds, range(first, max(first, 0) + _COMPARED)):
        try:
            found.append(_tested(rule, n, evaluator))
        except NotCounted:
            break
        if setting.work > most and len(found) >= _LEAST:
            break
    if not found:
        raise _untested()
    if 2 * sum(bool(test.undefined) for test in found) > len(found) > 1:
        raise refusal(next(test.undefined for test in reversed(found) if test.undefined))
    return found


def _wrong(test: _Test, remark: str = "") -> Finding:
    why = f"at n = {test.n} it {test.undefined}" if test.undefined else ""
    if test.lowest < 0 and not why:
        why = f"at n = {test.n} it needs a({test.lowest})"
    return Finding("wrong", max(test.highest, 0), remark="; ".join(filter(None, [why, remark])))


def _untested() -> InputError:
    return refusal("cannot be tested on the terms that are known; -n counts more")


def _reach(rules: Sequence[Rule]) -> int:
    """Return the furthest index that a rule names, in its range or in a term."""
    terms = (node for rule in rules for node in rule.zero.walk() if node.kind == "term")
    named = [part.as_integer() or 0 for term in terms for part in term.walk()]
    return max(0, *(rule.range.first or 0 for rule in rules), *(k for k in named if k < _FURTHEST))


class _Judge:
    """Judges the rules of one claim. Together they may define a sequence by cases."""

    def __init__(self, rules: Sequence[Rule], setting: Setting, known: Known) -> None:
        self._setting, self._known = setting, known
        self._values, self._bounded, self._endless = list[Rule](), list[Rule](), list[Rule]()
        for rule in rules:
            if "n" not in names.uses(rule.zero, setting.definitions):
                self._values.append(rule)
            else:
                (self._endless if rule.range.last is None else self._bounded).append(rule)
        setting.terms = known.terms(known.first + _reach(rules) + _COMPARED)
        self._evaluator = Evaluator(setting, 16)
        #: The indices whose terms the claim states one by one, or by a rule with a last n.
        self._stated: set[int] = set()

    def findings(self) -> Iterator[Finding]:
        """Finitely many terms that are right take nothing from the proof of a rule."""
        for found in (*map(self._value, self._values), *map(self._finite, self._bounded)):
            if found.verdict != "proved":
                yield found
            elif not self._endless and found.at is not None:
                yield found._replace(verdict="agrees")
        yield from map(self._rule, self._endless)

    def _value(self, rule: Rule) -> Finding:
        """A value before the first term only says how the rules start."""
        try:
            test = _tested(rule, 0, self._evaluator)
        except NotCounted:
            if not self._endless:
                raise _untested() from None
            return Finding("agrees", remark="a stated term is past those that were compared")
        if test.undefined:
            raise refusal(test.undefined)
        self._stated.add(test.highest)
        if test.highest < 0 and rule.zero.parts[0].kind == "term":
            self._setting.earlier[test.highest] = -self._evaluator.value(rule.zero.parts[1], {})
            return Finding("proved")
        return Finding("proved", test.highest) if test.holds else _wrong(test)

    def _tests(self, rule: Rule) -> list[_Test]:
        first = self._known.first if rule.range.first is None else rule.range.first
        return _tests(rule, first, self._evaluator)

    def _finite(self, rule: Rule) -> Finding:
        tests = self._tests(rule)
        self._stated.update(test.highest for test in tests)
        if failing := next((test for test in tests if not test.holds), None):
            return _wrong(failing)
        is_whole = not any(rule.range.holds(tests[-1].n + step) for step in (1, 2))
        return Finding("proved" if is_whole else "agrees", tests[-1].highest, tests[0].n)

    def _is_before(self, test: _Test) -> bool:
        """Say whether a test read a term before the first, which the claim does not give."""
        return test.lowest < self._known.first and test.lowest not in self._setting.earlier

    def _rule(self, rule: Rule) -> Finding:
        tests = self._tests(rule)
        if tests[-1].lowest < 0:
            self._setting.doubt = "needs terms before a(0), at every n"
        if rule.range.first is None:
            return self._unranged(rule, tests)
        failing = [test for test in tests if not test.holds]
        found = self._after(rule, tests, len(failing))
        if failing:
            return self._wrong_at(failing[0], found)
        assert found is not None
        return found

    def _unranged(self, rule: Rule, tests: list[_Test]) -> Finding:
        """A rule with no range may start late; but not if the claim states the first terms."""
        if rule.range.parity is None:
            cases = [other.range for other in self._endless if other.range.parity is not None]
            tests = [test for test in tests if not any(case.holds(test.n) for case in cases)]
        if tests and not self._is_before(tests[-1]):
            tests = list(dropwhile(self._is_before, tests))
        if min(self._stated, default=0) == 1:  # it does without size 0
            tests = list(dropwhile(lambda test: not test.holds and not test.lowest, tests))
        failing = [test for test in tests if not test.holds and test.highest not in self._stated]
        found = self._after(rule, tests, len(failing))
        if not failing:
            if found is None:
                raise _untested()
            return found
        if self._stated or _is_a_lapse(tests):
            return self._wrong_at(failing[0], found)
        if found is None:  # many authors leave out size 0
            return _wrong(next((test for test in failing if test.lowest > 0), failing[0]))
        if found.verdict == "wrong":
            return found
        remarks = f"it fails at n = {failing[-1].n}", found.remark
        return found._replace(fails=len(failing), remark="; ".join(filter(None, remarks)))

    @staticmethod
    def _wrong_at(test: _Test, later: Finding | None) -> Finding:
        if later is None or later.verdict == "wrong":
            return _wrong(test)
        extent = "" if later.verdict == "proved" else ", as far as compared"
        return _wrong(test, f"it holds for n >= {later.start}{extent}")._replace(start=later.start)

    def _after(self, rule: Rule, every: list[_Test], failures: int) -> Finding | None:
        """Judge a rule after its last failure; None if too few n are left to say anything."""
        tests = list(takewhile(lambda test: test.holds, reversed(every)))[::-1]
        if len(tests) < (max(_RUN, failures) if failures else 1):
            return None
        first, last, remarks = tests[0], tests[-1], []
        if any(test.lowest < 0 and self._is_before(test) for test in tests):
            remarks.append("terms before a(0) are taken as 0")
        if not all(test.is_exact for test in tests):
            remarks.append(numbers.INEXACT)
        proof = self._known.series and holds_from(rule.zero, self._known, last.n + 1)
        if not proof:
            return Finding("agrees", last.highest, first.n, "; ".join(remarks))
        if (n := next(filter(rule.range.holds, proof.undefined), None)) is not None:
            return _wrong(_Test(n, False, n, n + last.highest - last.n, "divides by zero"))
        if rule.range.parity is not None:
            remarks.append(f"that is, where n is {'odd' if rule.range.parity else 'even'}")
        return Finding("proved", None, first.n, "; ".join(remarks))


def _is_a_lapse(tests: list[_Test]) -> bool:
    """Say whether a rule fails after it has held for some time, and not just at its start."""
    runs = [list(run) for _, run in groupby(tests, key=lambda test: test.holds)]
    return any(run[0].holds and len(run) >= _RUN for run in runs[:-1])


def judge_rules(rules: Sequence[Rule], setting: Setting, known: Known) -> list[Finding]:
    """Test rules on the terms, and then prove those that are linear if the series is proved."""
    return list(_Judge(rules, setting, known).findings())
