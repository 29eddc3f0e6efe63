"""The route 'automaton': it accepts just the paths of the members of a family that heap-avoid H.

Series from the theorems of Denoncourt and Jones are checked this way too; those are not trusted.

Trusts, from docs/proofs.md: Lemma 2, the paths and seams of section 2, Lemma 4, and two bounds from
section 4. A path of height c holds the c x c square. A cluster can match only at height 1.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from . import conditions
from .claim import Claim, Graph, check_walks
from .conditions import Condition
from .faults import Pause, require, step
from .patterns import FAMILIES, Perm, avoids, inverse, same_class
from .reading import MOST_ENTRIES, Subject, below, choice, exactly, fields, mapping, numbers

RISE = {"(": 1, ")": -1, "U": 0, "D": 0, ".": 0, "*": 0}
#: A column of a cluster lies before or after its centre. The centre, and any other, is plain.
PLAIN, BEFORE, AFTER = range(3)
_AT_A_STAR = {
    PLAIN: [("rlr", AFTER)],
    BEFORE: [("lrrl", BEFORE), ("lrl", PLAIN)],
    AFTER: [("rllr", AFTER)],
}

#: A match under way: the seams that are left, the entries below it, and the column's kind.
Match = tuple[tuple[str, ...], int, int]
#: Where a path is: its height, and whether its last letter is a star.
Place = tuple[int, bool]
Rows = list[dict[str, int]]


def _seams(letter: str, height: int, kind: int) -> list[tuple[str, int]]:
    """Return the seams that a letter can stand for, each with the kind of the next column."""
    if letter == "*":
        return _AT_A_STAR[kind]
    if kind == BEFORE:
        return []
    turns = ("rl" if letter in "(D" else "lr") * (height + 1)
    seam = turns[: 2 * height + RISE[letter]].replace("l", "ll" if kind == AFTER else "l")
    doubled = [(seam.replace("r", "rr"), BEFORE)] if height + RISE[letter] == 1 else []
    return [(seam, PLAIN), *doubled]


def _heaps(h: Perm, pause: Pause) -> list[tuple[str, ...]]:
    """Return the seams of each heap of a member of MC."""
    begun: list[tuple[tuple[str, ...], int]] = [((), PLAIN)]
    height = 0
    for j, (value, source) in enumerate(zip(h, inverse(h)), 1):
        if value == j:
            letter = "*" if height else "."
        else:
            letter = ("(" if source > j else "U") if value > j else ("D" if source > j else ")")
        pause(len(begun))
        begun = [((*done, s), k) for done, kind in begun for s, k in _seams(letter, height, kind)]
        height += RISE[letter]
    return [done for done, _ in begun]


@lru_cache(1 << 18)
def _advanced(match: Match, height: int, letter: str) -> list[Match]:
    """Match one more seam. A finished match waits until its cluster is sure to have a centre."""
    left, offset, kind = match
    found: list[Match] = []
    for seam, next_kind in _seams(letter, height, kind):
        if not left:
            found.append(((), 0, next_kind))
        for start in range(len(seam) + 1) if left else ():
            if seam.count("l", 0, start) == offset and seam.startswith(left[0], start):
                found.append((left[1:], seam.count("r", 0, start) if left[1:] else 0, next_kind))
    return found


class _Matcher:
    """Follows every way in which a path can hold a heap pattern."""

    def __init__(self, family: str, heaps: list[Perm], pause: Pause) -> None:
        self.family, self.pause = family, pause
        self.shapes = [s for h in heaps if avoids(h, FAMILIES[family]) for s in _heaps(h, pause)]
        self.begun = cache(self._begun)

    def _begun(self, place: Place, letter: str) -> frozenset[Match]:
        height, starred = place
        kinds = [PLAIN, *[BEFORE] * (height == 1), *[AFTER] * starred]
        fresh = ((s, offset, k) for s in self.shapes for offset in range(height + 2) for k in kinds)
        return self.read(fresh, height, letter)

    def read(self, matches: Iterable[Match], height: int, letter: str) -> frozenset[Match]:
        """Return what becomes of some matches."""
        found = frozenset(new for old in matches for new in _advanced(old, height, letter))
        self.pause(3 + len(found))
        return found

    def steps(self, place: Place) -> Iterator[tuple[str, Place]]:
        """Yield the letters that the family allows, and where they lead."""
        height, starred = place
        star = height == 1 and (self.family == "mc" or (self.family == "fb" and not starred))
        for letter in "()UD" + "*" * star if height else "(.":
            yield letter, (height + RISE[letter], letter == "*")


def _is_whole(matches: frozenset[Match]) -> bool:
    return ((), 0, PLAIN) in matches or ((), 0, AFTER) in matches


def _check_sound(matcher: _Matcher, rows: Rows) -> None:
    """No walk is an illegal path, or finishes a match.

    Each state and place collects the matches that can be under way there, and passes each on once.
    """
    seen: dict[tuple[int, Place], set[Match]] = {(0, (0, False)): set()}
    fresh: dict[tuple[int, Place], set[Match]] = {(0, (0, False)): set()}
    while fresh:
        state, place = key = next(iter(fresh))
        matches, legal = fresh.pop(key), dict(matcher.steps(place))
        with step(f"state {state}"):
            for letter, target in rows[state].items():
                require(letter in legal, "the automaton reads a letter that the family forbids")
                after = matcher.read(matches, place[0], letter) | matcher.begun(place, letter)
                require(not _is_whole(after), "the automaton accepts a path that holds a pattern")
                there = target, (place[0] + RISE[letter], letter == "*")
                if there not in seen or not after <= seen[there]:
                    known = seen.setdefault(there, set())
                    fresh.setdefault(there, set()).update(after - known)
                    known |= after


def _check_complete(matcher: _Matcher, rows: Rows, ceiling: int) -> None:
    """A path that leaves the automaton finishes a match before it is back at height 0.

    More matches under way can only help, so only the least sets are followed.
    """
    reached: list[tuple[int | None, Place, frozenset[Match]]] = [(0, (0, False), frozenset())]
    least: dict[tuple[int | None, Place], list[frozenset[Match]]] = {}
    for state, place, matches in reached:
        for letter, next_place in matcher.steps(place):
            after = matcher.read(matches, place[0], letter) | matcher.begun(place, letter)
            if next_place[0] > ceiling or _is_whole(after):
                continue
            target = None if state is None else rows[state].get(letter)
            require(target is not None or next_place[0], "the automaton refuses a member")
            known = least.setdefault((target, next_place), [])
            matcher.pause(len(known))
            if not any(smaller <= after for smaller in known):
                known.append(after)
                reached.append((target, next_place, after))


def _square_is_forbidden(matcher: _Matcher, side: int) -> bool:
    matches, height = frozenset[Match](), 0
    for letter in "(" * side + ")" * side:
        matches = matcher.read(matches, height, letter) | matcher.begun((height, False), letter)
        height += RISE[letter]
        if _is_whole(matches):
            return True
    return False


def _read_rows(value: Any, heights: list[int]) -> Rows:
    found = []
    for state, row in enumerate(exactly(value, len(heights))):
        with step(f"state {state}"):
            moves = {choice(x, RISE): below(t, len(heights)) for x, t in mapping(row).items()}
            follow = all(heights[t] == heights[state] + RISE[x] for x, t in moves.items())
            require(follow, "the heights do not follow the letters")
        found.append(moves)
    return found


def _spell_out(heights: list[int], rows: Rows, ceiling: int) -> int:
    """Let every path go on above the highest state, up to a ceiling. Return the new highest."""
    top = heights.index(max(heights))
    while heights[top] < ceiling:
        rows[top]["("] = len(rows)
        heights.append(heights[top] + 1)
        rows.append({")": top, "U": len(rows), "D": len(rows)})
        top = len(rows) - 1
    return top


def check(subject: Subject, claim: Claim, proof: Any, pause: Pause) -> list[Condition]:
    """Check both inclusions, up to a height above which all paths are members, or none."""
    name, square, listed_heights, moves = fields(proof, "family", "square", "heights", "moves")
    family, heights = choice(name, FAMILIES), list(numbers(listed_heights, MOST_ENTRIES + 1))
    require(same_class(subject.basis, FAMILIES[family]), "the class is not the stated family")
    require(heights[:1] == [0], "the first state is not at height 0")
    rows, matcher = _read_rows(moves, heights), _Matcher(family, subject.heaps, pause)
    top = None
    if square is not None:
        ceiling = below(square, MOST_ENTRIES, 1) - 1
        require(_square_is_forbidden(matcher, ceiling + 1), "the square holds no pattern")
    else:
        clustered = (any("ll" in seam or "rr" in seam for seam in s) for s in matcher.shapes)
        require(all(clustered), "a pattern without a cluster needs a square")
        ceiling = max([*heights, *map(len, matcher.shapes)]) + 2  # no match gets so high
        top = _spell_out(heights, rows, ceiling)
    _check_sound(matcher, rows)
    _check_complete(matcher, rows, ceiling)
    steps = [Counter(row.values()) for row in rows]
    check_walks(claim, Graph(steps, [int(height == 0) for height in heights], top), pause)
    return [*conditions.of_family(family), conditions.MATCHING]
