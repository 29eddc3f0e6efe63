"""The paper's results chained into one derivation."""

from collections.abc import Callable, Sequence

from permheap.engines.theorems import clustered, diamond
from permheap.engines.theorems.hypotheses import require, support_fault, transform_fault
from permheap.objects.diamonds import diamond_reduction, reduction_fault
from permheap.objects.perm import Perm, trusted
from permheap.perms.families import Family
from permheap.perms.oneline import OneLine, show_all
from permheap.results.proof import Step
from permheap.results.prose import Prose
from permheap.series.closed import CATALAN, ClosedForm
from permheap.series.rules import Expression, Rule, X

#: Gives the FC series by rank for patterns that reduce no further, and its number of states.
TransferMatrix = Callable[[Sequence[OneLine]], tuple[ClosedForm, int]]

_BY_RANK = Prose("As in Denoncourt and Jones, $x^n$ counts rank $n$, which is size $n + 1$.")
_C, _F, _L, _M, _R = map(Expression, "CFLMR")


def _name(depth: int) -> str:
    return ("F", "G")[depth] if depth < 2 else f"G_{depth}"


def _on_lattice_paths(heaps: list[Perm]) -> bool:
    return diamond.forbids_diamonds(heaps) and not any(map(support_fault, heaps))


def reduces(family: Family, heaps: Sequence[OneLine]) -> bool:
    """Say whether the theorems apply, and do more than hand the class to a transfer matrix.

    >>> from permheap.perms.families import Family
    >>> from permheap import Perm, theorems
    >>> theorems.reduces(Family.MC, [Perm("hexagon")])
    True
    """
    patterns = [trusted(h) for h in heaps if family.holds(h)]
    if family is not Family.FC:
        return not any(map(transform_fault, patterns))
    return not any(map(reduction_fault, patterns)) or _on_lattice_paths(patterns)


def _base(heaps: list[Perm], name: str, transfer: TransferMatrix, steps: list[Step]) -> ClosedForm:
    if not heaps:
        series = CATALAN.tail()
        steps.append(
            Step(
                "The Catalan numbers count the fully commutative (FC) heaps.",
                None,
                ((name, series),),
            )
        )
    elif _on_lattice_paths(heaps):
        connected = diamond.lattice_path_series(heaps)
        series = diamond.series_from_connected(connected, heaps)
        text: str = Prose(
            f"A connected heap that avoids {show_all(heaps)} has no diamond. It is a lattice "
            "path without some factors (Remark 3.7); $C$ counts these."
        )
        steps.append(Step(text, None, (("C", connected),), heaps=tuple(map(tuple, heaps))))
        text = "A heap is a row of connected heaps and empty columns (Lemma 3.4)."
        rule = Rule(Expression(name), (1 + _C) / (1 - X - X * _C))
        steps.append(Step(text, rule, ((name, series),)))
    else:
        series, states = transfer(heaps)
        h, fault = next((h, fault) for h in heaps if (fault := reduction_fault(h)))
        text = (
            f"{h} {fault}, so it reduces no further. A transfer matrix with {states} states "
            f"counts the FC heaps that avoid {show_all(heaps)}."
        )
        steps.append(Step(text, None, ((name, series),)))
    return series


def derive(
    family: Family, heaps: Sequence[OneLine], transfer: TransferMatrix
) -> tuple[ClosedForm, list[Step]]:
    """Return the series by rank of a family's heap-avoiders, and the steps that prove it.

    ``transfer`` is asked for the series of patterns to which no theorem applies. The usual way to
    call this is through a class:

    >>> from permheap import Av
    >>> gf = Av("mc", heaps="hexagon").generating_function(method="theorems", by_rank=True)
    >>> print(gf.derivation[-1].rule)
    R = F + L^2/(1 - x - M)
    """
    steps = [Step(_BY_RANK)]
    levels = [[trusted(h) for h in heaps if family.holds(h)]]
    if outside := [h for h in heaps if not family.holds(h)]:
        steps.append(Step(f"No {family.long_name} heap contains {show_all(outside)}."))
    if family is not Family.FC:
        require(levels[0], transform_fault, clustered.TRANSFORM)
    while levels[-1] and not any(map(reduction_fault, levels[-1])):
        levels.append([diamond_reduction(h) for h in levels[-1]])
        text = f"Diamond reduction takes {show_all(levels[-2])} to {show_all(levels[-1])}."
        steps.append(Step(text, heaps=tuple(map(tuple, levels[-2] + levels[-1]))))
    series = _base(levels[-1], _name(len(levels) - 1), transfer, steps)
    for depth in range(len(levels) - 2, -1, -1):
        series = diamond.diamond_series(series, levels[depth])
        text = (
            f"The diamond theorem (3.6) counts the FC heaps that avoid {show_all(levels[depth])}."
        )
        whole, reduced = Expression(_name(depth)), Expression(_name(depth + 1))
        rule = Rule(whole, 1 / (1 - 2 * X - X**2 * reduced))
        steps.append(Step(text, rule, ((_name(depth), series),)))
    if family is Family.FC:
        return series, steps
    left, middle = (f(series, levels[0]) for f in (clustered.left_series, clustered.middle_series))
    text = Prose("$L$ counts those with an entry in the last column (Lemma 2.3).")
    steps.append(Step(text, Rule(_L, _F - X * _F - 1), (("L", left),)))
    text = Prose(
        "$M$ counts those of rank 2 or more with an entry in both outer columns (Lemma 2.3)."
    )
    pieces = _F - 2 * X * _F + X**2 * _F - 1
    rule = Rule(_M, pieces if series.coefficient(1) == 2 else pieces + X)
    steps.append(Step(text, rule, (("M", middle),)))
    if family is Family.FB:
        series, below = clustered.freely_braided_series(series, levels[0]), 1 - _M
    else:
        series, below = clustered.maximally_clustered_series(series, levels[0]), 1 - X - _M
    text = f"Braid clusters glue these pieces into the {family.long_name} avoiders (Theorem 2.4)."
    steps.append(Step(text, Rule(_R, _F + _L**2 / below), (("R", series),)))
    return series, steps
