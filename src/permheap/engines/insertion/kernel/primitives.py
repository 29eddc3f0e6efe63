"""What numba lacks: raw pointers, a prefetch, and a vector of intervals.

These are LLVM's portable operations, which it maps to the processor's own vector instructions.
"""

import os
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from permheap.engines.insertion.kernel.layout import UNUSED, WIDTH_VARIABLE, WIDTHS
from permheap.runtime.compiler import operation
from permheap.runtime.native import processor

Vector = Any

WIDTH = int(os.environ.get(WIDTH_VARIABLE, WIDTHS[0]))
VECTOR_BYTES = 4 * WIDTH

_I8, _I16, _I32, _I64 = map(ir.IntType, (8, 16, 32, 64))
_LANES, _ENTRIES = ir.VectorType(_I16, 2 * WIDTH), ir.VectorType(_I32, WIDTH)
_BYTES = ir.VectorType(_I8, WIDTH)

_VectorType = type("VectorType", (types.Type,), {})
_vector, _int = _VectorType("vector"), types.int64
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _LANES))


def _load(b: Any, address: Any, kind: Any) -> Any:
    return b.load(b.inttoptr(address, kind.as_pointer()), align=1)


def _store(b: Any, address: Any, value: Any) -> None:
    b.store(value, b.inttoptr(address, value.type.as_pointer()), align=1)


def _shuffle(b: Any, v: Any, lanes: list[int]) -> Any:
    """Pick lanes by constant indices; an index out of range gives UNUSED."""
    picks = [lane if 0 <= lane < 2 * WIDTH else 2 * WIDTH for lane in lanes]
    return b.shuffle_vector(v, _LANES(UNUSED), ir.VectorType(_I32, 2 * WIDTH)(picks))


def _max(b: Any, u: Any, v: Any) -> Any:
    return b.select(b.icmp_signed(">", u, v), u, v)


halves = operation(types.CPointer(types.int32)(_int))(lambda b, a: b.inttoptr(a, _I32.as_pointer()))
octets = operation(types.CPointer(types.uint8)(_int))(lambda b, a: b.inttoptr(a, _I8.as_pointer()))
load_short = operation(_int(_int))(lambda b, a: b.zext(_load(b, a, _I16), _I64))
store_short = operation(types.void(_int, _int))(lambda b, a, n: _store(b, a, b.trunc(n, _I16)))
store_word = operation(types.void(_int, _int))(_store)
load = operation(_vector(_int))(lambda b, a: _load(b, a, _LANES))
store = operation(types.void(_int, _vector))(_store)

_lanewise = operation(_vector(_vector, _vector))
add = _lanewise(lambda b, u, v: b.add(u, v))
subtract = _lanewise(lambda b, u, v: b.sub(u, v))
maximum = _lanewise(_max)
minimum = _lanewise(lambda b, u, v: b.select(b.icmp_signed("<", u, v), u, v))


@operation(types.void(_int))
def prefetch(b: Any, address: Any) -> None:
    """Start to bring an address into the cache."""
    kind = ir.FunctionType(ir.VoidType(), [_I8.as_pointer(), _I32, _I32, _I32])
    call = b.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
    b.call(call, [b.inttoptr(address, _I8.as_pointer()), _I32(1), _I32(3), _I32(1)])


@operation(_vector(_int, _int))
def repeat(b: Any, first: Any, second: Any) -> Any:
    """Give every entry the same two lanes."""
    v = b.insert_element(_LANES(0), b.trunc(first, _I16), _I32(0))
    return _shuffle(b, b.insert_element(v, b.trunc(second, _I16), _I32(1)), [0, 1] * WIDTH)


@operation(_vector(_vector, _vector, _vector))
def where_greater(b: Any, u: Any, v: Any, value: Any) -> Any:
    """Keep the lanes of ``value`` in which u > v, and zero the others."""
    return b.select(b.icmp_signed(">", u, v), value, _LANES(0))


def _comparison(operator: str) -> Callable[..., Any]:
    """Make the operation that gives a bit for each entry in which either lane compares true."""

    def emit(b: Any, u: Any, v: Any) -> Any:
        lanes = b.bitcast(b.sext(b.icmp_signed(operator, u, v), _LANES), _ENTRIES)
        return b.zext(b.bitcast(b.icmp_signed("!=", lanes, _ENTRIES(0)), ir.IntType(WIDTH)), _I64)

    return operation(_int(_vector, _vector))(emit)


exceeding, matching = _comparison(">"), _comparison("==")


@operation(_vector(_int, _vector, _vector))
def spread(b: Any, bits: Any, u: Any, v: Any) -> Any:
    """Take the entries of u whose bit is set, and the others from v."""
    mask = b.bitcast(b.trunc(bits, ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
    return b.bitcast(b.select(mask, b.bitcast(u, _ENTRIES), b.bitcast(v, _ENTRIES)), _LANES)


@operation(_vector(_vector))
def swapped(b: Any, v: Any) -> Any:
    """Exchange the two lanes of each entry."""
    return _shuffle(b, v, [lane ^ 1 for lane in range(2 * WIDTH)])


@operation(_vector(_vector, _int))
def gather(b: Any, v: Any, address: Any) -> Any:
    """Pick entries by the indices at an address."""
    entries, indices, picked = b.bitcast(v, _ENTRIES), _load(b, address, _ENTRIES), _ENTRIES(0)
    if WIDTH == 8 and "+avx2" in processor()[1]:  # LLVM does not find this one instruction itself
        kind = ir.FunctionType(_ENTRIES, [_ENTRIES, _ENTRIES])
        permute = b.module.declare_intrinsic("llvm.x86.avx2.permd", fnty=kind)
        return b.bitcast(b.call(permute, [entries, indices]), _LANES)
    for i in map(_I32, range(WIDTH)):
        picked = b.insert_element(
            picked, b.extract_element(entries, b.extract_element(indices, i)), i
        )
    return b.bitcast(picked, _LANES)


@operation(_vector(_vector))
def running_maximum(b: Any, v: Any) -> Any:
    """Take running maxima: of first lanes from the left, and of second lanes from the right."""
    for power in range(WIDTH.bit_length() - 1):
        lanes = [lane + (2 << power) * (1 if lane % 2 else -1) for lane in range(2 * WIDTH)]
        v = _max(b, v, _shuffle(b, v, lanes))
    return v


@operation(_int(_vector))
def checksum(b: Any, v: Any) -> Any:
    """Return 32 bits that depend on every lane."""
    odd = _ENTRIES([pow(0x2545F491, i + 1, 1 << 31) for i in range(WIDTH)])
    kind = ir.FunctionType(_I32, [_ENTRIES])
    total = b.module.declare_intrinsic(f"llvm.vector.reduce.add.v{WIDTH}i32", fnty=kind)
    return b.zext(b.call(total, [b.mul(b.bitcast(v, _ENTRIES), odd)]), _I64)


@operation(types.void(_int, _vector))
def store_narrow(b: Any, address: Any, v: Any) -> None:
    """Store each interval as the byte lo + 16 hi."""
    entries = b.bitcast(v, _ENTRIES)
    _store(b, address, b.trunc(b.sub(entries, b.lshr(entries, _ENTRIES(12))), _BYTES))


@operation(_vector(_int))
def load_narrow(b: Any, address: Any) -> Any:
    """Undo ``store_narrow``."""
    packed = b.zext(_load(b, address, _BYTES), _ENTRIES)
    high = b.shl(b.and_(packed, _ENTRIES(0xF0)), _ENTRIES(12))
    return b.bitcast(b.sub(b.and_(packed, _ENTRIES(0x0F)), high), _LANES)
