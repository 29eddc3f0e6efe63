"""Compile the kernel. ``runtime.native`` runs this in a child process."""

from inspect import getmembers, isfunction

from numba.types import CPointer, int64

from permheap.engines.insertion.bounds import kernel
from permheap.runtime import compiler

if __name__ == "__main__":
    for name, function in getmembers(kernel, isfunction):
        setattr(kernel, name, compiler.jit(function))
    compiler.main(int64(*[CPointer(int64)] * 6), {"step": kernel.step})
