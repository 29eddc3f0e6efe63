"""Compile the kernel. ``runtime.native`` runs this in a child process."""

from permheap.engines.templates.optional.kernel import cutting, parting, placing
from permheap.engines.templates.optional.kernel import layout as L
from permheap.engines.templates.optional.kernel.notes import close_move
from permheap.engines.templates.optional.kernel.splitting import write_factors
from permheap.engines.templates.optional.kernel.template import (
    copy_bare,
    forbid,
    listed,
    minimise,
    read_question,
)
from permheap.engines.templates.optional.moves import BARRED_CUT, CUT, HINGE, PLACE, UNBAR, UNION
from permheap.runtime import compiler
from permheap.runtime.compiler import jit, words


@jit
def answer(address: int) -> int:
    """Answer the question in the array at an address, and return the words of its notes."""
    w, t = words(address), L.GIVEN
    w[L.NOTED] = w[L.WRITTEN] = w[L.IS_FULL] = w[L.MOVES] = 0
    read_question(w)
    if w[L.ASKED] == UNBAR:
        cutting.write_unbarrings(w, t)
    elif w[L.ASKED] == CUT:
        cutting.write_cuts(w, t)
    elif w[L.ASKED] == BARRED_CUT:
        cutting.write_barred_cuts(w, t)
    elif w[L.ASKED] == HINGE:
        parting.write_hinges(w, t)
    elif w[L.ASKED] == UNION:
        parting.write_union(w, t)
    elif w[L.ASKED] == PLACE:
        placing.write_placement(w, t, w[L.CODE])
    elif w[L.ASKED] == L.PLACEMENTS:
        placing.list_placements(w, t)
    else:
        copy_bare(w, t, L.FIRST)
        for at in listed(w, t):
            forbid(w, L.FIRST, w[at])
        minimise(w, L.FIRST)
        write_factors(w, L.FIRST, -1)
        close_move(w, UNBAR, 0, 0, 0)
    return int(w[L.NOTED])


if __name__ == "__main__":
    compiler.main("int64(int64)", {"answer": answer})
