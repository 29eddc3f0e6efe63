"""A rule is a tree, which is text in any syntax."""

import pickle

import pytest
import sympy

from permheap import Av, Expression, Rule, format_series
from permheap.render.typesetting import LATEX
from permheap.series.formula import SYMPY
from permheap.series.rules import written
from permheap.stored.rules import read_rule

A, B, C = map(Expression, "abc")


@pytest.mark.parametrize(
    "formula",
    [
        lambda a, b, c: a - (b - c),
        lambda a, b, c: a - (b + c) * 2,
        lambda a, b, c: a / (b * c) / (b / c),
        lambda a, b, c: (a + b) ** 2 * (a * b) ** 3 * -c,
        lambda a, b, c: 1 - (-a) ** 2 + -(b / c),
    ],
)
def test_brackets_stand_where_they_must(formula):
    text = written(formula(A, B, C), SYMPY)
    assert sympy.simplify(sympy.sympify(text) - formula(*sympy.symbols("a b c"))) == 0


def test_a_quotient_of_nested_sums_is_a_fraction_in_latex():
    rule = Rule(Expression("F_12"), (1 + A * (1 - B)) / (1 - C) ** 10)
    assert rule == "F_12 = (1 + a*(1 - b))/(1 - c)^10"
    sides = [written(side, LATEX) for side in (rule.left, rule.right)]
    assert sides == ["F_{12}", r"\frac{1 + a (1 - b)}{(1 - c)^{10}}"]
    assert pickle.loads(pickle.dumps(rule)).right == rule.right


@pytest.mark.parametrize("text", ["mc hexagon", "smooth", "1342 1423", "separable"])
def test_every_rule_of_a_proof_reads_back(text):
    gf = Av(text).generating_function()
    rules = [step.rule for step in gf.derivation if step.rule]
    assert rules and all(isinstance(rule, Rule) and read_rule(rule) == rule for rule in rules)


def test_by_rank_keeps_the_last_step_of_a_filtered_series():
    gf = Av("mc").where(connected=True).generating_function(by_rank=True, method="theorems")
    assert [step.rule for step in gf.derivation[-2:]] == ["K = 2 - 1/A", "R = (K - 1)/x"]
    assert "series       R = " in format_series(gf, explain=True)
