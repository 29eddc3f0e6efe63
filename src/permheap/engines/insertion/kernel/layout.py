"""The memory layout that the kernel and its driver share. A word is a signed 64-bit integer.

A *record* is one state and its count: ``length`` key words, then the count in 62-bit limbs,
lowest first. The key is a run of bytes, padded with zeros. Two hold ``length``. The rest is in
one of two *packings*:

- Intervals. Each residual has its stem's number, in one byte or two, and its intervals: one
  byte each in a state of fewer than ``NARROW`` slots, else four.
- Atoms. In the order of ``spaces``, each atom that holds no forbidden one has a bit, which is
  set if it is forbidden.

A *message* is one edge on its way to a hash table: a header, and then a record.

A *vector* is an unpacked residual. For each entry it has two 16-bit lanes, lo and -hi, so that
one interval covers another if neither lane is greater. Lanes past the last entry are ``UNUSED``.
"""

INTERVALS, ATOMS = "intervals", "atoms"

LENGTH_BITS = 16
LENGTH_MASK = (1 << LENGTH_BITS) - 1
NARROW = 16
UNUSED = -16000
MAX_SLOTS = 7000
MAX_ORDERED_SLOTS = 63  # with atoms, a set of slots is a word
MAX_STEMS = 1 << 15
WIDTHS = (8, 16, 32)  # the entries in a vector; the kernel is compiled for one width
WIDTH_VARIABLE = "PERMHEAP_KERNEL_WIDTH"
LIMB_BITS = 62
LIMB_MASK = (1 << LIMB_BITS) - 1

# A message's header. ORIGIN is (offset of the source record << MOVE_BITS) + 2 slot + left.
HASH, ORIGIN, HEADER = range(3)
MOVE_BITS = 24

# The arguments of ``expand``, ``fold`` and ``forward``. Each updates CURSOR, FILLED and EDGES.
(
    STEMS,  # address of the stem table
    STEM_COUNT,
    PAIRS,  # address of the pair table
    PLAN,  # for atoms, in place of those three: address of a plan
    ROWS,  # address of scratch space
    ROW_ROOM,  # the most residuals that a source state may have
    SOURCE,  # address of the source records
    CURSOR,
    SOURCE_END,
    SOURCE_LIMBS,
    SLOTS,
    GROWTH,  # how many new slots each move leaves
    LAST,  # whether every slot of the new states takes exactly one entry
    LIMBS,
    OUTBOX,  # address
    FILLED,
    OUTBOX_ROOM,
    EDGES,
    SIEVE,  # 0, or the address of a Bloom filter: only messages that pass it are sent
    SIEVE_SIZE,  # in words, a power of two
    PRUNE,  # whether to send, in place of messages, the source records that would send any
    EXPAND_ARGUMENTS,
) = range(22)
SCRATCH_ROOMS = 11  # the scratch space is this many times ROW_ROOM rows, then a word for each slot
PADDING = 16  # words after the last record of a shard, which a vector load may touch

# The arguments of the other entry points. ``merge`` and ``measure`` update USED and STATES.
(
    ARENA,  # address of the shard's records
    USED,
    STATES,
    TABLE,  # address
    TABLE_SIZE,  # a power of two
    SHARD,
    SHARDS,
    COUNT_LIMBS,
    INBOX,  # address
    INBOX_END,
    SALT,  # for ``deal``: each gives an independent division
    HANDS,  # for ``deal``: 0, or the address of the addresses to copy to; or see ``gather``
    MERGE_ARGUMENTS,
) = range(13)

DONE, OUTBOX_FULL, TOO_MANY_ROWS, OVERFLOW = range(4)

# The stem table has STEM_VECTORS vectors for each stem, and then the embeddings, as vectors
# of 32-bit indices. The pair table says where those of each ordered pair of stems start.
(
    NUMBERS,  # 32-bit: SIZE, LOW (the index of the smallest entry), REST (the stem without it)
    CEILING,  # UNUSED past the last entry, and large before; for stem 0, the ramp 0 0 1 -1 2 -2
    WITHOUT_LOW,  # the indices of the other entries
    FACING_LOW,  # for those, large in the lane that faces the smallest entry, else UNUSED
    STEM_VECTORS,
) = range(5)
SIZE, LOW, REST = range(3)

# A *space* numbers the atoms. A *set* has a bit for each. A *row* is a set and then *planes*: the
# plane of a stem and a value has the atoms in which that value is forced to be below the next.
VECTOR_WORDS, STRIP_WORDS = 4, 16
(
    SLOT_COUNT,
    WORDS,  # in a set
    PAIR_WORDS,  # the first so many hold the atoms of size 2
    INNER_WORDS,  # and the first so many those that have a row in HOLDERS
    SET_ROOM,  # WORDS, in whole vectors
    ROW_WORDS,  # in whole strips
    STATE_WORDS,  # a set, a row, and two words for each slot, in whole vectors
    SIZE_ENDS,  # address of the word at which each size ends
    EVERY,  # address of the set of all atoms
    HOLDERS,  # address of a row for each atom: what dies, or is forced, if it is forbidden
    PAIR_SLOTS,  # address of two words for each pair: the slot that it puts lower, and the other
    ORDER_BITS,  # address of the pair that puts each slot below each other one
    RULES,  # address
    RULES_END,
    SPACE_FIELDS,
) = range(15)

# A *rule* lets a slot stand in for one entry, in one word of the atoms of one stem.
(
    RULE_WORD,
    ALONE,  # the atoms in which that entry has its slot to itself
    UNDER,  # this and the next: the words of a row that must show it forced
    OVER,
    SHORTER,  # address of each atom's number without that entry
    RULE_FIELDS,
) = range(6)

# A *plan*. All are addresses; IMAGES, for ``fold``, has the number of each atom's mirror image.
SOURCE_SPACE, WORKING_SPACE, MOVES, MOVES_END, IMAGES, PLAN_FIELDS = range(6)
(
    FATAL,  # address of the set of pairs that forbid the move
    SPLIT,  # addresses of the transfers to the working space, if it is another
    SPLIT_END,
    ADVANCE,  # and of those that match the new entry
    ADVANCE_END,
    ADDED,  # address of the set that remains of the basis
    KEPT,  # address of the set that the new key is made of
    PRESENT,  # a bit for each slot that is not filled
    MOVE_FIELDS,
) = range(9)

# One word's share of a transfer. Its bits are packed, shifted down and up, and spread again.
FROM_WORD, FROM_MASK, SKIPPED, PRECEDING, TO_WORD, TO_MASK, TRANSFER_FIELDS = range(7)
