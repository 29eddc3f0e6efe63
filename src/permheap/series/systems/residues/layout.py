"""The array of words that the kernel and its driver share.

A coefficient is a list of terms, each an *index* and a value. The index has the exponents as its
digits, so that indices add when terms multiply. Values are in Montgomery's form: times 2^64.
"""

#: What the kernel returns.
DONE, PAUSED, NO_ROOM = range(3)
#: It pauses after so many steps. A step is the product of two terms; the twin counts alike.
TURN = 1 << 23
FOR_A_NODE, FOR_A_TERM = 16, 4

PRIME, INVERSE, UNITY, RADIX = range(4)  # the inverse is modulo 2^64
ROUND, LAST_ROUND, NEXT, NODES, STEPS = range(4, 9)
# Addresses. CELLS has a sum for each index: 0 if that is not among the TOUCHED, or else 1 to PRIME.
CELLS, TOUCHED, HEAP, HEAP_END = range(9, 13)
MOST_TERMS = 13  # in one coefficient
BINOMIALS = 14  # the place of their table: RADIX words for each lower number
FIRST_NODE = 16

# The nodes follow, in their order. RING is the place of a shelf for each coefficient that is kept.
KIND, DELAY, LEAST, KEPT, RING, FIRST, SECOND, THIRD = range(8)
NODE_WORDS = 8
ADDRESS, COUNT, ROOM = range(3)
SHELF_WORDS = 3

ONE = 0
SUM = 1  # the start and the end of its summands: each a node, a factor, a power and an index
PRODUCT = 2  # two nodes
INSTANCE = 3  # a node, and the start and the end of its variables: each a stride and an order
QUOTIENT = 4  # a node, and two strides
GRADED = 5  # as an instance, with the order -1 for the hinge. Its terms follow RADIX + 1 offsets.
HINGE = 6  # two nodes, and a stride
