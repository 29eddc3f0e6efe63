"""The route 'automaton': it accepts just the paths of the members of a family that heap-avoid H.

Series from the theorems of Denoncourt and Jones are checked this way too; those are not trusted.

Trusts: what ``matching`` trusts, and two bounds from section 4 of docs/proofs.md. A path of height
c holds the c x c square. A cluster can match only at height 1.
"""

from collections import Counter
from typing import NamedTuple

from ...models import Graph, MarkedGraph
from ...reading import MOST_ENTRIES, below, choice, exactly, numbers
from ...shared.evidence import AutomatonRoute
from ...shared.faults import Pause, require, step
from ...shared.patterns import FAMILIES, same_class
from ...subjects import Marks, Subject
from .marks import marked
from .matching import RISE, Match, Matcher, Place, is_whole

_GROUND = Place(0)


class _Automaton(NamedTuple):
    """For each state, its height and the target of each letter. It accepts at height 0."""

    heights: list[int]
    rows: list[dict[str, int]]


def _check_sound(matcher: Matcher, automaton: _Automaton) -> None:
    """No walk is an illegal path, or finishes a match.

    Each state and place collects the matches that can be under way there, and passes each on once.
    """
    seen: dict[tuple[int, Place], set[Match]] = {(0, _GROUND): set()}
    fresh: dict[tuple[int, Place], set[Match]] = {(0, _GROUND): set()}
    while fresh:
        state, place = next(iter(fresh))
        matches, legal = fresh.pop((state, place)), set(matcher.letters(place))
        with step(f"state {state}"):
            for letter, target in automaton.rows[state].items():
                require(letter in legal, "the automaton reads a letter that the family forbids")
                after = matcher.after(matches, place, letter)
                require(not is_whole(after), "the automaton accepts a path that holds a pattern")
                there = target, place.after(letter)
                if there not in seen or not after <= seen[there]:
                    known = seen.setdefault(there, set())
                    fresh.setdefault(there, set()).update(after - known)
                    known |= after


def _check_complete(matcher: Matcher, automaton: _Automaton, ceiling: int) -> None:
    """A path that leaves the automaton finishes a match before it is back at height 0.

    Once it has left, its state is None. More matches under way can only help, so only the least
    sets of them are followed.
    """
    reached: list[tuple[int | None, Place, frozenset[Match]]] = [(0, _GROUND, frozenset())]
    least: dict[tuple[int | None, Place], list[frozenset[Match]]] = {}
    for state, place, matches in reached:
        for letter in matcher.letters(place):
            there, after = place.after(letter), matcher.after(matches, place, letter)
            if there.height > ceiling or is_whole(after):
                continue
            target = None if state is None else automaton.rows[state].get(letter)
            require(target is not None or there.height > 0, "the automaton refuses a member")
            known = least.setdefault((target, there), [])
            matcher.pause(len(known))
            if not any(smaller <= after for smaller in known):
                known.append(after)
                reached.append((target, there, after))


def _square_is_forbidden(matcher: Matcher, side: int) -> bool:
    """Example: the square of side 2 has the path (()), and is the heap of 3412."""
    matches, place = frozenset[Match](), _GROUND
    for letter in "(" * side + ")" * side:
        matches, place = matcher.after(matches, place, letter), place.after(letter)
        if is_whole(matches):
            return True
    return False


def _read(evidence: AutomatonRoute) -> _Automaton:
    heights, rows = list(numbers(evidence["heights"], MOST_ENTRIES + 1)), []
    require(heights[:1] == [0], "the first state is not at height 0")
    for state, given in enumerate(exactly(evidence["moves"], len(heights))):
        with step(f"state {state}"):
            row = {choice(x, RISE): below(target, len(heights)) for x, target in given.items()}
            for letter, target in row.items():
                follows = heights[target] == heights[state] + RISE[letter]
                require(follows, "the heights do not follow the letters")
        rows.append(row)
    return _Automaton(heights, rows)


def _spell_out(automaton: _Automaton, ceiling: int) -> int:
    """Let every path go on above the highest state, up to a ceiling. Return the new highest."""
    heights, rows = automaton
    top = heights.index(max(heights))
    while heights[top] < ceiling:
        new = len(rows)
        rows[top]["("] = new
        heights.append(heights[top] + 1)
        rows.append({")": top, "U": new, "D": new})
        top = new
    return top


def _has_cluster(seams: tuple[str, ...]) -> bool:
    return any("ll" in seam or "rr" in seam for seam in seams)


def _checked(
    subject: Subject, evidence: AutomatonRoute, pause: Pause, by: str | None = None
) -> tuple[_Automaton, int | None]:
    """Check both inclusions, up to a height above which no path is a member, or all are.

    Return the automaton; and in the second case its top.
    """
    family = choice(evidence["family"], FAMILIES)
    require(same_class(subject.basis, FAMILIES[family]), "the class is not the stated family")
    automaton, matcher, top = _read(evidence), Matcher(family, subject.heaps, pause), None
    if (square := evidence.get("square")) is not None:
        side = below(square, MOST_ENTRIES, 1)
        require(_square_is_forbidden(matcher, side), "the square holds no pattern")
        ceiling = side - 1
    else:
        all_have_one = all(map(_has_cluster, matcher.sought))
        is_algebraic = all_have_one and by != "inversions"
        require(is_algebraic, "the inversions, and a pattern without a cluster, need a square")
        ceiling = max([*automaton.heights, *map(len, matcher.sought)]) + 2  # no match gets so high
        top = _spell_out(automaton, ceiling)
    _check_sound(matcher, automaton)
    _check_complete(matcher, automaton, ceiling)
    return automaton, top


def model(subject: Subject, evidence: AutomatonRoute, pause: Pause) -> Graph:
    """Return the automaton as a graph. State i is vertex i."""
    (heights, rows), top = _checked(subject, evidence, pause)
    steps = [Counter(row.values()) for row in rows]
    return Graph(steps, [int(height == 0) for height in heights], top)


def marked_model(
    subject: Subject, evidence: AutomatonRoute, marks: Marks, pause: Pause
) -> Graph | MarkedGraph:
    """Return the graph of the members that pass some filters; marked, with a statistic or a top."""
    (heights, rows), top = _checked(subject, evidence, pause, marks.by)
    graph = marked(rows, heights, marks)
    if top is not None:

        def unrolled(length: int) -> MarkedGraph:
            higher = _Automaton(list(heights), list(map(dict, rows)))
            _spell_out(higher, length // 2)
            return marked(higher.rows, higher.heights, marks)

        return graph._replace(unrolled=unrolled)
    if marks.by:
        return graph
    return Graph([Counter(target for target, _ in steps) for steps in graph.steps], graph.ends)
