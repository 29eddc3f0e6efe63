"""The route 'atoms': a graph of moves into slots, along which no walk spells a basis pattern.

A *stem* is what is left of a basis pattern without its lowest entries, and an *atom* is a stem with
a slot for each entry. A state *allows* some atoms. It always allows a single entry, and never a
basis pattern. Whatever a walk spells, its first state allows; that is seen from its end backwards.

Trusts: that a walk is fixed by the permutation that it spells, and by where its slots lie.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import accumulate, product
from itertools import combinations_with_replacement as placements
from math import comb

from ..models import Walks
from ..reading import below, exactly, numbers
from ..shared.evidence import AtomMoves, AtomsRoute
from ..shared.faults import Pause, require, step
from ..shared.patterns import Perm, without
from ..subjects import Subject, one_line

Numbering = dict[Perm, dict[tuple[int, ...], int]]

#: Stands for a single entry after a move, and for a basis pattern before it.
_FIXED = -1
_AT_ONCE = 8192  # edges


def _stems(basis: Sequence[Perm]) -> list[Perm]:
    """Example: for 1324 they are 12 and 213."""
    found = {tuple(v - gone for v in p if v > gone) for p in basis for gone in range(1, len(p) - 1)}
    return sorted(found, key=lambda stem: (len(stem), stem))


def _numbering(stems: Sequence[Perm], slots: int) -> Numbering:
    found: Numbering = {(1,): dict.fromkeys(placements(range(slots), 1), _FIXED)}
    first = 0
    for stem in stems:
        found[stem] = {at: i for i, at in enumerate(placements(range(slots), len(stem)), first)}
        first += len(found[stem])
    return found


def _needs(
    basis: Sequence[Perm], before: Numbering, after: Numbering, move: AtomMoves
) -> Iterator[tuple[int, int]]:
    """Yield each atom of a target, with each atom that the source must then allow.

    The new entry is the least to come. So it is no part of an atom, or else its lowest entry.
    """
    slot, cut = move.slot, move.slot + move.left
    old = [*range(slot), *[slot] * (move.left + move.right), *range(slot + 1, move.slots)]
    stems = [stem for stem in after if len(stem) > 1]
    for stem in stems:
        yield from zip(after[stem].values(), (before[stem][s] for s in placements(old, len(stem))))
    for pattern in (*stems, *basis):
        lowest = pattern.index(1)
        rest = without(pattern, lowest)
        sides = placements(range(cut), lowest), placements(range(cut, len(old)), len(rest) - lowest)
        for left, right in product(*sides):
            was = (*(old[s] for s in left), slot, *(old[s] for s in right))
            yield after[rest][left + right], before[pattern][was] if pattern in before else _FIXED


def _columns(rows: Sequence[bytes], fixed: int) -> list[int]:
    """Return for each atom an integer, with a byte for each row that is 1 if the row allows it."""
    table, width, ones = b"".join(rows), len(rows[0]), int.from_bytes(b"\1" * len(rows))
    eights = (int.from_bytes(table[at::width]) for at in range(width))
    return [*(eight >> bit & ones for eight in eights for bit in range(8)), fixed * ones]


def _check_edges(
    needs: Sequence[tuple[int, int]], sources: list[bytes], targets: list[bytes], pause: Pause
) -> None:
    for first in range(0, len(sources), _AT_ONCE):
        pause(len(needs))
        before = _columns(sources[first : first + _AT_ONCE], 0)
        after = _columns(targets[first : first + _AT_ONCE], 1)
        is_sound = all(after[i] & before[j] == after[i] for i, j in needs)
        require(is_sound, "a target allows an atom that its source does not")


def _read_layer(texts: Sequence[str], stems: Sequence[Perm], slots: int) -> list[bytes]:
    atoms = sum(comb(slots + len(stem) - 1, len(stem)) for stem in stems)
    are_rows = all(
        isinstance(text, str)
        and len(text) == -(-atoms // 8) * 2
        and re.fullmatch("[0-9a-f]*", text)
        for text in texts
    )
    require(are_rows, "a state does not have one bit for each atom")
    return list(map(bytes.fromhex, texts))


def model(subject: Subject, evidence: AtomsRoute, pause: Pause) -> Walks:
    """Check each edge. The vertices are the states of one slot, then those of two, and so on."""
    basis = one_line(subject)
    require((1,) not in basis, "the class allows no single entry")
    stems = _stems(basis)
    with step("the states"):
        layers = [[], *(_read_layer(x, stems, k) for k, x in enumerate(evidence["layers"], 1))]
    firsts = list(accumulate(map(len, layers), initial=0))
    rows, made = [Counter[int]() for _ in range(firsts[-1])], set[tuple[int, ...]]()
    numbering = cache(partial(_numbering, stems))
    for number, move in enumerate(evidence["moves"]):
        with step(f"move {number}"):
            slots = below(move.slots, len(layers))
            below(move.slot, slots)
            after = below(slots + sum(numbers([move.left, move.right], 2)) - 1, len(layers))
            sources = numbers(move.sources, len(layers[slots]))
            targets = numbers(exactly(move.targets, len(sources)), len(layers[after]))
            is_once = move[:4] not in made and len(set(sources)) == len(sources)
            require(is_once, "a state has one move twice")
            made.add(move[:4])
            if sources:
                needs = list(_needs(basis, numbering(slots), numbering(after), move))
                ends = [layers[slots][i] for i in sources], [layers[after][i] for i in targets]
                _check_edges(needs, *ends, pause)
        for source, target in zip(sources, targets):
            rows[firsts[slots] + source][firsts[after] + target] += 1
    return Walks(rows)
