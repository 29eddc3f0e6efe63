"""The checker of certificates. It needs only python-flint, and imports nothing else of permheap.

Copy this folder anywhere, and beside it run ``python -m verify FILE``. To read it, go in this
order:

1. ``certificate``: the file, and the verdict. ``shared/evidence`` has the type of every part.
2. ``statements``: the four things that a certificate can say.
3. ``links`` lead from the class to another, some by the theorems in ``wilf``. One of the ``routes``
   then shows that its members are counted by a graph, a system of equations or a recurrence.
4. ``walks``, ``marked``, ``systems``, ``recurrences`` and ``expansion`` compare those with the
   statement.

``shared/conditions`` lists what a valid certificate still rests on.
"""
