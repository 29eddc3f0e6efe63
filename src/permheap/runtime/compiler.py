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
from numba import cfunc, config, njit

from permheap.runtime import native

F = TypeVar("F", bound=Callable[..., Any])


def jit(function: F) -> F:
    """Compile a function to be inlined, without numba's run-time support."""
    options = {"error_model": "numpy", "_nrt": False, "no_cpython_wrapper": True}
    return cast(F, njit(**options, no_cfunc_wrapper=True, forceinline=True)(function))


def _object_code(signature: Any, entries: Mapping[str, Any]) -> bytes:
    """Return self-contained machine code, for this processor, that defines the entries."""
    config.OPT = type(config.OPT)(0)  # optimise once, below, when everything is linked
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
