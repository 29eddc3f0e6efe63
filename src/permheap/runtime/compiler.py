"""Compiling a kernel to an object file, in the child process that ``native`` starts.

Importing numba costs over a second and 100 MB even when its own cache is warm. So numba runs
once, in that process, and later runs load the machine code with llvmlite alone.
"""

import os
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from inspect import getmembers, isfunction
from types import ModuleType
from typing import Any, TypeVar, cast

import llvmlite.binding as llvm
from llvmlite import ir
from numba import cfunc, config, njit, types
from numba.extending import intrinsic

from permheap.runtime import native

F = TypeVar("F", bound=Callable[..., Any])
Pointer = Any

# Optimise once, when everything is linked. numba reads this before it compiles its first function.
config.OPT = type(config.OPT)(0)

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True}
_I64, _I128, _YES = ir.IntType(64), ir.IntType(128), ir.IntType(1)(1)
_int = types.int64


def jit(function: F) -> F:
    """Compile a function to be inlined, without numba's run-time support."""
    return cast(F, njit(**_OPTIONS, no_cfunc_wrapper=True, forceinline=True)(function))


def apart(function: F) -> F:
    """Do the same for one that is too large to be inlined everywhere."""
    return cast(F, njit(**_OPTIONS, no_cfunc_wrapper=True)(function))


def operation(signature: Any) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Turn a function that emits instructions into one that compiled code can call."""

    def decorate(emit: Callable[..., Any]) -> Callable[..., Any]:
        typed = signature, lambda context, builder, _, arguments: emit(builder, *arguments)
        by_arity = (lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed)
        return cast(Callable[..., Any], intrinsic(by_arity[len(signature.args) - 1]))

    return decorate


def call(b: Any, name: str, *arguments: Any) -> Any:
    """Emit a call of one of LLVM's operations that returns a word."""
    kind = ir.FunctionType(_I64, [argument.type for argument in arguments])
    return b.call(b.module.declare_intrinsic(name, fnty=kind), arguments)


#: The array of words at an address.
words = operation(types.CPointer(_int)(_int))(lambda b, a: b.inttoptr(a, _I64.as_pointer()))
#: How many bits a word has; and if it has any, the first and the last of them.
ones: Callable[[int], int] = operation(_int(_int))(lambda b, n: call(b, "llvm.ctpop.i64", n))
lowest: Callable[[int], int] = operation(_int(_int))(lambda b, n: call(b, "llvm.cttz.i64", n, _YES))
highest: Callable[[int], int] = operation(_int(_int))(
    lambda b, n: b.sub(_I64(63), call(b, "llvm.ctlz.i64", n, _YES))
)
#: A product of two words modulo 2^64, where numba's own may be assumed not to overflow.
low_product: Callable[[int, int], int] = operation(_int(_int, _int))(lambda b, m, n: b.mul(m, n))
#: And over 2^64, rounded down.
high_product: Callable[[int, int], int] = operation(_int(_int, _int))(
    lambda b, m, n: b.trunc(b.ashr(b.mul(b.sext(m, _I128), b.sext(n, _I128)), _I128(64)), _I64)
)


def _object_code(signature: Any, entries: Mapping[str, Any]) -> bytes:
    """Return self-contained machine code, for this processor, that defines the entries."""
    machine = native.target_machine()
    whole = llvm.parse_assembly("")
    whole.triple, whole.data_layout = machine.triple, str(machine.target_data)
    for name, function in entries.items():
        entry = cfunc(signature, error_model="numpy", _nrt=False)(function.py_func)
        module = llvm.parse_assembly(entry.inspect_llvm())
        for symbol in (*module.functions, *module.global_variables):
            if symbol.name == entry.native_name:
                symbol.name = native.PREFIX + name
            elif not symbol.is_declaration:
                symbol.linkage = "internal"
        whole.link_in(module)
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # the loops are a few turns long
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(whole, builder)
    needed = [s.name for s in (*whole.functions, *whole.global_variables) if s.is_declaration]
    if missing := [name for name in needed if not name.startswith("llvm.")]:
        raise RuntimeError(f"the kernel is not self-contained: it needs {', '.join(missing)}")
    return bytes(machine.emit_object(whole))


def _end_unless_released() -> None:
    """Standard input closes when the parent ends. One that wants the cache filled writes first."""
    if not os.read(0, 1):
        os._exit(1)


def main(signature: Any, entries: Mapping[str, Any]) -> None:
    """Compile functions made by ``jit``, to the two files that the command line names."""
    output, cached = sys.argv[1:]
    threading.Thread(target=_end_unless_released, daemon=True).start()
    code = _object_code(signature, entries)
    native.store(cached, code)
    with suppress(OSError), open(output, "wb") as file:  # whoever asked may have stopped
        file.write(code)


def main_for_module(kernel: ModuleType, entry: str, signature: Any) -> None:
    """Do the same for a module of plain functions, of which one is the entry."""
    for name, function in getmembers(kernel, isfunction):
        setattr(kernel, name, jit(function))
    main(signature, {entry: getattr(kernel, entry)})
