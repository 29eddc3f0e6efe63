"""The usual names of classes, against their definitions."""

import pickle

import oracle
import pytest

from permheap import Av, InputError, Subset, basis_of, run_survey


def through_a_stack(w):
    stack, out = [], []
    for value in w:
        while stack and stack[-1] < value:
            out.append(stack.pop())
        stack.append(value)
    return (*out, *reversed(stack))


def is_sorted(values):
    return list(values) == sorted(values)


def is_skew_merged(w):
    sides = (
        [[v for v in w if bits >> v & 1 == side] for side in (0, 1)] for bits in range(2 << len(w))
    )
    return any(is_sorted(rising) and is_sorted(falling[::-1]) for rising, falling in sides)


def is_baxter(w):
    return not any(
        w[j + 1] < w[i] < w[k] < w[j] or w[j] < w[k] < w[i] < w[j + 1]
        for j in range(len(w) - 1)
        for i in range(j)
        for k in range(j + 2, len(w))
    )


DEFINITIONS = {
    "baxter": is_baxter,
    "skew-merged": is_skew_merged,
    "layered": lambda w: (
        all(b > a or b == a - 1 for a, b in zip(w, w[1:])) and oracle.inverse(w) == w
    ),
    "grassmannian": lambda w: sum(a > b for a, b in zip(w, w[1:])) <= 1,
    "stack-sortable": lambda w: is_sorted(through_a_stack(w)),
    "two-stack-sortable": lambda w: is_sorted(through_a_stack(through_a_stack(w))),
}


@pytest.mark.parametrize("name", DEFINITIONS)
def test_a_name_has_the_members_of_its_definition(name, run):
    members = sorted(filter(DEFINITIONS[name], oracle.perms(6)))
    assert sorted(Av(name).members(6)) == members
    assert run("count", name, "--at", 6, "--format", "json").json["count"] == len(members)
    for spelling in name.title(), name.replace("-", " "), f"Av({name})", f"{name} permutations":
        assert Av(spelling) == Av(name)
    printed = run("count", name, "-n", 2).out.encode()
    assert run("count", "--file", "-", "--at", 6, stdin=printed).out.endswith(f" {len(members)}\n")


def test_the_name_of_a_subset_keeps_its_filters(tmp_path):
    both = Av("baxter and 321")
    assert isinstance(both, Subset) and both == Av("321").where(vincular=["2-41-3", "3-14-2"])
    assert pickle.loads(pickle.dumps(both)) == both == Av("baxter", "321", "baxter")
    (tmp_path / "class").write_text("321\nbaxter\n")
    assert Av.from_file(tmp_path / "class") == both


@pytest.mark.parametrize(
    "ask",
    [
        lambda name: Av("321").is_subclass(name),
        lambda name: Av("321").is_subclass(Av(name)),
        lambda name: Av("321") & Av(name),
        lambda name: Av("321").wilf_equivalence(name),
        lambda name: Av(heaps=name),
        lambda name: basis_of(len, 3, within=name),
        lambda name: run_survey(4, sizes=3, within=name),
        lambda name: run_survey(4, sizes=3, patterns_in=name),
        lambda name: run_survey(4, classes=[name]),
        lambda name: run_survey(4, classes=f"123\n{name}\n"),
    ],
)
def test_a_subset_is_never_taken_for_its_class(ask):
    with pytest.raises(InputError):
        ask("two-stack-sortable")
