"""The route 'insertion': a finite graph whose walks insert the values 1, 2, 3, ... into slots.

A state is a number of slots, and some residuals: patterns with a set of slots for each entry. It
means the ways to fill every slot that hold no residual within its sets.

Trusts: that each permutation has one such sequence of moves (Albert, Linton and Ruskuc, 2005).
"""

from collections import Counter
from functools import cache, lru_cache
from itertools import product
from typing import Any

from . import conditions
from .claim import Claim, Graph, check_walks
from .conditions import Condition
from .faults import Pause, require, step
from .patterns import Perm, occurrences, without
from .reading import Subject, below, exactly, fields, numbers, one_line, perm, rows

Residual = tuple[Perm, tuple[frozenset[int], ...]]
State = tuple[int, frozenset[Residual]]

_MOST_SLOTS = 200


@lru_cache(1 << 17)
def _moved(residual: Residual, slot: int, left: int, right: int) -> list[Residual]:
    """The new value is the least to come. So it is no part of a residual, or its least entry."""
    pattern, places = residual
    growth = left + right - 1

    def heirs(old: int) -> range:
        return range(old + growth * (old > slot), old + 1 + growth * (old >= slot))

    moved = tuple(frozenset(new for old in place for new in heirs(old)) for place in places)
    found, least = [(pattern, moved)], pattern.index(1)
    if slot in places[least]:
        sides = [
            frozenset(new for new in place if (new < slot + left) == (i < least))
            for i, place in enumerate(moved)
            if i != least
        ]
        found.append((without(pattern, least), tuple(sides)))
    return [(p, where) for p, where in found if all(where)]


def _after(state: State, slot: int, left: int, right: int) -> State:
    """Put the next value in a slot, leaving a slot on its left or not, and on its right or not."""
    residuals = frozenset(new for old in state[1] for new in _moved(old, slot, left, right))
    return state[0] + left + right - 1, residuals


@lru_cache(1 << 18)
def _forbids(small: Residual, large: Residual) -> bool:
    """Say whether whatever holds the large residual holds the small one."""
    return any(
        all(large[1][j] <= place for j, place in zip(positions, small[1]))
        for positions in occurrences(small[0], large[0])
    )


def _residual(values: Any, intervals: Any) -> Residual:
    pattern = perm(values)
    ends = (numbers(pair, _MOST_SLOTS) for pair in rows(exactly(intervals, len(pattern)), 2))
    return pattern, tuple(frozenset(range(first, stop)) for first, stop in ends)


def _check_target(found: State, stated: State) -> None:
    """The stated state must have the ways to finish that a move leaves."""
    (slots, residuals), (stated_slots, kept) = found, stated
    require(stated_slots == slots, "a move leads to another number of slots")
    require(kept <= residuals, "a state forbids more than its move does")
    implied = all(any(_forbids(k, r) for k in kept) for r in residuals - kept)
    require(implied, "a state forbids less than its move does")


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Check that every move from every state leads to the stated one, or to no member."""

    @cache
    def is_dead(state: State) -> bool:
        """Any way to finish holds one that puts a single entry in each slot."""
        pause(20 + 2 * len(state[1]))
        if any(len(pattern) <= 1 for pattern, _ in state[1]):
            return True
        return state[0] > 0 and all(is_dead(_after(state, s, 0, 0)) for s in range(state[0]))

    listed_residuals, listed_states, listed_moves = fields(proof, "residuals", "states", "moves")
    with step("the states"):
        table = [_residual(*value) for value in rows(listed_residuals, 2)]
        states = [
            (below(slots, _MOST_SLOTS), frozenset(table[i] for i in numbers(chosen, len(table))))
            for slots, chosen in rows(listed_states, 2)
        ]
    start = 1, frozenset((p, (frozenset([0]),) * len(p)) for p in one_line(subject))
    require(states[:1] == [start], "the first state is not that of the class")
    edges = []
    for number, (state, targets) in enumerate(zip(states, exactly(listed_moves, len(states)))):
        row = Counter[int]()
        moves = list(product(range(state[0]), (0, 1), (0, 1)))
        with step(f"state {number}"):
            for move, target in zip(moves, exactly(targets, len(moves))):
                after = _after(state, *move)
                if target is None:
                    require(is_dead(after), "a move that leads to members is missing")
                else:
                    stated = states[below(target, len(states))]
                    pause(20 + len(stated[1]) * len(after[1] - stated[1]))
                    _check_target(after, stated)
                    row[target + 1] += 1
        edges.append(row)
    # One more vertex goes first: a copy of the start, at which the empty permutation ends.
    check_walks(claim, Graph([edges[0], *edges], [1, *(int(s == 0) for s, _ in states)]), pause)
    return [conditions.INSERTION, conditions.RESIDUALS]
