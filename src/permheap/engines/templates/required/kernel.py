"""The hot loop: can a pattern be completed, with one entry of each missing colour?

This runs as it stands, and is also compiled. So it allocates nothing, and does not recurse. A
text is a run of patterns, as in ``patterns``; ``room`` is one array of integers, laid out below.
The entries so far have coordinates that are far apart, and a new one goes just past an old one.
"""

from typing import Any

Text = Any
Room = Any

_ENTRIES = 32  # in one pattern, with its new entries
_STEP = 1 << 40  # between the coordinates of a pattern's own entries
_PATIENCE = 20_000  # steps on one pattern, after which it counts as completed

# The arguments, and the count of steps taken.
OBSTRUCTIONS_LENGTH, CANDIDATES_LENGTH, WANTED, STEPS, _LONG = range(5)
# For each entry: its colour, its coordinates, the colours so far, and the next place to try.
_COLOUR, _X, _Y, _HELD, _PLACE, _MATCH = (8 + i * _ENTRIES for i in range(6))
# For colours a and b, a bit for each quadrant of a that is closed to b.
_CLOSED = _MATCH + _ENTRIES
# For each longer obstruction: its start in the text, its size, and its colours.
_LIST = _CLOSED + 256


def room_for(obstructions: int, candidates: int) -> int:
    """Return the size of ``room`` for texts of these lengths."""
    return _LIST + obstructions + candidates + 8


def _with_colour(held: int, colour: int) -> int:
    """Add to a multiset of colours. Bit 16 k + c says that it has c more than k times."""
    bit = colour
    while bit < 48 and held >> bit & 1:
        bit += 16
    return held | 1 << bit


def _size(text: Text, start: int, length: int) -> int:
    stop = start
    while stop < length and text[stop] & 255 != 255:
        stop += 1
    return stop - start


def _read(text: Text, room: Room) -> None:
    """Note the obstructions: those of size 2 as closed quadrants, and the others in a list."""
    for i in range(256):
        room[_CLOSED + i] = 256  # a zero here would be compiled to a call of the C library
    start, end = 0, _LIST
    while start < room[OBSTRUCTIONS_LENGTH]:
        size = _size(text, start, room[OBSTRUCTIONS_LENGTH])
        if size == 2:
            a, b = (text[start] >> 4) & 15, (text[start + 1] >> 4) & 15
            rises = text[start + 1] & 1
            room[_CLOSED + 16 * a + b] |= 1 << (1 + 2 * rises)
            room[_CLOSED + 16 * b + a] |= 1 << (2 - 2 * rises)
        else:
            held = 0
            for i in range(start, start + size):
                held = _with_colour(held, text[i] >> 4 & 15)
            room[end], room[end + 1], room[end + 2] = start, size, held
            end += 3
        start += size + 1
    room[_LONG] = end


def _occurs(text: Text, start: int, size: int, room: Room, last: int) -> bool:
    """Say whether an obstruction occurs among the entries 0..last."""
    depth, entry = 0, 0
    while depth < size:
        if entry > last:
            if depth == 0:
                return False
            depth -= 1
            entry = room[_MATCH + depth] + 1
            continue
        code = text[start + depth]
        agrees = room[_COLOUR + entry] == code >> 4 & 15
        earlier = 0
        while agrees and earlier < depth:
            other = room[_MATCH + earlier]
            below = text[start + earlier] & 15 < code & 15
            agrees = room[_X + other] < room[_X + entry] and below == (
                room[_Y + other] < room[_Y + entry]
            )
            earlier += 1
        if agrees:
            room[_MATCH + depth] = entry
            depth, entry = depth + 1, 0
        else:
            entry += 1
    return True


def _fits(text: Text, room: Room, new: int) -> bool:
    """Say whether the newest entry makes no obstruction."""
    colour = room[_COLOUR + new]
    for old in range(new):
        quadrant = (room[_X + new] > room[_X + old]) + 2 * (room[_Y + new] > room[_Y + old])
        if room[_CLOSED + 16 * room[_COLOUR + old] + colour] >> quadrant & 1:
            return False
    room[STEPS] += 4
    for item in range(_LIST, room[_LONG], 3):
        needs = room[item + 2]
        possible = needs >> colour & 1 and not needs & ~room[_HELD + new + 1]
        if possible and _occurs(text, room[item], room[item + 1], room, new):
            return False
    return True


def _advance(text: Text, room: Room, new: int) -> bool:
    """Move the newest entry on to its next place that fits; False if there is none."""
    nudge = _STEP >> (new + 1)
    room[_HELD + new + 1] = _with_colour(room[_HELD + new], room[_COLOUR + new])
    while room[_PLACE + new] < (new + 1) * (new + 1):
        left, below = divmod(room[_PLACE + new], new + 1)
        room[_PLACE + new] += 1
        room[_X + new] = nudge + (room[_X + left] if left < new else 0)
        room[_Y + new] = nudge + (room[_Y + below] if below < new else 0)
        room[STEPS] += 1
        if _fits(text, room, new):
            return True
    return False


def _completes(text: Text, room: Room, given: int) -> bool:
    """Say whether the first ``given`` entries can be completed. In doubt, they can."""
    total = given
    for colour in range(15):
        if (room[WANTED] & ~room[_HELD + given]) >> colour & 1:
            room[_COLOUR + total] = colour
            total += 1
    new, restarts, last_step = given, total - given, room[STEPS] + _PATIENCE
    room[_PLACE + new] = 0
    while given <= new < total and room[STEPS] < last_step:
        fresh = room[_PLACE + new] == 0
        if _advance(text, room, new):
            new += 1
            room[_PLACE + new] = 0
        elif fresh and restarts > 0 and new > given:  # this colour is the hard one: try it first
            while new > given:
                hard = room[_COLOUR + new]
                room[_COLOUR + new], room[_COLOUR + new - 1] = room[_COLOUR + new - 1], hard
                new -= 1
            room[_PLACE + new] = 0
            restarts -= 1
        else:
            new -= 1
    return new >= given


def stuck(obstructions: Text, candidates: Text, room: Room) -> int:
    """Find the candidates that cannot be completed to all the colours in ``room[WANTED]``.

    Their numbers are left just before ``room_for``, from the back. Returns how many they are.
    A candidate must itself hold no obstruction. An empty text is the one empty pattern.
    """
    _read(obstructions, room)
    length = room[CANDIDATES_LENGTH]
    end = room_for(room[OBSTRUCTIONS_LENGTH], length)
    start, number, found = 0, 0, 0
    room[STEPS] = room[_HELD] = 0
    while start <= length:
        size = _size(candidates, start, length)
        for i in range(size):
            code = candidates[start + i]
            room[_COLOUR + i] = code >> 4 & 15
            room[_X + i], room[_Y + i] = (i + 1) * _STEP, ((code & 15) + 1) * _STEP
            room[_HELD + i + 1] = _with_colour(room[_HELD + i], code >> 4 & 15)
        if not _completes(obstructions, room, size):
            found += 1
            room[end - found] = number
        start, number = start + size + 1, number + 1
    return found
