"""Compile the kernel. ``runtime.native`` runs this in a child process."""

from permheap.runtime import compiler
from permheap.series.systems.residues import kernel

if __name__ == "__main__":
    compiler.main("int64(int64)", {"run": kernel.run})
