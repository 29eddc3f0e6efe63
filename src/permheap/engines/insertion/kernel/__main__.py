"""Compile the main kernel. ``runtime.native`` runs this in a child process."""

from permheap.engines.insertion.kernel import moves, records, table
from permheap.engines.insertion.kernel.native import ENTRIES
from permheap.runtime import compiler

if __name__ == "__main__":
    functions = [moves.expand, table.merge, table.reindex, table.admit]
    functions += [records.forward, records.measure, records.deal, table.gather, records.clear]
    compiler.main("int64(int64)", dict(zip(ENTRIES, functions)))
