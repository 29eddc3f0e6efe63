"""The array of words that the kernel and its driver share."""

from permheap.engines.templates.optional.moves import MOST_LISTED, PLACE

#: What may be asked, besides the moves of a kind.
PLACEMENTS, FACTORS = PLACE + 1, PLACE + 2

# The question, the length of its text, and the words of the answer in NOTES and in TEXTS.
ASKED, CODE, LENGTH, NOTED, WRITTEN = range(5)
IS_FULL, MOVES = 5, 6  # whether a list has overflowed; the moves in the answer

# An answer is notes of six words, each closing those before it. Their first word is one of:
PART = 0  # start in TEXTS, in bytes, of two words of names and then its text; end; turn; size
CASE = 1  # colour; sides; kept
MOVE = 2  # kind + 8 axis + 16 last; its colours; the plain ones; start and end of its rivals
NOTE_WORDS = 6

# A template. ROWS is as in a text, and NAMES has the name of each colour.
COLOURS, EMPTY, IS_UPRIGHT, COUNT, ROWS, NAMES, LIST = 0, 1, 2, 3, 4, 20, 36
_TEMPLATE = LIST + MOST_LISTED
# An index is a hash set of patterns. Its first word is a mask.
_INDEX = 1 + 4 * MOST_LISTED
#: Only a template with at most so many obstructions is asked about. Then no answer is too long.
MOST_OBSTRUCTIONS = 2000
_RIVALS = 1 << 16


_regions = [8]


def _region(words: int) -> int:
    _regions.append(_regions[-1] + words)
    return _regions[-2]


TURNED, TRIPLES = _region(128), _region(64)  # tables, which the driver fills
GROUPS, SIDES, MINGLING = map(_region, [16] * 3)  # for each colour, its group
KEPT, OWN, PLACES, ORDER, SIGNATURES = map(_region, [16, 16, 16, 16, 128])  # for the usual form
STACK, CHOICES, PIECES, PARENTS, SIZES = map(_region, [128, 8, 64, 16, 16])
GIVEN, LYING, FIRST, SECOND = map(_region, [_TEMPLATE] * 4)
QUESTION, FORM = map(_region, [_TEMPLATE] * 2)  # texts
GIVEN_INDEX, INDEX, GAINS = map(_region, [_INDEX] * 3)
RIVALS, NOTES, TEXTS = map(_region, [2 * _RIVALS, 1 << 15, 1 << 21])
WORDS = _regions[-1]
