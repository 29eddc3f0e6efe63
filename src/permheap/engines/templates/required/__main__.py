"""Compile the kernel. ``runtime.native`` runs this in a child process."""

from numba.types import CPointer, int8, int64

from permheap.engines.templates.required import kernel
from permheap.runtime import compiler

if __name__ == "__main__":
    signature = int64(CPointer(int8), CPointer(int8), CPointer(int64))
    compiler.main_for_module(kernel, "stuck", signature)
