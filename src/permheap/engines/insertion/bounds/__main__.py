"""Compile the kernel. ``runtime.native`` runs this in a child process."""

from numba.types import CPointer, int64

from permheap.engines.insertion.bounds import kernel
from permheap.runtime import compiler

if __name__ == "__main__":
    compiler.main_for_module(kernel, "step", int64(*[CPointer(int64)] * 6))
