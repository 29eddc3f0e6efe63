"""What numba lacks for sets of bits: packing under a mask, and short vectors of words."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.cgutils import alloca_once_value, for_range

from permheap.engines.insertion.kernel.layout import STRIP_WORDS, VECTOR_WORDS
from permheap.runtime.compiler import call, jit, ones, operation
from permheap.runtime.native import processor

_I64 = ir.IntType(64)
_VECTOR = ir.VectorType(_I64, VECTOR_WORDS)
_int = types.int64
_binary = operation(_int(_int, _int))


down = _binary(lambda b, word, places: b.lshr(word, places))  # fills with zeros


@jit
def _extract(word: int, mask: int) -> int:
    """Pack the bits of a word that lie under a mask."""
    packed, word = 0, word & mask
    while word:
        packed |= 1 << ones(mask & (word & -word) - 1)
        word &= word - 1
    return packed


@jit
def _deposit(packed: int, mask: int) -> int:
    """Undo ``_extract``."""
    word = 0
    while mask and packed:
        word |= mask & -mask & -(packed & 1)
        packed, mask = down(packed, 1), mask & mask - 1
    return word


extract, deposit = _extract, _deposit
if "+bmi2" in processor()[1]:
    extract = _binary(lambda b, word, mask: call(b, "llvm.x86.bmi.pext.64", word, mask))
    deposit = _binary(lambda b, packed, mask: call(b, "llvm.x86.bmi.pdep.64", packed, mask))


def _vector_operation(combine: Any) -> Any:
    def emit(b: Any, target: Any, first: Any, second: Any) -> None:
        to, u, v = (b.inttoptr(a, _VECTOR.as_pointer()) for a in (target, first, second))
        b.store(combine(b, b.load(u, align=8), b.load(v, align=8)), to, align=8)

    return operation(types.void(_int, _int, _int))(emit)


#: Each combines the vectors at its last two addresses, and stores that at the first.
union = _vector_operation(lambda b, u, v: b.or_(u, v))
intersection = _vector_operation(lambda b, u, v: b.and_(u, v))
difference = _vector_operation(lambda b, u, v: b.and_(u, b.not_(v)))


@operation(types.void(_int, _int, _int))
def union_of_strips(b: Any, target: Any, rows: Any, count: Any) -> None:
    """Add to the strip at an address the strips at some listed distances from it, in registers."""
    strip = ir.VectorType(_I64, STRIP_WORDS).as_pointer()
    total = alloca_once_value(b, b.load(b.inttoptr(target, strip), align=8))
    with for_range(b, count) as loop:
        distance = b.load(b.gep(b.inttoptr(rows, _I64.as_pointer()), [loop.index]))
        more = b.load(b.inttoptr(b.add(target, distance), strip), align=8)
        b.store(b.or_(b.load(total), more), total)
    b.store(b.load(total), b.inttoptr(target, strip), align=8)
