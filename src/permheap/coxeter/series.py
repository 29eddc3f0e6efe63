"""The series of a class by rank, from its automaton. docs/coxeter.md has the arguments."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import cast

from permheap.coxeter.columns import Automaton, Column, ColumnState, next_columns
from permheap.coxeter.heads import layers
from permheap.coxeter.words import Gaps
from permheap.heaps.diagrams import Diagram
from permheap.runtime.budget import tick
from permheap.series.closed import CATALAN, ClosedForm, RationalSeries, X
from permheap.series.graphs import Graph, explore
from permheap.series.transfer import walk_series

_ZERO, _ONE = RationalSeries(()), RationalSeries((1,))
_GROWING = CATALAN - 1
#: As the height of a column grows, its ways to finish are a combination of the powers of these.
_RATIOS = _GROWING, X / (1 - X), X
_TALL = 8  # entries in the pivot, from which the first and the last gap of the tail are far apart


def _power(base: ClosedForm, exponent: int) -> ClosedForm:
    return base * _power(base, exponent - 1) if exponent else _ONE


def bounded_graph(automaton: Automaton) -> Graph:
    """Return a graph with a walk of n steps for each member of rank n. Weights are lengths."""
    first_rank = automaton.diagram.first_rank

    def moves(vertex: int | ColumnState) -> Iterator[tuple[int | ColumnState, int]]:
        if isinstance(vertex, ColumnState):
            yield from ((after, after.column.height) for _, after in automaton.moves(vertex))
        elif vertex + 1 < first_rank:
            yield vertex + 1, 0
        else:
            yield from ((state, len(head)) for head, state in automaton.all_starts())

    vertices, edges = explore(cast("int | ColumnState", 0), moves)
    return Graph(edges, [isinstance(v, ColumnState) and not v.column.height for v in vertices])


@cache
def _free(column: Column) -> ClosedForm:
    """Return the ways to finish after a column, with no pattern. Fed gaps leave only loops."""
    if not column.fed:
        return _GROWING * _free(Column(column.height - 1)) if column.height else CATALAN
    following = Counter(after for _, after in next_columns(column))
    loops = following.pop(column, 0)
    return (
        X
        * sum((count * _free(after) for after, count in following.items()), _ZERO)
        / (1 - loops * X)
    )


def _from_height(automaton: Automaton, height: int, steps: int) -> ClosedForm:
    """Return the series from one height of the pivot, if nothing is pending after so many steps."""
    layer, ended = Counter(state for _, state in automaton.starts(height)), []
    for _ in range(steps):
        ended.append(sum(count for state, count in layer.items() if not state.column.height))
        before, layer = layer, Counter()
        for state, count in before.items():
            for _, after in automaton.moves(state):
                layer[after] += count
    later = sum((count * _free(state.column) for state, count in layer.items()), _ZERO)
    return RationalSeries(ended) + _power(X, steps) * later


def anchored_series(automaton: Automaton) -> ClosedForm:
    """Return the series in B or D, where no pattern slides.

    A tall heap holds a pattern whatever its ends, or never. So past some height of the pivot,
    one more entry multiplies the series by C - 1.
    """
    steps = max(map(len, automaton.anchored.values()), default=0)
    *low, tall = (_from_height(automaton, height, steps) for height in range(steps + 5))
    return _power(X, automaton.diagram.first_rank) * (sum(low, _ZERO) + tall / (1 - _GROWING))


def _summed(
    term: Callable[[int], ClosedForm], annihilator: Sequence[ClosedForm], start: int
) -> ClosedForm:
    """Add up all the terms of a sequence that a polynomial annihilates from some index on."""
    partial: list[ClosedForm] = [_ZERO]
    for index in range(start + len(annihilator) - 1):
        tick()
        partial.append(partial[-1] + term(index))
    return sum((c * s for c, s in zip(annihilator, reversed(partial))), _ZERO) / sum(
        annihilator, _ZERO
    )


#: A head as far as it is read: its gaps; the entries of the pivot since the tail's last, up to 2;
#: the tail's entries less the pivot's; and its gaps as fed or hungry, with a hungry run as one.
_Climb = tuple[Gaps | None, int | None, int, str]


def _climbs(diagram: Diagram, climb: _Climb) -> Iterator[tuple[_Climb, int]]:
    gaps, since, excess, outline = climb
    if gaps is None:
        return
    for last in False, True:
        for word, after in layers(diagram, gaps, last):
            has_tail = diagram.pivot + 1 in word
            new = "" if since is None or not has_tail else "f" if since > 1 else "h"
            longer = "".join(k if k == "h" else "".join(run) for k, run in groupby(outline + new))
            if last:
                yield (None, None, excess + has_tail, longer), 0
            else:
                waited = 1 if has_tail else since and 2
                yield (after, waited, excess + has_tail - 1, longer), 0


def _ending(excess: int, outline: str, heads: RationalSeries) -> ClosedForm:
    """Return the series of the heaps whose heads end in one way, given those heads by height."""
    assert "f" not in outline[1:-1]

    def term(height: int) -> ClosedForm:
        entries = height + excess
        fed = {gap for gap, end in ((1, outline[:1]), (entries - 1, outline[-1:])) if end == "f"}
        count = heads.coefficient(height + 1)
        return count * _free(Column(entries, tuple(sorted(fed)))) if count else _ZERO

    annihilator: list[ClosedForm] = [_ONE]
    for ratio in _RATIOS[: 1 + outline.count("f")]:
        factor = [c * _power(ratio, i) for i, c in enumerate(heads.denominator)]
        product: list[ClosedForm] = [_ZERO] * (len(annihilator) + len(factor) - 1)
        for i, a in enumerate(annihilator):
            for j, b in enumerate(factor):
                product[i + j] += a * b
        annihilator = product
    return _summed(term, annihilator, len(heads.numerator) + _TALL)


def free_series(diagram: Diagram) -> ClosedForm:
    """Return the series of all fully commutative elements. The heads are a regular language."""
    start: _Climb = frozenset(), None, 0, ""
    climbs, edges = explore(start, lambda climb: _climbs(diagram, climb))
    total: ClosedForm = _ZERO
    for end in (climb for climb in climbs if climb[0] is None):
        (heads,) = walk_series(Graph(edges, [climb == end for climb in climbs]))
        total += _ending(end[2], end[3], heads)
    return _power(X, diagram.first_rank) * total
